//! The list that a program gives, as bytes.

use super::Running;
use crate::Io;
use crate::answer::Evaluator;
use crate::answer::observation::describe_head;
use crate::budget::{Bounded, Budget};
use crate::machine::{Atom, Cells, Machine, Value, View};
use crate::observe::{Counted, Decoder, Head, observe};
use crate::report::{Failure, Fallible, Problem, counted};
use crate::term::Name;

/// Work to say what a result of the wrong shape is.
const GLANCE: u64 = 1_000_000;

pub enum Fault {
    Failed(Failure),
    /// What was wanted, and what came.
    Shape(&'static str, Value),
}

impl From<Failure> for Fault {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

/// What a value is applied to, to see what it is.
pub struct Probes {
    atoms: [(u32, Value); 2],
    /// The functions that pick the first and the second of two.
    picks: [Value; 2],
}

impl Probes {
    pub fn new(evaluator: &mut Evaluator, budget: &Budget) -> Bounded<Self> {
        let [first, second] = [0, 1].map(|tag| evaluator.terms.scott(&Name::TRUTH_BINDERS, tag, &[]));
        let atoms = [evaluator.machine.probe(budget)?, evaluator.machine.probe(budget)?];
        Ok(Self { atoms, picks: [evaluator.load(first, budget)?, evaluator.load(second, budget)?] })
    }
}

impl Decoder for Running<'_> {
    type Error = Failure;

    fn machine(&mut self) -> &mut Machine {
        self.machine
    }

    fn apply(&mut self, function: &Value, arguments: &[&Value]) -> Fallible<Value> {
        let begun = self.machine.try_apply(function, arguments, self.budget)?;
        self.finish(begun)
    }

    fn choice(&mut self, value: &Value) -> Fallible<Option<(usize, Vec<Value>)>> {
        let (value, atoms) = (self.apply(value, &[])?, &self.probes.atoms);
        if let View::Constructor(shape, fields) = self.machine.view(&value)
            && shape.arity == 2
        {
            return Ok(Some((shape.tag as usize, fields)));
        }
        let applied = self.apply(&value, &[&atoms[0].1, &atoms[1].1])?;
        let View::Stuck(Atom::Probe(number), arguments) = self.machine.view(&applied) else { return Ok(None) };
        Ok(atoms.iter().position(|&(own, _)| own == number).map(|tag| (tag, arguments)))
    }
}

impl Running<'_> {
    /// The head and tail of a list, or `None` at its end.
    fn cell(&mut self, list: Value, cells: Cells, wanted: &'static str) -> Result<Option<[Value; 2]>, Fault> {
        match (cells, self.choice(&list)?.as_ref().map(|(tag, fields)| (tag, &fields[..]))) {
            (Cells::Scott, Some((0, []))) | (Cells::Pairs, Some((1, []))) => Ok(None),
            (Cells::Scott, Some((1, [head, tail]))) => Ok(Some([head.clone(), tail.clone()])),
            (Cells::Pairs, Some((0, [head, tail, last]))) if self.machine.is_same(last, &self.probes.atoms[1].1) => {
                Ok(Some([head.clone(), tail.clone()]))
            }
            _ => Err(Fault::Shape(wanted, list)),
        }
    }

    fn bit(&mut self, value: Value) -> Result<u8, Fault> {
        match self.choice(&value)? {
            Some((tag, fields)) if fields.is_empty() => Ok(tag as u8),
            _ => Err(Fault::Shape("a bit", value)),
        }
    }

    fn byte(&mut self, whole: Value) -> Result<u8, Fault> {
        const WANTED: &str = "a list of eight bits";
        let (mut list, mut byte) = (whole.clone(), 0);
        for at in 0..=8 {
            match (at, self.cell(list, Cells::Pairs, WANTED)?) {
                (8, None) => return Ok(byte),
                (..8, Some([head, tail])) => (byte, list) = (byte << 1 | self.bit(head)?, tail),
                _ => break,
            }
        }
        Err(Fault::Shape(WANTED, whole))
    }

    fn character(&mut self, whole: Value) -> Result<char, Fault> {
        match self.scott(whole.clone(), char::MAX.into(), self.budget)? {
            Counted::Whole(code) if let Some(character) = u32::try_from(&code).ok().and_then(char::from_u32) => {
                Ok(character)
            }
            _ => Err(Fault::Shape("the numeral of a character", whole)),
        }
    }
}

/// Gives the exit status.
pub fn write_all(running: &mut Running, mut list: Value, io: Io) -> Result<u8, Fault> {
    let probes = running.probes;
    loop {
        // Lazy K's last cell need not be a pair, as long as it gives its head.
        if io == Io::LazyK {
            let head = running.apply(&list, &[&probes.picks[0]])?;
            match running.church(&head, &probes.atoms)? {
                Counted::Whole(code @ 256..) => return Ok((code - 256).min(255) as u8),
                Counted::Whole(code) => running.write(&[code as u8])?,
                Counted::Broken(..) => return Err(Fault::Shape("a Church numeral", head)),
            }
            list = running.apply(&list, &[&probes.picks[1]])?;
            continue;
        }
        let (cells, wanted) = if io == Io::Text { (Cells::Scott, "a string") } else { (Cells::Pairs, "a list") };
        let Some([head, tail]) = running.cell(list, cells, wanted)? else { return Ok(0) };
        let mut bytes = [0; 4];
        let length = match io {
            Io::Text => running.character(head)?.encode_utf8(&mut bytes).len(),
            _ => {
                bytes[0] = if io == Io::Bits { b'0' + running.bit(head)? } else { running.byte(head)? };
                1
            }
        };
        running.write(&bytes[..length])?;
        list = tail;
    }
}

pub fn explain(
    evaluator: &mut Evaluator,
    io: Io,
    written: u64,
    wanted: &str,
    value: &Value,
    budget: &Budget,
) -> Failure {
    let head = budget.aside(GLANCE, || observe(evaluator.machine, value, budget)).map(|(head, _)| head);
    let seen = head.map_or("and it is something else".to_owned(), |head| describe_head(evaluator, head));
    let shape = if let Ok(Head::Observed(seen)) = head { Some((seen.taken, seen.head, seen.arguments)) } else { None };
    let other = match (io, shape) {
        (Io::Bits, Some((1, 0, 2))) => "`--io bytes`",
        (Io::Bytes | Io::LazyK, Some((2, _, 0))) => "`--io bits`",
        (Io::Bits | Io::Bytes, Some((2, 0, 1))) => "`--io lazyk`",
        (Io::Text, _) => "`--io bits`, `--io bytes` or `--io lazyk`",
        (_, Some((2, 1, 1 | 2) | (2, 0, 0))) => "`--io text`",
        (Io::LazyK, _) => "`--io bytes` or `--io bits`",
        _ => "`--io text` or `--io lazyk`",
    };
    let message =
        format!("in the program's result, after {} of output: expected {wanted}, {seen}", counted(written, "byte"));
    Failure::from(Problem::Mismatch(message))
        .with_hint(Some(format!("if it is written for another convention, {other} might fit")))
}
