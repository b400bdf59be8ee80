//! Reading commands from a string, a file or standard input, and running each before reading the next.

use std::rc::Rc;

use super::plan::plans_everything;
use crate::base::ExitStatus;
use crate::base::text_file::{BYTE_ORDER_MARK, CR_LINE_ENDS, WideEncoding, has_cr_line_ends};
use crate::exec::history::Recorded;
use crate::exec::{Executor, ReadOptions, Tail};
use crate::expand::ExpansionHost;
use crate::state::{
    Callee, CommandOutcome, Condition, ControlFlow, Descriptor, LineEnd, OpenFile, Options, Position, Source, Trust,
};
use crate::syntax::{ErrorKind, FdNumber, Input, Keeping, LineRole, LineSource, List, Parser, TextSource};
use crate::sys::{self, Errno, FileKind, Inheritance, OpenMode};

/// POSIX's status for a failure to read commands.
const UNREADABLE: ExitStatus = ExitStatus(128);

pub trait ScriptSource {
    /// Appends a line with its newline, or nothing at the end.
    fn read_line(&mut self, shell: &mut Executor, buffer: &mut Vec<u8>, role: LineRole) -> Result<(), ControlFlow>;

    /// As [`LineSource::read_plain_line`].
    fn read_plain_line(&mut self, _buffer: &mut Vec<u8>) -> bool {
        false
    }

    /// Whether it is certain that no command follows.
    fn is_exhausted(&self) -> bool {
        false
    }

    /// Whether `set -v` shows these lines.
    fn is_input(&self) -> bool {
        true
    }

    fn expands_aliases(&self) -> bool {
        true
    }
}

pub struct TextScript<'a> {
    rest: TextSource<'a>,
    is_input: bool,
}

impl<'a> TextScript<'a> {
    pub fn new(text: &'a [u8]) -> Self {
        TextScript { rest: TextSource(text), is_input: true }
    }
}

impl ScriptSource for TextScript<'_> {
    fn read_line(&mut self, _: &mut Executor, buffer: &mut Vec<u8>, role: LineRole) -> Result<(), ControlFlow> {
        self.rest.read_line(buffer, role);
        Ok(())
    }

    fn read_plain_line(&mut self, buffer: &mut Vec<u8>) -> bool {
        self.rest.read_plain_line(buffer)
    }

    fn is_exhausted(&self) -> bool {
        self.rest.0.trim_ascii_start().is_empty()
    }

    fn is_input(&self) -> bool {
        self.is_input
    }
}

/// A file that only the shell reads, and so may read ahead in.
pub struct FileScript {
    /// `None` once all of it is in `data`.
    file: Option<Rc<OpenFile>>,
    data: Vec<u8>,
    used: usize,
    is_at_start: bool,
}

impl FileScript {
    const BLOCK: u64 = 32 << 10;

    pub fn open(shell: &mut Executor, path: &[u8]) -> Result<sys::Result<FileScript>, ControlFlow> {
        let file = match shell.open(path, OpenMode::Read)? {
            Ok(Descriptor::File(file)) => file,
            other => return Ok(other.and(Err(Errno::EBADF))),
        };
        let mut script = FileScript { file: None, data: Vec::new(), used: 0, is_at_start: true };
        Ok(match shell.state.runtime.metadata_of(file.fd) {
            Ok(found) if found.kind == FileKind::Directory => Err(Errno::EISDIR),
            // A short file is read at once, so that scripts nested deeply do not use up descriptors. The outermost may grow.
            Ok(found)
                if found.kind == FileKind::Regular && found.size < Self::BLOCK && !shell.state.calls.is_empty() =>
            {
                script.data.reserve(found.size as usize + 256);
                shell.read_to_end(&file, &mut script.data)?.map(|()| script)
            }
            _ => {
                let moved = shell.state.runtime.duplicate(file.fd, 20, Inheritance::Private);
                script.file = Some(moved.map_or(file, |fd| shell.state.fds.own(fd)));
                script.data.reserve(Self::BLOCK as usize);
                Ok(script)
            }
        })
    }
}

impl ScriptSource for FileScript {
    fn read_plain_line(&mut self, buffer: &mut Vec<u8>) -> bool {
        let mut rest = TextSource(&self.data[self.used..]);
        let is_read = !self.is_at_start && rest.read_plain_line(buffer);
        self.used = self.data.len() - rest.0.len();
        is_read
    }

    fn read_line(&mut self, shell: &mut Executor, buffer: &mut Vec<u8>, _: LineRole) -> Result<(), ControlFlow> {
        let start = buffer.len();
        loop {
            let before = buffer.len();
            TextSource(&self.data[self.used..]).read_line(buffer, LineRole::First);
            self.used += buffer.len() - before;
            let Some(file) = self.file.as_ref().filter(|_| !buffer[start..].ends_with(b"\n")) else { break };
            self.data.clear();
            self.used = 0;
            if shell.read_block(file, &mut self.data)?.map_err(|errno| shell.cannot_read(errno))? == 0 {
                self.file = None;
            }
        }
        if std::mem::take(&mut self.is_at_start) { check_first_line(shell, buffer) } else { Ok(()) }
    }
}

/// Descriptor 0, whatever that is when each line is read. Commands share it, so nothing is read ahead.
#[derive(Default)]
pub struct StandardInput {
    has_started: bool,
}

impl ScriptSource for StandardInput {
    fn read_line(&mut self, shell: &mut Executor, buffer: &mut Vec<u8>, _: LineRole) -> Result<(), ControlFlow> {
        let Some(file) = shell.state.fds.file(FdNumber::STDIN) else { return Ok(()) };
        if !self.has_started && shell.state.runtime.has_processes() {
            sys::terminal::make_blocking(file.fd);
        }
        let end = shell.read_until(&file, (b'\n', usize::MAX), ReadOptions::default(), buffer)?;
        if end.map_err(|errno| shell.cannot_read(errno))? == LineEnd::Delimiter {
            buffer.push(b'\n');
        }
        if std::mem::replace(&mut self.has_started, true) { Ok(()) } else { check_first_line(shell, buffer) }
    }
}

/// Drops a byte-order mark, and refuses a file that is not made of bytes.
fn check_first_line(shell: &mut Executor, line: &mut Vec<u8>) -> Result<(), ControlFlow> {
    if line.starts_with(BYTE_ORDER_MARK) {
        line.drain(..BYTE_ORDER_MARK.len());
    }
    let (cause, status) = match WideEncoding::detect(line) {
        _ if shell.state.is_interactive() && shell.state.calls.source().file.is_none() => return Ok(()),
        Some(encoding) => (encoding.refusal(), ExitStatus::MISUSE),
        None if line.starts_with(b"\x7fELF") => ("this is a binary program, not a script", ExitStatus::NOT_EXECUTABLE),
        None if has_cr_line_ends(line) => (CR_LINE_ENDS, ExitStatus::MISUSE),
        None => return Ok(()),
    };
    shell.state.calls.set_line(1);
    shell.report(cause);
    Err(ControlFlow::Error(status))
}

/// Feeds the parser, and keeps the reason why the input broke off.
struct Feed<'a> {
    shell: &'a mut Executor,
    source: &'a mut dyn ScriptSource,
    interruption: Option<ControlFlow>,
}

impl LineSource for Feed<'_> {
    fn read_plain_line(&mut self, buffer: &mut Vec<u8>) -> bool {
        !self.shell.state.is_set(Options::VERBOSE) && self.source.read_plain_line(buffer)
    }

    fn read_line(&mut self, buffer: &mut Vec<u8>, role: LineRole) {
        let start = buffer.len();
        if let Err(flow) = self.source.read_line(self.shell, buffer, role) {
            self.interruption = Some(flow);
            buffer.truncate(start);
        }
        let line = &buffer[start..];
        if line.ends_with(b"\r\n") && self.source.is_input() {
            self.shell.state.calls.source().has_crlf.set(true);
        }
        if self.shell.state.is_set(Options::VERBOSE)
            && (self.source.is_input() || self.shell.state.dialect().echoes_evaluated_text())
            && !line.is_empty()
        {
            self.shell.write_error(&[line, if line.ends_with(b"\n") { b"" } else { b"\n" }].concat());
        }
    }

    fn warn(&mut self, line: u32, message: &str) {
        if self.interruption.is_none() {
            let outer = self.shell.state.calls.line();
            self.shell.state.calls.set_line(line);
            self.shell.report(format_args!("warning: {message}"));
            self.shell.state.calls.set_line(outer);
        }
    }
}

impl Executor {
    fn cannot_read(&mut self, errno: Errno) -> ControlFlow {
        self.cannot("read commands", errno);
        ControlFlow::Error(UNREADABLE)
    }

    /// Parses one complete command. `None` is the end of the input.
    pub fn read_command(
        &mut self,
        input: &mut Input,
        source: &mut dyn ScriptSource,
    ) -> Result<Option<List>, ControlFlow> {
        let mut grammar = self.state.grammar();
        grammar.aliases.take_if(|_| !source.expands_aliases());
        let has_comments = self.state.options.is_on(Options::NO_INTERACTIVE_COMMENTS)
            || !self.state.is_interactive()
            || !self.state.calls.is_empty()
            || self.state.calls.source().file.is_some();
        let is_library = source.is_input() && (self.state.calls.source().trust != Trust::Direct || plans_everything());
        let mut feed = Feed { shell: self, source, interruption: None };
        let mut parser = Parser::new(input, &mut feed, &grammar);
        parser.keep(if is_library && has_comments { Keeping::Texts } else { Keeping::Trees });
        if !has_comments {
            parser.disable_comments();
        }
        let parsed = parser.next_command();
        feed.interruption.map_or(Ok(()), Err)?;
        parsed.map_err(|error| {
            self.state.calls.set_line(error.line);
            // A syntax check must still fail.
            let keeps_status = error.kind == ErrorKind::WrongCondition
                && self.state.calls.is_empty()
                && !self.state.is_interactive()
                && !self.is_only_parsing();
            self.report(error);
            if keeps_status {
                ControlFlow::Exit(self.state.last_status)
            } else {
                ControlFlow::Error(ExitStatus::MISUSE)
            }
        })
    }

    /// Runs a command that has just been read.
    pub fn run_complete_command(&mut self, list: &List, tail: Tail) -> CommandOutcome {
        self.notice_names()?;
        let is_analysed = self.state.is_set(Options::GUARD) && self.state.calls.source().trust == Trust::Direct;
        // What `eval` and traps run was analysed with the command that holds it.
        if is_analysed && self.state.calls.is_empty() && !self.is_only_parsing() {
            self.run_guarded(list, tail)
        } else {
            self.run_list(list, tail)
        }
    }

    /// Runs a complete command, and passes over an error that does not end its script.
    #[inline]
    pub fn run_script_line(&mut self, list: &List, is_input: bool, tail: Tail) -> CommandOutcome {
        let outcome = self.run_complete_command(list, tail);
        self.survive_error(outcome, is_input)
    }

    #[inline]
    pub(super) fn survive_error(&mut self, outcome: CommandOutcome, is_input: bool) -> CommandOutcome {
        match outcome {
            // One bad line in a start-up file should not lose the rest.
            Err(ControlFlow::Error(status))
                if self.state.is_interactive() && is_input || self.state.dialect().survives_errors() =>
            {
                self.state.last_status = status;
                Ok(status)
            }
            outcome => outcome,
        }
    }

    #[inline]
    fn run_commands(&mut self, source: &mut dyn ScriptSource, first_line: u32, tail: Tail) -> CommandOutcome {
        self.run_commands_after(source, first_line, ExitStatus::SUCCESS, tail)
    }

    /// Runs the rest of a script, whose status so far is `status`.
    pub fn run_commands_after(
        &mut self,
        source: &mut dyn ScriptSource,
        first_line: u32,
        mut status: ExitStatus,
        tail: Tail,
    ) -> CommandOutcome {
        let mut input = Input::starting_at(first_line);
        loop {
            let command = match self.state.is_set(Options::HISTORY) {
                true => Recorded::read_command(self, &mut input, source),
                false => self.read_command(&mut input, source),
            };
            let list = match command {
                Ok(Some(list)) if list.0.is_empty() => continue,
                Ok(Some(list)) => {
                    self.state.commands_read += u64::from(source.is_input() && self.state.calls.is_empty());
                    list
                }
                Err(ControlFlow::Error(ExitStatus::MISUSE))
                    if self.state.is_interactive() && self.state.calls.is_empty() =>
                {
                    (status, self.state.last_status) = (ExitStatus::MISUSE, ExitStatus::MISUSE);
                    input.recover();
                    continue;
                }
                Err(ControlFlow::Error(status)) if self.state.is_interactive() && !source.is_input() => {
                    return Ok(status);
                }
                Err(ControlFlow::Error(status))
                    if self.state.dialect().survives_errors() && !self.state.calls.is_empty() =>
                {
                    return Ok(status);
                }
                end => return end.map(|_| status),
            };
            let tail = tail.only_if(source.is_exhausted() && input.is_drained());
            status = self.run_script_line(&list, source.is_input(), tail)?;
            // A string is one command, however many lines it has.
            if self.state.is_set(Options::ONECMD)
                && self.state.calls.is_empty()
                && !self.state.is_set(Options::COMMAND_STRING)
            {
                return Ok(status);
            }
        }
    }

    /// Runs a script that is not part of another. Diagnostics name `origin`.
    pub fn run_source(&mut self, source: &mut dyn ScriptSource, origin: Rc<Source>, tail: Tail) -> CommandOutcome {
        let outer = self.state.calls.move_to(Position { source: origin, line: self.state.calls.line() });
        let outcome = self.run_commands(source, 1, tail);
        self.state.calls.move_to(outer);
        outcome
    }

    pub fn run_dot_script(&mut self, mut script: FileScript, path: &[u8], tail: Tail) -> CommandOutcome {
        if self.repeats_start_up_file(path) {
            return Ok(ExitStatus::SUCCESS);
        }
        let trust = match self.state.calls.source().trust {
            Trust::Direct => Trust::Sourced,
            inherited => inherited,
        };
        let (origin, tail) = (Source::new(Some(path), trust), tail.keeping_process());
        let hidden = self.hide_traps(if self.state.is_set(Options::FUNCTRACE) { &[] } else { &[Condition::Debug] });
        let outcome = self.call(Callee::DotScript, origin, |shell| {
            if shell.state.dialect().dot_scripts_share_loops() {
                shell.state.calls.share_callers_loops();
            }
            shell.run_commands(&mut script, 1, tail)
        });
        let outcome = self.run_return_trap(outcome);
        self.restore_traps(hidden);
        match outcome {
            Err(ControlFlow::Return(status)) => Ok(status),
            Err(ControlFlow::Error(status)) if self.state.is_interactive() => Ok(status),
            other => self.outlive_exit_after_restart(other),
        }
    }

    /// `eval`
    pub fn evaluate(&mut self, text: &[u8], tail: Tail) -> CommandOutcome {
        self.assign_evaluated(text)
            .map_or_else(|| self.evaluate_as(Callee::Eval, text, tail), |()| Ok(ExitStatus::SUCCESS))
    }

    /// Runs text as if it stood on the current line.
    pub(in crate::exec) fn evaluate_as(&mut self, callee: Callee, text: &[u8], tail: Tail) -> CommandOutcome {
        let mut source = TextScript { rest: TextSource(text), is_input: false };
        let origin = self.state.calls.source().clone();
        let starts_afresh = matches!(callee, Callee::Trap(Condition::Exit | Condition::Signal(_), _))
            && self.state.dialect().numbers_trap_lines_afresh();
        let line = if starts_afresh { 1 } else { self.state.calls.line() };
        self.call(callee, origin, |shell| {
            shell.run_kept_text(text, line, tail).unwrap_or_else(|| shell.run_commands(&mut source, line, tail))
        })
    }
}
