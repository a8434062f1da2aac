//! The start of a function with a proved law: if its inputs are whole, the law gives its result.

use num_bigint::BigUint;

use super::count::{self, Under, walk};
use super::interpret::{Next, Rare, Registers};
use super::words::Words;
use super::{Account, Exit, Runtime};
use crate::budget::{Bounded, Budget, Stop};
use crate::machine::arithmetic::{InWords, MOST_INPUTS, NoNumber, OfAnySize, Whole};
use crate::machine::code::{Code, Shortcut, frame, shortcut};
use crate::machine::object::{BindersId, Header, Ref, Shape};

/// A run of more successors than this is replaced by its count, so that it is walked only once.
const LONGEST_RUN: u64 = 12;
/// Beside an input below this, a comparison looks only that far into another.
const LARGEST_BOUND: u64 = 1 << 12;
/// A number may take one part in so many of the memory, since to compute it takes several copies.
const SHARE_OF_MEMORY: u64 = 12;

/// Each time in a row that all its numbers are tiny, a function's shortcut rests for more calls.
const MORE_SKIPPED: u32 = 4;
const MOST_SKIPPED: u32 = 1 << 10;

enum Verdict {
    Lazy,
    /// With the largest of the numbers.
    Result(Ref, u64),
    /// An input goes on with this thunk, and is worth so many more successors.
    Waits(Ref, u32),
    Large,
}

/// The part of the registers that a shortcut uses. It is too large to inline, so it gets a copy.
struct Attempt<'a, 'r> {
    heap: Words<'a>,
    slots: Words<'a>,
    next: usize,
    nursery_end: Ref,
    rare: &'r mut Rare<'a>,
    walked: u64,
}

impl Attempt<'_, '_> {
    /// `returned` is what the thunk that it waited for came to, and how many successors that was worth.
    #[inline(never)]
    fn run(&mut self, shortcut: &Shortcut, returned: Option<(Ref, u32)>) -> Verdict {
        let heap = self.heap;
        if let Some((object, worth)) = returned {
            let (cells, under, end) =
                walk(|at| heap.get(at), object, if worth == u32::MAX { u64::MAX } else { worth.into() });
            self.walked += cells;
            match under {
                Under::Thunk => {
                    return Verdict::Waits(end, if worth == u32::MAX { worth } else { worth - cells as u32 });
                }
                Under::Other => return Verdict::Lazy,
                _ => {}
            }
        }
        let (mut values, mut waits, mut is_large, mut bound) = ([0; MOST_INPUTS], None, false, u64::MAX);
        for (value, &slot) in values.iter_mut().zip(shortcut.slots()) {
            let start = self.slots.get(slot as usize);
            let (cells, under, end) = walk(|at| heap.get(at), start, u64::MAX);
            self.walked += cells;
            match under {
                Under::Small(rest) if let Some(whole) = rest.checked_add(cells) => {
                    (*value, bound) = (whole, bound.min(whole));
                    if cells > LONGEST_RUN {
                        self.shorten(start, whole);
                    }
                }
                Under::Small(_) | Under::Large => is_large = true,
                Under::Thunk => waits = waits.or(Some((end, cells))),
                Under::Other => return Verdict::Lazy,
            }
        }
        match waits {
            Some((thunk, cells)) if bound < LARGEST_BOUND && shortcut.law.compares() => {
                return (bound + 2)
                    .checked_sub(cells)
                    .map_or(Verdict::Lazy, |worth| Verdict::Waits(thunk, worth as u32));
            }
            Some((thunk, _)) => return Verdict::Waits(thunk, u32::MAX),
            None if is_large => return Verdict::Large,
            None => {}
        }
        let largest = values.iter().copied().fold(0, u64::max);
        match shortcut.law.evaluate(&InWords, &values[..shortcut.inputs]) {
            Ok(Whole::Numeral(value)) => {
                let binders =
                    binders_of_result(shortcut, |at| heap.get(at), self.slots.get(shortcut.slots()[0] as usize));
                Verdict::Result(count::build(value, binders, heap, &mut self.next), largest.max(value))
            }
            Ok(Whole::Truth(truth)) => {
                heap.set(self.next, truth_header(shortcut, truth).0);
                self.next += 2;
                Verdict::Result(self.next as Ref - 2, largest)
            }
            Err(NoNumber::TooLarge) => Verdict::Large,
            Err(_) => Verdict::Lazy,
        }
    }

    fn shorten(&mut self, mut successor: Ref, value: u64) {
        while self.heap.get(successor as usize) == Header::INDIRECTION.0 {
            successor = self.heap.get(successor as usize + 1);
        }
        let binders = Header(self.heap.get(successor as usize)).binders();
        let less = count::build(value - 1, binders.or_numeral(), self.heap, &mut self.next);
        self.heap.set(successor as usize + 1, less);
        if successor >= self.nursery_end {
            self.rare.remembered.push(successor);
        }
    }
}

/// A function that builds no successor gives part of an input.
#[inline(always)]
fn binders_of_result(shortcut: &Shortcut, word: impl Fn(usize) -> u32, mut input: Ref) -> BindersId {
    shortcut.successor.unwrap_or_else(|| {
        while word(input as usize) == Header::INDIRECTION.0 {
            input = word(input as usize + 1);
        }
        Header(word(input as usize)).binders().or_numeral()
    })
}

fn truth_header(shortcut: &Shortcut, truth: bool) -> Header {
    Header::constructor(Shape { tag: u32::from(!truth), ..Shape::FIRST_OF_TWO }, shortcut.truth)
}

impl Registers<'_, '_> {
    /// The instruction `SHORTCUT`, at its start or on coming back from an input.
    #[inline(always)]
    pub(super) fn shortcut(&mut self, returned: Option<(Ref, u32)>) -> Next {
        if returned.is_none() && self.pc.get(shortcut::CALLS_TO_SKIP) > 0 {
            self.pc.set(shortcut::CALLS_TO_SKIP, self.pc.get(shortcut::CALLS_TO_SKIP) - 1);
            return self.advance(shortcut::LENGTH);
        }
        if returned.is_none() && self.rare.speculation.calls_to_skip > 0 {
            self.rare.speculation.calls_to_skip -= 1;
            return self.advance(shortcut::LENGTH);
        }
        let shortcut = &self.rare.shortcuts[self.pc.index(shortcut::NUMBER)];
        let mut attempt = Attempt {
            heap: self.heap,
            slots: self.fp,
            next: self.next,
            nursery_end: self.nursery_end,
            rare: self.rare,
            walked: 0,
        };
        let verdict = attempt.run(shortcut, returned);
        let walked = attempt.walked;
        self.next = attempt.next;
        self.fuel -= (walked / 16).min(self.fuel - 1);
        let (now, speculation) = (self.rare.last_step - self.fuel, &mut *self.rare.speculation);
        if let Verdict::Waits(thunk, worth) = verdict
            && (returned.is_some() || speculation.enter(now))
        {
            let spare = self.fuel.saturating_sub(speculation.steps_left(now).unwrap_or(u64::MAX).max(1));
            (self.fuel, self.rare.last_step) = (self.fuel - spare, self.rare.last_step - spare);
            self.wait_for_input(worth);
            return Next::Evaluate(thunk);
        }
        if returned.is_some() {
            speculation.leave(now);
        }
        match verdict {
            Verdict::Result(object, largest) => {
                let skipped = self.pc.get(shortcut::NEXT_SKIP);
                let rest = if largest < self.rare.tiny_below {
                    [skipped, MOST_SKIPPED.min(skipped + MORE_SKIPPED)]
                } else {
                    [0, 0]
                };
                self.pc.ahead(shortcut::CALLS_TO_SKIP).set_all(rest);
                Next::Return(object)
            }
            Verdict::Large => self.suspend(self.pc.index(shortcut::FILLED), Exit::LargeNumbers),
            _ => {
                speculation.calls_to_skip = walked;
                self.advance(shortcut::LENGTH)
            }
        }
    }

    #[inline(always)]
    fn wait_for_input(&mut self, worth: u32) {
        let filled = self.pc.index(shortcut::FILLED);
        self.fp.ahead(filled).set_all([worth, self.address(), filled as u32]);
        self.push_frame(filled + 4, frame::SHORTCUT);
    }
}

impl Runtime {
    /// Applies the law that the interpreter has stopped at to numbers of any size. Says whether a
    /// try has thereby run out.
    pub fn apply_law(&mut self, code: &Code, budget: &Budget) -> Bounded<bool> {
        let (address, start) = (self.stack[self.top - 3], self.top - 3 - self.stack[self.top - 2] as usize);
        let shortcut = &code.shortcuts[code.word(address, shortcut::NUMBER) as usize];
        let objects = shortcut.slots().iter().map(|&slot| self.stack[start + slot as usize]);
        let inputs: Vec<BigUint> = objects.filter_map(|object| self.heap.whole_value(object, u64::MAX)).collect();
        let binders =
            binders_of_result(shortcut, |at| self.heap.words[at], self.stack[start + shortcut.slots()[0] as usize]);
        // A step is worth a word, so a try cannot hide a huge number in one.
        let steps_left =
            self.speculation.steps_left(self.clock).map(|steps| steps.saturating_add(64).saturating_mul(32));
        let most_bits = (budget.room(Account::Heap) as u64 / SHARE_OF_MEMORY * 8).min(steps_left.unwrap_or(u64::MAX));
        let most_bits = most_bits.max(inputs.iter().map(BigUint::bits).max().unwrap_or(0) + 64);
        let result = shortcut.law.evaluate(&OfAnySize { most_bits, budget }, &inputs);
        let words = inputs
            .iter()
            .chain(if let Ok(Whole::Numeral(value)) = &result { Some(value) } else { None })
            .map(count::words_for)
            .sum::<usize>();
        budget.work(words as u64 / 8)?;
        self.clock += words as u64 / 8;
        match result {
            Err(NoNumber::Stopped(stop)) => return Err(stop),
            Err(NoNumber::TooLarge) => return if steps_left.is_some() { Ok(true) } else { Err(Stop::Memory) },
            Err(NoNumber::Undefined) => self.stack[self.top - 3] += shortcut::LENGTH as u32,
            Ok(whole) => {
                self.top = start;
                self.make_room(
                    if let Whole::Numeral(value) = &whole { count::words_for(value) } else { 0 },
                    code,
                    budget,
                )?;
                self.value = match whole {
                    Whole::Numeral(value) => self.heap.allocate_numeral(&value, binders),
                    Whole::Truth(truth) => self.heap.allocate(&[truth_header(shortcut, truth).0, 0]),
                };
            }
        }
        Ok(false)
    }

    /// Takes a successor off the count that the interpreter has stopped at, whose lowest word is zero.
    pub fn borrow(&mut self, code: &Code, budget: &Budget) -> Bounded<()> {
        let less = self.heap.large_value(self.value) - 1_u32;
        self.make_room(count::words_for(&less), code, budget)?;
        let binders = self.heap.header(self.value).binders();
        let less = self.heap.allocate_numeral(&less, binders);
        self.heap.words[self.value as usize..][..2].copy_from_slice(&[Header::counted(binders).0, less]);
        self.heap.remember(self.value);
        Ok(())
    }
}
