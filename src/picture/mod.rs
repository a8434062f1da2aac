//! Pictures of terms: syntax trees, shared graphs and Tromp's lambda diagrams.

mod diagram;
mod graph;
pub mod latex;
mod reductions;
mod svg;
mod tree;

use diagram::Diagram;
use graph::{Graph, Sharing};
pub use reductions::Reductions;
use thiserror::Error;

use crate::budget::{Budget, Stop};
use crate::term::{Constants, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Picture {
    Tree,
    Diagram,
    Dot,
    Svg,
}

/// What a picture is drawn on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Canvas {
    File,
    /// Of this width.
    Terminal(usize),
    /// It shows trees and diagrams as SVG.
    Page,
}

#[derive(Debug, Error)]
pub enum DrawError {
    #[error("the term is too large to draw: this picture has a limit of {0} nodes")]
    TooLarge(usize),
    #[error("the picture is too large to draw here: it needs {needed} columns, and the terminal has {width}")]
    TooWide { needed: usize, width: usize },
    #[error("drawing was stopped")]
    Stopped(Stop),
}

impl From<Stop> for DrawError {
    fn from(stop: Stop) -> Self {
        Self::Stopped(stop)
    }
}

impl Picture {
    /// Past this nobody could read the picture, or no viewer could open it.
    fn most_nodes(self) -> usize {
        match self {
            Self::Tree | Self::Diagram => 5000,
            Self::Dot => 20_000,
            Self::Svg => 100_000,
        }
    }
}

pub fn draw(
    picture: Picture,
    terms: &mut Terms,
    term: Term,
    canvas: Canvas,
    budget: &Budget,
) -> Result<String, DrawError> {
    let most = picture.most_nodes();
    let text = match picture {
        Picture::Tree if canvas == Canvas::Page => {
            return Ok(Graph::of(terms, term, Sharing::Copied, most, budget)?.to_svg());
        }
        Picture::Tree => Graph::of(terms, term, Sharing::Copied, most, budget)?.to_tree(),
        Picture::Dot => return Ok(Graph::of(terms, term, Sharing::Shown, most, budget)?.to_dot()),
        Picture::Diagram | Picture::Svg => {
            let unfolded = budget.allowing(16 * most as u64, || terms.unfold_all(term, Constants::AsLambdas, budget));
            let lambda = match unfolded {
                Ok(lambda) if terms.tree_weight(lambda, budget, |_| 1)? <= most as u64 => lambda,
                Ok(_) | Err(Stop::Allowance) => return Err(DrawError::TooLarge(most)),
                Err(stop) => return Err(stop.into()),
            };
            let diagram = Diagram::of(terms, lambda, budget)?;
            if picture == Picture::Svg || canvas == Canvas::Page {
                return Ok(svg::to_svg(&diagram, &terms.names));
            }
            diagram.to_text(&terms.names)
        }
    };
    let needed = text.lines().map(unicode_width::UnicodeWidthStr::width).max().unwrap_or(0);
    match canvas {
        Canvas::Terminal(width) if needed > width => Err(DrawError::TooWide { needed, width }),
        _ => Ok(text),
    }
}
