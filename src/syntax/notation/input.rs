//! What the rules read from and write to, and the smallest parsers.

use std::cell::{Cell, RefCell, RefMut};
use std::str::{CharIndices, Chars};

use nom::error::{ErrorKind, ParseError};
use nom::{IResult, Needed, Parser};

use super::Notation;
use super::case::CaseWords;
use super::state::{Flag, State};
use super::token::{Token, character, is_space};
use crate::budget::Account;
use crate::syntax::advice::line_at;
use crate::syntax::ast::{Need, Script};
use crate::syntax::error::{Parsed, abridged};
use crate::syntax::source::is_line_end;
use crate::syntax::{Context, Fault, Span, Syntax, SyntaxError};
use crate::term::Name;

const TAB_STOP: u16 = 8;
/// The budget hears of work in batches, since adding up the memory costs more than a token does.
const WORK_AT_ONCE: u64 = 32;

#[derive(Clone, Copy)]
pub struct Lexeme<'a> {
    pub token: Token<'a>,
    pub span: Span,
    /// Its indentation, if it is the first on its line.
    pub indent: Option<u16>,
}

/// A token, and the state in which it was asked for.
struct Cut<'a> {
    state: Cell<State>,
    lexeme: Cell<Lexeme<'a>>,
}

const REMEMBERED: usize = 32;

/// What the rules share while they read one text: what they build, and what they need not work out twice.
struct Reader<'a> {
    text: &'a str,
    /// The rules, if they are not the usual ones of the syntax.
    notation: Option<&'static Notation>,
    context: RefCell<Context<'a>>,
    script: RefCell<Script>,
    /// The last tokens that were cut, by their offset. Most are asked for several times.
    ahead: [Cut<'a>; REMEMBERED],
    case_words: RefCell<CaseWords>,
    /// The work that the budget has not heard of.
    unspent: Cell<u64>,
}

/// A place in the text, with all that the rules know there. So backtracking restores that too.
#[derive(Clone, Copy)]
pub struct Input<'a> {
    reader: &'a Reader<'a>,
    state: State,
}

/// Why a rule did not match. `None` only says that it does not start here.
pub struct Miss(Option<Box<SyntaxError>>);

pub type Rule<'a, T> = IResult<Input<'a>, T, Miss>;

/// Reads a text by one rule, and gives what that made and the script that holds its parts.
pub fn read<T>(
    text: &str,
    syntax: Syntax,
    notation: Option<&'static Notation>,
    context: &mut Context,
    rule: impl FnOnce(Input) -> Rule<T>,
) -> (Parsed<T>, Script) {
    let state = State::at_start(syntax).with_if(Flag::QuoteIsName, context.quote_is_name);
    let blank = Lexeme { token: Token::End, span: Span::default(), indent: None };
    let ahead = std::array::from_fn(|_| Cut { state: State::NONE.into(), lexeme: blank.into() });
    let (script, case_words, unspent) = Default::default();
    let reader = Reader { text, notation, context: context.lend().into(), script, ahead, case_words, unspent };
    let input = Input { reader: &reader, state };
    let made = rule(input).and_then(|(after, made)| after.settle().map(|_| made));
    (made.map_err(|miss| input.error_of(miss)), reader.script.take())
}

impl<'a> Input<'a> {
    /// Where the last token taken ends.
    pub fn offset(self) -> usize {
        self.state.offset()
    }

    pub fn rest(self) -> &'a str {
        &self.reader.text[self.offset()..]
    }

    pub fn at(self, offset: usize) -> Self {
        Self { state: self.state.at(offset), ..self }
    }

    /// The indentation of the statement's first line.
    pub fn margin(self) -> u16 {
        self.state.margin()
    }

    pub fn with_margin(self, margin: u16) -> Self {
        Self { state: self.state.with_margin(margin), ..self }
    }

    pub(super) fn has(self, flag: Flag) -> bool {
        self.state.has(flag)
    }

    pub(super) fn with_if(self, flag: Flag, condition: bool) -> Self {
        Self { state: self.state.with_if(flag, condition), ..self }
    }

    pub(super) fn state(self) -> State {
        self.state
    }

    /// With just the constructs open that were open in `outer`.
    pub(super) fn nested_as(self, outer: State) -> Self {
        Self { state: self.state.nested_as(outer), ..self }
    }

    pub fn text(self, span: Span) -> &'a str {
        &self.reader.text[span.range()]
    }

    /// From the start of `first` to here.
    pub fn since(self, first: Span) -> Span {
        Span::new(first.start(), self.offset())
    }

    pub fn syntax(self) -> Syntax {
        self.state.syntax()
    }

    pub fn in_syntax(self, syntax: Syntax) -> Self {
        Self { state: self.state.in_syntax(syntax), ..self }
    }

    pub fn notation(self) -> &'static Notation {
        self.reader.notation.unwrap_or_else(|| self.syntax().notation())
    }

    pub fn case_words(self) -> RefMut<'a, CaseWords> {
        self.reader.case_words.borrow_mut()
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
    #[inline(always)]
    pub fn peek(self) -> Lexeme<'a> {
        let known = &self.reader.ahead[self.offset() % REMEMBERED];
        if known.state.get() != self.state.for_lexing() {
            self.cut(known);
        }
        known.lexeme.get()
    }

    #[inline(never)]
    fn cut(self, into: &Cut<'a>) {
        let (offset, notation, text, rest) = (self.offset(), self.notation(), self.reader.text, self.rest());
        let start = (notation.skip_trivia)(rest, offset == 0);
        let (after, token) = (notation.token)(start);
        let skipped = &rest[..rest.len() - start.len()];
        let margin = match skipped.as_bytes() {
            [] | [b' '] if offset > 0 => None,
            _ => skipped.rfind(is_line_end).map(|end| &skipped[end + 1..]).or((offset == 0).then_some(skipped)),
        };
        let span = match token {
            Token::End => Span::new(offset, offset),
            _ => Span::new(text.len() - start.len(), text.len() - after.len()),
        };
        into.state.set(self.state.for_lexing());
        into.lexeme.set(Lexeme { token, span, indent: margin.map(width) });
        if self.has(Flag::SlashIsToken) || start.starts_with('\'') {
            self.recut(start, into.lexeme.get()).into_iter().for_each(|lexeme| into.lexeme.set(lexeme));
        }
    }

    /// A word at the start of `text` may be a character, or end at the slash of `[N/x]`.
    #[cold]
    fn recut(self, text: &'a str, first: Lexeme<'a>) -> Option<Lexeme<'a>> {
        let Token::Word(word) = first.token else { return None };
        let (length, token) = if self.has(Flag::SlashIsToken) {
            let at = word.find('/').filter(|_| text.starts_with(word))?;
            (at.max(1), if at == 0 { Token::Other('/') } else { Token::Word(&text[..at]) })
        } else {
            let has_characters = self.notation().has_patterns && !self.has(Flag::QuoteIsName);
            let length = text.len() - character(text).ok().filter(|_| has_characters)?.0.len();
            (length, Token::Word(&text[..length]))
        };
        Some(Lexeme { token, span: Span::new(first.span.start(), first.span.start() + length), ..first })
    }

    /// The place after the next token.
    pub fn skip(self) -> Self {
        self.at(self.peek().span.end())
    }

    /// What is left of this line, without the spaces around it, and where that is.
    pub fn rest_of_line(self) -> (&'a str, Span) {
        let line = self.rest().split(is_line_end).next().unwrap_or_default();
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

    /// What went wrong with a rule that started here.
    pub fn error_of(self, miss: nom::Err<Miss>) -> SyntaxError {
        let nom::Err::Failure(Miss(Some(error))) = miss else { return self.unexpected("a statement", "") };
        let advice = (self.notation().advice)(line_at(self.reader.text, error.span.start()));
        SyntaxError { advice: advice.map(str::to_owned), ..*error }
    }

    /// Notes that the next word is this fault, unless it turns out to be a defined name.
    pub fn doubt(self, fault: Fault) {
        if let Lexeme { token: Token::Word(word), span, .. } = self.peek() {
            let need = Need { name: self.intern(word), must_precede: false, error: fault.at(span) };
            self.script().needs.push(need);
        }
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
        found if found.token == wanted => Ok((input.at(found.span.end()), found.span)),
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

fn width(margin: &str) -> u16 {
    margin.chars().take_while(|&space| is_space(space)).fold(0, |width, space| match space {
        '\t' => (width / TAB_STOP + 1).saturating_mul(TAB_STOP),
        '\u{FEFF}' | '\u{200B}' => width,
        _ => width.saturating_add(1),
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
        self.reader.text.len() - self.offset()
    }

    /// nom's repetitions ask for this trait, and use only the length.
    fn take(&self, _: usize) -> Self {
        unreachable!("a rule takes tokens, and no piece of the text")
    }

    fn take_from(&self, index: usize) -> Self {
        self.at(self.offset() + index)
    }

    fn take_split(&self, index: usize) -> (Self, Self) {
        (self.take_from(index), self.take(index))
    }

    fn position<P: Fn(char) -> bool>(&self, predicate: P) -> Option<usize> {
        self.rest().find(predicate)
    }

    fn iter_elements(&self) -> Chars<'a> {
        self.rest().chars()
    }

    fn iter_indices(&self) -> CharIndices<'a> {
        self.rest().char_indices()
    }

    fn slice_index(&self, count: usize) -> Result<usize, Needed> {
        self.rest().slice_index(count)
    }
}
