//! What can be wrong with a text, and what to do about it.

use thiserror::Error;

use super::{DEEPEST_SHAPE, LARGEST_NUMERAL, MOST_DIGITS, MOST_NESTING, Span, advice};
use crate::budget::Stop;

#[derive(Clone, Debug, Error)]
pub enum Fault {
    #[error("expected {wanted}, found {found}")]
    Expected { wanted: &'static str, found: String, hint: &'static str },
    #[error("this `{0}` is never closed")]
    Unclosed(char),
    #[error("this `{0}` closes nothing")]
    Unopened(char),
    #[error("this `let` has no `in`")]
    LetWithoutIn,
    #[error("a comma belongs in a list only")]
    StrayComma,
    #[error("`#` does not start a comment")]
    HashComment,
    #[error("`#{0}` means nothing")]
    UnknownHash(String),
    #[error("this dialect has no {0}")]
    NotInDialect(&'static str),
    #[error("a prime must follow a variable")]
    StrayPrime,
    #[error("this comment is never closed")]
    UnclosedComment,
    #[error("this lambda has no dot")]
    NoDot,
    #[error("`{0}` looks like an infix operator, and there are none")]
    Infix(String),
    #[error("the index {0} has no lambda")]
    NoSuchLambda(String),
    /// Another language's way, and what to write here.
    #[error("{0}")]
    Foreign(&'static str, &'static str),
    #[error("unknown escape")]
    BadEscape,
    #[error("a name cannot be empty")]
    EmptyName,
    #[error("a numeral cannot be a parameter")]
    Pattern,
    #[error("a name in the compact dialect is one character")]
    LongCompactName,
    #[error("this constructor is declared twice")]
    RepeatedConstructor,
    #[error("unknown name `{0}`")]
    UnknownName(String),
    #[error("unknown name `{0}`: the space after it makes this a use, and no definition")]
    SpaceAfterDefinition(String),
    #[error("this reads as the one name `{0}`, since U+{code:04X} separates nothing", code = u32::from(*.1))]
    OtherSpace(String, char),
    #[error("this space has no two expressions to apply")]
    TerminatorTooMany,
    #[error("this line feed defines `{0}`, but no expression comes before it")]
    NothingToDefine(String),
    #[error("this definition is inside an expression, and nothing follows it")]
    LetWithoutBody,
    #[error("the nesting is deeper than the limit of {MOST_NESTING}")]
    TooDeep,
    #[error("the pattern is nested deeper than the limit of {DEEPEST_SHAPE}")]
    PatternTooDeep,
    #[error("the type is nested deeper than the limit of {DEEPEST_SHAPE}")]
    TypeTooDeep,
    #[error("the numeral is larger than the limit of {LARGEST_NUMERAL}")]
    NumeralTooLarge,
    #[error("the numeral has more digits than the limit of {MOST_DIGITS}")]
    TooManyDigits,
    #[error("these digits are all bits, and start with a zero")]
    Bits,
    #[error("reading was stopped")]
    Stopped(Stop),
}

impl Fault {
    pub fn hint(&self) -> &'static str {
        match self {
            Self::Expected { hint, .. } | Self::Foreign(_, hint) => hint,
            Self::Unclosed('(') => "add a `)`",
            Self::Unclosed('[') => "add a `]`",
            Self::Unclosed(_) => "close it on the same line; write `\\n` for a line feed",
            Self::Unopened(_) => "remove it, or add the bracket that opens it",
            Self::LetWithoutIn => "inside an expression, write `let name = value in body`",
            Self::StrayComma => "arguments follow the function with spaces: write `f x y`, not `f(x, y)`",
            Self::HashComment => "a comment starts with `--`",
            Self::UnknownHash(_) => "a comment starts with `--`; `#` starts `#3`, `#u`, `#s`, `#k` and `#import`",
            Self::NotInDialect(_) => "literals belong to the let notation: use a `.lam` file or `:set syntax let`",
            Self::StrayPrime => "write it straight after the letter, as in `x'`",
            Self::UnclosedComment => "end it with `*/` or `-}`",
            Self::NoDot => "write `λx.body` or `\\x -> body`",
            Self::Infix(_) => {
                "define a function and write it first, as in `plus x 1`, with brackets around each argument"
            }
            Self::NoSuchLambda(_) => "1 is the variable of the nearest lambda, and 2 that of the one around it",
            Self::BadEscape => r#"the escapes are \\ \" \` \n \t \r and \u{1F7E2}"#,
            Self::EmptyName => "write the name between the backquotes",
            Self::Pattern => "patterns stand in a case: `f n = case n of 0 -> … | succ m -> …`",
            Self::LongCompactName => "write a definition as `I = \\x.x`",
            Self::RepeatedConstructor => "give each constructor its own name",
            Self::UnknownName(_) => "linear text knows only `u` and what was defined before it; it has no prelude",
            Self::SpaceAfterDefinition(_) => "to define it, remove the spaces at the end of the line",
            Self::OtherSpace(..) => "linear text needs plain spaces and line feeds; other whitespace is dropped",
            Self::TerminatorTooMany => "one space ends a name, and each further one applies; remove this one",
            Self::NothingToDefine(_) => "a definition is an expression, a name and a line feed; end a use with a space",
            Self::LetWithoutBody => "an application before it probably lacks its closing space",
            Self::TooDeep | Self::TypeTooDeep | Self::PatternTooDeep => "give the inner parts names of their own",
            Self::Bits => advice::BITS,
            Self::NumeralTooLarge | Self::TooManyDigits => "build a larger one by arithmetic",
            Self::Stopped(_) => "",
        }
    }

    pub fn at(self, span: Span) -> SyntaxError {
        SyntaxError { fault: self, span, statement: span, incomplete: false, advice: None }
    }
}

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub fault: Fault,
    pub span: Span,
    /// The text that is left out for it.
    pub statement: Span,
    /// Whether the text merely ends too early, so that more lines could mend it.
    pub incomplete: bool,
    /// A hint that knows more than the fault's own.
    pub advice: Option<String>,
}

impl From<Stop> for SyntaxError {
    fn from(stop: Stop) -> Self {
        Fault::Stopped(stop).at(Span::default())
    }
}

pub type Parsed<T> = Result<T, SyntaxError>;

/// The start of a text, fit to be quoted in a message.
pub fn abridged(text: &str) -> String {
    const LONGEST_QUOTE: usize = 24;
    let ellipsis = text.chars().nth(LONGEST_QUOTE).map(|_| '…');
    text.chars().take(LONGEST_QUOTE).chain(ellipsis).collect()
}

/// Something about a text that is no error, and that its writer should know.
#[derive(Clone, Debug)]
pub struct Remark {
    pub message: String,
    pub hint: String,
    pub span: Span,
}
