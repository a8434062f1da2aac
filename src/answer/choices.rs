//! The different ways to reduce one term: its redexes, its reduction graph, and each strategy.

use std::fmt::Write;

use super::Evaluator;
use super::reduction::Reduction;
use crate::budget::{Account, Bounded, Budget, Stop, optional};
use crate::explain::Question;
use crate::picture::Reductions;
use crate::report::counted;
use crate::rewrite::STRATEGIES;
use crate::rewrite::redex::{Kind, Redexes};
use crate::scope::writing::Locals;
use crate::term::{Distinct, Term};

/// A reduction graph is cut at so many terms, or after this much work.
const MOST_TERMS: usize = 200;
const GRAPH_WORK: u64 = 20_000_000;
const NAMES_IN_A_LABEL: usize = 60;
const NAMES_IN_AN_INPUT: usize = 2000;
const NAMES_IN_A_ROW: usize = 100;
/// The work that a row of `:compare` may take for each of `value-steps`, and at least.
const WORK_PER_STEP: u64 = 400;
const LEAST_WORK: u64 = 2_000_000;

/// A line for each redex, with the term that its step gives.
pub fn redexes(evaluator: &mut Evaluator, term: Term, kind: Kind, budget: &Budget) -> Bounded<String> {
    let (mut all, mut text) = (Redexes::of(term, kind), String::new());
    for number in 1.. {
        let Some(redex) = all.next(evaluator.terms, budget)? else { break };
        let mark = evaluator.terms.mark();
        let after = redex.contract(term, evaluator.terms, budget)?;
        let _ = write!(text, "{}{number}. {}", if number > 1 { "\n" } else { "" }, evaluator.show(after, budget)?);
        evaluator.terms.release(mark);
        budget.hold(Account::Trace, 2 * text.len()).map_err(|_| Stop::Output)?;
    }
    Ok(text)
}

/// Every β reduction, or every weak one, breadth first, with one vertex for each term up to bound names.
pub fn reductions(evaluator: &mut Evaluator, term: Term, budget: &Budget) -> Bounded<Reductions> {
    let (kind, start) = Kind::as_typed(evaluator.strategy(), term, evaluator.terms, budget)?;
    let (mut graph, mut found) = (Reductions::default(), Distinct::default());
    found.number(start, evaluator.terms, budget)?;
    let explored = budget.allowing(GRAPH_WORK, || {
        while let Some(&from) = found.terms().get(graph.explored) {
            let mut all = Redexes::of(from, kind);
            while let Some(redex) = all.next(evaluator.terms, budget)? {
                let to = redex.contract(from, evaluator.terms, budget)?;
                let number = found.find(to, evaluator.terms, budget)?.unwrap_or(found.terms().len());
                if number == MOST_TERMS || graph.steps.len() == MOST_TERMS * 10 {
                    return Ok(());
                }
                graph.steps.push((graph.explored, found.number(to, evaluator.terms, budget)?));
            }
            graph.explored += 1;
        }
        Ok(())
    });
    explored.or_else(|stop| if stop == Stop::Allowance { Ok(()) } else { Err(stop) })?;
    for &term in found.terms() {
        let shown = evaluator.writer().expressible(evaluator.terms, term, Locals::Folded, budget)?;
        let printed = evaluator.writer().write(evaluator.terms, shown, Some(NAMES_IN_A_LABEL), budget)?;
        graph.terms.push((printed.elided(), Redexes::of(term, kind).next(evaluator.terms, budget)?.is_none()));
        let whole = evaluator.writer().write(evaluator.terms, term, Some(NAMES_IN_AN_INPUT), budget)?;
        graph.inputs.push((!whole.cut).then_some(whole.text));
    }
    Ok(graph)
}

/// A row for each strategy: its name, its steps, and its value or why it has none.
pub fn compare_strategies(evaluator: &mut Evaluator, question: &Question, budget: &Budget) -> Bounded<String> {
    let (most, mut rows) = (evaluator.settings.value_steps, Vec::new());
    for &(strategy, _) in STRATEGIES {
        budget.change_engine();
        let Reduction { steps, value } = budget.allowing(most.saturating_mul(WORK_PER_STEP).max(LEAST_WORK), || {
            Reduction::of(evaluator, question, strategy, Some(NAMES_IN_A_ROW), budget, |evaluator, steps| {
                let has_ended = steps.run_to(most, evaluator, budget)?;
                if !has_ended {
                    steps.check_for_loop(evaluator, 0, budget)?;
                }
                Ok(has_ended)
            })
        });
        let outcome = match value {
            Err(Stop::Loop(_)) => "loops".to_owned(),
            other => match optional(other)?.flatten() {
                Some(value) if value.is_whole() => value.text,
                Some(value) => value.text + " …",
                None => "no value so far".to_owned(),
            },
        };
        let (name, width) =
            if evaluator.syntax.about().is_for_a_course { (strategy.title(), 21) } else { (strategy.name(), 11) };
        rows.push(format!("{name:width$}  {:>11}  {outcome}", counted(steps, "step")));
    }
    Ok(rows.join("\n"))
}
