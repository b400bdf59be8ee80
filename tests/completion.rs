//! Tab.
#![cfg(feature = "editor")]

#[path = "completion/menu.rs"]
mod menu;
#[path = "completion/sources.rs"]
mod sources;
mod support;

use support::Sandbox;
use support::terminal::{CTRL_C, SLEEPER, Terminal};

fn terminal(sandbox: &Sandbox) -> Terminal {
    let mut terminal = sandbox.terminal();
    terminal.run("set +o suggest");
    terminal
}

#[track_caller]
fn assert_completes(terminal: &mut Terminal, cases: &[(&str, &str)]) {
    for (typed, completed) in cases {
        terminal.send(format!("{typed}\t|"));
        terminal.expect_row(&format!("P> {completed}|"));
        terminal.cancel();
    }
}

#[test]
fn commands_variables_jobs_and_users() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("my_function() { :; }; alias my_alias=:; MY_VARIABLE=1; sleep 600 &");
    assert_completes(
        &mut terminal,
        &[
            ("my_f", "my_function "),
            ("true && my_a", "true && my_alias "),
            ("sudo -u root basena", "sudo -u root basename "),
            ("echo $(getopts", "echo $(getopts "),
            ("echo \"a$MY_V", "echo \"a$MY_VARIABLE"),
            ("echo ${MY_V", "echo ${MY_VARIABLE}"),
            ("fg ", "fg %1 "),
            ("kill %sl", "kill %sleep "),
            ("ls ~roo", "ls ~root/"),
        ],
    );
}

#[test]
fn files_are_quoted_and_cd_offers_only_folders() {
    let sandbox = Sandbox::new();
    for name in ["a file", "it's $(x)", "bell\x07", "docs/page one", "docs.txt", "same a", "same&b", "x=y"] {
        sandbox.write(name, "contents");
    }
    let mut terminal = terminal(&sandbox);
    assert_completes(
        &mut terminal,
        &[
            ("cat a", "cat a\\ file "),
            ("cat \"a", "cat \"a file\" "),
            ("cat 'it", "cat 'it'\\''s $(x)' "),
            ("cat it", "cat it\\'s\\ \\$\\(x\\) "),
            ("cat be", "cat be$'ll\\x07' "),
            ("cd d", "cd docs/"),
            ("cat <~/docs/p", "cat <~/docs/page\\ one "),
            ("cat $HOME/docs/p", "cat $HOME/docs/page\\ one "),
            ("dd if=docs.", "dd if=docs.txt "),
            ("cat x=", "cat x=y "),
            ("cat sa", "cat same"),
        ],
    );
    terminal.send("cat sa\t");
    terminal.expect_on_screen("same a  same&b");
    terminal.cancel();
    assert_eq!(terminal.run("wc -c <be\t"), "8");
}

#[test]
fn complete_takes_word_lists_functions_and_commands() {
    let sandbox = Sandbox::new();
    sandbox.write("completer", "echo \"$2-$3-$COMP_POINT\"");
    sandbox.write(".config/mxsh/completions/mine.sh", "complete -W loaded mine");
    let mut terminal = terminal(&sandbox);
    terminal.run("complete -W 'start stop' one; complete -C 'sh completer' three; complete -o nospace -F f two");
    terminal.run("f() { echo noise; COMPREPLY=(\"$2$COMP_CWORD${COMP_WORDS[1]}\"); }");
    assert_completes(
        &mut terminal,
        &[
            ("one sta", "one start "),
            ("sudo one sto", "sudo one stop "),
            ("two a b", "two a b2a"),
            ("three a b", "three a b-a-9 "),
            ("mine l", "mine loaded "),
        ],
    );
    assert_eq!(terminal.run("complete -p one; complete -r one; complete -p one 2>&-"), "complete -W 'start stop' one");
}

#[test]
fn the_shipped_completions_load_on_demand() {
    let sandbox = Sandbox::new();
    sandbox.write("Makefile", "FLAGS := x\ninstall-all: one\n\t$(shell touch ran)\n");
    sandbox.write(".ssh/config", "Host buildbox *.wild\n");
    sandbox.write("manuals/man1/frobnicate.1.gz", "");
    sandbox.write("bin/cargo", "#!/bin/sh\nprintf 'Installed:\\n    clippy  Checks\\n'");
    let mut terminal = terminal(&sandbox);
    assert_eq!(terminal.run("complete -p; chmod +x bin/cargo; PATH=~/bin:$PATH MANPATH=~/manuals"), "");
    terminal.run("git init -q . 2>&-; git -c user.name=a -c user.email=a@example.com commit -qm a --allow-empty");
    terminal.run("git branch 'feature/$(x)'; git remote add upstream .");
    assert_completes(
        &mut terminal,
        &[
            ("git cherry-p", "git cherry-pick "),
            ("git switch fe", "git switch feature/\\$\\(x\\) "),
            ("git -C . push up", "git -C . push upstream "),
            ("git commit --ame", "git commit --amend "),
            ("git commit --AME", "git commit --amend "),
            ("git add Make", "git add Makefile "),
            ("cargo cli", "cargo clippy "),
            ("make ins", "make install-all "),
            ("ssh me@bui", "ssh me@buildbox "),
            ("man frob", "man frobnicate "),
            ("mxsh --expl", "mxsh --explain "),
        ],
    );
    assert!(!sandbox.has("ran"));
}

#[test]
fn a_long_list_is_paged_to_the_screen_and_case_and_the_rest_of_a_word_are_forgiven() {
    let sandbox = Sandbox::new();
    sandbox.write("README.md", "");
    (0..500).for_each(|number| drop(sandbox.write(&format!("many/file{number}"), "")));
    let mut terminal = terminal(&sandbox);
    assert_completes(&mut terminal, &[("cat read", "cat README.md "), ("cat many/f", "cat many/file")]);
    terminal.send("cat many/\t");
    terminal.expect_on_screen(" more)");
    terminal.cancel();
    terminal.send("cat READ.md\x02\x02\x02\t\x05|");
    terminal.expect_row("P> cat README.md|");
}

#[test]
fn ctrl_c_ends_a_slow_completion_and_keeps_the_line() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("complete -F slow echo");
    for wait in ["x=$(sh -c 'echo started >&2; exec sleep 600')", SLEEPER, "echo started; while :; do :; done"] {
        terminal.run(&format!("slow() {{ {wait}; COMPREPLY=(late); }}; (exit 7)"));
        terminal.send("echo $? \t");
        terminal.expect("started\r\n");
        terminal.send(CTRL_C);
        terminal.expect_row("P> echo $?");
        terminal.send("kept\r");
        terminal.expect("7 kept\r\n");
        terminal.prompt();
    }
}

#[test]
fn a_function_is_told_and_obeyed_as_in_bash() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("reply() { COMPREPLY=(\"${answer[@]}\"); }; complete -F reply x; complete -o nospace -F reply y");
    terminal.run("answer=('topic '); list='alpha beta'; complete -W '$list' z");
    assert_completes(&mut terminal, &[("y t", "y topic "), ("z b", "z beta ")]);
    terminal.run("answer=(value)");
    assert_completes(
        &mut terminal,
        &[
            ("x --key=v", "x --key=value "),
            ("x host:", "x host:value "),
            ("x a\\:v", "x value "),
            ("x --key=\"a v", "x --key=\"value\" "),
            ("/no/such/x v", "/no/such/x value "),
        ],
    );
    terminal.run("COMP_WORDBREAKS=${COMP_WORDBREAKS//:}");
    assert_completes(&mut terminal, &[("x host:", "x value ")]);
    terminal.run("reply() { printf '<%s>' \"${COMP_WORDS[@]}\" $COMP_CWORD \"$@\" \"$COMP_LINE\" >&2; echo >&2; }");
    terminal.send(": ; A=1 x --a=b 'c d'; :\x02\x02\x02\x02\x02\x02\x02\x02\x02\t");
    terminal.expect("<x><--a><=><b><'c d'><3><x><b><=><x --a=b 'c d'>");
    terminal.expect_row("P> : ; A=1 x --a=b 'c d'; :");
}

#[test]
fn a_function_can_read_the_terminal() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("pick() { echo which >&2; COMPREPLY=($(head -c 2)); }; complete -F pick x");
    terminal.send("x \t");
    terminal.expect("which\r\n");
    terminal.send("ab");
    terminal.expect_row("P> x ab");
}

#[test]
fn each_setting_has_its_effect() {
    let sandbox = Sandbox::new();
    sandbox.write("a b", "");
    sandbox.write("dir/file", "");
    let mut terminal = terminal(&sandbox);
    terminal.run("set -o bash; reply() { COMPREPLY=(\"${answer[@]}\"); }; MY_VARIABLE=1");
    for (settings, answer, typed, completed) in [
        ("filenames", "'a b'", "x ", "x a\\ b "),
        ("filenames", "dir", "x ", "x dir/"),
        ("filenames -o noquote", "'a b'", "x ", "x a b "),
        ("default", "", "x k=a", "x k=a\\ b "),
        ("bashdefault", "", "x $MY_V", "x $MY_VARIABLE"),
        ("bashdefault", "", "x a", "x a"),
        ("dirnames", "", "x d", "x dir/"),
        ("plusdirs", "dig", "x d", "x di"),
        ("nosort", "zz aa", "x ", "x "),
    ] {
        terminal.run(&format!("complete -o {settings} -F reply x; answer=({answer})"));
        assert_completes(&mut terminal, &[(typed, completed)]);
    }
    terminal.send("x \t");
    terminal.expect_on_screen("zz  aa");
}

#[test]
fn the_default_empty_and_initial_specifications_and_retries() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("load() { complete -W \"for-$1\" $1; return 124; }; complete -D -F load");
    terminal.run("complete -E -W empty; complete -I -W initial; again() { return 124; }; complete -F again y");
    assert_completes(&mut terminal, &[("x ", "x for-x "), ("", "empty "), ("i", "initial "), ("y zz", "y zz")]);
    terminal.expect_on_screen("keeps asking");
}

#[test]
fn the_options_of_shopt() {
    let sandbox = Sandbox::new();
    for name in ["folder/main.c", "folder/main.o", "only.o"] {
        sandbox.write(name, "");
    }
    sandbox.write("hosts", "192.0.2.1 buildbox\n");
    let mut terminal = terminal(&sandbox);
    terminal.run("set -o bash; complete -W word x; alias y='x -v'; FIGNORE=.o HOSTFILE=hosts F=folder");
    for (change, typed, completed) in [
        (":", "y w", "y w"),
        ("shopt -s progcomp_alias", "y w", "y word "),
        ("shopt -u progcomp", "x f", "x folder/"),
        (":", "x on", "x on"),
        ("shopt -u force_fignore", "x on", "x only.o "),
        (":", "x me@bu", "x me@buildbox "),
        ("shopt -u hostcomplete", "x me@bu", "x me@bu"),
        (":", "x $F/m", "x $F/main.c "),
        ("shopt -s direxpand", "x $F/m", "x folder/main.c "),
        ("shopt -s dirspell", "x fodler/m", "x folder/main.c "),
    ] {
        terminal.run(change);
        assert_completes(&mut terminal, &[(typed, completed)]);
    }
}

#[test]
fn a_hangup_during_a_completion_ends_the_shell() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("slow() { echo started >/dev/tty; while :; do :; done; }; complete -F slow thing");
    terminal.send("thing \t");
    terminal.expect("started\r\n");
    terminal.signal(nix::sys::signal::Signal::SIGHUP);
    assert_eq!(terminal.exit_status(), 129);
}
