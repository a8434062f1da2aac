//! A reduction graph, for Graphviz or for a front end that lays it out.

use std::fmt::Write;

use serde::Serialize;

use super::graph::escape;

#[derive(Default, Serialize)]
pub struct Reductions {
    /// Each term's text, and whether it is a normal form. The start comes first.
    pub terms: Vec<(String, bool)>,
    /// For a front end in which a term can be stepped from: each one's whole text, unless it is very long.
    pub inputs: Vec<Option<String>>,
    /// From which term to which. Those from one term are in the order of its redexes.
    pub steps: Vec<(usize, usize)>,
    /// How many of the terms have all their steps.
    pub explored: usize,
}

impl Reductions {
    /// A normal form has a double border, and a term whose steps are missing a dashed one.
    /// The steps of normal order are the dark ones.
    pub fn to_dot(&self) -> String {
        let mut dot =
            String::from("digraph reductions {\n  node [shape=box, style=rounded, fontname=\"sans-serif\"];\n");
        dot.push_str("  edge [arrowsize=0.7, color=\"#999999\"];\n");
        if self.explored < self.terms.len() {
            let _ = writeln!(dot, "  label=\"cut at {} terms\";\n  labelloc=t;", self.terms.len());
        }
        for (at, (text, is_normal)) in self.terms.iter().enumerate() {
            let border = match (is_normal, at < self.explored) {
                (true, _) => ", peripheries=2",
                (_, false) => ", style=\"rounded,dashed\"",
                _ => "",
            };
            let _ = writeln!(dot, "  n{at} [label=\"{}\"{border}];", escape(text));
        }
        for (at, (from, to)) in self.steps.iter().enumerate() {
            let is_leftmost = at == 0 || self.steps[at - 1].0 != *from;
            let _ = writeln!(dot, "  n{from} -> n{to}{};", if is_leftmost { " [color=black]" } else { "" });
        }
        dot + "}"
    }
}
