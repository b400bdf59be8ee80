//! The three states, and what merging and resolving must never do.

use proptest::prelude::*;

use super::*;
use crate::guard::engine::tests::{bindings_after, shell};
use crate::syntax::tests::generator;

fn state_of(script: &str) -> String {
    match &bindings_after(&mut shell(), script, &["v"])[0] {
        Binding::Values(values) if let [Safety::Known(text)] = &values[..] => {
            format!("Known({})", crate::base::show(text))
        }
        other => other.summary().origin().map_or("Opaque".into(), |origin| format!("{origin:?}")),
    }
}

#[test]
fn assignments_give_each_state() {
    for (script, state) in [
        ("v='a b'", "Known(a b)"),
        ("a=x; v=${a}y$a", "Known(xyx)"),
        ("v=~/$((1 + 2))", "Known(/home/me/3)"),
        ("v=$INHERITED", "Known(good)"),
        ("v=${NOT_SET:-word}", "Known(word)"),
        ("v=$(date)", "Opaque"),
        ("v=$DECLARED", "Opaque"),
        ("v=$RANDOM", "Opaque"),
        ("v=a$NOT_SET", "Unset(\"NOT_SET\")"),
        ("read v", "Read(\"v\")"),
        ("read w; v=$(echo \"${w%x}\")", "Read(\"w\")"),
        ("v=$(mystery | list)", "NotAllowed(\"mystery\")"),
        ("read v; v=again", "Known(again)"),
    ] {
        assert_eq!(state_of(script), state, "{script}");
    }
}

#[test]
fn a_mark_on_a_live_variable_is_seeded_with_its_origin() {
    let mut shell = shell();
    let _names = shell.lend_names();
    shell.executor().state.variables.set_mark(Name::new("PRIVATE"), Rc::new(Origin::Read("PRIVATE".into())));
    assert!(bindings_after(&mut shell, "v=$PRIVATE", &["v"])[0].summary().origin().is_some());
    shell.run("PRIVATE=replaced");
    assert_eq!(bindings_after(&mut shell, "v=$PRIVATE", &["v"]), [Binding::scalar(Safety::known(b"replaced"))]);
}

fn safety() -> impl Strategy<Value = Safety> {
    let origin = prop_oneof![
        Just(Origin::Unset("a".into())),
        Just(Origin::Read("a".into())),
        Just(Origin::Untrusted("a".into()))
    ];
    prop_oneof![
        "[ab]".prop_map(|text| Safety::known(text.as_bytes())),
        Just(Safety::Opaque),
        (origin, any::<bool>())
            .prop_map(|(origin, has_text)| Safety::Unsafe(Rc::new(origin), has_text.then(|| Bytes::from_slice(b"a")))),
    ]
}

fn binding() -> impl Strategy<Value = Binding> {
    let values = prop::collection::vec(safety(), 1..3).prop_map(|values| Binding::Values(values.into()));
    prop_oneof![
        Just(Binding::Unset),
        Just(Binding::MaybeUnset),
        values,
        safety().prop_map(|it| Binding::Unknown(it.blurred()))
    ]
}

/// How safe `$v` is: 2 for Known, 1 for Opaque and 0 for Unsafe.
fn rank(binding: &Binding) -> u8 {
    match binding {
        Binding::Values(values) if matches!(values[0], Safety::Known(_)) => 2,
        Binding::Values(values) => values[0].origin().is_none().into(),
        Binding::Unknown(value) => value.origin().is_none().into(),
        Binding::Unset | Binding::MaybeUnset => 0,
    }
}

proptest! {
    #[test]
    fn safety_never_increases_through_a_merge(left in binding(), right in binding()) {
        let merged = left.merge(&right);
        prop_assert!(rank(&merged) <= rank(&left).min(rank(&right)), "{merged:?}");
        prop_assert_eq!(rank(&merged), rank(&right.merge(&left)));
        if let (2, Binding::Values(merged), Binding::Values(left), Binding::Values(right)) = (rank(&merged), &merged, &left, &right) {
            prop_assert!(merged[0] == left[0] && merged[0] == right[0]);
        }
    }
}

#[test]
fn a_known_value_is_the_one_that_execution_produces() {
    const NAMES: [&str; 5] = ["a", "b", "c", "n", "v"];
    let mut compared = 0;
    for seed in 0..1500 {
        let (program, mut shell) = (generator::program(seed), shell());
        let predicted = bindings_after(&mut shell, &program, &NAMES);
        if shell.run(&program).ending != crate::Ending::Completed {
            continue;
        }
        for (name, binding) in NAMES.into_iter().zip(predicted) {
            if let Binding::Values(values) = binding
                && let [Safety::Known(text)] = &values[..]
            {
                compared += 1;
                assert_eq!(
                    shell.var(name).as_ref().map(|it| it.as_encoded_bytes()),
                    Some(&text[..]),
                    "${name} after\n{program}"
                );
            }
        }
    }
    assert!(compared > 2000, "only {compared} values were Known");
}
