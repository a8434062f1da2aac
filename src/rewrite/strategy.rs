//! The one table of strategies. A strategy is only a search for the next redex.

use super::redex::Kind;
use super::zipper::Zipper;
use super::{Rule, combinator, lambda, rules, weak};
use crate::budget::{Bounded, Budget};
use crate::term::Terms;

/// Moves the focus to the next redex and gives its rule, or `None` if the term is a value.
type Search = fn(&mut Zipper, &mut Terms, &Budget) -> Bounded<Option<Rule>>;

pub struct Description {
    /// Its name, and then any others that it is known by.
    pub names: &'static [&'static str],
    pub summary: &'static str,
    /// What books call it, starting with its name here. It is empty if they have no other word.
    title: &'static str,
    pub(super) find: Search,
    /// The redexes that it chooses from.
    pub redexes: Kind,
    pub folded: Folded,
    /// What a course calls a term in which it finds no redex.
    pub ends_in: &'static str,
    /// Whether η steps follow its last β step, when `eta` is on.
    pub takes_eta: bool,
    /// Whether it evaluates an argument before it is needed.
    pub is_eager: bool,
    /// Whether it shares work. A graph reducer takes its steps then, and the search only says in which order.
    pub shares: bool,
    /// Whether its value is the normal form whenever there is one, so that the machine can finish its work.
    pub normalises: bool,
}

/// What stays folded in a strategy's value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Folded {
    Nothing,
    /// `u`, `s` and `k`.
    Constants,
    /// Recursive definitions and literals.
    Recursion,
    /// Whatever no step has touched.
    Everything,
}

/// What a row of the table has where it says nothing.
const USUAL: Description = Description {
    names: &[],
    summary: "",
    title: "",
    find: lambda::find_leftmost,
    redexes: Kind::Beta,
    folded: Folded::Nothing,
    ends_in: "normal form",
    takes_eta: false,
    is_eager: false,
    shares: false,
    normalises: false,
};

macro_rules! strategies {
    ($(#[doc = $summary:literal] $name:ident $names:tt => $find:path $({ $($field:ident: $value:expr),* })?,)*) => {
        /// Which redex a step takes, and where the steps end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Strategy {
            $(#[doc = $summary] $name,)*
        }

        pub static STRATEGIES: &[(Strategy, Description)] = &[$((
            Strategy::$name,
            Description { names: &$names, summary: $summary.trim_ascii(), find: $find, $($($field: $value,)*)? ..USUAL },
        ),)*];
    };
}

strategies! {
    /// The leftmost-outermost redex of the rules for `u`, `s` and `k`, until none is left.
    B ["b"] => combinator::find { redexes: Kind::Combinator, folded: Folded::Constants, ends_in: "value" },
    /// Call by name: β at the head, up to a weak head normal form.
    A ["a", "name", "cbn", "call-by-name"] => lambda::find_weak_head { title: "a (call by name)", ends_in: "weak head normal form" },
    /// β at the head, under lambdas too, up to a head normal form.
    Head ["head"] => lambda::find_head { title: "head reduction", ends_in: "head normal form" },
    /// The leftmost-outermost β-redex, up to the normal form.
    Normal ["normal"] => lambda::find_leftmost { title: "normal order", takes_eta: true, normalises: true },
    /// The leftmost-innermost β-redex, up to the normal form.
    Applicative ["applicative"] => lambda::find_innermost { title: "applicative order", takes_eta: true, is_eager: true },
    /// Call by value: the function, then the argument, and never under a lambda.
    Value ["value", "cbv", "call-by-value"] => lambda::find_by_value { title: "value (call by value)", is_eager: true, ends_in: "value" },
    /// Normal order, where a definition applied to all its parameters is one step.
    Rules ["rules"] => rules::find { folded: Folded::Recursion },
    /// The leftmost-outermost combinator that has all its arguments; names stay names.
    Weak ["weak"] => weak::find { redexes: Kind::Weak, folded: Folded::Everything, ends_in: "weak normal form" },
    /// Call by need, in the words of the program; a library call is one step.
    Need ["need", "lazy", "call-by-need"] => lambda::find_leftmost { title: "need (call by need)", shares: true, folded: Folded::Everything, ends_in: "value" },
}

impl Strategy {
    pub(crate) fn about(self) -> &'static Description {
        &STRATEGIES[self as usize].1
    }

    pub(crate) fn name(self) -> &'static str {
        self.about().names[0]
    }

    pub(crate) fn title(self) -> &'static str {
        if self.about().title.is_empty() { self.name() } else { self.about().title }
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let name = &name.replace(' ', "-");
        let is_meant = |about: &Description| about.names.iter().any(|known| known.eq_ignore_ascii_case(name));
        STRATEGIES.iter().find(|(_, about)| is_meant(about)).map(|&(strategy, _)| strategy)
    }

    pub(crate) fn is_eager(self) -> bool {
        self.about().is_eager
    }

    /// Whether its steps are those of the term's translation to `s` and `k`.
    pub(crate) fn translates(self) -> bool {
        self.about().redexes == Kind::Combinator
    }

    /// Whether a loop may grow on each turn, as `s i i (s i i)` does, so that only the machine can see it.
    pub(crate) fn grows_loops(self) -> bool {
        matches!(self.about().redexes, Kind::Combinator | Kind::Weak)
    }
}
