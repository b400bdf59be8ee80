//! What is certain about a value whose text is not known yet. It can rule a match out, and never in.

mod found;
mod regex;
mod shape;

use std::rc::Rc;

pub use found::found_by;
pub use shape::Shape;

use super::argument::{Argument, Form};

const MOST_SHAPES: usize = 16;
const LONGEST_SHAPE: usize = 512;

/// What a policy says that a command prints.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OutputKind {
    Number,
    Numbers,
    /// One component of a path, which is no option.
    Name,
    /// Paths below the working directory, or names like them.
    Paths,
    /// Paths below the operands.
    Listed,
    /// The same, chosen by `find`'s expression.
    Found,
    Temporary,
    WorkingDirectory,
    /// Some lines of its input.
    Input,
}

impl OutputKind {
    pub const NAMES: &str = ":number :numbers :name :paths :listed :found :temporary :cwd :input";

    pub fn named(name: &str) -> Option<OutputKind> {
        use OutputKind::*;
        let kinds = [Number, Numbers, Name, Paths, Listed, Found, Temporary, WorkingDirectory, Input];
        Self::NAMES.split(' ').zip(kinds).find(|it| it.0 == name).map(|it| it.1)
    }
}

/// The value has one of these shapes.
#[derive(Clone, Debug, PartialEq)]
pub struct Outline {
    shapes: Rc<[Shape]>,
    /// The value is several lines, and the shapes are those of each.
    is_list: bool,
}

impl Outline {
    pub fn one(shape: Shape) -> Outline {
        Outline { shapes: Rc::new([shape]), is_list: false }
    }

    pub fn list(shapes: Vec<Shape>) -> Option<Outline> {
        (1..=MOST_SHAPES).contains(&shapes.len()).then(|| Outline { shapes: shapes.into(), is_list: true })
    }

    pub fn number() -> Outline {
        Outline::one(Shape::number())
    }

    /// Of any argument, or of each field that it gives.
    pub fn of(argument: &Argument) -> Outline {
        match (argument.form, &argument.outline) {
            _ if argument.origin.is_some() || argument.text.len() > LONGEST_SHAPE => Outline::one(Shape::anything()),
            (Form::Exact, _) => Outline::one(Shape::fixed(&argument.text)),
            (Form::Pattern, _) => Outline::one(Shape::matches_of(&argument.text)),
            (_, Some(outline)) => outline.clone(),
            (_, None) => Outline::one(Shape::anything()),
        }
    }

    pub fn shapes(&self) -> &[Shape] {
        &self.shapes
    }

    /// One of the lines.
    pub fn item(&self) -> Outline {
        Outline { is_list: false, ..self.clone() }
    }

    pub fn followed_by(&self, other: &Outline) -> Option<Outline> {
        let shapes: Rc<[Shape]> =
            self.shapes.iter().flat_map(|left| other.shapes.iter().map(|right| left.clone().then(right))).collect();
        (shapes.len() <= MOST_SHAPES && shapes.iter().all(|it| it.len() <= LONGEST_SHAPE))
            .then_some(Outline { shapes, is_list: self.is_list || other.is_list })
    }

    pub fn map(&self, change: impl Fn(&Shape) -> Option<Shape>) -> Option<Outline> {
        Some(Outline { shapes: self.shapes.iter().map(change).collect::<Option<_>>()?, is_list: self.is_list })
    }

    pub fn is_list(&self) -> bool {
        self.is_list
    }

    /// Whether the shapes still hold after field splitting and pathname expansion.
    pub fn survives_splitting(&self) -> bool {
        self.shapes.iter().all(Shape::survives_splitting)
    }
}
