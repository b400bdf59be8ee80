//! Shared by the integration tests. Each uses a part of it.
#![allow(dead_code)]

pub mod busy_host;
pub mod case_file;
pub mod generator;
pub mod terminal;
pub mod this_process;

use std::fs::File;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::mpsc;
use std::time::Duration;

use nix::sys::signal::{self, SigHandler, Signal};
use nix::unistd::Pid;
use tempfile::TempDir;

pub const MXSH: &str = env!("CARGO_BIN_EXE_mxsh");
/// Only a hang takes this long.
pub const PATIENCE: Duration = Duration::from_secs(60);

#[derive(Debug, PartialEq)]
pub struct Output {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

/// An empty home and working directory, and a place beside it for the test's own files.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Sandbox {
        let sandbox = Sandbox(tempfile::tempdir().unwrap());
        std::fs::create_dir(sandbox.home()).unwrap();
        sandbox
    }

    pub fn home(&self) -> PathBuf {
        self.0.path().canonicalize().unwrap().join("home")
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> PathBuf {
        let path = self.home().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, contents).unwrap();
        path
    }

    pub fn read(&self, name: &str) -> String {
        String::from_utf8_lossy(&std::fs::read(self.home().join(name)).unwrap()).into()
    }

    pub fn has(&self, name: &str) -> bool {
        self.home().join(name).exists()
    }

    pub fn command(&self, program: impl AsRef<Path>) -> Command {
        let mut command = Command::new(program.as_ref());
        command.env_clear().current_dir(self.home());
        command.envs([("PATH", "/usr/bin:/bin"), ("LC_ALL", "C.UTF-8"), ("SH", MXSH)]).env("HOME", self.home());
        let reset = || {
            for signal in Signal::iterator() {
                // SAFETY: the default action is no function that could be called.
                let _ = unsafe { signal::signal(signal, SigHandler::SigDfl) };
            }
            nix::sys::stat::umask(nix::sys::stat::Mode::from_bits_truncate(0o022));
            // SAFETY: no pointer is passed, and the descriptors stay open until the program starts.
            unsafe { libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC) };
            Ok(())
        };
        // SAFETY: the closure makes only async-signal-safe calls.
        unsafe { command.pre_exec(reset) };
        command
    }

    /// Runs a command in a session of its own, and ends whatever it leaves behind.
    pub fn run(&self, command: &mut Command, input: impl AsRef<[u8]>) -> Output {
        let [stdin, stdout, stderr] = ["../in", "../out", "../err"].map(|name| self.write(name, ""));
        std::fs::write(&stdin, input).unwrap();
        let append = |path| Stdio::from(File::options().append(true).open(path).unwrap());
        command.stdin(File::open(stdin).unwrap()).stdout(append(stdout)).stderr(append(stderr));
        // SAFETY: `setsid` is async-signal-safe.
        let mut child = unsafe { command.pre_exec(|| Ok(nix::unistd::setsid().map(drop)?)) }.spawn().unwrap();
        let (group, (sender, receiver)) = (Pid::from_raw(child.id() as i32), mpsc::channel());
        std::thread::spawn(move || sender.send(child.wait().unwrap()));
        let ended = receiver.recv_timeout(PATIENCE);
        let _ = signal::killpg(group, Signal::SIGKILL);
        let status = ended.unwrap_or_else(|_| panic!("no end in sight: {command:?}\n{}", self.read("../err")));
        let status = status.code().unwrap_or_else(|| 128 + status.signal().unwrap());
        Output { status, stdout: self.read("../out"), stderr: self.read("../err") }
    }

    pub fn mxsh(&self, arguments: &[&str]) -> Output {
        self.run(self.command(MXSH).args(arguments), "")
    }
}

#[track_caller]
pub fn assert_contains(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}

/// Says, past the harness's capture, that a check cannot be made here.
pub fn skip(cause: &str) {
    std::io::Write::write_all(&mut std::io::stderr(), format!("skipped a check: {cause}\n").as_bytes()).unwrap();
}
