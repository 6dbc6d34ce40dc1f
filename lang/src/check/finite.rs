//! Finds the data types that have no finite value, of which the logic could prove anything.

use std::collections::BTreeMap;

use crate::definitions::Definitions;
use crate::types::{Head, Ty, TypeId};

/// A declared type, and which of its arguments have a value.
type Question = (usize, Vec<bool>);

/// A least fixed point: an answer starts as no, and turns to yes once some constructor can be applied.
pub struct Finite<'a> {
    defs: &'a Definitions,
    answers: BTreeMap<Question, bool>,
}

impl<'a> Finite<'a> {
    pub fn new(defs: &'a Definitions) -> Finite<'a> {
        Finite { defs, answers: BTreeMap::new() }
    }

    /// Given that its arguments have one.
    pub fn has_value(&mut self, id: TypeId) -> bool {
        let question = (id.0, vec![true; self.defs[id].arity]);
        self.answers.entry(question.clone()).or_default();
        while !self.answers[&question] && self.learn() {}
        self.answers[&question]
    }

    /// Whether a pass over the open questions answered one or raised another.
    fn learn(&mut self) -> bool {
        let asked = self.answers.len();
        let open: Vec<_> = self.answers.iter().filter(|(_, yes)| !**yes).map(|(open, _)| open.clone()).collect();
        let mut answered = false;
        for (id, args) in open {
            let variants = &self.defs[TypeId(id)].variants;
            if variants.is_empty()
                || variants.iter().any(|variant| variant.fields.iter().all(|field| self.known(field, &args)))
            {
                self.answers.insert((id, args), true);
                answered = true;
            }
        }
        answered || self.answers.len() > asked
    }

    fn known(&mut self, ty: &Ty, args: &[bool]) -> bool {
        match ty {
            Ty::Param(index) => args[*index],
            Ty::Data(Head::Tuple, parts) => parts.iter().all(|part| self.known(part, args)),
            Ty::Data(Head::Declared(id), parts) => {
                let question = (id.0, parts.iter().map(|part| self.known(part, args)).collect());
                *self.answers.entry(question).or_default()
            }
            Ty::Int | Ty::Bool | Ty::Unknown(_) | Ty::Error => true,
        }
    }
}
