//! Finds the data types that have no finite value, of which the logic could prove anything.

use std::collections::{BTreeMap, BTreeSet};

use crate::definitions::Definitions;
use crate::types::{Head, Ty, TypeId};

/// A declared type, and which of its arguments have a value.
type Question = (usize, Vec<bool>);

/// A least fixed point: an answer starts as no, and turns to yes once some constructor can be applied.
pub struct Finite<'a> {
    defs: &'a Definitions,
    answers: BTreeMap<Question, Answer>,
    /// Questions that are new, or that rest on an answer that has changed.
    pending: Vec<Question>,
}

enum Answer {
    Yes,
    /// With the questions that rest on this one.
    NotYet(BTreeSet<Question>),
}

impl<'a> Finite<'a> {
    pub fn new(defs: &'a Definitions) -> Finite<'a> {
        Finite { defs, answers: BTreeMap::new(), pending: Vec::new() }
    }

    /// Given that its arguments have one.
    pub fn has_value(&mut self, id: TypeId) -> bool {
        let question = (id.0, vec![true; self.defs[id].arity]);
        self.answer(question.clone());
        while !matches!(self.answers[&question], Answer::Yes) {
            let Some(open) = self.pending.pop() else { return false };
            let variants = &self.defs[TypeId(open.0)].variants;
            if (variants.is_empty() || variants.iter().any(|it| it.fields.iter().all(|field| self.known(field, &open))))
                && let Some(Answer::NotYet(resting)) = self.answers.insert(open, Answer::Yes)
            {
                self.pending.extend(resting);
            }
        }
        true
    }

    fn answer(&mut self, question: Question) -> &mut Answer {
        self.answers.entry(question).or_insert_with_key(|question| {
            self.pending.push(question.clone());
            Answer::NotYet(BTreeSet::new())
        })
    }

    fn known(&mut self, ty: &Ty, asker: &Question) -> bool {
        match ty {
            Ty::Param(index) => asker.1[*index],
            Ty::Data(Head::Tuple, parts) => parts.iter().all(|part| self.known(part, asker)),
            Ty::Data(Head::Declared(id), parts) => {
                let question = (id.0, parts.iter().map(|part| self.known(part, asker)).collect());
                let Answer::NotYet(resting) = self.answer(question) else { return true };
                resting.insert(asker.clone());
                false
            }
            Ty::Int | Ty::Unit(_) | Ty::Bool | Ty::Unknown(_) | Ty::Error => true,
        }
    }
}
