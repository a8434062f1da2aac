//! Lambada, the language of the one combinator `u`, and the untyped lambda calculus behind it.
//!
//! A [`Session`] holds definitions. It parses terms, rewrites them step by step, and evaluates
//! them on a fast lazy machine. It prints nothing and never exits, and no input makes it panic.
//!
//! ```
//! use lambada::{Data, Session, Strategy};
//!
//! let mut session = Session::new();
//! let term = session.parse("let i = u u in i (i u)")?;
//!
//! let rewritten = session.rewrite(term, Strategy::B)?;
//! assert_eq!((rewritten.value.as_str(), rewritten.steps), ("u", 10));
//! assert_eq!(session.observe(term)?.to_string(), "(1, 0, 2)");
//!
//! session.define("square n = mul n n")?;
//! let squares = session.parse("map square [2, 3]")?;
//! let expected = Data::List(vec![Data::Number(4), Data::Number(9)]);
//! assert_eq!(session.read(squares, "list nat")?, expected);
//! # Ok::<(), lambada::Error>(())
//! ```
//!
//! Both Cargo features are on by default. `cli` builds the `lambada` command and its terminal
//! crates. `native` translates long runs to x86-64 code; without it they are interpreted.
//! With neither, the library also builds for WebAssembly in a browser, where it can import no files.
//!
//! `examples/stepper.rs` is a small tool that is built on it.

mod answer;
mod budget;
mod explain;
mod host;
mod interpreter;
mod large;
mod limits;
mod lint;
mod lower;
mod machine;
mod matching;
mod nearest;
mod observe;
mod picture;
mod render;
mod report;
mod resolve;
mod rewrite;
mod scope;
#[warn(missing_docs)]
mod session;
mod settings;
mod shortest;
mod stdlib;
mod syntax;
#[cfg_attr(target_os = "unknown", path = "system/absent.rs")]
mod system;
mod term;

pub use answer::shortest::Shortest;
pub use budget::Limits;
pub use observe::Observation;
pub use rewrite::Strategy;
pub use session::{Data, Error, ErrorKind, Location, Rewritten, Session, Step, Steps, Term, View, Warning};
pub use syntax::{Io, Syntax};

/// What the `lambada` binary is made from. It is no part of the API, and may change in any release.
#[doc(hidden)]
pub mod frontend {
    pub use crate::answer::forms::FORMS;
    pub use crate::answer::stepper::{Move, StepView};
    pub use crate::budget::{Bounded, Stop, Usage};
    pub use crate::host::{Existing, Host, typed_path};
    pub use crate::interpreter::commands::commands;
    pub use crate::interpreter::completion::{Completion, Vocabulary};
    pub use crate::interpreter::editor::{Effect, Typed, name_for, prompt_syntax_for};
    pub use crate::interpreter::marking::{Exercise, MOST_HANDED_IN_BYTES};
    pub use crate::interpreter::{Channel, Interpreter};
    pub use crate::machine::Tuning;
    pub use crate::picture::Reductions;
    pub use crate::render::marks::{class_table, csv_header};
    pub use crate::render::{
        Look, Renderer, Role, Stream, Styled, highlight, progress_line, shows_terminators, unstyled,
    };
    pub use crate::report::{Diagnostic, Medium, Outcome, Reply, Severity, Sink, Status};
    pub use crate::report::{Mark, Marks, Points, Task};
    pub use crate::rewrite::Rule;
    pub use crate::settings::{Color, EditMode, SETTINGS, Setting, Settings, Values};
    pub use crate::syntax::{IO_NAMES, Place, Source, Span, decode};
    pub use crate::system::System;
}
