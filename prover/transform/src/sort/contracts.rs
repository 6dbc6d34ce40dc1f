//! Finds out what each helper of a sort does to the elements of its lists, and to their order.
//!
//! All is said with `ahead(xs, v, up)`, the number of elements that come before `v`. Two lists have the same elements
//! if they agree on it for every `v`, and `v` bounds a list where it is 0. Statements of a few forms are tested on each
//! helper, and those that pass are proved, callees first.

use itertools::{Itertools, iproduct};
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Fact, MILLISECOND, Result};
use specc_program::{Laws, Unfolder, Workspace};
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

const EFFORT: Effort = Effort { depth: 0, ticks: 200 * MILLISECOND };

/// With more lists and integers than this there are too many ways to combine them.
const MAX_OPERANDS: usize = 7;

pub struct Contracts<'a> {
    laws: &'a Laws,
    list: Type,
    contains: FuncId,
    len: FuncId,
    is_ascending: bool,
    /// The variables for any value and either direction.
    value: Term,
    up: Term,
    has_sweeps: bool,
}

/// The lists and the integers that go into a call, or come out of it.
struct Operands {
    lists: Vec<Term>,
    integers: Vec<Term>,
}

impl<'a> Contracts<'a> {
    pub fn new(workspace: &mut Workspace, laws: &'a Laws, list: Type, is_ascending: bool) -> Result<Contracts<'a>> {
        let [xs, value, up] = [list, Type::Int, Type::Bool].map(|ty| workspace.fresh(ty));
        let contains = workspace.expression("prelude::contains(a, b)", &[xs, value], Type::Bool)?;
        let len = workspace.expression("prelude::len(a)", &[xs], Type::Int)?;
        let [contains, len] = [contains, len].map(|call| workspace.called(call));
        Ok(Contracts { laws, list, contains, len, is_ascending, value, up, has_sweeps: false })
    }

    pub fn learn_about(&mut self, workspace: &Workspace, f: FuncId) -> Result<()> {
        let call = workspace.general_call(f);
        let (inputs, outputs) = (self.operands(workspace, &workspace.args(call)), self.operands(workspace, &[call]));
        let count = inputs.lists.len() + inputs.integers.len() + outputs.lists.len() + outputs.integers.len();
        let is_known = workspace.origin(f).syntax == Syntax::Append || f == self.len || f == self.contains;
        if !workspace.is_loop(call) || inputs.lists.is_empty() || count > MAX_OPERANDS || is_known {
            return Ok(());
        }
        let domain = workspace.domain_of(f)?;
        let premises = [workspace.bool(true), workspace.not(workspace.is_none(inputs.lists[0]))];
        // The first of several alternatives that holds, if need be only of a list with elements.
        let true_one = |options: Vec<Term>| -> Result<Option<Term>> {
            for (&premise, option) in premises.iter().cartesian_product(options) {
                let formula = workspace.provided(domain, workspace.provided(premise, option));
                if workspace.survives_tests(formula)? {
                    return Ok(Some(formula));
                }
            }
            Ok(None)
        };
        let proved = |options| true_one(options)?.map_or(Ok(None), |formula| self.prove(workspace, call, formula));
        self.learn_partition(workspace, call)?;
        match (proved(self.conservations(workspace, &inputs, &outputs))?, &inputs.lists[..], &outputs.lists[..]) {
            (Some(fact), ..) => workspace.learn_directed(&fact)?,
            (None, &[given], &[kept]) => {
                let is_filter = workspace.le(self.tally(workspace, kept), self.tally(workspace, given));
                proved(vec![is_filter])?.iter().try_for_each(|fact| workspace.learn(fact))?;
            }
            _ => {}
        }
        for options in self.extremes(workspace, &inputs, &outputs) {
            proved(options)?.into_iter().for_each(|fact| workspace.learn_about(call, fact));
        }
        let mut has_sweeps = false;
        for &output in &outputs.lists {
            let (sweeps, in_order) = (self.sweeps(workspace, f, &inputs, output)?, self.in_order(workspace, output));
            if true_one(vec![in_order])?.is_none() && true_one(sweeps.clone())?.is_some() {
                let fact = workspace.with_passing_lemmas(|| {
                    if !self.has_sweeps {
                        workspace.learn(&self.laws.fact(workspace, "settled_is_in_order")?)?;
                    }
                    proved(sweeps)
                })?;
                if let Some(fact) = fact {
                    workspace.learn_about(call, fact);
                    has_sweeps = true;
                    continue;
                }
            }
            let given = inputs.lists.iter().map(|&list| self.in_order(workspace, list)).powerset();
            let kept = given.map(|given| workspace.provided(workspace.all(&given), in_order)).collect();
            proved(kept)?.iter().try_for_each(|fact| workspace.learn_directed(fact))?;
        }
        self.has_sweeps |= has_sweeps;
        Ok(())
    }

    /// If there are sweeps, the facts by which enough of them leave a list in order.
    pub fn settling(&self, workspace: &Workspace, call: Term, input: Term) -> Result<Vec<Fact>> {
        let up = workspace.bool(self.is_ascending);
        let laws = [("last_is_settled", input), ("settled_is_in_order", call)].into_iter().filter(|_| self.has_sweeps);
        laws.map(|(name, list)| self.laws.instance(workspace, name, &[list, up])).collect()
    }

    fn operands(&self, workspace: &Workspace, terms: &[Term]) -> Operands {
        let parts = terms.iter().flat_map(|&term| workspace.record_parts(term)).collect_vec();
        let of = |ty| parts.iter().copied().filter(|&part| workspace.ty(part) == ty).collect();
        Operands { lists: of(self.list), integers: of(Type::Int) }
    }

    fn in_order(&self, workspace: &Workspace, list: Term) -> Term {
        self.laws.call(workspace, "in_order", &[list, workspace.bool(self.is_ascending)])
    }

    /// What a list or a single element adds to the number that are ahead of any value.
    fn tally(&self, workspace: &Workspace, term: Term) -> Term {
        let name = if workspace.ty(term) == Type::Int { "leads" } else { "ahead" };
        self.laws.call(workspace, name, &[term, self.value, self.up])
    }

    /// That the first of `after` has the elements of `before` that the others do not.
    fn balance(&self, workspace: &Workspace, after: &[Term], before: &[Term]) -> Term {
        let total = before.iter().fold(workspace.int(0), |sum, &term| workspace.add(sum, self.tally(workspace, term)));
        let left = after[1..].iter().fold(total, |sum, &term| workspace.sub(sum, self.tally(workspace, term)));
        workspace.eq(self.tally(workspace, after[0]), left)
    }

    /// The ways in which the results might hold the elements of the arguments: all, or all but one that is asked for.
    fn conservations(&self, workspace: &Workspace, inputs: &Operands, outputs: &Operands) -> Vec<Term> {
        let Some(&output) = outputs.lists.first() else { return Vec::new() };
        let befores = [&inputs.lists[..], &inputs.integers].concat().into_iter().powerset().skip(1);
        let afters = outputs.integers.iter().copied().powerset().map(|ones| [&outputs.lists[..], &ones].concat());
        let ways = afters.cartesian_product(befores);
        let mut options = ways.map(|(after, before)| self.balance(workspace, &after, &before)).collect_vec();
        for (&list, &unwanted) in inputs.lists.iter().cartesian_product(&inputs.integers) {
            let (whole, is_there) = (self.tally(workspace, list), workspace.call(self.contains, &[list, unwanted]));
            let left = workspace.ite(is_there, workspace.sub(whole, self.tally(workspace, unwanted)), whole);
            options.push(workspace.eq(self.tally(workspace, output), left));
        }
        options
    }

    /// Filters that each lose elements may keep them all between them.
    fn learn_partition(&self, workspace: &Workspace, call: Term) -> Result<()> {
        let (f, whole) = (workspace.called(call), workspace.fresh(self.list));
        let body = Unfolder::cautious(workspace).unfold(call)?;
        let gives_list = |part| workspace.is_loop(part) && workspace.ty(part) == self.list;
        let takes_one = |part| self.operands(workspace, &workspace.args(part)).lists.len() == 1;
        let is_filter = |part| gives_list(part) && workspace.called(part) != f && takes_one(part);
        let parts = workspace.subterms_where(&[body], is_filter);
        let args = parts.iter().flat_map(|&part| workspace.args(part).to_vec()).unique();
        let general = |arg| if workspace.ty(arg) == self.list { whole } else { workspace.fresh(workspace.ty(arg)) };
        let images = args.map(|arg| (arg, general(arg))).collect_vec();
        let filter = |&part: &Term| {
            let args = workspace.args(part).iter().map(|&arg| workspace.replace(arg, &images)).collect_vec();
            workspace.apply(workspace.op(part), &args)
        };
        let filters = parts.iter().map(filter).collect_vec();
        if let Some(formula) = (filters.len() > 1).then(|| self.balance(workspace, &filters, &[whole]))
            && workspace.survives_tests(formula)?
        {
            workspace.prove(formula, EFFORT)?.iter().try_for_each(|fact| workspace.learn_directed(fact))?;
        }
        Ok(())
    }

    /// That an integer bounds a list or another integer, or is taken from a list. Each entry lists alternatives.
    fn extremes(&self, workspace: &Workspace, inputs: &Operands, outputs: &Operands) -> Vec<Vec<Term>> {
        let bounds = |list, bound, up| {
            workspace.le(self.laws.call(workspace, "ahead", &[list, bound, workspace.bool(up)]), workspace.int(0))
        };
        let mut found = Vec::new();
        for (&result, &given) in outputs.integers.iter().cartesian_product(&inputs.integers) {
            found.push(vec![workspace.le(result, given), workspace.le(given, result)]);
        }
        let chosen = outputs.integers.iter().cartesian_product(outputs.lists.first().or(inputs.lists.first()));
        let given = inputs.integers.iter().cartesian_product(&outputs.lists);
        for ((&bound, &list), up) in chosen.chain(given).cartesian_product([true, false]) {
            found.push(vec![bounds(list, bound, up)]);
        }
        for &result in outputs.integers.iter().filter(|_| outputs.lists.is_empty()) {
            let is_there = workspace.call(self.contains, &[inputs.lists[0], result]);
            let defaults = inputs.integers.iter().map(|&given| workspace.or(is_there, workspace.eq(result, given)));
            found.push(defaults.chain([is_there]).collect());
        }
        for &list in &outputs.lists {
            let leads = bounds(workspace.field(1, 1, list), workspace.field(1, 0, list), self.is_ascending);
            if workspace.survives_tests(self.in_order(workspace, list)).is_ok_and(|holds| !holds) {
                found.push(vec![workspace.implies(workspace.not(workspace.is_none(list)), leads)]);
            }
        }
        found
    }

    /// That a call settles one more element at the end of its list, or one for each turn that it takes.
    fn sweeps(&self, workspace: &Workspace, f: FuncId, inputs: &Operands, output: Term) -> Result<Vec<Term>> {
        let unsettled = |list| self.laws.call(workspace, "unsettled", &[list, workspace.bool(self.is_ascending)]);
        let mut counters = workspace.measure_at(workspace.general_call(f))?;
        counters.retain(|&place| !workspace.any_subterm(place, |part| workspace.op(part) == Op::Size));
        let lengths = inputs.lists.iter().map(|&list| workspace.call(self.len, &[list]));
        let counters = counters.into_iter().flat_map(|place| [workspace.add(place, workspace.int(1)), place]);
        let turns = lengths.chain(counters).chain([workspace.int(1)]).collect_vec();
        let options = iproduct!(&inputs.lists, turns).filter(|&(&list, turns)| !workspace.contains(turns, list));
        let settles = |(&list, turns)| {
            let is_settled = workspace.le(unsettled(output), workspace.int(0));
            workspace.or(is_settled, workspace.le(workspace.add(unsettled(output), turns), unsettled(list)))
        };
        Ok(options.map(settles).collect())
    }

    /// Follows the call's recursion, knowing that the lists which it joins may be in order around any of its integers.
    fn prove(&self, workspace: &Workspace, call: Term, formula: Term) -> Result<Option<Fact>> {
        let body = workspace.body_at(call)?;
        let is_join = |part| workspace.callee(part).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append);
        let joins = workspace.subterms_where(&[body], |part| is_join(part) && workspace.ty(part) == self.list);
        let is_about_order = workspace.functions_in(formula).contains(&self.laws.function("in_order"));
        let users = workspace.subterms_where(&[body], |part| workspace.is_loop(part) || workspace.is_constructed(part));
        let pivots = users.into_iter().flat_map(|user| workspace.args(user).to_vec());
        let pivots = pivots.filter(|&arg| workspace.ty(arg) == Type::Int && !workspace.is_value(arg)).unique();
        let mut hints = Vec::new();
        for (join, pivot) in joins.into_iter().filter(|_| is_about_order).cartesian_product(pivots) {
            let args = [&workspace.args(join)[..], &[pivot, workspace.bool(self.is_ascending)]].concat();
            hints.push(self.laws.instance(workspace, "joining_at_a_pivot", &args)?);
        }
        workspace.prove_following(formula, call, hints, EFFORT)
    }
}
