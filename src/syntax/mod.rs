//! Bytes to an immutable syntax tree, and back to text. No I/O.

mod assignment;
mod ast;
mod command;
mod common_words;
mod compound;
mod condition;
mod dollar;
mod error;
mod function;
mod here_document;
mod input;
mod names;
mod outline;
mod parser;
mod print;
mod print_bash;
mod print_word;
#[cfg(test)]
pub mod tests;
mod token;
mod word;
mod word_parser;

pub use assignment::mark_tildes;
pub use assignment::{parse_list, parse_reference, parse_subscript};
pub use ast::*;
pub use condition::{binary_test, unary_test};
pub use error::ErrorKind;
pub use error::SyntaxError;
pub use function::{FunctionDefinition, Keeping};
pub use input::{Input, LineRole, LineSource, TextSource};
pub use outline::{CommandKind, Landmark, LandmarkKind, landmarks};
pub use parser::Span;
pub use parser::{Aliases, Grammar, Groups, Parser, SpanKind, parse_all, parse_template, parse_unquoted, spans};
pub use print::{Layout, Printable};
pub use print_bash::Head;
pub use token::Keyword;
pub use word::*;
