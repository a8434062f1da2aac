//! Whether one term stands to another as a step claims.

use super::search::reaches;
use crate::answer::Evaluator;
use crate::budget::{Bounded, Budget, Stop, optional};
use crate::observe::{Equality, compare};
use crate::rewrite::redex::{Kind, Redexes};
use crate::rewrite::{Eta, Rewriter, Strategy};
use crate::syntax::proof::{Claim, NormalForm, Order, Relation};
use crate::term::{Constants, DefinitionKind, Node, Term, Terms, Visit};

/// With a form, `=b>` may also unfold or fold definitions in its result, as it may for Elsa.
pub fn claim_holds(evaluator: &mut Evaluator, claim: Claim, from: Term, to: Term, budget: &Budget) -> Bounded<bool> {
    if claim.form.is_none() || claim.relation != Relation::One(Order::Any) {
        return holds(evaluator, claim.relation, from, to, budget);
    }
    let (from, mut found) = (as_seen(evaluator.terms, claim.relation, from, budget)?, false);
    each_result(evaluator.terms, claim.relation, from, budget, |terms, result| {
        found = terms.alpha_equal(result, to, budget)?;
        Ok(!found)
    })?;
    Ok(found)
}

/// Whether two terms differ only in bound names, and their other names mean the same.
pub fn is_written_alike(terms: &mut Terms, left: Term, right: Term, budget: &Budget) -> Bounded<bool> {
    let [ours, theirs] = [left, right].map(|term| {
        let seen = as_seen(terms, Relation::Alpha, term, budget)?;
        comparable(terms, Relation::Alpha, seen, budget)
    });
    Ok(terms.is_same(ours?, theirs?, budget)? && terms.alpha_equal(left, right, budget)?)
}

pub fn holds(evaluator: &mut Evaluator, relation: Relation, from: Term, to: Term, budget: &Budget) -> Bounded<bool> {
    let terms = &mut *evaluator.terms;
    let (from, to) = (as_seen(terms, relation, from, budget)?, as_seen(terms, relation, to, budget)?);
    let is_normal = !terms.has_beta_redex(to);
    match relation {
        Relation::Normalises if !is_normal => Ok(false),
        // Normal order reaches a normal form if anything does, so the machine can decide.
        Relation::Normalises | Relation::Many(Order::Any | Order::Normal) if is_normal => {
            Ok(!differ(evaluator, from, to, budget)?)
        }
        Relation::Many(_)
            if optional(budget.allowing(GLANCE, || differ(evaluator, from, to, budget)))? == Some(true) =>
        {
            Ok(false)
        }
        Relation::Many(Order::Any) => reaches(evaluator.terms, from, to, budget),
        Relation::Many(order) => is_on_the_way(evaluator.terms, order, from, to, budget),
        _ => {
            let (wanted, mut found) = (comparable(evaluator.terms, relation, to, budget)?, false);
            each_result(evaluator.terms, relation, from, budget, |terms, result| {
                let result = comparable(terms, relation, result, budget)?;
                found = terms.is_same(result, wanted, budget)?;
                Ok(!found)
            })?;
            Ok(found)
        }
    }
}

/// Work to see at once that two terms have nothing in common.
pub const GLANCE: u64 = 200_000;

/// True only if no term is a reduct of both.
pub fn differ(evaluator: &mut Evaluator, left: Term, right: Term, budget: &Budget) -> Bounded<bool> {
    let (left, right) = (evaluator.load(left, budget)?, evaluator.load(right, budget)?);
    let compared = compare(evaluator.machine, left, right, Eta::Off, budget);
    evaluator.machine.tidy();
    Ok(compared? == Equality::Different)
}

fn keeps_names(relation: Relation) -> bool {
    matches!(relation, Relation::Alpha | Relation::One(Order::Any))
}

/// The term with as much unfolded as the relation sees.
pub fn as_seen(terms: &mut Terms, relation: Relation, term: Term, budget: &Budget) -> Bounded<Term> {
    if !keeps_names(relation) {
        return terms.unfold_all(term, Constants::AsLambdas, budget);
    }
    terms.unfold_where(term, budget, |terms, node| match node {
        Node::Defined(id) => terms.definition(id).kind == DefinitionKind::Local,
        _ => matches!(node, Node::Let(..)),
    })
}

/// The term for [`Terms::is_same`], which looks through definitions where the relation must not.
pub fn comparable(terms: &mut Terms, relation: Relation, term: Term, budget: &Budget) -> Bounded<Term> {
    if !keeps_names(relation) {
        return Ok(term);
    }
    terms.rebuild(term, budget, |terms, term, _| {
        let Node::Defined(id) = terms.node(term) else { return Ok(Visit::Descend) };
        let name = terms.add(Node::Free(terms.definition(id).name));
        Ok(Visit::Done(terms.add(Node::Cons(name, name))))
    })
}

/// Shows `take` each term that one step can give, for as long as it answers true.
pub fn each_result(
    terms: &mut Terms,
    relation: Relation,
    from: Term,
    budget: &Budget,
    mut take: impl FnMut(&mut Terms, Term) -> Bounded<bool>,
) -> Bounded<()> {
    let kind = match relation {
        Relation::One(Order::Any) => Kind::WrittenBeta,
        Relation::Eta => Kind::Eta,
        Relation::One(order) => {
            let mut rewriter = rewriter(terms, order, from, budget)?;
            if rewriter.advance(terms, budget)?.is_some() {
                let result = rewriter.term(terms, budget)?;
                take(terms, result)?;
            }
            return Ok(());
        }
        _ => return take(terms, from).map(drop),
    };
    let mut all = Redexes::of(from, kind);
    while let Some(redex) = all.next(terms, budget)? {
        let result = redex.contract(from, terms, budget)?;
        if !take(terms, result)? {
            break;
        }
    }
    Ok(())
}

fn rewriter(terms: &mut Terms, order: Order, term: Term, budget: &Budget) -> Bounded<Rewriter> {
    Rewriter::new(
        terms,
        term,
        if order == Order::Applicative { Strategy::Applicative } else { Strategy::Normal },
        Eta::Off,
        budget,
    )
}

fn is_on_the_way(terms: &mut Terms, order: Order, from: Term, to: Term, budget: &Budget) -> Bounded<bool> {
    let is_last = !terms.has_beta_redex(to);
    let mut rewriter = rewriter(terms, order, from, budget)?;
    loop {
        let has_ended = rewriter.next_rule(terms, budget)?.is_none();
        if (has_ended || !is_last) && rewriter.term(terms, budget).and_then(|now| terms.is_same(now, to, budget))? {
            return Ok(true);
        }
        match rewriter.advance(terms, budget) {
            // After a loop every term has had its turn.
            Ok(None) | Err(Stop::Loop(_)) => return Ok(false),
            other => other?,
        };
    }
}

pub fn has_form(terms: &mut Terms, term: Term, form: NormalForm, budget: &Budget) -> Bounded<bool> {
    let term = terms.unfold_where(term, budget, |_, node| matches!(node, Node::Let(..) | Node::Defined(_)))?;
    Ok(match form {
        NormalForm::Strong => !terms.has_beta_redex(term),
        NormalForm::Weak => !terms.has_weak_redex(term),
        NormalForm::Head => {
            Rewriter::new(terms, term, Strategy::Head, Eta::Off, budget)?.next_rule(terms, budget)?.is_none()
        }
    })
}
