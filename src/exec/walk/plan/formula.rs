//! Arithmetic: a term, and the assignments around it.

use super::Depth;
use super::source::Subscript;
use super::term::{Reading, Term};
use super::text::Text;
use crate::arith::{Assign, Binary, Expr, Fragment, Hole, Template, Yield, operate};
use crate::base::Name;
use crate::base::name::Stem;
use crate::state::{Scalar, ShellState};
use crate::syntax::{Arithmetic, Parameter, Part};

pub struct Formula<'a> {
    /// The `i += 1` of `(i += 1) < n`, which comes before all else, and is undone if the rest gives up.
    first_step: Option<(Name, i64)>,
    term: Term<'a>,
    target: Option<Target<'a>>,
}

struct Target<'a> {
    place: Place<'a>,
    operator: Option<Binary>,
    result: Yield,
}

enum Place<'a> {
    Variable(Name),
    Spelled(Spelling<'a>),
    Element(Name, Subscript<'a>),
}

/// A name that expansions make.
enum Spelling<'a> {
    Numbered(Stem, Term<'a>),
    /// The ending is often a number.
    Stemmed(Stem, Text<'a>),
    Whole(Text<'a>),
}

impl Spelling<'_> {
    #[inline]
    fn name(&self, state: &ShellState) -> Option<Name> {
        match self {
            Spelling::Numbered(stem, number) => Some(stem.with(number.value(state)?.try_into().ok()?)),
            Spelling::Stemmed(stem, ending) => match ending.scalar(state)? {
                Scalar::Number(number, _) => Some(stem.with(number.try_into().ok()?)),
                ending => Name::variable(&[stem.text(), &ending].concat()),
            },
            Spelling::Whole(text) => Name::variable(&text.get(state)?),
        }
    }
}

impl<'a> Formula<'a> {
    pub(super) fn of(arithmetic: &'a Arithmetic, depth: Depth) -> Option<Self> {
        Formula::of_template(arithmetic.template()?, &arithmetic.text.parts, depth)
    }

    pub fn of_command(arithmetic: &'a Arithmetic) -> Option<Self> {
        Formula::of(arithmetic, Depth::default())
    }

    pub(super) fn of_template(template: &Template, parts: &'a [Part], depth: Depth) -> Option<Self> {
        let expr = if let Expr::WithKeys(inner) = &template.expr { inner } else { &template.expr };
        let (subscript_holes, holes) = template.holes.iter().partition(|hole| hole.is_in_subscript);
        let reading = if template.takes_names { Reading::Token } else { Reading::Plain };
        let compiler = Compiler { parts, holes, subscript_holes, reading, first_step: first_step(template, parts) };
        let first_step = compiler.first_step.and_then(as_step);
        let Expr::Assign(assign) = expr else {
            return Some(Formula { first_step, term: compiler.term(expr, depth)?, target: None });
        };
        let place = match &assign.target {
            &Expr::Variable(name) => Place::Variable(name),
            &Expr::Hole(number) if template.takes_names => Place::Spelled(compiler.spelling(number, depth)?),
            Expr::Element(name, subscript) => Place::Element(*name, compiler.subscript(subscript, depth)?),
            _ => return None,
        };
        let target = Some(Target { place, operator: assign.operator, result: assign.result });
        Some(Formula { first_step, term: compiler.term(&assign.value, depth)?, target })
    }

    pub(super) fn into_term(self) -> Option<Term<'a>> {
        (self.first_step.is_none() && self.target.is_none()).then_some(self.term)
    }

    /// The value, after any assignments.
    #[inline(always)]
    pub fn solve(&self, state: &mut ShellState) -> Option<i64> {
        match (self.first_step, &self.target) {
            (None, None) => self.term.value(state),
            (None, Some(target)) => target.assign(&self.term, state),
            (Some(step), _) => self.solve_after(step, state),
        }
    }

    #[inline(never)]
    fn solve_after(&self, (name, step): (Name, i64), state: &mut ShellState) -> Option<i64> {
        let old = state.variables.number(name)?;
        state.try_assign_number(name, old.wrapping_add(step)).then_some(())?;
        let value = match &self.target {
            Some(target) => target.assign(&self.term, state),
            None => self.term.value(state),
        };
        if value.is_none() {
            state.try_assign_number(name, old);
        }
        value
    }
}

impl Target<'_> {
    #[inline(never)]
    fn assign(&self, term: &Term<'_>, state: &mut ShellState) -> Option<i64> {
        let (right, name) = match &self.place {
            Place::Variable(name) => (term.value(state)?, *name),
            other => return self.assign_elsewhere(other, term.value(state)?, state),
        };
        self.assign_variable(name, right, state)
    }

    #[inline(always)]
    fn assign_variable(&self, name: Name, right: i64, state: &mut ShellState) -> Option<i64> {
        let (new, value) = self.apply(|| Reading::Value.of_variable(name, state), right)?;
        state.try_assign_number(name, new).then_some(value)
    }

    #[inline(never)]
    fn assign_elsewhere(&self, place: &Place<'_>, right: i64, state: &mut ShellState) -> Option<i64> {
        let (array, subscript) = match place {
            Place::Variable(name) => return self.assign_variable(*name, right, state),
            Place::Spelled(spelling) => return self.assign_variable(spelling.name(state)?, right, state),
            Place::Element(array, subscript) => (*array, subscript),
        };
        let (new, value) = self.apply(|| Reading::Value.of_stored(subscript.element(array, state)?, state), right)?;
        state.try_set_element(array, Some(&subscript.key(array, state)?), &Scalar::number(new)).map(|()| value)
    }

    /// What is stored, and what the assignment gives.
    #[inline(always)]
    fn apply(&self, old: impl FnOnce() -> Option<i64>, right: i64) -> Option<(i64, i64)> {
        let Some(operator) = self.operator else { return Some((right, right)) };
        let old = old()?;
        let new = if operator == Binary::Add { old.wrapping_add(right) } else { operate(operator, old, right)? };
        Some((new, if matches!(self.result, Yield::Old) { old } else { new }))
    }
}

/// `name += constant`, or one of its kin.
fn as_step(assign: &Assign) -> Option<(Name, i64)> {
    match (&assign.target, assign.operator?, &assign.value) {
        (&Expr::Variable(name), Binary::Add, &Expr::Number(step)) => Some((name, step)),
        (&Expr::Variable(name), Binary::Subtract, &Expr::Number(step)) => Some((name, step.wrapping_neg())),
        _ => None,
    }
}

/// The step inside an expression, if it happens before any variable is read.
fn first_step<'t>(template: &'t Template, parts: &'t [Part]) -> Option<&'t Assign> {
    fn leftmost(mut expr: &Expr) -> Option<&Assign> {
        while let Expr::Fold(inner, _) | Expr::Unary(_, inner) = expr {
            expr = inner;
        }
        if let Expr::Assign(assign) = expr { as_step(assign).map(|_| &**assign) } else { None }
    }
    let reads_variables =
        |part: &&Part| !matches!(part, Part::Literal(..) | Part::Parameter(Parameter::Positional(_), ..));
    match parts.iter().find(reads_variables) {
        None if matches!(template.expr, Expr::Assign(_)) => None,
        None => leftmost(&template.expr),
        Some(Part::Arithmetic(inner, _)) => leftmost(&inner.template().filter(|it| it.holes.is_empty())?.expr),
        Some(_) => None,
    }
}

struct Compiler<'t, 'a> {
    parts: &'a [Part],
    holes: Vec<&'t Hole>,
    subscript_holes: Vec<&'t Hole>,
    reading: Reading,
    first_step: Option<&'t Assign>,
}

impl<'a> Compiler<'_, 'a> {
    fn term(&self, expr: &Expr, depth: Depth) -> Option<Term<'a>> {
        let inner = |expr| self.term(expr, depth.deeper()?);
        // An expansion could be any text, so one in a branch that is not taken still has to be looked at.
        let can_skip = self.holes.is_empty() && self.subscript_holes.is_empty();
        Some(match expr {
            &Expr::Number(number) => Term::Constant(number),
            &Expr::Variable(name) => Term::Variable(name, Reading::Value),
            &Expr::Hole(number) => match self.spelling(number, depth)? {
                Spelling::Whole(text) => text.into_term(self.reading),
                _ if self.reading == Reading::Plain => return None,
                numbered => Term::computed(move |state| Reading::Value.of_variable(numbered.name(state)?, state)),
            },
            Expr::Element(name, subscript) => {
                let (name, subscript) = (*name, self.subscript(subscript, depth)?);
                Term::computed(move |state| Reading::Value.of_stored(subscript.element(name, state)?, state))
            }
            Expr::Unary(operator, operand) => match (*operator, inner(operand)?) {
                (operator, Term::Constant(number)) => Term::Constant(operator.apply(number)),
                (operator, operand) => Term::computed(move |state| operand.value(state).map(|it| operator.apply(it))),
            },
            Expr::Fold(first, steps) => {
                let depth = depth.deeper_by(steps.len())?;
                steps.iter().try_fold(self.term(first, depth)?, |left, (operator, right)| {
                    let (right, decisive) = (self.term(right, depth)?, *operator == Binary::Or);
                    Some(match operator {
                        Binary::And | Binary::Or if can_skip => Term::computed(move |state| {
                            let is_decided = (left.value(state)? != 0) == decisive;
                            Some(if is_decided { decisive } else { right.value(state)? != 0 }.into())
                        }),
                        _ => Term::binary(*operator, left, right),
                    })
                })?
            }
            Expr::Choice(parts) => {
                let (condition, then, otherwise) = (inner(&parts[0])?, inner(&parts[1])?, inner(&parts[2])?);
                Term::computed(move |state| {
                    let (taken, other) =
                        if condition.value(state)? != 0 { (&then, &otherwise) } else { (&otherwise, &then) };
                    taken.value(state).filter(|_| can_skip || other.value(state).is_some())
                })
            }
            Expr::Assign(assign) if self.first_step.is_some_and(|step| std::ptr::eq(step, &**assign)) => {
                let ((name, step), result) = (as_step(assign)?, assign.result);
                let new = Term::Variable(name, Reading::Plain);
                if matches!(result, Yield::Old) {
                    Term::binary(Binary::Subtract, new, Term::Constant(step))
                } else {
                    new
                }
            }
            Expr::Assign(_) | Expr::WithKeys(_) => return None,
        })
    }

    fn spelling(&self, hole: usize, depth: Depth) -> Option<Spelling<'a>> {
        let piece = |fragment: &Fragment| match *fragment {
            Fragment::Literal(ref text) => Some(Text::Literal(text.to_vec().into())),
            Fragment::Expansion(at) => match (&self.parts[at], self.first_step) {
                (Part::Arithmetic(inner, _), Some(_))
                    if let Some(inner) = inner.template().filter(|it| it.holes.is_empty()) =>
                {
                    let compiler = Compiler { holes: Vec::new(), subscript_holes: Vec::new(), ..*self };
                    compiler.term(&inner.expr, depth.deeper()?).map(Text::Number)
                }
                (part, _) => Text::of_part(part, depth.deeper()?),
            },
        };
        Some(match &self.holes.get(hole)?.fragments[..] {
            [Fragment::Literal(stem), number] if let Some(stem) = Stem::new(stem) => match piece(number)? {
                Text::Number(number) => Spelling::Numbered(stem, number),
                text => Spelling::Stemmed(stem, text),
            },
            fragments => Spelling::Whole(Text::joined(fragments.iter().map(piece).collect::<Option<_>>()?)),
        })
    }

    fn subscript(&self, subscript: &crate::arith::Subscript, depth: Depth) -> Option<Subscript<'a>> {
        let holes = self.subscript_holes.get(subscript.holes.clone())?.to_vec();
        let inside = Compiler { holes, subscript_holes: Vec::new(), reading: Reading::Plain, ..*self };
        let index = inside.term(subscript.index.as_ref()?, depth.deeper()?)?;
        let key = match inside.spelling(0, depth) {
            Some(Spelling::Whole(text)) if subscript.is_one_hole() => Some(text),
            _ => None,
        };
        Some(Subscript { index: Some(index), key })
    }
}
