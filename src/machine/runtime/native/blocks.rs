//! Translates the blocks that can be reached from the records, an instruction at a time.

use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi};
use rustc_hash::FxHashMap;

use super::assembler::{Assembler, INDIRECTION, Register, THUNK, words, x64};
use super::context::{Context, Leaving, Translation};
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::machine::code::{Address, Code, case, op, select};
use crate::machine::object::{BindersId, Header, Kind, Shape};
use crate::machine::runtime::heap::SUCCESSOR;

/// With its labels, a byte takes about so many while it is being written.
const BYTES_PER_BYTE: usize = 8;
/// No jump is longer than 31 bits can say.
const MOST_BYTES: usize = 1 << 30;

/// Code that is written once the block at hand has ended.
pub enum Piece {
    /// The arm of the case for a constructor's key.
    Arm {
        case: Address,
        key: Header,
        start: Address,
        fields_taken: DynamicLabel,
    },
    Block(Address),
    /// What a case does with an object that it has no arm for, and how it starts again.
    Otherwise {
        case: Address,
        retry: DynamicLabel,
        /// The arm for a successor, once its field is in place.
        successor: Option<DynamicLabel>,
    },
    /// Follows what a slot holds, if it is an indirection.
    Indirection {
        slot: u32,
        retry: DynamicLabel,
        otherwise: DynamicLabel,
    },
    /// What a shortcut does with an input that does not hold its value.
    Wait {
        shortcut: Address,
        retry: DynamicLabel,
    },
    /// Builds a numeral whose binders are not those of a literal.
    NamedNumeral {
        done: DynamicLabel,
    },
}

pub struct Translator<'a> {
    pub code: &'a Code,
    pub out: Assembler,
    /// Where each entry counts its step.
    pub entries: FxHashMap<Address, DynamicLabel>,
    /// Where each entry unpacks its closure, just before that.
    pub unpackings: FxHashMap<Address, DynamicLabel>,
    pieces: Vec<(DynamicLabel, Piece)>,
    /// The ways out that are seldom taken, with their values and counts. They stand apart, at the end.
    exits: Vec<(DynamicLabel, Leaving, u32, u32)>,
}

pub fn translate(code: &Code, budget: &Budget) -> Bounded<Translation> {
    budget.hold(Account::NativeCode, size_of_val(code.words.as_slice()))?;
    let out = Assembler::new(code.words.len());
    let mut translator = Translator {
        code,
        out,
        entries: FxHashMap::default(),
        unpackings: FxHashMap::default(),
        pieces: Vec::new(),
        exits: Vec::new(),
    };
    translator.out.write_shared();
    for &record in &code.records {
        for start in translator.record(record) {
            translator.entry(record, start);
            while let Some((label, piece)) = translator.pieces.pop() {
                x64!(translator.out; =>label);
                translator.piece(piece);
                translator.account(budget)?;
            }
        }
        translator.account(budget)?;
        budget.check()?;
    }
    let Translator { mut out, exits, .. } = translator;
    for (label, leaving, value, count) in exits {
        x64!(out; =>label; mov eax, value as i32; mov edi, count as i32; jmp =>out.shared.exit(leaving));
    }
    let bytes = out.bytes.finalize().expect("every label is defined, and none is far");
    Translation::new(&bytes, out.table).ok_or(Stop::Allocation)
}

impl Translator<'_> {
    fn account(&self, budget: &Budget) -> Bounded<()> {
        match self.out.bytes.offset().0 {
            MOST_BYTES.. => Err(Stop::Memory),
            bytes => budget.hold(Account::NativeCode, size_of_val(self.out.table.as_slice()) + BYTES_PER_BYTE * bytes),
        }
    }

    pub fn exit(&mut self, leaving: Leaving, value: u32, count: u32) -> DynamicLabel {
        let label = self.out.label();
        self.exits.push((label, leaving, value, count));
        label
    }

    /// Where the instruction at `at` is left to the interpreter.
    pub fn interpret(&mut self, at: Address) -> DynamicLabel {
        self.exit(Leaving::Execute, at, 0)
    }

    pub fn later(&mut self, piece: Piece) -> DynamicLabel {
        let label = self.out.label();
        self.pieces.push((label, piece));
        label
    }

    fn piece(&mut self, piece: Piece) {
        match piece {
            Piece::Arm { case, key, start, fields_taken } => {
                self.take_apart(case, key);
                x64!(self.out; =>fields_taken);
                self.block(start);
            }
            Piece::Block(start) => self.block(start),
            Piece::Otherwise { case, retry, successor } => self.otherwise(case, retry, successor),
            Piece::Indirection { slot, retry, otherwise } => self.indirection(slot, retry, otherwise),
            Piece::Wait { shortcut, retry } => self.wait(shortcut, retry),
            Piece::NamedNumeral { done } => x64!(self.out;; self.out.new_named_numeral(); jmp =>done),
        }
    }

    /// Writes the block at `at`, and then in line the likeliest arm of each case that ends it.
    pub fn block(&mut self, mut at: Address) {
        self.out.publish(at);
        while let Some(following) = self.instruction(at) {
            at = following;
        }
    }

    /// Gives the instruction to write next, unless this one ends in a jump.
    pub fn instruction(&mut self, at: Address) -> Option<Address> {
        let code = self.code;
        let word = |offset: usize| code.word(at, offset);
        match word(0) {
            op::CASE => {
                self.out.load(Register::Eax, word(case::SLOT));
                return self.case(at);
            }
            op::RETURN => self.out.load(Register::Eax, word(1)),
            op::RETURN_GLOBAL => self.load_global(word(1), at),
            op::GLOBAL => {
                self.load_global(word(2), at);
                self.out.store(word(1), Register::Eax);
                return Some(at + 3);
            }
            op::NEW..=op::NEW_3 => return self.new_object(at),
            op::FILL => {
                self.out.load(Register::Eax, word(1));
                self.out.load(Register::Edx, word(2));
                self.out.check_heap(Register::Eax, 1);
                x64!(self.out; mov [heap + rax * 4 + 4], edx);
                return Some(at + 3);
            }
            op::FIELD => {
                self.out.load(Register::Eax, word(2));
                self.out.load_field(Register::Eax, word(3));
                self.out.store(word(1), Register::Eax);
                return Some(at + 4);
            }
            op::SELECT => return Some(self.select(at)),
            op::JUMP => {
                self.out.publish(word(1));
                return Some(word(1));
            }
            op::EARLY => return Some(self.early(at)),
            op::SHORTCUT => return self.shortcut(at),
            op::CALL..=op::APPLY_2 => return self.call(at),
            _ => {
                let interpret = self.interpret(at);
                x64!(self.out; jmp =>interpret);
                return None;
            }
        }
        self.out.load_header();
        x64!(self.out; and ecx, BYTE 7; cmp ecx, THUNK; jae =>self.out.shared.evaluate);
        self.out.give_back();
        None
    }

    fn load_global(&mut self, global: u32, at: Address) {
        let unbuilt = self.interpret(at);
        x64!(self.out; mov eax, [globals + words(global)]; test eax, eax; jz =>unbuilt);
    }

    fn new_object(&mut self, at: Address) -> Option<Address> {
        let [target, header, count] = [1, 2, 3].map(|offset| self.code.word(at, offset));
        let (following, size) = (at + 4 + count, 1 + count.max(1));
        self.out.check_room(size);
        x64!(self.out; mov eax, next; mov DWORD [heap + wide_next * 4], header as i32);
        for field in 0..count {
            match self.code.word(at + 4, field as usize) {
                slot if slot == target => self.out.store_new_field(field, Register::Eax),
                slot => {
                    self.out.load(Register::Edx, slot);
                    self.out.store_new_field(field, Register::Edx);
                }
            }
        }
        x64!(self.out; add next, size as i32);
        if Header(header).is_evaluated() && self.code.words[following as usize..].starts_with(&[op::RETURN, target]) {
            self.out.give_back();
            return None;
        }
        self.out.store(target, Register::Eax);
        Some(following)
    }

    /// Writes the `NEW` of the thunk too.
    fn select(&mut self, at: Address) -> Address {
        let code = self.code;
        let (thunk, picked) = (code.word(at, select::OTHERWISE), self.out.label());
        self.out.load(Register::Eax, code.word(at, select::SLOT));
        x64!(self.out
            ;; self.out.load_header()
            ; cmp ecx, INDIRECTION
            ; jne >direct
            ;; self.out.load_field(Register::Eax, 0)
            ;; self.out.load_header()
            ; direct:
            ; and ecx, Header(u32::MAX).key() as i32
        );
        let choices = code.words[at as usize + select::CHOICES..thunk as usize].chunks(select::CHOICE_LENGTH);
        let arity = choices.len() as u32;
        for (tag, choice) in (0..).zip(choices) {
            let key = |fields: u32| Header::constructor(Shape { arity, tag, fields }, BindersId::UNNAMED).key() as i32;
            if choice[0] as usize <= Shape::MOST_FIELDS {
                x64!(self.out; cmp ecx, key(choice[0]); jne >other;; self.out.load_field(Register::Eax, choice[1]); jmp =>picked; other:);
            }
            x64!(self.out; cmp ecx, key(0); jne >other);
            match choice[2] {
                slot if slot & select::IS_GLOBAL == 0 => self.out.load(Register::Eax, slot),
                global => self.load_global(global & !select::IS_GLOBAL, thunk),
            }
            x64!(self.out; jmp =>picked; other:);
        }
        self.new_object(thunk);
        x64!(self.out; =>picked);
        self.out.store(code.word(at, select::TARGET), Register::Eax);
        code.word(at, select::AFTER)
    }

    /// The keys that a case has arms for, with those of its copies, and where any other constructor goes.
    fn arms(&self, mut at: Address) -> (Vec<(Header, Address)>, Address) {
        let mut arms = Vec::new();
        loop {
            let pairs = self.code.words[at as usize + case::ARMS..at as usize + case::FIELDS].chunks(2);
            arms.extend(pairs.filter(|pair| pair[0] != Header::NO_KEY).map(|pair| (Header(pair[0]), pair[1])));
            match self.code.word(at, case::OTHER_CONSTRUCTOR) {
                copy if self.code.word(copy, 0) == op::CASE => at = copy,
                other => return (arms, other),
            }
        }
    }

    /// The case on the object at hand, which is in its slot too.
    pub fn case(&mut self, at: Address) -> Option<Address> {
        let (retry, mut arms) = (self.out.label(), self.arms(at).0);
        let successor = arms.iter().any(|(key, _)| key.0 == SUCCESSOR.key()).then(|| self.out.label());
        let otherwise = self.later(Piece::Otherwise { case: at, retry, successor });
        let fields_taken = |out: &mut Assembler, key: Header| {
            successor.filter(|_| key.0 == SUCCESSOR.key()).unwrap_or_else(|| out.label())
        };
        x64!(self.out; =>retry;; self.out.load_header(); mov edx, ecx);
        // The constructor with the most fields is what a loop goes on with.
        arms.sort_by_key(|(key, _)| key.shape().fields);
        let start = match (arms.pop(), self.code.word(at, case::NOT_CONSTRUCTOR)) {
            (Some((likeliest, start)), _) => {
                x64!(self.out; and edx, Header(u32::MAX).key() as i32);
                for (key, start) in arms {
                    let fields_taken = fields_taken(&mut self.out, key);
                    let arm = self.later(Piece::Arm { case: at, key, start, fields_taken });
                    x64!(self.out; cmp edx, key.0 as i32; je =>arm);
                }
                x64!(self.out; cmp edx, likeliest.0 as i32; jne =>otherwise);
                self.take_apart(at, likeliest);
                let fields_taken = fields_taken(&mut self.out, likeliest);
                x64!(self.out; =>fields_taken);
                start
            }
            (None, 0) => {
                x64!(self.out; jmp =>otherwise);
                return None;
            }
            (None, start) => {
                self.unless_applicable(otherwise);
                start
            }
        };
        self.out.publish(start);
        Some(start)
    }

    /// Where a value is returned to the case.
    pub fn way_back(&mut self, at: Address) {
        self.out.publish(at + 1);
        self.out.move_frame(-words(self.code.word(at, case::FRAME)));
        self.out.store(self.code.word(at, case::SLOT), Register::Eax);
    }

    /// Jumps unless the header in `edx` is that of an evaluated object which is no constructor.
    fn unless_applicable(&mut self, otherwise: DynamicLabel) {
        x64!(self.out; dec edx; and edx, BYTE 7; cmp edx, Kind::Atom as i32; jae =>otherwise);
    }

    fn take_apart(&mut self, at: Address, key: Header) {
        for field in 0..key.shape().fields.min(2) {
            self.out.load_field(Register::Edx, field);
            self.out.store(self.code.word(at, case::FIELDS + field as usize), Register::Edx);
        }
    }

    fn otherwise(&mut self, at: Address, retry: DynamicLabel, successor: Option<DynamicLabel>) {
        let (slot, size) = (self.code.word(at, case::SLOT), self.code.word(at, case::FRAME));
        let (interpret, (arms, other_constructor)) = (self.interpret(at), self.arms(at));
        self.out.thunk_entry_or(|out| x64!(out; jnz >no_thunk), interpret);
        self.out.store_word(size - 1, at);
        self.out.start_thunk(size);
        x64!(self.out; no_thunk:; cmp ecx, INDIRECTION; jne >evaluated);
        self.out.load_field(Register::Eax, 0);
        self.out.store(slot, Register::Eax);
        x64!(self.out; jmp =>retry);

        if self.out.table[at as usize + 1] == 0 {
            self.way_back(at);
            x64!(self.out; jmp =>retry);
        }
        x64!(self.out; evaluated:);
        if let Some(successor) = successor {
            let packed = Header::run(BindersId::UNNAMED).key() as i32;
            x64!(self.out; mov edx, ecx; and edx, Header(u32::MAX).key() as i32; cmp edx, packed; jne >unpacked);
            self.out.predecessor(interpret);
            self.out.store(self.code.word(at, case::FIELDS), Register::Eax);
            x64!(self.out
                ; inc DWORD context => Context.peeled
                ; mov DWORD context => Context.peeled_at, at as i32
                ; jmp =>successor
                ; unpacked:
            );
        }
        if other_constructor != 0 {
            x64!(self.out; test ecx, Header(u32::MAX).family() as i32; jz =>interpret);
            let block = self.later(Piece::Block(other_constructor));
            x64!(self.out; test cl, 7; jz =>block);
        }
        match self.code.word(at, case::NOT_CONSTRUCTOR) {
            start if start != 0 && !arms.is_empty() => {
                x64!(self.out; mov edx, ecx);
                self.unless_applicable(interpret);
                self.block(start);
            }
            _ => x64!(self.out; jmp =>interpret),
        }
    }
}
