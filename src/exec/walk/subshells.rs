//! The commands that run in subshells: `( )`, `$( )`, the stages of a pipeline and background jobs.

use super::plan::Block;
use crate::base::builtin::Traits;
use crate::base::{ExitStatus, show};
use crate::exec::process::PipelineStages;
use crate::exec::{Executor, Tail, Target};
use crate::expand::{ExpansionHost, ExpansionResult};
use crate::state::{CommandOutcome, ControlFlow, Descriptor, Options, ShellOptions};
use crate::syntax::{AndOr, Command, Compound, CompoundCommand, Layout, List, Pipeline, Printable, Redirection, Word};
use crate::sys::{Errno, describe};

pub(super) enum Stages<'a> {
    Foreground(&'a Pipeline),
    /// Anything but a plain pipeline is one stage.
    Background(&'a AndOr),
    /// The whole `coproc` command, and what it runs.
    Coprocess(&'a CompoundCommand, &'a Command),
}

/// Stages of which the DEBUG trap may have turned some down. Those do nothing, and succeed.
pub(super) struct AnnouncedStages<'a> {
    stages: Stages<'a>,
    skipped: Vec<usize>,
}

impl PipelineStages for AnnouncedStages<'_> {
    fn count(&self) -> usize {
        self.stages.count()
    }

    fn is_quick(&self, stage: usize) -> bool {
        self.stages.is_quick(stage)
    }

    fn run(&self, shell: &mut Executor, stage: usize) -> CommandOutcome {
        if self.skipped.contains(&stage) { Ok(ExitStatus::SUCCESS) } else { self.stages.run(shell, stage) }
    }

    fn run_in_shell(&self, shell: &mut Executor, stage: usize) -> CommandOutcome {
        if self.skipped.contains(&stage) { Ok(ExitStatus::SUCCESS) } else { self.stages.run_in_shell(shell, stage) }
    }

    fn text(&self) -> Vec<u8> {
        self.stages.text()
    }
}

impl<'a> Stages<'a> {
    pub(super) fn without(self, skipped: Vec<usize>) -> AnnouncedStages<'a> {
        AnnouncedStages { stages: self, skipped }
    }

    fn pipeline(&self) -> Option<&Pipeline> {
        match self {
            Stages::Foreground(pipeline) => Some(pipeline),
            Stages::Background(item) => item.as_plain_pipeline(),
            Stages::Coprocess(..) => None,
        }
    }
}

impl PipelineStages for Stages<'_> {
    fn count(&self) -> usize {
        self.pipeline().map_or(1, |pipeline| pipeline.commands.len())
    }

    fn is_quick(&self, stage: usize) -> bool {
        let command = self.pipeline().map(|pipeline| &pipeline.commands[stage]);
        matches!(command, Some(Command::Simple(simple)) if !simple.has_substitution())
    }

    fn run(&self, shell: &mut Executor, stage: usize) -> CommandOutcome {
        match self {
            Stages::Foreground(pipeline) => {
                let command = &pipeline.commands[stage];
                if !shell.counts_as_level(command) {
                    shell.uncount_subshell();
                }
                shell.run_stage(command)
            }
            Stages::Coprocess(_, Command::Compound(compound)) => shell.run_compound_job(compound),
            Stages::Coprocess(_, command) => shell.run_stage(command),
            Stages::Background(item) => match self.pipeline().map(|pipeline| &pipeline.commands[stage]) {
                Some(Command::Compound(compound)) => shell.run_compound_job(compound),
                Some(command) => shell.run_stage(command),
                None => shell.run_and_or(item, Tail::Last),
            },
        }
    }

    fn run_in_shell(&self, shell: &mut Executor, stage: usize) -> CommandOutcome {
        self.pipeline()
            .map_or(Ok(ExitStatus::SUCCESS), |pipeline| shell.run_command(&pipeline.commands[stage], Tail::More))
    }

    fn text(&self) -> Vec<u8> {
        match self {
            Stages::Coprocess(whole, _) => whole.to_text(Layout::OneLine),
            Stages::Foreground(pipeline) => pipeline.to_text(Layout::OneLine),
            Stages::Background(item) => item.to_text(Layout::OneLine),
        }
    }
}

impl Executor {
    pub(super) fn run_subshell_command(
        &mut self,
        command: &CompoundCommand,
        list: &List,
        tail: Tail,
    ) -> CommandOutcome {
        let body = |shell: &mut Self| match shell.redirect_for_good(&command.redirections)? {
            Ok(()) => shell.run_list(list, Tail::Last),
            Err(status) => Ok(status),
        };
        self.note_command(|| command.to_text(Layout::OneLine));
        self.run_subshell(tail, &|| command.to_text(Layout::OneLine), body)
    }

    /// Whether a stage adds to `BASH_SUBSHELL`. A `( )` counts itself, and a utility's words see the outer level.
    fn counts_as_level(&mut self, stage: &Command) -> bool {
        match stage {
            Command::Simple(simple) => simple.name.is_some_and(|name| match self.resolve(name) {
                Target::Function(_) => true,
                Target::Builtin(builtin) => builtin.has(Traits::RUNS_CODE),
                _ => false,
            }),
            Command::Compound(compound) => !matches!(compound.kind, Compound::Subshell(_)),
            Command::Function(_) => true,
        }
    }

    fn uncount_subshell(&mut self) {
        self.state.calls.set_subshell_depth(self.state.calls.subshell_depth().saturating_sub(1));
    }

    /// A simple command has been announced already.
    fn run_stage(&mut self, command: &Command) -> CommandOutcome {
        match command {
            Command::Simple(simple) => self.run_simple(simple, Tail::Last),
            _ => self.run_command(command, Tail::Last),
        }
    }

    /// Runs a command that is a whole background job. Its redirections hold for as long as the job does.
    fn run_compound_job(&mut self, command: &CompoundCommand) -> CommandOutcome {
        if matches!(command.kind, Compound::Subshell(_)) {
            self.uncount_subshell();
            return self.run_compound(command, Tail::Last);
        }
        self.state.calls.set_line(command.line.0);
        match self.redirect_for_good(&command.redirections)? {
            Ok(()) => self.descend(|shell| shell.run_compound_body(command, Tail::Last)),
            Err(status) => Ok(status),
        }
    }

    /// Redirects for the rest of a subshell. Its process lets go of what is replaced, or a reader would wait for it.
    fn redirect_for_good(&mut self, redirections: &[Redirection]) -> Result<Result<(), ExitStatus>, ControlFlow> {
        let redirected = self.redirect_all(redirections, &mut ExpansionResult::default())?;
        if !redirections.is_empty() {
            self.never_undo_redirections();
        }
        Ok(redirected)
    }

    pub(in crate::exec) fn command_substitution(
        &mut self,
        block: &Block<'_>,
    ) -> Result<(Vec<u8>, ExitStatus), ControlFlow> {
        let (mut output, status) = match block.list().as_file_read() {
            Some(file) => self.read_named_file(file)?,
            None if self.state.is_set(Options::ERREXIT)
                && !self.state.has_shell_option(ShellOptions::INHERIT_ERREXIT) =>
            {
                self.state.options -= Options::ERREXIT;
                let captured = self.capture_block(block);
                self.state.options |= Options::ERREXIT;
                captured?
            }
            None => self.capture_block(block)?,
        };

        if output.contains(&0) {
            output.retain(|&byte| byte != 0);
        }
        output.truncate(output.iter().rposition(|&byte| byte != b'\n').map_or(0, |last| last + 1));
        Ok((output, status))
    }

    #[inline]
    fn capture_block(&mut self, block: &Block<'_>) -> Result<(Vec<u8>, ExitStatus), ControlFlow> {
        self.walker.substitutions += 1;
        let captured = self.capture(|shell| shell.run_block(block, Tail::Last));
        self.walker.substitutions -= 1;
        captured
    }

    /// `$(<file)`
    fn read_named_file(&mut self, word: &Word) -> Result<(Vec<u8>, ExitStatus), ControlFlow> {
        let (mut text, mut contents) = (self.state.fields(), Vec::new());
        if !self.expand_file_name(word, &mut ExpansionResult::default(), &mut text)? {
            return Ok((contents, ExitStatus::FAILURE));
        }
        let path = text.unfinished().to_vec();
        self.state.recycle(text);
        self.before_opening(&path)?;
        let read = match self.open(&path, crate::sys::OpenMode::Read)? {
            Ok(Descriptor::File(file)) => self.read_to_end(&file, &mut contents)?,
            other => other.and(Err(Errno::EBADF)),
        };
        let reported = read.map_err(|errno| self.report(format_args!("{}: {}", show(&path), describe(errno))));
        Ok((contents, reported.is_ok().into()))
    }
}
