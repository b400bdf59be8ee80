use super::*;

fn find(source: &str, case: Case, text: &str) -> Result<Option<Vec<String>>, Failure<()>> {
    let mut matcher = Matcher::default();
    let groups = matcher.find(source.as_bytes(), Charset::Utf8, case, text.as_bytes(), &mut || Ok(()))?;
    Ok(groups.map(|groups| groups.iter().map(|range| text[range.clone()].into()).collect()))
}

#[test]
fn case_can_be_ignored() {
    for (source, text, wanted) in [
        ("aÉ", "xAé", Some("Aé")),
        ("[[:upper:]]+", "1aB", Some("aB")),
        ("[b-d]+", "aBcE", Some("Bc")),
        ("[^a]", "A", None),
        (r"(é)\1", "éÉ", Some("éÉ")),
    ] {
        let found = find(source, Case::Insensitive, text).unwrap();
        assert_eq!(found.as_ref().map(|groups| &*groups[0]), wanted, "{source}");
    }
}

#[test]
fn the_cache_tells_options_apart_and_stays_small() {
    let mut matcher = Matcher::default();
    let mut matches = |source: &str, charset, case| {
        matcher.find::<()>(source.as_bytes(), charset, case, "é".as_bytes(), &mut || Ok(())).unwrap().is_some()
    };
    assert!(matches("^.$", Charset::Utf8, Case::Sensitive) && !matches("^.$", Charset::Bytes, Case::Sensitive));
    assert!(matches("É", Charset::Utf8, Case::Insensitive) && !matches("É", Charset::Utf8, Case::Sensitive));
    assert!((0..100).all(|number| matches(&format!("é|{number}"), Charset::Utf8, Case::Sensitive)));
    assert_eq!(matcher.cache.len(), 32);
}

#[test]
fn steps_grow_linearly_without_back_references() {
    for source in ["(a*)*b", "(a|aa)+b", "a*a*a*a*b", "(.*)(.*)(.*)b", "((a?){8})*b", "(a{1,4}){1,4}b"] {
        let checks = |length| {
            let (mut matcher, mut checks, text) = (Matcher::default(), 0, vec![b'a'; length]);
            let mut check = || {
                checks += 1;
                Ok::<_, ()>(())
            };
            assert_eq!(matcher.find(source.as_bytes(), Charset::Bytes, Case::Sensitive, &text, &mut check), Ok(None));
            checks
        };
        assert!(checks(20_000) <= 5 * checks(5_000) + 5, "{source}");
    }
}

#[test]
fn depth_needs_no_stack() {
    let deep = format!("{}a{}", "(".repeat(100_000), ")".repeat(100_000));
    assert_eq!(find(&deep, Case::Sensitive, "a"), Ok(Some(vec!["a".into(); 100_001])));
    let long = "ab".repeat(100_000);
    assert_eq!(find("(a|b)*", Case::Sensitive, &long), Ok(Some(vec![long, "b".into()])));
}

#[test]
fn a_large_count_matches_a_long_text() {
    assert_eq!(find("^.{0,32767}", Case::Sensitive, &"a".repeat(40_000)), Ok(Some(vec!["a".repeat(32_767)])));
}

#[test]
fn huge_programs_are_refused() {
    let nested_loops = format!("{}a{}", "(".repeat(100_000), ")*".repeat(100_000));
    let dropped_copies = "((a{999}){999}){0}".repeat(1000);
    for source in ["((a{32767}){32767}){32767}", &nested_loops, &dropped_copies, &format!("a{}", "+".repeat(99))] {
        assert_eq!(find(source, Case::Sensitive, "a"), Err(Failure::Invalid(Fault::TooLarge)));
    }
}

#[test]
fn arbitrary_bytes_give_sound_groups() {
    let pieces: Vec<&[u8]> =
        b"a a A ( ( ) ) (a*) (.|) | * * + ? {2} {,2} . [^a] \\1 \\2 \\b \\B ^ $ \xc3\xa9 \xc3 \xa9 \xff"
            .split(|&byte| byte == b' ')
            .collect();
    let mut random = fastrand::Rng::with_seed(0);
    let mut line =
        || (0..random.usize(..10)).flat_map(|_| *random.choice(&pieces).unwrap()).copied().collect::<Vec<_>>();
    (0..3000).for_each(|_| crate::fuzz::regex(&[line(), line()].join(&b'\n')));
}
