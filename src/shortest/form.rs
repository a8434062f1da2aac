//! A small normal form as a few words, which are the same exactly when the terms are.
//!
//! A normal form is `\x1 … xn -> h M1 … Mk`, and so is each `M`. One word, a piece, holds `n`, `h` and `k`.
//! The pieces stand in breadth-first order, so the arguments of each are side by side.

use std::ops::Range;

use crate::term::{Index, Name, Node, Term, Terms};

/// A head below this is a de Bruijn index. From here on it counts the free names.
pub const FIRST_NAME: usize = 128;
pub const MOST_NAMES: usize = 128;
pub const MOST_PIECES: usize = 255;

pub type Form = Box<[Piece]>;

#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Piece(u32);

impl Piece {
    /// Its first argument comes `distance` pieces later. Each number must fit in a byte.
    pub fn new(lambdas: usize, head: usize, arguments: usize, distance: usize) -> Self {
        let distance = if arguments == 0 { 0 } else { distance };
        Self((head | lambdas << 8 | arguments << 16 | distance << 24) as u32)
    }

    pub fn head(self) -> usize {
        self.0 as usize & 0xFF
    }

    pub fn lambdas(self) -> usize {
        self.0 as usize >> 8 & 0xFF
    }

    pub fn arguments(self) -> usize {
        self.0 as usize >> 16 & 0xFF
    }

    /// Where the arguments are, if the piece itself is at `at`.
    pub fn children(self, at: usize) -> Range<usize> {
        let first = at + (self.0 >> 24) as usize;
        first..first + self.arguments()
    }

    /// Whether it is a variable or a name, and no more.
    pub fn is_bare(self) -> bool {
        self.0 <= 0xFF
    }
}

/// The form with these lambdas, heads and numbers of arguments.
pub fn from_rows(rows: &[(usize, usize, usize)]) -> Form {
    let mut length = 1;
    let piece = |(at, &(lambdas, head, arguments))| {
        length += arguments;
        Piece::new(lambdas, head, arguments, length - arguments - at)
    };
    rows.iter().enumerate().map(piece).collect()
}

/// The form of a closed term that is in normal form, if it is small and has no free names but these.
pub fn from_term(terms: &Terms, normal: Term, names: &[Name]) -> Option<Form> {
    let (mut pending, mut rows) = (vec![(normal, 0)], Vec::new());
    while let Some(&(mut term, above)) = pending.get(rows.len()) {
        let mut depth = above;
        while let Node::Lambda(_, body) = terms.node(term) {
            (term, depth) = (body, depth + 1);
        }
        let (head, arguments) = terms.spine(term);
        let head = match terms.node(head) {
            Node::Variable(Index(index)) => index as usize,
            Node::Free(name) => FIRST_NAME + names.iter().take(MOST_NAMES).position(|&other| other == name)?,
            _ => return None,
        };
        if depth > FIRST_NAME || pending.len() + arguments.len() > MOST_PIECES {
            return None;
        }
        rows.push((depth - above, head, arguments.len()));
        pending.extend(arguments.into_iter().map(|argument| (argument, depth)));
    }
    Some(from_rows(&rows))
}

pub fn to_term(terms: &mut Terms, form: &[Piece], names: &[Name]) -> Term {
    let mut built = vec![terms.variable(0); form.len()];
    for (at, piece) in form.iter().enumerate().rev() {
        let head = match piece.head().checked_sub(FIRST_NAME) {
            Some(name) => terms.add(Node::Free(names[name])),
            None => terms.variable(piece.head() as u32),
        };
        let body = terms.apply(head, &built[piece.children(at)]);
        built[at] = terms.lambda(&vec![Name::letter('x'); piece.lambdas()], body);
    }
    built[0]
}

pub fn hash(form: &[Piece]) -> u32 {
    let mix =
        |hash: u64, piece: &Piece| (hash.rotate_left(26) ^ u64::from(piece.0)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (form.iter().fold(1, mix) >> 32) as u32
}

/// Whether it is worth applying to more than one argument: not if it ignores that, or only gives it back.
pub fn is_worth_applying(form: &[Piece]) -> bool {
    if form == [Piece::new(1, 0, 0, 0)] {
        return false;
    }
    let mut depths = [0_u8; MOST_PIECES];
    form[0].lambdas() == 0
        || form.iter().enumerate().any(|(at, piece)| {
            let depth = usize::from(depths[at]) + piece.lambdas();
            depths[piece.children(at)].fill(depth as u8);
            piece.head() + 1 == depth
        })
}
