//! What a command's name turns out to be, and the calling of builtins.

mod call;
mod failure;

use std::collections::BTreeMap;
use std::rc::Rc;

pub use call::BuiltinCall;
pub(super) use call::CommandSite;
pub use failure::{BuiltinResult, Failure};

use super::Executor;
use crate::base::builtin::{Builtin, BuiltinKind, Id};
use crate::base::{ExitStatus, Name};
use crate::state::{CommandOutcome, CommandSearch, ControlFlow, DEFAULT_PATH, Function, Watched};

/// What a command name turns out to be.
#[derive(Clone)]
pub enum Target {
    Builtin(&'static Builtin),
    Function(Rc<Function>),
    Host(HostBuiltin),
    Program,
    /// The host does not let it run.
    Unspecified,
}

/// Gets the operands, without the name.
pub type Implementation = for<'a> fn(&mut BuiltinCall<'_>, &'a [&'a [u8]]) -> BuiltinResult;

/// Unlike the shell's own, it gets its name too.
pub type HostBuiltin = Rc<dyn Fn(&mut Executor, &[&[u8]]) -> BuiltinResult>;

pub struct BuiltinTable {
    implementations: fn(Id) -> Implementation,
    /// Answers of [`Builtin::named`], by the index of the name.
    by_name: Vec<Option<Option<&'static Builtin>>>,
    /// Whether `PATH` overrides a stand-in, for those that have been looked up.
    overridden: Vec<(&'static Builtin, bool)>,
    host: BTreeMap<Vec<u8>, HostBuiltin>,
    refuses_unspecified: bool,
    /// By `enable -n`.
    disabled: Vec<Id>,
    /// Lent to each builtin that prints, so that printing allocates nothing.
    spare_output: Vec<u8>,
}

impl BuiltinTable {
    pub(super) fn new(implementations: fn(Id) -> Implementation) -> BuiltinTable {
        BuiltinTable {
            implementations,
            by_name: Vec::new(),
            overridden: Vec::new(),
            host: BTreeMap::new(),
            refuses_unspecified: false,
            disabled: Vec::new(),
            spare_output: Vec::new(),
        }
    }

    pub fn add(&mut self, name: &[u8], builtin: HostBuiltin) {
        self.host.insert(name.into(), builtin);
    }

    /// Refuses the command names whose results POSIX leaves unspecified.
    pub fn refuse_unspecified(&mut self) {
        self.refuses_unspecified = true;
    }

    pub fn is_enabled(&self, builtin: &Builtin) -> bool {
        !self.disabled.contains(&builtin.id)
    }

    pub fn set_enabled(&mut self, builtin: &Builtin, is_enabled: bool) {
        self.disabled.retain(|&id| id != builtin.id);
        self.disabled.extend((!is_enabled).then_some(builtin.id));
        self.by_name.clear();
    }

    pub(super) fn enable_all(&mut self) {
        self.disabled.clear();
        self.by_name.clear();
    }

    pub fn find(&self, name: &[u8]) -> Option<&'static Builtin> {
        Builtin::named(name).filter(|builtin| self.is_enabled(builtin))
    }

    pub(super) fn forget_names(&mut self) {
        self.by_name.clear();
    }

    pub fn forget_overrides(&mut self) {
        self.overridden.clear();
    }

    #[inline]
    fn find_interned(&mut self, name: Name) -> Option<&'static Builtin> {
        match self.by_name.get(name.index()) {
            Some(&Some(known)) => known,
            _ => self.find_and_remember(name),
        }
    }

    #[cold]
    fn find_and_remember(&mut self, name: Name) -> Option<&'static Builtin> {
        let found = self.find(&name.text());
        self.by_name.resize(self.by_name.len().max(name.index() + 1), None);
        self.by_name[name.index()] = Some(found);
        found
    }
}

/// From "Command Search and Execution" in the standard.
fn is_unspecified(name: &[u8]) -> bool {
    const NAMES: &str = "alloc autoload bind bindkey builtin bye caller cap chdir clone comparguments compcall compctl \
        compdescribe compfiles compgen compgroups complete compound compquote comptags comptry compvalues declare dirs \
        disable disown dosh echotc echoti enum float help hist history integer let local login logout map mapfile \
        nameref popd print pushd readarray repeat savehistory shopt source stop suspend typeset whence";
    NAMES.split_ascii_whitespace().any(|listed| listed.as_bytes() == name)
}

impl Executor {
    /// Searches in the order that POSIX gives.
    #[inline]
    pub(super) fn resolve(&mut self, name: Name) -> Target {
        let builtin = self.builtins.find_interned(name);
        match (builtin, self.state.definitions.function(name)) {
            (Some(special), None) if special.is_special() => Target::Builtin(special),
            (Some(special), _) if special.is_special() && self.state.dialect().sets_special_builtins_apart() => {
                Target::Builtin(special)
            }
            (_, Some(function)) => Target::Function(function.clone()),
            (Some(builtin), None) if self.has_no_host_rules() => self.unless_overridden(builtin),
            (None, None) if self.has_no_host_rules() => Target::Program,
            _ => self.resolve_utility(&name.text()),
        }
    }

    /// Whether the name of a builtin means that builtin now.
    #[inline]
    pub(super) fn leads_to_builtin(&mut self, name: Name, id: Id) -> bool {
        let is_plain = self.has_no_host_rules()
            && self.builtins.disabled.is_empty()
            && !self.state.dialect().path_overrides_builtins();
        self.state.definitions.function(name).is_none() && (is_plain || self.search_finds(name, id))
    }

    #[inline(never)]
    fn search_finds(&mut self, name: Name, id: Id) -> bool {
        matches!(self.resolve(name), Target::Builtin(builtin) if builtin.id == id)
    }

    #[inline]
    fn has_no_host_rules(&self) -> bool {
        self.builtins.host.is_empty() && !self.builtins.refuses_unspecified
    }

    #[inline]
    fn unless_overridden(&mut self, builtin: &'static Builtin) -> Target {
        let may_be_overridden = builtin.kind == BuiltinKind::StandIn && self.state.dialect().path_overrides_builtins();
        if may_be_overridden && self.is_overridden(builtin) { Target::Program } else { Target::Builtin(builtin) }
    }

    pub fn resolve_text(&mut self, name: &[u8]) -> Target {
        match Name::existing(name) {
            Some(name) => self.resolve(name),
            None => self.resolve_utility(name),
        }
    }

    /// Searches as `command` does: for anything but a function.
    pub fn resolve_utility(&mut self, name: &[u8]) -> Target {
        match (self.builtins.find(name), self.builtins.host.get(name)) {
            (Some(special), _) if special.is_special() => Target::Builtin(special),
            (_, Some(host)) => Target::Host(host.clone()),
            _ if self.builtins.refuses_unspecified && is_unspecified(name) => Target::Unspecified,
            (Some(builtin), _) => self.unless_overridden(builtin),
            (None, None) => Target::Program,
        }
    }

    /// An error in a special builtin, or in its redirections, ends a script.
    pub(super) fn error_in(&self, kind: BuiltinKind, status: ExitStatus) -> CommandOutcome {
        if kind == BuiltinKind::Special
            && self.state.dialect().sets_special_builtins_apart()
            && !self.state.is_interactive()
        {
            Err(ControlFlow::Error(status))
        } else {
            Ok(status)
        }
    }

    /// Whether `PATH` fails to lead to the standard program of this name.
    fn is_overridden(&mut self, builtin: &'static Builtin) -> bool {
        if self.state.variables.has_changed(Watched::OVERRIDES) {
            self.state.variables.acknowledge(Watched::OVERRIDES);
            self.builtins.forget_overrides();
        }
        if let Some(known) = self.builtins.overridden.iter().find(|known| std::ptr::eq(known.0, builtin)) {
            return known.1;
        }
        let name = builtin.name.as_bytes();
        let is_overridden = self.state.resolve_command_path(name, CommandSearch::Peek).ok().is_none_or(|path| {
            !DEFAULT_PATH.split(|&byte| byte == b':').any(|folder| crate::base::join_path(folder, name) == path)
        });
        self.builtins.overridden.push((builtin, is_overridden));
        is_overridden
    }
}
