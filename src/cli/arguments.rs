//! The command line. `--help`, the shell completions and the man page all come from here.

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use clap::{Arg, ArgAction, ArgMatches, Command, ValueHint, value_parser};
use clap_complete::Shell;
use lambada::frontend::{Diagnostic, IO_NAMES, SETTINGS, Setting, Settings, Severity, Values};

use super::marking::Format;

pub const JSON: &str = "json";
pub const REPL: &str = "repl";
const FILES: &str = "files";
const INPUT: &str = "input";
const EVAL: &str = "eval";
const CONFIG: &str = "config";
const COMPLETIONS: &str = "completions";
const RUN: &str = "run";
const IO: &str = "io";
const MARK: &str = "mark";
const CSV: &str = "csv";
const MAN: &str = "man";

const AFTER_HELP: &str = "\
With no FILE or -e, lambada opens the prompt, or runs piped input. Type :help there.

Examples:
  lambada -e 'u (u u)'
  lambada --trace -e 'u u x'
  lambada --syntax textbook
  lambada --run filter.lam < input.txt
  lambada --mark exercise.lc handed-in/*.lc

Exit status: 0 all answered, 1 an error in the input, 2 bad flags or config,
3 no answer because of a loop or a limit, 130 interrupted.";

pub enum Input {
    File(PathBuf),
    Text(String),
}

fn paths(id: &'static str) -> Arg {
    Arg::new(id).value_name("FILE").value_parser(value_parser!(PathBuf)).value_hint(ValueHint::FilePath)
}

fn switch(id: impl Into<String>) -> Arg {
    let id: String = id.into();
    Arg::new(id.clone()).long(id).action(ArgAction::SetTrue)
}

pub fn command() -> Command {
    Command::new(env!("CARGO_PKG_NAME"))
        .version(env!("CARGO_PKG_VERSION"))
        .about(env!("CARGO_PKG_DESCRIPTION"))
        .after_help(AFTER_HELP)
        .args_override_self(true)
        .args([
            paths(FILES).action(ArgAction::Append).help("Files to run, in order with -i and -e; - is standard input"),
            paths(INPUT).short('i').long(INPUT).action(ArgAction::Append).help("The same as FILE"),
            (Arg::new(EVAL)
                .short('e')
                .long(EVAL)
                .value_name("INPUT")
                .action(ArgAction::Append)
                .allow_hyphen_values(true))
            .help("Run anything that the prompt takes"),
            paths(RUN)
                .long(RUN)
                .conflicts_with_all([JSON, REPL])
                .help("Apply the file's last expression, or its main, to standard input; - reads the program from there first"),
            Arg::new(IO)
                .long(IO)
                .requires(RUN)
                .value_name("WORD")
                .value_parser(IO_NAMES.map(|(name, _)| name))
                .help("What the program takes and gives [default: by its syntax]"),
            paths(MARK)
                .long(MARK)
                .value_name("EXERCISE")
                .requires(FILES)
                .conflicts_with_all([RUN, REPL, EVAL, INPUT])
                .help("Mark each FILE against the proofs and checks of an exercise"),
            switch(CSV).requires(MARK).conflicts_with(JSON).help("Print the marks as CSV"),
            switch(REPL).help("Open the prompt afterwards"),
            switch(JSON).help("Print one JSON object a line, errors too"),
            paths(CONFIG)
                .long(CONFIG)
                .help("The config file, in place of $LAMBADA_CONFIG or lambada/config.toml in the config folder"),
            Arg::new(COMPLETIONS)
                .long(COMPLETIONS)
                .value_name("SHELL")
                .value_parser(value_parser!(Shell))
                .help("Print a completion script"),
            switch(MAN).help("Print the man page"),
        ])
        .next_help_heading("Settings (also config keys and :set names)")
        .args(SETTINGS.iter().flat_map(flags))
}

/// A switch has a flag for each way, so that either can beat the config.
fn flags(setting: &Setting) -> Vec<Arg> {
    let (name, default) = (setting.name, (setting.get)(&Settings::default()));
    let plain = Arg::new(name).long(name).help(format!("{} [default: {default}]", setting.help));
    match setting.values {
        Values::Switch => {
            let (on, off) = (
                switch(name).help(setting.help),
                switch(format!("no-{name}")).help(format!("Do not {}", setting.help.to_lowercase())),
            );
            vec![on.hide(default == "on"), off.hide(default != "on").overrides_with(name)]
        }
        Values::Choice(choices) => {
            vec![plain.value_name("WORD").value_parser(PossibleValuesParser::new(choices())).ignore_case(true)]
        }
        Values::Other(placeholder, _) => vec![plain.value_name(placeholder)],
        Values::Names => vec![plain.value_name("NAMES")],
        Values::Files => {
            vec![plain.help(setting.help).value_name("FILE").value_hint(ValueHint::FilePath).action(ArgAction::Append)]
        }
    }
}

pub fn apply(matches: &ArgMatches, settings: &mut Settings) -> Result<(), Diagnostic> {
    for setting in &SETTINGS {
        let value = match setting.values {
            Values::Switch if matches.get_flag(setting.name) => Some("on".to_owned()),
            Values::Switch => matches.get_flag(&format!("no-{}", setting.name)).then(|| "off".to_owned()),
            _ => matches
                .get_many::<String>(setting.name)
                .map(|values| values.cloned().collect::<Vec<String>>().join("\n")),
        };
        if let Some(value) = value {
            setting.set(settings, &value).map_err(|error| Diagnostic::new(Severity::Error, error.to_string()))?;
        }
    }
    Ok(())
}

pub fn config_path(matches: &ArgMatches) -> Option<PathBuf> {
    matches.get_one(CONFIG).cloned()
}

/// The file to run, and its convention if one is named.
pub fn program(matches: &ArgMatches) -> Option<(PathBuf, Option<lambada::Io>)> {
    let named = |word: &String| IO_NAMES.into_iter().find(|(name, _)| name == word).map(|(_, io)| io);
    Some((matches.get_one(RUN).cloned()?, matches.get_one(IO).and_then(named)))
}

/// The exercise, the files to mark, and how to print their marks.
pub fn marking(matches: &ArgMatches) -> Option<(PathBuf, Vec<PathBuf>, Format)> {
    let format = [(JSON, Format::Json), (CSV, Format::Csv)].into_iter().find(|(flag, _)| matches.get_flag(flag));
    let files = matches.get_many(FILES)?.cloned().collect();
    Some((matches.get_one(MARK).cloned()?, files, format.map_or(Format::Table, |(_, format)| format)))
}

/// Files and texts in the order given.
pub fn inputs(matches: &ArgMatches) -> Vec<Input> {
    let positions = |id: &str| matches.indices_of(id).into_iter().flatten();
    let files = |id: &str| positions(id).zip(matches.get_many(id).into_iter().flatten().cloned().map(Input::File));
    let texts = positions(EVAL).zip(matches.get_many(EVAL).into_iter().flatten().cloned().map(Input::Text));
    let mut inputs: Vec<(usize, Input)> = files(FILES).chain(files(INPUT)).chain(texts).collect();
    inputs.sort_by_key(|&(position, _)| position);
    inputs.into_iter().map(|(_, input)| input).collect()
}

/// The completion script or man page, if one is asked for.
pub fn generated_text(matches: &ArgMatches) -> Option<String> {
    let mut text = Vec::new();
    if let Some(&shell) = matches.get_one::<Shell>(COMPLETIONS) {
        clap_complete::generate(shell, &mut command(), env!("CARGO_PKG_NAME"), &mut text);
    } else if matches.get_flag(MAN) {
        clap_mangen::Man::new(command()).render(&mut text).ok()?;
    } else {
        return None;
    }
    String::from_utf8(text).ok()
}

pub fn diagnostic(error: &clap::Error) -> Diagnostic {
    let text = error.render().to_string();
    Diagnostic::new(Severity::Error, text.lines().next().unwrap_or_default().trim_start_matches("error: "))
}
