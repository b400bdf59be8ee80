//! Facts about commands, the picker, suggestions, and what live shells share.

use std::os::unix::fs::PermissionsExt;

use crate::FILE;
use crate::support::Sandbox;
use crate::support::terminal::*;

const FACTS: &str = ".local/state/mxsh/history.facts";
const DOWN: &str = "\x1b[B";

fn statuses(sandbox: &Sandbox) -> Vec<String> {
    sandbox.read(FACTS).lines().map(|line| line.split('\t').nth(2).unwrap().into()).collect()
}

#[track_caller]
fn expect_suggestion(terminal: &mut Terminal, typed: &str, whole: &str) {
    terminal.send(typed);
    terminal.expect_row(&format!("P> {whole}"));
    terminal.cancel();
}

#[test]
fn only_saved_commands_have_facts_and_deleting_one_takes_them_out() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for line in [" HISTIGNORE='*5)'", "(exit 3)", " (exit 4)", "(exit 5)", "(exit 6)", "(exit 3)", ""] {
        terminal.run(line);
    }
    assert_eq!(statuses(&sandbox), ["3", "6", "3"]);
    assert_eq!(sandbox.home().join(FACTS).metadata().unwrap().permissions().mode() & 0o777, 0o600);
    assert_eq!(sandbox.read(FILE), "(exit 3)\n(exit 6)\n(exit 3)\n");
    terminal.run(" history -d 1");
    assert_eq!(statuses(&sandbox), ["6", "3"]);
    for line in ["history -d -1", " history -d 1", " unset HISTFILE", "(exit 7)"] {
        terminal.run(line);
    }
    assert_eq!(statuses(&sandbox), ["3"]);
}

#[test]
fn the_picker_ranks_a_whole_and_recent_match_first_and_drops_duplicates() {
    let sandbox = Sandbox::new();
    sandbox.write(FILE, "echo old abc\necho new abc\necho new abc\necho ABC\necho a b c\n");
    let mut terminal = sandbox.terminal();
    for (keys, output) in [("", "new abc"), ("\x12", "old abc"), ("\x12\x12", "ABC"), ("\x12\x12\x12\x12\x12", "a b c")]
    {
        terminal.run(" HISTIGNORE='*'");
        assert_eq!(terminal.run(&format!("\x12abc{keys}")), output);
    }
    assert_eq!(terminal.run(&format!("\x12abc{DOWN}{DOWN}{UP}")), "old abc");
    assert_eq!(terminal.run("\x12bc odz\x7f\t\x05!"), "old abc!");
}

#[test]
fn the_picker_runs_nothing_that_was_not_chosen() {
    let sandbox = Sandbox::new();
    sandbox.write(FILE, "touch never\n");
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("echo kept\x12touch\x03 too"), "kept too");
    assert_eq!(terminal.run("echo half\x12touchzz\r whole"), "half whole");
    assert_eq!(terminal.run("\x12\x1b[200~touch pasted\n\x1b[201~"), "");
    assert_eq!(terminal.run("ls"), "");
}

#[test]
fn the_picker_shows_facts_despite_damage_and_narrows_to_this_folder() {
    let sandbox = Sandbox::new();
    sandbox.write(FACTS, "v9 later\n\0\0\nv1\t12\t0");
    let mut terminal = sandbox.terminal();
    for line in [" mkdir sub; cd sub", "echo in sub; (exit 42)", " cd", "echo in home", " cd sub"] {
        terminal.run(line);
    }
    terminal.send("\x12echo");
    let is_row = |row: &str| [" ago ", "s  42 ~/sub ", " echo in sub"].iter().all(|part| row.contains(part));
    terminal.wait_until("the facts", |it| it.screen().lines().any(is_row).then_some(()));
    assert_eq!(terminal.run("\x14"), "in sub");
    assert!(!terminal.screen().contains("Ctrl-T"));
}

#[test]
fn suggestions_prefer_what_succeeded_here_and_skip_files_that_are_gone() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for line in
        [" mkdir sub; touch a 'b c'", "test here", " cd sub", "test there", " cd", "test 1 = 2", "cat a", "cat 'b c'"]
    {
        terminal.run(line);
    }
    expect_suggestion(&mut terminal, "tes", "test here");
    expect_suggestion(&mut terminal, "ca", "cat 'b c'");
    terminal.run(" rm 'b c'");
    expect_suggestion(&mut terminal, "ca", "cat a");
}

#[test]
fn live_shells_find_each_others_commands_and_up_gives_their_own_first() {
    let sandbox = Sandbox::new();
    let (mut one, mut other) = (sandbox.terminal(), sandbox.terminal());
    one.run("echo mine");
    other.run("echo theirs");
    one.run(" HISTIGNORE='*'");
    expect_suggestion(&mut one, "echo t", "echo theirs");
    assert_eq!(one.run("\x12echo"), "theirs");
    assert_eq!(one.run(UP), "mine");
    assert_eq!(one.run(&UP.repeat(2)), "theirs");
    assert_eq!(one.run(&format!("{UP}{UP}{DOWN}")), "mine");
    other.run(" history -d 1");
    assert_eq!(one.run("\x12echo"), "mine");
}
