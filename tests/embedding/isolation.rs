//! What a shell must not take from its host, nor do to it.

use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use super::*;

#[test]
fn a_folders_default_acl_comes_before_the_shells_umask() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let mut shell = capturing().cwd(sandbox.home()).build().unwrap();
    let script = "mkdir acl; setfacl -dm u::rwx,g::rwx,o::rx acl || exit 77; \
                  umask 077; : >acl/a; : >>acl/b; (: <>acl/c); : >plain; umask 0; : >wide";
    if shell.run(script).status == 77 {
        return support::skip("setfacl does not work here");
    }
    let mode = |name| sandbox.home().join(name).metadata().unwrap().permissions().mode() & 0o777;
    assert_eq!(["acl/a", "acl/b", "acl/c", "plain", "wide"].map(mode), [0o664, 0o664, 0o664, 0o600, 0o666]);
}

/// The test starts itself again, because a locale belongs to the whole process.
#[test]
fn the_hosts_locale_has_no_effect() {
    if std::env::var_os("LOCPATH").is_some_and(|path| path.to_string_lossy().ends_with("german")) {
        // SAFETY: this is the only test of its process, and the string ends in a NUL.
        assert!(!unsafe { libc::setlocale(libc::LC_ALL, c"de_DE.UTF-8".as_ptr()) }.is_null());
        let mut shell = capturing().env_clear().env("TZ", "UTC").build().unwrap();
        let script = "printf '%.1f %g %(%A %B)T ' 1.5 0x.8 0; (printf %.1f 2.5); { : </no/such; } 2>&1 | cut -d: -f4-";
        return assert_eq!(stdout(&mut shell, script), "1.5 0.5 Thursday January 2.5 No such file or directory\n");
    }
    let _turn = alone();
    let sandbox = Sandbox::new();
    if sandbox.mxsh(&["-c", "mkdir german; localedef -i de_DE -f UTF-8 german/de_DE.UTF-8"]).status != 0 {
        return support::skip("the sources of locales are not installed");
    }
    let mut again = Command::new(std::env::current_exe().unwrap());
    again.arg("the_hosts_locale_has_no_effect").env("LOCPATH", sandbox.home().join("german"));
    assert_contains(&sandbox.run(&mut again, "").stdout, "ok. 1 passed");
}

#[test]
fn a_signal_to_the_shell_reaches_no_other() {
    let _turn = alone();
    let [mut first, mut second] = [(); 2].map(|()| capturing().build().unwrap());
    second.run("trap 'echo second' USR1 TERM");
    let script = "trap 'echo first' USR1; kill -USR1 $$; (kill -USR1 $$); : $(kill -s USR1 $$ | cat); echo end";
    assert_eq!(stdout(&mut first, script), "first\nfirst\nfirst\nend\n");
    assert_eq!(first.run("kill $$; echo after").status, 143);
    assert_eq!(stdout(&mut second, ":"), "");
}

#[test]
fn a_shell_in_a_thread_local_runs_its_exit_trap() {
    thread_local!(static SHELL: RefCell<Option<Shell>> = const { RefCell::new(None) });
    let _turn = alone();
    let sandbox = Sandbox::new();
    let home = sandbox.home();
    let work = || {
        // Made first, so that it is dropped after whatever the shell keeps in the thread.
        SHELL.set(None);
        let mut shell = capturing().cwd(home).build().unwrap();
        shell.run("trap 'new=$(echo a | cat); [[ $new =~ a ]] && case a in @(a)) echo $((6 * 7));; esac >bye' EXIT");
        shell.run("shopt -s extglob; f() { :; }; f; echo *; trap : USR1");
        SHELL.set(Some(shell));
    };
    std::thread::spawn(work).join().unwrap();
    assert_eq!(sandbox.read("bye"), "42\n");
}

#[test]
fn dropping_a_shell_ends_its_jobs_children() {
    let _turn = alone();
    for job in ["sh -c 'sleep 600 & echo $! >pid; wait' &", "(sleep 600 & echo $! >pid) &"] {
        let sandbox = Sandbox::new();
        let mut shell = capturing().cwd(sandbox.home()).build().unwrap();
        shell.run(format!("mkfifo pid; {job} read pid <pid"));
        let grandchild = shell.var("pid").unwrap().into_string().unwrap();
        assert!(state_of(&grandchild).is_some());
        drop(shell);
        await_end(&grandchild);
    }
}

#[test]
fn a_deadline_holds_while_any_fifo_opens() {
    let _turn = alone();
    for folder in [tempfile::tempdir(), tempfile::tempdir_in("/dev/shm")].into_iter().flatten() {
        let mut shell = capturing().cwd(folder.path()).build().unwrap();
        shell.set_timeout(Some(Duration::from_millis(150)));
        for open in [
            ": <$PWD/p",
            ": >$PWD/p",
            ". $PWD/p",
            ": $(<p)",
            "{ sleep .03; rm p; } & : <p",
            "{ sleep .03; rm p; } & : >p",
        ] {
            let outcome = shell.run(format!("[ -p p ] || mkfifo p; {open}; echo after"));
            assert_eq!((outcome.ending, text(&outcome.stdout), children()), (Ending::TimedOut, "", vec![]), "{open}");
        }
    }
}

#[test]
fn names_that_are_no_longer_used_are_freed() {
    let _turn = alone();
    let mut shell = capturing().build().unwrap();
    shell.run("kept=1; f() { local inner=$((kept + 1)); echo $inner ${later-}; }; declare -n r=target; alias a=f");
    let program = Program::parse("of_program=$((of_program + 1)); f").unwrap();
    let mut churn = |rounds: std::ops::Range<u32>| {
        for round in rounds {
            let names = format!(
                "for n in {{1..200}}; do eval \"v{round}_$n=1; : \\$((w{round}_$n)); unset v{round}_$n\"; done"
            );
            assert_eq!(shell.run(names).status, 0);
            assert_eq!(shell.run_program(&program).stdout, b"2\n");
        }
        support::this_process::heap_bytes()
    };
    let (early, late) = (churn(0..50), churn(50..250));
    assert!(late < early + 500_000, "from {early} bytes to {late}");
    assert_eq!(stdout(&mut shell, "later=3; target=4; a; echo $r $of_program"), "2 3\n4 250\n");
}

#[test]
fn limits_and_signals_act_as_in_the_program() {
    let _turn = alone();
    for script in [
        "ulimit -f 1; printf %2000s >big; echo $?",
        "ulimit -f 1; trap '' XFSZ; printf %2000s >big; echo $?; wc -c <big",
        "ulimit -f 1; (printf %2000s >big); echo $?; head -c 2000 /dev/zero >big; echo $?; wc -c <big",
        "ulimit -n 20; exec 30>file; echo $?",
        "(kill $$); echo after",
        "trap 'echo trapped; exit 3' TERM; (kill $$); echo after",
        "x=$(kill -HUP $$; echo a | cat); echo after",
        "trap 'echo trapped' USR1; (kill -0 $$ && kill -USR1 $$) & wait; wait; echo end",
    ] {
        let sandbox = Sandbox::new();
        let program = sandbox.mxsh(&["-c", script]);
        let mut shell = capturing().cwd(sandbox.home()).build().unwrap();
        let (first, last) = (shell.run(script), shell.finish());
        let hosted = (i32::from(last.status), text(&[first.stdout, last.stdout].concat()).to_owned());
        assert_eq!(hosted, (program.status, program.stdout), "{script}");
    }
}

#[test]
fn a_program_is_read_in_the_dialect_of_the_shell_that_runs_it() {
    let _turn = alone();
    let program = Program::parse("echo a &>f; wait").unwrap();
    for (dialect, stdout, file) in [(Dialect::Mxsh, "", "a\n"), (Dialect::Posix, "a\n", ""), (Dialect::Bash, "", "a\n")]
    {
        let sandbox = Sandbox::new();
        let outcome = capturing().dialect(dialect).cwd(sandbox.home()).build().unwrap().run_program(&program);
        assert_eq!((text(&outcome.stdout), sandbox.read("f").as_str()), (stdout, file), "{dialect:?}");
    }
}

#[test]
fn eight_busy_threads_leave_no_deadlock_descriptor_or_process() {
    let _turn = alone();
    let open = descriptors();
    assert_eq!(support::busy_host::run(400, |_| {}), 400);
    assert_eq!((descriptors(), children()), (open, vec![]));
}
