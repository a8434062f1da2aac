//! A term and a budget in, a result out.

pub mod forms;
pub mod meaning;
pub mod result;
pub mod trace;
