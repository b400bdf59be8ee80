//! The character classes of patterns and regular expressions.

pub type CharClass = fn(char) -> bool;

/// The test for a name such as `alpha`.
pub fn char_class(name: &[u8]) -> Option<CharClass> {
    fn is_graph(character: char) -> bool {
        !character.is_control() && !is_space(character)
    }
    // A no-break space is there to keep words together.
    fn is_space(character: char) -> bool {
        character.is_whitespace() && !matches!(character, '\u{85}' | '\u{a0}' | '\u{2007}' | '\u{202f}')
    }
    fn is_alnum(character: char) -> bool {
        character.is_alphabetic() || character.is_ascii_digit()
    }
    Some(match name {
        b"alnum" => is_alnum,
        b"alpha" => char::is_alphabetic,
        b"blank" => |character| is_space(character) && !matches!(character, '\n'..='\r' | '\u{2028}' | '\u{2029}'),
        b"cntrl" => char::is_control,
        b"digit" => |character| character.is_ascii_digit(),
        b"graph" => is_graph,
        b"lower" => char::is_lowercase,
        b"print" => |character| !character.is_control(),
        b"punct" => |character| is_graph(character) && !is_alnum(character),
        b"space" => is_space,
        b"upper" => char::is_uppercase,
        b"xdigit" => |character| character.is_ascii_hexdigit(),
        _ => return None,
    })
}
