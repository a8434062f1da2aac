//! The names that a statement binds, and those that it takes from outside.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Bounded, Budget};
use crate::syntax::ast::{Action, Arrow, Binding, Branch, Expr, ExprId, Pattern, Script, Shape};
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
    /// The names in its patterns, which are constructors or else variables.
    pub patterns: Vec<Name>,
    /// A `let` that uses its own name.
    pub recursive_local: Option<Name>,
    pub has_arrow: bool,
    pub has_dot: bool,
}

enum Task {
    Visit(ExprId),
    Enter(Name, Bound),
    Leave,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Bound {
    Plainly,
    /// By the `let` whose value is being visited, which is a lambda.
    InOwnLambda,
    /// The same for any other value. There the name may mean an outer one.
    InOwnValue,
}

pub fn uses(action: &Action, script: &Script, is_defined: &dyn Fn(Name) -> bool, budget: &Budget) -> Bounded<Uses> {
    let (mut uses, mut around, mut seen) = (Uses::default(), Vec::new(), FxHashSet::default());
    // For each of `around`, how its name was bound before.
    let (mut bound, mut hidden) = (FxHashMap::<Name, Bound>::default(), Vec::new());
    let mut tasks: Vec<Task> = action.expressions().into_iter().rev().map(Task::Visit).collect();
    while let Some(task) = tasks.pop() {
        budget.work(1)?;
        let expr = match task {
            Task::Visit(id) => script.expr(id),
            Task::Enter(name, how) => {
                around.push(name);
                hidden.push(bound.insert(name, how));
                continue;
            }
            Task::Leave => {
                match (around.pop(), hidden.pop().flatten()) {
                    (Some(name), Some(how)) => bound.insert(name, how),
                    (name, _) => name.and_then(|name| bound.remove(&name)),
                };
                continue;
            }
        };
        match expr {
            Expr::Name(name) | Expr::Literal(name) => {
                let how = bound.get(&name);
                if how.is_some_and(|&how| how != Bound::Plainly) {
                    uses.recursive_local = Some(name);
                }
                if how.is_none_or(|&how| how == Bound::InOwnValue) && seen.insert(name) {
                    uses.outer.push(name);
                }
                if how.is_none()
                    && matches!(expr, Expr::Name(_))
                    && uses.undefined.len() < MOST_LISTED
                    && !is_defined(name)
                {
                    let around = around[around.len().saturating_sub(MOST_AROUND)..].to_vec();
                    uses.undefined.push(Undefined { name, around });
                }
            }
            Expr::Apply(function, argument) => tasks.extend([Task::Visit(argument), Task::Visit(function)]),
            Expr::Lambda(name, body, arrow) => {
                uses.has_arrow |= arrow == Arrow::Pointed;
                uses.has_dot |= arrow == Arrow::Dot;
                uses.binders.extend((uses.binders.len() < MOST_LISTED).then_some(name));
                tasks.extend([Task::Leave, Task::Visit(body), Task::Enter(name, Bound::Plainly)]);
            }
            Expr::Let(binding, body) | Expr::Substitute(binding, body) => {
                let Binding { name, value, .. } = script.binding(binding);
                uses.locals.insert(name);
                tasks.extend([Task::Leave, Task::Visit(body), Task::Enter(name, Bound::Plainly)]);
                let own =
                    if matches!(script.expr(value), Expr::Lambda(..)) { Bound::InOwnLambda } else { Bound::InOwnValue };
                match expr {
                    Expr::Let(..) => tasks.extend([Task::Leave, Task::Visit(value), Task::Enter(name, own)]),
                    _ => tasks.push(Task::Visit(value)),
                }
            }
            Expr::List(list) => tasks.extend(script.list(list).iter().rev().copied().map(Task::Visit)),
            Expr::Case(case) => {
                for Branch { pattern, body } in script.case(case).branches.iter().rev() {
                    let first = uses.patterns.len();
                    names_in(pattern, &mut uses.patterns);
                    let own = &uses.patterns[first..];
                    tasks.extend(own.iter().map(|_| Task::Leave).chain([Task::Visit(*body)]));
                    tasks.extend(own.iter().map(|&name| Task::Enter(name, Bound::Plainly)));
                }
                tasks.push(Task::Visit(script.case(case).subject));
            }
            Expr::Free(_) | Expr::Constant(_) | Expr::Church(_) | Expr::Text(_) | Expr::Term(_) => {}
        }
    }
    Ok(uses)
}

fn names_in(pattern: &Pattern, names: &mut Vec<Name>) {
    if let Shape::Named(name, _) = pattern.shape {
        names.push(name);
    }
    if let Shape::Named(_, inner) | Shape::List(inner) = &pattern.shape {
        inner.iter().for_each(|inner| names_in(inner, names));
    }
}
