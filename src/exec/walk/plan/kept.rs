//! The plans that outlast one command: those of functions, and of text that `eval` or a trap runs again.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxBuildHasher, FxHashMap};
use self_cell::self_cell;

use super::Block;
use crate::exec::{Executor, Tail};
use crate::expand::ExpansionHost;
use crate::state::{CommandOutcome, Options};
use crate::syntax::{Compound, FunctionDefinition, Grammar, Input, List, Parser, TextSource};

const MOST_TEXTS: usize = 1024;
const LONGEST_TEXT: usize = 1024;

/// `None` unless the body is a plain group.
type Body<'a> = Option<Block<'a>>;

self_cell! {
    struct PlannedFunction {
        owner: Rc<FunctionDefinition>,
        #[not_covariant]
        dependent: Body,
    }
}

self_cell! {
    struct PlannedList {
        owner: List,
        #[not_covariant]
        dependent: Block,
    }
}

struct PlannedText {
    text: Box<[u8]>,
    line: u32,
    grammar: Grammar,
    /// `None` unless the text is one complete command.
    list: Option<PlannedList>,
}

#[derive(Default)]
pub struct Kept {
    /// By the index of the name.
    functions: Vec<Option<Rc<PlannedFunction>>>,
    /// By a hash of the text and its line.
    texts: FxHashMap<u64, Rc<PlannedText>>,
    /// Some bits of the hashes of recent texts. One that comes only once is not kept.
    seen: Vec<u16>,
}

impl Kept {
    #[inline]
    fn function(&mut self, definition: &Rc<FunctionDefinition>) -> Rc<PlannedFunction> {
        match self.functions.get(definition.name.index()) {
            Some(Some(planned)) if Rc::ptr_eq(planned.borrow_owner(), definition) => planned.clone(),
            _ => self.add_function(definition),
        }
    }

    #[cold]
    fn add_function(&mut self, definition: &Rc<FunctionDefinition>) -> Rc<PlannedFunction> {
        let planned = PlannedFunction::new(definition.clone(), |definition| match &definition.body().kind {
            Compound::Group(list) if definition.body().redirections.is_empty() => Some(Block::new(list)),
            _ => None,
        });
        let index = definition.name.index();
        self.functions.resize(self.functions.len().max(index + 1), None);
        self.functions[index].insert(Rc::new(planned)).clone()
    }

    fn text(&mut self, text: &[u8], line: u32, grammar: Grammar) -> Option<Rc<PlannedText>> {
        let hash = FxBuildHasher.hash_one((text, line));
        let has_same_aliases =
            |other: &Grammar| other.aliases.as_ref().map(Rc::as_ptr) == grammar.aliases.as_ref().map(Rc::as_ptr);
        if let Some(kept) = self.texts.get(&hash)
            && (&*kept.text, kept.line) == (text, line)
            && kept.grammar.agrees_with(&grammar)
            && has_same_aliases(&kept.grammar)
        {
            return Some(kept.clone());
        }
        self.seen.resize(MOST_TEXTS, 0);
        let (place, bits) = (hash as usize % MOST_TEXTS, (hash >> 32) as u16);
        if std::mem::replace(&mut self.seen[place], bits) != bits && !super::plans_everything() {
            return None;
        }
        if self.texts.len() >= MOST_TEXTS {
            self.texts.clear();
        }
        let list = only_command(text, line, &grammar).map(|list| PlannedList::new(list, |list| Block::new(list)));
        let kept = Rc::new(PlannedText { text: text.into(), line, grammar, list });
        self.texts.insert(hash, kept.clone());
        Some(kept)
    }
}

/// A later command would have to be read after this one has run, and a here-document can draw a warning.
fn only_command(text: &[u8], line: u32, grammar: &Grammar) -> Option<List> {
    let (mut input, mut source) = (Input::starting_at(line), TextSource(text));
    let list = Parser::new(&mut input, &mut source, grammar).next_command().ok()??;
    let is_all = source.0.is_empty() && input.is_drained() && !list.0.is_empty();
    (is_all && !text.windows(2).any(|pair| pair == b"<<")).then_some(list)
}

impl Executor {
    #[inline]
    pub(in crate::exec::walk) fn run_definition(
        &mut self,
        definition: &Rc<FunctionDefinition>,
        tail: Tail,
    ) -> CommandOutcome {
        self.walker.kept.function(definition).with_dependent(|_, body| match body {
            Some(block) => self.run_block(block, tail),
            None => self.run_compound(definition.body(), tail),
        })
    }

    /// Runs text as if it started on `line`, if it has been run often enough to be kept.
    pub(in crate::exec::walk) fn run_kept_text(
        &mut self,
        text: &[u8],
        line: u32,
        tail: Tail,
    ) -> Option<CommandOutcome> {
        if text.len() > LONGEST_TEXT || self.state.is_set(Options::VERBOSE) {
            return None;
        }
        let kept = self.walker.kept.text(text, line, self.state.grammar())?;
        let outcome = kept
            .list
            .as_ref()?
            .with_dependent(|_, block| self.notice_names().and_then(|()| self.run_block(block, tail)));
        Some(self.survive_error(outcome, false))
    }
}
