//! Formulas, which give the value of a thunk before it is built.

use super::count::{self, Nursery};
use super::words::Words;
use crate::machine::arithmetic::{InWords, NoNumber};
use crate::machine::formula::{Binders, Calculation, Formula, Numeral, Slot};
use crate::machine::object::{BindersId, Header, Ref};

/// The part of the registers that arithmetic uses. It is too large to inline, so it gets a copy.
pub struct Calculator<'a> {
    pub nursery: Nursery<'a>,
    pub slots: Words<'a>,
}

impl Calculator<'_> {
    #[inline(always)]
    pub fn word(&self, at: usize) -> u32 {
        self.nursery.heap.get(at)
    }

    #[inline(always)]
    pub fn header(&self, object: Ref) -> Header {
        Header(self.word(object as usize))
    }

    /// What a slot holds, which is no indirection from now on.
    #[inline(always)]
    pub fn object(&self, slot: Slot) -> Ref {
        let object = count::follow(|at| self.word(at), self.slots.get(slot as usize));
        self.slots.set(slot as usize, object);
        object
    }

    #[inline(always)]
    fn value(&self, object: Ref) -> Option<u64> {
        self.header(object).has_value().then(|| count::value(|at| self.word(at), object))
    }

    /// The first input that does not hold its value.
    #[inline(always)]
    pub fn missing(&self, inputs: &[Slot]) -> Option<Slot> {
        inputs.iter().copied().find(|&slot| !self.header(self.object(slot)).has_value())
    }

    /// No input may be missing.
    #[inline(always)]
    pub fn number(&self, calculation: &Calculation) -> Result<u64, NoNumber> {
        let input = |slot: Slot| count::value(|at| self.word(at), self.slots.get(slot as usize));
        calculation.number.evaluate(&InWords, &input)
    }

    fn number_if_ready(&self, calculation: &Calculation) -> Option<u64> {
        self.missing(&calculation.inputs).map_or_else(|| self.number(calculation).ok(), |_| None)
    }

    /// Gives `None` if the result needs more than 64 bits.
    #[inline(always)]
    pub fn numeral(&mut self, value: u64, numeral: Numeral) -> Option<Ref> {
        let binders: BindersId = match numeral.binders {
            Binders::Known(binders) => binders,
            Binders::Of(slot) => self.header(self.object(slot)).binders(),
        };
        let Some(rest) = numeral.over.map(|slot| self.object(slot)) else {
            return Some(self.nursery.numeral(value, binders));
        };
        Some(match self.value(rest) {
            Some(more) if value > 0 => self.nursery.numeral(value.checked_add(more)?, binders),
            _ => self.nursery.run(value, rest, binders),
        })
    }

    #[inline(never)]
    pub fn formula(&mut self, formula: &Formula, globals: &[Ref]) -> Option<Ref> {
        match formula {
            Formula::Slot(slot) => Some(self.object(*slot)),
            Formula::Global(global) => Some(globals[global.0 as usize]).filter(|&object| object != 0),
            Formula::Numeral(calculation, numeral) => self.numeral(self.number_if_ready(calculation)?, *numeral),
            Formula::Successor(header, less) => {
                let less =
                    self.formula(less, globals).filter(|&less| self.header(less).binders() == header.binders())?;
                Some(self.nursery.numeral(self.value(less)?.checked_add(1)?, header.binders()))
            }
            Formula::IfZero(calculation, branches) => {
                self.formula(&branches[usize::from(self.number_if_ready(calculation)? != 0)], globals)
            }
        }
    }
}
