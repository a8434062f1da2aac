//! The instructions, and the records beside them, as 32-bit words.
//!
//! An operand names a slot of the current frame. A frame that waits for a value ends in the
//! address of an instruction, and that instruction says how large the frame is.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::formula::{Formula, Shortcut};
use super::ir::Global;
use super::object::Header;

/// An offset into the code.
pub type Address = u32;

/// Each constant is an opcode, documented with the words that follow it.
pub mod op {
    /// See [`super::case`]. It is the commonest, so it has a bit of its own that is tested first.
    pub const CASE: u32 = 1 << 7;
    /// `slot`: the value of the slot is the result.
    pub const RETURN: u32 = 1;
    /// `global`: likewise.
    pub const RETURN_GLOBAL: u32 = 2;
    /// `target global`
    pub const GLOBAL: u32 = 3;
    /// `target header count slot…`. The target is set first, so an object can hold itself.
    pub const NEW: u32 = 4;
    pub const NEW_1: u32 = 5;
    pub const NEW_2: u32 = 6;
    pub const NEW_3: u32 = 7;
    /// `indirection slot`: closes a cycle of new objects.
    pub const FILL: u32 = 8;
    /// See [`super::select`].
    pub const SELECT: u32 = 9;
    /// `entry shift count slot…`: calls a global function. `entry` is the address of the word
    /// that holds its address. `shift` is 0 for a tail call; otherwise it is the size of the
    /// frame to keep, and a case follows.
    pub const CALL: u32 = 10;
    pub const CALL_1: u32 = 11;
    pub const CALL_2: u32 = 12;
    pub const CALL_3: u32 = 13;
    pub const CALL_4: u32 = 14;
    /// `function shift count slot…`: calls any value.
    pub const APPLY: u32 = 15;
    pub const APPLY_1: u32 = 16;
    pub const APPLY_2: u32 = 17;
    /// `address`
    pub const JUMP: u32 = 18;
    /// `record arguments`: stands for an entry that has not been compiled yet.
    pub const COMPILE: u32 = 19;
    /// `target slot index`: reads a further field of the constructor in the slot.
    pub const FIELD: u32 = 20;
    /// See [`super::shortcut`].
    pub const SHORTCUT: u32 = 21;
    /// See [`super::early`].
    pub const EARLY: u32 = 22;
    /// The code of a thunk that was put aside.
    pub const RESUME: u32 = 23;
    /// The most arguments or fields that `NEW`, `CALL` and `APPLY` have an opcode of their own for.
    pub const MOST_NEW: usize = 3;
    pub const MOST_CALL: usize = 4;
    pub const MOST_APPLY: usize = 2;
}

/// Return addresses that stand for a kind of frame, and not for an instruction.
pub mod frame {
    use super::Address;

    /// The bottom of the stack.
    pub const HALT: Address = 0;
    /// `thunk`: it becomes the value.
    pub const UPDATE: Address = 1;
    /// `argument… count`: the value is applied to them.
    pub const APPLY: Address = 2;
    /// `slot… address count`: the value is dropped, and the code at the address starts.
    pub const RESTART: Address = 3;
    /// See [`super::wait`].
    pub const WAIT: Address = 4;
    /// The comparison under way goes on.
    pub const COMPARE: Address = 5;
    /// `arm`: the shortcut below goes on with this arm, and the value is its result.
    pub const ARM: Address = 6;
    pub const FIRST_INSTRUCTION: Address = 7;
    /// Set on a return address by the collector: this frame and all below hold only old objects.
    pub const SCANNED: Address = 1 << 31;
}

/// Evaluates a slot that has arguments waiting, and jumps by what it turns out to be. The arms
/// are compiled when they are first taken, so a case learns its constructors from the data.
pub mod case {
    pub const SLOT: usize = 1;
    /// Two pairs of a constructor's key and the address of its arm.
    pub const ARMS: usize = 2;
    /// The two slots that get the first two fields.
    pub const FIELDS: usize = 6;
    /// Where any other constructor goes, and where a function or atom goes. 0 until compiled.
    pub const OTHER_CONSTRUCTOR: usize = 8;
    pub const NOT_CONSTRUCTOR: usize = 9;
    /// The size of the frame with its return address, and the address of its list of live slots.
    pub const FRAME: usize = 10;
    pub const LIVE: usize = 11;
    pub const SITE: usize = 12;
    pub const LENGTH: usize = 13;
}

/// Stands before the `NEW` of a thunk such as `pred n`, which only picks a field or a constant.
/// If `n` is a constructor already, the pick is made at once and the `NEW` is skipped.
pub mod select {
    pub const TARGET: usize = 1;
    pub const SLOT: usize = 2;
    pub const FAMILY: usize = 3;
    /// The addresses of the `NEW`, and of what follows it.
    pub const OTHERWISE: usize = 4;
    pub const AFTER: usize = 5;
    /// For each constructor: how many fields it must have for a pick, and which is picked; then
    /// the result if it has no fields, which is a slot, or a global marked with `IS_GLOBAL`.
    pub const CHOICES: usize = 6;
    pub const CHOICE_LENGTH: usize = 3;
    pub const IS_GLOBAL: u32 = 1 << 31;
    pub const NONE: u32 = u32::MAX;
}

/// Stands before the `NEW` of a thunk or successor that has a [`Formula`]. If that gives its value, the `NEW` is skipped.
pub mod early {
    pub const TARGET: usize = 1;
    pub const FORMULA: usize = 2;
    /// The address of what follows the `NEW`.
    pub const AFTER: usize = 3;
    pub const LENGTH: usize = 4;
}

/// Computes a [`Shortcut`], and jumps by the result. It has the slot, frame, site and length of a [`case`].
pub mod shortcut {
    pub const NUMBER: usize = 2;
    /// The address of each [`super::Arm`], or 0 until that is first taken.
    pub const ARMS: usize = 3;
}

/// How a shortcut goes on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arm {
    /// With its numeral, or because the number that it tests is zero.
    First,
    Second,
    Lazy,
}

impl Arm {
    pub const ALL: [Self; 3] = [Self::First, Self::Second, Self::Lazy];
}

/// The frame that evaluates a numeral to its end: for the shortcut below it, or else for the caller of the machine.
pub mod wait {
    /// The run of the successors so far, or 0.
    pub const RUN: usize = 0;
    /// How many more thunks it evaluates before it asks whether that is still of use.
    pub const PATIENCE: usize = 1;
    pub const SIZE: usize = 3;
    /// A patience from this on means that the whole numeral is needed.
    pub const TO_THE_END: u32 = 1 << 31;
    pub const LATER_PATIENCE: u32 = 32;

    pub fn first_patience(shortcut: &super::Shortcut) -> u32 {
        if shortcut.sides().is_some() { 4 } else { 1 << 30 }
    }
}

/// The record of a thunk that was put aside. It captures its part of the stack, and that part's references.
/// A word is left before it, since native code files each way back one past its address.
pub const RESUMPTION: Address = frame::FIRST_INSTRUCTION + 1;
/// The record of a thunk that applies its first captured value to its second.
pub const APPLICATION: Address = RESUMPTION + record::ENTRIES as Address + 2;

/// What the header of a function or thunk points to.
pub mod record {
    pub const CAPTURES: usize = 0;
    pub const ARITY: usize = 1;
    pub const WIDEST_CALL: usize = 2;
    pub const UNIT: usize = 3;
    /// The code for each number of arguments from the arity to the widest call. It finds the
    /// arguments in the first slots, and the captured values after them.
    pub const ENTRIES: usize = 4;
}

/// The words with which a global's object starts out. An indirection means that object itself, and a
/// large count has its higher words just behind it.
pub type Template = Rc<[u32]>;

pub struct Code {
    pub words: Vec<u32>,
    pub templates: Vec<Option<Template>>,
    /// Where the records are, other than that of a resumption.
    pub records: Vec<Address>,
    /// How many words have been patched. That is how new code comes to be reached.
    pub revision: u64,
    pub texts: Vec<Rc<str>>,
    pub shortcuts: Vec<Shortcut>,
    pub formulas: Vec<Formula>,
    /// For some instructions `APPLY`, the header that the function is likely to have.
    pub likely_callees: FxHashMap<Address, Header>,
    /// The most heap words that are taken between two checks for room.
    pub most_allocated: usize,
    /// The most slots that a frame has.
    pub largest_frame: usize,
}

impl Default for Code {
    fn default() -> Self {
        let mut words = vec![0; RESUMPTION as usize];
        words.extend([2, 0, 0, 0, RESUMPTION + record::ENTRIES as Address + 1, op::RESUME]);
        words.extend([2, 0, 0, 0, APPLICATION + record::ENTRIES as Address + 1, op::APPLY_1, 0, 0, 1, 1]);
        Self {
            words,
            templates: Vec::new(),
            records: vec![APPLICATION],
            revision: 0,
            texts: Vec::new(),
            shortcuts: Vec::new(),
            formulas: Vec::new(),
            likely_callees: FxHashMap::default(),
            most_allocated: 0,
            largest_frame: 0,
        }
    }
}

impl Code {
    pub fn here(&self) -> Address {
        self.words.len() as Address
    }

    pub fn template_size(&self, global: Global) -> usize {
        self.templates[global.0 as usize].as_ref().map_or(0, |template| template.len())
    }

    pub fn emit(&mut self, words: &[u32]) {
        self.words.extend_from_slice(words);
    }

    pub fn word(&self, base: Address, offset: usize) -> u32 {
        self.words[base as usize + offset]
    }

    pub fn patch(&mut self, base: Address, offset: usize, word: u32) {
        self.words[base as usize + offset] = word;
        self.revision += 1;
    }
}
