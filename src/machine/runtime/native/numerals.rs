//! Building numerals, taking them apart, and waiting for their ends. Each routine does the common part
//! of the interpreter's, and changes nothing before it knows that it can finish.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Assembler, HAS_VALUE, INDIRECTION, Register, THUNK, UNSCANNED, VALUE, x64};
use super::context::{Context, Leaving};
use crate::machine::code::frame;
use crate::machine::object::{BINDERS, BindersId, Header, TAG_SHIFT};
use crate::machine::runtime::Speculation;
use crate::machine::runtime::count::SIZE;
use crate::machine::runtime::heap::{SMALL_NUMERALS, SUCCESSOR, ZERO};

const COUNT: i32 = Header::count(BindersId::NUMERAL).0 as i32;
const RUN: i32 = Header::run(BindersId::UNNAMED).0 as i32;
const UNNAMED: i32 = !BINDERS as i32;

impl Assembler {
    /// Makes the object at hand no indirection, and loads its header.
    pub fn follow(&mut self) {
        let (indirect, direct) = (self.label(), self.label());
        x64!(self; jmp =>direct; =>indirect;; self.load_field(Register::Eax, 0); =>direct);
        x64!(self;; self.load_header(); cmp ecx, INDIRECTION; je =>indirect);
    }

    /// Makes the number in `rax` the object at hand. It is written even if it is small, to save a branch.
    pub fn new_numeral(&mut self) {
        self.check_room(SIZE as u32);
        x64!(self
            ; mov edx, COUNT
            ; mov [heap + wide_next * 4], rdx
            ; mov [BYTE heap + wide_next * 4 + VALUE], rax
            ; cmp rax, SMALL_NUMERALS as i32
            ; lea eax, [rax * 4 + ZERO as i32]
            ; cmovae eax, next
            ; add next, BYTE SIZE as i8
        );
    }

    /// The same with the binders that are in `ecx`, in their place in a header.
    pub fn new_named_numeral(&mut self) {
        self.check_room(SIZE as u32);
        x64!(self
            ; lea edx, [rcx + Header::zero(BindersId::UNNAMED).0 as i32]
            ; or ecx, Header::count(BindersId::UNNAMED).0 as i32
            ; test rax, rax
            ; cmovz ecx, edx
            ; mov [heap + wide_next * 4], rcx
            ; mov [BYTE heap + wide_next * 4 + VALUE], rax
            ; mov eax, next
            ; add next, BYTE SIZE as i8
        );
    }

    /// Puts `rdx` successors on the object at hand.
    pub fn new_run(&mut self, header: Header) {
        self.check_room(SIZE as u32);
        x64!(self
            ; mov DWORD [heap + wide_next * 4], header.0 as i32
            ;; self.store_new_field(0, Register::Eax)
            ; mov [BYTE heap + wide_next * 4 + VALUE], rdx
            ; mov eax, next
            ; add next, BYTE SIZE as i8
        );
    }

    /// Makes the predecessor of the count or run at hand the object at hand.
    pub fn predecessor(&mut self, interpret: DynamicLabel) {
        let [other, done] = [(); 2].map(|()| self.label());
        self.check_heap(Register::Eax, 3);
        x64!(self
            ; mov rdx, [BYTE heap + rax * 4 + VALUE]
            ; cmp ecx, COUNT
            ; jne =>other
            ; lea rax, [rdx - 1]
            ;; self.new_numeral()
            ; jmp =>done
            ; =>other
            ; dec rdx
            ; jz =>interpret
            ;; self.check_room(SIZE as u32)
            ; mov rax, [heap + rax * 4]
            ; mov [heap + wide_next * 4], rax
            ; mov [BYTE heap + wide_next * 4 + VALUE], rdx
            ; mov eax, next
            ; add next, BYTE SIZE as i8
            ; =>done
        );
    }

    /// Makes the packed numeral at hand a successor, and loads its header. `edi` is kept.
    pub fn peel(&mut self, interpret: DynamicLabel) {
        x64!(self
            ; test ecx, 1 << TAG_SHIFT
            ; jnz =>interpret
            ; cmp next, heap_limit
            ; ja =>interpret
            ;; self.predecessor(interpret)
            ;; self.check_room(2)
            ; and ecx, BINDERS as i32
            ; or ecx, SUCCESSOR.key() as i32
            ; mov [heap + wide_next * 4], ecx
            ;; self.store_new_field(0, Register::Eax)
            ; mov eax, next
            ; add next, BYTE 2
        );
    }

    /// Jumps unless the header in `ecx` is that of a successor or a run, neither with a value. It uses `edx`.
    pub fn unless_successors(&mut self, otherwise: DynamicLabel) {
        let yes = self.label();
        x64!(self
            ; mov edx, ecx
            ; and edx, UNNAMED
            ; cmp edx, RUN
            ; je =>yes
            ; cmp edx, SUCCESSOR.key() as i32
            ; jne =>otherwise
            ; =>yes
        );
    }

    /// It leaves a slice that is longer than the allowance to the interpreter. It uses `edi` and `r8d`.
    pub fn begin_try(&mut self, interpret: DynamicLabel) {
        let nested = self.label();
        x64!(self
            ; mov r8, context => Context.speculation
            ; mov rdi, context => Context.last_step
            ; sub rdi, fuel
            ; cmp rdi, r8 => Speculation.not_before
            ; jb =>interpret
            ; cmp QWORD r8 => Speculation.depth, 0
            ; jne =>nested
            ; cmp fuel, r8 => Speculation.allowance
            ; ja =>interpret
            ; mov r8 => Speculation.started, rdi
            ; =>nested
            ; inc QWORD r8 => Speculation.depth
        );
    }

    /// The way back to the frame `WAIT`. The run that it gathers in is kept in `edi`.
    pub fn gather(&mut self) {
        let (interpret, unfinished) = (self.shared.exit(Leaving::Return), self.label());
        self.publish(frame::WAIT + 1);
        x64!(self
            ; =>self.shared.gather
            ;; self.check_stack(-16)
            ;; self.load_header()
            ; mov edi, [fp - 12]
            ; cmp edi, context => Context.nursery_end
            ; jae =>interpret
            ; cmp ecx, HAS_VALUE
            ; jb =>unfinished
            ; test edi, edi
            ; jz >finished
            ; mov rdx, [BYTE heap + rax * 4 + VALUE]
            ;; self.add_to_run(interpret)
            ; complete:
            ; or DWORD [heap + rdi * 4], HAS_VALUE
            ; mov DWORD [heap + rdi * 4 + 4], 0
            ; finished:
            ; mov r8, context => Context.speculation
            ; mov rdx, r8 => Speculation.depth
            ; sub rdx, BYTE 1
            ; jb >left
            ; mov r8 => Speculation.depth, rdx
            ; jnz >left
            ; mov rdx, context => Context.last_step
            ; sub rdx, fuel
            ; sub rdx, r8 => Speculation.started
            ; add r8 => Speculation.spent, rdx
            ; left:
            ; mov edx, [fp - 16]
            ; sub fp, BYTE 12
            ; and edx, UNSCANNED
            ;; self.resume_frame()

            // Successors on a thunk or a count. That goes to `r8d`, and its header to `edi` for a while.
            ; =>unfinished
            ;; self.unless_successors(interpret)
            ; mov r8d, eax
            ; indirect:
            ;; self.check_heap(Register::R8d, 1)
            ; mov r8d, [heap + r8 * 4 + 4]
            ; mov edi, [heap + r8 * 4]
            ; cmp edi, INDIRECTION
            ; je <indirect
            ; mov edx, 1
            ; test ecx, ecx
            ; cmovs rdx, [BYTE heap + rax * 4 + VALUE]
            ; cmp edi, HAS_VALUE
            ; jae >whole
            ; and edi, BYTE 7
            ; cmp edi, THUNK
            ; jne =>interpret
            ; cmp DWORD [fp - 8], 0
            ; je =>interpret
            ;; self.join_run(interpret)
            ; mov [heap + rdi * 4 + 4], r8d
            ; mov [fp - 12], edi
            ; dec DWORD [fp - 8]
            ; mov DWORD [fp - 4], frame::WAIT as i32
            ; mov eax, r8d
            ;; self.load_header()
            ;; self.thunk_entry_or(|_| {}, self.shared.exit(Leaving::Evaluate))
            ;; self.start_thunk(0)
            ; whole:
            ; add rdx, [BYTE heap + r8 * 4 + VALUE]
            ; jc =>interpret
            ;; self.join_run(interpret)
            ; jmp <complete
        );
    }

    /// Adds `rdx` successors to the run in `edi`, if it is one still.
    fn add_to_run(&mut self, interpret: DynamicLabel) {
        x64!(self
            ; mov ecx, [heap + rdi * 4]
            ; and ecx, UNNAMED
            ; cmp ecx, RUN
            ; jne =>interpret
            ; add rdx, [BYTE heap + rdi * 4 + VALUE]
            ; jc =>interpret
            ; mov [BYTE heap + rdi * 4 + VALUE], rdx
        );
    }

    /// Adds `rdx` successors to the frame's run. If there is none yet, the object at hand becomes it.
    fn join_run(&mut self, interpret: DynamicLabel) {
        let [first, is_run, done] = [(); 3].map(|()| self.label());
        x64!(self
            ; mov edi, [fp - 12]
            ; test edi, edi
            ; jz =>first
            ;; self.add_to_run(interpret)
            ; jmp =>done
            ; =>first
            ; cmp eax, context => Context.nursery_end
            ; jae =>interpret
            ; mov edi, eax
            ; test ecx, ecx
            ; js =>is_run
            ;; self.check_room(SIZE as u32)
            ; mov edi, next
            ; add next, BYTE SIZE as i8
            ; and ecx, BINDERS as i32
            ; or ecx, RUN
            ; mov [heap + rdi * 4], ecx
            ; mov DWORD [heap + rax * 4], INDIRECTION
            ; mov [heap + rax * 4 + 4], edi
            ; =>is_run
            ; mov [BYTE heap + rdi * 4 + VALUE], rdx
            ; =>done
        );
    }
}
