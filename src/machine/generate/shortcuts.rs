//! Giving a recursive function the shortcut that its law allows.

use super::block::Block;
use super::{Generator, Unit};
use crate::budget::{Bounded, Budget};
use crate::machine::arithmetic::{MOST_INPUTS, Subject};
use crate::machine::code::{Address, Shortcut, op, record, shortcut};
use crate::machine::ir::{Expr, ExprId};
use crate::machine::object::BindersId;
use crate::machine::optimise::Program;
use crate::machine::runtime::WORDS_IF_SMALL;

impl Block<'_> {
    /// A proof takes a while, so it waits until the function has been called some times.
    pub(super) fn warm_up(&mut self, unit: &Unit, record: Address) {
        let is_candidate = || unit.sunk.is_empty() && Subject::of(unit.expr, unit.own, self.program).is_some();
        if let Some(calls) = self.generator.calls_before_proof.filter(|_| is_candidate()) {
            self.words.extend([op::WARM_UP, calls, record, self.frame.size, 0, 0]);
            self.frame.allocated += (MOST_INPUTS + 1) * WORDS_IF_SMALL;
        }
    }
}

impl Generator {
    /// Turns the `WARM_UP` at `at` into a shortcut, or else takes it out of the way.
    pub fn prove(&mut self, at: Address, program: &Program, budget: &Budget) -> Bounded<()> {
        let record = self.code.word(at, shortcut::RECORD);
        let unit = self.units[self.code.word(record, record::UNIT) as usize].0.clone();
        let Some(proved) = self.laws.of(unit.expr, unit.own, program, budget)? else {
            let lazy = at + shortcut::LENGTH as Address;
            self.code.patch(record, record::ENTRIES, lazy);
            self.code.patch(at, 0, op::JUMP);
            self.code.patch(at, 1, lazy);
            return Ok(());
        };
        let (subject, mut slots) = (&proved.subject, [0; MOST_INPUTS]);
        let captured = subject.captured.iter().filter_map(|var| unit.captured.iter().position(|own| own == var));
        slots
            .iter_mut()
            .zip((0..subject.parameters).chain(captured.map(|at| subject.parameters + at)))
            .for_each(|(slot, at)| *slot = at as u32);
        let mut binders = |built: Option<ExprId>| match program.ir.expr(built?) {
            Expr::Lambda(lambda) if lambda.parameters.len() == 2 => Some(self.binders_id(lambda, program)),
            _ => Some(BindersId::UNNAMED),
        };
        let (successor, truth) =
            (binders(proved.builds.successor).map(BindersId::or_numeral), binders(proved.builds.falsehood));
        self.code.patch(at, 0, op::SHORTCUT);
        self.code.patch(at, shortcut::NUMBER, self.code.shortcuts.len() as u32);
        self.code.shortcuts.push(Shortcut {
            law: proved.law,
            inputs: subject.inputs(),
            slots,
            successor,
            truth: truth.unwrap_or(BindersId::UNNAMED),
        });
        Ok(())
    }

    /// A function may take its arguments in several goes, as the translation to combinators makes it.
    /// If it is arithmetic it gets a parameter for each, so that every call meets its shortcut.
    pub fn straighten_arithmetic(&mut self, program: &mut Program, budget: &Budget) -> Bounded<()> {
        for global in program.take_new_recursive().into_iter().filter(|_| self.calls_before_proof.is_some()) {
            if let Some((function, _)) = program.lambda(global)
                && let Some(proved) = self.laws.with_other_arity(function, program, budget)?
            {
                self.laws.adopt(program.set_arity(global, function, proved.subject.parameters), proved);
            }
        }
        Ok(())
    }
}
