//! Finds the specification for a command, and asks it by bash's protocol.

use std::rc::Rc;

use super::loading::{self, Author};
use super::words::{self, Words};
use super::{Found, Kind, Site, Target, defaults};
use crate::base::{Name, base_name};
use crate::builtins::complete::{self, Generated, Request, Settings, Spec, Special, find_spec, special_spec};
use crate::exec::Executor;
use crate::repl::editor::text;
use crate::state::{ControlFlow, ShellOptions};

/// A function that asks for another try more often than this would never stop.
const MOST_TRIES: usize = 32;
const BLANKS: &[u8] = b" \t\n";
const DEFAULT_BREAKS: &[u8] = b" \t\n\"'@><=;|&(:";

/// A command's text, and the cursor's place in it.
struct Command {
    name: Vec<u8>,
    text: Vec<u8>,
    point: usize,
}

impl Command {
    fn at(site: &Site<'_>) -> Command {
        let start = site.context.command_start;
        let start = site.cursor - site.line[start..site.cursor].trim_start_matches([' ', '\t']).len();
        let (mut text, point) =
            (text::to_bytes(&site.line[start..]), text::to_bytes(&site.line[start..site.cursor]).len());
        text.truncate(words::command_length(&text, point));
        Command { name: site.context.words.first().map(|name| text::to_bytes(name)).unwrap_or_default(), text, point }
    }
}

/// `-E` for an empty line, or `-I` for a command's name.
pub fn for_command_name(shell: &mut Executor, site: &Site<'_>) -> Result<Option<Found>, ControlFlow> {
    let (mut command, is_empty) = (Command::at(site), site.line.is_empty());
    let empty = special_spec(&shell.state, Special::Empty).filter(|_| is_empty).map(|_| Special::Empty);
    let special = empty.unwrap_or(Special::Initial);
    command.name = if empty.is_some() { b"_EmptycmD_".into() } else { b"_InitialWorD_".into() };
    ask(shell, site, &command, |shell| special_spec(&shell.state, special))
}

/// bash-completion's functions for commands that it knows nothing about. `_longopt` runs them with `--help`.
fn is_generic(spec: &Spec) -> bool {
    matches!(
        spec.function.as_deref(),
        Some(b"_longopt" | b"_minimal" | b"_comp_complete_longopt" | b"_comp_complete_minimal")
    )
}

pub fn is_specified_by_user(shell: &Executor, site: &Site<'_>) -> bool {
    let spec = site.context.words.first().and_then(|name| find_spec(&shell.state, &text::to_bytes(name)));
    spec.is_some_and(|spec| loading::author(shell, &spec) == Author::User && !is_generic(&spec))
}

/// Whether the user has a completion for the command's very name, here or in a file.
pub fn has_own(shell: &mut Executor, site: &Site<'_>) -> Result<bool, ControlFlow> {
    if !is_specified_by_user(shell, site) && shell.state.has_shell_option(ShellOptions::PROGCOMP) {
        loading::load_users(shell, base_name(&Command::at(site).name))?;
    }
    Ok(is_specified_by_user(shell, site))
}

/// What the user has set up: by name, in a file, or as the default.
pub fn users(shell: &mut Executor, site: &Site<'_>) -> Result<Option<Found>, ControlFlow> {
    let is_not_machines = |shell: &Executor, spec: &Spec| loading::author(shell, spec) != Author::Machine;
    let named =
        |shell: &Executor, name: &[u8]| find_spec(&shell.state, name).filter(|spec| is_not_machines(shell, spec));
    let command = Command::at(site);
    if named(shell, &command.name).is_none() {
        loading::load_users(shell, base_name(&command.name))?;
    }
    ask(shell, site, &command, |shell| {
        let default = || special_spec(&shell.state, Special::Default);
        named(shell, &command.name).or_else(|| default().filter(|spec| is_not_machines(shell, spec)))
    })
}

pub fn shipped(shell: &mut Executor, site: &Site<'_>) -> Result<Option<Found>, ControlFlow> {
    let command = Command::at(site);
    if !loading::load_shipped(shell, base_name(&command.name))? {
        return Ok(None);
    }
    ask(shell, site, &command, |shell| find_spec(&shell.state, &command.name))
}

pub fn machines(shell: &mut Executor, site: &Site<'_>) -> Result<Option<Found>, ControlFlow> {
    let command = Command::at(site);
    loading::load_machines(shell)?;
    loading::keeping_users_definitions(shell, |shell| {
        ask(shell, site, &command, |shell| {
            let spec = find_spec(&shell.state, &command.name).or_else(|| special_spec(&shell.state, Special::Default));
            spec.filter(|spec| !is_generic(spec))
        })
    })
}

fn word_breaks(shell: &mut Executor, author: Author) -> Vec<u8> {
    // Functions read it too.
    if author != Author::Shipped && shell.state.variables.get_named("COMP_WORDBREAKS").is_none() {
        shell.state.variables.force(Name::new("COMP_WORDBREAKS"), DEFAULT_BREAKS);
    }
    let mut breaks = match author {
        Author::Shipped => BLANKS,
        _ => shell.state.variables.get_named("COMP_WORDBREAKS").unwrap_or(DEFAULT_BREAKS),
    }
    .to_vec();
    // bash-completion turns the option off as it loads.
    if author == Author::Machine || !shell.state.has_shell_option(ShellOptions::HOSTCOMPLETE) {
        breaks.retain(|&byte| byte != b'@');
    }
    breaks
}

fn ask(
    shell: &mut Executor,
    site: &Site<'_>,
    command: &Command,
    look_up: impl Fn(&Executor) -> Option<Rc<Spec>>,
) -> Result<Option<Found>, ControlFlow> {
    for _ in 0..MOST_TRIES {
        let Some(spec) = look_up(shell) else { return Ok(None) };
        let author = loading::author(shell, &spec);
        let (breaks, open_quote) = (word_breaks(shell, author), site.context.open_quote);
        let before_cursor = &command.text[..command.point];
        let typed = &before_cursor[words::replaced_from(before_cursor, open_quote, &breaks)..];
        let words = Words::of(&command.text, command.point, &breaks);
        let request = Request {
            line: command.text.clone(),
            point: command.point,
            words: words.all.into_iter().map(|word| command.text[word].to_vec()).collect(),
            current_word: words.current,
            word: typed.to_vec(),
            kind: site.kind,
            key: b'\t',
            command: site.is_command_name().then(|| command.name.clone()),
        };
        site.has_run_code.set(true);
        let generated = complete::generate(shell, &spec, &request)?;
        if !generated.wants_retry {
            let start = site.cursor.saturating_sub(text::from_bytes(typed).len());
            let target =
                Target { start: site.line.floor_char_boundary(start), word: words::unquoted(typed, open_quote) };
            return Ok(Some(found(shell, site, target, generated, author)));
        }
    }
    shell.report(format_args!("{}: the completion keeps asking for another try", crate::base::show(&command.name)));
    Ok(None)
}

fn found(shell: &mut Executor, site: &Site<'_>, target: Target, generated: Generated, author: Author) -> Found {
    let has = |setting| generated.settings.contains(setting);
    let kind = if has(Settings::FILENAMES) { Kind::Path } else { Kind::Word };
    let mut found = Found::new(target.clone(), generated.candidates.clone(), kind);
    found.is_quoted = kind == Kind::Path || author == Author::Shipped;
    found.continues_after_separator =
        author == Author::Shipped || author == Author::User && !shell.state.dialect().completes_as_bash();
    if found.names.is_empty() && has(Settings::BASHDEFAULT) {
        found = defaults::for_sigil(shell, site).or_else(|| defaults::for_pattern(shell, site)).unwrap_or(found);
        if found.names.is_empty() && site.is_command_name() {
            found = defaults::commands(shell, site);
        }
    }
    let falls_back = has(Settings::DEFAULT) || has(Settings::BASHDEFAULT) && !shell.state.dialect().completes_as_bash();
    if found.names.is_empty() && falls_back {
        found = defaults::paths(shell, target, defaults::Wanted::Files);
    }
    found.is_quoted &= !has(Settings::NOQUOTE);
    found.adds_space &= !has(Settings::NOSPACE);
    found.is_sorted = !has(Settings::NOSORT);
    found
}
