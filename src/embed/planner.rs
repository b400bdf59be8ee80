//! Parsing and judging a script now, to run it later.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use super::{Concern, Program, RunOutcome, SessionState};
use crate::exec::Diagnostic;
use crate::guard::{Engine, Policy, Seed, Verdict};

/// Prepares scripts for a shell, so that a host can look before anything runs.
///
/// ```
/// use mxsh::{Planner, Shell, Verdict};
///
/// let mut shell = Shell::builder().var("branch", "main").build()?;
/// let mut planner = Planner::new(&mut shell);
///
/// let risky = planner.prepare("git push --force origin $branch")?;
/// assert_eq!(risky.verdict(), Verdict::Ask);
/// assert_eq!(risky.commands()[0].words[4], Some("main".into()));
///
/// let harmless = planner.prepare("test $branch = main")?;
/// assert_eq!(harmless.verdict(), Verdict::Allow);
/// assert_eq!(planner.execute(&harmless).status, 0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct Planner<'s, 'r>(&'s mut SessionState<'r>);

/// A script, and what the guard made of it when it was prepared.
#[derive(Clone, Debug)]
pub struct Plan {
    program: Program,
    commands: Vec<PlannedCommand>,
    concerns: Vec<Concern>,
}

/// A builtin or a program that a script may start, those behind functions, `sudo` or `sh -c` included.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PlannedCommand {
    /// The name and the arguments. `None` is what cannot be known until the script runs.
    pub words: Vec<Option<OsString>>,
}

impl<'s, 'r> Planner<'s, 'r> {
    /// A planner for a [`Shell`](crate::Shell) or a [`SessionState`].
    pub fn new(session: &'s mut SessionState<'r>) -> Self {
        Planner(session)
    }

    /// Parses a script with the shell's aliases, and judges it with its variables. Nothing runs.
    ///
    /// If the shell has no policy, the built-in one gives the verdict, which is then only advice.
    pub fn prepare(&mut self, script: impl AsRef<[u8]>) -> Result<Plan, Diagnostic> {
        let _names = self.0.names.lend();
        self.0.free_names();
        let shell = self.0.executor();
        let (program, list) = Program::plan(script.as_ref(), shell.state.grammar())?;
        let (judgement, _) = match shell.engine() {
            Some(engine) => engine.explaining().judge(&list),
            None => Engine::new(&Policy::built_in(), Seed { state: &shell.state, positional_mark: None })
                .explaining()
                .judge(&list),
        };
        let command = |words: Vec<Option<Vec<u8>>>| PlannedCommand {
            words: words.into_iter().map(|it| it.map(OsString::from_vec)).collect(),
        };
        let concerns = judgement.findings.iter().map(Concern::of).collect();
        Ok(Plan { program, commands: judgement.commands.into_iter().map(command).collect(), concerns })
    }

    /// Runs a plan. A shell with a policy judges it again, with the variables as they are now.
    pub fn execute(&mut self, plan: &Plan) -> RunOutcome {
        self.0.run_program(&plan.program)
    }
}

impl Plan {
    /// The commands, in the order in which they were found.
    pub fn commands(&self) -> &[PlannedCommand] {
        &self.commands
    }

    /// The strictest verdict on any part.
    pub fn verdict(&self) -> Verdict {
        self.concerns.iter().map(|concern| concern.verdict).max().unwrap_or_default()
    }

    /// The reasons for a verdict other than allow.
    pub fn concerns(&self) -> &[Concern] {
        &self.concerns
    }
}
