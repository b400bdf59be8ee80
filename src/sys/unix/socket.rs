//! The sockets behind `/dev/tcp` and `/dev/udp`.
//!
//! Names are resolved by `getent`: the C library's resolver cannot be linked statically, nor interrupted.

use std::io::Read;
use std::net::{IpAddr, SocketAddr};
use std::os::fd::{AsFd, AsRawFd, BorrowedFd, IntoRawFd};
use std::process::{Command, Stdio};

use nix::fcntl::{FcntlArg, OFlag, fcntl};
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::socket::{self, AddressFamily, SockFlag, SockType, SockaddrStorage, sockopt};

use crate::sys::{self, Errno, Fd, SocketPath, Transport, describe};

type GivesUp<'a> = &'a mut dyn FnMut() -> bool;

pub fn connect(path: &SocketPath<'_>, gives_up: GivesUp<'_>) -> Result<Fd, String> {
    let (host, port) = (String::from_utf8_lossy(path.host), String::from_utf8_lossy(path.port));
    let service =
        |gives_up| look_up("services", &port, gives_up)?.split_whitespace().nth(1)?.split('/').next()?.parse().ok();
    let port: u16 = port.parse().ok().or_else(|| service(&mut *gives_up)).ok_or("no such port or service")?;
    let mut addresses: Vec<IpAddr> = match host.parse() {
        Ok(address) => vec![address],
        Err(_) => look_up("ahosts", &host, gives_up)
            .unwrap_or_default()
            .split_whitespace()
            .filter_map(|word| word.parse().ok())
            .collect(),
    };
    addresses.dedup();
    let mut cause = String::from("no such host");
    for address in addresses {
        match connect_to(SocketAddr::new(address, port), path.transport, gives_up) {
            Ok(fd) => return Ok(fd),
            Err(errno) => cause = describe(errno).to_string(),
        }
    }
    Err(cause)
}

/// Asks the system's name services.
pub(super) fn look_up(database: &str, key: &str, gives_up: GivesUp<'_>) -> Option<String> {
    let mut command = Command::new("/usr/bin/getent");
    command.args(["--", database, key]).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::null());
    let (mut child, mut answer) = (command.spawn().ok()?, String::new());
    let mut output = child.stdout.take()?;
    let _ = match wait_for(output.as_fd(), PollFlags::POLLIN, gives_up) {
        Ok(()) => output.read_to_string(&mut answer).map(drop),
        Err(_) => child.kill(),
    };
    let _ = child.wait();
    Some(answer)
}

fn connect_to(address: SocketAddr, transport: Transport, gives_up: GivesUp<'_>) -> sys::Result<Fd> {
    let family = if address.is_ipv4() { AddressFamily::Inet } else { AddressFamily::Inet6 };
    let kind = match transport {
        Transport::Tcp => SockType::Stream,
        Transport::Udp => SockType::Datagram,
    };
    let socket = socket::socket(family, kind, SockFlag::SOCK_CLOEXEC | SockFlag::SOCK_NONBLOCK, None)?;
    match socket::connect(socket.as_raw_fd(), &SockaddrStorage::from(address)) {
        Err(Errno::EINPROGRESS) => wait_for(socket.as_fd(), PollFlags::POLLOUT, gives_up)?,
        other => other?,
    }
    if let error @ 1.. = socket::getsockopt(&socket, sockopt::SocketError)? {
        return Err(Errno::from_raw(error));
    }
    fcntl(&socket, FcntlArg::F_SETFL(OFlag::empty()))?;
    Ok(Fd(socket.into_raw_fd()))
}

fn wait_for(fd: BorrowedFd<'_>, event: PollFlags, gives_up: GivesUp<'_>) -> sys::Result<()> {
    const MILLISECONDS: u8 = 50;
    while !gives_up() {
        match poll(&mut [PollFd::new(fd, event)], MILLISECONDS) {
            Ok(0) | Err(Errno::EINTR) => {}
            ready => return ready.map(drop),
        }
    }
    Err(Errno::EINTR)
}
