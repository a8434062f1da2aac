//! Programs for `uni`, in binary lambda calculus.
//!
//! `:to blc` unfolds each `let`, which would cost `uni` its sharing. Here a `let` is a redex.

use crate::term::{self, Term};
use crate::timing::Outcome;

pub fn bits(text: &str) -> Outcome<String> {
    Ok(encode(&term::parse(text)?))
}

fn encode(term: &Term) -> String {
    match term {
        Term::Variable(index) => "1".repeat(index + 1) + "0",
        Term::Apply(function, argument) => format!("01{}{}", encode(function), encode(argument)),
        Term::Lambda(body) => format!("00{}", encode(body)),
        Term::Let { value, body, .. } => format!("0100{}{}", encode(body), encode(value)),
    }
}

pub fn packed(bits: &str) -> Vec<u8> {
    let byte = |bits: &[u8]| (0..8).fold(0, |byte, at| byte << 1 | u8::from(bits.get(at) == Some(&b'1')));
    bits.as_bytes().chunks(8).map(byte).collect()
}
