//! What the library promises a host.

#[path = "embedding/host_code.rs"]
mod host_code;
#[path = "embedding/isolation.rs"]
mod isolation;
#[path = "embedding/steering.rs"]
mod steering;
mod support;

use std::cell::RefCell;
use std::io::{Read, Write};
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use mxsh::{
    Answer, Builder, Call, Carry, Dialect, Ending, MemoryRuntime, Planner, Policy, Program, RunOptions, Runtime,
    SessionState, Shell, ShellHandle, Stream, UnixRuntime, Verdict,
};
use nix::sys::signal::{self, SigHandler, Signal};
use support::terminal::state_of;
use support::this_process::{children, descriptors};
use support::{Sandbox, assert_contains, case_file};

/// These tests look at the whole process, so they take turns.
fn alone() -> MutexGuard<'static, ()> {
    static TURN: Mutex<()> = Mutex::new(());
    let turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
    // `nohup` and `&` start the tests with these ignored, which a shell would list as traps.
    for inherited in
        [Signal::SIGHUP, Signal::SIGINT, Signal::SIGQUIT, Signal::SIGTSTP, Signal::SIGTTIN, Signal::SIGTTOU]
    {
        // SAFETY: the default action is no function that could be called.
        unsafe { signal::signal(inherited, SigHandler::SigDfl) }.unwrap();
    }
    // A thread reaps what an earlier test's shell has disowned.
    let start = std::time::Instant::now();
    while !children().is_empty() {
        assert!(start.elapsed() < support::PATIENCE);
    }
    turn
}

fn capturing() -> Builder {
    Shell::builder().stdin(Stream::Null).stdout(Stream::Capture).stderr(Stream::Capture)
}

fn text(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap()
}

fn stdout(shell: &mut SessionState<'_>, script: &str) -> String {
    text(&shell.run(script).stdout).into()
}

fn await_end(pid: &str) {
    let start = std::time::Instant::now();
    while state_of(pid).is_some_and(|state| state != 'Z') {
        assert!(start.elapsed() < support::PATIENCE);
    }
}

/// With the three programs that the contract cases use.
fn memory() -> MemoryRuntime {
    let runtime = MemoryRuntime::new();
    runtime.create_dir("/home");
    runtime.add_program("cat", |call, runtime| {
        let mut data: Vec<u8> =
            call.args()[1..].iter().flat_map(|name| runtime.read_file(call.cwd().join(name)).unwrap()).collect();
        if call.args().len() == 1 {
            call.stdin().read_to_end(&mut data).unwrap();
        }
        call.stdout().write_all(&data).is_err().into()
    });
    runtime.add_program("mkdir", |call, runtime| {
        call.args()[1..].iter().for_each(|name| runtime.create_dir(call.cwd().join(name)));
        0
    });
    runtime.add_program("printenv", |call, _| {
        let values: Vec<_> = call.args()[1..].iter().map(|name| call.var(name.to_str().unwrap())).collect();
        values.iter().flatten().for_each(|value| writeln!(call.stdout(), "{}", value.display()).unwrap());
        values.contains(&None).into()
    });
    runtime
}

#[derive(Clone, Copy, Debug)]
enum Entry {
    Shell,
    Program,
    Planner,
    /// With handlers that allow everything, a time limit, and output as it arrives.
    Steered,
    Handle,
}

fn check_contracts<R: Runtime>(runtime: fn() -> R, home: &std::path::Path, entry: Entry, case: &case_file::Case) {
    let folder = home.to_owned();
    let builder = move || {
        capturing().env_clear().env("PATH", "/usr/bin:/bin").env("LC_ALL", "C.UTF-8").env("HOME", &folder).cwd(folder)
    };
    let runtime = runtime();
    let (first, last) = match entry {
        Entry::Shell => {
            let mut shell = builder().build_with(runtime).unwrap();
            (shell.run(&case.script), shell.finish())
        }
        Entry::Program => {
            let mut session = builder().build_session(&runtime).unwrap();
            (session.run_program(&Program::parse(&case.script).unwrap()), session.finish())
        }
        Entry::Planner => {
            let mut session = builder().build_session(&runtime).unwrap();
            let mut planner = Planner::new(&mut session);
            let plan = planner.prepare(&case.script).unwrap();
            (planner.execute(&plan), session.finish())
        }
        Entry::Steered => {
            let builder = builder().on_launch(|_| mxsh::Launch::Allow).on_open(|_| mxsh::Open::Allow);
            let (mut shell, heard) = (builder.build_with(runtime).unwrap(), Rc::new(RefCell::new(Vec::new())));
            let record = heard.clone();
            let options = RunOptions::new().on_stdout(move |data| record.borrow_mut().extend(data));
            let mut first = shell.run_with(&case.script, options.timeout(support::PATIENCE)).unwrap();
            first.stdout = heard.take();
            (first, shell.finish())
        }
        Entry::Handle => {
            let handle = ShellHandle::spawn(builder).unwrap();
            let outcomes = (handle.run(&case.script).wait(), handle.with(|shell| shell.finish()).wait());
            handle.close().wait();
            outcomes
        }
    };
    let got = (text(&[first.stdout, last.stdout].concat()).to_owned(), i32::from(last.status));
    assert_eq!(
        got,
        (case.stdout.clone(), case.status),
        "{} through {entry:?} in {home:?}: {}",
        case.name,
        text(&first.stderr)
    );
    case.stderr_parts.iter().for_each(|part| assert_contains(text(&first.stderr), part));
}

/// `tests/cases.rs` runs the same cases through the command line.
#[test]
fn the_contract_suite_holds_on_both_runtimes_through_each_entry_point() {
    let _turn = alone();
    let cases: Vec<_> = case_file::all().into_iter().filter(|case| case.name.starts_with("contracts/")).collect();
    assert!(cases.len() > 50);
    for case in &cases {
        for entry in [Entry::Shell, Entry::Program, Entry::Planner, Entry::Steered] {
            check_contracts(|| UnixRuntime, &Sandbox::new().home(), entry, case);
            check_contracts(memory, "/home".as_ref(), entry, case);
        }
        check_contracts(|| UnixRuntime, &Sandbox::new().home(), Entry::Handle, case);
    }
}

#[test]
fn the_host_sets_variables_folder_and_streams() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let file = std::fs::File::create(sandbox.home().join("errors")).unwrap();
    let builder = capturing().stdin(Stream::Bytes("one\ntwo\n".into())).stderr(Stream::Fd(file.into()));
    let mut shell =
        builder.env_clear().env("PUBLIC", "p").var("private", "q").args(["a b"]).cwd(sandbox.home()).build().unwrap();
    assert_eq!(
        stdout(&mut shell, "read line; cat; printenv PUBLIC private HOME; echo \"$1\"; ls; echo e >&2"),
        "two\np\na b\nerrors\n"
    );
    assert_eq!((shell.var("line"), sandbox.read("errors")), (Some("one".into()), "e\n".into()));
    shell.set_var("later", "v").unwrap();
    shell.set_cwd("/usr").unwrap();
    assert_eq!(stdout(&mut shell, "echo $later; cd bin; /bin/pwd"), "v\n/usr/bin\n");
    assert_eq!(shell.cwd(), std::path::Path::new("/usr/bin"));
    assert_eq!(shell.run("head -c 3000000 /dev/zero | tee /dev/stdout").stdout.len(), 6_000_000);
    assert_eq!(shell.set_var("a-b", "").unwrap_err().to_string(), "`a-b` is not a valid variable name");
    assert_eq!(capturing().cwd("/no/such").build().err().unwrap().to_string(), "/no/such: No such file or directory");
}

#[test]
fn an_outcome_has_diagnostics_and_the_exit_trap_runs_once() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let mut shell = capturing().cwd(sandbox.home()).build().unwrap();
    let outcome = shell.run("trap 'echo bye; exit 9' EXIT\nnosuch");
    assert_eq!(
        (outcome.status, outcome.ending, outcome.diagnostics[0].to_string()),
        (127, Ending::Completed, "line 2: nosuch: command not found".into())
    );
    let outcome = shell.run("exit 3");
    assert_eq!((outcome.status, outcome.ending, text(&outcome.stdout)), (9, Ending::Exited, "bye\n"));
    assert_eq!(shell.finish().stdout, b"");
    assert_eq!(Program::parse("\nfi").unwrap_err().to_string(), "line 2: syntax error: unexpected `fi`");
    shell.run("trap 'echo dropped >>log' EXIT");
    drop(shell);
    assert_eq!(sandbox.read("log"), "dropped\n");
}

#[test]
fn a_hosts_builtin_works_in_the_shell_and_in_subshells() {
    let _turn = alone();
    let calls = Rc::new(RefCell::new(0));
    let counter = calls.clone();
    let shout = move |call: &mut Call<'_>| {
        *counter.borrow_mut() += 1;
        let mut input = String::new();
        call.stdin().read_to_string(&mut input).unwrap();
        let suffix = call.args()[1].to_owned();
        call.set_var("heard", &input).unwrap();
        write!(call.stdout(), "{}{}", input.trim().to_uppercase(), suffix.display()).map_or(1, |()| 5)
    };
    let mut shell = capturing().builtin("shout", shout).builtin("boom", |_| panic!("in a builtin")).build().unwrap();
    assert_eq!(
        stdout(&mut shell, "shout ! <<<a; echo $? $heard; echo b | shout ? | cat; type shout"),
        "A!5 a\nB?shout is a shell builtin\n"
    );
    assert_eq!(*calls.borrow(), 2);
    assert_eq!(stdout(&mut shell, "(boom); echo $?"), "2\n");
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| shell.run("boom >/dev/null"))).is_err());
    assert_eq!(stdout(&mut shell, "echo still here"), "still here\n");
}

#[test]
fn a_deadline_ends_the_run_and_its_children() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let (reader, _writer) = std::io::pipe().unwrap();
    let mut shell = capturing().stdin(Stream::Fd(reader.into())).cwd(sandbox.home()).build().unwrap();
    shell.run("mkfifo pipe");
    shell.set_timeout(Some(Duration::from_millis(50)));
    for script in [
        "while :; do :; done",
        "sleep 600 | cat",
        "x=$(sleep 600; :)",
        "sleep 600 & wait",
        r"printf -v x %999s; r='(.*)(.*)(.*)(.*)(.*)\1\2\3\4\5x'; [[ $x =~ $r ]]",
        "read x",
        ": <pipe",
        "cat <(sleep 600)",
    ] {
        let outcome = shell.run(format!("{script}; echo after"));
        assert_eq!(
            (outcome.ending, outcome.status, text(&outcome.stdout), children()),
            (Ending::TimedOut, 137, "", vec![]),
            "{script}"
        );
    }
    let mut simulated = Shell::builder().build_with(memory()).unwrap();
    simulated.set_timeout(Some(Duration::from_millis(5)));
    assert_eq!(simulated.run("(while :; do :; done)").ending, Ending::TimedOut);
}

#[test]
fn cancelling_reaches_grandchildren_and_leaves_the_shell_usable() {
    let _turn = alone();
    let (reader, writer) = std::io::pipe().unwrap();
    let mut shell = capturing().stderr(Stream::Fd(writer.into())).build().unwrap();
    let handle = shell.cancel_handle();
    let canceller = std::thread::spawn(move || {
        let line = std::io::BufRead::lines(std::io::BufReader::new(reader)).next().unwrap().unwrap();
        handle.cancel();
        line
    });
    assert_eq!(shell.run("sh -c 'sleep 600 & echo $! >&2; wait'").ending, Ending::Cancelled);
    await_end(&canceller.join().unwrap());
    assert_eq!(stdout(&mut shell, "echo again"), "again\n");
}

#[test]
fn the_host_sets_a_policy_and_answers_its_questions() {
    let _turn = alone();
    let policy = Policy::parse(
        r#"(default :allow) (rule (command "mkdir") (effect :ask "Why")) (rule (command "cat") (effect :deny))"#,
    );
    let asked = Rc::new(RefCell::new(Vec::new()));
    let record = asked.clone();
    let builder = capturing().policy(policy.unwrap()).on_ask(move |concerns| {
        record.borrow_mut().push(concerns[0].command.clone());
        if concerns[0].command.ends_with("yes") { Answer::Always } else { Answer::No }
    });
    let mut shell = builder.build_with(memory()).unwrap();
    let statuses =
        ["mkdir yes", "mkdir yes", "mkdir no", "cat", "set +o guard", "$(echo cat)"].map(|it| shell.run(it).status);
    assert_eq!((statuses, asked.take()), ([0, 0, 126, 126, 2, 126], vec!["mkdir yes".to_owned(), "mkdir no".into()]));

    let plan = Planner::new(&mut shell).prepare("d=new; f() { sudo mkdir $d \"$(date)\"; }; f").unwrap();
    assert_eq!((plan.verdict(), plan.concerns()[0].reason.as_str()), (Verdict::Ask, "Why"));
    assert_eq!(plan.commands().last().unwrap().words, [Some("mkdir".into()), Some("new".into()), None]);
    assert_eq!((shell.var("d"), asked.take().len()), (None, 0), "preparing runs and asks nothing");
}

#[test]
fn command_does_not_get_around_the_unspecified_utility_policy() {
    let _turn = alone();
    let mut shell = capturing().refuse_unspecified_utilities().build().unwrap();
    for script in [
        "declare x=1",
        "command declare x=1",
        "command -p command let x=1",
        "c=typeset; $c x=1",
        "builtin eval x=1",
        "exec login",
    ] {
        let outcome = shell.run(script);
        assert_eq!((outcome.status, shell.var("x")), (126, None), "{script}");
        assert_contains(&outcome.diagnostics[0].message, "unspecified");
    }
}

#[test]
fn a_detached_session_gets_only_what_its_checkpoint_names() {
    let _turn = alone();
    let mut shell = capturing().env_clear().build().unwrap();
    shell.run("plain=(1 2); export shared=3; f() { cat <<E\n$shared\nE\n}; alias a=:; set -u; cd /usr; exec 5>&1; trap : USR1; sleep 600 &");
    let probe = "echo \"${plain[1]-} ${shared-} $(f 2>&-) $(alias) $- $(trap) $(jobs)\"; [ $PWD = /usr ] && echo moved; echo >&5";
    let detached = |carry| stdout(&mut capturing().checkpoint(shell.checkpoint(carry)).build().unwrap(), probe);
    assert_eq!(detached(Carry::all()), "2 3 3 a=':' u  \nmoved\n");
    assert_eq!(detached(Carry::ENVIRONMENT), " 3     \n");
    assert_eq!(stdout(&mut shell, "kill %1; wait %1; echo $?"), "143\n", "the live session keeps its job");
}

#[test]
fn a_checkpoint_carries_the_state_of_bash_features() {
    let _turn = alone();
    let mut shell = capturing().env_clear().build().unwrap();
    shell.run("shopt -s extglob; declare -A h=([k]=v); declare -n r=h[k]; declare -i n");
    shell.run(
        "f() { case b in !(a)) echo !(*);; esac; select v in a; do :; done; coproc :; }; g() { :; }; readonly -f g",
    );
    let probe = "n=1+1; echo $r $n ${!h[@]}; shopt -p extglob; declare -F; declare -f f; unset -f g; g";
    let mut detached = capturing().checkpoint(shell.checkpoint(Carry::all())).build().unwrap();
    let seen = stdout(&mut detached, probe);
    assert!(seen.starts_with("v 2 k\nshopt -s extglob\n") && seen.contains("-fr g"), "{seen}");
    assert_eq!(seen, stdout(&mut shell, probe));
    shell.run("e() { !(false); }; shopt -u extglob");
    let mut detached = capturing().checkpoint(shell.checkpoint(Carry::all())).build().unwrap();
    assert_eq!(stdout(&mut detached, "e; echo $?"), stdout(&mut shell, "e; echo $?"));
}

#[test]
fn the_hosts_process_is_left_alone() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let process = || {
        let status = std::fs::read_to_string("/proc/self/status").unwrap();
        let settings: Vec<String> =
            status.lines().filter(|it| it.starts_with("Umask") || it.starts_with("SigIgn")).map(String::from).collect();
        let limits = std::fs::read_to_string("/proc/self/limits").unwrap();
        (std::env::current_dir().unwrap(), std::env::vars_os().collect::<Vec<_>>(), settings, limits)
    };
    let (before, open) = (process(), descriptors());
    let mut shell = Shell::builder().stdout(Stream::Capture).stderr(Stream::Null).cwd(sandbox.home()).build().unwrap();
    let script = "mkdir d; cd d; export NEW=1; umask 001; ulimit -n 50; trap '' TERM; exec 3>made <&- 2>&-; \
                  sh -c 'umask; ulimit -n; kill $$; echo $NEW ${PWD##*/}'; (umask; :); stat -c %a made; exec ./missing";
    let outcome = shell.run(script);
    assert_eq!((text(&outcome.stdout), outcome.status), ("0001\n50\n1 d\n0001\n666\n", 127));
    assert!(
        process() == before && open.iter().all(|entry| entry.1.starts_with("/proc") || descriptors().contains(entry))
    );
    for (script, status) in [("exec sh -c 'exit 4'; echo after", 4), ("exit 5", 5), ("kill -9 $$; echo after", 137)] {
        let outcome = shell.run(script);
        assert_eq!((outcome.status, outcome.ending, text(&outcome.stdout)), (status, Ending::Exited, ""));
    }
    assert_eq!(
        ["(kill -INT $$)", "kill -INT 0", "suspend -f", "set -m"].map(|script| shell.run(script).status),
        [130, 1, 1, 2]
    );
    drop(shell);
    assert_eq!(descriptors(), open);
}

#[test]
fn the_hosts_children_and_descriptors_are_not_the_shells() {
    let _turn = alone();
    let inheritable = nix::unistd::dup(std::io::stdin()).unwrap();
    let mut child = std::process::Command::new("true").spawn().unwrap();
    while state_of(&child.id().to_string()) != Some('Z') {}
    let mut shell = capturing().build().unwrap();
    let script = format!("true & wait; wait {}; echo $?; ls /proc/self/fd; (ls /proc/self/fd; :)", child.id());
    assert_eq!(stdout(&mut shell, &script), "127\n0\n1\n2\n3\n0\n1\n2\n3\n");
    assert_eq!(shell.run(format!(": <&{}", std::os::fd::AsRawFd::as_raw_fd(&inheritable))).status, 1);
    assert!(child.wait().unwrap().success());
}

#[test]
fn two_shells_hear_one_signal_and_the_last_restores_the_hosts_handler() {
    static HEARD: AtomicUsize = AtomicUsize::new(0);
    extern "C" fn host_handler(_: i32) {
        HEARD.fetch_add(1, SeqCst);
    }
    let _turn = alone();
    // SAFETY: the handler only touches an atomic.
    let swap = |handler| unsafe { signal::signal(Signal::SIGUSR2, handler) }.unwrap();
    swap(SigHandler::Handler(host_handler));
    for _ in 0..2 {
        let [mut first, mut second] = ["first", "second"].map(|name| {
            let mut shell = capturing().build().unwrap();
            shell.run(format!("trap 'echo {name}' USR2"));
            shell
        });
        signal::raise(Signal::SIGUSR2).unwrap();
        assert_eq!([stdout(&mut first, ":"), stdout(&mut second, ":")], ["first\n", "second\n"]);
        drop(first);
        signal::raise(Signal::SIGUSR2).unwrap();
        assert_eq!(stdout(&mut second, ":"), "second\n");
    }
    assert_eq!(HEARD.load(SeqCst), 4);
    assert!(
        matches!(swap(SigHandler::SigDfl), SigHandler::Handler(handler) if handler as usize == host_handler as *const () as usize)
    );
}

#[test]
fn the_memory_runtime_is_deterministic_and_starts_no_process() {
    let _turn = alone();
    let script =
        "echo $$ $RANDOM; (echo $RANDOM) & echo $!; while :; do printf %9999s; done | :; echo ${PIPESTATUS[0]} /*; ls";
    let run = || Shell::builder().build_with(memory()).unwrap().run(script);
    let faults =
        || nix::sys::resource::getrusage(nix::sys::resource::UsageWho::RUSAGE_CHILDREN).unwrap().minor_page_faults();
    let (before, first) = (faults(), run());
    assert_eq!((&first, faults(), first.status), (&run(), before, 127));
    assert!(text(&first.stdout).ends_with("141 /bin /dev /home /tmp\n"));
}

#[test]
fn deep_recursion_is_an_error_on_a_small_stack() {
    let _turn = alone();
    let work = || {
        ["f() { f; }; f".to_owned(), "(".repeat(100_000)].map(|script| capturing().build().unwrap().run(script).status)
    };
    assert_eq!(std::thread::Builder::new().stack_size(512 << 10).spawn(work).unwrap().join().unwrap(), [2, 2]);
}
