//! The way into native code and out of it.
//!
//! Invariant: native code reads and writes only what the interpreter would for the same instructions,
//! so that of `words.rs` covers it. Beyond that it reads its table, which has a place for each word
//! of the code, and jumps only to what the table names. In a debug build it checks every index.
#![allow(unsafe_code)]

use std::ptr::null_mut;

use dynasmrt::mmap::{ExecutableBuffer, MutableBuffer};

use crate::machine::code::{Address, Code};
use crate::machine::formula::LARGEST_NUMBER;
use crate::machine::object::Ref;
use crate::machine::runtime::words::Words;
use crate::machine::runtime::{Comparison, Peeled, Speculation};

/// Native code leaves when it has changed this many old objects.
pub const MOST_REMEMBERED: usize = 512;

/// What native code leaves for the interpreter to do, with a value and a count.
#[derive(Clone, Copy)]
#[repr(u32)]
pub enum Leaving {
    /// The value is an address.
    Execute,
    Evaluate,
    Return,
    Apply,
    /// The value is the address of an entry, and the count is that of its slots.
    Pause,
    /// A check of a debug build has failed.
    Fault,
}

/// What native code loads its registers from, and saves them to.
#[repr(C)]
pub struct Context {
    pub code: *mut u32,
    pub heap: *mut u32,
    pub globals: *mut u32,
    pub comparison: *mut Comparison,
    pub speculation: *mut Speculation,
    pub table: *const u32,
    pub fp: *mut u32,
    pub stack_limit: *mut u32,
    pub fuel: u64,
    /// What the clock will show when the fuel is gone.
    pub last_step: u64,
    pub peeled: u32,
    pub peeled_at: Address,
    pub next: u32,
    pub heap_limit: u32,
    pub nursery_end: Ref,
    pub value: u32,
    pub count: u32,
    pub remembered_count: u32,
    /// Only debug builds look at these three.
    pub stack_bounds: [*mut u32; 2],
    pub heap_length: u32,
    pub table_length: u32,
    /// For the parts of a calculation.
    pub scratch: [u64; LARGEST_NUMBER],
    pub remembered: [Ref; MOST_REMEMBERED],
}

pub struct Stopped<'a> {
    pub leaving: Leaving,
    pub value: u32,
    pub count: u32,
    pub fp: Words<'a>,
    pub next: usize,
    pub fuel: u64,
}

pub struct Translation {
    /// It starts with the way in, which takes the context and the offset to jump to.
    executable: ExecutableBuffer,
    /// For each word of the code an offset, or 0. At the first word of a block is the block, at a
    /// record the code that enters its closures, and one past a return address the way back there.
    /// The arity of a function is where its record has it.
    table: Vec<u32>,
    context: Box<Context>,
}

impl Translation {
    /// `bytes` and `table` must be what the assembler wrote.
    pub fn new(bytes: &[u8], table: Vec<u32>) -> Option<Self> {
        let mut buffer = MutableBuffer::new(bytes.len()).ok()?;
        buffer.set_len(bytes.len());
        buffer.copy_from_slice(bytes);
        let context = Box::new(Context {
            code: null_mut(),
            heap: null_mut(),
            globals: null_mut(),
            comparison: null_mut(),
            speculation: null_mut(),
            table: null_mut(),
            fp: null_mut(),
            stack_limit: null_mut(),
            fuel: 0,
            last_step: 0,
            peeled: 0,
            peeled_at: 0,
            next: 0,
            heap_limit: 0,
            nursery_end: 0,
            value: 0,
            count: 0,
            remembered_count: 0,
            stack_bounds: [null_mut(); 2],
            heap_length: 0,
            table_length: 0,
            scratch: [0; LARGEST_NUMBER],
            remembered: [0; MOST_REMEMBERED],
        });
        Some(Self { executable: buffer.make_exec().ok()?, table, context })
    }

    pub fn bytes(&self) -> usize {
        self.executable.len() + size_of::<u32>() * self.table.capacity()
    }

    /// Gives the table a place for the words that have been added to the code.
    #[inline]
    pub fn cover(&mut self, code: &Code) {
        self.table.resize(code.words.len() + 1, 0);
    }

    #[inline(always)]
    pub fn starts_at(&self, address: Address) -> bool {
        self.table[address as usize] != 0
    }

    #[inline(always)]
    pub fn set_arrays(&mut self, code: Words, heap: Words, globals: &mut [Ref], stack_limit: Words) {
        let context = &mut *self.context;
        (context.code, context.heap, context.stack_limit) = (code.pointer(), heap.pointer(), stack_limit.pointer());
        (context.globals, context.table) = (globals.as_mut_ptr(), self.table.as_ptr());
        #[cfg(debug_assertions)]
        {
            context.stack_bounds = stack_limit.bounds();
            context.heap_length = heap.moved_to(heap.bounds()[1]).since(heap) as u32;
            context.table_length = self.table.len() as u32;
        }
    }

    #[inline(always)]
    pub fn set_comparison(&mut self, comparison: &mut Comparison) {
        self.context.comparison = comparison;
    }

    #[inline(always)]
    pub fn set_speculation(&mut self, speculation: &mut Speculation, last_step: u64) {
        (self.context.speculation, self.context.last_step) = (speculation, last_step);
    }

    #[inline(always)]
    pub fn set_limits(&mut self, heap_limit: usize, nursery_end: Ref) {
        (self.context.heap_limit, self.context.nursery_end) = (heap_limit as u32, nursery_end);
    }

    /// Adds what native code has peeled since it was last asked.
    #[inline(always)]
    pub fn report(&mut self, peeled: &mut Peeled) {
        if self.context.peeled > 0 {
            *peeled =
                Peeled { count: peeled.count + std::mem::take(&mut self.context.peeled), case: self.context.peeled_at };
        }
    }

    /// Runs the block at `address`, on the arrays that were set just before.
    #[inline(always)]
    pub fn run<'a>(
        &mut self,
        address: Address,
        fp: Words<'a>,
        next: usize,
        fuel: u64,
        remembered: &mut Vec<Ref>,
    ) -> Stopped<'a> {
        let context = &mut *self.context;
        (context.fp, context.next, context.fuel) = (fp.pointer(), next as u32, fuel);
        // SAFETY: the buffer starts with a function of this type, which keeps to the invariant.
        let leaving = unsafe {
            let enter: extern "sysv64" fn(u32, *mut Context) -> Leaving = std::mem::transmute(self.executable.as_ptr());
            enter(self.table[address as usize], context)
        };
        if context.remembered_count != 0 {
            remembered.extend_from_slice(&context.remembered[..std::mem::take(&mut context.remembered_count) as usize]);
        }
        let Context { value, count, fuel, .. } = *context;
        Stopped { leaving, value, count, fp: fp.moved_to(context.fp), next: context.next as usize, fuel }
    }
}
