//! Working back from a goal: which argument would make a given function equal to it?
//!
//! That is higher-order matching, of which only the easy cases are solved here. Each solution is a guess, to be checked.

use rustc_hash::FxHashSet;

use super::combination::{Combination, Combinations};
use super::eta;
use super::form::{self, FIRST_NAME, Form, Piece};
use crate::budget::Bounded;

/// What it counts for to try one function.
const WORK_PER_FUNCTION: usize = 4;
/// What a waiting goal takes apart from its two copies, in pieces.
const PIECES_PER_GOAL: usize = 48;

impl Combinations<'_> {
    /// A term for `goal` of less than size `limit`: one function of the table after another, and then an argument from
    /// there. So it reaches twice the search's size and more. It ends early once [`Self::work`] reaches `most_work`.
    pub fn work_back(&mut self, goal: &[Piece], mut limit: f64, most_work: u64) -> Bounded<Option<Combination>> {
        let (table, mut best) = (self.table, None);
        let beyond = table.ids().next_back().map_or(0, |last| table.size(last)) as f64;
        // Each goal has the functions that lead from it to the first, the outermost first, and their size.
        let mut goals = vec![(Form::from(goal), Vec::new(), 0.0)];
        let mut seen = FxHashSet::default();
        while let Some(nearest) = (0..goals.len()).min_by(|&one, &other| f64::total_cmp(&goals[one].2, &goals[other].2))
        {
            self.spend(goals.len() as u64)?;
            let (goal, outer, outer_size) = goals.swap_remove(nearest);
            if !outer.is_empty() && outer_size + beyond >= limit {
                break;
            }
            for function in table.ids() {
                let size = outer_size + table.size(function) as f64;
                if size + 1.0 >= limit || !self.can_afford_more(most_work) {
                    break;
                }
                let mut work = WORK_PER_FUNCTION;
                let found = argument_for(table.form(function), &goal, &mut work);
                self.spend(work as u64)?;
                let Some(long) = found else { continue };
                let short = Some(Form::from(eta::reduce(&mut long.clone()))).filter(|short| *short != long);
                for argument in short.into_iter().chain([long]) {
                    let known = table.find(&argument);
                    if size + known.map_or(beyond, |known| table.size(known) as f64) >= limit
                        || self.normal_form(table.form(function), &argument)?.as_deref() != Some(&goal)
                    {
                        continue;
                    }
                    let functions = [&outer[..], &[function]].concat();
                    if let Some(known) = known {
                        let mut whole = self.of_entry(known);
                        for &function in functions.iter().rev() {
                            let function = self.of_entry(function);
                            whole = self.apply(function, whole)?;
                        }
                        (best, limit) = (Some(whole), self.size(whole));
                    } else if seen.insert(argument.clone()) {
                        self.pieces += 2 * argument.len() + PIECES_PER_GOAL;
                        goals.push((argument, functions, size));
                    }
                }
            }
            if !self.can_afford_more(most_work) {
                break;
            }
        }
        Ok(best)
    }
}

/// A piece of a form, with the number of lambdas above it.
#[derive(Clone, Copy)]
struct Place<'f> {
    form: &'f [Piece],
    at: usize,
    above: usize,
}

impl<'f> Place<'f> {
    fn root(form: &'f [Piece]) -> Self {
        Self { form, at: 0, above: 0 }
    }

    fn piece(self) -> Piece {
        self.form[self.at]
    }

    fn depth(self) -> usize {
        self.above + self.piece().lambdas()
    }

    /// The head as a de Bruijn level, or as a free name.
    fn head(self) -> usize {
        let head = self.piece().head();
        if head < FIRST_NAME { self.depth() - 1 - head } else { head }
    }

    fn arguments(self) -> impl ExactSizeIterator<Item = Self> {
        self.piece().children(self.at).map(move |at| Self { at, above: self.depth(), ..self })
    }

    /// The head of a place in the function, as the goal would have it. `None` for the unknown argument.
    fn head_in_goal(self) -> Option<usize> {
        if self.head() < FIRST_NAME { self.head().checked_sub(1) } else { Some(self.head()) }
    }
}

/// Whether the two agree outside the uses of the unknown. It notes the first of those.
fn agree<'f>(ours: Place<'f>, goal: Place<'f>, unknown: &mut Option<(Place<'f>, Place<'f>)>) -> bool {
    let Some(head) = ours.head_in_goal() else {
        unknown.get_or_insert((ours, goal));
        return ours.depth() <= goal.depth() + 1;
    };
    (ours.depth(), head, ours.piece().arguments()) == (goal.depth() + 1, goal.head(), goal.piece().arguments())
        && ours.arguments().zip(goal.arguments()).all(|(ours, goal)| agree(ours, goal, unknown))
}

/// Whether the goal's place is what the function passes to the unknown, applied to any further arguments.
/// Both see the same `outer` variables.
fn starts_with(goal: Place, given: Place, outer: usize) -> bool {
    let is_same = |(given, goal): (Place, Place)| {
        goal.piece().lambdas() == 0
            && goal.piece().arguments() == given.piece().arguments()
            && starts_with(goal, given, outer)
    };
    given.piece().lambdas() == 0
        && given.head_in_goal() == Some(goal.head())
        && !(outer..FIRST_NAME).contains(&goal.head())
        && given.piece().arguments() <= goal.piece().arguments()
        && given.arguments().zip(goal.arguments()).all(is_same)
}

/// A closed form that `function` may turn into `goal`.
fn argument_for(function: &[Piece], goal: &[Piece], work: &mut usize) -> Option<Form> {
    let mut unknown = None;
    if function[0].lambdas() == 0 || !agree(Place::root(function), Place::root(goal), &mut unknown) {
        return None;
    }
    // The unknown takes what it is given there, and must build the goal's part from just that.
    let (used, wanted) = unknown?;
    let (outer, given) = (used.depth() - 1, used.piece().arguments());
    let (mut places, mut rows) = (vec![wanted], Vec::new());
    while let Some(&place) = places.get(rows.len()) {
        *work += 3 + given + function.len() / 8;
        let depth = given + place.depth() - outer;
        let passed = used.arguments().enumerate().filter(|&(_, one)| starts_with(place, one, outer));
        let (head, skipped) = match passed.max_by_key(|(_, one)| one.piece().arguments()) {
            Some((level, one)) => (depth - 1 - level, one.piece().arguments()),
            None if place.head() >= outer => (place.piece().head(), 0),
            None => return None,
        };
        if depth > FIRST_NAME {
            return None;
        }
        let lambdas = if rows.is_empty() { depth } else { place.piece().lambdas() };
        rows.push((lambdas, head, place.piece().arguments() - skipped));
        places.extend(place.arguments().skip(skipped));
    }
    Some(form::from_rows(&rows))
}
