//! The built-in libraries, written in the notations themselves.

use std::sync::LazyLock;

use rustc_hash::FxHashSet;

pub const PRELUDE: &str = include_str!("prelude.lam");

/// What `#import "stdLamb.l"` gives when there is no such file.
pub const LAMB_LIBRARY: &str = include_str!("stdLamb.l");
pub const LAMB_LIBRARY_NAME: &str = "stdLamb.l";

/// What the textbook syntax sees.
pub const COMBINATORS: &str = "S x y z = x z (y z)\nK x y = x\nI x = x\n";

/// Whether the prelude defines a name, found without reading it.
pub fn prelude_defines(name: &str) -> bool {
    static NAMES: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let definitions = PRELUDE.lines().filter(|line| line.contains(" =") && !line.starts_with([' ', '-']));
        let names = |line: &'static str| match line.strip_prefix("data ").and_then(|rest| rest.split_once('=')) {
            Some((_, constructors)) => constructors.split('|'),
            None => line[..line.find('|').unwrap_or(line.len())].split('|'),
        };
        definitions.flat_map(names).filter_map(|part| part.split_whitespace().next()).collect()
    });
    NAMES.contains(name)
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
