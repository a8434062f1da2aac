//! The interpreter. Its steps are small methods on one set of registers, all inlined into one loop.
//!
//! No closure here borrows the registers: one that is not inlined would move them all to memory.

use std::rc::Rc;

use super::heap::{self, ZERO};
use super::words::Words;
use super::{Exit, Globals, Runtime};
use crate::budget::Stop;
use crate::machine::code::{Address, Code, Template, case, frame, op, record, select};
use crate::machine::object::{BindersId, Header, Kind, Ref, Shape};

/// What the interpreter does next.
#[derive(Clone, Copy)]
pub(super) enum Next {
    /// Runs the instruction at `pc`.
    Execute,
    Evaluate(Ref),
    /// Hands an evaluated object to the frame below.
    Return(Ref),
    /// Applies an object to this many arguments, which are in the first slots.
    Apply(Ref, u32),
    /// Stops, with a value to evaluate on going on.
    Leave(Ref),
}

/// What the interpreter seldom needs, kept out of the processor's registers.
pub(super) struct Rare<'a> {
    globals: &'a mut Globals,
    remembered: &'a mut Vec<Ref>,
    templates: &'a [Option<Template>],
    texts: &'a [Rc<str>],
    largest_frame: usize,
    exit: Exit,
}

pub(super) struct Registers<'a, 'r> {
    pub code: Words<'a>,
    pub heap: Words<'a>,
    pub pc: Words<'a>,
    /// The first slot of the current frame. The word before it is a return address.
    pub fp: Words<'a>,
    /// The next free word of the nursery.
    pub next: usize,
    pub fuel: u64,
    pub heap_limit: usize,
    pub stack_limit: Words<'a>,
    nursery_end: Ref,
    rare: &'r mut Rare<'a>,
}

impl Runtime {
    /// Runs for at most `fuel` steps, of which there must be one. Gives the steps left over.
    #[inline(never)]
    pub fn run(&mut self, code: &mut Code, fuel: u64) -> (Exit, u64) {
        let heap_limit = self.heap.limit(code.most_allocated);
        let stack_room = self.stack.len() - Self::stack_margin(code);
        let (stack, instructions) = (Words::new(&mut self.stack), Words::new(&mut code.words));
        let mut rare = Rare {
            globals: &mut self.globals,
            remembered: &mut self.heap.remembered,
            templates: &code.templates,
            texts: &code.texts,
            largest_frame: code.largest_frame,
            exit: Exit::Finished,
        };
        let mut registers = Registers {
            code: instructions,
            heap: Words::new(&mut self.heap.words),
            pc: instructions,
            fp: stack.ahead(self.top),
            next: self.heap.next,
            fuel,
            heap_limit,
            stack_limit: stack.ahead(stack_room),
            nursery_end: self.heap.nursery_end as Ref,
            rare: &mut rare,
        };
        let value = registers.run(self.value);
        (self.value, self.top, self.heap.next) = (value, registers.fp.since(stack), registers.next);
        (registers.rare.exit, registers.fuel)
    }
}

impl Registers<'_, '_> {
    /// The states are tested in the order that they follow each other. One `match` on them would
    /// be a second computed jump for each instruction, and processors predict those badly.
    #[inline(always)]
    fn run(&mut self, value: Ref) -> Ref {
        let mut next = Next::Evaluate(value);
        loop {
            if let Next::Apply(function, count) = next {
                next = self.apply(function, count as usize);
            }
            if let Next::Evaluate(object) = next {
                next = self.evaluate(object);
            }
            if let Next::Return(object) = next {
                next = self.give_back(object);
            }
            while let Next::Execute = next {
                next = self.execute();
            }
            if let Next::Leave(value) = next {
                return value;
            }
        }
    }

    #[inline(always)]
    pub fn leave(&mut self, value: Ref, exit: Exit) -> Next {
        std::hint::cold_path();
        self.rare.exit = exit;
        Next::Leave(value)
    }

    /// The value of the slot that operand `at` of the instruction names.
    #[inline(always)]
    fn operand(&self, at: usize) -> Ref {
        self.fp.get(self.pc.index(at))
    }

    #[inline(always)]
    fn set_operand(&self, at: usize, object: Ref) {
        self.fp.set(self.pc.index(at), object);
    }

    #[inline(always)]
    pub fn header(&self, object: Ref) -> Header {
        Header(self.heap.get(object as usize))
    }

    #[inline(always)]
    pub fn field(&self, object: Ref, index: usize) -> Ref {
        self.heap.get(object as usize + 1 + index)
    }

    #[inline(always)]
    fn advance(&mut self, length: usize) -> Next {
        self.pc = self.pc.ahead(length);
        Next::Execute
    }

    #[inline(always)]
    fn jump(&mut self, address: usize) -> Next {
        self.pc = self.code.ahead(address);
        Next::Execute
    }

    #[inline(always)]
    fn address(&self) -> Address {
        self.pc.since(self.code) as Address
    }

    /// Ends the current frame after `size` words, the last of which is `address`.
    #[inline(always)]
    pub fn push_frame(&mut self, size: usize, address: Address) {
        self.fp.set(size - 1, address);
        self.fp = self.fp.ahead(size);
    }

    #[inline(always)]
    pub fn allocate<const N: usize>(&mut self, words: [u32; N]) -> Ref {
        let object = self.next;
        self.heap.ahead(object).set_all(words);
        self.next += N;
        object as Ref
    }

    #[inline(always)]
    fn execute(&mut self) -> Next {
        if self.pc.get(0) & op::CASE != 0 {
            return self.case(self.operand(case::SLOT));
        }
        match self.pc.get(0) {
            op::RETURN => Next::Evaluate(self.operand(1)),
            op::RETURN_GLOBAL => Next::Evaluate(self.global(self.pc.get(1))),
            op::GLOBAL => {
                let object = self.global(self.pc.get(2));
                self.set_operand(1, object);
                self.advance(3)
            }
            op::NEW => self.new_object(self.pc.index(3)),
            op::NEW_1 => self.new_object(1),
            op::NEW_2 => self.new_object(2),
            op::NEW_3 => self.new_object(3),
            op::FILL => {
                self.heap.set(self.operand(1) as usize + 1, self.operand(2));
                self.advance(3)
            }
            op::FIELD => {
                self.set_operand(1, self.field(self.operand(2), self.pc.index(3)));
                self.advance(4)
            }
            op::SELECT => self.select(),
            op::CALL => self.call(Self::pass_many),
            op::CALL_1 => self.call(Self::pass::<1>),
            op::CALL_2 => self.call(Self::pass::<2>),
            op::CALL_3 => self.call(Self::pass::<3>),
            op::CALL_4 => self.call(Self::pass::<4>),
            op::APPLY => Next::Apply(self.operand(1), self.pass_many() as u32),
            op::APPLY_1 => Next::Apply(self.operand(1), self.pass::<1>() as u32),
            op::APPLY_2 => Next::Apply(self.operand(1), self.pass::<2>() as u32),
            op::JUMP => self.jump(self.pc.index(1)),
            op::COMPILE => {
                let filled = self.pc.index(2) + self.code.index(self.pc.index(1) + record::CAPTURES);
                self.suspend(filled, Exit::CompileEntry(self.address()))
            }
            _ => unreachable!("the generator writes only these opcodes"),
        }
    }

    #[inline(always)]
    fn global(&mut self, global: u32) -> Ref {
        let rare = &mut *self.rare;
        if rare.globals.objects[global as usize] == 0 {
            self.next = rare.globals.build(global, rare.templates, self.heap, self.next);
        }
        rare.globals.objects[global as usize]
    }

    #[inline(always)]
    fn new_object(&mut self, count: usize) -> Next {
        let object = self.heap.ahead(self.next);
        self.set_operand(1, self.next as Ref);
        object.set(0, self.pc.get(2));
        for field in 0..count {
            object.set(1 + field, self.operand(4 + field));
        }
        self.next += 1 + count.max(1);
        self.advance(4 + count)
    }

    #[inline(always)]
    fn case(&mut self, mut object: Ref) -> Next {
        loop {
            let header = self.header(object);
            for arm in [case::ARMS, case::ARMS + 2] {
                if header.key() == self.pc.get(arm) {
                    // Two fields are read whatever there are: a branch would cost more.
                    self.set_operand(case::FIELDS, self.field(object, 0));
                    self.set_operand(case::FIELDS + 1, self.field(object, 1));
                    return self.jump(self.pc.index(arm + 1));
                }
            }
            if header == Header::INDIRECTION {
                object = self.field(object, 0);
                self.set_operand(case::SLOT, object);
                continue;
            }
            let address = self.address();
            if !header.is_evaluated() {
                self.push_frame(self.pc.index(case::FRAME), address);
                return if header.kind() == Kind::Thunk {
                    self.start_thunk(object, header)
                } else {
                    Next::Evaluate(object)
                };
            }
            let jump = if header.kind() == Kind::Constructor { case::OTHER_CONSTRUCTOR } else { case::NOT_CONSTRUCTOR };
            if self.pc.get(jump) != 0 {
                return self.jump(self.pc.index(jump));
            }
            self.push_frame(self.pc.index(case::FRAME), address);
            return self.leave(object, Exit::CompileCase(address));
        }
    }

    #[inline(always)]
    fn select(&mut self) -> Next {
        let mut object = self.operand(select::SLOT);
        if self.header(object) == Header::INDIRECTION {
            object = self.field(object, 0);
        }
        let header = self.header(object);
        if header.family() == self.pc.get(select::FAMILY) {
            let shape = header.shape();
            let choice = self.pc.ahead(select::CHOICES + shape.tag as usize * select::CHOICE_LENGTH);
            let picked = match choice.get(2) {
                _ if shape.fields == choice.get(0) => self.field(object, choice.index(1)),
                _ if shape.fields != 0 => 0,
                slot if slot & select::IS_GLOBAL == 0 => self.fp.get(slot as usize),
                global => self.rare.globals.objects[(global & !select::IS_GLOBAL) as usize],
            };
            if picked != 0 {
                self.set_operand(select::TARGET, picked);
                return self.jump(self.pc.index(select::AFTER));
            }
        }
        self.jump(self.pc.index(select::OTHERWISE))
    }

    /// Unless this is a tail call, keeps the frame for the case that follows the instruction.
    #[inline(always)]
    fn keep_frame(&mut self, count: usize) {
        let size = self.pc.index(2);
        if size != 0 {
            self.push_frame(size, self.address() + 4 + count as Address);
        }
    }

    /// Moves a call's arguments to the first slots of the callee's frame.
    #[inline(always)]
    fn pass<const N: usize>(&mut self) -> usize {
        let (fp, pc) = (self.fp, self.pc);
        let mut arguments: [Ref; N] = [0; N];
        for (at, argument) in arguments.iter_mut().enumerate() {
            *argument = fp.get(pc.index(4 + at));
        }
        self.keep_frame(N);
        self.fp.set_all(arguments);
        N
    }

    #[inline(always)]
    fn pass_many(&mut self) -> usize {
        let count = self.pc.index(3);
        let gathered = self.fp.ahead(self.rare.largest_frame + 1);
        for at in 0..count {
            gathered.set(at, self.operand(4 + at));
        }
        self.keep_frame(count);
        for slot in 0..count {
            self.fp.set(slot, gathered.get(slot));
        }
        count
    }

    #[inline(always)]
    fn call(&mut self, pass: impl FnOnce(&mut Self) -> usize) -> Next {
        let entry = self.code.index(self.pc.index(1));
        let count = pass(self);
        self.pc = self.code.ahead(entry);
        self.enter(count)
    }

    /// Counts a step, and says whether it is time to stop.
    #[inline(always)]
    pub fn must_pause(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel == 0 || self.next > self.heap_limit || self.fp.is_past(self.stack_limit)
    }

    #[inline(always)]
    fn enter(&mut self, filled: usize) -> Next {
        if self.must_pause() { self.suspend(filled, Exit::Pause(0)) } else { Next::Execute }
    }

    /// Stops at the start of a block, so that it starts when the interpreter goes on.
    #[inline(always)]
    fn suspend(&mut self, filled: usize, exit: Exit) -> Next {
        self.fp.set(filled, self.address());
        self.fp.set(filled + 1, filled as u32);
        self.push_frame(filled + 3, frame::RESTART);
        self.leave(ZERO, exit)
    }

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
    pub fn start(&mut self, closure: Ref, record: Words, arguments: usize, entry: usize) -> Next {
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
    fn start_thunk(&mut self, thunk: Ref, header: Header) -> Next {
        self.fp.set(0, thunk);
        self.push_frame(2, frame::UPDATE);
        self.heap.set(thunk as usize, Header::BLACK_HOLE.0);
        self.start(thunk, self.code.ahead(header.payload() as usize), 0, 0)
    }

    #[inline(always)]
    fn evaluate(&mut self, object: Ref) -> Next {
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
            Header::NUMERAL => {
                let less = self.numeral(self.field(object, 0) - 1);
                self.overwrite(object, [heap::SUCCESSOR.0, less]);
                Next::Return(object)
            }
            Header::TEXT => {
                self.unroll_text(object);
                Next::Return(object)
            }
            Header::BLACK_HOLE => self.leave(ZERO, Exit::Stopped(Stop::Loop(None))),
            _ => self.leave(ZERO, Exit::Stopped(Stop::Allowance)),
        }
    }

    #[inline(always)]
    fn numeral(&mut self, value: u32) -> Ref {
        match heap::small_numeral(value) {
            Some(object) => object,
            None => self.allocate([Header::NUMERAL.0, value]),
        }
    }

    #[inline(always)]
    fn unroll_text(&mut self, object: Ref) {
        let (text, offset) = (self.field(object, 0), self.field(object, 1));
        match self.rare.texts[text as usize][offset as usize..].chars().next() {
            None => self.overwrite(object, [Header::constructor(Shape::FIRST_OF_TWO, BindersId::LIST).0]),
            Some(first) => {
                let head = self.numeral(first.into());
                let tail = self.allocate([Header::TEXT.0, text, offset + first.len_utf8() as u32]);
                self.overwrite(object, [Header::constructor(Shape::CONS, BindersId::LIST).0, head, tail]);
            }
        }
    }

    #[inline(always)]
    fn give_back(&mut self, object: Ref) -> Next {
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
            return self.case(object);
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
            frame::HALT => self.leave(object, Exit::Finished),
            _ => unreachable!("no update frame is pushed on another"),
        }
    }
}
