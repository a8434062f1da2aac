//! Tromp's lambda diagrams. A lambda is a bar, a variable is a line down from its lambda's bar,
//! and an application is a link from the function's leftmost line to the argument's.

use crate::budget::{Bounded, Budget};
use crate::syntax::Syntax;
use crate::syntax::print::quote_name;
use crate::term::{Index, Name, Names, Node, Term, Terms};

/// Characters from one variable's line to the next.
const COLUMN_WIDTH: usize = 4;

/// A variable. Each has a column of its own.
pub struct Line {
    pub name: Name,
    /// The row of its lambda. A free name has none, and comes from above all rows.
    pub top: Option<usize>,
    pub bottom: usize,
}

/// A lambda's bar, or an application's link.
pub struct Across {
    pub row: usize,
    pub first: usize,
    pub last: usize,
    pub binder: Option<Name>,
}

#[derive(Default)]
pub struct Diagram {
    pub lines: Vec<Line>,
    pub across: Vec<Across>,
    /// The row in which the line of the whole term ends.
    pub height: usize,
    binders: Vec<Name>,
}

impl Diagram {
    /// `term` has only lambdas, applications, variables and free names.
    pub fn of(terms: &Terms, term: Term, budget: &Budget) -> Bounded<Self> {
        let mut diagram = Self::default();
        diagram.height = diagram.place(terms, term, budget)?;
        diagram.lines[0].bottom = diagram.height;
        Ok(diagram)
    }

    /// Lays a term out to the right of what is there, and gives the first row below it.
    fn place(&mut self, terms: &Terms, term: Term, budget: &Budget) -> Bounded<usize> {
        let (row, first) = (self.binders.len(), self.lines.len());
        let inner = |diagram: &mut Self, part: Term| budget.deeper(|| diagram.place(terms, part, budget));
        let (name, top) = match terms.node(term) {
            Node::Lambda(name, body) => {
                self.binders.push(name);
                let below = inner(self, body)?;
                self.across.push(Across { row, first, last: self.lines.len() - 1, binder: self.binders.pop() });
                return Ok(below);
            }
            Node::Apply(function, argument) => {
                let left = inner(self, function)?;
                let last = self.lines.len();
                let row = left.max(inner(self, argument)?);
                self.lines[last].bottom = row;
                self.across.push(Across { row, first, last, binder: None });
                return Ok(row + 1);
            }
            Node::Variable(Index(index)) => (self.binders[row - 1 - index as usize], Some(row - 1 - index as usize)),
            Node::Free(name) => (name, None),
            _ => unreachable!("everything else has been unfolded"),
        };
        self.lines.push(Line { name, top, bottom: row });
        Ok(row)
    }

    pub fn to_text(&self, names: &Names) -> String {
        const UP: u8 = 1;
        const DOWN: u8 = 2;
        const LEFT: u8 = 4;
        const RIGHT: u8 = 8;
        const STROKES: [char; 16] = [' ', '╵', '╷', '│', '─', '┘', '┐', '┤', '─', '└', '┌', '├', '─', '┴', '┬', '┼'];
        let x = |column: usize| column * COLUMN_WIDTH + 1;
        // Row 0 of the grid is for the ends of free names.
        let mut grid = vec![vec![0_u8; x(self.lines.len()) - 2]; self.height + 2];
        for (column, line) in self.lines.iter().enumerate() {
            for row in line.top.map_or(0, |top| top + 1)..=line.bottom {
                grid[row][x(column)] |= DOWN;
                grid[row + 1][x(column)] |= UP;
            }
        }
        for across in &self.across {
            let overhang = usize::from(across.binder.is_some());
            for at in x(across.first) - overhang..x(across.last) + overhang {
                grid[across.row + 1][at] |= RIGHT;
                grid[across.row + 1][at + 1] |= LEFT;
            }
        }
        let rows = grid.iter().map(|row| row.iter().map(|&strokes| STROKES[usize::from(strokes)]).collect::<String>());
        let mut rows: Vec<String> = rows.map(|row| row.trim_end().to_owned()).filter(|row| !row.is_empty()).collect();
        let free: Vec<_> = self
            .lines
            .iter()
            .filter(|line| line.top.is_none())
            .map(|line| quote_name(names.text(line.name), Syntax::Let))
            .collect();
        if !free.is_empty() {
            rows.push(format!("free, from the left: {}", free.join(" ")));
        }
        rows.join("\n")
    }
}
