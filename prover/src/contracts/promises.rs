//! Works out what the callers of a function without `requires` promise it, for when it does not halt on every input.
//!
//! The loop of a comprehension cannot have a `requires`, and a helper that counts `i` up to `len(xs)` seldom does.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::Case;
use super::invariants::{Chains, Step, fronts, weaken};
use super::members::{MemberLimits, learn_about_members};
use crate::auto::Advice;
use crate::meter::Result;
use crate::source::Workspace;

/// With more numbers than this among its parameters, a function has too many guesses.
const MAX_NUMBERS: usize = 9;

impl Workspace<'_> {
    /// Has termination tried again, on the domains that the entry's calls stay within.
    pub fn infer_domains(&mut self, entry: FuncId) -> Result<()> {
        let mut functions = Vec::new();
        for f in self.functions.reachable(&[entry]).into_iter().rev() {
            functions.extend((!self.is_total(f)?).then_some(f));
        }
        let limits = MemberLimits::needed_by(self, &functions)?;
        let domains =
            functions.iter().map(|&f| self.simplified(self.declared_domain(f))).collect::<Result<Vec<_>>>()?;
        learn_about_members(
            self,
            &functions,
            limits,
            &domains.into_iter().flat_map(|domain| self.conjuncts(domain)).collect_vec(),
        )?;
        let mut places = Vec::new();
        for &f in &functions {
            let is_open = f != entry && self.domain(f).is_none();
            places.push(if is_open { self.guesses(f, &functions, limits)? } else { Vec::new() });
        }
        if places.iter().all(Vec::is_empty) {
            return Ok(());
        }
        let mut steps = Vec::new();
        for (from, &f) in functions.iter().enumerate() {
            let declared = self.conjuncts(self.simplified(self.declared_domain(f))?);
            let halts = self.equations(f)?.halts;
            for (call, mut facts) in self.calls_on_paths(self.domain(f).map_or(halts, |_| self.args(halts)[1]), &[])? {
                let Some(to) = functions.iter().position(|&g| self.subject(call) == Some(g)) else { continue };
                facts.retain(|&fact| {
                    !self.any_subterm(fact, |part| self.callee(part).is_some_and(|g| functions.contains(&g)))
                });
                let binding = self.binding(functions[to], &self.args(call));
                steps.push(Step { from: Some(from), to, facts: [&declared[..], &facts].concat(), binding });
            }
        }
        let nothing = Case::new(self, &[])?;
        weaken(self, &nothing, &steps, &mut places)?;

        let mut measures = functions.iter().map(|&f| self.compared_differences(f)).collect::<Result<Vec<_>>>()?;
        for step in &steps {
            let passed =
                step.binding.iter().filter(|(_, arg)| self.is_variable(*arg)).map(|&(param, arg)| (arg, param));
            let (passed, from) = (passed.collect_vec(), step.from.expect("each call has a caller"));
            let is_passed =
                |measure: &Term| self.variables(&[*measure]).iter().all(|v| passed.iter().any(|(arg, _)| arg == v));
            if from < step.to && self.functions.group(functions[from]).contains(&functions[step.to]) {
                let inherited =
                    measures[from].iter().copied().filter(is_passed).map(|term| self.replace(term, &passed));
                measures[step.to] = inherited.chain(measures[step.to].clone()).unique().collect();
            }
        }
        for ((&f, chains), measure) in functions.iter().zip(&places).zip(measures) {
            let mut facts = fronts(chains);
            for index in (0..facts.len()).rev() {
                if nothing.with(&[&facts[..index], &facts[index + 1..]].concat())?.implies(facts[index])? {
                    facts.remove(index);
                }
            }
            trace!("promised to {}: {}", self.program()[f].name, self.show(self.all(&facts)));
            self.reconsider_halting(f, Advice { domain: Some(self.all(&facts)), measure });
        }
        Ok(())
    }

    /// Each call in an equation for halting, with the tests that lead to it.
    fn calls_on_paths(&self, rest: Term, tests: &[Term]) -> Result<Vec<(Term, Vec<Term>)>> {
        self.tick(100)?;
        let is_call = |term| matches!(self.op(term), Op::Halts(_));
        Ok(match self.as_ite(rest) {
            Some([call, onward, _]) if is_call(call) => {
                [vec![(call, tests.to_vec())], self.calls_on_paths(onward, tests)?].concat()
            }
            Some([test, then, otherwise]) => {
                let branch =
                    |holds, onward| self.calls_on_paths(onward, &[tests, &[self.formula_of((test, holds))]].concat());
                [branch(true, then)?, branch(false, otherwise)?].concat()
            }
            None => Vec::from_iter(is_call(rest).then(|| (rest, tests.to_vec()))),
        })
    }

    /// Comparisons between the numbers that a function is given, and what any `requires` says of a single value.
    fn guesses(&self, f: FuncId, functions: &[FuncId], limits: Option<MemberLimits>) -> Result<Chains> {
        let (mut gauges, mut conditions) = (Vec::new(), Vec::new());
        for &g in functions {
            let domain = self.simplified(self.declared_domain(g))?;
            conditions.extend(self.conjuncts(domain));
            let is_gauge =
                |part| self.ty(part) == Type::Int && self.callee(part).is_some() && self.args(part).len() == 1;
            gauges.extend(self.subterms_where(&[domain, self.equations(g)?.value], is_gauge));
        }
        let about_parameters = |terms: Vec<Term>| {
            let on_one = terms
                .into_iter()
                .filter_map(|term| Some((term, self.variables(&[term]).into_iter().exactly_one().ok()?)));
            let usable = on_one.filter(|&(term, _)| {
                !self.any_subterm(term, |part| {
                    self.is_partial_selection(part) || self.subject(part).is_some_and(|g| functions.contains(&g))
                })
            });
            let pairs =
                usable.cartesian_product(self.parameters(f)).filter(|&((_, old), new)| self.ty(old) == self.ty(new));
            pairs.map(|((term, old), new)| self.replace(term, &[(old, new)])).unique().collect_vec()
        };
        gauges.retain(|&gauge| self.ty(self.args(gauge)[0]) != Type::Int);
        let integers = self.parameters(f).into_iter().filter(|&param| self.ty(param) == Type::Int);
        let numbers =
            [self.int(0)].into_iter().chain(integers).chain(about_parameters(gauges)).take(MAX_NUMBERS).collect_vec();
        let chain = |(&a, &b): (&Term, &Term)| {
            (-2..=2).map(|gap| Ok(self.le(a, self.tidy(self.add(b, self.int(gap)))?))).collect::<Result<Vec<_>>>()
        };
        let mut chains = numbers
            .iter()
            .cartesian_product(&numbers)
            .filter(|(a, b)| a != b)
            .map(chain)
            .collect::<Result<Chains>>()?;
        chains.extend(about_parameters(conditions).into_iter().map(|condition| vec![condition]));
        for (limits, list) in limits.into_iter().cartesian_product(self.parameters(f)) {
            chains.extend(limits.guesses(self, list, &numbers)?);
        }
        Ok(chains)
    }

    /// The differences that a function's own tests look at, each both ways.
    fn compared_differences(&self, f: FuncId) -> Result<Vec<Term>> {
        let mut differences = Vec::new();
        for test in self.subterms(&[self.equations(f)?.halts]) {
            if let (Op::Le | Op::Eq, &[a, b]) = (self.op(test), &*self.args(test))
                && self.ty(a) == Type::Int
                && !self.recurses(f, test)
                && !self.any_subterm(test, |part| self.is_partial_selection(part))
            {
                differences.extend([self.tidy(self.sub(a, b))?, self.tidy(self.sub(b, a))?]);
            }
        }
        Ok(differences)
    }
}
