//! The menu that Tab opens, and how a word is matched.

use crate::support::Sandbox;
use crate::support::terminal::{RIGHT, Terminal, UP};
use crate::{assert_completes, terminal};

const DOWN: &str = "\x1b[B";
const LEFT: &str = "\x1b[D";
const SHIFT_TAB: &str = "\x1b[Z";
const PAGE_DOWN: &str = "\x1b[6~";
const ALL_NOTES: &str = "note-one    note-three  note-two";

fn with_files(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    names.iter().for_each(|name| drop(sandbox.write(name, "")));
    sandbox
}

fn notes() -> Sandbox {
    with_files(&["note-one", "note-two", "note-three"])
}

#[track_caller]
fn assert_steps(terminal: &mut Terminal, steps: &[(&str, &str)]) {
    for (keys, line) in steps {
        terminal.send(keys);
        terminal.expect_row(&format!("P> {line}"));
    }
}

#[track_caller]
fn expect_gone(terminal: &mut Terminal, text: &str) {
    terminal.wait_until(&format!("no {text}"), |terminal| (!terminal.screen().contains(text)).then_some(()));
}

#[test]
fn keys_move_through_it_and_enter_takes_a_choice_without_running() {
    let sandbox = notes();
    let mut terminal = terminal(&sandbox);
    for mode in ["emacs", "vi"] {
        terminal.run(&format!("set -o {mode}"));
        assert_steps(&mut terminal, &[("echo no\t", "echo note-")]);
        terminal.expect_on_screen(ALL_NOTES);
        let (one, two, three) = ("echo note-one", "echo note-two", "echo note-three");
        let steps = [("\t", one), (DOWN, three), (RIGHT, two), ("\t", one), (SHIFT_TAB, two), (UP, three), (LEFT, one)];
        assert_steps(&mut terminal, &steps);
        terminal.send("\r");
        expect_gone(&mut terminal, ALL_NOTES);
        assert_eq!(terminal.run("more"), "note-one more");
    }
}

#[test]
fn typing_narrows_it_and_backspace_widens_it() {
    let sandbox = notes();
    let mut terminal = terminal(&sandbox);
    terminal.send("echo no\t");
    terminal.expect_on_screen(ALL_NOTES);
    terminal.send("t");
    expect_gone(&mut terminal, "note-one");
    terminal.expect_on_screen("note-three  note-two");
    terminal.send("z");
    expect_gone(&mut terminal, "note-two");
    terminal.send("\x7f\x7f");
    terminal.expect_on_screen(ALL_NOTES);
    assert_steps(&mut terminal, &[("t\t", "echo note-three"), ("\x07w\t|", "echo note-two |")]);
}

#[test]
fn each_way_out_leaves_the_right_line_and_no_menu() {
    let sandbox = notes();
    let mut terminal = terminal(&sandbox);
    for (key, line) in [("\x1b", "echo note-"), ("\x01|", "|echo note-one"), (" x", "echo note-one x")] {
        assert_steps(&mut terminal, &[("echo no\t\t", "echo note-one")]);
        terminal.expect_on_screen(ALL_NOTES);
        assert_steps(&mut terminal, &[(key, line)]);
        expect_gone(&mut terminal, ALL_NOTES);
        terminal.cancel();
    }
    terminal.send("echo no\t");
    terminal.expect_on_screen(ALL_NOTES);
    terminal.cancel();
    expect_gone(&mut terminal, "note-two");
    terminal.send("echo no\t");
    terminal.expect_on_screen(ALL_NOTES);
    assert_eq!(terminal.run(""), "note-");
    expect_gone(&mut terminal, "note-two");
    terminal.run("set -o vi");
    assert_steps(&mut terminal, &[("echo no\t\t", "echo note-one"), ("\x1b", "echo note-"), ("x", "echo note")]);
}

#[test]
fn thousands_of_candidates_are_paged_to_the_window() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.resize(30, 5);
    terminal.run("complete -W 'n{1000..5999}' x");
    assert_steps(&mut terminal, &[("x \t", "x n")]);
    terminal.expect_on_screen("1-12 of 5000");
    assert_steps(&mut terminal, &[(PAGE_DOWN, "x n1012")]);
    terminal.expect_on_screen("n1012  n1015  n1018  n1021");
    assert_steps(&mut terminal, &[("\x07", "x n"), ("\t\x1b[Z", "x n5999")]);
    terminal.expect_on_screen("5000 of 5000");
}

#[test]
fn a_description_in_a_reply_is_shown_and_never_inserted() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run(r"f() { COMPREPLY=('stop    (End it (now))' $'status  (Show\e[2J it)'); }; complete -F f x");
    assert_steps(&mut terminal, &[("x \t", "x st")]);
    terminal.expect_on_screen(r"status  (Show\x1b[2J it)  stop    (End it (now))");
    assert_steps(&mut terminal, &[("\t", "x status"), ("\t\r|", "x stop |")]);
    terminal.cancel();
    assert_steps(&mut terminal, &[("x \t\x1b*|", "x status stop |")]);
}

#[test]
fn another_case_is_tried_and_then_a_substring() {
    let sandbox = with_files(&["Été", "my report.txt", "a-log-1", "a-log-2", "backup.old", "backing.old", ".Hidden"]);
    let mut terminal = terminal(&sandbox);
    terminal.run("my_odd_function() { :; }; MY_ODD_VARIABLE=1; complete -W '--dry-run --all' x");
    assert_completes(
        &mut terminal,
        &[
            (": ét", ": Été "),
            (": .hid", ": .Hidden "),
            (": REPO", ": my\\ report.txt "),
            (": \"repo", ": \"my report.txt\" "),
            (": log", ": a-log-"),
            (": old", ": old"),
            (": -log", ": -log"),
            ("MY_ODD_F", "my_odd_function "),
            ("x --DRY", "x --dry-run "),
            ("x --run", "x --dry-run "),
            ("odd_func", "my_odd_function "),
            (": $my_odd", ": $MY_ODD_VARIABLE"),
            (": ${odd_var", ": ${MY_ODD_VARIABLE}"),
        ],
    );
}

#[test]
fn readlines_variables_have_their_effect() {
    let sandbox = with_files(&["Readme.a", "readme.b", "folder/.dot", "folder/plain"]);
    let mut terminal = terminal(&sandbox);
    terminal.run("ln -s folder link");
    for (setting, typed, completed) in [
        ("completion-ignore-case off", ": re", ": readme.b "),
        ("completion-ignore-case on", ": re", ": readme."),
        ("match-hidden-files off", ": folder/", ": folder/plain "),
        ("match-hidden-files on", ": folder/", ": folder/"),
        ("mark-symlinked-directories on", ": li", ": link/"),
        ("mark-symlinked-directories off", ": li", ": link"),
        ("mark-symlinked-directories off", ": li\t", ": link/"),
        ("mark-directories off", ": fo", ": folder"),
        ("show-all-if-ambiguous on", ": re\t", ": Readme.a"),
        ("show-all-if-ambiguous off", ": re\t", ": readme."),
        ("completion-query-items 2", ": readme.\t", ": readme."),
    ] {
        terminal.run(&format!("bind 'set {setting}'"));
        assert_completes(&mut terminal, &[(typed, completed)]);
    }
    terminal.send(": readme.\t");
    terminal.expect_on_screen("2 candidates");
    terminal.send("\t");
    terminal.expect_on_screen("Readme.a  readme.b");
}
