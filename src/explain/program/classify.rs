//! What kind of thing a global is, and whether the fast machine can do its work.

use super::{Code, CodeId, FamilyId, Function, Global, GlobalId, Kind, Pattern, Program, Role, Style};
use crate::budget::Bounded;
use crate::explain::Context;
use crate::scope::tree::Family;
use crate::stdlib::TAKES_APART;
use crate::syntax::Span;
use crate::term::{Name, Node};
use std::rc::Rc;

impl Program {
    /// Compiles a global when it is first needed.
    #[inline]
    pub fn kind(&mut self, id: GlobalId, context: &mut Context) -> Bounded<Kind> {
        self.global(id).kind.map_or_else(|| context.budget.deeper(|| self.classify(id, context)), Ok)
    }

    #[cold]
    fn classify(&mut self, id: GlobalId, context: &mut Context) -> Bounded<Kind> {
        let Global { name, reference, role, .. } = *self.global(id);
        let (first, node) = (self.code.len(), context.terms.node(reference));
        let (code, parameters) = match node {
            Node::Defined(definition) => self.compile_definition(definition, role, context)?,
            _ => {
                let term = context.terms.unfold(reference, context.budget)?;
                let parameters = if let Node::Constant(constant) = node { constant.arity().into() } else { 0 };
                (self.compile_term(term, Some(name), role, context)?, parameters)
            }
        };
        let lambdas = std::iter::successors(Some(code), |&code| match self.code(code) {
            Code::Lambda(_, body, _) => Some(body),
            _ => None,
        });
        let lambdas = lambdas.count() as u32 - 1;
        let arity = if parameters == 0 { lambdas } else { parameters.min(lambdas) };
        let function = |style: Style| Kind::Function(Function { code, arity, has_parameters: parameters > 0, style });
        let kind =
            match (node, self.code(code)) {
                (Node::Defined(definition), _) if role == Role::Focus || !context.is_built_in(definition) => {
                    if arity == 0 { Kind::Constant(code) } else { function(Style::Plain) }
                }
                _ if context.terms.is_same(reference, context.terms.fixed_point(), context.budget)? => Kind::FixedPoint,
                // Another name for a function of the library, such as `K`, is that function.
                (_, Code::Global(other)) => self.kind(other, context)?,
                _ if arity == 0 => Kind::Constant(code),
                (Node::Defined(_), _) => {
                    self.expect_last_argument(name, code, arity, context);
                    function(self.style(id, first, arity, context)?)
                }
                _ => function(Style::Combinator),
            };
        self.globals[id.0 as usize].kind = Some(kind);
        Ok(kind)
    }

    /// Gives the type to a library function that applies its last argument to branches without a `case`.
    fn expect_last_argument(&mut self, name: Name, mut code: CodeId, arity: u32, context: &mut Context) {
        let text = context.terms.names.text(name);
        let Some(&(_, constructor)) = TAKES_APART.iter().find(|&&(function, _)| function == text) else { return };
        let constructor = context.terms.names.intern(constructor);
        let Some((family, _)) = Family::built_in(constructor, &mut context.terms.names) else { return };
        let mut lambdas = 0;
        while let Code::Lambda(_, inner, _) | Code::Apply(inner, _) = self.code(code) {
            lambdas += u32::from(matches!(self.code(code), Code::Lambda(..)));
            code = inner;
        }
        if matches!(self.code(code), Code::Variable(0)) && lambdas == arity {
            let (family, variable) = (self.family_id(&Rc::new(family)), self.add(Code::Variable(0), Span::default()));
            self.code[code.0 as usize].0 = Code::Expect(family, variable);
        }
    }

    /// For a function of the library, whose code is all that has been added from `first` on.
    fn style(&mut self, id: GlobalId, first: usize, arity: u32, context: &mut Context) -> Bounded<Style> {
        let code: Vec<Code> = self.code[first..].iter().map(|&(code, ..)| code).collect();
        if code.iter().filter(|code| matches!(code, Code::Lambda(..))).count() > arity as usize {
            return Ok(Style::Plain);
        }
        let of_family = |family: FamilyId| match family {
            FamilyId::NUMERALS => Style::Arithmetic,
            FamilyId::TRUTH => Style::Logic,
            _ => Style::Plain,
        };
        let mut found = Style::Combinator;
        for code in code {
            let style = match code {
                Code::Variable(_) | Code::Apply(..) | Code::Lambda(..) => Style::Combinator,
                Code::Character(_) => Style::Logic,
                Code::Literal(term) if !matches!(context.terms.node(term), Node::Text(..)) => Style::Logic,
                Code::Global(other) if other == id => Style::Logic,
                Code::Global(other) if self.global(other).role == Role::Library => match self.kind(other, context)? {
                    Kind::Constructor(tag) => of_family(tag.family).min(Style::Logic),
                    Kind::Function(Function { style: Style::Combinator, .. }) => Style::Logic,
                    Kind::Function(function) => function.style,
                    _ => Style::Plain,
                },
                Code::Expect(family, _) => of_family(family),
                Code::Case(_, branches) => match self.branches(branches)[0].pattern {
                    Pattern::Constructor(tag, _) => of_family(tag.family),
                    Pattern::Numeral(_) => Style::Arithmetic,
                    _ => Style::Plain,
                },
                _ => Style::Plain,
            };
            if style == Style::Plain {
                return Ok(style);
            }
            found = found.max(style);
        }
        Ok(found)
    }
}
