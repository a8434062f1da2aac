//! SVG, and a lambda diagram in it.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::diagram::Diagram;
use crate::syntax::Syntax;
use crate::syntax::print::quote_name;
use crate::term::{Name, Names};

/// The thickness of a stroke. Columns are four of these apart, and rows two.
const UNIT: usize = 6;
const MARGIN: usize = 2 * UNIT;
/// The width of a character in a label.
pub const LETTER: usize = 8;

pub fn escape(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// Dark on white.
pub fn document(width: usize, height: usize, rendering: &str, drawing: &str) -> String {
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#ffffff\"/>\n\
         <g fill=\"#1f2933\" shape-rendering=\"{rendering}\">\n{drawing}</g>\n</svg>"
    )
}

/// Every bar and line has its variable's name as a tooltip. A free name is written above its line.
pub fn to_svg(diagram: &Diagram, names: &Names) -> String {
    let spelled = |name: Name| quote_name(names.text(name), Syntax::Let);
    let label = |name: Name| escape(&spelled(name));
    let free = || diagram.lines.iter().enumerate().filter(|(_, line)| line.top.is_none());
    let half_width = |name: Name| spelled(name).width() * LETTER / 2;
    // Each column moves right as far as it must for a free name to clear the one before it.
    let (mut places, mut next, mut clear) = (Vec::new(), MARGIN + UNIT, MARGIN);
    for line in &diagram.lines {
        if line.top.is_none() {
            next = next.max(clear + half_width(line.name));
            clear = next + half_width(line.name) + LETTER;
        }
        places.push(next);
        next += 4 * UNIT;
    }
    let top = MARGIN + free().next().map_or(0, |_| 5 * UNIT);
    let (x, y) = (|column: usize| places[column], |row: usize| top + 2 * row * UNIT);
    let (width, height) = ((next - 2 * UNIT).max(clear) + MARGIN, y(diagram.height) + UNIT + MARGIN);
    let mut svg = String::new();
    let mut stroke = |[left, top, right, bottom]: [usize; 4], title: Option<String>| {
        let _ = write!(
            svg,
            "<rect x=\"{left}\" y=\"{top}\" width=\"{}\" height=\"{}\"",
            right + UNIT - left,
            bottom + UNIT - top
        );
        svg.push_str(&title.map_or("/>\n".to_owned(), |title| format!("><title>{title}</title></rect>\n")));
    };
    for across in &diagram.across {
        let overhang = if across.binder.is_some() { UNIT } else { 0 };
        let title = across.binder.map(|name| format!("λ{}", label(name)));
        stroke([x(across.first) - overhang, y(across.row), x(across.last) + overhang, y(across.row)], title);
    }
    for (column, line) in diagram.lines.iter().enumerate() {
        stroke(
            [x(column), line.top.map_or_else(|| top - 2 * UNIT, y), x(column), y(line.bottom)],
            Some(label(line.name)),
        );
    }
    for (column, line) in free() {
        let _ = writeln!(
            svg,
            "<text x=\"{}\" y=\"{}\" text-anchor=\"middle\" font-family=\"monospace\" font-size=\"13\">{}</text>",
            x(column) + UNIT / 2,
            top - 3 * UNIT,
            label(line.name)
        );
    }
    document(width, height, "crispEdges", &svg)
}
