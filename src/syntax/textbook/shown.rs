//! A syntax tree as one short line, to say how a statement was read.

use crate::syntax::ast::{Action, Arrow, Binding, Expr, ExprId, Script};
use crate::term::Names;

/// In bytes. It also bounds the recursion.
const LONGEST: usize = 160;

struct Line<'a> {
    script: &'a Script,
    names: &'a Names,
    text: String,
}

/// Of a proof, only the first term.
pub fn shown(action: &Action, script: &Script, names: &Names) -> String {
    let mut line = Line { script, names, text: String::new() };
    match action {
        Action::Define(binding) => line.binding(*binding, " = "),
        Action::Prove(proof) => line.expr(proof.start),
        _ => {
            for (at, expr) in action.expressions().into_iter().enumerate() {
                line.text += if at > 0 { " == " } else { "" };
                line.expr(expr);
            }
        }
    }
    let end = line.text.floor_char_boundary(LONGEST);
    if end < line.text.len() { format!("{}…", &line.text[..end]) } else { line.text }
}

impl Line<'_> {
    fn binding(&mut self, Binding { name, mut value, .. }: Binding, sign: &str) {
        self.text += self.names.text(name);
        while let Expr::Lambda(parameter, body, Arrow::Parameter) = self.script.expr(value) {
            self.text.extend([" ", self.names.text(parameter)]);
            value = body;
        }
        self.text += sign;
        self.expr(value);
    }

    fn atom(&mut self, id: ExprId) {
        let is_bracketed = !matches!(self.script.expr(id), Expr::Name(_) | Expr::Literal(_) | Expr::Free(_));
        self.text += if is_bracketed { "(" } else { "" };
        self.expr(id);
        self.text += if is_bracketed { ")" } else { "" };
    }

    fn expr(&mut self, mut id: ExprId) {
        match self.script.expr(id) {
            _ if self.text.len() > LONGEST => {}
            Expr::Name(name) | Expr::Literal(name) | Expr::Free(name) => self.text += self.names.text(name),
            Expr::Lambda(name, body, _) => {
                self.text.extend(["λ", self.names.text(name), "."]);
                self.expr(body);
            }
            Expr::Let(binding, body) => {
                self.text += "let ";
                self.binding(self.script.binding(binding), " = ");
                self.text += " in ";
                self.expr(body);
            }
            Expr::Substitute(binding, target) => {
                self.atom(target);
                self.text += "[";
                self.binding(self.script.binding(binding), " := ");
                self.text += "]";
            }
            Expr::Apply(..) => {
                let mut arguments = Vec::new();
                while let Expr::Apply(function, argument) = self.script.expr(id) {
                    arguments.push(argument);
                    id = function;
                }
                self.atom(id);
                for argument in arguments.into_iter().rev().take(LONGEST) {
                    self.text += " ";
                    self.atom(argument);
                }
            }
            _ => self.text += "…",
        }
    }
}
