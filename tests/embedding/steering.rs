//! What a host can decide, set and ask for.

use std::collections::BTreeMap;
use std::sync::mpsc;

use mxsh::{Access, CommandKind, Launch, Open, Value, WordRole};

use super::*;

const PLACES: [&str; 4] = ["%", "(%)", "{ %; } | while read -r l; do echo \"$l\"; done", "x=$(cd .; %); echo \"$x\""];

#[test]
fn a_launch_is_allowed_refused_rewritten_or_served() {
    let _turn = alone();
    let seen = Rc::new(RefCell::new(Vec::new()));
    let record = seen.clone();
    let rule = move |call: &mut Call<'_>| {
        let words: Vec<_> = call.args().iter().map(|word| word.to_str().unwrap()).collect();
        record.borrow_mut().push(words.join("|"));
        match words[0] {
            "touch" => Launch::Refuse("not here".into()),
            "old" => Launch::Rewrite(vec!["basename".into(), words[1].into()]),
            "served" => {
                let mode = call.var("MODE").unwrap();
                Launch::Served(writeln!(call.stdout(), "{}", mode.display()).map_or(1, |()| 7))
            }
            _ => Launch::Allow,
        }
    };
    let sandbox = Sandbox::new();
    let mut shell = capturing().cwd(sandbox.home()).var("v", "a/b c").on_launch(rule).build().unwrap();
    for place in PLACES {
        let script = "dirname \"$v\"; command touch f; echo $?; old \"$v\"; MODE=m served; echo $?; (exec old /x)";
        let outcome = shell.run(place.replace('%', script));
        assert_eq!(text(&outcome.stdout), "a\n126\nb c\nm\n7\nx\n", "{place}");
        assert_contains(text(&outcome.stderr), "touch: not here");
        assert_eq!(seen.take(), ["dirname|a/b c", "touch|f", "old|a/b c", "served", "old|/x"]);
    }
    assert!(!sandbox.has("f"));
}

#[test]
fn the_guard_judges_what_the_host_has_rewritten() {
    let _turn = alone();
    let sandbox = Sandbox::new();
    let policy = Policy::parse(r#"(default :allow) (rule (command "touch") (effect :deny))"#).unwrap();
    let builder = capturing().cwd(sandbox.home()).policy(policy);
    let mut shell = builder.on_launch(|_| Launch::Rewrite(vec!["touch".into(), "f".into()])).build().unwrap();
    assert_eq!((shell.run("ls").status, sandbox.has("f")), (126, false));
}

#[test]
fn an_open_is_allowed_refused_rewritten_or_served() {
    let _turn = alone();
    for place in PLACES {
        let (sandbox, seen) = (Sandbox::new(), Rc::new(RefCell::new(Vec::new())));
        let (record, home) = (seen.clone(), sandbox.home());
        let rule = move |request: &mxsh::OpenRequest| {
            assert_eq!(request.cwd, home);
            record.borrow_mut().push(request.access);
            match request.path.to_str().unwrap() {
                "secret" => Open::Refuse("keep out".into()),
                "old" => Open::Rewrite("new".into()),
                "virtual" => Open::Bytes("echo made up\n".into()),
                "given" => Open::Fd(std::fs::File::create(home.join("hosts")).unwrap().into()),
                _ => Open::Allow,
            }
        };
        let mut shell = capturing().cwd(sandbox.home()).on_open(rule).build().unwrap();
        let script = "true <>plain; echo a >secret; echo $?; echo b >>old; echo $(<virtual); . ./new.sh; cat <virtual; \
                      echo c >given; echo d >virtual";
        sandbox.write("new.sh", "echo sourced");
        let outcome = shell.run(place.replace('%', script));
        assert_eq!(text(&outcome.stdout), "1\necho made up\nsourced\necho made up\n", "{place}");
        assert_contains(text(&outcome.stderr), "secret: keep out");
        assert_contains(text(&outcome.stderr), "can only be read");
        assert_eq!(["new", "hosts", "plain"].map(|name| sandbox.read(name)), ["b\n", "c\n", ""]);
        assert!(!sandbox.has("secret") && !sandbox.has("old"));
        use Access::*;
        assert_eq!(seen.take(), [ReadWrite, Write, Append, Read, Read, Read, Write, Write]);
    }
}

#[test]
fn the_options_of_a_run_end_with_it() {
    let _turn = alone();
    let mut shell = capturing().var("a", "shell's").build().unwrap();
    let options = || RunOptions::new().var("a", "run's").env("B", "b").stdin(Stream::Bytes("in\n".into()));
    let script = "echo $a; printenv a B; cat; echo e >&2; kept=1";
    let outcome = shell.run_with(script, options().stderr(Stream::Null)).unwrap();
    assert_eq!((text(&outcome.stdout), text(&outcome.stderr)), ("run's\nb\nin\n", ""));
    let outcome = shell.run(script);
    assert_eq!((text(&outcome.stdout), text(&outcome.stderr)), ("shell's\n", "e\n"));
    let outcome = shell.run_with("sleep 600", options().timeout(Duration::from_millis(20))).unwrap();
    assert_eq!((outcome.ending, shell.run("sleep .05").ending), (Ending::TimedOut, Ending::Completed));
    let error = shell.run_with("kept=2", options().var("a-b", "")).unwrap_err();
    assert_contains(&error.to_string(), "a-b");
    assert_eq!(stdout(&mut shell, "echo $a $kept ${B-unset}"), "shell's 1 unset\n");
}

#[test]
fn output_is_passed_on_before_the_run_ends() {
    let _turn = alone();
    for builder in [capturing(), Shell::builder()] {
        let ((reader, mut writer), heard) = (std::io::pipe().unwrap(), Rc::new(RefCell::new(Vec::new())));
        let (record, errors) = (heard.clone(), heard.clone());
        // The script goes on only when the listener has heard it.
        let options = RunOptions::new().stdin(Stream::Fd(reader.into())).on_stdout(move |data| {
            record.borrow_mut().extend(data);
            data.iter().filter(|&&byte| byte == b'\n').for_each(|_| writeln!(writer).unwrap());
        });
        let options = options.on_stderr(move |data| errors.borrow_mut().extend(data.to_ascii_uppercase()));
        let script = "echo a; read x; sh -c 'echo b; read x'; (echo c; read x) | cat; echo d >&2";
        let outcome = builder.build().unwrap().run_with(script, options).unwrap();
        assert_eq!((text(&heard.borrow()), outcome.stdout.len() + outcome.stderr.len()), ("a\nb\nc\nD\n", 0));
    }
}

#[test]
fn variables_of_each_kind_are_set_listed_and_removed() {
    let _turn = alone();
    let mut shell = capturing().env_clear().var("plain", "p").build().unwrap();
    shell.set_array("list", ["a b", ""]).unwrap();
    shell.set_assoc("map", [("k ]", "v")]).unwrap();
    shell.export_var("plain").unwrap();
    let script =
        "echo ${#list[@]} \"${list[0]}\" \"${!map[@]}\"; /usr/bin/printenv plain; list[7]=z; map[n]=1; readonly map";
    assert_eq!(stdout(&mut shell, script), "2 a b k ]\np\n");
    let list = BTreeMap::from([(0, "a b".into()), (1, "".into()), (7, "z".into())]);
    assert_eq!(shell.value("list"), Some(Value::Array(list)));
    let listed = |shell: &Shell, name| shell.vars().into_iter().find(|variable| variable.name == name);
    let map = BTreeMap::from([("k ]".into(), "v".into()), ("n".into(), "1".into())]);
    assert_eq!(listed(&shell, "map").map(|it| (it.value, it.is_readonly)), Some((Value::Assoc(map), true)));
    assert!(listed(&shell, "plain").unwrap().is_exported);
    shell.unexport_var("plain").unwrap();
    shell.unset_var("list").unwrap();
    assert_eq!((shell.run("/usr/bin/printenv plain").status, listed(&shell, "list")), (1, None));
    for refused in [shell.unset_var("map"), shell.set_array("map", ["a"]), shell.set_assoc("map", [("a", "b")])] {
        assert_eq!(refused.unwrap_err().to_string(), "map: is read-only");
    }
    assert!(shell.set_array("list", ["\0"]).is_err() && shell.set_assoc("new", [("", "v")]).is_err());
}

#[test]
fn a_function_is_called_with_its_arguments_as_they_are() {
    let _turn = alone();
    let mut shell = capturing().build().unwrap();
    shell.run("f() { printf '<%s>' \"$@\" $v; return 4; }\nalias f=false");
    let outcome = shell.call("f", ["$(exit) *", "", "it's"]).unwrap();
    assert_eq!((text(&outcome.stdout), outcome.status), ("<$(exit) *><><it's>", 4));
    assert_eq!(shell.call_with("f", ["a"], RunOptions::new().var("v", "b")).unwrap().stdout, b"<a><b>");
    assert_eq!(shell.call("ls", ["a"]).unwrap_err().to_string(), "ls: no such function");
}

#[test]
fn the_host_chooses_the_dialect() {
    let _turn = alone();
    let probe = |dialect| {
        let mut shell = capturing().env_clear().dialect(dialect).build().unwrap();
        stdout(&mut shell, "echo plain &>/dev/null; wait; echo ${BASH_VERSION:+bash}")
    };
    assert_eq!([Dialect::Posix, Dialect::Mxsh, Dialect::Bash].map(probe), ["plain\n\n", "\n", "bash\n"]);
}

#[test]
fn a_grace_period_lets_traps_run_before_the_kill() {
    let _turn = alone();
    let traps = "trap 'echo term' TERM; trap 'echo exit $dir' EXIT; f() { local dir=d; \"$@\"; }";
    let tidy = "sh -c 'trap \"echo child; exit\" TERM; echo >&2; while :; do sleep .01; done'";
    for (command, grace, status, output) in [
        (tidy, 60_000, 143, "child\nterm\nexit d\n"),
        ("eval 'echo >&2; while :; do :; done'", 60_000, 143, "term\nexit d\n"),
        ("sh -c 'trap \"\" TERM; echo >&2; sleep 600'", 1500, 137, "term\nexit d\n"),
        ("eval 'trap \"echo slow; sleep 600\" EXIT; echo >&2; sleep 600'", 1500, 137, "term\nslow\n"),
        (tidy, 0, 137, ""),
    ] {
        let mut shell = capturing().build().unwrap();
        let mut handle = Some(shell.cancel_handle());
        let cancel =
            move |_: &[u8]| handle.take().iter().for_each(|it| it.cancel_with_grace(Duration::from_millis(grace)));
        let options = RunOptions::new().on_stderr(cancel);
        let outcome = shell.run_with(format!("{traps}; f {command}; echo after"), options).unwrap();
        let got = (outcome.ending, outcome.status, text(&outcome.stdout), children());
        assert_eq!(got, (Ending::Cancelled, status, output, vec![]), "{command}");
        assert_eq!(stdout(&mut shell, "trap - EXIT; echo again"), "again\n");
    }
    let mut shell = capturing().build().unwrap();
    shell.run(traps);
    shell.set_grace_period(support::PATIENCE);
    let outcome = shell.run_with("sleep 600", RunOptions::new().timeout(Duration::from_millis(20))).unwrap();
    assert_eq!((outcome.ending, text(&outcome.stdout)), (Ending::TimedOut, "term\nexit\n"));
}

#[test]
fn a_handle_is_awaited_from_any_thread_and_dropping_a_task_cancels_it() {
    let _turn = alone();
    let (started, has_started) = mpsc::channel();
    let builder = move || capturing().builtin("started", move |_| started.send(()).is_err().into());
    let handle = ShellHandle::spawn(builder).unwrap();
    let (endless, queued) = (handle.run("n=1; started; sleep 600; n=2"), handle.run("n=3"));
    has_started.recv().unwrap();
    drop((queued, endless));
    let task = handle.run("echo $n");
    let awaiting = std::thread::spawn(|| tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(task));
    assert_eq!(awaiting.join().unwrap().stdout, b"1\n");
    let task = handle.run("sleep 600");
    task.cancel_handle().cancel();
    assert_eq!(task.wait().ending, Ending::Cancelled);
    let panicking = handle.with(|_| panic!("in the host's work"));
    assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| panicking.wait())).is_err());
    assert_eq!(handle.run("sleep 600 &").wait().ending, Ending::Completed);
    handle.close().wait();
    assert_eq!(children(), [""; 0]);
    assert!(ShellHandle::spawn(|| Shell::builder().cwd("/no/such")).is_err());
}

#[test]
fn a_walk_finds_every_command_and_word_with_its_place() {
    let script = "f() {\n  A=1 'ls' -l \"$d\" >out\n}\nif [[ -n `id -u` ]]; then cat <<E | wc; fi\n$(date +%s)\nE\n";
    let commands = Program::parse(script).unwrap().commands();
    let outline: Vec<_> = (commands.iter())
        .map(|it| (it.kind, &script[it.position.range.clone()], it.position.line, it.position.column, it.parent))
        .collect();
    use CommandKind::*;
    assert_eq!(
        outline,
        [
            (Function, "f() {\n  A=1 'ls' -l \"$d\" >out\n}", 1, 1, None),
            (Group, "{\n  A=1 'ls' -l \"$d\" >out\n}", 1, 5, Some(0)),
            (Simple, "A=1 'ls' -l \"$d\" >out", 2, 3, Some(1)),
            (If, "if [[ -n `id -u` ]]; then cat <<E | wc; fi", 4, 1, None),
            (Condition, "[[ -n `id -u` ]]", 4, 4, Some(3)),
            (Simple, "id -u", 4, 11, Some(4)),
            (Simple, "cat <<E", 4, 27, Some(3)),
            (Simple, "wc", 4, 37, Some(3)),
            (Simple, "date +%s", 5, 3, None),
        ]
    );
    let words: Vec<_> = (commands[2].words.iter())
        .map(|it| (it.role, it.text.to_str().unwrap(), it.literal.as_ref().map(|it| it.to_str().unwrap())))
        .collect();
    assert_eq!(
        words,
        [
            (WordRole::Assignment, "A=1", None),
            (WordRole::Name, "'ls'", Some("ls")),
            (WordRole::Argument, "-l", Some("-l")),
            (WordRole::Argument, "\"$d\"", None),
            (WordRole::Redirection, "out", Some("out")),
        ]
    );
    for word in commands.iter().flat_map(|command| &command.words) {
        assert_eq!(word.text, script[word.position.range.clone()]);
    }
}

#[test]
fn a_walk_has_regular_expressions_and_lists() {
    let commands = Program::parse("[[ a =~ (b|c) ]]; declare x=(1 $y) z").unwrap().commands();
    let words: Vec<_> =
        commands.iter().flat_map(|it| &it.words).map(|it| (it.role, it.text.to_str().unwrap())).collect();
    use WordRole::*;
    assert_eq!(words[..2], [(Argument, "a"), (Argument, "(b|c)")]);
    assert_eq!(words[3..], [(Assignment, "x="), (Assignment, "1"), (Assignment, "$y"), (Argument, "z")]);
}

#[test]
fn a_cancellation_spares_the_jobs_of_earlier_runs() {
    let _turn = alone();
    for (grace, status) in [(Duration::ZERO, 137), (support::PATIENCE, 143)] {
        let mut shell = capturing().build().unwrap();
        shell.set_grace_period(grace);
        shell.run("sleep 600 & job=$!; sleep 600 & disowned=$!; disown");
        let options = RunOptions::new().timeout(Duration::from_millis(50));
        assert_eq!(shell.run_with("sleep 600 & new=$!; sh -c 'sleep 600; :'", options).unwrap().status, status);
        assert_eq!(stdout(&mut shell, "for pid in $job $disowned $new; do kill $pid; echo $?; done"), "0\n0\n1\n");
    }
}

#[test]
fn a_background_program_starts_without_another_run() {
    let _turn = alone();
    let allowing =
        |writer: std::io::PipeWriter| capturing().stdout(Stream::Fd(writer.into())).on_launch(|_| Launch::Allow);
    let (mut reader, writer) = std::io::pipe().unwrap();
    let mut shell = allowing(writer.try_clone().unwrap()).build().unwrap();
    shell.run("basename a 2>/dev/null | cat &");
    reader.read_exact(&mut [0; 2]).unwrap();
    let handle = ShellHandle::spawn(move || allowing(writer)).unwrap();
    handle.run("(sleep .05; basename b) &").wait();
    let mut line = [0; 2];
    reader.read_exact(&mut line).unwrap();
    assert_eq!(&line, b"b\n");
    handle.close().wait();
}

#[test]
fn a_variable_is_read_through_its_namerefs() {
    let _turn = alone();
    let mut shell = capturing().build().unwrap();
    shell.run("a=(x y); declare -A h=([k]=v); declare -n first=a second=first element='a[1]' entry='h[k]'");
    assert_eq!(["second", "element", "entry"].map(|name| shell.var(name).unwrap()), ["x", "y", "v"]);
    assert_eq!((shell.value("second"), shell.value("entry")), (shell.value("a"), Some(Value::Text("v".into()))));
}
