//! The syntax errors that depend on what is defined, such as the `+` of `x + 1`.

use rustc_hash::FxHashSet;

use super::Interpreter;
use super::commands::matching;
use crate::syntax::ast::{Action, Need, Script, Statement};
use crate::syntax::{MOST_ERRORS, Span, SyntaxError};
use crate::term::Name;

/// Whether it may define names that its text does not show.
fn reads_a_file(statement: &Statement) -> bool {
    match &statement.action {
        Action::Command(given) => matching(&given.name.text).iter().any(|one| matches!(one.name, "load" | "reload")),
        action => matches!(action, Action::Import(..)),
    }
}

impl Interpreter {
    /// Makes an error of each need that nothing meets, and leaves its statement out. Those after an
    /// import stay in the script, until their statement runs.
    pub(crate) fn with_needs_met(&self, mut script: Script) -> Script {
        if let Some((name, remark)) = script.remark_if_defined.take() {
            script.remarks.extend(self.scope.user_entry(name).map(|_| remark));
        }
        if script.needs.is_empty() {
            return script;
        }
        let own: FxHashSet<Name> =
            script.binders().chain(script.statements.iter().flat_map(|one| one.action.defined())).collect();
        let known = script.statements.iter().find(|one| reads_a_file(one)).map_or(usize::MAX, |one| one.span.end());
        let mut needs = std::mem::take(&mut script.needs);
        needs.retain(|need| {
            self.scope.user_entry(need.name).is_none() && (need.must_precede || !own.contains(&need.name))
        });
        needs.sort_by_key(|need| need.error.span.start());
        script.needs = needs.split_off(needs.partition_point(|need| need.error.span.start() < known));
        let mut errors = std::mem::take(&mut script.errors);
        for Need { error, .. } in needs {
            let at = script.statements.partition_point(|one| one.span.end() <= error.span.start());
            let around =
                script.statements.get(at).map(|one| one.span).filter(|span| span.start() <= error.span.start());
            errors.push(SyntaxError { statement: around.unwrap_or(error.span), ..error });
        }
        errors.sort_by_key(|error| error.span.start());
        // One error for each statement is enough.
        errors.dedup_by(|later, first| first.statement.range().contains(&later.span.start()));
        let faulty: FxHashSet<usize> = errors.iter().map(|error| error.statement.start()).collect();
        script.statements.retain(|one| !faulty.contains(&one.span.start()));
        script.remarks.retain(|remark| errors.iter().take(MOST_ERRORS).all(|error| error.span != remark.span));
        errors.truncate(MOST_ERRORS);
        script.errors = errors;
        script
    }

    /// The error for a statement that needs a name which no import has brought.
    pub(super) fn unmet_need(&self, script: &Script, statement: Span) -> Option<SyntaxError> {
        let later = &script.needs[script.needs.partition_point(|need| need.error.span.start() < statement.start())..];
        let mut own = later.iter().take_while(|need| need.error.span.start() < statement.end());
        own.find(|need| self.scope.user_entry(need.name).is_none()).map(|need| need.error.clone())
    }
}
