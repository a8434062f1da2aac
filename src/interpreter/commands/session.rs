//! The commands about the session itself.

use super::help::help;
use super::{Call, Command, Family};
use crate::interpreter::Channel;
use crate::report::{Fallible, Outcome, Problem, Reply};
use crate::settings::{SETTINGS, Setting, Values};
use crate::syntax::command::Parameter;

pub const FAMILY: Family = Family { title: "session", commands: COMMANDS };

const COMMANDS: &[Command] = &[
    Command {
        name: "set",
        takes: &[Parameter::Setting, Parameter::Value],
        run: set,
        usage: ":set [NAME [VALUE]]",
        summary: "shows or changes settings",
        details: "Each setting is also a flag and a key of the config file.",
        example: (":set strategy normal", ""),
    },
    Command {
        name: "help",
        takes: &[Parameter::Topic],
        run: |call| Ok(call.run.sink.reply(Reply::Listing(help(call.given.words.first(), call.run.syntax)?))?),
        usage: ":help [NAME]",
        summary: "an overview, or one command, strategy, syntax or setting",
        details: "Any unambiguous prefix names a command.",
        example: (
            ":help lazy",
            "strategy need          Call by need, in the words of the program; a library call is one step. Also lazy, call-by-need.",
        ),
    },
    Command {
        name: "quit",
        takes: &[],
        run: quit,
        usage: ":quit",
        summary: "leaves, as Ctrl-D does",
        details: "In a file it ends only that file.",
        example: (":quit", ""),
    },
];

fn set(Call { interpreter, run, given }: &mut Call) -> Fallible<()> {
    let settings = &mut interpreter.settings;
    let Some(name) = given.words.first() else {
        let row = |setting: &Setting| format!("{:13} {:7}  {}", setting.name, (setting.get)(settings), setting.help);
        return Ok(run.sink.reply(Reply::Listing(SETTINGS.iter().map(row).collect::<Vec<String>>().join("\n")))?);
    };
    let setting = Setting::named(&name.text).map_err(|error| Problem::Setting(error).at(name.span))?;
    let Some(value) = given.words.get(1) else { return run.answer((setting.get)(settings)) };
    let text =
        if matches!(setting.values, Values::Files) { value.text.replace(", ", "\n") } else { value.text.clone() };
    setting.set(settings, &text).map_err(|error| Problem::Setting(error).at(value.span))?;
    run.sink.set_color(settings.color);
    Ok(())
}

/// What a file says must not keep a later check from running, so there it ends only that file.
fn quit(Call { run, .. }: &mut Call) -> Fallible<()> {
    let quit = run.channel != Channel::File;
    run.has_quit = true;
    run.outcome.absorb(Outcome { halted: quit, quit, ..Outcome::default() });
    Ok(())
}
