//! Notices loops: a call that is made again before it has ended, and those that the fast machine finds.

use super::Context;
use super::graph::{CellId, Environment, Graph};
use super::program::CodeId;
use crate::budget::{Bounded, Stop, optional};
use crate::machine::View;
use crate::term::Term;

/// The machine is first asked after so much work, and again each time that has grown fourfold.
const FIRST_QUESTION: u64 = 1 << 20;
/// It gets one part in so many of the work so far. It is faster, and must not find a loop that is still far off.
const SHARE_OF_THE_MACHINE: u64 = 32;
const LONGEST_CHAIN: usize = 16;

/// How an evaluation was found to loop.
#[derive(Clone, Copy, Default)]
pub enum Loop {
    /// A value was needed to compute itself.
    #[default]
    Value,
    /// A call of the user's was made again.
    Call,
    /// Only the machine knows.
    Unplaced,
}

/// A call that has not ended.
#[derive(Clone, Copy)]
pub struct OpenCall {
    pub code: CodeId,
    pub environment: Environment,
    /// That of the stack while it runs.
    pub depth: usize,
}

/// Brent's method: the call to compare with is replaced whenever the count of calls has doubled.
#[derive(Default)]
pub struct Watch {
    checkpoint: Option<OpenCall>,
    calls: u64,
}

impl Watch {
    pub fn is_repeat(&mut self, call: OpenCall, graph: &Graph) -> bool {
        let Some(earlier) = self.checkpoint else {
            self.checkpoint = Some(call);
            return false;
        };
        let mut pairs = graph.bindings(call.environment).zip(graph.bindings(earlier.environment));
        if earlier.code == call.code && pairs.all(|(now, then)| is_near(then, graph) && graph.is_same(now, then)) {
            return true;
        }
        self.calls += 1;
        if self.calls.is_power_of_two() {
            self.checkpoint = Some(call);
        }
        false
    }

    /// Forgets a call that has ended, now that the stack has this depth.
    pub fn close(&mut self, depth: usize) {
        self.checkpoint.take_if(|call| depth < call.depth);
    }

    /// The cell that must outlive a collection.
    pub fn root(&self) -> Option<CellId> {
        self.checkpoint?.environment
    }
}

/// An old argument may be at the start of a chain that grows with each call, and that must not be walked each time.
fn is_near(cell: CellId, graph: &Graph) -> bool {
    graph.chain(cell).nth(LONGEST_CHAIN).is_none()
}

/// In a loop such as `Y id` each call has new arguments, so only the machine, which compares whole states, sees it.
pub struct SecondOpinion {
    question: Term,
    due: u64,
}

impl SecondOpinion {
    pub fn on(question: Term) -> Self {
        Self { question, due: FIRST_QUESTION }
    }

    pub fn decline(&mut self) {
        self.due = u64::MAX;
    }

    /// Whether the question or a field of its data is now known to loop. `clock` is the work that has been done on it.
    pub fn finds_loop(&mut self, clock: u64, context: &mut Context) -> Bounded<bool> {
        if clock < self.due {
            return Ok(false);
        }
        self.due = clock.saturating_mul(4);
        let Context { terms, machine, budget, .. } = context;
        let found: Bounded<()> = budget.aside(clock / SHARE_OF_THE_MACHINE, || {
            let mut pending = vec![machine.load(terms, self.question, budget)?];
            while let Some(part) = pending.pop() {
                let part = machine.evaluate(&part, budget)?;
                if let View::Constructor(_, fields) = machine.view(&part) {
                    pending.extend(fields.into_iter().rev());
                }
            }
            Ok(())
        });
        if matches!(found, Err(Stop::Loop(_))) { Ok(true) } else { optional(found).map(|_| false) }
    }
}
