//! From expressions to instructions, one straight block at a time, when the block is first reached.

mod allocate;
mod block;
mod calls;
mod cases;
mod formulas;
mod free;
mod shortcuts;

use std::ops::RangeInclusive;
use std::rc::Rc;

use block::{Block, Frame, Place};
use cases::Site;
use free::FreeVariables;
use rustc_hash::FxHashMap;

use super::arithmetic::Laws;
use super::code::{Address, Code, Template, op, record};
use super::ir::{Expr, ExprId, Global, Lambda, Var};
use super::object::{Atom, BindersId, Header, Kind, Shape};
use super::optimise::{Body, Program};
use super::origin::Origin;
use super::runtime;
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::term::Name;

/// The body of a function or thunk, and what it takes from around it.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Unit {
    expr: ExprId,
    /// The variable that the unit is bound to, if it captures that.
    own: Option<Var>,
    captured: Rc<[Var]>,
    /// `let`s that only this unit uses, which it makes itself if it needs them.
    sunk: Rc<[(Var, ExprId)]>,
}

type Binders = Rc<[Option<Name>]>;

pub struct Generator {
    pub code: Code,
    units: Vec<(Unit, Binders)>,
    records: FxHashMap<Unit, Address>,
    /// The records that only widened calls go to, by their unit and number of arguments.
    wide_records: FxHashMap<(u32, u32), Address>,
    /// The header that the function of each `let` was last built with.
    closures: FxHashMap<Var, Header>,
    sites: Vec<Site>,
    /// Where each block starts, in order, and what it came from.
    origins: Vec<(Address, Origin)>,
    free: FreeVariables,
    /// The global for each closed lambda that stands inside another expression.
    statics: FxHashMap<ExprId, Global>,
    binders: Vec<Binders>,
    binder_ids: FxHashMap<Binders, BindersId>,
    /// True and false, for each way of naming their binders.
    truths: FxHashMap<BindersId, [Global; 2]>,
    table_bytes: usize,
    pub laws: Laws,
    pub takes_shortcuts: bool,
}

impl Default for Generator {
    fn default() -> Self {
        let binders: Vec<Binders> =
            vec![Rc::default(), Name::NUMERAL_BINDERS.map(Some).into(), Name::LIST_BINDERS.map(Some).into()];
        Self {
            code: Code::default(),
            units: Vec::new(),
            records: FxHashMap::default(),
            wide_records: FxHashMap::default(),
            closures: FxHashMap::default(),
            sites: Vec::new(),
            origins: Vec::new(),
            free: FreeVariables::default(),
            statics: FxHashMap::default(),
            binder_ids: binders
                .iter()
                .cloned()
                .zip([BindersId::UNNAMED, BindersId::NUMERAL, BindersId::LIST])
                .collect(),
            binders,
            truths: FxHashMap::default(),
            table_bytes: 0,
            laws: Laws::default(),
            takes_shortcuts: false,
        }
    }
}

impl Generator {
    pub fn bytes(&self) -> usize {
        size_of_val(self.code.words.as_slice())
            + size_of_val(self.origins.as_slice())
            + self.free.bytes()
            + self.table_bytes
    }

    fn account(&self, program: &Program, budget: &Budget) -> Bounded<()> {
        // A header must be able to hold any address, with room for the block being written.
        if self.code.words.len() > Header::LARGEST_PAYLOAD / 2 {
            return Err(Stop::Memory);
        }
        budget.hold(Account::Program, self.bytes() + program.bytes())
    }

    /// The origin of the block that holds an instruction.
    pub fn origin(&self, address: Address) -> Origin {
        let before = &self.origins[..self.origins.partition_point(|&(start, _)| start <= address)];
        let is_written = self.code.word(address, 0) != op::COMPILE;
        before.last().filter(|_| is_written).map_or_else(Origin::default, |&(_, origin)| origin)
    }

    /// The names of the parameters of a function or constructor, where they are known.
    pub fn binders(&self, header: Header) -> &[Option<Name>] {
        match header.kind() {
            Kind::Constructor => &self.binders[header.binders().0 as usize],
            Kind::Function => &self.units[self.code.word(header.payload(), record::UNIT) as usize].1,
            _ => &[],
        }
    }

    fn constructor_header(&mut self, lambda: &Lambda, shape: Shape, program: &Program) -> Header {
        Header::constructor(shape, self.binders_id(lambda, program))
    }

    fn binders_id(&mut self, lambda: &Lambda, program: &Program) -> BindersId {
        let names = parameter_names(lambda, program);
        match self.binder_ids.get(&names) {
            _ if names.iter().all(Option::is_none) => BindersId::UNNAMED,
            Some(&id) => id,
            None if self.binders.len() == BindersId::COUNT => BindersId::UNNAMED,
            None => {
                self.binders.push(Rc::clone(&names));
                *self.binder_ids.entry(names).or_insert(BindersId(self.binders.len() as u32 - 1))
            }
        }
    }

    /// The header for the closures of a unit: a function if it is one, and otherwise a thunk.
    fn closure_header(&mut self, unit: Unit, program: &Program) -> Header {
        let function = program.ir.function(unit.expr);
        let kind = if function.is_some() { Kind::Function } else { Kind::Thunk };
        if let Some(&known) = self.records.get(&unit) {
            return Header::new(kind, known);
        }
        let (arity, widest) =
            function.map_or((0, 0), |lambda| (lambda.parameters.len() as u32, lambda.widest_call as u32));
        self.table_bytes += 200 + size_of_val(&*unit.captured) + size_of_val(&*unit.sunk);
        self.units.push((unit.clone(), function.map_or_else(Rc::default, |lambda| parameter_names(lambda, program))));
        let address = self.add_record(self.units.len() as u32 - 1, arity..=widest);
        self.records.insert(unit, address);
        Header::new(kind, address)
    }

    /// Writes a record with an entry for each of these numbers of arguments.
    fn add_record(&mut self, unit: u32, arguments: RangeInclusive<u32>) -> Address {
        let (arity, widest, captured) =
            (*arguments.start(), *arguments.end(), self.units[unit as usize].0.captured.len());
        let address = self.code.here();
        self.code.emit(&[captured as u32, arity, widest, unit]);
        let stubs = self.code.here() + widest - arity + 1;
        self.code.words.extend((0..=widest - arity).map(|extra| stubs + 3 * extra));
        self.code.words.extend(arguments.flat_map(|arguments| [op::COMPILE, address, arguments]));
        self.code.largest_frame = self.code.largest_frame.max(widest as usize + captured);
        self.code.records.push(address);
        address
    }

    /// Makes sure that the runtime can build the global's object, and gives its header.
    pub fn prepare_global(&mut self, global: Global, program: &mut Program) -> Header {
        let at = global.0 as usize;
        if self.code.templates.len() <= at {
            self.code.templates.resize(at + 1, None);
        }
        let template = self.code.templates[at].take().unwrap_or_else(|| self.template(global, program));
        Header(self.code.templates[at].insert(template)[0])
    }

    fn template(&mut self, global: Global, program: &Program) -> Template {
        match program.body(global) {
            Body::Atom(name) => {
                let [header, number] = Atom::Free(*name).words();
                [header, number].into()
            }
            Body::Numeral(value) => match u64::try_from(&**value) {
                Ok(value) => numeral_template(value, BindersId::NUMERAL),
                Err(_) => {
                    let digits = value.to_u32_digits();
                    let count = runtime::numeral_words(Header::large(BindersId::NUMERAL), 0, digits[0].into());
                    [&count[..], &[Header::WORDS.0, digits.len() as u32 - 1], &digits[1..]].concat().into()
                }
            },
            Body::Text(text, offset) => {
                self.code.texts.push(Rc::clone(text));
                [Header::TEXT.0, self.code.texts.len() as u32 - 1, *offset].into()
            }
            Body::Ready(expr, _) => {
                if let Expr::Lambda(lambda) = program.ir.expr(*expr)
                    && let Some((shape @ Shape { fields: 0, .. }, _)) = lambda.constructor
                {
                    let header = self.constructor_header(lambda, shape, program);
                    return if shape == Shape::FIRST_OF_TWO {
                        numeral_template(0, header.binders())
                    } else {
                        [header.0, 0].into()
                    };
                }
                let unit = Unit { expr: *expr, own: None, captured: Rc::default(), sunk: Rc::default() };
                [self.closure_header(unit, program).0, 0].into()
            }
            _ => unreachable!("a global is simplified before any code refers to it"),
        }
    }

    /// Compiles the entry that the `COMPILE` at `stub` stands for.
    pub fn compile_entry(&mut self, stub: Address, program: &mut Program, budget: &Budget) -> Bounded<()> {
        let (address, arguments) = (self.code.word(stub, 1), self.code.word(stub, 2));
        let unit = self.units[self.code.word(address, record::UNIT) as usize].0.clone();
        let mut frame = Frame::with_slots(arguments + unit.captured.len() as u32);
        frame.places.extend(unit.captured.iter().zip(arguments..).map(|(&var, slot)| (var, Place::Slot(slot))));
        frame.places.extend(unit.sunk.iter().map(|&(var, expr)| (var, Place::Deferred(expr))));
        for slot in (0..arguments).rev() {
            frame.push_slot(slot, &mut program.ir);
        }
        let extra = arguments - self.code.word(address, record::ARITY);
        frame.function = program.ir.function(unit.expr).map(|_| (unit.expr, unit.own));
        frame.is_plain = !self.takes_shortcuts;
        let block = Block::new(self, program, frame, budget);
        let start =
            block.compile(|block| if extra == 0 { block.function_entry(&unit) } else { block.entry(unit.expr) })?;
        self.code.patch(address, record::ENTRIES + extra as usize, start);
        self.code.patch(stub, 0, op::JUMP);
        self.code.patch(stub, 1, start);
        Ok(())
    }
}

fn numeral_template(value: u64, binders: BindersId) -> Template {
    match runtime::small_numeral(value).filter(|_| binders == BindersId::NUMERAL) {
        Some(object) => [Header::INDIRECTION.0, object].into(),
        None => runtime::numeral_words(Header::numeral(value, binders), 0, value).into(),
    }
}

fn parameter_names(lambda: &Lambda, program: &Program) -> Binders {
    lambda.parameters.iter().map(|&var| program.ir.info(var).name).collect()
}
