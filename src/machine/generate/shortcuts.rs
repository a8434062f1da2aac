//! Shortcuts: at the start of a function with a proved law, in place of a call of one, and for accumulators.

use super::block::{Block, Place};
use super::calls::Callee;
use super::formulas::DEEPEST;
use super::{Generator, Unit};
use crate::budget::{Bounded, Budget};
use crate::machine::arithmetic::Proved;
use crate::machine::code::{Address, Arm, case, op, shortcut};
use crate::machine::formula::{Binders, Calculation, Number, Purpose, Shortcut, Slot};
use crate::machine::ir::{Expr, ExprId, Var};
use crate::machine::object::{BindersId, Shape};
use crate::machine::optimise::Program;
use crate::machine::runtime::WORDS_PER_NUMERAL;

/// The lazy code of a shortcut. Its arguments are the first that wait.
#[derive(Clone, Copy)]
pub enum Lazy {
    Body(ExprId),
    Call(Callee, usize),
}

/// What a shortcut must remember to compile its arms later.
#[derive(Clone, Copy)]
pub struct Arms {
    lazy: Lazy,
    /// How many of the waiting arguments the law takes, and what it gives in their place. Without
    /// results, every arm is the lazy one.
    arguments: usize,
    results: Option<[ExprId; 2]>,
}

impl Block<'_> {
    /// Writes the start of a function, with a shortcut if it has a law.
    pub(super) fn function_entry(&mut self, unit: &Unit) -> Bounded<()> {
        let laws = &mut self.generator.laws;
        let proved = match self.generator.takes_shortcuts {
            true => laws.of(unit.expr, unit.own, self.program, self.budget)?,
            false => None,
        };
        if let Some(proved) = proved.filter(|proved| proved.subject.parameters == self.frame.pending.len()) {
            let mut inputs: Vec<ExprId> = self.frame.pending.iter().rev().copied().collect();
            for &var in &proved.subject.captured {
                let slot = self.slot_of(var)?;
                inputs.push(self.frame.name_slot(slot, &mut self.program.ir));
            }
            if self.write_law(&proved, &inputs, Lazy::Body(unit.expr))? {
                return Ok(());
            }
        }
        self.entry(unit.expr)
    }

    /// Writes the call of a function that has a law.
    pub(super) fn call_by_law(&mut self, proved: &Proved, callee: Callee, count: usize) -> Bounded<()> {
        let first = self.frame.pending.len() - proved.subject.parameters;
        let arguments: Vec<ExprId> = self.frame.pending.drain(first..).rev().collect();
        let arguments = self.isolate_arguments(proved, &arguments, proved.tail, 0)?;
        self.frame.pending.extend(arguments.iter().rev());
        if self.write_law(proved, &arguments, Lazy::Call(callee, count))? { Ok(()) } else { self.call(callee, count) }
    }

    fn isolate_arguments(
        &mut self,
        proved: &Proved,
        arguments: &[ExprId],
        tail: Option<usize>,
        depth: usize,
    ) -> Bounded<Vec<ExprId>> {
        let is_joined = |at: usize| proved.law.mentions(at) == 1 && tail != Some(at);
        (0..)
            .zip(arguments)
            .map(|(at, &part)| self.isolate(part, if is_joined(at) { depth + 1 } else { DEEPEST }))
            .collect()
    }

    /// The same expression, with each part that is no arithmetic built and put in a slot.
    fn isolate(&mut self, expr: ExprId, depth: usize) -> Bounded<ExprId> {
        match self.program.ir.expr(expr).clone() {
            _ if self.literal(expr).is_some() => return Ok(expr),
            Expr::Var(var) => {
                match self.frame.place(var) {
                    Place::Deferred(bound) if self.program.ir.info(var).uses == 1 && depth < DEEPEST => {
                        let isolated = self.budget.deeper(|| self.isolate(bound, depth))?;
                        self.frame.places.insert(var, Place::Deferred(self.look_through(isolated)));
                    }
                    _ => drop(self.slot_of(var)?),
                }
                return Ok(expr);
            }
            _ if depth + 2 >= DEEPEST => {}
            Expr::Apply(function, arguments) => {
                if let Some(proved) = self.law_of(&(self.look_through(function), arguments.to_vec()))?
                    && proved.law.at_zero.is_none()
                    && proved.subject.parameters == arguments.len()
                {
                    let arguments = self.isolate_arguments(&proved, &arguments, None, depth)?;
                    return Ok(self.program.ir.apply_from(self.program.ir.origin(expr), function, &arguments));
                }
            }
            Expr::Lambda(_) if let Some((Shape::SUCCESSOR, fields)) = self.constructor_of(expr) => {
                if let Expr::Var(_) = self.program.ir.expr(fields[0]) {
                    return self.isolate(fields[0], depth + 1).map(|_| expr);
                }
            }
            _ => {}
        }
        let slot = self.build(expr)?;
        Ok(self.frame.name_slot(slot, &mut self.program.ir))
    }

    /// Ends the block with the shortcut for a law, unless its calculation is too large.
    fn write_law(&mut self, proved: &Proved, inputs: &[ExprId], lazy: Lazy) -> Bounded<bool> {
        let Some((calculation, numeral, first)) = self.calculation(proved, inputs, 0)? else { return Ok(false) };
        let arguments = proved.subject.parameters;
        let (purpose, truths) = match proved.law.at_zero {
            Some(_) => (Purpose::Test, Some(self.truths(proved))),
            None => (Purpose::Numeral(numeral), None),
        };
        let shortcut = Shortcut { calculation, purpose, first, is_last: self.frame.pending.len() == arguments };
        let named = if let Binders::Of(slot) = numeral.binders { Some(slot) } else { None };
        let (slot, live) = self.keep_for(&shortcut, lazy, numeral.over.into_iter().chain(named))?;
        let results = truths.unwrap_or_else(|| [self.frame.name_slot(slot, &mut self.program.ir); 2]);
        self.write_shortcut(shortcut, slot, &live, Arms { lazy, arguments, results: Some(results) });
        Ok(true)
    }

    /// Forgets what neither a shortcut nor its lazy code needs. Gives a slot for its result, and those that are live.
    fn keep_for(
        &mut self,
        shortcut: &Shortcut,
        lazy: Lazy,
        others: impl Iterator<Item = Slot>,
    ) -> Bounded<(Slot, Vec<Slot>)> {
        let waiting = self.frame.pending.len();
        match lazy {
            Lazy::Body(body) => self.frame.pending.push(body),
            Lazy::Call(Callee::Value(slot, _), _) => self.frame.push_slot(slot, &mut self.program.ir),
            Lazy::Call(Callee::Global(_), _) => {}
        }
        for slot in shortcut.calculation.inputs.iter().copied().chain(others) {
            self.frame.push_slot(slot, &mut self.program.ir);
        }
        let live = self.keep_live()?;
        self.frame.pending.truncate(waiting);
        Ok((self.frame.fresh_slot(), live))
    }

    fn write_shortcut(&mut self, shortcut: Shortcut, slot: Slot, live: &[Slot], arms: Arms) {
        // Each input may be packed in two places, and then there is the result.
        self.frame.allocated += WORDS_PER_NUMERAL * (2 * shortcut.calculation.inputs.len() + 3);
        let mut words = [0; case::FRAME];
        words[..3].copy_from_slice(&[op::SHORTCUT, slot, self.generator.code.shortcuts.len() as u32]);
        self.generator.code.shortcuts.push(shortcut);
        self.write_site(words, live, Some(arms));
    }

    /// Writes a function's call of itself. A number that it passes on from turn to turn is tried first.
    pub(super) fn call_again(&mut self, own: ExprId, callee: Callee, count: usize) -> Bounded<()> {
        // With no way out it can never answer. Its arguments pile up, so that the memory limit ends it.
        self.frame.is_plain |= !self.frame.has_branched;
        let is_loop = !self.frame.is_plain && self.frame.pending.len() == count;
        let parameters = self.program.ir.function(own).filter(|_| is_loop).map(|own| own.parameters.clone());
        let mut inputs = Vec::new();
        for (at, parameter) in (0..count).rev().zip(parameters.unwrap_or_default()) {
            let argument = self.frame.pending[at];
            if self.accumulates(argument, parameter, 0)? && self.needed_by(vec![argument])?.contains(&parameter) {
                let slot = self.build(argument)?;
                self.frame.pending[at] = self.frame.name_slot(slot, &mut self.program.ir);
                inputs.push(slot);
            }
        }
        if inputs.is_empty() {
            return self.call(callee, count);
        }
        let (calculation, lazy) = (Calculation { inputs, number: Number::Constant(0) }, Lazy::Call(callee, count));
        let shortcut = Shortcut { calculation, purpose: Purpose::Accumulator, first: None, is_last: false };
        let (slot, live) = self.keep_for(&shortcut, lazy, std::iter::empty())?;
        self.write_shortcut(shortcut, slot, &live, Arms { lazy, arguments: 0, results: None });
        Ok(())
    }

    /// Whether an expression is arithmetic, or chooses between such and the parameter as it is.
    fn accumulates(&mut self, expr: ExprId, parameter: Var, depth: usize) -> Bounded<bool> {
        let spine = self.spine(expr, &[]);
        let compared = match self.law_of(&spine)? {
            Some(proved) if proved.law.at_zero.is_none() => return Ok(spine.1.len() == proved.subject.parameters),
            Some(proved) => proved.subject.parameters,
            None => 0,
        };
        let (head, arguments) = spine;
        if arguments.is_empty() {
            // On its own, a successor is no thunk.
            let is_successor = self.constructor_of(head).is_some_and(|(shape, _)| shape == Shape::SUCCESSOR);
            return Ok(depth > 0 && is_successor && self.binders_of(head).or_numeral() == BindersId::NUMERAL);
        }
        let (Some(&branches), true) = (arguments[compared..].last_chunk::<2>(), depth < DEEPEST) else {
            return Ok(false);
        };
        let var_of = |block: &Self, expr: ExprId| match *block.program.ir.expr(expr) {
            Expr::Var(var) => Some(var),
            _ => None,
        };
        let mut has_number = false;
        for branch in branches {
            let var = var_of(self, branch);
            let is_compared = var.is_some() && arguments[..compared].iter().any(|&other| var_of(self, other) == var);
            let is_number = is_compared || self.accumulates(branch, parameter, depth + 1)?;
            if !is_number && var != Some(parameter) {
                return Ok(false);
            }
            has_number |= is_number;
        }
        Ok(has_number)
    }
}

impl Generator {
    /// Compiles an arm of the shortcut at `at`.
    pub fn compile_arm(&mut self, at: Address, arm: Arm, program: &mut Program, budget: &Budget) -> Bounded<()> {
        let site = &self.sites[self.code.word(at, case::SITE) as usize];
        let (frame, Some(Arms { lazy, arguments, results })) = (site.frame.clone(), site.shortcut) else {
            unreachable!("a shortcut has its arms")
        };
        let start = Block::new(self, program, frame, budget).compile(|block| {
            match (results.and_then(|results| results.get(arm as usize).copied()), lazy) {
                (Some(result), _) => {
                    block.frame.pending.truncate(block.frame.pending.len() - arguments);
                    block.tail(result)
                }
                (None, Lazy::Body(body)) => block.tail(body),
                (None, Lazy::Call(callee, count)) => block.call(callee, count),
            }
        })?;
        self.code.patch(at, shortcut::ARMS + arm as usize, start);
        Ok(())
    }

    /// A function may take its arguments in several goes, as the translation to combinators makes it.
    /// If it is arithmetic it gets a parameter for each, so that every call meets its shortcut.
    pub fn straighten_arithmetic(&mut self, program: &mut Program, budget: &Budget) -> Bounded<()> {
        for global in program.take_new_recursive().into_iter().filter(|_| self.takes_shortcuts) {
            if let Some((function, _)) = program.lambda(global)
                && let Some(proved) = self.laws.with_other_arity(function, program, budget)?
            {
                self.laws.adopt(program.set_arity(global, function, proved.subject.parameters), proved);
            }
        }
        Ok(())
    }
}
