//! Plans: what a list that runs again and again is compiled to.
//!
//! A plan borrows its tree, and has made every choice that the tree alone decides. Each piece of it either does all
//! that walking the tree would, or changes nothing and gives `None`, and then the tree is walked. So no plan reports an
//! error of its own, and what is rare needs no plan.

mod argument;
mod assignment;
mod builtin;
mod case;
mod check;
mod evaluated;
mod formula;
mod glob;
mod kept;
mod local;
mod read;
mod source;
mod step;
mod term;
mod text;

use std::cell::{Cell, OnceCell};

pub(super) use argument::Argument;
pub(super) use formula::Formula;
pub(super) use kept::Kept;
use step::Step;

use crate::base::ExitStatus;
use crate::exec::{Executor, Tail};
use crate::expand::ExpansionHost;
use crate::state::{CommandOutcome, Observed, Options};
use crate::syntax::List;

/// Something that is worth making only if it is asked for often.
pub(super) struct WhenHot<T> {
    made: OnceCell<T>,
    requests: Cell<u8>,
}

impl<T> WhenHot<T> {
    pub fn new() -> Self {
        WhenHot { made: OnceCell::new(), requests: Cell::new(0) }
    }

    #[inline(always)]
    pub fn get(&self, make: impl FnOnce() -> T) -> Option<&T> {
        self.made.get().or_else(|| self.count_request(make))
    }

    #[cold]
    fn count_request(&self, make: impl FnOnce() -> T) -> Option<&T> {
        const COLD_REQUESTS: u8 = 3;
        self.requests.set(self.requests.get() + 1);
        (self.requests.get() > COLD_REQUESTS || plans_everything()).then(|| self.made.get_or_init(make))
    }
}

/// Lets the tests hold plans to all that they ask of the tree.
#[inline(always)]
pub(super) fn plans_everything() -> bool {
    cfg!(debug_assertions) && {
        thread_local!(static IS_ASKED: bool = std::env::var_os("MXSH_PLAN_EVERYTHING").is_some());
        IS_ASKED.with(bool::clone)
    }
}

/// How far one word or expression has been followed. What is shallow needs no check of the stack.
#[derive(Clone, Copy, Default)]
struct Depth(usize);

impl Depth {
    fn deeper_by(self, levels: usize) -> Option<Depth> {
        Some(Depth(self.0 + levels)).filter(|depth| depth.0 <= 32)
    }

    fn deeper(self) -> Option<Depth> {
        self.deeper_by(1)
    }
}

/// A list, and its plan once it has earned one.
pub(in crate::exec) struct Block<'a> {
    list: &'a List,
    steps: WhenHot<Box<[Step<'a>]>>,
}

impl<'a> Block<'a> {
    pub fn new(list: &'a List) -> Self {
        Block { list, steps: WhenHot::new() }
    }

    pub fn list(&self) -> &'a List {
        self.list
    }
}

impl Executor {
    /// Whether a trace or a trap wants to see each command, or none is to run.
    #[inline(always)]
    pub(super) fn is_watched(&self) -> bool {
        self.state.is_set(Options::XTRACE | Options::NOEXEC)
            || self.state.observed.contains(Observed::COMMANDS) && !self.state.calls.is_in_debug_trap()
    }

    #[inline(never)]
    pub(super) fn run_block(&mut self, block: &Block<'_>, tail: Tail) -> CommandOutcome {
        let (items, mut status) = (&block.list.0, ExitStatus::SUCCESS);
        let Some(steps) = block.steps.get(|| block.list.0.iter().map(Step::of_item).collect()) else {
            return self.run_items(items, status, tail);
        };
        let mut rest = &steps[..];
        while let [step, others @ ..] = rest {
            if self.is_watched() {
                return self.run_items(&items[items.len() - rest.len()..], status, tail);
            }
            (status, rest) = (self.run_step(step, tail.only_if(others.is_empty()))?, others);
        }
        Ok(status)
    }

    /// Runs the condition of an `if` or a loop.
    #[inline(always)]
    pub(super) fn run_condition_block(&mut self, block: &Block<'_>) -> CommandOutcome {
        if let Some([step]) = block.steps.made.get().map(|steps| &steps[..])
            && !self.is_watched()
            && let Some(status) = self.answer(step)
        {
            self.state.computed.set_status(status);
            return self.end_pipeline(status);
        }
        self.run_exempt_block(block)
    }

    #[inline(never)]
    fn run_exempt_block(&mut self, block: &Block<'_>) -> CommandOutcome {
        self.exempt_from_errexit(|shell| shell.descend(|shell| shell.run_block(block, Tail::More)))
    }
}
