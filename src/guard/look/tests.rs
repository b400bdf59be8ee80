//! Commands are only judged here. What runs is the set-up, in a temporary home.

use std::path::PathBuf;
use std::time::Duration;

use super::budget::Budget;
use super::repository::{Failure, Git, Untracked};
use super::stake::describe;
use super::tree::Census;
use crate::Shell;
use crate::guard::engine::tests::with_engine;
use crate::guard::{Judgement, Policy, Verdict};

struct Home(tempfile::TempDir);

impl Home {
    /// `work` is a clone of `origin`, with `src/a` and `src/b` pushed.
    fn after(script: &str) -> Home {
        let home = Home(tempfile::tempdir().unwrap());
        let start = "git config --global user.name t; git config --global user.email t@t
            git init -qb main origin; cd origin; mkdir src; echo a >src/a; echo b >src/b; echo out >.gitignore
            git add .; git commit -qm one; cd ..; git clone -q origin work; cd work";
        let mut shell = std::process::Command::new("sh");
        shell.env_clear().env("PATH", std::env::var_os("PATH").unwrap()).env("HOME", home.0.path());
        assert!(
            shell.args(["-ec", &format!("{start}\n{script}")]).current_dir(home.0.path()).status().unwrap().success()
        );
        home
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn judge(&self, command: &str) -> Judgement {
        let builder = Shell::builder().env("HOME", self.0.path().to_str().unwrap());
        let mut shell = builder.cwd(self.path("work")).build().unwrap();
        with_engine(&mut shell, &Policy::built_in(), |engine| engine.judge_script(command.as_bytes())).unwrap()
    }

    #[track_caller]
    fn expect(&self, asks: &[&str], allows: &[&str]) {
        for (commands, verdict) in [(asks, Verdict::Ask), (allows, Verdict::Allow)] {
            for command in commands {
                assert_eq!(self.judge(command).verdict(), verdict, "{command}");
            }
        }
    }

    fn stake(&self, command: &str) -> String {
        self.judge(command).findings[0].stake.clone().unwrap_or_default()
    }
}

#[test]
fn nothing_is_asked_where_nothing_would_be_lost() {
    let home = Home::after("mkdir out build empty; touch out/x build/x; git branch topic; rm src/b");
    let git = ["git reset --hard", "git restore .", "git clean -fd -e build", "git checkout -f", "git branch -D topic"];
    home.expect(&["git submodule foreach git reset --hard", "GIT_DIR=../origin/.git git reset --hard"], &git);
    home.expect(&["rm -rf ../origin"], &["rm -rf src out build empty", "rm -rf ../work", "rm -rf .git", "rm -rf *"]);
}

#[test]
fn changes_count_where_the_command_reaches_them() {
    let home = Home::after("echo more >>src/a; git branch topic; ln -s src link");
    home.expect(
        &["git restore src/a", "git checkout src", "git checkout -- src/a", "git -C src checkout topic a", "rm -r s*"],
        &[
            "git restore src/b",
            "git checkout topic",
            "git restore --staged src/a",
            "git checkout -b src",
            "rm -rf link",
        ],
    );
    home.expect(&["git rm -f src/a", "git switch -f topic", "cd ..; rm -r work"], &["git rm -f src/b", "rm src/a"]);
    home.expect(&[], &["ssh box rm -rf src", &format!("ssh box rm -rf {}", home.path("work/src").display())]);
    assert_eq!(home.stake("rm -rf src"), "2 files, 9 bytes, 1 with uncommitted changes");
    assert_eq!(home.stake("git reset --hard"), "1 file with uncommitted changes");
}

#[test]
fn staged_and_untracked_files_count() {
    let home = Home::after("echo more >>src/a; git add .; mkdir new; touch new/x; git worktree add -q ../clean");
    home.expect(
        &["git restore -SW src/a", "git checkout HEAD -- src", "git clean -fd", "git clean -f new", "rm -r new"],
        &["git restore src/a", "git clean -f", "git clean -fdX", "git clean -fdn", "git worktree remove -f ../clean"],
    );
    std::fs::write(home.path("clean/notes"), "").unwrap();
    assert_eq!(home.stake("git worktree remove -f ../clean"), "1 untracked");
}

#[test]
fn commits_and_stashes_count_when_there_is_no_other_copy() {
    let home = Home::after(
        "git checkout -qb topic; git commit -qm two --allow-empty; git branch twin; git checkout -q main
         git commit -qm three --allow-empty; echo more >>src/a; git stash -q",
    );
    home.expect(&["git reset --hard HEAD~", "rm -rf .git"], &["git branch -D topic", "git reset --hard", "rm -r src"]);
    assert_eq!(home.stake("git branch -D topic twin"), "1 commit on no remote (\"two\")");
    assert!(home.stake("rm -rf ../work").ends_with(", 1 stash"));
}

#[test]
fn looking_runs_nothing_that_a_repository_names() {
    let home = Home::after(
        r#"printf '#!/bin/sh\n: >"%s/ran"\n' "$HOME" >../mark; chmod +x ../mark; mark=$HOME/mark
        git clone -q ../origin inner; git add inner 2>/dev/null
        for repository in . inner; do (
            cd $repository; echo '* filter=f diff=f' >.git/info/attributes; echo 'b filter=P.q' >>.git/info/attributes
            for key in core.fsmonitor core.pager filter.f.clean filter.P.q.process diff.f.textconv gpg.program
            do git config $key "$mark"; done
            git config filter.f.required true; cp "$mark" .git/hooks/post-index-change; echo x >src/a; touch src/b
        ) done; cp "$mark" ../git"#,
    );
    let index = std::fs::read(home.path("work/.git/index")).unwrap();
    home.expect(
        &["git restore src/a", "rm -rf ../work", "PATH=~ git checkout src", "git clean -f; git restore ."],
        &[],
    );
    assert!(!home.path("ran").exists());
    assert_eq!(std::fs::read(home.path("work/.git/index")).unwrap(), index);
}

#[test]
fn git_is_stopped_at_the_deadline() {
    let home = Home::after("rm .git/index; mkfifo .git/index");
    let git = Git { budget: &Budget::new(Duration::from_millis(50), 0), home: None, configuration: None };
    assert_eq!(git.changes(&home.path("work"), &[], Untracked::Listed).err(), Some(Failure::OutOfTime));
}

#[test]
fn a_count_stops_with_its_budget() {
    let home = Home::after("mkdir many; cd many; touch 1 2 3 4 5 6 7 8; ln -s .. up; mkfifo pipe");
    let count = |entries| Census::of(&[home.path("work/many")], &Budget::new(Duration::from_secs(60), entries));
    assert_eq!(count(100), Census { files: 9, bytes: 2, is_whole: true });
    assert!(!count(5).is_whole && count(5).files <= 3);
    let large = Census { files: 1_204, bytes: 3_200_000_000, is_whole: false };
    assert_eq!(describe(Some(large), None).unwrap(), "at least 1,204 files, 3.2 GB");
}

#[test]
fn a_question_names_the_kubernetes_context() {
    let home = Home::after(
        "mkdir ../.kube; echo 'current-context: \"live\"' >../.kube/config; mkfifo pipe; echo 'current-context: test' >other",
    );
    let policy = Policy::parse("(default :allow) (rule (command (or \"kubectl\" \"helm\")) (effect :ask))").unwrap();
    let builder = Shell::builder().env("HOME", home.0.path().to_str().unwrap());
    let mut shell = builder.cwd(home.path("work")).build().unwrap();
    for (command, context) in [
        ("kubectl delete ns a", "live"),
        ("KUBECONFIG=pipe:other kubectl delete ns a", "test"),
        ("helm uninstall a --kube-context=far", "far"),
    ] {
        let judgement = with_engine(&mut shell, &policy, |engine| engine.judge_script(command.as_bytes())).unwrap();
        assert_eq!(judgement.findings[0].stake, Some(format!("Kubernetes context {context}")));
    }
}
