//! The tree of a term as a stream of pieces, with the brackets and spaces of a dialect.

use num_bigint::BigUint;

use super::Style;
use crate::term::{Constant, Form, Index, Name, Node, Term, Terms};

/// A binder, numbered in the order of the text.
#[derive(Clone, Copy)]
pub struct BinderId(pub u32);

#[derive(Clone, Copy)]
pub enum Piece<'t> {
    Literal(&'static str),
    Bind(Name),
    /// The scope of the last so many binders ends.
    Unbind(u32),
    Variable(BinderId),
    Free(Name),
    Defined(Name),
    Constant(Constant),
    Numeral(u32),
    Large(&'t BigUint),
    Church(u32),
    Character(char),
    Text(&'t str),
    MarkStart,
    MarkEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Position {
    /// Nothing follows that it could swallow.
    Alone,
    Function,
    Argument,
}

#[derive(Clone, Copy)]
enum Branches {
    All,
    Later,
}

/// Kept small: a deep term has millions of these waiting.
#[derive(Clone, Copy)]
enum Task {
    Visit(Term, Position),
    /// After a binder: the next one, or the arrow and the body.
    Body(Term),
    Binder(Name),
    /// The variable of a `let` comes into scope only after its value.
    LetBody(BinderId, Term),
    RestOfList(Term),
    /// Each takes the list that is left.
    Branches(Term, Branches),
    RestOfPatterns(Term),
    Pattern(Term, Position),
    /// The arrow of a branch, and its body under a lambda for each variable of the pattern.
    BranchBody(Term, Position),
    /// The value and the body of a `let` whose variable is in scope in both.
    Value(Term),
    In(Term),
    Unbind(u32),
    Space,
    Equals,
    Close,
    MarkEnd,
}

pub struct Layout<'t> {
    terms: &'t Terms,
    style: Style<'t>,
    tasks: Vec<Task>,
    scope: Vec<BinderId>,
    binders: u32,
    /// How many variables the pattern that is being written has had.
    pattern_variables: u32,
    pieces_left: usize,
}

impl<'t> Layout<'t> {
    pub fn new(terms: &'t Terms, root: Term, style: Style<'t>) -> Self {
        let position = if style.brackets_all || style.syntax.spelling().brackets_whole {
            Position::Argument
        } else {
            Position::Alone
        };
        Self {
            terms,
            style,
            tasks: vec![Task::Visit(root, position)],
            scope: Vec::new(),
            binders: 0,
            pattern_variables: 0,
            pieces_left: style.longest.map_or(usize::MAX, |names| names.saturating_mul(3)),
        }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.tasks.as_slice()) + size_of_val(self.scope.as_slice())
    }

    pub fn was_cut(&self) -> bool {
        !self.tasks.is_empty()
    }

    fn space(&self) -> &'static str {
        self.style.syntax.spelling().space
    }

    fn bracket(&mut self, term: Term) -> Piece<'t> {
        self.tasks.extend([Task::Close, Task::Visit(term, Position::Alone)]);
        Piece::Literal("(")
    }

    fn is_proper_list(&self, mut term: Term) -> bool {
        while let Node::Cons(_, tail) = self.terms.node(term) {
            term = tail;
        }
        self.terms.node(term) == Node::Nil
    }

    // Returned through memory, the piece costs a tenth of the printer's time.
    #[inline(always)]
    fn visit(&mut self, mut term: Term, position: Position) -> Piece<'t> {
        if let (Node::Apply(..), Position::Argument) = (self.terms.node(term), position) {
            return self.bracket(term);
        }
        let mut position = position;
        while let Node::Apply(function, argument) = self.terms.node(term) {
            self.tasks.extend([Task::Visit(argument, Position::Argument), Task::Space]);
            (term, position) = (function, Position::Function);
            if self.style.brackets_all && matches!(self.terms.node(term), Node::Apply(..)) {
                return self.bracket(term);
            }
        }
        match self.terms.node(term) {
            Node::Shown(Form::Character, code, _) => match self.terms.node(code) {
                Node::Numeral(code) if let Some(character) = char::from_u32(code) => Piece::Character(character),
                _ => {
                    self.tasks.push(Task::Visit(code, position));
                    Piece::Literal("")
                }
            },
            Node::Lambda(..) | Node::Let(..) | Node::Shown(..) if position != Position::Alone => self.bracket(term),
            Node::Shown(Form::Let, value, body) => {
                let (Node::Lambda(name, value), Node::Lambda(_, body)) =
                    (self.terms.node(value), self.terms.node(body))
                else {
                    unreachable!("both parts of a `let` are lambdas")
                };
                self.tasks.extend([Task::Unbind(1), Task::In(body), Task::Value(value), Task::Binder(name)]);
                Piece::Literal("let ")
            }
            Node::Shown(_, subject, branches) => {
                self.tasks.extend([Task::Branches(branches, Branches::All), Task::Visit(subject, Position::Function)]);
                Piece::Literal("case ")
            }
            Node::Lambda(name, body) => {
                self.tasks.extend([Task::Unbind(1), Task::Body(body), Task::Binder(name)]);
                Piece::Literal(self.style.syntax.spelling().lambda)
            }
            Node::Let(bound, function) => {
                let Node::Lambda(name, body) = self.terms.node(function) else {
                    unreachable!("the body of a `let` is a lambda")
                };
                let in_body = Task::LetBody(BinderId(self.binders), body);
                self.tasks.extend([Task::Unbind(1), in_body, Task::Visit(bound, Position::Alone)]);
                self.tasks.extend([Task::Equals, Task::Binder(name)]);
                Piece::Literal("let ")
            }
            Node::Marked(inner) => {
                self.tasks.extend([Task::MarkEnd, Task::Visit(inner, position)]);
                Piece::MarkStart
            }
            Node::Cons(head, tail) => {
                debug_assert!(self.is_proper_list(tail));
                self.tasks.extend([Task::RestOfList(tail), Task::Visit(head, Position::Alone)]);
                Piece::Literal("[")
            }
            Node::Nil => Piece::Literal("[]"),
            Node::Variable(Index(index)) => Piece::Variable(self.scope[self.scope.len() - 1 - index as usize]),
            Node::Free(name) => Piece::Free(name),
            Node::Defined(id) => Piece::Defined((self.style.alias)(id).unwrap_or(self.terms.definition(id).name)),
            Node::Constant(constant) => Piece::Constant(constant),
            Node::Numeral(value) => Piece::Numeral(value),
            Node::Large(number) => Piece::Large(self.terms.number(number)),
            Node::Church(value) => Piece::Church(value),
            Node::Text(text, offset) => {
                let text = &self.terms.text(text)[offset as usize..];
                let shown = text.floor_char_boundary(self.pieces_left);
                if shown < text.len() {
                    self.pieces_left = 0;
                    self.tasks.push(Task::Close);
                }
                Piece::Text(&text[..shown])
            }
            Node::Opened(_) | Node::Apply(..) => unreachable!("a term is closed before it is printed"),
        }
    }

    fn branches(&mut self, list: Term, which: Branches) -> Piece<'t> {
        let Node::Cons(first, rest) = self.terms.node(list) else { return Piece::Literal("") };
        let Node::Shown(_, pattern, body) = self.terms.node(first) else { unreachable!("a `case` has branches") };
        // A `case` at the end of a branch would take the branches after it.
        let position = if self.terms.node(rest) == Node::Nil { Position::Alone } else { Position::Function };
        self.tasks.extend([Task::Branches(rest, Branches::Later), Task::BranchBody(body, position)]);
        self.tasks.push(Task::Pattern(pattern, Position::Alone));
        Piece::Literal(if matches!(which, Branches::All) { " of " } else { " | " })
    }

    fn pattern(&mut self, pattern: Term, position: Position) -> Piece<'t> {
        match self.terms.node(pattern) {
            Node::Apply(..) if position == Position::Argument => {
                self.tasks.extend([Task::Close, Task::Pattern(pattern, Position::Alone)]);
                Piece::Literal("(")
            }
            Node::Apply(constructor, field) => {
                self.tasks.extend([Task::Pattern(field, Position::Argument), Task::Space]);
                self.tasks.push(Task::Pattern(constructor, Position::Function));
                Piece::Literal("")
            }
            Node::Cons(head, tail) => {
                self.tasks.extend([Task::RestOfPatterns(tail), Task::Pattern(head, Position::Alone)]);
                Piece::Literal("[")
            }
            Node::Lambda(name, _) => {
                self.pattern_variables += 1;
                self.tasks.push(Task::Binder(name));
                Piece::Literal("")
            }
            Node::Free(name) if self.terms.names.text(name) == "_" => Piece::Literal("_"),
            Node::Free(name) => Piece::Defined(name),
            _ => self.visit(pattern, position),
        }
    }

    fn body(&mut self, body: Term) -> Piece<'t> {
        if let (Node::Lambda(name, inner), false) = (self.terms.node(body), self.style.brackets_all) {
            if let Some(Task::Unbind(count)) = self.tasks.last_mut() {
                *count += 1;
            }
            self.tasks.extend([Task::Body(inner), Task::Binder(name)]);
            return Piece::Literal(self.style.syntax.spelling().between_binders);
        }
        self.tasks.push(Task::Visit(body, if self.style.brackets_all { Position::Argument } else { Position::Alone }));
        Piece::Literal(self.style.syntax.spelling().arrow)
    }
}

impl<'t> Iterator for Layout<'t> {
    type Item = Piece<'t>;

    fn next(&mut self) -> Option<Piece<'t>> {
        self.pieces_left = self.pieces_left.checked_sub(1)?;
        Some(match self.tasks.pop()? {
            Task::Visit(term, position) => self.visit(term, position),
            Task::Body(body) => self.body(body),
            Task::Binder(name) => {
                if !matches!(self.tasks.last(), Some(Task::Equals)) {
                    self.scope.push(BinderId(self.binders));
                }
                self.binders += 1;
                Piece::Bind(name)
            }
            Task::LetBody(binder, body) => {
                self.scope.push(binder);
                self.tasks.push(Task::Visit(body, Position::Alone));
                Piece::Literal(" in ")
            }
            Task::RestOfList(rest) => match self.terms.node(rest) {
                Node::Cons(head, tail) => {
                    self.tasks.extend([Task::RestOfList(tail), Task::Visit(head, Position::Alone)]);
                    Piece::Literal(", ")
                }
                _ => Piece::Literal("]"),
            },
            Task::Branches(list, which) => self.branches(list, which),
            Task::Pattern(pattern, position) => self.pattern(pattern, position),
            Task::RestOfPatterns(rest) => match self.terms.node(rest) {
                Node::Cons(head, tail) => {
                    self.tasks.extend([Task::RestOfPatterns(tail), Task::Pattern(head, Position::Alone)]);
                    Piece::Literal(", ")
                }
                _ => Piece::Literal("]"),
            },
            Task::BranchBody(function, position) => {
                let count = std::mem::take(&mut self.pattern_variables);
                let body =
                    (0..count).fold(function, |lambda, _| self.terms.node(lambda).children().next().unwrap_or(lambda));
                self.tasks.extend([Task::Unbind(count), Task::Visit(body, position)]);
                Piece::Literal(" -> ")
            }
            Task::Value(term) => {
                self.tasks.push(Task::Visit(term, Position::Alone));
                Piece::Literal(" = ")
            }
            Task::In(term) => {
                self.tasks.push(Task::Visit(term, Position::Alone));
                Piece::Literal(" in ")
            }
            Task::Unbind(count) => {
                self.scope.truncate(self.scope.len() - count as usize);
                Piece::Unbind(count)
            }
            Task::Space => Piece::Literal(self.space()),
            Task::Equals => Piece::Literal(" = "),
            Task::Close => Piece::Literal(")"),
            Task::MarkEnd => Piece::MarkEnd,
        })
    }
}
