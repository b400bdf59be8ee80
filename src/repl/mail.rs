//! `MAIL`, `MAILPATH` and `MAILCHECK`.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::base::parse_unsigned;
use crate::exec::Executor;
use crate::state::{ControlFlow, ShellOptions};
use crate::sys::{FileTime, Links};

#[derive(Default)]
pub struct MailWatch {
    last_check: Option<Duration>,
    /// When each mailbox was last changed, or `None` if it was missing or empty.
    seen: BTreeMap<Vec<u8>, Option<FileTime>>,
    /// When each was last read, for `mailwarn`.
    read: BTreeMap<Vec<u8>, FileTime>,
}

impl MailWatch {
    pub fn check(&mut self, shell: &mut Executor) -> Result<(), ControlFlow> {
        let variable = |name| shell.state.variables.get_named(name).filter(|value| !value.is_empty());
        let interval = Duration::from_secs(variable("MAILCHECK").and_then(parse_unsigned).unwrap_or(600));
        let now = shell.state.runtime.now();
        let is_due = self.last_check.is_none_or(|last| now - last >= interval);
        let mailboxes: Vec<(Vec<u8>, Option<Vec<u8>>)> = match variable("MAILPATH") {
            Some(list) => list.split(|&byte| byte == b':').map(split_message).collect(),
            None => variable("MAIL").map(|path| (path.into(), None)).into_iter().collect(),
        };
        for (path, message) in mailboxes {
            if !is_due && self.seen.contains_key(&path) {
                continue;
            }
            if shell.state.has_shell_option(ShellOptions::MAILWARN)
                && let Ok(file) = shell.state.metadata(&path, Links::Follow)
                && self.read.insert(path.clone(), file.accessed).is_some_and(|before| file.accessed > before)
                && file.accessed > file.modified
            {
                shell.write_error(&[b"the mail in ", &path[..], b" has been read\n"].concat());
            }
            let changed =
                shell.state.metadata(&path, Links::Follow).ok().filter(|it| it.size > 0).map(|it| it.modified);
            if self.seen.insert(path, changed).is_some_and(|before| changed.is_some() && changed != before) {
                let text = shell.expand_template(message.as_deref().unwrap_or(b"you have mail"))?;
                shell.write_error(&[&text[..], b"\n"].concat());
            }
        }
        self.last_check = if is_due { Some(now) } else { self.last_check };
        Ok(())
    }
}

/// `path%message`, in which `\%` is a percent sign of the path.
fn split_message(mut entry: &[u8]) -> (Vec<u8>, Option<Vec<u8>>) {
    let mut path = Vec::new();
    while let Some(&byte) = entry.split_off_first() {
        match (byte, entry.first()) {
            (b'\\', Some(b'%')) => path.extend(entry.split_off_first()),
            (b'%', _) => return (path, Some(entry.into())),
            _ => path.push(byte),
        }
    }
    (path, None)
}
