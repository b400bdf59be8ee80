//! How `read` cuts a line into fields.

use super::{Ifs, Separator};

pub struct LineFields<'a> {
    pub text: &'a [u8],
    /// The offsets of the bytes that had a backslash, in order.
    pub escaped: &'a [usize],
    pub ifs: &'a Ifs,
}

impl LineFields<'_> {
    #[inline(always)]
    fn separator(&self, at: usize) -> Option<(Separator, usize)> {
        self.ifs
            .separator(&self.text[at..])
            .filter(|_| self.escaped.is_empty() || self.escaped.binary_search(&at).is_err())
    }

    #[inline(always)]
    pub fn skip_spaces(&self, mut at: usize) -> usize {
        while let Some((Separator::Space, length)) = self.separator(at) {
            at += length;
        }
        at
    }

    /// Where the field at `start` ends, and where the next one starts.
    #[inline]
    pub fn field(&self, start: usize) -> (usize, usize) {
        let mut end = start;
        loop {
            end += self.ifs.find(&self.text[end..]).map_or(self.text.len() - end, |found| found.0);
            if end == self.text.len() || self.separator(end).is_some() {
                break;
            }
            end += 1;
        }
        let after_spaces = self.skip_spaces(end);
        (end, self.skip_spaces(after_spaces + self.separator(after_spaces).map_or(0, |it| it.1)))
    }

    /// Where the last variable's value ends: after its field if no other follows, else at the end of the line.
    pub fn end_of_rest(&self, start: usize) -> usize {
        let is_separator = |at| self.separator(at).is_some() || !self.text[at].is_ascii();
        if !self.text.len().checked_sub(1).is_some_and(is_separator) {
            return self.text.len();
        }
        let (end, next) = self.field(start);
        let is_space = |at: &usize| matches!(self.separator(*at), Some((Separator::Space, _)));
        if next == self.text.len() {
            end
        } else {
            (start..self.text.len()).rev().find(|at| !is_space(at)).map_or(start, |at| at + 1)
        }
    }
}
