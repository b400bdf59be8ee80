//! A shell's state, split by owner.
//!
//! [`ShellState`] has no `Clone`. [`ShellState::fork_for`] is the one way into a subshell-like context,
//! and a [`Checkpoint`] the one way to carry anything to another session.

mod bash_identity;
mod bash_variables;
mod call_stack;
mod checkpoint;
mod completions;
mod computed;
mod context;
mod definitions;
mod fd_table;
mod files;
mod function_attributes;
mod history;
mod ifs;
mod jobs;
mod line_fields;
mod locations;
mod open_file;
mod options;
mod path_state;
mod peephole;
mod positional;
mod shell_options;
mod traps;
mod variables;

use std::cell::RefCell;
use std::cmp::Ordering;
use std::rc::Rc;

pub use bash_identity::{BASH_PATH_MARK, bash_version_line};
pub use bash_variables::{Observed, PROCESS_VARIABLES};
pub use call_stack::{CallStack, Callee, Position, Reach, ReturnTarget, Source, TooDeep, Trust};
pub use checkpoint::{Carry, Checkpoint};
pub use completions::{Actions, RunningCompletion, Settings, Spec, Special};
pub use computed::Computed;
pub use context::*;
pub use definitions::{DefinitionStore, Function};
pub use fd_table::{Descriptor, FdMark, FdTable};
pub use function_attributes::FunctionAttributes;
pub use history::{DatedCommand, History, HistoryEntry, LiveFile, ReadMark, Recollection, StartedCommand};
pub use ifs::{FieldSink, Ifs, Progress, Separator};
pub use jobs::{Job, JobId, JobMember, JobTable, PipeStatus};
pub use line_fields::LineFields;
pub use open_file::{LineEnd, OpenFile};
pub use options::Options;
pub use path_state::{CommandSearch, DEFAULT_PATH, PathState, Resolution};
pub use positional::Positional;
pub use shell_options::{ShellOption, ShellOptions};
pub use traps::{Action, Condition, TrapTable};
pub use variables::*;

use crate::base::{Charset, Dialect, ExitStatus, Fields, Name, decimal};
use crate::keymap::{Keymaps, ReadlineVariables};
use crate::syntax::{Grammar, Groups};
use crate::sys::c_library::Locale;
use crate::sys::{Limit, Pid, ProcessAttributes, Resource, Runtime, SignalScope};

/// A pathname pattern, and the run of arguments that it became.
pub struct ExpandedPattern {
    pub text: Vec<u8>,
    pub first_path: Vec<u8>,
    pub paths: usize,
}

pub struct ShellState {
    pub runtime: Rc<dyn Runtime>,
    pub variables: VariableStore,
    pub definitions: DefinitionStore,
    pub paths: PathState,
    pub fds: FdTable,
    pub traps: TrapTable,
    pub jobs: JobTable,
    pub context: ExecutionContext,
    pub calls: CallStack,
    pub options: Options,
    pub shell_options: ShellOptions,
    /// The umask and limits of a shell that may not change its process's.
    pub attributes: ProcessAttributes,
    pub history: History,
    pub keymaps: Keymaps,
    pub readline_variables: ReadlineVariables,
    pub computed: Computed,
    /// By the runtime's clock.
    pub created: std::time::Duration,
    pub observed: Observed,
    pub last_status: ExitStatus,
    /// The `\#` of prompts.
    pub commands_read: u64,
    pub last_background: Option<Pid>,
    /// The pathname patterns in the current command, kept while the guard is on.
    pub patterns: RefCell<Vec<ExpandedPattern>>,
    charset: Charset,
    ifs: Ifs,
    spare_fields: Vec<Fields>,
}

impl ShellState {
    /// A state with no variables, in the process's own folder.
    pub fn new(runtime: Rc<dyn Runtime>, scope: ProcessScope) -> ShellState {
        let signal_scope = match scope {
            ProcessScope::Owned => SignalScope::Process,
            ProcessScope::Shared if runtime.has_processes() => SignalScope::Listener,
            ProcessScope::Shared => SignalScope::Simulated,
        };
        ShellState {
            variables: VariableStore::new(),
            definitions: DefinitionStore::default(),
            paths: PathState::default(),
            fds: FdTable::new(runtime.clone(), scope),
            traps: TrapTable::new(signal_scope),
            jobs: JobTable::default(),
            context: ExecutionContext::new(runtime.process_id(), scope),
            calls: CallStack::default(),
            options: Options::default(),
            shell_options: ShellOptions::default(),
            attributes: ProcessAttributes::default(),
            history: History::default(),
            keymaps: Keymaps::default(),
            readline_variables: ReadlineVariables::default(),
            computed: Computed::new(runtime.now()),
            created: runtime.now(),
            observed: Observed::empty(),
            last_status: ExitStatus::SUCCESS,
            commands_read: 0,
            last_background: None,
            patterns: RefCell::default(),
            charset: Charset::Bytes,
            ifs: Ifs::default(),
            spare_fields: Vec::new(),
            runtime,
        }
    }

    /// Sets the variables that a new shell defines, after the environment has been imported.
    pub fn define_start_variables(&mut self) {
        let variables = &mut self.variables;
        // An inherited IFS or OPTIND would change what a script means.
        variables.force(Name::IFS, b" \t\n");
        variables.force(Name::OPTIND, b"1");
        variables.force(Name::new("PPID"), &decimal(self.runtime.parent_id().0));
        variables.force(Name::new("MXSH_VERSION"), env!("CARGO_PKG_VERSION").as_bytes());
        let defaults: [(Name, &[u8]); 3] =
            [(Name::PATH, path_state::DEFAULT_PATH), (Name::new("PS2"), b"> "), (Name::new("PS4"), b"+ ")];
        for (name, value) in defaults {
            if variables.get(name).is_none() {
                variables.force(name, value);
            }
        }
        self.adopt_working_directory();
        self.define_computed();
        if self.dialect().claims_to_be_bash() {
            self.update_bash_identity();
        }
    }

    /// Makes this the state of a child context, and decides for each component what the child keeps.
    ///
    /// The caller has its own copy to change: a fork made it, or [`Checkpoint::for_subshell`].
    /// Redirections saved before `fds_from` belong to commands that the child never returns to.
    pub fn fork_for(&mut self, kind: ExecutionContextKind, fds_from: FdMark, ignored: crate::sys::SignalSet) {
        self.variables.forget_journal();
        self.fds.forget_saved_before(fds_from);
        if kind == ExecutionContextKind::BackgroundJob {
            self.fds.close_all_unshared();
        }
        self.jobs.become_view();
        if self.context.process_scope == ProcessScope::Shared && self.runtime.has_processes() {
            self.take_over_process();
        }
        self.traps.enter_subshell(ignored);
        self.context.generation += 1;
        self.context.kind = kind;
        self.context.is_in_background |= kind == ExecutionContextKind::BackgroundJob;
        self.computed.reseed();
    }

    /// A child forked from a host has a process of its own, and can make its settings real.
    fn take_over_process(&mut self) {
        self.context.host = Some(self.runtime.parent_id());
        self.context.process_scope = ProcessScope::Owned;
        self.paths.move_process(&*self.runtime);
        let mut in_use = self.fds.take_over_process();
        in_use.extend(self.context.line_to_host);
        self.runtime.leave_host(&mut in_use);
        let attributes = std::mem::take(&mut self.attributes);
        attributes.umask.into_iter().for_each(|mask| self.runtime.set_umask(mask));
        for (resource, limit) in attributes.limits {
            let _ = self.runtime.set_limit(resource, limit);
        }
    }

    /// The limit that the script has set, or else the process's.
    pub fn limit(&self, resource: Resource) -> crate::sys::Result<Limit> {
        self.attributes.limit(resource).map_or_else(|| self.runtime.limit(resource), Ok)
    }

    #[inline]
    pub fn is_set(&self, option: Options) -> bool {
        self.options.intersects(option)
    }

    #[inline]
    pub fn has_shell_option(&self, option: ShellOptions) -> bool {
        self.shell_options.intersects(option)
    }

    #[inline]
    pub fn dialect(&self) -> Dialect {
        self.options.dialect()
    }

    /// Replaces the options, and follows a change of dialect.
    pub fn set_options(&mut self, options: Options) {
        if (self.options ^ options).contains(Options::IGNOREEOF) && options.dialect().limits_ignoreeof() {
            let name = Name::new("IGNOREEOF");
            match options.contains(Options::IGNOREEOF) {
                true => drop(self.variables.set(name, b"10")),
                false => drop(self.variables.unset(name)),
            }
        }
        let before = std::mem::replace(&mut self.options, options).dialect();
        self.shell_options.follow_dialect(before, options);
        self.variables.export_hidden_values(options.dialect().exports_hidden_values());
        if before.has_bash_option_defaults() != self.dialect().has_bash_option_defaults() {
            self.options.set(Options::HASHALL, self.dialect().has_bash_option_defaults());
        }
        if before.claims_to_be_bash() != self.dialect().claims_to_be_bash() {
            self.update_bash_identity();
        }
    }

    /// Starts a subshell, with or without a process. The loops and the trap action around it are not its own.
    pub fn enter_subshell(&mut self, kind: ExecutionContextKind) {
        self.context.kind = kind;
        self.calls.enter_subshell();
    }

    /// Whether errors return to a prompt. A subshell of an interactive shell is not interactive itself.
    pub fn is_interactive(&self) -> bool {
        self.is_set(Options::INTERACTIVE) && self.context.is_top_level()
    }

    /// How an unset parameter ends things, given what any other error would do.
    pub fn end_for_unset_parameter(&self, otherwise: ControlFlow) -> ControlFlow {
        if !self.dialect().has_bash_failure_statuses() || self.is_interactive() {
            return otherwise;
        }
        let ends_string =
            self.is_set(Options::COMMAND_STRING) && self.context.is_top_level() && !self.is_set(Options::ERREXIT);
        ControlFlow::Exit(if ends_string { ExitStatus::NOT_FOUND } else { ExitStatus::FAILURE })
    }

    /// The switch that turns fork skipping off for a whole tree of shells.
    pub fn asks_to_always_fork(&self) -> bool {
        self.is_set(Options::ALWAYSFORK)
            || self.variables.get_named("MXSH_ALWAYS_FORK").is_some_and(|it| !it.is_empty())
    }

    pub fn expands_braces(&self) -> bool {
        self.dialect().expands_braces() && !self.is_set(Options::NO_BRACEEXPAND)
    }

    pub fn grammar(&self) -> Grammar {
        let groups = match self.has_shell_option(ShellOptions::EXTGLOB) {
            true => Groups::Everywhere,
            false if self.dialect().reads_groups_without_extglob() => Groups::WhereUnambiguous,
            false => Groups::Nowhere,
        };
        let extquote = self.dialect().heeds_extquote() && self.has_shell_option(ShellOptions::EXTQUOTE);
        Grammar {
            has_keyword_assignments: self.is_set(Options::KEYWORD),
            groups,
            extquote,
            aliases: self.definitions.aliases_in_use().filter(|_| self.has_shell_option(ShellOptions::EXPAND_ALIASES)),
            dialect: self.dialect(),
        }
    }

    #[inline]
    pub fn after_assignment(&mut self, name: Name) {
        if self.is_set(Options::ALLEXPORT) {
            self.variables.change_attributes(name, Attributes::EXPORTED, Attributes::empty());
        }
        if name.is_computed() {
            self.computed_was_assigned(name);
        }
    }

    #[inline]
    pub fn charset(&mut self) -> Charset {
        if self.variables.has_changed(Watched::CHARSET) {
            self.update_charset();
        }
        self.charset
    }

    /// The same, unless its cache is stale.
    #[inline]
    pub fn known_charset(&self) -> Option<Charset> {
        (!self.variables.has_changed(Watched::CHARSET)).then_some(self.charset)
    }

    #[cold]
    fn update_charset(&mut self) {
        self.variables.acknowledge(Watched::CHARSET);
        self.charset = self.current_charset();
    }

    /// The same as [`charset`](Self::charset), without its cache.
    pub fn current_charset(&self) -> Charset {
        Locale::charset_of(self.locale_for(Name::LC_CTYPE))
    }

    pub fn radix(&self) -> u8 {
        Locale::radix_of(self.locale_for(Name::new("LC_NUMERIC")))
    }

    fn locale_for(&self, category: Name) -> &[u8] {
        let set = |name| self.variables.get(name).filter(|value| !value.is_empty());
        set(Name::LC_ALL).or_else(|| set(category)).or_else(|| set(Name::LANG)).unwrap_or_default()
    }

    /// The order of the current locale.
    pub fn collation(&self) -> impl Fn(&[u8], &[u8]) -> Ordering + use<> {
        let locale = Locale::for_collation(self.locale_for(Name::LC_COLLATE));
        move |left, right| locale.as_ref().map_or_else(|| left.cmp(right), |locale| locale.compare(left, right))
    }

    /// Brings [`ifs`](Self::ifs) up to date.
    #[inline]
    pub fn refresh_ifs(&mut self) {
        if self.variables.has_changed(Watched::IFS) {
            self.update_ifs();
        }
    }

    #[inline(never)]
    fn update_ifs(&mut self) {
        self.variables.acknowledge(Watched::IFS);
        let charset = self.charset();
        self.ifs.set(self.variables.get(Name::IFS), charset);
    }

    #[inline]
    pub fn ifs(&self) -> &Ifs {
        &self.ifs
    }

    /// An empty buffer. Handing it back to [`recycle`](Self::recycle) saves the next command an allocation.
    #[inline]
    pub fn fields(&mut self) -> Fields {
        self.spare_fields.pop().unwrap_or_default()
    }

    #[inline]
    pub fn recycle(&mut self, mut fields: Fields) {
        const MOST_SPARES: usize = 64;
        const LARGEST_SPARE: usize = 1 << 16;
        if self.spare_fields.len() < MOST_SPARES && fields.capacity() <= LARGEST_SPARE {
            fields.clear();
            self.spare_fields.push(fields);
        }
    }
}
