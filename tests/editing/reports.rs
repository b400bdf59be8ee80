//! The title, the folder, the prompt's marks, and how long a command took.

use crate::support::terminal::*;
use crate::support::{Sandbox, assert_contains};

/// The bodies of the OSC sequences since the last call, once the prompt is on the screen.
fn sent(terminal: &mut Terminal, from: &mut usize) -> Vec<String> {
    terminal.send("zz");
    terminal.expect_row("P> zz");
    terminal.send("\x15");
    terminal.expect_row("P>");
    let start = std::mem::replace(from, terminal.received.len());
    let text = String::from_utf8_lossy(&terminal.received[start..]);
    let body = |rest: &str| rest.split(['\x07', '\x1b']).next().unwrap().to_owned();
    let without_host = |body: String| match body.strip_prefix("7;file://") {
        Some(rest) => format!("7;{}", rest.rsplit('/').next().unwrap()),
        None => body,
    };
    text.split("\x1b]").skip(1).map(body).map(without_host).collect()
}

fn sent_for(terminal: &mut Terminal, line: &str) -> Vec<String> {
    sent(terminal, &mut 0);
    let mut from = terminal.received.len();
    terminal.run(line);
    sent(terminal, &mut from)
}

#[test]
fn each_report_is_sent_once_and_has_a_switch() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_eq!(
        sent_for(&mut terminal, "cd /usr; false"),
        ["0;cd /usr; false", "133;C", "133;D;1", "0;/usr", "7;usr", "133;A", "133;B"]
    );
    assert_eq!(sent_for(&mut terminal, ""), ["0;/usr", "7;usr", "133;A", "133;B"]);
    terminal.run("set +o promptmarks");
    assert_eq!(sent_for(&mut terminal, ":"), ["0;:", "0;/usr", "7;usr"]);
    assert_eq!(sent_for(&mut terminal, "set +o title"), ["0;set +o title", "0;", "7;usr"]);
    assert!(sent_for(&mut terminal, "set +o reportcwd").is_empty());
}

#[test]
fn a_folders_name_stays_text_in_reports() {
    let sandbox = Sandbox::new();
    sandbox.write("a b%\x07\x1b]0;x\u{9c}é/file", "");
    let reports = sent_for(&mut sandbox.terminal(), "cd a*");
    assert_eq!(reports.len(), 7, "{reports:?}");
    assert!(reports[3].ends_with('é') && !reports[3].contains(char::is_control), "{reports:?}");
    assert_eq!(reports[4], "7;a%20b%25%07%1B%5D0%3Bx%C2%9C%C3%A9");
}

#[test]
fn consoles_and_the_posix_dialect_get_no_reports() {
    for setting in ["TERM=linux", "TERM=vt100", "set -o posix"] {
        let sandbox = Sandbox::new();
        let mut terminal = sandbox.terminal();
        terminal.run(setting);
        assert!(sent_for(&mut terminal, ":").is_empty(), "{setting}");
    }
}

#[test]
fn reports_that_the_user_sends_are_not_doubled() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run(r"tell() { printf '\e]7;mine\a\e]133;D;9\a'; }; hooks=(tell); PS1='\[\e]0;own\a\]P> '");
    terminal.run(r#"each() { for f in "${hooks[@]}"; do $f; done; }; PROMPT_COMMAND=each"#);
    assert_eq!(sent_for(&mut terminal, ":"), ["133;C", "7;mine", "133;D;9", "133;A", "0;own", "133;B"]);
}

#[test]
fn the_default_prompt_reports_how_long_a_slow_command_took() {
    let sandbox = Sandbox::new();
    let mut terminal = crate::with_default_prompt(&sandbox);
    terminal.run("sleep 2");
    terminal.expect_on_screen("~ took ");
    assert_contains(&terminal.run("echo slow=$((MXSH_DURATION >= 2000))"), "slow=1");
    terminal.run("");
    terminal.expect_row(&format!("~ {}", crate::sign()));
}
