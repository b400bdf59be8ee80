//! A policy, as data.

mod built_in;
mod compile;
mod reader;
mod regex;
mod skim;
mod table;
#[cfg(test)]
mod tests;

use crate::base::name::NameTable;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub(super) use self::built_in::pack_at;
use self::regex::Regex;
use self::table::Table;
use super::Verdict;
use crate::base::{base_name, show};

/// The rules by which the guard judges commands. `man mxsh-policy` describes the language.
///
/// It is cheap to clone, and can be shared between threads.
#[derive(Clone)]
pub struct Policy(pub(super) Arc<Rules>);

#[derive(Default)]
pub(super) struct Rules {
    pub default: Option<Verdict>,
    pub commands: Table<Rule>,
    pub redirects: Table<Rule>,
    pub wrappers: Table<Wrapper>,
    /// For some commands, the options that take a value.
    pub valued_options: Table<(Logic<Pattern>, Vec<String>)>,
    pub safe_variables: Vec<String>,
    pub inert: Vec<String>,
    pub untrusted: Vec<String>,
    pub outputs: Vec<Output>,
    /// Those of the built-in policy are not among them.
    pub checks: Vec<Check>,
    /// The parts of the built-in policy that are included.
    built_in: Vec<Arc<built_in::File>>,
    /// Each file that was read, with its contents.
    pub files: Vec<(PathBuf, Vec<u8>)>,
}

pub(super) struct Rule {
    /// The command's name, or the target of a redirection.
    pub subject: Logic<Pattern>,
    pub arguments: Option<Logic<Matcher>>,
    /// Applies unless a branch gives an effect of its own.
    pub effect: Option<Effect>,
    /// A safer command to suggest.
    pub instead: Option<String>,
    pub certainty: Certainty,
    /// The built-in pack that it is from.
    pub pack: Option<&'static str>,
    pub place: String,
}

/// Where only a yes counts as a match.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Certainty {
    Nowhere,
    /// For a command that `xargs`, `find` or `parallel` runs on the items of a list.
    InLists,
    Everywhere,
}

pub(super) struct Effect {
    pub verdict: Verdict,
    pub reason: String,
}

pub(super) enum Logic<T> {
    Test(T),
    All(Vec<Logic<T>>),
    Any(Vec<Logic<T>>),
    Not(Box<Logic<T>>),
    /// The first branch whose test holds gives the result. No test is `else`.
    Branches(Vec<(Option<Logic<T>>, Logic<T>)>),
    Effect(Effect),
    Defined(Arc<Logic<T>>),
}

pub(super) enum Pattern {
    Anything,
    Text(String),
    /// The home folder, and then this text.
    AfterHome(String),
    Regex(Regex),
    Path(String),
    Glob(String),
    EverythingIn(Box<Logic<Pattern>>),
    /// Text, and a pattern for what follows it.
    After(String, Box<Logic<Pattern>>),
    DestructiveSql(super::sql::SqlDialect),
}

pub(super) enum Matcher {
    Positional(Vec<Operand>),
    Exact(Vec<Operand>),
    Anywhere(Logic<Pattern>),
    /// Like `Anywhere`, with no for maybe.
    KnownAnywhere(Logic<Pattern>),
    WorkingDirectory(Logic<Pattern>),
    /// Some options, and a pattern for the value of one of them.
    OptionValue(Vec<String>, Logic<Pattern>),
    StandardInput(Logic<Pattern>),
    /// A look finds work that would be lost. The pattern is for paths that a build makes again.
    LosesWork(Logic<Pattern>),
    /// No look shows that nothing would be lost.
    MayLoseWork,
}

pub(super) struct Operand {
    pub pattern: Logic<Pattern>,
    pub is_optional: bool,
    pub repeats: bool,
}

/// What a command prints when its arguments match.
pub(super) struct Output {
    pub command: Logic<Pattern>,
    pub kind: super::outline::OutputKind,
    pub arguments: Option<Logic<Matcher>>,
}

pub(super) struct Wrapper {
    pub name: Logic<Pattern>,
    /// What the leading operands must be.
    pub operands: Vec<Operand>,
    /// The command follows this flag, or else those operands.
    pub flag: Option<String>,
    /// The options that take a value, in place of those declared for the command.
    pub options: Option<Vec<String>>,
    /// What the inner command's name must be.
    pub only: Option<Logic<Pattern>>,
    pub capture: Capture,
    pub is_remote: bool,
}

/// What a wrapper makes of the words that are left.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Capture {
    Command,
    /// A command whose name may end in `@version`.
    Package,
    /// They are joined with spaces and given to a shell.
    Script,
    /// A template and its inputs, as GNU parallel takes them.
    Jobs,
}

pub struct Check {
    pub expected: Verdict,
    pub command: String,
    pub place: String,
}

/// Why a policy could not be loaded. It reads `FILE:LINE:COLUMN: cause`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PolicyError {
    file: String,
    position: Option<reader::Position>,
    cause: String,
}

impl fmt::Display for PolicyError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let position = self.position.map(|at| format!(":{}:{}", at.line, at.column)).unwrap_or_default();
        write!(formatter, "{}{position}: {}", self.file, show(self.cause.as_bytes()))
    }
}

impl std::error::Error for PolicyError {}

impl fmt::Debug for Policy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Policy").field("rules", &self.0.commands.iter().len()).finish_non_exhaustive()
    }
}

impl Policy {
    /// The policy that an interactive mxsh has when the user has none.
    pub fn built_in() -> Policy {
        Policy::parse("(include :builtin)").expect("the built-in policy is tested")
    }

    /// Reads a policy from text. A relative `include` starts from the process's working directory.
    pub fn parse(text: impl AsRef<[u8]>) -> Result<Policy, PolicyError> {
        // The names in its checks are of no use afterwards.
        let _scratch = NameTable::new().lend();
        compile::from_bytes(text.as_ref(), &mut read_file).map(|rules| Policy(Arc::new(rules)))
    }

    /// Reads a policy from a file.
    pub fn load(path: impl AsRef<Path>) -> Result<Policy, PolicyError> {
        let _scratch = NameTable::new().lend();
        compile::from_file(path.as_ref(), &mut read_file).map(|rules| Policy(Arc::new(rules)))
    }

    /// Reads a policy and none of the files that it includes.
    #[cfg(any(test, fuzzing))]
    pub(crate) fn parse_alone(text: &[u8]) -> Result<Policy, PolicyError> {
        compile::from_bytes(text, &mut |_| Err(std::io::ErrorKind::NotFound.into()))
            .map(|rules| Policy(Arc::new(rules)))
    }

    /// Whether any of its files has changed since it was read. A pipe cannot be read twice, and counts as unchanged.
    pub(crate) fn is_stale(&self) -> bool {
        let is_pipe = |path: &Path| path.metadata().is_ok_and(|it| !it.is_file());
        self.0.files.iter().any(|(path, contents)| !is_pipe(path) && read_file(path).ok().as_ref() != Some(contents))
    }

    /// Compiles all that it includes of the built-in policy. These checks speak of [`Policy::built_in`].
    pub(crate) fn built_in_checks(&self) -> Result<Vec<Check>, PolicyError> {
        let mut checks = Vec::new();
        for file in &self.0.built_in {
            checks.append(&mut compile::in_full(file)?.checks);
        }
        Ok(checks)
    }

    pub(crate) fn checks(&self) -> &[Check] {
        &self.0.checks
    }
}

fn read_file(path: &Path) -> std::io::Result<Vec<u8>> {
    use std::io::Read;
    use std::os::unix::fs::OpenOptionsExt;
    const LARGEST: u64 = 4 << 20;
    let mut contents = Vec::new();
    let file = std::fs::File::options().read(true).custom_flags(libc::O_NOCTTY).open(path)?;
    match file.take(LARGEST + 1).read_to_end(&mut contents)? as u64 {
        ..=LARGEST => Ok(contents),
        _ => Err(std::io::Error::other("the file is larger than 4 MiB")),
    }
}

impl Rules {
    pub fn is_inert(&self, command: &[u8]) -> bool {
        let name = if super::wrappers::is_standard(command) { base_name(command) } else { command };
        self.inert.iter().any(|listed| listed.as_bytes() == name)
    }

    pub fn is_untrusted(&self, command: &[u8]) -> bool {
        self.untrusted.iter().any(|listed| listed.as_bytes() == base_name(command) || listed.as_bytes() == command)
    }
}
