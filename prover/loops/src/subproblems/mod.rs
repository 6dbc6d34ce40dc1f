//! Reads off a recursion what its subproblems are, and which of them each one asks for.

mod calls;
mod peaks;

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Result};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace};
use specc_vm::{DataId, FuncId, Type};

use crate::longer_lists;
use calls::{Call, Members};
pub use calls::{domain_facts, is_impossible, operands_with_facts, values_of};
pub use peaks::peaks;

/// A recursion as the function that starts it sees it. Arguments that never change are terms over its inputs.
pub struct Subproblems {
    pub host: FuncId,
    pub inputs: Vec<Term>,
    /// The host's domain.
    pub given: Vec<Term>,
    /// The host's value, in terms of the members.
    pub answer: Term,
    pub members: Members,
    /// A variable for each argument that tells one subproblem from another.
    pub coordinates: Vec<Term>,
    positions: Vec<usize>,
    pub parts: Vec<Part>,
    pub sites: Vec<Subcall>,
}

/// One of the values that a cell holds: a member, with a value for each flag.
pub struct Part {
    pub call: Term,
    pub domain: Vec<Term>,
    pub body: Term,
    /// The test that the body makes no recursive call, and its value then.
    pub base_case: Option<(Term, Term)>,
}

/// A call of a part.
pub struct Subcall {
    /// Whether the host makes it, and not a cell.
    pub is_entry: bool,
    pub facts: Vec<Term>,
    pub part: usize,
    /// Each coordinate, with what the call asks for in its place.
    pub target: Binding,
}

impl Subcall {
    pub fn asks(&self, coordinate: Term) -> Term {
        self.target.iter().find(|(other, _)| *other == coordinate).expect("it is a coordinate").1
    }
}

const MAX_PARTS: usize = 12;
const MAX_COORDINATES: usize = 4;

impl Subproblems {
    pub fn find(workspace: &mut Workspace, host: FuncId, principal: FuncId) -> Outcome<Subproblems> {
        let signature = workspace.program()[principal].params().to_vec();
        let is_alike = |f: FuncId| !workspace.is_anonymous(f) && workspace.program()[f].params() == signature;
        let mut functions = vec![principal];
        functions.extend(workspace.functions.group(principal).iter().filter(|&&f| f != principal && is_alike(f)));
        let mut members = Members { functions, flags: Vec::new(), peaks: Vec::new() };

        let mut args = workspace.named_parameters(principal);
        let mut calls = Vec::new();
        for &f in &members.functions {
            calls.extend(members.calls_in(workspace, members.body(workspace, workspace.call(f, &args))?)?);
        }
        let passed = |call: &Call, index: usize| workspace.args(call.term)[index];
        let changes = |&index: &usize| calls.iter().any(|call| passed(call, index) != args[index]);
        let (flags, positions): (Vec<usize>, Vec<usize>) =
            (0..args.len()).filter(changes).partition(|&index| values_of(workspace, signature[index]).is_some());
        let ranges = |&index: &usize| calls.iter().all(|call| can_range(workspace, args[index], passed(call, index)));
        let halves = |call: &Call| workspace.any_subterm(call.term, |part| workspace.as_division(part).is_some());
        Needs("one to four arguments that change").unless((1..=MAX_COORDINATES).contains(&positions.len()))?;
        Needs("calls on integers or suffixes").unless(positions.iter().all(ranges))?;
        Needs("a call that does not divide its argument").unless(!calls.iter().all(halves))?;
        members.flags = flags;

        let inputs = workspace.named_parameters(host);
        let call = workspace.call(host, &inputs);
        let answer = match members.functions.contains(&host) {
            true => members.laid_open(workspace, call)?,
            false => members.body(workspace, call)?,
        };
        let entries = members.calls_in(workspace, answer)?;
        let is_known = |&fixed: &Term| workspace.is_made_of(fixed, &inputs) && !members.occur_in(workspace, fixed);
        for index in (0..args.len()).filter(|index| !positions.contains(index) && !members.flags.contains(index)) {
            let fixed = entries.iter().map(|entry| workspace.args(entry.term)[index]).all_equal_value().ok();
            args[index] = fixed.filter(is_known).ok_or(Needs("one value for each argument that does not change"))?;
        }
        let given = domain_facts(workspace, call)?;
        Needs("a call that starts the recursion").unless(!entries.is_empty())?;
        let (parts, sites) = (parts_of(workspace, &members, &args)?, Vec::new());
        let coordinates = positions.iter().map(|&index| args[index]).collect();
        let mut found = Subproblems { host, inputs, given, answer, members, coordinates, positions, parts, sites };
        found.sites = entries.into_iter().map(|entry| found.site(workspace, entry.term, entry.facts, true)).collect();
        for part in &found.parts {
            for Call { term, facts } in found.members.calls_in(workspace, part.body)? {
                found.sites.push(found.site(workspace, term, [part.domain.clone(), facts].concat(), false));
            }
        }
        Ok(found)
    }

    /// The part and the coordinates that a call of a member asks for.
    pub fn site(&self, workspace: &Workspace, call: Term, facts: Vec<Term>, is_entry: bool) -> Subcall {
        let args = workspace.args(call);
        let is_asked = |part: &Part| {
            let has_flag = |&index: &usize| workspace.args(part.call)[index] == args[index];
            workspace.op(part.call) == workspace.op(call) && self.members.flags.iter().all(has_flag)
        };
        let part = self.parts.iter().position(is_asked).expect("each flag has a value");
        let target = self.coordinates.iter().copied().zip(self.positions.iter().map(|&index| args[index])).collect();
        Subcall { is_entry, facts, part, target }
    }

    /// The terms that the helpers' own variables are compared with.
    pub fn loop_ends(&self, workspace: &Workspace) -> Vec<Term> {
        let known = [&self.inputs[..], &self.coordinates].concat();
        let is_helpers = |part| workspace.is_variable(part) && !known.contains(&part);
        let facts = self.sites.iter().flat_map(|site| site.facts.iter().copied()).collect_vec();
        let sides = workspace.subterms(&facts).into_iter().filter_map(|test| workspace.as_binary(Op::Le, test));
        sides.filter(|&[_, counter]| is_helpers(counter)).map(|[end, _]| end).collect()
    }

    pub fn entries(&self) -> impl Iterator<Item = &Subcall> + Clone {
        self.sites.iter().filter(|site| site.is_entry)
    }

    /// The sites in cells.
    pub fn steps(&self) -> impl Iterator<Item = &Subcall> + Clone {
        self.sites.iter().filter(|site| !site.is_entry)
    }
}

fn parts_of(workspace: &Workspace, members: &Members, args: &[Term]) -> Outcome<Vec<Part>> {
    let choices = args.iter().enumerate().map(|(index, &arg)| match members.flags.contains(&index) {
        true => values_of(workspace, workspace.ty(arg)).expect("it is a flag"),
        false => vec![arg],
    });
    let mut parts = Vec::new();
    for (args, &f) in choices.multi_cartesian_product().cartesian_product(&members.functions) {
        Needs("flags that have few combinations").unless(parts.len() < MAX_PARTS)?;
        let call = workspace.call(f, &args);
        let body = members.body(workspace, call)?;
        let base_case = members.base_case(workspace, body);
        parts.push(Part { call, domain: domain_facts(workspace, call)?, body, base_case });
    }
    Ok(parts)
}

/// Whether an argument may stay in an interval, or among the suffixes of a list.
fn can_range(workspace: &Workspace, param: Term, arg: Term) -> bool {
    let ty = workspace.ty(param);
    ty == Type::Int || (workspace.is_list(ty) && longer_lists(workspace, arg).contains(&param))
}

/// Whether some path through a recursive group makes two different calls within it.
pub fn branches(workspace: &Workspace, f: FuncId) -> Result<bool> {
    let group = workspace.functions.group(f);
    let is_call = |term| matches!(workspace.op(term), Op::Halts(f) if group.contains(&f));
    for &member in group.iter() {
        for part in workspace.subterms(&[workspace.equations(member)?.halts]) {
            if let Some([first, rest, _]) = workspace.as_ite(part)
                && is_call(first)
                && workspace.any_subterm(rest, |other| other != first && is_call(other))
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}

/// Whether a function calls itself alone, and more than once on what may be the same subproblems: not on two subtrees,
/// nor on its own result.
pub fn overlaps(workspace: &Workspace, f: FuncId) -> Result<bool> {
    let is_tree = |&ty: &Type| workspace.functions.is_inductive(ty) && !workspace.is_list(ty);
    let is_nested = |&call: &Term| workspace.args(call).iter().any(|&arg| workspace.recurses(f, arg));
    Ok(workspace.functions.group(f).len() == 1
        && !workspace.program()[f].params().iter().any(is_tree)
        && !workspace.definition(f)?.recursive_calls.iter().any(is_nested)
        && branches(workspace, f)?)
}

/// Whether an entry reaches a recursion that branches, and divides neither a tree nor a list among its calls.
pub fn fans_out(workspace: &Workspace, entry: FuncId) -> Result<bool> {
    let is_branching = |&id: &DataId| !workspace.is_list(Type::Data(id));
    let is_tree = |&arg: &Term| workspace.functions.family(workspace.ty(arg)).iter().any(is_branching);
    let is_cut = |&arg: &Term| workspace.is_list(workspace.ty(arg)) && !workspace.outermost_loops(arg).is_empty();
    for f in workspace.functions.reachable(&[entry]).into_iter().filter(|&f| workspace.functions.is_recursive(f)) {
        let divides = |&call: &Term| workspace.args(call).iter().any(|arg| is_tree(arg) || is_cut(arg));
        if !workspace.definition(f)?.recursive_calls.iter().all(divides) && branches(workspace, f)? {
            return Ok(true);
        }
    }
    Ok(false)
}
