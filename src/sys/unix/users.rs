//! The user database.

use nix::unistd;

#[derive(Clone)]
pub struct Account {
    pub name: Vec<u8>,
    pub home: Vec<u8>,
}

/// Whether the real and effective user or group differ, so that the invoking user must not be trusted.
pub fn is_privileged() -> bool {
    unistd::getuid() != unistd::geteuid() || unistd::getgid() != unistd::getegid()
}

pub fn groups() -> Vec<u32> {
    unistd::getgroups().unwrap_or_default().into_iter().map(unistd::Gid::as_raw).collect()
}

/// The current user's shell in `/etc/passwd`.
pub fn login_shell() -> Vec<u8> {
    let (accounts, user) = (std::fs::read("/etc/passwd").unwrap_or_default(), unistd::getuid().to_string());
    let mut entries = accounts.split(|&byte| byte == b'\n').map(|line| Vec::from_iter(line.split(|&it| it == b':')));
    let own = entries.find(|fields| fields.len() == 7 && fields[2] == user.as_bytes() && !fields[6].is_empty());
    own.map_or(b"/bin/sh".into(), |fields| fields[6].into())
}

pub fn host_name() -> Vec<u8> {
    unistd::gethostname().unwrap_or_default().into_encoded_bytes()
}

/// The accounts in `/etc/passwd`. A directory service may hold too many to list.
pub fn local() -> Vec<(u32, Account)> {
    parse(&std::fs::read("/etc/passwd").unwrap_or_default())
}

fn parse(table: &[u8]) -> Vec<(u32, Account)> {
    let account = |line: &[u8]| match line.split(|&byte| byte == b':').collect::<Vec<_>>()[..] {
        [name, _, id, _, _, home, ..] => {
            Some((crate::base::parse_unsigned(id)?, Account { name: name.into(), home: home.into() }))
        }
        _ => None,
    };
    table.split(|&byte| byte == b'\n').filter_map(account).collect()
}

pub use lookup::{current, named};

#[cfg(not(target_feature = "crt-static"))]
mod lookup {
    use super::Account;
    use crate::sys::signals::handlers::between_forks;
    use nix::unistd::{User, geteuid};

    fn account(user: nix::Result<Option<User>>) -> Option<Account> {
        user.ok()?.map(|user| Account { name: user.name.into(), home: user.dir.into_os_string().into_encoded_bytes() })
    }

    pub fn current() -> Option<Account> {
        account(between_forks(|| User::from_uid(geteuid())))
    }

    pub fn named(name: &[u8]) -> Option<Account> {
        let name = str::from_utf8(name).ok()?;
        account(between_forks(|| User::from_name(name)))
    }
}

/// A static program cannot load the C library's name service modules. It reads the file, and asks `getent` for others.
#[cfg(target_feature = "crt-static")]
mod lookup {
    use std::cell::RefCell;

    use super::{Account, local, parse};

    fn find(key: &str, is_wanted: impl Fn(&(u32, Account)) -> bool) -> Option<(u32, Account)> {
        let served =
            || parse(crate::sys::unix::socket::look_up("passwd", key, &mut || false).unwrap_or_default().as_bytes());
        local().into_iter().find(&is_wanted).or_else(|| served().into_iter().find(&is_wanted))
    }

    /// Each prompt may ask.
    pub fn current() -> Option<Account> {
        thread_local!(static KNOWN: RefCell<Option<(u32, Option<Account>)>> = const { RefCell::new(None) });
        let id = nix::unistd::geteuid().as_raw();
        KNOWN.with_borrow_mut(|known| {
            known.take_if(|known| known.0 != id);
            known
                .get_or_insert_with(|| (id, find(&id.to_string(), |entry| entry.0 == id).map(|entry| entry.1)))
                .1
                .clone()
        })
    }

    pub fn named(name: &[u8]) -> Option<Account> {
        find(str::from_utf8(name).ok()?, |entry| entry.1.name == name).map(|entry| entry.1)
    }
}
