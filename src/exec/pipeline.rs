//! Pipelines of several commands, and background jobs.

use std::rc::Rc;

use super::in_place::Output;
use super::job_control::Placement;
use super::{Executor, Tail};
use crate::base::ExitStatus;
use crate::state::{
    CommandOutcome, ControlFlow, Descriptor, ExecutionContextKind, Job, JobMember, OpenFile, Options, PipeStatus,
};
use crate::syntax::{AndOr, Command, FdNumber, Layout, Pipeline, Printable};
use crate::sys::{OpenMode, ProcessGroupPlan};

struct Stage<'a> {
    command: &'a Command,
    has_reader: bool,
    /// A pipe that ends when the stage may start.
    gate: Option<&'a OpenFile>,
}

impl Executor {
    pub(super) fn run_stages(&mut self, pipeline: &Pipeline, tail: Tail) -> CommandOutcome {
        // When the pipeline ends a subshell that runs in place, its stages are all the processes needed.
        let departs = tail == Tail::Last && self.prepare_departure()?.is_some();
        if !departs {
            self.leave_in_place()?;
        }
        let placement = if departs { Placement::WithShell } else { Placement::Foreground };
        let mut job = self.start_stages(&pipeline.commands, placement)?;
        if departs {
            return Err(self.depart(job));
        }
        let outcome = self.finish_in_foreground(&mut job, pipeline);
        self.state.computed.set_statuses(job.members.iter().map(|member| member.state.status()));
        outcome
    }

    /// Nothing is waited for until every stage has started, so the first one's group outlives it.
    fn start_stages(&mut self, commands: &[Command], placement: Placement) -> Result<Job, ControlFlow> {
        let pipe_status = if self.state.is_set(Options::PIPEFAIL) { PipeStatus::LastFailure } else { PipeStatus::Last };
        let mut job = Job { pipe_status, ..Job::default() };
        // A stage that stopped its group would miss the stages that have yet to join it. So they all wait at a gate.
        let needs_gate = commands.len() > 1 && self.has_job_control();
        let (gate, latch) = needs_gate.then(|| self.state.fds.pipe().ok()).flatten().unzip();
        self.state.fds.held.extend(latch);
        let mut input = None;
        let started = commands.iter().enumerate().try_for_each(|(number, command)| {
            let stage = Stage { command, has_reader: number + 1 < commands.len(), gate: gate.as_deref() };
            self.start_stage(stage, placement, &mut job, &mut input)
        });
        drop((input, self.state.fds.held.pop_if(|_| gate.is_some())));
        if let Err(flow) = started {
            self.reclaim_terminal(super::job_control::Modes::Restore);
            return Err(self.give_up_on(&job, flow));
        }
        Ok(job)
    }

    /// Takes its standard input from `input`, and leaves the next stage's there.
    fn start_stage(
        &mut self,
        Stage { command, has_reader, gate }: Stage<'_>,
        placement: Placement,
        job: &mut Job,
        input: &mut Option<Rc<OpenFile>>,
    ) -> Result<(), ControlFlow> {
        let pipe = has_reader.then(|| self.state.fds.pipe()).transpose();
        let (reader, writer) = pipe.map_err(|errno| self.cannot("make a pipe", errno))?.unzip();
        let output = writer.as_ref().map(|writer| Output::EmptyPipe(writer.fd));
        let descriptors = [(FdNumber::STDIN, input.take()), (FdNumber::STDOUT, writer)];
        let descriptors = descriptors.into_iter().filter_map(|(number, file)| Some((number, Descriptor::File(file?))));
        let kind = match placement {
            Placement::Background => ExecutionContextKind::BackgroundJob,
            _ => ExecutionContextKind::PipelineStage,
        };
        let offspring = self.offspring(kind, placement, job.process_group);
        // A substitution could block, and hold up the stages that have yet to start.
        let is_quick = matches!(command, Command::Simple(simple) if !simple.has_substitution());
        self.state.fds.held.extend(reader);
        let member = self.with_descriptors(descriptors, |shell| -> Result<JobMember, ControlFlow> {
            let body = |shell: &mut Self| {
                let _ = gate.map(|gate| shell.state.runtime.read(gate.fd, &mut [0]));
                match command {
                    Command::Compound(compound) if placement == Placement::Background => {
                        shell.run_compound_job(compound)
                    }
                    _ => shell.run_command(command, Tail::Last),
                }
            };
            if is_quick && shell.may_skip_fork() && !shell.has_job_control() {
                Ok(shell.run_in_place(offspring, output, body)?.job.members[0])
            } else {
                shell.fork_subshell(offspring, body)
            }
        });
        *input = self.state.fds.held.pop_if(|_| has_reader);
        let member = member?;
        if offspring.group != ProcessGroupPlan::Inherit {
            job.process_group = job.process_group.or(member.pid);
        }
        job.members.push(member);
        Ok(())
    }

    pub(super) fn run_in_background(&mut self, item: &AndOr) -> CommandOutcome {
        self.leave_in_place()?;
        self.reap_children();
        // Without job control, nothing else would keep the job from taking the shell's input.
        let no_input = match self.has_job_control() {
            true => None,
            false => {
                Some(self.state.open(b"/dev/null", OpenMode::Read).map_err(|it| self.cannot("open /dev/null", it))?)
            }
        };
        let mut job = self.with_descriptors(no_input.map(|null| (FdNumber::STDIN, null)), |shell| {
            if let Some(pipeline) = item.as_plain_pipeline() {
                return shell.start_stages(&pipeline.commands, Placement::Background);
            }
            let offspring = shell.offspring(ExecutionContextKind::BackgroundJob, Placement::Background, None);
            shell
                .fork_subshell(offspring, |shell| shell.run_and_or(item, Tail::Last))
                .map(|member| offspring.job(member))
        })?;
        job.text = item.to_text(Layout::OneLine);
        let pid = job.last_pid();
        let id = self.state.jobs.add(job);
        if let Some(pid) = pid.filter(|_| self.state.is_interactive()) {
            self.write_error(format!("[{}] {pid}\n", id.0).as_bytes());
        }
        (self.state.last_background, self.state.last_status) = (pid, ExitStatus::SUCCESS);
        self.check_signals().map(|()| ExitStatus::SUCCESS)
    }
}
