//! Evaluating an object, and handing its value to the frame that waits for it.

use super::Exit;
use super::interpret::{Next, Registers};
use super::words::Words;
use crate::budget::Stop;
use crate::machine::code::{case, frame, op, record};
use crate::machine::object::{BindersId, Header, Kind, Ref, Shape};

impl Registers<'_, '_> {
    /// Overwrites an object that has not been evaluated.
    #[inline(always)]
    fn overwrite<const N: usize>(&mut self, object: Ref, words: [u32; N]) {
        self.heap.ahead(object as usize).set_all(words);
        if object >= self.nursery_end {
            self.rare.remembered.push(object);
        }
    }

    /// Starts the code of a closure, whose arguments are in place.
    #[inline(always)]
    pub(super) fn start(&mut self, closure: Ref, record: Words, arguments: usize, entry: usize) -> Next {
        let filled = self.unpack(closure, record, arguments, entry);
        self.enter(filled)
    }

    /// Puts the captured values after the arguments, and gives the number of slots filled.
    #[inline(always)]
    fn unpack(&mut self, closure: Ref, record: Words, arguments: usize, entry: usize) -> usize {
        let captures = record.index(record::CAPTURES);
        self.heap.ahead(closure as usize + 1).copy_roughly(self.fp.ahead(arguments), captures);
        self.pc = self.code.ahead(record.index(record::ENTRIES + entry));
        arguments + captures
    }

    #[inline(always)]
    pub(super) fn start_thunk(&mut self, thunk: Ref, header: Header) -> Next {
        self.fp.set(0, thunk);
        self.push_frame(2, frame::UPDATE);
        self.heap.set(thunk as usize, Header::BLACK_HOLE.0);
        self.start(thunk, self.code.ahead(header.payload() as usize), 0, 0)
    }

    #[inline(always)]
    pub(super) fn evaluate(&mut self, object: Ref) -> Next {
        let header = self.header(object);
        if header.is_evaluated() {
            return Next::Return(object);
        }
        if header.kind() == Kind::Thunk {
            if self.fp.back(1).get(0) & !frame::SCANNED != frame::UPDATE {
                return self.start_thunk(object, header);
            }
            // Its value is that of the thunk below, so one frame serves both and loops stay flat.
            let filled = self.unpack(object, self.code.ahead(header.payload() as usize), 0, 0);
            self.overwrite(object, [Header::INDIRECTION.0, self.fp.back(2).get(0)]);
            return self.enter(filled);
        }
        match header {
            Header::INDIRECTION => Next::Evaluate(self.field(object, 0)),
            Header::TEXT => {
                self.unroll_text(object);
                Next::Return(object)
            }
            Header::INPUT => self.leave(object, Exit::Input),
            Header::BLACK_HOLE => self.leave(object, Exit::Stopped(Stop::Loop(None))),
            _ => self.leave(object, Exit::Stopped(Stop::Allowance)),
        }
    }

    #[inline(always)]
    fn numeral(&mut self, value: u32, binders: BindersId) -> Ref {
        let mut nursery = self.calculator().nursery;
        let object = nursery.numeral(value.into(), binders);
        self.next = nursery.next;
        object
    }

    /// A packed numeral as a successor, unless it must borrow.
    #[inline(always)]
    pub(super) fn peel(&mut self, object: Ref) -> Option<Ref> {
        let mut nursery = self.calculator().nursery;
        let successor = nursery.peel(object);
        self.next = nursery.next;
        successor
    }

    #[inline(always)]
    fn unroll_text(&mut self, object: Ref) {
        let (text, offset) = (self.field(object, 0), self.field(object, 1));
        match self.rare.texts[text as usize][offset as usize..].chars().next() {
            None => self.overwrite(object, [Header::constructor(Shape::FIRST_OF_TWO, BindersId::LIST).0]),
            Some(first) => {
                let head = self.numeral(first.into(), BindersId::NUMERAL);
                let tail = self.allocate([Header::TEXT.0, text, offset + first.len_utf8() as u32]);
                self.overwrite(object, [Header::constructor(Shape::CONS, BindersId::LIST).0, head, tail]);
            }
        }
    }

    #[inline(always)]
    pub(super) fn give_back(&mut self, object: Ref) -> Next {
        let mut address = self.fp.back(1).get(0) & !frame::SCANNED;
        if address == frame::UPDATE {
            self.fp = self.fp.back(2);
            self.overwrite(self.fp.get(0), [Header::INDIRECTION.0, object]);
            address = self.fp.back(1).get(0) & !frame::SCANNED;
        }
        if self.next > self.heap_limit {
            return self.leave(object, Exit::Pause(0));
        }
        if address >= frame::FIRST_INSTRUCTION {
            self.pc = self.code.ahead(address as usize);
            self.fp = self.fp.back(self.pc.index(case::FRAME));
            self.set_operand(case::SLOT, object);
            return if self.pc.get(0) == op::CASE { self.case(object) } else { Next::Execute };
        }
        match address {
            frame::APPLY => {
                let count = self.fp.back(2).index(0);
                self.fp = self.fp.back(count + 2);
                Next::Apply(object, count as u32)
            }
            frame::RESTART => {
                let (start, filled) = (self.fp.back(3).index(0), self.fp.back(2).index(0));
                self.fp = self.fp.back(filled + 3);
                self.jump(start)
            }
            frame::WAIT => self.resume_waiting(object),
            frame::ARM => self.resume_arm(object),
            frame::COMPARE => self.compare(),
            frame::HALT => self.leave(object, Exit::Finished),
            _ => unreachable!("no update frame is pushed on another"),
        }
    }
}
