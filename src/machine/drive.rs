//! Runs the interpreter in slices, and between them does what it cannot: it compiles, collects,
//! keeps to the budget and looks for loops.

use super::Machine;
use super::object::Ref;
use super::runtime::{Exit, LoopFinder};
use crate::budget::{Bounded, Budget, Stop};

/// Steps in a slice: a fraction of a millisecond.
const SLICE: u64 = 1 << 16;
/// The machine is single-stepped for a while at this step, and again each time the count doubles.
/// The doubling holds for a whole evaluation, so its many short runs are not each watched.
pub(super) const FIRST_WATCH: u64 = 1 << 12;
/// A watch lasts for these steps and this share of all so far, so it finds ever longer loops.
const SHORTEST_WATCH: u64 = 32;
const STEPS_PER_WATCHED_STEP: u64 = 1 << 15;

impl Machine {
    pub(super) fn make_room(&mut self, extra: usize, budget: &Budget) -> Bounded<()> {
        let made = self.runtime.make_room(extra, &self.generator.code, budget);
        made.inspect_err(|&stop| self.runtime.abandon(stop, &self.generator.code, budget))
    }

    /// Finishes the evaluation that the runtime has begun, or gives `None` if that waits for input.
    pub(super) fn drive(&mut self, budget: &Budget) -> Bounded<Option<Ref>> {
        let driven = self.run_slices(budget);
        driven.inspect_err(|&stop| self.runtime.abandon(stop, &self.generator.code, budget))
    }

    fn run_slices(&mut self, budget: &Budget) -> Bounded<Option<Ref>> {
        let (mut steps, mut extra) = (0, 0);
        let mut finder = LoopFinder::default();
        loop {
            self.runtime.make_room(std::mem::take(&mut extra), &self.generator.code, budget)?;
            let watch_from = self.watch_from;
            let fuel = watch_from.saturating_sub(steps).clamp(1, SLICE).min(budget.steps_left().saturating_add(1));
            let (exit, left) = self.runtime.run(&mut self.generator.code, fuel);
            steps += fuel - left;
            budget.step(fuel - left)?;
            match exit {
                Exit::Finished => return Ok(Some(self.runtime.finish())),
                Exit::Input => return Ok(None),
                Exit::Stopped(stop) => return Err(stop),
                Exit::CompileEntry(stub) => self.generator.compile_entry(stub, &mut self.program, budget)?,
                Exit::CompileCase(case) => {
                    let header = self.header(self.runtime.value);
                    self.generator.compile_case(case, header, &mut self.program, budget)?;
                }
                Exit::Pause(words) if left > 0 => {
                    extra = words;
                    budget.check()?;
                }
                Exit::Pause(_) if steps < watch_from => {}
                Exit::Pause(_) if finder.has_seen(&self.runtime, &self.generator.code) => return Err(Stop::Loop(None)),
                Exit::Pause(_) if steps > watch_from + SHORTEST_WATCH + watch_from / STEPS_PER_WATCHED_STEP => {
                    self.watch_from *= 2;
                    finder = LoopFinder::default();
                }
                Exit::Pause(_) => {}
            }
        }
    }
}
