//! Stands in for the translation to native code where there is none: all is left to the interpreter.

use super::interpret::{Next, Registers};
use crate::budget::{Bounded, Budget};
use crate::machine::code::Code;

pub struct Native;

impl Native {
    pub fn new(_patience: Option<u64>) -> Self {
        Self
    }

    pub fn keep_up_with(&mut self, _: &Code, _: &Budget) -> Bounded<()> {
        Ok(())
    }
}

impl Registers<'_, '_> {
    #[inline(always)]
    pub(super) fn execute_natively(&mut self) -> Next {
        let Native = self.rare.native;
        Next::Execute
    }
}
