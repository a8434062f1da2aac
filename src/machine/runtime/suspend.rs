//! Putting aside what a shortcut was evaluating, so that none of the work is lost or done twice.
//!
//! Each thunk under evaluation becomes one that holds its part of the stack, and puts that back when
//! it is next needed. Each shortcut that was waiting starts anew, or goes on with its lazy code.

use super::Runtime;
use super::frames::frames;
use super::heap::ZERO;
use crate::budget::{Bounded, Budget};
use crate::machine::code::{Arm, Code, RESUMPTION, frame, wait};
use crate::machine::object::{Header, Kind, Ref};

/// To put a try aside takes about as long as so many steps.
const SHORTEST_REST: u64 = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shortcuts {
    Innermost,
    All,
}

impl Runtime {
    pub fn give_up_on(&mut self, which: Shortcuts, code: &Code, budget: &Budget) -> Bounded<()> {
        let (depth, top) = (if which == Shortcuts::All { 0 } else { self.speculation.depth - 1 }, self.top);
        while self.speculation.depth > depth {
            budget.work(1)?;
            if self.stack[self.top - 1] & !frame::SCANNED != frame::WAIT {
                self.suspend_thunk(code, budget)?;
                continue;
            }
            (self.top, self.value) = (self.top - wait::SIZE, ZERO);
            self.speculation.leave(self.clock);
        }
        if which == Shortcuts::Innermost {
            self.speculation.rest(self.clock, SHORTEST_REST + top.saturating_sub(self.top) as u64 / 4);
            self.push_arm(Arm::Lazy);
        }
        Ok(())
    }

    /// Where the part of the stack starts that belongs to the innermost thunk, and the places in it that hold references.
    fn own_part(&self, code: &Code) -> (usize, Vec<usize>) {
        let (mut start, mut places) = (self.top, Vec::new());
        for found in frames(&self.stack[..self.top], &code.words).take_while(|found| found.address != frame::UPDATE) {
            start = found.start;
            places.extend(found.references());
        }
        (start, places)
    }

    fn suspend_thunk(&mut self, code: &Code, budget: &Budget) -> Bounded<()> {
        let (start, places) = self.own_part(code);
        self.make_room(self.top - start + 3 * places.len() + 8, code, budget)?;
        // Back on the stack, these frames will hold objects that the collector has not seen there.
        let ends: Vec<usize> = frames(&self.stack[..self.top], &code.words)
            .map(|found| found.start)
            .take_while(|&end| end > start)
            .collect();
        ends.into_iter()
            .chain((self.top > start).then_some(self.top))
            .for_each(|end| self.stack[end - 1] &= !frame::SCANNED);
        let words = self.heap.allocate_words(&self.stack[start..self.top]);
        let chain = places
            .iter()
            .rfold(self.value, |rest, &place| self.heap.allocate(&[Header::STUCK.0, rest, self.stack[place]]));
        let resumption = self.heap.allocate(&[Header::new(Kind::Thunk, RESUMPTION).0, words, chain]);
        (self.top, self.value) = (start - 2, resumption);
        self.replace(self.stack[self.top], resumption);
        Ok(())
    }

    /// Puts back the part of the stack that the interpreter has stopped at.
    pub fn resume(&mut self, code: &Code, budget: &Budget) -> Bounded<()> {
        self.make_room(self.heap.words_of(self.stack[self.top - 5]).len(), code, budget)?;
        self.top -= 5;
        let (words, mut chain): (&[u32], Ref) = (self.heap.words_of(self.stack[self.top]), self.stack[self.top + 1]);
        self.stack[self.top..][..words.len()].copy_from_slice(words);
        let start = self.top;
        self.top += words.len();
        let restored = frames(&self.stack[..self.top], &code.words).take_while(|found| found.start >= start);
        for place in restored.flat_map(|found| found.references()).collect::<Vec<usize>>() {
            (self.stack[place], chain) = (self.heap.field(chain, 1), self.heap.field(chain, 0));
        }
        self.value = chain;
        Ok(())
    }
}
