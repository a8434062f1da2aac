//! What the program is sure to need. A try that it needs is no speculation, and has no allowance.
//!
//! If a law gives different results for two ways in which an input might go on, then the lazy code
//! cannot give either of them without looking at that input.

use super::Runtime;
use super::count::{Under, Walk};
use super::frames::{Frame, frames};
use crate::machine::arithmetic::{InWords, Operation};
use crate::machine::code::{Code, frame, op, shortcut, wait};
use crate::machine::formula::{Number, Purpose, Shortcut, Slot};

/// An input that is being waited for is packed, so it has few objects.
const MOST_CELLS: u64 = 16;

/// How much of a numeral is looked at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Demand {
    Head,
    Whole,
}

/// The value that a number would have if all its inputs ended now, and one of them after `more` successors.
fn value_so_far(number: &Number, walk: &impl Fn(Slot) -> Walk, (longer, more): (Slot, u64)) -> Option<u64> {
    let input = |slot: Slot| walk(slot).successors as u64 + if slot == longer { more } else { 0 };
    number.evaluate(&InWords, &input).ok()
}

/// The input that a shortcut waits for, if all the others are whole and every number has room to spare.
fn only_missing(shortcut: &Shortcut, walk: &impl Fn(Slot) -> Walk) -> Option<Slot> {
    let mut missing = None;
    for &slot in &shortcut.calculation.inputs {
        let found = walk(slot);
        if found.successors >= 1 << 63 || found.under == Under::Large {
            return None;
        }
        if found.under != Under::Zero && missing.replace(slot).is_some() {
            return None;
        }
    }
    missing
}

/// The smaller side of a comparison, if the side that is waited for has passed it. The lazy code
/// will hardly look further. This is only a guess, and decides nothing but who does the work.
#[inline(never)]
pub fn has_seen_enough(shortcut: &Shortcut, walk: &impl Fn(Slot) -> Walk) -> Option<u64> {
    let ([left, right], slot) = (shortcut.sides()?, only_missing(shortcut, walk)?);
    let (growing, fixed) = if left.uses(slot) { (left, right) } else { (right, left) };
    let bound = value_so_far(fixed, walk, (slot, 0)).filter(|_| growing.grows_with(slot) && !fixed.uses(slot))?;
    (value_so_far(growing, walk, (slot, 0))? > bound).then_some(bound)
}

/// What a shortcut needs of the input that it waits for, given what is needed of its own result.
fn demand_of(shortcut: &Shortcut, walk: &impl Fn(Slot) -> Walk, on_result: Demand) -> Option<Demand> {
    let number = &shortcut.calculation.number;
    let is_whole = match shortcut.purpose {
        Purpose::Accumulator => return None,
        Purpose::Test => false,
        Purpose::Numeral(_) => on_result == Demand::Whole && shortcut.is_last,
    };
    // What a result lies over may be a successor as well, so its head alone tells nothing.
    if let Some(slot) = only_missing(shortcut, walk).filter(|_| is_whole || shortcut.over().is_none()) {
        if is_whole && number.grows_with(slot) && is_sum(number) {
            return Some(Demand::Whole);
        }
        let seen = |value: u64| if is_whole { value } else { value.min(1) };
        let now = value_so_far(number, walk, (slot, 0));
        let differs =
            |more: u64| now.zip(value_so_far(number, walk, (slot, more))).is_some_and(|(a, b)| seen(a) != seen(b));
        // Beside a short and a long ending: those that would make a distance or a remainder zero.
        let divisor = match number {
            Number::Operation(Operation::Remainder, parts) => value_so_far(&parts[1], walk, (slot, 0)),
            _ => None,
        };
        let endings = [Some(1), Some(u64::MAX), now, divisor.zip(now).map(|(divisor, now)| divisor - now)];
        if endings.into_iter().flatten().flat_map(|more| [more.min(1 << 32), more.min(1 << 62)]).any(differs) {
            return Some(Demand::Head);
        }
    }
    let first = walk(shortcut.first?);
    (first.successors == 0 && !first.is_whole()).then_some(Demand::Head)
}

fn is_sum(number: &Number) -> bool {
    match number {
        Number::Operation(Operation::Sum, parts) => parts.iter().all(is_sum),
        other => matches!(other, Number::Input(_) | Number::Constant(_)),
    }
}

impl Runtime {
    /// The shortcut that a frame belongs to.
    pub(super) fn shortcut_of<'c>(found: &Frame, code: &'c Code) -> Option<&'c Shortcut> {
        (found.address >= frame::FIRST_INSTRUCTION && code.word(found.address, 0) == op::SHORTCUT)
            .then(|| &code.shortcuts[code.word(found.address, shortcut::NUMBER) as usize])
    }

    /// Finds the outermost tries that are needed, and makes them wait without an allowance. Gives their number.
    pub fn confirm_tries(&mut self, code: &Code) -> usize {
        let waiting = frames(&self.stack[..self.top], &code.words).filter(|found| found.address == frame::WAIT);
        let tries: Vec<usize> = waiting.take(self.speculation.depth).map(|found| found.start).collect();
        for (confirmed, &start) in tries.iter().rev().enumerate() {
            self.stack[start + wait::PATIENCE] = match self.demand_at(start, code) {
                Some(Demand::Whole) => u32::MAX,
                Some(Demand::Head) => 0,
                None => return confirmed,
            };
        }
        tries.len()
    }

    /// What is needed of the numeral that the frame at `start` waits for. No try lies below it.
    fn demand_at(&self, start: usize, code: &Code) -> Option<Demand> {
        let mut below = frames(&self.stack[..start], &code.words);
        let site = below.next()?;
        let is_whole = below.find(|found| found.address != frame::UPDATE).is_some_and(|found| {
            found.address == frame::WAIT && self.stack[found.start + wait::PATIENCE] >= wait::TO_THE_END
        });
        let walk = |slot: Slot| self.heap.walk(self.stack[site.start + slot as usize], MOST_CELLS);
        demand_of(Self::shortcut_of(&site, code)?, &walk, if is_whole { Demand::Whole } else { Demand::Head })
    }
}
