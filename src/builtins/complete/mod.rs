//! `complete`, `compgen` and `compopt`.

mod actions;
mod file_names;
mod generate;

use std::rc::Rc;

use bitflags::Flags;

pub use crate::state::{Actions, Settings, Spec, Special};
pub use actions::names_of;
#[allow(unused_imports, reason = "some are for the editor alone")]
pub use {
    file_names::apply_fignore,
    generate::{Generated, Request, generate},
};

use super::*;
use crate::base::quote;
use crate::state::ShellState;

const SPEC_OPTIONS: &str = "abcdefgjksuvo:A:G:W:P:S:X:F:C:";
const LETTERED_ACTIONS: [(u8, Actions); 12] = [
    (b'a', Actions::ALIAS),
    (b'b', Actions::BUILTIN),
    (b'c', Actions::COMMAND),
    (b'd', Actions::DIRECTORY),
    (b'e', Actions::EXPORT),
    (b'f', Actions::FILE),
    (b'g', Actions::GROUP),
    (b'j', Actions::JOB),
    (b'k', Actions::KEYWORD),
    (b's', Actions::SERVICE),
    (b'u', Actions::USER),
    (b'v', Actions::VARIABLE),
];
/// The first that is given counts.
const SPECIALS: [(u8, Special); 3] = [(b'D', Special::Default), (b'E', Special::Empty), (b'I', Special::Initial)];

/// The specification for a command as it was typed, or else for the last component of its path.
#[cfg_attr(not(feature = "editor"), allow(dead_code))]
pub fn find_spec(state: &ShellState, command: &[u8]) -> Option<Rc<Spec>> {
    let completions = &state.definitions.completions;
    completions.get(command).or_else(|| completions.get(crate::base::base_name(command))).cloned()
}

#[cfg_attr(not(feature = "editor"), allow(dead_code))]
pub fn special_spec(state: &ShellState, special: Special) -> Option<Rc<Spec>> {
    state.definitions.completions.get(special.name()).cloned()
}

fn lettered_action(letter: u8) -> Actions {
    LETTERED_ACTIONS.iter().find(|entry| entry.0 == letter).map_or(Actions::empty(), |entry| entry.1)
}

fn flag_named<F: Flags + Copy>(name: &[u8], kind: &str) -> Result<F, Failure> {
    let flag =
        F::FLAGS.iter().find(|flag| flag.name().bytes().map(|it| it.to_ascii_lowercase()).eq(name.iter().copied()));
    flag.map(|flag| *flag.value()).ok_or_else(|| Failure::usage(about(name, format_args!("no such {kind}"))))
}

/// `None` if no option is part of a specification.
fn spec_of(parsed: &options::Parsed<'_>) -> Result<Option<Spec>, Failure> {
    let mut given = None;
    for &(letter, value) in parsed.options.iter().filter(|option| !b"prDEI".contains(&option.0)) {
        let (spec, value): (&mut Spec, _) = (given.get_or_insert_default(), value.unwrap_or_default());
        match letter {
            b'o' => spec.settings |= flag_named(value, "option")?,
            b'A' => spec.actions |= flag_named(value, "action")?,
            b'G' => spec.glob = Some(value.into()),
            b'W' => spec.word_list = Some(value.into()),
            b'P' => spec.prefix = Some(value.into()),
            b'S' => spec.suffix = Some(value.into()),
            b'X' => spec.filter = Some(value.into()),
            b'C' => spec.command = Some(value.into()),
            b'F' if value.iter().any(|byte| b" \t\n;&|<>()".contains(byte)) => {
                return Err(Failure::usage(about(value, "not a function's name")));
            }
            b'F' => spec.function = Some(value.into()),
            _ => spec.actions |= lettered_action(letter),
        }
    }
    Ok(given)
}

/// `-D`, `-E` and `-I` take the place of the operands.
fn names_given<'a>(parsed: &options::Parsed<'a>) -> Vec<&'a [u8]> {
    let special = SPECIALS.iter().find(|entry| parsed.has(entry.0));
    special.map_or_else(|| parsed.operands.into(), |entry| vec![entry.1.name()])
}

fn as_operand(name: &[u8]) -> Vec<u8> {
    let special = SPECIALS.iter().find(|entry| entry.1.name() == name);
    special.map_or_else(|| quote::minimal(name), |entry| vec![b'-', entry.0])
}

fn no_spec(name: &[u8]) -> String {
    about(&as_operand(name), "no completion specification")
}

/// The command that would store the specification again.
fn listing(spec: &Spec, name: &[u8]) -> Vec<u8> {
    let mut words = vec![b"complete".to_vec()];
    let named = |option: &str, name: &str| format!("{option} {}", name.to_ascii_lowercase()).into_bytes();
    words.extend(spec.settings.iter_names().map(|(name, _)| named("-o", name)));
    let mut unlettered = spec.actions;
    for (letter, action) in LETTERED_ACTIONS {
        words.extend(spec.actions.contains(action).then(|| vec![b'-', letter]));
        unlettered -= action;
    }
    words.extend(unlettered.iter_names().map(|(name, _)| named("-A", name)));
    let texts = [&spec.glob, &spec.word_list, &spec.prefix, &spec.suffix, &spec.filter, &spec.command];
    for (&letter, text) in b"GWPSXC".iter().zip(texts) {
        words.extend(text.iter().flat_map(|text| [vec![b'-', letter], quote::single(text)]));
    }
    words.extend(spec.function.iter().flat_map(|name| [b"-F".into(), quote::minimal(name)]));
    words.push(as_operand(name));
    words.join(&b' ')
}

pub fn complete(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, &format!("prDEI{SPEC_OPTIONS}"))?;
    let (spec, names) = (spec_of(&parsed)?, names_given(&parsed));
    let prints = parsed.has(b'p') || !parsed.has(b'r') && names.is_empty() && spec.is_none();
    if !prints {
        call.leave_in_place()?;
    }
    if !prints && !parsed.has(b'r') {
        if names.is_empty() {
            return Err(Failure::usage("needs the name of a command"));
        }
        let spec = Rc::new(spec.unwrap_or_default());
        names.iter().for_each(|name| call.state.definitions.completions.insert(name, spec.clone()));
        return SUCCESS;
    }
    let completions = &call.state.definitions.completions;
    if !prints && !completions.has_been_used() && call.state.dialect().removes_completions_from_no_table() {
        return SUCCESS;
    }
    let all = match names[..] {
        [] if call.state.dialect().leaves_completions_unsorted() => completions.names_in_hash_order(),
        [] => completions.names(),
        _ => Vec::new(),
    };
    let names: Vec<&[u8]> = names.into_iter().chain(all.iter().map(Vec::as_slice)).collect();
    for_each(call, &names, |call, name| {
        let completions = &mut call.state.definitions.completions;
        let known = if prints { completions.get(name).cloned() } else { completions.remove(name) };
        let spec = known.ok_or_else(|| no_spec(name))?;
        if prints {
            call.print_line(&[&listing(&spec, name)]);
        }
        Ok(())
    })
}

pub fn compgen(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, SPEC_OPTIONS)?;
    let Some(spec) = spec_of(&parsed)? else { return SUCCESS };
    if spec.function.is_some() || spec.command.is_some() {
        call.leave_in_place()?;
    }
    let found = generate::for_compgen(call, &spec, parsed.operands.first().copied().unwrap_or_default())?;
    found.iter().for_each(|candidate| call.print_line(&[candidate]));
    Ok((!found.is_empty()).into())
}

pub fn compopt(call: &mut BuiltinCall<'_>, arguments: Arguments<'_>) -> BuiltinResult {
    let parsed = options::parse(arguments, "+DEIo:")?;
    let (mut on, mut off) = (Settings::empty(), Settings::empty());
    for name in parsed.options.iter().filter_map(|option| option.1) {
        on |= flag_named(name, "option")?;
    }
    for name in &parsed.negated_values {
        off |= flag_named(name, "option")?;
    }
    let (names, prints) = (names_given(&parsed), (on | off).is_empty());
    let print = |call: &mut BuiltinCall<'_>, settings: Settings, name: &[u8]| {
        let sign = |setting| if settings.contains(setting) { '-' } else { '+' };
        let options = Settings::all().iter_names().map(|(name, it)| format!("{}o {} ", sign(it), name.to_lowercase()));
        call.print_line(&[b"compopt ", options.collect::<String>().as_bytes(), &as_operand(name)]);
    };
    if names.is_empty() {
        let running = call.state.definitions.completions.running.as_mut();
        let running = running.ok_or_else(|| "no completion is running".to_owned())?;
        running.settings = (running.settings | on) - off;
        if prints {
            let (settings, command) = (running.settings, running.command.clone());
            print(call, settings, &command);
        }
    }
    for_each(call, &names, |call, name| {
        let completions = &mut call.state.definitions.completions;
        let spec = completions.get(name).ok_or_else(|| no_spec(name))?;
        let settings = (spec.settings | on) - off;
        match prints {
            true => print(call, settings, name),
            false => completions.insert(name, Rc::new(Spec { settings, ..Spec::clone(spec) })),
        }
        Ok(())
    })
}
