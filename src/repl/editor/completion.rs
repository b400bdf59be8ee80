//! What Tab offers.

use rustyline::completion::Pair;
use unicode_width::UnicodeWidthStr;

use super::text;
use super::word_context::{WordContext, is_assignment};
use crate::base::{base_name, is_name_byte, quote, show};
use crate::builtins::candidates::{from_action, without_tilde};
use crate::builtins::complete::{self, Request, Settings, Spec};

use crate::exec::{Executor, FileScript, Tail, TextScript};
use crate::repl::reader::on_the_shells_behalf;
use crate::state::{ControlFlow, Descriptor, Options, Source, Trust};
use crate::syntax::FdNumber;
use crate::sys::{FileKind, OpenMode, terminal};

const BUILT_IN: &[(&str, &str)] = &[
    ("cargo", include_str!("../../../completions/cargo.sh")),
    ("git", include_str!("../../../completions/git.sh")),
    ("make", include_str!("../../../completions/make.sh")),
    ("man", include_str!("../../../completions/man.sh")),
    ("mxsh", include_str!("../../../completions/mxsh.bash")),
    ("ssh", include_str!("../../../completions/ssh.sh")),
];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    /// A folder gets a slash, and the list shows only the last component.
    Path,
    Word,
    /// Inserted as it is.
    Verbatim,
}

struct Found {
    candidates: Vec<Vec<u8>>,
    kind: Kind,
    adds_space: bool,
}

impl Found {
    fn new(candidates: Vec<Vec<u8>>, kind: Kind) -> Found {
        Found { candidates, kind, adds_space: true }
    }
}

/// Where the replacement starts, and the candidates.
pub fn complete(shell: &mut Executor, line: &str, cursor: usize) -> (usize, Vec<Pair>) {
    let mut context = WordContext::of(&line[..cursor]);
    context.look_through_wrappers();
    let typed = &line[context.start..cursor];
    if let Some(found) = variables(shell, typed, &context) {
        return (cursor - found.0, fitted(shell, found.1));
    }
    let request = Request {
        words: context.words.iter().chain([&context.word]).map(|word| text::to_bytes(word)).collect(),
        line: text::to_bytes(&line[context.command_start..]),
        current_word: context.words.len(),
        word: text::to_bytes(&context.word),
        kind: b'\t',
        key: b'\t',
        command: None,
        point: text::to_bytes(&line[context.command_start..cursor]).len(),
    };
    let found =
        undisturbed(shell, |shell| candidates(shell, &context, &request)).unwrap_or(Found::new(Vec::new(), Kind::Word));
    let mut candidates = found.candidates.clone();
    candidates.sort();
    candidates.dedup();
    let pair = |candidate: &Vec<u8>| {
        let is_folder = found.kind == Kind::Path && is_folder(shell, candidate);
        let slash: &[u8] = if is_folder && !candidate.ends_with(b"/") { b"/" } else { b"" };
        let shown =
            if found.kind == Kind::Path && !candidate.ends_with(b"/") { base_name(candidate) } else { candidate };
        let is_final = !is_folder && found.adds_space && !candidate.ends_with(b"=") && !candidate.ends_with(b"/");
        let whole = [candidate, slash].concat();
        let mut replacement = match whole.strip_prefix(request.word.as_slice()) {
            _ if found.kind == Kind::Verbatim => text::from_bytes(&whole).into(),
            // What was typed stays as it was typed, with its tilde, variable or quotes.
            Some(rest) => format!("{typed}{}", quoted(rest, context.open_quote)),
            None => context.open_quote.into_iter().collect::<String>() + &quoted(&whole, context.open_quote),
        };
        let rest_of_word = line[cursor..].split([' ', '\n']).next().unwrap_or_default();
        if candidates.len() == 1
            && !rest_of_word.is_empty()
            && replacement.strip_prefix(typed).is_some_and(|it| it.ends_with(rest_of_word))
        {
            replacement.truncate(replacement.len() - rest_of_word.len());
        } else if is_final && candidates.len() == 1 {
            replacement.extend(context.open_quote.filter(|&quote| !line[cursor..].starts_with(quote)));
            replacement.extend((!line[cursor..].starts_with([' ', '"', '\''])).then_some(' '));
        }
        Pair { display: show(&[shown, slash].concat()).to_string(), replacement }
    };
    let mut pairs: Vec<Pair> = candidates.iter().map(pair).collect();
    keep_escapes_whole(&mut pairs);
    (context.start, fitted(shell, pairs))
}

/// Cuts a list to what the screen holds.
fn fitted(shell: &mut Executor, mut pairs: Vec<Pair>) -> Vec<Pair> {
    let size = shell.state.fds.file(FdNumber::STDERR).and_then(|file| terminal::size(file.fd)).unwrap_or((80, 24));
    let note = |left_out: usize| format!("({left_out} more)");
    let (mut widest, rows) = (note(pairs.len()).len(), usize::from(size.1.saturating_sub(2).max(2)));
    let fits = |&(number, pair): &(usize, &Pair)| {
        widest = widest.max(pair.display.width());
        number < (usize::from(size.0) / (widest + 2)).max(1) * rows
    };
    let room = pairs.iter().enumerate().take_while(fits).count().min(u16::MAX.into());
    if room < pairs.len() {
        let replacement = rustyline::completion::longest_common_prefix(&pairs).unwrap_or_default().into();
        let display = note(pairs.len() + 1 - room);
        pairs.splice(room - 1.., [Pair { display, replacement }]);
    }
    pairs
}

/// The common prefix is inserted, and must not end in half of an escape.
fn keep_escapes_whole(pairs: &mut [Pair]) {
    let Some(common) = rustyline::completion::longest_common_prefix(pairs).filter(|_| pairs.len() > 1) else { return };
    let whole = match common.rfind("$'") {
        Some(at) if !common[at + 2..].contains('\'') => &common[..at],
        _ if common.chars().rev().take_while(|&it| it == '\\').count() % 2 == 1 => &common[..common.len() - 1],
        _ => return,
    };
    let whole = whole.to_owned();
    pairs.iter_mut().for_each(|pair| pair.replacement.clone_from(&whole));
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

/// Completes the name after a `$`, and gives the length of what was typed of it.
fn variables(shell: &mut Executor, typed: &str, context: &WordContext) -> Option<(usize, Vec<Pair>)> {
    let length = typed.bytes().rev().take_while(|&byte| is_name_byte(byte)).count();
    let (before, prefix) = typed.split_at(typed.len() - length);
    let closer = if before.ends_with("${") { "}" } else { before.ends_with('$').then_some("")? };
    if context.open_quote == Some('\'') || before.ends_with("\\$") {
        return None;
    }
    let names = from_action(shell, b'v', prefix.as_bytes()).into_iter().map(|name| show(&name).to_string());
    Some((length, names.map(|name| Pair { replacement: name.clone() + closer, display: name }).collect()))
}

/// Runs completers so that they cannot read the keyboard, scribble on the line or change `$?`.
fn undisturbed(shell: &mut Executor, find: impl FnOnce(&mut Executor) -> Result<Found, ControlFlow>) -> Option<Found> {
    const SUSPENDED: Options =
        Options::XTRACE.union(Options::ERREXIT).union(Options::NOUNSET).union(Options::POSIX).union(Options::VERBOSE);
    let null = shell.state.open(b"/dev/null", OpenMode::ReadWrite).unwrap_or(Descriptor::Closed);
    let (status, computed, options) =
        (shell.state.last_status, shell.state.computed.clone(), shell.state.options & SUSPENDED);
    shell.state.options -= SUSPENDED;
    let scope = shell.state.variables.scope();
    let silence = [FdNumber::STDIN, FdNumber::STDOUT, FdNumber::STDERR].map(|number| (number, null.clone()));
    let found = shell.with_descriptors(silence, |shell| {
        shell.without_job_control(|shell| on_the_shells_behalf(shell, "complete", find))
    });
    shell.state.variables.leave_scope(scope);
    shell.state.options |= options;
    shell.state.last_status = status;
    shell.state.computed.restore_command_results(computed);
    found.map_err(|flow| shell.postpone(flow)).ok()
}

fn candidates(shell: &mut Executor, context: &WordContext, request: &Request) -> Result<Found, ControlFlow> {
    let word = request.word.as_slice();
    let with_affixes = |names: Vec<Vec<u8>>, before: &[u8], after: &[u8]| {
        names.iter().map(|name| [before, name, after].concat()).collect()
    };
    let command = context.words.first().filter(|_| !context.is_redirected).map(String::as_bytes);
    Ok(match (word, command) {
        ([b'~', user @ ..], _) if !user.contains(&b'/') => {
            Found::new(with_affixes(from_action(shell, b'u', user), b"~", b"/"), Kind::Word)
        }
        ([b'%', ..], Some(_)) | ([], Some(b"fg" | b"bg" | b"disown" | b"wait")) => {
            let mut ids: Vec<_> = shell.state.jobs.iter().map(|(id, _)| format!("%{}", id.0).into_bytes()).collect();
            if word.len() > 1 {
                ids.extend(with_affixes(from_action(shell, b'j', &word[1..]), b"%", b""));
            }
            Found::new(ids.into_iter().filter(|id| id.starts_with(word)).collect(), Kind::Word)
        }
        (_, None) if context.is_redirected || is_assignment(&context.word) => paths(shell, word, b'f'),
        (_, None) if word.contains(&b'/') => {
            let mut found = paths(shell, word, b'f');
            found.candidates.retain(|path| {
                let real = real_path(shell, path);
                is_folder(shell, path) || shell.state.is_executable(&real)
            });
            found
        }
        ([], None) => Found::new(Vec::new(), Kind::Word),
        (_, None) => Found::new(from_action(shell, b'c', word), Kind::Word),
        (_, Some(command)) => match spec_for(shell, command) {
            Some(spec) => from_spec(shell, &spec, request)?,
            None => for_plain_command(shell, command, word),
        },
    })
}

fn for_plain_command(shell: &mut Executor, command: &[u8], word: &[u8]) -> Found {
    let action = match command {
        b"cd" | b"pushd" | b"rmdir" => return paths(shell, word, b'd'),
        b"type" | b"which" | b"hash" => b'c',
        b"unset" | b"export" | b"readonly" if !word.contains(&b'=') => b'v',
        b"alias" | b"unalias" => b'a',
        b"help" => b'b',
        _ => return paths(shell, word, b'f'),
    };
    Found::new(from_action(shell, action, word), Kind::Word)
}

fn from_spec(shell: &mut Executor, spec: &Spec, request: &Request) -> Result<Found, ControlFlow> {
    let complete::Generated { candidates, settings, .. } = complete::generate(shell, spec, request)?;
    if candidates.is_empty() && settings.intersects(Settings::DEFAULT | Settings::BASHDEFAULT) {
        return Ok(paths(shell, &request.word, b'f'));
    }
    let kind = match settings.contains(Settings::FILENAMES) {
        _ if settings.contains(Settings::NOQUOTE) => Kind::Verbatim,
        true => Kind::Path,
        false => Kind::Word,
    };
    Ok(Found { candidates, kind, adds_space: !settings.contains(Settings::NOSPACE) })
}

/// Splits off the `name=` of an assignment or a long option, and replaces a leading `$name` or `~`.
fn real_path(shell: &Executor, word: &[u8]) -> Vec<u8> {
    let path = &word[value_start(word)..];
    let variable = path.strip_prefix(b"$").and_then(|rest| crate::base::split_once(rest, b'/'));
    let value = variable.and_then(|(name, rest)| {
        let name = name.strip_prefix(b"{").and_then(|name| name.strip_suffix(b"}")).unwrap_or(name);
        Some([shell.state.variables.get_named(name)?, b"/", rest].concat())
    });
    value.unwrap_or_else(|| without_tilde(shell, path))
}

fn value_start(word: &[u8]) -> usize {
    let name = word.iter().take_while(|&&byte| is_name_byte(byte) || byte == b'-').count();
    if name > 0 && word.get(name) == Some(&b'=') { name + 1 } else { 0 }
}

fn is_folder(shell: &mut Executor, word: &[u8]) -> bool {
    let path = real_path(shell, word);
    shell.state.kind_of(&path) == Some(FileKind::Directory)
}

fn paths(shell: &mut Executor, word: &[u8], action: u8) -> Found {
    // A `=` or a `$` may be part of a file's name.
    let mut found = from_action(shell, action, word);
    let real = real_path(shell, word);
    if found.is_empty() && real != word {
        found = from_action(shell, action, &real).iter().map(|path| [word, &path[real.len()..]].concat()).collect();
    }
    if found.is_empty() {
        found = from_action(shell, action, &word[..word.iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1)]);
        found.retain(|path| path.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word)));
    }
    Found::new(found, Kind::Path)
}

/// Loads a command's completion the first time that it is needed. The user's own file comes first.
fn spec_for(shell: &mut Executor, command: &[u8]) -> Option<std::rc::Rc<Spec>> {
    let name = base_name(command);
    let known = |shell: &Executor| complete::find_spec(&shell.state, command);
    if known(shell).is_none() {
        let own = shell
            .state
            .config_folder()
            .map(|it| [it.as_os_str().as_encoded_bytes(), b"/completions/", name, b".sh"].concat());
        let script = own.and_then(|path| Some((FileScript::open(shell, &path).ok()?.ok()?, path)));
        let _ = match (script, BUILT_IN.iter().find(|entry| entry.0.as_bytes() == name)) {
            (Some((script, path)), _) => shell.run_dot_script(script, &path, crate::exec::Tail::More),
            (None, Some((_, text))) => {
                // The user's aliases are not meant for this code.
                let aliases = std::mem::take(shell.state.definitions.aliases_mut());
                let outcome = shell.run_source(
                    &mut TextScript::new(text.as_bytes()),
                    Source::new(Some(name), Trust::Sourced),
                    Tail::More,
                );
                *shell.state.definitions.aliases_mut() = aliases;
                outcome
            }
            (None, None) => return None,
        };
    }
    known(shell)
}
