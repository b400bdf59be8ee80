//! Prompts, their hooks, and the tools that use them.

use std::path::Path;

use crate::support::terminal::{CTRL_D, Terminal};
use crate::support::{Sandbox, assert_contains};

fn is_missing(path: &str) -> bool {
    let is_missing = !Path::new(path).exists();
    if is_missing {
        eprintln!("skipped: {path} is missing");
    }
    is_missing
}

/// A shell that has read `bashrc` without a word.
#[track_caller]
fn shell_with(sandbox: &Sandbox, bashrc: &str) -> Terminal {
    sandbox.write(".bashrc", bashrc);
    sandbox.write(".config/mxsh/mxshrc", "set -o bash\n. ~/.bashrc\n");
    let mut terminal = Terminal::start(sandbox.interactive());
    assert_eq!(terminal.prompt(), "");
    terminal
}

/// What a line prints before the next prompt.
#[track_caller]
fn output(terminal: &mut Terminal, line: &str) -> String {
    terminal.run(line).trim().into()
}

fn times_sent(terminal: &Terminal, text: &str) -> usize {
    memchr::memmem::find_iter(&terminal.received, text).count()
}

#[test]
fn hooks_run_in_the_order_of_bash() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(
        &sandbox,
        r#"log() { echo "$*" >>~/log; return 7; }
        PS1='$(log PS1 $? ${PIPESTATUS[@]} \# $n)> ' n=0
        PS0='${n:n++:0}$(log PS0 $?)'
        PROMPT_COMMAND=('log a $? ${PIPESTATUS[@]}' 'log b $?')
        trap 'log "[${BASH_COMMAND%% \$*}]"' DEBUG"#,
    );
    for line in ["(exit 3) | false", "", "# note", "fi"] {
        terminal.run(line);
    }
    terminal.cancel();
    let prompt =
        |status, all, count| format!("[log a]\na {status} {all}\n[log b]\nb {status}\nPS1 {status} {all} {count}\n");
    let expected = [
        prompt(0, "0", "1 0"),
        "PS0 0\n[false]\n".into(),
        prompt(1, "3 1", "2 1").repeat(3),
        prompt(2, "2", "2 1"),
        prompt(130, "130", "2 1"),
    ];
    assert_eq!(sandbox.read("log"), expected.concat());
}

#[test]
fn marks_and_upper_lines_are_sent_once() {
    for prompt in [r"\[\e]133;A\a\]above\n\[\e]0;title\a\]> \[\e]133;B\a\]", r"\e]133;A\aabove\n$title> \e]133;B\a"] {
        let sandbox = Sandbox::new();
        let mut terminal = shell_with(&sandbox, &format!("title=$'\\e]0;title\\a' PS1='{prompt}'"));
        for (key, row) in [("e", "> e"), ("c", "> ec"), ("\x01x", "> xec"), ("\x0b", "> x")] {
            terminal.send(key);
            terminal.expect_row(row);
        }
        assert_eq!(terminal.screen().trim_end(), "above\n> x");
        for text in ["]133;A", "above", "]0;title", "]133;B"] {
            assert_eq!(times_sent(&terminal, text), 1, "{text} in {prompt}");
        }
        terminal.send("\x0c");
        terminal.wait_until("the whole prompt", |terminal| (times_sent(terminal, "above") == 2).then_some(()));
    }
}

#[test]
fn a_trap_at_the_prompt_leaves_one_copy_of_it() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, r"trap 'echo caught' USR1; PS1='\e]133;A\aabove\n> '");
    terminal.expect_row(">");
    terminal.signal(nix::sys::signal::Signal::SIGUSR1);
    terminal.expect_on_screen("caught\nabove\n>");
    assert_eq!((terminal.screen().matches("above").count(), times_sent(&terminal, "]133;A")), (1, 1));
}

#[test]
fn a_right_hand_prompt_stays_while_typing() {
    for prompt in [r"\[\e7\e[76Gright\e8\]> ", r"$(printf '\''\e7\e[76Gright\e8'\'')> "] {
        let sandbox = Sandbox::new();
        let mut terminal = shell_with(&sandbox, &format!("PS1='{prompt}'"));
        terminal.send("true");
        terminal.expect_row(&format!("{:75}right", "> true"));
        terminal.wait_until("the cursor", |it| (it.emulator.screen().cursor_position() == (0, 6)).then_some(()));
    }
}

#[test]
fn a_prompt_has_only_the_escapes_of_bash_and_its_commands_see_them() {
    let sandbox = Sandbox::new();
    let bashrc = r#"mkdir -p a/bbb/ccc/d '$(echo run)'; cd a/bbb/ccc/d; PROMPT_DIRTRIM=2; PS1='\g \w $((\j + 1)) $(echo "\W" | tr d D)>'"#;
    let mut terminal = shell_with(&sandbox, bashrc);
    terminal.expect_row(r"\g ~/.../ccc/d 1 D>");
    terminal.run(r"cd ~/'$(echo run)'");
    terminal.expect_row(r"\g ~/$(echo run) 1 $(echo run)>");
}

#[test]
fn a_substitution_sets_the_status_only_for_the_rest_of_its_prompt_or_command() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, "PS1='$? $(exit 4)$?>'");
    terminal.run("false");
    terminal.expect_row("1 4>");
    assert_eq!(output(&mut terminal, r#"echo $? "${PS1@P}" $? $(exit 5) $?"#), "1 1 4> 1 5");
}

#[test]
fn a_hook_starts_a_job_silently() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, "PROMPT_COMMAND='sleep 600 & unset PROMPT_COMMAND'");
    assert_contains(&output(&mut terminal, "jobs"), "sleep 600");
}

#[test]
fn the_debug_trap_can_turn_down_a_stage_of_a_pipeline() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, "shopt -s extdebug; trap '[[ $BASH_COMMAND != *no* ]]' DEBUG");
    assert_eq!(output(&mut terminal, "echo no | cat; echo yes | cat"), "yes");
}

#[test]
fn tmout_ends_an_idle_shell() {
    for editing in ["", "set +o emacs"] {
        let sandbox = Sandbox::new();
        sandbox.write(".config/mxsh/mxshrc", format!("{editing}\ntrap 'echo leaving' EXIT; TMOUT=1"));
        let mut terminal = Terminal::start(sandbox.interactive());
        terminal.expect("auto-logout");
        terminal.expect("leaving");
        assert_eq!(terminal.exit_status(), 0);
    }
}

#[test]
fn ignoreeof_counts_ends_of_file() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, "IGNOREEOF=2");
    for _ in 0..2 {
        terminal.send(CTRL_D);
        assert_contains(&terminal.prompt(), "to leave the shell");
    }
    terminal.send(CTRL_D);
    assert_eq!(terminal.exit_status(), 0);
}

#[test]
fn a_command_sees_a_resize_made_while_it_was_typed() {
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, "");
    terminal.resize(70, 20);
    assert_eq!(output(&mut terminal, "echo $COLUMNS $LINES"), "70 20");
}

#[test]
fn debians_bashrc() {
    if is_missing("/etc/skel/.bashrc") {
        return;
    }
    let sandbox = Sandbox::new();
    let mut terminal = shell_with(&sandbox, ". /etc/skel/.bashrc");
    assert_eq!(output(&mut terminal, "cd /usr; alias ls"), "alias ls='ls --color=auto'");
    terminal.expect(": /usr\x07");
    terminal.expect_on_screen(if nix::unistd::geteuid().is_root() { ":/usr#" } else { ":/usr$" });
}

#[test]
fn gits_prompt() {
    const SCRIPT: &str = "/usr/lib/git-core/git-sh-prompt";
    if is_missing(SCRIPT) {
        return;
    }
    for setting in [r#"PS1='\W$(__git_ps1 " (%s)")> '"#, r#"PROMPT_COMMAND='__git_ps1 "\W" "> "'"#] {
        let sandbox = Sandbox::new();
        let bashrc = format!(". {SCRIPT}; GIT_PS1_SHOWCOLORHINTS=1 GIT_PS1_SHOWUNTRACKEDFILES=1; {setting}");
        let mut terminal = shell_with(&sandbox, &bashrc);
        assert_eq!(output(&mut terminal, "git init -q -b topic work; cd work; touch new; false"), "");
        terminal.expect_row("work (topic %)>");
        assert_eq!(output(&mut terminal, "echo $?"), "1");
    }
}

#[test]
fn direnv() {
    if is_missing("/usr/bin/direnv") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("project/.envrc", "export GREETING='a b'\n");
    let mut terminal = shell_with(&sandbox, r#"eval "$(direnv hook bash)""#);
    assert_contains(&output(&mut terminal, "direnv allow project; cd project; false"), "direnv: export +GREETING");
    assert_eq!(output(&mut terminal, r#"echo "$? $GREETING""#), "1 a b");
    assert_eq!(output(&mut terminal, "cd"), "direnv: unloading");
    assert_eq!(output(&mut terminal, r#"echo "${GREETING-gone}""#), "gone");
}

#[test]
fn zoxide() {
    if is_missing("/usr/bin/zoxide") {
        return;
    }
    let sandbox = Sandbox::new();
    sandbox.write("deep/my project/file", "");
    let mut terminal = shell_with(&sandbox, r#"eval "$(zoxide init bash)""#);
    assert_eq!(output(&mut terminal, "cd 'deep/my project'") + &output(&mut terminal, "cd /"), "");
    assert_eq!(output(&mut terminal, r#"z proj; echo "${PWD#~}""#), "/deep/my project");
}

#[test]
fn a_python_venv() {
    let sandbox = Sandbox::new();
    let made = sandbox.command("python3").args(["-m", "venv", "--without-pip", "env"]).status();
    if !made.is_ok_and(|status| status.success()) {
        return eprintln!("skipped: Python's venv is missing");
    }
    let mut terminal = shell_with(&sandbox, "");
    assert_eq!(output(&mut terminal, "source env/bin/activate"), "");
    terminal.expect_row("(env) P>");
    assert_eq!(output(&mut terminal, "python -c 'import sys; print(sys.prefix[-9:])'"), "/home/env");
    assert_eq!(output(&mut terminal, "deactivate"), "");
    terminal.expect_row("P>");
}
