//! Finds the forms of a text that is known to be well formed, far faster than reading it.

/// A form at the top level.
pub struct Outline {
    pub text: &'static str,
    pub line: u32,
    pub may_deny: bool,
}

pub fn outline(text: &'static str) -> Vec<Outline> {
    let mut denials = memchr::memmem::find_iter(text.as_bytes(), ":deny").peekable();
    let (mut line, mut counted) = (1, 0);
    let outline = |form: &'static str| {
        let start = form.as_ptr().addr() - text.as_ptr().addr();
        line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..start]).count() as u32;
        counted = start;
        let may_deny = std::iter::from_fn(|| denials.next_if(|&at| at < start + form.len())).count() > 0;
        Outline { text: form, line, may_deny }
    };
    Forms(text).map(outline).collect()
}

impl Outline {
    pub fn head(&self) -> &'static str {
        Forms::inside(self.text).next().unwrap_or_default()
    }

    pub fn subject(&self) -> &'static str {
        Forms::inside(self.text).nth(1).unwrap_or_default()
    }

    pub fn after_subject(&self) -> &'static str {
        Forms::inside(self.text).nth(2).unwrap_or_default()
    }

    /// The pattern in a rule's `(command …)`.
    pub fn command(&self) -> Option<&'static str> {
        let mut clauses = Forms::inside(self.text).map(Forms::inside);
        clauses.find_map(|mut parts| parts.next().filter(|&head| head == "command").and_then(|_| parts.next()))
    }
}

/// The names in a pattern that is a plain string, or an `or` of them.
pub fn literal_names<T>(pattern: &'static str, each: impl Fn(&'static str) -> T) -> Option<Vec<T>> {
    let literal = |form: &'static str| {
        let name = form.strip_prefix('"')?.strip_suffix('"')?;
        (!name.contains('\\') && !name.starts_with('~')).then(|| each(name))
    };
    let mut parts = Forms::inside(pattern);
    if parts.next() == Some("or") { parts.map(literal).collect() } else { Some(vec![literal(pattern)?]) }
}

/// The text of each form in a row of them.
struct Forms(&'static str);

impl Forms {
    fn inside(list: &'static str) -> Forms {
        Forms(list.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or_default())
    }
}

impl Iterator for Forms {
    type Item = &'static str;

    fn next(&mut self) -> Option<&'static str> {
        let (bytes, mut start) = (self.0.as_bytes(), 0);
        let end = loop {
            match *bytes.get(start)? {
                b';' => start = end_of_comment(bytes, start),
                space if space.is_ascii_whitespace() => start += 1,
                b'"' => break end_of_string(bytes, start),
                b'(' => break end_of_list(bytes, start),
                _ => {
                    let ends = |at: &usize| bytes[*at].is_ascii_whitespace() || b"();\"".contains(&bytes[*at]);
                    break (start + 1..bytes.len()).find(ends).unwrap_or(bytes.len());
                }
            }
        };
        let form = &self.0[start..end];
        self.0 = &self.0[end..];
        Some(form)
    }
}

fn end_of_comment(bytes: &[u8], start: usize) -> usize {
    memchr::memchr(b'\n', &bytes[start..]).map_or(bytes.len(), |length| start + length)
}

fn end_of_string(bytes: &[u8], start: usize) -> usize {
    let mut at = start + 1;
    while let Some(&byte) = bytes.get(at) {
        match byte {
            b'"' => return at + 1,
            b'\\' => at += 2,
            _ => at += 1,
        }
    }
    bytes.len()
}

fn end_of_list(bytes: &[u8], start: usize) -> usize {
    let (mut depth, mut at) = (1, start + 1);
    while let Some(&byte) = bytes.get(at).filter(|_| depth > 0) {
        at = match byte {
            b'"' => end_of_string(bytes, at),
            b';' => end_of_comment(bytes, at),
            _ => at + 1,
        };
        depth += i32::from(byte == b'(') - i32::from(byte == b')');
    }
    at
}
