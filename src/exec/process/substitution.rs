//! Command substitution and process substitution.

use super::in_place::{Finished, Output};
use super::job_control::Placement;
use crate::base::ExitStatus;
use crate::exec::Executor;

use crate::state::{ControlFlow, Descriptor, ExecutionContextKind};
use crate::syntax::{Direction, FdNumber};
use crate::sys::Errno;

impl Executor {
    /// Runs `body` in a subshell, and gives what it prints.
    pub fn capture(
        &mut self,
        body: impl FnOnce(&mut Self) -> crate::state::CommandOutcome,
    ) -> Result<(Vec<u8>, ExitStatus), ControlFlow> {
        if self.state.fds.exposes_capture(Some(FdNumber::STDOUT)) {
            self.leave_in_place()?;
        }
        let subshell = self.subshell_plan(ExecutionContextKind::CommandSubstitution, Placement::WithShell, None);
        let Finished { mut job, mut output, reader } = if self.may_skip_fork() {
            self.run_in_place(subshell, Some(Output::Captured), body)?
        } else {
            let (reader, writer) = self.state.fds.pipe().map_err(|errno| self.cannot("make a pipe", errno))?;
            self.state.fds.held.push(reader);
            let member = self.with_descriptors([(FdNumber::STDOUT, Descriptor::File(writer))], |shell| {
                shell.fork_subshell(subshell, body)
            });
            let reader = self.state.fds.held.pop();
            Finished { job: subshell.job(member?), output: Vec::new(), reader }
        };
        if let Some(reader) = reader {
            let read = self.read_to_end(&reader, &mut output);
            drop(reader);
            match read.and_then(|read| self.wait_for_members(&mut job, false).map(|()| read)) {
                Ok(read) => read.map_err(|errno| self.cannot("read a command's output", errno))?,
                Err(flow) => return Err(self.give_up_on(&job, flow)),
            }
            self.report_death(job.state());
            // After Ctrl-C, the command must not run with half of the output.
            self.check_interruption()?;
        }
        Ok((output, job.state().status()))
    }

    /// Runs `start` with some descriptors replaced. They are closed here afterwards.
    pub fn with_descriptors<T>(
        &mut self,
        descriptors: impl IntoIterator<Item = (FdNumber, Descriptor)>,
        start: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mark = self.state.fds.mark();
        descriptors.into_iter().for_each(|(number, descriptor)| self.state.fds.redirect(number, descriptor));
        let result = start(self);
        self.state.fds.restore(mark);
        result
    }

    /// The pipe gets a descriptor number, which lasts until the command's redirections are undone.
    pub(in crate::exec) fn process_substitution(
        &mut self,
        direction: Direction,
        body: impl FnOnce(&mut Self) -> crate::state::CommandOutcome,
    ) -> Result<Vec<u8>, ControlFlow> {
        const HIGHEST_NUMBER: i32 = 63;
        self.leave_in_place()?;
        let number = self.state.fds.unused_number(HIGHEST_NUMBER).ok_or(Errno::EMFILE);
        let pipe = number.and_then(|number| Ok((number, self.state.fds.pipe()?)));
        let (number, (reader, writer)) = pipe.map_err(|errno| self.cannot("make a pipe", errno))?;
        let (ours, theirs, their_number) = match direction {
            Direction::Input => (reader, writer, FdNumber::STDOUT),
            Direction::Output => (writer, reader, FdNumber::STDIN),
        };
        let subshell = self.subshell_plan(ExecutionContextKind::ProcessSubstitution, Placement::WithShell, None);
        self.state.fds.held.push(ours);
        let member = self
            .with_descriptors([(their_number, Descriptor::File(theirs))], |shell| shell.fork_subshell(subshell, body));
        if let Some(ours) = self.state.fds.held.pop() {
            self.state.fds.redirect(number, Descriptor::File(ours));
        }
        self.reap_children();
        if let Some(pid) = member?.pid {
            self.state.jobs.add_substitution(pid);
            self.state.last_background = Some(pid);
        }
        Ok(format!("/dev/fd/{}", number.0).into())
    }
}
