//! Finds the arithmetic in recursive functions, by what they do. This is the part of the machine that
//! could give a wrong answer, so it is kept apart, and nothing is used that it has not proved.
//!
//! A [`Law`] says what a function gives when all its inputs are whole numerals, and nothing else. It
//! is guessed from small numerals. Then the function is unfolded once on unknown ones, with the law
//! in place of its own calls, each of which must make one and the same input smaller. That is an
//! induction on that input. Functions that have been proved are the vocabulary for the next.

mod guess;
mod law;
mod numbers;
mod polynomial;
mod symbolic;

use std::collections::BTreeSet;
use std::rc::Rc;

use guess::{Sample, guesses, inputs_to_try};
pub use law::{Law, MOST_INPUTS, Whole};
pub use numbers::{InWords, NoNumber, OfAnySize};
use polynomial::{Doubt, Polynomial, Symbolically, Unknown};
use rustc_hash::FxHashMap;
use symbolic::{Hypothesis, Run};

use super::ir::{Expr, ExprId, Ir, Var};
use super::optimise::Program;
use crate::budget::{Bounded, Budget};

/// Larger functions are not looked at.
const LARGEST_SUBJECT: u32 = 300;
/// Bounds on one proof: how many guesses, how deep its cases nest, and how many runs it takes.
const MOST_GUESSES: usize = 3;
const DEEPEST_SPLIT: u8 = 8;
const MOST_RUNS: usize = 300;

/// A recursive function, and what its inputs are: so many parameters, and then what it captures.
#[derive(Clone)]
pub struct Subject {
    pub expr: ExprId,
    /// Its own name inside it, unless it is a global.
    own: Option<Var>,
    pub parameters: usize,
    pub captured: Vec<Var>,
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
}

/// What has been proved, and what could not be.
#[derive(Default)]
pub struct Laws(FxHashMap<ExprId, Option<Rc<Proved>>>);

impl Subject {
    /// A lambda as it stands, if it is recursive, small, and has few inputs.
    pub fn of(expr: ExprId, own: Option<Var>, program: &Program) -> Option<Self> {
        let lambda = program.ir.function(expr).filter(|_| program.ir.size(expr) <= LARGEST_SUBJECT)?;
        if own.is_none() && !program.is_recursive(expr) {
            return None;
        }
        let mut captured = free_variables(expr, &program.ir);
        if let Some(own) = own {
            captured.remove(captured.iter().position(|&var| var == own)?);
        }
        let subject = Self { expr, own, parameters: lambda.parameters.len(), captured };
        (subject.inputs() <= MOST_INPUTS).then_some(subject)
    }

    pub fn inputs(&self) -> usize {
        self.parameters + self.captured.len()
    }
}

fn free_variables(expr: ExprId, ir: &Ir) -> Vec<Var> {
    let (mut pending, mut used, mut bound) = (vec![expr], BTreeSet::new(), BTreeSet::new());
    while let Some(expr) = pending.pop() {
        match ir.expr(expr) {
            Expr::Var(var) => drop(used.insert(*var)),
            Expr::Global(_) => {}
            Expr::Apply(function, arguments) => pending.extend(arguments.iter().chain([function])),
            Expr::Lambda(lambda) => {
                bound.extend(lambda.lets.iter().map(|(var, _)| var).chain(&lambda.parameters));
                pending.extend(lambda.lets.iter().map(|&(_, value)| value).chain([lambda.body]));
            }
        }
    }
    used.difference(&bound).copied().collect()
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
        if let Some(known) = self.0.get(&expr) {
            return Ok(known.clone());
        }
        let Some(subject) = Subject::of(expr, own, program) else { return Ok(None) };
        // Until it is proved it is unfolded like any other, so no two proofs can rest on each other.
        self.0.insert(expr, None);
        let proved = budget
            .deeper(|| self.find(subject, program, budget))
            .inspect_err(|_| drop(self.0.remove(&expr)))?
            .map(Rc::new);
        self.0.insert(expr, proved.clone());
        Ok(proved)
    }

    /// The law of a global that takes another number of arguments than its lambda has parameters.
    pub fn with_other_arity(&mut self, expr: ExprId, program: &Program, budget: &Budget) -> Bounded<Option<Proved>> {
        let Some(own) = program.ir.function(expr).filter(|_| program.ir.size(expr) <= LARGEST_SUBJECT) else {
            return Ok(None);
        };
        for parameters in 1..=MOST_INPUTS {
            let (subject, inputs) = (
                Subject { expr, own: None, parameters, captured: Vec::new() },
                vec![Polynomial::constant(1); parameters],
            );
            if settled(Run::new(program, None, &subject, &inputs, budget).result(None))?.is_some() {
                return if parameters == own.parameters.len() { Ok(None) } else { self.find(subject, program, budget) };
            }
        }
        Ok(None)
    }

    /// Notes that `expr` is the proved function, with a parameter for each of its arguments.
    pub fn adopt(&mut self, expr: ExprId, proved: Proved) {
        self.0.insert(expr, Some(Rc::new(Proved { subject: Subject { expr, ..proved.subject }, ..proved })));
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
        let unknowns: Vec<Polynomial> = (0..count as u8).map(Unknown).map(Polynomial::unknown).collect();
        for (law, shrinks) in
            guesses(&samples, count).take(MOST_GUESSES).flat_map(|law| (0..count).map(move |at| (law, at)))
        {
            let hypothesis = Hypothesis { law: &law, shrinks };
            let mut proof = Proof { laws: self, program, budget, subject: &subject, hypothesis, runs_left: MOST_RUNS };
            if settled(proof.holds(&unknowns, 0))?.is_some() {
                return Ok(Some(Proved { subject, law, builds }));
            }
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
        let split = match self.holds_as_it_stands(inputs) {
            Err(Doubt::Split(split)) if depth < DEEPEST_SPLIT => split,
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
