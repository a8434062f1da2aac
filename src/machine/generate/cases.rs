//! Cases. `x a b` is compiled as: evaluate `x`, then jump by what it is.
//!
//! Nothing is assumed of `x`. When a constructor first arrives, its arm is compiled with the
//! chosen argument in line. When anything else arrives, the arguments are built and passed.

use super::Generator;
use super::block::{Block, Frame, MOST_UNROLLED, Place, Slot};
use super::calls::{Call, Callee};
use super::shortcuts::Arms;
use crate::budget::{Bounded, Budget};
use crate::machine::code::{Address, case, op, record};
use crate::machine::object::{Header, Kind};
use crate::machine::optimise::Program;
use crate::machine::runtime::WORDS_PER_NUMERAL;

/// A case that has met this many constructors treats further ones as plain functions.
const MOST_ARMS: usize = 32;

/// What a case must remember to compile its arms later.
pub struct Site {
    pub frame: Frame,
    arms: usize,
    pub call: Option<Call>,
    /// Set if it is no case but a shortcut.
    pub shortcut: Option<Arms>,
}

impl Block<'_> {
    /// Forgets what the waiting arguments do not need. Gives the slots that they do, in order.
    pub fn keep_live(&mut self) -> Bounded<Vec<Slot>> {
        self.note_extent();
        let needed = self.needed_by(self.frame.pending.clone())?;
        let frame = &mut self.frame;
        frame.places = needed.into_iter().map(|var| (var, frame.places[&var])).collect();
        let mut live: Vec<Slot> = frame
            .places
            .values()
            .filter_map(|place| if let Place::Slot(slot) = place { Some(*slot) } else { None })
            .collect();
        live.sort_unstable();
        live.dedup();
        frame.size = live.last().map_or(0, |last| last + 1);
        frame.holes = (0..frame.size).rev().filter(|slot| live.binary_search(slot).is_err()).collect();
        self.budget.work(frame.size.into())?;
        Ok(live)
    }

    /// Ends the block with a case on `slot`.
    pub fn case(&mut self, slot: Slot) -> Bounded<()> {
        let live = self.keep_live()?;
        let frame = &mut self.frame;
        frame.holes.retain(|&hole| hole != slot);
        if slot >= frame.size {
            frame.holes.splice(..0, (frame.size..slot).rev());
            frame.size = slot + 1;
        }
        self.write_case(slot, &live);
        Ok(())
    }

    /// Ends the block with a case on the result of a call. Gives the size of the frame kept.
    pub fn case_on_result(&mut self) -> Bounded<u32> {
        let live = self.keep_live()?;
        let slot = self.frame.fresh_slot();
        (self.frame.allocated, self.frame.unrolled) = (0, 0);
        Ok(self.write_case(slot, &live))
    }

    fn write_case(&mut self, slot: Slot, live: &[Slot]) -> u32 {
        let fields = [self.frame.fresh_slot(), self.frame.fresh_slot()];
        // A packed numeral becomes a successor and its predecessor.
        self.frame.allocated += 2 * WORDS_PER_NUMERAL;
        self.write_site([op::CASE, slot, Header::NO_KEY, 0, Header::NO_KEY, 0, fields[0], fields[1], 0, 0], live, None)
    }

    /// Writes an instruction that values are returned to, given its first words. Gives the size of its frame.
    pub fn write_site(&mut self, first: [u32; case::FRAME], live: &[Slot], shortcut: Option<Arms>) -> u32 {
        self.frame.has_branched = true;
        let frame_size = live.last().map_or(0, |last| last + 1) + 1;
        let (start, site) = (self.words.len(), self.generator.sites.len() as u32);
        self.words.extend(first);
        self.words.extend([frame_size, (start + case::LENGTH) as u32, site, live.len() as u32]);
        self.words.extend(live);
        self.relative.push(start + case::LIVE);
        self.generator.table_bytes += 200 + 24 * self.frame.places.len() + 4 * self.frame.holes.len();
        self.generator.sites.push(Site { frame: self.frame.clone(), arms: 0, call: None, shortcut });
        frame_size
    }

    /// The arm for a constructor, whose first two fields are in `loaded`.
    fn arm(&mut self, header: Header, slot: Slot, loaded: [Slot; 2]) -> Bounded<()> {
        let shape = header.shape();
        let chosen = self.choose(shape.arity, shape.tag);
        for index in (0..shape.fields).rev() {
            let field = loaded.get(index as usize).copied().unwrap_or_else(|| {
                let field = self.frame.fresh_slot();
                self.words.extend([op::FIELD, field, slot, index]);
                field
            });
            self.frame.push_slot(field, &mut self.program.ir);
        }
        self.tail(chosen)
    }
}

impl Generator {
    /// Teaches the case at `at` what to do with an evaluated object that it has no jump for.
    pub fn compile_case(&mut self, at: Address, header: Header, program: &mut Program, budget: &Budget) -> Bounded<()> {
        let (site, slot) = (self.code.word(at, case::SITE) as usize, self.code.word(at, case::SLOT));
        let (frame, arms) = (self.sites[site].frame.clone(), self.sites[site].arms);
        let waiting = frame.pending.len();
        // Any count is right. That of the first function seen lets its result meet a case too.
        let count = match header.kind() {
            Kind::Function => waiting.min(self.code.word(header.payload(), record::WIDEST_CALL) as usize),
            Kind::Partial => waiting.min(header.payload() as usize),
            _ => waiting,
        };
        let likely = Some(header).filter(|header| header.kind() == Kind::Function);
        if arms == 0 && matches!(header.kind(), Kind::Function | Kind::Partial) {
            self.widen_call(at, count, program, budget)?;
        }
        let call = |block: &mut Block| block.call(Callee::Value(slot, likely), count);
        if header.kind() != Kind::Constructor || arms == MOST_ARMS || frame.unrolled >= MOST_UNROLLED {
            let jump = if header.kind() == Kind::Constructor { case::OTHER_CONSTRUCTOR } else { case::NOT_CONSTRUCTOR };
            let start = Block::new(self, program, frame, budget).compile(call)?;
            self.code.patch(at, jump, start);
            return Ok(());
        }
        let loaded = [0, 1].map(|field| self.code.word(at, case::FIELDS + field));
        let is_saturated = header.shape().arity as usize <= waiting;
        let block = Block::new(self, program, frame, budget);
        let start = block.compile(|block| if is_saturated { block.arm(header, slot, loaded) } else { call(block) })?;
        let holder = if arms > 0 && arms % 2 == 0 { self.chain_case(at) } else { at };
        self.code.patch(holder, case::ARMS + arms % 2 * 2, header.key());
        self.code.patch(holder, case::ARMS + arms % 2 * 2 + 1, start);
        self.sites[site].arms += 1;
        Ok(())
    }

    /// Whether the case at `at` may be part of arithmetic, unlike that of a function on lists.
    pub fn may_be_arithmetic(&self, at: Address) -> bool {
        let function = self.sites[self.code.word(at, case::SITE) as usize].frame.function;
        function.is_none_or(|(function, _)| !self.laws.is_no_arithmetic(function))
    }

    /// A copy of a full case, with no arms yet, to which it sends other constructors.
    fn chain_case(&mut self, full: Address) -> Address {
        let copy = self.code.here();
        self.code.words.extend_from_within(full as usize..full as usize + case::LENGTH);
        self.origins.push((copy, self.origin(full)));
        self.code.patch(copy, case::ARMS, Header::NO_KEY);
        self.code.patch(copy, case::ARMS + 2, Header::NO_KEY);
        self.code.patch(full, case::OTHER_CONSTRUCTOR, copy);
        copy
    }
}
