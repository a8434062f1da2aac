//! A reduction under way, whichever engine takes its steps, and the strategy that a question gets.

use super::Evaluator;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::explain::{Question, Tracer};
use crate::report::{Audience, Diagnostic};
use crate::rewrite::redex::Turn;
use crate::rewrite::{Folded, Rewriter, Rule, Strategy};
use crate::scope::tree::Tree;
use crate::scope::writing::Locals;
use crate::syntax::Calculus;
use crate::syntax::print::Printed;
use crate::term::{Name, Node, Term};

/// A line is cut after so many times its usual length, if its redex is further on than that length.
const FURTHER_FOR_A_REDEX: usize = 30;
const LOOP_CHECK_WORK: u64 = 100_000;

enum Engine {
    Rewriter(Box<Rewriter>),
    Tracer(Box<Tracer>),
}

pub struct Steps {
    pub strategy: Strategy,
    engine: Engine,
    /// The steps that led to its first term.
    before: u64,
    /// For the rewriter, the way to the redex that is being stepped over.
    watched: Vec<Turn>,
}

/// The strategy that is set, or else the one that `auto` means for this question and audience.
pub fn strategy_for(
    evaluator: &Evaluator,
    question: &Question,
    audience: Audience,
    budget: &Budget,
) -> Bounded<Strategy> {
    match (evaluator.settings.strategy, audience) {
        (None, Audience::Prompt | Audience::Reader) => strategy_in_its_own_terms(evaluator, question, budget),
        _ => Ok(evaluator.strategy()),
    }
}

/// The strategy whose steps are written in the same terms as the question.
pub fn strategy_in_its_own_terms(evaluator: &Evaluator, question: &Question, budget: &Budget) -> Bounded<Strategy> {
    let (Evaluator { terms, scope, syntax, .. }, term) = (evaluator, question.term);
    if syntax.about().calculus == Calculus::PureLambda {
        let is_combination = scope.is_built_in_combination(term, *syntax, terms, budget)?;
        let has_combinator = terms.has_beta_redex(term) && syntax.about().library.is_some();
        return Ok(if is_combination && has_combinator { Strategy::Weak } else { Strategy::Normal });
    }
    if terms.is_combinatory(term) {
        return Ok(Strategy::B);
    }
    let has_case = |tree: &Tree| !tree.cases().is_empty();
    let mut is_program = terms.has_recursion(term) || question.tree.as_deref().is_some_and(has_case);
    terms.explore(term, budget, |part, node| {
        is_program |= match node {
            Node::Defined(id) if !terms.is_combinatory(part) => {
                scope.is_built_in(id, terms)
                    || scope.origins.constructor(id).is_some()
                    || scope.origins.of(id).is_some_and(|(tree, _)| has_case(tree))
            }
            _ => node.is_literal(),
        };
        !is_program
    })?;
    Ok(if is_program { Strategy::Need } else { Strategy::Normal })
}

impl Steps {
    pub fn new(evaluator: &mut Evaluator, question: &Question, strategy: Strategy, budget: &Budget) -> Bounded<Self> {
        let engine = if strategy.about().shares {
            Engine::Tracer(Tracer::new(question, &mut evaluator.explaining(budget))?.into())
        } else {
            let eta = evaluator.settings.eta;
            Engine::Rewriter(Rewriter::new(evaluator.terms, question.term, strategy, eta, budget)?.into())
        };
        Ok(Self { strategy, engine, before: 0, watched: Vec::new() })
    }

    /// Counts from here on as if so many steps had come first.
    pub fn after(self, before: u64) -> Self {
        Self { before, ..self }
    }

    pub fn count(&self) -> u64 {
        self.before
            + match &self.engine {
                Engine::Rewriter(rewriter) => rewriter.steps(),
                Engine::Tracer(tracer) => tracer.steps(),
            }
    }

    /// Lets the steps go round a loop, for one who asked for a number of them.
    pub fn ignore_loops(&mut self) {
        match &mut self.engine {
            Engine::Rewriter(rewriter) => rewriter.ignore_loops(),
            Engine::Tracer(tracer) => tracer.ignore_loops(),
        }
    }

    /// `None` means that the term is a value.
    pub fn next_rule(&mut self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Option<Rule>> {
        match &mut self.engine {
            Engine::Rewriter(rewriter) => rewriter.next_rule(evaluator.terms, budget),
            Engine::Tracer(tracer) => tracer.next_rule(&mut evaluator.explaining(budget)),
        }
    }

    pub fn advance(&mut self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Option<Rule>> {
        match &mut self.engine {
            Engine::Rewriter(rewriter) => rewriter.advance(evaluator.terms, budget),
            Engine::Tracer(tracer) => tracer.advance(&mut evaluator.explaining(budget)),
        }
    }

    /// Goes on until the count of steps is `total`, and says whether the term is then a value.
    pub fn run_to(&mut self, total: u64, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<bool> {
        if let Engine::Rewriter(rewriter) = &mut self.engine {
            return rewriter.run_to(total.saturating_sub(self.before), evaluator.terms, budget);
        }
        while self.count() < total && self.advance(evaluator, budget)?.is_some() {}
        Ok(self.next_rule(evaluator, budget)?.is_none())
    }

    /// The definition that is called or unfolded next.
    pub fn next_name(&mut self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Option<Name>> {
        Ok(match (self.next_rule(evaluator, budget)?, &self.engine) {
            (Some(Rule::Call(name, _)), _) => Some(name),
            (Some(Rule::Combinator(constant)), _) => Some(constant.name()),
            (Some(Rule::Unfold), Engine::Rewriter(rewriter)) => rewriter.name_in_focus(evaluator.terms),
            _ => None,
        })
    }

    /// Keeps an eye on the next redex, for [`Self::is_inside_watched`].
    pub fn watch_next(&mut self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<()> {
        self.run_to(self.count(), evaluator, budget)?;
        match &mut self.engine {
            Engine::Rewriter(rewriter) => self.watched = rewriter.path_to_redex(),
            Engine::Tracer(tracer) => tracer.watch_next(&mut evaluator.explaining(budget))?,
        }
        Ok(())
    }

    /// Whether the next step is in what the watched redex has become.
    pub fn is_inside_watched(&mut self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<bool> {
        let is_value = self.run_to(self.count(), evaluator, budget)?;
        match &mut self.engine {
            Engine::Rewriter(rewriter) => Ok(!is_value && rewriter.path_to_redex().starts_with(&self.watched)),
            Engine::Tracer(tracer) => tracer.is_inside_watched(&mut evaluator.explaining(budget)),
        }
    }

    /// The term as it stands, names folded. A graph with sharing has none that could be rewritten further.
    pub fn term(&self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Option<Term>> {
        match &self.engine {
            Engine::Rewriter(rewriter) => rewriter.term(evaluator.terms, budget).map(Some),
            Engine::Tracer(_) => Ok(None),
        }
    }

    /// The term as it stands, with its next redex marked. `longest` cuts it after about so many names.
    pub fn line(&mut self, evaluator: &mut Evaluator, longest: Option<usize>, budget: &Budget) -> Bounded<Printed> {
        let next = self.next_rule(evaluator, budget);
        let (mark, afterwards) = (evaluator.terms.mark(), next.is_err().then(|| budget.for_afterwards()));
        let budget = afterwards.as_ref().unwrap_or(budget);
        let shown = match &self.engine {
            Engine::Rewriter(rewriter) => {
                next?;
                let marked = rewriter.marked_term(evaluator.settings.unfolds, evaluator.terms, budget)?;
                as_stepped(evaluator, marked, self.strategy, Locals::Folded, budget)?
            }
            // The library may fail before the next step, and this line is still good.
            Engine::Tracer(tracer) => {
                let marked = tracer.marked_term(&mut evaluator.explaining(budget))?;
                as_stepped(evaluator, marked, self.strategy, Locals::Unfolded, budget)?
            }
        };
        let write = |longest: Option<usize>| evaluator.writer().write(evaluator.terms, shown, longest, budget);
        let printed = match write(longest)? {
            printed if printed.cut && printed.marks.is_empty() && matches!(next, Ok(Some(_))) => {
                write(longest.map(|names| FURTHER_FOR_A_REDEX * names))
            }
            printed => Ok(printed),
        };
        evaluator.terms.release(mark);
        printed
    }

    /// For the printer: the term as it stands, in which no name is folded that cannot be typed back.
    pub fn written_term(&self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Term> {
        let term = match &self.engine {
            Engine::Rewriter(rewriter) => rewriter.term(evaluator.terms, budget)?,
            Engine::Tracer(tracer) => tracer.term(&mut evaluator.explaining(budget))?,
        };
        as_stepped(evaluator, term, self.strategy, Locals::Unfolded, budget)
    }

    /// For the printer, once there is no step left. What a strategy leaves folded must still mean the same to the reader.
    pub fn written_value(&self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Term> {
        let value = match &self.engine {
            Engine::Rewriter(rewriter) => rewriter.value(evaluator.terms, budget)?,
            Engine::Tracer(tracer) => tracer.term(&mut evaluator.explaining(budget))?,
        };
        if matches!(self.strategy.about().folded, Folded::Nothing | Folded::Constants) {
            return Ok(value);
        }
        // `it` is about to mean something else.
        let it = evaluator.scope.last.map(|(_, it)| evaluator.terms.node(it));
        let value = evaluator.terms.unfold_where(value, budget, |_, node| Some(node) == it)?;
        evaluator.writer().expressible(evaluator.terms, value, Locals::Unfolded, budget)
    }

    /// Fails if the machine finds that the term loops. Only a strategy whose loops grow needs to ask.
    pub fn check_for_loop(&self, evaluator: &mut Evaluator, more_work: u64, budget: &Budget) -> Bounded<()> {
        let (Engine::Rewriter(rewriter), true) = (&self.engine, self.strategy.grows_loops()) else { return Ok(()) };
        let application = rewriter.current_application(evaluator.terms);
        let result = budget.aside(LOOP_CHECK_WORK + more_work, || {
            let value = evaluator.load(application, budget)?;
            evaluator.machine.evaluate(&value, budget).map(drop)
        });
        evaluator.machine.tidy();
        if matches!(result, Err(Stop::Loop(_))) { result } else { optional(result).map(drop) }
    }

    /// Why the steps ended early, if a value had the wrong type.
    pub fn notes(&mut self, evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Vec<Diagnostic>> {
        match &mut self.engine {
            Engine::Rewriter(_) => Ok(Vec::new()),
            Engine::Tracer(tracer) => tracer.mismatch(&mut evaluator.explaining(budget)),
        }
    }
}

/// Under Strategy B a name that must be unfolded to be shown is shown translated.
pub fn as_stepped(
    evaluator: &mut Evaluator,
    term: Term,
    strategy: Strategy,
    locals: Locals,
    budget: &Budget,
) -> Bounded<Term> {
    let shown = evaluator.writer().expressible(evaluator.terms, term, locals, budget)?;
    if strategy.translates() && shown != term { evaluator.terms.eliminate_lambdas(shown, budget) } else { Ok(shown) }
}
