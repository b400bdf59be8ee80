//! Starting programs. Each one, `exec`'s included, becomes a [`ChildLaunchPlan`] here.

use super::JobText;
use super::job_control::Placement;
use super::subshell::SubshellPlan;
use crate::base::text_file::{BYTE_ORDER_MARK, CR_LINE_ENDS, WideEncoding};
use crate::base::{ExitStatus, show};
use crate::exec::{Executor, FileScript, Interests, LaunchRuling, Tail};
use crate::state::{
    CommandOutcome, CommandSearch, ControlFlow, ExecutionContextKind, JobMember, Options, Positional, ProcessScope,
    Source, Trust,
};
use crate::sys::{self, ChildLaunchPlan, Errno, FileKind, Permission, Pid, ProcessGroupPlan, SignalSet, describe};

/// A program that has been found, and its arguments.
#[derive(Clone, Copy)]
struct Program<'a> {
    path: &'a [u8],
    argv: &'a [&'a [u8]],
    environment: Environment,
}

/// What a program gets as its environment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Environment {
    Exported,
    Empty,
}

impl Executor {
    pub(in crate::exec) fn run_program(
        &mut self,
        argv: &[&[u8]],
        search: CommandSearch,
        tail: Tail,
        text: JobText<'_>,
    ) -> CommandOutcome {
        if self.declines_restart(argv[0], &argv[1..], false) {
            return Ok(ExitStatus::SUCCESS);
        }
        if self.driver.wants(Interests::LAUNCHES) {
            return self.launch_as_ruled(argv, |shell, argv| shell.launch(argv, search, tail, text), Ok);
        }
        self.launch(argv, search, tail, text)
    }

    /// Has `launch` start what the host wants started. `instead` gets the status if that is nothing.
    #[cold]
    fn launch_as_ruled(
        &mut self,
        argv: &[&[u8]],
        launch: impl FnOnce(&mut Self, &[&[u8]]) -> CommandOutcome,
        instead: fn(ExitStatus) -> CommandOutcome,
    ) -> CommandOutcome {
        self.leave_in_place().inspect_err(|_| self.processes.launches_handed_over += 1)?;
        match self.driver().review_launch(self, argv)? {
            LaunchRuling::Allow => launch(self, argv),
            LaunchRuling::Served(status) => instead(status),
            LaunchRuling::Refuse(reason) => {
                self.report(format_args!("{}: {reason}", show(argv[0])));
                instead(ExitStatus::NOT_EXECUTABLE)
            }
            LaunchRuling::Rewrite(other) => {
                let other: Vec<&[u8]> = other.iter().map(Vec::as_slice).collect();
                let is_refused = self.state.is_set(Options::GUARD) && !self.check_launch(&other)?;
                if is_refused { instead(ExitStatus::NOT_EXECUTABLE) } else { launch(self, &other) }
            }
        }
    }

    fn launch(&mut self, argv: &[&[u8]], search: CommandSearch, tail: Tail, text: JobText<'_>) -> CommandOutcome {
        if tail != Tail::Last {
            self.leave_in_place()?;
        }
        let path = match self.find_program(argv[0], search) {
            Ok(path) => path,
            Err(errno) => {
                return match self.not_found_handler().filter(|_| errno == Errno::ENOENT) {
                    Some(handler) => {
                        self.run_subshell(tail, text, |shell| shell.call_not_found_handler(&handler, argv))
                    }
                    None => Ok(self.report_launch_failure(argv[0], None, errno)),
                };
            }
        };
        let program = Program { path: &path, argv, environment: Environment::Exported };
        if self.can_give_up_process(tail) {
            return self.become_program(program);
        }
        let handover = self.prepare_handover()?;
        let subshell =
            handover.unwrap_or_else(|| self.subshell_plan(ExecutionContextKind::Subshell, Placement::Foreground, None));
        let job = subshell.job(self.start_program(program, subshell)?);
        if handover.is_some() {
            return Err(self.hand_over(job));
        }
        self.finish_in_foreground(&mut { job }, tail, text)
    }

    /// `exec`. A shell that may not give up its process runs the program, and then ends.
    pub fn replace_with_program(&mut self, name: &[u8], argv: &[&[u8]], environment: Environment) -> CommandOutcome {
        if self.declines_restart(name, &argv[1..], true) {
            return Ok(ExitStatus::SUCCESS);
        }
        if self.state.is_set(crate::state::Options::GUARD) && !self.check_real_program(name, &argv[1..])? {
            return Ok(ExitStatus::NOT_EXECUTABLE);
        }
        if self.driver.wants(Interests::LAUNCHES) {
            // The host sees the program's real name, whatever `exec -a` calls it.
            let asked = [&[name], &argv[1..]].concat();
            let launch = |shell: &mut Self, ruled: &[&[u8]]| {
                shell.exec(ruled[0], if ruled == asked { argv } else { ruled }, environment)
            };
            return self.launch_as_ruled(&asked, launch, |status| Err(ControlFlow::Exit(status)));
        }
        self.exec(name, argv, environment)
    }

    fn exec(&mut self, name: &[u8], argv: &[&[u8]], environment: Environment) -> CommandOutcome {
        let status = match self.find_program(name, CommandSearch::Remember) {
            Err(errno) => self.report_launch_failure(name, None, errno),
            Ok(path) if self.state.context.process_scope == ProcessScope::Owned => {
                let had_terminal = self.lend_terminal_back();
                let outcome = self.become_program(Program { path: &path, argv, environment });
                if had_terminal {
                    self.take_terminal();
                }
                outcome?
            }
            Ok(path) => {
                let subshell = self.subshell_plan(ExecutionContextKind::Subshell, Placement::Foreground, None);
                let member = self.start_program(Program { path: &path, argv, environment }, subshell)?;
                let has_started = member.pid.is_some();
                if has_started {
                    self.state.traps.take(crate::state::Condition::Exit);
                }
                let status = self.finish_in_foreground(&mut subshell.job(member), Tail::More, &Vec::new)?;
                if has_started && !self.state.is_interactive() {
                    return Err(ControlFlow::Exit(status));
                }
                status
            }
        };
        let goes_on =
            self.state.has_shell_option(crate::state::ShellOptions::EXECFAIL) && self.state.context.is_top_level();
        if self.state.is_interactive() || goes_on { Ok(status) } else { Err(ControlFlow::Exit(status)) }
    }

    pub fn find_program(&mut self, name: &[u8], search: CommandSearch) -> sys::Result<Vec<u8>> {
        // What a subshell finds must not show up in the shell's own table.
        let search = if search == CommandSearch::Remember && !self.processes.in_place.is_empty() {
            CommandSearch::Peek
        } else {
            search
        };
        let found = match self.state.remembered_path(name, search) {
            Some(path) if self.state.trusts_remembered_paths() || self.state.permits(&path, Permission::Execute) => {
                Ok(path)
            }
            _ => self.state.resolve_command_path(name, search),
        };
        if search == CommandSearch::Remember {
            self.state.count_hit(name);
        }
        found
    }

    fn with_plan<T>(
        &mut self,
        Program { path, argv, environment }: Program<'_>,
        (process_group, ignored): (ProcessGroupPlan, SignalSet),
        apply: impl FnOnce(&dyn sys::Runtime, &ChildLaunchPlan<'_>) -> T,
    ) -> T {
        let state = &mut self.state;
        state.refresh_exported_options();
        let env = state.variables.environment();
        let (descriptors, ambient) = state.fds.child_plan();
        let plan = ChildLaunchPlan {
            program: path,
            argv,
            env: if environment == Environment::Empty { &[] } else { &env },
            path_entry: (environment == Environment::Exported && state.dialect().passes_program_path())
                .then(|| sys::c_library::c_string(&[b"_=", path].concat())),
            cwd: state.paths.directory(),
            descriptors,
            ambient,
            process_group,
            signal_dispositions: state.traps.child_plan(ignored),
            attributes: &state.attributes,
        };
        apply(&*state.runtime, &plan)
    }

    fn start_program(&mut self, program: Program<'_>, subshell: SubshellPlan) -> Result<JobMember, ControlFlow> {
        // A job can be stopped before it gets to its program, so the shell must not be waiting on that.
        if self.has_job_control() {
            return self.fork_subshell(subshell, |shell| shell.become_program(program));
        }
        self.before_starting_process();
        let spawned: sys::Result<Pid> =
            self.with_plan(program, (subshell.group, subshell.ignored), |runtime, plan| runtime.spawn(plan));
        match spawned {
            Ok(pid) => Ok(JobMember::running(pid)),
            Err(Errno::ENOEXEC) if self.is_script(program.path) => {
                self.fork_subshell(subshell, |shell| shell.become_script(program))
            }
            Err(errno @ (Errno::EAGAIN | Errno::ENOMEM)) => Err(self.cannot("fork", errno)),
            Err(errno) => {
                let status = self.report_launch_failure(program.argv[0], Some(program.path), errno);
                match subshell.kind {
                    ExecutionContextKind::BackgroundJob => self.fork_subshell(subshell, |_| Ok(status)),
                    _ => Ok(JobMember::finished(status)),
                }
            }
        }
    }

    /// Returns only if the program could not be run.
    fn become_program(&mut self, program: Program<'_>) -> CommandOutcome {
        self.state.fds.share_all();
        let no_change = (ProcessGroupPlan::Inherit, SignalSet::default());
        match self.with_plan(program, no_change, |runtime, plan| runtime.exec_replace(plan)) {
            Errno::ENOEXEC if self.is_script(program.path) => {
                let outcome = self.become_script(program);
                self.end_process(outcome)
            }
            errno => Ok(self.report_launch_failure(program.argv[0], Some(program.path), errno)),
        }
    }

    /// Runs a file that has no `#!` line as a new shell would, without starting one.
    fn become_script(&mut self, program: Program<'_>) -> CommandOutcome {
        self.processes.job_control = None;
        self.builtins.enable_all();
        let state = &mut self.state;
        state.fds.forget_saved();
        state.refresh_exported_options();
        state.variables = state.variables.exported_only();
        state.variables.shell_name = program.path.into();
        state.variables.positional = Positional::new(program.argv.iter().collect(), 1);
        (state.definitions, state.jobs, state.last_background, state.last_status) = Default::default();
        state.options &= Options::DIALECT | Options::ALWAYSFORK | Options::GUARD;
        state.options.set(Options::HASHALL, state.dialect().has_bash_option_defaults());
        state.shell_options = crate::state::ShellOptions::defaults(state.options);
        state.traps.restart();
        state.calls.restart();
        state.context.restart(state.runtime.process_id());
        state.define_start_variables();
        state.import_from_bash();
        let source = Source::new(Some(program.path), Trust::Sourced);
        state.calls.set_main_script(source.clone());
        match FileScript::open(self, program.path)? {
            Ok(mut script) => self.run_source(&mut script, source, Tail::More),
            Err(errno) => Ok(self.report_launch_failure(program.path, None, errno)),
        }
    }

    fn start_of_file(&mut self, path: &[u8]) -> Vec<u8> {
        let mut start = vec![0; 256];
        let file = self.state.open_for_reading(path);
        let length = file.and_then(|file| self.state.runtime.read(file.fd, &mut start));
        start.truncate(length.unwrap_or(0));
        start
    }

    /// A NUL in the first line marks a binary. UTF-16 has them too, and gets a message of its own later.
    fn is_script(&mut self, path: &[u8]) -> bool {
        let start = self.start_of_file(path);
        WideEncoding::detect(&start).is_some()
            || !start.iter().take_while(|&&byte| byte != b'\n').any(|&byte| byte == 0)
    }

    #[cold]
    fn report_launch_failure(&mut self, name: &[u8], path: Option<&[u8]>, errno: Errno) -> ExitStatus {
        let kind = path.and_then(|path| self.state.kind_of(path));
        let cause = match (errno, path, kind) {
            (Errno::ENOENT, None, _) if !name.contains(&b'/') => self.describe_unknown_command(name),
            (Errno::ENOENT, Some(path), Some(_)) => self.describe_missing_interpreter(path),
            (Errno::EACCES, _, Some(FileKind::Directory)) => describe(Errno::EISDIR),
            (Errno::ENOEXEC, ..) => "cannot run this kind of binary file".into(),
            _ => describe(errno),
        };
        self.report(format_args!("{}: {cause}", show(name)));
        match errno {
            Errno::ENOENT | Errno::ENOTDIR | Errno::ELOOP | Errno::ENAMETOOLONG => ExitStatus::NOT_FOUND,
            Errno::EACCES if self.state.dialect().has_bash_failure_statuses() => ExitStatus::NOT_EXECUTABLE,
            // A search that passed over a file which cannot run has still found nothing.
            _ if path.is_none() && !name.contains(&b'/') => ExitStatus::NOT_FOUND,
            _ => ExitStatus::NOT_EXECUTABLE,
        }
    }

    fn describe_unknown_command(&mut self, name: &[u8]) -> String {
        match self.driver().suggest_command(self, name) {
            Some(other) => format!("command not found; did you mean `{}`?", show(&other)),
            None => "command not found".into(),
        }
    }

    /// The file exists, so what is missing is the program that its first line names.
    fn describe_missing_interpreter(&mut self, path: &[u8]) -> String {
        let start = self.start_of_file(path);
        let first_line = start.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&start).split(|&byte| byte == b'\n').next();
        match first_line.and_then(|line| line.strip_prefix(b"#!")) {
            Some(line) if line.trim_ascii_end().contains(&b'\r') => CR_LINE_ENDS.into(),
            Some([.., b'\r']) => "its #! line ends in a carriage return; convert the CRLF line ends to LF".into(),
            Some(line) => format!("the interpreter in its #! line was not found: {}", show(line.trim_ascii())),
            None => "the loader that it needs was not found".into(),
        }
    }
}
