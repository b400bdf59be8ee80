//! `help`.

use super::*;
use crate::pattern::{Pattern, has_wildcard};

/// A name, its usage and its summary.
type Topic = (&'static str, &'static str, &'static str);

const KEYWORDS: &[Topic] = &[
    ("(( ... ))", "(( expression ))", "Evaluates arithmetic. It fails if the value is 0."),
    ("[[ ... ]]", "[[ expression ]]", "Checks files, strings, patterns and numbers, without splitting words."),
    ("{ ... }", "{ list; }", "Runs commands as one, in this shell."),
    ("case", "case word in [pattern[|pattern]...) list;;]... esac", "Runs the list of the first matching pattern."),
    ("coproc", "coproc [name] command", "Runs a command in the background, with pipes to it and from it."),
    ("for", "for name [in word...]; do list; done", "Runs a list once for each word."),
    ("for ((", "for ((start; test; step)); do list; done", "Runs a list while an arithmetic test holds."),
    ("function", "function name { list; }", "Defines a function."),
    (
        "if",
        "if list; then list; [elif list; then list;]... [else list;] fi",
        "Chooses a list by the status of another.",
    ),
    ("select", "select name [in word...]; do list; done", "Shows a menu, and runs a list for each choice."),
    ("time", "time [-p] pipeline", "Reports how long a pipeline takes."),
    ("until", "until list; do list; done", "Repeats the second list while the first fails."),
    ("while", "while list; do list; done", "Repeats the second list while the first succeeds."),
];

fn first_sentence(summary: &str) -> &str {
    summary.split_inclusive(". ").next().unwrap_or_default().trim_end()
}

/// The name of each, and its first sentence.
#[cfg(feature = "editor")]
pub fn help_topics() -> impl Iterator<Item = (&'static str, &'static str)> {
    let all = BUILTINS.iter().map(|it| (it.name, it.usage, it.summary)).chain(KEYWORDS.iter().copied());
    all.map(|(name, _, summary)| (name, first_sentence(summary).trim_end_matches('.')))
}

/// The topic of that name, or else those that it begins or matches as a pattern.
fn topics(shell: &mut Executor, wanted: &[u8]) -> Vec<Topic> {
    let all = || BUILTINS.iter().map(|it| (it.name, it.usage, it.summary)).chain(KEYWORDS.iter().copied());
    if let Some(exact) = all().find(|topic| topic.0.as_bytes() == wanted) {
        return vec![exact];
    }
    let pattern = has_wildcard(wanted).then(|| Pattern::new(wanted, shell.state.charset()));
    let matches = |name: &[u8]| name.starts_with(wanted) || pattern.as_ref().is_some_and(|it| it.matches(name));
    all().filter(|topic| matches(topic.0.as_bytes())).collect()
}

pub fn help(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "dms")?;
    if parsed.operands.is_empty() {
        call.print_line(&[b"mxsh's builtins. `help NAME` shows how to call one, and `man mxsh` has the rest.\n"]);
        for builtin in BUILTINS {
            call.print_line(&[format!("  {:<9} {}", builtin.name, first_sentence(builtin.summary)).as_bytes()]);
        }
    }
    for_each(call, parsed.operands, |call, wanted| {
        let found = topics(call, wanted);
        if found.is_empty() {
            return Err(about(wanted, "not a builtin; try `man` for a program").into());
        }
        for (name, usage, summary) in found {
            let brief = format!("{name} - {}", first_sentence(summary));
            let text = match parsed.last_of(b"dms") {
                Some(b'd') => brief,
                Some(b'm') => format!("NAME\n    {brief}\n\nSYNOPSIS\n    {usage}\n\nDESCRIPTION\n    {summary}\n"),
                Some(_) => format!("{name}: {usage}"),
                None if call.state.dialect().has_bash_listings() => format!("{name}: {usage}\n    {summary}"),
                None => format!("{usage}\n    {summary}"),
            };
            call.print_line(&[text.as_bytes()]);
        }
        Ok(())
    })
}
