//! A host that uses every public item of 0.1.0.

use std::cell::RefCell;
use std::ffi::{OsStr, OsString};
use std::fmt::{Binary, Debug, Display, LowerHex, Octal, UpperHex};
use std::io::{Read, Write};
use std::ops::{BitAnd, BitAndAssign, BitOr, BitOrAssign, BitXor, BitXorAssign, DerefMut, Not, Sub, SubAssign};
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::Duration;

use mxsh::{
    Answer, Builder, Call, CancelHandle, Carry, Checkpoint, Concern, Diagnostic, Ending, Error, MemoryRuntime, Plan,
    PlannedCommand, Planner, Policy, PolicyError, Program, RunOutcome, Runtime, SessionState, Shell, Stream,
    UnixRuntime, Verdict,
};

/// Compiles only if each type has the traits.
macro_rules! implement {
    ($($kind:ty),+ : $($bounds:tt)+) => {
        const _: () = {
            const fn check<T: $($bounds)+>() {}
            $(check::<$kind>();)+
        };
    };
}

implement!(Answer, Carry, Ending, Verdict: Copy + Debug + Eq);
implement!(Concern, Diagnostic, Error, PlannedCommand, PolicyError, RunOutcome: Clone + Debug + Eq);
implement!(CancelHandle, Checkpoint, Plan, Policy, Program: Clone + Debug);
implement!(Diagnostic, Error, PolicyError: std::error::Error + 'static);
implement!(Builder, Checkpoint, MemoryRuntime, Stream, UnixRuntime, Verdict: Default);
implement!(Verdict: Ord + Display);
implement!(Stream, UnixRuntime: Debug);
implement!(MemoryRuntime, UnixRuntime: Runtime + Clone);
implement!(UnixRuntime: Copy);
implement!(Shell: DerefMut<Target = SessionState<'static>>);
implement!(Carry: BitOr<Output = Carry> + BitAnd<Output = Carry> + BitXor<Output = Carry> + Sub<Output = Carry>);
implement!(Carry: Not<Output = Carry> + BitOrAssign + BitAndAssign + BitXorAssign + SubAssign);
implement!(Carry: Binary + Octal + LowerHex + UpperHex + bitflags::Flags<Bits = u8>);
implement!(Carry: Extend<Carry> + FromIterator<Carry> + IntoIterator<Item = Carry>);
implement!(
    Answer, CancelHandle, Carry, Checkpoint, Concern, Diagnostic, Ending, Error, PlannedCommand, Policy, PolicyError,
    RunOutcome, Stream, UnixRuntime, Verdict: Send + Sync + Unpin + UnwindSafe + RefUnwindSafe
);
implement!(Builder, Call<'_>, MemoryRuntime, Plan, Planner<'_, '_>, Program, SessionState<'_>, Shell: Unpin);

const POLICY: &str =
    r#"(default :allow) (rule (command "maybe") (effect :ask "Why")) (rule (command "never") (effect :deny))"#;

fn capturing() -> Builder {
    Shell::builder().stdin(Stream::Null).stdout(Stream::Capture).stderr(Stream::Capture)
}

#[track_caller]
fn printed(session: &mut SessionState<'_>, script: &str) -> String {
    String::from_utf8(session.run(script).stdout).unwrap()
}

#[test]
fn the_builder_sets_a_shell_up() -> Result<(), Error> {
    let builder = capturing().env_clear().env("PATH", "/usr/bin:/bin").env("out", OsStr::new("1")).var("own", "2");
    let mut shell: Shell = builder.args(["a", "b c"]).cwd("/usr").stdin(Stream::Bytes(b"typed\n".to_vec())).build()?;
    let script = r#"read line; echo "$line $own $# $2 $PWD ${CARGO-none}"; sh -c 'echo $out$own'"#;
    assert_eq!(printed(&mut shell, script), "typed 2 2 b c /usr none\n1\n");

    assert_eq!(printed(&mut *capturing().posix().build_with(UnixRuntime)?, "echo {a,b}"), "{a,b}\n");
    assert_eq!(capturing().refuse_unspecified_utilities().build()?.run("pushd /").status, 126);
    let error: Error = Builder::default().cwd("/no/such/folder").build().err().unwrap();
    assert!(error.to_string().contains("/no/such/folder"));

    let (mut reader, writer) = std::io::pipe().unwrap();
    Shell::builder()
        .stdout(Stream::Fd(writer.into()))
        .stderr(Stream::Inherit)
        .build_session(&UnixRuntime)?
        .run("echo a");
    let mut text = [0; 2];
    reader.read_exact(&mut text).unwrap();
    assert!(text == *b"a\n" && matches!(Stream::default(), Stream::Inherit));
    Ok(())
}

#[test]
fn a_session_keeps_its_state_and_says_how_each_run_ended() -> Result<(), Error> {
    let mut shell = capturing().build()?;
    shell.set_var("name", "value")?;
    shell.set_cwd(Path::new("/usr"))?;
    assert!(shell.set_var("1", "").is_err() && shell.set_cwd("/no/such/folder").is_err());
    let (value, folder): (Option<OsString>, PathBuf) = (shell.var("name"), shell.cwd());
    assert_eq!((value, folder), (Some("value".into()), "/usr".into()));

    let RunOutcome { status, ending, diagnostics, stdout, stderr, .. } = shell.run(b"echo $name\nno-such-command");
    let (status, stdout, stderr): (u8, Vec<u8>, Vec<u8>) = (status, stdout, stderr);
    assert_eq!((status, ending, &stdout[..]), (127, Ending::Completed, &b"value\n"[..]));
    let Diagnostic { file, line, message, .. } = diagnostics[0].clone();
    assert_eq!((file, line), (None::<String>, 2_u32));
    assert_eq!(diagnostics[0].to_string(), format!("line 2: {message}"));
    assert!(String::from_utf8(stderr).unwrap().contains(&message));

    let program: Program = Program::parse("exit 3").unwrap();
    let outcome = shell.run_program(&program);
    assert_eq!((outcome.status, outcome.ending), (3, Ending::Exited));
    assert_eq!(Program::parse(String::from("\nfi")).map(drop).map_err(|error: Diagnostic| error.line), Err(2));

    let handle: CancelHandle = shell.cancel_handle();
    std::thread::spawn(move || handle.cancel()).join().unwrap();
    let outcome = shell.run("while :; do :; done");
    assert_eq!((outcome.status, outcome.ending), (137, Ending::Cancelled));
    shell.set_timeout(Some(Duration::from_millis(10)));
    assert_eq!(shell.run("while :; do :; done").ending, Ending::TimedOut);
    shell.set_timeout(None);

    shell.run("trap 'echo last' EXIT");
    assert_eq!(shell.finish().stdout, b"last\n");
    Ok(())
}

#[test]
fn a_builtin_has_its_call() -> Result<(), Error> {
    fn report(call: &mut Call<'_>) -> u8 {
        let arguments: Vec<&OsStr> = call.args().to_vec();
        let (value, folder, mut input): (Option<OsString>, PathBuf, _) = (call.var("given"), call.cwd(), String::new());
        call.stdin().read_to_string(&mut input).unwrap();
        write!(call.stdout(), "{arguments:?} {value:?} {folder:?} {input}").unwrap();
        call.stderr().write_all(b"warned").unwrap();
        call.set_var("taken", "back").map_or_else(|_: Error| 1, |()| 7)
    }
    let mut shell = capturing().cwd("/").builtin("report", report).build()?;
    let outcome = shell.run("given=1; report a <<END\nfed\nEND");
    assert_eq!(outcome.stdout, b"[\"report\", \"a\"] Some(\"1\") \"/\" fed\n");
    assert_eq!((outcome.status, &outcome.stderr[..], shell.var("taken")), (7, &b"warned"[..], Some("back".into())));
    Ok(())
}

#[test]
fn the_memory_runtime_stands_in_for_the_system() -> Result<(), Error> {
    let runtime = MemoryRuntime::new();
    runtime.create_dir("/work/empty");
    runtime.write_file("/work/in", "text\n");
    runtime.add_program("show", |call: &mut Call<'_>, runtime: &MemoryRuntime| {
        let contents = runtime.read_file(call.args()[1]).unwrap();
        call.stdout().write_all(&contents).is_err().into()
    });
    let mut session: SessionState<'_> = Shell::builder().build_session(&runtime)?;
    assert_eq!(printed(&mut session, "show /work/in >/work/out; echo /work/*"), "/work/empty /work/in /work/out\n");
    assert_eq!((runtime.read_file("/work/out"), runtime.read_file("/none")), (Some(b"text\n".to_vec()), None));
    assert_eq!(printed(&mut *Shell::builder().build_with(runtime.clone())?, "show /work/out"), "text\n");
    Ok(())
}

#[test]
fn a_checkpoint_carries_the_parts_that_are_named() -> Result<(), Error> {
    let mut shell = capturing().cwd("/usr").build()?;
    shell.run("export out=1; own=2; f() { :; }; alias a=b; set -f");
    let parts = [
        (Carry::ENVIRONMENT, 1, "[ \"$out\" = 1 ]"),
        (Carry::VARIABLES, 2, "[ \"$own\" = 2 ]"),
        (Carry::FUNCTIONS, 4, "f"),
        (Carry::ALIASES, 8, "alias a"),
        (Carry::OPTIONS, 16, "case $- in *f*) ;; *) false; esac"),
        (Carry::DIRECTORY, 32, "[ \"$PWD\" = /usr ]"),
    ];
    for (part, bits, check) in parts {
        assert_eq!((part.bits(), Carry::from_bits(bits)), (bits, Some(part)));
        for carry in [part, Carry::all(), Carry::empty()] {
            let checkpoint: Checkpoint = shell.checkpoint(carry);
            let run = move || capturing().checkpoint(checkpoint).build().unwrap().run(check).status;
            assert_eq!(std::thread::spawn(run).join().unwrap() == 0, carry.contains(part), "{check}");
        }
    }
    assert_eq!(Carry::from_name("ALIASES"), Some(Carry::ALIASES));
    Ok(())
}

#[test]
fn a_policy_is_enforced_and_its_questions_are_answered() -> Result<(), Box<dyn std::error::Error>> {
    for answer in [Answer::No, Answer::Yes, Answer::Always] {
        // This match has no other arm, as a host's need not.
        let expected = match answer {
            Answer::No => (126, 2),
            Answer::Yes => (0, 2),
            Answer::Always => (0, 1),
        };
        let asked = Rc::new(RefCell::new(Vec::<Concern>::new()));
        let noted = asked.clone();
        let builder = capturing().policy(Policy::parse(POLICY)?).builtin("maybe", |_| 0).on_ask(move |concerns| {
            noted.borrow_mut().extend_from_slice(concerns);
            answer
        });
        let mut shell = builder.build()?;
        assert_eq!((shell.run("maybe 1\nmaybe 1").status, asked.borrow().len()), expected);
        assert_eq!(shell.run("never").status, 126);
        let Concern { verdict, command, reason, source, .. } = asked.borrow()[0].clone();
        assert_eq!((verdict, [command, reason]), (Verdict::Ask, ["maybe 1", "Why"].map(String::from)));
        assert!(source.ends_with(":1"), "{source}");
    }
    Policy::load(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/release/files/policy.lisp"))?;
    let error: PolicyError = Policy::parse(b"\n(nonsense)").unwrap_err();
    assert!(error.to_string().contains(":2:") && Policy::load("/no/such/file").is_err());
    Ok(())
}

#[test]
fn a_planner_looks_before_anything_runs() -> Result<(), Box<dyn std::error::Error>> {
    let mut shell = capturing().policy(Policy::built_in()).var("branch", "main").build()?;
    let mut planner: Planner<'_, '_> = Planner::new(&mut shell);
    let plan: Plan = planner.prepare("git push --force $branch")?;
    let (commands, concerns): (&[PlannedCommand], &[Concern]) = (plan.commands(), plan.concerns());
    let PlannedCommand { words, .. } = &commands[0];
    assert_eq!(*words, ["git", "push", "--force", "main"].map(|word| Some(OsString::from(word))));
    assert_eq!((plan.verdict(), concerns.len()), (Verdict::Ask, 1));
    let plan = planner.prepare("echo $branch")?;
    assert_eq!((plan.verdict(), planner.execute(&plan).stdout), (Verdict::default(), b"main\n".to_vec()));
    assert!(planner.prepare("fi").is_err_and(|error: Diagnostic| error.line == 1));

    let verdicts = [Verdict::Allow, Verdict::Ask, Verdict::Deny];
    assert!(verdicts.is_sorted());
    for verdict in verdicts {
        let word = match verdict {
            Verdict::Allow => "allow",
            Verdict::Ask => "ask",
            Verdict::Deny => "deny",
        };
        assert_eq!(verdict.to_string(), word);
    }
    Ok(())
}
