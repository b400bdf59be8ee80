//! The options of `shopt`, apart from the three that `set` has too.

use super::{Options, ShellState};
use crate::base::{Dialect, Name};

bitflags::bitflags! {
    /// Each is named as its flag is, in lower case.
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct ShellOptions: u64 {
        const AUTOCD = 1;
        const ASSOC_EXPAND_ONCE = 1 << 1;
        const CDABLE_VARS = 1 << 2;
        const CDSPELL = 1 << 3;
        const CHECKHASH = 1 << 4;
        const CHECKJOBS = 1 << 5;
        const CHECKWINSIZE = 1 << 6;
        const CMDHIST = 1 << 7;
        const COMPAT31 = 1 << 8;
        const COMPAT32 = 1 << 9;
        const COMPAT40 = 1 << 10;
        const COMPAT41 = 1 << 11;
        const COMPAT42 = 1 << 12;
        const COMPAT43 = 1 << 13;
        const COMPAT44 = 1 << 14;
        const COMPLETE_FULLQUOTE = 1 << 15;
        const DIREXPAND = 1 << 16;
        const DIRSPELL = 1 << 17;
        const EXECFAIL = 1 << 18;
        const EXPAND_ALIASES = 1 << 19;
        const EXTDEBUG = 1 << 20;
        const EXTGLOB = 1 << 21;
        const EXTQUOTE = 1 << 22;
        const FAILGLOB = 1 << 23;
        const FORCE_FIGNORE = 1 << 24;
        const GLOBASCIIRANGES = 1 << 25;
        const GLOBSKIPDOTS = 1 << 26;
        const GNU_ERRFMT = 1 << 27;
        const HISTAPPEND = 1 << 28;
        const HISTREEDIT = 1 << 29;
        const HISTVERIFY = 1 << 30;
        const HOSTCOMPLETE = 1 << 31;
        const HUPONEXIT = 1 << 32;
        const INHERIT_ERREXIT = 1 << 33;
        const INTERACTIVE_COMMENTS = 1 << 34;
        const LASTPIPE = 1 << 35;
        const LITHIST = 1 << 36;
        const LOCALVAR_INHERIT = 1 << 37;
        const LOCALVAR_UNSET = 1 << 38;
        const LOGIN_SHELL = 1 << 39;
        const MAILWARN = 1 << 40;
        const NO_EMPTY_CMD_COMPLETION = 1 << 41;
        const NOCASEGLOB = 1 << 42;
        const NOCASEMATCH = 1 << 43;
        const NOEXPAND_TRANSLATION = 1 << 44;
        const PATSUB_REPLACEMENT = 1 << 45;
        const PROGCOMP = 1 << 46;
        const PROGCOMP_ALIAS = 1 << 47;
        const PROMPTVARS = 1 << 48;
        const RESTRICTED_SHELL = 1 << 49;
        const SHIFT_VERBOSE = 1 << 50;
        const SOURCEPATH = 1 << 51;
        const VARREDIR_CLOSE = 1 << 52;
        const XPG_ECHO = 1 << 53;
    }
}

impl Default for ShellOptions {
    fn default() -> ShellOptions {
        Self::CHECKWINSIZE
            | Self::CMDHIST
            | Self::COMPLETE_FULLQUOTE
            | Self::EXTQUOTE
            | Self::FORCE_FIGNORE
            | Self::GLOBASCIIRANGES
            | Self::GLOBSKIPDOTS
            | Self::HOSTCOMPLETE
            | Self::INTERACTIVE_COMMENTS
            | Self::PROGCOMP
            | Self::PROMPTVARS
            | Self::SOURCEPATH
            | Self::EXPAND_ALIASES
            | Self::INHERIT_ERREXIT
            | Self::SHIFT_VERBOSE
    }
}

impl ShellOptions {
    const OF_POSIX: Self = Self::EXPAND_ALIASES.union(Self::INHERIT_ERREXIT).union(Self::SHIFT_VERBOSE);
    /// From `compat31` to `compat44`. At most one is on.
    pub(super) const COMPATIBILITY: Self = Self::from_bits_retain(Self::COMPAT44.bits() * 2 - Self::COMPAT31.bits());

    /// What a new shell with these options starts with.
    pub fn defaults(options: Options) -> ShellOptions {
        let mut defaults = ShellOptions::default();
        defaults.follow_dialect(Dialect::default(), options);
        defaults
    }

    /// Changes only those on which the two dialects differ.
    pub(super) fn follow_dialect(&mut self, before: Dialect, options: Options) {
        let now = options.dialect();
        if before.has_bash_option_defaults() != now.has_bash_option_defaults() {
            self.set(Self::PATSUB_REPLACEMENT, now.has_bash_option_defaults());
        }
        match (before.turns_on_posix_shell_options(), now.turns_on_posix_shell_options()) {
            (false, true) => *self |= Self::OF_POSIX,
            (true, false) => {
                // bash keeps this one when it leaves its POSIX mode.
                let kept = if before.has_bash_option_defaults() { Self::INHERIT_ERREXIT } else { Self::empty() };
                *self -= Self::OF_POSIX - kept;
                self.set(Self::EXPAND_ALIASES, options.contains(Options::INTERACTIVE));
            }
            _ => {}
        }
    }
}

/// An option of `shopt`, wherever it is kept.
#[derive(Clone, Copy)]
pub enum ShellOption {
    Own(ShellOptions),
    OfSet(Options),
}

impl ShellOption {
    pub fn named(name: &[u8]) -> Option<ShellOption> {
        Some(match name {
            b"dotglob" | b"globstar" | b"nullglob" => ShellOption::OfSet(Options::named(name)?),
            b"interactive_comments" => ShellOption::OfSet(Options::NO_INTERACTIVE_COMMENTS),
            b"login_shell" => ShellOption::OfSet(Options::LOGIN),
            _ if name.iter().any(u8::is_ascii_uppercase) => return None,
            _ => ShellOption::Own(ShellOptions::from_name(&str::from_utf8(name).ok()?.to_ascii_uppercase())?),
        })
    }
}

impl ShellState {
    pub fn is_on(&self, option: ShellOption) -> bool {
        match option {
            ShellOption::Own(option) => self.has_shell_option(option),
            ShellOption::OfSet(option) => self.options.is_on(option),
        }
    }

    /// `shopt -s` and `shopt -u`. The two options that describe the invocation stay as they are.
    pub fn switch_shell_option(&mut self, option: ShellOption, on: bool) {
        match option {
            ShellOption::OfSet(Options::LOGIN) | ShellOption::Own(ShellOptions::RESTRICTED_SHELL) => {}
            ShellOption::OfSet(option) => self.options.switch(option, on != option.is_inverted()),
            ShellOption::Own(level) if on && ShellOptions::COMPATIBILITY.contains(level) => {
                self.shell_options = (self.shell_options - ShellOptions::COMPATIBILITY) | level;
                for (name, _) in level.iter_names() {
                    self.variables.force(Name::new("BASH_COMPAT"), name.trim_start_matches("COMPAT").as_bytes());
                }
            }
            ShellOption::Own(ShellOptions::EXTDEBUG) => {
                self.shell_options.set(ShellOptions::EXTDEBUG, on);
                self.options.set(Options::FUNCTRACE | Options::ERRTRACE, on);
                self.observed |= super::Observed::CALLS;
                self.call_arguments();
            }
            ShellOption::Own(option) => self.shell_options.set(option, on),
        }
    }

    /// Each name of `shopt` in bash's order, and whether it is on.
    pub fn shell_option_listing(&self) -> Vec<(String, bool)> {
        let own = ShellOptions::all().iter_names().map(|(name, _)| name.to_ascii_lowercase());
        let mut names: Vec<String> = own.chain(["dotglob", "globstar", "nullglob"].map(String::from)).collect();
        // bash has `autocd` before `assoc_expand_once`.
        names[1..].sort();
        let is_on = |name: &str| ShellOption::named(name.as_bytes()).is_some_and(|option| self.is_on(option));
        names.into_iter().map(|name| (name.clone(), is_on(&name))).collect()
    }
}
