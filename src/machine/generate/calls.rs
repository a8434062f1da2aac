//! Calls, and what they learn. A function whose result turns out to be another function gets that
//! one's arguments as well from then on, so that no closure is built in between. Nobody else had that
//! closure, so no sharing is lost.

use super::Generator;
use super::block::{Block, Slot};
use crate::budget::{Bounded, Budget};
use crate::machine::code::{Address, case, op, record};
use crate::machine::ir::{Global, Lambda};
use crate::machine::object::Header;
use crate::machine::optimise::Program;

/// No call is widened beyond so many arguments.
const WIDEST: usize = 10;

/// Whom a call goes to.
#[derive(Clone, Copy)]
pub enum Callee {
    /// A global function, by its record.
    Global(Address),
    /// Any value, and the header that it is likely to have.
    Value(Slot, Option<Header>),
}

/// The call of a global whose result a case waits for.
#[derive(Clone, Copy)]
pub struct Call {
    record: Address,
    count: usize,
    /// The heap words that its block takes.
    allocated: usize,
}

impl Block<'_> {
    pub(super) fn call_global(&mut self, global: Global, lambda: &Lambda) -> Bounded<()> {
        let count = self.frame.pending.len().min(lambda.widest_call);
        let callee = Callee::Global(self.generator.prepare_global(global, self.program).payload());
        let own = self.frame.function.filter(|&(own, _)| self.program.lambda(global).is_some_and(|(it, _)| it == own));
        match (self.law_of_global(global)?, own) {
            (Some(proved), _) => self.call_by_law(&proved, callee, count),
            (None, Some((own, _))) => self.call_again(own, callee, count),
            (None, None) => self.call(callee, count),
        }
    }

    /// Passes the first `count` waiting arguments. Any others wait for the result in a case.
    pub fn call(&mut self, callee: Callee, count: usize) -> Bounded<()> {
        let arguments = self.frame.pending.split_off(self.frame.pending.len() - count);
        let slots = arguments.iter().rev().map(|&argument| self.build(argument)).collect::<Bounded<Vec<Slot>>>()?;
        let (general, most, target) = match callee {
            Callee::Global(at) => {
                let extra = count as u32 - self.generator.code.word(at, record::ARITY);
                (op::CALL, op::MOST_CALL, at + record::ENTRIES as Address + extra)
            }
            Callee::Value(slot, likely) => {
                self.likely_callee = likely.map(|header| (self.words.len(), header));
                (op::APPLY, op::MOST_APPLY, slot)
            }
        };
        let opcode = if count <= most { general + count as u32 } else { general };
        let shift_at = self.words.len() + 2;
        self.words.extend([opcode, target, 0, count as u32]);
        self.words.extend(slots);
        // The general opcodes gather the arguments above the frame first.
        self.frame.size += count as Slot;
        self.note_extent();
        if !self.frame.pending.is_empty() {
            let allocated = self.frame.allocated;
            self.words[shift_at] = self.case_on_result()?;
            if let (Callee::Global(record), Some(site)) = (callee, self.generator.sites.last_mut()) {
                site.call = Some(Call { record, count, allocated });
            }
        }
        Ok(())
    }
}

impl Generator {
    /// Makes the call before the case at `at`, if there is one, pass so many more arguments.
    pub(super) fn widen_call(
        &mut self,
        at: Address,
        more: usize,
        program: &mut Program,
        budget: &Budget,
    ) -> Bounded<()> {
        let site = &mut self.sites[self.code.word(at, case::SITE) as usize];
        let Some(call) = site.call.take().filter(|call| call.count + more <= WIDEST) else { return Ok(()) };
        let (mut frame, unit) = (site.frame.clone(), self.code.word(call.record, record::UNIT));
        // A wide call would pass its shortcut by.
        if self.takes_shortcuts && self.laws.of(self.units[unit as usize].0.expr, None, program, budget)?.is_some() {
            return Ok(());
        }
        for &slot in self.code.words[at as usize - call.count..at as usize].iter().rev() {
            frame.holes.retain(|&hole| hole != slot);
            frame.size = frame.size.max(slot + 1);
            frame.push_slot(slot, &mut program.ir);
        }
        frame.allocated = call.allocated;
        let count = (call.count + more) as u32;
        let wide = match self.wide_records.get(&(unit, count)) {
            Some(&known) => known,
            None => self.add_record(unit, count..=count),
        };
        self.wide_records.insert((unit, count), wide);
        let block = Block::new(self, program, frame, budget);
        let start = block.compile(|block| block.call(Callee::Global(wide), count as usize))?;
        let narrow = at - 4 - call.count as Address;
        self.code.patch(narrow, 0, op::JUMP);
        self.code.patch(narrow, 1, start);
        Ok(())
    }
}
