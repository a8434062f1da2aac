//! The syntaxes with no bound names. A text is one term, which is built as it is read.

pub mod binary;
pub mod de_bruijn;
pub mod lazy_k;

use rustc_hash::FxHashMap;

use super::ast::{Action, Statement};
use super::error::Parsed;
use super::table::{Description, ExpressionParser, Writing};
use super::{Context, Fault, MOST_NESTING, Script, Span, Syntax, SyntaxError, let_notation};
use crate::budget::{Account, Budget};
use crate::term::{Name, Node, Term, Terms};

/// What they have in common.
const DESCRIPTION: Description =
    Description { writing: Writing::As(Syntax::Let), library: None, constants: &[], ..let_notation::DESCRIPTION };

/// Makes each distinct part once. Generated programs repeat themselves so much that this saves most
/// of their memory, and most of the machine's work.
struct Builder<'a> {
    terms: &'a mut Terms,
    budget: &'a Budget,
    known: FxHashMap<(Term, Option<Term>), Term>,
    variables: Vec<Term>,
}

impl<'a> Builder<'a> {
    fn new(context: &'a mut Context) -> Self {
        Self { terms: context.terms, budget: context.budget, known: FxHashMap::default(), variables: Vec::new() }
    }

    fn share(&mut self, key: (Term, Option<Term>), node: Node) -> Term {
        *self.known.entry(key).or_insert_with(|| self.terms.add(node))
    }

    fn variable(&mut self, index: u32) -> Term {
        while self.variables.len() <= index as usize {
            self.variables.push(self.terms.variable(self.variables.len() as u32));
        }
        self.variables[index as usize]
    }

    fn apply(&mut self, function: Term, argument: Term) -> Term {
        self.share((function, Some(argument)), Node::Apply(function, argument))
    }

    /// `depth` is the number of lambdas around it.
    fn lambda(&mut self, depth: u32, body: Term) -> Term {
        self.share((body, None), Node::Lambda(Name::nth_letter(depth), body))
    }

    /// Holds what is built to the limits. `open` constructs wait for their end, the last at `place`.
    fn spend(&self, open: usize, place: Span) -> Parsed<()> {
        self.budget.hold(Account::Work, self.known.len() * 32 + open * 16)?;
        self.terms.spend(self.budget)?;
        if open > 2 * MOST_NESTING { Err(Fault::TooDeep.at(place)) } else { Ok(()) }
    }
}

/// The script of a file that is one expression.
fn whole_file(text: &str, syntax: Syntax, context: &mut Context, parse: ExpressionParser) -> Parsed<Script> {
    let mut script = Script::default();
    if let Some(expr) = parse(text, 0, &mut script, context)? {
        script.statements.push(Statement { action: Action::Evaluate(expr), span: script.span(expr), syntax });
    }
    Ok(script)
}

/// The place of the character at `at`, or of the end. The text starts `offset` bytes into its source.
fn place(text: &str, offset: usize, at: usize) -> Span {
    Span::new(offset + at, offset + at + text[at..].chars().next().map_or(0, char::len_utf8))
}

fn unexpected(text: &str, offset: usize, at: usize, wanted: &'static str, hint: &'static str) -> SyntaxError {
    let found = text[at..].chars().next().map_or("the end of the input".to_owned(), |sign| format!("`{sign}`"));
    let span = if at == text.len() { place("", offset + text.trim_end().len(), 0) } else { place(text, offset, at) };
    SyntaxError { incomplete: at == text.len(), ..Fault::Expected { wanted, found, hint }.at(span) }
}
