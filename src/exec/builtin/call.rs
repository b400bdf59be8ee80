//! One run of a builtin.

use std::ops::{Deref, DerefMut};

use super::{BuiltinResult, Failure, Target};
use crate::base::builtin::{Builtin, BuiltinKind, Id, Traits};
use crate::base::{ExitStatus, quote, show};
use crate::exec::{Executor, Surroundings, Tail};
use crate::expand::ExpansionResult;
use crate::state::{ArrayItems, CommandOutcome, CommandSearch, ControlFlow, Options, ShellOptions};
use crate::syntax::{FdNumber, Layout, Printable, SimpleCommand};
use crate::sys::{self, describe};

/// The simple command in which a builtin or a program is started.
pub struct CommandSite<'a> {
    pub(in crate::exec) command: &'a SimpleCommand,
    pub(in crate::exec) tail: Tail,
    pub(in crate::exec) surroundings: Surroundings,
}

/// What a builtin gets besides its operands: its output, its array operands and its place in the command. It leads
/// on to the shell.
pub struct BuiltinCall<'a> {
    shell: &'a mut Executor,
    name: &'a [u8],
    site: &'a CommandSite<'a>,
    expanded: &'a mut ExpansionResult,
    /// Written in one piece when the builtin returns. `None` until it first prints.
    output: Option<Vec<u8>>,
}

impl Deref for BuiltinCall<'_> {
    type Target = Executor;

    #[inline]
    fn deref(&self) -> &Executor {
        self.shell
    }
}

impl DerefMut for BuiltinCall<'_> {
    #[inline]
    fn deref_mut(&mut self) -> &mut Executor {
        self.shell
    }
}

impl BuiltinCall<'_> {
    pub fn name(&self) -> &[u8] {
        self.name
    }

    pub fn tail(&self) -> Tail {
        self.site.tail
    }

    /// What lies outside the command's own redirections and assignments.
    pub fn outside_command(&self) -> Surroundings {
        self.site.surroundings
    }

    /// The lists of `name=(…)`, in the order of their operands.
    pub fn take_arrays(&mut self) -> Vec<ArrayItems> {
        self.expanded.take_arrays()
    }

    /// What has been printed and not yet written.
    #[inline]
    pub fn out(&mut self) -> &mut Vec<u8> {
        self.output.get_or_insert_with(|| std::mem::take(&mut self.shell.builtins.spare_output))
    }

    pub fn print_line(&mut self, pieces: &[&[u8]]) {
        let out = self.out();
        pieces.iter().for_each(|piece| out.extend_from_slice(piece));
        out.push(b'\n');
    }

    /// Writes out what has been printed so far.
    pub fn flush(&mut self) -> Result<sys::Result<()>, ControlFlow> {
        const LARGEST_SPARE: usize = 1 << 17;
        let Some(mut output) = self.output.take() else { return Ok(Ok(())) };
        let written = if output.is_empty() { Ok(Ok(())) } else { self.shell.write(FdNumber::STDOUT, &output) };
        if output.capacity() <= LARGEST_SPARE {
            output.clear();
            self.shell.builtins.spare_output = output;
        }
        written
    }

    /// Runs another command in this one's place, as `command` does.
    pub fn run_utility(&mut self, target: &Target, argv: &[&[u8]], search: CommandSearch) -> CommandOutcome {
        use crate::expand::ExpansionHost;
        self.shell.descend(|shell| shell.invoke(target, argv, search, self.site, self.expanded))
    }

    /// Asked only once the builtin has refused its arguments, so that other calls pay nothing.
    #[cold]
    fn answers_help(&mut self, builtin: &Builtin, argv: &[&[u8]]) -> bool {
        let takes_any_word = matches!(builtin.id, Id::Test | Id::Bracket | Id::Echo);
        let answers =
            matches!(argv, [_, b"--help", ..]) && !takes_any_word && self.state.dialect().answers_help_option();
        if answers {
            self.print_line(&[format!("{}: {}\n    {}", builtin.name, builtin.usage, builtin.summary).as_bytes()]);
        }
        answers
    }

    #[inline(never)]
    fn finish(mut self, kind: BuiltinKind, result: BuiltinResult) -> CommandOutcome {
        // The child has a copy of what was printed.
        if matches!(result, Err(Failure::Flow(ControlFlow::HandedOver))) {
            self.out().clear();
        }
        let (status, message) = match (result, self.flush()?) {
            (Err(Failure::Flow(flow)), _) => return Err(flow),
            (Err(Failure::Error(status, message)), _) => (status, message),
            (Ok(_), Err(errno)) => (ExitStatus::FAILURE, format!("write error: {}", describe(errno))),
            (Ok(status), Ok(())) => return Ok(status),
        };
        self.shell.report(format_args!("{}: {message}", show(self.name)));
        self.error_in(kind, status)
    }
}

impl Executor {
    /// The one place where a command starts, once its words, redirections and assignments are done.
    #[inline]
    pub(in crate::exec) fn invoke(
        &mut self,
        target: &Target,
        argv: &[&[u8]],
        search: CommandSearch,
        site: &CommandSite<'_>,
        expanded: &mut ExpansionResult,
    ) -> CommandOutcome {
        if self.state.is_set(Options::GUARD) && !self.check_launch(argv)? {
            return Ok(ExitStatus::NOT_EXECUTABLE);
        }
        match target {
            Target::Builtin(builtin) if builtin.has(Traits::IN_PLACE) => {
                self.run_builtin(builtin, argv, site, expanded)
            }
            Target::Builtin(builtin) => self.run_builtin_in_own_process(builtin, argv, site, expanded),
            Target::Program
                if self.state.has_shell_option(ShellOptions::AUTOCD) && self.names_only_a_folder(argv[0]) =>
            {
                let argv = [&[b"cd".as_slice(), b"--"], argv].concat();
                self.write_error(format!("cd -- {}\n", quote::visible(argv[2])).as_bytes());
                match self.resolve_text(b"cd") {
                    Target::Program => self.run_program(&argv, search, site.tail, &Vec::new),
                    target => self.invoke(&target, &argv, search, site, expanded),
                }
            }
            Target::Program if self.goes_to_trash(argv[0]) => self.driver().move_to_trash(self, &argv[1..]),
            Target::Program => self.run_program(argv, search, site.tail, &|| site.command.to_text(Layout::OneLine)),
            Target::Function(function) => self.call_function(function, argv.iter().collect(), site.tail),
            Target::Host(run) => {
                self.leave_in_place()?;
                let mut call = BuiltinCall { shell: self, name: argv[0], site, expanded, output: None };
                let result = run(&mut call, argv);
                call.finish(BuiltinKind::Intrinsic, result)
            }
            Target::Unspecified => {
                self.report(format_args!("{}: refused, because POSIX leaves its behaviour unspecified", show(argv[0])));
                Ok(ExitStatus::NOT_EXECUTABLE)
            }
        }
    }

    #[cold]
    fn names_only_a_folder(&mut self, name: &[u8]) -> bool {
        self.state.is_interactive()
            && self.state.kind_of(name) == Some(sys::FileKind::Directory)
            && (name.contains(&b'/') || self.find_program(name, CommandSearch::Peek).is_err())
    }

    #[inline(always)]
    fn run_builtin(
        &mut self,
        builtin: &Builtin,
        argv: &[&[u8]],
        site: &CommandSite<'_>,
        expanded: &mut ExpansionResult,
    ) -> CommandOutcome {
        let run = (self.builtins.implementations)(builtin.id);
        let mut call = BuiltinCall { shell: self, name: argv[0], site, expanded, output: None };
        match run(&mut call, &argv[1..]) {
            Ok(status) if call.output.is_none() => Ok(status),
            Err(Failure::Error(..)) if call.answers_help(builtin, argv) => {
                call.finish(builtin.kind, Ok(ExitStatus::MISUSE))
            }
            result => call.finish(builtin.kind, result),
        }
    }

    #[inline(never)]
    fn run_builtin_in_own_process(
        &mut self,
        builtin: &Builtin,
        argv: &[&[u8]],
        site: &CommandSite<'_>,
        expanded: &mut ExpansionResult,
    ) -> CommandOutcome {
        self.leave_in_place()?;
        let status = self.run_builtin(builtin, argv, site, expanded)?;
        if builtin.has(Traits::KEEPS_REDIRECTIONS) {
            // The numbers that process substitutions took are not among them.
            let has_pending_variables = self.state.has_shell_option(crate::state::ShellOptions::VARREDIR_CLOSE);
            let is_named = |number: FdNumber| {
                site.command.redirections.iter().any(|redirection| match redirection.fd {
                    crate::syntax::Redirected::Number(named) => named == number,
                    crate::syntax::Redirected::Variable(_) => has_pending_variables && number.0 >= 10,
                })
            };
            self.state.fds.commit(site.surroundings.fds, |number| number == FdNumber::STDERR || is_named(number));
        }
        Ok(status)
    }
}
