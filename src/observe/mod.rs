//! What can be learned of a value by applying it to atoms: its observation, its normal form,
//! whether it equals another, and what data it is.

mod decode;
mod equality;
mod guess;
mod literals;
mod normal_form;
mod observation;
mod read;
mod types;

pub use decode::{Counted, Decoder};
pub use equality::{Equality, compare};
pub use guess::{Effort, Reading, Weight, readings};
pub use literals::{Words, church_value};
pub use normal_form::{Portion, normal_form, prefix};
pub use observation::{Head, Observation, observe};
pub use read::{Found, Mismatch, ReadError, Reader};
pub use types::{Declarations, Declared, Type, TypeError};
