//! What the line editor asks while the user types: completion, colours, hints, and "is that all?".

use std::borrow::Cow;
use std::cell::Cell;
use std::rc::Rc;

use lambada::Syntax;
use lambada::frontend::{Host, Interpreter, Look, Role, System, Vocabulary, highlight, shows_terminators};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::{Hinter, HistoryHinter};
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::colour::{paint, paint_as};
use super::completion::complete;

/// A longer paste is not coloured, since that is done again at each key.
const LONGEST_COLOURED: usize = 1 << 14;

pub struct Editing {
    pub syntax: Syntax,
    pub look: Look,
    pub vocabulary: Vocabulary,
    is_finished: Cell<bool>,
}

impl Editing {
    pub fn new(syntax: Syntax, look: Look, vocabulary: Vocabulary) -> Self {
        Self { syntax, look, vocabulary, is_finished: Cell::new(false) }
    }
}

impl Helper for Editing {}

impl Completer for Editing {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        Ok(complete(&line[..cursor], &self.vocabulary))
    }
}

impl Hinter for Editing {
    type Hint = String;

    /// Without colour a hint could not be told from what has been typed.
    fn hint(&self, line: &str, cursor: usize, context: &Context) -> Option<String> {
        HistoryHinter::new().hint(line, cursor, context).filter(|hint| self.look.color && !hint.contains('\n'))
    }
}

impl Highlighter for Editing {
    fn highlight<'l>(&self, line: &'l str, cursor: usize) -> Cow<'l, str> {
        if line.len() > LONGEST_COLOURED {
            return line.into();
        }
        let spans = highlight(line, (!self.is_finished.get()).then_some(cursor), self.syntax);
        paint(&spans, self.look).into_owned().into()
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        paint_as(Role::Rule, prompt, self.look).into()
    }

    fn highlight_hint<'h>(&self, hint: &'h str) -> Cow<'h, str> {
        paint_as(Role::Faint, hint, self.look).into()
    }

    fn highlight_char(&self, line: &str, _: usize, kind: CmdKind) -> bool {
        self.is_finished.set(kind == CmdKind::ForcedRefresh);
        (self.look.color || shows_terminators(self.syntax)) && line.len() <= LONGEST_COLOURED
    }
}

impl Validator for Editing {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let goes_on = goes_on(context.input(), self.syntax);
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

/// Two empty lines end an input that is not complete, so that its error can be seen.
pub fn goes_on(text: &str, syntax: Syntax) -> bool {
    Interpreter::is_incomplete(text, syntax, &(Rc::new(System) as Rc<dyn Host>))
}
