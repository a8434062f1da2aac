//! What is known of a term as soon as it is built, so that no walk has to find it out.

use super::{Index, Node, Term, Terms};

/// How many more arguments a term needs to be a redex of Strategy B.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arity {
    /// It has a redex, or a lambda whose translation may have one.
    Reducible,
    /// This many more arguments make a redex.
    Needs(u8),
    /// No argument does: an atom is at its head.
    Inert,
}

#[derive(Clone, Copy, Debug)]
pub struct Facts {
    /// Equal for terms that differ only in bound names and in which definitions are folded.
    /// Different terms may have one hash too, so only [`Terms::is_same`] can say that two are the same.
    pub hash: u64,
    /// One more than the largest index that points out of the term.
    pub loose: u32,
    /// One more than the largest opened level in the term.
    pub opened: u32,
}

/// Yes-or-no facts. Like [`Facts`], they look through folded names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Flags(u8);

impl Flags {
    const NONE: Self = Self(0);
    const ABSTRACTION: Self = Self(1);
    const BETA_REDEX: Self = Self(2);
    const WEAK_REDEX: Self = Self(4);
    const ETA_CANDIDATE: Self = Self(8);
    const FREE_NAME: Self = Self(16);
    pub(super) const RECURSION: Self = Self(32);

    /// It holds a lambda, a `let` or a literal.
    const LAMBDA: Self = Self(64);

    pub(super) fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    fn with_if(self, condition: bool, other: Self) -> Self {
        if condition { self.with(other) } else { self }
    }

    fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    fn has(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl Facts {
    /// Whether the term uses no variable from around it.
    pub fn is_closed(self) -> bool {
        self.loose == 0 && self.opened == 0
    }

    /// Folds `value` into a hash.
    pub fn mix(hash: u64, value: u64) -> u64 {
        let mut mixed = (hash.rotate_left(23) ^ value).wrapping_add(0x9e37_79b9_7f4a_7c15);
        mixed = (mixed ^ (mixed >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        mixed = (mixed ^ (mixed >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ (mixed >> 31)
    }
}

impl Terms {
    pub(super) fn derive_facts(&self, node: Node) -> Facts {
        let leaf =
            |kind: u64, payload: u32| Facts { hash: Facts::mix(kind << 32, payload.into()), loose: 0, opened: 0 };
        let pair = |kind: u64, left: Facts, right: Facts| Facts {
            hash: Facts::mix(Facts::mix(kind, left.hash), right.hash),
            loose: left.loose.max(right.loose),
            opened: left.opened.max(right.opened),
        };
        match node {
            Node::Constant(constant) => leaf(1, constant as u32),
            Node::Free(name) => leaf(2, name.to_bits()),
            Node::Variable(index) => Facts { loose: index.0 + 1, ..leaf(3, index.0) },
            Node::Opened(level) => Facts { opened: level.0 + 1, ..leaf(4, level.0) },
            Node::Numeral(value) => leaf(5, value),
            Node::Large(number) => {
                Facts { hash: self.number(number).iter_u64_digits().fold(13, Facts::mix), ..leaf(13, 0) }
            }
            Node::Church(value) => leaf(6, value),
            Node::Nil => leaf(7, 0),
            Node::Text(text, offset) => Facts { hash: Facts::mix(self.text_hash(text), offset.into()), ..leaf(8, 0) },
            Node::Lambda(_, body) => {
                let body = self.facts(body);
                Facts { hash: Facts::mix(9, body.hash), loose: body.loose.saturating_sub(1), ..body }
            }
            Node::Apply(left, right) => pair(10, self.facts(left), self.facts(right)),
            Node::Let(left, right) => pair(11, self.facts(left), self.facts(right)),
            Node::Cons(left, right) => pair(12, self.facts(left), self.facts(right)),
            Node::Shown(_, left, right) => pair(14, self.facts(left), self.facts(right)),
            Node::Defined(id) => self.facts(self.definition(id).body),
            Node::Marked(inner) => self.facts(inner),
        }
    }

    pub(super) fn derive_flags(&self, node: Node) -> Flags {
        let redex = Flags::BETA_REDEX.with(Flags::WEAK_REDEX);
        let inherited = node.children().fold(Flags::NONE, |flags, child| flags.with(self.flags(child)));
        let enclosed = inherited.without(Flags::WEAK_REDEX).with(Flags::ABSTRACTION).with(Flags::LAMBDA);
        match node {
            Node::Variable(_) | Node::Opened(_) | Node::Marked(_) => inherited,
            Node::Free(_) => Flags::FREE_NAME,
            Node::Constant(_) => Flags::ABSTRACTION,
            Node::Church(1) => enclosed.with(Flags::ETA_CANDIDATE),
            Node::Lambda(_, body) => {
                let candidate = matches!(self.node(body), Node::Apply(function, argument)
                    if self.node(argument) == Node::Variable(Index(0))
                        && self.facts(function).loose != 1);
                enclosed.with_if(candidate, Flags::ETA_CANDIDATE)
            }
            Node::Apply(function, _) => {
                inherited.without(Flags::ABSTRACTION).with_if(self.is_abstraction(function), redex)
            }
            // Nothing is known until it is unfolded, so every search must stop at it.
            Node::Let(..) => inherited.without(Flags::ABSTRACTION).with(redex).with(Flags::ETA_CANDIDATE),
            Node::Defined(id) => self.flags(self.definition(id).body),
            _ => enclosed,
        }
    }

    pub(super) fn derive_arity(&self, node: Node) -> Arity {
        match node {
            Node::Constant(constant) => Arity::Needs(constant.arity()),
            Node::Free(_) | Node::Variable(_) | Node::Opened(_) => Arity::Inert,
            Node::Defined(id) => self.arity(self.definition(id).body),
            Node::Apply(function, argument) => match (self.arity(function), self.arity(argument)) {
                (Arity::Needs(1), _) | (_, Arity::Reducible) => Arity::Reducible,
                (Arity::Needs(count), _) => Arity::Needs(count - 1),
                (other, _) => other,
            },
            _ => Arity::Reducible,
        }
    }

    /// Whether the term is a lambda, or stands for one.
    pub fn is_abstraction(&self, term: Term) -> bool {
        self.flags(term).has(Flags::ABSTRACTION)
    }

    pub fn has_beta_redex(&self, term: Term) -> bool {
        self.flags(term).has(Flags::BETA_REDEX)
    }

    /// Whether it has a β-redex that is not under a lambda.
    pub fn has_weak_redex(&self, term: Term) -> bool {
        self.flags(term).has(Flags::WEAK_REDEX)
    }

    /// False only if it has no η-redex.
    pub fn may_have_eta_redex(&self, term: Term) -> bool {
        self.flags(term).has(Flags::ETA_CANDIDATE)
    }

    /// Whether it is made of `u`, `s`, `k`, free names and names for such terms.
    pub fn is_combinatory(&self, term: Term) -> bool {
        !self.flags(term).has(Flags::LAMBDA)
    }

    pub fn has_free_name(&self, term: Term) -> bool {
        self.flags(term).has(Flags::FREE_NAME)
    }

    /// Whether it uses a recursive definition.
    pub fn has_recursion(&self, term: Term) -> bool {
        self.flags(term).has(Flags::RECURSION)
    }
}
