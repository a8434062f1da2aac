//! The β-normal form, read back from the machine: a function is applied to an atom for its variable.

use crate::budget::{Account, Bounded, Budget, Stop};
use crate::machine::{Atom, Machine, Value, View};
use crate::term::{Level, Name, Node, Term, Terms};

enum Task {
    /// A value, and the number of lambdas above it.
    Read(Value, u32),
    Abstract(Name),
    Apply,
}

/// `None` if the value holds an atom from the observation of some value around it.
pub fn normal_form(machine: &mut Machine, terms: &mut Terms, value: Value, budget: &Budget) -> Bounded<Option<Term>> {
    let mut tasks = vec![Task::Read(value, 0)];
    let mut results: Vec<Term> = Vec::new();
    while let Some(task) = tasks.pop() {
        terms.spend(budget)?;
        let built = match task {
            Task::Abstract(name) => results.pop().map(|body| terms.lambda(&[name], body)),
            Task::Apply => {
                results.pop().zip(results.pop()).map(|(argument, function)| terms.apply(function, &[argument]))
            }
            Task::Read(value, mut depth) => {
                budget.hold(Account::Work, size_of_val(tasks.as_slice()) + size_of_val(results.as_slice()))?;
                let value = machine.evaluate(&value, budget)?;
                let (head, arguments) = match machine.view(&value) {
                    View::Function => {
                        tasks.push(Task::Abstract(machine.next_binder(&value).unwrap_or(Name::nth_letter(depth))));
                        let variable = machine.atom(Atom::Bound(Level(depth)), budget)?;
                        tasks.push(Task::Read(machine.apply(&value, &[&variable], budget)?, depth + 1));
                        continue;
                    }
                    View::Constructor(shape, fields) => {
                        // What cannot fit is refused before it is spelt out.
                        if let Some(count) = machine.count(&value) {
                            terms.reserve(
                                Terms::NODES_PER_SUCCESSOR * u32::try_from(count).or(Err(Stop::Output))? as usize,
                                budget,
                            )?;
                        }
                        let names = machine.binders(&value);
                        for at in 0..shape.arity as usize {
                            tasks.push(Task::Abstract(
                                names.get(at).copied().flatten().unwrap_or(Name::nth_letter(depth)),
                            ));
                            depth += 1;
                        }
                        (terms.variable(shape.arity - 1 - shape.tag), fields)
                    }
                    View::Stuck(Atom::Bound(Level(level)), arguments) => (terms.variable(depth - 1 - level), arguments),
                    View::Stuck(Atom::Free(name), arguments) => (terms.add(Node::Free(name)), arguments),
                    View::Stuck(Atom::Probe(_), _) => return Ok(None),
                };
                tasks.extend(
                    arguments.into_iter().rev().flat_map(|argument| [Task::Apply, Task::Read(argument, depth)]),
                );
                Some(head)
            }
        };
        results.extend(built);
    }
    budget.release(Account::Work);
    Ok(results.pop())
}
