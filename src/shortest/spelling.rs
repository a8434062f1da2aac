//! Other terms that are equal to one, and may have a shorter translation.

use crate::budget::{Bounded, Budget};
use crate::term::{Index, Name, Node, Term, Terms};

/// From here on numerals are never written out.
const LEAST_CALCULATED: u32 = 13;
/// Up to here every way to calculate a numeral is tried, and beyond it only so many factors.
const LARGEST_IN_FULL: u32 = 256;
const LARGEST_FACTOR: u32 = 4;

/// The ways to write a literal. A numeral may be calculated from smaller Church numerals.
pub fn of_literal(terms: &mut Terms, literal: Term, budget: &Budget) -> Bounded<Vec<Term>> {
    let (mut ways, node) = (Vec::new(), terms.node(literal));
    if !matches!(node, Node::Numeral(LEAST_CALCULATED..) | Node::Church(LEAST_CALCULATED..) | Node::Large(_)) {
        ways.push(terms.unfold(literal, budget)?);
    }
    let [x, f] = [0, 1].map(|index| terms.variable(index));
    match node {
        Node::Numeral(value @ 4..) => {
            let count = terms.add(Node::Church(value));
            ways.push(as_scott(terms, count));
        }
        Node::Large(number) => {
            let [mut count, base] = [0, 256].map(|value| terms.add(Node::Church(value)));
            let often = terms.apply(base, &[f]);
            for digit in terms.number(number).to_bytes_be() {
                terms.spend(budget)?;
                let digit = terms.add(Node::Church(digit.into()));
                let rest = terms.apply(digit, &[f, x]);
                let body = terms.apply(count, &[often, rest]);
                count = terms.lambda(&Name::CHURCH_BINDERS, body);
            }
            ways.push(as_scott(terms, count));
        }
        Node::Church(value @ 4..) => {
            let is_small = value <= LARGEST_IN_FULL;
            if is_small || !value.is_multiple_of(LARGEST_FACTOR) {
                let less = terms.add(Node::Church(value - 1));
                let (rest, first) = (terms.apply(less, &[f, x]), terms.apply(f, &[x]));
                let bodies = [terms.apply(f, &[rest]), terms.apply(less, &[f, first])];
                ways.extend(bodies.map(|body| terms.lambda(&Name::CHURCH_BINDERS, body)));
            }
            let factors = 2..=if is_small { value / 2 } else { LARGEST_FACTOR };
            for factor in factors.filter(|&factor| value.is_multiple_of(factor)) {
                let [left, right] = [factor, value / factor].map(|factor| terms.add(Node::Church(factor)));
                let inner = terms.apply(right, &[x]);
                let body = terms.apply(left, &[inner]);
                ways.push(terms.lambda(&[Name::letter('f')], body));
            }
            for exponent in 2..=value.ilog2() {
                let base = f64::from(value).powf(f64::from(exponent).recip()).round() as u32;
                if base.checked_pow(exponent) == Some(value) {
                    let [exponent, base] = [exponent, base].map(|number| terms.add(Node::Church(number)));
                    ways.push(terms.apply(exponent, &[base]));
                }
            }
        }
        _ => {}
    }
    Ok(ways)
}

fn as_scott(terms: &mut Terms, church: Term) -> Term {
    let less = terms.variable(2);
    let next = terms.scott(&Name::NUMERAL_BINDERS, 1, &[less]);
    let operands = [terms.lambda(&[Name::letter('n')], next), terms.add(Node::Numeral(0))];
    terms.apply(church, &operands)
}

/// John Tromp's `(\x y -> x y x) (\y x -> y (x y x))`. It unfolds to the same endless tree as `Y`, and is shorter in
/// some bases.
pub fn fixed_point(terms: &mut Terms) -> Term {
    let [inner, outer] = [0, 1].map(|index| terms.variable(index));
    let [left, again] = [terms.apply(outer, &[inner, outer]), terms.apply(inner, &[outer, inner])];
    let right = terms.apply(outer, &[again]);
    let [left, right] = [left, right].map(|body| terms.lambda(&[Name::letter('x'), Name::letter('y')], body));
    terms.apply(left, &[right])
}

/// The term after the β steps at its head that copy nothing but variables, if it has any.
pub fn inlined(terms: &mut Terms, term: Term, budget: &Budget) -> Bounded<Option<Term>> {
    // The first argument is the last here.
    let (mut head, mut arguments, mut reduced) = (term, Vec::new(), None);
    loop {
        terms.spend(budget)?;
        match (terms.node(head), arguments.last()) {
            (Node::Apply(function, argument) | Node::Let(argument, function), _) => {
                head = function;
                arguments.push(argument);
            }
            (Node::Defined(_) | Node::Constant(_), Some(_)) => head = terms.unfold(head, budget)?,
            (Node::Lambda(_, body), Some(&argument))
                if matches!(terms.node(argument), Node::Opened(_) | Node::Free(_))
                    || !uses_twice(terms, body, budget)? =>
            {
                head = terms.instantiate(body, argument, budget)?;
                arguments.pop();
                reduced = Some((head, arguments.clone()));
            }
            _ => break,
        }
    }
    Ok(reduced.map(|(head, mut arguments)| {
        arguments.reverse();
        terms.apply(head, &arguments)
    }))
}

/// For the body of a lambda that has no other index pointing out of it.
fn uses_twice(terms: &Terms, body: Term, budget: &Budget) -> Bounded<bool> {
    let (mut pending, mut uses) = (vec![(body, 0)], 0);
    while uses < 2
        && let Some((term, depth)) = pending.pop()
    {
        budget.work(1)?;
        match terms.node(term) {
            _ if terms.facts(term).loose <= depth => {}
            Node::Variable(Index(_)) => uses += 1,
            Node::Lambda(_, inner) => pending.push((inner, depth + 1)),
            node => pending.extend(node.children().map(|child| (child, depth))),
        }
    }
    Ok(uses > 1)
}
