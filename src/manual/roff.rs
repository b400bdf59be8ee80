//! The text of roff's lines, without its fonts and motions.

use std::iter::Peekable;
use std::str::Chars;

/// A request's arguments, with their escapes still in them.
pub fn arguments(text: &str) -> Vec<String> {
    let (mut all, mut characters) = (Vec::new(), text.chars().peekable());
    loop {
        while characters.next_if(|it| matches!(it, ' ' | '\t')).is_some() {}
        if characters.peek().is_none() {
            return all;
        }
        let (is_quoted, mut argument) = (characters.next_if_eq(&'"').is_some(), String::new());
        while let Some(character) = characters.next() {
            match character {
                '\\' if characters.peek() == Some(&'"') => while characters.next().is_some() {},
                '\\' => argument.extend(std::iter::once('\\').chain(characters.next())),
                '"' if is_quoted && characters.next_if_eq(&'"').is_none() => break,
                ' ' | '\t' if !is_quoted => break,
                _ => argument.push(character),
            }
        }
        all.push(argument);
    }
}

fn until(characters: &mut Peekable<Chars<'_>>, closer: char) -> String {
    characters.by_ref().take_while(|&it| it != closer).collect()
}

/// `x`, `(xy` or `[name]`.
fn name(characters: &mut Peekable<Chars<'_>>) -> String {
    match characters.next() {
        Some('(') => characters.by_ref().take(2).collect(),
        Some('[') => until(characters, ']'),
        other => other.into_iter().collect(),
    }
}

/// A special character, or a string that the usual macro packages define.
fn special(name: &str) -> &'static str {
    match name {
        "aq" | "Aq" | "oq" | "cq" | "aa" => "'",
        "dq" | "lq" | "rq" | "Lq" | "Rq" | "L\"" | "R\"" | "C`" | "C'" | "q" => "\"",
        "hy" | "mi" | "en" | "-" => "-",
        "em" | "--" => " - ",
        "ti" => "~",
        "ha" => "^",
        "ga" => "`",
        "rs" => "\\",
        "ba" | "Ba" | "or" | "bv" => "|",
        "la" | "Lt" => "<",
        "ra" | "Gt" => ">",
        "lB" => "[",
        "rB" => "]",
        "mu" => "x",
        "C+" => "C++",
        _ => "",
    }
}

/// It has no control characters.
pub fn plain(text: &str) -> String {
    let (mut plain, mut characters) = (String::new(), text.chars().peekable());
    while let Some(character) = characters.next() {
        if character != '\\' {
            plain.push(character);
            continue;
        }
        if matches!(characters.peek(), Some('(' | '[')) {
            plain.push_str(special(&name(&mut characters)));
            continue;
        }
        match characters.next() {
            None | Some('"' | '#') => break,
            Some('*') => plain.push_str(special(&name(&mut characters))),
            Some('f' | 'F' | 'm' | 'M' | 'n' | 'k') => drop(name(&mut characters)),
            Some('s') => {
                characters.next_if(|it| matches!(it, '+' | '-'));
                name(&mut characters);
            }
            Some('h' | 'v' | 'w' | 'X' | 'N' | 'l' | 'D' | 'o') => {
                let delimiter = characters.next().unwrap_or_default();
                until(&mut characters, delimiter);
            }
            Some('e') => plain.push('\\'),
            Some('~' | '0' | 't') => plain.push(' '),
            Some('&' | '^' | '|' | '/' | ',' | ':' | '%' | 'c' | ')' | '{' | '}' | 'u' | 'd') => {}
            Some(other) => plain.push(other),
        }
    }
    plain.replace(char::is_control, " ")
}
