//! A regular expression that can be compiled late, and never waits for a lock.

use std::sync::atomic::{AtomicBool, Ordering};

use once_cell::race::OnceBox;

pub(in crate::guard) struct Regex {
    source: String,
    compiled: OnceBox<regex_lite::Regex>,
    is_in_use: AtomicBool,
}

impl Regex {
    pub(super) fn new(source: String) -> Result<Regex, regex_lite::Error> {
        let compiled = OnceBox::with_value(Box::new(regex_lite::Regex::new(&source)?));
        Ok(Regex { compiled, ..Regex::known_to_be_valid(source) })
    }

    pub(super) fn known_to_be_valid(source: String) -> Regex {
        Regex { source, compiled: OnceBox::new(), is_in_use: AtomicBool::new(false) }
    }

    pub fn as_str(&self) -> &str {
        &self.source
    }

    pub fn is_match(&self, text: &str) -> bool {
        let compile = || Box::new(regex_lite::Regex::new(&self.source).expect("the built-in policy is tested"));
        let regex = self.compiled.get_or_init(compile);
        // Its scratch space is behind a mutex, which a fork could inherit held. A clone has its own.
        if self.is_in_use.swap(true, Ordering::Acquire) {
            return regex.clone().is_match(text);
        }
        let is_match = regex.is_match(text);
        self.is_in_use.store(false, Ordering::Release);
        is_match
    }

    /// Text that everything it matches starts with. It may be empty.
    pub(super) fn prefix(&self) -> &str {
        let Some(rest) = self.source.strip_prefix('^').filter(|rest| !may_have_outer_alternative(rest)) else {
            return "";
        };
        let end = rest.find(|it: char| !it.is_ascii_alphanumeric() && it != '-' && it != '_').unwrap_or(rest.len());
        let is_last_optional = rest[end..].starts_with(['?', '*', '{']);
        &rest[..end.saturating_sub(is_last_optional.into())]
    }
}

fn may_have_outer_alternative(source: &str) -> bool {
    let (mut depth, mut bytes) = (0, source.bytes());
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => _ = bytes.next(),
            // A parenthesis in a class or a comment would upset the count.
            b'[' | b'#' => return bytes.any(|later| later == b'|'),
            b'(' => depth += 1,
            b')' => depth -= 1,
            b'|' if depth == 0 => return true,
            _ => {}
        }
    }
    false
}
