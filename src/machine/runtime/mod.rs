//! The heap, the stack and the interpreter of instructions.
//!
//! Whenever the interpreter stops, its whole state is the stack and one value that is about to
//! be evaluated. So collecting, compiling and looking for loops all see the same simple picture.

mod apply;
mod backtrace;
mod collect;
mod compare;
mod count;
mod demand;
mod early;
mod fingerprint;
mod force;
mod frames;
mod heap;
mod instructions;
mod interpret;
mod large;
#[cfg_attr(not(all(feature = "native", target_arch = "x86_64")), path = "native/absent.rs")]
mod native;
mod shortcut;
mod speculation;
mod suspend;
mod words;

use std::cell::RefCell;
use std::rc::Rc;

use backtrace::Backtrace;
pub use compare::{Compared, Comparison};
pub use count::{SIZE as WORDS_PER_NUMERAL, Under, words as numeral_words, words_for};
pub use fingerprint::{LoopFinder, Sighting, States};
use heap::Heap;
pub use heap::{ZERO, small_numeral};
use native::Native;
use speculation::Speculation;
pub use suspend::Shortcuts;
use words::Words;

use super::Tuning;
use super::code::{Address, Arm, Code, Template, frame};
use super::ir::Global;
use super::object::{Header, Ref};
use super::value::{Handles, Value};
use crate::budget::{Account, Bounded, Budget, Stop, ensure_available};

/// Stack words beyond two frames that an instruction may touch: frame tails and a constructor.
const STACK_MARGIN: usize = 64;

/// Why the interpreter stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    Finished,
    /// Out of steps, or of room. It needs this many words at once, beyond the usual.
    Pause(usize),
    /// The value to evaluate is input that has not been read.
    Input,
    /// A shortcut needs more than 64 bits.
    LargeNumbers,
    /// The value is a large count, whose predecessor needs new higher words.
    Borrow,
    /// A thunk that was put aside is needed.
    Resume,
    CompileEntry(Address),
    CompileCase(Address),
    CompileArm(Address, Arm),
    Stopped(Stop),
}

/// How many successors cases have taken off packed numerals, one at a time, and the last case that did.
#[derive(Clone, Copy, Default)]
pub struct Peeled {
    pub count: u32,
    pub case: Address,
}

/// The objects of the globals. 0 means that one has not been built.
#[derive(Default)]
struct Globals {
    objects: Vec<Ref>,
    /// Those built since the last collection.
    recent: Vec<u32>,
    /// Those that were dropped once to free memory. None is dropped twice.
    dropped: Vec<bool>,
}

pub struct Runtime {
    pub heap: Heap,
    stack: Vec<u32>,
    /// The number of words on the stack.
    top: usize,
    /// The value to evaluate when the interpreter goes on, or its result.
    pub value: Ref,
    /// The steps of the present evaluation.
    pub clock: u64,
    pub speculation: Speculation,
    pub native: Native,
    pub comparison: Comparison,
    /// The number of the last probe.
    pub probes: u32,
    /// Where the last evaluation that was given up had got to.
    pub backtrace: Backtrace,
    pub peeled: Peeled,
    globals: Globals,
    handles: Rc<RefCell<Handles>>,
    /// Whether some thunk has been left half evaluated.
    tainted: bool,
}

impl Runtime {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            heap: Heap::new(tuning.nursery_words),
            stack: Vec::new(),
            top: 0,
            value: ZERO,
            clock: 0,
            speculation: Speculation::new(tuning.first_allowance),
            native: Native::new(tuning.instructions_before_native),
            comparison: Comparison::default(),
            probes: 0,
            backtrace: Backtrace::default(),
            peeled: Peeled::default(),
            globals: Globals::default(),
            handles: Rc::default(),
            tainted: false,
        }
    }

    pub fn hold(&self, object: Ref) -> Value {
        Value::new(&self.handles, object)
    }

    /// The object of a global. There must be room for it.
    pub fn global(&mut self, global: Global, code: &Code) -> Ref {
        if self.globals.objects[global.0 as usize] == 0 {
            let words = Words::new(&mut self.heap.words);
            self.heap.next = self.globals.build(global.0, &code.templates, words, self.heap.next);
        }
        self.globals.objects[global.0 as usize]
    }

    /// Sets up the evaluation of `function` applied to `arguments`.
    pub fn begin(&mut self, function: Ref, arguments: &[Ref]) {
        if self.stack.len() < arguments.len() + STACK_MARGIN {
            self.stack.resize(arguments.len() + STACK_MARGIN, 0);
        }
        self.stack[0] = frame::HALT;
        self.top = 1;
        if !arguments.is_empty() {
            self.stack[1..=arguments.len()].copy_from_slice(arguments);
            self.top += arguments.len() + 2;
            self.stack[self.top - 2..self.top].copy_from_slice(&[arguments.len() as u32, frame::APPLY]);
        }
        self.value = function;
    }

    /// Sets up the evaluation of a numeral to its end.
    pub fn begin_numeral(&mut self, numeral: Ref) {
        self.begin(numeral, &[]);
        self.stack[1..4].copy_from_slice(&[0, u32::MAX, frame::WAIT]);
        self.top = 4;
    }

    /// Makes an object that has no value yet stand for another.
    pub fn replace(&mut self, old: Ref, new: Ref) {
        self.heap.words[old as usize..][..2].copy_from_slice(&[Header::INDIRECTION.0, new]);
        self.heap.remember(old);
    }

    /// Takes the result of an evaluation that has finished.
    pub fn finish(&mut self) -> Ref {
        while self.speculation.depth > 0 {
            self.speculation.leave(self.clock);
        }
        self.top = 0;
        std::mem::replace(&mut self.value, ZERO)
    }

    fn stack_margin(code: &Code) -> usize {
        2 * code.largest_frame + STACK_MARGIN
    }

    /// Collects and grows as needed, so that the interpreter can go on and take `extra` words.
    #[inline]
    pub fn make_room(&mut self, extra: usize, code: &Code, budget: &Budget) -> Bounded<()> {
        if self.globals.objects.len() < code.templates.len() {
            self.globals.objects.resize(code.templates.len(), 0);
            self.globals.dropped.resize(code.templates.len(), false);
        }
        let wanted = self.top + extra + 2 * Self::stack_margin(code);
        if self.stack.len() < wanted {
            let most = (budget.room(Account::Heap) / size_of::<u32>()).saturating_sub(self.heap.footprint());
            let length = (wanted + wanted / 4).min(most).max(wanted);
            self.account(length, budget)?;
            // Left to itself the vector would double.
            ensure_available((length - self.stack.len()) * size_of::<u32>())?;
            self.stack.try_reserve_exact(length - self.stack.len()).map_err(|_| Stop::Allocation)?;
            self.stack.resize(length, 0);
        }
        if !self.heap.has_room(code.most_allocated, extra) {
            self.collect(extra, code, budget)?;
        }
        Ok(())
    }

    fn account(&self, stack: usize, budget: &Budget) -> Bounded<()> {
        budget.hold(Account::Heap, (stack + self.heap.footprint()) * size_of::<u32>())
    }

    /// Gives up the evaluation under way. Values that did not depend on it stay good, unless it
    /// ran into a hard limit, after which all memory is given back.
    pub fn abandon(&mut self, stop: Stop, code: &Code, budget: &Budget) {
        self.tainted = true;
        // Optional work ends often and says nothing. An interrupted collection has left no heap to read.
        if self.top > 0 && stop != Stop::Allowance {
            self.note_backtrace(code, !self.heap.is_in_pieces);
        }
        match stop {
            // The thunks under evaluation all need the loop, which is what a black hole says.
            Stop::Loop(_) => {}
            Stop::Allowance | Stop::Steps => {
                for thunk in frames::thunks_under_evaluation(&self.stack[..self.top], &code.words) {
                    self.heap.words[thunk as usize] = Header::ABANDONED.0;
                }
            }
            _ => {
                self.clear();
                budget.release(Account::Heap);
            }
        }
        self.finish();
    }

    pub fn bytes(&self) -> usize {
        (self.heap.footprint() + self.stack.len()) * size_of::<u32>()
    }

    /// Drops every value if one is half evaluated, or if they take more than `most` bytes.
    pub fn tidy(&mut self, most: usize) {
        if self.tainted || self.bytes() > most {
            self.clear();
            self.tainted = false;
        }
        self.globals.dropped.fill(false);
        self.speculation.reset();
    }

    /// Drops every value. The compiled code can make them again.
    fn clear(&mut self) {
        self.heap.clear();
        self.stack = Vec::new();
        self.comparison = Comparison::default();
        self.globals.objects.fill(0);
        self.globals.recent.clear();
        self.handles.borrow_mut().objects.fill(heap::ABANDONED);
    }
}

impl Globals {
    /// Builds a global's object at `next`, and gives the next free word.
    #[cold]
    fn build(&mut self, global: u32, templates: &[Option<Template>], heap: Words, next: usize) -> usize {
        let Some(template) = &templates[global as usize] else { unreachable!("code refers only to prepared globals") };
        if template[0] == Header::INDIRECTION.0 {
            self.objects[global as usize] = template[1];
            return next;
        }
        template.iter().enumerate().for_each(|(at, &word)| heap.set(next + at, word));
        if template.len() > count::SIZE {
            heap.set(next + count::REST, (next + count::SIZE) as Ref);
        }
        self.objects[global as usize] = next as Ref;
        self.recent.push(global);
        next + template.len()
    }
}
