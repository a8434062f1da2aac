//! `data` declarations and types.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::ast::{Action, DataDeclaration, TypeExpr};
use super::error::Parsed;
use super::statement::Parser;
use super::token::Token;
use super::{Fault, Span};

/// Types are walked recursively, and nobody writes one this deep.
const DEEPEST_TYPE: usize = 100;
const DATA_HINT: &str = "a declaration reads `data Tree a = Leaf | Node (Tree a) a (Tree a)`";
pub(super) const TYPE_HINT: &str = "a type is bool, nat, church, char, string, (list T), (pair T T) or a declared one";

impl Parser<'_, '_, '_> {
    pub(super) fn data_declaration(&mut self) -> Parsed<Action> {
        self.cursor.advance();
        let name = self.name(DATA_HINT)?;
        let mut parameters = Vec::new();
        while self.cursor.at_name() {
            parameters.push(self.name(DATA_HINT)?);
        }
        if !self.cursor.accept(Token::Defines) {
            return self.cursor.expected("`=`", DATA_HINT);
        }
        self.cursor.accept(Token::Bar);
        let (mut constructors, mut seen) = (Vec::new(), FxHashSet::default());
        loop {
            let span = self.cursor.span;
            let constructor = self.applied_type(0, DATA_HINT)?;
            if !seen.insert(constructor.name) {
                return Err(Fault::RepeatedConstructor.at(span));
            }
            constructors.push(constructor);
            if !self.cursor.accept(Token::Bar) {
                return Ok(Action::Declare(Rc::new(DataDeclaration { name, parameters, constructors })));
            }
        }
    }

    /// A text that is one type, with or without its outer brackets.
    pub fn whole_type(mut self) -> Parsed<TypeExpr> {
        let parsed = if self.cursor.at_name() { self.applied_type(0, TYPE_HINT) } else { self.simple_type(0) }?;
        if self.cursor.token == Token::End {
            Ok(parsed)
        } else {
            self.cursor.expected("the end of the type", TYPE_HINT)
        }
    }

    /// A name and its arguments.
    fn applied_type(&mut self, depth: usize, hint: &'static str) -> Parsed<TypeExpr> {
        let start = self.cursor.span.start();
        let name = self.name(hint)?;
        let mut arguments = Vec::new();
        while (self.cursor.at_name() || self.cursor.token == Token::Open) && (depth > 0 || !self.at_statement_end()) {
            arguments.push(self.simple_type(depth)?);
        }
        Ok(TypeExpr { name, arguments, span: Span::new(start, self.cursor.taken_to()) })
    }

    /// A name, or a type in brackets.
    pub(super) fn simple_type(&mut self, depth: usize) -> Parsed<TypeExpr> {
        let span = self.cursor.span;
        if !self.cursor.accept(Token::Open) {
            return Ok(TypeExpr { name: self.name(TYPE_HINT)?, arguments: Vec::new(), span });
        }
        if depth >= DEEPEST_TYPE {
            return Err(Fault::TypeTooDeep.at(span));
        }
        let inner = if self.cursor.token == Token::Open {
            self.simple_type(depth + 1)?
        } else {
            self.applied_type(depth + 1, TYPE_HINT)?
        };
        if self.cursor.accept(Token::Close) { Ok(inner) } else { Err(self.cursor.blame(Fault::Unclosed('('), span)) }
    }
}
