//! Keys on their way to the editor.

use super::text::stand_in;

/// Follows a key that may end the line. The editor reads it only if the line goes on.
pub const HANDSHAKE: char = '\u{10fe00}';
/// Makes the editor return, so that the shell can attend to a signal.
pub const WAKE: char = '\u{10fe01}';

const ESCAPE: u8 = 0x1b;
/// Ctrl-R and Ctrl-S. A handshake would end the search that they begin.
const SEARCH_KEYS: [u8; 2] = [0x12, 0x13];
const PASTE_START: &[u8; 6] = b"\x1b[200~";
const PASTE_END: &[u8; 6] = b"\x1b[201~";

/// Turns the terminal's bytes into valid UTF-8, and follows just enough to know where keys end.
#[derive(Default)]
pub struct Decoder {
    unfinished: Vec<u8>,
    recent: [u8; 6],
    is_pasting: bool,
    is_quoted: bool,
    /// An Esc has come, and no search has begun since, so letters may be vi's commands.
    may_be_commanding: bool,
}

impl Decoder {
    /// Says whether the key may end the line.
    pub fn push(&mut self, byte: u8, out: &mut Vec<u8>) -> bool {
        let mut put_stand_in = |byte| out.extend_from_slice(stand_in(byte).encode_utf8(&mut [0; 4]).as_bytes());
        self.unfinished.push(byte);
        match str::from_utf8(&self.unfinished).map_err(|error| error.error_len()) {
            Err(None) => return false,
            Err(Some(_)) if self.unfinished.len() > 1 => {
                self.unfinished.pop();
                self.unfinished.drain(..).for_each(&mut put_stand_in);
                return self.push(byte, out);
            }
            Err(Some(_)) => put_stand_in(byte),
            Ok(_) if self.is_literal_control(byte) => put_stand_in(byte),
            Ok(_) => out.extend_from_slice(&self.unfinished),
        }
        self.unfinished.clear();
        self.recent.rotate_left(1);
        self.recent[5] = byte;
        self.is_pasting = (self.is_pasting || self.recent == *PASTE_START) && self.recent != *PASTE_END;
        self.is_quoted = !self.is_quoted && !self.is_pasting && byte == 0x16;
        self.may_be_commanding = byte == ESCAPE || self.may_be_commanding && !SEARCH_KEYS.contains(&byte);
        let is_meta = matches!(self.recent, [.., ESCAPE, b'.' | b'e']);
        let is_command = self.may_be_commanding
            && (b"_#v/?nNG=*\\".contains(&byte) || self.recent[4] == b'@' && byte.is_ascii_alphabetic())
            && self.is_between_characters();
        !self.is_pasting && (is_meta || is_command || matches!(byte, b'\n' | b'\r' | 3 | 4 | 0x1c))
    }

    fn is_literal_control(&self, byte: u8) -> bool {
        byte.is_ascii_control()
            && !b"\n\t".contains(&byte)
            && (self.is_quoted || self.is_pasting && byte != ESCAPE && byte != b'\r')
    }

    pub fn is_between_characters(&self) -> bool {
        let sequence = self.recent.rsplit(|&byte| byte == ESCAPE).next().filter(|rest| rest.len() < self.recent.len());
        !sequence.is_some_and(|rest| match rest {
            [] | [b'O'] => true,
            [b'[', parameters @ ..] => parameters.iter().all(|byte| byte.is_ascii_digit() || *byte == b';'),
            _ => false,
        })
    }

    pub fn is_between_keys(&self) -> bool {
        !self.is_pasting && !self.is_quoted && self.is_between_characters()
    }

    /// Nothing has followed an escape for a while, so it was a key of its own.
    pub fn give_up_waiting(&mut self) {
        self.recent = [0; 6];
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decode(bytes: &[u8]) -> (Vec<u8>, Vec<usize>) {
        let (mut decoder, mut out) = (Decoder::default(), Vec::new());
        let ends = (0..bytes.len()).filter(|&at| decoder.push(bytes[at], &mut out)).collect();
        (super::super::text::to_bytes(str::from_utf8(&out).unwrap()), ends)
    }

    #[test]
    fn invalid_bytes_survive_the_editor() {
        let bytes = b"a\xffb\xc3\xa9\xe2\x82\n";
        assert_eq!(decode(bytes), (bytes.to_vec(), vec![7]));
    }

    #[test]
    fn a_pasted_newline_does_not_end_the_line() {
        assert_eq!(decode(b"\x1b[200~a\nb\x1b[201~\n").1, [15]);
    }
}
