//! The built-in policy. It is only skimmed when it is included, and each form is compiled when a command needs it.

use std::sync::Arc;

use once_cell::race::OnceBox;

use super::reader::{self, Fault, Form, Position};
use super::skim::{self, Outline};
use super::table::Key;
use super::{Logic, Pattern, Rules, compile};

const BASICS: &str = include_str!("../../../rc/policy.lisp");
pub(super) const PACKS: &[(&str, &str)] = &[
    ("files", include_str!("../../../rc/packs/files.lisp")),
    ("system", include_str!("../../../rc/packs/system.lisp")),
    ("git", include_str!("../../../rc/packs/git.lisp")),
    ("databases", include_str!("../../../rc/packs/databases.lisp")),
    ("containers", include_str!("../../../rc/packs/containers.lisp")),
    ("clouds", include_str!("../../../rc/packs/clouds.lisp")),
    ("backups", include_str!("../../../rc/packs/backups.lisp")),
    ("registries", include_str!("../../../rc/packs/registries.lisp")),
    ("secrets", include_str!("../../../rc/packs/secrets.lisp")),
];

/// The pack that a rule's place is in.
pub fn pack_at(place: &str) -> Option<&'static str> {
    let (name, _line) = place.strip_prefix("built-in/")?.split_once(':')?;
    PACKS.iter().map(|pack| pack.0).find(|&pack| pack == name)
}

/// The basics, or a pack.
pub(super) struct File {
    pub pack: Option<&'static str>,
    pub text: &'static str,
    forms: Vec<Outline>,
    definitions: Vec<Definition>,
}

struct Definition {
    name: &'static str,
    form: usize,
    compiled: OnceBox<Arc<Logic<Pattern>>>,
}

impl File {
    pub fn basics() -> Arc<File> {
        File::new(None, BASICS)
    }

    pub fn new(pack: Option<&'static str>, text: &'static str) -> Arc<File> {
        let forms = skim::outline(text);
        let definitions = (forms.iter().enumerate().filter(|(_, form)| form.head() == "define"))
            .map(|(form, outline)| Definition { name: outline.subject(), form, compiled: OnceBox::new() })
            .collect();
        Arc::new(File { pack, text, forms, definitions })
    }

    pub fn name(&self) -> String {
        self.pack.map_or_else(|| "built-in".into(), |pack| format!("built-in/{pack}"))
    }

    pub fn forms(self: &Arc<File>) -> impl Iterator<Item = Deferred> {
        (0..self.forms.len()).map(|index| Deferred { file: self.clone(), index })
    }

    /// What the name stands for at the end of the file.
    pub fn definition(self: &Arc<File>, name: &str) -> Option<Arc<Logic<Pattern>>> {
        Deferred { file: self.clone(), index: self.forms.len() }.definition(name)
    }
}

/// A form that has not been read yet.
#[derive(Clone)]
pub(super) struct Deferred {
    pub file: Arc<File>,
    index: usize,
}

impl Deferred {
    fn outline(&self) -> &Outline {
        &self.file.forms[self.index]
    }

    pub fn read(&self) -> Result<Vec<Form>, Fault> {
        reader::read_from(self.outline().text, Position { line: self.outline().line, column: 1 })
    }

    pub fn compile(&self) -> Rules {
        compile::deferred(self).expect("the built-in policy is tested")
    }

    pub fn may_deny(&self) -> bool {
        self.outline().may_deny
    }

    /// What the name stands for where this form is.
    pub fn definition(&self, name: &str) -> Option<Arc<Logic<Pattern>>> {
        let found = self.file.definitions.iter().rfind(|it| it.name == name && it.form < self.index)?;
        let form = Deferred { file: self.file.clone(), index: found.form };
        let compile = || Box::new(Arc::new(form.pattern(form.outline().after_subject())));
        Some(found.compiled.get_or_init(compile).clone())
    }

    fn pattern(&self, text: &str) -> Logic<Pattern> {
        compile::deferred_pattern(self, text).expect("the built-in policy is tested")
    }

    fn keys(&self, pattern: Option<&'static str>) -> Vec<Key> {
        let Some(pattern) = pattern else { return vec![Key::EVERY_COMMAND] };
        let literal = skim::literal_names(pattern, |name| Key::Name(name.as_bytes().into()));
        literal.unwrap_or_else(|| Key::all_of(&self.pattern(pattern)))
    }

    /// Puts the form where it will be found. One that is needed at once is given back.
    pub fn put_off(self, rules: &mut Rules) -> Option<Deferred> {
        let outline = self.outline();
        match outline.head() {
            "rule" => rules.commands.defer(self.keys(outline.command()), self, |rules| &mut rules.commands),
            "redirect" => rules.redirects.defer(Vec::new(), self, |rules| &mut rules.redirects),
            "wrapper" => rules.wrappers.defer(self.keys(Some(outline.subject())), self, |rules| &mut rules.wrappers),
            "valued-options" => {
                rules.valued_options.defer(self.keys(Some(outline.subject())), self, |rules| &mut rules.valued_options)
            }
            "define" | "check" => {}
            _ => return Some(self),
        }
        None
    }
}
