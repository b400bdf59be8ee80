//! The right kind of thing for each builtin, and for the few programs whose operands the shell knows best.

use super::defaults::{self, Wanted};
use super::{Found, Kind, Site, descriptions, usage};
use crate::base::builtin::Builtin;
use crate::base::{base_name, join_path, show};
use crate::builtins::complete::{Actions, Settings, names_of};
use crate::builtins::help_topics;
use crate::exec::Executor;
use crate::repl::editor::text;
use crate::sys::processes;

/// Names with their descriptions, which may be empty.
type Entries = Vec<(Vec<u8>, String)>;

const KEYMAPS: [&str; 8] =
    ["emacs", "emacs-standard", "emacs-meta", "emacs-ctlx", "vi", "vi-command", "vi-move", "vi-insert"];

/// The words between a command's name and the cursor.
struct Earlier<'a> {
    letters: Vec<u8>,
    operands: &'a [String],
    /// The option that the word at the cursor is the argument of.
    awaiting: Option<&'a usage::UsageOption>,
    takes_options: bool,
}

impl<'a> Earlier<'a> {
    fn of(mut words: &'a [String], options: &'a [usage::UsageOption]) -> Earlier<'a> {
        let mut earlier = Earlier { letters: Vec::new(), operands: &[], awaiting: None, takes_options: true };
        while let Some((word, rest)) = words.split_first().filter(|_| earlier.takes_options) {
            match word.as_bytes() {
                _ if earlier.awaiting.take().is_some() => {}
                b"--" => earlier.takes_options = false,
                [b'-' | b'+', letters @ ..] if !letters.is_empty() => {
                    earlier.letters.extend(letters);
                    let valued = |letter: &u8| options.iter().find(|it| it.letter == *letter && it.argument.is_some());
                    let first_valued = letters.iter().enumerate().find_map(|(at, it)| Some((at, valued(it)?)));
                    earlier.awaiting = first_valued.filter(|it| it.0 + 1 == letters.len()).map(|it| it.1);
                }
                _ => {
                    earlier.takes_options = false;
                    break;
                }
            }
            words = rest;
        }
        Earlier { operands: words, ..earlier }
    }

    fn has_any(&self, letters: &[u8]) -> bool {
        self.letters.iter().any(|letter| letters.contains(letter))
    }
}

pub fn for_known_command(shell: &mut Executor, site: &Site<'_>) -> Option<Found> {
    let (name, words) = site.context.words.split_first()?;
    let (target, previous) = (site.whole_word(), words.last().map_or("", String::as_str));
    let Some(builtin) = Builtin::named(name.as_bytes()) else {
        let entries = match (name.as_str(), previous) {
            _ if target.word.starts_with(b"-") => return None,
            ("rmdir", _) => return Some(defaults::paths(shell, target, Wanted::Folders)),
            ("which", _) => return Some(defaults::commands(shell, site)),
            ("sudo" | "doas", "-u" | "--user") => named(shell, Actions::USER),
            ("sudo", "-g" | "--group") => named(shell, Actions::GROUP),
            ("env", "-u" | "--unset") => named(shell, Actions::EXPORT),
            ("timeout", "-s" | "--signal") => signals(shell, "", &target.word),
            _ => return None,
        };
        return Some(Found::described(shell, target, entries));
    };
    let (name, options) = (builtin.name, usage::options(builtin.usage));
    let earlier = Earlier::of(words, &options);
    let entries = match (earlier.awaiting, &target.word[..]) {
        (Some(option), _) => match (name, option.argument?) {
            (_, "file" | "path") => return Some(defaults::operand(shell, site)),
            (_, "command" | "editor") => return Some(defaults::commands(shell, site)),
            (_, "signal") => signals(shell, "", &target.word),
            (_, "keymap") => plain(KEYMAPS),
            (_, "option") => plain(Settings::all().iter_names().map(|it| it.0.to_lowercase())),
            (_, "action") => plain(Actions::all().iter_names().map(|it| it.0.to_lowercase())),
            ("bind", "function") => named(shell, Actions::BINDING),
            (_, "function" | "callback") => named(shell, Actions::FUNCTION),
            ("printf" | "wait" | "read", "name" | "array") => named(shell, Actions::VARIABLE),
            _ => Entries::new(),
        },
        (_, [b'-', ..]) if matches!(name, "test" | "[") => {
            descriptions::test_operators().map(|(name, text)| (name.into(), text.into())).collect()
        }
        (_, [sign @ (b'-' | b'+'), rest @ ..])
            if name == "set" || earlier.takes_options && (*sign == b'-' || builtin.usage.contains("[+")) =>
        {
            let entry = |it: &usage::UsageOption| {
                (vec![*sign, it.letter], descriptions::builtin_option(name, it.letter).unwrap_or_default().into())
            };
            let mut entries: Entries = options.iter().map(entry).collect();
            if name == "kill" {
                entries.extend(signals(shell, "-", rest));
            }
            entries
        }
        _ if name == "set" && previous.starts_with(['-', '+']) && previous.ends_with('o') => {
            named(shell, Actions::SETOPT)
        }
        _ => return operand(shell, site, name, &earlier),
    };
    Some(Found::described(shell, target, entries))
}

fn operand(shell: &mut Executor, site: &Site<'_>, builtin: &str, earlier: &Earlier<'_>) -> Option<Found> {
    let target = site.whole_word();
    let entries = match builtin {
        "cd" | "pushd" => return Some(folders(shell, site)),
        "." | "source" | "test" | "[" | "echo" | "printf" | "set" | ":" | "history" => {
            return Some(defaults::operand(shell, site));
        }
        "type" | "hash" | "complete" | "compopt" => return Some(defaults::commands(shell, site)),
        "eval" if earlier.operands.is_empty() => return Some(defaults::commands(shell, site)),
        "trap" if earlier.operands.is_empty() && !earlier.has_any(b"p") => {
            return Some(defaults::commands(shell, site));
        }
        "trap" => conditions(shell, &target.word),
        "kill" if earlier.letters == b"l" => signals(shell, "", &target.word),
        "kill" if target.word.first().is_some_and(u8::is_ascii_digit) => running_processes(&target.word),
        "kill" => [jobs(shell), running_processes(&target.word)].concat(),
        "wait" if target.word.first().is_some_and(u8::is_ascii_digit) => children(shell),
        "fg" | "bg" | "disown" | "wait" | "jobs" => jobs(shell),
        "alias" | "export" | "readonly" | "declare" | "typeset" | "local" | "unset" if target.word.contains(&b'=') => {
            return Some(defaults::operand(shell, site));
        }
        "export" | "readonly" | "declare" | "typeset" | "unset" if earlier.has_any(b"fF") => {
            named(shell, Actions::FUNCTION)
        }
        "getopts" if earlier.operands.len() != 1 => Entries::new(),
        "export" | "readonly" | "declare" | "typeset" | "local" | "unset" | "read" | "let" | "getopts" => {
            named(shell, Actions::VARIABLE)
        }
        "mapfile" | "readarray" => named(shell, Actions::ARRAYVAR),
        "alias" | "unalias" => named(shell, Actions::ALIAS),
        "shopt" => named(shell, if earlier.has_any(b"o") { Actions::SETOPT } else { Actions::SHOPT }),
        "enable" | "builtin" => named(shell, Actions::BUILTIN),
        "help" => help_topics().map(|(name, summary)| (name.into(), summary.into())).collect(),
        "bind" => return Some(bind_function(shell, site)),
        "ulimit" => plain(["unlimited", "hard", "soft"]),
        "eval" | "compgen" => return None,
        _ => Entries::new(),
    };
    let mut found = Found::described(shell, target, entries);
    if builtin == "kill" && found.names.is_empty() {
        found = processes_by_name(site);
    }
    Some(found)
}

fn plain(names: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Entries {
    names.into_iter().map(|name| (name.into(), String::new())).collect()
}

fn named(shell: &mut Executor, action: Actions) -> Entries {
    let names = names_of(shell, action, b"");
    let state = &shell.state;
    let describe = |name: &[u8]| match action {
        Actions::ALIAS => state.definitions.alias(name).map(|value| show(value).to_string()),
        Actions::BUILTIN => descriptions::summary(name).map(String::from),
        Actions::SETOPT => descriptions::set_option(name).map(String::from),
        Actions::SHOPT => {
            let listed = state.shell_option_listing().into_iter().find(|it| it.0.as_bytes() == name);
            listed.map(|(_, is_on)| if is_on { "on" } else { "off" }.into())
        }
        // A variable's value may be a secret, so it stays off the screen.
        _ => None,
    };
    names.into_iter().map(|name| (name.clone(), describe(&name).unwrap_or_default())).collect()
}

/// With `SIG` only if that was typed.
fn conditions(shell: &mut Executor, typed: &[u8]) -> Entries {
    let entry = |name: Vec<u8>| {
        let bare = name.strip_prefix(b"SIG").unwrap_or(&name);
        let description = descriptions::condition(bare).unwrap_or_default().into();
        (if typed.to_ascii_uppercase().starts_with(b"SI") { name } else { bare.into() }, description)
    };
    names_of(shell, Actions::SIGNAL, b"").into_iter().map(entry).collect()
}

fn signals(shell: &mut Executor, before: &str, typed: &[u8]) -> Entries {
    let all = conditions(shell, typed).into_iter();
    let signals = all.filter(|it| !matches!(&it.0[..], b"EXIT" | b"ERR" | b"DEBUG" | b"RETURN"));
    signals.map(|(name, description)| ([before.as_bytes(), &name].concat(), description)).collect()
}

fn jobs(shell: &Executor) -> Entries {
    shell.state.jobs.iter().map(|(id, job)| (format!("%{}", id.0).into(), show(&job.text).to_string())).collect()
}

fn children(shell: &Executor) -> Entries {
    let jobs = shell.state.jobs.iter();
    jobs.flat_map(|(_, job)| job.live_pids().map(|pid| (pid.to_string().into(), show(&job.text).to_string()))).collect()
}

fn running_processes(typed: &[u8]) -> Entries {
    let all = typed.iter().all(u8::is_ascii_digit).then(processes::signallable).unwrap_or_default();
    // Only from the start: an ID that merely contains the digits is another process.
    let fitting = all.into_iter().filter(|it| it.id.to_string().as_bytes().starts_with(typed));
    fitting.map(|it| (it.id.to_string().into(), show(&it.command).to_string())).collect()
}

/// The IDs of the processes whose program's name the word begins.
fn processes_by_name(site: &Site<'_>) -> Found {
    let mut found = Found::new(site.whole_word(), Vec::new(), Kind::Matches);
    for process in processes::signallable() {
        let program = process.command.split(|&byte| byte == b' ').next().unwrap_or_default();
        if base_name(program).starts_with(&found.target.word) {
            found.names.push(process.id.to_string().into());
            found.descriptions.insert(process.id.to_string().into(), show(&process.command).to_string());
        }
    }
    found
}

/// The function in `"keys": function`.
fn bind_function(shell: &mut Executor, site: &Site<'_>) -> Found {
    let target = site.whole_word();
    let keys = &target.word[..target.word.iter().rposition(|byte| b": ".contains(byte)).map_or(0, |at| at + 1)];
    let entries = plain(names_of(shell, Actions::BINDING, b"").iter().map(|name| [keys, name].concat()));
    Found::described(shell, site.whole_word(), entries)
}

/// Those here, and those that `CDPATH` leads to.
fn folders(shell: &mut Executor, site: &Site<'_>) -> Found {
    let mut found = defaults::paths(shell, site.whole_word(), Wanted::Folders);
    let word = text::to_bytes(&site.context.word);
    if [&b"/"[..], b"./", b"../", b"~", b"$"].iter().any(|start| word.starts_with(start)) {
        return found;
    }
    let search = shell.state.variables.get_named("CDPATH").unwrap_or_default().to_vec();
    for entry in search.split(|&byte| byte == b':').filter(|entry| !matches!(*entry, b"" | b".")) {
        let whole = join_path(&defaults::real_path(shell, entry), &word);
        let whole = if word.is_empty() && !whole.ends_with(b"/") { [&whole[..], b"/"].concat() } else { whole };
        for path in names_of(shell, Actions::DIRECTORY, &whole) {
            let Some(name) = path.get(whole.len() - word.len()..) else { continue };
            let marked = [name, b"/"].concat();
            if found.path_start == 0 && !found.names.iter().any(|it| it == name || *it == marked) {
                // A folder here that fits only loosely gives way.
                found.names.retain(|it| it.starts_with(&word));
                found.descriptions.insert(marked.clone(), format!("in {}", show(entry)));
                found.names.push(marked);
            }
        }
    }
    found
}
