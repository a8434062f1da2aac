//! The one table of strategies. A strategy is only a search for the next redex.

use super::zipper::Zipper;
use super::{Rule, combinator, lambda, rules};
use crate::budget::{Bounded, Budget};
use crate::term::Terms;

/// Moves the focus to the next redex and gives its rule, or `None` if the term is a value.
type Search = fn(&mut Zipper, &mut Terms, &Budget) -> Bounded<Option<Rule>>;

pub struct Description {
    /// Its name, and then any others that it is known by.
    pub names: &'static [&'static str],
    pub summary: &'static str,
    pub(super) find: Search,
}

macro_rules! strategies {
    ($(#[doc = $summary:literal] $name:ident $names:tt => $find:expr,)*) => {
        /// Which redex a step takes, and where the steps end.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Strategy {
            $(#[doc = $summary] $name,)*
        }

        pub static STRATEGIES: &[(Strategy, Description)] =
            &[$((Strategy::$name, Description { names: &$names, summary: $summary.trim_ascii(), find: $find }),)*];
    };
}

strategies! {
    /// The leftmost-outermost redex of the rules for `u`, `s` and `k`, until none is left.
    B ["b"] => combinator::find,
    /// β at the head, up to a weak head normal form.
    A ["a", "name", "cbn", "call-by-name"] => lambda::find_weak_head,
    /// β at the head, under lambdas too, up to a head normal form.
    Head ["head"] => lambda::find_head,
    /// The leftmost-outermost β-redex, up to the normal form.
    Normal ["normal"] => lambda::find_leftmost,
    /// The leftmost-innermost β-redex, up to the normal form.
    Applicative ["applicative"] => lambda::find_innermost,
    /// The function, then the argument, and never under a lambda.
    Value ["value", "cbv", "call-by-value"] => lambda::find_by_value,
    /// Normal order, where a definition applied to all its parameters is one step.
    Rules ["rules"] => rules::find,
}

impl Strategy {
    pub(crate) fn about(self) -> &'static Description {
        &STRATEGIES[self as usize].1
    }

    pub(crate) fn name(self) -> &'static str {
        self.about().names[0]
    }

    pub(crate) fn named(name: &str) -> Option<Self> {
        let is_meant = |about: &Description| about.names.iter().any(|known| known.eq_ignore_ascii_case(name));
        STRATEGIES.iter().find(|(_, about)| is_meant(about)).map(|&(strategy, _)| strategy)
    }

    pub(crate) fn is_eager(self) -> bool {
        matches!(self, Self::Applicative | Self::Value)
    }
}
