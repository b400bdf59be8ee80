//! Where candidates come from.

use super::{Sandbox, assert_completes, terminal};

const PAGE: &str = ".SH OPTIONS\n.TP\n\\fB\\-\\-width\\fR=N\nuse N cells\n.TP\n.B \\-\\-wild\nroam freely\n";

#[test]
fn through_aliases_and_wrappers() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/file", "");
    let mut terminal = terminal(&sandbox);
    terminal.run("f() { COMPREPLY=(\"after-$3\"); }; complete -F f tool; complete -W own mine");
    terminal.run("alias one='tool -x' two='one sub' tool='tool -y' mine=tool please='sudo ' go='true; cd'");
    assert_completes(
        &mut terminal,
        &[
            ("one ", "one after--x "),
            ("two a", "two after-sub "),
            ("mine ", "mine own "),
            ("please two ", "please two after-sub "),
            ("go fo", "go folder/"),
            ("timeout -k 1 --signal INT 5 tool ", "timeout -k 1 --signal INT 5 tool after-tool "),
            ("time -p nice -n 5 env -u A B=1 basena", "time -p nice -n 5 env -u A B=1 basename "),
            ("sudo -Eu root -- xargs -I{} basena", "sudo -Eu root -- xargs -I{} basename "),
            ("exec -a name basena", "exec -a name basename "),
        ],
    );
}

#[test]
fn paths_inside_a_word() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/file", "");
    let mut terminal = terminal(&sandbox);
    assert_completes(
        &mut terminal,
        &[
            ("PATH=/a:/us", "PATH=/a:/usr/"),
            ("export PATH=$PATH:~/fo", "export PATH=$PATH:~/folder/"),
            ("env A=$HOME/fo", "env A=$HOME/folder/"),
            ("tool --file=/us", "tool --file=/usr/"),
            ("dd if=/de", "dd if=/dev/"),
            ("tool -I/us", "tool -I/usr/"),
        ],
    );
}

#[test]
fn each_builtin_gets_its_kind_of_thing() {
    let sandbox = Sandbox::new();
    sandbox.write("projects/rocket/file", "");
    let mut terminal = terminal(&sandbox);
    terminal.run("my_function() { :; }; my_variable=1; alias my_alias=:; CDPATH=~/projects");
    assert_completes(
        &mut terminal,
        &[
            ("kill -TE", "kill -TERM "),
            ("kill -s SIGHU", "kill -s SIGHUP "),
            ("trap : EXI", "trap : EXIT "),
            ("set -eo pipe", "set -eo pipefail "),
            ("shopt -s histap", "shopt -s histappend "),
            ("unset -f my_", "unset -f my_function "),
            ("read -r my_", "read -r my_variable "),
            ("unalias my_", "unalias my_alias "),
            ("cd roc", "cd rocket/"),
            ("bind -q yank-la", "bind -q yank-last-arg "),
            ("help whi", "help while "),
            ("complete -o nosp", "complete -o nospace "),
        ],
    );
    for (typed, description) in [("read -", "keep backslashes"), ("kill -T", "ask to end"), ("my_", "alias for :")] {
        terminal.send(format!("{typed}\t"));
        terminal.expect_on_screen(description);
        terminal.cancel();
    }
}

#[test]
fn kill_finds_a_process_by_its_name() {
    let sandbox = Sandbox::new();
    let mut terminal = terminal(&sandbox);
    let name = format!("napper{}x", std::process::id());
    terminal.run(&format!("ln -s \"$(command -v sleep)\" {name}; ./{name} 600 &"));
    let id = terminal.run(&format!("until grep -q ^./{name} /proc/$!/cmdline; do :; done; echo $!"));
    assert_completes(&mut terminal, &[(&format!("kill -0 {name}"), &format!("kill -0 {id} "))]);
    terminal.run("kill $!");
}

#[test]
fn options_come_from_the_manual_and_the_command_is_not_run() {
    let sandbox = Sandbox::new();
    sandbox.write("manuals/man1/tool.1", PAGE);
    sandbox.write("manuals/man1/units.1", ".so man1/tool.1\n");
    sandbox.write("manuals/man1/circle.1", ".so man1/circle.1\n");
    sandbox.write("manuals/man8/tool-sub.8", ".Bl -tag\n.It Fl deep\nDigs.\n.El\n");
    // bash-completion would ask a command of this name for its help.
    sandbox.write("bin/units", "#!/bin/sh\n: >~/ran\n");
    let mut terminal = terminal(&sandbox);
    terminal.run("gzip manuals/man1/tool.1; chmod +x bin/units; PATH=~/bin:$PATH MANPATH=~/manuals");
    assert_completes(
        &mut terminal,
        &[
            ("tool --wid", "tool --width="),
            ("units --wil", "units --wild "),
            ("tool -v sub -d", "tool -v sub -deep "),
            ("circle --w", "circle --w"),
        ],
    );
    terminal.send("tool --wi\t");
    terminal.expect_on_screen("roam freely");
    terminal.cancel();
    terminal.run("complete -W '--width= --wild' tool");
    terminal.run("printf '.TP\\n--wild\\nedited since\\n' >manuals/man1/tool.1");
    terminal.send("tool --wi\t");
    terminal.expect_on_screen("edited since");
    assert!(!sandbox.has("ran"));
}
