//! Induction for a function that tests the tail of its list. A split on that tail would unfold every call on it, so
//! the step is proved with those calls as unknowns.

use itertools::Itertools;
use specc_kernel::{Op, Rule, Term};
use specc_vm::Type;

use crate::auto::{Context, Induction};
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::Workspace;

impl Workspace<'_> {
    /// Proves a formula about a call that peeks at the head of its list's tail, with all calls on that tail as unknowns.
    pub fn prove_of_peeking(&self, call: Term, formula: Term) -> Result<Option<Fact>> {
        let (list, f) = (self.args(call)[0], self.callee(call).expect("it is a call"));
        if !self.is_list(self.ty(list)) {
            return Ok(None);
        }
        let (rest, definition) = (self.field(1, 1, self.parameters(f)[0]), self.definition(f)?);
        let is_stepwise =
            definition.recursive_calls == [self.with_argument(self.call(f, &self.parameters(f)), 0, rest)];
        if !is_stepwise
            || !self
                .any_subterm(definition.body, |part| matches!(self.op(part), Op::Is(_)) && self.args(part)[0] == rest)
        {
            return Ok(None);
        }
        let (Type::Data(id), rest) = (self.ty(list), self.field(1, 1, list)) else { return Ok(None) };
        let fields =
            self.args(self.rebuilt(id, 1, list)).iter().map(|&field| (self.fresh(self.ty(field)), field)).collect_vec();
        let on = |part| self.replace(formula, &[(list, part)]);
        let step = self.implies(on(fields[1].0), on(self.apply(Op::Construct(id, 1), &[fields[0].0, fields[1].0])));
        let simplified = Context::new(self).simplify(step)?;
        let Some(proof) = self.prove_hiding(simplified.term, Vec::new(), &self.outermost_loops(simplified.term))?
        else {
            return Ok(None);
        };
        let step = self.instance(&self.proof_of(self.chain(simplified, proof.into())?)?, &fields)?;
        let (always, measure) = (self.bool(true), vec![self.apply(Op::Size, &[list])]);
        let induction = Induction { premise: always, conclusion: formula, measure, appeals: &[vec![(list, rest)]] };
        let proof = induction.prove(self, |context, granted| {
            context.either_way(self.is_none(list), formula, |context, is_empty| {
                let is_smaller = context.branch().proves(self.args(granted[0].left())[0], &[], Vec::new())?;
                let (false, Some(is_smaller)) = (is_empty, is_smaller) else {
                    return context.proves(formula, &[], Vec::new());
                };
                let assumed = self.select(self.select(granted[0].clone(), is_smaller)?, self.truth()?)?;
                let whole = self.axiom(Rule::Exhaustion { term: list })?;
                let filled = self.transitive(
                    whole.clone(),
                    self.branch(whole.right(), self.assume((self.is_none(list), false))?)?,
                )?;
                let opened = self.rewrite_everywhere(formula, &[filled])?;
                self.proof_of(self.chain(opened, self.select(step.clone(), assumed)?.into())?).map(Some)
            })
        })?;
        proof.map(|proof| self.select(proof, self.truth()?)).transpose()
    }
}
