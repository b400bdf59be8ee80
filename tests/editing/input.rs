//! Pastes, replies, the keys of `stty`, and commands of several lines.

use std::thread::sleep;
use std::time::Duration;

use crate::support::terminal::*;
use crate::support::{Sandbox, assert_contains};

const DOWN: &str = "\x1b[B";

fn paste(text: &str) -> String {
    format!("\x1b[200~{text}\x1b[201~")
}

#[test]
fn a_paste_is_one_history_entry() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run(&paste("echo a\necho b\necho c")), "a\nb\nc");
    assert_eq!(terminal.run(UP), "a\nb\nc");
    terminal.run(": last");
    assert!(terminal.run(&paste("echo a\necho !$")).ends_with("\na\nlast"));
    terminal.run(&paste("echo a\n : secret\necho b"));
    assert!(!terminal.run("history").contains("secret"));
}

#[test]
fn the_rest_of_a_paste_that_ctrl_c_ended_is_never_keys() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.send("\x1b[200~touch one\n");
    terminal.cancel();
    terminal.send("touch two\ntouch three\n\x1b[201~");
    assert_eq!(terminal.run("ls; echo end"), "end");
    terminal.send("\x1b[200~touch four\x1b");
    terminal.cancel();
    assert_eq!(terminal.run("ls; echo end"), "end");
}

#[test]
fn a_reply_that_is_split_anywhere_is_not_typed() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for mode in ["emacs", "vi"] {
        terminal.run(&format!("set +o suggest -o {mode}"));
        for reply in ["\x1b]11;rgb:0/0/0\x1b\\", "\x1b[?1;2$y", "\x1bP>|term\x1b\\"] {
            for split in [1, 2, 3, reply.len() - 1] {
                terminal.send(format!("echo a{}", &reply[..split]));
                // The stall is the input. Nothing depends on how long it turns out to be.
                sleep(Duration::from_millis(70));
                assert_eq!(terminal.run(&format!("{}b", &reply[split..])), "ab", "{mode} {reply:?} {split}");
            }
        }
    }
}

#[test]
fn the_keys_of_stty_are_followed() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("stty intr ^G eof ^B erase '#' kill ^K werase ^E lnext ^N susp ^A");
    terminal.send("touch never\x07");
    terminal.expect("^C");
    terminal.prompt();
    assert_eq!(terminal.run("\x04wrong\x0becho ab# gone\x05\x01\x0e'\x0e#'"), "a #");
    terminal.send("\x02");
    assert_eq!((terminal.exit_status(), sandbox.has("never")), (0, false));
}

#[test]
fn the_editor_stays_on_when_output_goes_to_files() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("exec 2>errors >output");
    terminal.send("cho one; echo two >&2\x01e");
    terminal.expect_row("P> echo one; echo two >&2");
    terminal.run("");
    assert_eq!([sandbox.read("output"), sandbox.read("errors")], ["one\n", "two\n"]);
}

#[test]
fn earlier_lines_of_a_command_can_be_edited() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("PS2='more> '; alias each='for i in'");
    terminal.run("each 1");
    terminal.run("do cat <<E");
    terminal.send(format!("$i{UP}{UP}\x05 2"));
    terminal.prompt();
    terminal.expect_row("P> each 1 2");
    assert_eq!(terminal.screen().matches("do cat").count(), 1, "{}", terminal.screen());
    assert_contains(&terminal.screen(), "P> each 1 2\nmore> do cat <<E\nmore> $i");
    terminal.run(&format!("{DOWN}{DOWN}\x05!"));
    terminal.expect_row("more>");
    terminal.run("E");
    assert_eq!(terminal.run("done"), "1!\n2!");
    assert_eq!(terminal.run(UP), "1!\n2!");
}

#[test]
fn ctrl_c_leaves_an_unfinished_command_in_the_history() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("for i in 1 2");
    terminal.send("do echo $i");
    terminal.cancel();
    assert_eq!(terminal.run(&format!("{UP}; done")), "1\n2");
    assert_eq!(terminal.run(&format!("echo typed{UP}{UP}{DOWN}{DOWN}")), "typed");
    assert_eq!(terminal.run(&format!("echo t{UP}{DOWN}")), "t");
}

#[test]
fn the_users_editor_gets_the_whole_command_or_a_numbered_one() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("EDITOR='sed -i s/old/new/'");
    terminal.run("echo old one");
    terminal.run("for i in old");
    terminal.send("do echo \"<$i>\"; done\x18\x05");
    terminal.expect("<new>");
    terminal.prompt();
    terminal.run("set -o vi");
    terminal.send("\x1b2v");
    terminal.expect("\nnew one");
}

#[test]
fn expanding_the_line_asks_the_guard_first() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.send(": $(touch ran) $(mkdir \"$NOT_SET\")\x1b\x05");
    terminal.expect("[y/N/a] ");
    terminal.send("n");
    assert_contains(&terminal.prompt(), "refused");
    terminal.expect_row("P> : $(touch ran) $(mkdir \"$NOT_SET\")");
    assert!(!sandbox.has("ran"));
}

#[test]
fn vi_commands_end_as_they_do_in_bash() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set -o vi +o suggest");
    for (keys, row) in [
        ("abcd\x1bxxU0", "|abcd"),
        ("abcd\x1bu", "abc|d"),
        ("abcd\x1bhRXYZ\x7f\x7f\x1b", "ab|Xd"),
        ("abcd\x1bhRX\x7f\x7f\x1b", "a|bcd"),
        ("ab\x1biXY\x1b2.", "aXXYX|YYb"),
        ("aa b.c d\x1b0cWX\x1bw2.", "X |X"),
        ("aa bb cc\x1b0d5|", "|b cc"),
        ("aa bb cc\x1bdTb", "aa bb|c"),
        ("aa bb\x1b099~", "AA B|B"),
    ] {
        terminal.send(format!("{keys}i|"));
        terminal.expect_row(&format!("P> {row}"));
        terminal.cancel();
    }
}
