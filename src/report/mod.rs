//! What there is to tell the user, before it is laid out: replies, and the problems that statements meet.

mod problem;
mod reply;

pub use problem::{Failure, Fallible, Problem};
pub use reply::{Diagnostic, Evaluation, Excerpt, Medium, Outcome, Reply, Severity, Sink, Status, TraceLine, counted};
