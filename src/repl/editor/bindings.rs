//! The keys that mxsh handles itself. The rest are rustyline's.

use std::sync::{Arc, Mutex};

use rustyline::{
    Cmd, ConditionalEventHandler, EditMode, Event, EventContext, EventHandler, InputMode, KeyCode, KeyEvent, Modifiers,
    Movement, RepeatCount,
};

use super::keys::{HANDSHAKE, WAKE};
use super::relay::Bell;
use super::vi;
use super::vi_cut::CutCharacters;

/// Why the editor returned a line.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Ending {
    #[default]
    Entered,
    Interrupted,
    Woken {
        cursor: usize,
    },
    /// Alt-., which replaces what it inserted if it is pressed again.
    WantsLastWord {
        cursor: usize,
        is_repeat: bool,
    },
    WantsEditor,
    WantsComment,
    Vi {
        command: vi::Command,
        cursor: usize,
    },
}

/// What the previous key began, for keys that mean something else in the middle of it.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Doing {
    #[default]
    Starting,
    Nothing,
    NamingMacro,
    Browsing,
    BrowsingByPrefix,
    Searching,
    TakingLastWords,
}

struct Handler {
    bell: Bell,
    ending: Arc<Mutex<Ending>>,
    doing: Mutex<Doing>,
    /// The line as it was begun or recalled, which vi's `U` goes back to.
    unchanged: Mutex<String>,
    cut: Mutex<CutCharacters>,
}

pub fn handler(bell: Bell, ending: Arc<Mutex<Ending>>) -> EventHandler {
    let (doing, unchanged, cut) = Default::default();
    EventHandler::Conditional(Box::new(Handler { bell, ending, doing, unchanged, cut }))
}

impl ConditionalEventHandler for Handler {
    fn handle(&self, event: &Event, count: RepeatCount, _: bool, context: &EventContext<'_>) -> Option<Cmd> {
        let key = *event.get(0)?;
        if key.0 == KeyCode::Char(HANDSHAKE) {
            self.bell.ask_for_more();
            return Some(Cmd::Noop);
        }
        let mut doing = self.doing.lock().ok()?;
        let mut before = std::mem::replace(&mut *doing, Doing::Nothing);
        if matches!(before, Doing::Starting | Doing::Browsing | Doing::BrowsingByPrefix) {
            context.line().clone_into(&mut *self.unchanged.lock().ok()?);
            before = if before == Doing::Starting { Doing::Nothing } else { before };
        }
        let is_command = context.mode() == EditMode::Vi && context.input_mode() == InputMode::Command;
        let ending = ending_for(key, count, context, is_command, before);
        *self.ending.lock().ok()? = ending.unwrap_or_default();
        if let Some(ending) = ending {
            *doing = match ending {
                Ending::WantsLastWord { .. } => Doing::TakingLastWords,
                Ending::Woken { .. } => Doing::Nothing,
                _ => Doing::Starting,
            };
            // Accepting the line, unlike interrupting it, clears the suggestion from the screen.
            return Some(Cmd::AcceptLine);
        }
        if let Some((next, command)) = history_key(key, context, before) {
            *doing = next;
            return command;
        }
        match key {
            KeyEvent(KeyCode::Enter, _) | KeyEvent(KeyCode::Char('J'), Modifiers::CTRL) => *doing = Doing::Starting,
            KeyEvent(KeyCode::Char('j' | 'k' | '+' | '-'), _) if is_command => *doing = Doing::Browsing,
            KeyEvent(KeyCode::Char('@'), _) if is_command => *doing = Doing::NamingMacro,
            KeyEvent(KeyCode::Char('U'), Modifiers::NONE) if is_command => {
                return Some(Cmd::Replace(Movement::WholeBuffer, Some(self.unchanged.lock().ok()?.clone())));
            }
            KeyEvent(KeyCode::Char('K' | 'U' | 'W'), Modifiers::CTRL) => self.cut.lock().ok()?.forget(),
            _ => {}
        }
        let own = match is_command {
            true => {
                self.cut.lock().ok()?.follow(key, count.into(), context).or_else(|| vi_command(key, count, context))
            }
            false => accept_suggestion(key, context),
        };
        own.or_else(|| in_any_mode(key, context.mode()))
    }
}

fn ending_for(
    key: KeyEvent,
    count: RepeatCount,
    context: &EventContext<'_>,
    is_command: bool,
    before: Doing,
) -> Option<Ending> {
    let (KeyEvent(KeyCode::Char(letter), modifiers), cursor) = (key, context.pos()) else { return None };
    let is_meta = modifiers == Modifiers::ALT && context.mode() == EditMode::Emacs;
    let is_command = is_command && modifiers == Modifiers::NONE;
    match letter {
        WAKE => Some(Ending::Woken { cursor }),
        'C' if modifiers == Modifiers::CTRL => Some(Ending::Interrupted),
        '.' | '_' if is_meta => Some(Ending::WantsLastWord { cursor, is_repeat: before == Doing::TakingLastWords }),
        'e' if is_meta => Some(Ending::WantsEditor),
        _ if is_command && before == Doing::NamingMacro => {
            Some(Ending::Vi { command: vi::Command::Macro(letter), cursor })
        }
        'v' if is_command => Some(Ending::WantsEditor),
        '#' if is_meta || is_command => Some(Ending::WantsComment),
        _ if is_command => vi::Command::for_key(letter, count.into()).map(|command| Ending::Vi { command, cursor }),
        _ => None,
    }
}

/// What the key begins or goes on with, and its command unless that is rustyline's own.
fn history_key(
    KeyEvent(code, modifiers): KeyEvent,
    context: &EventContext<'_>,
    before: Doing,
) -> Option<(Doing, Option<Cmd>)> {
    let keep_match = (Doing::Nothing, Some(Cmd::Move(Movement::ForwardChar(0))));
    let has_prefix = context.pos() > 0 && context.pos() == context.line().len() && !context.line().contains('\n');
    Some(match (code, modifiers, before) {
        (KeyCode::Char('R' | 'S'), Modifiers::CTRL, _) => (Doing::Searching, None),
        (KeyCode::Char(_) | KeyCode::Backspace, Modifiers::NONE, Doing::Searching) => (before, None),
        (KeyCode::Esc | KeyCode::Tab, _, Doing::Searching) if context.mode() == EditMode::Emacs => keep_match,
        (KeyCode::Up, Modifiers::NONE, Doing::BrowsingByPrefix) => (before, Some(Cmd::HistorySearchBackward)),
        (KeyCode::Down, Modifiers::NONE, Doing::BrowsingByPrefix) => (before, Some(Cmd::HistorySearchForward)),
        (KeyCode::Up, Modifiers::NONE, Doing::Nothing) if has_prefix => {
            (Doing::BrowsingByPrefix, Some(Cmd::HistorySearchBackward))
        }
        (KeyCode::Up | KeyCode::Down, ..) | (KeyCode::Char('P' | 'N'), Modifiers::CTRL, _) => (Doing::Browsing, None),
        _ => return None,
    })
}

/// rustyline lets the cursor rest past the end of the line, where vi has it on the last character.
fn vi_command(KeyEvent(code, modifiers): KeyEvent, count: RepeatCount, context: &EventContext<'_>) -> Option<Cmd> {
    let (KeyCode::Char(letter), Modifiers::NONE) = (code, modifiers) else { return None };
    let (before, after) = context.line().split_at(context.pos());
    let column = before.rsplit('\n').next()?.chars().count();
    let last_column = (column + after.split('\n').next()?.chars().count()).saturating_sub(1);
    let go_to = |target: usize| {
        let distance = target.abs_diff(column).try_into().ok()?;
        Some(Cmd::Move(if target < column {
            Movement::BackwardChar(distance)
        } else {
            Movement::ForwardChar(distance)
        }))
    };
    // rustyline would put a count that was typed in place of the one given here.
    match letter {
        'x' if after.is_empty() => Some(Cmd::Kill(Movement::BackwardChar(1))),
        '$' => go_to(last_column),
        'l' | ' ' if column >= last_column => Some(Cmd::Noop),
        '|' if count == 1 => go_to(0),
        'Y' => Some(Cmd::ViYankTo(Movement::EndOfLine)),
        '~' => {
            let old = after.chars().next()?;
            if old.is_lowercase() { old.to_uppercase().next() } else { old.to_lowercase().next() }.map(Cmd::Overwrite)
        }
        _ => None,
    }
}

fn accept_suggestion(KeyEvent(code, modifiers): KeyEvent, context: &EventContext<'_>) -> Option<Cmd> {
    let rest = context.hint_text().filter(|_| context.pos() == context.line().len())?;
    match (code, modifiers) {
        (KeyCode::Char('E' | 'F'), Modifiers::CTRL) | (KeyCode::End, Modifiers::NONE) => Some(Cmd::CompleteHint),
        (KeyCode::Char('f') | KeyCode::Right, Modifiers::ALT) | (KeyCode::Right, Modifiers::CTRL) => {
            let start = rest.len() - rest.trim_start().len();
            Some(Cmd::Insert(1, rest[..rest[start..].find(' ').map_or(rest.len(), |end| start + end)].into()))
        }
        _ => None,
    }
}

fn in_any_mode(KeyEvent(code, modifiers): KeyEvent, mode: EditMode) -> Option<Cmd> {
    match (code, modifiers) {
        // rustyline would stop the shell's whole process group.
        (KeyCode::Char('Z' | '\\'), Modifiers::CTRL) => Some(Cmd::Noop),
        (KeyCode::Char('L'), Modifiers::CTRL | Modifiers::CTRL_ALT) => Some(Cmd::ClearScreen),
        // In vi mode this is Esc with Enter close behind.
        (KeyCode::Char('J') | KeyCode::Enter, Modifiers::ALT | Modifiers::CTRL_ALT) => {
            Some(if mode == EditMode::Emacs { Cmd::Newline } else { Cmd::AcceptLine })
        }
        _ => None,
    }
}
