//! Expresses a call on `n + 1` by the same call on `n`.

use specc_kernel::Term;
use specc_vm::{FuncId, Int, Type};

use super::monoid::Monoid;
use super::unfolder::Unfolder;
use crate::auto::Context;
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::Workspace;

impl Unfolder<'_> {
    /// Takes one step off a call: from the far end if it counts from a fixed start, else as its definition does.
    pub fn advance(&mut self, call: Term) -> Result<Term> {
        let workspace = self.workspace;
        let Some(f) = workspace.callee(call) else { return Ok(call) };
        if let Some((counter, end)) = workspace.counted_loop(f)?
            && workspace.is_value(workspace.args(call)[counter])
        {
            workspace.turn_around(f, counter, end)?;
        }
        self.unfold(call)
    }

    /// Rewrites the calls in a term that are one step beyond those in `target`, so that those appear.
    pub fn approach(&mut self, term: Term, target: Term) -> Result<Term> {
        let workspace = self.workspace;
        let wanted = workspace.subterms_where(&[target], |part| workspace.is_loop(part));
        for call in workspace.subterms_where(&[term], |part| workspace.is_loop(part) && !wanted.contains(&part)) {
            let Some(&near) = wanted.iter().find(|&&near| workspace.op(near) == workspace.op(call)) else { continue };
            let f = workspace.callee(call).expect("it is a call");
            if let Some((counter, end)) = workspace.counted_loop(f)?
                && workspace.args(call)[counter] == workspace.args(near)[counter]
            {
                workspace.turn_around(f, counter, end)?;
            }
            let step = self.unfold(call)?;
            if workspace.contains(step, near) {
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

    /// For the rest of this attempt, unfolds a counted loop by its last turn instead of its first.
    pub(super) fn turn_around(&self, f: FuncId, counter: usize, end: usize) -> Result<()> {
        if let Some(law) = self.by_last_turn(f, counter, end)? {
            self.redefine_for_now(f, self.reflect(law)?);
        }
        Ok(())
    }

    /// The law that equates a counted loop, on its parameters, with its last turn and those before.
    pub(super) fn by_last_turn(&self, f: FuncId, counter: usize, end: usize) -> Result<Option<Fact>> {
        let (params, ty) = (self.parameters(f), self.program()[f].result);
        let (whole, before) = (self.call(f, &params), self.sub(params[end], self.int(1)));
        let earlier = self.with_argument(whole, end, before);
        // The last turn is at `end - 1` or at `end`, as the loop's test has it.
        for last in [before, params[end]] {
            let (turn, has_turns) = (self.with_argument(whole, counter, last), self.le(params[counter], last));
            let Some(empty) = Context::new(self).assuming((has_turns, false))? else { continue };
            let nothing = Unfolder::knowing(self, empty).normalise(whole)?;
            let threads =
                (0..params.len()).filter(|&index| index != counter && index != end && self.ty(params[index]) == ty);
            let threaded = threads
                .flat_map(|index| [self.with_argument(turn, index, earlier), self.with_argument(earlier, index, turn)]);
            for joined in
                Monoid::on(self, ty).into_iter().map(|monoid| monoid.combine(self, earlier, turn)).chain(threaded)
            {
                let law = self.eq(whole, Unfolder::new(self).normalise(self.ite(has_turns, joined, nothing))?);
                if nothing != whole
                    && self.survives_tests(law)?
                    && let Some(lemma) = self.prove_apart(law)?
                {
                    return Ok(Some(lemma));
                }
            }
        }
        Ok(None)
    }
}
