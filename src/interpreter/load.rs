//! Running whole inputs: typed text, pipes, files, imports and the prelude.

use std::io::Read;
use std::path::Path;
use std::rc::Rc;

use super::detect::Clues;
use super::files::{LastLoad, OpenFile, as_text, read_file};
use super::program::Program;
use super::run::Run;
use super::{Channel, Interpreter};
use crate::budget::Bounded;
use crate::host::read_within;
use crate::report::{Diagnostic, Failure, Fallible, Medium, Outcome, Problem, Reply, Severity, Sink, Status};
use crate::scope::Batch;
use crate::stdlib::Importable;
use crate::syntax::ast::{Extension, Script};
use crate::syntax::{self, Lookup, MOST_ERRORS, Source, Syntax};

const STANDARD_INPUT: &str = "<stdin>";

/// A text that has been parsed.
struct Parsed {
    source: Rc<Source>,
    script: Rc<Script>,
    /// Whether it was typed at the Lambada prompt, and is read as textbook.
    is_book_term: bool,
}

pub struct Silence;

impl Sink for Silence {
    fn medium(&self) -> Medium {
        Medium::Stream
    }

    fn reply(&mut self, _: Reply) -> Bounded<()> {
        Ok(())
    }
}

impl Interpreter {
    /// Runs text that was typed at the prompt or given as an argument.
    pub fn run_input(&mut self, text: &str, channel: Channel, sink: &mut dyn Sink) -> Outcome {
        let syntax = self.typed_syntax();
        // In the linear syntax the Enter key is the line feed that defines.
        let ending = if channel == Channel::Prompt && syntax.about().has_terminators { "\n" } else { "" };
        let source = Source::new("<input>", format!("{text}{ending}"));
        if text.len() > syntax::MOST_INPUT_BYTES {
            return self.fail(Problem::TooLarge("the input".to_owned()).into(), None, sink);
        }
        let script = self.with_parser(|context| syntax::parse_input(&source.text, syntax, context));
        let mut script = self.with_needs_met(script);
        let may_switch = channel == Channel::Prompt && self.settings.syntax.is_none();
        let book_term = may_switch.then(|| self.as_book_term(&source, &script)).flatten();
        let is_book_term = book_term.is_some();
        match book_term {
            Some(term) => script = term,
            None => self.suggest_syntax(&source.text, syntax, &mut script),
        }
        if !script.errors.is_empty() {
            return self.report_errors(&script, &source, sink);
        }
        let outcome = self.run_parsed(&Parsed { source, script: script.into(), is_book_term }, channel, sink);
        if channel == Channel::Prompt {
            self.checks.report(2, sink);
        }
        outcome
    }

    /// Runs piped input like a file.
    pub fn run_piped(&mut self, input: impl Read, sink: &mut dyn Sink) -> Outcome {
        let parsed = match as_text(read_within(input, syntax::MOST_INPUT_BYTES), STANDARD_INPUT, self.clues(None, None))
        {
            Ok(text) => self.parse(Source::new(STANDARD_INPUT, text), self.clues(None, None), Channel::File, sink),
            Err(failure) => Err(self.fail(failure, None, sink)),
        };
        parsed.map_or_else(Outcome::halting, |parsed| self.run_parsed(&parsed, Channel::File, sink))
    }

    /// Loads the definitions of a file, and keeps its last expression as `it` without evaluating it.
    /// Gives what that leaves for a run.
    pub fn load_program(&mut self, path: &Path, sink: &mut dyn Sink) -> Result<Program, Outcome> {
        let clues = self.clues(Some(path), None);
        let text = read_file(path, clues, &*self.host).map_err(|failure| self.fail(failure, None, sink))?;
        self.load_program_text(path, text, sink)
    }

    /// Like [`Self::load_program`], from a pipe. It reads no further than the end of a binary term.
    pub fn load_piped_program(&mut self, input: impl Read, sink: &mut dyn Sink) -> Result<Program, Outcome> {
        let bytes = syntax::read_program(self.typed_syntax(), input);
        let text = as_text(bytes, STANDARD_INPUT, self.clues(None, None));
        let text = text.map_err(|failure| self.fail(failure, None, sink))?;
        self.load_program_text(Path::new(STANDARD_INPUT), text, sink)
    }

    fn load_program_text(&mut self, path: &Path, text: String, sink: &mut dyn Sink) -> Result<Program, Outcome> {
        let (clues, before) = (self.clues(Some(path), None), self.scope.last);
        let parsed = self.parse(Source::new(path.display().to_string(), text), clues, Channel::Program, sink)?;
        let outcome = self.run_open(OpenFile::at(path, &*self.host), &parsed, Channel::Program, sink);
        if outcome.status != Status::Answered {
            return Err(outcome);
        }
        let syntax = parsed.script.statements.last().map_or(Syntax::Let, |last| last.syntax);
        let expression = self.scope.last.filter(|_| self.scope.last != before).map(|(_, term)| term);
        Ok(Program { expression, syntax, input: parsed.script.input.clone() })
    }

    /// Runs a FILE argument. If it cannot be read or parsed, what follows it must not run.
    pub fn run_file(&mut self, path: &Path, sink: &mut dyn Sink) -> Outcome {
        match self.load(path, Channel::File, sink) {
            Ok(Ok(outcome)) => outcome,
            Ok(Err(unparsed)) => unparsed.halting(),
            Err(failure) => self.fail(failure, None, sink).halting(),
        }
    }

    pub fn fail(&self, failure: Failure, source: Option<&Rc<Source>>, sink: &mut dyn Sink) -> Outcome {
        Outcome::of_error(failure.diagnostic(source, self.settings.limits), sink)
    }

    pub(super) fn clues(&self, path: Option<&Path>, importer: Option<Syntax>) -> Clues {
        let own = path.and_then(|path| self.editor.syntaxes.get(&self.host.locate(path)?).copied());
        Clues { extension: path.and_then(Syntax::of_path), setting: own.unwrap_or(self.settings.syntax), importer }
    }

    /// A text with syntax errors is refused, and they have been reported. An editor gets them when it runs the rest.
    fn parse(
        &mut self,
        source: Rc<Source>,
        clues: Clues,
        channel: Channel,
        sink: &mut dyn Sink,
    ) -> Result<Parsed, Outcome> {
        let (script, guessed) = self.parse_detecting(&source.text, clues);
        // A closed output shows again at the first answer.
        let mut note = |message| _ = sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, message)));
        if let Some(syntax) = guessed {
            note(format!("reading {} as {} syntax", source.name, syntax.about().name));
        }
        let is_empty = script.statements.is_empty() && script.errors.is_empty();
        if is_empty && channel != Channel::Editor && !source.text.trim().is_empty() {
            let has_hash = source.text.lines().any(|line| line.trim_start().starts_with('#') && line.contains('='));
            let hint = if has_hash { ", and a name that starts with `#` needs backquotes" } else { "" };
            note(format!("{} defines nothing: every line is a comment{hint}", source.name));
        }
        if !script.errors.is_empty() && channel != Channel::Editor {
            return Err(self.report_errors(&script, &source, sink));
        }
        Ok(Parsed { source, script: script.into(), is_book_term: false })
    }

    fn report_errors(&self, script: &Script, source: &Rc<Source>, sink: &mut dyn Sink) -> Outcome {
        let mut outcome = Outcome::default();
        script.errors.iter().for_each(|error| outcome.absorb(self.fail(error.clone().into(), Some(source), sink)));
        if script.errors.len() >= MOST_ERRORS {
            let note = format!("after {MOST_ERRORS} errors, the rest of {} is not read", source.name);
            let _ = sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, note)));
        }
        outcome
    }

    fn run_parsed(&mut self, parsed: &Parsed, channel: Channel, sink: &mut dyn Sink) -> Outcome {
        let bytes = parsed.script.bytes() + parsed.source.text.len();
        self.files.bytes += bytes;
        let refused = self.report_errors(&parsed.script, &parsed.source, sink);
        let mut run = Run::new(&parsed.source, Rc::clone(&parsed.script), channel, self.scope.new_batch(), sink);
        (run.outcome, run.outline.is_book_term) = (refused, parsed.is_book_term);
        let outcome = self.run_script(&mut run);
        self.files.bytes -= bytes;
        outcome
    }

    fn run_open(&mut self, file: OpenFile, parsed: &Parsed, channel: Channel, sink: &mut dyn Sink) -> Outcome {
        self.files.loaded.insert(file.identity.clone());
        self.files.loading.push(file);
        let outcome = self.reading_budget().deeper(|| Fallible::Ok(self.run_parsed(parsed, channel, sink)));
        let outcome = outcome.unwrap_or_else(|failure| self.fail(failure, None, sink));
        self.files.loading.pop();
        outcome
    }

    /// Runs a file. If it is the last one loaded, its old definitions go, once it has parsed.
    /// The inner `Err` is a file that did not parse.
    pub fn load(&mut self, path: &Path, channel: Channel, sink: &mut dyn Sink) -> Fallible<Result<Outcome, Outcome>> {
        let file = OpenFile::at(path, &*self.host);
        self.files.refuse_cycle(&file)?;
        let source =
            Source::new(path.display().to_string(), read_file(path, self.clues(Some(path), None), &*self.host)?);
        let earlier = self.files.last_load.take_if(|last| last.identity == file.identity);
        let before = earlier.as_ref().map(|last| {
            let before = (self.scope.clone(), self.files.loaded.clone());
            self.scope.retract(|batch| last.batches.contains(&batch));
            last.imports.iter().for_each(|import| _ = self.files.loaded.remove(import));
            before
        });
        let (first, already) = (self.scope.new_batch(), self.files.loaded.clone());
        let mut this = LastLoad {
            path: path.to_owned(),
            identity: file.identity.clone(),
            batches: first..first,
            imports: Vec::new(),
        };
        let result = self
            .parse(source, self.clues(Some(path), None), channel, sink)
            .map(|parsed| self.run_open(file, &parsed, channel, sink));
        if let (Err(_), Some(before), Some(earlier)) = (&result, before, earlier) {
            (self.scope, self.files.loaded) = before;
            this = earlier;
        } else {
            this.batches.end = self.scope.new_batch();
            this.imports = self.files.loaded.difference(&already).cloned().collect();
        }
        self.files.last_load = Some(this);
        Ok(result)
    }

    pub fn import(
        &mut self,
        written: &str,
        extension: Extension,
        syntax: Syntax,
        sink: &mut dyn Sink,
    ) -> Fallible<Outcome> {
        // Lamb's own paths start from the current folder.
        let mut path = self.files.nearby(written, syntax.about().lookup == Lookup::WhenUsed, &*self.host);
        if extension == Extension::Implied {
            let own = self.files.loading.last().and_then(|open| open.path.extension()?.to_str());
            let endings = own.into_iter().chain(syntax.about().extensions.iter().copied());
            let mut paths = endings.map(|ending| path.with_added_extension(ending)).peekable();
            let likeliest = paths.peek().cloned();
            path =
                paths.chain([path.clone()]).find(|path| self.host.locate(path).is_some()).or(likeliest).unwrap_or(path);
        }
        // Lamb takes `m.lamb` for the file `m.l`.
        if syntax.about().lookup == Lookup::WhenUsed && written.ends_with(".lamb") && self.host.locate(&path).is_none()
        {
            let short = self.files.nearby(&written[..written.len() - "amb".len()], true, &*self.host);
            if self.host.locate(&short).is_some() || Importable::at(&short).is_some() {
                path = short;
            }
        }
        let built_in = Importable::at(&path).or_else(|| Importable::at(Path::new(written)));
        let built_in = built_in.filter(|_| self.host.locate(&path).is_none());
        if let Some(library) = &built_in {
            path = library.path.into();
        }
        let file = OpenFile::at(&path, &*self.host);
        self.files.refuse_cycle(&file)?;
        if self.files.loaded.contains(&file.identity) {
            return Ok(Outcome::default());
        }
        let text = match built_in {
            Some(library) => library.text.to_owned(),
            None => read_file(&path, self.clues(Some(&path), Some(syntax)), &*self.host)?,
        };
        let name = path.display().to_string();
        let (first, identity) = (self.scope.new_batch(), file.identity.clone());
        let parsed = self.parse(Source::new(&name, text), self.clues(Some(&path), Some(syntax)), Channel::Import, sink);
        let outcome = parsed.map_or_else(|failed| failed, |parsed| self.run_open(file, &parsed, Channel::Import, sink));
        if outcome.status == Status::Answered {
            return Ok(outcome);
        }
        // What it imported in turn is whole, and stays.
        self.scope.retract(|batch| batch == first.next());
        self.files.loaded.remove(&identity);
        if outcome.status == Status::BadInput { Err(Problem::ImportFailed(name).into()) } else { Ok(outcome) }
    }

    pub fn load_library(&mut self, source: &Rc<Source>, syntax: Syntax) {
        self.is_reading_prelude = true;
        let user = self.scope.set_user_aside();
        let script = self.with_parser(|context| syntax::parse_file(&source.text, syntax, context));
        self.run_script(&mut Run::new(source, script.into(), Channel::Import, Batch::PRELUDE, &mut Silence));
        self.scope.restore_user(user);
        self.is_reading_prelude = false;
    }
}
