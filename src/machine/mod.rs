//! The fast lazy machine. It evaluates to weak head normal form, with sharing, on its own stack.
//!
//! `optimise` turns terms into a small functional program, `generate` turns the parts of it that
//! are reached into instructions, and `runtime` runs those. None of them looks at a name.

mod arithmetic;
mod code;
mod comparing;
mod drive;
mod formula;
mod generate;
mod input;
mod ir;
mod object;
mod optimise;
mod origin;
mod runtime;
mod value;

use code::Address;
use generate::Generator;
pub use input::{Cells, Item};
use num_bigint::BigUint;
pub use object::{Atom, Shape};
use object::{BindersId, Header, Kind, Ref};
use optimise::Program;
pub use runtime::{Compared, Sighting, States};
use runtime::{Runtime, Under};
use rustc_hash::FxHashMap;
pub use value::Value;

use crate::budget::{Bounded, Budget, Stop};
use crate::term::{DefinitionId, Name, Term, Terms};

/// Sizes that only tests change, to make rare paths common.
#[derive(Clone, Copy)]
pub struct Tuning {
    /// Small enough to stay in the cache.
    pub nursery_words: usize,
    /// Whether laws are proved and used.
    pub takes_shortcuts: bool,
    /// The steps for which an input of a shortcut is first tried.
    pub first_allowance: u64,
    /// How many instructions are interpreted, at least, before they become native code. `None` makes none.
    pub instructions_before_native: Option<u64>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            nursery_words: 1 << 18,
            takes_shortcuts: true,
            first_allowance: 1 << 12,
            instructions_before_native: Some(1 << 16),
        }
    }
}

/// Between evaluations, a heap and stack of more bytes than this are given back.
const MOST_VALUE_BYTES_KEPT: usize = 32 << 20;

/// Fewer successors than this take no time that anybody would notice.
const FEWEST_UNARY: u64 = 100_000;

/// An evaluated value, seen from outside.
pub enum View {
    /// It waits for an argument. It may still be a constructor that was not recognised as one.
    Function,
    Constructor(Shape, Vec<Value>),
    /// An atom and its arguments.
    Stuck(Atom, Vec<Value>),
}

pub struct Machine {
    program: Program,
    generator: Generator,
    runtime: Runtime,
    tuning: Tuning,
    /// The step of a run at which it is next watched for a loop.
    watch_from: u64,
    /// About how many successors each case has taken off packed numerals in this evaluation.
    peeled: FxHashMap<Address, u64>,
}

impl Default for Machine {
    fn default() -> Self {
        Self::tuned(Tuning::default())
    }
}

impl Machine {
    pub fn tuned(tuning: Tuning) -> Self {
        let mut generator = Generator::default();
        generator.takes_shortcuts = tuning.takes_shortcuts;
        Self {
            program: Program::default(),
            generator,
            runtime: Runtime::new(tuning),
            tuning,
            watch_from: drive::FIRST_WATCH,
            peeled: FxHashMap::default(),
        }
    }

    /// Call between evaluations, when no [`Value`] is held. Compiled code stays, and so do the
    /// values of definitions, unless they are large or an evaluation of them was cut short.
    pub fn tidy(&mut self) {
        let peeled = std::mem::take(&mut self.peeled);
        self.shed(usize::MAX);
        self.peeled = peeled;
    }

    /// Like [`Self::tidy`], but ends the count for [`Self::unary`], and keeps neither values nor code of more than `most` bytes.
    pub fn shed(&mut self, most: usize) {
        self.runtime.tidy(most.min(MOST_VALUE_BYTES_KEPT));
        self.watch_from = drive::FIRST_WATCH;
        self.peeled = FxHashMap::default();
        self.runtime.backtrace = Default::default();
        if self.program.bytes() + self.generator.bytes() > most {
            *self = Self::tuned(self.tuning);
        }
    }

    /// Call before a definition is freed, since another may get its number.
    pub fn forget(&mut self, definition: DefinitionId) {
        self.program.forget(definition);
    }

    /// The value of a closed term, not yet evaluated.
    pub fn load(&mut self, terms: &Terms, term: Term, budget: &Budget) -> Bounded<Value> {
        let global = self.program.load(terms, term, budget)?;
        self.generator.straighten_arithmetic(&mut self.program, budget)?;
        self.generator.prepare_global(global, &mut self.program);
        self.make_room(self.generator.code.template_size(global), budget)?;
        let object = self.runtime.global(global, &self.generator.code);
        Ok(self.runtime.hold(object))
    }

    pub fn atom(&mut self, atom: Atom, budget: &Budget) -> Bounded<Value> {
        self.make_room(0, budget)?;
        let object = self.runtime.heap.allocate(&atom.words());
        Ok(self.runtime.hold(object))
    }

    /// The Scott numeral of a number, held as a count. [`Self::numeral`] reads one back.
    pub fn make_numeral(&mut self, number: &BigUint, budget: &Budget) -> Bounded<Value> {
        self.make_room(runtime::words_for(number), budget)?;
        let object = self.runtime.heap.allocate_numeral(number, BindersId::NUMERAL);
        Ok(self.runtime.hold(object))
    }

    /// An atom that differs from those before it, and its number, which is one more than the last.
    pub fn probe(&mut self, budget: &Budget) -> Bounded<(u32, Value)> {
        self.runtime.probes = self.runtime.probes.wrapping_add(1);
        Ok((self.runtime.probes, self.atom(Atom::Probe(self.runtime.probes), budget)?))
    }

    /// The weak head normal form of `function` applied to `arguments`.
    pub fn apply(&mut self, function: &Value, arguments: &[&Value], budget: &Budget) -> Bounded<Value> {
        // Only a caller that supplies input can go on with an evaluation that wants some.
        self.try_apply(function, arguments, budget)?.ok_or(Stop::NeedsInput).inspect_err(|_| self.give_up(budget))
    }

    /// Gives `None` if the evaluation waits for [`Self::supply`].
    pub fn try_apply(&mut self, function: &Value, arguments: &[&Value], budget: &Budget) -> Bounded<Option<Value>> {
        budget.work(1)?;
        let start = self.object(function);
        if arguments.is_empty() && self.header(start).is_evaluated() && !self.header(start).is_packed() {
            // Endless data may be a cycle that needs no evaluation, and must still meet the limit.
            budget.step(1)?;
            return Ok(Some(self.runtime.hold(start)));
        }
        let arguments: Vec<Ref> = arguments.iter().map(|argument| argument.object()).collect();
        self.runtime.begin(start, &arguments);
        Ok(self.drive(budget)?.map(|result| self.runtime.hold(result)))
    }

    pub fn evaluate(&mut self, value: &Value, budget: &Budget) -> Bounded<Value> {
        self.apply(value, &[], budget)
    }

    /// The definitions that were running when an evaluation last met a loop, a limit or an interrupt: the
    /// innermost first, and each once. A caller that ended in a tail call is no longer among them, unless
    /// what it called was inlined.
    pub fn running(&self) -> Vec<DefinitionId> {
        let (backtrace, origins) = (&self.runtime.backtrace, &self.program.origins);
        let blocks = backtrace.addresses.iter().map(|&address| self.generator.origin(address));
        origins.definitions(blocks.chain(backtrace.globals.iter().rev().map(|&global| origins.of(global))))
    }

    /// The definitions whose arithmetic took large numerals apart one successor at a time in this evaluation, the busiest first.
    pub fn unary(&self) -> Vec<DefinitionId> {
        let mut totals: FxHashMap<DefinitionId, u64> = FxHashMap::default();
        for (&case, &count) in self.peeled.iter().filter(|&(&case, _)| self.generator.may_be_arithmetic(case)) {
            let innermost =
                self.program.origins.definitions([self.generator.origin(case)].into_iter()).into_iter().take(1);
            innermost.for_each(|definition| *totals.entry(definition).or_default() += count);
        }
        let mut busy: Vec<(DefinitionId, u64)> =
            totals.into_iter().filter(|&(_, count)| count >= FEWEST_UNARY).collect();
        busy.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        busy.into_iter().map(|(definition, _)| definition).collect()
    }

    /// The number that a value is, or `None` if it turns out to be no numeral that is stored as data.
    pub fn numeral(&mut self, value: &Value, budget: &Budget) -> Bounded<Option<BigUint>> {
        let (total, rest) = self.successors(value, budget)?;
        let rest = self.evaluate(&rest, budget)?;
        Ok(matches!(self.view(&rest), View::Constructor(Shape::FIRST_OF_TWO, _)).then_some(total))
    }

    /// Evaluates a value for as long as it is successors that are stored as data. Gives their number,
    /// and what they are applied to.
    pub fn successors(&mut self, value: &Value, budget: &Budget) -> Bounded<(BigUint, Value)> {
        loop {
            let (count, rest) = self.skip_successors(value, budget)?;
            if self.header(self.object(&rest)).kind() != Kind::Thunk {
                return Ok((count, rest));
            }
            // Held, it would keep all the successors that come after it.
            drop(rest);
            self.runtime.begin_numeral(self.object(value));
            self.drive(budget)?.ok_or(Stop::NeedsInput).inspect_err(|_| self.give_up(budget))?;
        }
    }

    fn object(&self, value: &Value) -> Ref {
        self.runtime.heap.follow(value.object())
    }

    fn header(&self, object: Ref) -> Header {
        self.runtime.heap.header(object)
    }

    /// Whether two values are one object, and so the same term.
    pub fn is_same(&self, left: &Value, right: &Value) -> bool {
        self.object(left) == self.object(right)
    }

    /// Looks into a value that has been evaluated.
    pub fn view(&self, value: &Value) -> View {
        let heap = &self.runtime.heap;
        let mut object = self.object(value);
        match self.header(object).kind() {
            Kind::Constructor if !self.header(object).is_packed() => {
                let shape = self.header(object).shape();
                let fields = (0..shape.fields).map(|at| self.runtime.hold(heap.field(object, at)));
                View::Constructor(shape, fields.collect())
            }
            Kind::Atom | Kind::Stuck => {
                let mut arguments = Vec::new();
                while self.header(object).kind() == Kind::Stuck {
                    arguments.push(self.runtime.hold(heap.field(object, 1)));
                    object = heap.field(object, 0);
                }
                arguments.reverse();
                View::Stuck(Atom::from_words(self.header(object), heap.field(object, 0)), arguments)
            }
            _ => View::Function,
        }
    }

    /// What the program calls the parameters of an evaluated constructor, as far as is known.
    pub fn binders(&self, value: &Value) -> &[Option<Name>] {
        self.generator.binders(self.header(self.object(value)))
    }

    /// What the program calls the next parameter of an evaluated function or constructor.
    pub fn next_binder(&self, value: &Value) -> Option<Name> {
        let mut object = self.object(value);
        let mut missing = None;
        if self.header(object).kind() == Kind::Partial {
            missing = Some(self.header(object).payload() as usize);
            object = self.runtime.heap.follow(self.runtime.heap.field(object, 2));
        }
        let names = self.generator.binders(self.header(object));
        let at = missing.map_or(Some(0), |missing| names.len().checked_sub(missing))?;
        *names.get(at)?
    }

    /// Like [`Self::successors`], for those that are computed already.
    pub fn skip_successors(&self, value: &Value, budget: &Budget) -> Bounded<(BigUint, Value)> {
        let walk = self.runtime.heap.walk(value.object(), u64::MAX);
        budget.work(1 + walk.cells)?;
        if walk.under == Under::Cycle {
            return Err(Stop::Loop(None));
        }
        let rest = if walk.is_whole() { runtime::ZERO } else { walk.end };
        Ok((self.runtime.heap.total(&walk), self.runtime.hold(rest)))
    }

    /// How many successors an evaluated value is known to start with, if they are packed.
    pub fn count(&self, value: &Value) -> Option<BigUint> {
        let walk = self.runtime.heap.walk(value.object(), 2);
        (walk.under == Under::Large || walk.successors > u128::from(walk.cells)).then(|| self.runtime.heap.total(&walk))
    }
}
