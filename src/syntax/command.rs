//! The one table of commands. It feeds the parser, `:help` and completion.

use super::Span;
use super::ast::{ExprId, TypeExpr};
use crate::term::Name;

/// A word of a command's arguments, with its place.
#[derive(Clone, Debug)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

/// The commands that take one expression and nothing else.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Query {
    Value,
    Observe,
    NormalForm,
    Print,
    Variables,
    Eta,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Beta,
    Alpha,
}

#[derive(Debug)]
pub enum Command {
    Query(Query, ExprId),
    Trace(ExprId),
    /// To on, to off, or to the other one.
    SwitchTrace(Option<bool>),
    Step(u64, Option<ExprId>),
    As(TypeExpr, ExprId),
    Compare(Comparison, ExprId, ExprId),
    Rename(Name, Name, ExprId),
    To(Word, ExprId),
    Export(Word, ExprId),
    Load(Word),
    Reload,
    Save(Word),
    Browse(Option<Word>),
    Info(Word),
    Undefine(Word),
    Reset,
    Set(Option<Word>, Option<Word>),
    Help(Option<Word>),
    Quit,
    /// It fails when it is run, so that a slip in one line does not stop a whole script.
    Unknown(Word),
}

/// Which command a table entry is, and so what arguments it takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Query(Query),
    Trace,
    Step,
    As,
    Compare(Comparison),
    Rename,
    To,
    Export,
    Load,
    Reload,
    Save,
    Browse,
    Info,
    Undefine,
    Reset,
    Set,
    Help,
    Quit,
}

#[derive(Debug)]
pub struct Entry {
    pub name: &'static str,
    pub kind: Kind,
    pub usage: &'static str,
    pub summary: &'static str,
    pub details: &'static str,
    /// An input and what it prints. The tests run them.
    pub example: (&'static str, &'static str),
}

/// The commands that `word` could name: one if it is a whole name or an unambiguous prefix.
pub fn matching(word: &str) -> Vec<&'static Entry> {
    let word = if word == "?" { "help" } else { word };
    match COMMANDS.iter().find(|entry| entry.name == word) {
        Some(exact) => vec![exact],
        None => COMMANDS.iter().filter(|entry| entry.name.starts_with(word)).collect(),
    }
}

pub static COMMANDS: [Entry; 24] = [
    Entry {
        name: "value",
        kind: Kind::Query(Query::Value),
        usage: ":value E",
        summary: "the value under the strategy",
        details: "Rewrites one step at a time, however long it takes. `:set strategy` picks the redex.",
        example: (":value u (u u)", "s k"),
    },
    Entry {
        name: "observe",
        kind: Kind::Query(Query::Observe),
        usage: ":observe E",
        summary: "the observation (n, i, a)",
        details: "After n fresh atoms, atom i (from 0) is at the head, with a arguments.",
        example: (":observe false", "(2, 1, 0)"),
    },
    Entry {
        name: "nf",
        kind: Kind::Query(Query::NormalForm),
        usage: ":nf E",
        summary: "the β-normal form",
        details: "Runs on the fast machine. With `:set eta on` the answer is η-reduced too.",
        example: (":nf #2 #2", "\\x x' -> x (x (x (x x')))"),
    },
    Entry {
        name: "trace",
        kind: Kind::Trace,
        usage: ":trace [E | on | off]",
        summary: "each step, with its rule and the next redex",
        details: "With no expression it switches tracing for bare expressions. `value-steps` bounds a trace.",
        example: (":trace k p q", "0          k p q\n           ^^^^^\n1   k      p"),
    },
    Entry {
        name: "step",
        kind: Kind::Step,
        usage: ":step [N] [E]",
        summary: "the term after one or N steps",
        details: "With no expression it goes on from the last one. At the prompt it opens the stepper:\n\
                  Enter takes a step, `b` goes back, `r` runs to the end and `q` leaves.",
        example: (":step 3 u u x", "s k (k k) x"),
    },
    Entry {
        name: "as",
        kind: Kind::As,
        usage: ":as TYPE E",
        summary: "the value read as data",
        details: "TYPE is bool, nat, church, char, string, (list T), (pair T T) or a declared type.",
        example: (":as (list nat) map succ [1, 2]", "[2, 3]"),
    },
    Entry {
        name: "print",
        kind: Kind::Query(Query::Print),
        usage: ":print E",
        summary: "the text of a string",
        details: "The text is written as it is computed, with nothing added, so it may be endless.",
        example: (":print reverse \"adabmal\"", "lambada"),
    },
    Entry {
        name: "eq",
        kind: Kind::Compare(Comparison::Beta),
        usage: ":eq M == N",
        summary: "whether two terms have the same normal form",
        details: "It stops at the first difference, even between endless terms. Two loops are equal.",
        example: (":eq s k k == u u", "true"),
    },
    Entry {
        name: "alpha",
        kind: Kind::Compare(Comparison::Alpha),
        usage: ":alpha M == N",
        summary: "whether two terms differ only in bound names",
        details: "Names and literals are unfolded, and nothing is reduced.",
        example: (":alpha \\x -> x == \\y -> y", "true"),
    },
    Entry {
        name: "vars",
        kind: Kind::Query(Query::Variables),
        usage: ":vars E",
        summary: "the free and the bound variables",
        details: "A bound variable is listed only if it occurs.",
        example: (":vars \\a b c -> a b d", "free: d\nbound: a b"),
    },
    Entry {
        name: "eta",
        kind: Kind::Query(Query::Eta),
        usage: ":eta E",
        summary: "the term η-reduced",
        details: "`\\x -> M x` becomes `M` wherever `x` is not in `M`. No β step is taken.",
        example: (":eta \\x y -> f x y", "f"),
    },
    Entry {
        name: "rename",
        kind: Kind::Rename,
        usage: ":rename OLD NEW E",
        summary: "the term with a bound variable renamed",
        details: "Every binder named OLD changes. It is refused where a variable would be captured.",
        example: (":rename x z \\x y -> x y", "\\z y -> z y"),
    },
    Entry {
        name: "to",
        kind: Kind::To,
        usage: ":to FORM E",
        summary: "the term in another form, or as a picture",
        details: "Nothing is reduced.",
        example: (":to iota k", "u (u (u u))"),
    },
    Entry {
        name: "export",
        kind: Kind::Export,
        usage: ":export FILE E",
        summary: "writes a form or picture to a file",
        details: "The extension picks the form.",
        example: (":export two.svg #2", ""),
    },
    Entry {
        name: "load",
        kind: Kind::Load,
        usage: ":load FILE",
        summary: "runs a file",
        details: "The extension picks the syntax: .lam, .lin or .l. A file with a syntax error runs nothing.",
        example: ("", ""),
    },
    Entry {
        name: "reload",
        kind: Kind::Reload,
        usage: ":reload",
        summary: "runs the last file again",
        details: "The old definitions of the file and its imports go, unless it now has a syntax error.",
        example: ("", ""),
    },
    Entry {
        name: "save",
        kind: Kind::Save,
        usage: ":save FILE",
        summary: "writes your definitions to a file",
        details: "They load back the same. An older definition that one of them uses gets a primed name.",
        example: (":save mine.lam", ""),
    },
    Entry {
        name: "browse",
        kind: Kind::Browse,
        usage: ":browse [TEXT]",
        summary: "lists definitions",
        details: "Yours come first, then the prelude's. With TEXT, only the names that contain it.",
        example: (":browse xor", "xor  True if exactly one of p and q is."),
    },
    Entry {
        name: "info",
        kind: Kind::Info,
        usage: ":info NAME",
        summary: "shows a definition or type, with its comment",
        details: "The comment is the `--` lines just above the definition.",
        example: (":info id", "-- Gives its argument back.\nid x = x\n-- from the prelude"),
    },
    Entry {
        name: "undef",
        kind: Kind::Undefine,
        usage: ":undef NAME",
        summary: "drops one of your definitions",
        details: "Definitions that use it keep their meaning.",
        example: ("", ""),
    },
    Entry {
        name: "reset",
        kind: Kind::Reset,
        usage: ":reset",
        summary: "drops all of your definitions",
        details: "The settings stay as they are.",
        example: ("", ""),
    },
    Entry {
        name: "set",
        kind: Kind::Set,
        usage: ":set [NAME [VALUE]]",
        summary: "shows or changes settings",
        details: "Each setting is also a flag and a key of the config file.",
        example: (":set strategy normal", ""),
    },
    Entry {
        name: "help",
        kind: Kind::Help,
        usage: ":help [COMMAND]",
        summary: "this overview, or one command with an example",
        details: "Any unambiguous prefix names a command.",
        example: ("", ""),
    },
    Entry {
        name: "quit",
        kind: Kind::Quit,
        usage: ":quit",
        summary: "leaves, as Ctrl-D does",
        details: "In a file it ends only that file.",
        example: ("", ""),
    },
];
