//! Systems that give less than the usual: small stacks, no shared memory, refused system calls and other linkers.

mod support;

use std::os::unix::process::CommandExt;
use std::process::Command;

use libc::c_long;
use support::{MXSH, Sandbox, assert_contains};

fn is_installed(tool: &str) -> bool {
    let is_found = Command::new(tool).arg("--version").output().is_ok();
    if !is_found {
        support::skip(&format!("{tool} is not installed"));
    }
    is_found
}

#[test]
fn endless_recursion_is_an_error_whatever_the_stack_limit() {
    let sandbox = Sandbox::new();
    let measure = "[[ a =~ a ]]; g() { [ $1 = 0 ] || g $(($1 - 1)); }; g 5";
    for script in [
        format!("{measure}; ulimit -s 256; f() {{ f; }}; f"),
        format!("{measure}; g 3000; ulimit -s 16; f() {{ f; }}; f"),
        format!("{measure}; prlimit --pid $$ --stack=262144; f() {{ f; }}; f"),
        "ulimit -s 16; echo /* >/dev/null; f() { f; }; f".into(),
        "n=0; f() { [ $((n += 1)) = 300 ] && ulimit -s 64; f; }; f".into(),
        "n=0; f() { [ $((n += 1)) = 9000 ] && ulimit -s 64 || f; }; f; f() { f; }; f".into(),
        "(ulimit -s 64; f() { f; }; f)".into(),
        "ulimit -s 64; \"$SH\" -c 'echo /* >/dev/null; /bin/true; f() { f; }; f'".into(),
        "ulimit -s 3000; \"$SH\" -c 'f() { f; }; f'".into(),
        "ulimit -s hard; \"$SH\" -c 'ulimit -s 256; f() { f; }; f'".into(),
    ] {
        let output = sandbox.mxsh(&["-c", &script]);
        assert!(output.status < 126 && output.stderr.contains("nested"), "{script}: {output:?}");
    }
    assert_eq!(sandbox.mxsh(&["-c", "ulimit -s 256; ulimit -s; sh -c 'ulimit -s'"]).stdout, "256\n256\n");
}

#[test]
fn programs_start_and_fail_as_usual_under_valgrind() {
    if !is_installed("valgrind") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("bare", "echo bare $1");
    sandbox.write("locked", "");
    assert_eq!(sandbox.mxsh(&["-c", "chmod +x bare"]).status, 0);
    // The first program is the one that finds out that memory is not shared.
    for (script, stdout, stderr) in [
        ("./bare 1; ./bare 2 3>&1 4>&1 5>&1 6>&1; :", "bare 1\nbare 2\n", ""),
        ("./missing; echo $?; ./locked 3>&1 4>&1 5>&1; echo $?", "127\n126\n", "Permission denied"),
        ("/bin/echo once; sh -c 'exit 127'; echo $?", "once\n127\n", ""),
    ] {
        let output = sandbox.run(sandbox.command("valgrind").args(["-q", "--tool=none", MXSH, "-c", script]), "");
        assert_eq!(output.stdout, stdout, "{script}: {}", output.stderr);
        assert_contains(&output.stderr, stderr);
    }
}

const NEWER_CALLS: &[c_long] = &[
    libc::SYS_faccessat2,
    libc::SYS_memfd_create,
    libc::SYS_clone3,
    libc::SYS_close_range,
    libc::SYS_statx,
    libc::SYS_pidfd_open,
    libc::SYS_getrandom,
    libc::SYS_openat2,
    libc::SYS_timer_create,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_dup3,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_pipe2,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_prlimit64,
    #[cfg(target_arch = "x86_64")]
    libc::SYS_ppoll,
];

/// What installs a seccomp filter that answers each of `calls` with `errno`.
fn filter(calls: &[c_long], errno: i32) -> impl FnMut() -> std::io::Result<()> + use<> {
    let step = |code: u32, skip, k| libc::sock_filter { code: code as u16, jt: 0, jf: skip, k };
    let mut filter = vec![step(libc::BPF_LD | libc::BPF_W | libc::BPF_ABS, 0, 0)];
    for &call in calls {
        filter.push(step(libc::BPF_JMP | libc::BPF_JEQ | libc::BPF_K, 1, call as u32));
        filter.push(step(libc::BPF_RET, 0, libc::SECCOMP_RET_ERRNO | errno as u32));
    }
    filter.push(step(libc::BPF_RET, 0, libc::SECCOMP_RET_ALLOW));
    move || {
        nix::sys::prctl::set_no_new_privs()?;
        let program = libc::sock_fprog { len: filter.len() as u16, filter: filter.as_mut_ptr() };
        // SAFETY: the call reads `program` and the filter, which both outlive it.
        let result = unsafe { libc::prctl(libc::PR_SET_SECCOMP, libc::SECCOMP_MODE_FILTER, &raw const program) };
        Ok(nix::errno::Errno::result(result).map(drop)?)
    }
}

fn refuse(command: &mut Command, calls: &[c_long], errno: i32) {
    // SAFETY: the closure makes only async-signal-safe calls.
    unsafe { command.pre_exec(filter(calls, errno)) };
}

#[test]
fn scripts_run_without_the_newer_system_calls() {
    let script = r#"
        touch plain; [ -r plain ] && [ -w plain ] && [ ! -x plain ] && [ ! -r missing ] && echo permissions
        large=$(printf '%03000000d' 0)
        wc -c <<END
$large
END
        echo piped | cat
        ulimit -n 50; ulimit -n
        trap 'echo trapped' USR1; kill -USR1 $$
        sh -c 'exit 7' & wait $!; echo $?
        mkfifo fifo; read -t 0.05 line <>fifo || echo timed out
        touch denied
        echo $?
    "#;
    for errno in [libc::EPERM, libc::ENOSYS] {
        let sandbox = Sandbox::new();
        sandbox.write("policy", "(default :allow) (rule (command \"touch\") (args (exact \"denied\")) (effect :deny))");
        let mut command = sandbox.command(MXSH);
        refuse(&mut command, NEWER_CALLS, errno);
        let output = sandbox.run(command.args(["--policy", "policy", "-c", script]), "");
        let expected = "permissions\n3000001\npiped\n50\ntrapped\n7\ntimed out\n126\n";
        assert_eq!(output.stdout, expected, "{}", output.stderr);
        assert_contains(&sandbox.read(".local/state/mxsh/audit.jsonl"), "touch denied");
    }
}

#[test]
fn a_host_works_without_the_newer_system_calls() {
    for errno in [libc::EPERM, libc::ENOSYS] {
        // A filter holds for one thread and what that starts.
        let filtered = move || filter(NEWER_CALLS, errno)().map(|()| run_a_host());
        std::thread::spawn(filtered).join().unwrap().unwrap();
    }
}

/// Only root can hide `/proc`, which it does for one thread.
#[test]
fn a_host_works_without_proc() {
    let hidden = || {
        // SAFETY: the strings end in a NUL, and the mounts are made only in a namespace that this thread has to itself.
        let is_hidden = unsafe {
            let mount = |on: &std::ffi::CStr, flags| {
                libc::mount(c"none".as_ptr(), on.as_ptr(), c"tmpfs".as_ptr(), flags, std::ptr::null()) == 0
            };
            libc::unshare(libc::CLONE_NEWNS) == 0 && mount(c"/", libc::MS_REC | libc::MS_PRIVATE) && mount(c"/proc", 0)
        };
        if !is_hidden {
            return support::skip("/proc cannot be hidden");
        }
        let sandbox = Sandbox::new();
        let mut shell = mxsh::Shell::builder().cwd(sandbox.home()).build().unwrap();
        shell.run("mkdir -p a/b; ln -s a/b link; cd link; found=$(pwd -P; cd -P ..; pwd; /bin/pwd)");
        let expected = format!("{0}/a/b\n{0}/a\n{0}/a", sandbox.home().display());
        assert_eq!(shell.var("found").unwrap(), *expected);
    };
    std::thread::spawn(hidden).join().unwrap();
}

fn run_a_host() {
    use mxsh::{Ending, Shell, Stream};
    let sandbox = Sandbox::new();
    let hosts = nix::fcntl::fcntl(std::io::stderr(), nix::fcntl::FcntlArg::F_DUPFD(200)).unwrap();
    let mut shell = Shell::builder().cwd(sandbox.home()).env("hosts", hosts.to_string()).build().unwrap();
    shell.run("found=$(sh -c 'test -e /dev/fd/$hosts'; echo $?; (cd /; pwd) | cat)");
    assert_eq!(shell.var("found").unwrap(), "1\n/");
    assert_eq!(shell.run("mkfifo fifo; echo through >fifo & read line <fifo; [ $line = through ]").status, 0);
    let mut capturing = Shell::builder().stdout(Stream::Capture).build().unwrap();
    assert_eq!(capturing.run("head -c 300000 /dev/zero; printf %300000s").stdout.len(), 600_000);
    assert_eq!(capturing.run("head -c 300000 /dev/zero & wait").stdout.len(), 300_000);
    shell.set_timeout(Some(std::time::Duration::from_millis(50)));
    assert_eq!(shell.run("sleep 100").ending, Ending::TimedOut);
}

#[test]
fn without_faccessat2_permissions_are_still_those_of_the_effective_user() {
    use nix::unistd::{Uid, setresuid};
    // Only root can make the two users differ.
    if Uid::effective().is_root() {
        let sandbox = Sandbox::new();
        assert_eq!(sandbox.mxsh(&["-c", "umask 077; : >secret; : >tool; chmod 700 tool"]).status, 0);
        let mut command = sandbox.command(MXSH);
        refuse(&mut command, &[libc::SYS_faccessat2], libc::EPERM);
        let root = Uid::from_raw(0);
        // SAFETY: `setresuid` is async-signal-safe.
        unsafe { command.pre_exec(move || Ok(setresuid(Uid::from_raw(65534), root, root)?)) };
        let script = "[ -w secret ] && [ ! -x secret ] && [ -x tool ]";
        assert_eq!(sandbox.run(command.args(["-c", script]), "").status, 0);
    }
}

#[test]
#[cfg(feature = "editor")]
fn the_prompt_works_without_the_newer_system_calls() {
    for errno in [libc::EPERM, libc::ENOSYS] {
        let sandbox = Sandbox::new();
        let mut command = sandbox.interactive();
        refuse(&mut command, NEWER_CALLS, errno);
        let mut terminal = support::terminal::Terminal::start(command);
        terminal.send("for word in a b; do /bin/echo $word; done | tr -d '\\n'; echo ''c\r");
        terminal.expect("abc");
        terminal.send("exit 3\r");
        assert_eq!(terminal.exit_status(), 3);
        assert_contains(&sandbox.read(".local/state/mxsh/history"), "for word in");
    }
}

#[test]
fn opening_a_terminal_never_makes_it_the_controlling_one() {
    let check = "if (: </dev/tty) 2>/dev/null; then echo taken; else echo free; fi";
    for (arguments, input) in [
        (&["-c", "exec 3<$T; eval \"$CHECK\""][..], ""),
        (&["-c", "exec 3<>$T; eval \"$CHECK\""], ""),
        (&["-c", ". $T; eval \"$CHECK\""], "\x04"),
        (&["TERMINAL"], "eval \"$CHECK\"; exit\n\x04\x04"),
        (&["--policy", "TERMINAL", "-c", check], "(default :allow)\n\x04\x04"),
        (&["-i", "+m", "-s"], ""),
    ] {
        let sandbox = Sandbox::new();
        let pty = nix::pty::openpty(None, None).unwrap();
        let path = nix::unistd::ttyname(&pty.slave).unwrap();
        nix::unistd::write(&pty.master, input.as_bytes()).unwrap();
        let mut command = sandbox.command(MXSH);
        command.args(arguments.iter().map(|&it| if it == "TERMINAL" { path.to_str().unwrap() } else { it }));
        command.env("T", &path).env("HISTFILE", &path).env("CHECK", check);
        let output = sandbox.run(&mut command, format!("{check}\n"));
        assert_eq!(output.stdout, "free\n", "{arguments:?}: {}", output.stderr);
    }
}

/// Runs the build script as Cargo would for a release, and links an empty program with what it asks for.
#[test]
#[cfg(all(target_env = "gnu", not(target_feature = "crt-static")))]
fn the_build_script_asks_only_for_what_the_linker_takes() {
    let (sandbox, root) = (Sandbox::new(), env!("CARGO_MANIFEST_DIR"));
    let run = |command: &mut Command| {
        let output = command.output().unwrap();
        assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let rustc = || {
        let mut rustc = Command::new("rustc");
        rustc.arg("--edition=2024").arg("--out-dir").arg(sandbox.home());
        rustc
    };
    run(rustc().arg(format!("{root}/build.rs")));
    let target = run(rustc().arg("--print=host-tuple"));
    for name in ["bfd", "gold", "mold"].into_iter().filter(|name| is_installed(&format!("ld.{name}"))) {
        let script = format!("printf '#!/bin/sh\\nexec cc \"$@\" -fuse-ld={name}\\n' >wrapper; chmod +x wrapper");
        assert_eq!(sandbox.mxsh(&["-c", &script]).status, 0);
        let wrapper = sandbox.home().join("wrapper");
        let mut build = Command::new(sandbox.home().join("build"));
        build.envs([("CARGO_CFG_TARGET_OS", "linux"), ("CARGO_CFG_TARGET_ENV", "gnu"), ("PROFILE", "release")]);
        build.envs([("CARGO_MANIFEST_DIR", root), ("RUSTC", "rustc"), ("TARGET", target.trim())]);
        let asked = run(build.env("OUT_DIR", sandbox.home()).env("RUSTC_LINKER", &wrapper));
        let arguments: Vec<_> = asked.lines().filter_map(|it| it.strip_prefix("cargo::rustc-link-arg-bins=")).collect();
        assert!(name != "bfd" || arguments.iter().any(|it| it.ends_with("start.ld")), "{asked}");
        run(rustc()
            .arg(sandbox.write("empty.rs", "fn main() {}"))
            .arg(format!("-Clinker={}", wrapper.display()))
            .args(arguments.iter().map(|it| format!("-Clink-arg={it}"))));
        run(&mut Command::new(sandbox.home().join("empty")));
    }
}
