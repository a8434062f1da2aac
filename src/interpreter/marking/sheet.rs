//! The exercise or a handed-in file, as its definitions and checks with the names that each uses.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::budget::Bounded;
use crate::interpreter::Interpreter;
use crate::interpreter::reading::Outline;
use crate::resolve::uses::{Uses, uses};
use crate::syntax::ast::{Action, Expr, Script, Statement};
use crate::syntax::notation::token::is_name_character;
use crate::syntax::{Lookup, Source, Span, SyntaxError};
use crate::term::Name;

/// A statement, as it must be read.
pub struct Item {
    pub script: Rc<Script>,
    /// Its place in that.
    pub at: usize,
    pub defines: Vec<Name>,
    pub uses: Uses,
}

impl Item {
    pub fn statement(&self) -> &Statement {
        &self.script.statements[self.at]
    }

    pub fn sees_later(&self) -> bool {
        self.statement().syntax.about().lookup == Lookup::InWholeText
    }
}

pub struct Sheet {
    pub source: Rc<Source>,
    pub items: Vec<Item>,
    /// The items that define each name, in order.
    pub definitions: FxHashMap<Name, Vec<usize>>,
    /// The syntax errors, by the name that their statement starts with.
    pub broken: FxHashMap<Name, SyntaxError>,
}

impl Sheet {
    /// `given` are the names that are defined elsewhere. `prepare` sees the script once it has been read.
    pub fn new(
        source: &Rc<Source>,
        mut script: Script,
        given: FxHashSet<Name>,
        interpreter: &mut Interpreter,
        prepare: impl FnOnce(&mut Script),
    ) -> Bounded<Self> {
        let (budget, mut outline, mut readings) = (interpreter.reading_budget(), Outline::new(false), Vec::new());
        outline.given = given;
        for (at, statement) in script.statements.iter().enumerate() {
            if statement.action.is_check() || statement.action.defined().next().is_some() {
                let has_letters = statement.syntax.about().has_letters;
                let reading = has_letters.then(|| interpreter.read(statement, &script, &mut outline, &budget));
                readings.push((at, reading.transpose()?.and_then(|reading| reading.apart)));
            }
        }
        prepare(&mut script);
        let (whole, names) = (Rc::new(script), &mut interpreter.terms.names);
        let (mut items, mut definitions) = (Vec::new(), FxHashMap::<Name, Vec<usize>>::default());
        for (at, apart) in readings {
            let (script, at) = apart.map_or((Rc::clone(&whole), at), |apart| (Rc::new(apart), 0));
            let action = &script.statements[at].action;
            let (defines, uses): (Vec<Name>, _) =
                (action.defined().collect(), uses(action, &script, &|_| true, &budget)?);
            defines.iter().for_each(|&name| definitions.entry(name).or_default().push(items.len()));
            items.push(Item { script, at, defines, uses });
        }
        let named =
            |error: &SyntaxError| Some((names.intern(first_name(&source.text, error.statement)?), error.clone()));
        let broken = whole.errors.iter().filter_map(named).collect();
        Ok(Self { source: Rc::clone(source), items, definitions, broken })
    }

    /// The item that `name` means inside the item `user`, by the rules of its syntax.
    pub fn meaning(&self, name: Name, user: usize) -> Option<usize> {
        let places = self.definitions.get(&name)?;
        let earlier = places[..places.partition_point(|&place| place < user)].last();
        match self.items[user].sees_later() {
            _ if places.binary_search(&user).is_ok() && self.is_recursive(user) => Some(user),
            true => earlier.or(places.first()).copied(),
            false => earlier.copied(),
        }
    }

    /// Whether its own names mean itself, whatever came before.
    fn is_recursive(&self, at: usize) -> bool {
        let item = &self.items[at];
        match &item.statement().action {
            Action::Define(binding) => item.sees_later() || matches!(item.script.expr(binding.value), Expr::Lambda(..)),
            _ => true,
        }
    }

    pub fn last(&self, name: Name) -> Option<usize> {
        self.definitions.get(&name)?.last().copied()
    }
}

fn first_name(text: &str, statement: Span) -> Option<&str> {
    let mut words = text[statement.range()].split(|sign| !is_name_character(sign) || sign == ':');
    words.find(|word| !matches!(*word, "" | "let" | "def" | "eval" | "conf"))
}
