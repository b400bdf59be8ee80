//! Trap actions, and the signal dispositions that follow from them for the shell and its children.

use std::collections::BTreeMap;
use std::fmt;
use std::rc::Rc;

use crate::sys::{
    ChildSignalPlan, Disposition, Pid, Recipient, Runtime, Signal, SignalRegistration, SignalScope, SignalSet,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    Exit,
    Signal(Signal),
    Debug,
    Error,
    Return,
}

impl Condition {
    /// Those that commands raise. Functions and subshells have them only if an option says so.
    pub const OF_COMMANDS: [Condition; 3] = [Condition::Debug, Condition::Error, Condition::Return];

    pub fn parse(text: &[u8]) -> Option<Condition> {
        match &text.to_ascii_uppercase()[..] {
            b"EXIT" | b"0" => Some(Condition::Exit),
            b"DEBUG" => Some(Condition::Debug),
            b"ERR" => Some(Condition::Error),
            b"RETURN" => Some(Condition::Return),
            _ => Signal::parse(text).map(Condition::Signal),
        }
    }
}

impl fmt::Display for Condition {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Condition::Exit => formatter.write_str("EXIT"),
            Condition::Signal(signal) => signal.fmt(formatter),
            Condition::Debug => formatter.write_str("DEBUG"),
            Condition::Error => formatter.write_str("ERR"),
            Condition::Return => formatter.write_str("RETURN"),
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Action {
    Default,
    Ignore,
    Run(Rc<[u8]>),
}

pub struct TrapTable {
    /// No entry is the default action.
    actions: BTreeMap<Condition, Action>,
    /// A subshell lists its parent's traps until it sets one, so that `saved=$(trap)` works.
    parent_listing: Option<BTreeMap<Condition, Action>>,
    pub signals: SignalRegistration,
    /// The signals whose disposition on entry has been looked up. That is done only when it matters.
    probed: SignalSet,
    ignored_on_entry: SignalSet,
    /// Ignored for the subshell and its children, as an asynchronous list ignores SIGINT, until a trap says otherwise.
    ignored_by_context: SignalSet,
    /// What the shell itself needs when there is no trap. Children get the default.
    shell_catches: SignalSet,
    shell_ignores: SignalSet,
    /// Caught only so that the EXIT trap can run before they end the shell.
    fatal: SignalSet,
    /// The call that has just failed set the ERR trap itself.
    pub passes_over_failure: bool,
}

impl TrapTable {
    pub(super) fn new(scope: SignalScope) -> TrapTable {
        let none = SignalSet::default();
        TrapTable {
            actions: BTreeMap::new(),
            parent_listing: None,
            signals: SignalRegistration::new(scope),
            probed: none,
            ignored_on_entry: none,
            ignored_by_context: none,
            shell_catches: none,
            shell_ignores: none,
            fatal: none,
            passes_over_failure: false,
        }
    }

    #[inline]
    pub fn command(&self, condition: Condition) -> Option<Rc<[u8]>> {
        match self.actions.get(&condition)? {
            Action::Run(command) => Some(command.clone()),
            _ => None,
        }
    }

    pub fn is_default(&self, signal: Signal) -> bool {
        !self.actions.contains_key(&Condition::Signal(signal)) && !self.ignored_by_context.contains(signal)
    }

    /// Whether the signal is pending, with no trap to take it.
    pub fn has_untrapped(&mut self, signal: Signal) -> bool {
        self.signals.pending().contains(signal) && self.is_default(signal)
    }

    /// Whether any action is left to run, so that the shell cannot give up its process.
    pub fn has_commands(&self) -> bool {
        self.actions.values().any(|action| matches!(action, Action::Run(_)))
    }

    /// The signals that have a command or are ignored by `trap`.
    pub fn trapped(&self) -> SignalSet {
        self.signals_where(|_| true)
    }

    pub fn caught(&self) -> SignalSet {
        self.signals_where(|action| matches!(action, Action::Run(_)))
    }

    fn signals_where(&self, wanted: impl Fn(&Action) -> bool) -> SignalSet {
        let mut set = SignalSet::default();
        for (condition, action) in &self.actions {
            if let Condition::Signal(signal) = *condition {
                set.set(signal, wanted(action));
            }
        }
        set
    }

    /// The action as `trap` lists it.
    pub fn listed(&mut self, condition: Condition) -> Action {
        let listed = self.parent_listing.as_ref().unwrap_or(&self.actions).get(&condition).cloned();
        listed.unwrap_or_else(|| match condition {
            Condition::Signal(signal) if self.was_ignored_on_entry(signal) => Action::Ignore,
            _ => Action::Default,
        })
    }

    pub fn was_ignored_on_entry(&mut self, signal: Signal) -> bool {
        if !self.probed.contains(signal) {
            self.probed.set(signal, true);
            self.ignored_on_entry.set(signal, self.signals.finds_ignored(signal));
        }
        self.ignored_on_entry.contains(signal)
    }

    /// Lets an interactive shell trap a signal that was ignored on entry.
    pub fn forget_entry_disposition(&mut self, signal: Signal) {
        self.probed.set(signal, true);
        self.ignored_on_entry.set(signal, false);
    }

    /// Does nothing for a signal that was ignored on entry.
    pub fn set(&mut self, condition: Condition, action: Action) {
        self.parent_listing = None;
        if matches!(condition, Condition::Signal(signal) if self.was_ignored_on_entry(signal)) {
            return;
        }
        match action {
            Action::Default => self.actions.remove(&condition),
            _ => self.actions.insert(condition, action),
        };
        if let Condition::Signal(signal) = condition {
            self.ignored_by_context.set(signal, false);
            self.apply(signal);
        }
    }

    /// Removes and returns a command, so that it runs only once.
    pub fn take(&mut self, condition: Condition) -> Option<Rc<[u8]>> {
        self.command(condition).inspect(|_| drop(self.actions.remove(&condition)))
    }

    /// Says what the shell itself needs for signals that have no trap.
    pub fn require(&mut self, signals: SignalSet, disposition: Disposition) {
        for signal in signals.iter() {
            let wanted = (disposition == Disposition::Catch, disposition == Disposition::Ignore);
            if (self.shell_catches.contains(signal), self.shell_ignores.contains(signal)) != wanted {
                self.shell_catches.set(signal, wanted.0);
                self.shell_ignores.set(signal, wanted.1);
                self.apply(signal);
            }
        }
    }

    /// Catches the signals that would end the shell, for as long as there is an EXIT trap to run first.
    pub fn guard_exit_trap(&mut self) {
        const NAMES: [&str; 9] = ["HUP", "INT", "USR1", "USR2", "PIPE", "ALRM", "TERM", "XCPU", "VTALRM"];
        let mut wanted = SignalSet::default();
        if self.command(Condition::Exit).is_some() && self.signals.scope() == SignalScope::Process {
            NAMES.iter().filter_map(|name| Signal::parse(name.as_bytes())).for_each(|signal| wanted.set(signal, true));
        }
        self.require(self.fatal - wanted, Disposition::Default);
        self.require(wanted, Disposition::Catch);
        self.fatal = wanted;
    }

    pub fn is_fatal(&self, signal: Signal) -> bool {
        self.fatal.contains(signal)
    }

    /// Stops this process group by a signal that the shell may otherwise be ignoring.
    pub fn stop_self(&mut self, runtime: &dyn Runtime, signal: Signal) {
        self.was_ignored_on_entry(signal);
        self.signals.set(signal, Disposition::Default);
        let _ = runtime.kill(Recipient::Group(Pid(0)), Some(signal));
        self.apply(signal);
    }

    /// With SIGCHLD ignored, the system would discard the statuses of children.
    #[inline]
    pub fn prepare_for_children(&mut self) {
        if !self.probed.contains(Signal::CHLD) && self.was_ignored_on_entry(Signal::CHLD) {
            self.apply(Signal::CHLD);
        }
    }

    fn is_ignored_for_children(&self, signal: Signal) -> bool {
        (self.ignored_on_entry | self.ignored_by_context).contains(signal)
            || self.actions.get(&Condition::Signal(signal)) == Some(&Action::Ignore)
    }

    fn apply(&mut self, signal: Signal) {
        self.was_ignored_on_entry(signal);
        let is_ignored = signal != Signal::CHLD && self.is_ignored_for_children(signal);
        let disposition = match self.command(Condition::Signal(signal)) {
            Some(_) => Disposition::Catch,
            None if is_ignored || self.shell_ignores.contains(signal) => Disposition::Ignore,
            None if self.shell_catches.contains(signal) => Disposition::Catch,
            None => Disposition::Default,
        };
        self.signals.set(signal, disposition);
    }

    /// What a program needs changed from this process's dispositions. It also ignores `also_ignored`.
    pub fn child_plan(&self, also_ignored: SignalSet) -> ChildSignalPlan {
        let (caught, ignored) = self.signals.changed();
        let mut wanted =
            also_ignored | self.ignored_by_context | self.signals_where(|action| *action == Action::Ignore);
        wanted = wanted | (self.ignored_on_entry & (caught | ignored | SignalSet::of(&[Signal::CHLD])));
        ChildSignalPlan { default: (caught | ignored) - wanted, ignore: wanted - ignored }
    }

    /// Commands go back to the default, and ignored signals stay ignored.
    pub(super) fn enter_subshell(&mut self, also_ignored: SignalSet) {
        let was_guest = self.signals.scope() == SignalScope::Listener;
        let (caught, ignored) = self.signals.changed();
        self.signals.after_fork();
        if was_guest {
            self.probed = self.trapped();
        }
        if self.has_commands() {
            self.parent_listing = Some(self.actions.clone());
            self.actions
                .retain(|condition, action| *action == Action::Ignore || Condition::OF_COMMANDS.contains(condition));
        }
        (self.shell_catches, self.shell_ignores, self.fatal) = Default::default();
        also_ignored.iter().for_each(|signal| _ = self.was_ignored_on_entry(signal));
        self.ignored_by_context = self.ignored_by_context | also_ignored;
        (caught | ignored | also_ignored).iter().for_each(|signal| self.apply(signal));
    }

    /// Makes this the table of a new shell in this process: what is ignored now was ignored on entry.
    pub fn restart(&mut self) {
        self.actions.retain(|condition, _| !Condition::OF_COMMANDS.contains(condition));
        self.enter_subshell(SignalSet::default());
        self.ignored_on_entry = self.ignored_on_entry | self.ignored_by_context | self.trapped();
        (self.actions, self.parent_listing) = Default::default();
    }

    /// The same actions in a separate table, for a subshell that has no process of its own.
    pub(super) fn for_subshell(&self) -> TrapTable {
        let (actions, ignored_by_context) = (self.actions.clone(), self.ignored_by_context);
        TrapTable { actions, ignored_by_context, ..TrapTable::new(SignalScope::Simulated) }
    }
}
