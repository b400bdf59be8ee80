//! The guard's commands and its question. Every command here is harmless: the rules make it look otherwise.

#[path = "guard/policies.rs"]
mod policies;
mod support;

use std::os::unix::fs::PermissionsExt;

use serde_json::{Value, json};
use support::{MXSH, Output, Sandbox, assert_contains};

const POLICY: &str = r#"
(rule (command "touch") (args (anywhere "asked" "other")) (effect :ask "Think twice"))
(rule (command "touch") (args (anywhere "denied")) (effect :deny "Never"))
(rule (command "true") (effect :allow))
(redirect (path "~/sacred") (effect :deny "Not there"))
(include :builtin)
"#;
const POLICY_FILE: &str = ".config/mxsh/policy.lisp";
const AUDIT_LOG: &str = ".local/state/mxsh/audit.jsonl";

fn guarded() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(POLICY_FILE, POLICY);
    sandbox
}

fn audit(sandbox: &Sandbox) -> Vec<Value> {
    sandbox.read(AUDIT_LOG).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_packs_tell_destructive_lines_from_ordinary_ones() {
    let mut policy = String::from("(include :builtin)\n");
    for (verdict, lines) in [
        ("ask", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/guard/destructive.txt"))),
        ("allow", include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/guard/ordinary.txt"))),
    ] {
        policy.extend(lines.lines().skip(1).map(|line| format!("(check :{verdict} {line:?})\n")));
    }
    let sandbox = Sandbox::new();
    sandbox.write("lines.lisp", policy);
    let checked = sandbox.mxsh(&["--check-policy", "lines.lisp"]);
    assert_eq!(checked.status, 0, "{}{}", checked.stdout, checked.stderr);
}

#[test]
fn it_is_off_for_scripts_unless_asked_for() {
    let sandbox = guarded();
    assert_eq!(sandbox.mxsh(&["-c", "touch denied"]).status, 0);
    assert_eq!(sandbox.mxsh(&["-o", "guard", "-c", "touch denied"]).status, 126);
    assert_eq!(sandbox.mxsh(&["-c", "set -o guard; touch denied"]).status, 126);
    assert_eq!(sandbox.mxsh(&["-o", "guard", "-c", "set +o guard\ntouch denied"]).status, 0);
    let locked = sandbox.mxsh(&["--policy", POLICY_FILE, "-c", "command set +o guard\ntouch denied"]);
    assert_eq!(locked.status, 126);
    assert_contains(&locked.stderr, "the guard stays on");
}

#[test]
fn a_stopped_line_runs_no_part_and_is_logged() {
    let sandbox = guarded();
    let output = sandbox.mxsh(&["-o", "guard", "-c", "touch first; touch denied\necho $?\ntouch asked"]);
    assert_eq!((output.status, output.stdout.as_str(), sandbox.has("first")), (126, "126\n", false));
    assert_contains(&output.stderr, "line 1: guard: denied: touch denied: Never (rule at ");
    assert_contains(&output.stderr, "line 3: guard: refused, with nobody to ask: touch asked");
    let log = audit(&sandbox);
    let summary: Vec<_> =
        log.iter().map(|it| [&it["version"], &it["verdict"], &it["outcome"], &it["command"]]).collect();
    assert_eq!(json!(summary), json!([[1, "deny", "denied", "touch denied"], [1, "ask", "unanswered", "touch asked"]]));
    assert_eq!(sandbox.home().join(AUDIT_LOG).metadata().unwrap().permissions().mode() & 0o777, 0o600);
}

#[test]
fn the_second_check_stops_what_the_first_could_not_see() {
    let sandbox = guarded();
    sandbox.write("library", "hidden() { touch denied; }");
    sandbox.write("log", "kept");
    sandbox.write("bare-script", "touch denied");
    for script in [
        ". ./library\nhidden",
        "touch $(echo denied) >log",
        "echo >\"$(echo sacred)\"",
        "{ :; } >>\"$(echo ./sacred)\"",
        "sh -c \"$(echo touch denied)\"",
        "chmod +x bare-script; ./bare-script",
        "exec $(echo touch denied)",
    ] {
        assert_eq!(sandbox.mxsh(&["-o", "guard", "-c", script]).status, 126, "{script}");
    }
    assert!(!sandbox.has("denied") && !sandbox.has("sacred"));
    assert_eq!(sandbox.read("log"), "kept");
}

#[test]
fn a_mark_lasts_until_a_safe_assignment() {
    let sandbox = guarded();
    let script = "read name <<<file\ncopy=$name\ntouch $copy\necho $?\ncopy=file\ntouch $copy\necho $?\n\
                  set -- $name\ntouch $1\necho $?\nfalse && copy=$name\ntouch $copy";
    let output = sandbox.mxsh(&["-o", "guard", "-c", script]);
    assert_eq!((output.stdout.as_str(), output.status), ("126\n0\n126\n", 0));
    assert_contains(&output.stderr, "$name was taken in by `read`");
}

#[test]
fn sourced_code_is_not_asked_about_its_own_unset_variables() {
    let sandbox = guarded();
    sandbox.write("tool", "tool() { touch made$TOOL_SUFFIX; }; tool");
    assert_eq!(sandbox.mxsh(&["-o", "guard", "-c", ". ./tool\ntool"]).status, 0);
}

#[test]
fn explain_gives_the_rule_and_the_variables() {
    let sandbox = guarded();
    let output = sandbox.mxsh(&["--explain", "-c", "v=asked; touch $v \"$NOT_SET\" $(touch ran)"]);
    assert_eq!((output.status, output.stdout.lines().next(), sandbox.has("ran")), (3, Some("ask"), false));
    for part in ["Think twice: rule at ", "policy.lisp:2", "v  Known(asked)", "NOT_SET  Unsafe: $NOT_SET is not set"] {
        assert_contains(&output.stdout, part);
    }
    let stopped = sandbox.mxsh(&["--explain", "-c", "touch \"$NOT_SET\""]).stdout;
    assert!(stopped.contains("  ask ") && !stopped.contains("  allow "), "{stopped}");
    sandbox.write("script", "true\ntouch denied\n");
    let output = sandbox.mxsh(&["--explain", "--json", "script"]);
    let report: Value = serde_json::from_str(&output.stdout).unwrap();
    assert_eq!(
        (output.status, &report["verdict"], &report["findings"][0]["reason"]),
        (4, &json!("deny"), &json!("Never"))
    );
    assert_eq!(
        [["-c", "true"], ["-c", "if"], ["--", "missing"]].map(|it| sandbox.mxsh(&["--explain", it[0], it[1]]).status),
        [0, 2, 2]
    );
}

#[test]
fn check_policy_runs_the_checks() {
    let sandbox = Sandbox::new();
    let built_in = sandbox.mxsh(&["--check-policy"]);
    assert!(built_in.status == 0 && built_in.stdout.ends_with(" passed, 0 failed\n"), "{built_in:?}");
    sandbox.write("p", "(rule (command \"a\") (effect :allow)\n  (check :allow \"a\" :allow \"b\"))");
    let output = sandbox.mxsh(&["--check-policy", "p"]);
    assert_eq!(
        (output.status, output.stdout.as_str()),
        (1, "p:2:28: b: expected allow, got ask\n1 passed, 1 failed\n")
    );
}

#[test]
fn a_broken_policy_names_its_place_and_cause() {
    let sandbox = Sandbox::new();
    for (policy, message) in [
        (&b"(default :allow)\n (rul (command \"a\"))"[..], "p:2:2: `rul` is not a policy form; did you mean `rule`?"),
        (b"(rule (command \"a\") (efect :ask))", "p:1:21: `efect` is not a part of a rule; did you mean `effect`?"),
        (b"(rule (command \"a\") (effect :alow))", "p:1:29: expected :allow, :ask or :deny"),
        (b"(rule (command \"a\"))", "p:1:1: the rule has no (effect"),
        (b"(rule (command rm) (effect :ask))", "p:1:16: `rm` is not defined; a string needs double quotes"),
        (b"(rule (command (regex \"(\")) (effect :ask))", "p:1:23: bad regex"),
        (b"(inert \"a\"", "p:1:1: this `(` is not closed"),
        ("(inert \u{201c}a\u{201d})".as_bytes(), "p:1:8: a string needs plain double quotes"),
        (b"; caf\xe9", "p:1:6: the file is not valid UTF-8"),
        (b"\xff\xfe\0\0(\0\0\0", "p:1:1: the file is encoded as UTF-32"),
        (b"(include \"p\")", "does one include itself?"),
        (b"(include \"gone\")", "p:1:10: gone: No such file or directory"),
    ] {
        sandbox.write("p", policy);
        let output = sandbox.mxsh(&["--policy", "p", "-c", "touch ran"]);
        assert_eq!((output.status, sandbox.has("ran")), (2, false));
        assert_contains(&output.stderr, message);
    }
}

#[test]
fn a_policy_loads_however_it_was_saved() {
    let sandbox = Sandbox::new();
    let text = "; caf\u{e9}\r\n(default :allow)\r\n(rule (command \"touch\") (effect :deny \"\u{e9}t\u{e9}\"))\r\n";
    let wide =
        |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    for saved in [
        format!("\u{feff}{text}").into(),
        text.replace('\n', "").into(),
        wide(u16::to_le_bytes),
        wide(u16::to_be_bytes),
    ] {
        sandbox.write("p", saved);
        assert_contains(
            &sandbox.mxsh(&["--explain", "--policy", "p", "-c", "touch a"]).stdout,
            "\u{e9}t\u{e9}: rule at p:3",
        );
    }
}

#[test]
fn the_hook_answers_only_when_it_has_something_to_say() {
    let sandbox = guarded();
    let hook = |input: String| sandbox.run(sandbox.command(MXSH).arg("--hook"), input);
    let bash = |command: &str| {
        hook(json!({"tool_name": "Bash", "tool_input": {"command": command}, "cwd": "/etc"}).to_string())
    };
    let decision = |output: Output| {
        let answer: Value = serde_json::from_str(&output.stdout).unwrap();
        assert_eq!((output.status, &answer["hookSpecificOutput"]["hookEventName"]), (0, &json!("PreToolUse")));
        answer["hookSpecificOutput"]["permissionDecision"].as_str().unwrap().to_owned()
    };
    let commands = ["true", "touch denied", "touch asked", "touch \"$(date)\"", "rm -r .", "echo 'open"];
    assert_eq!(commands.map(|command| decision(bash(command))), ["allow", "deny", "ask", "ask", "ask", "ask"]);
    let silent = Output { status: 0, stdout: String::new(), stderr: String::new() };
    assert_eq!(bash("true; git commit -m \"$(date)\"; rm -rf /tmp/build/*"), silent);
    assert_eq!(hook(r#"{"tool_name": "Read", "tool_input": {}}"#.into()), silent);
    for (input, cause) in [("{", "not JSON"), (r#"{"tool_name": "Bash"}"#, "no string at tool_input.command")] {
        let output = hook(input.into());
        assert_eq!((output.status, output.stdout.as_str()), (2, ""));
        assert_contains(&output.stderr, cause);
    }
}

#[cfg(feature = "editor")]
mod question {
    use super::*;
    use support::terminal::{CTRL_C, Terminal};

    const QUESTION: &str = "[y/N/a] ";

    /// Enters a line, waits for the question, and gives its text.
    #[track_caller]
    fn answer(terminal: &mut Terminal, line: &str, key: &str) -> String {
        terminal.enter(line);
        let question = terminal.expect(QUESTION);
        terminal.send(key);
        terminal.prompt();
        question
    }

    #[test]
    fn the_trash_stands_in_for_a_plain_rm() {
        let sandbox = Sandbox::new();
        sandbox.write(POLICY_FILE, r#"(default :allow) (rule (command "rm") (effect :ask "Removes"))"#);
        let trashed = |name: &str| sandbox.read(&format!(".local/share/Trash/{name}"));
        let mut terminal = sandbox.terminal();
        sandbox.write("a b", "first");
        sandbox.write("folder/file", "inner");
        terminal.run("ln -s folder link");
        assert_contains(&answer(&mut terminal, "eval :; rm -f -- a* link missing && touch went-on", "t"), "Press t");
        assert!(sandbox.has("went-on") && !sandbox.has("a b") && !sandbox.has("link"));
        assert_contains(&trashed("info/a b.trashinfo"), "/a%20b\nDeletionDate=2");
        assert_eq!(audit(&sandbox)[0]["outcome"], "trashed");

        sandbox.write("a b", "second");
        answer(&mut terminal, "rm folder 'a b'; echo $? >status", "t");
        assert_eq!([sandbox.read("status"), sandbox.read("folder/file")], ["1\n", "inner"]);
        assert_eq!([trashed("files/a b"), trashed("files/a b.2")], ["first", "second"]);

        for line in ["env rm -r folder", "rm -r .local", "rm -ri folder", "rm -r folder/."] {
            assert!(!answer(&mut terminal, line, "t").contains("Press t"), "{line}");
        }
        answer(&mut terminal, "rm -r folder/ | cat", "t");
        assert_eq!(trashed("files/folder/file"), "inner");
        answer(&mut terminal, "rm status", "y");
        assert!(!sandbox.has("status") && !sandbox.has(".local/share/Trash/files/status"));
    }

    #[test]
    fn an_unset_variable_comes_with_its_remedy() {
        let sandbox = guarded();
        assert_contains(&answer(&mut sandbox.terminal(), "mkdir out$BUILD", "n"), "Safer: ${BUILD:?}");
    }

    #[test]
    fn yes_runs_and_is_not_asked_again_at_launch() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        answer(&mut terminal, "touch asked | env touch other", "y");
        assert!(sandbox.has("asked") && sandbox.has("other"));
        assert_eq!((audit(&sandbox).len(), &audit(&sandbox)[0]["outcome"]), (1, &json!("approved")));
        answer(&mut terminal, "touch asked", "n");
    }

    #[test]
    fn no_enter_escape_and_ctrl_c_refuse() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        for key in ["n", "\r", "\x1b", CTRL_C, "x", "\x1b[A"] {
            answer(&mut terminal, "touch first; touch asked", key);
            assert_eq!((terminal.run("echo $?").as_str(), sandbox.has("first")), ("126", false), "{key:?}");
        }
    }

    #[test]
    fn always_covers_the_same_command_and_no_other() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        answer(&mut terminal, "touch asked", "a");
        assert_eq!(terminal.run("rm asked; touch asked; echo $?"), "0");
        // This one is asked by a subshell, at launch.
        answer(&mut terminal, ": | touch $(echo other)", "a");
        assert_eq!(terminal.run("touch other; echo $?"), "0");
        answer(&mut terminal, "touch asked more", "n");
    }

    #[test]
    fn a_typed_ahead_or_pasted_y_is_no_answer() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        terminal.send("touch asked\ry\r");
        terminal.expect(QUESTION);
        terminal.send("n");
        terminal.prompt();
        answer(&mut terminal, "touch asked", "\x1b[200~y\x1b[201~");
        answer(&mut terminal, "touch asked", "yes please\rtouch pasted\r");
        assert_eq!(
            (terminal.run("echo $?").as_str(), sandbox.has("asked"), sandbox.has("pasted")),
            ("126", false, false)
        );
    }

    #[test]
    fn a_line_typed_ahead_of_a_question_waits_at_the_next_prompt() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        terminal.send("touch asked\rtouch later\r");
        terminal.expect(QUESTION);
        terminal.send("n");
        terminal.expect_row("P> touch later");
        assert!(!sandbox.has("later"));
    }

    #[test]
    fn an_alias_and_a_function_are_followed() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        terminal.run("alias t=touch; make() { touch first; touch \"$1\"; }");
        assert_contains(&answer(&mut terminal, "t asked", "n"), "Think twice");
        assert_contains(&answer(&mut terminal, "make asked", "n"), "Think twice");
        assert!(!sandbox.has("first"));
    }

    #[test]
    fn a_value_read_earlier_is_shown_escaped_with_its_origin() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        sandbox.write("input", "a\x1b[2Jb\n");
        terminal.run("read -r name <input");
        terminal.enter("mkdir -p \"$name\"");
        terminal.expect(QUESTION);
        let shown = "guard: mkdir -p $'a\\x1b[2Jb'\n                ^^^^^^^^^^^^\n       \
                     An argument is an Unsafe value: $name was taken in by `read`\nRun it? [y/N/a] ";
        assert_contains(&terminal.screen(), shown);
        let row = terminal.emulator.screen().cursor_position().0 - 3;
        assert!(terminal.emulator.screen().cell(row, 17).unwrap().underline());
        terminal.send("y");
        terminal.prompt();
        assert!(sandbox.has("a\x1b[2Jb"));
    }

    #[test]
    fn ctrl_c_at_launch_ends_the_loop_and_a_background_job_is_not_asked() {
        let sandbox = guarded();
        let mut terminal = sandbox.terminal();
        answer(&mut terminal, "while :; do touch $(echo asked); done", CTRL_C);
        assert_contains(&terminal.run("touch $(echo asked) & wait $!; echo $?"), "nobody to ask");
        assert!(!sandbox.has("asked"));
    }

    #[test]
    fn an_edit_applies_at_the_next_prompt_and_a_broken_one_locks_nobody_out() {
        let sandbox = Sandbox::new();
        sandbox.write(POLICY_FILE, "(oops");
        let mut terminal = Terminal::start(sandbox.interactive());
        assert_contains(
            &terminal.prompt().replace('\n', ""),
            "policy.lisp:1:1: this `(` is not closed; keeping the built-in policy",
        );
        sandbox.write(POLICY_FILE, POLICY);
        assert_eq!(terminal.run("touch denied; rm denied"), "");
        assert_contains(&terminal.run("touch denied"), "Never");
        sandbox.write(POLICY_FILE, "(oops)");
        assert_contains(&terminal.run(":").replace('\n', ""), "keeping the last good policy");
        assert_contains(&terminal.run("touch denied"), "Never");
        terminal.run("set +o guard");
        assert_eq!(terminal.run("touch denied"), "");
    }

    #[test]
    fn as_sh_there_is_no_guard_and_no_mxshrc() {
        let sandbox = guarded();
        sandbox.write(".mxshrc", "echo rc");
        std::os::unix::fs::symlink(MXSH, sandbox.home().join("sh")).unwrap();
        let mut terminal = Terminal::start(sandbox.command(sandbox.home().join("sh")));
        assert_eq!(terminal.prompt(), "");
        assert_eq!(terminal.run("touch denied; echo $? {a,b}"), "0 {a,b}");
    }
}

/// Whether the guard stops `touch`, in a script for which `u` is Unsafe.
fn stops_in_bash(sandbox: &Sandbox, script: &str) -> bool {
    let script = format!("v=safe; read u <<<made\n{script}");
    let stderr = sandbox.mxsh(&["-o", "bash", "--policy", POLICY_FILE, "-c", &script]).stderr;
    stderr.contains("guard: refused, with nobody to ask: touch")
}

#[test]
fn marks_flow_through_bash_features_within_and_between_lines() {
    let sandbox = guarded();
    for (setup, word) in [
        ("declare -n r=u", "$r"),
        ("declare -n r=v; r=$u", "$v"),
        ("declare -n r=$u; declare +n r", "$r"),
        ("declare -n r=v; declare +n r; r=$u; v=1", "$r"),
        ("declare -n r=$(echo v | cat -); r=$u", "$v"),
        ("declare -A h; h[$u]=1", "${!h[@]}"),
        ("declare -A h; ((h[$u]++))", "${!h[@]}"),
        ("declare -A h; let 'h[$u]=1'", "${!h[@]}"),
        ("a[5]=$u", "${a[5]}"),
        ("declare -a 'a=($u)'", "$a"),
        ("mapfile -t a <<<q", "$a"),
        ("select v in $u; do break; done <<<1", "$v"),
        ("printf -v v %s $u", "$v"),
        ("printf -vv %s $u", "$v"),
        ("printf -v \"$(echo v | cat -)\" %s $u", "$v"),
        ("read \"$(echo v | cat -)\" <<<q", "$v"),
        ("declare \"$(echo v | cat -)=$u\"", "$v"),
        ("coproc { echo q; read; }; read v <&${COPROC[0]}", "$v"),
        ("shopt -s lastpipe; echo q | read v", "$v"),
        ("trap 'v=$u' DEBUG; :", "$v"),
        ("BASH_ARGV0=$u", "$0"),
        (": $u", "$_"),
    ] {
        for separator in [";", "\n"] {
            assert!(stops_in_bash(&sandbox, &format!("{setup}{separator} touch \"{word}\"")), "{setup}{separator}");
        }
    }
    for safe in [
        "declare -n r=v; touch $r",
        ": $u; : a; touch $_",
        ": $u\n: a\ntouch $_",
        ": & wait -n -p id; touch $id",
        ": {fd}>file; touch $fd $BASHPID $EPOCHSECONDS $SRANDOM",
    ] {
        assert!(!stops_in_bash(&sandbox, safe), "{safe}");
    }
}

#[test]
fn what_bash_features_run_is_analysed() {
    let sandbox = guarded();
    for script in [
        "select v in a; do touch denied; done",
        "coproc touch denied",
        "mapfile -C 'touch denied' -c 1",
        "compgen -W 'a $(touch denied)'",
        "compgen -aC'touch denied'",
        "v='$(touch denied)'; : ${v@P}",
        "trap 'touch denied' DEBUG",
        "trap 'touch denied' RETURN",
        ": {fd}>~/sacred",
        "jobs -x touch denied",
        "exec -a ls touch denied",
        ": @(a|$(touch denied))",
    ] {
        let output = sandbox.mxsh(&["-O", "extglob", "--explain", "-c", script]);
        assert!(output.stdout.starts_with("deny"), "{script}: {}", output.stdout);
    }
}

#[test]
fn a_program_under_another_name_is_judged_by_its_own_too() {
    let sandbox = guarded();
    for naming in ["hash -p \"$(type -P touch)\" ls", "BASH_CMDS[ls]=$(type -P touch)"] {
        for prefix in ["", "command", "exec", "jobs -x"] {
            let script = format!("{naming}; ls fine; {prefix} ls denied");
            let output = sandbox.mxsh(&["-o", "bash", "--policy", POLICY_FILE, "-c", &script]);
            assert_eq!((output.status, sandbox.has("fine"), sandbox.has("denied")), (126, true, false), "{script}");
        }
    }
}
