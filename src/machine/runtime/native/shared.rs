//! The routines that all native code shares: the way in and out, evaluating any object, and comparing.

use dynasmrt::{DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, INDIRECTION, Register, THUNK, UNSCANNED, UPDATE, x64};
use super::context::{Context, Leaving};
use crate::machine::code::frame;
use crate::machine::object::Header;
use crate::machine::runtime::Comparison;

impl Assembler {
    /// These come first.
    pub fn write_shared(&mut self) {
        self.way_in_and_out();
        self.evaluate();
        self.apply_any();
        self.compare();
        self.gather();
    }

    fn way_in_and_out(&mut self) {
        x64!(self
            ; start:
            ; push rbx; push rbp; push r12; push r13; push r14; push r15
            ; mov heap, context => Context.heap
            ; mov globals, context => Context.globals
            ; mov table, context => Context.table
            ; mov fp, context => Context.fp
            ; mov stack_limit, context => Context.stack_limit
            ; mov fuel, context => Context.fuel
            ; mov next, context => Context.next
            ; mov heap_limit, context => Context.heap_limit
            ; lea base, [<start]
            ; mov edi, edi
            ; add rdi, base
            ; jmp rdi
        );
        for leaving in
            [Leaving::Execute, Leaving::Evaluate, Leaving::Return, Leaving::Apply, Leaving::Pause, Leaving::Fault]
        {
            x64!(self
                ; =>self.shared.exit(leaving)
                ; mov context => Context.value, eax
                ; mov context => Context.count, edi
                ; mov context => Context.fp, fp
                ; mov context => Context.fuel, fuel
                ; mov context => Context.next, next
                ; mov eax, leaving as i32
                ; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx
                ; ret
            );
        }
    }

    /// Evaluates the pair at hand. If both are the same atom applied to one argument, it goes on with those.
    fn compare(&mut self) {
        let (interpret, pair) = (self.shared.exit(Leaving::Return), std::mem::offset_of!(Comparison, pair) as i32);
        self.publish(frame::COMPARE + 1);
        x64!(self; mov r8, context => Context.comparison; again:);
        for side in [pair, pair + 4] {
            x64!(self
                ; mov eax, [r8 + side]
                ; jmp >direct
                ; indirect:
                ;; self.load_field(Register::Eax, 0)
                ; mov [r8 + side], eax
                ; direct:
                ;; self.load_header()
                ; cmp ecx, INDIRECTION
                ; je <indirect
                ; and ecx, BYTE 7
                ; cmp ecx, THUNK
                ; jae =>self.shared.evaluate
            );
        }
        x64!(self
            ; mov edx, [r8 + pair]
            ; cmp ecx, Header::STUCK.0 as i32
            ; jne =>interpret
            ; cmp ecx, [heap + rdx * 4]
            ; jne =>interpret
            ; cmp eax, edx
            ; je =>interpret
            ;; self.load_field(Register::Edi, 0)
            ; cmp edi, [heap + rdx * 4 + 4]
            ; jne =>interpret
            ;; self.check_heap(Register::Edi, 0)
            ; cmp ecx, [heap + rdi * 4]
            ; je =>interpret
            ; mov rcx, r8 => Comparison.unfolded
            ; inc rcx
            ; cmp rcx, r8 => Comparison.alone_until
            ; jae =>interpret
            ; cmp fuel, 1
            ; jbe =>interpret
            ; dec fuel
            ; mov r8 => Comparison.unfolded, rcx
            ; mov edx, [heap + rdx * 4 + 8]
            ; mov [r8 + pair], edx
            ;; self.load_field(Register::Eax, 1)
            ; mov [r8 + pair + 4], eax
            ; jmp <again
        );
    }

    fn evaluate(&mut self) {
        let interpret = self.shared.exit(Leaving::Evaluate);
        x64!(self
            ; special:
            ; cmp ecx, INDIRECTION
            ; jne =>interpret
            ;; self.load_field(Register::Eax, 0)
            ; =>self.shared.evaluate
            ;; self.load_header()
            ; mov edx, ecx
            ; and edx, BYTE 7
            ; cmp edx, THUNK
            ; ja <special
            ; je >thunk
            ;; self.give_back()
            ; thunk:
            ; mov edx, ecx
            ; shr edx, 3
            ;; self.look_up(interpret)
            ;; self.check_stack(-4)
            ; mov ecx, [fp - 4]
            ; and ecx, UNSCANNED
            ; cmp ecx, UPDATE
            ; je >same_frame
            ;; self.start_thunk(0)
            ; same_frame:
            ; cmp eax, context => Context.nursery_end
            ; jb >young
            ;; self.remember(Register::Eax, interpret)
            ; young:
            ;; self.load_field(Register::R8d, 0)
            ; mov ecx, [fp - 8]
            ; mov DWORD [heap + rax * 4], INDIRECTION
            ; mov [heap + rax * 4 + 4], ecx
            ; jmp rdx

            ; =>self.shared.update_old
            ;; self.remember(Register::Ecx, self.shared.exit(Leaving::Return))
            ;; self.update()
            ;; self.resume_frame()
        );
    }
}
