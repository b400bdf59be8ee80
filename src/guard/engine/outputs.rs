//! What the policy declares a command's output to be.

use super::Engine;
use crate::base::Name;
use crate::guard::argument::Argument;
use crate::guard::matcher::declared_output;
use crate::guard::outline::{Outline, OutputKind, Shape, found_by};
use crate::guard::var_env::{Binding, Safety};

impl Engine<'_> {
    pub(super) fn outline_of_output(&self, words: &[Argument]) -> Option<Outline> {
        if self.captures == 0 {
            return None;
        }
        let (kind, operands) = declared_output(self.rules, words, self.places(), self.view(words))?;
        match kind {
            OutputKind::Number => Some(Outline::number()),
            OutputKind::Numbers => Outline::list(vec![Shape::number()]),
            OutputKind::Name => Some(Outline::one(Shape::name())),
            OutputKind::Paths => Outline::list(vec![Shape::relative_path()]),
            OutputKind::Found => found_by(words),
            OutputKind::Listed => {
                let mut shapes = vec![Shape::relative_path()];
                shapes.extend(operands.is_empty().then(|| Shape::matches_of(b"*")));
                for operand in operands {
                    for shape in Outline::of(operand).shapes() {
                        shapes.push(shape.clone().then(&Shape::fixed(b"/")).then(&Shape::relative_path()));
                        shapes.extend((operand.known() != Some(b".")).then(|| shape.clone()));
                    }
                }
                Outline::list(shapes)
            }
            OutputKind::Temporary => {
                let uses_folder = operands.is_empty() || words.iter().any(|it| it.is_flag() && it.text.ends_with(b"t"));
                let name = Name::new("TMPDIR");
                let folder = match self.env.known_text(name) {
                    _ if !uses_folder => Vec::new(),
                    Some(folder @ [_, ..]) => [folder, b"/"].concat(),
                    None if self.env.get(name) != Binding::Unset => return None,
                    _ => b"/tmp/".into(),
                };
                let template = operands.first().map_or(Some(&b""[..]), |it| it.known())?;
                let stem = &template[..memchr::memmem::find(template, b"XXX").unwrap_or(template.len())];
                Some(Outline::one(Shape::fixed(&[&folder, stem].concat()).then(&Shape::new_name())))
            }
            OutputKind::WorkingDirectory => self.outline_of_cwd(),
            OutputKind::Input => match &self.input {
                // Some of everything is no longer everything.
                Safety::Outlined(lines) => lines.map(|it| Some(it.clone().then(&Shape::nothing()))),
                _ => None,
            },
        }
    }

    pub(super) fn outline_of_cwd(&self) -> Option<Outline> {
        self.env.cwd().filter(|_| self.env.other_folders.is_empty()).map(|cwd| Outline::one(Shape::fixed(cwd)))
    }
}
