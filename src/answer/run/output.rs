//! The list that a program gives, as bytes.

use super::Running;
use crate::Io;
use crate::answer::Evaluator;
use crate::answer::observation::describe_head;
use crate::budget::{Bounded, Budget};
use crate::machine::{Atom, Cells, Successors, Value, View};
use crate::observe::{Head, observe};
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

    /// Which of the two atoms is at the head of an evaluated value, and its arguments.
    fn head(&self, running: &Running, value: &Value) -> Option<(usize, Vec<Value>)> {
        let View::Stuck(Atom::Probe(number), arguments) = running.machine.view(value) else { return None };
        Some((self.atoms.iter().position(|&(own, _)| own == number)?, arguments))
    }

    /// Which of two arguments a value picks, and what it gives that.
    fn choice(&self, running: &mut Running, value: &Value) -> Fallible<Option<(usize, Vec<Value>)>> {
        let value = running.apply(value, &[])?;
        if let View::Constructor(shape, fields) = running.machine.view(&value)
            && shape.arity == 2
        {
            return Ok(Some((shape.tag as usize, fields)));
        }
        let applied = running.apply(&value, &[&self.atoms[0].1, &self.atoms[1].1])?;
        Ok(self.head(running, &applied))
    }

    /// The head and tail of a list, or `None` at its end.
    fn cell(
        &self,
        running: &mut Running,
        list: Value,
        cells: Cells,
        wanted: &'static str,
    ) -> Result<Option<[Value; 2]>, Fault> {
        match (cells, self.choice(running, &list)?.as_ref().map(|(tag, fields)| (tag, &fields[..]))) {
            (Cells::Scott, Some((0, []))) | (Cells::Pairs, Some((1, []))) => Ok(None),
            (Cells::Scott, Some((1, [head, tail]))) => Ok(Some([head.clone(), tail.clone()])),
            (Cells::Pairs, Some((0, [head, tail, last]))) if running.machine.is_same(last, &self.atoms[1].1) => {
                Ok(Some([head.clone(), tail.clone()]))
            }
            _ => Err(Fault::Shape(wanted, list)),
        }
    }

    fn bit(&self, running: &mut Running, value: Value) -> Result<u8, Fault> {
        match self.choice(running, &value)? {
            Some((tag, fields)) if fields.is_empty() => Ok(tag as u8),
            _ => Err(Fault::Shape("a bit", value)),
        }
    }

    fn byte(&self, running: &mut Running, whole: Value) -> Result<u8, Fault> {
        const WANTED: &str = "a list of eight bits";
        let (mut list, mut byte) = (whole.clone(), 0);
        for at in 0..=8 {
            match (at, self.cell(running, list, Cells::Pairs, WANTED)?) {
                (8, None) => return Ok(byte),
                (..8, Some([head, tail])) => (byte, list) = (byte << 1 | self.bit(running, head)?, tail),
                _ => break,
            }
        }
        Err(Fault::Shape(WANTED, whole))
    }

    fn character(&self, running: &mut Running, whole: Value) -> Result<char, Fault> {
        let (mut rest, mut code, most) = (whole.clone(), 0, u64::from(char::MAX));
        while code <= most {
            let (Successors::Few(skipped), under) = running.machine.skip_successors(&rest, most + 1) else { break };
            code = code.saturating_add(skipped);
            match self.choice(running, &under)?.as_ref().map(|(tag, fields)| (tag, &fields[..])) {
                Some((0, [])) if let Some(character) = u32::try_from(code).ok().and_then(char::from_u32) => {
                    return Ok(character);
                }
                Some((1, [less])) => (rest, code) = (less.clone(), code.saturating_add(1)),
                _ => break,
            }
        }
        Err(Fault::Shape("the numeral of a character", whole))
    }

    fn church(&self, running: &mut Running, whole: Value) -> Result<u64, Fault> {
        let (mut rest, mut count) = (running.apply(&whole, &[&self.atoms[0].1, &self.atoms[1].1])?, 0);
        loop {
            match self.head(running, &rest).as_ref().map(|(atom, arguments)| (atom, &arguments[..])) {
                Some((1, [])) => return Ok(count),
                Some((0, [inner])) => (rest, count) = (running.apply(inner, &[])?, count + 1),
                _ => return Err(Fault::Shape("a Church numeral", whole)),
            }
        }
    }
}

/// Gives the exit status.
pub fn write_all(running: &mut Running, mut list: Value, io: Io, probes: &Probes) -> Result<u8, Fault> {
    loop {
        // Lazy K's last cell need not be a pair, as long as it gives its head.
        if io == Io::LazyK {
            let head = running.apply(&list, &[&probes.picks[0]])?;
            match probes.church(running, head)? {
                code @ 256.. => return Ok((code - 256).min(255) as u8),
                code => running.write(&[code as u8])?,
            }
            list = running.apply(&list, &[&probes.picks[1]])?;
            continue;
        }
        let (cells, wanted) = if io == Io::Text { (Cells::Scott, "a string") } else { (Cells::Pairs, "a list") };
        let Some([head, tail]) = probes.cell(running, list, cells, wanted)? else { return Ok(0) };
        let mut bytes = [0; 4];
        let length = match io {
            Io::Text => probes.character(running, head)?.encode_utf8(&mut bytes).len(),
            _ => {
                bytes[0] =
                    if io == Io::Bits { b'0' + probes.bit(running, head)? } else { probes.byte(running, head)? };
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
