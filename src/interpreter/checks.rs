//! The count of checks, which ends a run in which some failed.

use crate::report::{Diagnostic, Reply, Severity, Sink, counted};

#[derive(Default)]
pub struct Checks {
    made: u64,
    failed: u64,
}

impl Checks {
    pub fn count(&mut self, has_failed: bool) {
        self.made += 1;
        self.failed += u64::from(has_failed);
    }

    /// Starts the count anew. At the prompt one check alone needs no sum.
    pub fn report(&mut self, least: u64, sink: &mut dyn Sink) {
        let Self { made, failed } = std::mem::take(self);
        if failed > 0 && made >= least {
            let sum = Diagnostic::new(Severity::Note, format!("{failed} of {} failed", counted(made, "check")));
            // The run is over, so a closed output changes nothing.
            let _ = sink.reply(Reply::Diagnostic(sum));
        }
    }
}
