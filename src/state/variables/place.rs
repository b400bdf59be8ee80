//! Variables and elements as scripts reach them: through namerefs and subscripts, and with attributes applied.

use std::rc::Rc;

use super::{Attributes, SharedText, Value, Variable, VariableError};
use crate::arith::{Evaluation, Key};
use crate::base::{Charset, Fields, Name, Text};
use crate::state::ShellState;
use crate::syntax::AssignOperator;

type Result<T> = std::result::Result<T, VariableError>;

/// A longer chain of namerefs counts as a cycle.
const LONGEST_CHAIN: usize = 64;

/// A variable or one element of it, with all namerefs followed.
#[derive(Clone, Debug)]
pub struct Place {
    pub name: Name,
    pub key: Option<Key>,
    /// A local nameref that names itself reaches the global variable.
    is_hidden_global: bool,
}

impl From<Name> for Place {
    #[inline]
    fn from(name: Name) -> Place {
        Place { name, key: None, is_hidden_global: false }
    }
}

impl Place {
    #[inline]
    pub fn at(&self, key: Key) -> Place {
        Place { key: Some(key), ..*self }
    }
}

/// The expanded list of `name=(…)`.
#[derive(Default)]
pub struct ArrayItems {
    pub values: Fields,
    /// For each `[subscript]=value`, in order: the number of the value, and what stood before it.
    pub subscripts: Vec<(usize, Text, AssignOperator)>,
}

impl<T: AsRef<[u8]>> FromIterator<T> for ArrayItems {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> ArrayItems {
        ArrayItems { values: values.into_iter().collect(), subscripts: Vec::new() }
    }
}

impl ShellState {
    /// The variable at the end of a chain of namerefs, and the subscript in the last of them.
    #[inline]
    pub fn follow_references(&self, start: Name) -> Result<(Place, Option<SharedText>)> {
        let mut name = start;
        for _ in 0..LONGEST_CHAIN {
            match self.variables.value(name) {
                Value::Reference(target, subscript) if *target == name => {
                    self.variables.hidden_global(name).ok_or(VariableError::Circular(start))?;
                    return Ok((Place { name, key: None, is_hidden_global: true }, subscript.clone()));
                }
                Value::Reference(target, None) => name = *target,
                Value::Reference(target, subscript) => return Ok((self.array_named(*target)?, subscript.clone())),
                _ => return Ok((name.into(), None)),
            }
        }
        Err(VariableError::Circular(start))
    }

    fn array_named(&self, start: Name) -> Result<Place> {
        let mut name = start;
        for _ in 0..LONGEST_CHAIN {
            match self.variables.value(name) {
                Value::Reference(target, None) => name = *target,
                Value::Reference(..) => return Err(VariableError::NotAnArray(start)),
                _ => return Ok(name.into()),
            }
        }
        Err(VariableError::Circular(start))
    }

    /// What `$name` gives, as far as that takes no evaluation.
    pub fn peek(&self, name: &[u8]) -> Option<&[u8]> {
        let (place, subscript) = self.follow_references(Name::existing(name)?).ok()?;
        let key = match subscript {
            None => None,
            Some(text) if self.is_associative(&place) => Some(Key::Text(Text::from_slice(&text))),
            Some(text) => Some(Key::Index(crate::arith::plain_number(&text)?)),
        };
        self.value_at(&place).get(key.as_ref())
    }

    /// Whether this is a nameref to an element, in a dialect where some uses of one see nothing.
    pub fn overlooks_element_of(&self, name: Name) -> bool {
        self.dialect().overlooks_referenced_elements() && matches!(self.follow_references(name), Ok((_, Some(_))))
    }

    /// What a name stands for, brought up to date.
    #[inline]
    pub fn place_of(&mut self, name: Name) -> Result<Place> {
        let (place, subscript) = self.follow_references(name)?;
        self.refresh(place.name);
        match subscript {
            None => Ok(place),
            Some(subscript) => self.element_in_value(&place, &subscript),
        }
    }

    /// Like [`place_of`](Self::place_of), for a name that a subscript or a list follows.
    #[inline]
    pub fn array_of(&mut self, name: Name) -> Result<Place> {
        let (place, None) = self.follow_references(name)? else { return Err(VariableError::NotAnArray(name)) };
        self.refresh(place.name);
        Ok(place)
    }

    #[inline]
    pub fn variable_at(&self, place: &Place) -> Option<&Variable> {
        if place.is_hidden_global {
            self.variables.hidden_global(place.name)
        } else {
            self.variables.variable(place.name)
        }
    }

    /// The whole variable, whatever the key.
    #[inline]
    pub fn value_at(&self, place: &Place) -> &Value {
        self.variable_at(place).map_or(&Value::Unset, |variable| &variable.value)
    }

    #[inline]
    pub fn text_at(&self, place: &Place) -> Option<&[u8]> {
        self.value_at(place).get(place.key.as_ref())
    }

    #[inline]
    pub fn is_associative(&self, place: &Place) -> bool {
        matches!(self.value_at(place), Value::Table(_))
    }

    pub fn names_associative_array(&self, name: Name) -> bool {
        self.follow_references(name).is_ok_and(|(array, _)| self.is_associative(&array))
    }

    /// The element that a subscript names, once it has been expanded.
    pub fn element_of(&mut self, array: &Place, subscript: &[u8]) -> Result<Place> {
        Ok(array.at(match self.is_associative(array) {
            true => Key::Text(Text::from_slice(subscript)),
            false => Key::Index(self.evaluate(subscript)?),
        }))
    }

    fn evaluate(&mut self, text: &[u8]) -> Result<i64> {
        // A nameref's subscript can lead back to the nameref.
        let depth = self.calls.descend().map_err(|limit| VariableError::Other(limit.to_string().into()))?;
        let value = crate::base::limits::with_stack(depth, || Evaluation::new(self, &[]).of_text(text));
        self.calls.ascend();
        value.map_err(|fault| VariableError::arithmetic(text, *fault))
    }

    /// Runs a change with the variable of `place` in sight.
    #[inline]
    pub fn reaching<T>(&mut self, place: &Place, change: impl FnOnce(&mut Self) -> T) -> T {
        if place.is_hidden_global {
            self.variables.swap_with_global(place.name);
        }
        let result = change(self);
        if place.is_hidden_global {
            self.variables.swap_with_global(place.name);
        }
        result
    }

    /// Assigns as a script does.
    #[inline]
    pub fn assign(&mut self, name: Name, text: &[u8]) -> Result<()> {
        let variable = self.variables.edit(name);
        if variable.attributes.intersects(Attributes::AFFECT_ASSIGNMENT) {
            return self.assign_with(name, AssignOperator::Set, text);
        }
        variable.mark = None;
        variable.value.overwrite(text);
        self.after_assignment(name);
        Ok(())
    }

    #[inline(never)]
    pub fn assign_with(&mut self, name: Name, operator: AssignOperator, text: &[u8]) -> Result<()> {
        let place = self.place_of(name)?;
        self.store(&place, operator, text)
    }

    /// Assigns the old text followed by `text`, which for an integer variable is not what `+=` does.
    #[inline]
    pub fn append_text(&mut self, name: Name, text: &[u8]) -> Result<()> {
        let variable = self.variables.edit(name);
        if variable.attributes.intersects(Attributes::AFFECT_ASSIGNMENT) {
            let whole = [variable.value.text().unwrap_or_default(), text].concat();
            return self.assign_with(name, AssignOperator::Set, &whole);
        }
        variable.mark = None;
        variable.value.append(text);
        self.after_assignment(name);
        Ok(())
    }

    /// The variable of a `for` loop. If it is a nameref, each word is its next target.
    #[inline]
    pub fn assign_loop_variable(&mut self, name: Name, text: &[u8]) -> Result<()> {
        match self.variables.attributes(name).contains(Attributes::NAMEREF) {
            true => self.set_target(name, text),
            false => self.assign(name, text),
        }
    }

    pub fn set_target(&mut self, nameref: Name, target: &[u8]) -> Result<()> {
        self.variables.set_value(nameref, Value::reference_to(target).ok_or_else(|| VariableError::bad_name(target))?)
    }

    #[inline]
    pub fn store(&mut self, place: &Place, operator: AssignOperator, text: &[u8]) -> Result<()> {
        let attributes = self.variable_at(place).map_or(Attributes::empty(), |variable| variable.attributes);
        if attributes.intersects(Attributes::CONVERSIONS | Attributes::NAMEREF) {
            return self.convert_and_write(place, attributes, operator, text);
        }
        self.write(place, operator, text)
    }

    fn convert_and_write(
        &mut self,
        place: &Place,
        attributes: Attributes,
        operator: AssignOperator,
        text: &[u8],
    ) -> Result<()> {
        let old = self.text_at(place).filter(|_| operator == AssignOperator::Append);
        let mut old = Text::from_slice(old.unwrap_or_default());
        if attributes.contains(Attributes::NAMEREF) && place.key.is_none() {
            self.reaching(place, |state| state.set_target(place.name, text))
        } else if attributes.contains(Attributes::INTEGER) {
            let old = if old.is_empty() { 0 } else { self.evaluate(&old)? };
            let sum = old.wrapping_add(self.evaluate(text)?);
            self.write(place, AssignOperator::Set, itoa::Buffer::new().format(sum).as_bytes())
        } else {
            old.extend_from_slice(text);
            let text = with_case(&old, attributes, self.charset());
            self.write(place, AssignOperator::Set, &text)
        }
    }

    fn write(&mut self, place: &Place, operator: AssignOperator, text: &[u8]) -> Result<()> {
        let name = place.name;
        self.reaching(place, |state| {
            let Some(key) = &place.key else {
                let value = state.variables.writable(name)?;
                if operator == AssignOperator::Set {
                    value.overwrite(text)
                } else {
                    value.append(text)
                }
                state.after_assignment(name);
                return Ok(());
            };
            match (state.variables.writable_array(name)?, key, operator) {
                (_, Key::Text(key), _) if key.is_empty() => return Err(VariableError::EmptyKey(name)),
                (Value::Table(table), _, AssignOperator::Set) => Rc::make_mut(table).set(&key.text(), text),
                (Value::Table(table), _, AssignOperator::Append) => Rc::make_mut(table).append(&key.text(), text),
                (_, Key::Text(_), _) => return Err(VariableError::NotAnArray(name)),
                (value, Key::Index(index), _) => {
                    let index = value.resolve_index(*index).ok_or(VariableError::BadIndex(name))?;
                    let array = value.make_array();
                    if operator == AssignOperator::Set { array.set(index, text) } else { array.append(index, text) }
                }
            }
            if name.is_computed() || !state.dialect().exports_all_as_bash() {
                state.after_assignment(name);
            }
            Ok(())
        })
    }

    /// `name=(…)` and `name+=(…)`.
    pub fn store_array(&mut self, name: Name, operator: AssignOperator, items: &ArrayItems) -> Result<()> {
        let place = self.array_of(name)?;
        self.reaching(&place, |state| state.store_items(place.name, operator, items))
    }

    fn store_items(&mut self, name: Name, operator: AssignOperator, items: &ArrayItems) -> Result<()> {
        let mut skipped = None;
        let is_plain =
            items.subscripts.is_empty() && !self.variables.attributes(name).intersects(Attributes::CONVERSIONS);
        match (self.variables.writable_array(name)?, operator) {
            (Value::Table(_), _) => self.store_pairs(name, operator, items, &mut skipped)?,
            (value, AssignOperator::Set) if is_plain => *value = Value::from_list(items.values.iter()),
            (value, _) => {
                if operator == AssignOperator::Set {
                    *value = Value::Array(Rc::default());
                }
                let array = value.make_array();
                let mut next = Some(array.end()).filter(|&end| array.get(end).is_none());
                let (array, mut subscripts) = (Place::from(name), items.subscripts.iter().peekable());
                for (number, text) in items.values.iter().enumerate() {
                    let (index, operator) = match subscripts.next_if(|it| it.0 == number) {
                        Some((_, subscript, operator)) => {
                            let index = self.evaluate(subscript)?;
                            (self.variables.value(name).resolve_index(index), *operator)
                        }
                        None => (next, AssignOperator::Set),
                    };
                    let Some(index) = index else {
                        skipped = Some(self.skip(VariableError::BadIndex(name))?);
                        continue;
                    };
                    self.store(&array.at(Key::Index(index)), operator, text)?;
                    next = index.checked_add(1);
                }
            }
        }
        if name.is_computed() {
            self.after_assignment(name);
        }
        skipped.map_or(Ok(()), Err)
    }

    /// The warning for a bad element of a list, unless it ends the assignment.
    fn skip(&self, cause: VariableError) -> Result<VariableError> {
        if self.dialect().skips_bad_list_elements() { Ok(VariableError::Skipped(cause.into())) } else { Err(cause) }
    }

    fn store_pairs(
        &mut self,
        name: Name,
        operator: AssignOperator,
        items: &ArrayItems,
        skipped: &mut Option<VariableError>,
    ) -> Result<()> {
        let element = |key: &[u8]| Place::from(name).at(Key::Text(Text::from_slice(key)));
        let replaced = (operator == AssignOperator::Set).then(|| self.variables.value(name).clone());
        if replaced.is_some() {
            self.variables.set_value(name, Value::Table(Rc::default()))?;
        }
        let mut values = items.values.iter();
        if items.subscripts.first().is_none_or(|first| first.0 > 0) {
            while let Some(key) = values.next() {
                match (key, values.next().unwrap_or_default()) {
                    ([], _) => *skipped = Some(self.skip(VariableError::EmptyKey(name))?),
                    (_, text) => self.store(&element(key), AssignOperator::Set, text)?,
                }
            }
            return Ok(());
        }
        for (number, key, operator) in &items.subscripts {
            if key.is_empty() {
                *skipped = Some(self.skip(VariableError::EmptyKey(name))?);
                continue;
            }
            let element = element(key);
            // `[key]+=` adds to what the key had before the whole array was replaced.
            if let (Some(old), AssignOperator::Append) = (&replaced, operator) {
                self.write(&element, AssignOperator::Set, old.get(element.key.as_ref()).unwrap_or_default())?;
            }
            self.store(&element, *operator, items.values.get(*number).unwrap_or_default())?;
        }
        if items.subscripts.len() < values.len() {
            *skipped = Some(self.skip(VariableError::MissingKey(name))?);
        }
        Ok(())
    }

    pub fn unset_element(&mut self, name: Name, key: &Key) -> Result<()> {
        let variables = &mut self.variables;
        match (variables.value(name), key) {
            (Value::Table(_), _) => {
                if let Value::Table(table) = variables.edit_keeping_mark(name)? {
                    Rc::make_mut(table).remove(&key.text());
                }
            }
            (value @ (Value::Array(_) | Value::Scalar(_)), Key::Index(index)) => {
                match (value.is_array(), value.resolve_index(*index).ok_or(VariableError::BadIndex(name))?) {
                    (true, index) => variables.edit_keeping_mark(name)?.make_array().remove(index),
                    (false, 0) => variables.unset(name)?,
                    (false, _) if self.options.dialect().checks_subscripts() => {
                        return Err(VariableError::NotAnArray(name));
                    }
                    (false, _) => {}
                }
            }
            _ => {}
        }
        Ok(())
    }
}

impl std::fmt::Display for Place {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match &self.key {
            None => self.name.fmt(formatter),
            Some(key) => write!(formatter, "{}[{}]", self.name, crate::base::show(&key.text())),
        }
    }
}

fn with_case(text: &[u8], attributes: Attributes, charset: Charset) -> Vec<u8> {
    let mut changed = Vec::with_capacity(text.len());
    for (number, (_, bytes)) in charset.chars(text).enumerate() {
        let is_upper =
            attributes.contains(Attributes::UPPER) || number == 0 && attributes.contains(Attributes::CAPITAL);
        let letter = str::from_utf8(bytes).ok().and_then(|it| it.chars().next());
        let other = match letter {
            Some(letter) if is_upper => {
                Some(letter.to_uppercase()).filter(|it| it.len() == 1).and_then(|mut it| it.next())
            }
            Some(letter) => letter.to_lowercase().next(),
            None => None,
        };
        match other {
            Some(other) => changed.extend_from_slice(other.encode_utf8(&mut [0; 4]).as_bytes()),
            None => changed.extend_from_slice(bytes),
        }
    }
    changed
}
