//! Masks secrets in what the guard writes down: by a variable's name, an option's name or a token's form.

use std::cmp::Reverse;
use std::ops::Range;

use super::Finding;
use crate::state::ShellState;

const MASK: &str = "***";
/// A shorter value is masked only where it is given, since elsewhere it is likely to be something else.
const SHORTEST_VALUE: usize = 4;
/// Bounds the work on a huge command. Further values are still masked where they are given.
const MOST_VALUES: usize = 256;
/// How far quoted commands are followed into one another.
const DEEPEST: usize = 4;
#[rustfmt::skip]
const TOKEN_PREFIXES: &[&str] = &[
    "ghp_", "gho_", "ghu_", "ghs_", "ghr_", "github_pat_", "glpat-", "sk-", "sk_live_", "sk_test_", "rk_live_", "AKIA",
    "ASIA", "xoxa-", "xoxb-", "xoxp-", "xoxr-", "xoxs-", "xapp-", "eyJ", "AIza", "ya29.", "npm_", "pypi-", "hf_", "hvs.",
    "dop_v1_", "dckr_pat_",
];

/// The values that are known to be secret, longest first.
pub struct Secrets(Vec<String>);

impl Secrets {
    /// From the shell's variables, the text that was judged, and what was found in it.
    pub fn gather(state: &ShellState, script: &str, findings: &[Finding]) -> Secrets {
        let mut values = Vec::new();
        for (name, _) in state.variables.iter().filter(|(name, _)| is_secret_name(&name.to_string())) {
            let value = String::from_utf8_lossy(state.variables.get(name).unwrap_or_default());
            // An unquoted value arrives in pieces.
            values.extend(value.split_whitespace().chain([&*value]).map(String::from));
        }
        let mut learn = |text: &str, places: Vec<Range<usize>>| {
            let room = MOST_VALUES.saturating_sub(values.len());
            values.extend(places.into_iter().take(room).map(|place| text[place].to_owned()));
        };
        learn(script, places_in_text(script, 0));
        for words in findings.iter().map(words_of) {
            words.iter().zip(places_in_words(&words, 0)).for_each(|(word, places)| learn(word, places));
        }
        values.retain(|value| value.len() >= SHORTEST_VALUE);
        values.sort_by_key(|value| Reverse(value.len()));
        Secrets(values)
    }

    pub fn mask(&self, text: &str) -> String {
        self.cover(text, places_in_text(text, 0))
    }

    /// The words are masked before they are quoted and cut, which would disguise a secret.
    pub fn command(&self, finding: &Finding) -> String {
        let (words, mut masked) = (words_of(finding), finding.clone());
        for ((word, text), places) in masked.words.iter_mut().zip(&words).zip(places_in_words(&words, 0)) {
            let covered = self.cover(text, places);
            if covered != *text {
                word.text = covered.as_bytes().into();
            }
        }
        masked.command()
    }

    fn cover(&self, text: &str, mut places: Vec<Range<usize>>) -> String {
        for value in &self.0 {
            places.extend(text.match_indices(value.as_str()).map(|(at, _)| at..at + value.len()));
        }
        places.sort_by_key(|place| place.start);
        let (mut masked, mut done) = (String::new(), 0);
        for place in places {
            if place.start >= done {
                masked.extend([&text[done..place.start], MASK]);
            }
            done = done.max(place.end);
        }
        masked + &text[done..]
    }
}

fn words_of(finding: &Finding) -> Vec<String> {
    finding.words.iter().map(|word| String::from_utf8_lossy(&word.text).into_owned()).collect()
}

/// Of a variable, an option, a header or a parameter.
fn is_secret_name(name: &str) -> bool {
    const ENDINGS: [&str; 7] = ["password", "passwd", "passphrase", "secret", "token", "apikey", "authorization"];
    const PARTS: [&str; 7] = ["key", "pass", "pwd", "pat", "auth", "credentials", "cookie"];
    const ABOUT_ONE: [&str; 13] =
        ["file", "path", "dir", "id", "ids", "name", "stdin", "sock", "type", "url", "ref", "arn", "command"];
    let lower = name.trim_start_matches('-').to_ascii_lowercase();
    let parts = || lower.split(['_', '-', '.']);
    // `--key` mostly names an object, and PWD is a folder.
    !matches!(name, "--key" | "key" | "PWD" | "pwd")
        && !lower.starts_with("no-")
        && !parts().next_back().is_some_and(|last| ABOUT_ONE.contains(&last))
        && parts().any(|part| PARTS.contains(&part) || ENDINGS.iter().any(|ending| part.ends_with(ending)))
}

/// Splits text roughly as a shell would. It need not be a valid command.
fn places_in_text(text: &str, depth: usize) -> Vec<Range<usize>> {
    let (mut words, mut starts, mut start, mut quote) = (Vec::new(), Vec::new(), 0, None);
    for (at, letter) in text.char_indices().chain([(text.len(), ' ')]) {
        if at == text.len() || quote.is_none() && (letter.is_ascii_whitespace() || ";|&`()".contains(letter)) {
            let word = text[start..at].trim_start_matches(['"', '\'']);
            if !word.is_empty() {
                starts.push(at - word.len());
                words.push(word.trim_end_matches(['"', '\'']));
            }
            start = at + 1;
        } else if quote == Some(letter) {
            quote = None;
        } else if quote.is_none() && matches!(letter, '"' | '\'') {
            quote = Some(letter);
        }
    }
    let found = starts.into_iter().zip(places_in_words(&words, depth));
    found.flat_map(|(start, places)| places.into_iter().map(move |it| start + it.start..start + it.end)).collect()
}

/// The secret parts of each word of a command.
fn places_in_words(words: &[impl AsRef<str>], depth: usize) -> Vec<Vec<Range<usize>>> {
    let (mut found, mut previous) = (Vec::new(), "");
    // The short option that takes a password in this command: joined to it, and as the next word.
    let (mut joined, mut apart) = (None, None);
    for word in words.iter().map(AsRef::as_ref) {
        match word.rsplit('/').next().unwrap_or(word) {
            name if name.starts_with("mysql") || name.starts_with("mariadb") => joined = Some("-p"),
            "sshpass" | "login" | "mongo" | "mongosh" | "mongodump" | "mongorestore" => {
                (joined, apart) = (Some("-p"), Some("-p"));
            }
            "redis-cli" | "valkey-cli" => apart = Some("-a"),
            "sqlcmd" => (joined, apart) = (Some("-P"), Some("-P")),
            _ => {}
        }
        let is_named = previous.starts_with('-') && !previous.contains('=') && is_secret_name(previous);
        let start = if is_named && !word.starts_with('-') || Some(previous) == apart || previous == "Bearer" {
            Some(0)
        } else if joined.is_some_and(|option| word.starts_with(option)) {
            Some(2)
        } else if matches!(previous, "-u" | "--user" | "--proxy-user")
            || word.starts_with("-u")
            || word.starts_with("--user=")
        {
            word.find(':').filter(|&colon| !word[colon..].starts_with("://")).map(|colon| colon + 1)
        } else {
            None
        };
        let mut places = places_in_word(word);
        places.extend(start.and_then(|start| value_from(word, start, word.len())));
        if depth < DEEPEST && word.contains(char::is_whitespace) {
            places.extend(places_in_text(word, depth + 1));
        }
        found.push(places);
        previous = word;
    }
    found
}

/// Leaves out the quotes around a value. An expansion only names a secret.
fn value_from(word: &str, start: usize, end: usize) -> Option<Range<usize>> {
    let value = word[start..end].trim_start_matches([' ', '"', '\'']);
    let is_expansion = value.strip_prefix('$').is_some_and(|name| {
        name.is_empty() || name.starts_with(['(', '{']) || name.bytes().all(|it| it.is_ascii_uppercase() || it == b'_')
    });
    (!value.is_empty() && !is_expansion).then(|| end - value.len()..end)
}

/// Tokens, passwords in URLs, and what follows a secret's name and `=` or `:`.
fn places_in_word(word: &str) -> Vec<Range<usize>> {
    let (mut places, mut start, mut covered) = (Vec::new(), 0, 0);
    for piece in
        word.split(|letter: char| letter.is_ascii() && !letter.is_ascii_alphanumeric() && !"_-.".contains(letter))
    {
        let end = start + piece.len();
        let looks_random =
            piece.len() >= 16 && piece.contains(|it: char| it.is_ascii_digit() || it.is_ascii_uppercase());
        if looks_random && TOKEN_PREFIXES.iter().any(|prefix| piece.starts_with(prefix)) {
            places.push(start..end);
        }
        let after = word[end..].strip_prefix(['"', '\'']).unwrap_or(&word[end..]);
        if let Some(rest) = after.strip_prefix("://") {
            let authority = rest.split(['/', ' ']).next().unwrap_or(rest);
            let at = word.len() - rest.len();
            if let Some((colon, sign)) = authority.find(':').zip(authority.rfind('@')).filter(|(a, b)| a < b) {
                places.extend(value_from(word, at + colon + 1, at + sign));
            }
        } else if start >= covered
            && (after.starts_with('=') || after.starts_with(':') && (start == 0 || after.len() < word.len() - end))
            && is_secret_name(piece)
        {
            let at = word.len() - after.len() + 1;
            // Only a name that begins the word owns all the rest of it.
            let value = word[at..].trim_start_matches([' ', '"', '\'']);
            let length = value.find(['&', ';', ' ', '"', '\'']).filter(|_| start > 0).unwrap_or(value.len());
            covered = word.len() - value.len() + length;
            places.extend(value_from(word, at, covered));
        }
        start = end + 1;
    }
    places
}
