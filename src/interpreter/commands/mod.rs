//! Sends each command to the part that carries it out.

mod help;

use std::path::Path;

use super::files::write_file;
use super::statement::Run;
use super::{Channel, Interpreter};
use crate::answer::forms::Form;
use crate::budget::Budget;
use crate::frontend::{Medium, Outcome, Reply, SETTINGS, Setting};
use crate::host::{Existing, Host, typed_path};
use crate::nearest::nearest;
use crate::observe::Equality;
use crate::report::{Failure, Fallible, Problem, counted};
use crate::rewrite::eta_reduce;
use crate::settings::Values;
use crate::syntax::Syntax;
use crate::syntax::ast::ExprId;
use crate::syntax::command::{
    COMMANDS, Command, Comparison, Query, Word, {self},
};
use crate::term::Term;

/// Why `word` names no single command.
pub fn no_such_command(word: &Word) -> Failure {
    let (text, matching) = (word.text.trim_start_matches(':'), command::matching(&word.text));
    let (problem, hint) = if matching.is_empty() || text.is_empty() {
        let near = nearest(text, COMMANDS.iter().map(|entry| entry.name));
        let hint = near.map_or("`:help` lists the commands".to_owned(), |near| format!("did you mean `:{near}`?"));
        (Problem::Unknown { kind: "command", word: format!(":{text}") }, hint)
    } else {
        let names: Vec<String> = matching.iter().map(|entry| format!(":{}", entry.name)).collect();
        (Problem::Ambiguous(text.to_owned()), format!("type more of one of {}", names.join(", ")))
    };
    problem.at(word.span).with_hint(Some(hint))
}

impl Interpreter {
    pub fn command(&mut self, command: &Command, run: &mut Run) -> Fallible<Outcome> {
        match command {
            Command::Query(query, expr) => {
                self.on_term(*expr, run, |this, term, run, budget| this.query(*query, term, run, budget))?
            }
            Command::Trace(expr) => self.on_term(*expr, run, Self::trace_command)?,
            Command::SwitchTrace(wanted) => {
                self.settings.trace = wanted.unwrap_or(!self.settings.trace);
                run.confirm(if self.settings.trace { "tracing is on" } else { "tracing is off" })?;
            }
            Command::Step(count, expr) => {
                let start = expr.map(|expr| self.lower(expr, run)).transpose()?;
                self.step_command(*count, start, run)?;
            }
            Command::As(written, expr) => {
                let wanted = self.resolve_type(written)?;
                self.on_term(*expr, run, |this, term, run, budget| run.answer(this.literal(term, &wanted, budget)?))?;
            }
            Command::Compare(comparison, left, right) => self.in_passing(|this| {
                let left = this.lower(*left, run)?;
                this.on_term(*right, run, |this, right, run, budget| {
                    let holds = match comparison {
                        Comparison::Beta => this.equality(left, right, budget)? != Equality::Different,
                        Comparison::Alpha => this.terms.alpha_equal(left, right, budget)?,
                    };
                    run.answer(holds.to_string())
                })
            })?,
            Command::Rename(old, new, expr) => {
                self.on_term(*expr, run, |this, term, run, budget| {
                    run.answer(this.rename(*old, *new, term, run.syntax, budget)?)
                })?;
            }
            Command::To(form, expr) => {
                let form = Form::named(form)?;
                let width = if let Medium::Screen(width) = run.sink.medium() { Some(width) } else { None };
                self.on_term(*expr, run, |this, term, run, budget| {
                    run.answer(this.convert(form, term, run.syntax, width, budget)?)
                })?;
            }
            Command::Export(file, expr) => {
                let (form, syntax) =
                    (Form::for_file(file)?, Syntax::of_path(Path::new(&file.text)).unwrap_or(Syntax::Let));
                self.on_term(*expr, run, |this, term, run, budget| {
                    write(
                        file,
                        &(this.convert(form, term, syntax, None, budget)? + form.file_ending()),
                        run,
                        &*this.host,
                    )
                })?;
            }
            Command::Save(file) => {
                if Syntax::of_path(Path::new(&file.text)).is_some_and(|syntax| syntax != Syntax::Let) {
                    return Err(Problem::NotLetExtension.at(file.span));
                }
                write(file, &self.saved_text()?, run, &*self.host)?;
            }
            Command::Load(file) => {
                return self.load_command(&self.nearby(&file.text, true), run).map_err(|failure| failure.at(file.span));
            }
            Command::Reload => return self.load_command(&self.last_loaded()?, run),
            Command::Browse(part) => self.browse(part.as_ref().map_or("", |word| &word.text), run)?,
            Command::Info(name) => self.info(name, run)?,
            Command::Undefine(word) => {
                if !self.terms.names.find(&word.text).is_some_and(|name| self.scope.undefine(name)) {
                    return Err(Problem::NotTheUsers(word.text.clone()).at(word.span));
                }
            }
            Command::Reset => {
                self.reset();
                run.confirm("all your definitions are gone")?;
            }
            Command::Set(name, value) => self.set(name.as_ref(), value.as_ref(), run)?,
            Command::Help(topic) => run.sink.reply(Reply::Listing(help::help(topic.as_ref())?))?,
            Command::Quit => {
                // What a file says must not keep a later check from running.
                run.has_quit = true;
                let quit = run.channel != Channel::File;
                return Ok(Outcome { halted: quit, quit, ..Outcome::default() });
            }
            Command::Unknown(word) => return Err(no_such_command(word)),
        }
        Ok(Outcome::default())
    }

    /// One evaluation of a command's expression. A failure points at that expression.
    fn on_term(
        &mut self,
        expr: ExprId,
        run: &mut Run,
        work: impl FnOnce(&mut Self, Term, &mut Run, &Budget) -> Fallible<()>,
    ) -> Fallible<()> {
        let result = self.in_passing(|this| {
            let term = this.lower(expr, run)?;
            this.evaluation(run, |this, run, budget| work(this, term, run, budget))
        });
        result.map_err(|failure| if failure.stop().is_some() { failure } else { failure.at(run.script.span(expr)) })
    }

    fn query(&mut self, query: Query, term: Term, run: &mut Run, budget: &Budget) -> Fallible<()> {
        let (syntax, strategy) = (run.syntax, self.settings.strategy_for(run.syntax));
        let answer = match query {
            Query::Value => {
                let (value, _) =
                    self.value(term, strategy, budget).map_err(|stop| self.explain_no_value(stop, term, strategy))?;
                self.write(value, syntax, None, budget)?.text
            }
            Query::Observe => self.observation(term, syntax, budget)?.to_string(),
            Query::NormalForm => self.normal_form_text(term, syntax, budget)?,
            Query::Print => return self.print_text(term, run, budget),
            Query::Variables => self.variables(term, syntax, budget)?,
            Query::Eta => {
                let reduced = eta_reduce(&mut self.terms, term, budget)?;
                self.show(reduced, syntax, budget)?
            }
        };
        run.answer(answer)
    }

    fn load_command(&mut self, path: &Path, run: &mut Run) -> Fallible<Outcome> {
        let first = self.scope.new_batch();
        let loaded = self.load(path, run.sink)?;
        if loaded.is_ok() && run.channel == Channel::Prompt {
            let count = self.scope.user_entries().filter(|(_, entry)| entry.batch > first).count();
            run.confirm(format!("loaded {} with {}", path.display(), counted(count as u64, "definition")))?;
        }
        Ok(loaded.unwrap_or_else(|unparsed| unparsed))
    }

    fn reset(&mut self) {
        self.scope.retract(|_| true);
        self.scope.last = None;
        self.loaded.clear();
        self.stepping = None;
    }

    fn set(&mut self, name: Option<&Word>, value: Option<&Word>, run: &mut Run) -> Fallible<()> {
        let Some(name) = name else {
            let rows = SETTINGS
                .iter()
                .map(|setting| format!("{:13} {:7}  {}", setting.name, (setting.get)(&self.settings), setting.help));
            return Ok(run.sink.reply(Reply::Listing(rows.collect::<Vec<String>>().join("\n")))?);
        };
        let setting = Setting::named(&name.text).map_err(|error| Problem::Setting(error).at(name.span))?;
        match value {
            None => run.answer((setting.get)(&self.settings)),
            Some(value) => {
                let text = if matches!(setting.values, Values::Files) {
                    value.text.replace(", ", "\n")
                } else {
                    value.text.clone()
                };
                setting.set(&mut self.settings, &text).map_err(|error| Problem::Setting(error).at(value.span))?;
                run.sink.set_color(self.settings.color);
                Ok(())
            }
        }
    }
}

fn write(file: &Word, text: &str, run: &mut Run, host: &dyn Host) -> Fallible<()> {
    let existing = if run.channel == Channel::File { Existing::Keep } else { Existing::Replace };
    write_file(&typed_path(&file.text, host), text.as_bytes(), existing, host)
        .map_err(|failure| failure.at(file.span))?;
    Ok(run.confirm(format!("wrote {}", file.text))?)
}
