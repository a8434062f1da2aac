//! Programs for `uni`, in binary lambda calculus.
//!
//! `:to blc` unfolds each `let`, which would cost `uni` its sharing. Here a `let` is a redex. Only
//! what the benchmarks use is read: names, lambdas, brackets and `let`s with no recursion.

use std::iter::Peekable;
use std::vec::IntoIter;

use crate::timing::Outcome;

pub fn bits(text: &str) -> Outcome<String> {
    let code: String = text.lines().flat_map(|line| line.split("--").take(1).chain([" "])).collect();
    let spaced = ["(", ")", ";", "\\"].iter().fold(code, |code, mark| code.replace(mark, &format!(" {mark} ")));
    let tokens: Vec<&str> = spaced.split_whitespace().collect();
    Translator { tokens: tokens.into_iter().peekable(), scope: Vec::new() }.expression()
}

pub fn packed(bits: &str) -> Vec<u8> {
    let byte = |bits: &[u8]| (0..8).fold(0, |byte, at| byte << 1 | u8::from(bits.get(at) == Some(&b'1')));
    bits.as_bytes().chunks(8).map(byte).collect()
}

struct Translator<'a> {
    tokens: Peekable<IntoIter<&'a str>>,
    scope: Vec<&'a str>,
}

impl Translator<'_> {
    fn expression(&mut self) -> Outcome<String> {
        let mut parts: Vec<String> = Vec::new();
        while let Some(token) = self.tokens.next_if(|token| ![")", ";", "in"].contains(token)) {
            parts.push(match token {
                "(" => (self.expression()?, self.tokens.next()).0,
                "\\" => self.function("->")?,
                "let" => self.bindings()?,
                name => {
                    let index = self.scope.iter().rev().position(|&bound| bound == name);
                    "1".repeat(index.ok_or_else(|| format!("unknown name {name}"))? + 1) + "0"
                }
            });
        }
        Ok("01".repeat(parts.len().saturating_sub(1)) + &parts.concat())
    }

    /// Parameters up to `end`, and a body.
    fn function(&mut self, end: &str) -> Outcome<String> {
        let outer = self.scope.len();
        self.scope.extend(self.tokens.by_ref().take_while(|&token| token != end));
        let bits = "00".repeat(self.scope.len() - outer) + &self.expression()?;
        self.scope.truncate(outer);
        Ok(bits)
    }

    fn bindings(&mut self) -> Outcome<String> {
        let name = self.tokens.next().ok_or("a let has no name")?;
        let value = self.function("=")?;
        self.scope.push(name);
        let body = if self.tokens.next() == Some(";") { self.bindings() } else { self.expression() }?;
        self.scope.pop();
        Ok(format!("0100{body}{value}"))
    }
}
