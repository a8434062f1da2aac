//! The code that the reducer runs, and what it knows of each definition.

mod classify;
mod compile;

use std::rc::Rc;

use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use super::Context;
use crate::scope::tree::{Constructor, Family};
use crate::syntax::{Place, Source, Span};
use crate::term::{DefinitionId, Name, Node, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CodeId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct GlobalId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct FamilyId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BranchesId(u32);

/// An expression as it was written, with de Bruijn indices for its variables.
#[derive(Clone, Copy)]
pub enum Code {
    Variable(u32),
    Global(GlobalId),
    Free(Name),
    /// A Scott numeral or a string.
    Literal(Term),
    Character(u32),
    Nil,
    Cons(CodeId, CodeId),
    Apply(CodeId, CodeId),
    Lambda(Name, CodeId, Option<LocalFunction>),
    /// The variable is in scope in both the value and the body.
    Let(Name, CodeId, CodeId),
    Case(CodeId, BranchesId),
    /// A value that is about to be applied to one branch for each constructor of this type.
    Expect(FamilyId, CodeId),
}

/// What a `let` with parameters defines.
#[derive(Clone, Copy)]
pub struct LocalFunction {
    pub name: Name,
    pub parameters: u32,
}

pub struct Branch {
    pub pattern: Pattern,
    /// It sees the variables of the pattern, the last one nearest.
    pub body: CodeId,
    pub variables: u32,
}

pub enum Pattern {
    Wildcard,
    Variable(Name),
    Constructor(Tag, Vec<Pattern>),
    Numeral(BigUint),
    Character(char),
    Text(Rc<str>),
    List(Vec<Pattern>),
}

/// One constructor of a type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Tag {
    pub family: FamilyId,
    pub index: u32,
}

impl FamilyId {
    pub const NUMERALS: Self = Self(0);
    pub const LISTS: Self = Self(1);
    pub const TRUTH: Self = Self(2);
}

impl Tag {
    pub const ZERO: Self = Self { family: FamilyId::NUMERALS, index: 0 };
    pub const SUCC: Self = Self { family: FamilyId::NUMERALS, index: 1 };
    pub const NIL: Self = Self { family: FamilyId::LISTS, index: 0 };
    pub const CONS: Self = Self { family: FamilyId::LISTS, index: 1 };
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Its insides are shown.
    Focus,
    Library,
}

/// Something that has a name or a literal to be shown by.
#[derive(Clone, Copy)]
pub struct Global {
    pub name: Name,
    pub reference: Term,
    pub role: Role,
    /// Known once it has been compiled.
    pub kind: Option<Kind>,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Constant(CodeId),
    Function(Function),
    Constructor(Tag),
    /// The library's `Y`, which is run as `f (Y f)`.
    FixedPoint,
}

#[derive(Clone, Copy)]
pub struct Function {
    pub code: CodeId,
    /// Its parameters, or its leading lambdas if it has none.
    pub arity: u32,
    pub has_parameters: bool,
    pub style: Style,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Style {
    Plain,
    /// It only applies its arguments to each other, so it has no insides to hide.
    Combinator,
    /// It takes apart nothing but truth values.
    Logic,
    /// It takes apart nothing but numerals and truth values, so the fast machine can do its work.
    Arithmetic,
}

/// A definition or question, as the source of some code.
pub struct Unit {
    pub name: Option<Name>,
    pub role: Role,
    pub source: Option<Rc<Source>>,
}

pub struct Program {
    /// Each with its place in the source, and the number of its unit.
    code: Vec<(Code, Span, u32)>,
    branches: Vec<Rc<[Branch]>>,
    units: Vec<Unit>,
    globals: Vec<Global>,
    by_reference: FxHashMap<Node, GlobalId>,
    families: Vec<Rc<Family>>,
    /// Those of numerals, lists and truth values, which literals and arithmetic make.
    built_in: Vec<[GlobalId; 2]>,
    /// The prelude's `if`, while the name means that.
    choice: Option<(Name, Term)>,
}

impl Program {
    pub fn new(context: &mut Context) -> Self {
        let (code, branches, units, globals, by_reference, families, built_in) = Default::default();
        let name = context.terms.names.intern("if");
        let choice = context.scope.built_in(name, context.syntax, context.terms).map(|term| (name, term));
        let mut program = Self { code, branches, units, globals, by_reference, families, built_in, choice };
        for names in [["zero", "succ"], ["nil", "cons"], ["true", "false"]] {
            let both = names.map(|text| {
                let name = context.terms.names.intern(text);
                let constructor = context.scope.built_in_constructor(name, &mut context.terms.names);
                let Some(constructor) = constructor else { unreachable!("these constructors are built in") };
                program.constructor(&constructor, context)
            });
            program.built_in.push(both);
        }
        program
    }

    pub fn bytes(&self) -> usize {
        2 * (size_of_val(self.code.as_slice()) + size_of_val(self.globals.as_slice())) + 256 * self.branches.len()
    }

    pub fn code(&self, id: CodeId) -> Code {
        self.code[id.0 as usize].0
    }

    pub fn unit(&self, id: CodeId) -> &Unit {
        &self.units[self.code[id.0 as usize].2 as usize]
    }

    pub fn place(&self, id: CodeId) -> Option<Place> {
        Some(self.unit(id).source.as_ref()?.place(self.code[id.0 as usize].1))
    }

    pub fn branches(&self, id: BranchesId) -> &Rc<[Branch]> {
        &self.branches[id.0 as usize]
    }

    /// The `if` that the library's `case` on a truth value is shown with, since that is shorter.
    pub fn if_for(&self, branches: &[Branch]) -> Option<(Name, Term)> {
        let is_true = matches!(branches[0].pattern, Pattern::Constructor(Tag { family: FamilyId::TRUTH, index: 0 }, _));
        let is_plain = branches.len() == 2 && branches[1].variables == 0;
        self.choice.filter(|_| is_true && is_plain && self.unit(branches[0].body).role == Role::Library)
    }

    pub fn global(&self, id: GlobalId) -> &Global {
        &self.globals[id.0 as usize]
    }

    pub fn family(&self, id: FamilyId) -> &Family {
        &self.families[id.0 as usize]
    }

    /// The name of a constructor, and its number of fields.
    pub fn about(&self, tag: Tag) -> (Name, usize) {
        self.family(tag.family).constructors[tag.index as usize]
    }

    /// For a constructor of numerals, lists or truth values.
    pub fn built_in(&self, tag: Tag) -> GlobalId {
        self.built_in[tag.family.0 as usize][tag.index as usize]
    }

    /// The code that is added from now on belongs to this.
    fn begin(&mut self, unit: Unit) {
        self.units.push(unit);
    }

    fn add(&mut self, code: Code, span: Span) -> CodeId {
        self.code.push((code, span, self.units.len() as u32 - 1));
        CodeId(self.code.len() as u32 - 1)
    }

    fn add_branches(&mut self, branches: Vec<Branch>) -> BranchesId {
        self.branches.push(branches.into());
        BranchesId(self.branches.len() as u32 - 1)
    }

    pub fn family_id(&mut self, family: &Rc<Family>) -> FamilyId {
        let known = self.families.iter().position(|known| known == family);
        FamilyId(known.unwrap_or_else(|| {
            self.families.push(Rc::clone(family));
            self.families.len() - 1
        }) as u32)
    }

    fn tag(&mut self, constructor: &Constructor) -> Tag {
        Tag { family: self.family_id(&constructor.family), index: constructor.tag as u32 }
    }

    fn add_global(&mut self, global: Global, context: &Context) -> GlobalId {
        let id = GlobalId(self.globals.len() as u32);
        self.globals.push(global);
        self.by_reference.insert(context.terms.node(global.reference), id);
        id
    }

    fn constructor(&mut self, constructor: &Constructor, context: &mut Context) -> GlobalId {
        let (tag, terms) = (self.tag(constructor), &mut *context.terms);
        let (name, fields) = self.about(tag);
        let reference = match constructor.definition {
            Some(definition) => terms.definition(definition).reference,
            None => {
                let arms: Vec<Name> = constructor.family.constructors.iter().map(|&(name, _)| name).collect();
                let given: Vec<Term> = (0..fields).rev().map(|at| terms.variable((at + arms.len()) as u32)).collect();
                let value = terms.scott(&arms, constructor.tag, &given);
                terms.lambda(&(0..fields as u32).map(Name::nth_letter).collect::<Vec<Name>>(), value)
            }
        };
        self.add_global(Global { name, reference, role: Role::Library, kind: Some(Kind::Constructor(tag)) }, context)
    }

    /// For a folded definition, one of `u`, `s` and `k`, or a Church numeral.
    fn global_for(&mut self, reference: Term, context: &mut Context) -> GlobalId {
        let node = context.terms.node(reference);
        if let Some(&known) = self.by_reference.get(&node) {
            return known;
        }
        let (name, role) = match node {
            Node::Defined(id) if let Some(constructor) = context.scope.constructor_of(id, context.terms) => {
                return self.constructor(&constructor, context);
            }
            Node::Defined(id) => (context.terms.definition(id).name, context.role_of(id)),
            Node::Constant(constant) => (constant.name(), Role::Library),
            _ => (context.terms.names.intern("literal"), Role::Library),
        };
        self.add_global(Global { name, reference, role, kind: None }, context)
    }

    /// The definition that a global stands for.
    pub fn definition(&self, id: GlobalId, context: &Context) -> Option<DefinitionId> {
        if let Node::Defined(definition) = context.terms.node(self.global(id).reference) {
            Some(definition)
        } else {
            None
        }
    }
}
