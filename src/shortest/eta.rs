//! η-reduction of a normal form in pieces.

use super::form::{FIRST_NAME, MOST_PIECES, Piece};

/// A piece whose head is known by its binder, so that lambdas can go without changing it.
#[derive(Clone, Copy, Default)]
struct Named {
    parent: u8,
    /// The piece that binds the head, and which of its lambdas does.
    binder: Option<(u8, u8)>,
    lambdas: u8,
    arguments: u8,
    /// The lambdas above it that stay.
    depth: u8,
}

/// Reduces in place, and gives the part of `form` that is still used.
pub fn reduce(form: &mut [Piece]) -> &[Piece] {
    // The innermost redex ends in a bare variable, which the piece around it binds.
    let may_reduce = |(at, piece): (usize, &Piece)| {
        piece.lambdas() > 0 && piece.children(at).last().is_some_and(|last| form[last] == Piece::default())
    };
    if !form.iter().enumerate().any(may_reduce) {
        return form;
    }
    let mut named = [Named::default(); MOST_PIECES];
    for (at, piece) in form.iter().enumerate() {
        named[piece.children(at)].iter_mut().for_each(|child| child.parent = at as u8);
        (named[at].lambdas, named[at].arguments) = (piece.lambdas() as u8, piece.arguments() as u8);
        if piece.head() < FIRST_NAME {
            let (mut binder, mut index) = (at, piece.head());
            while index >= form[binder].lambdas() {
                index -= form[binder].lambdas();
                binder = named[binder].parent.into();
            }
            named[at].binder = Some((binder as u8, (form[binder].lambdas() - 1 - index) as u8));
        }
    }
    for at in (0..form.len()).rev() {
        while let Named { lambdas: lambdas @ 1.., arguments: arguments @ 1.., .. } = named[at] {
            let last = named[form[at].children(at).start + usize::from(arguments) - 1];
            let variable = Some((at as u8, lambdas - 1));
            let uses = || named[at..form.len()].iter().filter(|piece| piece.binder == variable).count();
            if last.binder != variable || (last.lambdas, last.arguments) != (0, 0) || uses() > 1 {
                break;
            }
            (named[at].lambdas, named[at].arguments) = (lambdas - 1, arguments - 1);
        }
    }
    // What stays keeps its order, so no piece is overwritten before it is read.
    let (mut order, mut length, mut done) = ([0_u8; MOST_PIECES], 1, 0);
    while done < length {
        let at = usize::from(order[done]);
        let (piece, Named { binder, lambdas, arguments, depth, .. }) = (form[at], named[at]);
        let inside = depth + lambdas;
        let index = |(binder, lambda): (u8, u8)| usize::from(inside - 1 - named[usize::from(binder)].depth - lambda);
        form[done] = Piece::new(lambdas.into(), binder.map_or(piece.head(), index), arguments.into(), length - done);
        done += 1;
        for child in piece.children(at).take(arguments.into()) {
            (named[child].depth, order[length]) = (inside, child as u8);
            length += 1;
        }
    }
    &form[..length]
}
