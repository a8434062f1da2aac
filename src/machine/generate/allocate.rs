//! Building arguments and `let`s on the heap: as data, as functions or as thunks.

use std::collections::BTreeMap;

use super::Unit;
use super::block::{Block, Place, Slot};
use crate::budget::Bounded;
use crate::machine::code::{op, select};
use crate::machine::ir::{Expr, ExprId, Global, Var};
use crate::machine::object::{BindersId, Header, Kind, Shape};
use crate::machine::optimise::{Body, Recursion};

/// A thunk with more choices than this is rarely a plain selector.
const MOST_CHOICES: usize = 4;

impl Block<'_> {
    /// The slot that holds the expression, not evaluated.
    pub fn build(&mut self, expr: ExprId) -> Bounded<Slot> {
        self.build_for(None, expr)
    }

    pub fn slot_of(&mut self, var: Var) -> Bounded<Slot> {
        let slot = match self.frame.places[&var] {
            Place::Slot(slot) => slot,
            Place::Deferred(bound) => self.budget.deeper(|| self.build_for(Some(var), bound))?,
            // Two objects need each other. This one is an indirection until both exist.
            Place::Building(slot) => {
                self.new_object(slot, Header::INDIRECTION, &[slot]);
                slot
            }
        };
        self.frame.places.insert(var, Place::Slot(slot));
        Ok(slot)
    }

    pub fn prepare_global(&mut self, global: Global) {
        self.generator.prepare_global(global, self.program);
        self.frame.allocated += self.generator.code.template_size(global);
    }

    pub fn load_global(&mut self, global: Global) -> Slot {
        let (global, slot) = (self.program.resolve(global), self.frame.fresh_slot());
        self.prepare_global(global);
        self.words.extend([op::GLOBAL, slot, global.0]);
        slot
    }

    /// The global that an expression is. A closed lambda becomes one, so that it is built once.
    pub fn as_global(&mut self, expr: ExprId) -> Bounded<Option<Global>> {
        match *self.program.ir.expr(expr) {
            Expr::Global(global) => Ok(Some(self.program.resolve(global))),
            Expr::Lambda(_) if self.generator.free.of(expr, &self.program.ir, self.budget)?.is_empty() => {
                let statics = self.generator.statics.entry(expr);
                Ok(Some(*statics.or_insert_with(|| self.program.add(Body::Ready(expr, Recursion::Plain)))))
            }
            _ => Ok(None),
        }
    }

    fn build_for(&mut self, owner: Option<Var>, expr: ExprId) -> Bounded<Slot> {
        if let Expr::Var(var) = *self.program.ir.expr(expr) {
            return self.slot_of(var);
        }
        match self.as_global(expr)? {
            Some(global) => Ok(self.load_global(global)),
            None => self.build_object(owner, expr),
        }
    }

    pub fn build_object(&mut self, owner: Option<Var>, expr: ExprId) -> Bounded<Slot> {
        let target = self.frame.fresh_slot();
        self.frame.places.extend(owner.map(|var| (var, Place::Building(target))));
        let slot_of = |block: &mut Self, var: Var| if Some(var) == owner { Ok(target) } else { block.slot_of(var) };
        let (header, slots) = match self.program.ir.expr(expr).clone() {
            Expr::Lambda(lambda) if let Some((shape, fields)) = lambda.constructor.clone() => {
                let slots = fields.iter().map(|&field| match *self.program.ir.expr(field) {
                    Expr::Var(var) => slot_of(self, var),
                    _ => self.build(field),
                });
                let slots = slots.collect::<Bounded<Vec<Slot>>>()?;
                (self.generator.constructor_header(&lambda, shape, self.program), slots)
            }
            _ => {
                let mut unit = self.unit(expr)?;
                unit.own = owner.filter(|var| unit.captured.contains(var));
                let slots = unit.captured.iter().map(|&var| slot_of(self, var)).collect::<Bounded<Vec<Slot>>>()?;
                let header = self.generator.closure_header(unit, self.program);
                self.generator
                    .closures
                    .extend(owner.filter(|_| header.kind() == Kind::Function).map(|var| (var, header)));
                (header, slots)
            }
        };
        if owner.is_some_and(|var| matches!(self.frame.places[&var], Place::Slot(_))) {
            let object = self.frame.fresh_slot();
            self.new_object(object, header, &slots);
            self.words.extend([op::FILL, target, object]);
        } else {
            let jumps = [self.compute_early(target, expr)?, self.speculate(target, expr)?];
            self.new_object(target, header, &slots);
            jumps.into_iter().flatten().for_each(|after| self.words[after] = self.words.len() as u32);
        }
        Ok(target)
    }

    fn new_object(&mut self, target: Slot, header: Header, slots: &[Slot]) {
        let opcode = if slots.len() <= op::MOST_NEW { op::NEW + slots.len() as u32 } else { op::NEW };
        self.words.extend([opcode, target, header.0, slots.len() as u32]);
        self.words.extend(slots);
        self.frame.allocated += 1 + slots.len().max(1);
    }

    /// What a closure for `expr` captures. A thunk runs once, so it can take over a deferred
    /// variable whose every use is inside it. A function may run often, so it cannot.
    fn unit(&mut self, expr: ExprId) -> Bounded<Unit> {
        let runs_once = !matches!(self.program.ir.expr(expr), Expr::Lambda(_));
        let mut counts: BTreeMap<Var, u32> = BTreeMap::new();
        let mut sunk = Vec::new();
        let mut inside = vec![expr];
        while let Some(next) = inside.pop() {
            let uses = self.generator.free.of(next, &self.program.ir, self.budget)?;
            self.budget.work(uses.len() as u64)?;
            for &(var, count) in uses.iter() {
                let total = counts.entry(var).or_default();
                *total += count;
                if let Place::Deferred(bound) = self.frame.places[&var] {
                    let is_global = matches!(self.program.ir.expr(bound), Expr::Global(_));
                    if is_global || (runs_once && *total == self.program.ir.info(var).uses) {
                        counts.remove(&var);
                        sunk.push((var, bound));
                        inside.push(bound);
                    }
                }
            }
        }
        Ok(Unit { expr, own: None, captured: counts.into_keys().collect(), sunk: sunk.into() })
    }

    /// Follows deferred variables to what they stand for.
    pub fn look_through(&self, mut expr: ExprId) -> ExprId {
        for _ in 0..MOST_CHOICES {
            match self.program.ir.expr(expr) {
                Expr::Var(var) if let Some(Place::Deferred(bound)) = self.frame.places.get(var) => expr = *bound,
                _ => break,
            }
        }
        expr
    }

    pub fn slot_holding(&self, expr: ExprId) -> Option<Slot> {
        match self.program.ir.expr(self.look_through(expr)) {
            Expr::Var(var) if let Some(Place::Slot(slot)) = self.frame.places.get(var) => Some(*slot),
            _ => None,
        }
    }

    /// Writes a `SELECT` if the thunk for `expr` would only pick something that exists. Picking
    /// cannot fail or loop, so doing it early changes no observation. Gives the place in `words`
    /// that must get the address after the thunk.
    fn speculate(&mut self, target: Slot, expr: ExprId) -> Bounded<Option<usize>> {
        let Expr::Apply(head, arguments) = self.program.ir.expr(expr).clone() else { return Ok(None) };
        let (Some(slot), true) = (self.slot_holding(head), arguments.len() <= MOST_CHOICES) else { return Ok(None) };
        let mut choices = Vec::new();
        for &argument in arguments.iter() {
            if let Some(slot) = self.slot_holding(argument) {
                choices.push([select::NONE, 0, slot]);
                continue;
            }
            let Some(global) = self.as_global(self.look_through(argument))? else { return Ok(None) };
            self.generator.prepare_global(global, self.program);
            // As a function of the fields, a constructor without any of its own picks one.
            let picks = self.program.lambda(global).and_then(|(_, lambda)| lambda.constructor.as_ref());
            choices.push(match picks {
                Some((Shape { arity, tag, fields: 0 }, _)) => [*arity, *tag, global.0 | select::IS_GLOBAL],
                _ => [select::NONE, 0, global.0 | select::IS_GLOBAL],
            });
        }
        if choices.iter().all(|choice| choice[0] == select::NONE) {
            return Ok(None);
        }
        let family =
            Header::constructor(Shape { arity: choices.len() as u32, tag: 0, fields: 0 }, BindersId::UNNAMED).family();
        let start = self.words.len();
        let otherwise = start + select::CHOICES + choices.len() * select::CHOICE_LENGTH;
        self.words.extend([op::SELECT, target, slot, family, otherwise as u32, 0]);
        self.words.extend(choices.as_flattened());
        self.relative.extend([start + select::OTHERWISE, start + select::AFTER]);
        Ok(Some(start + select::AFTER))
    }
}
