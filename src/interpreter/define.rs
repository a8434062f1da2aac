//! The statements that add to the scope: definitions and declarations.

use std::rc::Rc;

use super::run::Run;
use super::{Channel, Interpreter};
use crate::budget::{Bounded, Budget};
use crate::report::{Diagnostic, Fallible, Problem, Severity};
use crate::resolve::Resolver;
use crate::scope::tree::{Family, Member};
use crate::scope::{Batch, Entry, TypeEntry};
use crate::syntax::Span;
use crate::syntax::ast::{DataDeclaration, Statement};
use crate::syntax::print::quoted;
use crate::term::{DefinitionId, DefinitionKind, Name, Node, Term, Terms};
use crate::{lint, lower};

/// A short definition ends before its own budget looks for Ctrl-C, and a look costs a tenth of its time.
const DEFINITIONS_PER_CHECK: usize = 64;

impl Interpreter {
    /// One definition, or a `mutual` group.
    pub(super) fn define(&mut self, statement: &Statement, run: &mut Run) -> Fallible<()> {
        let (budget, place) = (self.lowering_budget(), run.source.place(statement.span));
        if run.definitions.is_multiple_of(DEFINITIONS_PER_CHECK) {
            budget.check()?;
        }
        run.definitions += 1;
        let resolver = Resolver::new(&mut self.terms, &mut self.scope, &run.script, place, run.syntax, &budget);
        let mut tree = resolver.definitions(&statement.action)?;
        if let Some((message, hint)) =
            lint::equation(&tree, &self.scope, &self.terms).filter(|_| run.batch != Batch::PRELUDE)
        {
            if run.channel == Channel::Prompt && !self.is_replaying {
                return Err(Problem::Equation(message).at(statement.span).with_hint(Some(hint)));
            }
            run.remark(Diagnostic::new(Severity::Warning, message).with_hint(hint), statement.span)?;
        }
        let bodies = lower::definitions(&tree, &mut self.terms, &budget)?;
        self.lint(&tree, run, &budget)?;
        for (at, body) in bodies.into_iter().enumerate() {
            let Member { name, name_span, value, .. } = tree.members[at];
            if matches!(self.terms.node(body), Node::Apply(..)) && !self.terms.has_recursion(body) {
                self.try_church_numerals(body, tree.span(value), run, &budget)?;
            }
            // Where there is no `mutual`, the members of a group are statements of their own.
            let is_apart = tree.is_mutual && !run.syntax.notation().has_patterns;
            let written = if is_apart { name_span.to(tree.span(value)) } else { statement.span };
            let definition = self.add_entry(name, name_span, body, (written, false), run)?;
            if !tree.is_mutual {
                let reference = self.terms.definition(definition).reference;
                self.terms.set_parameters(reference, tree.parameters(value).count() as u32);
            }
            tree.members[at].definition = Some(definition);
        }
        if run.syntax.is_legible() {
            self.scope.origins.keep(tree);
        }
        Ok(())
    }

    /// `statement` is the span of the whole statement, and whether that declares a type.
    fn add_entry(
        &mut self,
        name: Name,
        at: Span,
        body: Term,
        statement: (Span, bool),
        run: &mut Run,
    ) -> Fallible<DefinitionId> {
        let is_repeat = self.scope.user_entry(name).is_some_and(|earlier| earlier.batch == run.batch);
        // Linear text rebinds names as a matter of course.
        if is_repeat && !run.syntax.about().rebinds_freely {
            let warning =
                Diagnostic::new(Severity::Warning, format!("`{}` is defined twice", quoted(&self.terms, name)));
            let elsa = if run.is_for_elsa() { ", and Elsa would refuse it" } else { "" };
            run.remark(warning.with_hint(format!("this one hides the first from here on{elsa}")), at)?;
        }
        let definition = self.terms.define(name, body, DefinitionKind::Global);
        let place = run.source.place(statement.0);
        self.scope.define(
            name,
            Entry { definition, place, syntax: run.syntax, batch: run.batch, is_constructor: statement.1 },
        );
        Ok(definition)
    }

    /// Each constructor takes its fields, and then one function for each constructor of the type.
    pub(super) fn declare(&mut self, declaration: &Rc<DataDeclaration>, span: Span, run: &mut Run) -> Fallible<()> {
        let budget = self.reading_budget();
        let cases: Vec<Name> = declaration.constructors.iter().map(|constructor| constructor.name).collect();
        self.terms.reserve(cases.len().saturating_mul(cases.len()), &budget).map_err(Problem::Stopped)?;
        let family = Rc::new(Family::declared(declaration));
        for (tag, constructor) in declaration.constructors.iter().enumerate() {
            let count = constructor.arguments.len() as u32;
            let fields: Vec<Term> = (0..count).rev().map(|at| self.terms.variable(at + cases.len() as u32)).collect();
            let value = self.terms.scott(&cases, tag, &fields);
            let body = self.terms.lambda(&(0..count).map(Name::nth_letter).collect::<Vec<Name>>(), value);
            let definition = self.add_entry(constructor.name, constructor.span, body, (span, true), run)?;
            self.terms.set_parameters(self.terms.definition(definition).reference, count);
            self.scope.origins.keep_constructor(definition, &family, tag);
            if declaration.has_dispatchers {
                let name = format!("{}_Dispatch", self.terms.names.text(constructor.name));
                let (name, body) =
                    (self.terms.names.intern(&name), dispatcher(&mut self.terms, declaration, tag, &budget)?);
                self.add_entry(name, constructor.span, body, (span, false), run)?;
            }
        }
        self.scope.declare(TypeEntry {
            declaration: Rc::clone(declaration),
            place: run.source.place(span),
            batch: run.batch,
        });
        Ok(())
    }
}

/// `\onMatch otherwise value -> value …`, where any other constructor drops its fields.
fn dispatcher(terms: &mut Terms, declaration: &DataDeclaration, tag: usize, budget: &Budget) -> Bounded<Term> {
    let mut body = terms.variable(0);
    for (at, constructor) in declaration.constructors.iter().enumerate() {
        let fields: Vec<Name> = constructor.arguments.iter().map(|field| field.name).filter(|_| at != tag).collect();
        let chosen = terms.variable(if at == tag { 2 } else { 1 + fields.len() as u32 });
        let arm = terms.lambda(&fields, chosen);
        body = terms.apply(body, &[arm]);
        terms.spend(budget)?;
    }
    let names = ["onMatch", "otherwise", "value"].map(|text| terms.names.intern(text));
    Ok(terms.lambda(&names, body))
}
