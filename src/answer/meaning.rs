//! The questions that the machine answers, and those about a term as it is written.

use crate::budget::{Bounded, Budget, Stop, optional};
use crate::frontend::{Interpreter, Medium, Reply};
use crate::interpreter::statement::Run;
use crate::machine::Value;
use crate::observe::{
    Equality, Found, Head, Mismatch, Observation, ReadError, Reader, Type, {self},
};
use crate::report::{Failure, Fallible, Problem};
use crate::rewrite::{Eta, eta_reduce};
use crate::scope::hints::other_numeral;
use crate::scope::writing::Locals;
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print, quote_name, quote_text};
use crate::term::{DefinitionKind, Name, Node, Term, Visit};

/// Work to see whether a term that is compared with itself loops, or what else a value might be.
const GLANCE: u64 = 200_000;
const NAMES_IN_A_MESSAGE: usize = 24;

impl Interpreter {
    pub fn load_value(&mut self, term: Term, budget: &Budget) -> Bounded<Value> {
        self.machine.load(&self.terms, term, budget)
    }

    pub(crate) fn observation(&mut self, term: Term, syntax: Syntax, budget: &Budget) -> Fallible<Observation> {
        let value = self.load_value(term, budget)?;
        match observe::observe(&mut self.machine, &value, budget)?.0 {
            Head::Observed(observation) => Ok(observation),
            Head::Free(name) => {
                let hint = self.near_name(self.terms.names.text(name), syntax);
                Err(Failure::from(Problem::FreeHead(self.quoted(name))).with_hint(hint))
            }
            Head::Outer => unreachable!("a whole term holds no atoms but its free names"),
        }
    }

    /// The normal form of a whole term's value, η-reduced if that is on.
    pub fn normal_form(&mut self, value: Value, budget: &Budget) -> Bounded<Term> {
        let Some(normal) = observe::normal_form(&mut self.machine, &mut self.terms, value, budget)? else {
            unreachable!("a whole term holds no atoms but its free names")
        };
        if self.settings.eta == Eta::On { eta_reduce(&mut self.terms, normal, budget) } else { Ok(normal) }
    }

    pub(crate) fn normal_form_text(&mut self, term: Term, syntax: Syntax, budget: &Budget) -> Bounded<String> {
        let value = self.load_value(term, budget)?;
        let normal = self.normal_form(value, budget)?;
        self.free_heap(budget);
        Ok(self.write(normal, syntax, None, budget)?.text)
    }

    /// Makes the machine's memory available for the answer's text.
    fn free_heap(&mut self, budget: &Budget) {
        self.machine.tidy();
        budget.release(crate::budget::Account::Heap);
    }

    pub(crate) fn equality(&mut self, left: Term, right: Term, budget: &Budget) -> Bounded<Equality> {
        let is_same_term = self.terms.facts(left).hash == self.terms.facts(right).hash;
        let mut compare = || {
            let (left, right) = (self.load_value(left, budget)?, self.load_value(right, budget)?);
            observe::compare(&mut self.machine, left, right, self.settings.eta, budget)
        };
        if is_same_term { Ok(optional(budget.aside(GLANCE, compare))?.unwrap_or(Equality::Equal)) } else { compare() }
    }

    pub fn assert(&mut self, left: Term, right: Option<Term>, syntax: Syntax, budget: &Budget) -> Fallible<()> {
        let why = match right {
            Some(right) => match self.equality(left, right, budget)? {
                Equality::Equal => return Ok(()),
                Equality::BothLoop => "both sides loop".to_owned(),
                Equality::Different => {
                    match (self.glance(left, syntax, budget)?, self.glance(right, syntax, budget)?) {
                        (Some(left), Some(right)) if left != right => {
                            format!("the left side is {left}, and the right side is {right}")
                        }
                        _ => "the two sides differ".to_owned(),
                    }
                }
            },
            None => {
                let value = self.load_value(left, budget)?;
                match observe::observe(&mut self.machine, &value, budget)?.0 {
                    Head::Observed(Observation { taken: 2, head: 0, arguments: 0 }) => return Ok(()),
                    Head::Observed(Observation { taken: 2, head: 1, arguments: 0 }) => "it is false".to_owned(),
                    other => format!("expected true, {}", self.describe_head(other)),
                }
            }
        };
        Err(Problem::Assertion(why).into())
    }

    /// A short text for what a term evaluates to, if that is quickly found.
    fn glance(&mut self, term: Term, syntax: Syntax, budget: &Budget) -> Bounded<Option<String>> {
        optional(budget.aside(GLANCE, || {
            let value = self.load_value(term, budget)?;
            let declarations = self.scope.declarations();
            let best = observe::readings(&mut self.machine, &mut self.terms, &declarations, &value, budget)?
                .first()
                .map(|reading| reading.term);
            let (term, syntax) = match best {
                Some(reading) if syntax.has_literals() => (reading, Syntax::Let),
                _ => (self.normal_form(value, budget)?, syntax.written()),
            };
            let printed =
                print(&self.terms, term, Style { longest: Some(NAMES_IN_A_MESSAGE), ..Style::plain(syntax) }, budget)?;
            Ok(format!("`{}{}`", printed.text, if printed.cut { " …" } else { "" }))
        }))
    }

    fn describe_head(&self, head: Head) -> String {
        match head {
            Head::Observed(observation) => format!("observed {observation}"),
            Head::Free(name) => format!("observed the free name `{}` at the head", self.quoted(name)),
            Head::Outer => "observed a variable of the value around it".to_owned(),
        }
    }

    fn explain_mismatch(&self, error: ReadError) -> Failure {
        let Mismatch { places, expected, found } = match error {
            ReadError::Stopped(stop) => return stop.into(),
            ReadError::Mismatch(mismatch) => *mismatch,
        };
        let place = if places.is_empty() { "the whole value".to_owned() } else { places.join(" of ") };
        let observed = match found {
            Found::Head(head) => self.describe_head(head),
            Found::Number(code) => format!("observed the numeral {code}, which is no Unicode character"),
            Found::NotAnIteration => "observed neither `f` applied to one thing nor `x`".to_owned(),
        };
        let hint = match found {
            Found::Head(Head::Free(name)) => self
                .near_name(self.terms.names.text(name), Syntax::Let)
                .unwrap_or_else(|| format!("`{}` had no definition where it was used", self.quoted(name))),
            Found::Number(_) => "a character is a numeral below 1114112, and not from 55296 to 57343".to_owned(),
            Found::Head(Head::Observed(seen)) if let Some(hint) = other_numeral(&expected, seen) => hint.to_owned(),
            _ => expected.observations(&self.terms.names),
        };
        let message = format!("in {place}: expected {}, {observed}", expected.describe(&self.terms.names, 3));
        Failure::from(Problem::Mismatch(message)).with_hint(Some(hint))
    }

    fn with_reader<T>(
        &mut self,
        term: Term,
        budget: &Budget,
        read: impl FnOnce(&mut Reader, Value) -> Result<T, ReadError>,
    ) -> Fallible<T> {
        let (value, declarations) = (self.load_value(term, budget)?, self.scope.declarations());
        let result = read(&mut Reader::new(&mut self.machine, &mut self.terms, &declarations, budget), value);
        result.map_err(|error| self.explain_mismatch(error))
    }

    /// The value as a term of literals, with constructors as free names.
    pub(crate) fn read_as(&mut self, term: Term, wanted: &Type, budget: &Budget) -> Fallible<Term> {
        self.with_reader(term, budget, |reader, value| reader.read(value, wanted))
    }

    /// `:as`
    pub fn literal(&mut self, term: Term, wanted: &Type, budget: &Budget) -> Fallible<String> {
        let data = self.read_as(term, wanted, budget)?;
        self.free_heap(budget);
        Ok(match (wanted, self.terms.node(data)) {
            (Type::Church, Node::Church(count)) => count.to_string(),
            (Type::Char, Node::Numeral(code)) => quote_text(&String::from_iter(char::from_u32(code)), '\''),
            _ => print(&self.terms, data, Style::plain(Syntax::Let), budget)?.text,
        })
    }

    /// `:print`
    pub fn print_text(&mut self, term: Term, run: &mut Run, budget: &Budget) -> Fallible<()> {
        let is_held = run.sink.medium() == Medium::Json;
        let mut written = 0;
        let streamed = self.with_reader(term, budget, |reader, value| {
            reader.stream(value, |character| {
                // JSON holds the whole text until its end.
                written += if is_held { 3 * character.len_utf8() } else { 0 };
                budget.hold(crate::budget::Account::Output, written).map_err(|_| Stop::Output)?;
                run.sink.reply(Reply::Character(character))
            })
        });
        streamed?;
        Ok(run.sink.reply(Reply::EndOfText)?)
    }

    /// The term as the user would have written it: a lone name gives way to its definition.
    fn as_written(&mut self, mut term: Term, budget: &Budget) -> Bounded<Term> {
        while self.terms.node(term).is_folded() || matches!(self.terms.node(term), Node::Constant(_)) {
            term = self.terms.unfold(term, budget)?;
        }
        self.terms.unfold_where(term, budget, |terms, node| match node {
            Node::Defined(id) => terms.definition(id).kind == DefinitionKind::Local,
            _ => matches!(node, Node::Let(..)),
        })
    }

    /// `:vars`
    pub fn variables(&mut self, term: Term, syntax: Syntax, budget: &Budget) -> Bounded<String> {
        let written = self.as_written(term, budget)?;
        let list = |names: Vec<Name>| -> String {
            names
                .into_iter()
                .map(|name| format!(" {}", quote_name(self.terms.names.text(name), syntax.written())))
                .collect()
        };
        Ok(format!(
            "free:{}\nbound:{}",
            list(self.terms.free_names(written, budget)?),
            list(self.terms.used_binders(written, budget)?)
        ))
    }

    /// `:rename`
    pub fn rename(&mut self, old: Name, new: Name, term: Term, syntax: Syntax, budget: &Budget) -> Fallible<String> {
        let written = self.as_written(term, budget)?;
        let written = self.expressible(written, syntax, Locals::Unfolded, budget)?;
        let mut is_bound = false;
        let renamed = self.terms.rebuild(written, budget, |terms, term, _| {
            Ok(match terms.node(term) {
                Node::Lambda(name, body) if name == old => {
                    is_bound = true;
                    if old == new { Visit::Descend } else { Visit::Instead(terms.lambda(&[new], body)) }
                }
                _ => Visit::Descend,
            })
        })?;
        if !is_bound {
            return Err(Problem::NoSuchBinder(self.quoted(old)).into());
        }
        // The printer changes a name exactly where it would capture.
        let (before, after) = (self.write(written, syntax, None, budget)?, self.write(renamed, syntax, None, budget)?);
        if after.renamed > before.renamed {
            Err(Problem::Capture(self.quoted(old), self.quoted(new)).into())
        } else {
            Ok(after.text)
        }
    }
}
