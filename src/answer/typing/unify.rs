//! Simple types as a graph in which parts can be made equal.

use rustc_hash::FxHashMap;

use crate::budget::{Bounded, Budget};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct TypeId(u32);

#[derive(Clone, Copy)]
pub enum Part {
    Unknown,
    Function(TypeId, TypeId),
    SameAs(TypeId),
}

#[derive(Default)]
pub struct Types {
    parts: Vec<Part>,
    /// What the present unification has overwritten, so that a failed one can be shown.
    overwritten: Vec<(TypeId, Part)>,
}

impl Types {
    pub fn count(&self) -> usize {
        self.parts.len()
    }

    pub fn add(&mut self, part: Part) -> TypeId {
        self.parts.push(part);
        TypeId(self.parts.len() as u32 - 1)
    }

    fn set(&mut self, id: TypeId, part: Part) {
        self.overwritten.push((id, std::mem::replace(&mut self.parts[id.0 as usize], part)));
    }

    fn find(&mut self, start: TypeId) -> (TypeId, Part) {
        let mut id = start;
        while let Part::SameAs(other) = self.parts[id.0 as usize] {
            id = other;
        }
        if id != start {
            self.set(start, Part::SameAs(id));
        }
        (id, self.parts[id.0 as usize])
    }

    /// Makes `function` one from `given` to a fresh `result`. Where a type would then contain
    /// itself, it changes nothing and gives false.
    pub fn apply(&mut self, function: TypeId, given: TypeId, result: TypeId, budget: &Budget) -> Bounded<bool> {
        let changed = if let Part::Function(..) = self.find(function).1 { given } else { function };
        self.overwritten.clear();
        let mut pending = vec![(function, self.add(Part::Function(given, result)))];
        while let Some((left, right)) = pending.pop() {
            budget.work(1)?;
            match (self.find(left), self.find(right)) {
                ((left, _), (right, _)) if left == right => {}
                ((other, _), (unknown, Part::Unknown)) | ((unknown, Part::Unknown), (other, _)) => {
                    self.set(unknown, Part::SameAs(other))
                }
                ((left, ours), (right, theirs)) => {
                    self.set(right, Part::SameAs(left));
                    if let (Part::Function(a, b), Part::Function(c, d)) = (ours, theirs) {
                        pending.extend([(a, c), (b, d)]);
                    }
                }
            }
        }
        let has_cycle = self.has_cycle(changed, &mut FxHashMap::default(), budget)?;
        while let Some((id, part)) = self.overwritten.pop_if(|_| has_cycle) {
            self.parts[id.0 as usize] = part;
        }
        Ok(!has_cycle)
    }

    /// `finished` says of each part that has been met whether it has been left again.
    fn has_cycle(&mut self, id: TypeId, finished: &mut FxHashMap<TypeId, bool>, budget: &Budget) -> Bounded<bool> {
        let (id, Part::Function(from, to)) = self.find(id) else { return Ok(false) };
        if let Some(&is_finished) = finished.get(&id) {
            return Ok(!is_finished);
        }
        finished.insert(id, false);
        let found = budget
            .deeper(|| Bounded::Ok(self.has_cycle(from, finished, budget)? || self.has_cycle(to, finished, budget)?))?;
        finished.insert(id, true);
        Ok(found)
    }

    /// The same type with fresh unknowns.
    pub fn copy(&mut self, id: TypeId, copies: &mut FxHashMap<TypeId, TypeId>, budget: &Budget) -> Bounded<TypeId> {
        let (id, part) = self.find(id);
        if let Some(&known) = copies.get(&id) {
            return Ok(known);
        }
        let part = match part {
            Part::Function(from, to) => budget.deeper(|| {
                Bounded::Ok(Part::Function(self.copy(from, copies, budget)?, self.copy(to, copies, budget)?))
            })?,
            other => other,
        };
        Ok(*copies.entry(id).or_insert(self.add(part)))
    }

    /// Stops once the text is longer than `longest`. `letters` numbers the unknowns as they appear.
    pub fn text(&mut self, root: TypeId, letters: &mut FxHashMap<TypeId, usize>, longest: usize) -> String {
        enum Task {
            Write(&'static str),
            Type(TypeId),
        }
        let (mut text, mut tasks) = (String::new(), vec![Task::Type(root)]);
        while let Some(task) = tasks.pop() {
            match task {
                _ if text.len() > longest => return text + "…",
                Task::Write(sign) => text.push_str(sign),
                Task::Type(id) => match self.find(id) {
                    (_, Part::Function(from, to)) => {
                        let (open, arrow) =
                            if matches!(self.find(from).1, Part::Function(..)) { ("(", ") -> ") } else { ("", " -> ") };
                        tasks.extend([Task::Type(to), Task::Write(arrow), Task::Type(from), Task::Write(open)]);
                    }
                    (id, _) => {
                        let count = letters.len();
                        let number = *letters.entry(id).or_insert(count);
                        text.push(char::from(b'a' + (number % 26) as u8));
                        text.extend((number >= 26).then(|| (number / 26).to_string()));
                    }
                },
            }
        }
        text
    }
}
