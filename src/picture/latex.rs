//! Terms and traces as LaTeX that needs no package. A name is only ever text.

use std::fmt::Write;

use crate::rewrite::Rule;
use crate::syntax::Syntax;
use crate::syntax::notation::token::{Token, unescape};
use crate::syntax::print::Printed;

/// A longer name may be broken between lines.
const LONGEST_UNBROKEN: usize = 20;
const GREEK: &str = "α\\alpha β\\beta γ\\gamma δ\\delta ε\\varepsilon ζ\\zeta η\\eta θ\\theta ι\\iota κ\\kappa λ\\lambda \
    μ\\mu ν\\nu ξ\\xi π\\pi ρ\\rho σ\\sigma τ\\tau υ\\upsilon φ\\varphi χ\\chi ψ\\psi ω\\omega Γ\\Gamma Δ\\Delta Θ\\Theta \
    Λ\\Lambda Ξ\\Xi Π\\Pi Σ\\Sigma Φ\\Phi Ψ\\Psi Ω\\Omega …\\ldots ×\\times ∘\\circ ¬\\neg ∧\\wedge ∨\\vee ≤\\leq ≥\\geq";

const PREAMBLE: &str = r"\documentclass{article}
\newcommand{\redex}[1]{\underline{\vphantom{(}\smash{#1}}}
\newcommand{\step}[3]{\par\smallskip\noindent\hangindent=8em\makebox[3em][r]{#1\enspace}%
  \makebox[5em][l]{${}#2$}$#3$\par}
\begin{document}
\raggedright
";

fn character(sign: char) -> String {
    match sign {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' | ' ' => format!("\\{sign}"),
        '\\' => r"{\backslash}".to_owned(),
        '^' => r"{\wedge}".to_owned(),
        '~' => r"{\sim}".to_owned(),
        '-' | '"' | '`' => format!("\\mbox{{{sign}}}"),
        _ if sign.is_ascii_alphanumeric() => sign.to_string(),
        _ if sign.is_ascii_graphic() => format!("{{{sign}}}"),
        '₀'..='₉' => format!("{{}}_{{{}}}", u32::from(sign) - u32::from('₀')),
        _ => match GREEK.split(' ').find_map(|entry| entry.strip_prefix(sign)) {
            Some(command) => format!("{{{command}}}"),
            None => format!("{{\\scriptstyle[U{{+}}{:04X}]}}", u32::from(sign)),
        },
    }
}

/// A name, in pieces between which a line may break.
fn name(text: &str) -> Vec<String> {
    let stem = text.trim_end_matches('\'');
    if stem.len() == 1
        && stem.starts_with(|letter: char| letter.is_ascii_alphanumeric())
        && text.len() <= LONGEST_UNBROKEN
    {
        return vec![text.to_owned()];
    }
    let signs: Vec<char> = text.chars().collect();
    let size = if text.is_ascii() { LONGEST_UNBROKEN } else { LONGEST_UNBROKEN / 5 };
    signs
        .chunks(size)
        .map(|piece| format!("\\mathrm{{{}}}", piece.iter().copied().map(character).collect::<String>()))
        .collect()
}

/// The pieces of a printed term, each with whether it is in the redex.
fn pieces(printed: &Printed, syntax: Syntax) -> Vec<(String, bool)> {
    let (mut pieces, mut rest, mut last) = (Vec::new(), &*printed.text, Token::Lambda);
    let (mark, mut is_in_binders) = (printed.mark(), false);
    while !rest.trim_start().is_empty() {
        let start = printed.text.len() - rest.trim_start().len();
        let token;
        (rest, token) = (syntax.notation().token)(rest.trim_start());
        let is_joined = matches!(last, Token::Lambda | Token::Open | Token::OpenList | Token::Arrow | Token::Hash(""))
            || matches!(token, Token::Arrow | Token::Close | Token::CloseList | Token::Comma);
        pieces.extend((!is_joined).then(|| (r"\;".to_owned(), mark.contains(&start) && start > mark.start)));
        let own = match token {
            Token::Lambda => vec![r"\lambda ".to_owned()],
            Token::Arrow if is_in_binders => vec![r".\,".to_owned()],
            Token::Arrow => vec![r"\to ".to_owned()],
            Token::Bar => vec![r"\mid ".to_owned()],
            Token::Hash("") => Vec::new(),
            Token::QuotedName(inside) => name(&unescape(inside).unwrap_or_default()),
            Token::Open | Token::Close | Token::OpenList | Token::CloseList | Token::Comma => {
                vec![printed.text[start..=start].to_owned()]
            }
            _ => name(&printed.text[start..printed.text.len() - rest.len()]),
        };
        pieces.extend(own.into_iter().map(|piece| (piece, mark.contains(&start))));
        is_in_binders = token == Token::Lambda || (is_in_binders && token != Token::Arrow);
        last = token;
    }
    pieces.extend(printed.cut.then(|| (r"\;\ldots".to_owned(), false)));
    pieces
}

/// For math mode.
pub fn term(printed: &Printed, syntax: Syntax) -> String {
    pieces(printed, syntax).into_iter().map(|(piece, _)| piece).collect()
}

/// What stands around the steps of a trace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Frame {
    Document,
    /// They are for `\input`, so each line stands alone, and defines no command.
    None,
}

/// The lines of a trace.
pub struct Document(String, Frame);

impl Document {
    pub fn new(frame: Frame) -> Self {
        Self(String::new(), frame)
    }

    /// The redex has one underline, so a line may break only outside it.
    fn add_line(&mut self, arrow: &str, pieces: Vec<(String, bool)>) {
        let _ = write!(self.0, r"{{\noindent\raggedright\hangindent=2.5em\makebox[2.5em][l]{{${{}}{arrow}$}}$");
        for run in pieces.chunk_by(|left, right| left.1 == right.1) {
            let text: String = run.iter().map(|(piece, _)| &**piece).collect();
            let _ = match run[0].1 {
                true => write!(self.0, r"\underline{{{text}}}"),
                false => write!(self.0, "{}", text.replace(r"\;", r"\;\allowbreak ")),
            };
        }
        self.0.push_str("$\\par\\smallskip}\n");
    }

    /// Each piece is underlined by itself, so that a line can break inside a redex.
    pub fn add_step(&mut self, step: u64, rule: Option<(Rule, &str)>, printed: &Printed, syntax: Syntax) {
        let (number, arrow) = match rule {
            None => (step.to_string(), String::new()),
            Some((Rule::Unfold, _)) => (String::new(), r"\equiv".to_owned()),
            Some((Rule::Beta, _)) => (step.to_string(), r"\to_{\beta}".to_owned()),
            Some((Rule::Eta, _)) => (step.to_string(), r"\to_{\eta}".to_owned()),
            Some((_, own)) => {
                (step.to_string(), format!("\\to_{{{}}}", name(&own.chars().take(9).collect::<String>()).concat()))
            }
        };
        if self.1 == Frame::None {
            return self.add_line(&arrow, pieces(printed, syntax));
        }
        let _ = write!(self.0, "\\step{{{number}}}{{{arrow}}}{{");
        for (at, (piece, is_marked)) in pieces(printed, syntax).into_iter().enumerate() {
            let may_break = piece.ends_with([';', ',']) || piece.len() > LONGEST_UNBROKEN || at % 40 == 39;
            let _ = if is_marked { write!(self.0, "\\redex{{{piece}}}") } else { write!(self.0, "{piece}") };
            self.0.push_str(if may_break { "\\allowbreak\n  " } else { "" });
        }
        self.0.push_str("}\n");
    }

    pub fn bytes(&self) -> usize {
        self.0.len()
    }

    pub fn finish(self, remark: &str) -> String {
        match self.1 {
            Frame::Document => format!("{PREAMBLE}{}\\medskip\\noindent {remark}\n\\end{{document}}", self.0),
            Frame::None => self.0.trim_end().to_owned(),
        }
    }
}
