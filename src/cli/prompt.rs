//! The prompt, and the stepper inside it.

use std::io::{IsTerminal, stdout};

use lambada::Syntax;
use lambada::frontend::{
    Channel, Diagnostic, EditMode, Interpreter, Medium, Outcome, Reply, Settings, Severity, Sink, Status,
};
use rustyline::config::Configurer;
use rustyline::error::ReadlineError;
use rustyline::history::MemHistory;
use rustyline::{Behavior, ColorMode, CompletionType, Config};

use super::console::{Console, is_dumb_terminal};
use super::editing::{Editing, goes_on};
use super::history::History;
use super::interrupt;
use super::plain_lines::PlainLines;

pub type Editor = rustyline::Editor<Editing, MemHistory>;

const BANNER: &str = concat!("lambada ", env!("CARGO_PKG_VERSION"), " · :help · Ctrl-D leaves");
const FOR_LAMBADA: &str = "Lambada: try u (u u) · A lambda calculus course: :set syntax textbook";
const FOR_A_COURSE: &str = "The lambda calculus: try (λx.x x) y or :trace (\\x.x x) y · :help proofs";

pub fn run(interpreter: &mut Interpreter, console: &mut Console) -> Status {
    converse(interpreter, console).map_or_else(
        |error| {
            Outcome::of_error(Diagnostic::new(Severity::Error, format!("the terminal failed: {error}")), console).status
        },
        |()| Status::Answered,
    )
}

fn converse(interpreter: &mut Interpreter, console: &mut Console) -> rustyline::Result<()> {
    // The helper decides about colour itself, and must run even without, to show linear spaces.
    let config = Config::builder().completion_type(CompletionType::List).color_mode(ColorMode::Forced);
    // Where the answers go to a file, the prompt still belongs on the terminal.
    let config = config.behavior(if stdout().is_terminal() { Behavior::Stdio } else { Behavior::PreferTerm }).build();
    let mut plain_lines = is_dumb_terminal().then(PlainLines::start);
    let mut editor = Editor::with_history(config, MemHistory::new())?;
    configure(&mut editor, &interpreter.settings)?;
    let mut history = History::open(&mut editor, interpreter.settings.history_size, console);
    if console.medium() != Medium::Json {
        let start = if interpreter.typed_syntax() == Syntax::Textbook { FOR_A_COURSE } else { FOR_LAMBADA };
        console.greet(&format!("{BANNER}\n{start}\n"));
    }
    loop {
        console.end_line();
        configure(&mut editor, &interpreter.settings)?;
        let vocabulary = interpreter.vocabulary();
        editor.set_helper(Some(Editing::new(interpreter.typed_syntax(), console.look(), vocabulary)));
        let position = interpreter.stepper_position();
        let state = |steps: u64| if interpreter.is_paging() { "more ".to_owned() } else { format!("step {steps} ") };
        let prompt = position.map_or(String::new(), state) + &interpreter.settings.prompt;
        let input = match &mut plain_lines {
            Some(lines) => {
                console.greet(&prompt);
                lines.input(|text| goes_on(text, interpreter.typed_syntax()))
            }
            None => editor.readline(&prompt),
        };
        if plain_lines.is_some() {
            console.line_was_ended(input.is_ok());
        }
        let line = match input {
            Ok(line) => line,
            Err(ReadlineError::Eof) if position.is_none() => return Ok(()),
            Err(ReadlineError::Eof | ReadlineError::Interrupted) => {
                interpreter.leave_stepper();
                continue;
            }
            Err(ReadlineError::Io(error)) if error.kind() == std::io::ErrorKind::InvalidData => {
                Outcome::of_error(
                    Diagnostic::new(Severity::Error, "the terminal sent bytes that are not UTF-8"),
                    console,
                );
                continue;
            }
            Err(error) => return Err(error),
        };
        interrupt::clear();
        // The window may have changed its size.
        console.set_color(interpreter.settings.color);
        console.start_page();
        let steered = interpreter.steer(&line, console);
        let outcome = match steered {
            Some(outcome) => outcome,
            None if line.trim().is_empty() => continue,
            None => {
                history.add(&line, &mut editor, console);
                interpreter.run_input(&line, Channel::Prompt, console)
            }
        };
        if outcome.quit {
            return Ok(());
        }
        if let Some(greeting) = interpreter.stepper_greeting().filter(|_| steered.is_none()) {
            let _ = console.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, greeting)));
        }
    }
}

fn configure(editor: &mut Editor, settings: &Settings) -> rustyline::Result<()> {
    editor.set_edit_mode(match settings.edit_mode {
        EditMode::Emacs => rustyline::EditMode::Emacs,
        EditMode::Vi => rustyline::EditMode::Vi,
    });
    editor.set_max_history_size(settings.history_size)
}
