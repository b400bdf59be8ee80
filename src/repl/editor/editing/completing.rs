//! Completion other than Tab's: of one kind of name, as a list, all at once, or by turns.

use rustyline::completion::{Pair, longest_common_prefix};

use super::{BELL, Command, Editing, Request, Service, Stop, file_names, words};
use crate::base::{base_name, quote, show};
use crate::builtins::candidates::without_tilde;
use crate::builtins::complete::names_of;
use crate::exec::Executor;
use crate::keymap::Function::{self, *};
use crate::repl::editor::text;
use crate::repl::editor::word_context::WordContext;
use crate::state::Actions;
use crate::sys::FileKind;

/// What is done with the candidates.
#[derive(Clone, Copy)]
pub enum Offer {
    CommonPrefix,
    List,
    All,
    InBraces,
    /// One at a time, going on by this many.
    ByTurns(isize),
}

/// The candidates that `menu-complete` goes round. The last is what was typed.
pub struct Turns {
    start: usize,
    choices: Vec<String>,
    shown: usize,
}

fn goes_by_turns(function: Function) -> bool {
    matches!(function, MenuComplete | MenuCompleteBackward | DabbrevExpand)
}

impl Editing {
    pub(super) fn complete(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        let function = command.function;
        let offer = match function {
            MenuComplete | DabbrevExpand => Offer::ByTurns(command.signed_count()),
            MenuCompleteBackward => Offer::ByTurns(-command.signed_count()),
            InsertCompletions | GlobExpandWord => Offer::All,
            CompleteIntoBraces => Offer::InBraces,
            CompleteCommand
            | CompleteFilename
            | CompleteHostname
            | CompleteUsername
            | CompleteVariable
            | DynamicCompleteHistory
            | GlobCompleteWord => Offer::CommonPrefix,
            _ => Offer::List,
        };
        if let Offer::ByTurns(step) = offer
            && self.previous.is_some_and(goes_by_turns)
            && self.turns.is_some()
        {
            return self.turn_menu(step);
        }
        self.turns = None;
        let context = WordContext::of(&self.text()[..self.cursor()]);
        let (word, typed) = (text::to_bytes(&context.word), &self.text()[context.start..self.cursor()]);
        let mut names = |action, sign: &[char]| {
            let prefix = typed.rsplit(sign).next().unwrap_or_default();
            let pair = |name: &Vec<u8>| Pair { display: show(name).to_string(), replacement: quote::backslashed(name) };
            (
                self.cursor() - prefix.len(),
                sorted_names(shell, action, &text::to_bytes(prefix)).iter().map(pair).collect(),
            )
        };
        let (start, mut pairs): (usize, Vec<Pair>) = match function {
            CompleteCommand | PossibleCommandCompletions => names(Actions::COMMAND, &[]),
            CompleteHostname | PossibleHostnameCompletions => names(Actions::HOSTNAME, &['@']),
            CompleteUsername | PossibleUsernameCompletions => names(Actions::USER, &['~']),
            CompleteVariable | PossibleVariableCompletions => names(Actions::VARIABLE, &['$', '{']),
            CompleteFilename | CompleteIntoBraces | PossibleFilenameCompletions => {
                let real = without_tilde(shell, &word);
                let found = sorted_names(shell, Actions::FILE, &real);
                let pair = |path: &Vec<u8>| {
                    let rest =
                        path.get(real.len()..).filter(|_| context.open_quote.is_none() && path.starts_with(&real));
                    let written = rest.map_or_else(|| quote::backslashed(path), |it| typed.to_owned() + &escaped(it));
                    file(shell, path, written)
                };
                (context.start, found.iter().map(pair).collect())
            }
            GlobCompleteWord | GlobExpandWord | GlobListExpansions => {
                let star: &[u8] = if function == GlobCompleteWord || command.has_argument() { b"*" } else { b"" };
                let found = file_names::matches(shell, &[&word, star].concat());
                let pair = |path: &Vec<u8>| {
                    let path = path.strip_suffix(b"/").unwrap_or(path);
                    file(shell, path, quote::backslashed(path))
                };
                (context.start, found.iter().map(pair).collect())
            }
            DabbrevExpand | DynamicCompleteHistory => (context.start, words_of_history(shell, typed)),
            _ => return Some(Request::Service(Service::Candidates(offer))),
        };
        if let [only] = &mut pairs[..]
            && !only.replacement.ends_with('/')
            && !self.text()[self.cursor()..].starts_with(' ')
        {
            only.replacement.push(' ');
        }
        self.offer(offer, start, pairs)
    }

    /// Each candidate stands for the text from `start` to the cursor.
    pub fn offer(&mut self, offer: Offer, start: usize, pairs: Vec<Pair>) -> Option<Request> {
        let Some(common) = longest_common_prefix(&pairs).or((!pairs.is_empty()).then_some("")) else { return BELL };
        let is_half_an_escape = common.bytes().rev().take_while(|&byte| byte == b'\\').count() % 2 == 1;
        let common = &common[..common.len() - usize::from(is_half_an_escape)];
        let replacements = pairs.iter().map(|pair| pair.replacement.as_str());
        let spaced = |it: &str| if it.ends_with(' ') && !it.ends_with("\\ ") { it.into() } else { format!("{it} ") };
        match offer {
            Offer::All => self.replace_before_cursor(start, &replacements.map(spaced).collect::<String>()),
            Offer::CommonPrefix | Offer::InBraces | Offer::ByTurns(_) if pairs.len() == 1 => {
                self.replace_before_cursor(start, common)
            }
            Offer::CommonPrefix if common.len() > self.cursor() - start => self.replace_before_cursor(start, common),
            Offer::CommonPrefix | Offer::List => {
                return Some(Request::Stop(Stop::List(pairs.into_iter().map(|pair| pair.display).collect())));
            }
            Offer::InBraces => {
                let endings: Vec<String> = replacements.map(|it| it[common.len()..].replace(',', "\\,")).collect();
                self.replace_before_cursor(start, &format!("{common}{{{}}} ", endings.join(",")));
            }
            Offer::ByTurns(step) => {
                let finished = |it: &str| if it.ends_with(['/', '=']) { it.into() } else { spaced(it) };
                let choices = replacements.map(finished).chain([self.text()[start..self.cursor()].into()]).collect();
                self.turns = Some(Turns { start, choices, shown: pairs.len() });
                return self.turn_menu(step);
            }
        }
        None
    }

    fn turn_menu(&mut self, step: isize) -> Option<Request> {
        let (cursor, menu) = (self.cursor(), self.turns.as_mut()?);
        menu.shown = (menu.shown as isize + step).rem_euclid(menu.choices.len() as isize) as usize;
        self.line.replace(menu.start.min(cursor)..cursor, &menu.choices[menu.shown]);
        BELL.filter(|_| menu.shown + 1 == menu.choices.len())
    }
}

fn sorted_names(shell: &mut Executor, action: Actions, prefix: &[u8]) -> Vec<Vec<u8>> {
    let mut names = names_of(shell, action, prefix);
    names.sort();
    names.dedup();
    names
}

fn escaped(text: &[u8]) -> String {
    if text.is_empty() { String::new() } else { quote::backslashed(text) }
}

fn file(shell: &mut Executor, path: &[u8], written: String) -> Pair {
    let slash = if shell.state.kind_of(path) == Some(FileKind::Directory) { "/" } else { "" };
    Pair { display: format!("{}{slash}", show(base_name(path))), replacement: written + slash }
}

/// The latest is first.
fn words_of_history(shell: &Executor, prefix: &str) -> Vec<Pair> {
    let (mut seen, mut pairs) = (std::collections::HashSet::new(), Vec::new());
    for entry in shell.state.history.iter().rev().map(text::from_bytes).filter(|entry| entry.contains(prefix)) {
        for word in words::places(&entry).into_iter().rev().map(|place| &entry[place]) {
            if word.starts_with(prefix) && seen.insert(word.to_owned()) {
                pairs.push(Pair { display: text::pictured(word), replacement: word.into() });
            }
        }
    }
    pairs
}
