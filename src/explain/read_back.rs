//! The graph as a term for the printer, in the words of the program.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Context;
use super::graph::{CellId, Environment, Node, State};
use super::program::{Branch, Code, CodeId, Kind, Pattern, Tag};
use super::reducer::Reducer;
use super::sight::Sight;
use crate::budget::Bounded;
use crate::term::{self, Form, Name, Term};

/// More successors than this are written with `add`.
const MOST_SUCCESSORS: u32 = 4;
/// More items than this, before a tail that was never needed, are written with `append`.
const MOST_CONSES: usize = 2;

/// How much of the graph is written.
#[derive(Clone, Copy)]
enum Extent<'a> {
    /// All of it, with a `let` for what is shared, and perhaps a mark on one cell.
    Whole(&'a Sight, Option<CellId>),
    /// What is evaluated, with `_` for the rest. After so many parts comes `…`.
    Data(usize),
}

struct Reader<'a, 'c> {
    reducer: &'a Reducer,
    context: &'a mut Context<'c>,
    extent: Extent<'a>,
    /// The names of the binders around this place.
    binders: Vec<Name>,
    /// For each cell that has a binder around this place, how many are outside that one.
    levels: FxHashMap<CellId, usize>,
    /// The cyclic cells that are being written, and those of them that have been met again.
    open: FxHashSet<CellId>,
    recursive: FxHashSet<CellId>,
}

impl Reducer {
    /// A term that is equal to the question.
    pub fn read_back(&self, sight: &Sight, marked: Option<CellId>, context: &mut Context) -> Bounded<Term> {
        self.read(self.root, Extent::Whole(sight, marked), context)
    }

    /// What is known of a cell, in at most about so many names.
    pub fn read_data(&self, cell: CellId, names: usize, context: &mut Context) -> Bounded<Term> {
        self.read(cell, Extent::Data(names), context)
    }

    fn read(&self, cell: CellId, extent: Extent, context: &mut Context) -> Bounded<Term> {
        let (binders, levels, open, recursive) = Default::default();
        Reader { reducer: self, context, extent, binders, levels, open, recursive }.cell(cell)
    }
}

impl<'a> Reader<'a, '_> {
    fn add(&mut self, node: term::Node) -> Term {
        self.context.terms.add(node)
    }

    fn word(&mut self, text: &str) -> Term {
        let name = self.context.terms.names.intern(text);
        self.add(term::Node::Free(name))
    }

    fn character(&mut self, code: u32) -> Term {
        let numeral = self.add(term::Node::Numeral(code));
        if !self.context.syntax.has_literals() {
            return numeral;
        }
        self.add(term::Node::Shown(Form::Character, numeral, numeral))
    }

    fn sight(&self) -> Option<&'a Sight> {
        if let Extent::Whole(sight, _) = self.extent { Some(sight) } else { None }
    }

    fn shown(&self, cell: CellId) -> CellId {
        self.reducer.graph.shown(cell)
    }

    fn under<T>(&mut self, names: &[Name], read: impl FnOnce(&mut Self) -> T) -> T {
        self.binders.extend(names);
        let result = read(self);
        self.binders.truncate(self.binders.len() - names.len());
        result
    }

    /// A use of a cell.
    fn cell(&mut self, cell: CellId) -> Bounded<Term> {
        let (cell, reducer) = (self.shown(cell), self.reducer);
        self.context.terms.spend(self.context.budget)?;
        if let Some(&level) = self.levels.get(&cell) {
            self.recursive.extend(self.open.get(&cell));
            return Ok(self.context.terms.variable((self.binders.len() - 1 - level) as u32));
        }
        if self.open.contains(&cell)
            && let Some((&id, _)) = reducer.constants.iter().find(|&(_, &value)| self.shown(value) == cell)
        {
            return Ok(reducer.program.global(id).reference);
        }
        self.context.budget.deeper(|| match self.sight() {
            // Its own `let` is not around here, as when a cycle is entered in two places.
            Some(sight) if sight.is_bound(cell) => self.lets(&[cell], &|reader| reader.cell(cell)),
            _ => self.contents(cell),
        })
    }

    /// A cell that is written out, with the `let`s that belong around it.
    fn contents(&mut self, cell: CellId) -> Bounded<Term> {
        let Extent::Whole(sight, marked) = self.extent else { return self.data(cell) };
        let is_new = sight.is_cyclic(cell) && self.open.insert(cell);
        let whole = self.lets(sight.lets_around(cell), &|reader| {
            let term = reader.node(cell)?;
            Ok(if marked == Some(cell) { reader.add(term::Node::Marked(term)) } else { term })
        });
        if is_new {
            self.open.remove(&cell);
        }
        whole
    }

    fn lets(&mut self, cells: &[CellId], body: &dyn Fn(&mut Self) -> Bounded<Term>) -> Bounded<Term> {
        let Some((&cell, others)) = cells.split_first() else { return body(self) };
        let mut name = self.reducer.graph[cell].name.unwrap_or(Name::letter('x'));
        let outer = self.levels.insert(cell, self.binders.len());
        if !self.context.has_let() {
            self.levels.remove(&cell);
            let value = self.contents(cell)?;
            self.levels.insert(cell, self.binders.len());
            let body = self.under(&[name], |reader| reader.context.budget.deeper(|| reader.lets(others, body)))?;
            self.levels.remove(&cell);
            let function = self.context.terms.lambda(&[name], body);
            return Ok(self.context.terms.apply(function, &[value]));
        }
        let (value, is_recursive, body) = self.under(&[name], |reader| {
            let (value, is_recursive) = (reader.contents(cell)?, reader.recursive.remove(&cell));
            Bounded::Ok((value, is_recursive, reader.context.budget.deeper(|| reader.lets(others, body))?))
        })?;
        match outer {
            Some(level) => self.levels.insert(cell, level),
            None => self.levels.remove(&cell),
        };
        if is_recursive {
            name = self.fresh(name);
        }
        Ok(self.let_in(name, value, body))
    }

    fn let_in(&mut self, name: Name, value: Term, body: Term) -> Term {
        let [value, body] = [value, body].map(|part| self.context.terms.lambda(&[name], part));
        self.add(term::Node::Shown(Form::Let, value, body))
    }

    /// A `let` means itself inside its value only if its name means nothing else there.
    fn fresh(&mut self, hint: Name) -> Name {
        let (text, mut name, mut number) = (self.context.terms.names.text(hint).to_owned(), hint, 0);
        while self.binders.contains(&name) || self.context.scope.look_up(name, self.context.syntax).is_some() {
            number += 1;
            name = self.context.terms.names.intern(&format!("{text}{number}"));
        }
        name
    }

    fn data(&mut self, cell: CellId) -> Bounded<Term> {
        let graph = &self.reducer.graph;
        let (head, given) = graph.spine(cell);
        let has_work = match graph[head].node {
            Node::Case(..) | Node::Expect(..) => true,
            Node::Free(_) | Node::Variable | Node::Probe { .. } => false,
            // A name says more than `_`.
            _ => given > 0 && given >= self.reducer.arity(head),
        };
        match &mut self.extent {
            Extent::Data(0) => Ok(self.word("…")),
            _ if has_work && graph[cell].state == State::Unevaluated => Ok(self.word("_")),
            _ if has_work && matches!(graph[cell].state, State::Busy | State::Stuck) => Ok(self.word("…")),
            Extent::Data(left) => {
                *left -= usize::from(!matches!(graph[cell].node, Node::Apply(..)));
                self.node(cell)
            }
            Extent::Whole(..) => self.node(cell),
        }
    }

    fn node(&mut self, cell: CellId) -> Bounded<Term> {
        let Reducer { graph, program, .. } = self.reducer;
        Ok(match graph.shown_node(cell) {
            Node::Apply(..) if self.list_cell(cell).is_some() => self.list(cell)?,
            Node::Apply(function, argument) => {
                let applied = term::Node::Apply(self.cell(function)?, self.cell(argument)?);
                self.add(applied)
            }
            Node::Global(id) => self.global(Code::Global(id)),
            Node::Closure(code, _) if self.sight().is_none() => self.outline(code),
            Node::Closure(code, environment) => self.code(code, environment, 0)?,
            Node::Opened { closure, variable, body } => {
                let Node::Closure(code, _) = graph[closure].node else { unreachable!("what is opened is a closure") };
                let Code::Lambda(name, ..) = program.code(code) else { unreachable!("a closure is a lambda") };
                self.levels.insert(variable, self.binders.len());
                let body = self.under(&[name], |reader| reader.cell(body))?;
                self.levels.remove(&variable);
                self.context.terms.lambda(&[name], body)
            }
            Node::Case(subject, branches, environment) => {
                let subject = self.cell(subject)?;
                self.case(subject, program.branches(branches), environment, 0)?
            }
            Node::Numeral(value) => self.add(term::Node::Numeral(value)),
            Node::Large if let Some(value) = graph.number(cell) => self.context.terms.numeral(&value),
            Node::Character(code) => self.character(code),
            Node::Successors(count, rest) => self.successors(count, rest)?,
            Node::Text(text, offset) => self.add(term::Node::Text(text, offset)),
            Node::Free(name) => self.add(term::Node::Free(name)),
            Node::Variable if let Some(name) = graph[cell].name => self.add(term::Node::Free(name)),
            // It is `let x = x`.
            Node::Expect(_, itself) if self.sight().is_some() => self.cell(itself)?,
            _ => self.word("_"),
        })
    }

    /// Among data, a function is its name or its parameters.
    fn outline(&mut self, mut code: CodeId) -> Term {
        let mut names = Vec::new();
        while let Code::Lambda(name, body, local) = self.reducer.program.code(code) {
            if let Some(local) = local {
                return self.add(term::Node::Free(local.name));
            }
            names.push(name);
            code = body;
        }
        let body = match self.reducer.program.code(code) {
            Code::Variable(index) if (index as usize) < names.len() => self.context.terms.variable(index),
            _ => self.word("…"),
        };
        self.context.terms.lambda(&names, body)
    }

    /// For a global, or for the empty list.
    fn global(&mut self, code: Code) -> Term {
        let program = &self.reducer.program;
        match code {
            Code::Global(id) => match program.global(id).kind {
                Some(Kind::Constructor(Tag::NIL)) => self.add(term::Node::Nil),
                Some(Kind::Constructor(Tag::ZERO)) => self.add(term::Node::Numeral(0)),
                _ => program.global(id).reference,
            },
            _ => self.add(term::Node::Nil),
        }
    }

    fn successors(&mut self, count: u32, rest: CellId) -> Bounded<Term> {
        let (rest, program) = (self.cell(rest)?, &self.reducer.program);
        let Context { terms, scope, syntax, budget, .. } = &mut *self.context;
        let add = terms.names.find("add").and_then(|name| scope.built_in(name, *syntax, terms));
        if let Some(add) = add.filter(|_| count > MOST_SUCCESSORS) {
            let count = terms.add(term::Node::Numeral(count));
            return Ok(terms.apply(add, &[count, rest]));
        }
        terms.reserve(count as usize, budget)?;
        Ok((0..count)
            .fold(rest, |inner, _| terms.apply(program.global(program.built_in(Tag::SUCC)).reference, &[inner])))
    }

    /// Whether a cell is written in its place, with nothing around it.
    fn is_plain(&self, cell: CellId) -> bool {
        let Extent::Whole(sight, marked) = self.extent else { return true };
        !sight.is_bound(cell) && !sight.is_cyclic(cell) && sight.lets_around(cell).is_empty() && marked != Some(cell)
    }

    /// The head and tail, if a cell is written as `cons` with both.
    fn list_cell(&self, cell: CellId) -> Option<(CellId, CellId)> {
        let Reducer { graph, program, .. } = self.reducer;
        let Node::Apply(first, tail) = graph.shown_node(cell) else { return None };
        let first = self.shown(first);
        let Node::Apply(cons, head) = graph.shown_node(first) else { return None };
        let is_cons = graph.shown_node(self.shown(cons)) == Node::Global(program.built_in(Tag::CONS));
        (is_cons && self.is_plain(first)).then(|| (head, self.shown(tail)))
    }

    /// A list whose end is there is written as a literal.
    fn list(&mut self, mut cell: CellId) -> Bounded<Term> {
        let mut items = Vec::new();
        while let Some((head, tail)) = self.list_cell(cell).filter(|_| items.is_empty() || self.is_plain(cell)) {
            if let Extent::Data(0) = self.extent {
                break;
            }
            // A character takes a fraction of the room of a name.
            let is_character = matches!(self.reducer.graph[self.shown(head)].node, Node::Character(_));
            items.push(self.cell(head)?);
            if let Extent::Data(left) = &mut self.extent {
                *left += usize::from(is_character && !items.len().is_multiple_of(3));
            }
            cell = tail;
        }
        let rest = self.cell(cell)?;
        let Context { terms, scope, syntax, .. } = &mut *self.context;
        let is_open = matches!(terms.node(rest), term::Node::Free(name) if terms.names.text(name) == "_");
        let append = terms.names.find("append").and_then(|name| scope.built_in(name, *syntax, terms));
        match append.filter(|_| is_open && items.len() > MOST_CONSES && matches!(self.extent, Extent::Data(_))) {
            Some(append) => {
                let nil = self.add(term::Node::Nil);
                let start = self.join(items, nil)?;
                Ok(self.context.terms.apply(append, &[start, rest]))
            }
            None => self.join(items, rest),
        }
    }

    fn join(&mut self, mut items: Vec<Term>, mut rest: Term) -> Bounded<Term> {
        let (terms, program) = (&mut *self.context.terms, &self.reducer.program);
        terms.reserve(2 * items.len(), self.context.budget)?;
        let is_cut = matches!(terms.node(rest), term::Node::Free(name) if terms.names.text(name) == "…");
        if is_cut && items.len() > 3 && matches!(self.extent, Extent::Data(_)) {
            items.push(std::mem::replace(&mut rest, terms.add(term::Node::Nil)));
        }
        let character = |&item: &Term| match terms.node(item) {
            term::Node::Shown(Form::Character, code, _) if let term::Node::Numeral(code) = terms.node(code) => {
                char::from_u32(code)
            }
            term::Node::Free(name) if is_cut && terms.names.text(name) == "…" => Some('…'),
            _ => None,
        };
        let start: Option<String> = items.iter().map(character).collect();
        Ok(match (terms.node(rest), start) {
            (term::Node::Nil, Some(start)) => terms.text_literal(start.into()),
            (term::Node::Text(text, offset), Some(start)) => {
                let whole = start + &terms.text(text)[offset as usize..];
                terms.text_literal(whole.into())
            }
            (node, _)
                if matches!(node, term::Node::Nil | term::Node::Cons(..))
                    || matches!(node, term::Node::Text(text, offset) if terms.text(text).len() == offset as usize) =>
            {
                let end = if matches!(node, term::Node::Text(..)) { terms.add(term::Node::Nil) } else { rest };
                items.into_iter().rfold(end, |tail, head| terms.add(term::Node::Cons(head, tail)))
            }
            _ => {
                let cons = program.global(program.built_in(Tag::CONS)).reference;
                items.into_iter().rfold(rest, |tail, head| terms.apply(cons, &[head, tail]))
            }
        })
    }

    /// `depth` is the number of the code's own binders around this place.
    fn code(&mut self, code: CodeId, environment: Environment, depth: u32) -> Bounded<Term> {
        let Reducer { graph, program, .. } = self.reducer;
        self.context.terms.spend(self.context.budget)?;
        self.context.budget.deeper(|| {
            let mut part = |part: CodeId| self.code(part, environment, depth);
            let node = match program.code(code) {
                Code::Variable(index) if index >= depth => return self.cell(graph.look_up(environment, index - depth)),
                Code::Variable(index) => return Ok(self.context.terms.variable(index)),
                global @ (Code::Global(_) | Code::Nil) => return Ok(self.global(global)),
                Code::Free(name) => term::Node::Free(name),
                Code::Literal(literal) => return Ok(literal),
                Code::Character(code) => return Ok(self.character(code)),
                Code::Cons(head, tail) => term::Node::Cons(part(head)?, part(tail)?),
                Code::Apply(function, argument) => term::Node::Apply(part(function)?, part(argument)?),
                Code::Expect(_, value) => return part(value),
                Code::Case(subject, branches) => {
                    let subject = part(subject)?;
                    return self.case(subject, program.branches(branches), environment, depth);
                }
                Code::Lambda(name, body, _) => {
                    term::Node::Lambda(name, self.under(&[name], |reader| reader.code(body, environment, depth + 1))?)
                }
                Code::Let(name, value, body) => {
                    let mut inside =
                        |part: CodeId| self.under(&[name], |reader| reader.code(part, environment, depth + 1));
                    let (value, body) = (inside(value)?, inside(body)?);
                    let level = term::Level(0);
                    let opened = self.context.terms.open(value, level, self.context.budget)?;
                    let name = if self.context.terms.facts(opened).opened > 0 { self.fresh(name) } else { name };
                    return Ok(self.let_in(name, value, body));
                }
            };
            Ok(self.add(node))
        })
    }

    fn case(&mut self, subject: Term, branches: &[Branch], environment: Environment, depth: u32) -> Bounded<Term> {
        if let Some((_, choice)) = self.reducer.program.if_for(branches) {
            let [yes, no] = [0, 1].map(|at| self.code(branches[at].body, environment, depth));
            return Ok(self.context.terms.apply(choice, &[subject, yes?, no?]));
        }
        let mut written = Vec::new();
        for branch in branches {
            let mut names = Vec::new();
            let pattern = self.pattern(&branch.pattern, &mut names);
            let body = self.under(&names, |reader| reader.code(branch.body, environment, depth + branch.variables))?;
            let body = self.context.terms.lambda(&names, body);
            written.push(self.add(term::Node::Shown(Form::Branch, pattern, body)));
        }
        let branches = self.proper_list(written);
        Ok(self.add(term::Node::Shown(Form::Case, subject, branches)))
    }

    fn proper_list(&mut self, items: Vec<Term>) -> Term {
        let nil = self.add(term::Node::Nil);
        items.into_iter().rfold(nil, |tail, head| self.add(term::Node::Cons(head, tail)))
    }

    /// As [`Form::Branch`] wants it. `names` gets its variables.
    fn pattern(&mut self, pattern: &Pattern, names: &mut Vec<Name>) -> Term {
        let mut all =
            |patterns: &[Pattern]| -> Vec<Term> { patterns.iter().map(|one| self.pattern(one, names)).collect() };
        match pattern {
            Pattern::Wildcard => self.word("_"),
            &Pattern::Variable(name) => {
                names.push(name);
                let nothing = self.add(term::Node::Nil);
                self.add(term::Node::Lambda(name, nothing))
            }
            Pattern::Constructor(Tag::NIL, _) => self.add(term::Node::Nil),
            Pattern::Constructor(tag, fields) => {
                let fields = all(fields);
                let head = self.add(term::Node::Free(self.reducer.program.about(*tag).0));
                self.context.terms.apply(head, &fields)
            }
            Pattern::Numeral(value) => self.context.terms.numeral(value),
            &Pattern::Character(character) => self.character(character.into()),
            Pattern::Text(text) => self.context.terms.text_literal(text.clone()),
            Pattern::List(items) => {
                let items = all(items);
                self.proper_list(items)
            }
        }
    }
}
