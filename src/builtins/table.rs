//! Every builtin, in the order of their names.

use super::*;
use crate::exec::Builtin;
use crate::exec::BuiltinKind::{Intrinsic, Special, StandIn};
use crate::exec::Isolation::{InPlace, NeedsProcess};

macro_rules! builtins {
    ($($name:literal, $kind:ident, $isolation:ident, $run:expr, $usage:literal, $summary:literal;)*) => {
        &[$(Builtin { name: $name, kind: $kind, isolation: $isolation, run: $run, usage: $usage, summary: $summary }),*]
    };
}

pub static BUILTINS: &[Builtin] = builtins! {
    ".", Special, NeedsProcess, eval::dot,
        ". file [argument...]",
        "Runs a file in this shell. A name without a slash is looked for in PATH.";
    ":", Special, InPlace, |_, _| SUCCESS,
        ": [argument...]",
        "Does nothing, and succeeds.";
    "[", StandIn, InPlace, test::bracket,
        "[ expression ]",
        "The same as test.";
    "alias", Intrinsic, NeedsProcess, alias::alias,
        "alias [name[=value]...]",
        "Defines or prints aliases.";
    "bg", Intrinsic, NeedsProcess, job_control::bg,
        "bg [job...]",
        "Continues stopped jobs in the background.";
    "break", Special, InPlace, flow::break_loop,
        "break [n]",
        "Leaves the n innermost loops.";
    "builtin", Intrinsic, InPlace, command::builtin,
        "builtin name [argument...]",
        "Runs a builtin, though a function may have its name.";
    "cd", Intrinsic, NeedsProcess, cd::cd,
        "cd [-L | -P [-e]] [folder | -]",
        "Changes the working directory, by way of CDPATH. `-` is the previous one.";
    "command", Intrinsic, InPlace, command::command,
        "command [-p] [-v | -V] name [argument...]",
        "Runs a command that is not a function, or says what a name is.";
    "compgen", Intrinsic, NeedsProcess, complete::compgen,
        "compgen [-abcdefjkuv] [-A action] [-W words] [-F function] [-C command] [-P prefix] [-S suffix] [-X filter] [word]",
        "Prints the completions of a word.";
    "complete", Intrinsic, NeedsProcess, complete::complete,
        "complete [-pr] [-abcdefjkuv] [-o option] [-A action] [-W words] [-F function] [-C command] [-P prefix] [-S suffix] [-X filter] [name...]",
        "Sets, prints or removes the way that commands' arguments complete.";
    "continue", Special, InPlace, flow::continue_loop,
        "continue [n]",
        "Starts the next round of the nth enclosing loop.";
    "declare", Intrinsic, InPlace, declare::declare,
        "declare [-afFgprx] [+x] [name[=value]...]",
        "Sets or prints variables and their attributes. In a function they are local.";
    "dirs", Intrinsic, NeedsProcess, directory_stack::dirs,
        "dirs [-clpv] [+n | -n]",
        "Prints or clears the stack of folders.";
    "disown", Intrinsic, NeedsProcess, job_control::disown,
        "disown [-ahr] [job...]",
        "Forgets jobs, so that a hang-up does not reach them.";
    "echo", StandIn, InPlace, echo::echo,
        "echo [-neE] [argument...]",
        "Prints its arguments. -n leaves out the newline, and -e reads backslash escapes.";
    "eval", Special, InPlace, eval::eval,
        "eval [argument...]",
        "Runs its arguments as a command.";
    "exec", Special, NeedsProcess, eval::exec,
        "exec [-a name] [command [argument...]]",
        "Replaces the shell with a program, or makes redirections permanent.";
    "exit", Special, InPlace, flow::exit,
        "exit [status]",
        "Ends the shell.";
    "export", Special, InPlace, declare::export,
        "export [-np] [name[=value]...]",
        "Passes variables on to programs. -n stops that.";
    "false", StandIn, InPlace, |_, _| Ok(ExitStatus::FAILURE),
        "false",
        "Does nothing, and fails.";
    "fc", Intrinsic, NeedsProcess, fc::fc,
        "fc [-r] [-e editor] [first [last]] | -l [-nr] [first [last]] | -s [old=new] [first]",
        "Lists, edits or repeats commands from the history.";
    "fg", Intrinsic, NeedsProcess, job_control::fg,
        "fg [job]",
        "Continues a job in the foreground.";
    "getopts", Intrinsic, NeedsProcess, getopts::getopts,
        "getopts letters name [argument...]",
        "Reads the next option into name, OPTARG and OPTIND.";
    "hash", Intrinsic, NeedsProcess, command::hash,
        "hash [-r] [name...]",
        "Remembers, lists or forgets where programs are.";
    "help", Intrinsic, InPlace, help::help,
        "help [name...]",
        "Describes the builtins.";
    "history", Intrinsic, NeedsProcess, fc::history,
        "history [n] | -c | -d number | -s text... | -a",
        "Lists the last n commands, or changes the list.";
    "jobs", Intrinsic, NeedsProcess, job_control::jobs,
        "jobs [-l | -p] [-rs] [job...]",
        "Lists jobs. -r picks the running ones, and -s the stopped.";
    "kill", Intrinsic, NeedsProcess, kill::kill,
        "kill [-s signal | -signal] pid | job... | -l [status...]",
        "Sends a signal, TERM by default, or lists signals.";
    "let", Intrinsic, InPlace, arithmetic::evaluate,
        "let expression...",
        "Evaluates arithmetic. It fails if the last value is 0.";
    "local", Intrinsic, InPlace, declare::local,
        "local [-aprx] [name[=value]...]",
        "Makes variables that last until the function returns.";
    "logout", Intrinsic, InPlace, flow::exit,
        "logout [status]",
        "The same as exit.";
    "popd", Intrinsic, NeedsProcess, directory_stack::popd,
        "popd [+n | -n]",
        "Removes a folder from the stack, and goes to the new top.";
    "printf", StandIn, InPlace, printf::printf,
        "printf [-v name] format [argument...]",
        "Prints its arguments in a format, or with -v assigns the result.";
    "pushd", Intrinsic, NeedsProcess, directory_stack::pushd,
        "pushd [folder | +n | -n]",
        "Goes to a folder and keeps the old one on a stack, or rotates the stack.";
    "pwd", StandIn, InPlace, cd::pwd,
        "pwd [-L | -P]",
        "Prints the working directory. -P resolves symbolic links.";
    "read", Intrinsic, NeedsProcess, read::read,
        "read [-rs] [-a array] [-d delimiter] [-n count] [-N count] [-p prompt] [-t seconds] [-u fd] [name...]",
        "Reads a line and splits it into variables, or puts it in REPLY.";
    "readonly", Special, InPlace, declare::readonly,
        "readonly [-ap] [name[=value]...]",
        "Makes variables unchangeable.";
    "return", Special, InPlace, flow::return_from,
        "return [status]",
        "Leaves a function or a dot script.";
    "set", Special, InPlace, set::set,
        "set [-+abCeEfhHmnuvx] [-+o [option]] [--] [argument...]",
        "Sets options and positional parameters, or lists variables.";
    "shift", Special, InPlace, set::shift,
        "shift [n]",
        "Drops the first n positional parameters.";
    "shopt", Intrinsic, NeedsProcess, set::shopt,
        "shopt [-s | -u] [-pq] [option...]",
        "Sets or shows dotglob, globstar and nullglob, as bash spells it.";
    "source", Intrinsic, NeedsProcess, eval::source,
        "source file [argument...]",
        "The same as `.`, and also looks in the working directory.";
    "suspend", Intrinsic, NeedsProcess, job_control::suspend,
        "suspend [-f]",
        "Stops the shell until it is continued. A login shell needs -f.";
    "test", StandIn, InPlace, test::test,
        "test expression",
        "Checks files, and compares strings and numbers.";
    "times", Special, NeedsProcess, times::times,
        "times",
        "Prints the processor time of the shell and of its children.";
    "trap", Special, NeedsProcess, trap::trap,
        "trap [action condition...] | -p [condition...] | -l",
        "Sets or prints what happens on a signal, EXIT or ERR.";
    "true", StandIn, InPlace, |_, _| SUCCESS,
        "true",
        "Does nothing, and succeeds.";
    "type", Intrinsic, InPlace, command::type_of,
        "type [-aPpt] name...",
        "Says what a name would run.";
    "typeset", Intrinsic, InPlace, declare::declare,
        "typeset [-afFgprx] [+x] [name[=value]...]",
        "The same as declare.";
    "ulimit", Intrinsic, NeedsProcess, ulimit::ulimit,
        "ulimit [-H | -S] [-a | -cdefilmnqrstuvx [limit]]",
        "Sets or prints a resource limit.";
    "umask", Intrinsic, NeedsProcess, umask::umask,
        "umask [-S] [mask]",
        "Sets or prints the file mode creation mask.";
    "unalias", Intrinsic, NeedsProcess, alias::unalias,
        "unalias -a | name...",
        "Removes aliases.";
    "unset", Special, InPlace, declare::unset,
        "unset [-f | -v] name...",
        "Removes variables, array elements or functions.";
    "wait", Intrinsic, NeedsProcess, wait::wait,
        "wait [-n] [pid | job...]",
        "Waits for background jobs, or with -n for the next one to end.";
};

#[test]
fn the_table_is_sorted_for_binary_search() {
    assert!(BUILTINS.is_sorted_by_key(|builtin| builtin.name));
}
