//! The shell under the name `bash`, and beside the real one.

mod support;

use std::io::Write;
use std::path::{Path, PathBuf};

use support::{MXSH, Output, Sandbox, assert_contains};

const BASH: &str = "/bin/bash";

fn link_as_bash(sandbox: &Sandbox) -> PathBuf {
    let link = sandbox.home().join("bin/bash");
    std::fs::create_dir(sandbox.home().join("bin")).unwrap();
    std::os::unix::fs::symlink(MXSH, &link).unwrap();
    link
}

fn is_installed(program: &str) -> bool {
    let is_there = Path::new(program).exists();
    if !is_there {
        // Written past the harness's capture, so that it is seen.
        std::io::stderr().write_all(format!("skipped: {program} is not installed\n").as_bytes()).unwrap();
    }
    is_there
}

#[test]
fn it_reads_the_start_up_files_of_bash() {
    let sandbox = Sandbox::new();
    let bash = link_as_bash(&sandbox);
    for name in [".bash_login", ".profile", ".bashrc", ".bash_logout", ".mxshrc", "other", "env"] {
        sandbox.write(name, format!("echo read {name}"));
    }
    let read = |arguments: &[&str]| {
        let output = sandbox.run(sandbox.command(&bash).env("BASH_ENV", "$HOME/env").args(arguments), "");
        Vec::from_iter(output.stdout.lines().filter_map(|line| line.strip_prefix("read "))).join(" ")
    };
    assert_eq!(read(&["-c", ":"]), "env");
    assert_eq!(read(&["-pc", ":"]), "");
    assert_eq!(read(&["-ic", ":"]), ".bashrc");
    assert_eq!(read(&["--rcfile", "other", "-ic", ":"]), "other");
    assert_eq!(read(&["--norc", "-ic", ":"]), "");
    assert_eq!(read(&["-lic", "exit"]), ".bash_login .bash_logout");
}

#[test]
fn it_takes_the_flags_of_bash() {
    let sandbox = Sandbox::new();
    let bash = link_as_bash(&sandbox);
    let run = |arguments: &[&str]| sandbox.run(sandbox.command(&bash).args(arguments), "");
    assert!(run(&["--version"]).stdout.starts_with("GNU bash, version 5.2."));
    assert_eq!(run(&["-O", "extglob", "-c", "shopt -p extglob"]).stdout, "shopt -s extglob\n");
    let restricted = run(&["-r", "-c", "echo ran"]);
    assert_eq!((restricted.status, &restricted.stdout[..]), (2, ""));
    assert_contains(&restricted.stderr, "no restricted mode");
}

#[test]
fn exported_functions_pass_both_ways() {
    if is_installed(BASH) {
        let script =
            r#"f() ( echo "f $1" ); export -f f; /bin/bash -c 'g() { f "g $1"; }; export -f g; "$SH" --bash -c "g x"'"#;
        assert_eq!(Sandbox::new().mxsh(&["-c", script]).stdout, "f g x\n");
    }
}

#[test]
fn bats_reports_what_it_does_with_bash() {
    const SUITE: &str = r#"
setup() { word=ready; }
helper() {
  [ "$1" = yes ]
}
@test "passes" {
  run echo "$word"
  [ "$output" = ready ]
}
@test "fails" {
  echo shown
  [[ $word == other ]]
}
@test "fails in a helper" {
  helper no
}
@test "is skipped" {
  skip "not now"
}
"#;
    if !is_installed("/usr/bin/bats") {
        return;
    }
    let sandbox = Sandbox::new();
    link_as_bash(&sandbox);
    sandbox.write("suite.bats", SUITE);
    let run = |path: &str| -> Output {
        sandbox.run(sandbox.command("/usr/bin/env").env("PATH", path).args(["bash", "/usr/bin/bats", "suite.bats"]), "")
    };
    let expected = run("/usr/bin:/bin");
    assert_contains(&expected.stdout, "not ok 3 fails in a helper");
    assert_eq!(run(&format!("{}/bin:/usr/bin:/bin", sandbox.home().display())), expected);
}

#[test]
fn all_of_bash_completion_parses() {
    const MAIN: &str = "/usr/share/bash-completion/bash_completion";
    if !is_installed(MAIN) {
        return;
    }
    let entries = Path::new(MAIN).with_file_name("completions").read_dir().unwrap().map(Result::unwrap);
    let files = entries.filter(|entry| entry.file_type().unwrap().is_file()).map(|entry| entry.path());
    let files = Vec::from_iter(files.chain([MAIN.into()]));
    assert!(files.len() > 100, "only {} files", files.len());
    let sandbox = Sandbox::new();
    for file in files.iter().map(|file| file.to_str().unwrap()) {
        for dialect in [&[][..], &["-o", "bash"]] {
            let output = sandbox.mxsh(&[dialect, &["-O", "extglob", "-n", file]].concat());
            assert_eq!((output.status, &output.stderr[..]), (0, ""), "{file} {dialect:?}");
        }
    }
}
