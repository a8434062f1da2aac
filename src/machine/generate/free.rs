//! The free variables of each expression, worked out once.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::{Account, Bounded, Budget};
use crate::machine::ir::{Expr, ExprId, Ir, Var};

/// Variables in order, each with its number of uses.
pub type Uses = Rc<[(Var, u32)]>;

#[derive(Default)]
pub struct FreeVariables {
    known: FxHashMap<ExprId, Uses>,
    bytes: usize,
}

impl FreeVariables {
    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn of(&mut self, expr: ExprId, ir: &Ir, budget: &Budget) -> Bounded<Uses> {
        let (parts, bound): (Vec<ExprId>, FxHashSet<Var>) = match ir.expr(expr) {
            Expr::Var(var) => return Ok([(*var, 1)].into()),
            Expr::Global(_) => return Ok(Rc::default()),
            _ if self.known.contains_key(&expr) => return Ok(Rc::clone(&self.known[&expr])),
            Expr::Apply(function, arguments) => {
                (arguments.iter().chain([function]).copied().collect(), FxHashSet::default())
            }
            Expr::Lambda(lambda) => (
                lambda.lets.iter().map(|&(_, bound)| bound).chain([lambda.body]).collect(),
                lambda.lets.iter().map(|(var, _)| var).chain(&lambda.parameters).copied().collect(),
            ),
        };
        let mut uses: Vec<(Var, u32)> = Vec::new();
        for part in parts {
            uses.extend(budget.deeper(|| self.of(part, ir, budget))?.iter().filter(|(var, _)| !bound.contains(var)));
        }
        uses.sort();
        uses.dedup_by(|later, first| {
            let same = later.0 == first.0;
            first.1 += if same { later.1 } else { 0 };
            same
        });
        self.bytes += 64 + size_of_val(uses.as_slice());
        budget.work(uses.len() as u64)?;
        budget.hold(Account::Program, ir.bytes() + self.bytes)?;
        Ok(Rc::clone(self.known.entry(expr).or_insert(uses.into())))
    }
}
