//! `--import bash`, and how the shell starts afterwards.

mod support;

use std::fs::{self, Permissions};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;

use support::terminal::Terminal;
use support::{MXSH, Sandbox, assert_contains};

const MXSHRC: &str = ".config/mxsh/mxshrc";
const HISTORY: &str = ".local/state/mxsh/history";

fn import(sandbox: &Sandbox) -> String {
    let output = sandbox.mxsh(&["--import", "bash"]);
    assert_eq!((output.status, &*output.stderr), (0, ""));
    output.stdout
}

fn imported(files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    files.iter().for_each(|(name, text)| drop(sandbox.write(name, text)));
    import(&sandbox);
    sandbox
}

fn printed(sandbox: &Sandbox, arguments: &[&str]) -> String {
    sandbox.mxsh(arguments).stdout
}

#[test]
fn a_second_import_changes_nothing() {
    let (sandbox, history) = (Sandbox::new(), b"#1700000000\nfor i in 1\ndo :\ndone\n#1700000001\necho \xff\n");
    let path = sandbox.write(".bash_history", history);
    assert_contains(&import(&sandbox), "Copied 2 commands");
    let after_first = [MXSHRC, HISTORY].map(|name| sandbox.read(name));
    assert_contains(&after_first[1], " 3\nfor i in 1\ndo :\ndone\n");
    assert!(fs::read(sandbox.home().join(HISTORY)).unwrap().ends_with(b"echo \xff\n"));
    assert_contains(&import(&sandbox), "already");
    assert_eq!([MXSHRC, HISTORY].map(|name| sandbox.read(name)), after_first);
    assert_eq!(fs::read(path).unwrap(), history);
}

#[test]
fn each_shells_history_keeps_its_times_and_is_copied_once() {
    let zsh = b": 1700000000:3;for i in 1\\\ndo :\\\ndone\n: 1700000001:0;echo \xc3\x83\x80\n";
    let fish =
        "- cmd: for i in 1\\ndo :\\ndone\n  when: 1700000000\n- cmd: echo à\n  when: 1700000001\n  paths:\n    - à\n";
    let bash = "#1700000000\nfor i in 1\ndo :\ndone\n#1700000001\necho à\n";
    for (other, name, text) in [
        ("zsh", ".histfile", &zsh[..]),
        ("fish", ".local/share/fish/fish_history", fish.as_bytes()),
        ("bash", ".bash_history", bash.as_bytes()),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(name, text);
        assert_contains(&printed(&sandbox, &["--import", other]), "Copied 2 commands");
        assert_contains(&printed(&sandbox, &["--import", other]), "nothing new");
        assert_eq!(sandbox.read(HISTORY), "#1700000000 3\nfor i in 1\ndo :\ndone\n#1700000001\necho à\n", "{other}");
        assert_eq!(sandbox.has(MXSHRC), other == "bash");
    }
}

#[test]
fn the_history_comes_from_an_exported_histfile() {
    let sandbox = Sandbox::new();
    let path = sandbox.write("elsewhere", "make all\n");
    sandbox.run(sandbox.command(MXSH).arg("--import=bash").env("HISTFILE", path), "");
    assert_contains(&sandbox.read(HISTORY), "make all\n");
    assert_eq!(sandbox.read("elsewhere"), "make all\n");
}

#[test]
fn an_existing_mxshrc_keeps_its_link_mode_and_text() {
    let sandbox = Sandbox::new();
    let real = sandbox.write("dotfiles/rc", "own=kept; . ~/.bashrc");
    sandbox.write(".bashrc", "echo rc; own=lost");
    fs::set_permissions(&real, Permissions::from_mode(0o640)).unwrap();
    symlink(&real, sandbox.home().join(".mxshrc")).unwrap();
    import(&sandbox);
    assert!(sandbox.home().join(".mxshrc").is_symlink() && !sandbox.has(MXSHRC));
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(printed(&sandbox, &["-ic", "echo $own"]), "rc\nkept\n");
}

#[test]
fn an_mxshrc_that_is_a_link_to_bashrc_is_left_alone() {
    let sandbox = Sandbox::new();
    symlink(sandbox.write(".bashrc", "echo rc"), sandbox.home().join(".mxshrc")).unwrap();
    import(&sandbox);
    assert_eq!(sandbox.read(".bashrc"), "echo rc");
    assert_eq!(printed(&sandbox, &["-ic", "echo ${BASH_VERSION:+bash}"]), "rc\nbash\n");
}

#[test]
fn what_cannot_be_done_is_named() {
    let sandbox = Sandbox::new();
    assert_contains(&sandbox.mxsh(&["--import", "csh"]).stderr, "csh: only bash, zsh and fish");
    assert_contains(&sandbox.mxsh(&["--import"]).stderr, "needs the name of a shell");
    sandbox.write(MXSHRC, b"\xff\xfea\0");
    sandbox.write(".bash_history", "ls\n");
    let output = sandbox.mxsh(&["--import", "bash"]);
    assert_eq!(output.status, 1);
    assert_contains(&output.stderr, "mxshrc: the file is encoded as UTF-16");
    assert_contains(&output.stdout, "Copied 1 command");
}

#[test]
fn each_kind_of_shell_reads_bashs_files_once() {
    let sandbox = imported(&[
        (".bash_profile", "echo profile ${BASH_VERSION:+bash}; . ~/.bashrc"),
        (".profile", "echo plain"),
        (".bashrc", "echo rc"),
        (".bash_logout", "echo logout"),
    ]);
    assert_eq!(printed(&sandbox, &["-lic", "exit"]), "profile bash\nrc\nlogout\n");
    assert_eq!(printed(&sandbox, &["-lc", ":"]), "profile bash\nrc\n");
    assert_eq!(printed(&sandbox, &["-ic", ". ~/.bashrc"]), "rc\nrc\n");
    assert_eq!(printed(&sandbox, &["-c", "echo ${BASH_VERSION-none}"]), "none\n");
    assert_eq!(printed(&sandbox, &["--norc", "-lic", "exit"]), "plain\n");
    assert_eq!(printed(&sandbox, &["--posix", "-lic", "exit"]), "plain\n");
    let remote = sandbox.run(sandbox.command(MXSH).args(["-c", "$SH -c :; :"]).env("SSH_CLIENT", "client"), "");
    assert_eq!(remote.stdout, "rc\n");
}

#[test]
fn a_login_finds_the_import_when_a_profile_moves_the_configuration() {
    let sandbox = Sandbox::new();
    sandbox.write(".bash_login", "export XDG_CONFIG_HOME=~/settings");
    sandbox.write(".bashrc", "echo rc");
    sandbox.run(sandbox.command(MXSH).arg("--import=bash").env("XDG_CONFIG_HOME", sandbox.home().join("settings")), "");
    assert_eq!(printed(&sandbox, &["-lic", "echo ${XDG_CONFIG_HOME##*/}"]), "rc\nsettings\n");
}

#[test]
fn a_bashrc_that_starts_mxsh_does_not_loop() {
    for (start, readings) in [
        ("exec $SH", 1),
        ("PATH=${SH%/*}:$PATH; exec mxsh -l", 1),
        ("$SH; exit", 1),
        ("command $SH && exit", 1),
        ("exec env A=1 $SH", 2),
        ("exec nice $SH -o emacs", 2),
    ] {
        let sandbox = imported(&[(".bashrc", &format!("echo >>~/count; alias hi='echo hello'; PS1='P> '\n{start}\n"))]);
        let mut terminal = sandbox.terminal();
        assert_eq!(terminal.run("hi ${MXSH_STARTING-there}"), "hello there", "{start}");
        assert_eq!(sandbox.read("count").len(), readings, "{start}");
        terminal.run("$SH");
        assert_eq!(terminal.run("hi"), "hello", "{start}");
        assert_eq!(sandbox.read("count").len(), readings * 2, "{start}");
    }
}

#[test]
fn a_loop_through_another_program_ends() {
    let sandbox = imported(&[(".bashrc", "exec sh -c 'exec $SH'")]);
    assert_contains(&Terminal::start(sandbox.interactive()).prompt(), "keep starting mxsh");
}

#[test]
fn a_login_with_the_systems_skeleton_is_quiet_in_each_dialect() {
    if !Path::new("/etc/skel/.bashrc").exists() || !Path::new("/etc/skel/.profile").exists() {
        return eprintln!("skipped: /etc/skel lacks .bashrc or .profile");
    }
    for (flags, is_imported, expected) in
        [("-l", false, "none"), ("-l --posix", false, "none"), ("-l --bash", false, "1000"), ("-l", true, "1000")]
    {
        let sandbox = Sandbox::new();
        for name in [".bashrc", ".profile"] {
            sandbox.write(name, fs::read(Path::new("/etc/skel").join(name)).unwrap());
        }
        sandbox.write(".bash_aliases", "loaded=${loaded-}$HISTSIZE");
        if is_imported {
            import(&sandbox);
        }
        let output =
            sandbox.run(sandbox.command(MXSH).args(flags.split(' ')).args(["+m", "-ic", "echo ${loaded-none}"]), "");
        assert_eq!((output.stdout.trim(), &*output.stderr), (expected, ""), "{flags}");
        let mut command = sandbox.interactive();
        command.args(flags.split(' '));
        let mut terminal = Terminal::start(command);
        let greeting = terminal.prompt();
        assert!(!greeting.contains("mxsh:") && !greeting.contains("guard:"), "{flags}: {greeting}");
        assert_eq!(terminal.run("echo ${loaded-none}"), expected, "{flags}");
    }
}

#[test]
fn vim_runs_commands_with_the_manuals_line() {
    const LINE: &str = r"set shellpipe=2>&1\|\ tee shellredir=>%s\ 2>&1";
    assert_contains(&include_str!("../man/mxsh.1").replace(r"\e", r"\"), LINE);
    if !Path::new("/usr/bin/vim").exists() {
        return eprintln!("skipped: vim is not installed");
    }
    let sandbox = Sandbox::new();
    sandbox.write("build", "echo 'a.c:7: broken' >&2");
    let commands = [
        LINE,
        r"set makeprg=sh\ build",
        "silent make",
        "call writefile([getqflist()[0].lnum, system('sh build')[:4]], 'found')",
        "silent !echo ${MXSH_VERSION:+ran} >>found",
        "qall!",
    ];
    sandbox.write("commands", commands.join("\n"));
    sandbox.run(sandbox.command("vim").args(["-Nesu", "NONE", "-i", "NONE", "-S", "commands"]).env("SHELL", MXSH), "");
    assert_eq!(sandbox.read("found"), "7\na.c:7\nran\n");
}
