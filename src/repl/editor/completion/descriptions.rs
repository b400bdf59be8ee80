//! A few words about the shell's own things.

use crate::base::builtin::Builtin;
use crate::base::show;
use crate::builtins::limit_description;
use crate::exec::Executor;
use crate::state::Options;
use crate::syntax::Keyword;

/// Of a table whose entries are a key, a space and a text, with `;` between them.
fn look_up(table: &'static str, key: &[u8]) -> Option<&'static str> {
    table.split(';').filter_map(|entry| entry.split_once(' ')).find(|it| it.0.as_bytes() == key).map(|it| it.1)
}

/// What kind of command a name is.
pub fn command(shell: &Executor, name: &[u8]) -> String {
    let definitions = &shell.state.definitions;
    match Builtin::named(name).filter(|it| shell.builtins.is_enabled(it)) {
        _ if let Some(value) = definitions.alias(name) => format!("alias for {}", show(value)),
        _ if Keyword::new(name).is_some() => "keyword".into(),
        _ if definitions.function_named(name).is_some() => "function".into(),
        Some(_) => "builtin".into(),
        None => "program".into(),
    }
}

pub fn summary(name: &[u8]) -> Option<&'static str> {
    Builtin::named(name)?.summary.split(". ").next().map(|it| it.trim_end_matches('.'))
}

/// A signal without its `SIG`, or another condition of `trap`.
pub fn condition(name: &[u8]) -> Option<&'static str> {
    const TABLE: &str = "HUP hang up;INT interrupt, as Ctrl-C does;QUIT quit and dump core;ILL illegal instruction;\
        TRAP breakpoint;ABRT abort;BUS bus error;FPE arithmetic error;KILL end at once, cannot be caught;\
        USR1 for the program's own use;USR2 for the program's own use;SEGV bad memory access;PIPE broken pipe;\
        ALRM timer ran out;TERM ask to end;STKFLT coprocessor stack fault;CHLD a child stopped or ended;CONT continue;\
        STOP stop, cannot be caught;TSTP stop, as Ctrl-Z does;TTIN background read from the terminal;\
        TTOU background write to the terminal;URG urgent data on a socket;XCPU processor time limit;\
        XFSZ file size limit;VTALRM virtual timer ran out;PROF profiling timer ran out;WINCH window resized;\
        IO input or output is possible;PWR power failure;SYS bad system call;EXIT the shell ends;\
        ERR a command fails;DEBUG before each command;RETURN a function or dot script returns";
    look_up(TABLE, name).or(name.starts_with(b"RT").then_some("real-time signal"))
}

pub fn set_option(name: &[u8]) -> Option<&'static str> {
    const TABLE: &str = "allexport export each variable that is assigned;alwaysfork give every subshell a process;\
        bash the bash dialect;braceexpand expand {a,b};dotglob patterns match hidden files;emacs emacs keys;\
        errexit exit when a command fails;errtrace functions inherit the ERR trap;\
        functrace functions inherit the DEBUG and RETURN traps;globstar ** matches any depth;\
        guard ask before unsafe commands;hashall remember where programs are;highlight colour the line;\
        histexpand expand ! references;history record commands;ignoreeof Ctrl-D does not exit;\
        interactive-comments # starts a comment at the prompt;keyword take assignments anywhere in a command;\
        monitor job control;noclobber > does not overwrite;noexec read commands without running them;\
        noglob do not expand patterns;nolog keep function definitions out of the history;\
        notify report jobs at once;nounset an unset variable is an error;nullglob unmatched patterns vanish;\
        onecmd exit after one command;physical cd resolves symbolic links;pipefail a pipeline fails if any part does;\
        posix follow POSIX strictly;privileged keep the effective user;suggest suggest from the history;\
        verbose print input as it is read;vi vi keys;xtrace print commands as they run";
    look_up(TABLE, name)
}

pub fn builtin_option(builtin: &str, letter: u8) -> Option<&'static str> {
    let table = match builtin {
        "alias" => "p print all aliases",
        "bind" => {
            "l list the functions;p print bindings for reuse;P list bindings;s print macros for reuse;S list macros;\
             v print variables for reuse;V list variables;X list bound commands;m use this keymap;f read an inputrc;\
             q show a function's keys;u unbind a function;r unbind keys;x bind keys to a command"
        }
        "cd" | "pwd" => "L keep symbolic links;P resolve symbolic links;e fail if the new path is unknown",
        "command" => "p search the standard PATH;v print what would run;V describe what would run",
        "compgen" | "complete" | "compopt" => {
            "a aliases;b builtins;c commands;d folders;e exported variables;f files;g groups;j jobs;k keywords;\
             s services;u users;v variables;o a setting;A a kind of name;G what a pattern matches;W a list of words;\
             F call a function;C run a command;P add a prefix;S add a suffix;X drop what a pattern matches;\
             p print specifications;r remove specifications;D the default;E for an empty line;I for a command's name"
        }
        "declare" | "typeset" | "local" | "readonly" => {
            "a indexed array;A associative array;c capitalise;f functions;F functions' names;g global;i integer;\
             I inherit from the outer variable;l lower case;n name reference;p print;r read-only;t trace;\
             u upper case;x export"
        }
        "dirs" => "c clear the stack;l full paths;p one on each line;v numbered",
        "disown" => "a all jobs;h keep the job, but send it no hang-up;r running jobs",
        "echo" => "n no newline;e read backslash escapes;E leave backslashes alone",
        "enable" => "a list all;n turn off;p print for reuse;s only special builtins",
        "exec" => "c empty the environment;l as a login shell;a under this name",
        "export" => "f functions;n stop exporting;p print",
        "fc" => "e use this editor;l list;n without numbers;r in reverse;s repeat without editing",
        "hash" => "d forget a name;l print for reuse;r forget all;t print a name's path;p remember this path",
        "help" => "d only the summary;m as a manual page;s only the usage",
        "history" => {
            "c clear the list;d delete entries;a append to the file;n read the file's new entries;r read the file;\
             w write the file;p expand and print;s add an entry"
        }
        "jobs" => "l with process IDs;p only process IDs;n changed jobs;r running jobs;s stopped jobs;x run a command",
        "kill" => "s send this signal;n send the signal of this number;l list signals;L list signals",
        "mapfile" | "readarray" => {
            "t drop the delimiters;d end lines at this character;n at most this many lines;O start at this index;\
             s skip this many lines;u read this descriptor;C call this as lines arrive;c lines between calls"
        }
        "popd" | "pushd" => "n change only the stack",
        "printf" => "v assign to this variable",
        "read" => {
            "r keep backslashes;s do not echo;a split into this array;d end at this character;\
             n at most this many characters;N exactly this many characters;p show this prompt;\
             t give up after these seconds;u read this descriptor;e use the line editor;i start with this text"
        }
        "set" if let Some(row) = Options::TABLE.iter().find(|row| row.1 == Some(letter)) => {
            return set_option(row.0.as_bytes());
        }
        "set" => "o an option by name",
        "shopt" => "s turn on;u turn off;o the options of set;p print for reuse;q only the status",
        "suspend" => "f even a login shell",
        "trap" => "p print traps;l list signals",
        "type" => "a every meaning;f skip functions;p the path, if a program would run;P search PATH;t only the kind",
        "ulimit" if let Some(description) = limit_description(letter) => return Some(description),
        "ulimit" => "H the hard limit;S the soft limit;a all limits",
        "umask" => "p print for reuse;S print as symbols",
        "unalias" => "a remove all",
        "unset" => "f functions;n the reference itself;v variables",
        "wait" => "f until the job ends;n for the next job to end;p store its ID in this variable",
        _ => return None,
    };
    look_up(table, &[letter])
}

/// The operators of `test`.
pub fn test_operators() -> impl Iterator<Item = (&'static str, &'static str)> {
    const TABLE: &str = "-b block device;-c character device;-d folder;-e exists;-f regular file;-g set-group-ID;\
        -h symbolic link;-L symbolic link;-k sticky;-p named pipe;-r readable;-s not empty;-S socket;-t terminal;\
        -u set-user-ID;-w writable;-x executable;-O owned by you;-G owned by your group;-n string is not empty;\
        -z string is empty;-v variable is set;-eq equal;-ne not equal;-lt less;-le less or equal;-gt greater;\
        -ge greater or equal;-nt newer;-ot older;-ef the same file";
    TABLE.split(';').filter_map(|entry| entry.split_once(' '))
}
