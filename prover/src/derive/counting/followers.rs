//! Treats the calls that move along with a recursion's counter, such as `2 ** i` or `fib(i)`, as more of its variables.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{Int, Type};

use super::recursion::{Recursion, pruned};
use crate::auto::{Context, Identities, Law};
use crate::logic::Binding;
use crate::meter::{Result, refuse};
use crate::source::Workspace;

const MOST_CALLS: usize = 12;

pub struct Followers<'a> {
    workspace: &'a Workspace<'a>,
    recursion: &'a Recursion,
    /// Where a turn is left.
    premise: Term,
    calls: Vec<Term>,
    /// A variable for each leaf of those calls, and the leaf.
    pub meanings: Binding,
    /// The unfoldings that the updates rest on.
    pub laws: Vec<Law>,
}

impl<'a> Followers<'a> {
    pub fn new(workspace: &'a Workspace<'a>, recursion: &'a Recursion, premise: Term) -> Followers<'a> {
        Followers { workspace, recursion, premise, calls: Vec::new(), meanings: Vec::new(), laws: Vec::new() }
    }

    /// A term with variables for the calls in it that move.
    pub fn named(&mut self, term: Term) -> Result<Term> {
        for call in self.moving(term) {
            self.add(call)?;
        }
        Ok(self.workspace.replace(term, &self.meanings.iter().map(|&(variable, leaf)| (leaf, variable)).collect_vec()))
    }

    /// What each variable becomes in one turn. That may take further ones.
    pub fn updates(&mut self) -> Result<Binding> {
        let (workspace, mut updates) = (self.workspace, Binding::new());
        let Some(mut context) = Context::folded(workspace).assuming((self.premise, true))? else { return Ok(updates) };
        while let Some(&(variable, leaf)) = self.meanings.get(updates.len()) {
            let later = workspace.replace(leaf, &self.recursion.counters_after(workspace, workspace.int(1)));
            let later = context.simplify(later)?.term;
            let later = self.brought_back(&mut context, later)?;
            updates.push((variable, self.named(later)?));
        }
        Ok(updates)
    }

    fn moving(&self, term: Term) -> Vec<Term> {
        let Followers { workspace, recursion, .. } = *self;
        workspace.subterms_where(&[term], |part| workspace.is_loop(part) && recursion.varies(workspace, part))
    }

    fn add(&mut self, call: Term) -> Result<()> {
        let Followers { workspace, recursion, .. } = *self;
        let is_steady = |variable| recursion.is_counter(variable) || !recursion.varies(workspace, variable);
        let leaves = workspace.leaves(call);
        if self.calls.len() == MOST_CALLS
            || !workspace.variables(&[call]).into_iter().all(is_steady)
            || leaves.iter().any(|&leaf| workspace.ty(leaf) != Type::Int)
        {
            return refuse("an inner loop does not follow the counter");
        }
        if !self.calls.contains(&call) {
            // A loop that runs up to the counter takes one more turn at its far end.
            let f = workspace.callee(call).expect("it is a call");
            if let Some((counter, end)) =
                workspace.counted_loop(f)?.filter(|&(_, end)| recursion.varies(workspace, workspace.args(call)[end]))
            {
                workspace.turn_around(f, counter, end)?;
            }
            self.calls.push(call);
            self.meanings.extend(leaves.into_iter().map(|leaf| (workspace.fresh(Type::Int), leaf)));
        }
        Ok(())
    }

    /// Unfolds the calls in a term that are beyond all known calls of their functions.
    fn brought_back(&mut self, context: &mut Context, mut term: Term) -> Result<Term> {
        let workspace = self.workspace;
        for _ in 0..MOST_CALLS {
            let mut ahead = None;
            for call in self.moving(term) {
                let mut known =
                    self.calls.iter().filter(|&&known| workspace.op(known) == workspace.op(call)).peekable();
                if known.peek().is_some() && known.all(|&known| self.is_beyond(call, known)) {
                    ahead = Some(call);
                }
            }
            let Some(call) = ahead else { return Ok(term) };
            let Some(unfolding) = context.opened(call)? else { break };
            let values = workspace.leaves(pruned(workspace, context, unfolding.right())?);
            let images: Binding = workspace.leaves(call).into_iter().zip(values).collect();
            if images.iter().any(|&(_, value)| workspace.weight(value).has_ite) {
                break;
            }
            let parts = images.iter().map(|&(leaf, value)| (leaf, workspace.sub(leaf, value))).collect();
            let claim = Identities { premise: self.premise, modulus: None, parts };
            self.laws.extend(claim.prove(workspace, &[call], &[], Vec::new(), &[])?.into_iter().flatten());
            term = workspace.replace(term, &images);
        }
        refuse("an inner loop does not come back to its earlier calls")
    }

    fn is_beyond(&self, call: Term, other: Term) -> bool {
        let workspace = self.workspace;
        let pairs = workspace.args(call).iter().copied().zip(workspace.args(other).iter().copied()).collect_vec();
        let gap = |(a, b)| {
            (workspace.ty(a) == Type::Int).then(|| workspace.polynomial(workspace.sub(a, b)).ok()?.as_constant())?
        };
        let gaps: Option<Vec<Int>> = pairs.into_iter().filter(|(a, b)| a != b).map(gap).collect();
        // Calls that differ in anything else belong to another sequence, and do not hold this one back.
        gaps.is_none_or(|gaps| gaps.into_iter().sum::<Int>() > Int::ZERO)
    }
}
