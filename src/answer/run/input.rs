//! Bytes as the list that a program takes.

use std::io::{ErrorKind, Read};

use crate::Io;
use crate::answer::Evaluator;
use crate::budget::{Bounded, Budget};
use crate::machine::{Cells, Item, Machine, Value};
use crate::report::{Failure, Fallible, Problem};
use crate::term::{Name, Node, Term, Terms};

/// So many bytes become items at once, if the reader has them ready.
const PIECE: usize = 4096;
const LAZY_K_END: u32 = 256;

pub struct Feed<'a> {
    reader: &'a mut dyn Read,
    io: Io,
    /// The item for each byte, unless that is a character's numeral.
    items: Vec<Value>,
    end: Value,
    /// Bytes that are no whole character yet.
    held: Vec<u8>,
    supplied: u64,
}

impl<'a> Feed<'a> {
    pub fn new(evaluator: &mut Evaluator, io: Io, reader: &'a mut dyn Read, budget: &Budget) -> Bounded<Self> {
        let terms = &mut *evaluator.terms;
        let bits = [0, 1].map(|tag| terms.scott(&Name::TRUTH_BINDERS, tag, &[]));
        let cell = |terms: &mut Terms, head: Term, tail: Term| terms.scott(&[Name::letter('z')], 0, &[head, tail]);
        let (items, end): (Vec<Term>, Term) = match io {
            Io::Text => (Vec::new(), terms.add(Node::Nil)),
            Io::Bits => (bits.into(), bits[1]),
            Io::Bytes => (
                (0..256)
                    .map(|byte: usize| (0..8).fold(bits[1], |tail, at| cell(terms, bits[byte >> at & 1], tail)))
                    .collect(),
                bits[1],
            ),
            Io::LazyK => {
                let (last, again) = (terms.add(Node::Church(LAZY_K_END)), terms.variable(1));
                let endless = cell(terms, last, again);
                let step = terms.lambda(&[Name::letter('r')], endless);
                (
                    (0..LAZY_K_END).map(|byte| terms.add(Node::Church(byte))).collect(),
                    terms.apply(terms.fixed_point(), &[step]),
                )
            }
        };
        let items = items.into_iter().map(|item| evaluator.load(item, budget)).collect::<Bounded<Vec<Value>>>()?;
        Ok(Self { reader, io, items, end: evaluator.load(end, budget)?, held: Vec::new(), supplied: 0 })
    }

    /// Reads once, and lets the machine go on.
    pub fn supply(&mut self, machine: &mut Machine, budget: &Budget) -> Fallible<Option<Value>> {
        let is_bad = self.io == Io::Text && str::from_utf8(&self.held).is_err_and(|error| error.error_len().is_some());
        let has_ended = is_bad || self.read()? == 0;
        budget.check()?;
        if has_ended && !self.held.is_empty() {
            let hint = "a program on other bytes runs with `--io bytes`".to_owned();
            return Err(Failure::from(Problem::Mismatch(format!(
                "byte {} of the input is not UTF-8",
                self.supplied + 1
            )))
            .with_hint(Some(hint)));
        }
        let (items, length, cells): (Vec<Item>, usize, Cells) = if self.io == Io::Text {
            let text = self.held.utf8_chunks().next().map_or("", |chunk| chunk.valid());
            (text.chars().map(|character| Item::Numeral(character.into())).collect(), text.len(), Cells::Scott)
        } else {
            let item = |&byte: &u8| Item::Value(&self.items[usize::from(byte) % self.items.len()]);
            (self.held.iter().map(item).collect(), self.held.len(), Cells::Pairs)
        };
        self.held.drain(..length);
        self.supplied += length as u64;
        Ok(machine.supply(&items, cells, has_ended.then_some(&self.end), budget)?)
    }

    fn read(&mut self) -> Fallible<usize> {
        let mut piece = [0; PIECE];
        loop {
            match self.reader.read(&mut piece) {
                Ok(length) => {
                    self.held.extend(&piece[..length]);
                    return Ok(length);
                }
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => return Err(Problem::Unreadable { path: "the input".to_owned(), error }.into()),
            }
        }
    }
}
