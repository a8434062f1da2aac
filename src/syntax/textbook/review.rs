//! A second look at a statement, once it is known which names are defined: it may have to be read
//! letter by letter, or be refused as infix.

use rustc_hash::FxHashMap;

use super::letters::{
    self, are_no_word, can_be_split, first_part, is_made_of, is_surely_several, is_variable, may_be_several,
};
use super::tokens;
use crate::budget::Bounded;
use crate::syntax::ast::{Action, Arrow, Binding, Expr, ExprId, Statement};
use crate::syntax::error::Parsed;
use crate::syntax::notation::statement::read_statement;
use crate::syntax::notation::token::{Token, is_digits};
use crate::syntax::source::is_line_end;
use crate::syntax::table::Review;
use crate::syntax::{Context, Fault, Remark, Script, Span, abridged};
use crate::term::{Name, Names};

/// So many of the free names of a statement are looked at, each with so many of the binders around it.
const MOST_FREE: usize = 256;
const MOST_BINDERS: usize = 32;
const OPERATORS: &str = "+-*/×·÷<>≤≥&∧∨%∘";

struct FreeUse {
    name: Name,
    span: Span,
    around: Vec<Name>,
    is_argument: bool,
}

/// What the names of a statement are used for.
#[derive(Default)]
struct Uses {
    free: Vec<FreeUse>,
    binders: Vec<(Name, Span)>,
    /// What the statement itself defines.
    defined: Vec<Name>,
    /// A defined operator between two arguments.
    infix: Option<(Name, Span)>,
    has_arrow: bool,
}

fn is_operator(word: &str) -> bool {
    word.chars().all(|sign| OPERATORS.contains(sign))
}

fn uses(statement: &Statement, script: &Script, context: &Context) -> Bounded<Uses> {
    enum Task {
        Visit(ExprId, bool),
        Enter(Name),
        Leave,
    }
    let (mut uses, mut around, mut bound) = (Uses::default(), Vec::new(), FxHashMap::<Name, u32>::default());
    let mut tasks: Vec<Task> =
        statement.action.expressions().into_iter().rev().map(|id| Task::Visit(id, false)).collect();
    if let Action::Define(binding) = statement.action {
        uses.defined.push(binding.name);
        bound.insert(binding.name, 1);
    }
    while let Some(task) = tasks.pop() {
        context.budget.work(1)?;
        let (id, is_argument) = match task {
            Task::Visit(id, is_argument) => (id, is_argument),
            Task::Enter(name) => {
                around.push(name);
                *bound.entry(name).or_default() += 1;
                continue;
            }
            Task::Leave => {
                around.pop().into_iter().for_each(|name| *bound.entry(name).or_default() -= 1);
                continue;
            }
        };
        let (span, text) = (script.span(id), |name: Name| context.terms.names.text(name));
        match script.expr(id) {
            Expr::Name(name) if bound.get(&name).is_some_and(|&count| count > 0) || (context.is_defined)(name) => {}
            Expr::Name(name) if uses.free.len() < MOST_FREE => {
                let around = around[around.len().saturating_sub(MOST_BINDERS)..].to_vec();
                uses.free.push(FreeUse { name, span, around, is_argument });
            }
            Expr::Apply(function, argument) => {
                if let Expr::Apply(left, middle) = script.expr(function)
                    && let (Expr::Name(sign), Expr::Name(_) | Expr::Literal(_)) =
                        (script.expr(middle), script.expr(left))
                    && is_operator(text(sign))
                    && !matches!(script.expr(left), Expr::Name(name) if can_be_split(text(name)))
                {
                    uses.infix.get_or_insert((sign, script.span(middle)));
                }
                tasks.extend([Task::Visit(argument, true), Task::Visit(function, false)]);
            }
            Expr::Lambda(name, body, arrow) => {
                uses.has_arrow |= arrow == Arrow::Pointed;
                uses.binders.extend((uses.binders.len() < MOST_FREE).then_some((name, span)));
                tasks.extend([Task::Leave, Task::Visit(body, false), Task::Enter(name)]);
            }
            Expr::Let(binding, body) | Expr::Substitute(binding, body) => {
                let Binding { name, value, .. } = script.binding(binding);
                uses.defined.extend((uses.defined.len() < MOST_FREE).then_some(name));
                tasks.extend([Task::Leave, Task::Visit(body, false), Task::Visit(value, false), Task::Enter(name)]);
            }
            _ => {}
        }
    }
    Ok(uses)
}

pub fn review(statement: &Statement, script: &Script, source: &str, context: &mut Context) -> Parsed<Review> {
    let mut uses = uses(statement, script, context)?;
    // Backquotes and `\text{}` keep a name whole.
    uses.free.retain(|free| &source[free.span.range()] == context.terms.names.text(free.name));
    if matches!(statement.action, Action::Prove(_)) {
        return Ok(Review { remarks: Vec::new(), instead: None });
    }
    refuse_other_notations(statement, script, source, &uses, &context.terms.names)?;
    let names = &context.terms.names;
    let texts = |all: &[Name]| all.iter().map(|&name| names.text(name)).collect::<Vec<&str>>();
    let is_defined =
        |word: &str| names.find(word).is_some_and(|name| uses.defined.contains(&name) || (context.is_defined)(name));
    let binders: Vec<&str> = uses.binders.iter().map(|&(name, _)| names.text(name)).collect();
    // These count outside their scope too: `(λxy.xy)y` is the exercise on capture.
    let run_together: Vec<&str> = binders.iter().copied().filter(|binder| is_surely_several(binder)).collect();
    let is_telling = |free: &&FreeUse| {
        let word = names.text(free.name);
        is_made_of(word, &texts(&free.around), &is_defined)
            || (!can_be_split(word) && is_variable(word, &run_together))
            || (can_be_split(word) && letters::letters(word).iter().all(|letter| binders.contains(letter)))
    };
    let mut remarks = Vec::from_iter(uses.infix.map(|(sign, span)| Remark {
        message: format!("`{}` is an argument here, since there are no infix operators", names.text(sign)),
        hint: format!("to apply it, write it first: `{} m n`", names.text(sign)),
        span,
    }));
    let Some(telling) = uses.free.iter().find(is_telling).filter(|_| !uses.has_arrow) else {
        remarks.extend(kept_whole(&uses, names));
        return Ok(Review { remarks, instead: None });
    };
    let word = names.text(telling.name);
    let shown = (run_together.into_iter().chain(texts(&telling.around)))
        .rfind(|&binder| !can_be_split(word) && is_variable(word, &[binder]))
        .unwrap_or(word);
    remarks.push(Remark {
        message: format!("this statement is read letter by letter, so `{shown}` is several names"),
        hint: "defined names stay whole; to keep every word whole, write the lambdas with `->`".to_owned(),
        span: telling.span,
    });
    let cuts = cuts(&source[statement.span.range()], &binders, &is_defined);
    let first = |word: &str| cuts.get(word).copied().unwrap_or(word.len());
    let instead = read_statement(
        &source[..statement.span.end()],
        statement,
        &mut Context { first_name: Some(&first), ..context.lend() },
    )?;
    Ok(Review { remarks, instead: Some(instead) })
}

/// For each word of a text, and each rest of one, how long its first name is.
fn cuts(text: &str, binders: &[&str], is_defined: &dyn Fn(&str) -> bool) -> FxHashMap<String, usize> {
    let (mut cuts, mut rest) = (FxHashMap::default(), text);
    while !rest.is_empty() {
        let token;
        (rest, token) = tokens::cut(tokens::skip_trivia(rest, false));
        let Token::Word(mut word) = token else { continue };
        // A long word stays one, even here.
        let is_word = match letters::letters(word) {
            _ if binders.contains(&word) => !may_be_several(word),
            letters => letters.len() > 3 && !are_no_word(&letters) && !is_made_of(word, binders, is_defined),
        };
        while !is_word && !word.is_empty() && !cuts.contains_key(word) {
            let length = first_part(word, binders, is_defined);
            cuts.insert(word.to_owned(), length);
            word = &word[length..];
        }
    }
    cuts
}

/// A note where a word that a book would take apart has stayed one name.
fn kept_whole(uses: &Uses, names: &Names) -> Option<Remark> {
    let free = uses.free.iter().map(|free| (free.name, free.span));
    let (name, span) =
        uses.binders.iter().copied().chain(free).find(|&(name, _)| is_surely_several(names.text(name)))?;
    let word = names.text(name);
    (!uses.has_arrow).then(|| Remark {
        message: format!("`{word}` is read as one name"),
        hint: format!("for several, write `{}`", letters::letters(word).join(" ")),
        span,
    })
}

fn refuse_other_notations(
    statement: &Statement,
    script: &Script,
    source: &str,
    uses: &Uses,
    names: &Names,
) -> Parsed<()> {
    for free in &uses.free {
        let word = names.text(free.name);
        let is_short = |side: &str| is_digits(side) || letters::letters(side).len() <= 1;
        let has_operator =
            word.contains(|sign| OPERATORS.contains(sign)) && word.split(|sign| OPERATORS.contains(sign)).all(is_short);
        if has_operator && (free.is_argument || !is_operator(word)) {
            return Err(Fault::Infix(abridged(word)).at(free.span));
        }
        if matches!(word, "define" | "defun") && source[..free.span.start()].trim_end().ends_with('(') {
            return Err(Fault::Lisp.at(free.span));
        }
    }
    for span in statement.action.expressions().into_iter().map(|id| script.span(id)) {
        let lines = source[span.range()].split_inclusive(is_line_end).scan(span.start(), |start, line| {
            *start += line.len();
            Some((*start - line.len(), line))
        });
        let in_code = |line: &str| {
            line.find(" $ ").filter(|&at| {
                !line[..at].contains(['#', '`']) && !line[..at].contains("--") && !line[..at].contains("//")
            })
        };
        if let Some(at) = lines.filter_map(|(start, line)| Some(start + in_code(line)? + 1)).next() {
            return Err(Fault::Infix("$".to_owned()).at(Span::new(at, at + 1)));
        }
    }
    Ok(())
}
