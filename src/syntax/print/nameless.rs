//! The two forms without bound names. Both count variables from 1.

use std::fmt::Write;

use super::{check_size, hold_output, quote_name};
use crate::budget::{Bounded, Budget};
use crate::syntax::Syntax;
use crate::term::{Constants, Index, Node, Term, Terms};

/// De Bruijn's notation: `\f x -> f (f x)` is `λ λ 2 (2 1)`.
pub fn de_bruijn(terms: &mut Terms, root: Term, budget: &Budget) -> Bounded<String> {
    enum Task {
        Bare(Term),
        Bracketed(Term),
        Symbol(char),
    }
    let root = terms.unfold_all(root, Constants::AsLambdas, budget)?;
    check_size(terms, root, budget, |_| 2)?;
    let (mut text, mut tasks) = (String::new(), vec![Task::Bare(root)]);
    while let Some(task) = tasks.pop() {
        hold_output(text.len() + size_of_val(tasks.as_slice()), budget)?;
        match task {
            Task::Symbol(symbol) => text.push(symbol),
            Task::Bracketed(term) if terms.node(term).children().next().is_some() => {
                text.push('(');
                tasks.extend([Task::Symbol(')'), Task::Bare(term)]);
            }
            Task::Bare(term) | Task::Bracketed(term) => match terms.node(term) {
                Node::Lambda(_, body) => {
                    text.push_str("λ ");
                    tasks.push(Task::Bare(body));
                }
                Node::Apply(function, argument) => {
                    let is_lambda = matches!(terms.node(function), Node::Lambda(..));
                    let function = if is_lambda { Task::Bracketed(function) } else { Task::Bare(function) };
                    tasks.extend([Task::Bracketed(argument), Task::Symbol(' '), function]);
                }
                Node::Variable(Index(index)) => _ = write!(text, "{}", index + 1),
                Node::Free(name) => text.push_str(&quote_name(terms.names.text(name), Syntax::Let)),
                _ => unreachable!("everything else has been unfolded"),
            },
        }
    }
    Ok(text)
}

/// Tromp's binary lambda calculus. `root` must have no free name.
pub fn binary(terms: &mut Terms, root: Term, budget: &Budget) -> Bounded<String> {
    let root = terms.unfold_all(root, Constants::AsLambdas, budget)?;
    check_size(terms, root, budget, |node| match node {
        Node::Variable(Index(index)) => u64::from(index) + 2,
        _ => 2,
    })?;
    let (mut bits, mut pending) = (String::new(), vec![root]);
    while let Some(term) = pending.pop() {
        hold_output(bits.len(), budget)?;
        match terms.node(term) {
            Node::Variable(Index(index)) => bits.extend(std::iter::repeat_n('1', index as usize + 1).chain(['0'])),
            Node::Lambda(..) => bits.push_str("00"),
            _ => bits.push_str("01"),
        }
        pending.extend(terms.node(term).children().rev());
    }
    Ok(bits)
}
