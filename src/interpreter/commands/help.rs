//! `:help`, written from the tables of commands and forms.

use std::fmt::Write;

use super::{commands, matching, no_such_command};
use crate::answer::forms::FORMS;
use crate::report::Fallible;
use crate::syntax::command::{Parameter, Word};

const OVERVIEW: &str = "\
Type an expression to see its value, its observation and how it reads.

  u (u u)                 application; u is the only combinator you need
  \\x y -> y x             a function; λx.λy.y x is the same
  let i = u u in i (i u)  local names
  twice f x = f (f x)     a definition; it may use itself
  3  #3  \"text\"  [1, 2]   Scott numeral, Church numeral, string, list
  data Bit = O | L        a type, and its constructors
  assert add 1 1 == 2     a check
  #import \"other.lam\"     the definitions of a file
  -- a comment            and `it` is the last expression

Commands (any unambiguous prefix will do; `:help as` shows an example):
";

pub fn help(topic: Option<&Word>) -> Fallible<String> {
    let Some(topic) = topic else {
        let rows = commands().map(|entry| format!("\n  {:22}  {}", entry.usage, entry.summary));
        return Ok(OVERVIEW.to_owned() + &rows.collect::<String>());
    };
    let [entry] = matching(topic.text.trim_start_matches(':'))[..] else { return Err(no_such_command(topic)) };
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
    if !input.is_empty() {
        let _ =
            write!(text, "\n\n  λ> {input}{}", output.lines().map(|line| format!("\n  {line}")).collect::<String>());
    }
    Ok(text)
}
