//! What there is to tell the user, before it is laid out: replies, and the problems that statements meet.

mod evaluation;
mod marks;
mod problem;
mod reply;

pub use evaluation::{Answer, Excerpt, Extent, Findings, Summary};
pub use marks::{Mark, Marks, Points, Task};
pub use problem::{Failure, Fallible, Problem};
pub use reply::{Audience, Diagnostic, Medium, Outcome, Reply, Severity, Sink, Status, TraceLine, counted};
