//! All terms over a basis, by size, keeping the first for each normal form.
//!
//! The applications of one size are cut into chunks. Threads evaluate a batch of chunks while the table stands
//! still, and what is new is then added in the chunks' order. So the result is the same on any number of cores.

use std::ops::Range;
use std::sync::Mutex;
use std::thread;

use super::form::{self, Form, MOST_PIECES, Piece};
use super::normalise::{Bounds, Normaliser};
use super::table::{EntryId, Origin, Table};
use crate::budget::{Bounded, Budget};
use crate::rewrite::Eta;
use crate::term::Term;

const PAIRS_PER_CHUNK: usize = 256;
const CHUNKS_PER_BATCH: usize = 128;
/// Starting a thread costs about as much as a chunk.
const CHUNKS_PER_THREAD: usize = 8;
/// What an application counts for, apart from its evaluation.
const STEPS_PER_PAIR: u64 = 12;
/// Only a basis that gives a term or two of each size gets this far.
const LARGEST_SIZE: usize = 500;

/// The terms of one size that larger ones are built from.
#[derive(Default)]
struct Level {
    all: Vec<EntryId>,
    /// Those that are applied to everything.
    functions: Vec<EntryId>,
    /// Those for which one argument is as good as another.
    constants: Vec<EntryId>,
}

/// Some of the applications of each of `functions` to each of `arguments`.
struct Chunk<'a> {
    functions: &'a [EntryId],
    arguments: &'a [EntryId],
    pairs: Range<usize>,
    harvest: &'a mut Harvest,
}

/// The forms of a chunk that the table did not have.
#[derive(Default)]
struct Harvest {
    /// The function, the argument, the hash, and where the form ends in `pieces`.
    found: Vec<(EntryId, EntryId, u32, usize)>,
    pieces: Vec<Piece>,
    steps: u64,
    has_given_up: bool,
}

impl Chunk<'_> {
    fn evaluate(self, table: &Table, normaliser: &mut Normaliser, bounds: Bounds) {
        let Self { functions, arguments, pairs, harvest } = self;
        harvest.found.clear();
        harvest.pieces.clear();
        harvest.has_given_up = false;
        harvest.steps = STEPS_PER_PAIR * pairs.len() as u64;
        for pair in pairs {
            let (function, argument) = (functions[pair / arguments.len()], arguments[pair % arguments.len()]);
            let Some(form) = normaliser.apply(table.form(function), table.form(argument), bounds) else {
                harvest.has_given_up = true;
                continue;
            };
            let hash = form::hash(form);
            if table.find_hashed(form, hash).is_none() {
                harvest.pieces.extend_from_slice(form);
                harvest.found.push((function, argument, hash, harvest.pieces.len()));
            }
        }
        harvest.steps += normaliser.take_steps();
    }
}

pub struct Search {
    pub table: Table,
    pub steps: u64,
    /// The least size at which some term was passed over.
    pub first_gap: Option<usize>,
    /// By size. The last is being filled.
    levels: Vec<Level>,
    /// The size of the functions whose turn it is, or 0 for the constant ones, and how many pairs are done.
    cursor: (usize, usize),
    bounds: Bounds,
    most_bytes: usize,
    harvests: Vec<Harvest>,
    /// One for each thread.
    normalisers: Vec<Normaliser>,
    eta: Eta,
    cores: Option<usize>,
}

impl Search {
    /// A name with no form is passed over.
    pub fn new(names: &[(Term, Option<Form>)], eta: Eta, most_bytes: usize) -> Self {
        // Even the worst batch takes only a quarter of the memory.
        let chunks = most_bytes / (4 * PAIRS_PER_CHUNK * MOST_PIECES * size_of::<Piece>());
        let mut search = Self {
            table: Table::default(),
            steps: 0,
            first_gap: names.iter().any(|(_, form)| form.is_none()).then_some(1),
            levels: vec![Level::default(), Level::default()],
            cursor: (0, 0),
            bounds: Bounds::WIDE,
            most_bytes,
            harvests: (0..chunks.clamp(1, CHUNKS_PER_BATCH)).map(|_| Harvest::default()).collect(),
            normalisers: Vec::new(),
            eta,
            cores: None,
        };
        for (name, form) in names {
            form.iter().for_each(|form| search.add(form, form::hash(form), Origin::Name(*name)));
        }
        search.levels.push(Level::default());
        search
    }

    /// The size through which it has gone.
    pub fn covered(&self) -> usize {
        self.levels.len() - 2
    }

    /// Whether there is nothing more to try.
    pub fn is_exhausted(&self) -> bool {
        let largest = self.levels.iter().rposition(|level| !level.all.is_empty()).unwrap_or(0);
        self.covered() >= LARGEST_SIZE.min(2 * largest)
    }

    /// Whether the table has every term over the basis.
    pub fn is_complete(&self) -> bool {
        self.is_exhausted() && self.first_gap.is_none() && self.covered() < LARGEST_SIZE
    }

    pub fn share_of_memory(&self) -> f64 {
        self.table.bytes() as f64 / self.most_bytes as f64
    }

    /// Whether it still takes all parts, and is between two sizes.
    pub fn may_narrow(&self) -> bool {
        self.bounds == Bounds::WIDE && self.cursor == (0, 0)
    }

    /// From now on, only parts within these bounds are used.
    pub fn narrow(&mut self, bounds: Bounds) {
        self.bounds = bounds;
        self.note_gap();
        for level in self.levels.iter_mut().skip(2) {
            for list in [&mut level.all, &mut level.functions, &mut level.constants] {
                list.retain(|&id| self.table.form(id).len() <= bounds.pieces);
            }
        }
    }

    fn note_gap(&mut self) {
        self.first_gap.get_or_insert(self.levels.len() - 1);
    }

    fn add(&mut self, form: &[Piece], hash: u32, origin: Origin) {
        if let (Some(id), Some(level)) = (self.table.insert(form, hash, origin), self.levels.last_mut()) {
            level.all.push(id);
            if form::is_worth_applying(form) { level.functions.push(id) } else { level.constants.push(id) }
        }
    }

    /// Tries one batch, and gives its steps. After an error the table stays as it was, and cannot grow.
    pub fn advance(&mut self, budget: &Budget) -> Bounded<u64> {
        let mut harvests = std::mem::take(&mut self.harvests);
        let used = self.evaluate_batch(&mut harvests);
        let count = |of: fn(&Harvest) -> usize| harvests[..used].iter().map(of).sum();
        self.table.reserve(count(|one| one.found.len()), count(|one| one.pieces.len()), self.most_bytes, budget)?;
        let before = self.steps;
        for harvest in &harvests[..used] {
            let mut start = 0;
            for &(function, argument, hash, end) in &harvest.found {
                self.add(&harvest.pieces[start..end], hash, Origin::Apply(function, argument));
                start = end;
            }
            if harvest.has_given_up {
                self.note_gap();
            }
            self.steps += harvest.steps;
        }
        self.harvests = harvests;
        if self.cursor.0 > self.covered() {
            self.cursor = (0, 0);
            self.levels.push(Level::default());
        }
        Ok(self.steps - before)
    }

    /// Gives how many of the harvests it has filled.
    fn evaluate_batch(&mut self, harvests: &mut [Harvest]) -> usize {
        let (levels, size) = (&self.levels, self.levels.len() - 1);
        let (mut chunks, mut harvests) = (Vec::new(), harvests.iter_mut());
        while let (left, done) = self.cursor
            && left < size
        {
            let (functions, arguments) = match left {
                0 => (&levels[size - 1].constants, levels[1].all.get(..1).unwrap_or_default()),
                _ => (&levels[left].functions, &levels[size - left].all[..]),
            };
            let pairs = done..functions.len().saturating_mul(arguments.len()).min(done + PAIRS_PER_CHUNK);
            if pairs.is_empty() {
                self.cursor = (left + 1, 0);
                continue;
            }
            let Some(harvest) = harvests.next() else { break };
            self.cursor = (left, pairs.end);
            chunks.push(Chunk { functions, arguments, pairs, harvest });
        }
        let used = chunks.len();
        let threads = match chunks.iter().map(|chunk| chunk.pairs.len()).sum::<usize>() / PAIRS_PER_CHUNK {
            full if full < 2 * CHUNKS_PER_THREAD => 1,
            // WebAssembly reports no cores.
            full => (*self.cores.get_or_insert_with(|| thread::available_parallelism().map_or(1, usize::from)))
                .min(full / CHUNKS_PER_THREAD),
        };
        self.normalisers.resize_with(threads.max(self.normalisers.len()), || Normaliser::new(self.eta));
        let (queue, table, bounds) = (Mutex::new(chunks.into_iter()), &self.table, self.bounds);
        let work = |normaliser: &mut Normaliser| {
            while let Some(chunk) = queue.lock().ok().and_then(|mut queue| queue.next()) {
                chunk.evaluate(table, normaliser, bounds);
            }
        };
        match &mut self.normalisers[..threads] {
            [] => {}
            [only] => work(only),
            [own, others @ ..] => thread::scope(|scope| {
                // Where the system refuses a thread, the others take its chunks.
                others.iter_mut().for_each(|other| _ = thread::Builder::new().spawn_scoped(scope, || work(other)));
                work(own);
            }),
        }
        used
    }
}
