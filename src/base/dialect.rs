//! The dialects, and every question on which they differ.

/// Code asks a dialect a question by name. It never compares one, so this file lists all the differences.
#[derive(Clone, Copy, Debug, Default)]
pub enum Dialect {
    /// Only the extensions that cannot change a conforming script.
    Posix,
    /// All of bash's features, and POSIX's side where the two disagree.
    #[default]
    Mxsh,
    /// bash 5.2.
    Bash,
    /// bash's own POSIX mode, which keeps its extensions.
    BashPosix,
}

/// Each row is a question, and the dialects whose answer is yes.
macro_rules! questions {
    ($($(#[$doc:meta])* $question:ident: $($dialect:ident)|+;)*) => {
        impl Dialect {
            $($(#[$doc])*
            #[inline]
            pub fn $question(self) -> bool {
                matches!(self, $(Dialect::$dialect)|+)
            })*
        }
    };
}

// Syntax
questions! {
    /// `a{b,c}` and `{1..3}`.
    expands_braces: Mxsh | Bash | BashPosix;
    /// `$a{1,2}` is `$a1 $a2`.
    braces_extend_names: Bash | BashPosix;
    /// In `"${v-'}'}"` the single quotes hide the brace.
    pairs_quotes_in_quoted_braces: Bash;
    /// Under `extquote`, `$'…'` and `$"…"` work in the word of `"${v-word}"`.
    heeds_extquote: Bash | BashPosix;
    /// In `"${v-"\a"}"` the backslash quotes any character.
    unquotes_inner_double_quotes: Bash | BashPosix;
    /// `${v/[^]]/r}` replaces nothing, unless the pattern has a star too.
    misses_negated_bracket_in_replacement: Bash | BashPosix;
    /// `${v/?(a)/r}` and `${v/#?(a)/r}` leave an empty value alone, unless the pattern starts with `*`.
    needs_star_to_replace_empty_value: Bash | BashPosix;
    /// A colon ends a tilde prefix outside assignments too.
    ends_tildes_at_colons: Bash | BashPosix;
    /// Unquoted `$@` and `$*` are joined before they are split, so empty parameters can make fields.
    joins_parameters_before_splitting: Bash | BashPosix;
    /// `~+` and `~-`.
    has_folder_tildes: Mxsh | Bash | BashPosix;
    /// Tildes expand in any argument that looks like an assignment, as in `make prefix=~/x`.
    expands_tildes_after_equals: Bash;
    /// `**/` can end at a symbolic link to a folder, unless it starts a longer pattern.
    globstar_lists_links: Bash | BashPosix;
    /// `((` starts arithmetic, and not two subshells.
    has_arithmetic_command: Mxsh | Bash | BashPosix;
    /// `name+=text`. Arrays have `+=` in every dialect, as they would be half a feature without it.
    appends_to_strings: Mxsh | Bash | BashPosix;
    /// `&>file`, `&>>file` and `>&file`.
    redirects_both_outputs: Mxsh | Bash | BashPosix;
    /// `{name}>file`.
    has_descriptor_variables: Mxsh | Bash | BashPosix;
    /// A redirection to `/dev/tcp/host/port` or `/dev/udp/host/port` opens a socket.
    has_network_paths: Mxsh | Bash | BashPosix;
    /// The word of a redirection is split and globbed, and has to give one field.
    splits_redirection_targets: Bash;
    /// `select` and `coproc` are reserved words.
    has_select_and_coproc: Mxsh | Bash | BashPosix;
    /// A function's name may hold a slash.
    allows_slash_in_function_names: Mxsh | Bash;
    /// A bad name after `for` or of a function, and a syntax error in backquotes, fail only when they are run.
    defers_syntax_errors: Bash | BashPosix;
    /// `!` needs no command after it.
    allows_lone_negation: Bash | BashPosix;
    /// In `[[ ]]`, a new line may follow a word that is a whole test.
    allows_newline_after_lone_operand: Posix | Mxsh;
    /// An invalid regular expression only gives status 2, which programs use to check one.
    rejects_regex_silently: Bash | BashPosix;
    /// A syntax error inside `[[ ]]` ends a script with the status of the last command.
    keeps_status_after_bad_condition: Bash | BashPosix;
    /// In `$( )`, the `)` may stand on the line of a here-document's delimiter.
    ends_documents_at_parenthesis: Bash | BashPosix;
    /// `n>&n` does nothing, even if `n` is closed.
    ignores_self_duplication: Bash | BashPosix;
    /// `set -v` shows what `eval` and traps read.
    echoes_evaluated_text: Bash | BashPosix;
    /// A simple command is on the line where its first argument ends.
    numbers_commands_by_lookahead: Bash | BashPosix;
    /// `time -v` and the like run the program `time`.
    leaves_time_options_to_program: Posix | Mxsh | BashPosix;
    /// Functions are printed as bash lays them out.
    prints_bash_layout: Bash | BashPosix;
    /// `set -x` shows nesting, the heads of compound commands, and each assignment and test on a line of its own.
    traces_as_bash: Bash | BashPosix;
    /// `$"text"`.
    has_translated_strings: Mxsh | Bash | BashPosix;
    /// `$[ ]`.
    has_bracket_arithmetic: Mxsh | Bash | BashPosix;
    /// `$[` always starts arithmetic, even in what could be a pattern, such as `$[0-9]`.
    always_reads_bracket_arithmetic: Bash | BashPosix;
    /// `@(a|b)` is a pattern without `extglob`, wherever it would otherwise be a syntax error.
    reads_groups_without_extglob: Mxsh;
    /// `${!#}`.
    has_last_parameter: Mxsh | Bash | BashPosix;
    /// `${!#…}` is always about the last parameter, and never removes a prefix from `$!`.
    last_parameter_takes_operators: Bash | BashPosix;
    /// The operands of `export` and its kin are split if its name is quoted, or follows `command` or `builtin`.
    declares_only_by_plain_name: Bash;
}

// Variables
questions! {
    /// `UID`, `BASH_SOURCE` and the like have values, and `RANDOM` and `SECONDS` stay special once assigned.
    has_bash_variables: Mxsh | Bash | BashPosix;
    /// `BASH`, `BASH_VERSION` and `BASH_VERSINFO` are set.
    claims_to_be_bash: Bash | BashPosix;
    /// `declare`, `export`, `local`, `readonly` and `set` list variables in bash's forms.
    lists_variables_as_bash: Bash | BashPosix;
    /// `export -p` and `readonly -p` print `declare` commands.
    lists_marks_as_declarations: Bash;
    /// `export`, `readonly` and `unset` go on after a bad operand, and give status 1.
    declarations_outlast_errors: Bash | BashPosix;
    /// `unset` of a caller's local variable, or of a temporary one, shows the variable that it hid.
    unset_uncovers_variables: Bash | BashPosix;
    /// `unset 'a[@]'` leaves an empty array.
    unset_keeps_emptied_arrays: Bash | BashPosix;
    /// A local variable starts with the value of a temporary assignment, and may hide a read-only local.
    has_bash_locals: Bash | BashPosix;
    /// Where a local variable gives programs no value, they get that of the exported one which it hides.
    exports_hidden_values: Bash | BashPosix;
    /// After `x=1 f`, `x` stays if `f` has named it to `export` or `readonly`.
    keeps_exported_temporaries: Bash | BashPosix;
    /// `declare a='(1 2)'` assigns a list if `a` is an array already.
    rereads_lists_for_arrays: Bash | BashPosix;
    /// `a=(1 2) command` passes the list as text, and `a[1]=2 command` is passed over.
    passes_lists_as_text: Bash | BashPosix;
    /// Reading before the start of an array draws a warning, and unsetting an element of a scalar fails.
    checks_subscripts: Bash | BashPosix;
    /// `set -u` objects to a missing array in `${#a[@]}`, `${#a[1]}` and arithmetic, and not to a missing element.
    excuses_unset_elements: Bash | BashPosix;
    /// `${!name}` is unset, and no error, if `name` is declared or positional and has no value.
    excuses_unset_indirection: Bash | BashPosix;
    /// `${#ref}`, `test -v`, `set -u`, `export` and `readonly` do not see the element that a nameref names.
    overlooks_referenced_elements: Bash | BashPosix;
    /// `declare -ni ref=name` fails, as a number names nothing.
    refuses_integer_namerefs: Bash | BashPosix;
    /// `set -a` exports what `declare` makes, and passes over assignments to elements.
    exports_all_as_bash: Bash | BashPosix;
    /// An element of a list with a bad subscript draws a warning, and the others are assigned.
    skips_bad_list_elements: Bash | BashPosix;
    /// `unset -fv` fails.
    refuses_unset_of_both_kinds: Bash | BashPosix;
    /// A program finds its own path in `_`. The shell's `_` is never exported, and can be made read-only.
    passes_program_path: Bash | BashPosix;
    /// `=~` sets the global `BASH_REMATCH`, even if a local one hides it.
    sets_global_rematch: Bash | BashPosix;
    /// `OPTERR=0` silences `getopts`.
    heeds_opterr: Mxsh | Bash | BashPosix;
    /// `fc` uses `EDITOR` when `FCEDIT` is unset.
    fc_falls_back_on_editor: Mxsh | Bash | BashPosix;
}

// Commands
questions! {
    /// `echo`, `test` and their kin are builtins only if `PATH` leads to the standard program.
    path_overrides_builtins: Posix;
    /// `command -v ./a` prints an absolute path.
    reports_absolute_paths: Posix;
    /// `<&` needs a descriptor that can be read, and `>&` one that can be written.
    checks_descriptor_direction: Posix;
    /// `pwd` and `cd` carry on in a folder that was removed or renamed.
    outlives_working_directory: Mxsh | Bash | BashPosix;
    /// `wait` does not know a job whose end has been reported at a prompt.
    forgets_reported_jobs: Posix;
    /// `jobs`, `ulimit`, `kill -l`, `times`, `type`, `help` and `printf %q` print as bash does.
    has_bash_listings: Bash | BashPosix;
    /// `alias`, `kill -l` and `hash` print no more than POSIX says, and `type` calls a special builtin so.
    lists_as_posix: Posix | Mxsh | BashPosix;
    /// A builtin's bad operand gives status 1, where a bad option gives 2.
    bad_operands_are_failures: Bash | BashPosix;
    /// A remembered path counts its hits, and is used unchecked without `checkhash`. `set +h` stops the remembering.
    has_bash_command_hash: Bash | BashPosix;
    /// `cd ""` stays where it is, and so does `cd` with an empty `HOME`.
    takes_empty_folder_name: Bash | BashPosix;
    /// An unset `PATH` is an empty one, and `command -p` searches `/bin` and `/usr/bin` alone.
    has_bash_search_paths: Bash | BashPosix;
    /// A number out of range draws a warning from `printf`, and does not fail it.
    printf_excuses_overflow: Bash | BashPosix;
    /// `TMOUT` is the default of `read -t`.
    read_heeds_tmout: Bash | BashPosix;
    /// A builtin describes itself when given `--help`.
    answers_help_option: Mxsh | Bash | BashPosix;
    /// `compgen` and `complete -p` list things in the order in which they find them.
    leaves_completions_unsorted: Bash | BashPosix;
    /// `complete -r` takes any name until the first specification is stored.
    removes_completions_from_no_table: Bash | BashPosix;
    /// An empty name completes to hidden files too, and a dot to `.` and `..`.
    completes_hidden_files: Bash | BashPosix;
    /// `ulimit -c` and `-f` count in KiB, and not in blocks of 512 bytes.
    limits_files_in_kibibytes: Bash;
    /// `ulimit -n 1 -c 2` sets two limits, and operands too many are ignored.
    limits_follow_their_letters: Bash | BashPosix;
    /// `shift` fails quietly without `shift_verbose`.
    heeds_shift_verbose: Bash | BashPosix;
    /// `set -o` and `$-` show bash's options, in its layout and its order.
    lists_options_as_bash: Bash | BashPosix;
    /// The options of `shopt` start as bash's do, and `hashall` is on.
    has_bash_option_defaults: Bash | BashPosix;
    /// `expand_aliases`, `inherit_errexit` and `shift_verbose` come on with the dialect.
    turns_on_posix_shell_options: Posix | Mxsh | BashPosix;
}

// Errors, calls and traps
questions! {
    /// Special builtins are found before functions, their errors end a script, and assignments before them last.
    sets_special_builtins_apart: Posix | Mxsh | BashPosix;
    /// Most errors drop only the complete command that they are in, and a syntax error only fails `eval` or `.`.
    survives_errors: Bash;
    /// A read-only variable before a command, or as that of a `for` loop, does not stop the commands around it.
    passes_over_readonly_variables: Bash;
    /// A failed expansion in a program's redirections fails that command alone.
    confines_redirection_errors: Bash | BashPosix;
    /// An ERR trap that a function sets does not run for that call of the function.
    reads_error_trap_before_command: Bash | BashPosix;
    /// An unset parameter ends a `-c` string with 127, and a file in `PATH` that cannot run gives 126.
    has_bash_failure_statuses: Bash | BashPosix;
    /// `return` needs a function or a dot script, `logout` a login shell, and bad operands have bash's effects.
    checks_flow_as_bash: Bash | BashPosix;
    /// `continue` in the condition of `until` is a success, which ends the loop.
    continue_satisfies_until: Bash | BashPosix;
    /// Defining a function ends the script if its name is a special builtin's, or no valid name.
    restricts_function_names: BashPosix;
    /// `break` in a dot script leaves the loops around the `.`.
    dot_scripts_share_loops: Bash | BashPosix;
    /// `.` looks in the working directory after `PATH`.
    dot_searches_working_directory: Bash;
    /// What `set --` does in a dot script that was given arguments lasts, outside functions.
    dot_scripts_keep_set_parameters: Bash | BashPosix;
    /// `$?` is a command substitution's status for the rest of the command that holds it.
    substitutions_set_status_at_once: Bash | BashPosix;
    /// `command_not_found_handle` is called.
    has_not_found_handler: Mxsh | Bash | BashPosix;
    /// `trap` writes `SIGINT`, and `trap -p` leaves out conditions that have no trap.
    lists_traps_as_bash: Bash;
    /// The EXIT trap runs on a fatal signal too, and sees the calls that were running.
    has_bash_exit_trap: Bash | BashPosix;
    /// `LINENO` starts at 1 in the trap of a signal or of EXIT.
    numbers_trap_lines_afresh: Bash | BashPosix;
    /// Without `-f`, `unset` removes a function if there is no such variable.
    unset_falls_back_on_functions: Bash | BashPosix;
    /// The variables of the call stack and their kin stay special once assigned.
    keeps_variables_special: Bash | BashPosix;
    /// Functions, `SHELLOPTS`, `BASHOPTS` and `SHLVL` are taken from the environment.
    imports_from_bash: Bash | BashPosix;
    /// A script reads `BASH_ENV` first, and the name `bash` chooses bash's start-up files.
    reads_bash_files: Bash;
    /// A script that is not in the working directory is looked for in `PATH`.
    finds_scripts_in_path: Bash | BashPosix;
}

// Start-up and the prompt
questions! {
    /// An interactive shell reads the mxshrc files.
    reads_mxshrc: Mxsh | Bash | BashPosix;
    /// A script has `PS1` too.
    always_defines_ps1: Posix;
    /// The guard is on at a terminal.
    guards_by_default: Mxsh | Bash | BashPosix;
    /// Highlighting, suggestions, "did you mean", and the full default prompt.
    assists_at_prompt: Mxsh | Bash | BashPosix;
    /// Tab loads the machine's bash-completion for a command that has no other completion.
    #[cfg(feature = "editor")]
    borrows_bash_completion: Mxsh;
    /// A specification comes before `$name` and `~user`, any finished word gets a space, and Tab lists all commands.
    #[cfg(feature = "editor")]
    completes_as_bash: Bash | BashPosix;
    /// `\w` and its kin in a prompt, where POSIX has only `!`.
    has_prompt_escapes: Mxsh | Bash | BashPosix;
    /// Escapes work in `PS4`, `\#` counts commands, `\\` can quote what follows, and an octal escape has three digits.
    has_bash_prompt_escapes: Bash | BashPosix;
    /// Control characters that expansions put in a prompt reach the terminal.
    sends_prompts_unfiltered: Bash | BashPosix;
    /// A job that a hook or a trap starts in the background is not announced.
    starts_jobs_of_hooks_silently: Bash | BashPosix;
    /// `ignoreeof` sets and unsets `IGNOREEOF`, and so gives way after ten ends of file in a row.
    limits_ignoreeof: Bash | BashPosix;
    /// `PROMPT_COMMAND`, `PS0`, `TMOUT` and `IGNOREEOF` work, and `COLUMNS` and `LINES` follow the window.
    has_prompt_hooks: Mxsh | Bash | BashPosix;
    /// The editor rings the bell without `bell-style` having been set.
    #[cfg(feature = "editor")]
    rings_bell: Bash | BashPosix;
    /// `!!` and its kin.
    expands_history: Mxsh | Bash | BashPosix;
    /// The history is in mxsh's state folder, and not in `~/.sh_history`.
    has_own_history_file: Mxsh | Bash | BashPosix;
    /// A command that starts with a space is not saved.
    keeps_spaced_commands_private: Mxsh;
    /// `cmdhist`, `lithist` and `HISTFILESIZE` apply, and a new `HISTFILE` does not replace the list.
    keeps_history_as_bash: Bash | BashPosix;
    /// `!text` is a reference in the middle of a word too, and a line whose reference fails is dropped.
    expands_history_as_bash: Bash | BashPosix;
    /// `fc -l` puts a space after its tab, and the editor of last resort is `vi`.
    has_bash_fc_defaults: Bash;
    /// `fc` knows `-0` and takes a number out of range for the widest choice. `fc -s` replaces every match.
    picks_commands_as_bash: Bash | BashPosix;
    /// SIGPIPE and SIGXFSZ do not end an interactive shell.
    survives_failed_writes: Mxsh | Bash | BashPosix;
    /// Jobs inherit stop signals that were ignored when the shell started.
    passes_on_ignored_stop_signals: Posix;
}
