//! Reads an inner loop as a scan that keeps running totals, and behaves alike until one of them passes a limit.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Result, refuse};
use specc_loops::{Recursion, pruned};
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Workspace};
use specc_solver::Context;
use specc_vm::{FuncId, Type};

pub const SCAN: &str = "a loop that scans on from each element of a list until a running total passes a limit";

/// A recursion on a list whose other variables only have something added for each element.
pub struct Scan {
    pub recursion: Recursion,
    pub list: Term,
    /// The variable for the first element.
    pub element: Term,
    /// Each other variable, with what an element adds to it.
    shares: Binding,
    /// The result for no elements.
    empty: Term,
    /// The variable for the result of the recursive call.
    result: Term,
    /// Not negative as long as the scan is within its limit, over the variables after a turn.
    pub slack: Term,
    /// A turn that ends within the limit, over the variables after it.
    early: Term,
    /// A turn that does not, over those before it.
    late: Term,
}

/// Functions of a list that proofs about a scan speak of.
pub struct Ghosts {
    /// The sum of each share over the scan's list. The first is its length.
    pub sums: Binding,
    /// That no element of that list adds to the slack.
    pub is_monotone: Term,
    pub append: FuncId,
}

impl Scan {
    /// One for each linear limit that tells the recursion's turns apart.
    pub fn all(workspace: &Workspace, recursion: &Recursion, list: Term) -> Outcome<Vec<Scan>> {
        let state = recursion.variables().into_iter().filter(|&variable| variable != list).collect_vec();
        Needs(SCAN).unless(state.iter().all(|&variable| workspace.ty(variable) == Type::Int))?;
        let (head, zero) = (workspace.field(1, 0, list), workspace.int(0));
        let element = workspace.named_variable("y", workspace.ty(head));
        let empty = workspace.knowing(list, 0, recursion.body)?;
        let step = workspace.replace(workspace.knowing(list, 1, recursion.body)?, &[(head, element)]);
        let (mut going_on, recurses) = (step, |&part: &Term| workspace.recurses(recursion.function, part));
        while let Ok(branch) = workspace.as_ite(going_on).into_iter().flatten().filter(recurses).exactly_one() {
            going_on = branch;
        }
        let next = recursion.next_in(workspace, going_on).ok_or(Needs(SCAN))?;
        let (results, steps) = recursion.results_in(workspace, step)?;
        let (&[result], &[step]) = (&results[..], &steps[..]) else { return Err(Needs(SCAN)) };
        let simplified = |term, images: &[(Term, Term)]| {
            pruned(workspace, &mut Context::folded(workspace), workspace.replace(term, images))
        };
        let share = |variable| Ok((variable, simplified(workspace.replace(variable, &next), &[(variable, zero)])?));
        let shares = state.iter().copied().map(share).collect::<Result<Binding>>()?;
        let is_entangled = |&(_, share): &(Term, Term)| recursion.varies(workspace, share);
        Needs(SCAN).unless(!workspace.contains(step, list) && !shares.iter().any(is_entangled))?;

        let after = shares.iter().map(|&(variable, share)| (variable, workspace.add(variable, share))).collect_vec();
        let before = shares.iter().map(|&(variable, share)| (variable, workspace.sub(variable, share))).collect_vec();
        let is_limit = |test| recursion.varies(workspace, test) && !workspace.contains(test, result);
        let compares = |part| matches!(workspace.op(part), Op::Le | Op::Eq) && is_limit(part);
        let sides = workspace.subterms_where(&[step], compares).into_iter().map(|test| workspace.operands(test));
        let mut scans: Vec<Scan> = Vec::new();
        'limits: for ([a, b], offset) in sides.flat_map(|[a, b]| [[a, b], [b, a]]).cartesian_product([0, -1]) {
            let gap = simplified(workspace.add(workspace.sub(b, a), workspace.int(offset)), &before)?;
            // What is left of the element here is told apart by a test further out.
            let gap = simplified(gap, &[(element, workspace.default_value(workspace.ty(element)).unwrap_or(element))])?;
            let mut linear = workspace.replace(gap, &state.iter().map(|&variable| (variable, zero)).collect_vec());
            for &variable in &state {
                let Some(slope) = workspace.slope(gap, variable)? else { continue 'limits };
                linear = workspace.add(linear, workspace.mul(slope, variable));
            }
            let slack = simplified(linear, &[])?;
            let fits = workspace.le(zero, workspace.replace(slack, &after));
            let side = |holds| {
                let context = Context::folded(workspace).assuming((fits, holds))?;
                context.map(|mut context| pruned(workspace, &mut context, step)).transpose()
            };
            let (Some(early), Some(late)) = (side(true)?, side(false)?) else { continue };
            let is_new = scans.iter().all(|scan| scan.slack != slack);
            if is_new && workspace.contains(early, result) && !workspace.plain_tests(early).into_iter().any(is_limit) {
                let (early, recursion, shares) = (simplified(early, &before)?, recursion.clone(), shares.clone());
                scans.push(Scan { recursion, list, element, shares, empty, result, slack, early, late });
            }
        }
        Ok(scans)
    }

    /// A term in the scan's list, or in the first element of that, for another list.
    pub fn on(&self, workspace: &Workspace, term: Term, list: Term) -> Term {
        workspace.replace(term, &[(self.list, list), (self.element, workspace.field(1, 0, list))])
    }

    /// What a turn adds to the result, if that is all that it does and depends on the element alone.
    fn addend(&self, workspace: &Workspace, turn: Term) -> Result<Option<Term>> {
        let linear = if workspace.ty(turn) == Type::Int { workspace.as_linear(turn, self.result)? } else { None };
        let adds = |&[slope, rest]: &[Term; 2]| slope == workspace.int(1) && !self.recursion.varies(workspace, rest);
        Ok(linear.filter(adds).map(|[_, rest]| rest))
    }

    /// The variables after some elements, given the sum of a share over those.
    pub fn after(&self, workspace: &Workspace, sum: &dyn Fn(Term) -> Term) -> Binding {
        self.shares.iter().map(|&(variable, share)| (variable, workspace.add(variable, sum(share)))).collect()
    }

    pub fn fits(&self, workspace: &Workspace, state: &Binding) -> Term {
        workspace.le(workspace.int(0), workspace.replace(self.slack, state))
    }

    /// The result over a window that fits, given that of the scan beyond it.
    pub fn over_window(&self, workspace: &Workspace, sum: &dyn Fn(Term) -> Term, beyond: Term) -> Result<Term> {
        if self.early == self.result {
            return Ok(beyond);
        }
        if let Some(addend) = self.addend(workspace, self.early)? {
            return Ok(workspace.add(sum(addend), beyond));
        }
        if workspace.contains(self.early, self.element) {
            return refuse("the inner loop does more than add up the elements that are within its limit");
        }
        // Otherwise the last turn is guessed to outdo those before it.
        let last = workspace.replace(self.early, &[&self.after(workspace, sum)[..], &[(self.result, beyond)]].concat());
        Ok(workspace.ite(workspace.le(sum(workspace.int(1)), workspace.int(0)), beyond, last))
    }

    /// The result where the list is empty or its first turn is past the limit.
    pub fn beyond(&self, workspace: &Workspace, length: Term) -> Result<Term> {
        let addend = self.addend(workspace, self.late)?;
        if let Some(addend) = addend.filter(|&addend| !workspace.contains(addend, self.element)) {
            return Ok(workspace.add(self.empty, workspace.mul(addend, length)));
        }
        let last = self.on(workspace, workspace.replace(self.late, &[(self.result, self.empty)]), self.list);
        Ok(workspace.ite(workspace.is_none(self.list), self.empty, last))
    }

    /// That the slack does not grow over some elements, given the sum of a share over those.
    pub fn falls(&self, workspace: &Workspace, sum: &dyn Fn(Term) -> Term) -> Result<Term> {
        let change = workspace.sub(workspace.replace(self.slack, &self.after(workspace, sum)), self.slack);
        Ok(workspace.le(workspace.tidy(change)?, workspace.int(0)))
    }
}

impl Ghosts {
    pub fn of(workspace: &mut Workspace, scan: &Scan) -> Result<Ghosts> {
        let (list, addend) = (scan.list, scan.addend(workspace, scan.early)?);
        let shares = scan.shares.iter().map(|(_, share)| *share).chain(addend).unique();
        let mut sums = vec![(workspace.int(1), workspace.expression("prelude::len(a)", &[list], Type::Int)?)];
        for share in shares.filter(|&share| workspace.contains(share, scan.element)).collect_vec() {
            sums.push((share, fold(workspace, scan, share, workspace.int(0))?));
        }
        let falls = scan.falls(workspace, &|share| share)?;
        if scan.recursion.varies(workspace, falls) {
            return refuse("the limit of the inner loop is not linear in its running totals");
        }
        let is_monotone = fold(workspace, scan, falls, workspace.bool(true))?;
        let joined = workspace.expression("a ++ b", &[list, list], workspace.ty(list))?;
        Ok(Ghosts { sums, is_monotone, append: workspace.called(joined) })
    }

    /// The sum of a share, given a term for each of those that are kept.
    pub fn sum(&self, workspace: &Workspace, kept: &[Term], share: Term) -> Term {
        let index = self.sums.iter().position(|(known, _)| *known == share);
        index.map_or_else(|| workspace.mul(share, kept[0]), |index| kept[index])
    }
}

/// The sum or the conjunction of a term in the element, over the scan's list.
fn fold(workspace: &mut Workspace, scan: &Scan, share: Term, unit: Term) -> Result<Term> {
    let (mut draft, list, ty) = (Draft::default(), scan.list, workspace.ty(unit));
    let mut params = workspace.variables(&[list, share]);
    params.retain(|&variable| variable != scan.element);
    let symbol = draft.declare(workspace, "over_window", &params, ty)?;
    let rest = workspace.with_argument(workspace.call(symbol, &params), 0, workspace.field(1, 1, list));
    let share = scan.on(workspace, share, list);
    let step = if ty == Type::Int { workspace.add(share, rest) } else { workspace.and(share, rest) };
    draft.define(symbol, String::new(), workspace.ite(workspace.is_none(list), unit, step));
    let f = draft.compile_as_written(workspace, symbol)?;
    Ok(workspace.call(f, &params))
}
