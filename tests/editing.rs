//! Editing, typing ahead, and the prompt.
#![cfg(feature = "editor")]

#[path = "editing/input.rs"]
mod input;
#[path = "editing/random.rs"]
mod random;
#[path = "editing/reports.rs"]
mod reports;
#[path = "editing/screen.rs"]
mod screen;
mod support;
#[path = "editing/verdict.rs"]
mod verdict;

use nix::sys::signal::Signal;
use support::terminal::*;
use support::{Sandbox, assert_contains};
use vt100::Color;

fn colour_at(terminal: &Terminal, column: u16) -> Color {
    let screen = terminal.emulator.screen();
    screen.cell(screen.cursor_position().0, column).unwrap().fgcolor()
}

fn with_default_prompt(sandbox: &Sandbox) -> Terminal {
    let mut command = sandbox.interactive();
    command.env_remove("PS1");
    Terminal::at_prompt(command)
}

fn sign() -> char {
    if nix::unistd::geteuid().is_root() { '#' } else { '$' }
}

#[test]
fn emacs_and_vi_keys_edit_the_line() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("cho one two\x17three\x01e"), "one three");
    terminal.run("echo killed\x15:");
    assert_eq!(terminal.run("\x19; set -o vi"), "killed", "the kill ring lasts from line to line");
    terminal.send("echo one two\x1b");
    terminal.expect_row("P> echo one two");
    assert_eq!(terminal.run("0wdwA three"), "two three");
}

#[test]
fn a_paste_waits_for_enter_and_runs_whole() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.send("\x1b[200~touch one\rcat <<E\r\ttab\rE\x1b[201~");
    terminal.expect_row("E");
    assert!(!sandbox.has("one"));
    assert_eq!(terminal.run("").trim(), "tab");
    assert!(sandbox.has("one"));
}

#[test]
fn ctrl_r_searches_and_ctrl_c_drops_a_half_typed_command() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("echo needle");
    terminal.run("if true; then");
    terminal.send("touch never");
    terminal.cancel();
    assert_eq!(terminal.run("echo $?"), "130");
    assert_eq!(terminal.run("\x12eed"), "needle");
}

#[test]
fn wide_characters_and_a_resize_keep_the_cursor_right() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.send("echo 日本語\x02");
    terminal.wait_until("the cursor", |it| {
        (it.screen().contains('語') && it.emulator.screen().cursor_position().1 == 12).then_some(())
    });
    terminal.resize(20, 24);
    assert_eq!(terminal.run("x"), "日本x語");
    terminal.send("echo 0123456789abcdefghij");
    terminal.expect_row("cdefghij");
    terminal.cancel();
    assert_eq!(terminal.run("echo $COLUMNS"), "20");
}

#[test]
fn commands_are_highlighted_and_history_suggests() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("echo remembered");
    terminal.send("ech");
    terminal.expect_row("P> echo remembered");
    assert_eq!([colour_at(&terminal, 3), colour_at(&terminal, 9)], [Color::Idx(9), Color::Idx(8)]);
    terminal.send("o");
    terminal.wait_until("green", |it| (colour_at(it, 3) == Color::Idx(2)).then_some(()));
    assert_eq!(terminal.run(RIGHT), "remembered");
    assert_eq!(terminal.run("echo rem"), "rem", "Enter does not take the suggestion");
    terminal.run("set +o highlight +o suggest");
    terminal.send("echo r");
    terminal.expect_row("P> echo r");
    assert_eq!(colour_at(&terminal, 3), Color::Default);
}

#[test]
fn no_color_and_a_dumb_terminal_are_respected() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.interactive();
    command.env_remove("PS1").env("NO_COLOR", "1");
    let mut terminal = Terminal::at_prompt(command);
    terminal.run("echo \"$HOME\"; false");
    let sequences = terminal.received.split(|&byte| byte == 0x1b).skip(1);
    assert!(sequences.filter_map(|it| it.iter().find(|byte| byte.is_ascii_alphabetic())).all(|&last| last != b'm'));

    let mut command = sandbox.interactive();
    command.env("TERM", "dumb").env("PS1", "\\[\\e[1m\\]\\P> ");
    let mut terminal = Terminal::start(command);
    terminal.expect("~> ");
    terminal.send("mkdir \"$NOT_SET\"\n");
    terminal.expect("[y/N/a] ");
    terminal.send("n");
    terminal.expect("~> ");
    assert!(!terminal.received.contains(&0x1b));
}

#[test]
fn input_sent_during_start_up_runs() {
    let sandbox = Sandbox::new();
    sandbox.write(".mxshrc", "mkfifo go; echo starting; read x <go");
    let mut terminal = Terminal::start(sandbox.interactive());
    terminal.expect("starting");
    terminal.send(format!("echo one >log\necho two >>log; (exit 7)\n{CTRL_D}"));
    sandbox.write("go", "\n");
    assert_eq!((terminal.exit_status(), sandbox.read("log").as_str()), (7, "one\ntwo\n"));
}

#[test]
fn lines_typed_ahead_go_to_whoever_reads_next() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    // All at once at the prompt, and then while a command runs.
    terminal.send("sh -c 'read p; echo \"$p\" >got'\rtouch password\recho done$?\r");
    terminal.expect("done0");
    assert_eq!(sandbox.read("got"), "touch password\n");
    terminal.prompt();
    terminal.enter("mkfifo go; echo started; read x <go");
    terminal.expect("started");
    terminal.send("head -n 1 >got\ntouch secret\necho again$?\necho par");
    sandbox.write("go", "\n");
    terminal.expect("again0");
    terminal.expect_on_screen("P> echo par");
    assert_eq!(terminal.run("tial"), "partial");
    assert_eq!(
        (sandbox.read("got").as_str(), sandbox.has("password"), sandbox.has("secret")),
        ("touch secret\n", false, false)
    );
}

#[test]
fn output_without_a_newline_stays_and_invalid_bytes_pass() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("printf unfinished");
    terminal.expect_row("P>");
    assert_contains(&terminal.screen(), "unfinished%");
    terminal.send(b"printf a\xffb\xc3 | od -An -tx1");
    assert_eq!(terminal.run(""), " 61 ff 62 c3");
    assert_eq!(terminal.run(UP), " 61 ff 62 c3");
}

#[test]
fn traps_and_notices_fire_at_an_idle_prompt_and_keep_the_line() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set -b; trap 'echo trapped' USR1; mkfifo go; read x <go &");
    terminal.send("echo hlf\x02\x02");
    terminal.expect_row("P> echo hlf");
    terminal.signal(Signal::SIGUSR1);
    assert_eq!(terminal.prompt(), "trapped");
    sandbox.write("go", "\n");
    assert_contains(&terminal.prompt(), "Done");
    assert_eq!(terminal.run("a"), "half");
    assert_eq!(terminal.screen().matches("P> echo h").count(), 1, "{}", terminal.screen());
}

#[test]
fn the_default_prompt_shows_folder_branch_jobs_and_failure() {
    let sandbox = Sandbox::new();
    sandbox.write("repo/.git/HEAD", "ref: refs/heads/topic/x\n");
    sandbox.write("repo/src/file", "");
    let mut terminal = with_default_prompt(&sandbox);
    terminal.expect_row(&format!("~ {}", sign()));
    terminal.run("cd repo/src; sleep 600 & PATH=; (exit 3)");
    terminal.expect_row(&format!("~/repo/src (topic/x) 1 job [3] {}", sign()));
}

#[test]
fn names_in_a_prompt_are_escaped_and_never_evaluated() {
    let sandbox = Sandbox::new();
    sandbox.write("$(touch a)\x1b[2J/.git/HEAD", "ref: refs/heads/`touch b`\x07\n");
    let mut terminal = with_default_prompt(&sandbox);
    terminal.run("cd \\$*");
    terminal.expect_row(&format!("~/$(touch a)\\x1b[2J (`touch b`\\x07) {}", sign()));
    terminal.run("PS1='${PWD##*/} $(basename \"$PWD\") \\W>'");
    terminal.expect_row(&format!("{}>", ["$(touch a)\\x1b[2J"; 3].join(" ")));
    assert_eq!(terminal.run("ls"), "");
}

#[test]
fn ps1_is_expanded_each_time_after_the_hook() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run(
        r"PROMPT_COMMAND='n=$((n + 1)); seen=$?; false' PS1='\[\e]0;title\a\]$n $seen $? $(echo s) \j \\ \101\n\w> '",
    );
    terminal.run("(exit 4)");
    terminal.expect_row("~>");
    assert_contains(&terminal.screen(), "2 0 4 s 0 \\ A\n~> ");
    assert_eq!(terminal.emulator.screen().cursor_position().1, 3);
}

#[test]
fn a_mistyped_command_gets_a_suggestion_and_help_describes_builtins() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("mkdri x"), "mxsh: mkdri: command not found; did you mean `mkdir`?");
    assert_eq!(terminal.run("qqqqqq"), "mxsh: qqqqqq: command not found");
    assert!(terminal.run("help pwd").starts_with("pwd [-L | -P]\n    Prints"));
}

#[test]
fn start_up_files_are_read_in_order_and_errors_leave_a_prompt() {
    let sandbox = Sandbox::new();
    sandbox.write(".profile", "order=profile; export ENV='$HOME/env'");
    sandbox.write("env", "order=\"$order env\"\n: ${oops?}\norder=\"$order more\"");
    sandbox.write(".config/mxsh/mxshrc", "\u{feff}order=\"$order rc\"\nfi");
    for (flags, order) in
        [("-l", "profile env more rc"), ("-l --noprofile", "rc"), ("-l --norc", "profile"), ("-i", "rc")]
    {
        let mut command = sandbox.interactive();
        command.args(flags.split(' '));
        let mut terminal = Terminal::start(command);
        let messages = terminal.prompt().replace('\n', "");
        assert_eq!(terminal.run("echo $order"), order);
        assert_eq!(
            [messages.contains("env:2: oops"), messages.contains("mxshrc:2: syntax error")],
            ["env", "rc"].map(|it| order.contains(it))
        );
    }
    let mut terminal = sandbox.terminal();
    terminal.run("exec -a -mxsh $SH --norc");
    assert_eq!(terminal.run("echo $order"), "profile");
}

#[test]
fn the_sample_start_up_files_work() {
    let sandbox = Sandbox::new();
    sandbox.write(".profile", include_str!("../rc/profile"));
    sandbox.write(".mxshrc", include_str!("../rc/mxshrc"));
    let output = sandbox.mxsh(&["-ilc", "alias ll; echo \"$EDITOR\""]);
    assert!(output.stdout.ends_with("ll='ls -l'\nvi\n") && !output.stderr.contains("mxsh:"), "{output:?}");
}

#[test]
#[cfg(debug_assertions)]
fn a_panic_returns_to_the_prompt_with_the_terminal_restored() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let modes = terminal.run("stty -g");
    assert_contains(&terminal.run("v=global; f() { local v=inner; __panic; }; f >log"), "internal error");
    assert_eq!(terminal.run("echo $v $?"), "global 2");
    terminal.run("complete -F f tool");
    terminal.send("tool \t");
    assert_contains(&terminal.prompt(), "internal error");
    assert_eq!(terminal.run("stty -g"), modes);
}

#[test]
fn vi_mode_has_the_cursor_on_the_last_character() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set -o vi");
    assert_eq!(terminal.run("echo abcd\x1b0$xx"), "ab");
    assert_eq!(terminal.run("echo fast\x1b"), "fast");
    assert_eq!(terminal.run("echo xyz\x1bb~~"), "XYz");
}

#[test]
fn vi_puts_back_the_latest_deletion() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set -o vi");
    for (keys, output) in [
        ("echo old éab\x1b0wdwxp", "aéb"),
        ("echo abcd\x1bb2xp", "cabd"),
        ("echo abcd\x1bbx3p", "baaacd"),
        ("echo abcd\x1bbx2P", "aabcd"),
        ("echo abcd\x1b$Xp", "abdc"),
        ("echo abcd\x1bxp", "abcd"),
        ("echo abcd\x1bbxpu", "bcd"),
        ("echo a-b c\x1b0wxdWP", "-b c"),
    ] {
        assert_eq!(terminal.run(keys), output, "{keys:?}");
    }
}

#[test]
fn vi_commands_take_counts_and_are_repeated_and_undone_one_by_one() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set -o vi");
    for (keys, output) in [
        ("echo a bc\x1bbdw", "a"),
        ("echo abcd\x1bxxu", "abc"),
        ("echo abcd\x1bx.", "ab"),
        ("echo abcdefg\x1bb2x3..", ""),
        ("echo a b c d e f\x1b0w2d2w", "e f"),
        ("echo aa bb cc\x1b0wcwX\x1bw.", "X X cc"),
        ("echo aa bb cc\x1b0wcwXY\x7fZ\x1bw.u", "XZ bb cc"),
        ("echo a.b.c.d\x1b0f.;D", "a.b"),
        ("echo a.b.c.d\x1b02f.,x", "ab.c.d"),
        ("echo a.b.c.d\x1b0wdt.dfc", ".d"),
        ("echo abcd\x1b7|2rx", "axxd"),
        ("echo abcd\x1bhRxyz\x1b", "abxyz"),
        ("echo ab cd\x1b0wyeP", "abab cd"),
        ("echo abcd\x1bb3~", "ABCd"),
        ("wrong\x1bccecho abcdefghijkl\x1bb10x", "kl"),
        ("echo ab\x1bd\x1bx", "a"),
        ("echo one two three", "one two three"),
        ("echo o\x1bf\x1bf", "one two"),
        ("echo xyz\x1b0a\x1bfyx", "xz"),
    ] {
        assert_eq!(terminal.run(keys), output, "{keys:?}");
    }
}

#[test]
fn emacs_functions_take_counts_and_undo_one_change() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set +o suggest");
    for (keys, output) in [
        ("echo \x1b12x", "xxxxxxxxxxxx"),
        ("echo a b c\x1b-\x1b2\x1bd", "a"),
        ("echo a b c\x17\x17\x1f", "a b"),
        ("echo a b c\x17\x17x\x19", "a xb c"),
        ("echo a\x17b\x17\x19\x1by", "a"),
        ("echo ab cd\x14\x1bt\x1bb\x1bu", "dc AB"),
        ("echo a\x1b\recho b\x1b[A\x05c", "ac\nb"),
        ("echo typed\x10\x10\x0e\x0e", "typed"),
        ("echo kept\x12xx\x07", "kept"),
    ] {
        assert_eq!(terminal.run(keys), output, "{keys:?}");
    }
}

#[test]
fn pastes_and_replies_are_never_keys() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run("echo a\x1b]11;rgb:0/0/0\x1b\\b\x1b[3;1Rc"), "abc");
    assert_eq!(terminal.run("printf \x1b[200~a\x1b\x1b[201~ | od -An -tx1"), " 61 1b");
    assert_eq!(terminal.run("\x12\x1b[200~echo a\x1b[201~"), "abc", "the paste is searched for");
    terminal.send("\x1b[200~touch never\n");
    terminal.cancel();
    assert_eq!(terminal.run("ls"), "");
}

#[test]
fn a_signal_in_the_middle_of_a_command_loses_nothing() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("set -o vi; trap 'echo trapped' USR1");
    terminal.send("echo one two three\x1bxbbd");
    terminal.expect_row("P> echo one two thre");
    terminal.signal(Signal::SIGUSR1);
    assert_eq!(terminal.prompt(), "trapped");
    assert_eq!(terminal.run("w.u"), "one thre");
}

#[test]
fn vi_mode_has_the_history_and_file_commands_of_posix() {
    let sandbox = Sandbox::new();
    for name in ["note 1", "notes/inner", "other"] {
        sandbox.write(name, "");
    }
    let mut terminal = sandbox.terminal();
    for line in ["set -o vi", "alias _q='Aed' _r=@r", "echo fast one", ": fast two", "echo last word"] {
        terminal.run(line);
    }
    for (keys, line) in [
        ("\x1b/fa?t\r", ": fast two"),
        ("\x1b/fast\rn", "echo fast one"),
        ("\x1b/fast\rnNA!", ": fast two!"),
        ("\x1b/^echo f\r", "echo fast one"),
        ("\x1b/\r", "echo fast one"),
        ("\x1bG?word\r", "echo last word"),
        ("kept\x1b/absent\rA!", "kept!"),
        ("kept\x1b/fast\x03A!", "kept!"),
        ("\x1b4G", ": fast two"),
        ("\x1bkxxAx\x1bUA!", "echo last word!"),
        ("cat\x1b_s", "cat words"),
        ("cat\x1b2_s", "cat lasts"),
        ("cat no\x1b*x", "cat note\\ 1 notes/ x"),
        ("cat ot\x1b\\x", "cat other x"),
        ("play\x1b@q!", "played!"),
        ("loop\x1b@rA!", "loop!"),
    ] {
        terminal.send(keys);
        terminal.expect_row(&format!("P> {line}"));
        terminal.cancel();
    }
    terminal.send("cat no\x1b=A!");
    terminal.expect_on_screen("note 1  notes/\nP> cat no!");
}

#[test]
fn history_is_recalled_by_prefix_by_last_word_and_into_an_editor() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for line in ["EDITOR='sed -i s/old/new/'", "echo one", ": two", ": three"] {
        terminal.run(line);
    }
    terminal.send("echo \x1b.\x1b.!");
    terminal.expect_row("P> echo two!");
    terminal.cancel();
    terminal.send(format!("ec{UP}\r"));
    terminal.expect_on_screen("one\nP> : two");
    terminal.wait_until("the second run", |it| (it.screen().matches("echo one\none").count() == 2).then_some(()));
    terminal.send("\x12thr\t\x05 more");
    terminal.expect_row("P> : three more");
    terminal.send("\x15echo old\x1be");
    terminal.expect_on_screen("\nnew\n");
}

#[test]
fn sigint_abandons_the_line_unless_it_is_trapped() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.send("echo gone");
    terminal.expect_row("P> echo gone");
    terminal.signal(Signal::SIGINT);
    terminal.expect("^C");
    terminal.prompt();
    assert_eq!(terminal.run("echo $?; trap 'echo trapped' INT"), "130");
    terminal.send("echo kept");
    terminal.expect_row("P> echo kept");
    terminal.signal(Signal::SIGINT);
    terminal.expect_on_screen("trapped\nP> echo kept");
}

/// Sends keys that may restart the editor, and waits for the row that they lead to.
#[track_caller]
fn edit(terminal: &mut Terminal, keys: &str, row: &str) {
    terminal.send(format!("{keys}|"));
    terminal.expect_row(&format!("P> {row}"));
    terminal.cancel();
}

#[test]
fn readline_functions_on_their_default_keys() {
    let sandbox = Sandbox::new();
    sandbox.write("file1", "");
    sandbox.write("file2", "");
    let mut terminal = sandbox.terminal();
    terminal.run("v='a  b'; alias ll='ls -l'");
    terminal.run(": first 'se cond' third");
    for (keys, row) in [
        ("ab\0cd\x18\x18", "ab|cd"),
        ("a 'b c' d\x1b\x02\x1b\x02\x1b\x04", "a | d"),
        ("a 'b c'\x1b\x14", "'b c' a|"),
        ("a   b\x02\x02\x1b\\", "a|b"),
        ("one two\x1b-\x1bu", "one TWO|"),
        ("\x1b\x19 \x1b2\x1b.", "first 'se cond'|"),
        ("\x1bpcond\r", "|: first 'se cond' third"),
        ("v\x1b[5~", "v|='a  b'; alias ll='ls -l'"),
        ("\x18(xy\x18)\x1b2\x18e", "xyxyxy|"),
        ("ll $v \"$v\" `echo c` f*\x1b\x05", "ls -l a b a  b c f*|"),
        ("x !$\x1b^", "x third|"),
        (": f*\x18*", ": file1 file2 |"),
        (": fi\x1b*", ": file1 file2 |"),
        (": fi\x1b{", ": file{1,2} |"),
        (": th\x1b\t", ": third |"),
        (": fiel1\x18s", ": file1|"),
    ] {
        edit(&mut terminal, keys, row);
    }
}

#[test]
fn operate_and_get_next_walks_through_the_history() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("echo one");
    terminal.run("echo two");
    terminal.send("\x10\x10\x0f");
    terminal.expect_on_screen("two\nP> echo one\none\nP> echo two");
}

#[test]
fn read_edits_its_line_in_a_script() {
    let sandbox = Sandbox::new();
    sandbox.write("file1", "");
    let script = r#"read -e -p '1> ' -i 'b c' x y; echo "[$x][$y]"
        read -e -p '2> ' -n 2; echo "[$REPLY]"
        read -er -p '3> ' -d ,; echo "[$REPLY]"
        read -es -p '4> '; echo "[${#REPLY}]"
        read -e -p '5> ' -i part -t 0.1; echo "[$? $REPLY]"
        read -e -p '6> '; echo "[$?]"
        read -e -p '7> '; echo survived"#;
    let mut command = sandbox.interactive();
    command.args(["-c", script]);
    let mut terminal = Terminal::start(command);
    for (prompt, keys, answer) in [
        ("1> ", " fi\t\x01a\r", "[ab][c file1]"),
        ("2> ", "x\x01y", "[yx]"),
        ("3> ", "a\\b,", "[a\\b]"),
        ("4> ", "secret\x02\x04\r", "[5]"),
        ("5> ", "", "[142 part]"),
        ("6> ", CTRL_D, "[1]"),
    ] {
        terminal.expect(prompt);
        terminal.send(keys);
        terminal.expect(answer);
    }
    terminal.expect("7> ");
    terminal.send(CTRL_C);
    terminal.exit_status();
    assert!(!terminal.screen().contains("secre") && !terminal.screen().contains("survived"));
}

#[test]
fn functions_without_a_default_key_and_variables() {
    let sandbox = Sandbox::new();
    sandbox.write("My_file1", "");
    sandbox.write("My_file2", "");
    let inputrc = r#"
        set completion-ignore-case on
        set completion-map-case on
        set comment-begin ": "
        "\C-xm": menu-complete
        "\C-xo": overwrite-mode
        "\C-xu": universal-argument
        "\C-xk": kill-region
        "\C-xf": unix-filename-rubout
        "\C-xh": history-substring-search-backward
        "\C-xv": vi-editing-mode
        Space: magic-space
    "#;
    sandbox.write(".inputrc", inputrc);
    let mut terminal = sandbox.terminal();
    terminal.send("alpha beta\x1b#");
    terminal.expect_on_screen("P> : alpha beta\nP>");
    for (keys, row) in [
        (": my-f\x18m\x18m", ": My_file2 |"),
        (": my-f\x18m\x18m\x18m", ": my-f|"),
        ("abcd\x01\x18ox", "x|cd"),
        ("\x18ux\x18u2y", "xxxxyy|"),
        ("a\0bc\x18k\x01\x19", "bc|a"),
        ("a/b/c/\x18f", "a/b/|"),
        ("bet\x18h", ": alpha beta|"),
        ("x !$ ", "x beta |"),
    ] {
        edit(&mut terminal, keys, row);
    }
    terminal.run("bind 'set show-mode-in-prompt on'");
    terminal.expect_row("@P>");
    terminal.send("(a)\x18v");
    terminal.expect_row("(ins)P> (a)");
    terminal.send("\x1b%x");
    terminal.expect_row("(cmd)P> a)");
}
