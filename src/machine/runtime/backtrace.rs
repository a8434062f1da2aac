//! Where an evaluation was when it was given up.

use rustc_hash::FxHashSet;

use super::Runtime;
use super::frames::frames;
use crate::machine::code::{Address, Code, frame};
use crate::machine::ir::Global;
use crate::machine::object::Header;

/// How far down the stack is read, and how many different places are kept.
const MOST_FRAMES: usize = 1 << 22;
const MOST_PLACES: usize = 256;

#[derive(Default)]
pub struct Backtrace {
    /// The code that was running or waiting, innermost first.
    pub addresses: Vec<Address>,
    /// The globals whose values were being computed.
    pub globals: Vec<Global>,
}

impl Runtime {
    pub(super) fn note_backtrace(&mut self, code: &Code, with_globals: bool) {
        let mut seen = FxHashSet::default();
        let addresses = frames(&self.stack[..self.top], &code.words).take(MOST_FRAMES).map(|found| found.address);
        let addresses = addresses.filter(|&address| address >= frame::FIRST_INSTRUCTION && seen.insert(address));
        let is_running = |object: u32| object != 0 && self.heap.header(self.heap.follow(object)) == Header::BLACK_HOLE;
        let globals = (0..).zip(if with_globals { &self.globals.objects[..] } else { &[] });
        let globals = globals.filter(|&(_, &object)| is_running(object)).map(|(global, _)| Global(global));
        self.backtrace = Backtrace {
            addresses: addresses.take(MOST_PLACES).collect(),
            globals: globals.take(MOST_PLACES).collect(),
        };
    }
}
