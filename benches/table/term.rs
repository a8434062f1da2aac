//! The programs as trees, to be written out for the peers with each `let` kept.
//!
//! Only what the benchmarks use is read: names, lambdas, brackets and `let`s with no recursion.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::timing::Outcome;

pub enum Term {
    /// A de Bruijn index, from 0.
    Variable(usize),
    Apply(Box<Term>, Box<Term>),
    Lambda(Box<Term>),
    Let {
        name: String,
        value: Box<Term>,
        body: Box<Term>,
    },
}

pub fn parse(text: &str) -> Outcome<Term> {
    let code: String = text.lines().flat_map(|line| line.split("--").take(1).chain([" "])).collect();
    let spaced = ["(", ")", ";", "\\"].iter().fold(code, |code, mark| code.replace(mark, &format!(" {mark} ")));
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    Parser { tokens: tokens.into_iter().peekable(), scope: Vec::new() }.expression()
}

struct Parser<'a> {
    tokens: Peekable<IntoIter<&'a str>>,
    scope: Vec<&'a str>,
}

impl Parser<'_> {
    fn expression(&mut self) -> Outcome<Term> {
        let mut parts = Vec::new();
        while let Some(token) = self.tokens.next_if(|token| ![")", ";", "in"].contains(token)) {
            parts.push(match token {
                "(" => (self.expression()?, self.tokens.next()).0,
                "\\" => self.function("->")?,
                "let" => self.bindings()?,
                name => {
                    let index = self.scope.iter().rev().position(|&bound| bound == name);
                    Term::Variable(index.ok_or_else(|| format!("unknown name {name}"))?)
                }
            });
        }
        let applied = parts.into_iter().reduce(|function, argument| Term::Apply(function.into(), argument.into()));
        Ok(applied.ok_or("an expression is missing")?)
    }

    /// Parameters up to `end`, and a body.
    fn function(&mut self, end: &str) -> Outcome<Term> {
        let outer = self.scope.len();
        self.scope.extend(self.tokens.by_ref().take_while(|&token| token != end));
        let body = self.expression()?;
        Ok(self.scope.drain(outer..).fold(body, |body, _| Term::Lambda(body.into())))
    }

    fn bindings(&mut self) -> Outcome<Term> {
        let name = self.tokens.next().ok_or("a let has no name")?;
        let value = self.function("=")?;
        self.scope.push(name);
        let body = if self.tokens.next() == Some(";") { self.bindings() } else { self.expression() }?;
        self.scope.pop();
        Ok(Term::Let { name: name.to_owned(), value: value.into(), body: body.into() })
    }
}
