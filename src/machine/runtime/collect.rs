//! The garbage collector: copying, with two generations.
//!
//! A minor collection moves what is alive in the nursery to the end of the old objects. It visits
//! only the frames, handles, globals and old objects written since the last one. A major
//! collection copies everything alive to another array.
//!
//! A long collection can be interrupted. That leaves the heap in pieces, so it must be cleared.

use super::count::{self, Under};
use super::frames::frame_below;
use super::heap::{self, Heap, NURSERY, OVERRUN};
use super::words::Words;
use super::{Globals, Runtime};
use crate::budget::{Account, Bounded, Budget, Stop, ensure_available, optional};
use crate::machine::code::{Code, frame, record};
use crate::machine::object::{Header, Ref};

/// The cap on live data, whatever the memory limit: 4 GiB.
const MOST_OLD_WORDS: usize = 1 << 30;
/// No array is longer, so every reference fits in 32 bits.
const MOST_WORDS: usize = u32::MAX as usize / 2;
/// Once the heap has this many words, or an eighth of its room, large values that only a global
/// keeps alive are dropped.
const DROP_GLOBALS_FROM: usize = 1 << 21;
const LARGEST_GLOBAL_KEPT: usize = 1 << 12;
/// A spare array of more words than this is given back after a collection.
const LARGEST_SPARE: usize = 1 << 23;
/// Words of heap or stack that are scanned between two looks at the clock and the interrupt.
const WORDS_PER_CHECK: usize = 1 << 18;

struct Copier<'a> {
    from: Words<'a>,
    to: Words<'a>,
    code: &'a [u32],
    budget: &'a Budget,
    /// The objects from the nursery's start up to this many words later are to be moved.
    moving: u32,
    scanned: usize,
    next: usize,
    /// How many more objects may be joined to runs. Many runs may lead into one long chain.
    joins_left: u64,
}

impl Copier<'_> {
    #[inline(always)]
    fn layout(&self, object: Words) -> (usize, usize) {
        heap::layout(Header(object.get(0)), |address| self.code[address + record::CAPTURES] as usize, || object.get(1))
    }

    #[inline(always)]
    fn stays(&self, object: Ref) -> bool {
        object.wrapping_sub(NURSERY as Ref) >= self.moving
    }

    /// The new place of an object. Indirections are left behind.
    #[inline(always)]
    fn copy(&mut self, mut object: Ref) -> Ref {
        loop {
            if self.stays(object) {
                return object;
            }
            let old = self.from.ahead(object as usize);
            let header = Header(old.get(0));
            if header == Header::MOVED {
                return old.get(1);
            }
            if header == Header::INDIRECTION {
                object = old.get(1);
                continue;
            }
            let (place, size) = (self.next, self.layout(old).1);
            old.copy_roughly(self.to.ahead(place), size);
            self.next += size;
            old.set(0, Header::MOVED.0);
            old.set(1, place as Ref);
            return place as Ref;
        }
    }

    /// Copies what an object in the new space refers to, and gives the object's size.
    #[inline(always)]
    fn scan(&mut self, object: usize) -> usize {
        if Header(self.to.get(object)).is_run() {
            self.join_successors(object);
        }
        let (references, size) = self.layout(self.to.ahead(object));
        for field in object + 1..=object + references {
            let moved = self.copy(self.to.get(field));
            self.to.set(field, moved);
        }
        size
    }

    /// Adds to a run the successors that have come under it, so that it does not keep them all alive.
    #[cold]
    fn join_successors(&mut self, run: usize) {
        let (from, to) = (self.from, self.to);
        let walk = count::walk(|at| from.get(at), to.get(run + count::REST), self.joins_left);
        self.joins_left -= walk.cells;
        let total = u128::from(count::value(|at| to.get(at), run as Ref)) + walk.successors;
        if let Ok(total) = u64::try_from(total)
            && walk.cells > 0
            && walk.under != Under::Cycle
        {
            to.ahead(run).set_all(count::words(Header(to.get(run)), walk.end, total));
        }
    }

    /// Makes the update frames that are chained from `update` on readable again, once a collection has been interrupted.
    fn unchain(stack: &mut [u32], mut update: usize) {
        while update < stack.len() {
            update += std::mem::replace(&mut stack[update + 1], frame::UPDATE) as usize;
        }
    }

    fn finish(&mut self) -> Bounded<()> {
        let mut check_at = self.scanned + WORDS_PER_CHECK;
        while self.scanned < self.next {
            self.scanned += self.scan(self.scanned);
            if self.scanned > check_at {
                optional(self.budget.check())?;
                check_at += WORDS_PER_CHECK;
            }
        }
        Ok(())
    }

    /// Copies what the frames refer to. A minor collection stops at the first that it has seen.
    ///
    /// Unless `keeps_updates`, an update frame keeps nothing alive. Those are chained through their
    /// return addresses instead, and the lowest is given for [`Self::drop_dead_updates`].
    fn stack(&mut self, stack: &mut [u32], whole: bool, keeps_updates: bool) -> Bounded<usize> {
        let (mut end, mut checked, mut update) = (stack.len(), stack.len(), stack.len());
        while let Some(found) = frame_below(stack, end, self.code) {
            if !whole && stack[end - 1] & frame::SCANNED != 0 {
                break;
            }
            if found.address == frame::UPDATE && !keeps_updates && update - found.start <= u32::MAX as usize {
                (stack[end - 1], update) = ((update - found.start) as u32, found.start);
            } else {
                stack[end - 1] |= frame::SCANNED;
                found.references().for_each(|place| stack[place] = self.copy(stack[place]));
            }
            end = found.start;
            if checked - end > WORDS_PER_CHECK {
                optional(self.budget.check()).inspect_err(|_| Self::unchain(stack, update))?;
                checked = end;
            }
        }
        Ok(update)
    }

    /// Once all else is copied, takes out the update frames of thunks that nobody can ask for again.
    /// Their values would otherwise all grow old. Gives the length of the stack.
    fn drop_dead_updates(&mut self, stack: &mut [u32], mut update: usize) -> usize {
        let mut kept = update;
        while update < stack.len() {
            let (thunk, above) = (stack[update], update + stack[update + 1] as usize);
            if self.stays(thunk) || self.from.get(thunk as usize) == Header::MOVED.0 {
                (stack[kept], stack[kept + 1]) = (self.copy(thunk), frame::UPDATE | frame::SCANNED);
                kept += 2;
            }
            for place in update + 2..above {
                stack[kept] = stack[place];
                kept += 1;
            }
            update = above;
        }
        kept
    }

    /// Whether keeping an object would copy much that is not being kept anyway.
    fn is_large(&self, root: Ref) -> bool {
        let (mut pending, mut seen) = (vec![root], rustc_hash::FxHashSet::default());
        while let Some(object) = pending.pop() {
            if !self.stays(object) && seen.insert(object) {
                let old = self.from.ahead(object as usize);
                pending.extend((1..=self.layout(old).0).map(|field| old.get(field)));
            }
            if seen.len() > LARGEST_GLOBAL_KEPT {
                return true;
            }
        }
        false
    }

    /// A global can be evaluated again, so it need not keep the start of an endless stream. Each
    /// is dropped at most once, so at worst its work is done twice.
    fn globals(&mut self, globals: &mut Globals, may_drop: bool) -> Bounded<()> {
        for (object, dropped) in globals.objects.iter_mut().zip(&mut globals.dropped) {
            if may_drop && !*dropped && !self.stays(*object) && self.is_large(*object) {
                (*object, *dropped) = (0, true);
            } else {
                *object = self.copy(*object);
                self.finish()?;
            }
        }
        globals.recent.clear();
        Ok(())
    }
}

impl Runtime {
    #[cold]
    pub(super) fn collect(&mut self, extra: usize, code: &Code, budget: &Budget) -> Bounded<()> {
        let heap = &mut self.heap;
        heap.collections += 1;
        let needed = 2 * (code.most_allocated + extra + OVERRUN);
        let nursery = heap.nursery_end - NURSERY;
        let room = (budget.room(Account::Heap) / size_of::<u32>()).saturating_sub(self.stack.len());
        let after_minor = heap.old_end + nursery + OVERRUN;
        if needed <= nursery
            && heap.old_end - heap.nursery_end < heap.major_at
            && after_minor <= heap.words.len().min(room / 2)
        {
            self.collect_minor(code, budget).inspect_err(|_| self.heap.is_in_pieces = true)?;
        } else {
            let nursery = needed.max(heap.usual_nursery.min(room / 16));
            self.collect_major(nursery, room, code, budget)
                .inspect_err(|stop| self.heap.is_in_pieces = stop.ends_statement())?;
            // So close to the limit, nearly all the time would go into collecting.
            if self.heap.footprint() > room - room / 8 || self.heap.old_end > MOST_OLD_WORDS {
                return Err(Stop::Memory);
            }
        }
        self.heap.next = NURSERY;
        self.account(self.stack.len(), budget)
    }

    fn collect_minor(&mut self, code: &Code, budget: &Budget) -> Bounded<()> {
        let heap = &mut self.heap;
        let words = Words::new(&mut heap.words);
        let moving = (heap.nursery_end - NURSERY) as u32;
        let mut copier = Copier {
            from: words,
            to: words,
            code: &code.words,
            budget,
            moving,
            scanned: heap.old_end,
            next: heap.old_end,
            joins_left: 0,
        };
        self.value = copier.copy(self.value);
        let updates = copier.stack(&mut self.stack[..self.top], false, self.speculation.needs_updates())?;
        self.comparison.update(false, |object| copier.copy(object));
        self.handles.borrow_mut().update_recent(|object| copier.copy(object));
        for global in self.globals.recent.drain(..) {
            self.globals.objects[global as usize] = copier.copy(self.globals.objects[global as usize]);
        }
        for object in heap.remembered.drain(..) {
            copier.scan(object as usize);
        }
        copier.finish().inspect_err(|_| Copier::unchain(&mut self.stack[..self.top], updates))?;
        self.top = copier.drop_dead_updates(&mut self.stack[..self.top], updates);
        heap.old_end = copier.next;
        Ok(())
    }

    fn collect_major(&mut self, nursery: usize, room: usize, code: &Code, budget: &Budget) -> Bounded<()> {
        let heap = &mut self.heap;
        let used = heap.old_end - heap.nursery_end + heap.next - NURSERY;
        let nursery_end = NURSERY + nursery;
        // All may be alive. Beyond that the array gets room to grow, but only what the limit allows.
        let least = nursery_end + used + OVERRUN;
        let most = (room / 2).min(MOST_WORDS).max(least);
        let wanted = (least + 2 * used + self.top + 2 * nursery).min(most);
        if least > MOST_WORDS {
            return Err(Stop::Memory);
        }
        let mut target = std::mem::take(&mut heap.spare);
        if target.len() < wanted {
            drop(target);
            let lengths = [(wanted + wanted / 4).min(most), wanted.min(least + least / 4)];
            let given = lengths.into_iter().find(|length| ensure_available(length * size_of::<u32>()).is_ok());
            target = Heap::array(given.ok_or(Stop::Allocation)?);
        }
        let (from, to) = (Words::new(&mut heap.words), Words::new(&mut target));
        let moving = (heap.old_end - NURSERY) as u32;
        let mut copier = Copier {
            from,
            to,
            code: &code.words,
            budget,
            moving,
            scanned: nursery_end,
            next: nursery_end,
            joins_left: used as u64,
        };
        self.value = copier.copy(self.value);
        let updates = copier.stack(&mut self.stack[..self.top], true, self.speculation.needs_updates())?;
        self.comparison.update(true, |object| copier.copy(object));
        let mut handles = self.handles.borrow_mut();
        handles.update_recent(|object| object);
        handles.objects.iter_mut().for_each(|object| *object = copier.copy(*object));
        let copied =
            copier.finish().and_then(|()| copier.globals(&mut self.globals, used > DROP_GLOBALS_FROM.min(room / 8)));
        copied.inspect_err(|_| Copier::unchain(&mut self.stack[..self.top], updates))?;
        self.top = copier.drop_dead_updates(&mut self.stack[..self.top], updates);
        let live = copier.next - nursery_end;
        let touched = heap.old_end;
        heap.spare = std::mem::replace(&mut heap.words, target);
        if touched > LARGEST_SPARE {
            heap.spare = Vec::new();
        }
        heap.remembered.clear();
        (heap.nursery_end, heap.old_end) = (nursery_end, nursery_end + live);
        // With little alive, a major collection is cheap, and unlike a minor one it does not keep
        // the whole of a stream because its first cell has grown old.
        let cost = live + self.top + self.globals.objects.len() + handles.objects.len() + self.comparison.bytes() / 4;
        heap.major_at = if cost < nursery / 8 { 0 } else { live + 2 * cost + nursery };
        Ok(())
    }
}
