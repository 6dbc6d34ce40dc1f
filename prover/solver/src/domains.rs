//! Guesses where a function without `requires` halts.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_vm::{FuncId, Int, Type};

use crate::Prover;

const MOST_INTEGERS: usize = 4;

impl Prover<'_> {
    /// The declared domains. Where there are none: everywhere, then what callers are likely to promise.
    pub(super) fn domains_to_try(&self, members: &[FuncId]) -> Result<Vec<Vec<Term>>> {
        let or_else = |guess: &dyn Fn(FuncId) -> Option<Term>| -> Vec<Term> {
            members.iter().map(|&f| self.domain(f).or_else(|| guess(f)).unwrap_or_else(|| self.bool(true))).collect()
        };
        let mut options = vec![or_else(&|_| None), or_else(&|f| self.advice(f).domain)];
        if self.functions.is_recursive(members[0]) {
            let numbers = |f| -> Vec<Term> { self.parameters(f).into_iter().filter_map(|p| self.number(p)).collect() };
            let most = members.iter().map(|&f| numbers(f).len()).max().unwrap_or(0).min(MOST_INTEGERS);
            for floor in [0, 1].map(|floor| self.int(floor)) {
                let above = |f| -> Vec<Term> {
                    let is_open = |&number: &Term| self.is_variable(number) || floor != self.int(0);
                    let above = |number| if is_open(&number) { self.le(floor, number) } else { self.bool(true) };
                    numbers(f).into_iter().map(above).collect()
                };
                options.extend((0..most).map(|i| or_else(&|f| above(f).get(i).copied())));
                options.push(or_else(&|f| Some(self.all(&self.conjuncts(self.all(&above(f)))))));
            }
            for (i, j) in (0..most).cartesian_product(0..most).filter(|(i, j)| i != j) {
                let ordered = |f| Some(self.le(*numbers(f).get(i)?, *numbers(f).get(j)?));
                options.push(or_else(&ordered));
                options.push(or_else(&|f| Some(self.and(self.le(self.int(0), *numbers(f).get(i)?), ordered(f)?))));
            }
            if let [f] = *members {
                options.extend(self.approaches(f)?.into_iter().map(|domain| or_else(&|_| Some(domain))));
            }
        }
        options.push(or_else(&|f| self.knowledge.borrow().promises.get(&f).copied()));
        if let [f] = *members
            && !self.functions.is_recursive(f)
        {
            let needed = self.at_calls(f, |callee, args| self.at(self.known_domain(callee), callee, args))?;
            options.push(or_else(&|_| Some(needed)));
        }
        Ok(options.into_iter().unique().collect())
    }

    /// For each equality that a recursion moves towards in equal strides, the values from which it lands there.
    fn approaches(&self, f: FuncId) -> Result<Vec<Term>> {
        let mut domains = Vec::new();
        for test in self.subterms(&[self.equations(f)?.halts]) {
            let Some([a, b]) = self.as_binary(Op::Eq, test).filter(|&[a, _]| self.ty(a) == Type::Int) else { continue };
            let gap = self.sub(a, b);
            for &call in &self.definition(f)?.recursive_calls {
                let stride = self.polynomial(self.sub(gap, self.at(gap, f, &self.args(call))))?.as_constant();
                let Some(stride) = stride.filter(|stride| *stride != Int::ZERO) else { continue };
                let ahead = if stride > Int::ZERO { self.le(b, a) } else { self.le(a, b) };
                let length = self.int(&stride * stride.signum());
                domains.extend([ahead, self.and(ahead, self.eq(self.remainder(gap, length), self.int(0)))]);
            }
        }
        Ok(domains)
    }

    /// Notes what a function's `requires` says of the parameters that it passes on as they are.
    pub(super) fn note_promises(&self, f: FuncId) -> Result<()> {
        let Some(requires) = self.program()[f].requires.filter(|_| !self.program()[f].is_opaque()) else {
            return Ok(());
        };
        let conditions = self.conjuncts(self.equations(requires)?.value);
        for call in self.subterms(&[self.equations(f)?.halts]) {
            let Op::Halts(callee) = self.op(call) else { continue };
            let passed: Vec<(Term, Term)> = self.args(call).iter().copied().zip(self.parameters(callee)).collect();
            let is_passed = |variable: &Term| passed.iter().any(|(arg, _)| arg == variable);
            let kept = conditions.iter().filter(|&&condition| self.variables(&[condition]).iter().all(is_passed));
            let rename = |part| Some(passed.iter().find(|&&(arg, _)| arg == part && self.is_variable(arg))?.1);
            let promise = self.all(&kept.map(|&condition| self.replace_with(condition, rename)).collect::<Vec<_>>());
            if !self.recurses(callee, promise) && !self.is_value(promise) {
                self.knowledge.borrow_mut().promises.entry(callee).or_insert(promise);
            }
        }
        Ok(())
    }
}
