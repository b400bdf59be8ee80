//! Pipelines of several commands, and background jobs.

use std::rc::Rc;
use std::time::Duration;

use super::in_place::Output;
use super::job_control::Placement;
use crate::base::ExitStatus;
use crate::exec::{Executor, Interests, Tail};
use crate::state::{
    CommandOutcome, ControlFlow, Descriptor, ExecutionContextKind, Job, JobMember, OpenFile, Options, PipeStatus,
};
use crate::syntax::FdNumber;
use crate::sys::{Event, OpenMode, ProcessGroupPlan};

/// The commands of a pipeline or a background job, by their numbers.
pub(in crate::exec) trait PipelineStages {
    fn count(&self) -> usize;
    /// Whether the stage is sure to reach its command without blocking, which would hold up those after it.
    fn is_quick(&self, stage: usize) -> bool;
    fn run(&self, shell: &mut Executor, stage: usize) -> CommandOutcome;
    /// Runs the stage with no subshell around it.
    fn run_in_shell(&self, shell: &mut Executor, stage: usize) -> CommandOutcome;
    fn text(&self) -> Vec<u8>;
}

struct Stage<'a> {
    all: &'a dyn PipelineStages,
    number: usize,
    /// A pipe that ends when the stage may start.
    gate: Option<&'a OpenFile>,
}

impl Executor {
    pub(in crate::exec) fn run_stages(&mut self, stages: &dyn PipelineStages, tail: Tail) -> CommandOutcome {
        if self.state.has_shell_option(crate::state::ShellOptions::LASTPIPE) && !self.has_job_control() {
            return self.run_last_stage_in_shell(stages);
        }
        // When the pipeline ends a subshell that runs in place, its stages are all the processes needed.
        let hands_over = tail == Tail::Last && self.prepare_handover()?.is_some();
        if !hands_over {
            self.leave_in_place()?;
        }
        let placement = if hands_over { Placement::WithShell } else { Placement::Foreground };
        let mut job = self.start_stages(stages, placement)?;
        if hands_over {
            return Err(self.hand_over(job));
        }
        let outcome = self.finish_in_foreground(&mut job, tail, &|| stages.text());
        self.state.computed.set_statuses(job.members.iter().map(|member| member.state.status()));
        outcome
    }

    /// `shopt -s lastpipe`
    #[cold]
    fn run_last_stage_in_shell(&mut self, stages: &dyn PipelineStages) -> CommandOutcome {
        self.leave_in_place()?;
        let (mut job, mut input, last) = (self.new_pipeline_job(), None, stages.count() - 1);
        let outcome = (0..last)
            .try_for_each(|number| {
                self.start_stage(Stage { all: stages, number, gate: None }, Placement::Foreground, &mut job, &mut input)
            })
            .and_then(|()| {
                // The last stage may wait for any child, and these statuses must not be lost.
                job.members
                    .iter()
                    .filter_map(JobMember::live_pid)
                    .for_each(|pid| self.state.jobs.add_substitution(pid));
                let input = input.take().map(|pipe| (FdNumber::STDIN, Descriptor::File(pipe)));
                self.with_descriptors(input, |shell| stages.run_in_shell(shell, last))
            });
        drop(input);
        for member in &mut job.members {
            if let Some(status) = member.live_pid().and_then(|pid| self.state.jobs.claim(pid)) {
                *member = JobMember::finished(status);
            }
        }
        job.members.push(JobMember::finished(*outcome.as_ref().unwrap_or(&ExitStatus::SUCCESS)));
        if let Err(flow @ ControlFlow::Exit(_)) = outcome {
            return Err(flow);
        }
        let finished = self.finish_in_foreground(&mut job, Tail::More, &|| stages.text());
        self.state.computed.set_statuses(job.members.iter().map(|member| member.state.status()));
        outcome.and(finished)
    }

    fn new_pipeline_job(&self) -> Job {
        let pipe_status = if self.state.is_set(Options::PIPEFAIL) { PipeStatus::LastFailure } else { PipeStatus::Last };
        Job { pipe_status, ..Job::default() }
    }

    /// Nothing is waited for until every stage has started, so the first one's group outlives it.
    fn start_stages(&mut self, stages: &dyn PipelineStages, placement: Placement) -> Result<Job, ControlFlow> {
        let mut job = self.new_pipeline_job();
        // A stage that stopped its group would miss the stages that have yet to join it. So they all wait at a gate.
        let needs_gate = stages.count() > 1 && self.has_job_control();
        let (gate, latch) = needs_gate.then(|| self.state.fds.pipe().ok()).flatten().unzip();
        self.state.fds.held.extend(latch);
        let mut input = None;
        let started = (0..stages.count()).try_for_each(|number| {
            let stage = Stage { all: stages, number, gate: gate.as_deref() };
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
        Stage { all, number, gate }: Stage<'_>,
        placement: Placement,
        job: &mut Job,
        input: &mut Option<Rc<OpenFile>>,
    ) -> Result<(), ControlFlow> {
        let has_reader = number + 1 < all.count();
        let pipe = has_reader.then(|| self.state.fds.pipe()).transpose();
        let (reader, writer) = pipe.map_err(|errno| self.cannot("make a pipe", errno))?.unzip();
        let output = writer.as_ref().map(|writer| Output::EmptyPipe(writer.fd));
        let descriptors = [(FdNumber::STDIN, input.take()), (FdNumber::STDOUT, writer)];
        let descriptors = descriptors.into_iter().filter_map(|(number, file)| Some((number, Descriptor::File(file?))));
        let kind = match placement {
            Placement::Background => ExecutionContextKind::BackgroundJob,
            _ => ExecutionContextKind::PipelineStage,
        };
        let subshell = self.subshell_plan(kind, placement, job.process_group);

        self.state.fds.held.extend(reader);
        let member = self.with_descriptors(descriptors, |shell| -> Result<JobMember, ControlFlow> {
            let body = |shell: &mut Self| {
                let _ = gate.map(|gate| shell.state.runtime.read(gate.fd, &mut [0]));
                all.run(shell, number)
            };
            if all.is_quick(number) && shell.may_skip_fork() && !shell.has_job_control() {
                Ok(shell.run_in_place(subshell, output, body)?.job.members[0])
            } else {
                shell.fork_subshell(subshell, body)
            }
        });
        *input = self.state.fds.held.pop_if(|_| has_reader);
        let member = member?;
        if subshell.group != ProcessGroupPlan::Inherit {
            job.process_group = job.process_group.or(member.pid);
        }
        job.members.push(member);
        Ok(())
    }

    pub(in crate::exec) fn run_in_background(&mut self, stages: &dyn PipelineStages) -> CommandOutcome {
        self.leave_in_place()?;
        self.reap_children();
        // Without job control, nothing else would keep the job from taking the shell's input.
        let no_input = match self.has_job_control() {
            true => None,
            false => {
                Some(self.state.open(b"/dev/null", OpenMode::Read).map_err(|it| self.cannot("open /dev/null", it))?)
            }
        };
        self.with_descriptors(no_input.map(|null| (FdNumber::STDIN, null)), |shell| shell.start_job(stages))?;
        self.check_signals().map(|()| ExitStatus::SUCCESS)
    }

    /// Waits for the questions that new children are about to put, or `server &` would not start until the next run.
    fn hear_launches(&mut self, count: u64) {
        // A child may have been killed first.
        const PATIENCE: Duration = Duration::from_secs(2);
        let (wanted, end) = (self.driver().launches_heard() + count, self.state.runtime.now() + PATIENCE);
        while self.driver().launches_heard() < wanted && self.state.runtime.now() < end {
            self.pause(Event::Nothing, Some(Duration::from_millis(10)));
        }
    }

    pub(super) fn start_job(&mut self, stages: &dyn PipelineStages) -> Result<(), ControlFlow> {
        self.processes.launches_handed_over = 0;
        let mut job = self.start_stages(stages, Placement::Background)?;
        if self.processes.launches_handed_over > 0 && self.driver.wants(Interests::ERRANDS) {
            self.hear_launches(self.processes.launches_handed_over);
        }
        job.text = stages.text();
        self.remember_group(&job);
        let pid = job.last_pid();
        let id = self.state.jobs.add(job);
        let is_silent = self.state.dialect().starts_jobs_of_hooks_silently() && self.state.calls.is_in_hook_or_trap();
        if let Some(pid) = pid.filter(|_| self.state.is_interactive() && !is_silent) {
            self.write_error(format!("[{}] {pid}\n", id.0).as_bytes());
        }
        (self.state.last_background, self.state.last_status) = (pid, ExitStatus::SUCCESS);
        Ok(())
    }
}
