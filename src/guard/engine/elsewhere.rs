//! Commands that a wrapper puts together, or runs on another machine.

use super::{Access, Engine};
use crate::base::Name;
use crate::guard::argument::{Argument, Form};
use crate::guard::var_env::{Binding, Folder, Safety};
use crate::guard::wrappers::{self, Code, Wrapping};

/// Stand-ins for another machine's folders. The first is a home to any rule, and no rule names the second or
/// the folders around it.
pub(super) const REMOTE_HOME: &[u8] = b"/home/(remote user)";
pub(super) const REMOTE_FOLDER: &[u8] = b"/(remote)/(some)/(working)/(folder)";

impl Engine<'_> {
    pub(super) fn remotely(&mut self, wrapping: Wrapping<'_>, outer: &[Argument]) {
        self.env = self.env.for_other_machine();
        self.env.folder = Folder::Known(REMOTE_FOLDER.into());
        self.env.set(Name::HOME, Binding::scalar(Safety::known(REMOTE_HOME)));
        self.env.export(Name::HOME);
        let access = std::mem::replace(&mut self.access, Access::MemoryOnly);
        self.shells += 1;
        self.follow(wrapping, outer);
        self.shells -= 1;
        self.access = access;
    }

    /// GNU parallel's: a template, and then the inputs after `:::`, or else those of files or standard input.
    pub(super) fn jobs(&mut self, words: &[Argument], outer: &[Argument]) {
        let is_separator = |word: &Argument| word.text.starts_with(b":::");
        let (template, sources) = words.split_at(words.iter().position(is_separator).unwrap_or(words.len()));
        let unknown = Argument::new(b"(its input)", Form::Opaque);
        let inputs: Vec<Argument> = match self.input.text() {
            Some(lines) if sources.is_empty() => {
                let lines = lines.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).filter(|it| !it.is_empty());
                lines.map(|line| Argument::new(line, Form::Exact)).collect()
            }
            _ if sources.is_empty() => vec![Argument { origin: self.input.origin().cloned(), ..unknown }],
            _ if sources.iter().any(|it| it.text.starts_with(b"::::")) => vec![unknown],
            _ => sources.iter().filter(|it| !is_separator(it)).cloned().collect(),
        };
        if template.is_empty() && sources.is_empty() {
            return self.follow(Wrapping::Script(Code::StandardInput, &[]), outer);
        }
        let outer_input = std::mem::replace(&mut self.input, Safety::Opaque);
        for input in &inputs {
            self.deeper(|engine| engine.job(template, input, outer));
        }
        self.input = outer_input;
    }

    fn job(&mut self, template: &[Argument], input: &Argument, outer: &[Argument]) {
        let has_marker = template.iter().any(|word| word.text.contains(&b'{'));
        if template.is_empty() {
            self.follow(Wrapping::Script(Code::Text(input), &[]), outer);
        } else if template.iter().all(wrappers::is_plain) {
            let fill = |word: &Argument| match word.known() {
                Some(b"{}") => input.clone(),
                _ => wrappers::with_marker(word, b"{", Some(input)),
            };
            let command: Vec<_> = template.iter().map(fill).chain((!has_marker).then(|| input.clone())).collect();
            self.utility(&command);
        } else {
            let mut script = wrappers::joined(template);
            let text = String::from_utf8_lossy(&script.text).replace("{}", "${1}");
            script.text = [text.as_bytes(), if has_marker { b"" } else { b" \"$1\"" }].concat().into();
            self.follow(Wrapping::Script(Code::Text(&script), &[outer[0].clone(), input.clone()]), outer);
        }
    }
}
