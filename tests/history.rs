//! The history and its file.
#![cfg(feature = "editor")]

#[path = "history/recall.rs"]
mod recall;
mod support;

use std::os::unix::fs::PermissionsExt;

use nix::sys::signal::Signal;
use support::terminal::*;
use support::{Sandbox, assert_contains};

const FILE: &str = ".local/state/mxsh/history";

#[test]
fn a_command_is_saved_privately_before_it_runs_and_survives_a_kill() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run(" echo private");
    terminal.run("for i in 1 2");
    terminal.run("do echo $i; done");
    terminal.enter("kill -9 $$");
    assert_eq!(terminal.exit_status(), 128 + Signal::SIGKILL as i32);
    assert_eq!(sandbox.home().join(FILE).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    let listed = "    1  for i in 1 2\ndo echo $i; done\n    2  kill -9 $$\n    3  history";
    assert_eq!(sandbox.terminal().run("history"), listed);
}

#[test]
fn many_shells_append_without_losing_a_line() {
    let sandbox = Sandbox::new();
    let mut terminals: Vec<Terminal> = (0..6).map(|_| sandbox.terminal()).collect();
    let lines = |shell| (0..30).map(move |line| format!(": {shell} {line}"));
    for (shell, terminal) in terminals.iter_mut().enumerate() {
        terminal.send(lines(shell).collect::<Vec<_>>().join("\r") + "\r exit\r");
    }
    terminals.iter_mut().for_each(|terminal| assert_eq!(terminal.exit_status(), 0));
    let mut saved: Vec<String> = sandbox.read(FILE).lines().map(String::from).collect();
    saved.sort_by_key(|line| line.as_bytes()[2]);
    assert_eq!(saved, (0..6).flat_map(lines).collect::<Vec<_>>());
}

#[test]
fn a_full_disk_is_reported_once_and_loses_nothing() {
    let sandbox = Sandbox::new();
    let old = "x".repeat(500) + "\n";
    sandbox.write(FILE, &old);
    let mut terminal = sandbox.terminal();
    terminal.run(" ulimit -Sf 1");
    assert_contains(&terminal.run(": longer than the room that is left"), "cannot save the history");
    assert_eq!((terminal.run(": again").as_str(), sandbox.read(FILE)), ("", old.clone()));
    terminal.run(" ulimit -Sf hard");
    assert_eq!(sandbox.read(FILE), old + ": longer than the room that is left\n: again\n");
}

#[test]
fn a_bash_history_is_read_past_damage_and_stays_readable_by_bash() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("bash_history", b"#1700000000\necho old\n\0\0\0\n#1700000001\necho \xff cut");
    let mut command = sandbox.interactive();
    command.env("HISTFILE", &path);
    let mut terminal = Terminal::at_prompt(command);
    assert_eq!(terminal.run("!1"), "echo old\nold");
    terminal.run("echo 'two");
    terminal.run("lines'");
    let script = "HISTFILE=bash_history HISTTIMEFORMAT=; set -o history; history -c; history -r; history 3";
    let listed = sandbox.run(sandbox.command("bash").args(["-c", script]), "").stdout;
    assert!(listed.ends_with("cut\n    3  echo old\n    4  echo 'two\nlines'\n"), "{listed}");
}

#[test]
fn histsize_limits_the_list_and_unsetting_histfile_stops_saving() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    ["unset HISTFILE; HISTSIZE=2", ": a", ": b", ": c"].iter().for_each(|line| drop(terminal.run(line)));
    assert_eq!(terminal.run(" history"), "    3  : b\n    4  : c");
    assert_eq!(sandbox.read(FILE), "unset HISTFILE; HISTSIZE=2\n");
}

#[test]
fn earlier_commands_can_be_recalled_listed_and_edited() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("echo one 'two three'");
    assert_eq!(terminal.run("!! four"), "echo one 'two three' four\none two three four");
    assert_eq!(terminal.run("echo !$"), "echo four\nfour");
    assert_eq!(terminal.run("fc -s four=five"), "echo five\nfive");
    assert_eq!(terminal.run("fc -e 'sed -i s/five/six/' echo"), "echo six\nsix");
    assert_eq!(terminal.run("fc -ln -3 | xargs"), "echo four echo five echo six");
    assert_eq!(terminal.run("!99"), "mxsh: !99: no such command in the history");
}

fn in_bash_dialect(sandbox: &Sandbox, settings: &str) -> Terminal {
    let mut terminal = sandbox.terminal();
    terminal.run(&format!(" set -o bash; {settings}"));
    terminal
}

fn script_output(script: &str) -> String {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(env!("CARGO_BIN_EXE_mxsh"));
    command.args(["-o", "bash"]);
    sandbox.run(&mut command, script).stdout
}

#[test]
fn references_pick_words_and_modify_them() {
    let references = "!!:0 !$:h !$:t:r !$:e !:1-2 !:2* !!:- !?wo?% !-1:gs/o/[&]/ !e:2:q ^one^1";
    let script = format!("set -o history\necho one 'two' /a/b.c\nhistory -p '{}'\n", references.replace(' ', "' '"));

    let wanted = "one two /a/b.c\necho\n/a\nb\n.c\none 'two'\n'two' /a/b.c\necho one 'two'\n'two'\n\
                  ech[o] [o]ne 'tw[o]' /a/b.c\n";
    let output = script_output(&script);
    assert!(output.starts_with(wanted) && output.ends_with("\necho 1 'two' /a/b.c\n"), "{output}");
}

#[test]
fn variables_choose_what_a_script_records() {
    let script = "HISTCONTROL=ignoreboth:erasedups HISTIGNORE='history*:\\: x?' HISTTIMEFORMAT='%% '; set -o history\n\
                  : a\n : b\n: xy\nif :\nthen\n:\nfi\n: a\n: c\n: d\nhistory -d -2--1\nhistory\nfc -ln -1\n";

    assert_eq!(script_output(script), "    1  % if :; then :; fi\n    2  % : a\n\t : a\n");
}

#[test]
fn small_limits_shorten_only_a_file_that_is_not_our_own() {
    let sandbox = Sandbox::new();
    sandbox.write(FILE, "a\nb\nc\n");
    sandbox.write("other", "#1\na\n#2\nb\n#3\nc\n");
    let mut terminal = in_bash_dialect(&sandbox, "HISTSIZE=1 HISTFILESIZE=2 HISTCONTROL=ignorespace");
    terminal.run(" history -w; history -c; history -w; HISTFILE=other");
    assert_eq!((sandbox.read(FILE).as_str(), sandbox.read("other").as_str()), ("a\nb\nc\n", "#2\nb\n#3\nc\n"));
}

#[test]
fn shells_share_commands_without_repeats() {
    let sandbox = Sandbox::new();
    let mut first = in_bash_dialect(&sandbox, "PROMPT_COMMAND='history -a; history -c; history -r'");
    let mut second = in_bash_dialect(&sandbox, "PROMPT_COMMAND='history -a; history -n'");
    first.run(": 1");
    second.run(": 2");
    first.run(": 3");
    second.run(": 4");
    assert_eq!(second.run("history"), "    1  : 2\n    2  : 1\n    3  : 4\n    4  : 3\n    5  history");
    first.run("");
    assert_eq!(first.run("fc -ln | xargs"), ": 1 : 2 : 3 : 4 history");
}

#[test]
fn a_deleted_entry_leaves_the_file() {
    let sandbox = Sandbox::new();
    sandbox.write(FILE, "a\n#5 2\nsecret\nlines\nb\na\n");
    let mut terminal = sandbox.terminal();
    terminal.run(" history -d 1-2");
    assert_eq!(sandbox.read(FILE), "b\na\n");
}

#[test]
fn histverify_offers_the_expanded_line() {
    let sandbox = Sandbox::new();
    let mut terminal = in_bash_dialect(&sandbox, "shopt -s histverify");
    terminal.run("echo one >>out");
    terminal.send("!!\r; exit\r");
    assert_eq!((terminal.exit_status(), sandbox.read("out").as_str()), (0, "one\none\n"));
}
