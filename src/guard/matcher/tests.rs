//! Patterns, matchers and the choice between rules.

use proptest::prelude::*;

use super::*;
use crate::guard::{Policy, Verdict};

/// `?` is an Opaque word, `??` any number of them, and a word with `*` a pathname pattern.
fn ruling(policy: &str, command: &str) -> (Option<Verdict>, Option<Verdict>) {
    let word = |text: &str| match text {
        "?" => Argument::new(b"$x", Form::Opaque),
        "??" => Argument::new(b"$x", Form::OpaqueFields),
        _ => Argument::new(text.as_bytes(), if text.contains('*') { Form::Pattern } else { Form::Exact }),
    };
    let (policy, words): (_, Vec<_>) = (Policy::parse(policy).unwrap(), command.split(' ').map(word).collect());
    let ruling = rule_on_command(
        &policy.0,
        &words,
        Places { cwd: Some(b"/work/here"), home: Some(b"/home/me"), input: None },
        View::Never,
    );
    (ruling.certain.map(|hit| hit.effect.verdict), ruling.possible.map(|hit| hit.effect.verdict))
}

fn truth(matcher: &str, arguments: &str) -> Truth {
    let policy = format!("(valued-options \"c\" \"-o\") (rule (command \"c\") (args {matcher}) (effect :ask))");
    match ruling(&policy, format!("c {arguments}").trim_end()) {
        (Some(_), _) => Truth::Yes,
        (None, Some(_)) => Truth::Maybe,
        (None, None) => Truth::No,
    }
}

#[test]
fn matchers() {
    use Truth::{Maybe, No, Yes};
    for (matcher, arguments, wanted) in [
        (r#"(positional "a" "b")"#, "-x a -y b c", Yes),
        (r#"(positional "a" "b")"#, "b a", No),
        (r#"(positional "a")"#, "-vo value a", Yes),
        (r#"(positional "-x")"#, "-- -x", Yes),
        (r#"(exact "a")"#, "a b", No),
        ("(exact)", "-x", Yes),
        (r#"(exact (? "a") (+ "b") (* "c"))"#, "b b", Yes),
        (r#"(exact (? "a") (+ "b") (* "c"))"#, "a c", No),
        (r#"(exact (* *) "z")"#, "z y z", Yes),
        (r#"(anywhere "-f")"#, "a -rf", Yes),
        (r#"(anywhere "-f")"#, "-of", No),
        (r#"(anywhere "-f")"#, "-- -rf", No),
        (r#"(anywhere "--force")"#, "--force=yes", Yes),
        (r#"(forbidden "-d" "-e")"#, "a -x", Yes),
        (r#"(anywhere (and (regex "^a") (not "ab")))"#, "ab", No),
        (r#"(anywhere (path "~/x"))"#, "../../home/./me/x/", Yes),
        (r#"(anywhere (path "/etc"))"#, "/e*", Yes),
        (r#"(anywhere (path "/etc"))"#, "e*", No),
        (r#"(anywhere (glob "/dev/sd*"))"#, "/dev/sda1", Yes),
        (r#"(anywhere (everything-in (path "/work")))"#, "../*", Yes),
        (r#"(anywhere (after "of=" (path "/x")))"#, "of=../../x", Yes),
        (r#"(cwd (glob "/work/*"))"#, "", Yes),
        ("(positional *)", "?", Yes),
        (r#"(positional "a")"#, "?", Maybe),
        (r#"(positional (regex ".*"))"#, "?", Maybe),
        (r#"(positional "a" "b")"#, "?", No),
        (r#"(positional "a" "b")"#, "??", Maybe),
        (r#"(forbidden "-d")"#, "?", Maybe),
        (r#"(not (positional (not "a")))"#, "?", Maybe),
    ] {
        assert_eq!(truth(matcher, arguments), wanted, "{matcher} on {arguments}");
    }
}

#[test]
fn a_deny_wins_and_otherwise_the_first_match_does() {
    let policy = r#"(rule (command "c") (args (anywhere "a")) (effect :allow)) (rule (command "c") (effect :ask))
                    (rule (command "c") (args (anywhere "d")) (effect :deny))"#;
    assert_eq!(ruling(policy, "c a"), (Some(Verdict::Allow), None));
    assert_eq!(ruling(policy, "c b"), (Some(Verdict::Ask), None));
    assert_eq!(ruling(policy, "c a d"), (Some(Verdict::Deny), None));
    assert_eq!(ruling(policy, "c a ?"), (Some(Verdict::Allow), Some(Verdict::Deny)));
    assert_eq!(ruling(policy, "/tmp/c a"), (Some(Verdict::Ask), None), "a folder keeps a name from being allowed");
}

#[test]
fn branches_have_their_own_effects() {
    let policy = r#"(rule (command "c") (args (cond ((positional "a") (effect :allow)) (else (effect :deny)))))
                    (rule (command "i") (args (if (anywhere "-f") (effect :ask) (effect :allow))))
                    (rule (command "u") (args (unless (anywhere "-n") (effect :ask))))
                    (rule (command "p") (args (positional (when "x" (effect :deny)))))"#;
    let verdicts = ["c a", "c b", "i -f", "i", "u", "u -n", "p x", "p y"].map(|command| ruling(policy, command).0);
    use Verdict::{Allow, Ask, Deny};
    assert_eq!(verdicts, [Some(Allow), Some(Deny), Some(Ask), Some(Allow), Some(Ask), None, Some(Deny), None]);
    assert_eq!(ruling(policy, "c ?"), (None, Some(Deny)));
}

fn pattern() -> impl Strategy<Value = String> {
    let leaf =
        prop::sample::select(&["\"a\"", "\"b\"", "\"$x\"", "(regex \".*\")", "(path \"a\")", "(glob \"*\")", "*"][..]);
    leaf.prop_map(String::from).prop_recursive(3, 8, 2, combine)
}

fn combine(inner: BoxedStrategy<String>) -> impl Strategy<Value = String> {
    let pair = (prop::sample::select(&["and", "or"][..]), inner.clone(), inner.clone());
    prop_oneof![
        inner.prop_map(|it| format!("(not {it})")),
        pair.prop_map(|(name, left, right)| format!("({name} {left} {right})"))
    ]
}

fn matcher() -> impl Strategy<Value = String> {
    let name = prop::sample::select(&["positional", "exact", "anywhere", "forbidden"][..]);
    (name, pattern()).prop_map(|(name, pattern)| format!("({name} {pattern})")).prop_recursive(2, 4, 2, combine)
}

proptest! {
    #[test]
    fn only_a_wildcard_lets_an_opaque_value_be_allowed(pattern in pattern()) {
        let policy = format!("(rule (command \"c\") (args (positional {pattern})) (effect :allow))");
        prop_assert!(pattern.replace("\".*\"", "").replace("\"*\"", "").contains('*') || ruling(&policy, "c ?").0.is_none());
    }

    #[test]
    fn what_is_certain_of_an_opaque_operand_holds_for_every_value(matcher in matcher(), value in "[abc]") {
        let certain = truth(&matcher, "?");
        prop_assert!(certain == Truth::Maybe || certain == truth(&matcher, &value));
    }
}
