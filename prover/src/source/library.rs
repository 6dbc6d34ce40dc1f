//! Brings in the lemmas of the standard library that a program has use for.

use specc_kernel::Op;
use specc_vm::{FuncId, Notation, Type};

use super::Workspace;
use crate::auto::Effort;
use crate::meter::Result;

impl Workspace<'_> {
    /// Proves and learns each library lemma about a function that the entry reaches.
    pub fn prepare_library(&mut self, entry: FuncId) -> Result<()> {
        let reachable = self.functions.reachable(&[entry]);
        // `++` explains many list functions that never mention it.
        let results = reachable.iter().filter(|&&f| self.functions.is_recursive(f)).map(|&f| self.program()[f].result);
        let is_list = |ty: &Type| matches!(*ty, Type::Data(id) if self.program()[id].notation == Notation::List && !self.type_name(*ty).contains('?'));
        for list in results.filter(is_list).collect::<std::collections::BTreeSet<Type>>() {
            self.expression("a ++ b", &[self.fresh(list), self.fresh(list)], list)?;
        }
        for &(subject, lemma) in specc_stdlib::RECURRENCES {
            let Some(&f) = reachable.iter().find(|&&f| self.program()[f].name == subject) else { continue };
            let params = self.parameters(f);
            let formula = self.expression(lemma, &params, Type::Bool)?;
            if let (Op::Eq, Some(fact)) = (self.op(formula), self.prove(formula, Effort::NORMAL)?) {
                self.redefine(f, self.reflect(fact)?);
            }
        }
        Ok(())
    }
}
