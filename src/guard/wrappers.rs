//! Commands that run other commands: where in their arguments the command or the code is.

use super::argument::{Argument, Form};
use super::matcher::{Places, Truth, ValuedOptions, holds, names};
use super::policy::{Capture, Rules, Wrapper};
use crate::base::builtin::{Builtin, Id, Traits};
use crate::base::{base_name, is_identifier, split_once};
use crate::guard::outline::{Outline, Shape};
use crate::state::DEFAULT_PATH;

/// What a command does with some of its arguments.
pub enum Wrapping<'a> {
    /// Runs `words` as a program, with these `name=value` words in its environment.
    Command { words: &'a [Argument], environment: &'a [Argument], folder: Option<&'a Argument> },
    /// `xargs`: the same, with operands from standard input, or those put in place of a marker.
    WithInput { words: &'a [Argument], marker: Option<&'a [u8]> },
    /// Runs a shell script, with `$0` and the parameters.
    Script(Code<'a>, &'a [Argument]),
    /// Runs code in a language that the guard does not read.
    Foreign(Code<'a>),
    /// Runs a shell script that it has put together from several words.
    Joined(Argument),
    /// Fetches a program and runs it.
    Package(Vec<Argument>),
    /// Runs a template once for each input.
    Jobs(&'a [Argument]),
    /// Does one of these on another machine, or in a container.
    Remote(Box<Wrapping<'a>>),
}

#[derive(Clone, Copy)]
pub enum Code<'a> {
    Text(&'a Argument),
    /// Text that starts this far into a flag.
    Attached(&'a Argument, usize),
    File(&'a Argument),
    StandardInput,
}

/// Whether a name is bare, or leads to one of the system's folders.
pub fn is_standard(command: &[u8]) -> bool {
    let folder = &command[..command.len() - base_name(command).len()];
    folder.is_empty()
        || DEFAULT_PATH.split(|&byte| byte == b':').any(|standard| folder.strip_suffix(b"/") == Some(standard))
}

/// A command's leading options, and what follows them.
struct Leading<'a> {
    flags: &'a [Argument],
    rest: &'a [Argument],
    options: ValuedOptions<'a>,
}

impl<'a> Leading<'a> {
    fn new(rules: &'a Rules, words: &'a [Argument], valued: &'a str) -> Self {
        Leading::split(ValuedOptions::of(rules, &words[0].text, valued), &words[1..])
    }

    fn split(options: ValuedOptions<'a>, words: &'a [Argument]) -> Self {
        let mut end = 0;
        while let Some(word) = words.get(end).filter(|word| word.is_flag() || options.is_plus_flag(&word.text)) {
            end += 1 + usize::from(options.takes_next(&word.text));
            if word.text[..] == *b"--" {
                break;
            }
        }
        let (flags, rest) = words.split_at(end.min(words.len()));
        Leading { flags, rest, options }
    }

    fn position(&self, letters: &[u8], long: &str) -> Option<usize> {
        self.flags.iter().position(|flag| {
            let is_short = flag.is_flag() && self.options.letters(&flag.text).iter().any(|it| letters.contains(it));
            is_short || long.split_ascii_whitespace().any(|long| flag.text[..] == *long.as_bytes())
        })
    }

    fn has(&self, letters: &[u8], long: &str) -> bool {
        self.position(letters, long).is_some()
    }

    /// The value of an option, or the whole flag if they are one word.
    fn value(&self, letters: &[u8], long: &str) -> Option<&'a Argument> {
        let at = self.position(letters, long)?;
        self.flags.get(at + usize::from(self.options.takes_next(&self.flags[at].text)))
    }

    fn command(&self, skipped: usize, folder: Option<&'a Argument>) -> Option<Wrapping<'a>> {
        let rest = self.rest.get(skipped..)?;
        let is_setting = |word: &&Argument| {
            word.text[..] == *b"-" || split_once(&word.text, b'=').is_some_and(|it| is_identifier(it.0))
        };
        let (environment, words) = rest.split_at(rest.iter().take_while(is_setting).count());
        match words {
            [] => None,
            // No program has such a name. `sudo -s` and `git submodule foreach` give it to a shell.
            [line] if line.known().and_then(|text| split_once(text, b' ')).is_some_and(|it| !it.0.contains(&b'/')) => {
                Some(Wrapping::Script(Code::Text(line), &[]))
            }
            _ => Some(Wrapping::Command { words, environment, folder }),
        }
    }

    /// With no operand, or `-`, an interpreter reads its program from standard input.
    fn program(&self) -> Code<'a> {
        match self.rest.first() {
            Some(file) if file.known() != Some(b"-") && !file.names_standard_input() => Code::File(file),
            _ => Code::StandardInput,
        }
    }
}

impl ValuedOptions<'_> {
    /// A shell's `+e` or `+o name`.
    fn is_plus_flag(&self, word: &[u8]) -> bool {
        word.starts_with(b"+") && self.takes_next(b"+o")
    }
}

pub fn unwrap<'a>(rules: &'a Rules, words: &'a [Argument], places: Places<'_>) -> Option<Wrapping<'a>> {
    let command = words[0].known()?;
    let leading = |valued| Leading::new(rules, words, valued);
    let name = base_name(command);
    let unversioned =
        &name[..name.iter().rposition(|byte| !byte.is_ascii_digit() && *byte != b'.').map_or(0, |at| at + 1)];
    let declared = rules
        .wrappers
        .about(command)
        .filter(|it| names(&it.name, command))
        .find_map(|it| it.unwrap(rules, words, places));
    let builtin = Builtin::named(name);
    match unversioned {
        b"sudo" | b"doas" => {
            let sudo = leading(
                "-a -C -D -g -h -p -R -r -T -t -U -u --chdir --chroot --close-from --command-timeout --group --host \
                 --other-user --prompt --role --type --user",
            );
            let shell = sudo.has(b"is", "--login --shell").then_some(Wrapping::Script(Code::StandardInput, &[]));
            sudo.command(0, sudo.value(b"D", "--chdir")).or(shell).filter(|_| !sudo.has(b"le", "--list --edit"))
        }
        b"env" => {
            let env = leading("-a -C -S -u --argv0 --chdir --split-string --unset");
            let script = env.value(b"S", "--split-string").map(|text| Wrapping::Script(Code::Text(text), &[]));
            script.or_else(|| env.command(0, env.value(b"C", "--chdir")))
        }
        _ if builtin.is_some_and(|it| it.has(Traits::RUNS_UTILITY)) => {
            Some(leading("")).filter(|it| !it.has(b"vV", ""))?.command(0, None)
        }
        _ if builtin.is_some_and(|it| it.id == Id::Exec) => leading("-a").command(0, None),
        _ if builtin.is_some_and(|it| it.id == Id::Jobs) => {
            Some(leading("")).filter(|it| it.has(b"x", ""))?.command(0, None)
        }
        b"nohup" => leading("").command(0, None),
        b"nice" => leading("-n --adjustment").command(0, None),
        b"time" => leading("-f -o --format --output").command(0, None),
        b"timeout" => leading("-k -s --kill-after --signal").command(1, None),
        b"xargs" => {
            let xargs = leading("-a -d -E -I -L -n -P -s --arg-file --delimiter --max-args --max-chars --max-procs");
            let marker = xargs.value(b"I", "").map(|it| it.text.strip_prefix(b"-I").unwrap_or(&it.text));
            (!xargs.rest.is_empty()).then(|| Wrapping::WithInput {
                words: xargs.rest,
                marker: marker.or(xargs.has(b"i", "--replace").then_some(b"{}")),
            })
        }
        b"runuser" if leading("-g -G -u --user").has(b"u", "--user") => leading("-g -G -u --user").command(0, None),
        // `watch` gives its operands to a shell.
        b"watch" if let [text] = leading("-n --interval").rest => Some(Wrapping::Script(Code::Text(text), &[])),
        b"flock"
            if let [.., flag, text] = words
                && matches!(flag.known(), Some(b"-c" | b"--command")) =>
        {
            Some(Wrapping::Script(Code::Text(text), &[]))
        }
        b"su" | b"runuser" => {
            let is_option = |word: &Argument| matches!(word.known(), Some(b"--command" | [b'-', .., b'c']));
            let text = words.iter().position(is_option).and_then(|at| words.get(at + 1));
            let attached = |word: &'a Argument| {
                let flag = [&b"--command="[..], b"-c"].into_iter().find(|flag| word.text.starts_with(flag))?;
                Some(Code::Attached(word, flag.len()))
            };
            let code = text.map(Code::Text).or_else(|| words.iter().find_map(attached));
            Some(Wrapping::Script(code.unwrap_or(Code::StandardInput), &[]))
        }
        _ if declared.is_some() => declared,
        b"sh" | b"ash" | b"bash" | b"dash" | b"ksh" | b"mksh" | b"mxsh" | b"posh" | b"yash" | b"zsh" => {
            let shell = leading("-o +o -O +O --init-file --policy --rcfile");
            match shell.rest {
                _ if shell.has(b"n", "--check-policy --explain --help --hook --version") => None,
                [text, parameters @ ..] if shell.has(b"c", "") => Some(Wrapping::Script(Code::Text(text), parameters)),
                // `xargs sh -c` gets the text later.
                [] if shell.has(b"c", "") => None,
                _ if shell.has(b"s", "") => Some(Wrapping::Script(Code::StandardInput, &[])),
                _ => Some(Wrapping::Script(shell.program(), &[])),
            }
        }
        b"python" | b"pypy" => foreign(&leading("-c -m -W -X"), b"cm"),
        b"perl" | b"ruby" | b"lua" | b"luajit" | b"Rscript" | b"osascript" => foreign(&leading("-e -E -I -r"), b"eE"),
        b"node" | b"nodejs" | b"bun" => foreign(&leading("-e -p -r --eval --print --require"), b"ep"),
        b"php" if words.get(1).is_some_and(|word| word.known() == Some(b"--")) => {
            Some(Wrapping::Foreign(Code::StandardInput))
        }
        b"php" => foreign(&leading("-d -f -r"), b"fr"),
        b"fish" | b"csh" | b"tcsh" | b"pwsh" | b"tclsh" => foreign(&leading("-c"), b"c"),
        _ => None,
    }
}

fn foreign<'a>(interpreter: &Leading<'a>, code_options: &[u8]) -> Option<Wrapping<'a>> {
    Some(Wrapping::Foreign(
        interpreter.value(code_options, "--eval --print").map_or_else(|| interpreter.program(), Code::Text),
    ))
}

impl Wrapper {
    fn unwrap<'a>(&'a self, rules: &'a Rules, words: &'a [Argument], places: Places<'_>) -> Option<Wrapping<'a>> {
        let leading = match &self.options {
            Some(options) => Leading::split(ValuedOptions::listed(options), &words[1..]),
            None => Leading::new(rules, words, ""),
        };
        let inner = self.inner(leading, words, places)?;
        Some(if self.is_remote { Wrapping::Remote(Box::new(inner)) } else { inner })
    }

    fn inner<'a>(&self, mut leading: Leading<'a>, words: &'a [Argument], places: Places<'_>) -> Option<Wrapping<'a>> {
        for operand in &self.operands {
            match leading.rest.split_first().filter(|(word, _)| holds(&operand.pattern, word, places) == Truth::Yes) {
                Some((_, rest)) => leading = Leading::split(leading.options, rest),
                None if operand.is_optional => {}
                None => return None,
            }
        }
        if let (Some(flag), Capture::Script) = (self.flag.as_ref().filter(|it| *it != "--"), self.capture) {
            // With no operands to pass over, a later flag is the inner command's.
            let end = if self.operands.is_empty() { 1 + leading.flags.len() } else { words.len() };
            let (at, start) = (1..end).find_map(|at| leading.options.value_of(flag, words, at))?;
            return Some(Wrapping::Script(Code::Attached(&words[at], start), &[]));
        }
        if let Some(flag) = &self.flag {
            let is_flag = |word: &Argument| word.known() == Some(flag.as_bytes());
            // The flag may be among those that were just passed, and the command then starts after it.
            leading.rest = match leading.flags.iter().position(is_flag) {
                Some(_) => leading.rest,
                None => &leading.rest[leading.rest.iter().position(is_flag)? + 1..],
            };
        }
        let rest = leading.rest;
        if self.only.as_ref().is_some_and(|only| rest.first().is_none_or(|it| holds(only, it, places) != Truth::Yes)) {
            return None;
        }
        match self.capture {
            Capture::Jobs => Some(Wrapping::Jobs(rest)),
            Capture::Script if rest.is_empty() => self.is_remote.then_some(Wrapping::Script(Code::StandardInput, &[])),
            // Plain words are kept apart, so that one that is not known does not hide the others.
            Capture::Script if rest[0].known().is_none() || !rest.iter().all(is_plain) => {
                Some(Wrapping::Joined(joined(rest)))
            }
            Capture::Package => {
                let mut words = rest.to_vec();
                let name = &mut words.first_mut()?.text;
                name.truncate(name.iter().rposition(|&byte| byte == b'@').filter(|&at| at > 0).unwrap_or(name.len()));
                Some(Wrapping::Package(words))
            }
            // What follows an image may be text for its entry point, rather than a script.
            Capture::Command if self.is_remote => {
                leading.command(0, None).filter(|it| matches!(it, Wrapping::Command { .. }))
            }
            Capture::Command | Capture::Script => leading.command(0, None),
        }
    }
}

/// Whether a shell would read a word as itself, as far as that is known.
pub fn is_plain(word: &Argument) -> bool {
    let is_special = |byte: &u8| byte.is_ascii_whitespace() || b"|&;<>()$`\\\"'*?[#~".contains(byte);
    word.form != Form::Exact || !word.text.iter().any(is_special)
}

/// Words as one script. A pattern is left for the shell that reads it.
pub fn joined(words: &[Argument]) -> Argument {
    let text = words.iter().map(|word| &word.text[..]).collect::<Vec<_>>().join(&b' ');
    let form = if words.iter().all(|word| word.form <= Form::Pattern) { Form::Exact } else { Form::Opaque };
    Argument { origin: words.iter().find_map(|word| word.origin.clone()), ..Argument::new(&text, form) }
}

/// The commands of `find`'s `-exec` and its kin. Where nothing filters them, `{}` stands for the starting
/// points and everything in them.
pub fn found_commands(words: &[Argument]) -> Vec<Vec<Argument>> {
    const NOT_FILTERS: &[&[u8]] =
        &[b"-depth", b"-xdev", b"-mount", b"-mindepth", b"-maxdepth", b"-print", b"-type", b"-follow"];
    let each = Argument {
        outline: crate::guard::outline::found_by(words).map(|it| it.item()),
        ..Argument::new(b"{}", Form::OpaqueFields)
    };
    let is_option = |word: &&Argument| matches!(word.known(), Some(b"-H" | b"-L" | b"-P"));
    let words = &words[1 + words[1..].iter().take_while(is_option).count()..];
    let is_start = |word: &&Argument| !word.is_flag() && !matches!(word.known(), Some(b"(" | b"!"));
    let (starts, mut expression) = words.split_at(words.iter().take_while(is_start).count());
    let mut found = if starts.is_empty() { vec![Argument::new(b".", Form::Exact)] } else { starts.to_vec() };
    let contents = |start: &Argument| Argument {
        text: [&start.text[..], b"/*"].concat().into(),
        form: start.form.max(Form::Pattern),
        origin: start.origin.clone(),
        outline: start.outline.as_ref().and_then(|it| it.followed_by(&Outline::one(Shape::matches_of(b"/*")))),
    };
    found.extend(found.iter().map(contents).collect::<Vec<_>>());
    let mut commands = Vec::new();
    while let Some(word) = expression.split_off_first() {
        match word.known() {
            Some(b"-exec" | b"-execdir" | b"-ok" | b"-okdir") => {
                let length = expression.iter().take_while(|word| !matches!(word.known(), Some(b";" | b"+"))).count();
                let fill = |word: &Argument| match word.known() {
                    Some(b"{}") => found.clone(),
                    _ => vec![with_marker(word, b"{}", Some(&each))],
                };
                commands.extend(
                    Some(expression[..length].iter().flat_map(fill).collect::<Vec<_>>()).filter(|it| !it.is_empty()),
                );
                expression = &expression[length..];
            }
            Some(test) if word.is_flag() && !NOT_FILTERS.contains(&test) => found = vec![each.clone()],
            _ => {}
        }
    }
    commands
}

/// A word in which a marker will be replaced by some input is Opaque, and as Unsafe as that input.
pub fn with_marker(word: &Argument, marker: &[u8], input: Option<&Argument>) -> Argument {
    if marker.is_empty() || memchr::memmem::find(&word.text, marker).is_none() {
        return word.clone();
    }
    let origin = word.origin.clone().or_else(|| input?.origin.clone());
    let outline = word.known().zip(input.filter(|it| it.form >= Form::Opaque)).and_then(|(text, input)| {
        let at = memchr::memmem::find(text, marker)?;
        let (before, after) = (&text[..at], &text[at + marker.len()..]);
        let after = with_marker(
            &Argument::new(after, Form::Exact),
            &marker[..marker.len() * usize::from(after.len() < 256)],
            Some(input),
        );
        Outline::one(Shape::fixed(before))
            .followed_by(&Outline::of(input))?
            .followed_by(&Outline::of(&after))
            .filter(|_| text.len() < 256)
    });
    Argument { text: word.text.clone(), form: word.form.max(Form::Opaque), origin, outline }
}
