//! Carries what a `requires` says of a whole list over to the elements that are read from it by index.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use crate::auto::Effort;
use crate::meter::Result;
use crate::source::Workspace;

impl Workspace<'_> {
    /// Learns the signs of the elements that a recursion reads by index and then passes to itself.
    pub fn learn_signs_of_elements(&mut self, entry: FuncId) -> Result<()> {
        let functions = self.functions.reachable(&[entry]);
        let mut reads = Vec::new();
        for &f in functions.iter().filter(|&&f| self.functions.is_recursive(f)) {
            let called =
                self.subterms(&self.definition(f)?.recursive_calls).into_iter().filter_map(|part| self.callee(part));
            let helpers = called.filter(|g| !self.functions.group(f).contains(g)).collect_vec();
            reads.extend(self.functions.reachable(&helpers).into_iter().filter_map(|g| self.as_read(g)));
        }
        let guarded = functions.into_iter().filter(|&f| self.domain(f).is_some()).collect_vec();
        for (read, list, index) in reads.into_iter().unique() {
            for &f in &guarded {
                self.admit_all_in(self.declared_domain(f))?;
                for condition in self.conjuncts(self.simplified(self.declared_domain(f))?) {
                    if let [about] = self.variables(&[condition])[..]
                        && self.ty(about) == self.ty(list)
                    {
                        self.learn_signs(self.replace(condition, &[(about, list)]), read, list, index)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// The call, its list and its index, if the function is shaped like `nth`.
    fn as_read(&self, f: FuncId) -> Option<(Term, Term, Term)> {
        let (params, result) = (self.parameters(f), self.program()[f].result);
        let list = params.iter().copied().find(|&param| self.element_of(self.ty(param)) == Some(result))?;
        let definition = self.definition(f).ok()?;
        let (&index, _) =
            params.iter().zip(&definition.varies).find(|&(&param, &varies)| varies && self.ty(param) == Type::Int)?;
        (self.functions.is_recursive(f) && params.len() <= 3).then(|| (self.call(f, &params), list, index))
    }

    fn learn_signs(&mut self, condition: Term, read: Term, list: Term, index: Term) -> Result<()> {
        let length = self.expression("prelude::len(a)", &[list], Type::Int)?;
        let inside = [condition, self.le(self.int(0), index), self.lt(index, length)];
        for number in self.record_parts(read).into_iter().filter(|&part| self.ty(part) == Type::Int) {
            for floor in [1, 0] {
                let law = self.implies(self.all(&inside), self.le(self.int(floor), number));
                if self.survives_tests(law)?
                    && let Some(law) = self.prove(law, Effort::QUICK)?
                {
                    self.learn(&law)?;
                    break;
                }
            }
        }
        Ok(())
    }
}
