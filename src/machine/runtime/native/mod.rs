//! The instructions as x86-64 code, for a program that runs long enough to pay for their translation.
//!
//! Native code uses the interpreter's heap, stack and return addresses, and counts the same steps.
//! So either can take over from the other between two instructions, and the translation does only
//! what is common. Instructions are only ever added, so an old translation stays right, and is never
//! patched: once enough has been left to the interpreter, a new one replaces it.
#![expect(clippy::useless_conversion, reason = "`dynasm!` converts the number of every register")]

mod apply;
mod arithmetic;
mod assembler;
mod blocks;
mod calls;
mod context;
mod numerals;
mod shared;

use context::{Leaving, Translation};

use super::Exit;
use super::interpret::{Next, Registers};
use crate::budget::{Account, Bounded, Budget, optional};
use crate::machine::code::Code;

/// To translate a word of code takes about as long as to interpret so many instructions.
const INSTRUCTIONS_PER_WORD: u64 = 16;
/// A translation may take one part in so many of the memory that is left.
const SHARE_OF_MEMORY: usize = 4;

pub struct Native {
    translation: Option<Translation>,
    /// The revision of the code that was last translated, and the instructions interpreted since.
    revision: u64,
    interpreted: u64,
    /// The least number of those that is worth a translation. `None` makes none.
    patience: Option<u64>,
}

impl Native {
    pub fn new(patience: Option<u64>) -> Self {
        Self { translation: None, revision: 0, interpreted: 0, patience }
    }

    /// Call before each run of the interpreter. Where memory is short, or the system lets no code be
    /// written, all is left to the interpreter.
    #[inline]
    pub fn keep_up_with(&mut self, code: &Code, budget: &Budget) -> Bounded<()> {
        let is_due = |least: u64| {
            least == 0 || self.interpreted >= least.saturating_add(INSTRUCTIONS_PER_WORD * code.words.len() as u64)
        };
        if self.revision != code.revision && self.patience.is_some_and(is_due) {
            (self.revision, self.interpreted, self.translation) = (code.revision, 0, None);
            let translated = optional(blocks::translate(code, budget));
            budget.release(Account::NativeCode);
            self.translation = translated?;
        }
        if let Some(translation) = &mut self.translation {
            translation.cover(code);
            let is_large = translation.bytes() > budget.room(Account::NativeCode) / SHARE_OF_MEMORY;
            if is_large || budget.hold(Account::NativeCode, translation.bytes()).is_err() {
                self.translation = None;
                budget.release(Account::NativeCode);
            }
        }
        Ok(())
    }
}

impl Registers<'_, '_> {
    /// Runs native code from `pc` on, if there is any. An instruction that it stops at is the interpreter's.
    #[inline(always)]
    pub(super) fn execute_natively(&mut self) -> Next {
        let address = self.address();
        let rare = &mut *self.rare;
        rare.native.interpreted += 1;
        let Some(translation) = rare.native.translation.as_mut().filter(|made| made.starts_at(address)) else {
            return Next::Execute;
        };
        translation.set_arrays(self.code, self.heap, &mut rare.globals.objects, self.stack_limit);
        translation.set_comparison(rare.comparison);
        translation.set_speculation(rare.speculation, rare.last_step);
        translation.set_limits(self.heap_limit, self.nursery_end);
        let stopped = translation.run(address, self.fp, self.next, self.fuel, rare.remembered);
        (self.fp, self.next, self.fuel) = (stopped.fp, stopped.next, stopped.fuel);
        translation.report(rare.peeled);
        match stopped.leaving {
            Leaving::Execute => self.jump(stopped.value as usize),
            Leaving::Evaluate => Next::Evaluate(stopped.value),
            Leaving::Return => Next::Return(stopped.value),
            Leaving::Apply => Next::Apply(stopped.value, stopped.count),
            Leaving::Pause => {
                self.jump(stopped.value as usize);
                self.suspend(stopped.count as usize, Exit::Pause(0))
            }
            Leaving::Fault => unreachable!("native code left its array"),
        }
    }
}
