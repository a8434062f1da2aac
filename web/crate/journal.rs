//! The statements typed at the prompt. The page stores them, and the session is made again from them.

use lambada::frontend::{self, Channel, Effect, Interpreter, Sink};
use serde::{Deserialize, Serialize};

use crate::settings::{Named, syntax_name, syntax_named, to_named};

#[derive(Deserialize)]
pub struct Statement {
    text: String,
    syntax: String,
}

/// What the page is told after each statement.
#[derive(Serialize)]
pub struct Entry<'a> {
    text: &'a str,
    syntax: String,
    effect: &'static str,
    names: Vec<String>,
    settings: Named,
}

impl<'a> From<frontend::Typed<'a>> for Entry<'a> {
    fn from(typed: frontend::Typed<'a>) -> Self {
        let (effect, names) = match typed.effect {
            Effect::None => ("none", Vec::new()),
            Effect::Defines(names) => ("defines", names),
            Effect::Undefines(name) => ("undefines", vec![name]),
            Effect::Evaluates => ("evaluates", Vec::new()),
            Effect::Imports => ("imports", Vec::new()),
            Effect::Loads => ("loads", Vec::new()),
            Effect::Resets => ("resets", Vec::new()),
        };
        Self { text: typed.text, syntax: syntax_name(typed.syntax), effect, names, settings: to_named(typed.settings) }
    }
}

pub fn replay(interpreter: &mut Interpreter, typed: &[Statement], sink: &mut dyn Sink) {
    interpreter.replaying(|interpreter| {
        for Statement { text, syntax } in typed {
            interpreter.settings.syntax = syntax_named(syntax);
            interpreter.run_input(text, Channel::Prompt, sink);
        }
    });
}
