//! Brings in the lemmas of the standard library that a program has use for.

use specc_kernel::{Rule, Term};
use specc_vm::{FuncId, Notation, Type};

use super::Workspace;
use crate::auto::{Context, Effort, Obligation};
use crate::logic::Fact;
use crate::meter::Result;

impl Workspace<'_> {
    /// Proves and learns each library lemma about a function that the entry reaches.
    pub fn prepare_library(&mut self, entry: FuncId) -> Result<()> {
        let reachable = self.functions.reachable(&[entry]);
        // `++` explains many list functions that never mention it.
        let results = reachable.iter().filter(|&&f| self.functions.is_recursive(f)).map(|&f| self.program()[f].result);
        let is_list = |ty: &Type| matches!(*ty, Type::Data(id) if self.program()[id].notation == Notation::List);
        for list in results.filter(is_list).collect::<std::collections::BTreeSet<Type>>() {
            self.expression("a ++ b", &[self.fresh(list), self.fresh(list)], list)?;
        }
        for &(subject, lemma) in specc_stdlib::RECURRENCES {
            let Some(&f) = reachable.iter().find(|&&f| self.program()[f].name == subject) else { continue };
            let params = self.parameters(f);
            let formula = self.expression(lemma, &params, Type::Bool)?;
            if let Some(fact) = self.prove_recurrence(f, formula)? {
                self.redefine(f, self.reflect(fact)?);
            }
        }
        Ok(())
    }

    /// Proves an equation about a function by unfolding just the calls that it mentions, once each. The two recursions
    /// do not keep step, so unfolding at will would never make them meet.
    fn prove_recurrence(&self, f: FuncId, formula: Term) -> Result<Option<Fact>> {
        let own = self.call(f, &self.parameters(f));
        let measure = self.measure_at(own)?;
        let mut hints = Vec::new();
        for call in self.subterms_where(&[formula], |part| self.callee(part) == Some(f)) {
            hints.extend(Context::new(self).unfolding(f, call)?);
        }
        self.redefine(f, self.axiom(Rule::Reflexivity { term: own })?);
        let obligation = Obligation { formula, measure, principal: None, hints };
        let facts = self.within(Effort::NORMAL.ticks, || self.induct(&[obligation], 0));
        self.undefine(f);
        Ok(facts?.and_then(|mut facts| facts.pop()))
    }
}
