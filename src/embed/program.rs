//! A script that has been checked, and its tree for the shell that ran it last.

use std::cell::RefCell;
use std::fmt;
use std::rc::Rc;

use crate::base::ExitStatus;
use crate::base::name::NameTable;
use crate::base::text_file::BYTE_ORDER_MARK;
use crate::exec::{Diagnostic, Executor, ScriptSource, Tail, TextScript};
use crate::state::{CommandOutcome, ControlFlow, Options};
use crate::syntax::{Grammar, Input, LineRole, List, Parser, SyntaxError, TextSource, parse_all};

/// Stands for one shell's names from one sweep to the next. A tree is good only for those that it was made with.
#[derive(Clone, Default)]
pub(super) struct NamesInUse(Rc<()>);

/// A parsed script. Any shell on the same thread can run it, any number of times, and reads it in its own dialect.
#[derive(Clone)]
pub struct Program(Rc<Script>);

struct Script {
    text: Box<[u8]>,
    /// Where the text starts in what the host gave.
    start: usize,
    /// The rules by which a [`Plan`](crate::Plan) was judged, and by which it therefore has to run.
    planned_in: Option<Grammar>,
    tree: RefCell<Option<Rc<Tree>>>,
}

struct Tree {
    names: NamesInUse,
    grammar: Grammar,
    extent: Extent,
    /// As far as the text parses.
    commands: Vec<(List, Place)>,
}

/// What each command of a tree is.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    WholeScript,
    CompleteCommand,
}

/// Where the text goes on after a command.
#[derive(Clone, Copy)]
struct Place {
    offset: usize,
    line: u32,
}

fn diagnostic(error: &SyntaxError) -> Diagnostic {
    Diagnostic { file: None, line: error.line, message: error.to_string() }
}

impl Program {
    /// Parses a whole script, in the default dialect. No alias applies to it.
    pub fn parse(script: impl AsRef<[u8]>) -> Result<Program, Diagnostic> {
        let (program, _scratch) = (Program::new(script.as_ref(), None), NameTable::new().lend());
        parse_all(&program.0.text, &Grammar::default()).map(|_| program).map_err(|error| diagnostic(&error))
    }

    /// Also gives the tree, for the names that are in use.
    pub(super) fn plan(script: &[u8], grammar: Grammar) -> Result<(Program, List), Diagnostic> {
        let program = Program::new(script, Some(grammar));
        let list = parse_all(&program.0.text, &program.grammar()).map_err(|error| diagnostic(&error))?;
        Ok((program, list))
    }

    fn new(script: &[u8], planned_in: Option<Grammar>) -> Program {
        let text = script.strip_prefix(BYTE_ORDER_MARK).unwrap_or(script);
        Program(Rc::new(Script {
            text: text.into(),
            start: script.len() - text.len(),
            planned_in,
            tree: RefCell::default(),
        }))
    }

    pub(super) fn grammar(&self) -> Grammar {
        self.0.planned_in.clone().unwrap_or_default()
    }

    /// The text, and its offset in what the host gave.
    pub(super) fn text(&self) -> (&[u8], usize) {
        (&self.0.text, self.0.start)
    }

    pub(super) fn run(&self, shell: &mut Executor, names: &NamesInUse) -> CommandOutcome {
        let is_planned = self.0.planned_in.is_some();
        let grammar = if is_planned { self.grammar() } else { Grammar { aliases: None, ..shell.state.grammar() } };
        let extent = if shell.state.is_set(Options::GUARD) { Extent::WholeScript } else { Extent::CompleteCommand };
        let tree = self.tree(names, grammar, extent).map_err(|error| {
            shell.state.calls.set_line(error.line);
            shell.report(error);
            ControlFlow::Error(ExitStatus::MISUSE)
        })?;
        let (mut status, mut rest) = (ExitStatus::SUCCESS, Place { offset: 0, line: 1 });
        for (list, after) in &tree.commands {
            // After a command such as `set -o posix`, the rest is read anew.
            let is_stale = !shell.state.grammar().agrees_with(&tree.grammar) || shell.state.is_set(Options::VERBOSE);
            if is_stale && !is_planned && extent == Extent::CompleteCommand {
                break;
            }
            (status, rest) = (shell.run_script_line(list, true, Tail::More)?, *after);
        }
        match &self.0.text[rest.offset..] {
            [] => Ok(status),
            text => shell.run_commands_after(&mut WithoutAliases(TextScript::new(text)), rest.line, status, Tail::More),
        }
    }

    fn tree(&self, names: &NamesInUse, grammar: Grammar, extent: Extent) -> Result<Rc<Tree>, Box<SyntaxError>> {
        let is_good = |tree: &Rc<Tree>| {
            Rc::ptr_eq(&tree.names.0, &names.0) && tree.grammar.agrees_with(&grammar) && tree.extent == extent
        };
        if let Some(tree) = self.0.tree.borrow().clone().filter(is_good) {
            return Ok(tree);
        }
        let text = &self.0.text;
        let commands = match extent {
            Extent::WholeScript => vec![(parse_all(text, &grammar)?, Place { offset: text.len(), line: 0 })],
            Extent::CompleteCommand => complete_commands(text, &grammar),
        };
        let tree = Rc::new(Tree { names: names.clone(), grammar, extent, commands });
        self.0.tree.replace(Some(tree.clone()));
        Ok(tree)
    }
}

fn complete_commands(text: &[u8], grammar: &Grammar) -> Vec<(List, Place)> {
    let (mut input, mut source, mut commands) = (Input::default(), TextSource(text), Vec::new());
    while let Ok(Some(list)) = Parser::new(&mut input, &mut source, grammar).next_command() {
        let after = Place { offset: text.len() - source.0.len(), line: input.next_line() };
        commands.extend((!list.0.is_empty()).then_some((list, after)));
    }
    commands
}

struct WithoutAliases<'a>(TextScript<'a>);

impl ScriptSource for WithoutAliases<'_> {
    fn read_line(&mut self, shell: &mut Executor, buffer: &mut Vec<u8>, role: LineRole) -> Result<(), ControlFlow> {
        self.0.read_line(shell, buffer, role)
    }

    fn expands_aliases(&self) -> bool {
        false
    }
}

impl fmt::Debug for Program {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_tuple("Program").field(&String::from_utf8_lossy(&self.0.text)).finish()
    }
}
