//! `:calls` and `:profile`: which of the user's definitions ran, on what, and for how long.

use std::fmt::Write;

use rustc_hash::FxHashMap;

use super::graph::{CellId, Node, State};
use super::program::GlobalId;
use super::reducer::{Frame, Lambdas, Redex, Reducer};
use super::{Context, Question};
use crate::budget::{Bounded, Stop};
use crate::report::{Diagnostic, Severity, counted};
use crate::syntax::print::quoted;

const MOST_CALLS: usize = 500;
/// A call that is nested deeper has its depth written out.
const DEEPEST_INDENTED: usize = 20;
/// For an argument, and for a result.
const NAMES_IN_A_VALUE: usize = 20;

/// What an evaluation has shown, even if it was stopped.
pub struct Report {
    pub text: String,
    pub notes: Vec<Diagnostic>,
    pub stopped: Option<Stop>,
}

impl Reducer {
    /// Evaluates the question fully. `listen` gives the record that each step belongs to, and adds any
    /// new one to the list, which keeps it.
    fn run(
        &mut self,
        records: &mut Vec<CellId>,
        context: &mut Context,
        mut listen: impl FnMut(&mut Self, &Redex, &mut Vec<CellId>) -> Option<CellId>,
    ) -> Bounded<()> {
        while let Some(redex) = self.next(context)? {
            let caller = listen(self, &redex, records);
            self.contract(redex, caller, context)?;
            self.tidy(records, context)?;
        }
        Ok(())
    }

    fn number(&self, record: Option<CellId>) -> Option<usize> {
        if let Node::Call { number, .. } = self.graph[record?].node { Some(number as usize) } else { None }
    }

    /// A recorded call, with its arguments as far as they are known.
    pub fn describe_call(&mut self, record: CellId, context: &mut Context) -> Bounded<String> {
        let Node::Call { call, .. } = self.graph[record].node else { return Ok(String::new()) };
        let head = match self.graph[self.graph.spine(call).0].node {
            Node::Global(id) => self.program.global(id).reference,
            _ => {
                let name = self.function_name(call).unwrap_or_else(|| context.terms.names.intern("…"));
                context.terms.add(crate::term::Node::Free(name))
            }
        };
        let mut whole = head;
        for argument in self.graph.arguments(call) {
            let argument = self.known_value(argument, context)?;
            whole = context.terms.apply(whole, &[argument]);
        }
        context.text(whole)
    }

    pub fn known_value(&mut self, cell: CellId, context: &mut Context) -> Bounded<crate::term::Term> {
        self.gather(self.graph.follow(cell));
        // Often only the first successor of a sum was needed.
        if self.graph[self.graph.follow(cell)].state == State::Value {
            self.obstacle(cell, 2, context)?;
        }
        self.read_data(cell, NAMES_IN_A_VALUE, context)
    }

    fn report(&mut self, text: String, stopped: Option<Stop>, context: &mut Context) -> Bounded<Report> {
        let notes = self.mismatch.or(self.pun).map_or(Ok(Vec::new()), |found| self.describe(found, context))?;
        Ok(Report { text, notes, stopped })
    }
}

/// A line for each call of a definition in focus, under the call that made it.
pub fn calls(question: &Question, context: &mut Context) -> Bounded<Report> {
    let (mut reducer, mut records, mut count) = (Reducer::new(question, Lambdas::Opened, context)?, Vec::new(), 0);
    let ran = reducer.run(&mut records, context, |reducer, redex, records| {
        if reducer.callee(redex).is_none() {
            return reducer.caller(redex);
        }
        count += 1;
        (records.len() < MOST_CALLS).then(|| {
            records.push(reducer.record(redex, records.len() as u32));
            records[records.len() - 1]
        })
    });
    // What was to be evaluated next has not ended either, and must not show as never needed.
    if let Some(&Frame::Evaluate(next)) = reducer.thread.stack.last() {
        let _ = reducer.demand(next);
    }
    let budget = context.budget.for_afterwards();
    let context = &mut context.within(&budget);
    let (mut callees, mut pending): (Vec<Vec<usize>>, Vec<(usize, usize)>) =
        (vec![Vec::new(); records.len()], Vec::new());
    for (at, &record) in records.iter().enumerate().rev() {
        // The results of a recursion may share one long chain of successors. In this order it is walked once.
        if let Node::Call { result, .. } = reducer.graph[record].node {
            reducer.gather(reducer.graph.follow(result));
        }
        match reducer.number(reducer.graph[record].origin.caller) {
            Some(caller) => callees[caller].push(at),
            None => pending.push((at, 0)),
        }
    }
    let mut lines = Vec::new();
    while let Some((at, depth)) = pending.pop() {
        let Node::Call { result, .. } = reducer.graph[records[at]].node else { continue };
        let mut line = "  ".repeat(depth.min(DEEPEST_INDENTED));
        if depth > DEEPEST_INDENTED {
            let _ = write!(line, "[{depth}] ");
        }
        let result = reducer.known_value(result, context)?;
        let _ = write!(line, "{} = {}", reducer.describe_call(records[at], context)?, context.text(result)?);
        lines.push(line);
        pending.extend(callees[at].iter().map(|&callee| (callee, depth + 1)));
    }
    let mut report = reducer.report(lines.join("\n"), ran.err(), context)?;
    if count > records.len() as u64 {
        let cut = format!("these are the first {MOST_CALLS} of {}", counted(count, "call"));
        let hint = "`:set focus NAME…` lists only the calls of some definitions, and `:profile` counts them all";
        report.notes.push(Diagnostic::new(Severity::Note, cut).with_hint(hint));
    }
    Ok(report)
}

struct Row {
    function: GlobalId,
    steps: u64,
    calls: u64,
}

/// A row for each of the user's definitions that ran, the most steps first.
pub fn profile(question: &Question, context: &mut Context) -> Bounded<Report> {
    context.focus = &[];
    let mut reducer = Reducer::new(question, Lambdas::Opened, context)?;
    let (mut rows, mut numbers): (Vec<Row>, FxHashMap<GlobalId, usize>) = Default::default();
    let ran = reducer.run(&mut Vec::new(), context, |reducer, redex, records| {
        let owner = match reducer.callee(redex) {
            Some(function) => {
                let number = *numbers.entry(function).or_insert(rows.len());
                if number == rows.len() {
                    // All the calls of a definition share one record, which must keep none of their values.
                    let record = Node::Call { call: reducer.root, result: reducer.root, number: number as u32 };
                    records.push(reducer.graph.add(record, reducer.graph[reducer.root].origin));
                    rows.push(Row { function, steps: 0, calls: 0 });
                }
                rows[number].calls += 1;
                Some(records[number])
            }
            None => reducer.caller(redex),
        };
        reducer.number(owner).into_iter().for_each(|number| rows[number].steps += 1);
        owner
    });
    let budget = context.budget.for_afterwards();
    let context = &mut context.within(&budget);
    rows.sort_by_key(|row| std::cmp::Reverse(row.steps));
    let mut table = vec![["steps", "calls", "definition", "place"].map(str::to_owned)];
    for Row { function, steps, calls } in &rows {
        let place = reducer.program.definition(*function, context).and_then(|id| context.place_of(id));
        let name = quoted(context.terms, reducer.program.global(*function).name);
        table.push([
            steps.to_string(),
            calls.to_string(),
            name,
            place.map_or(String::new(), |place| place.file_and_line()),
        ]);
    }
    let [steps, calls, names] = [0, 1, 2].map(|at| table.iter().map(|row| row[at].chars().count()).max().unwrap_or(0));
    let lines = table.iter().map(|[a, b, c, place]| format!("{a:>steps$}  {b:>calls$}  {c:names$}  {place}"));
    let text = if rows.is_empty() { String::new() } else { lines.collect::<Vec<String>>().join("\n") };
    reducer.report(text, ran.err(), context)
}
