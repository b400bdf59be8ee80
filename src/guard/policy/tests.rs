//! The short cuts of loading give what compiling everything gives.

use super::built_in::{File, PACKS};
use super::*;
use crate::guard::matcher::names;

fn files() -> impl Iterator<Item = Arc<File>> {
    PACKS.iter().map(|&(name, text)| File::new(Some(name), text)).chain([File::basics()])
}

#[test]
fn everything_built_in_compiles_both_ways() {
    let policy = Policy::built_in();
    assert_eq!(policy.0.built_in.len(), PACKS.len() + 1);
    assert!(policy.built_in_checks().unwrap().len() > 100);
    for &(pack, _) in PACKS {
        let late = Policy::parse(format!("(include (pack \"{pack}\"))")).unwrap();
        let outline = |rules: &Rules| {
            let places = rules.commands.iter().chain(rules.redirects.iter()).map(|rule| rule.place.clone());
            let counts = (rules.wrappers.iter().count(), rules.valued_options.iter().count());
            (places.collect::<Vec<_>>(), counts)
        };
        assert_eq!(outline(&late.0), outline(&compile::in_full(&late.0.built_in[0]).unwrap()));
    }
}

#[test]
fn the_index_misses_no_declaration() {
    let rules = Policy::built_in().0;
    let strings =
        files().flat_map(|file| file.text.split("(command ").flat_map(|rest| rest.split('"').skip(1).take(3)));
    let commands: std::collections::BTreeSet<_> = strings.chain(["/sbin/mkfs.xfs", "./rm"]).collect();
    for command in commands.into_iter().map(str::as_bytes) {
        let place = |rule: &Rule| names(&rule.subject, command).then(|| rule.place.clone());
        assert!(rules.commands.about(command).filter_map(place).eq(rules.commands.iter().filter_map(place)));
        let wraps = |wrapper: &&Wrapper| names(&wrapper.name, command);
        assert_eq!(rules.wrappers.about(command).filter(wraps).count(), rules.wrappers.iter().filter(wraps).count());
    }
    assert!(rules.commands.about(b"ls").count() < 4, "a built-in rule should name its commands");
}

#[test]
fn a_prefix_is_one_that_every_match_has() {
    for (source, prefix) in [
        ("^mkfs($|\\.)", "mkfs"),
        ("^ab?", "a"),
        ("^a|b", ""),
        ("ab", ""),
        ("^a[(]|b", ""),
        ("^a\\(|b", ""),
        ("^é", ""),
    ] {
        assert_eq!(Regex::new(source.into()).unwrap().prefix(), prefix, "{source}");
    }
}

#[test]
fn a_policy_can_be_shared_between_threads() {
    let policy = Policy::built_in();
    let count = || policy.0.commands.iter().filter(|rule| names(&rule.subject, b"mkfs.xfs")).count();
    std::thread::scope(|scope| {
        for thread in [scope.spawn(count), scope.spawn(count)] {
            assert!(thread.join().unwrap() > 0);
        }
    });
}
