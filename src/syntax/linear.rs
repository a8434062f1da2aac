//! The linear syntax: a name and a space push it, a space applies, a name and a line feed define.

use std::borrow::Cow;

use nom::bytes::complete::take_till;
use nom::character::complete::satisfy;
use nom::combinator::opt;
use nom::{IResult, Parser};
use rustc_hash::FxHashSet;

use super::ast::{Action, Binding, Expr, ExprId, Need, Script, Statement};
use super::error::{Parsed, abridged};
use super::table::{Description, SelfReference, Writing};
use super::{Context, Fault, Grammar, MOST_NESTING, Remark, Span, Syntax, SyntaxError, let_notation};
use crate::budget::Account;
use crate::term::{ByName, Constant, Name};

pub const DESCRIPTION: Description = Description {
    name: "linear",
    summary: "Lambada's own postfix syntax, in which spaces apply",
    extensions: &["lin"],
    grammar: Grammar::Own { file: parse_script, expression: parse_expression },
    writing: Writing::As(Syntax::Let),
    library: None,
    constants: &[Constant::U],
    self_reference: SelfReference::Earlier,
    rebinds_freely: true,
    has_terminators: true,
    ..let_notation::DESCRIPTION
};

/// Parses a file. Its outermost definitions become statements.
fn parse_script(text: &str, context: &mut Context) -> Parsed<Script> {
    let mut script = Script::default();
    let mut reader = Reader::new(&mut script, context);
    let read = reader.read(text, 0);
    let outermost = std::mem::take(&mut reader.outermost);
    let result = read.map_err(|error| script.errors.push(error)).ok().flatten();
    let definitions = outermost.into_iter().map(|binding| (Action::Define(binding), binding.value, binding.name_span));
    let last = result.map(|expr| (Action::Evaluate(expr), expr, script.span(expr)));
    script.statements = (definitions.chain(last))
        .map(|(action, first, end)| Statement { action, span: script.span(first).to(end), syntax: Syntax::Linear })
        .collect();
    Ok(script)
}

/// Parses the argument of a command, which starts `offset` bytes into its source.
fn parse_expression(text: &str, offset: usize, script: &mut Script, context: &mut Context) -> Parsed<Option<ExprId>> {
    let mut reader = Reader::new(script, context);
    let body = reader.read(text, offset)?;
    let outermost = reader.outermost;
    Ok(body.map(|body| script.add_let(&outermost, body)))
}

/// A `NAME` or nothing, and the terminator after it.
fn piece(input: &str) -> IResult<&str, (&str, Option<char>)> {
    let is_terminator = |character| matches!(character, ' ' | '\n');
    (take_till(is_terminator), opt(satisfy(is_terminator))).parse(input)
}

struct Reader<'s, 'c, 'n> {
    script: &'s mut Script,
    context: &'c mut Context<'n>,
    pending: Vec<ExprId>,
    outermost: Vec<Binding>,
    /// The inner definitions in force, each with the place on `pending` that its body takes.
    inner: Vec<(usize, Binding)>,
    /// How many definitions in force each name has.
    bound: ByName<u32>,
    /// The names that it has used and not defined.
    needed: FxHashSet<Name>,
}

impl<'s, 'c, 'n> Reader<'s, 'c, 'n> {
    fn new(script: &'s mut Script, context: &'c mut Context<'n>) -> Self {
        let mut bound = ByName::default();
        *bound.slot(Name::letter('u')) = 1;
        Self {
            script,
            context,
            pending: Vec::new(),
            outermost: Vec::new(),
            inner: Vec::new(),
            bound,
            needed: FxHashSet::default(),
        }
    }

    fn read(&mut self, text: &str, offset: usize) -> Parsed<Option<ExprId>> {
        let mut rest = text;
        while !rest.is_empty()
            && let Ok((after, (raw, end))) = piece(rest)
        {
            let at = text.len() - rest.len();
            let start = offset + at;
            let word = without_whitespace(raw);
            self.context.budget.work(1)?;
            if !word.is_empty() {
                // An application takes less than the name of its argument did.
                let bytes =
                    self.script.bytes() + self.context.terms.names.bytes() + size_of_val(self.outermost.as_slice());
                self.context.budget.hold(Account::Syntax, bytes)?;
                let name = self.context.terms.names.intern(&word);
                let span = Span::new(start, start + raw.trim_end().len());
                let ends_line =
                    || end == Some(' ') && after.split_once('\n').is_some_and(|(rest, _)| rest.trim().is_empty());
                let is_definition = end == Some('\n') && !after.trim_start().is_empty();
                let is_last_definition =
                    end == Some('\n') && !is_definition && self.pending.len() == 1 && !self.awaits_body();
                if is_last_definition {
                    self.note_last_definition(name, span);
                }
                if is_definition || is_last_definition {
                    self.define(name, span).map_err(|error| blame_whitespace(error, raw, false))?;
                } else {
                    if !self.is_bound(name) && self.needed.insert(name) {
                        let error = Fault::UnknownName(abridged(&word)).at(span);
                        let error = blame_whitespace(error, raw, !self.pending.is_empty() && ends_line());
                        self.script.needs.push(Need { name, must_precede: true, error });
                    }
                    self.push(name, span)?;
                }
            } else if end == Some(' ') && !self.apply() {
                match blank_line_end(text, at) {
                    Some(end) => {
                        rest = &text[end..];
                        continue;
                    }
                    None => {
                        return Err(Fault::TerminatorTooMany.at(Span::new(start + raw.len(), start + raw.len() + 1)));
                    }
                }
            }
            rest = after;
        }
        while self.apply() {}
        match self.inner.last() {
            Some((_, binding)) => Err(Fault::LetWithoutBody.at(binding.name_span)),
            None => Ok(self.pending.pop()),
        }
    }

    fn is_bound(&self, name: Name) -> bool {
        self.bound.get(name).is_some_and(|&count| count > 0)
    }

    /// An editor may have put that line feed in the place of a space.
    fn note_last_definition(&mut self, name: Name, span: Span) {
        let message = format!("the last line feed defines `{}` anew", abridged(self.context.terms.names.text(name)));
        let remark = Remark { message, hint: "to use the name there instead, put a space after it".to_owned(), span };
        if self.is_bound(name) {
            self.script.remarks.push(remark);
        } else {
            self.script.remark_if_defined = Some((name, remark));
        }
    }

    /// Whether an inner definition has just been made, so that its body must come next.
    fn awaits_body(&self) -> bool {
        self.inner.last().is_some_and(|&(place, _)| place == self.pending.len())
    }

    fn push(&mut self, name: Name, span: Span) -> Parsed<()> {
        if self.pending.len() > MOST_NESTING + 1 {
            return Err(Fault::TooDeep.at(span));
        }
        self.pending.push(self.script.add(Expr::Name(name), span));
        Ok(())
    }

    fn define(&mut self, name: Name, name_span: Span) -> Parsed<()> {
        let value = if self.awaits_body() { None } else { self.pending.pop() };
        let Some(value) = value else {
            return Err(Fault::NothingToDefine(abridged(self.context.terms.names.text(name))).at(name_span));
        };
        let binding = Binding { name, name_span, value };
        match self.pending.len() {
            0 => self.outermost.push(binding),
            place => self.inner.push((place, binding)),
        }
        *self.bound.slot(name) += 1;
        Ok(())
    }

    /// Applies the last but one expression to the last, which ends the definitions inside that.
    fn apply(&mut self) -> bool {
        let (&[.., function, argument], false) = (self.pending.as_slice(), self.awaits_body()) else {
            return false;
        };
        let place = self.pending.len() - 1;
        let first_ended = self.inner.partition_point(|&(earlier, _)| earlier < place);
        let ended: Vec<Binding> = self.inner.drain(first_ended..).map(|(_, binding)| binding).collect();
        for binding in &ended {
            *self.bound.slot(binding.name) -= 1;
        }
        let argument = self.script.add_let(&ended, argument);
        self.pending.truncate(place - 1);
        self.pending.push(self.script.add_apply(function, argument));
        true
    }
}

/// Names the cause where whitespace that nobody can see has led to an error about the name in `raw`.
fn blame_whitespace(error: SyntaxError, raw: &str, may_be_definition: bool) -> SyntaxError {
    let fault = match (error.fault, raw.trim().chars().find(|character| character.is_whitespace())) {
        (Fault::UnknownName(name) | Fault::NothingToDefine(name), Some(space)) => Fault::OtherSpace(name, space),
        (Fault::UnknownName(name), None) if may_be_definition => Fault::SpaceAfterDefinition(name),
        (other, _) => other,
    };
    SyntaxError { fault, ..error }
}

fn without_whitespace(raw: &str) -> Cow<'_, str> {
    if raw.contains(char::is_whitespace) { raw.replace(char::is_whitespace, "").into() } else { raw.into() }
}

/// Where the line around `at` ends, if it holds only whitespace.
fn blank_line_end(text: &str, at: usize) -> Option<usize> {
    let start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let end = text[at..].find('\n').map_or(text.len(), |length| at + length);
    text[start..end].trim().is_empty().then_some(end)
}
