//! Redirections.

use crate::base::{ExitStatus, parse_unsigned, show};
use crate::exec::Executor;
use crate::expand::{ExpansionMode, ExpansionResult};
use crate::state::{ControlFlow, Descriptor, Options};
use crate::syntax::{Direction, FdNumber, FileAccess, Redirection, RedirectionTarget};
use crate::sys::{self, Errno, FileKind, OpenMode, Resource, describe};

impl Executor {
    /// Applies redirections until the caller restores the table. The inner error is the status for one that failed.
    pub(super) fn redirect_all(
        &mut self,
        redirections: &[Redirection],
        expanded: &mut ExpansionResult,
    ) -> Result<Result<(), ExitStatus>, ControlFlow> {
        for redirection in redirections {
            let mut text = self.state.fields();
            self.expander_into(expanded).text(
                redirection.target.word(),
                ExpansionMode::RedirectionTarget,
                &mut text,
            )?;
            let writes = match redirection.target {
                RedirectionTarget::File(access, _) | RedirectionTarget::FileWithErrors(access, _) => {
                    access != FileAccess::Read
                }
                RedirectionTarget::Duplicate(Direction::Output, _) => is_file_name(text.unfinished()),
                _ => false,
            };
            if writes && self.state.is_set(Options::GUARD) && !self.check_write(text.unfinished())? {
                return Ok(Err(ExitStatus::NOT_EXECUTABLE));
            }
            if let Err(cause) = self.redirect(redirection, &mut text)? {
                self.report(cause);
                return Ok(Err(ExitStatus::FAILURE));
            }
            self.state.recycle(text);
        }
        Ok(Ok(()))
    }

    fn redirect(
        &mut self,
        redirection: &Redirection,
        text: &mut crate::base::Fields,
    ) -> Result<Result<(), String>, ControlFlow> {
        let fd = redirection.fd;
        if matches!(redirection.target, RedirectionTarget::HereString(_)) {
            text.append(b"\n");
        }
        let text = text.unfinished();
        let limit = |shell: &Self| shell.state.runtime.limit(Resource::RLIMIT_NOFILE).ok().and_then(|limit| limit.soft);
        if fd.0 > 9 && limit(self).is_some_and(|limit| u64::from(fd.0.unsigned_abs()) >= limit) {
            return Ok(Err(format!("{}: {}", fd.0, describe(Errno::EBADF))));
        }
        // `>&file` is another spelling of `&>file`.
        let names_a_file =
            fd == FdNumber::STDOUT && self.state.dialect().redirects_both_outputs() && is_file_name(text);
        let (descriptor, with_errors) = match redirection.target {
            RedirectionTarget::File(access, _) => (self.open_target(text, access)?, false),
            RedirectionTarget::FileWithErrors(access, _) => (self.open_target(text, access)?, true),
            RedirectionTarget::Duplicate(Direction::Output, _) if names_a_file => {
                (self.open_target(text, FileAccess::Write)?, true)
            }
            RedirectionTarget::Duplicate(direction, _) => (self.duplicate(text, direction), false),
            RedirectionTarget::HereDocument(_) | RedirectionTarget::HereString(_) => {
                let opened = self.state.runtime.open_data(text).map(|fd| Descriptor::File(self.state.fds.own(fd)));
                (opened.map_err(|errno| format!("cannot make a here-document: {}", describe(errno))), false)
            }
        };
        Ok(descriptor.map(|descriptor| {
            if with_errors {
                self.state.fds.redirect(FdNumber::STDERR, descriptor.clone());
            }
            self.state.fds.redirect(fd, descriptor);
        }))
    }

    fn duplicate(&mut self, operand: &[u8], direction: Direction) -> Result<Descriptor, String> {
        if operand == b"-" {
            return Ok(Descriptor::Closed);
        }
        let Some(source) = parse_unsigned(operand) else {
            let is_move = operand.ends_with(b"-") && !is_file_name(operand);
            let cause = if is_move { "moving a descriptor is not supported" } else { "not a descriptor number" };
            return Err(format!("{}: {cause}", show(operand)));
        };
        let descriptor = self.state.fds.get(FdNumber(source)).clone();
        // Scripts for other shells write `3>&0` and `<&1`, so only a strict shell checks the direction.
        let is_usable = match &descriptor {
            Descriptor::Closed => false,
            Descriptor::File(file) if self.state.dialect().checks_descriptor_direction() => {
                let (readable, writable) = self.state.runtime.access_of(file.fd);
                if direction == Direction::Input { readable } else { writable }
            }
            Descriptor::Capture(_) if self.state.dialect().checks_descriptor_direction() => {
                direction == Direction::Output
            }
            _ => true,
        };
        if is_usable { Ok(descriptor) } else { Err(format!("{source}: {}", describe(Errno::EBADF))) }
    }

    fn open_target(&mut self, path: &[u8], access: FileAccess) -> Result<Result<Descriptor, String>, ControlFlow> {
        self.before_opening(path)?;
        let opened = match access {
            FileAccess::Read => self.open(path, OpenMode::Read)?,
            FileAccess::Write if self.state.is_set(Options::NOCLOBBER) => self.open_without_clobbering(path)?,
            FileAccess::Write | FileAccess::Clobber => self.open(path, OpenMode::Truncate)?,
            FileAccess::Append => self.open(path, OpenMode::Append)?,
            FileAccess::ReadWrite => self.open(path, OpenMode::ReadWrite)?,
        };
        Ok(opened.map_err(|errno| match errno {
            Errno::EEXIST => format!("{}: the file exists, and noclobber is set", show(path)),
            _ => format!("{}: {}", show(path), describe(errno)),
        }))
    }

    fn open_without_clobbering(&mut self, path: &[u8]) -> Result<sys::Result<Descriptor>, ControlFlow> {
        match self.open(path, OpenMode::CreateNew)? {
            Err(Errno::EEXIST) if self.state.kind_of(path).is_some_and(|kind| kind != FileKind::Regular) => {}
            created => return Ok(created),
        }
        // A regular file may have taken its place in the meantime.
        Ok(self.open(path, OpenMode::Existing)?.and_then(|descriptor| match &descriptor {
            Descriptor::File(file) if file.is_regular() => Err(Errno::EEXIST),
            _ => Ok(descriptor),
        }))
    }
}

fn is_file_name(operand: &[u8]) -> bool {
    !operand.strip_suffix(b"-").unwrap_or(operand).iter().all(u8::is_ascii_digit)
}
