//! The text of a line of mdoc(7) macros.

use super::roff::plain;

/// Those that only mark their arguments up.
const MARKUP: &[&str] =
    &["Ad", "Ar", "Cm", "Dv", "Em", "Er", "Ev", "Fa", "Fn", "Ic", "Li", "No", "Pa", "Sx", "Sy", "Tn", "Va", "Xo", "Xc"];

fn enclosure(name: &str) -> Option<(char, char)> {
    Some(match name {
        "Op" | "Bq" => ('[', ']'),
        "Dq" | "Qq" => ('"', '"'),
        "Sq" | "Ql" => ('\'', '\''),
        "Pq" => ('(', ')'),
        "Aq" => ('<', '>'),
        _ => return None,
    })
}

fn is_closing_punctuation(word: &str) -> bool {
    matches!(word, "." | "," | ";" | ":" | ")" | "]" | "?" | "!")
}

pub fn is_text_macro(name: &str) -> bool {
    MARKUP.contains(&name)
        || enclosure(name).is_some()
        || matches!(name, "Fl" | "Nm" | "Ns" | "Xr" | "Oo" | "Oc" | "Ux")
}

/// `words` are macros and their arguments. `command` is what `Nm` stands for.
pub fn text(words: &[String], command: &str) -> String {
    let (words, punctuation) =
        words.split_at(words.iter().rposition(|it| !is_closing_punctuation(it)).map_or(0, |at| at + 1));
    let (mut text, mut closers, mut is_joined) = (String::new(), Vec::new(), true);
    let mut words = words.iter().map(String::as_str).peekable();
    while let Some(word) = words.next() {
        let is_argument = |it: &&str| !is_text_macro(it) && !is_closing_punctuation(it);
        let (piece, joins_next) = match (word, enclosure(word)) {
            (_, Some((opener, closer))) => {
                closers.push(closer);
                (opener.to_string(), true)
            }
            ("Ns", _) => {
                is_joined = true;
                continue;
            }
            ("Fl", _) => ("-".into(), words.peek().is_some_and(|it| is_argument(it) || *it == "Fl")),
            ("Nm", _) => (plain(words.next_if(is_argument).unwrap_or(command)), false),
            ("Xr", _) => {
                let page = plain(words.next().unwrap_or_default());
                (format!("{page}({})", plain(words.next().unwrap_or_default())), false)
            }
            ("Ux", _) => ("UNIX".into(), false),
            ("Oo", _) => ("[".into(), true),
            ("Oc", _) => ("]".into(), false),
            _ if MARKUP.contains(&word) => continue,
            _ => (plain(word), word == "("),
        };
        if !is_joined && !is_closing_punctuation(&piece) {
            text.push(' ');
        }
        text.push_str(&piece);
        is_joined = joins_next;
    }
    text.extend(closers.iter().rev());
    text + &punctuation.concat()
}
