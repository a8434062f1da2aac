//! What each instruction does.

use super::interpret::{Next, Registers};
use super::{Exit, Peeled};
use crate::machine::code::{Address, case, early, op, record, select};
use crate::machine::object::{Header, Kind, Ref};

impl Registers<'_, '_> {
    #[inline(always)]
    pub(super) fn advance(&mut self, length: usize) -> Next {
        self.pc = self.pc.ahead(length);
        Next::Execute
    }

    /// The value of the slot that operand `at` of the instruction names.
    #[inline(always)]
    fn operand(&self, at: usize) -> Ref {
        self.fp.get(self.pc.index(at))
    }

    #[inline(always)]
    pub(super) fn execute(&mut self) -> Next {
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
            op::SHORTCUT => self.shortcut(),
            op::EARLY => self.early(),
            op::RESUME => self.suspend(2, Exit::Resume),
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
    pub(super) fn case(&mut self, mut object: Ref) -> Next {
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
            if header.is_packed() {
                let Some(successor) = self.peel(object) else {
                    self.push_frame(self.pc.index(case::FRAME), address);
                    return self.leave(object, Exit::Borrow);
                };
                *self.rare.peeled = Peeled { count: self.rare.peeled.count + 1, case: address };
                object = successor;
                self.set_operand(case::SLOT, object);
                continue;
            }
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
    fn early(&mut self) -> Next {
        let mut calculator = self.calculator();
        let found = calculator.formula(&self.rare.formulas[self.pc.index(early::FORMULA)], &self.rare.globals.objects);
        self.next = calculator.nursery.next;
        let Some(object) = found else { return self.advance(early::LENGTH) };
        self.set_operand(early::TARGET, object);
        self.jump(self.pc.index(early::AFTER))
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
}
