//! The options of `shopt`, apart from the three that `set` has too.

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
    }
}
