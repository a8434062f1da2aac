//! Text in spans that say what they are. A front end chooses how each role looks.

use std::borrow::Cow;

use serde::Serialize;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum Role {
    Plain,
    Strong,
    Faint,
    Redex,
    Rule,
    Keyword,
    Literal,
    /// The bracket at the cursor, and its partner.
    Matched,
    /// A space that is syntax.
    Terminator,
    Error,
    Warning,
    Note,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Styled<'a> {
    pub role: Role,
    pub text: Cow<'a, str>,
}

impl<'a> Styled<'a> {
    pub fn new(role: Role, text: impl Into<Cow<'a, str>>) -> Self {
        Self { role, text: text.into() }
    }

    pub fn plain(text: impl Into<Cow<'a, str>>) -> Self {
        Self::new(Role::Plain, text)
    }
}

/// The text alone, for a stream that shows no styles.
pub fn unstyled<'a>(spans: &'a [Styled]) -> Cow<'a, str> {
    match spans {
        [only] => Cow::Borrowed(&only.text),
        _ => spans.iter().map(|span| &*span.text).collect::<String>().into(),
    }
}
