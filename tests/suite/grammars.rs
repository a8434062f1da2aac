//! The files in `grammar/` say what the parsers do.

use lambada::frontend::{Status, commands};
use lambada::{Session, Syntax};
use proptest::prelude::Rng;
use proptest::test_runner::{RngAlgorithm, TestRng};

use crate::ebnf::Grammar;
use crate::support::Repl;

const LET: &str = include_str!("../../grammar/let.ebnf");
const DIALECTS: [(&str, Syntax, &str); 5] = [
    ("source", Syntax::Source, include_str!("../../grammar/source.ebnf")),
    ("textbook", Syntax::Textbook, include_str!("../../grammar/textbook.ebnf")),
    ("let", Syntax::Let, LET),
    ("lamb", Syntax::Lamb, include_str!("../../grammar/lamb.ebnf")),
    ("compact", Syntax::Compact, include_str!("../../grammar/compact.ebnf")),
];

fn random() -> TestRng {
    TestRng::deterministic_rng(RngAlgorithm::ChaCha)
}

fn spaced(tokens: &[String]) -> String {
    tokens.iter().map(|token| format!("{token} ")).collect()
}

/// In `[N/x]` a slash is no letter, which the grammar says in words.
fn has_slash_in_brackets(tokens: &[String]) -> bool {
    let slashes = tokens.iter().filter(|token| token.contains('/'));
    let brackets = tokens.iter().filter(|token| *token == "[").count();
    brackets > 0 && (slashes.clone().any(|token| token != "/") || slashes.count() > brackets)
}

#[test]
fn every_statement_of_a_grammar_parses() {
    for (name, _, rules) in DIALECTS {
        let (grammar, mut random) = (Grammar::default().with(LET).with(rules), random());
        let mut repl = Repl::new().after(&[&format!(":set syntax {name}")]);
        for _ in 0..1500 {
            // An input is parsed whole before it runs, so this only parses the statement.
            let tokens = grammar.sentence("Statement", &mut random);
            // Who makes a name of the quote has no characters.
            if has_slash_in_brackets(&tokens) || tokens.iter().any(|token| ["'", "`'`", "`\\'`"].contains(&&**token)) {
                continue;
            }
            let seen = repl.run(&format!(":quit\n{}", spaced(&tokens)));
            let is_of_meaning = ["twice", "infix"].iter().any(|word| seen.errors.contains(word));
            assert!(seen.status == Status::Answered || is_of_meaning, "{name}: {}", seen.screen);
        }
    }
}

#[test]
fn a_parser_and_its_grammar_agree_on_damaged_expressions() {
    for (name, syntax, rules) in DIALECTS {
        let (grammar, mut random) = (Grammar::default().with(LET).with(rules), random());
        let mut session = Session::new();
        session.set_syntax(syntax);
        for _ in 0..1500 {
            let mut tokens = grammar.sentence("Expression", &mut random);
            let [one, other] = [(); 2].map(|()| random.next_u32() as usize % tokens.len());
            match random.next_u32() % 3 {
                0 => drop(tokens.remove(one)),
                1 => tokens.swap(one, other),
                _ => tokens.insert(one, tokens[other].clone()),
            }
            let text = spaced(&tokens);
            // With no binders after it, this is LaTeX's space.
            if syntax == Syntax::Textbook && (text.contains("\\ ") || has_slash_in_brackets(&tokens)) {
                continue;
            }
            // These are refused for what they mean, and not for their form.
            let is_of_meaning = |error: lambada::Error| {
                ["infix", "constructor", "branch", "twice"].iter().any(|word| error.to_string().contains(word))
            };
            let parsed = session.parse(&text);
            let parses = parsed.is_ok();
            if !parsed.is_err_and(is_of_meaning) {
                assert_eq!(parses, grammar.accepts("Expression", &text), "{name}: {text}");
            }
        }
    }
}

#[test]
fn every_file_of_the_linear_grammar_parses() {
    let rules = include_str!("../../grammar/linear.ebnf");
    let (grammar, mut random) = (Grammar::default().with(rules).with("NAME ::= 'u' | '=' | '--'"), random());
    let mut repl = Repl::new().after(&[":set max-steps 50", ":set syntax linear", "u =\nu --\n"]);
    for _ in 0..500 {
        let text = grammar.sentence("FILE", &mut random).concat();
        let seen = repl.pipe(&text);
        assert_ne!(seen.status, Status::BadInput, "{text:?}\n{}", seen.screen);
    }
}

#[test]
fn every_term_of_a_nameless_grammar_parses() {
    for (syntax, rules, start, lambdas) in [
        (Syntax::Blc, include_str!("../../grammar/blc.ebnf"), "FILE", "00"),
        (Syntax::DeBruijn, include_str!("../../grammar/debruijn.ebnf"), "Term", "λ"),
        (Syntax::LazyK, include_str!("../../grammar/lazyk.ebnf"), "PROGRAM", ""),
    ] {
        let grammar = Grammar::default().with(LET).with(rules).with("INDEX ::= [1-9]").with("JOT ::= '(' [01]+ ')'");
        let (mut session, mut random) = (Session::new(), random());
        session.set_syntax(syntax);
        for _ in 0..300 {
            let text = lambdas.repeat(40) + &spaced(&grammar.sentence(start, &mut random));
            assert!(session.parse(&text).is_ok(), "{syntax:?}: {text}");
        }
    }
}

#[test]
fn every_statement_of_elsas_grammar_parses() {
    let (grammar, mut random) = (Grammar::default().with(include_str!("../../grammar/elsa.ebnf")), random());
    let mut repl = Repl::new().after(&[":set syntax textbook", ":set max-steps 100"]);
    for _ in 0..300 {
        let text = grammar.sentence("Statement", &mut random).join("\n") + "\nconf last_one : x";
        let seen = repl.run(&text);
        assert!(seen.output.ends_with("ok last_one\n"), "{text}\n{}", seen.screen);
    }
}

#[test]
fn the_grammar_has_every_command() {
    for command in commands() {
        assert!(LET.contains(&format!("':{}'", command.name)), "{}", command.name);
    }
}
