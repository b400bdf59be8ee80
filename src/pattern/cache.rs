//! Recently compiled patterns, for those that come from expansions.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Pattern, Rules};

const SLOTS: usize = 61;
const LONGEST_KEPT: usize = 4096;

type Entry = Option<(Vec<u8>, Rc<Pattern>)>;

thread_local! {
    static RECENT: RefCell<[Entry; SLOTS]> = const { RefCell::new([const { None }; SLOTS]) };
}

impl Pattern {
    pub fn cached(text: &[u8], rules: Rules) -> Rc<Pattern> {
        let compile = || Rc::new(Pattern::with_rules(text, rules));
        if text.len() > LONGEST_KEPT {
            return compile();
        }
        let hash = text.iter().fold(0_usize, |hash, &byte| hash.wrapping_mul(33) ^ usize::from(byte));
        let kept = RECENT.try_with(|recent| match &mut recent.borrow_mut()[hash % SLOTS] {
            Some((source, pattern)) if source == text && pattern.rules == rules => pattern.clone(),
            slot => slot.insert((text.into(), compile())).1.clone(),
        });
        kept.unwrap_or_else(|_| compile())
    }
}
