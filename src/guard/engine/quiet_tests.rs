//! What is known about Opaque values keeps harmless commands quiet, and no others.

use super::tests::{shell, with_engine};
use crate::guard::{Policy, Verdict};

/// The lines that are stopped. With no second check, a doubt stops one too.
fn stopped<'l>(policy: &str, lines: &'l str, has_second_check: bool) -> Vec<&'l str> {
    let policy = Policy::parse(policy).unwrap();
    let is_stopped = |line: &&str| {
        let judgement = with_engine(&mut shell(), &policy, |engine| engine.judge_script(line.as_bytes())).unwrap();
        judgement.verdict() != Verdict::Allow || !has_second_check && !judgement.doubts.is_empty()
    };
    lines.lines().filter(is_stopped).collect()
}

#[test]
fn harmless_commands_of_an_agent_are_quiet() {
    let asked = stopped("(include :builtin)", include_str!("harmless_commands.txt"), false);
    assert!(asked.len() <= 10, "{asked:#?}");
}

#[test]
fn whole_folders_and_failed_moves_ask() {
    let lines = "find ~ -type f | xargs rm\nfor f in ~/*; do rm -rf \"$f\"; done\ncd ~; cd missing; rm -rf *";
    assert_eq!(stopped("(include :builtin)", lines, true).len(), 3);
}

#[test]
fn a_maybe_that_no_check_will_settle_asks() {
    let policy = r#"(default :allow) (rule (command "touch") (args (anywhere "no")) (effect :deny))"#;
    let lines = "xargs touch <names\nfind . -exec touch {} +\nsh -c 'touch $(echo no)'";
    assert_eq!(stopped(policy, lines, true).len(), 3);
    assert_eq!(stopped(policy, "touch $(echo no)\nfind . -name '*.c' -exec touch {} +", true), [""; 0]);
}

#[test]
fn ordinary_work_on_lists_is_quiet_at_the_prompt() {
    assert_eq!(stopped("(include :builtin)", include_str!("list_commands.txt"), true), [""; 0]);
    assert_eq!(stopped("(include :builtin)", "xargs rm -rf <list", false).len(), 1);
    let own_rule = r#"(include :builtin) (rule (command "rm") (args (anywhere "keep")) (effect :ask))"#;
    assert_eq!(stopped(own_rule, "xargs rm <list", true).len(), 1);
}

#[test]
fn an_opaque_word_is_not_taken_for_a_dry_run() {
    let lines = "docker compose -f \"$(x)\" down -v\nkubectl delete pods --all -n \"$(x)\"";
    assert_eq!(stopped("(include :builtin)", lines, false).len(), 2);
}
