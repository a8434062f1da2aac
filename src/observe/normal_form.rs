//! The β-normal form, read back from the machine: a function is applied to an atom for its variable.

use super::{Declarations, ReadError, Reader, Type};
use crate::budget::{Account, Bounded, Budget, Stop};
use crate::machine::{Atom, Machine, Value, View};
use crate::term::{Level, Name, Node, Term, Terms};

enum Task {
    /// A value, and the number of lambdas above it.
    Read(Value, u32),
    Abstract(Name),
    Apply,
}

/// How much of a normal form is read, if not all.
#[derive(Clone, Copy)]
pub struct Portion {
    /// So many values, from left to right.
    pub parts: usize,
    /// Whether a whole Scott numeral is a literal, and so counts as no part.
    pub has_numerals: bool,
}

/// The beginning of a normal form.
pub struct Prefix {
    /// What is left out is the free name `…`.
    pub term: Term,
    pub has_more: bool,
    /// Why a part could not be evaluated, if that happened.
    pub stop: Option<Stop>,
}

struct ReadBack<'a> {
    machine: &'a mut Machine,
    terms: &'a mut Terms,
    budget: &'a Budget,
    /// What is left of it.
    portion: Option<Portion>,
    tasks: Vec<Task>,
    has_more: bool,
    stop: Option<Stop>,
}

/// `None` if the value holds an atom from the observation of some value around it.
pub fn normal_form(machine: &mut Machine, terms: &mut Terms, value: Value, budget: &Budget) -> Bounded<Option<Term>> {
    ReadBack { machine, terms, budget, portion: None, tasks: Vec::new(), has_more: false, stop: None }.run(value)
}

/// For the value of a whole term. No stop keeps it from giving what it has read.
pub fn prefix(machine: &mut Machine, terms: &mut Terms, value: &Value, portion: Portion, budget: &Budget) -> Prefix {
    let mut reader =
        ReadBack { machine, terms, budget, portion: Some(portion), tasks: Vec::new(), has_more: false, stop: None };
    let term = reader.run(value.clone()).ok().flatten().unwrap_or_else(|| reader.ellipsis());
    Prefix { term, has_more: reader.has_more, stop: reader.stop }
}

impl ReadBack<'_> {
    fn ellipsis(&mut self) -> Term {
        let name = self.terms.names.intern("…");
        self.terms.add(Node::Free(name))
    }

    fn run(&mut self, value: Value) -> Bounded<Option<Term>> {
        let mut results: Vec<Term> = Vec::new();
        self.tasks.push(Task::Read(value, 0));
        while let Some(task) = self.tasks.pop() {
            if self.portion.is_none() {
                self.terms.spend(self.budget)?;
                // Only a read makes the lists longer.
                if let Task::Read(..) = task {
                    let bytes = size_of_val(self.tasks.as_slice()) + size_of_val(results.as_slice());
                    self.budget.hold(Account::Work, bytes)?;
                }
            }
            let built = match task {
                Task::Abstract(name) => results.pop().map(|body| self.terms.lambda(&[name], body)),
                Task::Apply => {
                    results.pop().zip(results.pop()).map(|(argument, function)| self.apply(function, argument))
                }
                Task::Read(..) if self.portion.is_some_and(|portion| portion.parts == 0) => {
                    self.has_more = true;
                    Some(self.ellipsis())
                }
                Task::Read(value, depth) => match (self.read(value, depth), &mut self.portion) {
                    (Ok(Head::Outer), _) => return Ok(None),
                    (Ok(Head::Term(head)), _) => Some(head),
                    (Ok(Head::Lambda), _) => None,
                    (Err(stop), None) => return Err(stop),
                    (Err(stop), Some(portion)) => {
                        // A loop spoils only its own place.
                        portion.parts *= usize::from(matches!(stop, Stop::Loop(_)));
                        self.stop = self.stop.filter(|_| !stop.ends_statement()).or(Some(stop));
                        Some(self.ellipsis())
                    }
                },
            };
            results.extend(built);
        }
        self.budget.release(Account::Work);
        Ok(results.pop())
    }

    /// One `…` stands for all the arguments that there is no room for.
    #[inline]
    fn apply(&mut self, function: Term, argument: Term) -> Term {
        let terms = &*self.terms;
        let is_left_out = |term: Term| matches!(terms.node(term), Node::Free(name) if terms.names.text(name) == "…");
        match terms.node(function) {
            Node::Apply(_, last) if self.has_more && is_left_out(last) && is_left_out(argument) => function,
            _ => self.terms.apply(function, &[argument]),
        }
    }

    /// Reads the head of a value, and adds the tasks for its lambdas and arguments.
    fn read(&mut self, value: Value, mut depth: u32) -> Bounded<Head> {
        let value = self.machine.evaluate(&value, self.budget)?;
        if let Some(numeral) = self.numeral(&value)? {
            return Ok(Head::Term(numeral));
        }
        self.portion.iter_mut().for_each(|portion| portion.parts -= 1);
        let Self { machine, terms, tasks, budget, .. } = self;
        let (head, arguments) = match machine.view(&value) {
            View::Function => {
                let name = machine.next_binder(&value).unwrap_or(Name::nth_letter(depth));
                let variable = machine.atom(Atom::Bound(Level(depth)), budget)?;
                let inside = machine.apply(&value, &[&variable], budget)?;
                tasks.extend([Task::Abstract(name), Task::Read(inside, depth + 1)]);
                return Ok(Head::Lambda);
            }
            View::Constructor(shape, fields) => {
                // What cannot fit is refused before it is spelt out.
                if let Some(count) = machine.count(&value).filter(|_| self.portion.is_none()) {
                    let count = u32::try_from(count).or(Err(Stop::Output))?;
                    terms.reserve(Terms::NODES_PER_SUCCESSOR * count as usize, budget)?;
                }
                let names = machine.binders(&value);
                for at in 0..shape.arity as usize {
                    tasks.push(Task::Abstract(names.get(at).copied().flatten().unwrap_or(Name::nth_letter(depth))));
                    depth += 1;
                }
                (terms.variable(shape.arity - 1 - shape.tag), fields)
            }
            View::Stuck(Atom::Bound(Level(level)), arguments) => (terms.variable(depth - 1 - level), arguments),
            View::Stuck(Atom::Free(name), arguments) => (terms.add(Node::Free(name)), arguments),
            View::Stuck(Atom::Probe(_), _) => return Ok(Head::Outer),
        };
        tasks.extend(arguments.into_iter().rev().flat_map(|argument| [Task::Apply, Task::Read(argument, depth)]));
        Ok(Head::Term(head))
    }

    fn numeral(&mut self, value: &Value) -> Bounded<Option<Term>> {
        let is_wanted = self.portion.is_some_and(|portion| portion.has_numerals);
        if !is_wanted || self.machine.next_binder(value) != Some(Name::NUMERAL_BINDERS[0]) {
            return Ok(None);
        }
        let (none, budget) = (Declarations::default(), self.budget);
        let mut reader = Reader::new(self.machine, self.terms, &none, budget);
        // An endless one must leave work for its beginning.
        match budget.allowing(budget.steps_left() / 32, || reader.read(value.clone(), &Type::Nat)) {
            Err(ReadError::Stopped(stop)) if stop.ends_statement() => Err(stop),
            read => Ok(read.ok()),
        }
    }
}

enum Head {
    Term(Term),
    /// Its body is the next to be read.
    Lambda,
    /// An atom from the observation of some value around this one.
    Outer,
}
