//! What the rules know at a place in the text.
//!
//! Every rule takes it and gives it back, so it is packed into one word, which stays in a register.
//! As a struct of small fields, copying it took half of the parser's time.

use crate::syntax::{SYNTAXES, Syntax};

/// From the lowest bit: 32 for the offset, 16 for the margin, 8 for the syntax, and then the flags.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct State(u64);

const OFFSET: u64 = 0xFFFF_FFFF;
const MARGIN: u64 = 0xFFFF << 32;
const SYNTAX: u64 = 0xFF << 48;

#[derive(Clone, Copy)]
pub enum Flag {
    /// Once a lone `'` has been a name, it starts no character.
    QuoteIsName = 56,
    /// Once the text has defined `mutual`, that starts no group.
    MutualIsName,
    /// Set in `[N/x]`. Elsewhere a `/` is part of a name.
    SlashIsToken,
    /// Set in any construct that waits for a closing token.
    InBrackets,
    InCase,
    /// Set between a `case` and its `of`.
    InSubject,
}

impl Flag {
    const fn bit(self) -> u64 {
        1 << self as u32
    }
}

/// All that decides which token comes next.
const LEXING: u64 = OFFSET | SYNTAX | Flag::QuoteIsName.bit() | Flag::SlashIsToken.bit();
/// The flags that say which constructs are open.
const NESTING: u64 = Flag::SlashIsToken.bit() | Flag::InBrackets.bit() | Flag::InCase.bit() | Flag::InSubject.bit();

impl State {
    /// That of no place.
    pub const NONE: Self = Self(u64::MAX);

    pub fn at_start(syntax: Syntax) -> Self {
        Self(0).in_syntax(syntax)
    }

    fn field(self, mask: u64) -> usize {
        ((self.0 & mask) >> mask.trailing_zeros()) as usize
    }

    fn with_field(self, mask: u64, value: usize) -> Self {
        Self(self.0 & !mask | (value as u64) << mask.trailing_zeros())
    }

    pub fn offset(self) -> usize {
        self.field(OFFSET)
    }

    pub fn at(self, offset: usize) -> Self {
        self.with_field(OFFSET, offset)
    }

    pub fn margin(self) -> u16 {
        self.field(MARGIN) as u16
    }

    pub fn with_margin(self, margin: u16) -> Self {
        self.with_field(MARGIN, margin.into())
    }

    pub fn syntax(self) -> Syntax {
        SYNTAXES[self.field(SYNTAX)].0
    }

    pub fn in_syntax(self, syntax: Syntax) -> Self {
        self.with_field(SYNTAX, syntax as usize)
    }

    pub fn has(self, flag: Flag) -> bool {
        self.0 & flag.bit() != 0
    }

    pub fn with_if(self, flag: Flag, condition: bool) -> Self {
        Self(self.0 | if condition { flag.bit() } else { 0 })
    }

    /// With just the constructs open that were open in `outer`.
    pub fn nested_as(self, outer: Self) -> Self {
        Self(self.0 & !NESTING | outer.0 & NESTING)
    }

    /// Without all that has no bearing on the next token.
    pub fn for_lexing(self) -> Self {
        Self(self.0 & LEXING)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_part_keeps_its_largest_value_beside_the_others() {
        let last = SYNTAXES[SYNTAXES.len() - 1].0;
        let full = State::at_start(last).at(u32::MAX as usize).with_margin(u16::MAX).with_if(Flag::InSubject, true);
        assert_eq!((full.offset(), full.margin(), full.syntax()), (u32::MAX as usize, u16::MAX, last));
        assert!(full.has(Flag::InSubject) && !full.has(Flag::QuoteIsName));
        let outer = State::at_start(Syntax::Let);
        assert!(full.at(0).with_margin(0).in_syntax(Syntax::Let).nested_as(outer) == outer);
    }
}
