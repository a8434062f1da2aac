//! What the rules read from and write to, and the smallest parsers.

use std::cell::{Cell, RefCell, RefMut};
use std::str::{CharIndices, Chars};

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Needed, Offset, Parser};

use super::Notation;
use super::token::{Token, character, is_space};
use crate::budget::Account;
use crate::syntax::advice::line_at;
use crate::syntax::ast::Script;
use crate::syntax::error::{Parsed, abridged};
use crate::syntax::source::is_line_end;
use crate::syntax::{Context, Fault, Span, Syntax, SyntaxError};
use crate::term::Name;

const TAB_STOP: usize = 8;
/// The budget hears of work in batches, since adding up the memory costs more than a token does.
const WORK_AT_ONCE: u64 = 32;

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub token: Token<'a>,
    pub span: Span,
    /// Its indentation, if it is the first on its line.
    pub indent: Option<usize>,
}

/// All that the rules share while they read one text.
pub struct Reader<'a> {
    text: &'a str,
    context: RefCell<Context<'a>>,
    script: RefCell<Script>,
    syntax: Cell<Syntax>,
    /// The last token that was cut, and from where. Most are asked for several times.
    ahead: Cell<Option<(usize, Lexeme<'a>)>>,
    /// The indentation of the statement's first line.
    pub margin: Cell<usize>,
    /// How many constructs wait for a closing token.
    pub unclosed: Cell<usize>,
    /// How many cases are open.
    pub cases: Cell<usize>,
    claimed: [Cell<bool>; 2],
    /// The work that the budget has not heard of.
    unspent: Cell<u64>,
}

/// What has a meaning of its own only until somebody uses it as a name.
#[derive(Clone, Copy)]
pub enum Claimable {
    Quote,
    Mutual,
}

const CLAIMABLE: [&str; 2] = ["'", "mutual"];

impl Reader<'_> {
    /// Notes that these names are defined or bound.
    pub fn claim(&self, names: &[Name]) {
        let context = self.context.borrow();
        for at in
            names.iter().filter_map(|&name| CLAIMABLE.iter().position(|&word| word == context.terms.names.text(name)))
        {
            self.claimed[at].set(true);
            self.ahead.set(None);
        }
    }

    pub fn has_claimed(&self, word: Claimable) -> bool {
        self.claimed[word as usize].get()
    }
}

/// A place in the text.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    pub rest: &'a str,
    pub reader: &'a Reader<'a>,
}

/// Why a rule did not match. `None` only says that it does not start here.
pub struct Miss(Option<Box<SyntaxError>>);

pub type Rule<'a, T> = IResult<Input<'a>, T, Miss>;

/// Reads a text by one rule, and gives what that made and the script that holds its parts.
pub fn read<T>(
    text: &str,
    syntax: Syntax,
    context: &mut Context,
    rule: impl FnOnce(Input) -> Rule<T>,
) -> Parsed<(T, Script)> {
    let claimed = CLAIMABLE.map(|word| context.terms.names.find(word).is_some_and(context.is_defined).into());
    let reader = Reader {
        text,
        context: context.lend().into(),
        script: RefCell::default(),
        syntax: syntax.into(),
        ahead: Cell::new(None),
        margin: Cell::new(0),
        unclosed: Cell::new(0),
        cases: Cell::new(0),
        claimed,
        unspent: Cell::new(0),
    };
    let input = Input { rest: text, reader: &reader };
    match rule(input).and_then(|(after, made)| after.settle().map(|_| made)) {
        Ok(made) => Ok((made, reader.script.take())),
        Err(nom::Err::Failure(Miss(Some(error)))) => {
            Err(SyntaxError { advice: (input.notation().advice)(line_at(text, error.span.start())), ..*error })
        }
        Err(_) => Err(input.unexpected("a statement", "")),
    }
}

impl<'a> Input<'a> {
    /// Where the last token taken ends.
    pub fn offset(self) -> usize {
        self.reader.text.offset(self.rest)
    }

    pub fn at(self, offset: usize) -> Self {
        Self { rest: &self.reader.text[offset..], ..self }
    }

    pub fn text(self, span: Span) -> &'a str {
        &self.reader.text[span.range()]
    }

    /// From the start of `first` to here.
    pub fn since(self, first: Span) -> Span {
        Span::new(first.start(), self.offset())
    }

    pub fn syntax(self) -> Syntax {
        self.reader.syntax.get()
    }

    pub fn set_syntax(self, syntax: Syntax) {
        self.reader.syntax.set(syntax);
        self.reader.ahead.set(None);
    }

    pub fn notation(self) -> &'static Notation {
        self.syntax().notation()
    }

    pub fn script(self) -> RefMut<'a, Script> {
        self.reader.script.borrow_mut()
    }

    pub fn context(self) -> RefMut<'a, Context<'a>> {
        self.reader.context.borrow_mut()
    }

    pub fn intern(self, text: &str) -> Name {
        self.context().terms.names.intern(text)
    }

    /// The next token.
    #[inline]
    pub fn peek(self) -> Lexeme<'a> {
        match self.reader.ahead.get() {
            Some((offset, lexeme)) if offset == self.offset() => lexeme,
            _ => self.cut(),
        }
    }

    fn cut(self) -> Lexeme<'a> {
        let (offset, notation, text) = (self.offset(), self.notation(), self.reader.text);
        let start = (notation.skip_trivia)(self.rest, offset == 0);
        let (after, token) = match (notation.token)(start) {
            (_, Token::Word(word))
                if word.starts_with('\'')
                    && notation.has_patterns
                    && !self.reader.has_claimed(Claimable::Quote)
                    && let Ok((after, _)) = character(start) =>
            {
                (after, Token::Word(&start[..start.len() - after.len()]))
            }
            other => other,
        };
        let skipped = &self.rest[..self.rest.len() - start.len()];
        let margin = skipped.rfind(is_line_end).map(|end| &skipped[end + 1..]).or((offset == 0).then_some(skipped));
        let span = match token {
            Token::End => Span::new(offset, offset),
            _ => Span::new(text.len() - start.len(), text.len() - after.len()),
        };
        let lexeme = Lexeme { token, span, indent: margin.map(width) };
        self.reader.ahead.set(Some((offset, lexeme)));
        lexeme
    }

    /// The place after the next token.
    pub fn skip(self) -> Self {
        self.at(self.peek().span.end())
    }

    /// What is left of this line, without the spaces around it, and where that is.
    pub fn rest_of_line(self) -> (&'a str, Span) {
        let line = self.rest.split(is_line_end).next().unwrap_or_default();
        let words = line.trim_start_matches(is_space);
        let start = self.offset() + line.len() - words.len();
        let words = words.trim_end_matches(is_space);
        (words, Span::new(start, start + words.len()))
    }

    /// Counts the work, and holds what has been built to the memory limit.
    #[inline]
    pub fn spend(self) -> Rule<'a, ()> {
        let unspent = &self.reader.unspent;
        unspent.set(unspent.get() + 1);
        if unspent.get() < WORK_AT_ONCE { Ok((self, ())) } else { self.settle() }
    }

    /// Reports a batch. The last one is short, and may still hold a huge token.
    #[cold]
    fn settle(self) -> Rule<'a, ()> {
        let (context, work) = (self.context(), self.reader.unspent.take());
        let bytes = self.script().bytes() + context.terms.names.bytes();
        match context.budget.work(work).and_then(|()| context.budget.hold(Account::Syntax, bytes)) {
            Ok(()) => Ok((self, ())),
            Err(stop) => Err(refusal(stop.into())),
        }
    }

    fn unexpected(self, wanted: &'static str, hint: &'static str) -> SyntaxError {
        let Lexeme { token, span, .. } = self.peek();
        let is_end = token == Token::End;
        let found = if is_end { "the end of the input".to_owned() } else { format!("`{}`", abridged(self.text(span))) };
        SyntaxError { incomplete: is_end, ..Fault::Expected { wanted, found, hint }.at(span) }
    }

    /// The error for a next token that is not the `wanted` one.
    pub fn expected<T>(self, wanted: &'static str, hint: &'static str) -> Rule<'a, T> {
        Err(refusal(self.unexpected(wanted, hint)))
    }

    /// The error for a line that ends before the `wanted` part.
    pub fn line_lacks<T>(self, wanted: &'static str, hint: &'static str) -> Rule<'a, T> {
        let fault = Fault::Expected { wanted, found: "the end of the line".to_owned(), hint };
        refuse(fault, Span::new(self.offset(), self.offset()))
    }

    /// An error at `span` that the next token has brought to light.
    pub fn blame<T>(self, fault: Fault, span: Span) -> Rule<'a, T> {
        Err(refusal(SyntaxError { incomplete: self.peek().token == Token::End, ..fault.at(span) }))
    }
}

pub fn refusal(error: SyntaxError) -> nom::Err<Miss> {
    nom::Err::Failure(Miss(Some(Box::new(error))))
}

/// Fails for good.
pub fn refuse<'a, T>(fault: Fault, span: Span) -> Rule<'a, T> {
    Err(refusal(fault.at(span)))
}

/// Fails softly: the rule does not start here.
pub fn no_match<'a, T>() -> Rule<'a, T> {
    Err(nom::Err::Error(Miss(None)))
}

/// That token. Gives its span.
pub fn token<'a>(wanted: Token<'static>) -> impl Fn(Input<'a>) -> Rule<'a, Span> + Copy {
    move |input| match input.peek() {
        found if found.token.is(wanted) => Ok((input.at(found.span.end()), found.span)),
        _ => no_match(),
    }
}

/// Nothing, where a condition holds.
pub fn when<'a>(holds: impl Fn(Input<'a>) -> bool) -> impl Fn(Input<'a>) -> Rule<'a, ()> {
    move |input| if holds(input) { Ok((input, ())) } else { no_match() }
}

/// Like nom's `cut`, with the words for the error.
pub fn expect<'a, T>(
    mut rule: impl Parser<Input<'a>, Output = T, Error = Miss>,
    wanted: &'static str,
    hint: &'static str,
) -> impl FnMut(Input<'a>) -> Rule<'a, T> {
    move |input| match rule.parse(input) {
        Err(nom::Err::Error(_)) => input.expected(wanted, hint),
        other => other,
    }
}

pub fn width(margin: &str) -> usize {
    margin.chars().take_while(|&space| is_space(space)).fold(0, |width, space| match space {
        '\t' => (width / TAB_STOP + 1) * TAB_STOP,
        '\u{FEFF}' | '\u{200B}' => width,
        _ => width + 1,
    })
}

impl ParseError<Input<'_>> for Miss {
    fn from_error_kind(_: Input, _: ErrorKind) -> Self {
        Self(None)
    }

    fn append(_: Input, _: ErrorKind, other: Self) -> Self {
        other
    }
}

impl<'a> nom::Input for Input<'a> {
    type Item = char;
    type Iter = Chars<'a>;
    type IterIndices = CharIndices<'a>;

    fn input_len(&self) -> usize {
        self.rest.len()
    }

    fn take(&self, index: usize) -> Self {
        Self { rest: &self.rest[..index], ..*self }
    }

    fn take_from(&self, index: usize) -> Self {
        Self { rest: &self.rest[index..], ..*self }
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(char) -> bool>(&self, predicate: P) -> Option<usize> {
        self.rest.find(predicate)
    }

    fn iter_elements(&self) -> Chars<'a> {
        self.rest.chars()
    }

    fn iter_indices(&self) -> CharIndices<'a> {
        self.rest.char_indices()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        self.rest.slice_index(count)
    }
}
