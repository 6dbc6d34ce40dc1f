//! Reads off a recursion what its subproblems are, and which of them each one asks for.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::calls::{Call, Members, domain_facts, values_of};
use crate::meter::Result;
use crate::source::Workspace;

/// A recursion as the function that starts it sees it. Arguments that never change are terms over its inputs.
pub struct Recursion {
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
    pub sites: Vec<Site>,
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
pub struct Site {
    /// Whether the host makes it, and not a cell.
    pub is_entry: bool,
    pub facts: Vec<Term>,
    pub part: usize,
    /// The coordinates that it asks for.
    pub target: Vec<Term>,
}

const MAX_PARTS: usize = 12;
const MAX_COORDINATES: usize = 4;

impl Recursion {
    pub fn find(workspace: &mut Workspace, host: FuncId, principal: FuncId) -> Result<Option<Recursion>> {
        let signature = workspace.program()[principal].params().to_vec();
        let is_alike =
            |&f: &FuncId| f != principal && !workspace.is_anonymous(f) && workspace.program()[f].params() == signature;
        let others = workspace.functions.group(principal).iter().copied().filter(is_alike).collect_vec();
        let mut members =
            Members { functions: [vec![principal], others].concat(), flags: Vec::new(), peaks: Vec::new() };

        let mut args = workspace.named_parameters(principal);
        let mut calls = Vec::new();
        for &f in &members.functions {
            calls.extend(members.calls_in(workspace, members.body(workspace, workspace.call(f, &args))?)?);
        }
        let changes = |&index: &usize| calls.iter().any(|call| workspace.args(call.term)[index] != args[index]);
        let (flags, positions): (Vec<usize>, Vec<usize>) =
            (0..args.len()).filter(changes).partition(|&index| values_of(workspace, signature[index]).is_some());
        let ranges = |&index: &usize| {
            calls.iter().all(|call| can_range(workspace, args[index], workspace.args(call.term)[index]))
        };
        let halves = |call: &Call| workspace.any_subterm(call.term, |part| workspace.as_division(part).is_some());
        if !(1..=MAX_COORDINATES).contains(&positions.len())
            || !positions.iter().all(ranges)
            || calls.iter().all(halves)
        {
            return Ok(None);
        }
        members.flags = flags;

        let inputs = workspace.named_parameters(host);
        let call = workspace.call(host, &inputs);
        let answer = match members.functions.contains(&host) {
            true => members.laid_open(workspace, call)?,
            false => members.body(workspace, call)?,
        };
        let entries = members.calls_in(workspace, answer)?;
        for index in (0..args.len()).filter(|index| !positions.contains(index) && !members.flags.contains(index)) {
            match entries.iter().map(|entry| workspace.args(entry.term)[index]).all_equal_value() {
                Ok(fixed) if workspace.is_made_of(fixed, &inputs) && !members.occur_in(workspace, fixed) => {
                    args[index] = fixed
                }
                _ => return Ok(None),
            }
        }
        let mut recursion = Recursion {
            host,
            given: domain_facts(workspace, call)?,
            inputs,
            answer,
            members,
            coordinates: positions.iter().map(|&index| args[index]).collect(),
            positions,
            parts: Vec::new(),
            sites: Vec::new(),
        };
        if entries.is_empty() || !recursion.add_parts(workspace, &args)? {
            return Ok(None);
        }
        recursion.add_sites(workspace, entries, None);
        for index in 0..recursion.parts.len() {
            let calls = recursion.members.calls_in(workspace, recursion.parts[index].body)?;
            recursion.add_sites(workspace, calls, Some(index));
        }
        Ok(Some(recursion))
    }

    fn add_parts(&mut self, workspace: &Workspace, args: &[Term]) -> Result<bool> {
        let choices = args.iter().enumerate().map(|(index, &arg)| match self.members.flags.contains(&index) {
            true => values_of(workspace, workspace.ty(arg)).expect("it is a flag"),
            false => vec![arg],
        });
        for (args, &f) in choices.multi_cartesian_product().cartesian_product(&self.members.functions) {
            if self.parts.len() == MAX_PARTS {
                return Ok(false);
            }
            let call = workspace.call(f, &args);
            let body = self.members.body(workspace, call)?;
            let base_case = self.members.base_case(workspace, body);
            self.parts.push(Part { call, domain: domain_facts(workspace, call)?, body, base_case });
        }
        Ok(true)
    }

    fn add_sites(&mut self, workspace: &Workspace, calls: Vec<Call>, caller: Option<usize>) {
        for call in calls {
            let (part, target) = self.target_of(workspace, call.term);
            let facts = caller.iter().flat_map(|&index| &self.parts[index].domain).copied().chain(call.facts).collect();
            self.sites.push(Site { is_entry: caller.is_none(), facts, part, target });
        }
    }

    /// The part and the coordinates that a call of a member asks for.
    pub fn target_of(&self, workspace: &Workspace, call: Term) -> (usize, Vec<Term>) {
        let args = workspace.args(call);
        let is_asked = |part: &Part| {
            let has_flag = |&index: &usize| workspace.args(part.call)[index] == args[index];
            workspace.op(part.call) == workspace.op(call) && self.members.flags.iter().all(has_flag)
        };
        let part = self.parts.iter().position(is_asked).expect("each flag has a value");
        (part, self.positions.iter().map(|&index| args[index]).collect())
    }

    /// A term over the coordinates, at a target.
    pub fn at(&self, workspace: &Workspace, term: Term, target: &[Term]) -> Term {
        workspace.replace(term, &self.coordinates.iter().copied().zip(target.iter().copied()).collect_vec())
    }

    /// What a site asks for in the place of one coordinate.
    pub fn asked(&self, target: &[Term], coordinate: Term) -> Term {
        target[self.coordinates.iter().position(|&other| other == coordinate).expect("it is a coordinate")]
    }

    /// The terms that the helpers' own variables are compared with.
    pub fn loop_ends(&self, workspace: &Workspace) -> Vec<Term> {
        let known = [&self.inputs[..], &self.coordinates].concat();
        let is_helpers = |part| workspace.is_variable(part) && !known.contains(&part);
        let facts = self.sites.iter().flat_map(|site| site.facts.iter().copied());
        let sides =
            workspace.subterms(&facts.collect_vec()).into_iter().filter_map(|test| workspace.as_binary(Op::Le, test));
        sides.filter(|&[_, counter]| is_helpers(counter)).map(|[end, _]| end).collect()
    }

    pub fn entries(&self) -> impl Iterator<Item = &Site> + Clone {
        self.sites.iter().filter(|site| site.is_entry)
    }

    /// The sites in cells.
    pub fn steps(&self) -> impl Iterator<Item = &Site> + Clone {
        self.sites.iter().filter(|site| !site.is_entry)
    }
}

/// Whether an argument may stay in an interval, or among the suffixes of a list.
fn can_range(workspace: &Workspace, param: Term, arg: Term) -> bool {
    let is_suffix = || {
        let is_alike = |&inner: &Term| workspace.ty(inner) == workspace.ty(param);
        let inner = workspace.args(arg).iter().copied().filter(is_alike).exactly_one().ok();
        matches!(workspace.op(arg), Op::Field(..) | Op::Value(_))
            && inner.is_some_and(|inner| can_range(workspace, param, inner))
    };
    workspace.ty(param) == Type::Int || (workspace.is_list(workspace.ty(param)) && (arg == param || is_suffix()))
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
    let is_tree = |&arg: &Term| {
        let family = workspace.functions.family(workspace.ty(arg));
        family.iter().any(|&id| !workspace.is_list(Type::Data(id)))
    };
    let is_cut = |&arg: &Term| workspace.is_list(workspace.ty(arg)) && !workspace.outermost_loops(arg).is_empty();
    for f in workspace.functions.reachable(&[entry]).into_iter().filter(|&f| workspace.functions.is_recursive(f)) {
        let divides = |&call: &Term| workspace.args(call).iter().any(|arg| is_tree(arg) || is_cut(arg));
        if !workspace.definition(f)?.recursive_calls.iter().all(divides) && branches(workspace, f)? {
            return Ok(true);
        }
    }
    Ok(false)
}

impl Workspace<'_> {
    /// Whether a term can be computed from these variables, whatever their values.
    pub fn is_made_of(&self, term: Term, variables: &[Term]) -> bool {
        let is_foreign = |part| self.is_variable(part) && !variables.contains(&part);
        !self.any_subterm(term, |part| is_foreign(part) || self.is_partial_selection(part))
    }
}
