//! A term as labelled vertices, and those as a graph for Graphviz.

use std::collections::HashSet;
use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::DrawError;
use crate::budget::Budget;
use crate::syntax::Syntax;
use crate::syntax::print::{Style, print, quote_name};
use crate::term::{Index, Name, Node, Term, Terms};

const LONGEST_LITERAL: usize = 12;
const LONGEST_LABEL: usize = 200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sharing {
    /// A closed part that occurs twice is one vertex.
    Shown,
    Copied,
}

pub struct Vertex {
    pub label: String,
    /// The definition that it came from.
    pub name: Option<String>,
    pub children: Vec<usize>,
}

/// The root is the last vertex.
pub struct Graph(pub(super) Vec<Vertex>);

struct Builder<'a> {
    terms: &'a Terms,
    names: &'a dyn Fn(Term) -> Option<Name>,
    budget: &'a Budget,
    sharing: Sharing,
    most: usize,
    vertices: Vec<Vertex>,
    drawn: FxHashMap<Term, usize>,
    free: HashSet<String>,
    scope: Vec<String>,
    visited: usize,
}

impl Builder<'_> {
    fn text(&self, name: Name) -> String {
        quote_name(self.terms.names.text(name), Syntax::Let).into_owned()
    }

    /// The binder's own name, with primes if the body may use something else that is called so.
    fn binder(&self, hint: Name, lambda: Term) -> String {
        let reachable = &self.scope[self.scope.len() - self.terms.facts(lambda).loose as usize..];
        let mut name = self.text(hint);
        while reachable.contains(&name) || (self.terms.has_free_name(lambda) && self.free.contains(&name)) {
            name.push('\'');
        }
        name
    }

    fn vertex(&mut self, term: Term) -> Result<usize, DrawError> {
        if let Some(&known) = self.drawn.get(&term) {
            return Ok(known);
        }
        self.visited += 1;
        if self.visited > self.most {
            return Err(DrawError::TooLarge(self.most));
        }
        let (node, outer) = (self.terms.node(term), self.scope.len());
        let label = match node {
            Node::Variable(Index(index)) => self.scope[outer - 1 - index as usize].clone(),
            Node::Lambda(hint, _) => {
                self.scope.push(self.binder(hint, term));
                format!("λ{}", self.scope[outer])
            }
            Node::Apply(..) => "@".to_owned(),
            Node::Let(..) => "let".to_owned(),
            Node::Cons(..) => "cons".to_owned(),
            _ => {
                let style = Style { longest: Some(LONGEST_LITERAL), ..Style::plain(Syntax::Let) };
                let printed = print(self.terms, term, style, self.budget)?;
                if printed.cut { printed.text + "…" } else { printed.text }
            }
        };
        let budget = self.budget;
        let children: Vec<usize> =
            node.children().map(|child| budget.deeper(|| self.vertex(child))).collect::<Result<_, _>>()?;
        self.scope.truncate(outer);
        let is_compound = !children.is_empty();
        if self.sharing == Sharing::Shown && is_compound && self.terms.facts(term).is_closed() {
            self.drawn.insert(term, self.vertices.len());
        }
        let name = (self.names)(term).filter(|_| is_compound).map(|name| self.text(name));
        self.vertices.push(Vertex { label, name, children });
        Ok(self.vertices.len() - 1)
    }
}

impl Graph {
    pub fn of(
        terms: &mut Terms,
        term: Term,
        sharing: Sharing,
        most: usize,
        budget: &Budget,
    ) -> Result<Self, DrawError> {
        let shared = terms.share(term, budget)?;
        let free = terms.free_names(shared.root, budget)?;
        let mut builder = Builder {
            terms,
            names: &|term| shared.name(term),
            budget,
            sharing,
            most,
            vertices: Vec::new(),
            drawn: FxHashMap::default(),
            free: HashSet::new(),
            scope: Vec::new(),
            visited: 0,
        };
        builder.free = free.into_iter().map(|name| builder.text(name)).collect();
        builder.vertex(shared.root)?;
        Ok(Self(builder.vertices))
    }

    pub fn to_dot(&self) -> String {
        let mut dot = String::from("digraph term {\n  ordering=out;\n  ranksep=0.3;\n");
        dot.push_str("  node [shape=plaintext, fontname=\"sans-serif\", width=0.3, height=0.3, margin=0.04];\n");
        dot.push_str("  edge [arrowsize=0.5, color=\"#666666\"];\n");
        for (at, Vertex { label, name, children }) in self.0.iter().enumerate().rev() {
            let _ = match name {
                Some(name) => {
                    writeln!(dot, "  n{at} [label=\"{}\\n{}\", shape=box, style=rounded];", escape(name), escape(label))
                }
                None => writeln!(dot, "  n{at} [label=\"{}\"];", escape(label)),
            };
            // The ports tell a function from its argument where both are the same vertex.
            let ports: &[&str] = if children.len() == 2 { &[":sw", ":se"] } else { &[""] };
            for (child, port) in children.iter().zip(ports) {
                let _ = writeln!(dot, "  n{at}{port} -> n{child};");
            }
        }
        dot + "}"
    }
}

/// The inside of a quoted label. Graphviz fails on a very long one.
pub fn escape(label: &str) -> String {
    let ellipsis = label.chars().nth(LONGEST_LABEL).map(|_| '…');
    let label: String = label.chars().take(LONGEST_LABEL).chain(ellipsis).collect();
    label.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
