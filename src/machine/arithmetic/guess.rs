//! The laws that fit a function's results on small numerals. A wrong guess only fails its proof.

use super::law::{Law, MOST_INPUTS, Operand, Operation, Whole};
use super::numbers::{InWords, NoNumber};

pub type Inputs = [u64; MOST_INPUTS];
/// True is the numeral zero.
pub type Sample = (Inputs, Whole<u64>);

const FIRST_INPUTS: Inputs = [3, 2, 4, 3];
const OTHER_INPUTS: [Inputs; 12] = [
    [2, 2, 2, 2],
    [1, 3, 2, 5],
    [7, 3, 1, 2],
    [2, 7, 3, 1],
    [3, 1, 7, 2],
    [1, 2, 2, 7],
    [6, 2, 3, 3],
    [2, 6, 6, 1],
    [5, 5, 1, 1],
    [4, 1, 1, 4],
    [0, 1, 2, 3],
    [3, 0, 0, 1],
];
/// A function of one input can be tried further, which shows a larger constant divisor.
const LONE_INPUTS: [u64; 6] = [9, 10, 11, 16, 20, 23];
const LARGEST_CONSTANT: u32 = 10;

/// The first inputs, then those with each made one larger, and then some others.
pub fn inputs_to_try(count: usize) -> impl Iterator<Item = Inputs> {
    let raised = (0..count).map(|raised| std::array::from_fn(|at| FIRST_INPUTS[at] + u64::from(at == raised)));
    let lone = LONE_INPUTS.into_iter().filter(move |_| count == 1).map(|input| [input; MOST_INPUTS]);
    [FIRST_INPUTS].into_iter().chain(raised).chain(OTHER_INPUTS).chain(lone)
}

/// `samples` starts with those for the first `count + 1` of [`inputs_to_try`].
pub fn guesses(samples: &[Sample], count: usize) -> impl Iterator<Item = Law> {
    let is_truth = samples.iter().any(|(_, result)| *result == Whole::Truth(false));
    let completed = shapes(count).flat_map(move |law| match is_truth {
        true => [Some(as_truth(law, true)), Some(as_truth(law, false))],
        false => [with_weights(law, samples, count), None],
    });
    completed.flatten().filter(move |law| {
        samples.iter().all(|(inputs, result)| match law.evaluate(&InWords, &inputs[..count]) {
            Ok(Whole::Truth(true)) => *result == Whole::Numeral(0),
            Ok(value) => value == *result,
            Err(why) => why == NoNumber::Undefined,
        })
    })
}

fn as_truth(law: Law, at_zero: bool) -> Law {
    Law { at_zero: Some(at_zero), ..law }
}

/// Every operation on every pair of operands, the simplest first.
fn shapes(count: usize) -> impl Iterator<Item = Law> {
    use Operation::{Difference, Distance, Minimum, Nothing, Power, Product, Quotient, Remainder};
    let inputs = move || (0..count as u8).map(Some);
    let operands = move || {
        let variable = [0, 1].into_iter().flat_map(move |more| inputs().map(move |input| Operand(input, more)));
        variable.chain((1..=LARGEST_CONSTANT).map(|constant| Operand(None, constant)))
    };
    let pairs = move || {
        operands()
            .flat_map(move |left| operands().filter(move |right| right.0 != left.0).map(move |right| [left, right]))
    };
    let law = |operation, operands, factor| Law {
        operation,
        operands,
        factor,
        weights: [0; MOST_INPUTS],
        constant: 0,
        at_zero: None,
    };
    let plain = [Difference, Distance, Minimum, Product, Quotient, Remainder, Power].into_iter();
    [law(Nothing, [Operand(None, 0); 2], None)]
        .into_iter()
        .chain(plain.flat_map(move |operation| pairs().map(move |operands| law(operation, operands, None))))
        .chain(inputs().flat_map(move |factor| pairs().map(move |operands| law(Power, operands, factor))))
}

/// Adds the multiples of the inputs, and the constant, that the first samples ask for.
fn with_weights(law: Law, samples: &[Sample], count: usize) -> Option<Law> {
    let surplus = |(inputs, result): &Sample| match (result, law.evaluate(&InWords, &inputs[..count])) {
        (Whole::Numeral(result), Ok(Whole::Numeral(value))) => u32::try_from(result.checked_sub(value)?).ok(),
        _ => None,
    };
    let first = surplus(&samples[0])?;
    let mut completed = Law { constant: first, ..law };
    for at in 0..count {
        completed.weights[at] = surplus(&samples[1 + at])?.checked_sub(first)?;
        completed.constant =
            completed.constant.checked_sub(completed.weights[at].checked_mul(FIRST_INPUTS[at] as u32)?)?;
    }
    Some(completed)
}
