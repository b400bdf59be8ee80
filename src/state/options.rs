//! The options of `set`.

use crate::base::Dialect;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Options: u64 {
        const ALLEXPORT = 1;
        const NOTIFY = 1 << 1;
        const NOCLOBBER = 1 << 2;
        const ERREXIT = 1 << 3;
        const NOGLOB = 1 << 4;
        const HASHALL = 1 << 5;
        const MONITOR = 1 << 6;
        const NOEXEC = 1 << 7;
        const NOUNSET = 1 << 8;
        const VERBOSE = 1 << 9;
        const XTRACE = 1 << 10;
        const IGNOREEOF = 1 << 11;
        const NOLOG = 1 << 12;
        const PIPEFAIL = 1 << 13;
        const VI = 1 << 14;
        const EMACS = 1 << 15;
        const POSIX = 1 << 16;
        const GUARD = 1 << 17;
        const GLOBSTAR = 1 << 18;
        const NULLGLOB = 1 << 19;
        const DOTGLOB = 1 << 20;
        const HIGHLIGHT = 1 << 21;
        const SUGGEST = 1 << 22;
        const HISTEXPAND = 1 << 23;
        const ERRTRACE = 1 << 24;
        const ALWAYSFORK = 1 << 25;
        const BASH = 1 << 31;
        const FUNCTRACE = 1 << 32;
        const HISTORY = 1 << 40;
        const KEYWORD = 1 << 41;
        const ONECMD = 1 << 42;
        const PHYSICAL = 1 << 43;
        const PRIVILEGED = 1 << 44;
        const TITLE = 1 << 55;
        const REPORTCWD = 1 << 56;
        const PROMPTMARKS = 1 << 57;
        const VERDICT = 1 << 58;
        // These two are on unless turned off, so their flags say the opposite of their names in `TABLE`.
        const NO_BRACEEXPAND = 1 << 45;
        const NO_INTERACTIVE_COMMENTS = 1 << 46;
        // These describe the invocation, and `set` cannot change them.
        const INTERACTIVE = 1 << 26;
        const COMMAND_STRING = 1 << 27;
        const STANDARD_INPUT = 1 << 28;
        const LOGIN = 1 << 29;
        /// The guard is on only because the shell is interactive.
        const GUARD_BY_DEFAULT = 1 << 30;
    }
}

impl Options {
    /// Each option's name, and its letter if it has one.
    pub const TABLE: &[(&str, Option<u8>, Options)] = &[
        ("allexport", Some(b'a'), Options::ALLEXPORT),
        ("alwaysfork", None, Options::ALWAYSFORK),
        ("bash", None, Options::BASH),
        ("braceexpand", Some(b'B'), Options::NO_BRACEEXPAND),
        ("dotglob", None, Options::DOTGLOB),
        ("emacs", None, Options::EMACS),
        ("errexit", Some(b'e'), Options::ERREXIT),
        ("errtrace", Some(b'E'), Options::ERRTRACE),
        ("functrace", Some(b'T'), Options::FUNCTRACE),
        ("globstar", None, Options::GLOBSTAR),
        ("guard", None, Options::GUARD),
        ("hashall", Some(b'h'), Options::HASHALL),
        ("highlight", None, Options::HIGHLIGHT),
        ("histexpand", Some(b'H'), Options::HISTEXPAND),
        ("history", None, Options::HISTORY),
        ("ignoreeof", None, Options::IGNOREEOF),
        ("interactive-comments", None, Options::NO_INTERACTIVE_COMMENTS),
        ("keyword", Some(b'k'), Options::KEYWORD),
        ("monitor", Some(b'm'), Options::MONITOR),
        ("noclobber", Some(b'C'), Options::NOCLOBBER),
        ("noexec", Some(b'n'), Options::NOEXEC),
        ("noglob", Some(b'f'), Options::NOGLOB),
        ("nolog", None, Options::NOLOG),
        ("notify", Some(b'b'), Options::NOTIFY),
        ("nounset", Some(b'u'), Options::NOUNSET),
        ("nullglob", None, Options::NULLGLOB),
        ("onecmd", Some(b't'), Options::ONECMD),
        ("physical", Some(b'P'), Options::PHYSICAL),
        ("pipefail", None, Options::PIPEFAIL),
        ("posix", None, Options::POSIX),
        ("privileged", Some(b'p'), Options::PRIVILEGED),
        ("promptmarks", None, Options::PROMPTMARKS),
        ("reportcwd", None, Options::REPORTCWD),
        ("suggest", None, Options::SUGGEST),
        ("title", None, Options::TITLE),
        ("verbose", Some(b'v'), Options::VERBOSE),
        ("verdict", None, Options::VERDICT),
        ("vi", None, Options::VI),
        ("xtrace", Some(b'x'), Options::XTRACE),
    ];

    pub fn named(name: &[u8]) -> Option<Options> {
        Self::TABLE.iter().find(|entry| entry.0.as_bytes() == name).map(|entry| entry.2)
    }

    pub fn lettered(letter: u8) -> Option<Options> {
        Self::TABLE.iter().find(|entry| entry.1 == Some(letter)).map(|entry| entry.2)
    }

    /// The options that tell the terminal what the shell is doing.
    pub const TERMINAL_REPORTS: Options = Options::TITLE.union(Options::REPORTCWD).union(Options::PROMPTMARKS);

    /// The options that choose the dialect.
    pub const DIALECT: Options = Options::POSIX.union(Options::BASH);

    #[inline]
    pub fn dialect(self) -> Dialect {
        match (self.contains(Options::BASH), self.contains(Options::POSIX)) {
            (false, false) => Dialect::Mxsh,
            (false, true) => Dialect::Posix,
            (true, false) => Dialect::Bash,
            (true, true) => Dialect::BashPosix,
        }
    }

    /// `$-`
    pub fn letters(self) -> Vec<u8> {
        let settable = Self::TABLE.iter().filter_map(|&(_, letter, option)| Some((letter?, option)));
        let invocation = [(b'i', Self::INTERACTIVE), (b'c', Self::COMMAND_STRING), (b's', Self::STANDARD_INPUT)];
        let shown = settable.chain(invocation).filter(|&(_, option)| self.is_on(option));
        let mut letters: Vec<u8> = shown.map(|(letter, _)| letter).collect();
        if self.dialect().lists_options_as_bash() {
            letters.sort_by_key(|letter| (b"cs".contains(letter), letter.is_ascii_uppercase(), *letter));
        } else {
            letters.retain(|&letter| letter != b'B');
        }
        letters
    }

    /// Whether the flag is set while the option that it stands for is off.
    pub fn is_inverted(self) -> bool {
        self.intersects(Options::NO_BRACEEXPAND | Options::NO_INTERACTIVE_COMMENTS)
    }

    /// Whether an option of `TABLE` is on, as the user sees it.
    pub fn is_on(self, option: Options) -> bool {
        self.contains(option) != option.is_inverted()
    }

    /// What `set -o` shows: each name, and whether it is on.
    pub fn listing(self) -> impl Iterator<Item = (&'static str, bool)> {
        let globbing = Self::DOTGLOB | Self::GLOBSTAR | Self::NULLGLOB;
        let own = globbing | Self::ALWAYSFORK | Self::BASH | Self::GUARD | Self::HIGHLIGHT | Self::SUGGEST;
        let own = own | Self::TERMINAL_REPORTS | Self::VERDICT;
        let hidden = if self.dialect().lists_options_as_bash() { own } else { Options::empty() };
        Self::TABLE.iter().filter(move |entry| !hidden.contains(entry.2)).map(move |it| (it.0, self.is_on(it.2)))
    }

    /// Turns an option on or off. The two editing modes exclude each other.
    pub fn switch(&mut self, option: Options, on: bool) {
        if on && option.intersects(Options::VI | Options::EMACS) {
            self.remove(Options::VI | Options::EMACS);
        }
        self.set(option, on);
    }
}
