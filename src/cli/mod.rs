//! The `mxsh` program.

mod arguments;
mod explain;
pub(crate) mod hook;
mod import;
mod policy_choice;
mod startup;

use std::rc::Rc;

use crate::base::{ExitStatus, Name, show};
use crate::builtins::set::{Listing, list_options};
use crate::embed::Shell;
use crate::exec::{Executor, FileScript, StandardInput, Tail, TextScript};
use crate::repl;
use crate::state::{CommandOutcome, ControlFlow, Options, Positional, Source, Trust};
use crate::syntax::FdNumber;
use crate::sys::{Errno, describe, die_of};
use arguments::{Commands, Invocation, Task, USAGE};

/// Runs the program. The process is the shell's, and does not outlive it.
pub fn main(argv: &[&[u8]], environment: &mut dyn Iterator<Item = &[u8]>) -> ! {
    crate::sys::run_with_stack(|| run_to_exit(argv, environment))
}

fn run_to_exit(argv: &[&[u8]], environment: &mut dyn Iterator<Item = &[u8]>) -> ! {
    let invocation = Invocation::parse(argv);
    let mut session = Shell::for_process(
        argv.first().copied().unwrap_or(b"mxsh"),
        invocation.as_ref().map_or(b"mxsh", |it| it.name),
        environment,
    );
    let shell = session.executor();
    let outcome = match &invocation {
        Ok(invocation) => perform(shell, invocation),
        Err(cause) => {
            shell.report(format_args!("{cause}; try `mxsh --help`"));
            Ok(ExitStatus::MISUSE)
        }
    };
    let status = session.end(outcome).unwrap_or_else(ControlFlow::status);
    let shell = session.executor();
    shell.release_terminal();
    match outcome {
        Err(ControlFlow::Killed(signal)) if status == signal.status() => die_of(signal),
        _ => shell.state.runtime.exit(status),
    }
}

fn perform(shell: &mut Executor, invocation: &Invocation<'_>) -> CommandOutcome {
    shell.state.set_options(invocation.turned_on);
    shell.state.variables.positional = Positional::new(invocation.parameters.iter().collect(), 0);
    invocation.shell_options.iter().for_each(|&(option, on)| shell.state.switch_shell_option(option, on));
    match invocation.task {
        Task::Run => {
            choose_options(shell, invocation);
            let files = startup::choose_files(shell, invocation);
            let outcome = run(shell, invocation, files);
            if matches!(outcome, Err(ControlFlow::Exit(_))) || outcome.is_ok() && shell.state.is_interactive() {
                startup::read_logout_file(shell, files)?;
            }
            outcome
        }
        Task::Help => print(shell, USAGE, ExitStatus::SUCCESS),
        Task::Version if invocation.is_named_bash => {
            let (bash, own) = (crate::state::bash_version_line(), env!("CARGO_PKG_VERSION"));
            print(shell, &format!("{bash}\nThis is mxsh {own}, in its bash dialect.\n"), ExitStatus::SUCCESS)
        }
        Task::Version => print(shell, concat!("mxsh ", env!("CARGO_PKG_VERSION"), "\n"), ExitStatus::SUCCESS),
        Task::Explain => explain::explain(shell, invocation),
        Task::CheckPolicy => explain::check_policy(shell, invocation),
        Task::Import(other) => import::import(shell, other),
        Task::Hook(host) => hook::answer(shell, invocation, host),
        Task::InstallHook(host) => hook::install(shell, host),
    }
}

/// Gives `status` if the text could be written.
fn print(shell: &mut Executor, text: &str, status: ExitStatus) -> CommandOutcome {
    Ok(shell.write(FdNumber::STDOUT, text.as_bytes())?.map_or_else(
        |errno| {
            shell.report(format_args!("write error: {}", describe(errno)));
            ExitStatus::MISUSE
        },
        |()| status,
    ))
}

fn run(shell: &mut Executor, invocation: &Invocation<'_>, files: startup::Files) -> CommandOutcome {
    let user = Rc::new(repl::User::default());
    shell.attach(user.clone());
    shell.state.import_from_bash();
    if let (Commands::Text(text), true) = (invocation.commands, shell.state.dialect().claims_to_be_bash()) {
        shell.state.variables.force(Name::new("BASH_EXECUTION_STRING"), text);
    }
    if shell.state.is_interactive() {
        shell.protect_interactive_shell();
        repl::prepare(shell, &user);
        #[cfg(debug_assertions)]
        shell.builtins.add(b"__panic", Rc::new(|_, _| panic!("asked for by a test")));
    }
    policy_choice::set_up_guard(shell, invocation)?;
    shell.apply_options();
    if let Some(listing) = invocation.listing {
        print(shell, &list_options(shell.state.options, listing), ExitStatus::SUCCESS)?;
    }
    if let Some(listing) = invocation.shell_option_listing {
        let line = |(name, is_on): (String, bool)| match listing {
            Listing::Readable => format!("{name:<15}\t{}\n", if is_on { "on" } else { "off" }),
            Listing::Reusable => format!("shopt -{} {name}\n", if is_on { 's' } else { 'u' }),
        };
        let text: String = shell.state.shell_option_listing().into_iter().map(line).collect();
        print(shell, &text, ExitStatus::SUCCESS)?;
    }
    startup::read_files(shell, invocation, files)?;
    let typed = shell.state.calls.source().clone();
    match invocation.commands {
        Commands::Text(text) => shell.run_source(&mut TextScript::new(text), typed, Tail::Last),
        Commands::StandardInput if shell.state.is_interactive() => repl::run(shell, user),
        Commands::StandardInput => shell.run_source(&mut StandardInput::default(), typed, Tail::More),
        Commands::File(path) => {
            let is_elsewhere = shell.state.dialect().finds_scripts_in_path() && shell.state.kind_of(path).is_none();
            let found = is_elsewhere.then(|| shell.state.resolve_dot_path(path)).flatten();
            let path = found.as_deref().unwrap_or(path);
            let mut script = open_script(shell, path)?;
            let source = Source::new(Some(path), Trust::Direct);
            shell.state.calls.set_main_script(source.clone());
            shell.run_source(&mut script, source, Tail::More)
        }
    }
}

fn open_script(shell: &mut Executor, path: &[u8]) -> Result<FileScript, ControlFlow> {
    FileScript::open(shell, path)?.map_err(|errno| {
        shell.report(format_args!("{}: {}", show(path), describe(errno)));
        let is_missing = matches!(errno, Errno::ENOENT | Errno::ENOTDIR);
        ControlFlow::Exit(if is_missing { ExitStatus::NOT_FOUND } else { ExitStatus::NOT_EXECUTABLE })
    })
}

fn choose_options(shell: &mut Executor, invocation: &Invocation<'_>) {
    let reads_input = matches!(invocation.commands, Commands::StandardInput);
    let may_be_interactive = (reads_input || shell.state.is_set(Options::INTERACTIVE))
        && !invocation.turned_off.contains(Options::INTERACTIVE);
    let is_on_terminal = may_be_interactive && repl::is_on_terminal(shell);
    let mut defaults = Options::empty();
    defaults.set(Options::ALWAYSFORK, shell.state.asks_to_always_fork());
    if is_on_terminal || shell.state.is_set(Options::INTERACTIVE) {
        defaults |= Options::INTERACTIVE | Options::MONITOR | Options::HISTORY;
        shell.state.shell_options |= crate::state::ShellOptions::EXPAND_ALIASES;
        defaults.set(Options::EMACS, !shell.state.is_set(Options::VI));
    }
    if is_on_terminal && shell.state.dialect().assists_at_prompt() {
        defaults |= Options::HIGHLIGHT | Options::SUGGEST | Options::HISTEXPAND;
        defaults |= Options::TERMINAL_REPORTS | Options::VERDICT;
    }
    let leaves_guard_open = !(invocation.turned_on | invocation.turned_off).contains(Options::GUARD);
    if is_on_terminal && reads_input && leaves_guard_open && shell.state.dialect().guards_by_default() {
        defaults |= Options::GUARD | Options::GUARD_BY_DEFAULT;
    }
    shell.state.options |= defaults - invocation.turned_off;
    shell.state.options -= invocation.turned_off & Options::HASHALL;
}
