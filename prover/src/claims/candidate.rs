//! Proves that a candidate computes its spec, and in how many steps.

use itertools::Itertools;
use specc_kernel::{Claim, Op, Term};
use specc_vm::{FuncId, Int, Type};

use super::{Claims, Outcome, unknown};
use crate::auto::Effort;
use crate::bounds::{Bound, Bounds, Hint};
use crate::logic::Fact;
use crate::meter::Result;
use crate::relation::Relation;
use crate::source::{Draft, Workspace};

/// A user's measure of a value may count its leaves where the prover's counts its nodes, or the like.
const LEEWAY: u32 = 2;

impl Claims<'_> {
    pub(super) fn candidate(&mut self, name: &str, spec_name: &str, within: Option<&str>) -> Result<Outcome> {
        let functions = self.workspace.load(&[name, spec_name].into_iter().chain(within).collect::<Vec<_>>())?;
        let (program, spec, inputs) = (functions[0], functions[1], self.workspace.parameters(functions[1]));
        let workspace = &self.workspace;
        let (relation, result) = (Relation::of(workspace, spec), workspace.call(program, &inputs));
        let is_equal = workspace.eq(result, workspace.call(spec, &inputs));
        let is_right = relation.as_ref().map_or(is_equal, |relation| relation.at(workspace, result));
        let agrees = match (self.establish((spec_name, spec), is_right)?, relation) {
            (Ok(fact), Some(relation)) => relation.agreement(&mut self.workspace, fact)?,
            (Ok(fact), None) => fact,
            (Err(status), _) => return Ok(Err(status)),
        };
        let workspace = &mut self.workspace;
        let Some(bound) = self.bounds.of(workspace, program)? else {
            return unknown("it is proved equal, but no bound on its steps is");
        };
        let timed = match functions.get(2) {
            Some(&shape) => workspace.time_by_shape([spec, program, shape], &bound)?,
            None => workspace.time_by_bound(name, [spec, program], &bound)?,
        };
        if let Some((claim, in_time)) = timed
            && let Some(proof) = workspace.prove_claim(&claim, vec![agrees, in_time])?
        {
            return Ok(Ok((claim, proof)));
        }
        let limit = workspace.phrase(workspace.at(bound.limit, program, &workspace.named_parameters(program)))?;
        unknown(format!("it is proved equal and to take at most {limit} steps, but not what was claimed"))
    }
}

impl Workspace<'_> {
    fn time_by_bound(
        &mut self,
        name: &str,
        [spec, program]: [FuncId; 2],
        bound: &Bound,
    ) -> Result<Option<(Claim, Fact)>> {
        let (mut draft, params) = (Draft::default(), self.named_parameters(program));
        let symbol = draft.declare(self, &format!("{name}_bound"), &params, Type::Int)?;
        draft.define(symbol, String::new(), self.at(bound.limit, program, &params));
        let timer = draft.compile(self)?[0].1;
        let in_time = self.in_time([spec, program], bound, self.call(timer, &self.parameters(program)), Vec::new())?;
        Ok(in_time.map(|fact| (Claim::Speedup { spec, program, bound: timer }, fact)))
    }

    /// Where the usual bound is not of the claimed shape, looks for one in the claim's own terms.
    fn time_by_shape(
        &mut self,
        functions @ [_, program, shape]: [FuncId; 3],
        bound: &Bound,
    ) -> Result<Option<(Claim, Fact)>> {
        if let Some(timed) = self.fit_to_shape(functions, bound)? {
            return Ok(Some(timed));
        }
        let terms = self.equations(shape)?.value;
        self.admit_all_in(terms)?;
        for f in self.open_to_change(program) {
            let counterpart = |variable: Term| {
                let alike = self.parameters(f).into_iter().filter(|&param| self.ty(param) == self.ty(variable));
                Some((variable, alike.exactly_one().ok()?))
            };
            let binding: Option<Vec<_>> = self.variables(&[terms]).into_iter().map(counterpart).collect();
            if let Some(binding) = binding.filter(|_| self.functions.is_recursive(f)) {
                self.hint(f, Hint::Shape(vec![self.replace(terms, &binding), self.int(1)]));
            }
        }
        let tighter = Bounds::default().of(self, program)?.filter(|tighter| tighter.limit != bound.limit);
        Ok(tighter.map(|tighter| self.fit_to_shape(functions, &tighter)).transpose()?.flatten())
    }

    fn fit_to_shape(&self, [spec, program, shape]: [FuncId; 3], bound: &Bound) -> Result<Option<(Claim, Fact)>> {
        let links = self.links(bound.limit, self.equations(shape)?.value)?;
        // No constant of the proved bound can count for more than all of them together.
        let constants = self.polynomial(bound.limit)?;
        let factor: Int = constants.iter().map(|(_, constant)| constant * constant.signum()).sum();
        let factor = if links.is_empty() { factor } else { factor * (2 * LEEWAY) };
        let scaled = self.mul(self.int(factor.clone()), self.call(shape, &self.parameters(program)));
        let in_time = self.in_time([spec, program], bound, self.add(scaled, self.int(factor.clone())), links)?;
        Ok(in_time.map(|fact| (Claim::Within { spec, program, shape, offset: factor.clone(), factor }, fact)))
    }

    /// Facts that hold each size in a bound below one in a shape.
    fn links(&self, limit: Term, shape: Term) -> Result<Vec<Fact>> {
        let is_size = |part| self.callee(part).is_some() && self.args(part).iter().all(|&arg| self.is_variable(arg));
        let sizes = |term| self.subterms_where(&[term], |part| is_size(part) && self.ty(part) == Type::Int);
        let mut links = Vec::new();
        for (ours, theirs) in sizes(limit).into_iter().cartesian_product(sizes(shape)).filter(|(a, b)| a != b) {
            let scaled = self.mul(self.int(LEEWAY), theirs);
            for above in [theirs, self.sub(scaled, self.int(1)), self.add(scaled, self.int(1))] {
                if self.survives_tests(self.le(ours, above))?
                    && let Some(link) = self.prove(self.le(ours, above), Effort::QUICK)?
                {
                    links.push(link);
                    break;
                }
            }
        }
        Ok(links)
    }

    /// That the program takes at most `limit` steps on the spec's domain.
    fn in_time(
        &self,
        [spec, program]: [FuncId; 2],
        bound: &Bound,
        limit: Term,
        mut facts: Vec<Fact>,
    ) -> Result<Option<Fact>> {
        let formula = self.le(self.apply(Op::Steps(program), &self.parameters(program)), limit);
        facts.push(bound.fact.clone());
        self.with_logarithms(&[bound.limit], || self.prove_on(self.declared_domain(spec), formula, facts))
    }
}
