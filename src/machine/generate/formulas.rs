//! Reading expressions as arithmetic: calls of functions with proved laws, on slots and literals.

use std::rc::Rc;

use super::block::Block;
use crate::budget::Bounded;
use crate::machine::arithmetic::{Operation, Proved};
use crate::machine::code::{early, op};
use crate::machine::formula::{Binders, Calculation, Formula, LARGEST_NUMBER, Number, Numeral, Slot};
use crate::machine::ir::{Expr, ExprId, Global, Lambda};
use crate::machine::object::{BindersId, Shape};
use crate::machine::optimise::{Body, Recursion};
use crate::machine::runtime::WORDS_PER_NUMERAL;

/// How deeply calls may nest in one formula.
pub const DEEPEST: usize = 6;
const IDENTITY: Shape = Shape { arity: 1, tag: 0, fields: 0 };

/// A number that is part of a calculation.
pub struct Operand {
    pub number: Number,
    binders: Binders,
    /// The slot that must be looked at first to find its head.
    pub first: Option<Slot>,
}

impl Operand {
    fn known(number: Number, binders: BindersId) -> Self {
        Self { number, binders: Binders::Known(binders), first: None }
    }
}

/// A head and its arguments.
pub type Spine = (ExprId, Vec<ExprId>);

impl Block<'_> {
    /// The lambda that an expression is, or that it names as a global.
    fn lambda_of(&self, expr: ExprId) -> Option<Rc<Lambda>> {
        match self.program.ir.expr(self.look_through(expr)) {
            Expr::Lambda(lambda) => Some(Rc::clone(lambda)),
            Expr::Global(global) => self.program.lambda(self.program.resolve(*global)).map(|(_, it)| Rc::clone(it)),
            _ => None,
        }
    }

    pub fn constructor_of(&self, expr: ExprId) -> Option<(Shape, Rc<[ExprId]>)> {
        self.lambda_of(expr)?.constructor.clone()
    }

    /// An expression applied to further arguments, with the choices of known truth values made.
    pub fn spine(&self, mut head: ExprId, rest: &[ExprId]) -> Spine {
        let mut arguments = rest.to_vec();
        for _ in 0..DEEPEST {
            head = self.look_through(head);
            head = match (self.program.ir.expr(head), self.constructor_of(head)) {
                (Expr::Apply(function, first), _) => {
                    arguments.splice(..0, first.iter().copied());
                    *function
                }
                (_, Some((Shape { arity, tag, fields: 0 }, _))) if arguments.len() >= arity as usize => {
                    let chosen = arguments[tag as usize];
                    arguments.drain(..arity as usize);
                    chosen
                }
                _ => break,
            };
        }
        (head, arguments)
    }

    pub fn law_of_global(&mut self, global: Global) -> Bounded<Option<Rc<Proved>>> {
        match self.program.lambda(self.program.resolve(global)) {
            Some((expr, _)) if self.generator.takes_shortcuts => {
                self.generator.laws.of(expr, None, self.program, self.budget)
            }
            _ => Ok(None),
        }
    }

    /// The law of the head, if that is a global which has all its arguments.
    pub fn law_of(&mut self, (head, arguments): &Spine) -> Bounded<Option<Rc<Proved>>> {
        let Expr::Global(global) = *self.program.ir.expr(*head) else { return Ok(None) };
        Ok(self.law_of_global(global)?.filter(|proved| arguments.len() >= proved.subject.parameters))
    }

    /// The value of a literal that fits a constant.
    pub fn literal(&self, expr: ExprId) -> Option<u32> {
        let Expr::Global(global) = *self.program.ir.expr(self.look_through(expr)) else { return None };
        let Body::Numeral(value) = self.program.body(self.program.resolve(global)) else { return None };
        u32::try_from(&**value).ok()
    }

    /// The binders of the lambda that a function builds its results from.
    pub fn binders_of(&mut self, built: ExprId) -> BindersId {
        match self.lambda_of(built) {
            Some(lambda) if lambda.parameters.len() == 2 => self.generator.binders_id(&lambda, self.program),
            _ => BindersId::UNNAMED,
        }
    }

    /// The truth value that a function gives where its number is zero, and the other.
    pub fn truths(&mut self, proved: &Proved) -> [ExprId; 2] {
        let binders = proved.builds.falsehood.map_or(BindersId::UNNAMED, |built| self.binders_of(built));
        let (names, program) = (&self.generator.binders[binders.0 as usize], &mut *self.program);
        let [yes, no] = *self.generator.truths.entry(binders).or_insert_with(|| {
            [0, 1].map(|tag| {
                let parameters = [0, 1].map(|at| program.ir.new_var(names.get(at).copied().flatten()));
                let body = program.ir.var(parameters[tag]);
                let lambda = program.ir.lambda(parameters.into(), Vec::new(), body);
                program.add(Body::Ready(lambda, Recursion::Plain))
            })
        });
        if proved.law.at_zero == Some(true) { [yes, no] } else { [no, yes] }.map(|truth| program.ir.global(truth))
    }

    fn input(slot: Slot, inputs: &mut Vec<Slot>) -> Operand {
        inputs.extend(Some(slot).filter(|slot| !inputs.contains(slot)));
        Operand { number: Number::Input(slot), binders: Binders::Of(slot), first: Some(slot) }
    }

    /// The number that an expression is, once the slots that are added to `inputs` are whole.
    fn operand(&mut self, spine: Spine, inputs: &mut Vec<Slot>, depth: usize) -> Bounded<Option<Operand>> {
        self.budget.work(1)?;
        if depth > DEEPEST {
            return Ok(None);
        }
        if let Some(proved) = self.law_of(&spine)? {
            let (arguments, rest) = spine.1.split_at(proved.subject.parameters);
            let Some(result) = self.by_law(&proved, arguments, None, inputs, depth)? else { return Ok(None) };
            if proved.law.at_zero.is_none() {
                return Ok(rest.is_empty().then_some(result));
            }
            let [zero, other] = self.truths(&proved).map(|truth| self.spine(truth, rest));
            let Some(zero) = self.operand(zero, inputs, depth + 1)? else { return Ok(None) };
            return Ok(self.operand(other, inputs, depth + 1)?.map(|other| Operand {
                number: Number::IfZero(Box::new([result.number, zero.number, other.number])),
                first: result.first,
                ..zero
            }));
        }
        let (head, arguments) = spine;
        if let Some(fallback) = self.picks_predecessor(&arguments) {
            let Some(whole) = self.operand(self.spine(head, &[]), inputs, depth + 1)? else { return Ok(None) };
            let fallback = self.operand(self.spine(fallback, &[]), inputs, depth + 1)?;
            return Ok(fallback.filter(|fallback| fallback.number == Number::Constant(0)).map(|_| Operand {
                number: Number::of(Operation::Difference, whole.number.clone(), Number::Constant(1)),
                ..whole
            }));
        }
        if !arguments.is_empty() {
            return Ok(None);
        }
        if let Some(value) = self.literal(head) {
            return Ok(Some(Operand::known(Number::Constant(value), BindersId::NUMERAL)));
        }
        Ok(match (self.constructor_of(head), self.program.ir.expr(head)) {
            (Some((Shape::FIRST_OF_TWO, _)), _) => Some(Operand::known(Number::Constant(0), self.binders_of(head))),
            (Some((Shape::SUCCESSOR, fields)), _) => {
                let binders = self.binders_of(head).or_numeral();
                let less = self.operand(self.spine(fields[0], &[]), inputs, depth + 1)?;
                less.map(|less| Operand::known(Number::of(Operation::Sum, less.number, Number::Constant(1)), binders))
            }
            (_, &Expr::Global(global)) => Some(Self::input(self.load_global(global), inputs)),
            _ => self.slot_holding(head).map(|slot| Self::input(slot, inputs)),
        })
    }

    /// What the arguments of a numeral give for zero, if for a successor they give its predecessor.
    fn picks_predecessor(&self, arguments: &[ExprId]) -> Option<ExprId> {
        let &[fallback, pick] = arguments else { return None };
        self.constructor_of(pick).filter(|(shape, _)| *shape == IDENTITY).map(|_| fallback)
    }

    /// What a law gives for its arguments, where the input `left_out` is taken as zero.
    fn by_law(
        &mut self,
        proved: &Proved,
        arguments: &[ExprId],
        left_out: Option<usize>,
        inputs: &mut Vec<Slot>,
        depth: usize,
    ) -> Bounded<Option<Operand>> {
        let globals: Vec<ExprId> =
            proved.subject.globals.iter().map(|&global| self.program.ir.global(global)).collect();
        let mut operands = Vec::new();
        for (at, &argument) in arguments.iter().chain(&globals).enumerate() {
            let operand = match left_out == Some(at) {
                true => Some(Operand::known(Number::Constant(0), BindersId::NUMERAL)),
                false => self.operand(self.spine(argument, &[]), inputs, depth + 1)?,
            };
            // An input that the law ignores must still be whole, and a division by zero need not be.
            match operand.filter(|operand| proved.law.mentions(at) > 0 || operand.number.size() == 1) {
                Some(operand) => operands.push(operand),
                None => return Ok(None),
            }
        }
        let numbers: Vec<Number> = operands.iter().map(|operand| operand.number.clone()).collect();
        let number = Number::by_law(&proved.law, &numbers);
        let binders = match proved.builds.successor {
            Some(built) => Binders::Known(self.binders_of(built).or_numeral()),
            None => operands[0].binders,
        };
        let first = proved.first.and_then(|at| operands[at].first);
        Ok((number.size() <= LARGEST_NUMBER).then_some(Operand { number, binders, first }))
    }

    /// The calculation for a call, how its number becomes a numeral, and the slot that it needs first.
    pub fn calculation(
        &mut self,
        proved: &Proved,
        arguments: &[ExprId],
        depth: usize,
    ) -> Bounded<Option<(Calculation, Numeral, Option<Slot>)>> {
        let over = proved.tail.and_then(|at| {
            match (arguments.get(at), proved.subject.globals.get(at.wrapping_sub(arguments.len()))) {
                (Some(&argument), _) => self.slot_holding(argument),
                (_, global) => global.map(|&global| self.load_global(global)),
            }
        });
        let mut inputs = Vec::new();
        let found = self.by_law(proved, arguments, over.and(proved.tail), &mut inputs, depth)?;
        Ok(found.map(|Operand { number, binders, first }| {
            inputs.sort_by_key(|&slot| Some(slot) != first);
            (Calculation { inputs, number }, Numeral { binders, over }, first)
        }))
    }

    fn formula(&mut self, spine: Spine, depth: usize) -> Bounded<Option<Formula>> {
        if depth > DEEPEST {
            return Ok(None);
        }
        if let Some(proved) = self.law_of(&spine)? {
            let (arguments, rest) = spine.1.split_at(proved.subject.parameters);
            let Some((calculation, numeral, _)) = self.calculation(&proved, arguments, depth)? else { return Ok(None) };
            if proved.law.at_zero.is_none() {
                return Ok(rest.is_empty().then_some(Formula::Numeral(calculation, numeral)));
            }
            let [zero, other] = self.truths(&proved).map(|truth| self.spine(truth, rest));
            let Some(zero) = self.formula(zero, depth + 1)? else { return Ok(None) };
            return Ok(self
                .formula(other, depth + 1)?
                .map(|other| Formula::IfZero(calculation, Box::new([zero, other]))));
        }
        let (head, arguments) = spine;
        if let (Some(fallback), Some(slot)) = (self.picks_predecessor(&arguments), self.slot_holding(head)) {
            let of = |number: Number| Calculation { inputs: vec![slot], number };
            let less = of(Number::of(Operation::Difference, Number::Input(slot), Number::Constant(1)));
            let less = Formula::Numeral(less, Numeral { binders: Binders::Of(slot), over: None });
            let fallback = self.formula(self.spine(fallback, &[]), depth + 1)?;
            return Ok(fallback.map(|zero| Formula::IfZero(of(Number::Input(slot)), Box::new([zero, less]))));
        }
        if !arguments.is_empty() {
            return Ok(None);
        }
        if let (Some(global), true) = (self.as_global(head)?, depth > 0) {
            self.generator.prepare_global(global, self.program);
            return Ok(Some(Formula::Global(global)));
        }
        if let Some((lambda, (shape @ Shape::SUCCESSOR, fields))) = self.lambda_of(head).zip(self.constructor_of(head))
        {
            let header = self.generator.constructor_header(&lambda, shape, self.program);
            let less = self.formula(self.spine(fields[0], &[]), depth + 1)?;
            return Ok(less.map(|less| Formula::Successor(header, Box::new(less))));
        }
        Ok(self.slot_holding(head).map(Formula::Slot))
    }

    /// Writes an `EARLY` if the object for `expr` has a formula. Gives the place in `words` that must
    /// get the address after the object.
    pub fn compute_early(&mut self, target: Slot, expr: ExprId) -> Bounded<Option<usize>> {
        let written = self.words.len();
        let formula = if self.frame.is_plain { None } else { self.formula(self.spine(expr, &[]), 0)? };
        let Some(formula) = formula else {
            self.words.truncate(written);
            return Ok(None);
        };
        let (after, formulas) = (self.words.len() + early::AFTER, &mut self.generator.code.formulas);
        self.words.extend([op::EARLY, target, formulas.len() as u32, 0]);
        self.relative.push(after);
        self.frame.allocated += WORDS_PER_NUMERAL * formula.numerals();
        self.generator.table_bytes += 200;
        formulas.push(formula);
        Ok(Some(after))
    }
}
