//! The only terminal I/O: flags, the config file, the prompt, Ctrl-C and progress.

mod arguments;
mod colour;
mod completion;
mod config;
mod console;
mod editing;
mod history;
mod host;
mod interrupt;
mod marking;
mod plain_lines;
mod program;
mod prompt;

use std::io::{self, IsTerminal};
use std::path::Path;
use std::rc::Rc;

use arguments::Input;
use clap::ArgMatches;
use console::Console;
use lambada::frontend::{Channel, Interpreter, Outcome, Settings, Sink, Status};

/// Gives the exit status.
pub fn run() -> u8 {
    let matches = match arguments::command().try_get_matches() {
        Ok(matches) => matches,
        Err(error) => return usage_error(&error) as u8,
    };
    let mut console = Console::new(matches.get_flag(arguments::JSON));
    let mut asked_for = 0;
    let status = match arguments::generated_text(&matches) {
        Some(text) => {
            console.say(&text);
            Status::Answered
        }
        None => session(&matches, &mut asked_for, &mut console),
    };
    match console.finish(status) {
        Status::Answered => asked_for,
        failed => failed as u8,
    }
}

/// Also prints `--help` and `--version`, which clap hands over as errors.
fn usage_error(error: &clap::Error) -> Status {
    if !error.use_stderr() {
        let printed = error.print().and_then(|()| io::Write::flush(&mut io::stdout()));
        return console::exit_status(Status::Answered, printed.err().as_ref());
    }
    if std::env::args_os().any(|argument| argument == "--json") {
        let mut console = Console::new(true);
        Outcome::of_error(arguments::diagnostic(error), &mut console);
        console.flush();
    } else {
        let _ = error.print();
    }
    Status::BadUsage
}

/// `asked_for` gets the exit status of a program.
fn session(matches: &ArgMatches, asked_for: &mut u8, console: &mut Console) -> Status {
    let mut settings = Settings::default();
    let configured =
        config::apply(arguments::config_path(matches), &mut settings).and(arguments::apply(matches, &mut settings));
    console.set_color(settings.color);
    if let Err(error) = configured {
        Outcome::of_error(error, console);
        return Status::BadUsage;
    }
    if let Some((exercise, files, format)) = arguments::marking(matches) {
        return marking::run(settings, &exercise, &files, format, console);
    }
    let inputs = arguments::inputs(matches);
    if let Some((path, io)) = arguments::program(matches) {
        return program::run(settings, inputs, &path, io, console).map_or_else(
            |failed| failed.status,
            |status| {
                *asked_for = status;
                Status::Answered
            },
        );
    }
    let is_interactive = io::stdin().is_terminal();
    let stays = matches.get_flag(arguments::REPL) || inputs.is_empty();
    let opens_prompt = stays && is_interactive;
    interrupt::install(opens_prompt);

    let loads_startup = opens_prompt || matches.get_flag(arguments::REPL);
    let startup = if loads_startup { settings.startup.clone() } else { Vec::new() };
    let mut interpreter = Interpreter::new(settings, Rc::new(host::Terminal(console.streams())));
    let mut outcome = Outcome::default();
    for path in startup {
        outcome.absorb(Outcome { halted: false, ..interpreter.run_file(&path, console) });
    }
    let piped = (stays && !is_interactive).then(|| Input::File("-".into()));
    for input in inputs.into_iter().chain(piped) {
        if outcome.halted || outcome.quit {
            break;
        }
        outcome.absorb(match input {
            Input::Text(text) => interpreter.run_input(&text, Channel::Argument, console),
            Input::File(path) if path == Path::new("-") => interpreter.run_piped(io::stdin().lock(), console),
            Input::File(path) => interpreter.run_file(&path, console),
        });
    }
    interpreter.report_checks(console);
    let status = if opens_prompt && !outcome.quit { prompt::run(&mut interpreter, console) } else { outcome.status };
    // The process is about to end, and freeing a large session piece by piece takes a while.
    std::mem::forget(interpreter);
    status
}
