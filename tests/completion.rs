//! Tab.
#![cfg(feature = "editor")]

mod support;

use support::Sandbox;
use support::terminal::Terminal;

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
    terminal.expect_on_screen("same a  same&b");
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
fn a_long_list_is_cut_to_the_screen_and_case_and_the_rest_of_a_word_are_forgiven() {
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
fn ctrl_c_during_a_completion_abandons_that_line_and_not_the_next() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    terminal.run("complete -F slow thing");
    for wait in ["sh -c 'echo started >/dev/tty; exec sleep 600'", "echo started >/dev/tty; while :; do :; done"] {
        terminal.run(&format!("slow() {{ {wait}; }}"));
        terminal.send("thing \t");
        terminal.expect("started\r\n");
        terminal.cancel();
        assert_eq!(terminal.run("echo $?"), "130");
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
