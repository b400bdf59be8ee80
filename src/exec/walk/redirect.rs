//! Redirections.

use crate::base::{ExitStatus, Fields, decimal, parse_unsigned, show};
use crate::exec::{Executor, OpenRuling};
use crate::expand::{ExpansionMode, ExpansionResult};
use crate::state::{ControlFlow, Descriptor, Options, ShellOptions};
use crate::syntax::{
    AssignOperator, DescriptorVariable, Direction, FdNumber, FileAccess, Layout, Printable, Redirected, Redirection,
    RedirectionTarget, Word,
};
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
            match &redirection.target {
                target @ (RedirectionTarget::HereDocument(_) | RedirectionTarget::HereString(_)) => {
                    self.expander_into(expanded).text(target.word(), ExpansionMode::RedirectionTarget, &mut text)?
                }
                target if !self.expand_file_name(target.word(), expanded, &mut text)? => {
                    return Ok(Err(ExitStatus::FAILURE));
                }
                _ => {}
            }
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
            let redirected = match &redirection.fd {
                Redirected::Number(fd) => self.redirect(*fd, redirection, &mut text)?,
                Redirected::Variable(variable) => self.redirect_variable(variable, redirection, &mut text)?,
            };
            if let Err(cause) = redirected {
                self.report(cause);
                return Ok(Err(ExitStatus::FAILURE));
            }
            self.state.recycle(text);
        }
        Ok(Ok(()))
    }

    /// Leaves the name as the unfinished field of `text`. It says whether there was one, and reports it if not.
    pub(super) fn expand_file_name(
        &mut self,
        word: &Word,
        expanded: &mut ExpansionResult,
        text: &mut Fields,
    ) -> Result<bool, ControlFlow> {
        if !self.state.dialect().splits_redirection_targets() || word.as_literal().is_some() {
            return self.expander_into(expanded).text(word, ExpansionMode::RedirectionTarget, text).map(|()| true);
        }
        let mut fields = self.state.fields();
        self.expander_into(expanded).fields(word, ExpansionMode::Argument, &mut fields)?;
        let is_one = fields.len() == 1;
        match fields.get(0).filter(|_| is_one) {
            Some(name) => text.append(name),
            None => self.report(format_args!("{}: ambiguous redirect", show(&word.to_text(Layout::OneLine)))),
        }
        self.state.recycle(fields);
        Ok(is_one)
    }

    /// `{name}>file` picks a number, which outlasts the command. `{name}>&-` closes the one that it picked.
    #[cold]
    fn redirect_variable(
        &mut self,
        variable: &DescriptorVariable,
        redirection: &Redirection,
        text: &mut Fields,
    ) -> Result<Result<(), String>, ControlFlow> {
        self.leave_in_place()?;
        let name = self.expander().string(&variable.name, ExpansionMode::Text)?;
        if matches!(redirection.target, RedirectionTarget::Duplicate(..)) && text.unfinished() == b"-" {
            let number = parse_unsigned(&self.expander().string(&variable.value, ExpansionMode::Text)?).map(FdNumber);
            let number = number.ok_or_else(|| format!("{}: does not hold a descriptor number", show(&name)));
            return Ok(number.map(|number| self.state.fds.redirect(number, Descriptor::Closed)));
        }
        let (mark, number) = (self.state.fds.mark(), self.state.fds.lowest_unused_number());
        let stored = self.redirect(number, redirection, text)?.and_then(|()| {
            let place = self.parse_place(&name).map_err(|error| error.to_string())?;
            self.state.store(&place, AssignOperator::Set, &decimal(number.0)).map_err(|error| error.to_string())
        });
        if stored.is_ok() && !self.state.has_shell_option(ShellOptions::VARREDIR_CLOSE) {
            self.state.fds.commit(mark, |changed| changed == number);
        }
        Ok(stored)
    }

    fn redirect(
        &mut self,
        fd: FdNumber,
        redirection: &Redirection,
        text: &mut Fields,
    ) -> Result<Result<(), String>, ControlFlow> {
        if matches!(redirection.target, RedirectionTarget::HereString(_)) {
            text.append(b"\n");
        }
        let text = text.unfinished();
        let limit = |shell: &Self| shell.state.limit(Resource::RLIMIT_NOFILE).ok().and_then(|limit| limit.soft);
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
            RedirectionTarget::Duplicate(direction, _) => {
                let moved = text.strip_suffix(b"-").and_then(parse_unsigned).map(FdNumber);
                let operand = &text[..text.len() - usize::from(moved.is_some())];
                if self.state.dialect().ignores_self_duplication() && parse_unsigned(operand).map(FdNumber) == Some(fd)
                {
                    return Ok(Ok(()));
                }
                let descriptor = self.duplicate(operand, direction);
                if let Some(source) = moved.filter(|_| descriptor.is_ok()) {
                    self.state.fds.redirect(source, Descriptor::Closed);
                }
                (descriptor, false)
            }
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
            return Err(format!("{}: not a descriptor number", show(operand)));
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
        let mode = match access {
            FileAccess::Read => OpenMode::Read,
            FileAccess::Write | FileAccess::Clobber => OpenMode::Truncate,
            FileAccess::Append => OpenMode::Append,
            FileAccess::ReadWrite => OpenMode::ReadWrite,
        };
        let ruling = self.review_open(path, mode)?;
        let path = match &ruling {
            OpenRuling::Allow => path,
            OpenRuling::Rewrite(other) => other,
            OpenRuling::Served(descriptor) => return Ok(Ok(descriptor.clone())),
            OpenRuling::Refuse(reason) => return Ok(Err(format!("{}: {reason}", show(path)))),
        };
        self.before_opening(path)?;
        if let Some(address) = sys::SocketPath::parse(path).filter(|_| self.state.dialect().has_network_paths()) {
            self.leave_in_place()?;
            let runtime = self.state.runtime.clone();
            let connected = runtime.connect(&address, &mut || self.check_interruption().is_err());
            self.check_interruption()?;
            return Ok(connected
                .map(|fd| Descriptor::File(self.state.fds.own(fd)))
                .map_err(|cause| format!("{}: {cause}", show(path))));
        }

        let opened = match access {
            FileAccess::Write if self.state.is_set(Options::NOCLOBBER) => self.open_without_clobbering(path)?,
            _ => self.open_directly(path, mode)?,
        };
        Ok(opened.map_err(|errno| match errno {
            Errno::EEXIST => format!("{}: the file exists, and noclobber is set", show(path)),
            _ => format!("{}: {}", show(path), describe(errno)),
        }))
    }

    fn open_without_clobbering(&mut self, path: &[u8]) -> Result<sys::Result<Descriptor>, ControlFlow> {
        match self.open_directly(path, OpenMode::CreateNew)? {
            Err(Errno::EEXIST) if self.state.kind_of(path).is_some_and(|kind| kind != FileKind::Regular) => {}
            created => return Ok(created),
        }
        // A regular file may have taken its place in the meantime.
        Ok(self.open_directly(path, OpenMode::Existing)?.and_then(|descriptor| match &descriptor {
            Descriptor::File(file) if file.is_regular() => Err(Errno::EEXIST),
            _ => Ok(descriptor),
        }))
    }
}

fn is_file_name(operand: &[u8]) -> bool {
    !operand.strip_suffix(b"-").unwrap_or(operand).iter().all(u8::is_ascii_digit)
}
