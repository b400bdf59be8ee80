//! Tab gets the same candidates from bash-completion as it does in bash.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

use crate::support::terminal::Terminal;
use crate::support::{MXSH, Sandbox};

const BASH_COMPLETION: &str = "/usr/share/bash-completion/bash_completion";

/// Their long options come from a list in the script, or from the program's `--help`.
const WITH_OPTIONS: &str = "addpart apt-cache apt-get base64 blkdiscard blkid blockdev cat chage chcpu chgrp chmem chown \
    chrt col colcrt colrm column cp csplit cut date delpart df diff dir dmesg du env expand fallocate fincore findmnt \
    flock fmt fold fsck.minix fsfreeze fstrim getopt grep groupadd groupdel groupmod gzip hardlink head hexdump hwclock \
    ionice ipcmk ipcrm ipcs isosize last ldattach ln logger look losetup ls lsblk lscpu lsipc lslocks lslogins lsns \
    mcookie mesg mkdir mkfifo mknod mkswap more mountpoint mv namei nl nsenter od paste pr prlimit ptx readprofile \
    renice rev rm rmdir rtcwake script scriptreplay sed seq setpriv setsid setterm sort split swaplabel tac tail taskset \
    tee touch tr ul uname unexpand uniq unshare useradd userdel usermod utmpdump wall wc wdctl wipefs zramctl";

/// What differs in kind: files, quotes, word breaks, users, signals and so on.
const LINES: &[&str] = &[
    "tar --ex",
    "tar xf ",
    "kill -SIGT",
    "kill -TE",
    "dpkg --lis",
    "cd ",
    "cd two\\ w",
    "cd two\\ words/",
    "cat ",
    "cat .hid",
    "cat 'two w",
    "cat \"two words/",
    "cat two\\ words/i",
    "cat it\\'",
    "cat ~/no",
    "cat $HOME/no",
    "cat ~roo",
    "ls --color=",
    "cp --target-directory=fo",
    "gzip -d ",
    "unzip ",
    "chown roo",
    "chown root:roo",
    "chgrp roo",
    "find . -ty",
    "find . -type ",
    "make ta",
    "make -f ",
    "ssh ali",
    "ssh -o Compress",
    "env LC_ALL=C tar --ex",
    "nice gzip --fa",
    "true; id --gr",
    "git chec",
    "git log --on",
    "git config core.ab",
    "gh pr ch",
];

/// Puts `_record` around each command's function, which notes the reply and offers nothing.
const RECORDER: &str = r#"
declare -A _real
_record() {
    local line=$COMP_LINE
    "${_real[$1]}" "$@"
    printf '%s\n' "== $line" "${COMPREPLY[@]}" >>"$_log"
    compopt +o default +o bashdefault +o plusdirs +o dirnames
    COMPREPLY=()
}
_watch() {
    local name
    for name; do
        complete -p "$name" &>/dev/null || _completion_loader "$name"
        [[ $(complete -p "$name") =~ -F\ ([^ ]+) ]] && _real[$name]=${BASH_REMATCH[1]}
    done
    complete -F _record "${!_real[@]}"
}
"#;

fn candidates(
    sandbox: &Sandbox,
    mut shell: Command,
    log: &str,
    lines: &[String],
) -> BTreeMap<String, BTreeSet<String>> {
    shell.envs([("TERM", "xterm"), ("PS1", "P> ")]).current_dir(sandbox.home().join("work"));
    let mut terminal = Terminal::at_prompt(shell);
    assert_eq!(terminal.run(&format!("_log=~/{log}; . ~/setup")), "");
    for line in lines {
        // Ctrl-U takes the line back once Tab is done.
        terminal.send(format!("{line}\t\x15echo do''ne\r"));
        terminal.expect("done\r\n");
        terminal.prompt();
    }
    let log = sandbox.read(log);
    let entries = log.split("== ").skip(1).filter_map(|entry| entry.split_once('\n'));
    entries.map(|(line, reply)| (line.into(), reply.lines().map(String::from).collect())).collect()
}

#[test]
fn bash_completion_gives_the_candidates_that_it_gives_in_bash() {
    if !Path::new(BASH_COMPLETION).exists() {
        return eprintln!("skipped: bash-completion is not installed");
    }
    let sandbox = Sandbox::new();
    for file in ["two words/inner", "folder/deep", "it's", ".hidden", "a.tar", "b.gz", "c.zip"] {
        sandbox.write(&format!("work/{file}"), "");
    }
    sandbox.write("notes", "");
    sandbox.write("work/Makefile", "target:\ntally:\n");
    sandbox.write(".ssh/config", "Host alias-one alias-two\n");
    let with_options = WITH_OPTIONS.split_whitespace().map(|name| format!("{name} --"));
    let lines: Vec<String> = with_options.chain(LINES.iter().map(|&line| line.into())).collect();
    let command = |line: &str| line.rsplit("; ").next().unwrap().split(' ').next().unwrap().to_owned();
    let names = Vec::from_iter(BTreeSet::from_iter(lines.iter().map(|line| command(line)))).join(" ");
    sandbox.write("setup", format!(". {BASH_COMPLETION}\n{RECORDER}\n_watch {names}\n"));

    let (mut bash, mut mxsh) = (sandbox.command("bash"), sandbox.command(MXSH));
    bash.arg("--norc");
    mxsh.args(["-o", "bash"]);
    let wanted = candidates(&sandbox, bash, "bash.log", &lines);
    let found = candidates(&sandbox, mxsh, "mxsh.log", &lines);

    let differing = wanted.iter().filter(|&(line, reply)| found.get(line) != Some(reply));
    let report =
        Vec::from_iter(differing.map(|(line, reply)| format!("{line:?}: {:?}, not {reply:?}", found.get(line))));
    assert!(report.is_empty(), "{}", report.join("\n"));
    let answered = wanted.iter().filter(|(_, reply)| reply.iter().any(|candidate| !candidate.is_empty()));
    let commands = BTreeSet::from_iter(answered.map(|(line, _)| command(line))).len();
    eprintln!("{} lines agree, with candidates for {commands} commands", wanted.len());
    assert!(commands >= 100, "only {commands} commands gave candidates");
}
