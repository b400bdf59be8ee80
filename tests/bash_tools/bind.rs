//! `bind` and inputrc files at the prompt, and fzf's keys.

use std::path::Path;

use crate::support::Sandbox;
use crate::support::terminal::{CTRL_Z, Terminal, UP};

const FZF_KEYS: &str = "/usr/share/doc/fzf/examples/key-bindings.bash";

fn after(sandbox: &Sandbox, script: &str) -> Terminal {
    sandbox.write("set-up", script);
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("set -o bash"), "");
    assert_eq!(terminal.run(". ./set-up"), "");
    terminal
}

#[test]
fn macros_chain_and_are_rebound_while_they_run() {
    let sandbox = Sandbox::new();
    let mut terminal = after(
        &sandbox,
        r#"choose() { bind '"\C-x2": "chosen"'; }
        bind -x '"\C-x1": choose'
        bind '"\C-x2": "old"' '"\C-o": "<\C-x1\C-x2>"' '"\C-xr": "r\C-xr!"'"#,
    );
    terminal.send("\x0f");
    terminal.expect_row("P> <chosen>");
    terminal.send("\x15\x18r.");
    terminal.expect_row(&format!("P> {}.", "r".repeat(16)));
}

#[test]
fn a_command_sees_and_changes_the_line_and_keeps_the_status() {
    let sandbox = Sandbox::new();
    let mut terminal = after(
        &sandbox,
        r#"bind -x '"\C-t": echo "[$READLINE_LINE|$READLINE_POINT|$READLINE_MARK|${READLINE_ARGUMENT-none}]"'
        bind -x '"\C-xa": READLINE_LINE=éé READLINE_POINT=1'
        bind -x '"\C-xb": READLINE_POINT=-4'
        bind -x '"\C-xc": READLINE_POINT=99'"#,
    );
    terminal.run("(exit 7)");
    terminal.send("aé\x14");
    terminal.expect_on_screen("\n[aé|2|0|none]\nP> aé");
    terminal.send("\x1b3\x14");
    terminal.expect_on_screen("[aé|2|0|3]");
    terminal.send("\x18a1\x18b2\x18c3");
    terminal.expect_row("P> 2é1é3");
    terminal.send("\x15echo $? ${READLINE_LINE-unset}\r");
    terminal.expect_on_screen("\n7 unset\n");
}

#[test]
fn a_prefix_gives_way_after_the_timeout_and_a_reply_can_be_bound() {
    let sandbox = Sandbox::new();
    let mut terminal = after(&sandbox, r#"bind '"jk": "both"' '"\e[0n": "ok"' '"\C-z": "z"'"#);
    terminal.send("jk j");
    terminal.expect_row("P> both j");
    terminal.send(format!("\x1b[3n{CTRL_Z}\x1b[0n"));
    terminal.expect_row("P> both jok");
}

#[test]
fn the_users_inputrc_is_read_and_the_systems_leaves_the_default_keys() {
    let sandbox = Sandbox::new();
    sandbox.write(".inputrc", "$include /etc/inputrc\n$if term=xterm\nControl-o: \"mine\"\n$endif\n");
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("echo \x0f"), "mine");
    terminal.run(": other");
    terminal.send(format!("ec{UP}"));
    terminal.expect_row("P> echo mine");
}

#[test]
fn fzf_picks_commands_files_and_folders() {
    if !Path::new(FZF_KEYS).exists() {
        return eprintln!("skipped: fzf is not installed");
    }
    for mode in ["emacs", "vi"] {
        let sandbox = Sandbox::new();
        std::fs::create_dir(sandbox.home().join("a folder")).unwrap();
        sandbox.write("a folder/needle", "");
        // At full height fzf does not ask where the cursor is, which this terminal would not answer.
        let options = "export FZF_DEFAULT_OPTS='--no-height' FZF_CTRL_T_OPTS=-qneedle FZF_ALT_C_OPTS=-qfolder";
        let mut terminal = after(&sandbox, &format!("set -o {mode}; {options}; . {FZF_KEYS}"));
        terminal.run("echo earlier");
        let mut pick = |keys: &str, row: &str| {
            terminal.send(keys);
            terminal.expect_on_screen(" 1/");
            terminal.send("\r");
            terminal.expect_row(row);
            terminal.send("\x15");
            terminal.expect_row("P>");
        };
        pick("earlier\x12", "P> echo earlier");
        pick("ls \x14", r"P> ls a\ folder/needle");
        pick("kept\x1bc", "P> kept");
        terminal.send("echo \"<${PWD##*/}>\"\r");
        terminal.expect_on_screen("<a folder>");
    }
}
