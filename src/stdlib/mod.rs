//! The built-in libraries, written in the notations themselves.

pub const PRELUDE: &str = include_str!("prelude.lam");

/// What `#import "stdLamb.l"` gives when there is no such file.
pub const LAMB_LIBRARY: &str = include_str!("stdLamb.l");
pub const LAMB_LIBRARY_NAME: &str = "stdLamb.l";

/// What the textbook syntax sees.
pub const COMBINATORS: &str = "S x y z = x z (y z)\nK x y = x\nI x = x\n";

/// Whether the prelude defines a name, found without reading it.
pub fn prelude_defines(name: &str) -> bool {
    PRELUDE.lines().any(|line| line.strip_prefix(name).is_some_and(|rest| rest.starts_with(' ')) && line.contains(" ="))
}

/// What the prelude has gained since the first release. An older file may use these as its own.
pub const LATER_NAMES: [&str; 12] = [
    "lines",
    "unlines",
    "words",
    "unwords",
    "readNat",
    "elem",
    "lookup",
    "concatMap",
    "intercalate",
    "isDigit",
    "isSpace",
    "gcd",
];
