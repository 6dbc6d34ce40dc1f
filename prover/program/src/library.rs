//! Brings in the lemmas of the standard library that a program has use for.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Fact, Result};
use specc_solver::{Context, Induction};
use specc_vm::{FuncId, Type};

use crate::Workspace;

impl Workspace<'_> {
    /// Proves and learns each library lemma about a function that the entry reaches.
    pub fn prepare_library(&mut self, entry: FuncId) -> Result<()> {
        let reachable = self.functions.reachable(&[entry]);
        // `++` explains many list functions that never mention it.
        let results = reachable.iter().filter(|&&f| self.functions.is_recursive(f)).map(|&f| self.program()[f].result);
        for list in results.filter(|&ty| self.is_list(ty) && self.can_name(ty)).sorted().dedup() {
            self.expression("a ++ b", &[self.fresh(list), self.fresh(list)], list)?;
        }
        // A list that a recursion rebuilds may get shorter without getting smaller.
        for &f in &reachable {
            if self.functions.is_recursive(f) && !self.definition(f)?.is_structural {
                for list in self.program()[f].params().to_vec() {
                    if self.rebuilds(f, list)? && self.can_name(list) && self.length_function(list, f)?.is_none() {
                        self.expression("prelude::len(a)", &[self.fresh(list)], Type::Int)?;
                    }
                }
            }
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

    /// Whether a recursive call takes a list of this type from another call.
    fn rebuilds(&self, f: FuncId, ty: Type) -> Result<bool> {
        let is_rebuilt = |&arg: &Term| self.ty(arg) == ty && self.weight(arg).rank > 0;
        Ok(self.is_list(ty)
            && self.definition(f)?.recursive_calls.iter().any(|&call| self.args(call).iter().any(is_rebuilt)))
    }

    /// Whether source can name the type, which it cannot where an opaque sort is in it.
    fn can_name(&self, list: Type) -> bool {
        let Type::Data(id) = list else { return false };
        let constructors = self.program().extract(&[], &[id]).0.types.into_iter().flat_map(|data| data.constructors);
        constructors.flat_map(|constructor| constructor.fields).all(|field| !matches!(field, Type::Opaque(_)))
    }

    /// Proves an equation about a function by unfolding just the calls that it mentions, once each. The two recursions
    /// do not keep step, so unfolding at will would never make them meet.
    fn prove_recurrence(&self, f: FuncId, formula: Term) -> Result<Option<Fact>> {
        let own = self.general_call(f);
        let mut induction = Induction::on(self, formula, self.measure_at(own)?);
        let mut facts = Vec::new();
        for call in self.subterms_where(&[formula], |part| self.callee(part) == Some(f)) {
            facts.extend(Context::new(self).unfolding(f, call)?);
        }
        for &call in &self.definition(f)?.recursive_calls {
            facts.push(induction.hypothesis(&self.binding(f, &self.args(call)))?);
        }
        let step = self.with_sealed(&[own], || self.prove_from(facts, formula))?;
        step.map(|step| induction.conclude(step)).transpose()
    }
}
