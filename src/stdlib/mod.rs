//! The built-in libraries, written in the notations themselves.

use std::path::Path;
use std::sync::LazyLock;

use rustc_hash::FxHashSet;

pub const PRELUDE: &str = include_str!("prelude.lam");

/// What an import gives when there is no file of its name.
pub struct Importable {
    name: &'static str,
    /// What messages call it. Its extension gives its syntax.
    pub path: &'static str,
    pub text: &'static str,
}

pub const BIRDS: Importable =
    Importable { name: "birds", path: "<built-in>/birds.lam", text: include_str!("birds.lam") };
const LAMB: Importable =
    Importable { name: "stdLamb.l", path: "<built-in>/stdLamb.l", text: include_str!("stdLamb.l") };

impl Importable {
    /// The one whose name ends this path.
    pub fn at(path: &Path) -> Option<Self> {
        [BIRDS, LAMB].into_iter().find(|library| path.ends_with(library.name))
    }
}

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

/// The prelude's functions that apply their last argument to branches without a `case`, each with a
/// constructor of that argument's type. A `case` would give them other terms.
pub const TAKES_APART: [(&str, &str); 3] = [("maybe", "Nothing"), ("fromMaybe", "Nothing"), ("pred", "zero")];
