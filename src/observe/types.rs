//! The types that a value can be read as.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use thiserror::Error;

use crate::syntax::ast::{DataDeclaration, TypeExpr};
use crate::syntax::print::quote_name;
use crate::syntax::{Span, Syntax};
use crate::term::{Name, Names};

#[derive(Clone, Debug)]
pub enum Type {
    Bool,
    Nat,
    Church,
    Char,
    String,
    List(Rc<Type>),
    Pair(Rc<Type>, Rc<Type>),
    Declared(Rc<DataDeclaration>, Rc<[Type]>),
    /// A field whose type is not given. It is read as whatever fits best.
    Any,
}

#[derive(Clone)]
pub struct Declared {
    pub declaration: Rc<DataDeclaration>,
    pub is_from_prelude: bool,
}

#[derive(Default)]
pub struct Declarations {
    /// The declared types in force, the latest last.
    pub types: Vec<Declared>,
    /// The constructors that a reading must not name, each after the name of its type if that is declared.
    pub hidden: FxHashSet<(Option<Name>, Name)>,
}

#[derive(Debug, Error)]
pub enum TypeError {
    #[error("unknown type `{0}`")]
    Unknown(String),
    #[error("the type `{name}` takes {wanted} parameter{}, and has {given} here", if *.wanted == 1 { "" } else { "s" })]
    Parameters { name: String, wanted: usize, given: usize },
}

impl Type {
    pub const BUILT_IN: [&'static str; 7] = ["bool", "nat", "church", "char", "string", "list", "pair"];

    /// As it is written after `:as`, but not past `depth` brackets.
    pub fn describe(&self, names: &Names, depth: usize) -> String {
        let applied = |name: &str, arguments: &[&Type]| match (arguments, depth) {
            ([], _) => name.to_owned(),
            (_, 0) => format!("({name} …)"),
            _ => {
                let arguments: Vec<String> =
                    arguments.iter().map(|argument| argument.describe(names, depth - 1)).collect();
                format!("({name} {})", arguments.join(" "))
            }
        };
        match self {
            Self::Bool => applied("bool", &[]),
            Self::Nat => applied("nat", &[]),
            Self::Church => applied("church", &[]),
            Self::Char => applied("char", &[]),
            Self::String => applied("string", &[]),
            Self::Any => applied("_", &[]),
            Self::List(item) => applied("list", &[item]),
            Self::Pair(first, second) => applied("pair", &[first, second]),
            Self::Declared(declaration, arguments) => {
                applied(&quote_name(names.text(declaration.name), Syntax::Let), &arguments.iter().collect::<Vec<_>>())
            }
        }
    }

    /// The observations that a value of the type can have, in a sentence.
    pub fn observations(&self, names: &Names) -> String {
        /// The constructors of a larger type would only bury the error.
        const MOST_LISTED: usize = 8;
        let constructors: Vec<(&str, usize)> = match self {
            Self::Bool => vec![("true", 0), ("false", 0)],
            Self::Nat | Self::Char => vec![("zero", 0), ("succ", 1)],
            Self::String | Self::List(_) => vec![("nil", 0), ("cons", 2)],
            Self::Pair(..) => vec![("pair", 2)],
            Self::Declared(declared, _) => {
                declared.constructors.iter().map(|case| (names.text(case.name), case.arguments.len())).collect()
            }
            Self::Church => return "a Church numeral has the form `\\f x -> f (f … x)`".to_owned(),
            Self::Any => return "a field must not use the arguments of its constructor".to_owned(),
        };
        let count = constructors.len();
        let listed = constructors
            .iter()
            .enumerate()
            .take(MOST_LISTED)
            .map(|(tag, (name, fields))| format!("{name} is ({count}, {tag}, {fields})"));
        listed.chain((count > MOST_LISTED).then(|| "…".to_owned())).collect::<Vec<String>>().join(", ")
    }
}

impl Declarations {
    /// The type that `name` makes of its parameters, and how many it takes.
    fn construct(&self, name: Name, names: &Names, mut arguments: Vec<Type>) -> Option<(Type, usize)> {
        if let Some(Declared { declaration, .. }) =
            self.types.iter().rfind(|declared| declared.declaration.name == name)
        {
            arguments.resize(declaration.parameters.len(), Type::Any);
            return Some((Type::Declared(Rc::clone(declaration), arguments.into()), declaration.parameters.len()));
        }
        let argument = |at: usize| Rc::new(arguments.get(at).cloned().unwrap_or(Type::Any));
        Some(match names.text(name) {
            "bool" => (Type::Bool, 0),
            "nat" => (Type::Nat, 0),
            "church" => (Type::Church, 0),
            "char" => (Type::Char, 0),
            "string" => (Type::String, 0),
            "_" => (Type::Any, 0),
            "list" => (Type::List(argument(0)), 1),
            "pair" => (Type::Pair(argument(0), argument(1)), 2),
            _ => return None,
        })
    }

    /// A type that the user asks for, in which every name must be known.
    pub fn resolve(&self, written: &TypeExpr, names: &Names) -> Result<Type, (TypeError, Span)> {
        let arguments =
            written.arguments.iter().map(|argument| self.resolve(argument, names)).collect::<Result<Vec<_>, _>>()?;
        let (name, given) = (names.text(written.name).to_owned(), arguments.len());
        match self.construct(written.name, names, arguments) {
            Some((found, wanted)) if wanted == given => Ok(found),
            Some((_, wanted)) => Err((TypeError::Parameters { name, wanted, given }, written.span)),
            None => Err((TypeError::Unknown(name), written.span)),
        }
    }

    /// The types of the fields of a constructor, where the type's parameters are `given`.
    pub fn fields(&self, owner: &Rc<DataDeclaration>, tag: usize, given: &[Type], names: &Names) -> Vec<Type> {
        owner.constructors[tag].arguments.iter().map(|field| self.field(field, owner, given, names)).collect()
    }

    /// A name that is no parameter and no type only labels the field.
    fn field(&self, written: &TypeExpr, owner: &Rc<DataDeclaration>, given: &[Type], names: &Names) -> Type {
        if let Some(at) = owner.parameters.iter().position(|&parameter| parameter == written.name) {
            return given[at].clone();
        }
        let arguments = written.arguments.iter().map(|argument| self.field(argument, owner, given, names)).collect();
        self.construct(written.name, names, arguments).map_or(Type::Any, |(found, _)| found)
    }
}
