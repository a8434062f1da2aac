//! Translates formulas and shortcuts. A number is computed in `rax`, and an operation's right side in `rcx`.

use std::mem::offset_of;

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};

use super::assembler::{HAS_VALUE, INDIRECTION, Register, VALUE, words, x64};
use super::blocks::{Piece, Translator};
use super::context::Context;
use crate::machine::arithmetic::Operation;
use crate::machine::code::{Address, Arm, case, early, frame, shortcut, wait};
use crate::machine::formula::{Binders, Calculation, Formula, Number, Numeral, Purpose, Slot};
use crate::machine::object::{BINDERS, BindersId, Header};

impl Translator<'_> {
    /// Goes to `missing`, with the object and its header at hand, unless each input holds its value.
    fn check_inputs(&mut self, inputs: &[Slot], missing: DynamicLabel) {
        for &slot in inputs {
            let retry = self.out.label();
            let other = self.later(Piece::Indirection { slot, retry, otherwise: missing });
            self.out.load(Register::Eax, slot);
            x64!(self.out; =>retry;; self.out.load_header(); cmp ecx, HAS_VALUE; jb =>other);
        }
    }

    pub fn indirection(&mut self, slot: Slot, retry: DynamicLabel, otherwise: DynamicLabel) {
        x64!(self.out; cmp ecx, INDIRECTION; jne =>otherwise);
        self.out.load_field(Register::Eax, 0);
        self.out.store(slot, Register::Eax);
        x64!(self.out; jmp =>retry);
    }

    /// Loads a number that has no parts, or says that it has some.
    fn simple(&mut self, to: Register, number: &Number) -> bool {
        let register = to as u8;
        match *number {
            Number::Constant(value) => x64!(self.out; mov Rd(register), DWORD value.cast_signed()),
            Number::Input(slot) => {
                self.out.load(to, slot);
                self.out.check_heap(to, 3);
                x64!(self.out; mov Rq(register), [BYTE heap + Rq(register) * 4 + VALUE]);
            }
            _ => return false,
        }
        true
    }

    /// Computes both sides of an operation. The scratch words from `depth` on are free.
    fn sides(&mut self, [left, right]: &[Number; 2], depth: i32, failed: DynamicLabel) {
        if matches!(right, Number::Constant(_) | Number::Input(_)) {
            self.number(left, depth, failed);
            self.simple(Register::Ecx, right);
            return;
        }
        let scratch = offset_of!(Context, scratch) as i32 + 8 * depth;
        self.number(right, depth, failed);
        x64!(self.out; mov [context + scratch], rax);
        self.number(left, depth + 1, failed);
        x64!(self.out; mov rcx, [context + scratch]);
    }

    /// It goes to `failed` on an overflow or a division by zero.
    fn number(&mut self, number: &Number, depth: i32, failed: DynamicLabel) {
        match number {
            Number::Operation(operation @ (Operation::Quotient | Operation::Remainder), parts)
                if let [left, Number::Constant(divisor @ ..=0x4000_0000)] = &**parts
                    && divisor.is_power_of_two() =>
            {
                self.number(left, depth, failed);
                match operation {
                    Operation::Quotient => x64!(self.out; shr rax, divisor.trailing_zeros() as i8),
                    _ => x64!(self.out; and eax, *divisor as i32 - 1),
                }
            }
            Number::Operation(operation, parts) => {
                self.sides(parts, depth, failed);
                self.operation(*operation, failed);
            }
            Number::IfZero(parts) => {
                let [other, done] = [(); 2].map(|()| self.out.label());
                self.unless_zero(&parts[0], depth, other, failed);
                self.number(&parts[1], depth, failed);
                x64!(self.out; jmp =>done; =>other);
                self.number(&parts[2], depth, failed);
                x64!(self.out; =>done);
            }
            simple => drop(self.simple(Register::Eax, simple)),
        }
    }

    fn operation(&mut self, operation: Operation, failed: DynamicLabel) {
        match operation {
            Operation::Nothing => x64!(self.out; xor eax, eax),
            Operation::Sum => x64!(self.out; add rax, rcx; jc =>failed),
            Operation::Difference => x64!(self.out; xor edx, edx; sub rax, rcx; cmovb rax, rdx),
            Operation::Distance => x64!(self.out; mov rdx, rcx; sub rdx, rax; sub rax, rcx; cmovb rax, rdx),
            Operation::Minimum => x64!(self.out; cmp rax, rcx; cmova rax, rcx),
            Operation::Product => x64!(self.out; mul rcx; jc =>failed),
            Operation::Quotient => x64!(self.out; test rcx, rcx; jz =>failed; xor edx, edx; div rcx),
            Operation::Remainder => x64!(self.out; test rcx, rcx; jz =>failed; xor edx, edx; div rcx; mov rax, rdx),
            // Any base but 0 and 1 overflows within 64 turns.
            Operation::Power => x64!(self.out
                ; cmp rcx, BYTE 64
                ; ja =>failed
                ; mov r8, rax
                ; mov eax, 1
                ; jmp >more
                ; each:
                ; mul r8
                ; jc =>failed
                ; more:
                ; dec ecx
                ; jns <each
            ),
        }
    }

    /// A comparison is a branch, and needs no number.
    fn unless_zero(&mut self, number: &Number, depth: i32, other: DynamicLabel, failed: DynamicLabel) {
        match number {
            Number::Operation(Operation::Difference, sides) => {
                x64!(self.out;; self.sides(sides, depth, failed); cmp rax, rcx; ja =>other);
            }
            Number::Operation(Operation::Distance, sides) => {
                x64!(self.out;; self.sides(sides, depth, failed); cmp rax, rcx; jne =>other);
            }
            _ => x64!(self.out;; self.number(number, depth, failed); test rax, rax; jnz =>other),
        }
    }

    /// Makes the number in `rax` the object at hand.
    fn numeral(&mut self, numeral: Numeral, failed: DynamicLabel) {
        let done = self.out.label();
        if let Some(slot) = numeral.over {
            let [retry, whole] = [(); 2].map(|()| self.out.label());
            let Binders::Known(binders) = numeral.binders else { return x64!(self.out; jmp =>failed) };
            x64!(self.out
                ; mov rdx, rax
                ;; self.out.load(Register::Eax, slot)
                ; test rdx, rdx
                ; jz =>done
                ; =>retry
                ;; self.out.load_header()
                ; cmp ecx, HAS_VALUE
                ; jae =>whole
                ; cmp ecx, INDIRECTION
                ; jne >run
                ;; self.out.load_field(Register::Eax, 0)
                ; jmp =>retry
                ; run:
                ;; self.out.new_run(Header::run(binders))
                ; jmp =>done
                ; =>whole
                ; mov rax, [BYTE heap + rax * 4 + VALUE]
                ; add rax, rdx
                ; jc =>failed
            );
        }
        match numeral.binders {
            Binders::Known(BindersId::NUMERAL) => self.out.new_numeral(),
            Binders::Known(binders) => {
                x64!(self.out; mov ecx, (Header::count(binders).0 & BINDERS) as i32);
                self.out.new_named_numeral();
            }
            Binders::Of(slot) => {
                let named = self.later(Piece::NamedNumeral { done });
                self.out.load(Register::Ecx, slot);
                x64!(self.out
                    ; mov ecx, [heap + rcx * 4]
                    ; and ecx, BINDERS as i32
                    ; cmp ecx, (Header::count(BindersId::NUMERAL).0 & BINDERS) as i32
                    ; jne =>named
                );
                self.out.new_numeral();
            }
        }
        x64!(self.out; =>done);
    }

    fn calculate(&mut self, calculation: &Calculation, missing: DynamicLabel, failed: DynamicLabel) {
        self.check_inputs(&calculation.inputs, missing);
        self.number(&calculation.number, 0, failed);
    }

    /// Makes its value the object at hand, or goes to `failed`.
    fn formula(&mut self, formula: &Formula, failed: DynamicLabel) {
        match formula {
            Formula::Slot(slot) => self.out.load(Register::Eax, *slot),
            Formula::Global(global) => x64!(self.out; mov eax, [globals + words(global.0)]; test eax, eax; jz =>failed),
            Formula::Numeral(calculation, numeral) => {
                self.calculate(calculation, failed, failed);
                self.numeral(*numeral, failed);
            }
            Formula::Successor(header, less) => {
                match **less {
                    Formula::Slot(slot) => self.check_inputs(&[slot], failed),
                    _ => {
                        x64!(self.out;; self.formula(less, failed);; self.out.follow(); cmp ecx, HAS_VALUE; jb =>failed)
                    }
                }
                x64!(self.out
                    ; and ecx, BINDERS as i32
                    ; cmp ecx, (header.0 & BINDERS) as i32
                    ; jne =>failed
                    ; mov rax, [BYTE heap + rax * 4 + VALUE]
                    ; add rax, BYTE 1
                    ; jc =>failed
                );
                self.numeral(Numeral { binders: Binders::Known(header.binders()), over: None }, failed);
            }
            Formula::IfZero(calculation, branches) => {
                let [other, done] = [(); 2].map(|()| self.out.label());
                self.check_inputs(&calculation.inputs, failed);
                self.unless_zero(&calculation.number, 0, other, failed);
                self.formula(&branches[0], failed);
                x64!(self.out; jmp =>done; =>other);
                self.formula(&branches[1], failed);
                x64!(self.out; =>done);
            }
        }
    }

    /// Writes what builds the object otherwise, too.
    pub fn early(&mut self, at: Address) -> Address {
        let (code, [failed, done]) = (self.code, [(); 2].map(|()| self.out.label()));
        let after = code.word(at, early::AFTER);
        self.formula(&code.formulas[code.word(at, early::FORMULA) as usize], failed);
        self.out.store(code.word(at, early::TARGET), Register::Eax);
        x64!(self.out; jmp =>done; =>failed);
        let mut following = Some(at + early::LENGTH as Address);
        while let Some(at) = following.filter(|&at| at < after) {
            following = self.instruction(at);
        }
        x64!(self.out; =>done);
        after
    }

    /// Gives the arm to write next.
    pub fn shortcut(&mut self, at: Address) -> Option<Address> {
        let code = self.code;
        let shortcut = &code.shortcuts[code.word(at, shortcut::NUMBER) as usize];
        let [first, second, lazy] = Arm::ALL.map(|arm| code.word(at, shortcut::ARMS + arm as usize));
        let (retry, interpret) = (self.out.label(), self.interpret(at));
        let missing = self.later(Piece::Wait { shortcut: at, retry });
        if lazy != 0 {
            self.later(Piece::Block(lazy));
        }
        x64!(self.out; =>retry);
        self.check_inputs(&shortcut.calculation.inputs, missing);
        match shortcut.purpose {
            Purpose::Accumulator => {}
            Purpose::Test => {
                let other = if second == 0 { interpret } else { self.later(Piece::Block(second)) };
                self.unless_zero(&shortcut.calculation.number, 0, other, interpret);
            }
            Purpose::Numeral(numeral) if first != 0 => {
                self.number(&shortcut.calculation.number, 0, interpret);
                self.numeral(numeral, interpret);
                self.out.store(code.word(at, case::SLOT), Register::Eax);
            }
            Purpose::Numeral(_) => {}
        }
        if first == 0 {
            x64!(self.out; jmp =>interpret);
            return None;
        }
        self.out.publish(first);
        Some(first)
    }

    /// Waits for the input at hand, and then starts the shortcut again.
    pub fn wait(&mut self, at: Address, retry: DynamicLabel) {
        let code = self.code;
        let (size, interpret) = (code.word(at, case::FRAME), self.interpret(at));
        let patience = wait::first_patience(&code.shortcuts[code.word(at, shortcut::NUMBER) as usize]);
        let frames = size + wait::SIZE as u32;
        let push = |this: &mut Self, patience: u32| {
            this.out.begin_try(interpret);
            for (place, word) in (size - 1..).zip([at, 0, patience, frame::WAIT]) {
                this.out.store_word(place, word);
            }
        };
        self.out.thunk_entry_or(|out| x64!(out; jnz >no_thunk), interpret);
        push(self, patience - 1);
        self.out.start_thunk(frames);
        x64!(self.out; no_thunk:);
        self.out.unless_successors(interpret);
        push(self, patience);
        self.out.move_frame(words(frames));
        x64!(self.out; jmp =>self.out.shared.gather);

        self.out.publish(at + 1);
        self.out.move_frame(-words(size));
        x64!(self.out; jmp =>retry);
    }
}
