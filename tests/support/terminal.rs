//! A shell on a real pseudo-terminal. Everything here waits for output, and never for time.

use std::io::Write;
use std::os::fd::{AsFd, OwnedFd};
use std::process::Command;
use std::time::Instant;

use expectrl::session::OsSession;
use nix::poll::{PollFd, PollFlags, poll};
use nix::sys::signal::{Signal, kill};
use nix::sys::termios::{self, LocalFlags};
use nix::sys::wait::WaitPidFlag;
use nix::unistd::Pid;

use super::{MXSH, PATIENCE, Sandbox};

/// The editor turns bracketed paste on when it starts to read, and off when it has a line.
const EDITOR_STARTS: &str = "\x1b[?2004h";
const EDITOR_ENDS: &str = "\x1b[?2004l";

pub const CTRL_C: &str = "\x03";
pub const CTRL_D: &str = "\x04";
pub const CTRL_Z: &str = "\x1a";
pub const UP: &str = "\x1b[A";
pub const RIGHT: &str = "\x1b[C";
/// A program that says when it is running, and then stays.
pub const SLEEPER: &str = "sh -c 'echo started; exec sleep 600'";

pub struct Terminal {
    session: OsSession,
    pub master: OwnedFd,
    pub emulator: vt100::Parser,
    pub received: Vec<u8>,
    /// How much of `received` has been matched.
    consumed: usize,
}

impl Sandbox {
    pub fn interactive(&self) -> Command {
        let mut command = self.command(MXSH);
        command.envs([("TERM", "xterm"), ("PS1", "P> ")]);
        command
    }

    /// A shell that is waiting at its first prompt.
    pub fn terminal(&self) -> Terminal {
        Terminal::at_prompt(self.interactive())
    }
}

impl Terminal {
    pub fn start(command: Command) -> Terminal {
        let session = expectrl::Session::spawn(command).unwrap();
        let master = OwnedFd::from(session.get_process().get_raw_handle().unwrap());
        Terminal { session, master, emulator: vt100::Parser::new(24, 80, 0), received: Vec::new(), consumed: 0 }
    }

    pub fn at_prompt(command: Command) -> Terminal {
        let mut terminal = Terminal::start(command);
        terminal.prompt();
        terminal
    }

    pub fn pid(&self) -> Pid {
        Pid::from_raw(self.session.get_process().pid().as_raw())
    }

    pub fn signal(&self, signal: Signal) {
        kill(self.pid(), signal).unwrap();
    }

    pub fn send(&mut self, keys: impl AsRef<[u8]>) {
        self.session.write_all(keys.as_ref()).unwrap();
    }

    #[track_caller]
    pub fn wait_until<T>(&mut self, what: &str, mut found: impl FnMut(&mut Terminal) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            let unmatched = String::from_utf8_lossy(&self.received[self.consumed..]);
            assert!(
                start.elapsed() < PATIENCE,
                "waited in vain for {what:?}\n{}\nunmatched: {unmatched:?}",
                self.screen()
            );
            let _ = poll(&mut [PollFd::new(self.master.as_fd(), PollFlags::POLLIN)], 10_u8);
            let mut buffer = [0; 8192];
            match self.session.try_read(&mut buffer) {
                Ok(length @ 1..) => {
                    self.emulator.process(&buffer[..length]);
                    self.received.extend_from_slice(&buffer[..length]);
                }
                _ => std::thread::yield_now(),
            }
        }
    }

    /// Waits for `text`, and gives what came before it.
    #[track_caller]
    pub fn expect(&mut self, text: &str) -> String {
        let at = self.wait_until(text, |terminal| {
            memchr::memmem::find(&terminal.received[terminal.consumed..], text.as_bytes())
        });
        let before = String::from_utf8_lossy(&self.received[self.consumed..][..at]).into_owned();
        self.consumed += at + text.len();
        before
    }

    /// Waits for the next prompt, and gives what was printed before it.
    #[track_caller]
    pub fn prompt(&mut self) -> String {
        let mut page = vt100::Parser::new(2000, 80, 0);
        page.process(self.expect(EDITOR_STARTS).as_bytes());
        let rows: Vec<String> = page.screen().contents().lines().map(|row| row.trim_end().into()).collect();
        rows.join("\n").trim_matches('\n').into()
    }

    /// Enters a line, and does not wait for its command.
    #[track_caller]
    pub fn enter(&mut self, line: &str) {
        self.send(format!("{line}\r"));
        self.expect(EDITOR_ENDS);
    }

    #[track_caller]
    pub fn run(&mut self, line: &str) -> String {
        self.enter(line);
        self.prompt()
    }

    /// Enters a line, and presses `key` once it prints "started".
    #[track_caller]
    pub fn run_and_press(&mut self, line: &str, key: &str) -> String {
        self.enter(line);
        self.expect("started\r\n");
        self.send(key);
        self.prompt()
    }

    /// Abandons what has been typed.
    pub fn cancel(&mut self) {
        // Some keys restart the editor, and such a start must not be taken for the next prompt.
        self.consumed = self.received.len();
        self.send(CTRL_C);
        self.expect("^C");
        self.prompt();
    }

    pub fn screen(&self) -> String {
        self.emulator.screen().contents()
    }

    #[track_caller]
    pub fn expect_on_screen(&mut self, text: &str) {
        self.wait_until(text, |terminal| terminal.screen().contains(text).then_some(()));
    }

    /// Waits until the cursor's row reads exactly so, but for trailing spaces.
    #[track_caller]
    pub fn expect_row(&mut self, text: &str) {
        self.wait_until(text, |terminal| {
            let screen = terminal.emulator.screen();
            let row = screen.rows(0, screen.size().1).nth(screen.cursor_position().0.into())?;
            (row.trim_end() == text).then_some(())
        });
    }

    pub fn local_modes(&self) -> LocalFlags {
        termios::tcgetattr(&self.master).unwrap().local_flags
    }

    pub fn foreground_group(&self) -> Pid {
        nix::unistd::tcgetpgrp(&self.master).unwrap()
    }

    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.emulator.screen_mut().set_size(rows, columns);
        self.session.get_process_mut().set_window_size(columns, rows).unwrap();
    }

    /// Waits until a process is in a state such as `T`, or with `Z` until it has ended.
    #[track_caller]
    pub fn expect_state(&mut self, pid: &str, state: char) {
        self.wait_until(&format!("{pid} in state {state}"), |_| (state_of(pid).unwrap_or('Z') == state).then_some(()));
    }

    /// The shell's exit status, or 128 plus the signal that ended it.
    #[track_caller]
    pub fn exit_status(&mut self) -> i32 {
        use nix::sys::wait::{Id, WaitStatus, waitid};
        let flags = WaitPidFlag::WEXITED | WaitPidFlag::WNOHANG | WaitPidFlag::WNOWAIT;
        self.wait_until("the shell's end", |terminal| match waitid(Id::Pid(terminal.pid()), flags).unwrap() {
            WaitStatus::Exited(_, status) => Some(status),
            WaitStatus::Signaled(_, signal, _) => Some(128 + signal as i32),
            _ => None,
        })
    }
}

/// The fields of `/proc/PID/stat` after the name: state, parent, group, session and so on.
pub fn stat_of(pid: &str) -> Option<Vec<String>> {
    let stat = std::fs::read_to_string(format!("/proc/{pid}/stat")).ok()?;
    Some(stat.rsplit_once(") ")?.1.split(' ').map(String::from).collect())
}

pub fn state_of(pid: &str) -> Option<char> {
    stat_of(pid)?[0].chars().next()
}

/// Every process in a session, zombies included.
pub fn session_members(leader: Pid) -> Vec<Pid> {
    let names = std::fs::read_dir("/proc").unwrap().filter_map(|entry| entry.ok()?.file_name().into_string().ok());
    let members = names.filter(|name| stat_of(name).is_some_and(|stat| stat[3] == leader.to_string()));
    members.filter_map(|name| name.parse().ok().map(Pid::from_raw)).collect()
}

impl Drop for Terminal {
    fn drop(&mut self) {
        for pid in session_members(self.pid()) {
            let _ = kill(pid, Signal::SIGKILL);
        }
        let _ = self.session.get_process().wait();
    }
}
