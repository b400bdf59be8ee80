//! The history and its file.
#![cfg(feature = "editor")]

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
