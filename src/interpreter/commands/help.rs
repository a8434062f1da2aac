//! `:help`, written from the tables.

use std::fmt::Write;

use super::{Command, FAMILIES, Family, commands, matching, no_such_command};
use crate::answer::forms::FORMS;
use crate::nearest::nearest;
use crate::report::Fallible;
use crate::rewrite::STRATEGIES;
use crate::settings::{SETTINGS, Setting, Settings};
use crate::syntax::command::{Parameter, Word};
use crate::syntax::{SYNTAXES, Syntax};

const OVERVIEW: &str = "\
Type an expression to see its answer, its observation and how else it reads.
  u (u u)                 Lambada: application, and the one combinator u
  \\x y -> y x             a function; λx.λy.y x is the same
  let i = u u in i (i u)  local names; `it` is the last expression
  twice f x = f (f x)     a definition; it may use itself
  3  #3  \"text\"  [1, 2]   Scott numeral, Church numeral, string, list
  data Bit = O | L        a type, and its constructors
  assert add 1 1 == 2     a check
  #import \"other.lam\"     the definitions of a file; -- starts a comment
For a course, `:set syntax textbook` reads (λxy.yx)ab as a book does.

Commands (any unambiguous prefix will do):";
const COURSE_OVERVIEW: &str = "\
Type a term of the lambda calculus to see its normal form.
  (λx.λy.y x) a b         \\x y -> y x is the same function, and so is λxy.yx
  TWICE = λf.λx.f (f x)   a definition; digits are Church numerals
  (λy.x y)[x := y]        a substitution
  :trace (λx.x x) y       each step; :step takes one at a time
  :compare E              call by name, call by value, normal order and others
  assert TWICE == 2       a check; `:help proofs` is about checked steps
  #import \"other.lc\"      the definitions of a file; -- starts a comment
`:set syntax let` is for Lambada, the language of one combinator.

Commands (any unambiguous prefix will do):";
const PROOFS: &str = "\
A proof is a term and its steps, in the textbook syntax. An empty line ends it.
  eval first : (λx.λy.x) a b
    =b> (λy.a) b
    =b> a
`eval` must end in a normal form, and `conf` need not.
  =a>            only bound names change
  =d>            definitions are unfolded or folded
  =b>            any one β step
  =e>            one η step
  =n> =p>        one step in normal or applicative order
  =*> =n*> =p*>  any number of steps
  =~>            the normal form
  <b= <*= …      the same, from right to left
With :s, :h or :w before its `>`, a step must reach a normal form, a head normal form or a weak one.";
const FURTHER: &str = "`:help NAME` explains a command, strategy, syntax or setting.\n\
                       `:help strategies`, `:help syntaxes` and `:help settings` list those.";
const OTHER_TOPICS: [&str; 4] = ["strategies", "syntaxes", "settings", "proofs"];

/// The words that `:help` takes.
pub fn topics() -> impl Iterator<Item = &'static str> + Clone {
    (commands().map(|command| command.name))
        .chain(STRATEGIES.iter().flat_map(|(_, about)| about.names).copied())
        .chain(SYNTAXES.iter().map(|(_, about)| about.name))
        .chain(SETTINGS.iter().map(|setting| setting.name))
        .chain(OTHER_TOPICS)
}

pub fn help(topic: Option<&Word>, syntax: Syntax) -> Fallible<String> {
    let Some(topic) = topic else {
        let row = |family: &Family| {
            let names: Vec<String> = family.commands.iter().map(|command| format!(":{}", command.name)).collect();
            format!("\n  {:14}  {}", family.title, names.join(" "))
        };
        let overview = if syntax.about().is_for_a_course { COURSE_OVERVIEW } else { OVERVIEW };
        return Ok(format!("{overview}{}\n\n{FURTHER}", FAMILIES.iter().map(row).collect::<String>()));
    };
    // One word can be a command, a strategy and a setting.
    let word = topic.text.trim_start_matches(':').trim_start_matches("--");
    if matches!(word, "proofs" | "proof" | "eval" | "conf") {
        return Ok(PROOFS.to_owned());
    }
    let command = if let [command] = matching(word)[..] { Some(of_command(command)) } else { None };
    let strategies =
        STRATEGIES.iter().filter(|(_, about)| about.names.contains(&word) || matches!(word, "strategy" | "strategies"));
    let syntaxes = SYNTAXES.iter().filter(|(_, about)| about.name == word || matches!(word, "syntax" | "syntaxes"));
    let settings = SETTINGS.iter().filter(|setting| setting.name == word || word == "settings");
    let rows: Vec<String> = (settings.map(of_setting))
        .chain(strategies.map(|(_, about)| row("strategy", about.names[0], about.summary, "Also", &about.names[1..])))
        .chain(syntaxes.map(|(_, about)| {
            row("syntax", about.name, &format!("{}.", about.summary), "Extensions:", about.extensions)
        }))
        .collect();
    let parts: Vec<String> = command.into_iter().chain((!rows.is_empty()).then(|| rows.join("\n"))).collect();
    if parts.is_empty() {
        let near = nearest(word, topics()).map(|near| format!("did you mean `:help {near}`?"));
        return Err(no_such_command(topic).with_hint(near));
    }
    Ok(parts.join("\n\n"))
}

fn row(kind: &str, name: &str, summary: &str, label: &str, more: &[&str]) -> String {
    let more = if more.is_empty() { String::new() } else { format!(" {label} {}.", more.join(", ")) };
    format!("{kind} {name:12}  {summary}{more}")
}

fn of_setting(setting: &Setting) -> String {
    row("setting", setting.name, &format!("{}.", setting.help), "Default:", &[&(setting.get)(&Settings::default())])
}

fn of_command(entry: &Command) -> String {
    let mut text = format!("{}  {}\n\n{}", entry.usage, entry.summary, entry.details);
    if let [first @ (Parameter::Form | Parameter::Path), _] = entry.takes {
        text.push('\n');
        for form in &FORMS {
            let _ = match first {
                Parameter::Form => write!(text, "\n  {:11}  {}", form.name, form.summary),
                _ if form.extension == form.name => {
                    write!(text, "\n  {:15}  {}", format!(".{}", form.name), form.summary)
                }
                _ => write!(text, "\n  {:15}  {}", format!(".{} .{}", form.extension, form.name), form.summary),
            };
        }
    }
    let (input, output) = entry.example;
    text.push('\n');
    text.extend(
        input.lines().map(|line| format!("\n  λ> {line}")).chain(output.lines().map(|line| format!("\n  {line}"))),
    );
    text
}
