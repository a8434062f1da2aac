//! Applying any value to any number of arguments: the general case behind every shortcut.

use super::Exit;
use super::interpret::{Next, Registers};
use crate::machine::code::{frame, record};
use crate::machine::object::{Header, Kind, Ref, Shape};

pub const ARGUMENTS_PER_STEP: u64 = 32;

impl Registers<'_, '_> {
    /// The arguments are in the first `count` slots.
    #[inline(always)]
    pub(super) fn apply(&mut self, function: Ref, count: usize) -> Next {
        let header = self.header(function);
        if header.kind() != Kind::Function {
            std::hint::cold_path();
        }
        match header.kind() {
            Kind::Function => {
                let record = self.code.ahead(header.payload() as usize);
                let arity = record.index(record::ARITY);
                if count == arity {
                    return self.start(function, record, count, 0);
                }
                if count < arity {
                    return self.wait(function, function, arity, count);
                }
                let taken = count.min(record.index(record::WIDEST_CALL));
                if taken < count {
                    if self.fp.ahead(2 * count).is_past(self.stack_limit) {
                        return self.pause(function, count, 2 * count);
                    }
                    self.set_aside(taken, count);
                }
                self.start(function, record, taken, taken - arity)
            }
            Kind::Constructor if header.is_packed() => match self.peel(function) {
                Some(successor) => Next::Apply(successor, count as u32),
                None => {
                    self.push_arguments(count);
                    self.leave(function, Exit::Borrow)
                }
            },
            Kind::Constructor => self.choose(function, header, count),
            Kind::Partial => self.resume(function, header.payload() as usize, count),
            Kind::Stuck | Kind::Atom => {
                if self.next + 3 * count > self.heap_limit {
                    return self.pause(function, count, 3 * count);
                }
                let mut sofar = function;
                for slot in 0..count {
                    sofar = self.allocate([Header::STUCK.0, sofar, self.fp.get(slot)]);
                }
                Next::Return(sofar)
            }
            Kind::Indirection => Next::Apply(self.field(function, 0), count as u32),
            Kind::Thunk | Kind::Special => {
                self.push_arguments(count);
                Next::Evaluate(function)
            }
        }
    }

    #[inline(always)]
    fn push_arguments(&mut self, count: usize) {
        self.fp.set(count, count as u32);
        self.push_frame(count + 2, frame::APPLY);
    }

    /// Stops to get `words` of room, and then tries the application again.
    #[inline(always)]
    fn pause(&mut self, function: Ref, count: usize, words: usize) -> Next {
        self.push_arguments(count);
        self.leave(function, Exit::Pause(words))
    }

    /// Moves `count` slots from `from` to `to`. The two runs may overlap.
    #[inline(always)]
    fn slide(&self, from: usize, to: usize, count: usize) {
        let fp = self.fp;
        let copy = move |at: usize| fp.set(to + at, fp.get(from + at));
        if to < from { (0..count).for_each(copy) } else { (0..count).rev().for_each(copy) }
    }

    /// Leaves the arguments after the first `taken` in a frame of their own, under those.
    #[inline(always)]
    fn set_aside(&mut self, taken: usize, count: usize) {
        let rest = count - taken;
        self.slide(0, count + 2, taken);
        self.slide(taken, 0, rest);
        self.slide(count + 2, rest + 2, taken);
        self.push_arguments(rest);
    }

    /// Adds arguments to `sofar`, which lacks more than those of what `function` takes.
    #[inline(always)]
    fn wait(&mut self, mut sofar: Ref, function: Ref, missing: usize, count: usize) -> Next {
        if self.next + 4 * count > self.heap_limit {
            return self.pause(sofar, count, 4 * count);
        }
        for slot in 0..count {
            let header = Header::new(Kind::Partial, (missing - 1 - slot) as u32);
            sofar = self.allocate([header.0, sofar, self.fp.get(slot), function]);
        }
        Next::Return(sofar)
    }

    #[inline(always)]
    fn resume(&mut self, partial: Ref, missing: usize, count: usize) -> Next {
        let function = self.field(partial, 2);
        if count < missing {
            return self.wait(partial, function, missing, count);
        }
        let header = self.header(function);
        let arity = match header.kind() {
            Kind::Function => self.code.index(header.payload() as usize + record::ARITY),
            Kind::Constructor if !header.is_packed() => header.shape().arity as usize,
            // A successor has been packed since it was applied.
            _ => Shape::SUCCESSOR.arity as usize,
        };
        let held = arity - missing;
        if self.fp.ahead(count + held).is_past(self.stack_limit) {
            return self.pause(partial, count, count + held);
        }
        self.slide(0, held, count);
        let mut link = partial;
        for slot in (0..held).rev() {
            self.fp.set(slot, self.field(link, 1));
            link = self.field(link, 0);
        }
        Next::Apply(function, (count + held) as u32)
    }

    /// A constructor applies one of its arguments to its fields, and then to those left over.
    #[inline(always)]
    fn choose(&mut self, constructor: Ref, header: Header, count: usize) -> Next {
        let shape = header.shape();
        let (arity, fields) = (shape.arity as usize, shape.fields as usize);
        if count < arity {
            return self.wait(constructor, constructor, arity, count);
        }
        if self.fp.ahead(count).is_past(self.stack_limit) {
            return self.pause(constructor, count, count);
        }
        let chosen = self.fp.get(shape.tag as usize);
        self.slide(arity, fields, count - arity);
        for slot in 0..fields {
            self.fp.set(slot, self.field(constructor, slot));
        }
        // Moving very many arguments is work too, and must meet the limits.
        self.fuel -= (count as u64 / ARGUMENTS_PER_STEP).min(self.fuel.saturating_sub(1));
        match count - arity + fields {
            0 => Next::Evaluate(chosen),
            count if self.must_pause() => self.pause(chosen, count, 0),
            count => Next::Apply(chosen, count as u32),
        }
    }
}
