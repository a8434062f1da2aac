//! Arithmetic whose result is wanted: its inputs are evaluated to their ends, and then its laws give
//! the result. Where that is not to be had, the lazy code runs.
//!
//! While a shortcut waits for an input, the successors that have come are gathered in one run, which
//! takes their place. So a numeral of any length is evaluated in constant space, and is walked once.

use super::Exit;
use super::count::{self, Nursery, Under, Walk};
use super::demand::has_seen_enough;
use super::early::Calculator;
use super::heap::ZERO;
use super::interpret::{Next, Registers};
use super::words::Words;
use crate::machine::arithmetic::NoNumber;
use crate::machine::code::{Address, Arm, case, frame, shortcut, wait};
use crate::machine::formula::{Purpose, Shortcut};
use crate::machine::object::{Header, Ref};

/// While nothing may be tried, a shortcut looks only so many objects into an input.
const GLIMPSE: u64 = 16;
/// So many objects are walked in the time of a step.
const CELLS_PER_STEP: u64 = 16;
/// The longest that a comparison which has seen enough keeps others from trying.
const LONGEST_REST: u64 = 1 << 12;

enum Verdict {
    Arm(Arm, Ref),
    /// An input goes on with a thunk. This run, or 0, holds its successors so far.
    Waits(Ref, Ref),
    Large,
}

struct Attempt<'a, 'r> {
    calculator: Calculator<'a>,
    nursery_end: Ref,
    remembered: &'r mut Vec<Ref>,
    walked: u64,
    /// The steps for which nothing should be tried, to pay for a look that found nothing.
    wasted: u64,
}

impl Attempt<'_, '_> {
    /// Packs the successors at the start of a numeral. Gives the object that holds them all, or 0.
    fn pack(&mut self, start: Ref, most: u64) -> (Walk, Ref) {
        let heap = self.calculator.nursery.heap;
        let start = count::follow(|at| heap.get(at), start);
        let walk = count::walk(|at| heap.get(at), start, most);
        self.walked += walk.cells;
        if matches!(walk.under, Under::Cycle | Under::Other) {
            self.wasted += walk.cells;
        }
        let (Ok(successors), Under::Zero | Under::Large | Under::Thunk) = (u64::try_from(walk.successors), walk.under)
        else {
            return (walk, 0);
        };
        // Others may start further along, so the way is halved for them.
        if walk.cells > GLIMPSE {
            self.replace(walk.midway.0, successors - walk.midway.1 as u64, &walk);
        }
        let is_young_run = walk.cells == 1 && Header(heap.get(start as usize)).is_run() && start < self.nursery_end;
        match walk.under {
            Under::Zero if walk.cells == 0 => {
                (walk, self.calculator.nursery.numeral(successors, Header(heap.get(start as usize)).binders()))
            }
            _ if walk.cells == 0 => (walk, 0),
            Under::Large | Under::Thunk if is_young_run => (walk, start),
            _ => (walk, self.replace(start, successors, &walk)),
        }
    }

    fn replace(&mut self, old: Ref, successors: u64, walk: &Walk) -> Ref {
        let binders = self.calculator.header(old).binders();
        let nursery = &mut self.calculator.nursery;
        let new = match walk.under {
            Under::Zero => nursery.numeral(successors, binders),
            _ => nursery.run(successors, walk.end, binders),
        };
        nursery.heap.ahead(old as usize).set_all([Header::INDIRECTION.0, new]);
        self.remembered.extend(Some(old).filter(|&old| old >= self.nursery_end));
        new
    }

    /// Makes a slot hold its value, or says why it cannot.
    fn complete(&mut self, slot: u32, most: u64) -> Option<Verdict> {
        let (walk, packed) = self.pack(self.calculator.object(slot), most);
        match walk.under {
            Under::Zero if packed != 0 => {
                self.calculator.slots.set(slot as usize, packed);
                None
            }
            Under::Zero | Under::Large => Some(Verdict::Large),
            Under::Thunk => Some(Verdict::Waits(packed, walk.end)),
            _ => Some(Verdict::Arm(Arm::Lazy, ZERO)),
        }
    }

    #[inline(never)]
    fn run(&mut self, shortcut: &Shortcut, most: u64) -> Verdict {
        let (inputs, mut is_large) = (&shortcut.calculation.inputs, false);
        if self.calculator.missing(inputs).is_some() {
            for &slot in inputs {
                match self.calculator.missing(&[slot]).and_then(|slot| self.complete(slot, most)) {
                    Some(Verdict::Large) => is_large = true,
                    Some(verdict) => return verdict,
                    None => {}
                }
            }
        }
        let number = if is_large { Err(NoNumber::TooLarge) } else { self.calculator.number(&shortcut.calculation) };
        match (shortcut.purpose, number) {
            (Purpose::Accumulator, _) | (Purpose::Test, Ok(0)) => Verdict::Arm(Arm::First, ZERO),
            (Purpose::Test, Ok(_)) => Verdict::Arm(Arm::Second, ZERO),
            (Purpose::Numeral(numeral), Ok(value)) => self
                .calculator
                .numeral(value, numeral)
                .map_or(Verdict::Large, |object| Verdict::Arm(Arm::First, object)),
            // No run is so long, so what it would lie over must be whole too.
            (_, Err(NoNumber::TooLarge)) => {
                shortcut.over().and_then(|slot| self.complete(slot, most)).unwrap_or(Verdict::Large)
            }
            _ => Verdict::Arm(Arm::Lazy, ZERO),
        }
    }
}

impl<'a> Registers<'a, '_> {
    #[inline(always)]
    fn now(&self) -> u64 {
        self.rare.last_step - self.fuel
    }

    #[inline(always)]
    pub(super) fn calculator(&self) -> Calculator<'a> {
        Calculator { nursery: Nursery { heap: self.heap, next: self.next }, slots: self.fp }
    }

    #[inline(always)]
    fn attempt<T>(&mut self, run: impl FnOnce(&mut Attempt) -> T) -> T {
        let (calculator, nursery_end) = (self.calculator(), self.nursery_end);
        let mut attempt = Attempt { calculator, nursery_end, remembered: self.rare.remembered, walked: 0, wasted: 0 };
        let result = run(&mut attempt);
        let Attempt { walked, wasted, .. } = attempt;
        self.next = attempt.calculator.nursery.next;
        self.fuel -= (walked / CELLS_PER_STEP).min(self.fuel - 1);
        if wasted > GLIMPSE {
            let now = self.now();
            self.rare.speculation.rest(now, wasted);
        }
        result
    }

    /// Starts a try, if one may start, and sees to it that the slice ends with its allowance.
    #[inline(always)]
    fn begin_try(&mut self) -> bool {
        let now = self.now();
        if !self.rare.speculation.enter(now) {
            return false;
        }
        let spare = self.fuel.saturating_sub(self.rare.speculation.steps_left(now).unwrap_or(u64::MAX).max(1));
        (self.fuel, self.rare.last_step) = (self.fuel - spare, self.rare.last_step - spare);
        true
    }

    /// The instruction `SHORTCUT`. It starts anew each time that an input has come to its end.
    #[inline(always)]
    pub(super) fn shortcut(&mut self) -> Next {
        let shortcut = &self.rare.shortcuts[self.pc.index(shortcut::NUMBER)];
        let most = if self.now() < self.rare.speculation.not_before { GLIMPSE } else { u64::MAX };
        match self.attempt(|attempt| attempt.run(shortcut, most)) {
            Verdict::Arm(arm, object) => self.take_arm(arm, object),
            Verdict::Waits(run, thunk) if self.begin_try() => {
                self.push_frame(self.pc.index(case::FRAME), self.address());
                self.fp.set_all([run, wait::first_patience(shortcut) - 1]);
                self.push_frame(wait::SIZE, frame::WAIT);
                Next::Evaluate(thunk)
            }
            Verdict::Waits(..) => self.take_arm(Arm::Lazy, ZERO),
            Verdict::Large => {
                self.push_frame(self.pc.index(case::FRAME), self.address());
                self.leave(ZERO, Exit::LargeNumbers)
            }
        }
    }

    #[inline(always)]
    fn take_arm(&mut self, arm: Arm, object: Ref) -> Next {
        let start = self.pc.index(shortcut::ARMS + arm as usize);
        if start != 0 {
            self.set_operand(case::SLOT, object);
            return self.jump(start);
        }
        let address = self.address();
        self.push_frame(self.pc.index(case::FRAME), address);
        self.fp.set(0, arm as u32);
        self.push_frame(2, frame::ARM);
        self.leave(object, Exit::CompileArm(address, arm))
    }

    /// Pops so many words, and then the frame of the shortcut under them.
    #[inline(always)]
    fn back_to_shortcut(&mut self, words: usize) {
        self.pc = self.code.ahead((self.fp.back(words + 1).get(0) & !frame::SCANNED) as usize);
        self.fp = self.fp.back(words + self.pc.index(case::FRAME));
    }

    /// A value has come back to the frame `ARM`.
    #[inline(always)]
    pub(super) fn resume_arm(&mut self, object: Ref) -> Next {
        let arm = Arm::ALL[self.fp.back(2).index(0)];
        self.back_to_shortcut(2);
        self.take_arm(arm, object)
    }

    /// A piece of a numeral has come back to the frame `WAIT`.
    #[inline(always)]
    pub(super) fn resume_waiting(&mut self, object: Ref) -> Next {
        let waiting = self.fp.back(wait::SIZE);
        let start = if waiting.get(wait::RUN) == 0 { object } else { waiting.get(wait::RUN) };
        let (walk, run) = self.attempt(|attempt| attempt.pack(start, u64::MAX));
        let below = waiting.back(1).get(0) & !frame::SCANNED;
        if walk.under == Under::Thunk
            && let Some(patience) = self.patience(waiting, below)
        {
            waiting.set_all([run, patience, frame::WAIT]);
            return Next::Evaluate(walk.end);
        }
        let now = self.now();
        self.rare.speculation.leave(now);
        if below == frame::HALT {
            self.fp = waiting;
            return self.leave(ZERO, Exit::Finished);
        }
        self.back_to_shortcut(wait::SIZE);
        if walk.is_whole() { self.shortcut() } else { self.take_arm(Arm::Lazy, ZERO) }
    }

    /// For how many more thunks a waiting frame goes on without another thought, if at all.
    #[inline(always)]
    fn patience(&mut self, waiting: Words, below: Address) -> Option<u32> {
        match waiting.get(wait::PATIENCE) {
            patience if below == frame::HALT || patience >= wait::TO_THE_END => return Some(u32::MAX),
            patience @ 1.. => return Some(patience - 1),
            0 => {}
        }
        let (site, heap, now) = (self.code.ahead(below as usize), self.heap, self.now());
        let (shortcut, slots) =
            (&self.rare.shortcuts[site.index(shortcut::NUMBER)], waiting.back(site.index(case::FRAME)));
        let walk = move |slot: u32| count::walk(|at| heap.get(at), slots.get(slot as usize), GLIMPSE);
        if let Some(bound) = has_seen_enough(shortcut, &walk) {
            self.rare.speculation.rest(now, bound.saturating_add(2).saturating_mul(2).min(LONGEST_REST));
            return None;
        }
        // The thunk that has just ended may have been needed. Of the next that is not known.
        (self.rare.speculation.depth > 0 || self.begin_try()).then_some(wait::LATER_PATIENCE)
    }
}
