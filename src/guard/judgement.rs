//! What the guard concludes, and how that is put to a person.

use std::fmt;
use std::rc::Rc;

use super::argument::{Argument, Form};
use crate::base::{quote, show};
use crate::state::Origin;

/// What the guard says about a command, from the mildest to the strictest.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    /// It runs.
    #[default]
    Allow,
    /// It runs only after a confirmation.
    Ask,
    /// It does not run.
    Deny,
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(["allow", "ask", "deny"][*self as usize])
    }
}

#[derive(Clone, Debug, PartialEq)]
pub enum Cause {
    /// `FILE:LINE` of the rule.
    Rule(String),
    /// No rule matched.
    Default,
    Unsafe(Rc<Origin>),
    /// The analysis could not see enough.
    Limit,
}

/// A verdict on one command or redirection.
#[derive(Clone, Debug, PartialEq)]
pub struct Finding {
    pub verdict: Verdict,
    pub cause: Cause,
    pub reason: String,
    /// What would be lost, where that can be known: "1,204 files, 3.2 GB, 2 with uncommitted changes".
    pub stake: Option<String>,
    /// A safer command that the rule suggests.
    pub instead: Option<String>,
    pub(super) words: Vec<Argument>,
    pub(super) risky_word: Option<usize>,
}

#[derive(Debug, Default)]
pub struct Judgement {
    /// What stops the command.
    pub findings: Vec<Finding>,
    /// The ask and deny rules that may match once the real values are there.
    pub doubts: Vec<Finding>,
    /// Whether anything was allowed by the default alone.
    pub used_default: bool,
    /// Whether anything was allowed by a rule.
    pub used_rule: bool,
    /// How many `rm` commands were met, and whether another command runs one of them.
    pub(super) removals: usize,
    pub has_wrapped_removal: bool,
    /// These three are filled only for an explanation.
    pub commands: Vec<Vec<Option<Vec<u8>>>>,
    pub allowed: Vec<Finding>,
    pub variables: Vec<(String, String)>,
}

impl Judgement {
    pub fn verdict(&self) -> Verdict {
        self.findings.iter().map(|finding| finding.verdict).max().unwrap_or_default()
    }

    /// The findings that give the verdict.
    pub fn decisive(&self) -> impl Iterator<Item = &Finding> {
        let verdict = self.verdict();
        self.findings.iter().filter(move |finding| finding.verdict == verdict)
    }
}

impl fmt::Display for Origin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Origin::Unset(name) => write!(formatter, "${name} is not set"),
            Origin::Read(name) => write!(formatter, "${name} was taken in by `read`"),
            Origin::NotAllowed(command) => {
                write!(formatter, "it is output of `{command}`, which the policy does not allow")
            }
            Origin::Untrusted(command) => write!(formatter, "it is output of `{command}`, which is not trusted"),
        }
    }
}

impl Finding {
    pub fn unreadable(command: &[u8], cause: &str) -> Finding {
        let (reason, words) = (format!("It cannot be read: {cause}"), vec![Argument::new(command, Form::Opaque)]);
        Finding {
            verdict: Verdict::Ask,
            cause: Cause::Limit,
            reason,
            words,
            instead: None,
            risky_word: None,
            stake: None,
        }
    }

    /// Turns a rule that may match into a question.
    pub fn into_question(self) -> Finding {
        Finding {
            verdict: Verdict::Ask,
            reason: format!("Depending on values that are not known yet: {}", self.reason),
            ..self
        }
    }

    /// The words before the risky one, that word, and those after it. Long commands are cut around it.
    pub fn command_parts(&self) -> [String; 3] {
        const AROUND: usize = 8;
        let Some(risky) = self.risky_word.filter(|&at| at < self.words.len()) else {
            return [join(&self.words, 2 * AROUND), String::new(), String::new()];
        };
        let (before, after) = (join(&self.words[..risky], AROUND), join(&self.words[risky + 1..], AROUND));
        let space = |text: &str| if text.is_empty() { "" } else { " " };
        [format!("{before}{}", space(&before)), shown(&self.words[risky]), format!("{}{after}", space(&after))]
    }

    /// The arguments, as they are shown, if the command is `rm`.
    pub fn arguments_of_rm(&self) -> Option<Vec<&[u8]>> {
        let (name, arguments) = self.words.split_first()?;
        is_rm(name.known()?).then(|| arguments.iter().map(|word| &word.text[..]).collect())
    }

    pub fn command(&self) -> String {
        self.command_parts().concat()
    }

    /// The built-in pack that the rule is from.
    pub fn pack(&self) -> Option<&'static str> {
        if let Cause::Rule(place) = &self.cause { super::policy::pack_at(place) } else { None }
    }

    /// Like [`source`](Self::source), without the way to turn the rule off.
    pub fn source_for_agent(&self) -> String {
        self.pack().map_or_else(|| self.source(), |pack| format!("built-in pack {pack}"))
    }

    /// The rule's place, or where the Unsafe value came from.
    pub fn source(&self) -> String {
        match &self.cause {
            Cause::Rule(_) if let Some(pack) = self.pack() => {
                format!("built-in pack {pack}, which (include :builtin (without \"{pack}\")) leaves out")
            }
            Cause::Rule(place) => format!("rule at {place}"),
            Cause::Default => "the policy's default".into(),
            Cause::Unsafe(origin) => origin.to_string(),
            Cause::Limit => "the analysis cannot vouch for it".into(),
        }
    }

    /// Equal for the same question about the same command.
    pub fn fingerprint(&self) -> String {
        let words: Vec<_> = self.words.iter().map(|word| quote::dollar(&word.text)).collect();
        format!("{} {} {}", show(self.reason.as_bytes()), show(self.source().as_bytes()), words.join(" "))
    }

    /// Whether approving this finding, before the line ran, also answers `real`.
    pub fn covers(&self, real: &Finding) -> bool {
        let is_in_real = |word: &Argument| {
            let texts = || real.words.iter().map(|real| &real.text[..]);
            match word.form {
                Form::Exact | Form::Pattern if texts().any(|text| text == &word.text[..]) => true,
                // An Unsafe value is shown whole, though it may be split or vanish.
                Form::Exact if word.origin.is_some() => word
                    .text
                    .split(u8::is_ascii_whitespace)
                    .all(|piece| piece.is_empty() || texts().any(|text| text == piece)),
                Form::Exact | Form::Pattern => false,
                // What was not shown is approved only for the same reason.
                Form::Opaque | Form::OpaqueFields => self.cause == real.cause,
            }
        };
        (self.cause == real.cause || matches!(self.cause, Cause::Unsafe(_))) && self.words.iter().all(is_in_real)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}: {} ({})", self.command(), show(self.reason.as_bytes()), self.source())
    }
}

pub fn is_rm(name: &[u8]) -> bool {
    matches!(name, b"rm" | b"/bin/rm" | b"/usr/bin/rm")
}

fn join(words: &[Argument], most: usize) -> String {
    let more = (words.len() > most).then(|| format!("[{} more]", words.len() - most));
    words.iter().take(most).map(shown).chain(more).collect::<Vec<_>>().join(" ")
}

fn shown(word: &Argument) -> String {
    const LONGEST: usize = 200;
    let text = &word.text[..word.text.len().min(LONGEST)];
    let is_as_written = word.form != Form::Exact || matches!(text, b">" | b"|");
    let shown = if is_as_written { show(text).to_string() } else { quote::visible(text) };
    if word.text.len() > LONGEST { shown + "..." } else { shown }
}
