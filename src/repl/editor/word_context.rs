//! What is being completed. The line is rarely valid yet, so this is a scan that never fails.

use crate::base::{is_identifier, split_once};
use crate::syntax::Keyword;

#[derive(Debug, Default, PartialEq)]
pub struct WordContext {
    /// The command's earlier words, without quotes, assignments or redirections.
    pub words: Vec<String>,
    word_starts: Vec<usize>,
    /// The word at the cursor, without quotes.
    pub word: String,
    /// Where it starts in the line, and where its command does.
    pub start: usize,
    pub command_start: usize,
    pub open_quote: Option<char>,
    pub is_redirected: bool,
}

impl WordContext {
    pub fn of(line: &str) -> WordContext {
        let (mut context, mut outer) = (WordContext::default(), Vec::<(char, WordContext)>::new());
        let mut characters = line.char_indices().peekable();
        while let Some((at, character)) = characters.next() {
            let fresh = WordContext { start: at + 1, command_start: at + 1, ..WordContext::default() };
            match (character, context.open_quote) {
                ('\'' | '"', None) => context.open_quote = Some(character),
                (_, Some(quote)) if quote == character => context.open_quote = None,
                (_, Some('\'')) => context.word.push(character),
                ('\\', quote) => match characters.next_if(|next| quote.is_none() || "$`\"\\".contains(next.1)) {
                    Some((_, escaped)) => context.word.push(escaped),
                    None => context.word.extend(quote.map(|_| '\\')),
                },
                (')', None) | ('`', _) if outer.last().is_some_and(|open| open.0 == character) => {
                    context = outer.pop().map(|open| open.1).unwrap_or_default();
                }
                ('`', _) => outer.push(('`', std::mem::replace(&mut context, fresh))),
                ('(', quote) if quote.is_none() || context.word.ends_with('$') => {
                    outer.push((')', std::mem::replace(&mut context, fresh)))
                }
                ('&', None) if line[..at].ends_with(['<', '>']) => context.start = at + 1,
                (';' | '&' | '|' | '\n' | ')', None) => context = fresh,
                (' ' | '\t', None) => context.end_word(at),
                ('<' | '>', None) => {
                    if context.word.bytes().all(|byte| byte.is_ascii_digit()) {
                        context.start = at;
                    }
                    context.end_word(at);
                    context.is_redirected = true;
                }
                _ => context.word.push(character),
            }
        }
        context
    }

    fn end_word(&mut self, at: usize) {
        let word = std::mem::take(&mut self.word);
        let start = std::mem::replace(&mut self.start, at + 1);
        if start == at || std::mem::take(&mut self.is_redirected) {
            return;
        }
        let is_keyword = Keyword::new(word.as_bytes())
            .is_some_and(|it| !matches!(it, Keyword::For | Keyword::Select | Keyword::Case | Keyword::OpenTest));
        // `-p` is the option of the keyword `time`.
        if self.words.is_empty() && (is_keyword || word == "-p" || is_assignment(&word)) {
            self.command_start = at + 1;
        } else {
            self.words.push(word);
            self.word_starts.push(start);
        }
    }

    /// Drops a `sudo` or the like with its options, so that the command that it runs is what completes.
    pub fn look_through_wrapper(&mut self) -> bool {
        let Some(wrapper) = self.words.first().and_then(|name| Wrapper::named(name)) else { return false };
        let (mut next, mut takes_options) = (1, true);
        while let Some(word) =
            self.words.get(next).filter(|it| takes_options && it.starts_with('-') || is_assignment(it))
        {
            takes_options &= word != "--";
            next += 1 + usize::from(wrapper.takes_value(word));
        }
        next += wrapper.operands;
        let is_wrappers_own = takes_options && self.word.starts_with('-');
        if next > self.words.len() || next == self.words.len() && is_wrappers_own {
            return false;
        }
        self.words.drain(..next);
        self.word_starts.drain(..next);
        self.command_start = self.word_starts.first().copied().unwrap_or(self.start);
        true
    }
}

pub fn is_assignment(word: &str) -> bool {
    split_once(word.as_bytes(), b'=').is_some_and(|(name, _)| is_identifier(name))
}

/// A command that runs another.
struct Wrapper {
    /// Its options that take a value: the letters, and the long names with spaces between them.
    letters: &'static str,
    names: &'static str,
    /// How many operands come before the command.
    operands: usize,
}

impl Wrapper {
    fn named(command: &str) -> Option<Wrapper> {
        let (letters, names, operands) = match command.rsplit('/').next()? {
            "sudo" => (
                "CDghpRrTtUu",
                "close-from chdir group host prompt chroot role command-timeout type other-user user",
                0,
            ),
            "doas" => ("aCu", "", 0),
            "env" => ("auCS", "argv0 unset chdir split-string", 0),
            "nice" => ("n", "adjustment", 0),
            "ionice" => ("cn", "class classdata", 0),
            "watch" => ("nq", "interval equexit", 0),
            "time" => ("fo", "format output", 0),
            "timeout" => ("ks", "kill-after signal", 1),
            "stdbuf" => ("ioe", "input output error", 0),
            "xargs" => ("adEILnPs", "arg-file delimiter max-args max-procs max-chars process-slot-var", 0),
            "strace" => ("abeEIoOpPsSuUX", "output attach user", 0),
            "exec" => ("a", "", 0),
            "command" | "builtin" | "nohup" | "setsid" => ("", "", 0),
            _ => return None,
        };
        Some(Wrapper { letters, names, operands })
    }

    /// Whether the word after `option` is its value.
    fn takes_value(&self, option: &str) -> bool {
        match option.strip_prefix("--") {
            Some(name) => self.names.split_whitespace().any(|it| it == name),
            None => option.starts_with('-') && option.find(|it| self.letters.contains(it)) == Some(option.len() - 1),
        }
    }
}

#[test]
fn finds_the_command_and_the_word() {
    let cases: &[(&str, &[&str], &str)] = &[
        ("ls a\\ b", &["ls"], "a b"),
        ("A=1 cat 'x y' \"p q", &["cat", "x y"], "p q"),
        ("a | if b 2>err c ", &["b", "c"], ""),
        ("echo \"$(git ch", &["git"], "ch"),
        ("echo $(date) x", &["echo", "$"], "x"),
        ("sudo -u root env A=1 ma", &[], "ma"),
        ("sudo -u ro", &["sudo", "-u"], "ro"),
    ];
    for &(line, words, word) in cases {
        let mut context = WordContext::of(line);
        while context.look_through_wrapper() {}
        assert_eq!(
            (context.words, context.word.as_str()),
            (words.iter().map(|it| it.to_string()).collect(), word),
            "{line}"
        );
    }
}
