//! The syntax tree that every parser builds: names not yet resolved, and a span on everything.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::command::Invocation;
use super::error::Parsed;
use super::proof::Proof;
use super::{Remark, Span, Syntax, SyntaxError};
use crate::term::{Constant, Name, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ExprId(u32);

#[derive(Clone, Copy, Debug)]
pub struct BindingId(u32);

#[derive(Clone, Copy, Debug)]
pub struct TextId(u32);

#[derive(Clone, Copy, Debug)]
pub struct ListId(u32);

#[derive(Clone, Copy, Debug)]
pub struct CaseId(u32);

#[derive(Debug)]
pub struct Case {
    pub subject: ExprId,
    pub branches: Vec<Branch>,
}

#[derive(Debug)]
pub struct Branch {
    pub pattern: Pattern,
    pub body: ExprId,
}

#[derive(Debug)]
pub struct Pattern {
    pub shape: Shape,
    pub span: Span,
}

#[derive(Debug)]
pub enum Shape {
    /// A constructor and its fields, or else a variable.
    Named(Name, Vec<Pattern>),
    Literal(Expr),
    List(Vec<Pattern>),
}

/// What stands after the names of a lambda.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arrow {
    Pointed,
    Dot,
    Omitted,
    /// The lambda was written as a parameter of a definition.
    Parameter,
}

#[derive(Clone, Copy, Debug)]
pub enum Expr {
    Name(Name),
    /// A literal, unless its spelling is a name.
    Literal(Name),
    /// Written ``#`x` ``: the atom, whatever `x` is defined as.
    Free(Name),
    Constant(Constant),
    Church(u32),
    Text(TextId),
    List(ListId),
    Apply(ExprId, ExprId),
    Lambda(Name, ExprId, Arrow),
    Let(BindingId, ExprId),
    Case(CaseId),
    /// A syntax with no names needs no lowering.
    Term(Term),
    /// `M[x := N]`
    Substitute(BindingId, ExprId),
}

/// `name = value`, with any parameters turned into lambdas.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub name: Name,
    pub name_span: Span,
    pub value: ExprId,
}

#[derive(Clone, Debug)]
pub struct TypeExpr {
    pub name: Name,
    pub arguments: Vec<TypeExpr>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct DataDeclaration {
    pub name: Name,
    pub parameters: Vec<Name>,
    /// Each constructor is written like a type: a name, then its fields.
    pub constructors: Vec<TypeExpr>,
    /// Whether each constructor `A` comes with a function `A_Dispatch onMatch otherwise value`.
    pub has_dispatchers: bool,
}

/// Whether the path of an import has its extension, or takes that of the importing file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extension {
    Written,
    Implied,
}

#[derive(Clone, Debug)]
pub enum Action {
    Define(Binding),
    DefineMutually(Vec<Binding>),
    Evaluate(ExprId),
    Declare(Rc<DataDeclaration>),
    Assert(ExprId, Option<ExprId>),
    Prove(Box<Proof>),
    Import(Box<str>, Extension),
    Command(Box<Invocation>),
}

impl Action {
    pub fn expressions(&self) -> Vec<ExprId> {
        match self {
            Self::Define(Binding { value: only, .. }) | Self::Evaluate(only) => vec![*only],
            Self::Assert(left, right) => [*left].into_iter().chain(*right).collect(),
            Self::Prove(proof) => [proof.start].into_iter().chain(proof.steps.iter().map(|step| step.term)).collect(),
            Self::DefineMutually(members) => members.iter().map(|member| member.value).collect(),
            Self::Command(given) => given.expressions.clone(),
            Self::Declare(_) | Self::Import(..) => Vec::new(),
        }
    }

    pub fn expressions_mut(&mut self) -> Vec<&mut ExprId> {
        match self {
            Self::Define(Binding { value: only, .. }) | Self::Evaluate(only) => vec![only],
            Self::Assert(left, right) => [left].into_iter().chain(right).collect(),
            Self::Prove(proof) => {
                [&mut proof.start].into_iter().chain(proof.steps.iter_mut().map(|step| &mut step.term)).collect()
            }
            Self::DefineMutually(members) => members.iter_mut().map(|member| &mut member.value).collect(),
            Self::Command(given) => given.expressions.iter_mut().collect(),
            Self::Declare(_) | Self::Import(..) => Vec::new(),
        }
    }

    /// The names that it defines.
    pub fn defined(&self) -> impl Iterator<Item = Name> {
        let constructors = if let Self::Declare(declaration) = self { &declaration.constructors[..] } else { &[] };
        self.bindings().iter().map(|binding| binding.name).chain(constructors.iter().map(|one| one.name))
    }

    pub fn bindings(&self) -> &[Binding] {
        match self {
            Self::Define(only) => std::slice::from_ref(only),
            Self::DefineMutually(members) => members,
            _ => &[],
        }
    }

    pub fn is_check(&self) -> bool {
        matches!(self, Self::Assert(..) | Self::Prove(_))
    }
}

#[derive(Debug)]
pub struct Statement {
    pub action: Action,
    pub span: Span,
    pub syntax: Syntax,
}

/// A name that must be defined, or else its use is a syntax error. The parser cannot know which.
#[derive(Debug)]
pub struct Need {
    pub name: Name,
    /// Whether only a definition from before the text will do.
    pub must_precede: bool,
    pub error: SyntaxError,
}

/// The statements of one input, and the arena of their expressions.
#[derive(Debug, Default)]
pub struct Script {
    /// Those that have no error.
    pub statements: Vec<Statement>,
    pub errors: Vec<SyntaxError>,
    pub needs: Vec<Need>,
    pub remarks: Vec<Remark>,
    /// A remark that is due only if this name was defined before the text.
    pub remark_if_defined: Option<(Name, Remark)>,
    /// Whether it has a proof, and Elsa's grammar reads all of it.
    pub is_in_elsas_spelling: bool,
    /// What Elsa's parser would refuse, in a text that seems meant for it.
    pub elsas_objections: Vec<Remark>,
    /// The names that stand alone in brackets. Those count once a name is taken apart.
    pub bracketed: FxHashSet<ExprId>,
    /// Whether it ends in something that is whole, and to which more lines are usually added.
    pub is_open_ended: bool,
    /// The words that are free names in it unless the user defines them, though they have a meaning elsewhere.
    pub unseen: FxHashSet<Name>,
    /// What follows the term of a binary program, as the bytes that its input starts with.
    pub input: Vec<u8>,
    /// The names in backquotes or `\text{}`, each with its start, in order.
    quoted: Vec<(usize, Name)>,
    expressions: Vec<(Expr, Span)>,
    bindings: Vec<Binding>,
    texts: Vec<Rc<str>>,
    lists: Vec<Vec<ExprId>>,
    cases: Vec<Case>,
}

impl Script {
    pub fn failed(error: SyntaxError) -> Self {
        Self { errors: vec![error], ..Self::default() }
    }

    pub fn add_error(&mut self, error: SyntaxError) {
        // Reading may go on before the place of an error, and meet it again.
        if self.errors.last().is_none_or(|last| last.span != error.span) {
            self.errors.push(error);
        }
    }

    /// Its first error, if it has any.
    pub fn whole(mut self) -> Parsed<Self> {
        if self.errors.is_empty() { Ok(self) } else { Err(self.errors.swap_remove(0)) }
    }

    pub fn nodes(&self) -> impl Iterator<Item = (Expr, Span)> {
        self.expressions.iter().copied()
    }

    pub fn node_count(&self) -> usize {
        self.expressions.len()
    }

    /// The names that a lambda, a `let` or a substitution binds somewhere.
    pub fn binders(&self) -> impl Iterator<Item = Name> {
        let lambdas =
            self.nodes().filter_map(|(expr, _)| if let Expr::Lambda(name, ..) = expr { Some(name) } else { None });
        lambdas.chain(self.bindings.iter().map(|binding| binding.name))
    }

    pub fn add_quoted(&mut self, name: Name, span: Span) {
        // A rule may read it again.
        if self.quoted.last().is_none_or(|&(last, _)| last < span.start()) {
            self.quoted.push((span.start(), name));
        }
    }

    pub fn quoted_in(&self, span: Span) -> impl Iterator<Item = Name> {
        let later = &self.quoted[self.quoted.partition_point(|&(start, _)| start < span.start())..];
        later.iter().take_while(move |&&(start, _)| start < span.end()).map(|&(_, name)| name)
    }

    pub fn add(&mut self, expr: Expr, span: Span) -> ExprId {
        self.expressions.push((expr, span));
        ExprId(self.expressions.len() as u32 - 1)
    }

    pub fn add_apply(&mut self, function: ExprId, argument: ExprId) -> ExprId {
        self.add(Expr::Apply(function, argument), self.span(function).to(self.span(argument)))
    }

    pub fn add_lambda(&mut self, parameters: &[Name], body: ExprId, arrow: Arrow, start: Span) -> ExprId {
        let span = start.to(self.span(body));
        parameters.iter().rfold(body, |body, &name| self.add(Expr::Lambda(name, body, arrow), span))
    }

    pub fn add_let(&mut self, bindings: &[Binding], body: ExprId) -> ExprId {
        bindings.iter().rfold(body, |body, &binding| {
            self.bindings.push(binding);
            let id = BindingId(self.bindings.len() as u32 - 1);
            let span = self.span(body);
            let start = binding.name_span.start().min(self.span(binding.value).start());
            self.add(Expr::Let(id, body), Span::new(start, span.end()))
        })
    }

    pub fn add_substitution(&mut self, target: ExprId, binding: Binding, span: Span) -> ExprId {
        self.bindings.push(binding);
        self.add(Expr::Substitute(BindingId(self.bindings.len() as u32 - 1), target), span)
    }

    pub fn add_case(&mut self, case: Case, span: Span) -> ExprId {
        self.cases.push(case);
        self.add(Expr::Case(CaseId(self.cases.len() as u32 - 1)), span)
    }

    pub fn case(&self, id: CaseId) -> &Case {
        &self.cases[id.0 as usize]
    }

    pub fn text_literal(&mut self, text: String) -> Expr {
        self.texts.push(text.into());
        Expr::Text(TextId(self.texts.len() as u32 - 1))
    }

    pub fn add_list(&mut self, items: Vec<ExprId>, span: Span) -> ExprId {
        self.lists.push(items);
        self.add(Expr::List(ListId(self.lists.len() as u32 - 1)), span)
    }

    /// Takes the brackets around an application or lambda into its span.
    pub fn widen(&mut self, id: ExprId, span: Span) {
        let (expr, own) = &mut self.expressions[id.0 as usize];
        if matches!(expr, Expr::Name(_) | Expr::Literal(_) | Expr::Substitute(..)) {
            self.bracketed.insert(id);
        }
        if !matches!(expr, Expr::Name(_) | Expr::Literal(_)) {
            *own = span;
        }
    }

    pub fn expr(&self, id: ExprId) -> Expr {
        self.expressions[id.0 as usize].0
    }

    pub fn span(&self, id: ExprId) -> Span {
        self.expressions[id.0 as usize].1
    }

    pub fn binding(&self, id: BindingId) -> Binding {
        self.bindings[id.0 as usize]
    }

    pub fn defines_after(&self, name: Name, place: Span) -> bool {
        let later = self.statements.iter().skip_while(|statement| statement.span.start() < place.end());
        later.flat_map(|statement| statement.action.bindings()).any(|binding| binding.name == name)
    }

    pub fn text(&self, id: TextId) -> &Rc<str> {
        &self.texts[id.0 as usize]
    }

    pub fn list(&self, id: ListId) -> &[ExprId] {
        &self.lists[id.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.expressions.as_slice())
            + size_of_val(self.statements.as_slice())
            + size_of_val(self.needs.as_slice())
            + size_of_val(self.bindings.as_slice())
            + size_of_val(self.cases.as_slice()) * 8
            + size_of_val(self.lists.as_slice()) * 2
            + size_of_val(self.texts.as_slice()) * 3
    }
}
