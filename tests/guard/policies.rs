//! Policies as the program applies them: packs, children, and commands whose values no check will see.

use crate::support::{Sandbox, assert_contains};

const NO_TOUCHING: &str = r#"(default :allow) (rule (command "touch") (args (anywhere "no" "~/x")) (effect :deny))"#;

fn verdict(policy: &str, line: &str) -> i32 {
    let sandbox = Sandbox::new();
    sandbox.write("policy", policy);
    sandbox.mxsh(&["--policy", "policy", "--explain", "-c", line]).status
}

#[test]
fn a_rule_holds_behind_other_programs_and_in_child_shells() {
    let lines = [
        "xargs touch <names",
        "find . -name '*' -exec touch {} +",
        r#"sh -c "touch \$(echo no)""#,
        "$SH script",
        "mkdir sub; cd sub; $SH ../script",
        "touch ~/x",
    ];
    for line in lines {
        let sandbox = Sandbox::new();
        for (name, text) in [("policy", NO_TOUCHING), ("names", "no"), ("script", "touch no")] {
            sandbox.write(name, text);
        }
        let by_flag = sandbox.mxsh(&["--policy", "policy", "-c", line]);
        sandbox.run(sandbox.command("rm").args(["-rf", "sub"]), "");
        let mut by_variable = sandbox.command(crate::support::MXSH);
        let by_variable = sandbox.run(by_variable.env("MXSH_POLICY", "policy").args(["-c", line]), "");
        assert_eq!((by_flag.status, by_variable.status), (126, 126), "{line}: {}", by_flag.stderr);
        assert!(!sandbox.has("no") && !sandbox.has("sub/no") && !sandbox.has("x"), "{line}");
    }
}

#[test]
fn packs_are_included_and_left_out_by_name() {
    let (push, volume) = ("git push --force", "docker volume rm data");
    let only_git = r#"(default :allow) (include (pack "git"))"#;
    assert_eq!((verdict(only_git, push), verdict(only_git, volume)), (3, 0));
    let all_but_git = r#"(include :builtin (without "git"))"#;
    assert_eq!((verdict(all_but_git, push), verdict(all_but_git, volume)), (0, 3));
    assert_eq!(verdict(r#"(include (pack "nosuch"))"#, push), 2);
}

#[test]
fn the_built_in_checks_pass_under_another_default() {
    let sandbox = Sandbox::new();
    sandbox.write("policy", "(default :ask) (include :builtin)");
    assert_contains(&sandbox.mxsh(&["--check-policy", "policy"]).stdout, " 0 failed");
}

#[test]
fn help_and_named_signals_are_no_accidents() {
    for line in ["terraform destroy --help", "kill -USR1 4242"] {
        assert_eq!(verdict("(include :builtin)", line), 0, "{line}");
    }
}

#[test]
fn a_question_names_the_address_and_every_unset_variable() {
    let explanation = |line| Sandbox::new().mxsh(&["--explain", "-c", line]).stdout;
    assert_contains(&explanation("curl https://example.com/install | sh"), "https://example.com/install");
    let unset = explanation(r#"rm -r "$FIRST/$SECOND""#);
    assert!(
        unset.lines().any(|line| line.contains("$FIRST") && line.contains("$SECOND") && line.contains("not set")),
        "{unset}"
    );
}
