//! Bytes to S-expressions with positions.

use crate::base::text_file::{BYTE_ORDER_MARK, WideEncoding};

const DEEPEST: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    fn advance(&mut self, character: char) {
        *self = match character {
            '\n' => Position { line: self.line + 1, column: 1 },
            _ => Position { column: self.column + 1, ..*self },
        };
    }
}

pub type Fault = (Position, String);

pub struct Form {
    pub at: Position,
    pub kind: Kind,
}

pub enum Kind {
    Symbol(String),
    Text(String),
    List(Vec<Form>),
}

/// Gives the same text whichever editor saved the file.
pub fn decode(bytes: &[u8]) -> Result<String, Fault> {
    let wide = |from: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().map(|&pair| from(pair)).collect();
        let text = String::from_utf16(&units).ok().filter(|_| bytes.len().is_multiple_of(2));
        text.ok_or((Position::START, "the file is not valid UTF-16; save it as UTF-8".to_owned()))
    };
    let text = match WideEncoding::detect(bytes) {
        Some(WideEncoding::Utf16Little) => wide(u16::from_le_bytes)?,
        Some(WideEncoding::Utf16Big) => wide(u16::from_be_bytes)?,
        Some(other) => return Err((Position::START, other.refusal().into())),
        None => {
            let bytes = bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(bytes);
            str::from_utf8(bytes).map(String::from).map_err(|error| {
                let mut at = Position::START;
                String::from_utf8_lossy(&bytes[..error.valid_up_to()])
                    .chars()
                    .for_each(|character| at.advance(character));
                (at, "the file is not valid UTF-8; save it as UTF-8".to_owned())
            })?
        }
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches('\x1a');
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.into() })
}

struct Cursor<'a> {
    rest: std::str::Chars<'a>,
    at: Position,
}

impl Cursor<'_> {
    fn next_if(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let character = self.rest.clone().next().filter(|&character| wanted(character))?;
        self.rest.next();
        self.at.advance(character);
        Some(character)
    }

    /// An unknown escape keeps its backslash, as a regular expression needs.
    fn string(&mut self, start: Position) -> Result<String, Fault> {
        let mut text = String::new();
        loop {
            match self.next_if(|_| true).ok_or_else(|| (start, "this string is not closed".to_owned()))? {
                '"' => return Ok(text),
                '\\' => text.push(match self.next_if(|next| "\"\\nt".contains(next)) {
                    Some('n') => '\n',
                    Some('t') => '\t',
                    other => other.unwrap_or('\\'),
                }),
                other => text.push(other),
            }
        }
    }
}

pub fn read(text: &str) -> Result<Vec<Form>, Fault> {
    read_from(text, Position::START)
}

pub fn read_from(text: &str, at: Position) -> Result<Vec<Form>, Fault> {
    let mut cursor = Cursor { rest: text.chars(), at };
    let (mut forms, mut open) = (Vec::new(), Vec::<(Position, Vec<Form>)>::new());
    loop {
        let mut at = cursor.at;
        let kind = match cursor.next_if(|_| true) {
            None => return open.pop().map_or(Ok(forms), |(at, _)| Err((at, "this `(` is not closed".into()))),
            Some(space) if space.is_whitespace() || space == '\u{feff}' => continue,
            Some(';') => {
                while cursor.next_if(|next| next != '\n').is_some() {}
                continue;
            }
            Some('(') if open.len() == DEEPEST => {
                return Err((at, format!("forms are nested too deeply (the limit is {DEEPEST})")));
            }
            Some('(') => {
                open.push((at, std::mem::take(&mut forms)));
                continue;
            }
            Some(')') => {
                let (start, outer) = open.pop().ok_or_else(|| (at, "this `)` closes nothing".to_owned()))?;
                at = start;
                Kind::List(std::mem::replace(&mut forms, outer))
            }
            Some('"') => Kind::Text(cursor.string(at)?),
            Some(quote @ ('“' | '”' | '„' | '‘' | '’' | '\'')) => {
                return Err((at, format!("a string needs plain double quotes, not {quote}")));
            }
            Some(first) => {
                let rest =
                    std::iter::from_fn(|| cursor.next_if(|next| !next.is_whitespace() && !"();\"".contains(next)));
                Kind::Symbol([first].into_iter().chain(rest).collect())
            }
        };
        forms.push(Form { at, kind });
    }
}
