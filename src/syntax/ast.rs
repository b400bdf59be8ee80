//! The tree of commands.

use std::cell::OnceCell;
use std::rc::Rc;

use smallvec::SmallVec;

use super::function::FunctionDefinition;
use super::word::{Arithmetic, Optional, PatternWord, Spelling, Word};
use crate::base::{Name, Text};

/// A line number. It takes no part in comparisons, so that layout does not tell trees apart.
#[derive(Clone, Copy, Debug, Default)]
pub struct Line(pub u32);

impl PartialEq for Line {
    fn eq(&self, _: &Line) -> bool {
        true
    }
}

/// A descriptor number as a script writes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct FdNumber(pub i32);

impl FdNumber {
    pub const STDIN: FdNumber = FdNumber(0);
    pub const STDOUT: FdNumber = FdNumber(1);
    pub const STDERR: FdNumber = FdNumber(2);
}

#[derive(Debug, Default, PartialEq)]
pub struct List(pub Vec<AndOr>);

#[derive(Debug, PartialEq)]
pub struct AndOr {
    pub first: Pipeline,
    pub rest: Vec<(Connector, Pipeline)>,
    pub mode: RunMode,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RunMode {
    Sequential,
    Background,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Connector {
    And,
    Or,
}

#[derive(Debug, Default, PartialEq)]
pub struct Pipeline {
    /// Empty only after `time` or `!`.
    pub commands: SmallVec<[Command; 1]>,
    pub negated: bool,
    pub timed: Option<TimeFormat>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TimeFormat {
    Default,
    Portable,
}

#[derive(Debug, PartialEq)]
pub enum Command {
    Simple(Box<SimpleCommand>),
    Compound(Box<CompoundCommand>),
    Function(Rc<FunctionDefinition>),
}

#[derive(Debug, Default, PartialEq)]
pub struct SimpleCommand {
    pub assignments: Vec<Assignment>,
    pub words: Vec<Word>,
    pub redirections: Vec<Redirection>,
    /// The first word, when it needs no expansion.
    pub name: Option<Name>,
    /// The builtin of that name. A function may still come first.
    pub builtin: Option<crate::base::builtin::Id>,
    pub line: Line,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Assignment {
    pub name: Name,
    pub index: Option<Box<Arithmetic>>,
    pub operator: AssignOperator,
    pub value: AssignedValue,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AssignOperator {
    Set,
    Append,
}

#[derive(Clone, Debug, PartialEq)]
pub enum AssignedValue {
    Scalar(Word),
    Array(Vec<ArrayElement>),
}

#[derive(Clone, Debug, PartialEq)]
pub struct ArrayElement {
    pub index: Option<Arithmetic>,
    pub operator: AssignOperator,
    pub value: Word,
}

#[derive(Debug, PartialEq)]
pub struct CompoundCommand {
    pub kind: Compound,
    pub redirections: Vec<Redirection>,
    pub line: Line,
}

#[derive(Debug, PartialEq)]
pub enum Compound {
    Group(List),
    Subshell(List),
    If {
        branches: Vec<(List, List)>,
        otherwise: Option<List>,
    },
    Loop {
        kind: LoopKind,
        condition: List,
        body: List,
    },
    For {
        variable: Name,
        words: Option<Vec<Word>>,
        body: List,
    },
    Select {
        variable: Name,
        words: Option<Vec<Word>>,
        body: List,
    },
    ArithmeticFor {
        clauses: Box<[Arithmetic; 3]>,
        body: List,
    },
    Case {
        subject: Word,
        arms: Vec<CaseArm>,
    },
    Arithmetic(Box<Arithmetic>),
    Condition(Box<Condition>),
    Coprocess {
        name: Name,
        command: Command,
    },
    /// A loop or a function definition whose name is not valid. It fails when it is run.
    Misnamed {
        name: Name,
        command: Command,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoopKind {
    While,
    Until,
}

#[derive(Debug, PartialEq)]
pub struct CaseArm {
    pub patterns: Vec<PatternWord>,
    pub body: List,
    pub end: ArmEnd,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(u32)]
pub enum ArmEnd {
    /// `;;`
    Break,
    /// `;&`
    FallThrough,
    /// `;;&`
    TestNext,
}

/// The inside of `[[ ]]`.
#[derive(Debug, PartialEq)]
pub enum Condition {
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
    Unary(UnaryTest, Word),
    Binary(Word, BinaryTest, Word),
    /// The second `=` of `==` is optional.
    Pattern(Word, PatternWord, Spelling<Optional>),
    Regex(Word, Word),
}

/// The letter of a unary operator of `test`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct UnaryTest(pub u8);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryTest {
    Same,
    Different,
    SortsBefore,
    SortsAfter,
    Number(Comparison),
    Newer,
    Older,
    SameFile,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
}

impl Comparison {
    #[inline]
    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Comparison::Equal => left == right,
            Comparison::NotEqual => left != right,
            Comparison::Less => left < right,
            Comparison::LessEqual => left <= right,
            Comparison::Greater => left > right,
            Comparison::GreaterEqual => left >= right,
        }
    }
}

#[derive(Debug, PartialEq)]
pub struct Redirection {
    pub fd: Redirected,
    pub target: RedirectionTarget,
}

/// What stands before a redirection's operator.
#[derive(Debug, PartialEq)]
pub enum Redirected {
    Number(FdNumber),
    Variable(Box<DescriptorVariable>),
}

/// The `{name}` of `{name}>file`.
#[derive(Debug, PartialEq)]
pub struct DescriptorVariable {
    /// Expands to the variable or element that gets the number.
    pub name: Word,
    /// Expands to the number that it holds.
    pub value: Word,
}

impl PartialEq<FdNumber> for Redirected {
    fn eq(&self, other: &FdNumber) -> bool {
        matches!(self, Redirected::Number(number) if number == other)
    }
}

#[derive(Debug, PartialEq)]
pub enum RedirectionTarget {
    File(FileAccess, Word),
    /// `&>` and `&>>`: standard error follows standard output.
    FileWithErrors(FileAccess, Word),
    Duplicate(Direction, Word),
    HereDocument(Rc<HereDocument>),
    HereString(Word),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileAccess {
    Read,
    Write,
    Clobber,
    Append,
    ReadWrite,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Input,
    Output,
}

#[derive(Debug)]
pub struct HereDocument {
    pub delimiter: Text,
    /// A quoted delimiter turns expansion off.
    pub quoted: bool,
    pub(super) indent: super::here_document::Indent,
    /// Filled when the parser reaches the end of the operator's line.
    pub(super) body: OnceCell<Word>,
}

/// The tabs are gone from the body, so `<<-` is only layout.
impl PartialEq for HereDocument {
    fn eq(&self, other: &Self) -> bool {
        (&self.delimiter, self.quoted, &self.body) == (&other.delimiter, other.quoted, &other.body)
    }
}

impl HereDocument {
    pub fn body(&self) -> &Word {
        self.body.get_or_init(Word::default)
    }
}

impl RedirectionTarget {
    pub fn word(&self) -> &Word {
        match self {
            Self::File(_, word) | Self::FileWithErrors(_, word) | Self::Duplicate(_, word) => word,
            Self::HereString(word) => word,
            Self::HereDocument(document) => document.body(),
        }
    }
}

impl AndOr {
    /// The pipeline, if it stands alone without `!` or `time`.
    #[inline]
    pub fn as_plain_pipeline(&self) -> Option<&Pipeline> {
        (self.rest.is_empty() && !self.first.negated && self.first.timed.is_none()).then_some(&self.first)
    }
}

impl List {
    /// The simple command that is the whole list.
    pub fn as_simple_command(&self) -> Option<&SimpleCommand> {
        match &self.0[..] {
            [only] if only.mode == RunMode::Sequential => match &only.as_plain_pipeline()?.commands[..] {
                [Command::Simple(command)] => Some(command),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn first_line(&self) -> Option<u32> {
        Some(match self.0.first()?.first.commands.first()? {
            Command::Simple(simple) => simple.line.0,
            Command::Compound(compound) => compound.line.0,
            Command::Function(function) => function.line.0,
        })
    }

    /// The file of `$(<file)`.
    pub fn as_file_read(&self) -> Option<&Word> {
        let command = self.as_simple_command().filter(|it| it.words.is_empty() && it.assignments.is_empty())?;
        match &command.redirections[..] {
            [Redirection { fd, target: RedirectionTarget::File(FileAccess::Read, file) }] if *fd == FdNumber::STDIN => {
                Some(file)
            }
            _ => None,
        }
    }
}

impl Drop for SimpleCommand {
    /// Spares most words the calls that would find nothing to free.
    #[inline]
    fn drop(&mut self) {
        if self.words.iter().all(Word::owns_no_memory) {
            std::mem::forget(self.words.drain(..));
        }
    }
}

impl SimpleCommand {
    /// Whether expanding the command can run another.
    pub fn has_substitution(&self) -> bool {
        self.assignments.iter().any(Assignment::has_substitution)
            || self.words.iter().any(Word::has_substitution)
            || self.redirections.iter().any(|redirection| {
                matches!(redirection.fd, Redirected::Variable(_)) || redirection.target.word().has_substitution()
            })
    }
}

impl Assignment {
    pub fn has_substitution(&self) -> bool {
        match &self.value {
            AssignedValue::Scalar(value) if self.index.is_none() => value.has_substitution(),
            _ => true,
        }
    }
}
