//! The tests of the whole product, in one binary so that it is linked once.

mod answers;
mod combinators;
mod command_line;
mod course;
mod data;
mod dialects;
mod documents;
mod ebnf;
mod elsa;
mod equality;
mod faults;
mod files;
mod floors;
mod front_end;
mod grammars;
mod lambda;
mod library;
mod limits;
mod linear;
mod marking;
mod notation;
mod numbers;
mod patterns;
mod process;
mod programs;
mod proofs;
mod properties;
mod reading;
mod rewriting;
mod saving;
mod slips;
mod snapshots;
mod support;
#[cfg(unix)]
mod terminal;
mod textbook;
