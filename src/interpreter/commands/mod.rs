//! The one table of commands, with a file for each family. It feeds the parser, `:help` and completion.

mod definitions;
mod evaluate;
pub mod help;
mod session;
mod steps;
mod terms;

use super::files::write_file;
use super::run::Run;
use super::{Channel, Interpreter};
use crate::answer::Evaluator;
use crate::budget::Budget;
use crate::explain::Question;
use crate::host::{Existing, typed_path};
use crate::nearest::nearest;
use crate::observe::Type;
use crate::report::{Failure, Fallible, Problem, Reply, Sink};
use crate::syntax::command::{Invocation, Parameter, Signature, Word};
use crate::term::Term;

pub static FAMILIES: [Family; 5] =
    [evaluate::FAMILY, steps::FAMILY, terms::FAMILY, definitions::FAMILY, session::FAMILY];

pub struct Family {
    pub title: &'static str,
    pub commands: &'static [Command],
}

pub struct Command {
    pub name: &'static str,
    pub takes: &'static [Parameter],
    run: fn(&mut Call) -> Fallible<()>,
    pub usage: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    /// Some inputs, one a line, and what they print. The tests run them.
    pub example: (&'static str, &'static str),
}

pub fn commands() -> impl Iterator<Item = &'static Command> + Clone {
    FAMILIES.iter().flat_map(|family| family.commands)
}

/// Short forms that mean one command whatever others start with them. A prefix that has named a
/// command in a release is listed here once a new command shares it, since scripts may use it.
const SHORT_FORMS: [(&str, &str); 5] =
    [("?", "help"), ("c", "compare"), ("p", "print"), ("pr", "print"), ("r", "reload")];

/// The commands that `word` could name: one if it is a whole name or an unambiguous prefix.
pub fn matching(word: &str) -> Vec<&'static Command> {
    let word = SHORT_FORMS.iter().find(|&&(short, _)| short == word).map_or(word, |&(_, name)| name);
    match commands().find(|command| command.name == word) {
        Some(exact) => vec![exact],
        None => commands().filter(|command| command.name.starts_with(word)).collect(),
    }
}

pub fn signature(word: &str) -> Option<Signature> {
    let [command] = matching(word)[..] else { return None };
    Some(Signature { takes: command.takes, usage: command.usage })
}

/// Why `word` names no single command.
pub fn no_such_command(word: &Word) -> Failure {
    let (text, matching) = (word.text.trim_start_matches(':'), matching(&word.text));
    let (problem, hint) = if matching.is_empty() || text.is_empty() {
        let near = nearest(text, commands().map(|entry| entry.name));
        let hint = near.map_or("`:help` lists the commands".to_owned(), |near| format!("did you mean `:{near}`?"));
        let hint = if text == "import" {
            "write `#import \"FILE\"`; `--syntax textbook` reads `:import NAME` too".to_owned()
        } else {
            hint
        };
        (Problem::Unknown { kind: "command", word: format!(":{text}") }, hint)
    } else {
        let names: Vec<String> = matching.iter().map(|entry| format!(":{}", entry.name)).collect();
        (Problem::Ambiguous(text.to_owned()), format!("type more of one of {}", names.join(", ")))
    };
    problem.at(word.span).with_hint(Some(hint))
}

/// An unknown command fails only now, so that a slip in one line does not stop a whole script.
pub fn run_command(interpreter: &mut Interpreter, given: &Invocation, run: &mut Run) -> Fallible<()> {
    let [command] = matching(&given.name.text)[..] else { return Err(no_such_command(&given.name)) };
    (command.run)(&mut Call { interpreter, run, given })
}

/// What does a command's work.
#[derive(Clone, Copy)]
enum Engine<'a> {
    /// The fast machine, which cannot say why it fails. The value may be read as a type.
    Machine(Option<&'a Type>),
    Other,
}

/// One use of a command.
struct Call<'a, 'r> {
    interpreter: &'a mut Interpreter,
    run: &'a mut Run<'r>,
    given: &'a Invocation,
}

impl Call<'_, '_> {
    /// One evaluation of the command's expressions. A failure points at the last of them.
    fn on_questions<T>(
        &mut self,
        engine: Engine,
        work: impl FnOnce(&mut Evaluator, &[Question], &mut dyn Sink, &Budget) -> Fallible<T>,
    ) -> Fallible<T> {
        let Self { interpreter, run, given } = self;
        let result = interpreter.in_passing(|interpreter| {
            let lowered = given.expressions.iter().map(|&expr| interpreter.question(expr, run));
            let questions = lowered.collect::<Fallible<Vec<Question>>>()?;
            let result = interpreter
                .evaluation(run.syntax, run.sink, |evaluator, sink, budget| work(evaluator, &questions, sink, budget));
            match engine {
                Engine::Machine(wanted) => interpreter.explained(result, &questions, wanted, run.syntax),
                Engine::Other => result,
            }
        });
        let place = run.script.span(given.expressions[given.expressions.len() - 1]);
        result.map_err(|failure| if failure.stop().is_some() { failure } else { failure.at(place) })
    }

    fn on_terms<const N: usize, T>(
        &mut self,
        work: impl FnOnce(&mut Evaluator, [Term; N], &mut dyn Sink, &Budget) -> Fallible<T>,
    ) -> Fallible<T> {
        self.on_questions(Engine::Other, |evaluator, questions, sink, budget| {
            work(evaluator, std::array::from_fn(|at| questions[at].term), sink, budget)
        })
    }

    /// For a command whose answer is a text about its one expression.
    fn answer(&mut self, work: impl FnOnce(&mut Evaluator, Term, &Budget) -> Fallible<String>) -> Fallible<()> {
        self.on_terms(|evaluator, [term], sink, budget| Ok(sink.reply(Reply::Answer(work(evaluator, term, budget)?))?))
    }

    fn write(&mut self, file: &Word, bytes: &[u8]) -> Fallible<()> {
        let existing = if self.run.channel == Channel::File { Existing::Keep } else { Existing::Replace };
        let host = &*self.interpreter.host;
        write_file(&typed_path(&file.text, host), bytes, existing, host).map_err(|failure| failure.at(file.span))?;
        Ok(self.run.confirm(format!("wrote {}", file.text))?)
    }
}
