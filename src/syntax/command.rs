//! What the parser knows of commands: the kinds of argument, and the arguments of one use.

use super::Span;
use super::ast::{ExprId, TypeExpr};
use crate::term::Name;

/// A word of a command's arguments, with its place.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

/// A kind of argument. It says how that is read, and how it is completed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Parameter {
    Expression,
    OptionalExpression,
    /// `==` and an expression.
    OtherSide,
    Type,
    Variable,
    /// Optional digits.
    Count,
    /// An optional last `on` or `off`.
    Switch,
    Form,
    /// In quotes, or one word.
    Path,
    /// In quotes, or the rest of the line.
    LastPath,
    /// That of a definition or type, as any syntax writes it.
    Name,
    /// These three are optional words.
    Text,
    Topic,
    Setting,
    /// The optional value of a setting.
    Value,
}

#[derive(Clone, Copy)]
pub struct Signature {
    pub takes: &'static [Parameter],
    pub usage: &'static str,
}

/// A command as it was written. Its arguments are sorted by their kind, each kind in order.
#[derive(Clone, Debug)]
pub struct Invocation {
    pub name: Word,
    pub expressions: Vec<ExprId>,
    pub words: Vec<Word>,
    pub names: Vec<Name>,
    pub types: Vec<TypeExpr>,
}

impl Invocation {
    pub fn of(name: Word) -> Self {
        Self { name, expressions: Vec::new(), words: Vec::new(), names: Vec::new(), types: Vec::new() }
    }
}
