//! Turns the names that were found into text for the line.

use super::defaults::{is_folder, real_path};
use super::matching::{self, Case};
use super::{Candidate, Completions, Found, Kind, Site};
use crate::base::{base_name, quote, show};
use crate::builtins::complete::apply_fignore;
use crate::exec::Executor;
use crate::keymap::Switch;
use crate::repl::editor::text;
use crate::state::ShellOptions;
use crate::sys::{FileKind, Links};

pub fn completions(shell: &mut Executor, site: &Site<'_>, mut found: Found) -> Completions {
    if found.is_sorted {
        found.names.sort();
    }
    found.names.dedup();
    if found.kind == Kind::Path {
        apply_fignore(&shell.state, &mut found.names);
    }
    let candidates = found.names.iter().map(|name| candidate(shell, site, &found, name)).collect();
    let mut completions = Completions { range: found.target.start..site.cursor, candidates, ..Completions::default() };
    completions.common = match &completions.candidates[..] {
        [] => None,
        [only] => Some(only.finished.clone()),
        // A pattern stays for as long as it stands for several names.
        _ if found.kind == Kind::Matches => None,
        several => {
            let common = common_prefix(several, &site.line[completions.range.clone()], Case::of(shell));
            let common = if found.is_quoted { without_half_escape(common) } else { common };
            // Names that have the word inside them may start with something else that they share.
            let typed = site.line[completions.range.clone()].as_bytes();
            let has_word = |text: &str| matching::contains_in_any_case(text.as_bytes(), base_name(typed));
            let loses_word = !has_word(common) && several.iter().all(|it| has_word(&it.replacement));
            (common.len() >= typed.len() && !loses_word).then(|| common.to_owned())
        }
    };
    completions
}

fn candidate(shell: &mut Executor, site: &Site<'_>, found: &Found, name: &[u8]) -> Candidate {
    let is_verbatim = found.kind == Kind::Word && !found.is_quoted;
    let (name, remark) = if is_verbatim { without_remark(name) } else { (name, None) };
    let (before, path) = name.split_at(found.path_start);
    let is_path = matches!(found.kind, Kind::Path | Kind::Matches);
    let is_marked = site.line[site.cursor..].starts_with('/') || name.ends_with(b"/");
    let is_folder = is_path && is_folder(shell, path);
    let takes_slash = is_folder && !is_marked && marks_folder(shell, path, name == found.target.word);
    let slash: &[u8] = if takes_slash { b"/" } else { b"" };
    let shown = match path.strip_suffix(b"/") {
        _ if !is_path => name.trim_ascii_end().to_vec(),
        Some(folder) => [base_name(folder), b"/"].concat(),
        None => [base_name(path), slash].concat(),
    };
    let expands = is_path && shell.state.has_shell_option(ShellOptions::DIREXPAND);
    let whole = [before, &if expands { real_path(shell, path) } else { path.to_vec() }, slash].concat();
    let (typed, open_quote) = (&site.line[found.target.start..site.cursor], site.context.open_quote);
    let replacement = match whole.strip_prefix(&found.target.word[..]) {
        _ if !found.is_quoted => text::from_bytes(&whole).into(),
        // What was typed stays as it was typed, with its tilde, variable or quotes.
        Some(rest) if !typed.is_empty() => format!("{typed}{}", quoted(rest, open_quote)),
        _ => {
            let (live, rest) = whole.split_at(expanding_length(shell, &whole, &found.target.word));
            let reopened = open_quote.filter(|_| found.target.start == site.context.start);
            format!("{}{}{}", text::from_bytes(live), String::from_iter(reopened), quoted(rest, open_quote))
        }
    };
    let description = found.descriptions.get(name).cloned().or(remark.map(|remark| show(remark).to_string()));
    let finished = finished(site, found, &replacement, is_folder);
    Candidate { replacement, finished, display: show(&shown).to_string(), description }
}

/// bash has no place for a description, so completers put it in the reply: `name  (text)` or `name  -- text`.
pub fn without_remark(reply: &[u8]) -> (&[u8], Option<&[u8]>) {
    let split = |mark: &[u8], end: &[u8]| {
        let at = reply.windows(mark.len()).position(|window| window == mark)?;
        let (name, remark) = (reply[..at].trim_ascii_end(), reply[at + mark.len()..].trim_ascii_end());
        Some((name, remark.strip_suffix(end)?)).filter(|_| !name.is_empty())
    };
    let both = [split(b"  (", b")"), split(b" -- ", b"")];
    both.into_iter().flatten().min_by_key(|it| it.0.len()).map_or((reply, None), |(name, remark)| (name, Some(remark)))
}

/// As in readline, a link that is not to be marked still is once its whole name has been typed.
fn marks_folder(shell: &mut Executor, path: &[u8], is_typed: bool) -> bool {
    let variables = &shell.state.readline_variables;
    let marks_links = variables.chosen_switch(Switch::MarkSymlinkedDirectories).unwrap_or(true);
    variables.is_on(Switch::MarkDirectories)
        && (marks_links || is_typed || {
            let real = real_path(shell, path);
            !shell.state.metadata(&real, Links::Keep).is_ok_and(|file| file.kind == FileKind::Symlink)
        })
}

/// The length of a leading `~/` or `$name/` that quoting would spoil.
fn expanding_length(shell: &Executor, path: &[u8], word: &[u8]) -> usize {
    let first = &path[..path.iter().position(|&byte| byte == b'/').map_or(0, |at| at + 1)];
    let is_meant = first.starts_with(b"~")
        || word.starts_with(first)
        || !shell.state.has_shell_option(ShellOptions::COMPLETE_FULLQUOTE);
    if is_meant && real_path(shell, first) != first { first.len() } else { 0 }
}

/// A candidate with the closing quote and the space that end a word.
fn finished(site: &Site<'_>, found: &Found, replacement: &str, is_folder: bool) -> String {
    let (typed, after) = (&site.line[found.target.start..site.cursor], &site.line[site.cursor..]);
    let rest_of_word = after.split([' ', '\n']).next().unwrap_or_default();
    if !rest_of_word.is_empty() && replacement.strip_prefix(typed).is_some_and(|it| it.ends_with(rest_of_word)) {
        return replacement[..replacement.len() - rest_of_word.len()].into();
    }
    let goes_on = match found.kind {
        Kind::Variable => true,
        _ if is_folder => true,
        _ => found.continues_after_separator && replacement.ends_with(['=', '/']),
    };
    let mut text = replacement.to_owned();
    if !goes_on {
        let is_closed = |quote: char| after.starts_with(quote) || !found.is_quoted && replacement.ends_with(quote);
        text.extend(site.context.open_quote.filter(|&quote| !is_closed(quote)));
        text.extend((found.adds_space && !after.starts_with([' ', '"', '\''])).then_some(' '));
    }
    text
}

/// Where case is ignored, it is that of a candidate which agrees with what was typed.
fn common_prefix<'a>(candidates: &'a [Candidate], typed: &str, case: Case) -> &'a str {
    let texts = candidates.iter().map(|candidate| candidate.replacement.as_str());
    let agree = |&(a, b): &(char, char)| a == b || case == Case::Ignored && a.to_lowercase().eq(b.to_lowercase());
    let shared = texts.clone().find(|text| text.starts_with(typed)).into_iter().chain(texts).reduce(|common, text| {
        &common[..common.chars().zip(text.chars()).take_while(agree).map(|it| it.0.len_utf8()).sum()]
    });
    shared.unwrap_or_default()
}

fn without_half_escape(common: &str) -> &str {
    match common.rfind("$'") {
        Some(at) if !common[at + 2..].contains('\'') => &common[..at],
        _ if common.chars().rev().take_while(|&it| it == '\\').count() % 2 == 1 => &common[..common.len() - 1],
        _ => common,
    }
}

fn quoted(text: &[u8], open_quote: Option<char>) -> String {
    let piece = |piece: &[u8]| match (open_quote, quote::has_hidden_characters(piece)) {
        _ if piece.is_empty() => String::new(),
        (None, _) => quote::backslashed(piece),
        (Some(quote), true) => format!("{quote}{}{quote}", quote::dollar(piece)),
        (Some('\''), false) => String::from_utf8_lossy(piece).replace('\'', "'\\''"),
        (Some(_), false) => {
            let in_quotes = String::from_utf8_lossy(&quote::double(piece)).replace('!', "\"\\!\"");
            in_quotes[1..in_quotes.len() - 1].into()
        }
    };
    // The slash after a folder stays outside any quotes, so that completion can go on.
    text.strip_suffix(b"/").map_or_else(|| piece(text), |folder| piece(folder) + "/")
}
