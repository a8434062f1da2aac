//! The commands that look at a term, or write it anew, without reducing it.

use std::path::Path;

use super::{Call, Command, Engine, Family};
use crate::answer::choices::reductions;
use crate::answer::forms::{Form, convert};
use crate::answer::shortest::shortest;
use crate::answer::typing::principal_type;
use crate::answer::variables::{rename, variables};
use crate::picture::Canvas;
use crate::report::{Diagnostic, Fallible, Medium, Reply, Severity};
use crate::rewrite::eta_reduce;
use crate::syntax::Syntax;
use crate::syntax::command::Parameter;

pub const FAMILY: Family = Family { title: "look at a term", commands: COMMANDS };

const COMMANDS: &[Command] = &[
    Command {
        name: "alpha",
        takes: &[Parameter::Expression, Parameter::OtherSide],
        run: alpha,
        usage: ":alpha M == N",
        summary: "whether two terms differ only in bound names",
        details: "Names and literals are unfolded, and nothing is reduced.",
        example: (":alpha \\x -> x == \\y -> y", "true"),
    },
    Command {
        name: "vars",
        takes: &[Parameter::Expression],
        run: |call| call.answer(|evaluator, term, budget| Ok(variables(evaluator, term, budget)?)),
        usage: ":vars E",
        summary: "the free and the bound variables",
        details: "A bound variable is listed only if it occurs.",
        example: (":vars \\a b c -> a b d", "free: d\nbound: a b"),
    },
    Command {
        name: "type",
        takes: &[Parameter::Expression],
        run: |call| call.answer(principal_type),
        usage: ":type E",
        summary: "the principal simple type",
        details: "Each use of a definition gets a type of its own. With no type, the application at fault is shown.",
        example: (":type \\f x -> f x", "(a -> b) -> a -> b"),
    },
    Command {
        name: "eta",
        takes: &[Parameter::Expression],
        run: eta,
        usage: ":eta E",
        summary: "the term η-reduced",
        details: "`\\x -> M x` becomes `M` wherever `x` is not in `M`. No β step is taken.",
        example: (":eta \\x y -> f x y", "f"),
    },
    Command {
        name: "rename",
        takes: &[Parameter::Variable, Parameter::Variable, Parameter::Expression],
        run: rename_binder,
        usage: ":rename OLD NEW E",
        summary: "the term with a bound variable renamed",
        details: "Every binder named OLD changes. It is refused where a variable would be captured.",
        example: (":rename x z \\x y -> x y", "\\z y -> z y"),
    },
    Command {
        name: "to",
        takes: &[Parameter::Form, Parameter::Expression],
        run: to,
        usage: ":to FORM E",
        summary: "the term in another form, or as a picture",
        details: "Nothing is reduced.",
        example: (":to iota k", "u (u (u u))"),
    },
    Command {
        name: "shortest",
        takes: &[Parameter::Expression],
        run: shortest_term,
        usage: ":shortest E",
        summary: "the shortest equal term that it finds, in the names of the basis",
        details: "`:set basis` gives the names. It searches for a few seconds, or for the `timeout` if there is one, \
                  and Ctrl-C gives the best so far.",
        example: (":shortest \\x y -> y", "u (u u)"),
    },
    Command {
        name: "export",
        takes: &[Parameter::Path, Parameter::Expression],
        run: export,
        usage: ":export FILE E",
        summary: "writes a form or picture to a file",
        details: "The extension picks the form.",
        example: (":export two.svg #2", ""),
    },
];

fn alpha(call: &mut Call) -> Fallible<()> {
    call.on_terms(|evaluator, [left, right], sink, budget| {
        Ok(sink.reply(Reply::Answer(evaluator.terms.alpha_equal(left, right, budget)?.to_string()))?)
    })
}

fn eta(call: &mut Call) -> Fallible<()> {
    call.answer(|evaluator, term, budget| {
        let reduced = eta_reduce(evaluator.terms, term, budget)?;
        Ok(evaluator.show(reduced, budget)?)
    })
}

fn rename_binder(call: &mut Call) -> Fallible<()> {
    let (old, new) = (call.given.names[0], call.given.names[1]);
    call.answer(|evaluator, term, budget| rename(evaluator, old, new, term, budget))
}

fn to(call: &mut Call) -> Fallible<()> {
    let form = Form::named(&call.given.words[0])?;
    if form.is_reduction_graph() && call.run.sink.shows_pictures() {
        return call.on_terms(|evaluator, [term], sink, budget| {
            Ok(sink.reply(Reply::Reductions(reductions(evaluator, term, budget)?))?)
        });
    }
    let canvas = match call.run.sink.medium() {
        _ if call.run.sink.shows_pictures() && form.is_drawn_on_a_page() => Canvas::Page,
        Medium::Screen(width) => Canvas::Terminal(width),
        _ => Canvas::File,
    };
    let audience = call.run.audience();
    let text = call.on_questions(Engine::Other, |evaluator, questions, sink, budget| {
        convert(evaluator, form, &questions[0], audience, canvas, sink, budget)
    })?;
    Ok(call.run.sink.reply(if canvas == Canvas::Page { Reply::Picture(text) } else { Reply::Answer(text) })?)
}

fn shortest_term(call: &mut Call) -> Fallible<()> {
    let basis = call.interpreter.basis(call.run.syntax)?;
    call.on_terms(|evaluator, [term], sink, budget| {
        let found = shortest(evaluator, term, &basis, budget)?;
        sink.reply(Reply::Answer(found.text))?;
        Ok(sink.reply(Reply::Diagnostic(Diagnostic::new(Severity::Note, found.note)))?)
    })
}

fn export(call: &mut Call) -> Fallible<()> {
    let file = &call.given.words[0];
    let (form, audience) = (Form::for_file(file)?, call.run.audience());
    let text = call.on_questions(Engine::Other, |evaluator, questions, sink, budget| {
        // An extension that is the name of a form has always meant the let notation.
        let by_extension =
            Syntax::of_path(Path::new(&file.text)).filter(|_| !file.text.to_lowercase().ends_with(form.name));
        evaluator.syntax = if form.is_for_people() { evaluator.syntax } else { by_extension.unwrap_or(Syntax::Let) };
        convert(evaluator, form, &questions[0], audience, Canvas::File, sink, budget)
    })?;
    call.write(file, &form.file(text))
}
