//! The normal form of one small normal form applied to another, which is all that the search evaluates.
//!
//! This is a lazy Krivine machine that goes on under lambdas. It allocates nothing, and soon gives up.

use super::eta;
use super::form::{FIRST_NAME, MOST_PIECES, Piece};
use crate::rewrite::Eta;

/// Sizes of the machine's arrays. An index is taken modulo its array's size, which spares the bounds check.
const CODE: usize = 512;
const HEAP: usize = 4096;
const STACK: usize = 1024;

const WORK_PER_STEP: u64 = 7;

/// How far an evaluation is followed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Bounds {
    /// A step enters one piece, and binds all its lambdas.
    pub steps: u32,
    /// Of the result.
    pub pieces: usize,
}

impl Bounds {
    pub const WIDE: Self = Self { steps: 2000, pieces: MOST_PIECES };
}

/// The number of a thunk. Those from [`HEAP`] on are atoms: the variables of the result's lambdas by
/// their de Bruijn levels, and then the free names.
type Value = u16;

#[derive(Clone, Copy, Default)]
#[repr(align(8))]
struct Thunk {
    code: u16,
    environment: u16,
    /// How many of the piece's lambdas are bound already.
    bound: u16,
}

/// One variable of an environment.
#[derive(Clone, Copy, Default)]
#[repr(align(4))]
struct Cell {
    value: Value,
    outer: u16,
}

pub struct Normaliser {
    eta: Eta,
    /// Counts each cell that is made or passed, since a step in a deep term takes much longer than in a flat one.
    work: u64,
    code: [Piece; CODE],
    thunks: [Thunk; HEAP],
    cells: [Cell; HEAP],
    arguments: [Value; STACK],
    /// The thunks being evaluated, each with where the arguments of the one before it start.
    updates: [(Value, u16); STACK],
    result: [Piece; MOST_PIECES],
    /// For each piece of the result, what it is the normal form of, and how many lambdas are above it.
    pending: [(Value, u16); MOST_PIECES],
}

impl Normaliser {
    pub fn new(eta: Eta) -> Self {
        Self {
            eta,
            work: 0,
            code: [Piece::default(); _],
            thunks: [Thunk::default(); _],
            cells: [Cell::default(); _],
            arguments: [0; _],
            updates: [(0, 0); _],
            result: [Piece::default(); _],
            pending: [(0, 0); _],
        }
    }

    /// What it has done since the last call, in steps of a usual size.
    pub fn take_steps(&mut self) -> u64 {
        std::mem::take(&mut self.work) / WORK_PER_STEP
    }

    pub fn apply(&mut self, function: &[Piece], argument: &[Piece], bounds: Bounds) -> Option<&[Piece]> {
        self.code[..function.len()].copy_from_slice(function);
        self.code[function.len()..][..argument.len()].copy_from_slice(argument);
        let mut work = 0;
        let length = self.run(function.len(), bounds, &mut work);
        self.work += work as u64;
        let result = &mut self.result[..length?];
        Some(if self.eta == Eta::Off { result } else { eta::reduce(result) })
    }

    #[inline(always)]
    fn head(&self, piece: Piece, mut environment: u16, work: &mut usize) -> Value {
        if piece.head() >= FIRST_NAME {
            return (HEAP + piece.head()) as Value;
        }
        *work += piece.head();
        for _ in 0..piece.head() {
            environment = self.cells[usize::from(environment) % HEAP].outer;
        }
        self.cells[usize::from(environment) % HEAP].value
    }

    /// Gives the length of the result.
    #[inline(always)]
    fn run(&mut self, argument: usize, bounds: Bounds, work: &mut usize) -> Option<usize> {
        let Bounds { steps: mut steps_left, pieces: most_pieces } = bounds;
        self.thunks[..2].copy_from_slice(&[0, argument as u16].map(|code| Thunk { code, ..Thunk::default() }));
        (self.pending[0], self.arguments[0]) = ((0, 0), 1);
        let (mut height, mut thunks, mut cells, mut done, mut length) = (1, 2, 0, 0, 1);
        while done < length {
            let (mut value, above) = self.pending[done];
            let (mut depth, mut updates, mut base) = (usize::from(above), 0, 0);
            while let Some(&Thunk { code, mut environment, bound }) = self.thunks.get(usize::from(value)) {
                steps_left = steps_left.checked_sub(1)?;
                let piece = self.code[usize::from(code) % CODE];
                *work += 2 + piece.lambdas() + piece.arguments();
                if (cells + piece.lambdas()).max(thunks + piece.arguments()) > HEAP
                    || (height + piece.arguments()).max(updates) >= STACK
                {
                    return None;
                }
                if piece.lambdas() == 0 {
                    self.updates[updates % STACK] = (value, base as u16);
                    (updates, base) = (updates + 1, height);
                }
                for bound in bound..piece.lambdas() as u16 {
                    while height == base && updates > 0 {
                        updates -= 1;
                        let (thunk, outer_base) = self.updates[updates % STACK];
                        self.thunks[usize::from(thunk) % HEAP] = Thunk { code, environment, bound };
                        base = outer_base.into();
                    }
                    let value =
                        if height == 0 { (HEAP + depth) as Value } else { self.arguments[(height - 1) % STACK] };
                    depth += usize::from(height == 0);
                    height = height.saturating_sub(1);
                    self.cells[cells % HEAP] = Cell { value, outer: environment };
                    environment = cells as u16;
                    cells += 1;
                }
                for at in piece.children(code.into()).rev() {
                    let child = self.code[at % CODE];
                    self.arguments[height % STACK] = if child.is_bare() {
                        self.head(child, environment, work)
                    } else {
                        self.thunks[thunks % HEAP] = Thunk { code: at as u16, environment, bound: 0 };
                        thunks += 1;
                        thunks as Value - 1
                    };
                    height += 1;
                }
                value = self.head(piece, environment, work);
            }
            if depth > FIRST_NAME || length + height > most_pieces {
                return None;
            }
            let atom = usize::from(value) - HEAP;
            let head = if atom < FIRST_NAME { depth - 1 - atom } else { atom };
            self.result[done] = Piece::new(depth - usize::from(above), head, height, length - done);
            done += 1;
            while height > 0 {
                height -= 1;
                self.pending[length] = (self.arguments[height % STACK], depth as u16);
                length += 1;
            }
        }
        Some(length)
    }
}
