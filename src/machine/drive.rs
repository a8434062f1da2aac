//! Runs the interpreter in slices, and between them does what it cannot: it compiles, collects,
//! keeps to the budget and looks for loops.

use super::Machine;
use super::object::Ref;
use super::runtime::{Exit, LoopFinder, Shortcuts};
use crate::budget::{Account, Bounded, Budget, Stop};

/// Steps in a slice: a fraction of a millisecond.
const SLICE: u64 = 1 << 16;
/// The machine is single-stepped for a while at this step, and again each time the count doubles.
/// The doubling holds for a whole evaluation, so its many short runs are not each watched.
pub(super) const FIRST_WATCH: u64 = 1 << 12;
/// A watch lasts for these steps and this share of all so far, so it finds ever longer loops.
const SHORTEST_WATCH: u64 = 32;
const STEPS_PER_WATCHED_STEP: u64 = 1 << 15;

/// What is only tried is kept short once the machine has one part in so many of the memory.
const SHARE_FOR_SPECULATION: usize = 4;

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
            let (runtime, code, watch_from) = (&mut self.runtime, &mut self.generator.code, self.watch_from);
            runtime.native.keep_up_with(code, budget)?;
            runtime.make_room(std::mem::take(&mut extra), code, budget)?;
            let (start, tried_before) = (runtime.clock, runtime.speculation.spent(runtime.clock));
            let wanted = runtime
                .speculation
                .steps_left(start)
                .unwrap_or_else(|| watch_from.saturating_sub(steps).min(budget.steps_left().saturating_add(1)));
            let exit = runtime.run(code, wanted.clamp(1, SLICE));
            // What is only tried counts as work, and not against the limit on steps.
            let tried = runtime.speculation.spent(runtime.clock) - tried_before;
            let taken = runtime.clock - start - tried;
            steps += taken;
            budget.step(taken)?;
            budget.work(tried)?;
            runtime.speculation.settle(runtime.clock, tried, taken);
            let peeled = std::mem::take(&mut runtime.peeled);
            if peeled.count > 0 {
                *self.peeled.entry(peeled.case).or_default() += u64::from(peeled.count);
            }
            let is_trying = runtime.speculation.depth > 0;
            match exit {
                Exit::Finished => {
                    if runtime.heap.header(runtime.value).is_packed() {
                        runtime.peel(code, budget)?;
                    }
                    return Ok(Some(runtime.finish()));
                }
                // The program may never need this input, or may need it only once it has a value.
                Exit::Input | Exit::Stopped(_) if is_trying => {
                    runtime.give_up_on(Shortcuts::Innermost, code, budget)?
                }
                Exit::Input => return Ok(None),
                Exit::Stopped(stop) => return Err(stop),
                Exit::LargeNumbers if runtime.compute_large(code, budget)? => steps += self.end_try(false, budget)?,
                Exit::LargeNumbers => {}
                Exit::Borrow => runtime.peel(code, budget)?,
                Exit::Resume => runtime.resume(code, budget)?,
                Exit::CompileEntry(stub) => self.generator.compile_entry(stub, &mut self.program, budget)?,
                Exit::CompileCase(case) => {
                    let header = runtime.heap.header(runtime.value);
                    self.generator.compile_case(case, header, &mut self.program, budget)?;
                }
                Exit::CompileArm(at, arm) => self.generator.compile_arm(at, arm, &mut self.program, budget)?,
                Exit::Pause(words) => {
                    let is_short_of_memory = runtime.bytes() > budget.room(Account::Heap) / SHARE_FOR_SPECULATION;
                    extra = words;
                    budget.check()?;
                    if runtime.speculation.has_run_out(runtime.clock, is_short_of_memory) {
                        steps += self.end_try(is_short_of_memory, budget)?;
                    } else if !is_trying && steps >= watch_from && taken > 0 {
                        if finder.has_seen(runtime, code) {
                            return Err(Stop::Loop(None));
                        }
                        if steps > watch_from + SHORTEST_WATCH + watch_from / STEPS_PER_WATCHED_STEP {
                            self.watch_from *= 2;
                            finder = LoopFinder::default();
                        }
                    }
                }
            }
        }
    }

    /// A try has run out: it turns out to be needed, or else it is put aside. Gives the steps that now count as taken.
    fn end_try(&mut self, is_short_of_memory: bool, budget: &Budget) -> Bounded<u64> {
        let (runtime, code) = (&mut self.runtime, &self.generator.code);
        match runtime.confirm_tries(code) {
            0 => {
                runtime.give_up_on(Shortcuts::All, code, budget)?;
                runtime.speculation.note_failure(runtime.clock, is_short_of_memory);
                Ok(0)
            }
            needed => {
                let steps = runtime.speculation.confirm(needed, runtime.clock);
                budget.step(steps).map(|()| steps)
            }
        }
    }
}
