//! Arithmetic on numbers of more than 64 bits, which is done between two runs of the interpreter.

use num_bigint::BigUint;
use num_traits::Zero;

use super::demand::Demand;
use super::frames::frames;
use super::heap::ZERO;
use super::{Account, Runtime, count};
use crate::budget::{Bounded, Budget, Stop};
use crate::machine::arithmetic::{NoNumber, OfAnySize};
use crate::machine::code::{Arm, Code, frame, wait};
use crate::machine::formula::{Binders, Purpose, Shortcut, Slot};
use crate::machine::object::{BindersId, Header, Shape};

/// A number may take one part in so many of the memory, since to compute it takes several copies.
const SHARE_OF_MEMORY: u64 = 12;
/// For a head alone, two factors are not multiplied if both have more bits than this.
const LARGEST_FACTOR_OF_A_HEAD: u64 = 1 << 16;
/// How far down the stack the use of a result is looked for.
const MOST_FRAMES: usize = 1 << 10;
/// A comparison with a number below this looks at little more than a head.
const FEW: u128 = 1 << 12;

impl Runtime {
    /// What seems to be wanted of the result of the shortcut that the interpreter has stopped at.
    fn likely_demand(&self, code: &Code) -> Option<Demand> {
        for found in frames(&self.stack[..self.top], &code.words).take(MOST_FRAMES) {
            match (found.address, Self::shortcut_of(&found, code)) {
                (frame::WAIT, _) if self.stack[found.start + wait::PATIENCE] >= wait::TO_THE_END => {
                    return Some(Demand::Whole);
                }
                (frame::UPDATE | frame::WAIT, _) => {}
                (_, Some(shortcut)) if let Some(sides) = shortcut.sides() => {
                    let is_few = |slot: Slot| {
                        let walk = self.heap.walk(self.stack[found.start + slot as usize], 1);
                        walk.under == count::Under::Zero && walk.successors < FEW
                    };
                    let inputs = &shortcut.calculation.inputs;
                    let is_small = sides.iter().any(|side| inputs.iter().all(|&slot| !side.uses(slot) || is_few(slot)));
                    return is_small.then_some(Demand::Head);
                }
                (_, Some(Shortcut { purpose: Purpose::Test, .. })) | (frame::COMPARE, _) => return None,
                (_, Some(Shortcut { is_last: true, .. })) => {}
                _ => return Some(Demand::Head),
            }
        }
        None
    }

    /// Computes the shortcut that the interpreter has stopped at, whose inputs are whole. Says whether
    /// a try has run out instead.
    pub fn compute_large(&mut self, code: &Code, budget: &Budget) -> Bounded<bool> {
        let site = frames(&self.stack[..self.top], &code.words).next();
        let Some((start, shortcut)) = site.and_then(|site| Some((site.start, Self::shortcut_of(&site, code)?))) else {
            unreachable!("only a shortcut stops for large numbers")
        };
        let slots = shortcut.calculation.inputs.iter().copied().chain(shortcut.over());
        let total = |slot: Slot| self.heap.total(&self.heap.walk(self.stack[start + slot as usize], u64::MAX));
        let inputs: Vec<(Slot, BigUint)> = slots.map(|slot| (slot, total(slot))).collect();
        let input = |wanted: Slot| inputs.iter().find(|(slot, _)| *slot == wanted).map(|(_, value)| value.clone());
        let longest = inputs.iter().map(|(_, value)| value.bits()).max().unwrap_or(0);
        // A step is worth a word, so a try cannot hide a huge number in one.
        let steps_left =
            self.speculation.steps_left(self.clock).map(|steps| steps.saturating_add(64).saturating_mul(32));
        let most_bits = (budget.room(Account::Heap) as u64 / SHARE_OF_MEMORY * 8).min(steps_left.unwrap_or(u64::MAX));
        let is_for_a_head = longest > LARGEST_FACTOR_OF_A_HEAD && self.likely_demand(code) == Some(Demand::Head);
        let numbers = OfAnySize {
            most_bits: most_bits.max(longest + 64),
            most_bits_of_both_factors: if is_for_a_head { LARGEST_FACTOR_OF_A_HEAD } else { u64::MAX },
            budget,
        };
        let result = shortcut.calculation.number.evaluate(&numbers, &|slot| input(slot).unwrap_or_default());
        let result = result.map(|value| value + shortcut.over().and_then(input).unwrap_or_default());
        let words = inputs.iter().map(|(_, value)| value).chain(&result).map(count::words_for).sum::<usize>();
        budget.work(words as u64 / 8)?;
        self.clock += words as u64 / 8;
        self.value = ZERO;
        let arm = match (result, shortcut.purpose) {
            (Err(NoNumber::Stopped(stop)), _) => return Err(stop),
            (Err(NoNumber::TooLarge), _) if steps_left.is_some() => return Ok(true),
            (Err(NoNumber::TooLarge), _) if self.likely_demand(code) == Some(Demand::Whole) => {
                return Err(Stop::Memory);
            }
            (Err(_), _) => Arm::Lazy,
            (Ok(value), Purpose::Numeral(numeral)) => {
                let binders: BindersId = match numeral.binders {
                    Binders::Known(binders) => binders,
                    Binders::Of(slot) => {
                        self.heap.header(self.heap.follow(self.stack[start + slot as usize])).binders()
                    }
                };
                self.make_room(count::words_for(&value), code, budget)?;
                self.value = self.heap.allocate_numeral(&value, binders);
                Arm::First
            }
            (Ok(value), _) if value.is_zero() => Arm::First,
            (Ok(_), _) => Arm::Second,
        };
        self.push_arm(arm);
        Ok(false)
    }

    /// Makes the shortcut at the top of the stack go on with an arm.
    pub(super) fn push_arm(&mut self, arm: Arm) {
        self.stack[self.top..][..2].copy_from_slice(&[arm as u32, frame::ARM]);
        self.top += 2;
    }

    /// Replaces the packed numeral that the interpreter has stopped at by a successor.
    pub fn peel(&mut self, code: &Code, budget: &Budget) -> Bounded<()> {
        self.make_room(2 * count::SIZE, code, budget)?;
        let packed = self.heap.follow(self.value);
        if !self.heap.header(packed).is_packed() {
            return Ok(());
        }
        if let Some(successor) = self.heap.build(|nursery| nursery.peel(packed)) {
            self.value = successor;
            return Ok(());
        }
        let (less, binders) = (self.heap.total(&self.heap.walk(packed, 0)) - 1_u32, self.heap.header(packed).binders());
        self.make_room(count::words_for(&less) + 2, code, budget)?;
        let less = self.heap.allocate_numeral(&less, binders);
        self.value = self.heap.allocate(&[Header::constructor(Shape::SUCCESSOR, binders).0, less]);
        Ok(())
    }
}
