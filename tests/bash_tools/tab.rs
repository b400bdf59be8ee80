//! Completions that are written for bash.

use std::path::Path;

use crate::support::Sandbox;
use crate::support::terminal::Terminal;

const BASH_COMPLETION: &str = "/usr/share/bash-completion/bash_completion";
const COMMON: &[(&str, &str)] = &[
    ("tar --extr", "tar --extract "),
    ("kill -TE", "kill -TERM "),
    ("kill -SIGT", "kill -SIGT"),
    ("dpkg --listf", "dpkg --listfiles "),
];

/// A shell that has run `set_up` in silence, if bash-completion and the files are there.
fn terminal(sandbox: &Sandbox, files: &[&str], set_up: &str) -> Option<Terminal> {
    if let Some(missing) = files.iter().chain([&BASH_COMPLETION]).find(|file| !Path::new(file).exists()) {
        eprintln!("skipped: {missing} is missing");
        return None;
    }
    let mut terminal = sandbox.terminal();
    assert_eq!(terminal.run(&format!("set +o suggest; {set_up}")), "");
    Some(terminal)
}

#[track_caller]
fn assert_completes(terminal: &mut Terminal, cases: &[(&str, &str)]) {
    for (typed, completed) in cases {
        terminal.send(format!("{typed}\t|"));
        terminal.expect_row(&format!("P> {completed}|"));
        terminal.cancel();
    }
    assert!(!terminal.screen().contains("mxsh:"), "{}", terminal.screen());
}

fn check_in_bash_dialect(files: &[&str], set_up: &str, cases: &[(&str, &str)]) {
    let sandbox = Sandbox::new();
    sandbox.write("tool", ARGCOMPLETE_TOOL);
    if let Some(mut terminal) = terminal(&sandbox, files, &format!("set -o bash; . {BASH_COMPLETION}; {set_up}")) {
        assert_completes(&mut terminal, cases);
    }
}

#[test]
fn bash_completion_when_sourced() {
    check_in_bash_dialect(&["/usr/bin/dpkg"], ":", COMMON);
}

#[test]
fn bash_completion_on_demand_leaves_the_shell_as_it_was() {
    let sandbox = Sandbox::new();
    let set_up = "set -u; quote() { echo mine; }; complete -W own ls";
    let Some(mut terminal) = terminal(&sandbox, &["/usr/bin/dpkg"], set_up) else { return };
    let state = "{ set +o; shopt; echo ${BASH_VERSION-}; quote; } | cksum";
    let before = terminal.run(state);
    terminal.run("(exit 7)");
    assert_eq!(terminal.run("echo $? /dev/nul\t"), "7 /dev/null");
    assert_completes(&mut terminal, COMMON);
    assert_completes(&mut terminal, &[("ls o", "ls own "), ("mxsh --expl", "mxsh --explain ")]);
    assert_eq!(terminal.run(state), before);
}

#[test]
fn git() {
    let cases = [("git cherry-p", "git cherry-pick "), ("git log --pretty=onel", "git log --pretty=oneline ")];
    check_in_bash_dialect(&["/usr/share/bash-completion/completions/git"], "git init -q -b main", &cases);
}

const ARGCOMPLETE_TOOL: &str = "#!/usr/bin/python3
import argparse, argcomplete
parser = argparse.ArgumentParser()
parser.add_argument('--colour', choices=['red', 'green'])
argcomplete.autocomplete(parser)
";

#[test]
fn argcomplete() {
    check_in_bash_dialect(
        &["/usr/bin/register-python-argcomplete"],
        "chmod +x tool; PATH=$PATH:~; eval \"$(register-python-argcomplete tool)\"",
        &[("tool --col", "tool --colour "), ("tool --colour=g", "tool --colour=green ")],
    );
}

#[test]
fn gh() {
    check_in_bash_dialect(
        &["/usr/bin/gh"],
        "eval \"$(gh completion -s bash)\"",
        &[("gh pr checko", "gh pr checkout ")],
    );
}

#[test]
fn rustup() {
    let folders = std::env::var_os("PATH").unwrap_or_default();
    let found = std::env::split_paths(&folders).map(|folder| folder.join("rustup")).find(|path| path.exists());
    let rustup = found.map_or("/usr/bin/rustup".into(), |path| path.display().to_string());
    let set_up = format!("{rustup} completions bash >rustup.bash 2>/dev/null; . ./rustup.bash");
    check_in_bash_dialect(&[&rustup], &set_up, &[("rustup toolc", "rustup toolchain ")]);
}

#[test]
fn fzf_picks_a_file_after_two_stars() {
    let (sandbox, script) = (Sandbox::new(), "/usr/share/bash-completion/completions/fzf");
    sandbox.write("deep/the needle", "");
    let set_up = format!("set -o bash; . {BASH_COMPLETION}; . {script}; FZF_COMPLETION_OPTS=--no-height");
    let Some(mut terminal) = terminal(&sandbox, &[script], &set_up) else { return };
    terminal.send("cat needle**\t");
    terminal.expect_on_screen("> deep/the needle");
    terminal.send("\r");
    terminal.expect_row("P> cat deep/the\\ needle");
}
