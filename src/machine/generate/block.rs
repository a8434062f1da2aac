//! One block: the head of an expression is followed until it is a call, a result or a case.
//!
//! Arguments and `let`s are not built when they are met. They wait, and are built only on a path
//! that stores or passes them. One that comes to the head with no other use is just evaluated.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Generator;
use super::calls::Callee;
use crate::budget::{Bounded, Budget};
use crate::machine::code::{Address, op};
pub use crate::machine::formula::Slot;
use crate::machine::ir::{Expr, ExprId, Global, Ir, Lambda, MOST_ARGUMENTS, Var};
use crate::machine::object::Header;
use crate::machine::optimise::Program;
use crate::machine::origin::Origin;

/// Taking a constructor apart in line costs no step, so a cycle of them must end in a real call.
pub const MOST_UNROLLED: usize = 128;

#[derive(Clone, Copy)]
pub enum Place {
    Slot(Slot),
    Deferred(ExprId),
    /// It will be in this slot, once what it captures has been built.
    Building(Slot),
}

/// What is known at a point in the code.
#[derive(Clone, Default)]
pub struct Frame {
    pub places: FxHashMap<Var, Place>,
    /// The arguments that wait for the head, the first one last.
    pub pending: Vec<ExprId>,
    /// Free slots below `size`, the lowest last.
    pub holes: Vec<Slot>,
    pub size: Slot,
    /// Heap words taken since the last check for room.
    pub allocated: usize,
    /// Constructors taken apart since the last step.
    pub unrolled: usize,
    /// That of the last call which has come to the head.
    pub origin: Origin,
    /// The function whose body this is, and the variable that names it there.
    pub function: Option<(ExprId, Option<Var>)>,
    /// Whether a case or a shortcut has been passed since its start.
    pub has_branched: bool,
    /// Whether arguments are built as they are written, with no arithmetic done early.
    pub is_plain: bool,
}

impl Frame {
    pub fn with_slots(size: Slot) -> Self {
        Self { size, ..Self::default() }
    }

    pub fn place(&self, var: Var) -> Place {
        self.places[&var]
    }

    pub fn fresh_slot(&mut self) -> Slot {
        self.holes.pop().unwrap_or_else(|| {
            self.size += 1;
            self.size - 1
        })
    }

    /// A variable for what is in `slot`.
    pub fn name_slot(&mut self, slot: Slot, ir: &mut Ir) -> ExprId {
        let var = ir.new_var(None);
        self.places.insert(var, Place::Slot(slot));
        ir.var(var)
    }

    /// Makes what is in `slot` the first waiting argument.
    pub fn push_slot(&mut self, slot: Slot, ir: &mut Ir) {
        let argument = self.name_slot(slot, ir);
        self.pending.push(argument);
    }
}

pub struct Block<'a> {
    pub generator: &'a mut Generator,
    pub program: &'a mut Program,
    pub frame: Frame,
    pub budget: &'a Budget,
    /// The instructions so far. They join the code at the end, behind any records that they need.
    pub words: Vec<u32>,
    /// The places in `words` that hold an address counted from the start of the block.
    pub relative: Vec<usize>,
    /// The place in `words` of an `APPLY`, and the header that its function is likely to have.
    pub likely_callee: Option<(usize, Header)>,
}

impl<'a> Block<'a> {
    pub fn new(generator: &'a mut Generator, program: &'a mut Program, frame: Frame, budget: &'a Budget) -> Self {
        Self { generator, program, frame, budget, words: Vec::new(), relative: Vec::new(), likely_callee: None }
    }

    /// Runs `write`, and gives the address of what it wrote.
    pub fn compile(mut self, write: impl FnOnce(&mut Self) -> Bounded<()>) -> Bounded<Address> {
        write(&mut self)?;
        self.note_extent();
        let code = &mut self.generator.code;
        let start = code.here();
        self.relative.iter().for_each(|&at| self.words[at] += start);
        code.emit(&self.words);
        code.likely_callees.extend(self.likely_callee.map(|(at, header)| (start + at as Address, header)));
        self.generator.origins.push((start, self.frame.origin));
        self.generator.account(self.program, self.budget)?;
        Ok(start)
    }

    /// Tells the runtime how much room this block needs.
    pub fn note_extent(&mut self) {
        let code = &mut self.generator.code;
        code.most_allocated = code.most_allocated.max(self.frame.allocated);
        code.largest_frame = code.largest_frame.max(self.frame.size as usize);
    }

    /// Writes the start of a unit. The thunk of a global constructor is what builds it.
    pub fn entry(&mut self, expr: ExprId) -> Bounded<()> {
        if !self.frame.pending.is_empty() || !matches!(self.program.ir.expr(expr), Expr::Lambda(_)) {
            return self.tail(expr);
        }
        let slot = self.build_object(None, expr)?;
        self.words.extend([op::RETURN, slot]);
        Ok(())
    }

    /// Writes the code that gives the value of `expr` applied to the waiting arguments.
    pub fn tail(&mut self, mut expr: ExprId) -> Bounded<()> {
        loop {
            self.budget.work(1)?;
            let waiting = self.frame.pending.len();
            expr = match self.program.ir.expr(expr).clone() {
                Expr::Apply(function, arguments) if waiting <= MOST_ARGUMENTS => {
                    self.frame.pending.extend(arguments.iter().rev());
                    self.frame.origin = self.program.ir.origin(expr).or(self.frame.origin);
                    function
                }
                Expr::Lambda(lambda) if waiting >= lambda.parameters.len() => self.enter(&lambda),
                Expr::Var(var) => match self.frame.place(var) {
                    Place::Deferred(bound) if self.is_last_use(var, bound)? => bound,
                    _ => match self.program.ir.info(var).widest_call {
                        Some(widest) if waiting > 0 => {
                            let callee = Callee::Value(self.slot_of(var)?, self.generator.closures.get(&var).copied());
                            let count = waiting.min(widest as usize);
                            return match self.frame.function {
                                Some((own, name)) if name == Some(var) => self.call_again(own, callee, count),
                                _ => self.call(callee, count),
                            };
                        }
                        _ => break,
                    },
                },
                Expr::Global(global) => {
                    let global = self.program.resolve(global);
                    let lambda = self.program.lambda(global).map(|(_, lambda)| lambda.clone());
                    match lambda.filter(|lambda| waiting >= lambda.parameters.len()) {
                        Some(lambda) => match &lambda.constructor {
                            Some(_) if self.frame.unrolled >= MOST_UNROLLED => break,
                            Some((shape, fields)) => {
                                let chosen = self.choose(shape.arity, shape.tag);
                                self.frame.pending.extend(fields.iter().rev());
                                chosen
                            }
                            None => return self.call_global(global, &lambda),
                        },
                        None if waiting == 0 => return self.return_global(global),
                        None => break,
                    }
                }
                _ => break,
            };
        }
        let slot = self.build(expr)?;
        if self.frame.pending.is_empty() {
            self.words.extend([op::RETURN, slot]);
            return Ok(());
        }
        self.case(slot)
    }

    /// Takes one argument for each constructor of a type, and gives the one for `tag`.
    pub fn choose(&mut self, arity: u32, tag: u32) -> ExprId {
        self.frame.unrolled += 1;
        let pending = &mut self.frame.pending;
        let chosen = pending[pending.len() - 1 - tag as usize];
        pending.truncate(pending.len() - arity as usize);
        chosen
    }

    fn enter(&mut self, lambda: &Lambda) -> ExprId {
        let frame = &mut self.frame;
        let first = frame.pending.len() - lambda.parameters.len();
        for (&parameter, argument) in lambda.parameters.iter().zip(frame.pending.drain(first..).rev()) {
            let place = match self.program.ir.expr(argument) {
                Expr::Var(var) if matches!(frame.places[var], Place::Slot(_)) => frame.places[var],
                _ => Place::Deferred(argument),
            };
            frame.places.insert(parameter, place);
        }
        frame.places.extend(lambda.lets.iter().map(|&(var, bound)| (var, Place::Deferred(bound))));
        lambda.body
    }

    /// Whether nothing on this path but the head needs a variable that has not been built.
    fn is_last_use(&mut self, var: Var, bound: ExprId) -> Bounded<bool> {
        if self.program.ir.info(var).uses == 1 || matches!(self.program.ir.expr(bound), Expr::Global(_)) {
            return Ok(true);
        }
        let others: Vec<ExprId> = self.frame.pending.iter().copied().chain([bound]).collect();
        Ok(!self.needed_by(others)?.contains(&var))
    }

    /// The variables that `exprs` use, directly or through those that are deferred.
    pub fn needed_by(&mut self, mut exprs: Vec<ExprId>) -> Bounded<FxHashSet<Var>> {
        let mut needed = FxHashSet::default();
        while let Some(expr) = exprs.pop() {
            let uses = self.generator.free.of(expr, &self.program.ir, self.budget)?;
            self.budget.work(uses.len() as u64)?;
            for (var, _) in uses.iter() {
                if needed.insert(*var)
                    && let Place::Deferred(bound) = self.frame.places[var]
                {
                    exprs.push(bound);
                }
            }
        }
        Ok(needed)
    }

    fn return_global(&mut self, global: Global) -> Bounded<()> {
        self.prepare_global(global);
        self.words.extend([op::RETURN_GLOBAL, global.0]);
        Ok(())
    }
}
