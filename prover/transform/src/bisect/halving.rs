//! The one bisection: a function that halves a range until one place is left, and the induction that follows it.

use specc_kernel::{Literal, Term};
use specc_logic::{Binding, Fact, Result};
use specc_program::Workspace;
use specc_solver::Induction;
use specc_vm::Type;

/// Variables for the ends of a range.
pub struct Halving {
    pub low: Term,
    pub high: Term,
    pub middle: Term,
    /// What lies above the middle, and the rest.
    pub halves: [Binding; 2],
}

impl Halving {
    pub fn new(workspace: &Workspace) -> Halving {
        let [low, high] = ["low", "high"].map(|name| workspace.named_variable(name, Type::Int));
        let middle = workspace.quotient(workspace.add(low, high), workspace.int(2));
        let halves = [vec![(low, workspace.add(middle, workspace.int(1)))], vec![(high, middle)]];
        Halving { low, high, middle, halves }
    }

    pub fn measure(&self, workspace: &Workspace) -> Vec<Term> {
        vec![workspace.sub(self.high, self.low)]
    }

    /// The body of the function whose call on the whole range is `own`. It goes up where the probe has this value.
    pub fn body(&self, workspace: &Workspace, own: Term, (probe, goes_up): Literal) -> Term {
        let [then, otherwise] = [goes_up, !goes_up].map(|up| workspace.replace(own, &self.halves[usize::from(!up)]));
        workspace.ite(workspace.le(self.high, self.low), self.high, workspace.ite(probe, then, otherwise))
    }

    /// Proves an implication about `own` from the same about each half and some facts, with `hidden` as unknowns.
    pub fn prove(
        &self,
        workspace: &Workspace,
        (own, probe): (Term, Literal),
        implication: Term,
        mut facts: Vec<Fact>,
        hidden: &[Term],
    ) -> Result<Option<Fact>> {
        let ([premise, conclusion, _], body) = (workspace.operands(implication), self.body(workspace, own, probe));
        Induction::on(workspace, implication, self.measure(workspace)).prove(&self.halves, |context, granted| {
            let Some(written) = context.proves_equal(own, body, &[own], Vec::new())? else { return Ok(None) };
            facts.extend(granted.into_iter().chain([written, workspace.assume((premise, true))?]));
            workspace.prove_hiding(conclusion, facts, hidden)
        })
    }
}
