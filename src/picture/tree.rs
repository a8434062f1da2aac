//! A graph with no shared vertex, drawn as a tree: in text, or as SVG.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::graph::{Graph, Vertex};
use super::svg::{LETTER, document, escape};

const ROW: usize = 44;
const GAP: usize = 16;

impl Vertex {
    fn text(&self) -> String {
        self.name.as_ref().map_or_else(|| self.label.clone(), |name| format!("{} ({name})", self.label))
    }
}

impl Graph {
    pub fn to_tree(&self) -> String {
        let mut lines = Vec::new();
        // Each vertex, with what stands before it on its own line and on those of its children.
        let mut pending = vec![(self.0.len() - 1, String::new(), String::new())];
        while let Some((at, own, below)) = pending.pop() {
            let Vertex { label, name, children } = &self.0[at];
            lines.push(name.as_ref().map_or_else(|| format!("{own}{label}"), |name| format!("{own}{label}  ({name})")));
            for (position, &child) in children.iter().enumerate().rev() {
                let (branch, rail) =
                    if position + 1 == children.len() { ("└─ ", "   ") } else { ("├─ ", "│  ") };
                pending.push((child, format!("{below}{branch}"), format!("{below}{rail}")));
            }
        }
        lines.join("\n")
    }

    /// Each vertex gets a strip that is wide enough for its label and for its children's strips.
    pub fn to_svg(&self) -> String {
        let mut widths: Vec<usize> = Vec::new();
        for vertex in &self.0 {
            let below: usize = vertex.children.iter().map(|&child| widths[child]).sum();
            widths.push(below.max(vertex.text().width() * LETTER + GAP));
        }
        let (root, mut height) = (self.0.len() - 1, 0);
        let (mut edges, mut labels, mut pending) = (String::new(), String::new(), vec![(root, 0, ROW / 2)]);
        while let Some((at, left, y)) = pending.pop() {
            let (vertex, x) = (&self.0[at], left + widths[at] / 2);
            let _ = writeln!(labels, "<text x=\"{x}\" y=\"{y}\">{}</text>", escape(&vertex.text()));
            let mut left = x - vertex.children.iter().map(|&child| widths[child]).sum::<usize>() / 2;
            for &child in &vertex.children {
                let _ = write!(edges, "M{x} {}L{} {}", y + 6, left + widths[child] / 2, y + ROW - 14);
                pending.push((child, left, y + ROW));
                left += widths[child];
            }
            height = height.max(y + GAP);
        }
        let drawing = format!(
            "<path d=\"{edges}\" stroke=\"#8a94a0\"/>\n\
             <g font-family=\"monospace\" font-size=\"13\" text-anchor=\"middle\">\n{labels}</g>\n"
        );
        document(widths[root], height, "geometricPrecision", &drawing)
    }
}
