//! From a resolved tree to the notes and warnings that its writer should see. Nothing is evaluated.

mod slips;
mod unknown;

use crate::budget::{Bounded, Budget};
use crate::matching::Tests;
use crate::report::{Diagnostic, Severity};
use crate::scope::hints::near_name;
use crate::scope::tree::{Case, Pattern, Tree};
use crate::scope::{Meaning, Scope};
use crate::syntax::Span;
use crate::syntax::ast::Script;
use crate::syntax::print::quoted;
use crate::term::{Name, Terms};

/// A statement gets so many messages of one kind.
const MOST_OF_A_KIND: usize = 8;

pub type Finding = (Diagnostic, Span);

struct Lint<'a> {
    tree: &'a Tree,
    script: &'a Script,
    scope: &'a Scope,
    terms: &'a Terms,
    findings: Vec<Finding>,
}

/// `tree` is that of a statement of `script`, whose definitions have not been made yet.
pub fn lint(tree: &Tree, script: &Script, scope: &Scope, terms: &mut Terms, budget: &Budget) -> Bounded<Vec<Finding>> {
    let mut dead = Vec::new();
    for case in tree.cases().iter().filter(|case| !has_distinct_constructors(case)) {
        let branches = Tests::of(case, terms, budget)?.dead_branches(terms, budget)?;
        dead.extend(branches.into_iter().map(|at| case.branches[at].span));
    }
    let mut lint = Lint { tree, script, scope, terms, findings: Vec::new() };
    lint.slips();
    tree.cases().iter().for_each(|case| lint.capital_variables(case));
    for span in dead {
        lint.add(Severity::Warning, "this branch is never taken", "those before it take all of its values", span);
    }
    lint.unknown_names();
    Ok(lint.findings)
}

/// Whether each branch has a constructor of its own, as most do. Then each can be taken.
fn has_distinct_constructors(case: &Case) -> bool {
    let mut seen = 0_u64;
    case.branches.iter().all(|branch| {
        let tag = match &branch.pattern {
            Pattern::Constructor(constructor, _) if constructor.tag < 64 => constructor.tag,
            Pattern::Numeral(value) => usize::from(value.bits() > 0),
            Pattern::List(items) => usize::from(!items.is_empty()),
            _ => return false,
        };
        let before = seen;
        seen |= 1 << tag;
        seen != before
    })
}

/// Whether the textbook syntax is the advice for any of them.
pub fn point_to_textbook(findings: &[Finding]) -> bool {
    findings.iter().filter_map(|(finding, _)| finding.hint.as_ref()).any(|hint| hint.contains("`--syntax textbook`"))
}

/// For `S K K = I`, which states an equation and would replace `S`.
pub fn equation(tree: &Tree, scope: &Scope, terms: &Terms) -> Option<(String, String)> {
    let [member] = tree.members[..] else { return None };
    // A constant's letter is a likely parameter, except in a rule for a constant.
    let replaced = scope.look_up(member.name, tree.syntax)?;
    let is_defined = |name| match scope.look_up(name, tree.syntax) {
        Some(Meaning::Term(_)) => matches!(replaced, Meaning::Term(_)),
        meaning => meaning.is_some(),
    };
    let parameters: Vec<Name> = tree.parameters(member.value).map(|binder| tree.binder(binder).name).collect();
    (!parameters.is_empty() && parameters.iter().all(|&name| is_defined(name))).then(|| {
        let (name, first) = (quoted(terms, member.name), quoted(terms, parameters[0]));
        let message = format!("this is a new definition of `{name}`, in which `{first}` is only a parameter");
        (
            message,
            format!("to compare two terms, write `:eq M == N`; to replace `{name}`, give its parameters other names"),
        )
    })
}

impl Lint<'_> {
    fn add(&mut self, severity: Severity, message: impl Into<String>, hint: impl Into<String>, span: Span) {
        self.findings.push((Diagnostic::new(severity, message).with_hint(hint), span));
    }

    fn capital_variables(&mut self, case: &Case) {
        let mut pending: Vec<&Pattern> = case.branches.iter().rev().map(|branch| &branch.pattern).collect();
        while let Some(pattern) = pending.pop().filter(|_| self.findings.len() < MOST_OF_A_KIND) {
            match pattern {
                Pattern::Constructor(_, inner) | Pattern::List(inner) => pending.extend(inner.iter().rev()),
                &Pattern::Variable(binder) => {
                    let binder = self.tree.binder(binder);
                    if self.terms.names.text(binder.name).starts_with(char::is_uppercase) {
                        let text = quoted(self.terms, binder.name);
                        let hint = near_name(self.scope, self.terms, &text, self.tree.syntax)
                            .unwrap_or_else(|| "`data` declares constructors".to_owned());
                        let message = format!("`{text}` is no constructor, so it takes any value");
                        self.add(Severity::Note, message, hint, binder.span);
                    }
                }
                _ => {}
            }
        }
    }
}
