//! The field being built: its quoting, splitting at `IFS`, and pathname expansion when it ends.

use std::ops::Range;

use smallvec::SmallVec;

use super::glob;
use crate::base::Fields;
use crate::pattern::{PatternText, Syntax, has_wildcard};
use crate::state::{ExpandedPattern, FieldSink, Options, Progress, ShellOptions, ShellState};
use crate::syntax::{Join, Quoting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ExpansionMode {
    /// A command's name is its first field, so it expands as the arguments do.
    Argument,
    ForWordList,
    /// A word of `compgen -W`, which is split and is never a pattern.
    CompletionWord,
    AssignmentValue,
    RedirectionTarget,
    ArithmeticText,
    /// The word of `case`, an operand of `[[ ]]`, a here-document or a prompt.
    Text,
    /// A pattern of `case`, of `[[ ]]` or of a parameter expansion.
    Pattern,
    Regex,
    /// The replacement of `${v/p/r}`, where `&` stands for what matched.
    Replacement,
}

/// What a mode does with the text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Product {
    /// Splits unquoted expansions, and expands pathnames.
    Fields,
    Text,
    /// Escapes what was quoted.
    Pattern,
    Regex,
    Replacement,
}

impl ExpansionMode {
    #[inline]
    fn product(self) -> Product {
        match self {
            Self::Argument | Self::ForWordList | Self::CompletionWord => Product::Fields,
            Self::AssignmentValue | Self::RedirectionTarget | Self::ArithmeticText | Self::Text => Product::Text,
            Self::Pattern => Product::Pattern,
            Self::Regex => Product::Regex,
            Self::Replacement => Product::Replacement,
        }
    }
}

/// The stretches of a field that were quoted.
type QuoteMask = SmallVec<[Range<usize>; 2]>;

pub struct ExpandedField<'a> {
    out: &'a mut Fields,
    product: Product,
    progress: Progress,
    quote_mask: QuoteMask,
    expands_pathnames: bool,
    may_be_pattern: bool,
    /// Whether the script itself has a parenthesis in the word, which the parser allows only in a group.
    has_written_group: bool,
    /// Under `failglob`, the number in `out` of the first pattern that matched nothing.
    unmatched: Option<usize>,
    /// Whether unquoted literal text counts as the result of an expansion, as in `${unset-a b}`.
    pub(super) in_operand: bool,
}

impl<'a> ExpandedField<'a> {
    #[inline]
    pub(super) fn new(out: &'a mut Fields, mode: ExpansionMode) -> Self {
        let (product, progress) = (mode.product(), Progress::NotStarted);
        ExpandedField {
            out,
            product,
            progress,
            quote_mask: QuoteMask::new(),
            expands_pathnames: mode != ExpansionMode::CompletionWord,
            may_be_pattern: false,
            has_written_group: false,
            unmatched: None,
            in_operand: false,
        }
    }

    #[inline]
    pub(super) fn splits(&self, quoting: Quoting) -> bool {
        self.product == Product::Fields && !quoting.is_quoted()
    }

    /// Adds text that is not split.
    #[inline]
    pub(super) fn push_literal(&mut self, text: &[u8], quoting: Quoting) {
        match self.product {
            Product::Text => self.out.append(text),
            Product::Fields if quoting.is_quoted() => {
                let start = self.out.unfinished().len();
                self.quote_mask.push(start..start + text.len());
                self.start_with(text);
            }
            Product::Fields => {
                self.push_active(text);
                self.has_written_group |= self.may_be_pattern && text.contains(&b'(');
            }
            _ if quoting.is_quoted() => self.push_escaped(text),
            _ => self.out.append(text),
        }
    }

    #[inline(never)]
    fn push_escaped(&mut self, text: &[u8]) {
        if self.product == Product::Pattern {
            let mut pattern = PatternText::default();
            pattern.push_literal(text);
            return self.out.append(&pattern.0);
        }
        if self.product == Product::Replacement {
            return text.iter().for_each(|&byte| match byte {
                b'&' | b'\\' => self.out.append(&[b'\\', byte]),
                _ => self.out.append(&[byte]),
            });
        }
        // A backslash has no special meaning in a regular expression's brackets, and quoted text opens none.
        let mut is_outside = false;
        for &byte in text {
            if b"\\.[]()*+?{}|^$".contains(&byte) && (is_outside || !ends_inside_brackets(self.out.unfinished())) {
                is_outside = true;
                self.out.append(b"\\");
            }
            self.out.append(&[byte]);
        }
    }

    #[inline]
    fn start_with(&mut self, text: &[u8]) {
        self.progress = Progress::Started;
        self.out.append(text);
    }

    #[inline]
    fn push_active(&mut self, text: &[u8]) {
        if !text.is_empty() {
            self.may_be_pattern |= may_be_pattern(text);
            self.start_with(text);
        }
    }

    /// Adds the result of an expansion. `IFS` must have been refreshed if it will be split.
    #[inline]
    pub(super) fn push_expanded(&mut self, text: &[u8], quoting: Quoting, state: &ShellState) {
        if self.splits(quoting) { self.split(text, state) } else { self.push_literal(text, quoting) }
    }

    fn split(&mut self, text: &[u8], state: &ShellState) {
        if !self.may_be_pattern && self.quote_mask.is_empty() && !may_be_pattern(text) {
            return state.ifs().split(text, &mut PlainSplitting { out: self.out, progress: &mut self.progress });
        }
        state.ifs().split(text, &mut Splitting { field: self, state, may_hold_pattern: may_be_pattern(text) });
    }

    /// Adds the values of `$@`, `$*` or an array. `IFS` must have been refreshed.
    pub(super) fn push_all<T: AsRef<[u8]>>(
        &mut self,
        values: impl Iterator<Item = T>,
        join: Join,
        quoting: Quoting,
        state: &ShellState,
    ) {
        let is_joined = self.product != Product::Fields || join == Join::Together && quoting.is_quoted();
        if is_joined {
            self.push_literal(b"", quoting);
        }
        for (number, value) in values.enumerate() {
            match (number, is_joined, join) {
                (0, ..) => {}
                (_, true, Join::Together) => self.push_literal(state.ifs().joiner(), quoting),
                (_, true, Join::Separate) => self.push_literal(b" ", quoting),
                (_, false, _)
                    if !quoting.is_quoted()
                        && state.dialect().joins_parameters_before_splitting()
                        && !state.ifs().joiner().is_empty() =>
                {
                    self.split(state.ifs().joiner(), state);
                }
                (_, false, _) => self.end(state),
            }
            self.push_expanded(value.as_ref(), quoting, state);
        }
    }

    /// Ends the field, if one was started.
    #[inline]
    pub(super) fn end(&mut self, state: &ShellState) {
        if std::mem::replace(&mut self.progress, Progress::NotStarted) != Progress::Started {
            return;
        }
        if !std::mem::take(&mut self.may_be_pattern)
            || !self.expands_pathnames
            || state.is_set(Options::NOGLOB)
            || !self.expand_pathnames(state)
        {
            self.out.finish();
        }
        self.quote_mask.clear();
    }

    #[inline]
    pub(super) fn unmatched_pattern(&self) -> Option<&[u8]> {
        self.out.iter().nth(self.unmatched?)
    }

    /// Says whether the field was replaced.
    #[inline(never)]
    fn expand_pathnames(&mut self, state: &ShellState) -> bool {
        let (text, mut pattern, mut done) = (self.out.unfinished(), PatternText::default(), 0);
        if !has_wildcard(text) {
            return false;
        }
        for quoted in &self.quote_mask {
            pattern.push_active(&text[done..quoted.start]);
            pattern.push_literal(&text[quoted.clone()]);
            done = quoted.end;
        }
        pattern.push_active(&text[done..]);
        let syntax = if self.has_written_group { Syntax::Extended } else { glob::syntax(state) };
        let Some(paths) = glob::paths_in_syntax(&pattern, syntax, state) else { return false };
        if paths.is_empty() && state.has_shell_option(ShellOptions::FAILGLOB) {
            self.unmatched.get_or_insert(self.out.len());
            return false;
        }
        if paths.is_empty() && !state.is_set(Options::NULLGLOB) {
            return false;
        }
        let mut sorted: Vec<&[u8]> = paths.iter().collect();
        let collation = state.collation();
        sorted.sort_unstable_by(|left, right| collation(left, right));
        if let Some(first) = sorted.first().filter(|_| state.is_set(Options::GUARD)) {
            let expanded = ExpandedPattern { text: text.into(), first_path: first.to_vec(), paths: sorted.len() };
            state.patterns.borrow_mut().push(expanded);
        }
        self.out.drop_unfinished();
        sorted.into_iter().for_each(|path| self.out.push(path));
        true
    }
}

#[inline]
fn may_be_pattern(text: &[u8]) -> bool {
    let is_special = |byte: u8| (byte == b'*') | (byte == b'?') | (byte == b'[') | (byte == b'(');
    // A fold has no early exit, so it is vectorised.
    let in_chunk = |chunk: &[u8; 16]| chunk.iter().fold(false, |found, &byte| found | is_special(byte));
    match text.last_chunk() {
        Some(last) => text.as_chunks().0.iter().any(in_chunk) || in_chunk(last),
        None => text.iter().any(|&byte| is_special(byte)),
    }
}

struct Splitting<'f, 'a> {
    field: &'f mut ExpandedField<'a>,
    state: &'f ShellState,
    /// One look at the whole text saves one at each field.
    may_hold_pattern: bool,
}

impl FieldSink for Splitting<'_, '_> {
    #[inline]
    fn progress(&mut self) -> &mut Progress {
        &mut self.field.progress
    }

    #[inline]
    fn extend_field(&mut self, text: &[u8]) {
        self.field.may_be_pattern |= self.may_hold_pattern && may_be_pattern(text);
        self.field.start_with(text);
    }

    #[inline]
    fn end_field(&mut self) {
        self.field.end(self.state);
    }
}

/// For text in which no field can be a pattern.
struct PlainSplitting<'f> {
    out: &'f mut Fields,
    progress: &'f mut Progress,
}

impl FieldSink for PlainSplitting<'_> {
    #[inline]
    fn progress(&mut self) -> &mut Progress {
        self.progress
    }

    #[inline(always)]
    fn extend_field(&mut self, text: &[u8]) {
        *self.progress = Progress::Started;
        self.out.append(text);
    }

    #[inline(always)]
    fn end_field(&mut self) {
        self.out.finish();
    }
}

fn ends_inside_brackets(mut regex: &[u8]) -> bool {
    while let Some(byte) = regex.split_off_first() {
        match byte {
            b'\\' => drop(regex.split_off_first()),
            b'[' => match crate::regex::after_bracket(regex) {
                Some(rest) => regex = rest,
                None => return true,
            },
            _ => {}
        }
    }
    false
}

impl ExpandedField<'_> {
    /// Those of the words before this one.
    pub(super) fn earlier_fields(&self) -> impl Iterator<Item = &[u8]> {
        self.out.iter()
    }
}
