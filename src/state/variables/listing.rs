//! Variables as the text of the commands that would make them.

use super::{Attributes, Value, Variable};
use crate::base::{Name, quote};

type Quote<'a> = &'a dyn Fn(&[u8]) -> Vec<u8>;

impl Attributes {
    /// The options of `declare`, in the order in which it prints them.
    pub const LETTERS: [(u8, Attributes); 8] = [
        (b'i', Attributes::INTEGER),
        (b'n', Attributes::NAMEREF),
        (b'r', Attributes::READONLY),
        (b't', Attributes::TRACED),
        (b'x', Attributes::EXPORTED),
        (b'c', Attributes::CAPITAL),
        (b'l', Attributes::LOWER),
        (b'u', Attributes::UPPER),
    ];
}

/// How `declare -p` quotes a value.
pub fn declaration_quote(state: &crate::state::ShellState) -> impl Fn(&[u8]) -> Vec<u8> + use<> {
    let is_bash = state.dialect().lists_variables_as_bash();
    move |text| match quote::has_hidden_characters(text) {
        false => quote::double(text),
        true if is_bash => with_octal_escapes(text),
        true => quote::dollar(text).into(),
    }
}

fn with_octal_escapes(text: &[u8]) -> Vec<u8> {
    let mut out = b"$'".to_vec();
    for (_, bytes) in crate::base::Charset::Utf8.chars(text) {
        match b"\x07\x08\x1b\x0c\n\r\t\x0b\\'".iter().position(|it| bytes == [*it]) {
            Some(at) => out.extend([b'\\', b"abEfnrtv\\'"[at]]),
            None if quote::has_hidden_characters(bytes) => {
                out.extend(bytes.iter().flat_map(|it| format!("\\{it:03o}").into_bytes()))
            }
            None => out.extend(bytes),
        }
    }
    out.push(b'\'');
    out
}

/// A key, in quotes if it needs any.
pub fn quoted_key(key: &[u8], quote: Quote<'_>) -> Vec<u8> {
    let is_special = |byte: &u8| b" \t\n'\"\\|&;()<>!{}*[?]^$`".contains(byte);
    let has_tilde = key.windows(2).any(|pair| matches!(pair, b"=~" | b":~"));
    let is_plain = !matches!(key, b"@" | [b'~' | b'#', ..]) && !has_tilde && !key.iter().any(is_special);
    if is_plain && !quote::has_hidden_characters(key) { key.into() } else { quote(key) }
}

impl Value {
    /// An array as an assignment would write it.
    pub fn array_literal(&self, quote: Quote<'_>) -> Vec<u8> {
        let keys = self.keys();
        let element = |(key, (_, text))| [b"[", &quoted_key(key, quote)[..], b"]=", &quote(text)].concat();
        let elements: Vec<Vec<u8>> = keys.iter().zip(self.elements()).map(element).collect();
        let end: &[u8] = if matches!(self, Value::Table(_)) && !elements.is_empty() { b" )" } else { b")" };
        [b"(", &elements.join(&b' ')[..], end].concat()
    }
}

impl Variable {
    /// An array that has only been declared has none.
    pub fn has_value(&self) -> bool {
        match &self.value {
            Value::Unset => false,
            value => !(value.is_array() && value.count() == 0 && self.attributes.contains(Attributes::DECLARED)),
        }
    }

    pub fn letters(&self) -> Vec<u8> {
        let kind = match self.value {
            Value::Array(_) => Some(b'a'),
            Value::Table(_) => Some(b'A'),
            _ => None,
        };
        let others = Attributes::LETTERS.into_iter().filter(|it| self.attributes.contains(it.1)).map(|it| it.0);
        kind.into_iter().chain(others).collect()
    }

    /// `name=value`, or the name alone if it has none.
    pub fn assignment(&self, name: Name, quote: Quote<'_>) -> Vec<u8> {
        let value = match &self.value {
            Value::Unset => return name.text().to_vec(),
            Value::Scalar(text) => quote(text),
            Value::Reference(..) => quote(&self.value.target_text().unwrap_or_default()),
            _ if !self.has_value() => return name.text().to_vec(),
            array => array.array_literal(quote),
        };
        [&name.text()[..], b"=", &value].concat()
    }

    /// As `declare -p` prints it.
    pub fn declaration(&self, name: Name, quote: Quote<'_>) -> Vec<u8> {
        let letters = self.letters();
        [
            &b"declare -"[..],
            if letters.is_empty() { &b"-"[..] } else { &letters[..] },
            b" ",
            &self.assignment(name, quote),
        ]
        .concat()
    }
}
