//! Comparing two values: the pairs that are still to be unfolded, and the unfolding of one.
//!
//! Pairs are taken breadth first, so a difference is found wherever it is. Only while very many wait
//! are they taken depth first, which keeps a large tree out of memory. Where that does not come to an
//! end, twice as many may wait.

use std::collections::VecDeque;

use super::count::{self, Nursery};
use super::heap::{SUCCESSOR, ZERO};
use super::interpret::{Next, Registers};
use super::words::Words;
use super::{Exit, Runtime};
use crate::machine::code::{APPLICATION, frame};
use crate::machine::object::{Atom, Header, Kind, Ref};

const FIRST_WIDTH: usize = 1 << 11;
/// Going depth first is given up once it has left so many more pairs waiting, or has taken so many in a row.
const DEEPEST: usize = 1 << 8;
const LONGEST_DIVE: u32 = 1 << 20;

/// Why a comparison has stopped.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Compared {
    /// No pair is left.
    Equal,
    Different,
    /// The pair at hand is two numerals whose successors are best taken off together.
    Packed,
    #[default]
    Unfinished,
}

#[derive(Default)]
pub struct Comparison {
    /// The pair at hand.
    pub pair: [Ref; 2],
    waiting: VecDeque<[Ref; 2]>,
    /// So many at the front hold only old objects.
    old: usize,
    width: usize,
    dive: u32,
    with_eta: bool,
    /// The pairs unfolded so far, and the count to stop at.
    pub unfolded: u64,
    until: u64,
    /// The count up to which native code may follow pairs of one part each. It is 0 while others wait.
    pub alone_until: u64,
    pub outcome: Compared,
}

impl Comparison {
    pub fn new(pair: [Ref; 2], with_eta: bool) -> Self {
        Self { pair, with_eta, width: FIRST_WIDTH, ..Self::default() }
    }

    pub fn bytes(&self) -> usize {
        self.waiting.capacity() * size_of::<[Ref; 2]>()
    }

    /// For the collector.
    pub fn update(&mut self, whole: bool, mut moved: impl FnMut(Ref) -> Ref) {
        let recent = self.waiting.range_mut(if whole { 0 } else { self.old }..);
        recent.chain([&mut self.pair]).flatten().for_each(|object| *object = moved(*object));
        self.old = self.waiting.len();
    }

    /// Is done with the pair at hand.
    #[inline(always)]
    pub fn take_next(&mut self) -> Compared {
        self.unfolded += 1;
        if self.waiting.len() > self.width + DEEPEST || self.dive > LONGEST_DIVE {
            self.width = 2 * self.waiting.len();
        }
        let next = if self.waiting.len() <= self.width {
            (self.old, self.dive) = (self.old.saturating_sub(1), 0);
            self.waiting.pop_front()
        } else {
            (self.old, self.dive) = (self.old.min(self.waiting.len() - 1), self.dive + 1);
            self.waiting.pop_back()
        };
        self.pair = next.unwrap_or([ZERO; 2]);
        self.alone_until = if self.waiting.is_empty() { self.until } else { 0 };
        if next.is_some() { Compared::Unfinished } else { Compared::Equal }
    }

    /// Lets the pair at hand wait behind the others.
    pub fn put_back(&mut self) -> Compared {
        self.waiting.push_back(self.pair);
        self.take_next()
    }

    /// Puts the parts of two evaluated objects among the waiting pairs. It takes at most eight words of the heap.
    #[inline(always)]
    fn unfold(&mut self, [left, right]: [Ref; 2], heap: Words, next: &mut usize, probes: &mut u32) -> Compared {
        let word = |object: Ref, offset: usize| heap.get(object as usize + offset);
        let (ours, theirs) = (Header(word(left, 0)), Header(word(right, 0)));
        let is_stuck = |header: Header| matches!(header.kind(), Kind::Stuck | Kind::Atom);
        if left == right {
            return self.take_next();
        }
        if is_stuck(ours) && is_stuck(theirs) {
            let (mut left, mut right, first) = (left, right, self.waiting.len());
            while word(left, 0) == Header::STUCK.0 && word(right, 0) == Header::STUCK.0 {
                self.waiting.push_back([word(left, 2), word(right, 2)]);
                (left, right) = (word(left, 1), word(right, 1));
            }
            if (word(left, 0), word(left, 1)) != (word(right, 0), word(right, 1)) {
                return Compared::Different;
            }
            let last = self.waiting.len();
            (0..(last - first) / 2).for_each(|at| self.waiting.swap(first + at, last - 1 - at));
        } else if ours.has_value() && theirs.has_value() {
            if count::value(|at| heap.get(at), left) != count::value(|at| heap.get(at), right) {
                return Compared::Different;
            }
        } else if ours.is_packed() && theirs.is_packed() {
            return Compared::Packed;
        } else if [(ours, theirs), (theirs, ours)].iter().any(|(a, b)| a.is_packed() && b.key() == SUCCESSOR.key()) {
            let mut nursery = Nursery { heap, next: *next };
            let Some(peeled) = nursery.peel(if ours.is_packed() { left } else { right }) else {
                return Compared::Packed;
            };
            *next = nursery.next;
            self.waiting
                .push_back(if ours.is_packed() { [peeled, right] } else { [left, peeled] }.map(|at| word(at, 1)));
        } else if ours.kind() == Kind::Constructor && ours.key() == theirs.key() {
            self.waiting.extend((1..=ours.shape().fields as usize).map(|at| [word(left, at), word(right, at)]));
        } else if (is_stuck(ours) || is_stuck(theirs)) && !self.with_eta {
            return Compared::Different;
        } else {
            *probes = probes.wrapping_add(1);
            let ([header, number], probe) = (Atom::Probe(*probes).words(), *next as Ref);
            let applied = Header::new(Kind::Thunk, APPLICATION).0;
            heap.ahead(*next).set_all([header, number, applied, left, probe, applied, right, probe]);
            *next += 8;
            self.waiting.push_back([probe + 2, probe + 5]);
        }
        self.take_next()
    }

    #[inline(never)]
    fn go_on(&mut self, heap: Words, next: &mut usize, probes: &mut u32) -> Progress {
        for object in &mut self.pair {
            while heap.get(*object as usize) == Header::INDIRECTION.0 {
                *object = heap.get(*object as usize + 1);
            }
            if !Header(heap.get(*object as usize)).is_evaluated() {
                return Progress::Needs(*object);
            }
        }
        self.outcome = self.unfold(self.pair, heap, next, probes);
        if self.outcome == Compared::Unfinished && self.unfolded < self.until {
            Progress::Unfolded
        } else {
            Progress::Stopped
        }
    }
}

enum Progress {
    Needs(Ref),
    Unfolded,
    Stopped,
}

impl Registers<'_, '_> {
    /// A value has come back to the frame of the comparison.
    #[inline(always)]
    pub(super) fn compare(&mut self) -> Next {
        loop {
            let mut next = self.next;
            let progress = self.rare.comparison.go_on(self.heap, &mut next, self.rare.probes);
            self.next = next;
            match progress {
                Progress::Needs(object) => return Next::Evaluate(object),
                Progress::Unfolded if self.must_pause() => return self.leave(ZERO, Exit::Pause(0)),
                Progress::Unfolded => {}
                Progress::Stopped => return self.leave(ZERO, Exit::Finished),
            }
        }
    }
}

impl Runtime {
    /// Sets up the unfolding of at most `most` pairs.
    pub fn begin_comparing(&mut self, most: u64) {
        self.begin(ZERO, &[]);
        (self.stack[1], self.top) = (frame::COMPARE, 2);
        (self.comparison.until, self.comparison.alone_until) = (self.comparison.unfolded + most, 0);
    }
}
