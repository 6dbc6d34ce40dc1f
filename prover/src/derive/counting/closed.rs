//! Closed forms: a counting recursion whose turns only add polynomials to its variables and results is a formula.
//!
//! The innermost sums are solved first. Each formula is then proved to satisfy its recursion's own equation.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use super::courses::Courses;
use super::layout::Layout;
use super::recursion::Recursion;
use super::scaled::Scaled;
use super::site::{Host, Site};
use crate::auto::{Algebra, Identities, Law};
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Version, Workspace};

/// The value of each part of a call's result, and why.
struct Solution {
    values: Vec<(Term, Scaled)>,
    laws: Vec<Law>,
}

pub fn close(workspace: &mut Workspace, base: &Version, function: FuncId) -> Result<Option<Version>> {
    let Some(host) = Host::of(workspace, base, function)? else { return Ok(None) };
    for site in host.sites(workspace, base)? {
        if let Some(equation) = workspace.within(u64::MAX, || formula_for(workspace, &site))? {
            let step = format!("closed form: {} by a formula", workspace.phrase(site.original)?);
            return host.replace(workspace, base, &site, vec![equation], step);
        }
    }
    Ok(None)
}

/// Equates the call with a formula, assuming the site's facts.
fn formula_for(workspace: &Workspace, site: &Site) -> Result<Option<Fact>> {
    let Some(Solution { values, laws }) = solve(workspace, site)? else { return Ok(None) };
    let (context, algebra) = (site.context(workspace)?, Algebra { laws, ..Algebra::default() });
    let layout = Layout::of(workspace, &context, &values.into_iter().map(|(_, value)| value).collect_vec())?;
    layout.prove(workspace, context, &algebra, site.call, layout.term(workspace, site.call)?)
}

fn solve(workspace: &Workspace, site: &Site) -> Result<Option<Solution>> {
    let parts = workspace.leaves(site.call);
    if parts.iter().any(|&part| workspace.ty(part) != Type::Int) {
        return Ok(None);
    }
    let Some(recursion) = Recursion::at(workspace, site)? else { return Ok(None) };
    let Some(count) = recursion.count(workspace)? else { return Ok(None) };
    let Some(next) = recursion.next_in(workspace, count.step) else { return Ok(None) };
    let context = recursion.context(workspace)?;
    let mut inner = Solution { values: Vec::new(), laws: Vec::new() };
    let is_inner = |call| workspace.callee(call) != Some(recursion.function) && recursion.varies(workspace, call);
    for site in Site::all_in(workspace, &context, recursion.body, is_inner)? {
        let Some(Solution { values, laws }) = solve(workspace, &site)? else { return Ok(None) };
        let restated = |part| workspace.replace(workspace.replace(part, &[(site.call, site.original)]), &site.meanings);
        inner
            .values
            .extend(values.into_iter().map(|(part, value)| (restated(part), value.at(workspace, &site.meanings))));
        for law in laws {
            inner.laws.push(law.at(workspace, &site.meanings)?);
        }
    }
    let courses = Courses { workspace, recursion: &recursion, inner: &inner.values, turn: workspace.fresh(Type::Int) };
    let values = courses.of_results(&count, &next)?;
    let differences = workspace.leaves(recursion.call).into_iter().zip(&values);
    let claim = Identities {
        premise: recursion.premise,
        modulus: None,
        parts: differences.map(|(part, value)| (part, value.gap_to(workspace, part))).collect(),
    };
    let appeals = recursion.appeals(workspace)?;
    let Some(laws) = claim.prove(workspace, &[recursion.call], &inner.laws, vec![count.remaining], &appeals)? else {
        return Ok(None);
    };
    Ok(Some(Solution {
        values: parts.into_iter().zip(values.iter().map(|value| value.at(workspace, &recursion.start))).collect(),
        laws: laws.iter().map(|law| law.at(workspace, &recursion.start)).try_collect()?,
    }))
}
