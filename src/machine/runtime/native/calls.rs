//! Translates calls, and the entries that they arrive at.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{Register, words, x64};
use super::blocks::Translator;
use super::context::Leaving;
use crate::machine::code::{Address, op, record};

/// Arguments go through these on their way to the callee's slots, and further ones through the vector registers.
const CARRIERS: [Register; 4] = [Register::Ecx, Register::Edx, Register::Edi, Register::R8d];
const VECTOR_REGISTERS: usize = 16;

/// The code of a closure for one number of arguments.
#[derive(Clone, Copy)]
pub struct Entry {
    address: Address,
    arguments: u32,
    /// Where a closure's captured values are unpacked.
    unpack: DynamicLabel,
}

impl Translator<'_> {
    /// Writes the choice among the entries of a closure, and gives those that have been compiled. The
    /// first must be written next.
    pub fn record(&mut self, at: Address) -> Vec<Entry> {
        let (code, out) = (self.code, &mut self.out);
        let [arity, widest] = [record::ARITY, record::WIDEST_CALL].map(|offset| code.word(at, offset));
        let entries: Vec<Entry> = (arity..=widest)
            .map(|arguments| (code.word(at, record::ENTRIES + (arguments - arity) as usize), arguments))
            .filter(|&(address, _)| code.word(address, 0) != op::COMPILE)
            .map(|(address, arguments)| Entry {
                address,
                arguments,
                unpack: *self.unpackings.entry(address).or_insert_with(|| out.label()),
            })
            .collect();
        match entries.split_first() {
            _ if arity == 0 && entries.is_empty() => {}
            _ if arity == 0 => out.publish(at),
            split => {
                x64!(out; others:);
                for entry in entries.iter().skip(1) {
                    x64!(out; cmp edi, entry.arguments as i32; je =>entry.unpack);
                }
                x64!(out; mov edx, arity as i32; mov r8d, widest as i32; jmp =>out.shared.misfit);
                out.publish(at);
                out.table[at as usize + record::ARITY] = arity;
                match split {
                    Some((first, _)) => x64!(out; cmp edi, first.arguments as i32; jne <others),
                    None => x64!(out; jmp <others),
                }
            }
        }
        entries
    }

    /// A thunk may have been overwritten, so its first captured value comes in `r8d`.
    pub fn entry(&mut self, record: Address, entry: Entry) {
        let captures = self.code.word(record, record::CAPTURES);
        x64!(self.out; =>entry.unpack);
        for capture in 0..captures {
            if entry.arguments + capture > 0 {
                self.out.load_field(Register::R8d, capture);
            }
            self.out.store(entry.arguments + capture, Register::R8d);
        }
        let step = self.step_at(entry.address);
        x64!(self.out; =>step);
        self.count_step(entry.address, entry.arguments + captures);
        self.block(entry.address);
    }

    fn step_at(&mut self, address: Address) -> DynamicLabel {
        *self.entries.entry(address).or_insert_with(|| self.out.label())
    }

    fn count_step(&mut self, address: Address, filled: u32) {
        let pause = self.exit(Leaving::Pause, address, filled);
        x64!(self.out; dec fuel; jz =>pause; cmp next, heap_limit; ja =>pause; cmp fp, stack_limit; ja =>pause);
    }

    /// A `CALL` or an `APPLY`, and the case on its result if it has one.
    pub fn call(&mut self, at: Address) -> Option<Address> {
        let [opcode, callee, shift, count] = [0, 1, 2, 3].map(|offset| self.code.word(at, offset));
        let following = at + 4 + count;
        let sources = self.code.words[at as usize + 4..following as usize].iter().copied();
        let moves: Vec<(u32, u32)> = sources.zip(shift..).filter(|(from, to)| from != to).collect();
        if moves.len() > CARRIERS.len() + VECTOR_REGISTERS {
            let interpret = self.interpret(at);
            x64!(self.out; jmp =>interpret);
        } else {
            if opcode >= op::APPLY {
                self.out.load(Register::Eax, callee);
            }
            self.move_at_once(&moves);
            if shift != 0 {
                self.out.store_word(shift - 1, following);
                self.out.move_frame(words(shift));
            }
            if opcode >= op::APPLY {
                self.apply(at, count);
            } else {
                self.jump_to_entry(self.code.word(callee, 0), count);
            }
        }
        if shift == 0 {
            return None;
        }
        self.way_back(following);
        self.case(following)
    }

    /// The function that a call is likely to meet is entered without a look at the table.
    fn apply(&mut self, at: Address, count: u32) {
        let code = self.code;
        self.out.load_header();
        if let Some(&likely) = code.likely_callees.get(&at)
            && let [arity, widest] =
                [record::ARITY, record::WIDEST_CALL].map(|offset| code.word(likely.payload(), offset))
            && (arity..=widest).contains(&count)
            && let address = code.word(likely.payload(), record::ENTRIES + (count - arity) as usize)
            && code.word(address, 0) != op::COMPILE
        {
            let unpack = *self.unpackings.entry(address).or_insert_with(|| self.out.label());
            x64!(self.out; cmp ecx, likely.0 as i32; je =>unpack);
        }
        x64!(self.out; mov edi, count as i32);
        self.out.apply_by_header();
    }

    fn jump_to_entry(&mut self, address: Address, count: u32) {
        let target = if self.code.word(address, 0) == op::COMPILE {
            self.count_step(address, count);
            self.interpret(address)
        } else {
            self.step_at(address)
        };
        x64!(self.out; jmp =>target);
    }

    /// Reads all the slots before it writes any.
    fn move_at_once(&mut self, moves: &[(u32, u32)]) {
        let (first, further) = moves.split_at(moves.len().min(CARRIERS.len()));
        for (vector, &(from, _)) in (0_u8..).zip(further) {
            self.out.load(Register::Ecx, from);
            x64!(self.out; movd Rx(vector), ecx);
        }
        first.iter().zip(CARRIERS).for_each(|(&(from, _), carrier)| self.out.load(carrier, from));
        first.iter().zip(CARRIERS).for_each(|(&(_, to), carrier)| self.out.store(to, carrier));
        for (vector, &(_, to)) in (0_u8..).zip(further) {
            x64!(self.out; movd ecx, Rx(vector));
            self.out.store(to, Register::Ecx);
        }
    }
}
