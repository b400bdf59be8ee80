//! Files that users keep. The history and the audit log in `files/` were written by 0.1.0, and the policy passed there.

use serde_json::Value;

use crate::support::terminal::Terminal;
use crate::support::{MXSH, Sandbox};

const HISTORY: &str = include_str!("files/history");
const AUDIT_LOG: &str = include_str!("files/audit.jsonl");
const HISTORY_PATH: &str = ".local/state/mxsh/history";
const AUDIT_LOG_PATH: &str = ".local/state/mxsh/audit.jsonl";

fn with_policy() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(".config/mxsh/policy.lisp", include_str!("files/policy.lisp"));
    sandbox.write(".config/mxsh/included.lisp", include_str!("files/included.lisp"));
    sandbox
}

#[test]
fn the_history_opens_whole_and_is_appended_to() {
    let sandbox = Sandbox::new();
    sandbox.write(HISTORY_PATH, HISTORY);
    let mut entries = vec![
        "cd /",
        r#"echo "héllo  wörld" '\n'"#,
        "for i in 1 2\ndo echo $i\n\ndone",
        "cat <<END\n\tindented\nEND",
        "#123",
        "# a note",
        "never; included",
        "maybe 1",
        "maybe 2",
        "maybe 3",
        "run $RELEASE_OTHER",
        "maybe 4 &",
        "exit",
    ];
    // The second session reads what the first has added.
    for added in ["if true\nthen :\nfi", ": one line"] {
        let mut terminal = Terminal::at_prompt(sandbox.interactive());
        terminal.send(format!("{}\r history >listed; exit\r", added.replace('\n', "\r")));
        assert_eq!(terminal.exit_status(), 0);
        entries.push(added);
        let listed: String = entries.iter().zip(1..).map(|(entry, number)| format!("{number:5}  {entry}\n")).collect();
        // The list may spell a tab out.
        assert_eq!(sandbox.read("listed").replace("\\t", "\t"), listed);
    }
    let saved = sandbox.read(HISTORY_PATH);
    let (header, added) = saved.strip_prefix(HISTORY).unwrap().split_once(" 3\n").unwrap();
    assert!(header.strip_prefix('#').unwrap().parse::<u64>().is_ok(), "{header}");
    assert_eq!(added, "if true\nthen :\nfi\n: one line\n");
}

#[test]
fn every_form_of_the_policy_keeps_its_meaning() {
    let sandbox = with_policy();
    let output = sandbox.mxsh(&["--check-policy"]);
    let (passed, rest) = output.stdout.split_once(' ').unwrap();
    assert_eq!((output.status, rest, output.stderr.as_str()), (0, "passed, 0 failed\n", ""));
    // The built-in policy's checks are counted too, and may change.
    let built_in = Sandbox::new().mxsh(&["--check-policy"]).stdout;
    let built_in: u32 = built_in.split_once(' ').unwrap().0.parse().unwrap();
    assert_eq!(passed.parse::<u32>().unwrap() - built_in, 47);
}

#[test]
fn the_audit_log_is_appended_to_in_the_same_form() {
    let sandbox = with_policy();
    sandbox.write(AUDIT_LOG_PATH, AUDIT_LOG);
    let script = "cd /\nnever; included\nrun $RELEASE_OTHER\nmaybe 5";
    assert_eq!(sandbox.run(sandbox.command(MXSH).args(["-o", "guard", "-c", script]), "").status, 126);
    let entries = |text: &str| text.lines().map(|line| serde_json::from_str(line).unwrap()).collect::<Vec<Value>>();
    let (old, new) = (entries(AUDIT_LOG), entries(sandbox.read(AUDIT_LOG_PATH).strip_prefix(AUDIT_LOG).unwrap()));
    assert_eq!(new.iter().map(|entry| &entry["outcome"]).collect::<Vec<_>>(), ["denied", "unanswered", "unanswered"]);
    for (old, new) in [0, 4, 6].map(|at| &old[at]).into_iter().zip(&new) {
        assert_same_form(old, new);
    }
}

/// Each member is still there, and the same but for what differs from run to run.
fn assert_same_form(old: &Value, new: &Value) {
    for (name, old) in old.as_object().unwrap() {
        let new = new.get(name).unwrap_or_else(|| panic!("no {name} in {new}"));
        let file_and_line = |rule: &Value| rule.as_str().map(|rule| rule.rsplit('/').next().unwrap().to_owned());
        let shape = |time: &Value| time.as_str().unwrap().replace(char::is_numeric, "0").replace('-', "+");
        match name.as_str() {
            "outcome" => {}
            "pid" => assert!(new.is_u64()),
            "time" => assert_eq!(shape(new), shape(old)),
            "rule" => assert_eq!(file_and_line(new), file_and_line(old)),
            "also" => {
                let (old, new) = (old.as_array().unwrap(), new.as_array().unwrap());
                assert_eq!(new.len(), old.len());
                old.iter().zip(new).for_each(|(old, new)| assert_same_form(old, new));
            }
            _ => assert_eq!(new, old, "{name}"),
        }
    }
}
