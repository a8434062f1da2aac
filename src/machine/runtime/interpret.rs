//! The interpreter's registers and its loop. Its steps are small methods on the registers, in
//! `instructions`, `force` and `apply`, and all of them are inlined into that loop.
//!
//! No closure in them borrows the registers: one that is not inlined would move them all to memory.

use std::rc::Rc;

use super::heap::ZERO;
use super::words::Words;
use super::{Comparison, Exit, Globals, Native, Peeled, Runtime, Speculation};
use crate::machine::code::{Address, Code, Template, frame};
use crate::machine::formula::{Formula, Shortcut};
use crate::machine::object::{Header, Ref};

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
    pub globals: &'a mut Globals,
    pub remembered: &'a mut Vec<Ref>,
    pub templates: &'a [Option<Template>],
    pub texts: &'a [Rc<str>],
    pub shortcuts: &'a [Shortcut],
    pub formulas: &'a [Formula],
    pub speculation: &'a mut Speculation,
    pub native: &'a mut Native,
    pub comparison: &'a mut Comparison,
    pub probes: &'a mut u32,
    /// What the clock will show when the fuel is gone.
    pub last_step: u64,
    pub largest_frame: usize,
    pub peeled: &'a mut Peeled,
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
    pub nursery_end: Ref,
    pub rare: &'r mut Rare<'a>,
}

impl Runtime {
    /// Runs for at most `fuel` steps, of which there must be one. The clock counts them.
    #[inline(never)]
    pub fn run(&mut self, code: &mut Code, fuel: u64) -> Exit {
        let heap_limit = self.heap.limit(code.most_allocated);
        let stack_room = self.stack.len() - Self::stack_margin(code);
        let (stack, instructions) = (Words::new(&mut self.stack), Words::new(&mut code.words));
        let mut rare = Rare {
            globals: &mut self.globals,
            remembered: &mut self.heap.remembered,
            templates: &code.templates,
            texts: &code.texts,
            shortcuts: &code.shortcuts,
            formulas: &code.formulas,
            speculation: &mut self.speculation,
            native: &mut self.native,
            comparison: &mut self.comparison,
            probes: &mut self.probes,
            last_step: self.clock + fuel,
            largest_frame: code.largest_frame,
            peeled: &mut self.peeled,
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
        self.clock = registers.rare.last_step - registers.fuel;
        registers.rare.exit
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
                next = self.execute_natively();
                if let Next::Execute = next {
                    next = self.execute();
                }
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

    #[inline(always)]
    pub fn set_operand(&self, at: usize, object: Ref) {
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
    pub fn jump(&mut self, address: usize) -> Next {
        self.pc = self.code.ahead(address);
        Next::Execute
    }

    #[inline(always)]
    pub fn address(&self) -> Address {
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

    /// Counts a step, and says whether it is time to stop.
    #[inline(always)]
    pub fn must_pause(&mut self) -> bool {
        self.fuel -= 1;
        self.fuel == 0 || self.next > self.heap_limit || self.fp.is_past(self.stack_limit)
    }

    #[inline(always)]
    pub fn enter(&mut self, filled: usize) -> Next {
        if self.must_pause() { self.suspend(filled, Exit::Pause(0)) } else { Next::Execute }
    }

    /// Stops at the start of a block, so that it starts when the interpreter goes on.
    #[inline(always)]
    pub fn suspend(&mut self, filled: usize, exit: Exit) -> Next {
        self.fp.set(filled, self.address());
        self.fp.set(filled + 1, filled as u32);
        self.push_frame(filled + 3, frame::RESTART);
        self.leave(ZERO, exit)
    }
}
