//! The word list of `compgen -W`.

use super::{Expander, ExpansionHost, ExpansionMode, Result};
use crate::base::Fields;
use crate::syntax::{Part, Parts, Quoting, Word, mark_tildes, parse_unquoted, push_literal};

impl<H: ExpansionHost> Expander<'_, H> {
    /// Splits the list at the characters of `IFS` that are not quoted, and expands each word but for its pathnames.
    pub fn word_list(&mut self, list: &[u8]) -> Result<Fields> {
        self.state().refresh_ifs();
        let mut out = self.state().fields();
        if !list.iter().any(|byte| b"\\'\"$`{~".contains(byte)) {
            self.pieces(list).into_iter().filter(|piece| !piece.is_empty()).for_each(|piece| out.push(piece));
            return Ok(out);
        }
        let grammar = self.state().grammar();
        // A quote may stay open to the end.
        let closed_with = |quote: &[u8]| parse_unquoted(&[list, quote].concat(), &grammar);
        let parts = parse_unquoted(list, &grammar)
            .or_else(|error| closed_with(b"'").or_else(|_| closed_with(b"\"")).map_err(|_| error))
            .map_err(|error| self.host.fail(&error))?;
        self.host.notice_names()?;
        for mut word in self.words_of(parts) {
            mark_tildes(&mut word);
            self.fields(&Word::new(word), ExpansionMode::CompletionWord, &mut out)?;
        }
        Ok(out)
    }

    fn words_of(&mut self, parts: Parts) -> Vec<Parts> {
        let (mut words, mut word) = (Vec::new(), Parts::new());
        for part in parts {
            let Part::Literal(text, Quoting::Unquoted) = &part else {
                word.push(part);
                continue;
            };
            for (number, piece) in self.pieces(text).into_iter().enumerate() {
                if number > 0 && !word.is_empty() {
                    words.push(std::mem::take(&mut word));
                }
                if !piece.is_empty() {
                    push_literal(&mut word, piece, Quoting::Unquoted);
                }
            }
        }
        words.extend((!word.is_empty()).then_some(word));
        words
    }

    /// What stands before, between and after the separators.
    fn pieces<'t>(&mut self, mut text: &'t [u8]) -> Vec<&'t [u8]> {
        let mut pieces = Vec::new();
        while let Some((at, _, length)) = self.state().ifs().find(text) {
            pieces.push(&text[..at]);
            text = &text[at + length..];
        }
        pieces.push(text);
        pieces
    }
}
