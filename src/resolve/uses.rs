//! The names that a statement binds, and those that it takes from outside.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Bounded, Budget};
use crate::syntax::ast::{Action, Arrow, Binding, Expr, ExprId, Script};
use crate::term::Name;

/// So many undefined names of a statement are listed, each with so many of the binders around it.
const MOST_LISTED: usize = 256;
const MOST_AROUND: usize = 32;

/// A use of a name that is neither bound nor defined.
pub struct Undefined {
    pub name: Name,
    pub around: Vec<Name>,
}

#[derive(Default)]
pub struct Uses {
    /// Each name that the statement does not bind, once, in the order of the text.
    pub outer: Vec<Name>,
    pub undefined: Vec<Undefined>,
    /// Those of its lambdas.
    pub binders: Vec<Name>,
    /// What its `let`s and substitutions name.
    pub locals: FxHashSet<Name>,
    pub has_arrow: bool,
    pub has_dot: bool,
}

enum Task {
    Visit(ExprId),
    Enter(Name),
    Leave,
}

/// For a statement with no lists and no `case`.
pub fn uses(action: &Action, script: &Script, is_defined: &dyn Fn(Name) -> bool, budget: &Budget) -> Bounded<Uses> {
    let (mut uses, mut around, mut seen) = (Uses::default(), Vec::new(), FxHashSet::default());
    let mut bound = FxHashMap::<Name, u32>::default();
    let mut tasks: Vec<Task> = action.expressions().into_iter().rev().map(Task::Visit).collect();
    while let Some(task) = tasks.pop() {
        budget.work(1)?;
        match task {
            Task::Enter(name) => {
                around.push(name);
                *bound.entry(name).or_default() += 1;
            }
            Task::Leave => around.pop().into_iter().for_each(|name| *bound.entry(name).or_default() -= 1),
            Task::Visit(id) => match script.expr(id) {
                Expr::Name(name) | Expr::Literal(name) if bound.get(&name).is_some_and(|&count| count > 0) => {}
                Expr::Literal(name) => uses.outer.extend(seen.insert(name).then_some(name)),
                Expr::Name(name) => {
                    uses.outer.extend(seen.insert(name).then_some(name));
                    if uses.undefined.len() < MOST_LISTED && !is_defined(name) {
                        let around = around[around.len().saturating_sub(MOST_AROUND)..].to_vec();
                        uses.undefined.push(Undefined { name, around });
                    }
                }
                Expr::Apply(function, argument) => tasks.extend([Task::Visit(argument), Task::Visit(function)]),
                Expr::Lambda(name, body, arrow) => {
                    uses.has_arrow |= arrow == Arrow::Pointed;
                    uses.has_dot |= arrow == Arrow::Dot;
                    uses.binders.extend((uses.binders.len() < MOST_LISTED).then_some(name));
                    tasks.extend([Task::Leave, Task::Visit(body), Task::Enter(name)]);
                }
                Expr::Let(binding, body) => {
                    let Binding { name, value, .. } = script.binding(binding);
                    uses.locals.insert(name);
                    tasks.extend([Task::Leave, Task::Visit(body), Task::Visit(value), Task::Enter(name)]);
                }
                Expr::Substitute(binding, target) => {
                    let Binding { name, value, .. } = script.binding(binding);
                    uses.locals.insert(name);
                    tasks.extend([Task::Visit(value), Task::Leave, Task::Visit(target), Task::Enter(name)]);
                }
                _ => {}
            },
        }
    }
    Ok(uses)
}
