//! Finds the intervals that the integer coordinates stay in.
//!
//! Each comparison and argument suggests a limit. The suggestions are weakened until every call keeps all of them.

use std::collections::BTreeMap;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_loops::Subproblems;
use specc_program::Workspace;
use specc_verify::{Case, Step, weaken};
use specc_vm::{Int, Type};

use super::axis::Axis;

/// One end of a coordinate's interval.
#[derive(Clone, Copy, PartialEq)]
pub struct End {
    pub coordinate: Term,
    pub is_upper: bool,
}

impl End {
    pub fn admits(self, workspace: &Workspace, limit: Term, place: Term) -> Term {
        if self.is_upper { workspace.le(place, limit) } else { workspace.le(limit, place) }
    }

    /// `to - from` at the upper end, and `from - to` at the lower.
    pub fn outward(self, workspace: &Workspace, from: Term, to: Term) -> Result<Term> {
        workspace.tidy(if self.is_upper { workspace.sub(to, from) } else { workspace.sub(from, to) })
    }
}

/// The ends that have a limit, each with its own.
pub type Limits = Vec<(End, Term)>;

/// Beyond a limit the recursion either never goes, or stops at once.
pub fn limits(workspace: &Workspace, recursion: &Subproblems, lists: &[Axis], ends: &[End]) -> Result<Limits> {
    let mut whole = Case::new(workspace, &recursion.given)?;
    let mut found = Limits::new();
    // A table that holds its base cases needs no test before a look-up, so such limits come first.
    for skips_base_cases in [false, true] {
        let open = ends.iter().copied().filter(|end| !found.iter().any(|(known, _)| known == end)).collect_vec();
        let (mut owners, mut chains) = (Vec::new(), Vec::new());
        for &end in &open {
            for mut limits in Suggestions::new(workspace, recursion, lists).around(end.coordinate)? {
                if !end.is_upper {
                    limits.reverse();
                }
                owners.push(end);
                chains.push(limits.into_iter().map(|limit| end.admits(workspace, limit, end.coordinate)).collect_vec());
            }
        }
        if chains.is_empty() {
            break;
        }
        let settled = found.iter().map(|&(end, limit)| end.admits(workspace, limit, end.coordinate));
        let settled = settled.chain(lists.iter().flat_map(|axis| axis.invariants.clone())).collect_vec();
        let steps = recursion.sites.iter().map(|site| {
            let stops = recursion.parts[site.part].base_case.filter(|_| site.is_entry || skips_base_cases);
            let goes_on = stops.map(|(stops, _)| workspace.not(workspace.replace(stops, &site.target)));
            let facts = settled.iter().filter(|_| !site.is_entry).chain(&site.facts).copied().chain(goes_on).collect();
            Step { from: (!site.is_entry).then_some(0), to: 0, facts, binding: site.target.clone() }
        });
        weaken(workspace, &whole, &steps.collect_vec(), std::slice::from_mut(&mut chains))?;
        for end in open {
            let kept = owners.iter().positions(|&owner| owner == end).filter_map(|index| chains[index].first());
            let mut best = None;
            for limit in kept.map(|&fact| workspace.args(fact)[usize::from(end.is_upper)]) {
                if best.map_or(Ok(true), |best| whole.implies(end.admits(workspace, best, limit)))? {
                    best = Some(limit);
                }
            }
            found.extend(best.map(|limit| (end, limit)));
        }
    }
    Ok(found)
}

/// What a variable is started at, set to or compared with.
pub struct Suggestions<'a> {
    workspace: &'a Workspace<'a>,
    recursion: &'a Subproblems,
    lists: &'a [Axis],
    /// Terms that are zero at some telling point.
    differences: Vec<Term>,
}

/// How many variables a suggestion may be passed along.
const MAX_DETOURS: usize = 2;

impl<'a> Suggestions<'a> {
    pub fn new(workspace: &'a Workspace<'a>, recursion: &'a Subproblems, lists: &'a [Axis]) -> Suggestions<'a> {
        let mut sides = recursion.sites.iter().flat_map(|site| site.target.clone()).collect_vec();
        let facts = recursion.sites.iter().flat_map(|site| site.facts.clone()).collect_vec();
        for test in workspace.subterms_where(&facts, |part| matches!(workspace.op(part), Op::Le | Op::Eq)) {
            sides.push(workspace.operands::<2>(test).into());
        }
        sides.retain(|&(a, _)| workspace.ty(a) == Type::Int);
        let differences = sides.into_iter().map(|(a, b)| workspace.sub(a, b)).unique().collect();
        Suggestions { workspace, recursion, lists, differences }
    }

    /// The suggestions and their neighbours, in rising chains of those that differ by constants.
    fn around(&self, coordinate: Term) -> Result<Vec<Vec<Term>>> {
        let workspace = self.workspace;
        let (mut bases, mut offsets) = (Vec::new(), BTreeMap::<Term, Vec<Int>>::new());
        let values = self.values(coordinate, &self.recursion.inputs, &[])?;
        for value in values.into_iter().chain([workspace.int(0)]) {
            let offset = workspace.polynomial(value)?.coefficient(&[]);
            let base = workspace.tidy(workspace.sub(value, workspace.int(offset.clone())))?;
            bases.push(base);
            offsets.entry(base).or_default().extend([&offset - 1, offset.clone(), offset + 1]);
        }
        let chain = |base: Term| {
            let offsets = offsets[&base].iter().sorted().dedup();
            offsets.map(|offset| workspace.tidy(workspace.add(base, workspace.int(offset.clone())))).collect()
        };
        bases.into_iter().unique().map(chain).collect()
    }

    /// The suggestions for a variable, over the allowed variables alone.
    fn values(&self, variable: Term, allowed: &[Term], visiting: &[Term]) -> Result<Vec<Term>> {
        let (workspace, visiting) = (self.workspace, [visiting, &[variable]].concat());
        let mut values = Vec::new();
        for &difference in &self.differences {
            let factor = workspace.polynomial(difference)?.coefficient(&[variable]);
            if [Int::ONE, Int::NEG_ONE].contains(&factor) {
                let value = workspace.sub(variable, workspace.mul(workspace.int(factor), difference));
                values.extend(self.instances(workspace.tidy(value)?, allowed, &visiting)?);
            }
        }
        Ok(values.into_iter().unique().collect())
    }

    /// A term with suggestions in the place of the variables that are not allowed.
    pub fn instances(&self, term: Term, allowed: &[Term], visiting: &[Term]) -> Result<Vec<Term>> {
        let workspace = self.workspace;
        let mut wholes = self.lists.iter().flat_map(Axis::at_last).collect_vec();
        wholes.retain(|(variable, _)| !allowed.contains(variable));
        let term = workspace.replace(term, &wholes);
        let foreign = workspace.subterms_where(&[term], |part| workspace.is_variable(part) && !allowed.contains(&part));
        let atoms = workspace.atoms(&*workspace.polynomial(term)?);
        let is_partial = |atom| allowed.len() == self.recursion.inputs.len() && !workspace.is_made_of(atom, allowed);
        let hides_foreign = |atom| foreign.iter().any(|&variable| workspace.contains(atom, variable));
        let is_usable = |&atom: &Term| match foreign.contains(&atom) {
            true => !visiting.contains(&atom) && visiting.len() <= MAX_DETOURS,
            false => !is_partial(atom) && !hides_foreign(atom) && !self.recursion.members.occur_in(workspace, atom),
        };
        if !atoms.iter().all(is_usable) || foreign.len() > 1 {
            return Ok(Vec::new());
        }
        let Some(&variable) = foreign.first() else { return Ok(vec![workspace.tidy(term)?]) };
        let values = self.values(variable, allowed, visiting)?;
        values.into_iter().map(|value| workspace.tidy(workspace.replace(term, &[(variable, value)]))).collect()
    }
}
