//! `coproc`.

use super::PipelineStages;
use crate::base::{ExitStatus, Name, decimal};
use crate::exec::Executor;
use crate::expand::ExpansionHost;
use crate::state::{CommandOutcome, Descriptor, Value};
use crate::syntax::FdNumber;
use crate::sys::{Errno, Pid};

pub(super) struct Coprocess {
    pub name: Name,
    pid: Pid,
    ends: Vec<FdNumber>,
}

fn pid_variable(name: Name) -> Name {
    Name::new([&name.text()[..], b"_PID"].concat())
}

impl Executor {
    pub(in crate::exec) fn start_coprocess(&mut self, name: Name, command: &dyn PipelineStages) -> CommandOutcome {
        const HIGHEST_NUMBER: i32 = 63;
        self.leave_in_place()?;
        self.reap_children();
        self.forget_ended_coprocesses();
        // A variable that cannot be assigned is found before there is a process that nobody could reach.
        for variable in [name, pid_variable(name)] {
            self.state.assign(variable, b"").map_err(|error| self.fail(&error))?;
        }
        let pipes = self.state.fds.pipe().and_then(|first| Ok((first, self.state.fds.pipe()?)));
        let ((reader, output), (input, writer)) = pipes.map_err(|errno| self.cannot("make a pipe", errno))?;
        self.state.fds.held.extend([writer, reader]);
        let theirs = [(FdNumber::STDIN, Descriptor::File(input)), (FdNumber::STDOUT, Descriptor::File(output))];
        let started = self.with_descriptors(theirs, |shell| shell.start_job(command));
        let ours = [self.state.fds.held.pop(), self.state.fds.held.pop()];
        started?;
        let mut ends = Vec::new();
        for file in ours.into_iter().flatten() {
            let number = self
                .state
                .fds
                .unused_number(HIGHEST_NUMBER)
                .ok_or_else(|| self.cannot("make a pipe", Errno::EMFILE))?;
            self.state.fds.set_unshared(number, file);
            ends.push(number);
        }
        self.state.variables.force_value(name, Value::from_list(ends.iter().map(|number| decimal(number.0).to_vec())));
        if let Some(pid) = self.state.last_background {
            self.state.variables.force(pid_variable(name), &decimal(pid.0));
            self.processes.coprocesses.push(Coprocess { name, pid, ends });
        }
        Ok(ExitStatus::SUCCESS)
    }

    /// Closes their pipes and unsets their variables. Until then, what they wrote last can still be read.
    pub fn forget_ended_coprocesses(&mut self) {
        if self.processes.coprocesses.is_empty() {
            return;
        }
        let (state, live) = (&mut self.state, &mut self.processes.coprocesses);
        let running = state.jobs.live_pids();
        for Coprocess { name, pid, ends } in live.extract_if(.., |it| !running.contains(&it.pid)) {
            ends.into_iter().for_each(|number| state.fds.close_unshared(number));
            // A later coprocess may have taken the name.
            if state.variables.get(pid_variable(name)) == Some(&decimal(pid.0)[..]) {
                for variable in [name, pid_variable(name)] {
                    let _ = state.variables.unset(variable);
                }
            }
        }
    }
}
