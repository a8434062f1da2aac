//! Reading the stack: where each frame starts, and which of its words are references.

use crate::machine::code::{Address, case, frame};
use crate::machine::object::Ref;

pub struct Frame<'c> {
    pub start: usize,
    /// Where it goes on: its return address, or for a restart the address that it holds.
    pub address: Address,
    /// The first `dense` slots are references, and so are those listed.
    dense: usize,
    listed: &'c [u32],
}

impl<'c> Frame<'c> {
    /// The places on the stack that hold references.
    pub fn references(&self) -> impl Iterator<Item = usize> + use<'c> {
        let start = self.start;
        (0..self.dense).chain(self.listed.iter().map(|&slot| slot as usize)).map(move |slot| start + slot)
    }
}

/// The frame that ends at `end`, or `None` at the bottom.
#[inline(always)]
pub fn frame_below<'c>(stack: &[u32], end: usize, code: &'c [u32]) -> Option<Frame<'c>> {
    let address = stack[end.checked_sub(1)?] & !frame::SCANNED;
    let dense = |dense: usize, tail: usize, address: Address| {
        Some(Frame { start: end - tail - dense, address, dense, listed: &[] })
    };
    match address {
        frame::HALT => None,
        frame::COMPARE => dense(0, 1, address),
        frame::UPDATE => dense(1, 1, address),
        frame::APPLY => dense(stack[end - 2] as usize, 2, address),
        frame::RESTART => dense(stack[end - 2] as usize, 3, stack[end - 3]),
        frame::WAIT => dense(1, 2, address),
        frame::ARM => dense(0, 2, address),
        _ => {
            let (size, live) =
                (code[address as usize + case::FRAME] as usize, code[address as usize + case::LIVE] as usize);
            Some(Frame { start: end - size, address, dense: 0, listed: &code[live + 1..][..code[live] as usize] })
        }
    }
}

/// The frames from the top down.
pub fn frames<'c>(stack: &[u32], code: &'c [u32]) -> impl Iterator<Item = Frame<'c>> {
    std::iter::successors(frame_below(stack, stack.len(), code), move |above| frame_below(stack, above.start, code))
}

pub fn thunks_under_evaluation(stack: &[u32], code: &[u32]) -> impl Iterator<Item = Ref> {
    frames(stack, code).filter(|found| found.address == frame::UPDATE).map(|found| stack[found.start])
}
