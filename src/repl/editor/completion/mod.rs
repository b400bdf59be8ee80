//! What Tab offers.

mod aliases;
mod defaults;
mod descriptions;
mod insertion;
mod loading;
mod manual_pages;
pub mod matching;
mod operands;
mod programmable;
mod usage;
mod words;

use std::cell::Cell;
use std::collections::HashMap;
use std::ops::Range;

use unicode_width::UnicodeWidthStr;

use super::text;
use super::word_context::{WordContext, is_assignment};
use crate::base::ExitStatus;
use crate::base::builtin::Builtin;
use crate::exec::Executor;
use crate::repl::reader::on_the_shells_behalf;
use crate::state::{ControlFlow, Options, ShellOptions};
use crate::syntax::FdNumber;
use crate::sys::terminal;
pub use words::unquoted;

#[derive(Default)]
pub struct Completions {
    /// The part of the line that a candidate replaces.
    pub range: Range<usize>,
    pub candidates: Vec<Candidate>,
    /// What can go there without a choice: the only candidate as a finished word, or the start that all share.
    pub common: Option<String>,
    /// Shell code has had the terminal, so the line may no longer be on the screen.
    pub needs_redraw: bool,
}

pub struct Candidate {
    pub replacement: String,
    /// The replacement with the closing quote and the space that end a word.
    pub finished: String,
    pub display: String,
    pub description: Option<String>,
}

/// The place where Tab was pressed.
struct Site<'a> {
    line: &'a str,
    cursor: usize,
    context: WordContext,
    /// `COMP_TYPE`
    kind: u8,
    has_run_code: Cell<bool>,
}

/// The text before the cursor that is being completed.
#[derive(Clone)]
struct Target {
    start: usize,
    /// Without quotes.
    word: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A folder gets a slash, and the list shows only the last component.
    Path,
    /// The paths that a pattern matches.
    Matches,
    Word,
    Variable,
}

/// Names as a source gave them, and how they are to be inserted.
struct Found {
    target: Target,
    names: Vec<Vec<u8>>,
    /// By name, and safe to show.
    descriptions: HashMap<Vec<u8>, String>,
    kind: Kind,
    /// The length of what comes before the path in each name, such as `--file=`.
    path_start: usize,
    is_quoted: bool,
    is_sorted: bool,
    adds_space: bool,
    /// A name that ends in `=` or `/` gets no space.
    continues_after_separator: bool,
}

impl Found {
    /// The entries that fit the target. An empty description is none.
    fn described(shell: &Executor, target: Target, entries: impl IntoIterator<Item = (Vec<u8>, String)>) -> Found {
        let mut entries = Vec::from_iter(entries);
        // Letters after one dash are options already, which must not turn into others.
        match &target.word[..] {
            word @ [b'-', _] => entries.retain(|entry| entry.0.starts_with(word)),
            word @ [b'-', second, ..] if *second != b'-' => {
                entries.retain(|entry| entry.0.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word)));
            }
            _ => {}
        }
        matching::keep_best(&mut entries, |entry| &entry.0, &target.word, matching::Case::of(shell));
        let names = entries.iter().map(|entry| entry.0.clone()).collect();
        entries.retain(|entry| !entry.1.is_empty());
        Found { descriptions: entries.into_iter().collect(), ..Found::new(target, names, Kind::Word) }
    }

    fn new(target: Target, names: Vec<Vec<u8>>, kind: Kind) -> Found {
        let (is_quoted, is_sorted, adds_space, continues_after_separator) = (true, true, true, true);
        Found {
            target,
            names,
            descriptions: HashMap::new(),
            kind,
            path_start: 0,
            is_quoted,
            is_sorted,
            adds_space,
            continues_after_separator,
        }
    }
}

impl Site<'_> {
    fn whole_word(&self) -> Target {
        Target { start: self.context.start, word: text::to_bytes(&self.context.word) }
    }

    fn is_command_name(&self) -> bool {
        self.context.words.is_empty() && !self.context.is_redirected && !is_assignment(&self.context.word)
    }
}

/// `kind` is what a completion function finds in `COMP_TYPE`.
pub fn complete(shell: &mut Executor, line: &str, cursor: usize, kind: u8) -> Completions {
    let mut site =
        Site { line, cursor, context: WordContext::of(&line[..cursor]), kind, has_run_code: Cell::new(false) };
    let completions = match undisturbed(shell, |shell| find_or_loosen(shell, &mut site)) {
        Some(found) => insertion::completions(shell, &site, found),
        None => Completions { range: cursor..cursor, ..Completions::default() },
    };
    Completions { needs_redraw: site.has_run_code.get(), ..completions }
}

impl Completions {
    /// The candidates as they are listed, cut to what the screen holds.
    pub fn listing(&self, shell: &mut Executor) -> Vec<String> {
        let label = |candidate: &Candidate| match &candidate.description {
            Some(description) => format!("{} ({description})", candidate.display),
            None => candidate.display.clone(),
        };
        let mut labels: Vec<String> = self.candidates.iter().map(label).collect();
        let size = shell.state.fds.file(FdNumber::STDERR).and_then(|file| terminal::size(file.fd)).unwrap_or((80, 24));
        let note = |left_out: usize| format!("({left_out} more)");
        let (mut widest, rows) = (note(labels.len()).len(), usize::from(size.1.saturating_sub(2).max(2)));
        let fits = |&(number, label): &(usize, &String)| {
            widest = widest.max(label.width());
            number < (usize::from(size.0) / (widest + 2)).max(1) * rows
        };
        let room = labels.iter().enumerate().take_while(fits).count();
        if room < labels.len() {
            labels.splice(room - 1.., [note(labels.len() + 1 - room)]);
        }
        labels
    }
}

/// A completion function knows only prefixes. If no long option starts with the word, it is asked for them all.
fn find_or_loosen(shell: &mut Executor, site: &mut Site<'_>) -> Result<Found, ControlFlow> {
    const DASHES: &str = "--";
    let (found, target) = (find(shell, site)?, site.whole_word());
    let name = site.line[target.start..site.cursor].strip_prefix(DASHES).unwrap_or_default();
    let is_option = !name.is_empty() && name.chars().all(|it| it.is_alphanumeric() || it == '-');
    if !is_option || !found.names.is_empty() || shell.state.dialect().completes_as_bash() {
        return Ok(found);
    }
    let cursor = target.start + DASHES.len();
    let line = [&site.line[..cursor], &site.line[site.cursor..]].concat();
    let context = WordContext::of(&line[..cursor]);
    let mut shorter = Site { line: &line, cursor, context, has_run_code: Cell::new(false), ..*site };
    let all = find(shell, &mut shorter);
    site.has_run_code.set(site.has_run_code.get() || shorter.has_run_code.get());
    let mut all = all?;
    if all.target.start != target.start {
        return Ok(found);
    }
    let case = matching::Case::of(shell);
    matching::keep_best(&mut all.names, |name| insertion::without_remark(name).0, &target.word, case);
    Ok(Found { target, ..all })
}

/// Runs completers so that they cannot change `$?`, and so that Ctrl-C ends them and nothing else.
fn undisturbed(shell: &mut Executor, find: impl FnOnce(&mut Executor) -> Result<Found, ControlFlow>) -> Option<Found> {
    const SUSPENDED: Options =
        Options::XTRACE.union(Options::ERREXIT).union(Options::NOUNSET).union(Options::POSIX).union(Options::VERBOSE);
    let (status, computed, options) =
        (shell.state.last_status, shell.state.computed.clone(), shell.state.options & SUSPENDED);
    shell.state.options -= SUSPENDED;
    let scope = shell.state.variables.scope();
    let found = shell.without_job_control(|shell| {
        let found = on_the_shells_behalf(shell, "complete", find);
        shell.check_interruption().and(found)
    });
    shell.state.variables.leave_scope(scope);
    shell.state.options |= options;
    shell.state.last_status = status;
    shell.state.computed.restore_command_results(computed);
    match found {
        Err(ControlFlow::Abandon(ExitStatus::INTERRUPTED)) => None,
        found => found.map_err(|flow| shell.postpone(flow)).ok(),
    }
}

/// Completes the command that an alias stands for, unless the alias has a completion of its own.
fn find(shell: &mut Executor, site: &mut Site<'_>) -> Result<Found, ControlFlow> {
    let follows_aliases = !site.context.words.is_empty()
        && (!shell.state.dialect().completes_as_bash() || shell.state.has_shell_option(ShellOptions::PROGCOMP_ALIAS));
    let line = match follows_aliases.then(|| aliases::substituted(&shell.state, site)).flatten() {
        Some(line) if !programmable::has_own(shell, site)? => line,
        _ => return find_with_manual(shell, site),
    };
    let cursor = line.len() - (site.line.len() - site.cursor);
    let context = WordContext::of(&line[..cursor]);
    let mut inner = Site { line: &line, cursor, context, has_run_code: Cell::new(false), ..*site };
    let found = find_with_manual(shell, &mut inner);
    site.has_run_code.set(inner.has_run_code.get());
    let mut found = found?;
    // An alias that leaves a quote open makes the word reach back into text that is not on the line.
    match site.cursor.checked_sub(cursor - found.target.start).filter(|&start| start >= site.context.start) {
        Some(start) => found.target.start = start,
        None => found = Found::new(site.whole_word(), Vec::new(), Kind::Word),
    }
    Ok(found)
}

fn find_with_manual(shell: &mut Executor, site: &mut Site<'_>) -> Result<Found, ControlFlow> {
    let mut found = find_in_sources(shell, site)?;
    if !site.context.word.starts_with('-') || site.context.is_redirected {
        return Ok(found);
    }
    manual_pages::describe(&shell.state, site, &mut found);
    let is_builtin = site.context.words.first().is_some_and(|name| Builtin::named(name.as_bytes()).is_some());
    // A file with a dash somewhere in its name is not what was meant.
    let has_nothing = found.kind == Kind::Path
        && found.path_start == 0
        && !found.names.iter().any(|it| it.starts_with(&found.target.word))
        || found.names.is_empty();
    if has_nothing && !is_builtin && !programmable::is_specified_by_user(shell, site) {
        return Ok(manual_pages::options(shell, site).unwrap_or(found));
    }
    Ok(found)
}

fn find_in_sources(shell: &mut Executor, site: &mut Site<'_>) -> Result<Found, ControlFlow> {
    let (dialect, is_programmable) = (shell.state.dialect(), shell.state.has_shell_option(ShellOptions::PROGCOMP));
    let is_operand = |site: &Site<'_>| !site.context.words.is_empty() && !site.context.is_redirected;
    if !dialect.completes_as_bash()
        && let Some(found) = defaults::for_sigil(shell, site)
    {
        return Ok(found);
    }
    if is_programmable
        && site.is_command_name()
        && let Some(found) = programmable::for_command_name(shell, site)?
    {
        return Ok(found);
    }
    while is_operand(site) {
        if is_programmable && let Some(found) = programmable::users(shell, site)? {
            return Ok(found);
        }
        if !site.context.look_through_wrapper() {
            break;
        }
    }
    if let Some(found) = defaults::for_sigil(shell, site) {
        return Ok(found);
    }
    if site.is_command_name() {
        return Ok(defaults::commands(shell, site));
    }
    if is_operand(site) {
        if is_programmable && let Some(found) = programmable::shipped(shell, site)? {
            return Ok(found);
        }
        if let Some(found) = operands::for_known_command(shell, site) {
            return Ok(found);
        }
        // bash-completion would cut such a file's name in two.
        if site.context.word.contains(['=', ':']) {
            let found = defaults::paths(shell, site.whole_word(), defaults::Wanted::Files);
            if found.path_start == 0 && !found.names.is_empty() {
                return Ok(found);
            }
        }
        // A name that the user has begun is still completed as a file if bash-completion has nothing to say.
        if is_programmable
            && dialect.borrows_bash_completion()
            && let Some(found) = programmable::machines(shell, site)?
            && (!found.names.is_empty() || site.context.word.is_empty())
        {
            return Ok(found);
        }
    }
    Ok(defaults::operand(shell, site))
}
