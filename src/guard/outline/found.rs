//! The paths that `find` comes upon.

use super::{Outline, Shape};
use crate::guard::argument::{Argument, Form};

/// The parts of an expression that spare nothing worth speaking of.
const NOT_FILTERS: &[&[u8]] =
    &[b"-depth", b"-xdev", b"-mount", b"-mindepth", b"-maxdepth", b"-print", b"-print0", b"-type", b"-follow"];

pub fn found_by(words: &[Argument]) -> Option<Outline> {
    let is_option = |word: &&Argument| matches!(word.known(), Some(b"-H" | b"-L" | b"-P"));
    let words = &words[1 + words[1..].iter().take_while(is_option).count()..];
    let is_start = |word: &&Argument| !word.is_flag() && !matches!(word.known(), Some(b"(" | b"!"));
    let (starts, expression) = words.split_at(words.iter().take_while(is_start).count());
    let is_action = |word: &Argument| matches!(word.known(), Some(b"-exec" | b"-execdir" | b"-ok" | b"-okdir"));
    let actions = expression.iter().filter(|it| is_action(it)).count();
    let has = |words: &[Argument], test: &[u8]| words.iter().any(|word| word.known() == Some(test));
    let has_choice = [&b"-o"[..], b"-or", b","].iter().any(|it| has(expression, it));
    let tests = &expression[..expression.iter().position(is_action).unwrap_or(expression.len())];
    // The tests that every path has passed.
    let is_plain = !has_choice
        || actions == 0 && !has(tests, b"-print") && !has(tests, b"-print0")
        || actions == 1 && has(tests, b")");
    let is_negated = |at: usize| tests[..at].last().is_some_and(|it| matches!(it.known(), Some(b"!" | b"-not")));
    let negates_group = (0..tests.len()).any(|at| tests[at].known() == Some(b"(") && is_negated(at));
    let values_of = |test: &'static [u8]| {
        (0..tests.len())
            .filter(move |&at| is_plain && !negates_group && tests[at].known() == Some(test) && !is_negated(at))
            .filter_map(|at| tests.get(at + 1).filter(|it| it.form <= Form::Pattern && it.origin.is_none()))
    };
    let choices = tests.iter().filter(|it| matches!(it.known(), Some(b"-o" | b"-or" | b","))).count();
    let names_each_choice = tests
        .split(|it| matches!(it.known(), Some(b"-o" | b"-or" | b",")))
        .all(|choice| has(choice, b"-name") && (choices == 0 || !has(choice, b"!") && !has(choice, b"-not")));
    let mut names: Vec<Shape> = values_of(b"-name").map(|it| Shape::glob(&it.text)).collect();
    if !names_each_choice || names.len() <= choices {
        names.clear();
    }
    let is_filtered = tests.iter().any(|it| it.is_flag() && !NOT_FILTERS.contains(&&it.text[..]));
    let skips_start = !has_choice
        && (values_of(b"-type").any(|it| it.text[..] != *b"d")
            || values_of(b"-mindepth").any(|it| it.text[..] != *b"0"));

    let here = [Argument::new(b".", Form::Exact)];
    let mut shapes = Vec::new();
    for start in if starts.is_empty() { &here } else { starts } {
        let own_name = start.known().map(|path| Shape::fixed(crate::base::base_name(path)));
        let may_be_named = names.is_empty() || own_name.is_none_or(|own| names.iter().any(|it| it.overlaps(&own)));
        for start in Outline::of(start).shapes() {
            let inside = start.clone().then(&Shape::fixed(b"/"));
            shapes.extend((may_be_named && !skips_start).then(|| start.clone()));
            shapes.extend((!is_filtered).then(|| inside.clone().then(&Shape::matches_of(b"*"))));
            shapes.extend(names.is_empty().then(|| inside.clone().then(&Shape::descent()).then(&Shape::name())));
            shapes.extend(names.iter().map(|name| inside.clone().then(&Shape::descent()).then(name)));
        }
    }
    Outline::list(shapes)
}
