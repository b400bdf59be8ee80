//! The host's callbacks run in the host, wherever the script calls them.

use std::cell::Cell;
use std::sync::mpsc;

use super::*;

/// With `count`, which prints how often it has been called.
fn counting(builder: Builder) -> (Builder, Rc<Cell<u32>>) {
    let calls = Rc::new(Cell::new(0));
    let (counter, home) = (calls.clone(), (std::process::id(), std::thread::current().id()));
    let count = move |call: &mut Call<'_>| {
        assert_eq!((std::process::id(), std::thread::current().id()), home);
        counter.set(counter.get() + 1);
        writeln!(call.stdout(), "{}", counter.get()).is_err().into()
    };
    (builder.builtin("count", count), calls)
}

fn copy(call: &mut Call<'_>) -> u8 {
    let mut buffer = vec![0; 100_000];
    loop {
        let read = call.stdin().read(&mut buffer);
        match read {
            Ok(0) => return 0,
            Ok(length) if call.stdout().write_all(&buffer[..length]).is_ok() => {}
            _ => return 1,
        }
    }
}

#[test]
fn a_builtin_reaches_the_hosts_state_from_every_kind_of_subshell() {
    let _turn = alone();
    for prelude in ["", "set -o alwaysfork"] {
        let (builder, calls) = counting(capturing());
        let mut shell = builder.build().unwrap();
        shell.run(prelude);
        let script = "x=$(count); echo $x; count | cat; (count); count & wait; cat <(count); echo `(count | cat)`; \
                      coproc { count; read; }; read x <&${COPROC[0]}; echo $x; echo >&${COPROC[1]}; wait; count";
        assert_eq!((stdout(&mut shell, script).as_str(), calls.get()), ("1\n2\n3\n4\n5\n6\n7\n8\n", 8));
    }
}

#[test]
fn a_call_has_its_subshells_variables_and_folder() {
    let _turn = alone();
    let describe = |call: &mut Call<'_>| {
        let (v, folder) = (call.var("v").unwrap(), call.cwd());
        let is_exported = call.env().contains(&("v".into(), v.clone()));
        let refusal = call.set_var("fixed", "2").unwrap_err();
        call.set_var("v", "set").unwrap();
        writeln!(call.stderr(), "{} {} {is_exported} {refusal}", v.display(), folder.display()).unwrap();
        3
    };
    let mut shell = capturing().builtin("describe", describe).build().unwrap();
    let script = "readonly fixed; v=outer; (export v=inner; cd /usr; describe 2>&1; echo $? $v); echo $v";
    assert_eq!(stdout(&mut shell, script), "inner /usr true fixed: is read-only\n3 set\nouter\n");
}

#[test]
fn builtins_in_one_pipeline_take_turns() {
    let _turn = alone();
    let endless = |call: &mut Call<'_>| {
        while call.stdout().write_all(&[b'y'; 70_000]).is_ok() {}
        1
    };
    let mut shell = capturing().builtin("copy", copy).builtin("endless", endless).build().unwrap();
    for (script, length) in [
        ("head -c 3000000 /dev/zero | copy | copy | copy", 3_000_000),
        ("endless | copy | head -c 1000000 | copy", 1_000_000),
        ("shopt -s lastpipe; head -c 1000000 /dev/zero | copy | copy", 1_000_000),
        ("copy < <(endless | head -c 500000)", 500_000),
        ("x=$(endless | head -c 500000 | copy); copy <<<$x", 500_001),
    ] {
        assert_eq!(shell.run(script).stdout.len(), length, "{script}");
    }
    shell.set_timeout(Some(Duration::from_millis(100)));
    assert_eq!((shell.run("endless | copy >/dev/null").ending, children()), (Ending::TimedOut, vec![]));
}

#[test]
fn a_callback_can_use_channels_and_the_hosts_descriptors() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let ((questions, inbox), (outbox, answers)) = (mpsc::channel::<u8>(), mpsc::channel());
    std::thread::spawn(move || inbox.into_iter().for_each(|number| outbox.send(number * 2).unwrap()));
    let double = move |_: &mut Call<'_>| questions.send(21).map(|()| answers.recv().unwrap()).unwrap();
    let file = std::fs::File::create(sandbox.home().join("log")).unwrap();
    let script = format!("(exec {}>other; double; echo $?; log)", std::os::fd::AsRawFd::as_raw_fd(&file));
    let log = move |_: &mut Call<'_>| writeln!(&file, "logged").is_err().into();
    let mut shell = capturing().cwd(sandbox.home()).builtin("double", double).builtin("log", log).build().unwrap();
    assert_eq!(stdout(&mut shell, &script), "42\n");
    assert_eq!([sandbox.read("log"), sandbox.read("other")], ["logged\n", ""]);
}

#[test]
fn a_subshells_question_is_answered_in_the_host_and_always_lasts() {
    let _turn = alone();
    let policy = Policy::parse(r#"(default :allow) (rule (command "basename") (args (exact "x")) (effect :ask))"#);
    let asked = Rc::new(Cell::new(0));
    let counter = asked.clone();
    let answer = move |_: &[mxsh::Concern]| [Answer::No, Answer::Always][counter.replace(counter.get() + 1)];
    let mut shell = capturing().policy(policy.unwrap()).on_ask(answer).build().unwrap();
    let script = "c=$(echo basename); for n in 1 2 3; do (cd /; $c x; echo $?) | cat; done";
    shell.run("c=$(echo basename)");
    let seen = stdout(&mut shell, script);
    assert!(seen.ends_with("x\n0\nx\n0\n") && seen.matches('x').count() == 2, "{seen}");
    assert_eq!(asked.get(), 2);
}

#[test]
fn a_background_call_between_runs_waits_for_the_next_run() {
    let _turn = alone();
    let ((from_job, to_test), (from_test, mut to_job)) = (std::io::pipe().unwrap(), std::io::pipe().unwrap());
    let (builder, calls) = counting(capturing().stdin(Stream::Fd(from_test.into())).stderr(Stream::Fd(to_test.into())));
    let mut shell = builder.build().unwrap();
    let mut start_call = |shell: &mut Shell| {
        shell.run("exec 3<&0; { read go <&3; echo >&2; count; } &");
        writeln!(to_job).unwrap();
        (&from_job).read_exact(&mut [0]).unwrap();
    };
    start_call(&mut shell);
    assert_eq!(calls.get(), 0);
    assert_eq!((stdout(&mut shell, "wait $!; echo $?").as_str(), calls.get()), ("1\n0\n", 1));
    start_call(&mut shell);
    drop(shell);
    assert_eq!((calls.get(), children()), (1, vec![]));
}

#[test]
fn a_panic_in_a_simulated_subshell_fails_only_its_command() {
    let _turn = alone();
    let mut shell = capturing().builtin("boom", |_| panic!("in a builtin")).build_with(memory()).unwrap();
    assert_eq!(stdout(&mut shell, "x=outer; (x=inner; boom); echo $?; boom | cat; echo $x"), "2\nouter\n");
}
