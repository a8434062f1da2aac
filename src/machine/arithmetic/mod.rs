//! Finds the arithmetic in recursive functions, by what they do. This is the part of the machine that
//! could give a wrong answer, so it is kept apart, and nothing is used that it has not proved.
//!
//! A [`Law`] says what a function gives when all its inputs are whole numerals, and nothing else. It
//! is guessed from small numerals. Then the function is unfolded once on unknown ones, with the law
//! in place of its own calls, each of which must make one and the same input smaller. That is an
//! induction on that input. Functions that have been proved are the vocabulary for the next.
//!
//! Some functions only put successors on one input, as `add` does on its second. For those the law is
//! proved again with any term at all in that place.

mod guess;
mod law;
mod numbers;
mod polynomial;
mod symbolic;

use std::collections::BTreeSet;
use std::rc::Rc;

use guess::{Sample, guesses, inputs_to_try};
pub use law::{Arithmetic, Law, Operand, Operation};
use law::{MOST_INPUTS, Whole};
pub use numbers::{InWords, NoNumber, OfAnySize};
use polynomial::{Doubt, Polynomial, Split, Symbolically, Unknown};
use rustc_hash::{FxHashMap, FxHashSet};
use symbolic::{Hypothesis, Run};

use super::ir::{Expr, ExprId, Global, Var};
use super::optimise::{Body, Program};
use crate::budget::{Bounded, Budget};

/// Larger functions are not looked at.
const LARGEST_SUBJECT: u32 = 300;
/// Bounds on one proof: how many guesses, how deep its cases nest, and how many runs it takes.
const MOST_GUESSES: usize = 3;
const DEEPEST_SPLIT: u8 = 8;
const MOST_RUNS: usize = 300;

/// A recursive function, and what its inputs are: so many parameters, what it captures, and some globals.
#[derive(Clone)]
pub struct Subject {
    pub expr: ExprId,
    /// Its own name inside it, unless it is a global.
    own: Option<Var>,
    pub parameters: usize,
    pub captured: Vec<Var>,
    /// Numbers that were inlined into it, where they are too large or too slow to be constants of a law.
    pub globals: Vec<Global>,
}

/// The lambdas that a function builds its results from. Only their binders' names matter.
#[derive(Clone, Default)]
pub struct Builds {
    pub successor: Option<ExprId>,
    pub falsehood: Option<ExprId>,
}

impl Builds {
    fn take_missing(&mut self, other: &Self) {
        *self = Self { successor: self.successor.or(other.successor), falsehood: self.falsehood.or(other.falsehood) };
    }
}

#[derive(Clone)]
pub struct Proved {
    pub subject: Subject,
    pub law: Law,
    pub builds: Builds,
    /// The input that may be any term: the result is successors of it.
    pub tail: Option<usize>,
    /// The input that the function looks at before anything else.
    pub first: Option<usize>,
}

/// What has been proved, and what could not be.
#[derive(Default)]
pub struct Laws {
    tried: FxHashMap<ExprId, Option<Rc<Proved>>>,
    /// The functions that take numerals to numerals or truth values, with a law or without.
    numeric: FxHashSet<ExprId>,
}

impl Subject {
    /// A lambda as it stands, if it is recursive, small, and has few inputs.
    fn of(expr: ExprId, own: Option<Var>, program: &Program) -> Option<Self> {
        let lambda = program.ir.function(expr).filter(|_| program.ir.size(expr) <= LARGEST_SUBJECT)?;
        if own.is_none() && !program.is_recursive(expr) {
            return None;
        }
        let mut captured = free_in(expr, program).0;
        if let Some(own) = own {
            captured.remove(captured.iter().position(|&var| var == own)?);
        }
        let subject = Self { expr, own, parameters: lambda.parameters.len(), captured, globals: Vec::new() };
        (subject.inputs() <= MOST_INPUTS).then_some(subject)
    }

    pub fn inputs(&self) -> usize {
        self.parameters + self.captured.len() + self.globals.len()
    }

    /// The same with the globals that may be numbers as further inputs, if there are any.
    fn with_globals(&self, program: &Program) -> Option<Self> {
        let subject = Self { globals: free_in(self.expr, program).1, ..self.clone() };
        (!subject.globals.is_empty() && subject.inputs() <= MOST_INPUTS).then_some(subject)
    }
}

/// The free variables, and the globals that are neither lambdas nor small literals.
fn free_in(expr: ExprId, program: &Program) -> (Vec<Var>, Vec<Global>) {
    let mut globals = Vec::new();
    let (mut pending, mut used, mut bound) = (vec![expr], BTreeSet::new(), BTreeSet::new());
    while let Some(expr) = pending.pop() {
        match program.ir.expr(expr) {
            Expr::Var(var) => drop(used.insert(*var)),
            Expr::Global(global) => {
                let global = program.resolve(*global);
                let is_small = matches!(program.body(global), Body::Numeral(value) if value.bits() <= 3);
                if !is_small && program.lambda(global).is_none() && !globals.contains(&global) {
                    globals.push(global);
                }
            }
            Expr::Apply(function, arguments) => pending.extend(arguments.iter().chain([function])),
            Expr::Lambda(lambda) => {
                bound.extend(lambda.lets.iter().map(|(var, _)| var).chain(&lambda.parameters));
                pending.extend(lambda.lets.iter().map(|&(_, value)| value).chain([lambda.body]));
            }
        }
    }
    (used.difference(&bound).copied().collect(), globals)
}

/// Only a stop is passed on.
fn settled<T>(result: Result<T, Doubt>) -> Bounded<Option<T>> {
    match result {
        Err(Doubt::Stopped(stop)) => Err(stop),
        other => Ok(other.ok()),
    }
}

impl Laws {
    /// The law of a lambda, proved now if it has not been tried.
    pub fn of(
        &mut self,
        expr: ExprId,
        own: Option<Var>,
        program: &Program,
        budget: &Budget,
    ) -> Bounded<Option<Rc<Proved>>> {
        if let Some(known) = self.tried.get(&expr) {
            return Ok(known.clone());
        }
        let Some(subject) = Subject::of(expr, own, program) else { return Ok(None) };
        // Until it is proved it is unfolded like any other, so no two proofs can rest on each other.
        self.tried.insert(expr, None);
        let proved = budget
            .deeper(|| match self.find(subject.clone(), program, budget)? {
                None if let Some(wider) = subject.with_globals(program) => self.find(wider, program, budget),
                found => Ok(found),
            })
            .inspect_err(|_| drop(self.tried.remove(&expr)))?
            .map(Rc::new);
        self.tried.insert(expr, proved.clone());
        Ok(proved)
    }

    /// The law of a global that takes another number of arguments than its lambda has parameters.
    pub fn with_other_arity(&mut self, expr: ExprId, program: &Program, budget: &Budget) -> Bounded<Option<Proved>> {
        let Some(own) = program.ir.function(expr).filter(|_| program.ir.size(expr) <= LARGEST_SUBJECT) else {
            return Ok(None);
        };
        for parameters in 1..=MOST_INPUTS {
            let (subject, inputs) = (
                Subject { expr, own: None, parameters, captured: Vec::new(), globals: Vec::new() },
                vec![Polynomial::constant(1); parameters],
            );
            if settled(Run::new(program, None, &subject, &inputs, budget).result(None))?.is_some() {
                return if parameters == own.parameters.len() { Ok(None) } else { self.find(subject, program, budget) };
            }
        }
        Ok(None)
    }

    /// Whether a function has been tried on numerals, and turned out to be about something else.
    pub fn is_no_arithmetic(&self, expr: ExprId) -> bool {
        self.tried.contains_key(&expr) && !self.numeric.contains(&expr)
    }

    /// Notes that `expr` is the proved function, with a parameter for each of its arguments.
    pub fn adopt(&mut self, expr: ExprId, proved: Proved) {
        self.numeric.insert(expr);
        self.tried.insert(expr, Some(Rc::new(Proved { subject: Subject { expr, ..proved.subject }, ..proved })));
    }

    fn find(&mut self, subject: Subject, program: &Program, budget: &Budget) -> Bounded<Option<Proved>> {
        let (count, mut samples, mut builds) = (subject.inputs(), Vec::<Sample>::new(), Builds::default());
        for inputs in inputs_to_try(count) {
            let constants: Vec<Polynomial> =
                inputs[..count].iter().map(|&input| Polynomial::constant(input as i64)).collect();
            let mut run = Run::new(program, Some(self), &subject, &constants, budget);
            let result = settled(run.result(None))?.and_then(|result| match result {
                Whole::Numeral(number) => number.as_constant().map(|value| Whole::Numeral(value as u64)),
                Whole::Truth(truth) => Some(Whole::Truth(truth)),
            });
            builds.take_missing(&run.builds);
            if result.is_none() && samples.len() <= count {
                return Ok(None);
            }
            samples.extend(result.map(|result| (inputs, result)));
        }
        self.numeric.insert(subject.expr);
        let unknowns: Vec<Polynomial> = (0..count as u8).map(Unknown).map(Polynomial::unknown).collect();
        for (law, shrinks) in
            guesses(&samples, count).take(MOST_GUESSES).flat_map(|law| (0..count).map(move |at| (law, at)))
        {
            let mut holds = |tail: Option<usize>| {
                let hypothesis = Hypothesis { law: &law, shrinks, tail };
                let mut proof =
                    Proof { laws: self, program, budget, subject: &subject, hypothesis, runs_left: MOST_RUNS };
                settled(proof.holds(&unknowns, 0)).map(|proved| proved.is_some())
            };
            if !holds(None)? {
                continue;
            }
            let mut tail = None;
            for at in (0..count).filter(|&at| at != shrinks && law.weights[at] == 1 && law.mentions(at) == 1) {
                if tail.is_none() && builds.successor.is_some() && holds(Some(at))? {
                    tail = Some(at);
                }
            }
            let first = match Run::new(program, None, &subject, &unknowns, budget).head() {
                Err(Doubt::Stopped(stop)) => return Err(stop),
                Err(Doubt::Split(Split::Zero(Unknown(at)))) => Some(at.into()),
                _ => None,
            };
            return Ok(Some(Proved { subject, law, builds, tail, first }));
        }
        Ok(None)
    }
}

struct Proof<'a> {
    laws: &'a mut Laws,
    program: &'a Program,
    budget: &'a Budget,
    subject: &'a Subject,
    hypothesis: Hypothesis<'a>,
    runs_left: usize,
}

impl Proof<'_> {
    /// Shows the law for every value of the unknowns in `inputs`, which come of `depth` splits.
    fn holds(&mut self, inputs: &[Polynomial], depth: u8) -> Result<(), Doubt> {
        self.runs_left = self.runs_left.checked_sub(1).ok_or(Doubt::Hopeless)?;
        let any = self.hypothesis.tail.map(|at| Unknown(at as u8));
        let split = match self.holds_as_it_stands(inputs) {
            Err(Doubt::Split(split)) if depth < DEEPEST_SPLIT && !any.is_some_and(|any| split.mentions(any)) => split,
            Err(Doubt::Split(_)) => return Err(Doubt::Hopeless),
            verdict => return verdict,
        };
        split.cases(Unknown(MOST_INPUTS as u8 + depth))?.iter().try_for_each(|changes| {
            let inputs =
                inputs.iter().map(|input| input.substitute(changes)).collect::<Result<Vec<Polynomial>, Doubt>>()?;
            self.holds(&inputs, depth + 1)
        })
    }

    fn holds_as_it_stands(&mut self, inputs: &[Polynomial]) -> Result<(), Doubt> {
        let claimed = match self.hypothesis.law.evaluate(&Symbolically, inputs) {
            // The law claims nothing here.
            Err(Doubt::DivisionByZero) => return Ok(()),
            Ok(Whole::Truth(true)) => Whole::Numeral(Polynomial::default()),
            other => other?,
        };
        let found =
            Run::new(self.program, Some(self.laws), self.subject, inputs, self.budget).result(Some(self.hypothesis))?;
        if found == claimed { Ok(()) } else { Err(Doubt::Hopeless) }
    }
}
