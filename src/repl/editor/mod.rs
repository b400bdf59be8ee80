//! Line editing with rustyline.
//!
//! rustyline reads ahead, loses the line on invalid UTF-8, and sleeps through signals. So it reads from a
//! private pseudo-terminal, and the [`relay`] passes it the keys one line at a time.

mod bindings;
mod completion;
mod helper;
mod highlight;
mod history;
mod keys;
mod relay;
mod text;
mod vi;
mod vi_cut;
mod word_context;

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::{Arc, Mutex};

use rustyline::config::{BellStyle, Configurer};
use rustyline::error::ReadlineError;
use rustyline::{CompletionType, Config, EditMode};

use super::history_expansion::last_word;
use super::prompt::Prompt;
use super::reader::{Entry, attend_at_idle_prompt, has_news_for_idle_prompt};
use super::style::{Palette, Role, is_dumb};
use crate::exec::Executor;
use crate::state::{ControlFlow, Options, ProcessScope, ShellState};
use crate::syntax::FdNumber;
use crate::sys::{Signal, SignalSet, terminal};
use bindings::Ending;
use helper::Helper;
use history::SharedHistory;
use relay::{Relay, Session};

/// The shell, for as long as rustyline's callbacks need it. A blank one holds its place at other times.
type Lent = Rc<RefCell<Executor>>;

/// Nothing is set up until the first prompt on a terminal.
#[derive(Default)]
pub struct LazyEditor {
    editor: Option<Editor>,
    has_given_up: bool,
}

struct Editor {
    /// Made during the first read, when descriptors 0 and 1 are the ones that it will always see.
    line_editor: Option<rustyline::Editor<Helper, SharedHistory>>,
    relay: Relay,
    lent: Lent,
    ending: Arc<Mutex<Ending>>,
    vi: vi::Vi,
}

impl LazyEditor {
    pub fn give_up(&mut self) {
        (self.editor, self.has_given_up) = (None, true);
    }

    /// `None` means that this line has to be read without the editor.
    pub fn read(
        &mut self,
        shell: &mut Executor,
        prompt: &Prompt,
        earlier: &[u8],
    ) -> Result<Option<Entry>, ControlFlow> {
        // rustyline goes by the process's TERM, and would read through a buffer of its own.
        let started_dumb =
            std::env::var("TERM").is_ok_and(|it| ["dumb", "cons25", "emacs"].contains(&&*it.to_lowercase()));
        let is_wanted = shell.state.is_set(Options::EMACS | Options::VI) && !is_dumb(shell) && !started_dumb;
        if self.has_given_up || !is_wanted || !super::is_on_terminal(shell) {
            return Ok(None);
        }
        if self.editor.is_none() {
            self.editor = Editor::new(shell);
        }
        self.editor.as_mut().map_or(Ok(None), |editor| editor.read(shell, prompt, earlier))
    }
}

impl Editor {
    fn new(shell: &Executor) -> Option<Editor> {
        let blank = Executor::new(ShellState::new(shell.state.runtime.clone(), ProcessScope::Shared), &[]);
        Some(Editor {
            line_editor: None,
            relay: Relay::new().ok()?,
            lent: Rc::new(RefCell::new(blank)),
            ending: Arc::default(),
            vi: vi::Vi::default(),
        })
    }

    fn read(&mut self, shell: &mut Executor, prompt: &Prompt, earlier: &[u8]) -> Result<Option<Entry>, ControlFlow> {
        let lossy = |text: Vec<u8>| String::from_utf8_lossy(&text).into_owned();
        let prompt = (lossy(prompt.visible()), lossy(prompt.styled()));
        let mut line = text::from_bytes(std::mem::take(&mut shell.typed_ahead).trim_ascii_end()).into_owned();
        let mut cursor = line.len();
        // How many commands back Alt-. has gone, and the length of what it inserted.
        let mut taken = (0, 0);
        self.vi.start_line();
        if earlier.is_empty() {
            keep_unfinished_output(shell);
        }
        loop {
            if has_news_for_idle_prompt(shell) {
                attend_at_idle_prompt(shell)?;
                keep_unfinished_output(shell);
            }
            shell.check_interruption()?;
            let read = self.edit(shell, &prompt, line.split_at(cursor), earlier);
            return match (read, self.take_ending()) {
                (Ok(text), Ending::Woken { cursor: at }) => {
                    erase(shell, &(prompt.0.clone() + &text));
                    (cursor, line) = (at, text);
                    continue;
                }
                (Ok(mut text), Ending::WantsLastWord { cursor: at, is_repeat }) => {
                    erase(shell, &(prompt.0.clone() + &text));
                    let (back, length) = if is_repeat { taken } else { (0, 0) };
                    let entry = shell.state.history.iter().nth_back(back % shell.state.history.len().max(1));
                    let word = entry.and_then(last_word).map(text::from_bytes).unwrap_or_default();
                    text.replace_range(at - length..at, &word);
                    (cursor, taken, line) = (at - length + word.len(), (back + 1, word.len()), text);
                    continue;
                }
                (Ok(text), Ending::WantsComment) => {
                    Ok(Some(Entry::Text(text::to_bytes(&format!("#{}\n", text.replace('\n', "\n#"))))))
                }
                (Ok(text), Ending::WantsEditor) if earlier.is_empty() => {
                    shell.state.history.push(&text::to_bytes(&text));
                    Ok(Some(Entry::Text(b" fc -e \"${VISUAL:-${EDITOR:-vi}}\"\n".into())))
                }
                (Ok(text), Ending::WantsEditor) => {
                    erase(shell, &(prompt.0.clone() + &text));
                    (cursor, line) = (text.len(), text);
                    continue;
                }
                _ if self.relay.has_hung_up() => Err(ControlFlow::Killed(Signal::HUP)),
                (Ok(text), Ending::Vi { command, cursor: at }) => {
                    erase(shell, &(prompt.0.clone() + &text));
                    (cursor, line) = (at, text);
                    let command = self.with_pattern(shell, command);
                    self.relay.press_first(&self.vi.run(shell, command, &mut line, &mut cursor));
                    continue;
                }
                (Ok(_), Ending::Interrupted) | (Err(ReadlineError::Interrupted), _) => Ok(Some(Entry::Interrupted)),
                (Ok(text), Ending::Entered) => Ok(Some(Entry::Text(text::to_bytes(&(text + "\n"))))),
                (Err(ReadlineError::Eof), _) => Ok(Some(Entry::Text(Vec::new()))),
                // There is no descriptor or thread to be had just now.
                (Err(_), _) => Ok(None),
            };
        }
    }

    fn take_ending(&self) -> Ending {
        self.ending.lock().map(|mut ending| std::mem::take(&mut *ending)).unwrap_or_default()
    }

    /// Reads the pattern that a search needs. `None` means that the search was given up.
    fn with_pattern(&mut self, shell: &mut Executor, command: vi::Command) -> Option<vi::Command> {
        let vi::Command::Search(towards) = command else { return Some(command) };
        let prompt = String::from(if towards == vi::Towards::Older { "/" } else { "?" });
        // As part of a comment, it gets no suggestion and is not marked as an unknown command.
        let (read, ending) = (self.edit(shell, &(prompt.clone(), prompt.clone()), ("", ""), b"#"), self.take_ending());
        erase(shell, &(prompt + read.as_deref().unwrap_or_default()));
        self.vi.set_pattern(&text::to_bytes(&read.ok().filter(|_| ending == Ending::Entered)?));
        Some(command)
    }

    fn edit(
        &mut self,
        shell: &mut Executor,
        prompt: &(String, String),
        initial: (&str, &str),
        earlier: &[u8],
    ) -> rustyline::Result<String> {
        let files = shell.state.fds.file(FdNumber::STDIN).zip(shell.state.fds.file(FdNumber::STDERR));
        let (input, output) = files.ok_or(ReadlineError::Errno(crate::sys::Errno::EBADF))?;
        let palette = Palette::of(shell);
        let mode = if shell.state.is_set(Options::VI) { EditMode::Vi } else { EditMode::Emacs };
        let mut wakers = shell.state.traps.caught() | SignalSet::of(&[Signal::HUP, Signal::INT]);
        wakers.set(Signal::CHLD, wakers.contains(Signal::CHLD) || shell.state.is_set(Options::NOTIFY));

        let session = Rc::new(Session::open(&self.relay, input.fd, output.fd)?);
        let editor = match &mut self.line_editor {
            Some(editor) => editor,
            none => {
                none.insert(new_line_editor(&self.lent, bindings::handler(self.relay.bell(), self.ending.clone()))?)
            }
        };
        editor.set_edit_mode(mode);
        editor.set_keyseq_timeout((mode == EditMode::Vi).then_some(40));
        let loan = Loan { lent: &self.lent, shell, editor };
        std::mem::swap(loan.shell, &mut self.lent.borrow_mut());
        loan.editor.set_helper(Some(Helper::new(
            self.lent.clone(),
            session.clone(),
            self.ending.clone(),
            palette,
            earlier,
        )));
        let has_news = || self.lent.borrow().state.traps.signals.has_news();
        self.relay.run(&session, wakers, has_news, || loan.editor.readline_with_initial(prompt, initial))?
    }
}

/// Gives the shell and the terminal back, also after a panic.
struct Loan<'a> {
    lent: &'a Lent,
    shell: &'a mut Executor,
    editor: &'a mut rustyline::Editor<Helper, SharedHistory>,
}

impl Drop for Loan<'_> {
    fn drop(&mut self) {
        self.editor.set_helper(None);
        std::mem::swap(self.shell, &mut self.lent.borrow_mut());
    }
}

fn new_line_editor(
    lent: &Lent,
    keys: rustyline::EventHandler,
) -> rustyline::Result<rustyline::Editor<Helper, SharedHistory>> {
    let config = Config::builder()
        .completion_type(CompletionType::List)
        .completion_show_all_if_ambiguous(true)
        .completion_prompt_limit(usize::MAX)
        .bell_style(BellStyle::None)
        .build();
    let mut editor = rustyline::Editor::with_history(config, SharedHistory(lent.clone()))?;
    editor.bind_sequence(rustyline::Event::Any, keys);
    Ok(editor)
}

fn columns(shell: &mut Executor) -> usize {
    shell.state.fds.file(FdNumber::STDERR).and_then(|file| terminal::size(file.fd)).map_or(80, |size| size.0.into())
}

/// The editor starts by clearing the cursor's line. A mark and enough spaces to fill a line wrap to a new
/// one only if that line already had something on it.
fn keep_unfinished_output(shell: &mut Executor) {
    let mark = Palette::of(shell).paint(Role::Faint, "%");
    let spaces = " ".repeat(columns(shell) - 1);
    shell.write_error(format!("{mark}{spaces}\r\x1b[K").as_bytes());
}

/// Removes a prompt and its line from the screen, from just below them.
fn erase(shell: &mut Executor, shown: &str) {
    use crossterm::{Command, cursor::MoveUp, terminal::Clear, terminal::ClearType};
    let (rows, mut sequence) = (text::rows(shown, columns(shell)), String::new());
    let _ = MoveUp(rows.try_into().unwrap_or(u16::MAX)).write_ansi(&mut sequence);
    let _ = Clear(ClearType::FromCursorDown).write_ansi(&mut sequence);
    shell.write_error(sequence.as_bytes());
}
