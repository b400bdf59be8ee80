//! The command line.

use super::hook::Host;
use super::import::OtherShell;
use crate::base::{base_name, show, split_once};
use crate::builtins::set::{Listing, Request, next_group};
use crate::state::{BASH_PATH_MARK, Options, ShellOption};

const NO_RESTRICTED_MODE: &str = "there is no restricted mode; --policy limits what a shell may run";

pub const USAGE: &str = "\
Usage: mxsh [OPTION]... [SCRIPT [ARGUMENT]...]
       mxsh [OPTION]... -c COMMAND [NAME [ARGUMENT]...]
       mxsh [OPTION]... -s [ARGUMENT]...

  -c                 run COMMAND, with NAME as $0
  -s                 read commands from standard input
  -i                 be interactive
  -l, --login        be a login shell
  -o NAME, +o NAME   turn an option of `set` on or off; its letters work too
  -O NAME, +O NAME   turn an option of `shopt` on or off
  --bash             behave as bash does, as when named bash
  --posix            be strictly POSIX, as when named sh
  --noprofile        skip /etc/profile and ~/.profile
  --norc             skip $ENV and the mxshrc files
  --rcfile FILE      read FILE in place of the user's rc files; also --init-file
  --noediting        read plain lines at the prompt
  --verbose          print input as it is read
  --import bash      use bash's start-up files from now on, and copy its history
  --import zsh|fish  copy that shell's history
  --help             print this
  --version          print the version

The guard:
  --policy FILE      guard every command with the policy in FILE
  --explain          run nothing, and print the verdict on COMMAND or SCRIPT
  --json             with --explain, print JSON
  --check-policy     run the checks of a policy: FILE, or the one in use
  --hook             answer a coding agent's pre-tool hook on standard input;
                     add =HOST to name claude, codex, copilot, cursor or gemini
  --install-hook HOST
                     add the hook to that agent's settings

`help` lists the builtins, and `man mxsh` has the rest.
";

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Task {
    #[default]
    Run,
    Help,
    Version,
    Explain,
    CheckPolicy,
    Hook(Option<Host>),
    InstallHook(Host),
    Import(OtherShell),
}

#[derive(Clone, Copy, Default)]
pub enum Commands<'a> {
    Text(&'a [u8]),
    File(&'a [u8]),
    #[default]
    StandardInput,
}

#[derive(Default)]
pub struct Invocation<'a> {
    pub task: Task,
    pub commands: Commands<'a>,
    /// `$0`
    pub name: &'a [u8],
    pub parameters: &'a [&'a [u8]],
    pub turned_on: Options,
    pub turned_off: Options,
    pub listing: Option<Listing>,
    pub policy: Option<&'a [u8]>,
    pub wants_json: bool,
    pub skips_profiles: bool,
    pub skips_rc_files: bool,
    pub rc_file: Option<&'a [u8]>,
    pub is_named_bash: bool,
    pub shell_options: Vec<(ShellOption, bool)>,
    /// `-O` or `+O` without a name.
    pub shell_option_listing: Option<Listing>,
}

impl<'a> Invocation<'a> {
    pub fn parse(argv: &'a [&'a [u8]]) -> Result<Invocation<'a>, String> {
        let (&name, mut rest) = argv.split_first().unwrap_or((&b"mxsh".as_slice(), &[]));
        let mut invocation = Invocation { name, ..Invocation::default() };
        invocation.turned_on.set(Options::LOGIN, name.starts_with(b"-"));
        invocation.turned_on.set(Options::POSIX, matches!(base_name(name), b"sh" | b"-sh"));
        invocation.is_named_bash = matches!(base_name(name), b"bash" | b"-bash");
        let is_marked = name.strip_suffix(base_name(name)).is_some_and(|folder| folder.ends_with(BASH_PATH_MARK));
        invocation.turned_on.set(Options::BASH, invocation.is_named_bash || is_marked);
        if matches!(base_name(name), b"rbash" | b"-rbash") {
            return Err(NO_RESTRICTED_MODE.into());
        }
        loop {
            match rest {
                [b"--" | b"-", after @ ..] => break rest = after,
                // bash takes these with one dash too.
                [[b'-', long @ ..], after @ ..]
                    if invocation.is_named_bash
                        && matches!(long, b"login" | b"norc" | b"noprofile" | b"posix" | b"rcfile" | b"version") =>
                {
                    rest = after;
                    invocation.long_option(long, &mut rest)?;
                }
                [[b'-', b'-', long @ ..], after @ ..] => {
                    rest = after;
                    invocation.long_option(long, &mut rest)?;
                }
                _ => match next_group(&mut rest) {
                    Some(group) => group?.into_iter().try_for_each(|request| invocation.request(request, &mut rest))?,
                    None => break,
                },
            }
        }
        if invocation.wants_json && invocation.task != Task::Explain {
            return Err("--json goes with --explain".into());
        }
        if let (Task::InstallHook(_), [extra, ..]) = (invocation.task, rest) {
            return Err(format!("--install-hook: {}: unexpected operand", show(extra)));
        }
        if let (Task::Import(_), [extra, ..]) = (invocation.task, rest) {
            return Err(format!("--import: {}: unexpected operand", show(extra)));
        }
        if invocation.turned_on.contains(Options::COMMAND_STRING) {
            invocation.commands = Commands::Text(rest.split_off_first().ok_or("-c: needs a command")?);
            invocation.name = rest.split_off_first().unwrap_or(&name);
        } else if !invocation.turned_on.contains(Options::STANDARD_INPUT)
            && let Some(&script) = rest.split_off_first()
        {
            (invocation.commands, invocation.name) = (Commands::File(script), script);
        } else {
            invocation.turned_on |= Options::STANDARD_INPUT;
        }
        Ok(Invocation { parameters: rest, ..invocation })
    }

    fn switch(&mut self, option: Options, on: bool) {
        self.turned_on.switch(option, on);
        self.turned_off.set(option, !on);
    }

    fn request(&mut self, request: Request, rest: &mut &'a [&'a [u8]]) -> Result<(), String> {
        match request {
            Request::Switch(option, on) => self.switch(option, on),
            Request::List(listing) => self.listing = Some(listing),
            Request::Other(b'c', _) => self.switch(Options::COMMAND_STRING, true),
            Request::Other(b's', on) => self.switch(Options::STANDARD_INPUT, on),
            Request::Other(b'i', on) => self.switch(Options::INTERACTIVE, on),
            Request::Other(b'l', on) => self.switch(Options::LOGIN, on),
            Request::Other(b'O', on) => match rest.split_off_first() {
                Some(name) => {
                    let option = ShellOption::named(name).ok_or_else(|| format!("{}: no such option", show(name)))?;
                    self.shell_options.push((option, on));
                }
                None => self.shell_option_listing = Some(if on { Listing::Readable } else { Listing::Reusable }),
            },
            Request::Other(b'r', true) => return Err(format!("-r: {NO_RESTRICTED_MODE}")),
            Request::Other(letter, _) => return Err(format!("-{}: invalid option", show(&[letter]))),
        }
        Ok(())
    }

    fn long_option(&mut self, option: &'a [u8], rest: &mut &'a [&'a [u8]]) -> Result<(), String> {
        match option {
            b"help" => self.task = Task::Help,
            b"version" => self.task = Task::Version,
            b"explain" => self.task = Task::Explain,
            b"check-policy" => self.task = Task::CheckPolicy,
            b"hook" => self.task = Task::Hook(None),
            b"install-hook" => {
                let name =
                    rest.split_off_first().ok_or_else(|| format!("--install-hook: needs a host: {}", Host::CHOICES))?;
                self.task = Task::InstallHook(Host::named("--install-hook", name)?);
            }
            b"import" => {
                let name = rest.split_off_first().ok_or("--import: needs the name of a shell: bash, zsh or fish")?;
                self.task = Task::Import(OtherShell::named(name)?);
            }
            b"json" => self.wants_json = true,
            b"login" => self.switch(Options::LOGIN, true),
            b"bash" => self.switch(Options::BASH, true),
            b"posix" => self.switch(Options::POSIX, true),
            b"noprofile" => self.skips_profiles = true,
            b"rcfile" | b"init-file" => {
                self.rc_file = Some(rest.split_off_first().ok_or_else(|| format!("--{}: needs a file", show(option)))?);
            }
            b"noediting" => self.switch(Options::EMACS, false),
            b"verbose" => self.switch(Options::VERBOSE, true),
            b"restricted" => return Err(format!("--restricted: {NO_RESTRICTED_MODE}")),
            b"norc" => self.skips_rc_files = true,
            b"policy" => self.policy = Some(rest.split_off_first().ok_or("--policy: needs a file")?),
            _ => match split_once(option, b'=') {
                Some((b"import", name)) => self.task = Task::Import(OtherShell::named(name)?),
                Some((b"hook", name)) => self.task = Task::Hook(Some(Host::named("--hook", name)?)),
                Some((b"install-hook", name)) => self.task = Task::InstallHook(Host::named("--install-hook", name)?),
                Some((b"policy", file)) => self.policy = Some(file),
                _ => return Err(format!("--{}: invalid option", show(option))),
            },
        }
        Ok(())
    }
}
