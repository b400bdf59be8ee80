//! The table of builtins. All that is special about one stands in its row, for the parser, the guard and the executor.

pub struct Builtin {
    pub id: Id,
    pub name: &'static str,
    pub kind: BuiltinKind,
    traits: Traits,
    pub usage: &'static str,
    pub summary: &'static str,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BuiltinKind {
    /// Found before functions. Its errors end a script, and assignments before it last.
    Special,
    /// Never looked for in `PATH`.
    Intrinsic,
    /// Stands in for a standard program. A strict shell uses it only when `PATH` leads to that program.
    StandIn,
}

bitflags::bitflags! {
    #[derive(Clone, Copy)]
    pub struct Traits: u8 {
        /// A subshell can run it without a process: it changes only what is rolled back, or asks for one itself.
        const IN_PLACE = 1;
        /// Its operands expand as assignments do.
        const DECLARES = 1 << 1;
        /// Its operands are another command.
        const RUNS_UTILITY = 1 << 2;
        /// It starts other commands, which get the assignments before it in their environment.
        const RUNS_CODE = 1 << 3;
        /// Its redirections outlast it.
        const KEEPS_REDIRECTIONS = 1 << 4;
        /// The guard takes it to print nothing.
        const SILENT = 1 << 5;
        /// What it prints does not come from its input.
        const IGNORES_INPUT = 1 << 6;
        /// It parses its operands when it runs, so `name=(…)` among them needs no quotes.
        const PARSES_OPERANDS = 1 << 7;
    }
}

impl Builtin {
    #[inline]
    pub fn has(&self, traits: Traits) -> bool {
        self.traits.intersects(traits)
    }

    #[inline]
    pub fn is_special(&self) -> bool {
        self.kind == BuiltinKind::Special
    }
}

macro_rules! builtins {
    ($($id:ident, $name:literal, $kind:ident, [$($trait:ident)|*], $usage:literal, $summary:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
 pub enum Id { $($id),* }

        /// In the order of their names.
        pub static BUILTINS: &[Builtin] = &[$(Builtin {
            id: Id::$id,
            name: $name,
            kind: BuiltinKind::$kind,
            traits: Traits::empty()$(.union(Traits::$trait))*,
            usage: $usage,
            summary: $summary,
        }),*];

        impl Id {
            #[inline]
            #[allow(non_upper_case_globals)]
            pub fn named(name: &[u8]) -> Option<Id> {
                $(const $id: &[u8] = $name.as_bytes();)*
                match name {
                    $($id => Some(Id::$id),)*
                    _ => None,
                }
            }
        }
    };
}

impl Builtin {
    #[inline]
    pub fn named(name: &[u8]) -> Option<&'static Builtin> {
        Id::named(name).map(|id| &BUILTINS[id as usize])
    }
}

builtins! {
    Dot, ".", Special, [RUNS_CODE],
        ". file [argument...]",
        "Runs a file in this shell. A name without a slash is looked for in PATH.";
    Colon, ":", Special, [IN_PLACE | SILENT],
        ": [argument...]",
        "Does nothing, and succeeds.";
    Bracket, "[", StandIn, [IN_PLACE | SILENT],
        "[ expression ]",
        "The same as test.";
    Alias, "alias", Intrinsic, [],
        "alias [-p] [name[=value]...]",
        "Defines or prints aliases.";
    Bg, "bg", Intrinsic, [],
        "bg [job...]",
        "Continues stopped jobs in the background.";
    Bind, "bind", Intrinsic, [],
        "bind [-lpPsSvVX] [-m keymap] [-f file] [-q function] [-u function] [-r keys] [-x keys:command] [line...]",
        "Changes or lists the editor's key bindings and variables. Each line is one of an inputrc file.";
    Break, "break", Special, [IN_PLACE],
        "break [n]",
        "Leaves the n innermost loops.";
    Builtin, "builtin", Intrinsic, [IN_PLACE | RUNS_UTILITY],
        "builtin name [argument...]",
        "Runs a builtin, though a function may have its name.";
    Caller, "caller", Intrinsic, [IN_PLACE],
        "caller [n]",
        "Prints the line and file of the current call, or with the function those of the nth call around it.";
    Cd, "cd", Intrinsic, [],
        "cd [-L | -P [-e]] [folder | -]",
        "Changes the working directory, by way of CDPATH. `-` is the previous one.";
    Command, "command", Intrinsic, [IN_PLACE | RUNS_UTILITY],
        "command [-p] [-v | -V] name [argument...]",
        "Runs a command that is not a function, or says what a name is.";
    Compgen, "compgen", Intrinsic, [IN_PLACE],
        "compgen [-abcdefgjksuv] [-o option] [-A action] [-G pattern] [-W words] [-F function] [-C command] [-P prefix] [-S suffix] [-X filter] [word]",
        "Prints the completions of a word.";
    Complete, "complete", Intrinsic, [IN_PLACE],
        "complete [-pr] [-DEI] [-abcdefgjksuv] [-o option] [-A action] [-G pattern] [-W words] [-F function] [-C command] [-P prefix] [-S suffix] [-X filter] [name...]",
        "Sets, prints or removes the way that commands' arguments complete.";
    Compopt, "compopt", Intrinsic, [],
        "compopt [-DEI] [-o option] [+o option] [name...]",
        "Changes or prints the options of commands' completions, or of the one that is running.";
    Continue, "continue", Special, [IN_PLACE],
        "continue [n]",
        "Starts the next round of the nth enclosing loop.";
    Declare, "declare", Intrinsic, [IN_PLACE | DECLARES],
        "declare [-aAcfFgiIlnprtux] [+cilntux] [name[=value]...]",
        "Sets or prints variables and their attributes. In a function they are local.";
    Dirs, "dirs", Intrinsic, [],
        "dirs [-clpv] [+n | -n]",
        "Prints or clears the stack of folders.";
    Disown, "disown", Intrinsic, [],
        "disown [-ahr] [job...]",
        "Forgets jobs, so that a hang-up does not reach them.";
    Echo, "echo", StandIn, [IN_PLACE | IGNORES_INPUT],
        "echo [-neE] [argument...]",
        "Prints its arguments. -n leaves out the newline, and -e reads backslash escapes.";
    Enable, "enable", Intrinsic, [],
        "enable [-anps] [name...]",
        "Turns builtins on, or with -n off, or lists them.";
    Eval, "eval", Special, [IN_PLACE | RUNS_CODE | PARSES_OPERANDS],
        "eval [argument...]",
        "Runs its arguments as a command.";
    Exec, "exec", Special, [RUNS_CODE | KEEPS_REDIRECTIONS],
        "exec [-cl] [-a name] [command [argument...]]",
        "Replaces the shell with a program, or makes redirections permanent.";
    Exit, "exit", Special, [IN_PLACE],
        "exit [status]",
        "Ends the shell.";
    Export, "export", Special, [IN_PLACE | DECLARES | SILENT],
        "export [-fnp] [name[=value]...]",
        "Passes variables on to programs. -n stops that.";
    False, "false", StandIn, [IN_PLACE],
        "false",
        "Does nothing, and fails.";
    Fc, "fc", Intrinsic, [],
        "fc [-r] [-e editor] [first [last]] | -l [-nr] [first [last]] | -s [old=new] [first]",
        "Lists, edits or repeats commands from the history.";
    Fg, "fg", Intrinsic, [],
        "fg [job]",
        "Continues a job in the foreground.";
    Getopts, "getopts", Intrinsic, [],
        "getopts letters name [argument...]",
        "Reads the next option into name, OPTARG and OPTIND.";
    Hash, "hash", Intrinsic, [],
        "hash [-dlrt] [-p path] [name...]",
        "Remembers, lists or forgets where programs are.";
    Help, "help", Intrinsic, [IN_PLACE],
        "help [-dms] [pattern...]",
        "Describes the builtins.";
    History, "history", Intrinsic, [],
        "history [n] | -c | -d range | -a|-n|-r|-w [file] | -p text... | -s text...",
        "Lists the last n commands, or changes the list.";
    Jobs, "jobs", Intrinsic, [],
        "jobs [-l | -p] [-nrs] [job...] | -x command [argument...]",
        "Lists jobs. -r picks the running ones, and -s the stopped.";
    Kill, "kill", Intrinsic, [],
        "kill [-s signal | -n number | -signal] pid | job... | -l | -L [status...]",
        "Sends a signal, TERM by default, or lists signals.";
    Let, "let", Intrinsic, [IN_PLACE | PARSES_OPERANDS],
        "let expression...",
        "Evaluates arithmetic. It fails if the last value is 0.";
    Local, "local", Intrinsic, [IN_PLACE | DECLARES | SILENT],
        "local [-aAciIlnprtux] [-] [name[=value]...]",
        "Makes variables that last until the function returns.";
    Logout, "logout", Intrinsic, [IN_PLACE],
        "logout [status]",
        "The same as exit.";
    Mapfile, "mapfile", Intrinsic, [],
        "mapfile [-t] [-d delimiter] [-n count] [-O origin] [-s count] [-u fd] [-C callback [-c quantum]] [array]",
        "Reads lines into an array, MAPFILE by default.";
    Popd, "popd", Intrinsic, [],
        "popd [-n] [+n | -n]",
        "Removes a folder from the stack, and goes to the new top.";
    Printf, "printf", StandIn, [IN_PLACE | IGNORES_INPUT],
        "printf [-v name] format [argument...]",
        "Prints its arguments in a format, or with -v assigns the result.";
    Pushd, "pushd", Intrinsic, [],
        "pushd [-n] [folder | +n | -n]",
        "Goes to a folder and keeps the old one on a stack, or rotates the stack.";
    Pwd, "pwd", StandIn, [IN_PLACE],
        "pwd [-L | -P]",
        "Prints the working directory. -P resolves symbolic links.";
    Read, "read", Intrinsic, [SILENT],
        "read [-ers] [-a array] [-d delimiter] [-i text] [-n count] [-N count] [-p prompt] [-t seconds] [-u fd] [name...]",
        "Reads a line and splits it into variables, or puts it in REPLY.";
    Readarray, "readarray", Intrinsic, [],
        "readarray [-t] [-d delimiter] [-n count] [-O origin] [-s count] [-u fd] [-C callback [-c quantum]] [array]",
        "The same as mapfile.";
    Readonly, "readonly", Special, [IN_PLACE | DECLARES],
        "readonly [-aAfp] [name[=value]...]",
        "Makes variables unchangeable.";
    Return, "return", Special, [IN_PLACE],
        "return [status]",
        "Leaves a function or a dot script.";
    Set, "set", Special, [IN_PLACE],
        "set [-+abBCeEfhHkmnpPtTuvx] [-+o [option]] [--] [argument...]",
        "Sets options and positional parameters, or lists variables.";
    Shift, "shift", Special, [IN_PLACE | SILENT],
        "shift [n]",
        "Drops the first n positional parameters.";
    Shopt, "shopt", Intrinsic, [IN_PLACE],
        "shopt [-s | -u] [-opq] [option...]",
        "Sets or shows bash's further options, or with -o those of set.";
    Source, "source", Intrinsic, [RUNS_CODE],
        "source file [argument...]",
        "The same as `.`, and also looks in the working directory.";
    Suspend, "suspend", Intrinsic, [],
        "suspend [-f]",
        "Stops the shell until it is continued. A login shell needs -f.";
    Test, "test", StandIn, [IN_PLACE | SILENT],
        "test expression",
        "Checks files, and compares strings and numbers.";
    Times, "times", Special, [],
        "times",
        "Prints the processor time of the shell and of its children.";
    Trap, "trap", Special, [],
        "trap [action condition...] | -p [condition...] | -l",
        "Sets or prints what happens on a signal, EXIT, ERR, DEBUG or RETURN.";
    True, "true", StandIn, [IN_PLACE],
        "true",
        "Does nothing, and succeeds.";
    Type, "type", Intrinsic, [IN_PLACE],
        "type [-afPpt] name...",
        "Says what a name would run.";
    Typeset, "typeset", Intrinsic, [IN_PLACE | DECLARES],
        "typeset [-aAcfFgiIlnprtux] [+cilntux] [name[=value]...]",
        "The same as declare.";
    Ulimit, "ulimit", Intrinsic, [],
        "ulimit [-H | -S] [-a | -cdefilmnpqrRstuvx [limit]]",
        "Sets or prints a resource limit.";
    Umask, "umask", Intrinsic, [],
        "umask [-pS] [mask]",
        "Sets or prints the file mode creation mask.";
    Unalias, "unalias", Intrinsic, [],
        "unalias -a | name...",
        "Removes aliases.";
    Unset, "unset", Special, [IN_PLACE | SILENT],
        "unset [-f | -n | -v] name...",
        "Removes variables, array elements or functions.";
    Wait, "wait", Intrinsic, [],
        "wait [-fn] [-p name] [pid | job...]",
        "Waits for background jobs, or with -n for the next one to end.";
}

#[test]
fn the_table_is_in_the_order_that_help_prints() {
    assert!(BUILTINS.is_sorted_by_key(|builtin| builtin.name));
}
