//! The commands that loops are made of, run without building their fields.
//!
//! A shortcut either does all that the command would, or changes nothing and leaves it to the general path.

use crate::base::ExitStatus;
use crate::base::builtin::Id;
use crate::exec::Executor;
use crate::expand::{number_at_hand, text_at_hand};
use crate::state::{Observed, Options};
use crate::syntax::*;

impl Executor {
    /// Whether a trace, a trap or the guard wants to see each command.
    #[inline(always)]
    pub(super) fn is_watched(&self) -> bool {
        self.state.is_set(Options::XTRACE | Options::GUARD) || self.state.observed.contains(Observed::COMMANDS)
    }

    /// Gives the status, which the caller has yet to act on.
    #[inline(always)]
    pub(super) fn try_shortcut(&mut self, command: &Command) -> Option<ExitStatus> {
        if self.is_watched() {
            return None;
        }
        let (status, line) = match command {
            Command::Simple(simple) if simple.redirections.is_empty() => {
                let status = match (simple.builtin, &simple.assignments[..]) {
                    (Some(id @ (Id::Bracket | Id::Test)), []) => self.quick_test(simple, id),
                    (Some(id @ (Id::Colon | Id::True)), []) => self.quick_success(simple, id),
                    (None, [only]) if simple.words.is_empty() => self.quick_assignment(only),
                    _ => None,
                };
                (status?, simple.line)
            }
            Command::Compound(compound) if let Compound::Arithmetic(arithmetic) = &compound.kind => {
                (self.quick_arithmetic(arithmetic, compound)?, compound.line)
            }
            _ => return None,
        };
        self.state.calls.set_line(line.0);
        Some(status)
    }

    #[inline(never)]
    fn quick_arithmetic(&mut self, arithmetic: &Arithmetic, whole: &CompoundCommand) -> Option<ExitStatus> {
        let formula = arithmetic.as_formula().filter(|_| whole.redirections.is_empty())?;
        Some((self.state.solve(formula)? != 0).into())
    }

    #[inline(never)]
    fn quick_assignment(&mut self, assignment: &Assignment) -> Option<ExitStatus> {
        let Assignment { name, index: None, operator: AssignOperator::Set, value: AssignedValue::Scalar(word) } =
            assignment
        else {
            return None;
        };
        let [Part::Arithmetic(arithmetic, _)] = &word.parts[..] else { return None };
        let number = arithmetic.as_formula()?.value(&self.state)?;
        self.state.try_assign_number(*name, number).then(|| {
            self.state.computed.last_argument.clear();
            ExitStatus::SUCCESS
        })
    }

    /// `:`, `true`, and `: $((…))`.
    #[inline(never)]
    fn quick_success(&mut self, command: &SimpleCommand, id: Id) -> Option<ExitStatus> {
        self.leads_to_builtin(command.name?, id).then_some(())?;
        match &command.words[..] {
            [name] => self.state.computed.set_last_argument(name.as_literal()?),
            [_, word] if let [Part::Arithmetic(arithmetic, _)] = &word.parts[..] => {
                self.state.refresh_ifs();
                let formula = arithmetic.as_formula().filter(|_| !self.state.ifs().splits_numbers())?;
                let number = self.state.solve(formula)?;
                self.state.computed.set_last_argument(itoa::Buffer::new().format(number).as_bytes());
            }
            _ => return None,
        }
        Some(ExitStatus::SUCCESS)
    }

    #[inline(never)]
    fn quick_test(&mut self, command: &SimpleCommand, id: Id) -> Option<ExitStatus> {
        let (last, others) = command.words.split_last()?;
        let operands = match id {
            Id::Bracket if last.as_literal()? == b"]" => others.get(1..)?,
            Id::Test => &command.words[1..],
            _ => return None,
        };
        let holds = self.quick_truth(operands)?;
        self.leads_to_builtin(command.name?, id).then_some(())?;
        if id == Id::Bracket {
            self.state.computed.set_last_argument(b"]");
        } else {
            let mut text = std::mem::take(&mut self.state.computed.last_argument);
            let is_known = text_at_hand(&self.state, last).map(|last| last.clone_into(&mut text));
            self.state.computed.last_argument = text;
            is_known?;
        }
        Some(holds.into())
    }

    #[inline(always)]
    fn quick_truth(&mut self, operands: &[Word]) -> Option<bool> {
        let state = &mut self.state;
        match operands {
            [left, operator, right] => match binary_test(operator.as_literal()?)? {
                BinaryTest::Number(comparison) => {
                    let ([left], [right]) = (&left.parts[..], &right.parts[..]) else { return None };
                    Some(comparison.holds(number_at_hand(state, left)?, number_at_hand(state, right)?))
                }
                BinaryTest::Same => Some(text_at_hand(state, left)? == text_at_hand(state, right)?),
                BinaryTest::Different => Some(text_at_hand(state, left)? != text_at_hand(state, right)?),
                _ => None,
            },
            [operator, operand] => match operator.as_literal()? {
                b"-n" => Some(!text_at_hand(state, operand)?.is_empty()),
                b"-z" => Some(text_at_hand(state, operand)?.is_empty()),
                _ => None,
            },
            _ => None,
        }
    }
}
