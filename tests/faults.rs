//! Faults that a script cannot arrange for itself. The others are in `cases/process/faults.sh`.

mod support;

use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;

use nix::sys::resource::{Resource, setrlimit};
use nix::unistd::{Uid, setresuid, setuid};
use support::{MXSH, Sandbox, assert_contains};

const NOBODY: Uid = Uid::from_raw(65534);

/// A copy of the shell that every user can run.
fn public_copy(sandbox: &Sandbox) -> std::path::PathBuf {
    std::fs::set_permissions(sandbox.home().parent().unwrap(), PermissionsExt::from_mode(0o755)).unwrap();
    // Written from here, it could still be open in another test's child, and so not executable.
    assert_eq!(sandbox.run(sandbox.command("cp").args([MXSH, "mxsh"]), "").status, 0);
    sandbox.home().join("mxsh")
}

#[test]
fn a_failing_fork_is_reported_and_loses_nothing() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(public_copy(&sandbox));
    let limit = || {
        // Root is exempt from the limit.
        if Uid::effective().is_root() {
            setuid(NOBODY)?;
        }
        Ok(setrlimit(Resource::RLIMIT_NPROC, 0, 0)?)
    };
    // SAFETY: the closure makes only async-signal-safe calls.
    unsafe { command.pre_exec(limit) };
    let lines = ["/bin/true", "(cd /)", "cat | cat", "x=$(/bin/true)", "sleep 1 &", "cat <(/bin/true)"];
    let script: String = lines.iter().map(|line| format!("{line}\necho $(($? != 0)) $kept\n")).collect();
    let output = sandbox.run(command.arg("-i"), format!("kept=value\n{script}"));
    assert_eq!(output.stdout, "1 value\n".repeat(lines.len()), "{}", output.stderr);
    assert!(output.stderr.matches("Resource temporarily unavailable").count() >= lines.len(), "{}", output.stderr);
}

#[test]
fn no_file_of_the_users_is_read_when_real_and_effective_user_differ() {
    let sandbox = Sandbox::new();
    for name in [".profile", ".mxshrc", ".config/mxsh/mxshrc", "env"] {
        sandbox.write(name, format!("echo read {name}"));
    }
    sandbox.write(".config/mxsh/policy.lisp", "(default :deny)");
    let shell = |command: &mut std::process::Command| {
        sandbox.run(command.env("ENV", "./env").args(["-il", "-o", "guard"]), "echo ran").stdout
    };
    assert_contains(&sandbox.run(sandbox.command(MXSH).arg("-il"), "").stdout, "read .mxshrc");
    // Only root can make the two differ.
    if Uid::effective().is_root() {
        let mut command = sandbox.command(MXSH);
        // SAFETY: `setresuid` is async-signal-safe.
        unsafe { command.pre_exec(|| Ok(setresuid(NOBODY, Uid::from_raw(0), Uid::from_raw(0))?)) };
        assert_eq!(shell(&mut command), "ran\n");
    }
}

#[test]
fn a_terminal_that_vanishes_ends_the_shell_through_its_exit_trap() {
    use std::io::{Read, Write};
    // With HUP ignored, only the failing read tells the shell.
    for start in ["trap 'echo ended >mark' EXIT", "trap '' HUP; trap 'echo ended >mark' EXIT"] {
        let sandbox = Sandbox::new();
        let pty = nix::pty::openpty(None, None).unwrap();
        let (mut master, slave) = (std::fs::File::from(pty.master.try_clone().unwrap()), pty.slave);
        drop(pty.master);
        let mut command = sandbox.command("setsid");
        command.args(["-cw", MXSH]).env("TERM", "xterm");
        command.stdin(slave.try_clone().unwrap()).stdout(slave.try_clone().unwrap()).stderr(slave);
        let mut shell = command.spawn().unwrap();
        writeln!(master, "{start}; echo re''ady").unwrap();
        let mut seen = Vec::new();
        while !seen.ends_with(b"ready") {
            seen.push(0);
            master.read_exact(seen.last_chunk_mut::<1>().unwrap()).unwrap();
        }
        drop(master);
        shell.wait().unwrap();
        assert_eq!(sandbox.read("mark"), "ended\n");
    }
}
