//! Closed forms: a counting recursion whose turns only add polynomials to its variables and results is a formula.
//!
//! ```text
//! before  f(n) = sum([i * i for i in 1..=n])
//! after   f(n) = if n >= 0 { n * (n + 1) * (2 * n + 1) / 6 } else { 0 }
//! ```
//!
//! The innermost sums are solved first. Each formula is then proved to satisfy its recursion's own equation. The loops
//! must stop at a linear limit alone, and a polynomial may hold linear tests, and divisions by a positive constant or
//! by a parameter that is known to be positive.

use specc_logic::Fact;
use specc_loops::{Host, Site, proved};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Version, Workspace, confined};
use specc_solver::{Algebra, Identities, Law};
use specc_vm::{FuncId, Type};

use super::counted::Counted;
use super::evolution::{Evolution, Values};
use super::layout::Layout;
use crate::Transformation;

pub struct ClosedForms;

impl Transformation for ClosedForms {
    const NAME: &str = "closed form summation";
    const TAKES_ANY_FUNCTION: bool = true;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (host, form) = (Host::of(workspace, base, host)?, Needs("a loop that counts and only adds up polynomials"));
        let sites = host.sites(workspace)?;
        let (site, equation) = form.unless_any(&sites, |site| Ok((site, confined(formula_for(workspace, site))?)))?;
        let step = format!("closed form: {} by a formula", workspace.phrase(site.original)?);
        host.replace(workspace, site, &[equation], step)
    }
}

/// Equates the call with a formula, assuming the site's facts.
fn formula_for(workspace: &Workspace, site: &Site) -> Outcome<Fact> {
    let (values, laws) = solve(workspace, site)?;
    let (context, algebra) = (site.context(workspace)?, Algebra { laws, ..Algebra::default() });
    let layout = Layout::of(workspace, &context, &values.into_iter().map(|(_, value)| value).collect::<Vec<_>>())?;
    proved(layout.prove(workspace, context, &algebra, site.call, layout.term(workspace, site.call)?)?)
}

/// The value of each part of a call's result, and why.
fn solve(workspace: &Workspace, site: &Site) -> Outcome<(Values, Vec<Law>)> {
    let parts = workspace.leaves(site.call);
    Needs("a loop that returns integers").unless(parts.iter().all(|&part| workspace.ty(part) == Type::Int))?;
    let counted = Counted::at(workspace, site)?;
    let (recursion, mut inner, mut inner_laws) = (&counted.recursion, Values::new(), Vec::new());
    let is_inner = |call| workspace.callee(call) != Some(recursion.function) && recursion.varies(workspace, call);
    for site in Site::all_in(workspace, &recursion.context(workspace)?, recursion.body, is_inner)? {
        let ((values, laws), meanings) = (solve(workspace, &site)?, &site.meanings);
        inner.extend(values.iter().map(|(part, it)| (site.as_written(workspace, *part), it.at(workspace, meanings))));
        for law in laws {
            inner_laws.push(law.at(workspace, meanings)?);
        }
    }
    let evolution = Evolution { workspace, recursion, inner: &inner, turn: workspace.fresh(Type::Int) };
    let values = evolution.of_results(&counted.count, &counted.next)?;
    let gaps = workspace.leaves(recursion.call).into_iter().zip(&values);
    let gaps = gaps.map(|(part, value)| (part, value.gap_to(workspace, part))).collect();
    let claim = Identities { premise: recursion.premise, modulus: None, parts: gaps };
    let laws = counted.prove(workspace, &claim, &inner_laws)?;
    Ok((parts.into_iter().zip(values.iter().map(|value| value.at(workspace, &recursion.start))).collect(), laws))
}
