//! The language of inputrc files, a line of which is also what `bind` takes as an operand.

use super::notation::{read_key_name, read_sequence, split_quoted};
use super::{Action, EditingMode, Function, Keymap, Keymaps, NamedKeymap, Number, ReadlineVariables, Switch, Text};
use crate::base::show;
use crate::base::text_file::{BYTE_ORDER_MARK, CR_LINE_ENDS, WideEncoding, has_cr_line_ends};

/// The version of readline whose language this is.
const VERSION: (u32, u32) = (8, 2);
const MOST_NESTED_FILES: usize = 16;
/// Files that each include the next several times would otherwise take for ever.
const MOST_FILES: usize = 256;

/// What is being configured, and its way to files.
pub trait Host {
    fn keymaps(&mut self) -> &mut Keymaps;
    fn variables(&mut self) -> &mut ReadlineVariables;
    fn editing_mode(&self) -> EditingMode;
    fn set_editing_mode(&mut self, mode: EditingMode);
    fn terminal_name(&self) -> &[u8];
    /// The error is the cause. `None` is a file that does not exist.
    fn read_file(&mut self, path: &[u8]) -> Result<Option<Vec<u8>>, String>;
    fn complain(&mut self, message: String);
}

/// One `$if` that has not ended.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Branch {
    Taken,
    NotTaken,
    /// Inside a branch that is not taken, so `$else` changes nothing.
    Unreachable,
}

pub struct Reader<'a> {
    host: &'a mut dyn Host,
    branches: Vec<Branch>,
    open_files: Vec<Vec<u8>>,
    files_read: usize,
}

impl<'a> Reader<'a> {
    pub fn new(host: &'a mut dyn Host) -> Reader<'a> {
        Reader { host, branches: Vec::new(), open_files: Vec::new(), files_read: 0 }
    }

    /// Whether the file exists. A bad line is complained of, and the rest is still read.
    pub fn read_file(&mut self, path: &[u8]) -> Result<bool, String> {
        if self.open_files.iter().any(|open| open == path) {
            return Err(about(path, "includes itself"));
        }
        if self.open_files.len() == MOST_NESTED_FILES || self.files_read == MOST_FILES {
            return Err(about(path, "too many included files"));
        }
        let Some(text) = self.host.read_file(path).map_err(|cause| about(path, &cause))? else { return Ok(false) };
        let text = text.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&text);
        match WideEncoding::detect(text) {
            Some(encoding) => return Err(about(path, encoding.refusal())),
            None if !text.contains(&b'\n') && has_cr_line_ends(text) => return Err(about(path, CR_LINE_ENDS)),
            None => self.files_read += 1,
        }
        self.open_files.push(path.into());
        let outer = std::mem::take(&mut self.branches);
        for (number, line) in (1u64..).zip(text.split(|&byte| byte == b'\n')) {
            if let Err(message) = self.read_line(line) {
                self.host.complain(format!("{}: line {number}: {message}", show(path)));
            }
        }
        self.branches = outer;
        self.open_files.pop();
        Ok(true)
    }

    pub fn read_line(&mut self, line: &[u8]) -> Result<(), String> {
        let line = line.trim_ascii();
        match (line, split_word(line)) {
            ([] | [b'#', ..], _) => Ok(()),
            ([b'$', directive @ ..], _) => self.follow(directive),
            _ if self.is_skipping() => Ok(()),
            (_, (word, rest)) if word.eq_ignore_ascii_case(b"set") => self.set(rest),
            _ => self.bind(line),
        }
    }

    fn is_skipping(&self) -> bool {
        self.branches.last().is_some_and(|&branch| branch != Branch::Taken)
    }

    fn follow(&mut self, directive: &[u8]) -> Result<(), String> {
        let (name, rest) = split_word(directive);
        match &name.to_ascii_lowercase()[..] {
            b"if" if self.is_skipping() => self.branches.push(Branch::Unreachable),
            b"if" => {
                let holds = self.test(rest);
                self.branches.push(if holds == Ok(true) { Branch::Taken } else { Branch::NotTaken });
                holds?;
            }
            b"else" => match self.branches.last_mut().ok_or("$else without $if")? {
                branch @ Branch::Taken => *branch = Branch::NotTaken,
                branch @ Branch::NotTaken => *branch = Branch::Taken,
                Branch::Unreachable => {}
            },
            b"endif" => drop(self.branches.pop().ok_or("$endif without $if")?),
            _ if self.is_skipping() => {}
            // Files that are shared between machines include what only some of them have.
            b"include" => drop(self.read_file(rest)?),
            _ => return Err(about(name, "unknown directive")),
        }
        Ok(())
    }

    fn test(&mut self, condition: &[u8]) -> Result<bool, String> {
        let is_operator = |byte: &u8| b"=!<>".contains(byte);
        let (subject, rest) = split_where(condition, |byte| is_operator(byte) || byte.is_ascii_whitespace());
        let (operator, rest) = split_where(rest.trim_ascii(), |byte| !is_operator(byte));
        let wanted = split_word(rest).0;
        let is_equal = match &subject.to_ascii_lowercase()[..] {
            b"version" => return compare_version(operator, wanted).ok_or_else(|| about(condition, "bad comparison")),
            application if operator.is_empty() => return Ok(application == b"bash" || application == b"mxsh"),
            b"mode" => self.host.editing_mode().name().as_bytes().eq_ignore_ascii_case(wanted),
            b"term" => {
                let name = self.host.terminal_name();
                [name, split_where(name, |&byte| byte == b'-').0].iter().any(|it| it.eq_ignore_ascii_case(wanted))
            }
            name => {
                let found = settings(self.host).into_iter().find(|setting| setting.0.as_bytes() == name);
                found.ok_or_else(|| about(subject, "unknown variable name"))?.1.as_bytes().eq_ignore_ascii_case(wanted)
            }
        };
        match operator {
            b"=" | b"==" => Ok(is_equal),
            b"!=" => Ok(!is_equal),
            _ => Err(about(condition, "bad comparison")),
        }
    }

    fn set(&mut self, assignment: &[u8]) -> Result<(), String> {
        let (name, rest) = split_word(assignment);
        let value = if rest.starts_with(b"\"") { split_quoted(rest).map_or(&rest[1..], |it| it.0) } else { rest };
        let word = split_word(value).0.to_ascii_lowercase();
        let bad_value = || about(name, &format!("cannot be set to `{}'", show(value)));
        if let Some(switch) = Switch::named(name) {
            let is_on = matches!(&word[..], b"" | b"on" | b"1");
            self.host.variables().set_switch(switch, is_on);
            if switch == Switch::PreferVisibleBell {
                self.host.variables().set_text(Text::BellStyle, if is_on { b"visible" } else { b"audible" });
            }
        } else if let Some(number) = Number::named(name) {
            let parsed = str::from_utf8(&word).ok().and_then(|word| word.parse::<i64>().ok()).ok_or_else(bad_value)?;
            self.host.variables().set_number(number, parsed.clamp(-1, i32::MAX.into()) as i32);
        } else if let Some(text) = Text::named(name) {
            let value = match (text, &word[..]) {
                (Text::BellStyle, b"none" | b"off") => b"none".into(),
                (Text::BellStyle, b"" | b"audible" | b"on") => b"audible".into(),
                (Text::BellStyle, b"visible") => word.clone(),
                (Text::BellStyle, _) => return Err(bad_value()),
                (Text::CommentBegin, _) => value.into(),
                _ => read_sequence(value),
            };
            self.host.variables().set_text(text, &value);
        } else if name.eq_ignore_ascii_case(b"editing-mode") {
            let mode = [EditingMode::Emacs, EditingMode::Vi].into_iter().find(|mode| mode.name().as_bytes() == word);
            self.host.set_editing_mode(mode.ok_or_else(bad_value)?);
            self.host.keymaps().select(None);
        } else if name.eq_ignore_ascii_case(b"keymap") {
            self.host.keymaps().select(Some(NamedKeymap::named(&word).ok_or_else(bad_value)?));
        } else {
            return Err(about(name, "unknown variable name"));
        }
        Ok(())
    }

    fn bind(&mut self, line: &[u8]) -> Result<(), String> {
        let ends_keys = |byte: &u8| *byte == b':' || byte.is_ascii_whitespace();
        let (keys, rest) = if line.starts_with(b"\"") {
            let (inside, rest) = split_quoted(line).ok_or_else(|| about(line, "no closing quote"))?;
            (Ok(read_sequence(inside)), split_where(rest, ends_keys).1)
        } else {
            let (name, rest) = split_where(line, ends_keys);
            (read_key_name(name).map_err(|cause| about(name, cause)), rest)
        };
        if rest.is_empty() {
            return Err(about(line, "no colon after the keys"));
        }
        let (keys, rest) = (keys?, rest.trim_ascii());
        let action = match rest.strip_prefix(b":").unwrap_or(rest).trim_ascii() {
            [] => None,
            quoted @ [b'"' | b'\'', ..] => {
                let (inside, _) = split_quoted(quoted).ok_or_else(|| about(line, "no closing quote"))?;
                Some(Action::Macro(read_sequence(inside).into()))
            }
            words => {
                let name = split_word(words).0;
                Some(Action::Function(Function::named(name).ok_or_else(|| about(name, "unknown function name"))?))
            }
        };
        if keys.is_empty() {
            return Err(about(line, "no keys to bind"));
        }
        let keymap = selected_keymap(self.host);
        self.host.keymaps().bind_in(keymap, &keys, action);
        Ok(())
    }
}

/// The keymap that new bindings go to.
pub fn selected_keymap(host: &mut dyn Host) -> NamedKeymap {
    let usual = if host.editing_mode() == EditingMode::Vi { Keymap::ViInsert } else { Keymap::Emacs };
    host.keymaps().selected().unwrap_or(usual.into())
}

/// Each variable's name, and its value as `set` reads it. The switches come first.
pub fn settings(host: &mut dyn Host) -> Vec<(&'static str, String)> {
    let mut all =
        vec![("editing-mode", host.editing_mode().name().into()), ("keymap", selected_keymap(host).name().into())];
    let variables = host.variables();
    all.extend(Number::ALL.iter().map(|&number| (number.name(), variables.number(number).to_string())));
    for &text in Text::ALL {
        let value = match (text, variables.text(text)) {
            (_, []) if variables.chosen_text(text).is_none() => continue,
            (Text::CommentBegin, value) => String::from_utf8_lossy(value).into(),
            (_, value) => super::write_sequence(value),
        };
        all.push((text.name(), if value.trim() == value { value } else { format!("\"{value}\"") }));
    }
    all.sort();
    let state = |switch| if variables.is_on(switch) { "on" } else { "off" };
    Switch::ALL.iter().map(|&switch| (switch.name(), state(switch).into())).chain(all).collect()
}

fn compare_version(operator: &[u8], wanted: &[u8]) -> Option<bool> {
    let wanted = str::from_utf8(wanted).ok()?;
    let (major, minor) = wanted.split_once('.').unwrap_or((wanted, ""));
    let order = VERSION.cmp(&(major.parse().ok()?, if minor.is_empty() { 0 } else { minor.parse().ok()? }));
    Some(match operator {
        b"=" | b"==" => order.is_eq(),
        b"!=" => order.is_ne(),
        b"<" => order.is_lt(),
        b"<=" => order.is_le(),
        b">" => order.is_gt(),
        b">=" => order.is_ge(),
        _ => return None,
    })
}

fn split_where(text: &[u8], is_end: impl Fn(&u8) -> bool) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(is_end).unwrap_or(text.len()))
}

fn split_word(text: &[u8]) -> (&[u8], &[u8]) {
    let (word, rest) = split_where(text.trim_ascii(), u8::is_ascii_whitespace);
    (word, rest.trim_ascii())
}

fn about(subject: &[u8], cause: &str) -> String {
    format!("{}: {cause}", show(subject))
}
