//! Lazy evaluation of a function on numerals that are polynomials.
//!
//! Every step replaces a term by one with the same normal form: a β step, a numeral taken apart, or
//! a law that is proved or is the hypothesis of the induction.

use super::law::{Arithmetic, Law, Whole};
use super::polynomial::{Doubt, Polynomial, Symbolically, Unknown};
use super::{Builds, Laws, Subject};
use crate::budget::Budget;
use crate::machine::ir::{Expr, ExprId, Global, Var};
use crate::machine::optimise::{Body, Program};

/// The steps of one run. One unfolding of real arithmetic takes a few dozen.
const FUEL: usize = 1000;

type Known<T> = Result<T, Doubt>;

#[derive(Clone, Copy)]
struct ThunkId(usize);

/// The innermost binding.
#[derive(Clone, Copy, Default)]
struct Env(Option<usize>);

/// What stands at the head of a value.
#[derive(Clone)]
enum Head {
    /// With the variable that names it inside itself, if one does.
    Lambda(ExprId, Env, Option<Var>),
    Numeral(Polynomial),
    False,
    Atom(usize),
}

/// A head with fewer arguments than it can use.
type Value = (Head, Vec<ThunkId>);

#[derive(Clone)]
enum Thunk {
    Delayed(ExprId, Env, Option<Var>),
    Running,
    Done(Value),
}

/// A law that may be used for the subject's own calls, where the input `shrinks` is smaller.
#[derive(Clone, Copy)]
pub struct Hypothesis<'a> {
    pub law: &'a Law,
    pub shrinks: usize,
    /// An input that may be any term at all. It may be put under successors, and never looked at.
    pub tail: Option<usize>,
}

pub struct Run<'a> {
    program: &'a Program,
    /// `None` unfolds every call.
    laws: Option<&'a mut Laws>,
    budget: &'a Budget,
    subject: &'a Subject,
    inputs: &'a [Polynomial],
    hypothesis: Option<Hypothesis<'a>>,
    thunks: Vec<Thunk>,
    bindings: Vec<(Var, ThunkId, Env)>,
    fuel: usize,
    pub builds: Builds,
}

impl<'a> Run<'a> {
    pub fn new(
        program: &'a Program,
        laws: Option<&'a mut Laws>,
        subject: &'a Subject,
        inputs: &'a [Polynomial],
        budget: &'a Budget,
    ) -> Self {
        let (thunks, bindings, builds) = Default::default();
        Self { program, laws, budget, subject, inputs, hypothesis: None, thunks, bindings, fuel: FUEL, builds }
    }

    /// The whole result of the subject. True is the numeral zero, since they are one term.
    pub fn result(&mut self, hypothesis: Option<Hypothesis<'a>>) -> Known<Whole<Polynomial>> {
        self.hypothesis = hypothesis;
        let value = self.start()?;
        self.whole(value)
    }

    /// Evaluates the subject as far as its head, unless that takes an unknown input apart.
    pub fn head(&mut self) -> Known<()> {
        self.start().map(drop)
    }

    fn start(&mut self) -> Known<Value> {
        let (subject, mut env) = (self.subject, Env::default());
        let mut arguments: Vec<ThunkId> =
            self.inputs.iter().map(|input| self.done(Head::Numeral(input.clone()))).collect();
        for (&var, input) in subject.captured.iter().zip(arguments.split_off(subject.parameters)) {
            env = self.bind(var, input, env);
        }
        if let Some(own) = subject.own {
            env = self.bind(own, ThunkId(self.thunks.len()), env);
            self.done(Head::Lambda(subject.expr, env, Some(own)));
        }
        self.unfold(subject.expr, env, subject.own, arguments)
    }

    fn add(&mut self, thunk: Thunk) -> ThunkId {
        self.thunks.push(thunk);
        ThunkId(self.thunks.len() - 1)
    }

    fn done(&mut self, head: Head) -> ThunkId {
        self.add(Thunk::Done((head, Vec::new())))
    }

    fn bind(&mut self, var: Var, thunk: ThunkId, outer: Env) -> Env {
        self.bindings.push((var, thunk, outer));
        Env(Some(self.bindings.len() - 1))
    }

    fn look_up(&self, wanted: Var, env: Env) -> Known<ThunkId> {
        let mut bindings = std::iter::successors(env.0, |&at| self.bindings[at].2.0).map(|at| self.bindings[at]);
        bindings.find(|&(var, ..)| var == wanted).map(|(_, thunk, _)| thunk).ok_or(Doubt::Hopeless)
    }

    fn force(&mut self, id: ThunkId) -> Known<Value> {
        let value = match std::mem::replace(&mut self.thunks[id.0], Thunk::Running) {
            Thunk::Running => return Err(Doubt::Hopeless),
            Thunk::Done(value) => value,
            Thunk::Delayed(expr, env, own) => self.evaluate(expr, env, own)?,
        };
        self.thunks[id.0] = Thunk::Done(value.clone());
        Ok(value)
    }

    fn spend(&mut self) -> Known<()> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Doubt::Hopeless)?;
        Ok(())
    }

    fn evaluate(&mut self, expr: ExprId, env: Env, own: Option<Var>) -> Known<Value> {
        self.spend()?;
        let (program, budget) = (self.program, self.budget);
        budget.deeper(|| match program.ir.expr(expr) {
            Expr::Var(var) => self.force(self.look_up(*var, env)?),
            Expr::Global(global) => self.global(*global),
            Expr::Lambda(_) => Ok((Head::Lambda(expr, env, own), Vec::new())),
            Expr::Apply(function, arguments) => {
                let arguments =
                    arguments.iter().map(|&argument| self.add(Thunk::Delayed(argument, env, None))).collect();
                let function = self.evaluate(*function, env, None)?;
                self.apply(function, arguments)
            }
        })
    }

    fn global(&mut self, global: Global) -> Known<Value> {
        let (global, subject) = (self.program.resolve(global), self.subject);
        if let Some(at) = subject.globals.iter().position(|&input| input == global) {
            let input = &self.inputs[subject.parameters + subject.captured.len() + at];
            return Ok((Head::Numeral(input.clone()), Vec::new()));
        }
        match self.program.body(global) {
            &Body::Ready(expr, _) => self.evaluate(expr, Env::default(), None),
            Body::Numeral(value) => {
                Ok((Head::Numeral(Polynomial::constant(i64::try_from(&**value).or(Err(Doubt::Hopeless))?)), Vec::new()))
            }
            _ => Err(Doubt::Hopeless),
        }
    }

    fn apply(&mut self, (head, mut arguments): Value, more: Vec<ThunkId>) -> Known<Value> {
        self.spend()?;
        arguments.extend(more);
        let (chosen, field) = match (&head, &arguments[..]) {
            (&Head::Lambda(expr, env, own), _) => return self.call(expr, env, own, arguments),
            (Head::False, &[_, second, ..]) => (second, None),
            (Head::Numeral(number), &[first, second, ..]) => {
                match Symbolically.difference(number, &Symbolically.constant(1))? {
                    None => (first, None),
                    Some(less) => (second, Some(self.done(Head::Numeral(less)))),
                }
            }
            _ => return Ok((head, arguments)),
        };
        let (chosen, budget) = (self.force(chosen)?, self.budget);
        budget.deeper(|| self.apply(chosen, field.into_iter().chain(arguments.drain(2..)).collect()))
    }

    /// Takes a call by a law if there is one, and otherwise by β.
    fn call(&mut self, expr: ExprId, env: Env, own: Option<Var>, mut arguments: Vec<ThunkId>) -> Known<Value> {
        let proved = match &mut self.laws {
            Some(laws) if expr != self.subject.expr => laws.of(expr, own, self.program, self.budget)?,
            _ => None,
        };
        let hypothesis = self.hypothesis.filter(|_| expr == self.subject.expr);
        let (subject, law, tail) = match (hypothesis, &proved) {
            (Some(hypothesis), _) => (self.subject, hypothesis.law, hypothesis.tail),
            (_, Some(proved)) => (&proved.subject, &proved.law, proved.tail),
            _ => return self.unfold(expr, env, own, arguments),
        };
        if arguments.len() < subject.parameters {
            return Ok((Head::Lambda(expr, env, own), arguments));
        }
        let rest = arguments.split_off(subject.parameters);
        arguments.extend(subject.captured.iter().map(|&var| self.look_up(var, env)).collect::<Known<Vec<ThunkId>>>()?);
        for &global in &subject.globals {
            let value = self.global(global)?;
            arguments.push(self.add(Thunk::Done(value)));
        }
        let inputs =
            arguments.into_iter().map(|argument| self.numeral(argument)).collect::<Known<Vec<Polynomial>>>()?;
        if let Some(Hypothesis { tail: Some(any), .. }) = self.hypothesis
            && inputs.iter().enumerate().any(|(at, input)| input.mentions(Unknown(any as u8)) && tail != Some(at))
        {
            return Err(Doubt::Hopeless);
        }
        if let Some(Hypothesis { shrinks, .. }) = hypothesis
            && Symbolically.difference(&inputs[shrinks], &self.inputs[shrinks])?.is_some()
        {
            return Err(Doubt::Hopeless);
        }
        if let Some(proved) = &proved {
            self.builds.take_missing(&proved.builds);
        }
        let head = match law.evaluate(&Symbolically, &inputs) {
            Ok(Whole::Numeral(number)) => Head::Numeral(number),
            Ok(Whole::Truth(true)) => Head::Numeral(Polynomial::default()),
            Ok(Whole::Truth(false)) => Head::False,
            Err(Doubt::DivisionByZero) => return Err(Doubt::Hopeless),
            Err(doubt) => return Err(doubt),
        };
        self.apply((head, Vec::new()), rest)
    }

    fn unfold(&mut self, expr: ExprId, mut env: Env, own: Option<Var>, mut arguments: Vec<ThunkId>) -> Known<Value> {
        let Expr::Lambda(lambda) = self.program.ir.expr(expr) else { return Err(Doubt::Hopeless) };
        if arguments.len() < lambda.parameters.len() {
            return Ok((Head::Lambda(expr, env, own), arguments));
        }
        self.fuel = self.fuel.saturating_sub(lambda.lets.len() + lambda.parameters.len() / 4);
        let rest = arguments.split_off(lambda.parameters.len());
        let lets = (self.thunks.len()..).map(ThunkId).zip(&lambda.lets).map(|(thunk, &(var, _))| (var, thunk));
        for (var, thunk) in lambda.parameters.iter().copied().zip(arguments).chain(lets) {
            env = self.bind(var, thunk, env);
        }
        self.thunks.extend(lambda.lets.iter().map(|&(var, bound)| Thunk::Delayed(bound, env, Some(var))));
        let (body, budget) = (self.evaluate(lambda.body, env, None)?, self.budget);
        if rest.is_empty() { Ok(body) } else { budget.deeper(|| self.apply(body, rest)) }
    }

    fn numeral(&mut self, thunk: ThunkId) -> Known<Polynomial> {
        let value = self.force(thunk)?;
        let Whole::Numeral(number) = self.whole(value)? else { return Err(Doubt::Hopeless) };
        Ok(number)
    }

    /// Observes a value: it must take exactly two atoms, and give one of them what a numeral would.
    fn whole(&mut self, value: Value) -> Known<Whole<Polynomial>> {
        let names = match &value {
            (Head::Numeral(number), given) if given.is_empty() => return Ok(Whole::Numeral(number.clone())),
            (Head::Lambda(expr, ..), given) if given.is_empty() => Some(*expr),
            (Head::Atom(_), _) => return Err(Doubt::Hopeless),
            _ => None,
        };
        let first = self.thunks.len();
        let atoms = [first, first + 1].map(|number| self.done(Head::Atom(number)));
        let half = self.apply(value, vec![atoms[0]])?;
        if matches!(half.0, Head::Atom(_)) {
            return Err(Doubt::Hopeless);
        }
        let (Head::Atom(chosen), fields) = self.apply(half, vec![atoms[1]])? else { return Err(Doubt::Hopeless) };
        match (chosen.wrapping_sub(first), &fields[..]) {
            (0, []) => Ok(Whole::Numeral(Polynomial::default())),
            (1, []) => {
                self.builds.falsehood = self.builds.falsehood.or(names);
                Ok(Whole::Truth(false))
            }
            (1, &[less]) => {
                self.builds.successor = self.builds.successor.or(names);
                let less = self.budget.deeper(|| self.numeral(less))?;
                Ok(Whole::Numeral(less.plus(1, &Polynomial::constant(1))?))
            }
            _ => Err(Doubt::Hopeless),
        }
    }
}
