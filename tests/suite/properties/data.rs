//! Random values of random declared types come back unchanged from a term made of `u` alone.

use proptest::prelude::*;
use proptest::sample::select;

use super::for_all;
use crate::support::Repl;

/// `a` is the declared type's parameter, and `T` the type itself.
const PLAIN_FIELDS: &[&str] = &["bool", "nat", "church", "string", "a", "(list nat)", "(pair bool a)", "(Maybe nat)"];
const RECURSIVE_FIELDS: &[&str] = &["(T a)", "(list (T a))"];

/// The fields of each constructor. The first has a way to end.
fn declaration() -> impl Strategy<Value = Vec<Vec<&'static str>>> {
    let any_field = prop_oneof![select(PLAIN_FIELDS), select(RECURSIVE_FIELDS)];
    let others = prop::collection::vec(prop::collection::vec(any_field, 0..5), 0..5);
    (prop::collection::vec(select(PLAIN_FIELDS), 0..4), others)
        .prop_map(|(first, others)| [vec![first], others].concat())
}

struct Maker<'a> {
    constructors: &'a [Vec<&'static str>],
    /// Once these run out, every choice is the first.
    choices: std::vec::IntoIter<usize>,
}

impl Maker<'_> {
    fn below(&mut self, count: usize) -> usize {
        self.choices.next().unwrap_or(0) % count
    }

    fn applied(&mut self, name: &str, fields: &[&str]) -> String {
        fields.iter().fold(name.to_owned(), |text, field| match self.value(field) {
            value if value.contains(' ') && !value.starts_with(['[', '"']) => format!("{text} ({value})"),
            value => format!("{text} {value}"),
        })
    }

    fn list(&mut self, item: &str) -> String {
        format!("[{}]", (0..self.below(3)).map(|_| self.value(item)).collect::<Vec<_>>().join(", "))
    }

    /// A value as `:as` writes it.
    fn value(&mut self, field: &str) -> String {
        match field {
            "bool" => ["true", "false"][self.below(2)].to_owned(),
            "nat" | "a" => self.below(300).to_string(),
            "church" => format!("#{}", self.below(9)),
            "string" => [r#""""#, r#""a b""#, r#""é\n\"""#][self.below(3)].to_owned(),
            "(list nat)" => self.list("nat"),
            "(list (T a))" => self.list("(T a)"),
            "(pair bool a)" => self.applied("pair", &["bool", "a"]),
            "(Maybe nat)" if self.below(2) == 0 => "Nothing".to_owned(),
            "(Maybe nat)" => self.applied("Just", &["nat"]),
            _ => {
                let chosen = self.below(self.constructors.len());
                self.applied(&format!("C{chosen}"), &self.constructors[chosen])
            }
        }
    }
}

#[test]
fn values_of_declared_types_come_back_through_the_linear_form() {
    let choices = prop::collection::vec(0..1000usize, 0..30);
    for_all(Repl::new(), (declaration(), choices), |repl, (constructors, choices)| {
        let written = constructors.iter().enumerate().map(|(at, fields)| format!("C{at} {}", fields.join(" ")));
        repl.answer(&format!(":reset\ndata T a = {}", written.collect::<Vec<_>>().join(" | ")));
        let value = Maker { constructors: &constructors, choices: choices.into_iter() }.value("(T a)");
        let linear = repl.answer(&format!(":to linear {value}"));
        repl.pipe(format!("{linear}restored\n"));
        repl.check(&[(&format!(":as (T nat) {value}"), &value), (":as (T nat) restored", &value)]);
    });
}
