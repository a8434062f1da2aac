//! The forms and pictures of `:to` and `:export`.

use std::path::Path;

use super::Evaluator;
use super::choices::reductions;
use super::typeset::typeset_trace;
use crate::budget::Budget;
use crate::explain::Question;
use crate::nearest::suggest;
use crate::picture::latex::Frame;
use crate::picture::{Canvas, Picture, draw, latex};
use crate::report::{Audience, Failure, Fallible, Problem, Sink};
use crate::scope::writing::Locals;
use crate::syntax::command::Word;
use crate::syntax::print::{self, Style, quoted};
use crate::syntax::{Calculus, Syntax, pack};
use crate::term::{Constants, Node, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Kind {
    Linear,
    Let,
    Combinators,
    Iota,
    Ski,
    Lambda,
    DeBruijn,
    Binary,
    Packed,
    Picture(Picture),
    Reductions,
    Latex,
    Trace(Frame),
    Brackets,
}

pub struct Form {
    pub name: &'static str,
    pub summary: &'static str,
    /// The extension that picks it for `:export`. Its name does too.
    pub extension: &'static str,
    kind: Kind,
}

const fn form(name: &'static str, extension: &'static str, kind: Kind, summary: &'static str) -> Form {
    Form { name, summary, extension, kind }
}

pub static FORMS: [Form; 18] = [
    form("linear", "lin", Kind::Linear, "the linear syntax, from u alone"),
    form("let", "lam", Kind::Let, "the let notation, with repeated parts named"),
    form("combinators", "combinators", Kind::Combinators, "u, s and k: what Strategy B starts from"),
    form("iota", "iota", Kind::Iota, "only u"),
    form("ski", "ski", Kind::Ski, "only S, K and I"),
    form("lambda", "l", Kind::Lambda, "only lambdas"),
    form("debruijn", "debruijn", Kind::DeBruijn, "de Bruijn indices, from 1"),
    form("blc", "blc", Kind::Binary, "binary lambda calculus"),
    form("blc8", "blc8", Kind::Packed, "the same, eight bits to a byte; only for :export"),
    form("tree", "txt", Kind::Picture(Picture::Tree), "the syntax tree, as text"),
    form("diagram", "diagram", Kind::Picture(Picture::Diagram), "Tromp's lambda diagram, as text"),
    form("dot", "gv", Kind::Picture(Picture::Dot), "the shared graph, for Graphviz"),
    form("svg", "svg", Kind::Picture(Picture::Svg), "the lambda diagram, as SVG"),
    form("reductions", "reductions", Kind::Reductions, "the graph of every β reduction, for Graphviz"),
    form("latex", "latex", Kind::Latex, "the term, for LaTeX's math mode"),
    form("tex", "tex", Kind::Trace(Frame::Document), "the trace, as a LaTeX document"),
    form("steps", "steps", Kind::Trace(Frame::None), "the trace, as lines of LaTeX for a slide"),
    form("brackets", "brackets", Kind::Brackets, "the term, with every bracket that is implied"),
];

impl Form {
    /// Whether a file of it is for people, and so keeps the syntax of the question.
    pub fn is_for_people(&self) -> bool {
        matches!(self.kind, Kind::Reductions | Kind::Latex | Kind::Trace(_) | Kind::Brackets)
    }

    pub fn is_reduction_graph(&self) -> bool {
        self.kind == Kind::Reductions
    }

    pub fn is_drawn_on_a_page(&self) -> bool {
        matches!(self.kind, Kind::Picture(picture) if picture != Picture::Dot)
    }

    /// A file of bits has no line feed, which other tools would read as one more.
    pub fn file(&self, text: String) -> Vec<u8> {
        match self.kind {
            Kind::Binary => text.into(),
            Kind::Packed => pack(text.as_bytes()),
            _ => (text + "\n").into(),
        }
    }

    pub fn named(word: &Word) -> Fallible<&'static Self> {
        if word.text == "blc8" {
            return Err(Problem::NoText.at(word.span));
        }
        FORMS.iter().find(|form| form.name == word.text).ok_or_else(|| {
            let unknown = Problem::Unknown { kind: "form", word: word.text.clone() };
            unknown.at(word.span).with_hint(Some(suggest(&word.text, FORMS.iter().map(|form| form.name))))
        })
    }

    pub fn for_file(word: &Word) -> Fallible<&'static Self> {
        let extension = Path::new(&word.text).extension().unwrap_or_default().to_string_lossy().to_lowercase();
        let is_pure = Syntax::of_path(Path::new(&word.text))
            .is_some_and(|syntax| syntax.about().calculus == Calculus::PureLambda);
        FORMS
            .iter()
            .find(|form| {
                form.extension == extension || form.name == extension || (is_pure && form.kind == Kind::Lambda)
            })
            .ok_or_else(|| {
                let hint = "end the name in .lin, .lam, .l, .svg, .dot, or a dot and any form that `:help to` lists";
                Problem::Unknown { kind: "extension", word: format!(".{extension}") }
                    .at(word.span)
                    .with_hint(Some(hint.to_owned()))
            })
    }
}

pub fn convert(
    evaluator: &mut Evaluator,
    form: &Form,
    question: &Question,
    audience: Audience,
    canvas: Canvas,
    notes: &mut dyn Sink,
    budget: &Budget,
) -> Fallible<String> {
    let term = question.term;
    if matches!(form.kind, Kind::Linear | Kind::Iota | Kind::Binary | Kind::Packed)
        && evaluator.terms.has_free_name(term)
    {
        // A `let` that is never used drops its free names when it is unfolded.
        let unfolded =
            evaluator.terms.unfold_where(term, budget, |_, node| matches!(node, Node::Let(..) | Node::Defined(_)))?;
        if let Some(&name) = evaluator.terms.free_names(unfolded, budget)?.first() {
            let hint = evaluator.near_name(name);
            return Err(Failure::from(Problem::FreeName(quoted(evaluator.terms, name))).with_hint(hint));
        }
    }
    let terms = &mut *evaluator.terms;
    let converted = match form.kind {
        Kind::Combinators => terms.as_combinators(term, budget)?,
        Kind::Iota => terms.as_iota(term, budget)?,
        Kind::Lambda => terms.unfold_all(term, Constants::AsLambdas, budget)?,
        Kind::Ski => {
            let ski = terms.as_ski(term, budget)?;
            return Ok(print::print(terms, ski, Style::plain(evaluator.syntax.written()), budget)?.text);
        }
        Kind::Let => {
            // Hidden numerals may be inside definitions, so those are looked into as well.
            let scope = evaluator.scope;
            let mut is_affected = false;
            terms.explore(term, budget, |_, node| {
                is_affected |= scope.hides_numeral(node, terms);
                true
            })?;
            let wanted =
                |terms: &Terms, node: Node| matches!(node, Node::Defined(_)) || scope.hides_numeral(node, terms);
            let term = if is_affected { terms.unfold_where(term, budget, wanted)? } else { term };
            let style = Style { is_hidden: &|node| scope.hides(node, Syntax::Let), ..Style::plain(Syntax::Let) };
            return Ok(print::with_sharing(terms, term, style, budget)?);
        }
        Kind::Reductions => return Ok(reductions(evaluator, term, budget)?.to_dot()),
        Kind::Trace(frame) => return Ok(typeset_trace(evaluator, question, audience, frame, notes, budget)?),
        Kind::Brackets => {
            let mut writer = evaluator.writer();
            writer.brackets_all = true;
            return Ok(writer.show(evaluator.terms, term, budget)?);
        }
        Kind::Latex => {
            let writer = evaluator.writer();
            let shown = writer.expressible(evaluator.terms, term, Locals::Unfolded, budget)?;
            return Ok(latex::term(&writer.write(evaluator.terms, shown, None, budget)?, writer.syntax));
        }
        Kind::Linear => return Ok(print::linear(terms, term, budget)?),
        Kind::DeBruijn => return Ok(print::de_bruijn(terms, term, budget)?),
        Kind::Binary | Kind::Packed => return Ok(print::binary(terms, term, budget)?),
        Kind::Picture(picture) => return Ok(draw(picture, terms, term, canvas, budget)?),
    };
    Ok(evaluator.write(converted, budget)?)
}
