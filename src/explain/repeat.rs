//! Notices a call that is made again before it has ended. Such a call never ends.

use super::graph::{CellId, Environment, Graph};
use super::program::CodeId;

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
        if earlier.code == call.code && pairs.all(|(ours, theirs)| graph.is_same(ours, theirs)) {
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
