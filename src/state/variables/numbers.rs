//! Variables that hold plain numbers, read and written without going through their text each time.

use std::rc::Rc;

use super::{Attributes, Value, VariableStore};
use crate::arith::{Formula, Numbers, Operand, plain_number};
use crate::base::Name;
use crate::state::{Options, ShellState};

/// A larger buffer is given back, and not kept for a number.
const LARGEST_BUFFER: usize = 128;

impl VariableStore {
    #[inline(always)]
    pub fn number(&self, name: Name) -> Option<i64> {
        self.slots.get(name.index())?.number.get().or_else(|| self.read_number(name))
    }

    #[inline(never)]
    fn read_number(&self, name: Name) -> Option<i64> {
        let slot = self.slots.get(name.index()).filter(|_| !name.is_computed())?;
        slot.number.set(plain_number(slot.variable.value.text()?));
        slot.number.get()
    }
}

impl ShellState {
    /// Assigns, if that takes no more than a write, and says whether it did.
    #[inline]
    pub fn try_assign_number(&mut self, name: Name, number: i64) -> bool {
        let needs_more = Attributes::AFFECT_ASSIGNMENT - Attributes::INTEGER;
        if name.is_computed()
            || self.is_set(Options::ALLEXPORT)
            || self.variables.attributes(name).intersects(needs_more)
        {
            return false;
        }
        let variable = self.variables.edit(name);
        variable.mark = None;
        let own_buffer = if let Value::Scalar(scalar) = &mut variable.value { Rc::get_mut(scalar) } else { None };
        match own_buffer.filter(|buffer| number >= 0 && buffer.capacity() <= LARGEST_BUFFER) {
            Some(buffer) => write_digits(buffer, number.unsigned_abs()),
            None => variable.value.overwrite(itoa::Buffer::new().format(number).as_bytes()),
        }
        self.variables.slots[name.index()].number.set(Some(number));
        true
    }

    /// The value of a formula, after any assignment in it. With `None`, nothing has changed.
    #[inline]
    pub fn solve(&mut self, formula: &Formula) -> Option<i64> {
        let solution = formula.solve(self)?;
        solution.assignment.is_none_or(|(name, number)| self.try_assign_number(name, number)).then_some(solution.value)
    }
}

#[inline]
fn write_digits(buffer: &mut Vec<u8>, mut number: u64) {
    const PAIRS: [[u8; 2]; 100] = {
        let (mut pairs, mut at) = ([[0; 2]; 100], 0);
        while at < 100 {
            pairs[at] = [b'0' + at as u8 / 10, b'0' + at as u8 % 10];
            at += 1;
        }
        pairs
    };
    let length = number.checked_ilog10().unwrap_or(0) as usize + 1;
    if buffer.len() != length {
        buffer.resize(length, 0);
    }
    let (first, pairs) = buffer.as_rchunks_mut::<2>();
    for pair in pairs.iter_mut().rev() {
        *pair = PAIRS[(number % 100) as usize];
        number /= 100;
    }
    if let [digit] = first {
        *digit = b'0' + number as u8;
    }
}

impl Numbers for ShellState {
    #[inline(always)]
    fn variable(&self, name: Name) -> Option<i64> {
        self.variables.number(name)
    }

    fn element(&self, name: Name, index: i64) -> Option<i64> {
        let Value::Array(array) = self.variables.value(name) else { return None };
        match (!name.is_computed() && index >= 0).then(|| array.get(index))? {
            Some(text) => plain_number(text),
            None => (!self.is_set(Options::NOUNSET)).then_some(0),
        }
    }

    #[inline]
    fn operand(&self, operand: Operand) -> Option<i64> {
        let stored = |name: Name| (!name.is_computed()).then(|| self.variables.value(name));
        match operand {
            Operand::Variable(name) => self.variables.number(name),
            Operand::Positional(number) => plain_number(self.variables.positional.get(number as usize)?),
            Operand::Count => Some(self.variables.positional.len() as i64),
            Operand::Length(name) => stored(name)?.text().filter(|text| text.is_ascii()).map(|text| text.len() as i64),
            Operand::Elements(name) => {
                stored(name).map(Value::count).filter(|&count| count > 0).map(|count| count as i64)
            }
        }
    }
}
