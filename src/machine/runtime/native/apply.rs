//! Applying any value. Each routine follows the interpreter's method of the same name, and first
//! checks all that would make that one pause, so that it can leave the whole application to it.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, INDIRECTION, Register, THUNK, x64};
use super::context::Leaving;
use crate::machine::code::frame;
use crate::machine::object::{ARITY_SHIFT, Header, Kind, TAG_SHIFT};
use crate::machine::runtime::apply::ARGUMENTS_PER_STEP;

#[derive(Clone, Copy)]
struct Routines {
    interpret: DynamicLabel,
    /// Takes the function in `r8d`, and in `ecx` how many arguments the object at hand lacks.
    wait: DynamicLabel,
    /// Is called to copy `ecx` words, at least one, from `r8` to `rdx`. It changes those three.
    slide: DynamicLabel,
}

impl Assembler {
    pub fn apply_any(&mut self) {
        let routines =
            Routines { interpret: self.shared.exit(Leaving::Apply), wait: self.label(), slide: self.label() };
        let [resume, choose] = [(); 2].map(|()| self.label());
        self.publish(frame::APPLY + 1);
        x64!(self
            ; mov edi, [fp - 8]
            ; lea rdx, [rdi * 4 + 8]
            ; sub fp, rdx
            ;; self.check_stack(0)
            ;; self.apply()
            ; =>self.shared.apply
            ; mov edx, ecx
            ; and edx, BYTE 7
            ; jz =>choose
            ; cmp edx, Kind::Partial as i32
            ; je =>resume
            ; cmp edx, THUNK
            ; jb >stuck
            ; cmp ecx, INDIRECTION
            ; jne >unevaluated
            ;; self.load_field(Register::Eax, 0)
            ;; self.apply()
            ; unevaluated:
            ; lea fp, [fp + rdi * 4 + 8]
            ;; self.check_stack(-4)
            ; mov [fp - 8], edi
            ; mov DWORD [fp - 4], frame::APPLY as i32
            ; jmp =>self.shared.evaluate
            ; stuck:
            ;; self.stick(routines)
            ; =>resume
            ;; self.resume(routines)
            ; =>choose
            ;; self.choose(routines)
            ; =>self.shared.misfit
            ;; self.misfit(routines)
            ; =>routines.wait
            ;; self.wait(routines)
            ; =>routines.slide
            ;; self.slide()
        );
    }

    fn stick(&mut self, routines: Routines) {
        x64!(self
            ; lea edx, [rdi + rdi * 2]
            ; add edx, next
            ; cmp edx, heap_limit
            ; ja =>routines.interpret
            ; xor ecx, ecx
            ; each:
            ;; self.check_room(3)
            ; mov edx, [fp + rcx * 4]
            ; mov DWORD [heap + wide_next * 4], Header::STUCK.0 as i32
            ;; self.store_new_field(0, Register::Eax)
            ;; self.store_new_field(1, Register::Edx)
            ; mov eax, next
            ; add next, BYTE 3
            ; inc ecx
            ; cmp ecx, edi
            ; jb <each
            ;; self.give_back()
        );
    }

    fn wait(&mut self, routines: Routines) {
        x64!(self
            ; lea edx, [wide_next + rdi * 4]
            ; cmp edx, heap_limit
            ; ja =>routines.interpret
            ; lea ecx, [rcx * 8 + Kind::Partial as i32]
            ; mov rdx, fp
            ; each:
            ;; self.check_room(4)
            ; sub ecx, BYTE 8
            ; mov [heap + wide_next * 4], ecx
            ;; self.store_new_field(0, Register::Eax)
            ; mov eax, [rdx]
            ;; self.store_new_field(1, Register::Eax)
            ;; self.store_new_field(2, Register::R8d)
            ; mov eax, next
            ; add next, BYTE 4
            ; add rdx, BYTE 4
            ; dec edi
            ; jnz <each
            ;; self.give_back()
        );
    }

    fn resume(&mut self, routines: Routines) {
        x64!(self
            ; shr ecx, 3
            ;; self.load_field(Register::R8d, 2)
            ; cmp edi, ecx
            ; jb =>routines.wait
            ;; self.check_heap(Register::R8d, 0)
            ; mov edx, [heap + r8 * 4]
            ; test dl, 7
            ; jnz >function
            ; shr edx, ARITY_SHIFT as i8
            ; and edx, BYTE 63
            ; jz =>routines.interpret
            ; jmp >has_arity
            ; function:
            ; shr edx, 3
            ; inc edx
            ;; self.read_table(routines.interpret)
            ; has_arity:
            ; sub edx, ecx
            ; lea r8, [fp + rdi * 4]
            ; lea rcx, [r8 + rdx * 4]
            ; cmp rcx, stack_limit
            ; ja =>routines.interpret
            ; add edi, edx
            ; given:
            ; sub r8, BYTE 4
            ; mov ecx, [r8]
            ; mov [r8 + rdx * 4], ecx
            ; cmp r8, fp
            ; ja <given
            ; held:
            ;; self.load_field(Register::Ecx, 1)
            ; mov [fp + rdx * 4 - 4], ecx
            ;; self.load_field(Register::Eax, 0)
            ; dec edx
            ; jnz <held
            ;; self.apply()
        );
    }

    /// Too few arguments wait, and too many are set aside.
    fn misfit(&mut self, routines: Routines) {
        x64!(self
            ; cmp edi, edx
            ; jae >enough
            ; mov ecx, edx
            ; mov r8d, eax
            ; jmp =>routines.wait
            ; enough:
            ; cmp edi, r8d
            ; jbe =>routines.interpret
            ; lea rdx, [fp + rdi * 8]
            ; cmp rdx, stack_limit
            ; ja =>routines.interpret
            ; mov ecx, edi
            ; sub ecx, r8d
            ; mov [fp + rdi * 4], ecx
            ; mov DWORD [fp + rdi * 4 + 4], frame::APPLY as i32
            ; push r8
            ; mov ecx, r8d
            ; mov r8, fp
            ; lea rdx, [fp + rdi * 4 + 8]
            ; call =>routines.slide
            ; lea ecx, [rdi + 2]
            ; pop rdi
            ; lea r8, [fp + rdi * 4]
            ; mov rdx, fp
            ; lea fp, [fp + rcx * 4]
            ; call =>routines.slide
            ; lea rdx, [rdi * 4]
            ; sub fp, rdx
            ;; self.apply()
        );
    }

    fn choose(&mut self, routines: Routines) {
        x64!(self
            ; mov edx, ecx
            ; shr edx, ARITY_SHIFT as i8
            ; and edx, BYTE 63
            ; jz >packed
            ; cmp edi, edx
            ; jae >enough
            ; mov ecx, edx
            ; mov r8d, eax
            ; jmp =>routines.wait
            ; enough:
            ; cmp edi, ARGUMENTS_PER_STEP as i32
            ; jae =>routines.interpret
            ; lea r8, [fp + rdi * 4]
            ; cmp r8, stack_limit
            ; ja =>routines.interpret
            ; cmp fuel, 1
            ; jbe =>routines.interpret
            ; cmp next, heap_limit
            ; ja =>routines.interpret
            ; mov r8d, ecx
            ; shr r8d, TAG_SHIFT as i8
            ; and r8d, BYTE 63
            ; mov r8d, [fp + r8 * 4]
            ; push r8
            ; shr ecx, 3
            ; and ecx, BYTE 31
            ; sub edi, edx
            ; jz >fields
            ; push rcx
            ; lea r8, [fp + rdx * 4]
            ; lea rdx, [fp + rcx * 4]
            ; mov ecx, edi
            ; call =>routines.slide
            ; pop rcx
            ; fields:
            ; add edi, ecx
            ; lea r8, [heap + rax * 4]
            ; pop rax
            ; jz =>self.shared.evaluate
            ; dec fuel
            ; jmp >more
            ; each:
            ; mov edx, [r8 + rcx * 4 + 4]
            ; mov [fp + rcx * 4], edx
            ; more:
            ; dec rcx
            ; jns <each
            ;; self.apply()
            ; packed:
            ;; self.peel(routines.interpret)
            ; jmp =>self.shared.apply
        );
    }

    fn slide(&mut self) {
        x64!(self
            ; push rax
            ; cmp rdx, r8
            ; ja >upwards
            ; downwards:
            ; mov eax, [r8]
            ; mov [rdx], eax
            ; add r8, BYTE 4
            ; add rdx, BYTE 4
            ; dec ecx
            ; jnz <downwards
            ; pop rax
            ; ret
            ; upwards:
            ; mov eax, [r8 + rcx * 4 - 4]
            ; mov [rdx + rcx * 4 - 4], eax
            ; dec ecx
            ; jnz <upwards
            ; pop rax
            ; ret
        );
    }
}
