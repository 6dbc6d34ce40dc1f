//! Lets a `requires` that checks a value against its own measure, as `is_full(t, depth(t))` does, carry over to parts.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use crate::auto::Effort;
use crate::meter::Result;
use crate::source::Workspace;

impl Workspace<'_> {
    /// Learns that a value passes such a check with no other number than its measure.
    pub fn learn_gauges(&self, entry: FuncId) -> Result<()> {
        let recursions = self.functions.reachable(&[entry]).into_iter().filter(|&f| self.functions.is_recursive(f));
        for domain in recursions.filter_map(|f| self.domain(f)).collect_vec() {
            let called = self.functions.reachable(&self.functions_in(domain));
            if called.into_iter().filter(|&f| self.functions.is_recursive(f)).count() < 2 {
                continue;
            }
            self.admit_all_in(domain)?;
            for check in self.conjuncts(self.simplified(domain)?).into_iter().filter(|&it| self.callee(it).is_some()) {
                self.learn_gauge(check)?;
            }
        }
        Ok(())
    }

    fn learn_gauge(&self, check: Term) -> Result<()> {
        let args = self.args(check);
        let Ok(&measure) = args.iter().filter(|&&arg| !self.is_variable(arg)).exactly_one() else { return Ok(()) };
        if self.ty(measure) != Type::Int || !self.variables(&[measure]).iter().all(|variable| args.contains(variable)) {
            return Ok(());
        }
        let number = self.fresh(Type::Int);
        let general = self.replace(check, &[(measure, number)]);
        let law = self.implies(general, self.eq(measure, number));
        if self.survives_tests(law)?
            && let Some(fact) = self.prove_following(law, general, Vec::new(), Effort::QUICK)?
        {
            self.learn_about(general, fact);
        }
        Ok(())
    }
}
