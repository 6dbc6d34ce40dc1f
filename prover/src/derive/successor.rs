//! Expresses a call on `n + 1` by the same call on `n`.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type};

use super::unfolder::{LAW_EFFORT, Unfolder};
use crate::meter::Result;
use crate::source::Workspace;
use crate::testing::Operator;

impl Unfolder<'_> {
    /// Takes one step off a call: from the far end if it is a counted loop, and otherwise as its definition does.
    pub fn advance(&mut self, call: Term) -> Result<Term> {
        let workspace = self.workspace;
        let Some(f) = workspace.callee(call) else { return Ok(call) };
        match workspace.counted_loop(f)? {
            Some((counter, end)) if workspace.variables(&[workspace.args(call)[counter]]).is_empty() => {
                match workspace.last_turn(f, counter, end)? {
                    Some(law) => self.normalise(workspace.at(law, f, &workspace.args(call))),
                    None => self.unfold(call),
                }
            }
            _ => self.unfold(call),
        }
    }

    /// Rewrites the calls in a term that are one step beyond those in `target`, so that those appear.
    pub fn approach(&mut self, term: Term, target: Term) -> Result<Term> {
        let workspace = self.workspace;
        let wanted = workspace.subterms_where(&[target], |part| workspace.is_loop(part));
        for call in workspace.subterms_where(&[term], |part| workspace.is_loop(part) && !wanted.contains(&part)) {
            let Some(&near) = wanted.iter().find(|&&near| workspace.op(near) == workspace.op(call)) else { continue };
            let f = workspace.callee(call).expect("it is a call");
            let mut steps = vec![self.unfold(call)?];
            if let Some((counter, end)) =
                workspace.counted_loop(f)?.filter(|&(_, end)| workspace.args(call)[end] != workspace.args(near)[end])
                && let Some(law) = workspace.last_turn(f, counter, end)?
            {
                steps.push(self.normalise(workspace.at(law, f, &workspace.args(call)))?);
            }
            if let Some(step) = steps.into_iter().find(|&step| workspace.contains(step, near)) {
                let closer = self.normalise(workspace.replace(term, &[(call, step)]))?;
                return if workspace.contains(closer, call) { Ok(closer) } else { self.approach(closer, target) };
            }
        }
        Ok(term)
    }
}

impl Workspace<'_> {
    /// The positions of `i` and `end`, if the function counts `i` up by one while `i < end` or the like.
    pub fn counted_loop(&self, f: FuncId) -> Result<Option<(usize, usize)>> {
        let (definition, params) = (self.definition(f)?, self.parameters(f));
        let (&[call], &[a, b]) = (&definition.recursive_calls[..], &self.gated_positions(f)?[..]) else {
            return Ok(None);
        };
        let (counter, end) = if definition.varies[a] { (a, b) } else { (b, a) };
        if self.callee(call) != Some(f)
            || definition.varies[end]
            || [a, b].iter().any(|&index| self.ty(params[index]) != Type::Int)
        {
            return Ok(None);
        }
        let stride = self.polynomial(self.sub(self.args(call)[counter], params[counter]))?.as_constant();
        Ok((stride == Some(Int::ONE)).then_some((counter, end)))
    }

    /// A proved body for a counted loop that does its last turn separately, over the loop's parameters.
    fn last_turn(&self, f: FuncId, counter: usize, end: usize) -> Result<Option<Term>> {
        let (params, ty) = (self.parameters(f), self.program()[f].result);
        let whole = self.call(f, &params);
        let before = self.sub(params[end], self.int(1));
        let earlier = self.with_argument(whole, end, before);
        let joins = (0..self.program().functions.len() as u32)
            .map(FuncId)
            .filter(|&g| self.functions.is_operator(g) && self.program()[g].result == ty);
        let operators = match ty {
            Type::Int => vec![Operator::ADD, Operator::MUL, Operator::Max, Operator::Min],
            Type::Bool => vec![Operator::And, Operator::Or],
            _ => joins.map(|g| Operator::Symbol(Op::Value(g))).collect(),
        };
        // The last turn is at `end - 1` or at `end`, as the loop's test has it.
        for last in [before, params[end]] {
            let turn = self.with_argument(whole, counter, last);
            let threaded =
                (0..params.len()).filter(|&index| index != counter && index != end && self.ty(params[index]) == ty);
            let threaded = threaded
                .flat_map(|index| [self.with_argument(turn, index, earlier), self.with_argument(earlier, index, turn)]);
            let Some(empty) = crate::auto::Context::new(self).assuming((self.le(params[counter], last), false))? else {
                continue;
            };
            let nothing = Unfolder::knowing(self, empty).normalise(whole)?;
            for joined in operators.iter().map(|operator| operator.build(self, &[earlier, turn])).chain(threaded) {
                let body = self.ite(self.le(params[counter], last), joined, nothing);
                let law = self.provided(self.domain_of(f)?, self.eq(whole, body));
                if nothing != whole
                    && self.survives_tests(law)?
                    && let Some(lemma) = self.prove(law, LAW_EFFORT)?
                {
                    self.learn_between(&lemma, &[whole, earlier]);
                    return Unfolder::new(self).normalise(body).map(Some);
                }
            }
        }
        Ok(None)
    }
}
