//! The registers of native code, and the small steps that all of it is made of.
//!
//! `eax` holds the object at hand, `ecx` its header and `edi` a count of arguments. `edx` and `r8d`
//! are free. The others have the names that `x64!` gives them, and mean what the interpreter's do.

use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, VecAssembler};

use super::context::{Context, Leaving, MOST_REMEMBERED};
use crate::machine::code::{Address, frame};
use crate::machine::object::{self, Header, Kind};
use crate::machine::runtime::count;

macro_rules! x64 {
    ($assembler:expr; $($instructions:tt)*) => {
        dynasmrt::dynasm!($assembler.bytes
            ; .arch x64
            ; .alias heap, rbx
            ; .alias fp, rbp
            ; .alias context, rsi
            ; .alias globals, r9
            ; .alias stack_limit, r10
            ; .alias base, r11
            ; .alias next, r12d
            ; .alias wide_next, r12
            ; .alias heap_limit, r13d
            ; .alias fuel, r14
            ; .alias table, r15
            ; $($instructions)*
        )
    };
}
pub(super) use x64;

pub const INDIRECTION: i32 = Header::INDIRECTION.0 as i32;
pub const HAS_VALUE: i32 = object::HAS_VALUE as i32;
pub const VALUE: i8 = 4 * count::VALUE as i8;
pub const THUNK: i32 = Kind::Thunk as i32;
pub const UPDATE: i32 = frame::UPDATE as i32;
pub const UNSCANNED: i32 = !frame::SCANNED as i32;

/// The free registers, by their numbers in the instruction set.
#[derive(Clone, Copy)]
pub enum Register {
    Eax = 0,
    Ecx = 1,
    Edx = 2,
    Edi = 7,
    R8d = 8,
}

/// The routines that there is one of.
#[derive(Clone, Copy)]
pub struct Shared {
    /// Goes on with an object of any kind.
    pub evaluate: DynamicLabel,
    /// Returns to an update frame whose thunk, in `ecx`, is old.
    pub update_old: DynamicLabel,
    /// Applies an object that is no function. Its header has been read.
    pub apply: DynamicLabel,
    /// Applies a function that has no entry for so many arguments. `edx` is its arity, and `r8d` its widest call.
    pub misfit: DynamicLabel,
    /// Returns to a frame that waits for the end of a numeral.
    pub gather: DynamicLabel,
    /// One for each way of [`Leaving`].
    exits: [DynamicLabel; 6],
}

impl Shared {
    pub fn exit(&self, leaving: Leaving) -> DynamicLabel {
        self.exits[leaving as usize]
    }
}

pub struct Assembler {
    pub bytes: VecAssembler<X64Relocation>,
    pub shared: Shared,
    pub table: Vec<u32>,
}

/// The distance of so many words, in bytes.
pub fn words(count: u32) -> i32 {
    4 * count as i32
}

impl Assembler {
    pub fn new(code_words: usize) -> Self {
        let mut bytes = VecAssembler::new(0);
        let [evaluate, update_old, apply, misfit, gather, exits @ ..] = [(); 11].map(|()| bytes.new_dynamic_label());
        Self {
            bytes,
            shared: Shared { evaluate, update_old, apply, misfit, gather, exits },
            table: vec![0; code_words + 1],
        }
    }

    pub fn label(&mut self) -> DynamicLabel {
        self.bytes.new_dynamic_label()
    }

    /// Makes the table name what is written next.
    pub fn publish(&mut self, at: Address) {
        self.table[at as usize] = self.bytes.offset().0 as u32;
    }

    pub fn load(&mut self, to: Register, slot: u32) {
        self.check_stack(words(slot));
        match i8::try_from(words(slot)) {
            Ok(near) => x64!(self; mov Rd(to as u8), [BYTE fp + near]),
            Err(_) => x64!(self; mov Rd(to as u8), [fp + words(slot)]),
        }
    }

    pub fn store(&mut self, slot: u32, from: Register) {
        self.check_stack(words(slot));
        match i8::try_from(words(slot)) {
            Ok(near) => x64!(self; mov [BYTE fp + near], Rd(from as u8)),
            Err(_) => x64!(self; mov [fp + words(slot)], Rd(from as u8)),
        }
    }

    pub fn store_word(&mut self, slot: u32, word: u32) {
        self.check_stack(words(slot));
        match i8::try_from(words(slot)) {
            Ok(near) => x64!(self; mov DWORD [BYTE fp + near], word as i32),
            Err(_) => x64!(self; mov DWORD [fp + words(slot)], word as i32),
        }
    }

    pub fn move_frame(&mut self, bytes: i32) {
        match i8::try_from(bytes) {
            Ok(near) => x64!(self; add fp, BYTE near),
            Err(_) => x64!(self; add fp, bytes),
        }
    }

    pub fn load_header(&mut self) {
        self.check_heap(Register::Eax, 0);
        x64!(self; mov ecx, [heap + rax * 4]);
    }

    /// Reads a field of the object at hand.
    pub fn load_field(&mut self, to: Register, index: u32) {
        self.check_heap(Register::Eax, 1 + index);
        match i8::try_from(words(1 + index)) {
            Ok(near) => x64!(self; mov Rd(to as u8), [BYTE heap + rax * 4 + near]),
            Err(_) => x64!(self; mov Rd(to as u8), [heap + rax * 4 + words(1 + index)]),
        }
    }

    /// Writes a field of the object that is being built at `next`, for which there must be room.
    pub fn store_new_field(&mut self, index: u32, from: Register) {
        match i8::try_from(words(1 + index)) {
            Ok(near) => x64!(self; mov [BYTE heap + wide_next * 4 + near], Rd(from as u8)),
            Err(_) => x64!(self; mov [heap + wide_next * 4 + words(1 + index)], Rd(from as u8)),
        }
    }

    /// Turns the place in the table that is in `edx` into the address to jump to, or goes to `missing`.
    pub fn look_up(&mut self, missing: DynamicLabel) {
        self.read_table(missing);
        x64!(self; add rdx, base);
    }

    pub fn read_table(&mut self, missing: DynamicLabel) {
        if cfg!(debug_assertions) {
            x64!(self; cmp edx, context => Context.table_length; jae =>self.shared.exit(Leaving::Fault));
        }
        x64!(self; mov edx, [table + rdx * 4]; test edx, edx; jz =>missing);
    }

    /// Notes that an old object is about to be changed, or goes to `full`. It uses `edi`.
    pub fn remember(&mut self, object: Register, full: DynamicLabel) {
        x64!(self
            ; mov edi, context => Context.remembered_count
            ; cmp edi, MOST_REMEMBERED as i32
            ; je =>full
            ; mov [context + rdi * 4 + std::mem::offset_of!(Context, remembered) as i32], Rd(object as u8)
            ; inc DWORD context => Context.remembered_count
        );
    }

    /// Puts the code of the thunk whose header is in `ecx` in `rdx`, or goes to `missing`. `no_thunk` writes a
    /// jump on "not zero", for an object that may be none.
    pub fn thunk_entry_or(&mut self, no_thunk: impl FnOnce(&mut Self), missing: DynamicLabel) {
        x64!(self; lea edx, [rcx - THUNK]; test dl, 7;; no_thunk(self); shr edx, 3);
        self.look_up(missing);
    }

    /// Puts an update frame for the thunk at hand after `size` words, and jumps to `rdx`.
    pub fn start_thunk(&mut self, size: u32) {
        self.store(size, Register::Eax);
        self.store_word(size + 1, frame::UPDATE);
        self.move_frame(words(size + 2));
        self.load_field(Register::R8d, 0);
        x64!(self; mov DWORD [heap + rax * 4], Header::BLACK_HOLE.0 as i32; jmp rdx);
    }

    /// Hands the evaluated object at hand to the frame below. Each use has its own jump, for the
    /// processor to predict.
    pub fn give_back(&mut self) {
        self.check_stack(-4);
        x64!(self
            ; mov edx, [fp - 4]
            ; and edx, UNSCANNED
            ; cmp edx, UPDATE
            ; jne >resume
            ; mov ecx, [fp - 8]
            ; cmp ecx, context => Context.nursery_end
            ; jae =>self.shared.update_old
        );
        self.update();
        x64!(self; resume:);
        self.resume_frame();
    }

    /// Pops an update frame whose thunk is in `ecx`, and reads the return address below it.
    pub fn update(&mut self) {
        self.check_heap(Register::Ecx, 1);
        self.check_stack(-12);
        x64!(self
            ; mov DWORD [heap + rcx * 4], INDIRECTION
            ; mov [heap + rcx * 4 + 4], eax
            ; mov edx, [fp - 12]
            ; sub fp, BYTE 8
            ; and edx, UNSCANNED
        );
    }

    /// Goes to the return address in `edx`.
    pub fn resume_frame(&mut self) {
        let interpret = self.shared.exit(Leaving::Return);
        x64!(self; cmp next, heap_limit; ja =>interpret; inc edx);
        self.look_up(interpret);
        x64!(self; jmp rdx);
    }

    /// Applies the object at hand to the arguments in the first slots.
    pub fn apply(&mut self) {
        self.load_header();
        self.apply_by_header();
    }

    pub fn apply_by_header(&mut self) {
        x64!(self; lea edx, [rcx - Kind::Function as i32]; test dl, 7; jnz =>self.shared.apply; shr edx, 3);
        self.look_up(self.shared.exit(Leaving::Apply));
        x64!(self; jmp rdx);
    }

    /// In a debug build, checks that the word so many bytes from the frame is in the stack.
    pub fn check_stack(&mut self, bytes: i32) {
        if cfg!(debug_assertions) {
            let (bounds, fault) =
                (std::mem::offset_of!(Context, stack_bounds) as i32, self.shared.exit(Leaving::Fault));
            x64!(self
                ; add fp, bytes
                ; cmp fp, [context + bounds]
                ; jb =>fault
                ; cmp fp, [context + bounds + 8]
                ; jae =>fault
                ; sub fp, bytes
            );
        }
    }

    /// In a debug build, checks that a word of an object is in the heap.
    pub fn check_heap(&mut self, object: Register, offset: u32) {
        self.check_index(object as u8, offset);
    }

    /// In a debug build, checks that there is room for so many words at `next`.
    pub fn check_room(&mut self, size: u32) {
        self.check_index(12, size - 1);
    }

    fn check_index(&mut self, register: u8, offset: u32) {
        if cfg!(debug_assertions) {
            x64!(self
                ; add Rd(register), offset as i32
                ; cmp Rd(register), context => Context.heap_length
                ; jae =>self.shared.exit(Leaving::Fault)
                ; sub Rd(register), offset as i32
            );
        }
    }
}
