//! Treats the calls that move along with a recursion's counter, such as `2 ** i` or `fib(i)`, as more of its variables.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Binding;
use specc_loops::{Recursion, pruned, turn_around};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace};
use specc_solver::{Context, Identities, Law};
use specc_vm::{Int, Type};

use super::counted::gaps;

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
    pub fn named(&mut self, term: Term) -> Outcome<Term> {
        for call in self.moving(term) {
            self.add(call)?;
        }
        Ok(self.workspace.replace(term, &self.meanings.iter().map(|&(variable, leaf)| (leaf, variable)).collect_vec()))
    }

    /// What each variable becomes in one turn. That may take further ones.
    pub fn updates(&mut self) -> Outcome<Binding> {
        let (workspace, mut updates) = (self.workspace, Binding::new());
        let Some(mut context) = Context::folded(workspace).assuming((self.premise, true))? else { return Ok(updates) };
        while let Some(&(variable, leaf)) = self.meanings.get(updates.len()) {
            let later = context.simplify(self.recursion.after(workspace, leaf, workspace.int(1)))?.term;
            let later = self.brought_back(&mut context, later)?;
            updates.push((variable, self.named(later)?));
        }
        Ok(updates)
    }

    fn moving(&self, term: Term) -> Vec<Term> {
        let Followers { workspace, recursion, .. } = *self;
        workspace.subterms_where(&[term], |part| workspace.is_loop(part) && recursion.varies(workspace, part))
    }

    fn add(&mut self, call: Term) -> Outcome<()> {
        let Followers { workspace, recursion, .. } = *self;
        let leaves = workspace.leaves(call);
        let is_numeric = leaves.iter().all(|&leaf| workspace.ty(leaf) == Type::Int);
        let follows = self.calls.len() < MOST_CALLS && recursion.follows_counters(workspace, call);
        Needs("inner loops that follow the counter").unless(follows && is_numeric)?;
        if !self.calls.contains(&call) {
            // A loop that runs up to the counter takes one more turn at its far end.
            let (f, args) = (workspace.called(call), workspace.args(call));
            let moving = workspace.counted_loop(f)?.filter(|&(_, end)| recursion.varies(workspace, args[end]));
            moving.map(|(counter, end)| turn_around(workspace, f, counter, end)).transpose()?;
            self.calls.push(call);
            self.meanings.extend(leaves.into_iter().map(|leaf| (workspace.fresh(Type::Int), leaf)));
        }
        Ok(())
    }

    /// Unfolds the calls in a term that are beyond all known calls of their functions.
    fn brought_back(&mut self, context: &mut Context, mut term: Term) -> Outcome<Term> {
        let workspace = self.workspace;
        for _ in 0..MOST_CALLS {
            let ahead = self.moving(term).into_iter().rfind(|&call| self.is_ahead(call));
            let Some(call) = ahead else { return Ok(term) };
            let Some(unfolding) = context.opened(call)? else { break };
            let values = workspace.leaves(pruned(workspace, context, unfolding.right())?);
            if values.iter().any(|&value| workspace.weight(value).has_ite) {
                break;
            }
            let claim = Identities { premise: self.premise, modulus: None, parts: gaps(workspace, call, &values) };
            self.laws.extend(claim.prove(workspace, &[call], &[], Vec::new(), &[])?.into_iter().flatten());
            term = workspace.replace(term, &workspace.leaves(call).into_iter().zip(values).collect_vec());
        }
        Err(Needs("inner loops that come back to their earlier calls"))
    }

    fn is_ahead(&self, call: Term) -> bool {
        let workspace = self.workspace;
        let gap = |(&a, &b): (&Term, &Term)| {
            (workspace.ty(a) == Type::Int).then(|| workspace.polynomial(workspace.sub(a, b)).ok()?.as_constant())?
        };
        let args = workspace.args(call);
        let lead = |known| args.iter().zip(&*workspace.args(known)).filter(|(a, b)| a != b).map(gap).sum();
        let mut known = self.calls.iter().filter(|&&known| workspace.op(known) == workspace.op(call)).peekable();
        // Calls that differ in anything else belong to another sequence, and do not hold this one back.
        known.peek().is_some() && known.all(|&known| Option::is_none_or(lead(known), |lead: Int| lead > Int::ZERO))
    }
}
