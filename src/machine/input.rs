//! A program's input: a list that is built a piece at a time, when the program comes to its end.

use super::object::BindersId;
use super::{Header, Machine, Shape, Value};
use crate::budget::{Bounded, Budget, Stop};

/// What the cells of a list are.
#[derive(Clone, Copy)]
pub enum Cells {
    Scott,
    Pairs,
}

#[derive(Clone, Copy)]
pub enum Item<'a> {
    Numeral(u32),
    Value(&'a Value),
}

/// The most words that one item takes, with its cell.
const WORDS_PER_ITEM: usize = 7;

impl Machine {
    /// Applies a program to its input. Nobody else holds the input's start, so what is read can go.
    pub fn start_on_input(&mut self, program: Value, budget: &Budget) -> Bounded<Option<Value>> {
        self.make_room(0, budget)?;
        let input = self.runtime.heap.allocate(&[Header::INPUT.0, 0]);
        self.runtime.begin(program.object(), &[input]);
        drop(program);
        Ok(self.drive(budget)?.map(|result| self.runtime.hold(result)))
    }

    /// Ends an evaluation that waits for input.
    pub fn give_up(&mut self, budget: &Budget) {
        self.runtime.abandon(Stop::Allowance, &self.generator.code, budget);
    }

    /// Goes on with an evaluation that waits for input. After these items comes `end`, or else more input.
    pub fn supply(
        &mut self,
        items: &[Item],
        cells: Cells,
        end: Option<&Value>,
        budget: &Budget,
    ) -> Bounded<Option<Value>> {
        self.make_room(WORDS_PER_ITEM * (items.len() + 1), budget)?;
        let header = match cells {
            Cells::Scott => Header::constructor(Shape::CONS, BindersId::LIST),
            Cells::Pairs => Header::constructor(Shape::PAIR, BindersId::UNNAMED),
        };
        let heap = &mut self.runtime.heap;
        let mut list = end.map_or_else(|| heap.allocate(&[Header::INPUT.0, 0]), Value::object);
        for item in items.iter().rev() {
            let head = match *item {
                Item::Numeral(value) => heap.build(|nursery| nursery.numeral(value.into(), BindersId::NUMERAL)),
                Item::Value(value) => value.object(),
            };
            list = heap.allocate(&[header.0, head, list]);
        }
        self.runtime.replace(self.runtime.value, list);
        Ok(self.drive(budget)?.map(|result| self.runtime.hold(result)))
    }
}
