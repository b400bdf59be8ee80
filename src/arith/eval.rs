//! Evaluates an [`Expr`].

use smallvec::SmallVec;

use super::parse::not_assignable;
use super::{
    Assign, Binary, Expr, Fault, Filling, HOLE, Key, Result, Subscript, Unary, Yield, needs_expansion, parse,
    plain_number,
};
use crate::base::{Fields, Name, Text, limits};

/// What arithmetic needs from a variable store.
pub trait Variables {
    /// The value, if it is at hand and a plain number.
    fn number(&self, name: Name) -> Option<i64>;
    /// The text of a variable or an element; empty when it is unset and that is allowed.
    fn text(&mut self, name: Name, key: Option<&Key>) -> Result<Text>;
    /// Whether the name stands for an associative array.
    fn has_text_keys(&mut self, name: Name) -> bool;
    /// Removes the quotes from a subscript, and expands its parameters.
    fn expand(&mut self, subscript: &[u8]) -> Result<Text>;
    fn store(&mut self, name: Name, key: Option<&Key>, value: i64) -> Result<()>;
}

pub struct Evaluation<'a, V> {
    variables: &'a mut V,
    holes: &'a [Filling],
    /// What the holes in subscripts stand for.
    subscript_holes: Option<&'a Fields>,
    /// Levels of the tree, including those of variables whose values are expressions.
    depth: u32,
    /// Values parsed as expressions so far. `a=b+b b=c+c …` doubles this at each level.
    reparsed: u32,
}

impl<'a, V: Variables> Evaluation<'a, V> {
    pub fn new(variables: &'a mut V, holes: &'a [Filling]) -> Self {
        Evaluation { variables, holes, subscript_holes: None, depth: 0, reparsed: 0 }
    }

    pub fn with_subscript_holes(self, texts: &'a Fields) -> Self {
        Evaluation { subscript_holes: Some(texts), ..self }
    }

    pub fn of_text(&mut self, text: &[u8]) -> Result<i64> {
        match plain_number(text) {
            Some(number) => Ok(number),
            None => self.value(&parse(text)?),
        }
    }

    #[inline(always)]
    pub fn value(&mut self, expr: &Expr) -> Result<i64> {
        match *expr {
            Expr::Number(number) => Ok(number),
            Expr::Variable(name) => match self.variables.number(name) {
                Some(number) => Ok(number),
                None => self.read(name, None),
            },
            _ => self.descend(expr),
        }
    }

    fn descend(&mut self, expr: &Expr) -> Result<i64> {
        if self.depth > 2 * limits::NESTING {
            return Err(Fault::TooDeep.into());
        }
        self.depth += 1;
        let value = limits::with_stack(self.depth, || self.operation(expr));
        self.depth -= 1;
        value
    }

    #[inline(always)]
    fn operation(&mut self, expr: &Expr) -> Result<i64> {
        match expr {
            Expr::Fold(first, steps) => {
                let mut left = self.value(first)?;
                for (operator, right) in steps {
                    left = match operator {
                        Binary::And if left == 0 => 0,
                        Binary::Or if left != 0 => 1,
                        _ => apply(*operator, left, self.value(right)?)?,
                    };
                }
                Ok(left)
            }
            Expr::Hole(index) => match self.filling(*index)? {
                Filling::Number(number) => Ok(number),
                Filling::Name(name) => self.value(&Expr::Variable(name)),
            },
            _ => self.rare_operation(expr),
        }
    }

    fn filling(&self, hole: usize) -> Result<Filling> {
        self.holes.get(hole).copied().ok_or_else(|| Fault::Syntax("NUL byte".into()).into())
    }

    fn rare_operation(&mut self, expr: &Expr) -> Result<i64> {
        match expr {
            Expr::Element(name, subscript) => {
                let key = self.key(*name, subscript)?;
                self.read(*name, Some(&key))
            }
            Expr::WithKeys(whole) => self.value(whole),
            Expr::Unary(operator, operand) => Ok(operator.apply(self.value(operand)?)),
            Expr::Choice(parts) => {
                let [condition, then, otherwise] = &**parts;
                let chosen = if self.value(condition)? != 0 { then } else { otherwise };
                self.value(chosen)
            }
            Expr::Assign(assign) => self.assign(assign),
            Expr::Number(_) | Expr::Variable(_) | Expr::Hole(_) | Expr::Fold(..) => self.value(expr),
        }
    }

    fn key(&mut self, name: Name, subscript: &Subscript) -> Result<Key> {
        let is_text = self.variables.has_text_keys(name);
        if let (false, Some(index)) = (is_text, &subscript.index) {
            if subscript.holes.is_empty() {
                return self.value(index).map(Key::Index);
            }
            let number = |hole| plain_number(self.subscript_holes?.get(hole)?).map(Filling::Number);
            if let Some(holes) = subscript.holes.clone().map(number).collect::<Option<SmallVec<[Filling; 4]>>>() {
                let mut inner = Evaluation { variables: &mut *self.variables, holes: &holes, ..*self };
                let value = inner.value(index);
                self.reparsed = inner.reparsed;
                return value.map(Key::Index);
            }
        }
        let hole = |number| self.subscript_holes.and_then(|all| all.get(subscript.holes.start + number));
        let mut text = Text::new();
        if subscript.text.contains(&HOLE) {
            // What an expansion gave is never expanded again.
            for (number, piece) in subscript.text.split(|&byte| byte == HOLE).enumerate() {
                text.extend_from_slice(number.checked_sub(1).and_then(hole).unwrap_or_default());
                text.extend(piece.iter().copied().filter(|&byte| byte != b'\''));
            }
        } else if needs_expansion(&subscript.text) {
            text = self.variables.expand(&subscript.text)?;
        } else {
            text.extend_from_slice(&subscript.text);
        }
        if is_text { Ok(Key::Text(text)) } else { self.reparse(&text).map(Key::Index) }
    }

    /// Reads a variable whose value may itself be an expression.
    fn read(&mut self, name: Name, key: Option<&Key>) -> Result<i64> {
        let text = self.variables.text(name, key)?;
        self.reparse(&text)
    }

    fn reparse(&mut self, text: &[u8]) -> Result<i64> {
        const MOST_REPARSED: u32 = 200_000;
        self.reparsed += 1;
        if self.reparsed > MOST_REPARSED {
            return Err(Fault::TooDeep.into());
        }
        match plain_number(text) {
            Some(number) => Ok(number),
            None if text.is_empty() => Ok(0),
            None => self.descend(&parse(text)?),
        }
    }

    fn assign(&mut self, assign: &Assign) -> Result<i64> {
        let (name, key) = match &assign.target {
            &Expr::Variable(name) => (name, None),
            Expr::Element(name, subscript) => (*name, Some(self.key(*name, subscript)?)),
            &Expr::Hole(hole) if let Filling::Name(name) = self.filling(hole)? => (name, None),
            _ => return Err(not_assignable()),
        };
        let key = key.as_ref();
        let old = match (assign.operator, key) {
            (None, _) => 0,
            (Some(_), None) => self.value(&Expr::Variable(name))?,
            (Some(_), Some(_)) => self.read(name, key)?,
        };
        let right = self.value(&assign.value)?;
        let new = assign.operator.map_or(Ok(right), |operator| apply(operator, old, right))?;
        self.variables.store(name, key, new)?;
        Ok(match assign.result {
            Yield::Old => old,
            Yield::New => new,
        })
    }
}

#[inline(always)]
fn apply(operator: Binary, left: i64, right: i64) -> Result<i64> {
    let fault = || if operator == Binary::Power { Fault::NegativeExponent } else { Fault::DivisionByZero };
    operate(operator, left, right).ok_or_else(|| fault().into())
}

impl Unary {
    pub fn apply(self, operand: i64) -> i64 {
        match self {
            Unary::Negate => operand.wrapping_neg(),
            Unary::Not => (operand == 0).into(),
            Unary::Complement => !operand,
        }
    }
}

/// `None` is a division by zero or a negative exponent.
#[inline(always)]
pub fn operate(operator: Binary, left: i64, right: i64) -> Option<i64> {
    Some(match operator {
        Binary::Divide | Binary::Remainder if right == 0 => return None,
        Binary::Power => power(left, right.try_into().ok()?),
        Binary::Multiply => left.wrapping_mul(right),
        Binary::Divide => left.wrapping_div(right),
        Binary::Remainder => left.wrapping_rem(right),
        Binary::Add => left.wrapping_add(right),
        Binary::Subtract => left.wrapping_sub(right),
        Binary::ShiftLeft => left.wrapping_shl(right as u32),
        Binary::ShiftRight => left.wrapping_shr(right as u32),
        Binary::Less => (left < right).into(),
        Binary::LessEqual => (left <= right).into(),
        Binary::Greater => (left > right).into(),
        Binary::GreaterEqual => (left >= right).into(),
        Binary::Equal => (left == right).into(),
        Binary::NotEqual => (left != right).into(),
        Binary::BitAnd => left & right,
        Binary::BitXor => left ^ right,
        Binary::BitOr => left | right,
        Binary::And => (left != 0 && right != 0).into(),
        Binary::Or => (left != 0 || right != 0).into(),
        Binary::Comma => right,
    })
}

fn power(mut base: i64, mut exponent: u64) -> i64 {
    let mut result = 1_i64;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = result.wrapping_mul(base);
        }
        base = base.wrapping_mul(base);
        exponent >>= 1;
    }
    result
}
