//! Properties of the parser and the printer.

#[path = "../../tests/support/case_file.rs"]
#[allow(dead_code)]
mod case_file;
#[path = "../../tests/support/generator.rs"]
pub mod generator;

use super::*;

fn assert_round_trip(source: &str) -> bool {
    let Ok(tree) = parse_all(source.as_bytes(), &Grammar::default()) else { return false };
    let printed = tree.to_text(Layout::Source);
    let again = parse_all(&printed, &Grammar::default());
    assert!(
        again.as_ref().is_ok_and(|again| *again == tree),
        "{source}\nprinted as\n{}\n{again:?}",
        String::from_utf8_lossy(&printed)
    );
    true
}

#[test]
fn generated_programs_print_and_parse_to_the_same_tree() {
    (0..500).for_each(|seed| assert!(assert_round_trip(&generator::program(seed)), "seed {seed} does not parse"));
}

#[test]
fn bashs_layout_parses_back_to_the_same_layout() {
    let print = |source: &[u8]| parse_all(source, &Grammar::default()).map(|tree| tree.to_text(Layout::Bash));
    for seed in 0..200 {
        let once = print(format!("all() {{\n{}}}", generator::program(seed)).as_bytes()).unwrap();
        let shown = String::from_utf8_lossy(&once);
        assert!(print(&once).is_ok_and(|twice| twice == once), "{shown}");
    }
}

#[test]
fn the_behaviour_tests_print_and_parse_to_the_same_tree() {
    let cases = case_file::all();
    assert!(cases.iter().filter(|case| assert_round_trip(&case.script)).count() > cases.len() / 2);
}

#[test]
fn incomplete_input_is_told_from_wrong_input() {
    let kind = |source: &str| parse_all(source.as_bytes(), &Grammar::default()).err().map(|error| error.kind);
    for source in
        ["if a; then", "a |", "a &&", "'a", "\"$(a", "${a", "$((1 +", "case a in", "f()", "[[ a", "a=(1", "`a"]
    {
        assert_eq!(kind(source), Some(ErrorKind::Incomplete), "{source}");
    }
    for source in ["fi", "a | | b", "a; ;", "( )", "if a; fi", "a >\n", "for 1 in", "[[ a b ]]", "`(`"] {
        assert_eq!(kind(source), Some(ErrorKind::Wrong), "{source}");
    }
}
