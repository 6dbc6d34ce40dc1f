//! Finds the calls of a recursion wherever they are made, in comprehensions and other helpers too, with what is known
//! at each.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{OrRefuse, Result, refuse};
use specc_program::Workspace;
use specc_verify::Case;
use specc_vm::{FuncId, Int, Tag, Type};

use super::peaks::Peak;
use crate::{Lists, longer_list};

/// The functions whose values go into the table. They have the same parameters.
pub struct Members {
    pub functions: Vec<FuncId>,
    /// The parameters that take a few values only, each of which has its own part of a cell.
    pub flags: Vec<usize>,
    pub peaks: Vec<Peak>,
}

/// A call of a member, and the facts under which it is made.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Call {
    pub term: Term,
    pub facts: Vec<Term>,
}

/// A function that is no member but leads to one, as one of its calls sees it.
pub struct Helper {
    /// The call, with a variable for each argument that the helper changes as it loops.
    pub call: Term,
    /// Those variables, with their first values.
    pub changing: Vec<(Term, Term)>,
    /// The other arguments, each with a variable that is named after its parameter.
    pub captured: Vec<(Term, Term)>,
    pub invariants: Vec<Term>,
    pub turns: Option<Term>,
    pub body: Term,
}

const MAX_NESTING: usize = 6;
const MAX_TAILS: usize = 5;

impl Members {
    pub fn is_call(&self, workspace: &Workspace, term: Term) -> bool {
        workspace.callee(term).is_some_and(|f| self.functions.contains(&f))
    }

    /// Whether the term is a call of a member or of a helper.
    pub fn is_reached_by(&self, workspace: &Workspace, term: Term) -> bool {
        let reaches = |f| workspace.functions.reachable(&[f]).contains(&self.functions[0]);
        workspace.callee(term).is_some_and(reaches)
    }

    pub fn occur_in(&self, workspace: &Workspace, term: Term) -> bool {
        workspace.any_subterm(term, |part| self.is_reached_by(workspace, part))
    }

    /// A call's body with the loops behind plain functions in sight, and with a value for each flag of each member.
    pub fn body(&self, workspace: &Workspace, call: Term) -> Result<Term> {
        let f = workspace.called(call);
        let body = workspace.at(workspace.equations(f)?.value, f, &workspace.args(call));
        self.laid_open(workspace, self.with_matched_lists(workspace, workspace.rerolled(body), call, &[]))
    }

    /// Where a member passes `[]` for a list which it has just found empty, passes that list, so that the call is on a
    /// suffix. `empty` holds the lists that the tests around the term have found empty.
    fn with_matched_lists(&self, workspace: &Workspace, term: Term, caller: Term, empty: &[Term]) -> Term {
        workspace.replace_with(term, |part| {
            if self.is_call(workspace, caller) && self.is_call(workspace, part) {
                let is_nil = |arg| matches!(workspace.op(arg), Op::Construct(_, 0));
                let passed = |(&arg, &own): (&Term, &Term)| if is_nil(arg) && empty.contains(&own) { own } else { arg };
                let args = workspace.args(part).iter().zip(workspace.args(caller).iter()).map(passed).collect_vec();
                return Some(workspace.apply(workspace.op(part), &args));
            }
            let [test, then, otherwise] = workspace.as_ite(part)?;
            let (Op::Is(0), &[list]) = (workspace.op(test), &*workspace.args(test)) else { return None };
            let branch = |term, empty: &[Term]| self.with_matched_lists(workspace, term, caller, empty);
            let is_list = workspace.is_list(workspace.ty(list));
            is_list.then(|| workspace.ite(test, branch(then, &[empty, &[list]].concat()), branch(otherwise, empty)))
        })
    }

    pub fn laid_open(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        workspace.transform(term, |part| match workspace.op(part) {
            Op::Value(f) if self.functions.contains(&f) => self.without_choices(workspace, part),
            Op::Value(f) if workspace.origin(f).syntax == Syntax::Equality => {
                Ok(workspace.as_match(part).unwrap_or(part))
            }
            Op::Value(f) if workspace.functions.loops(f) && !workspace.functions.is_recursive(f) => {
                self.body(workspace, part)
            }
            Op::Ite | Op::Is(_) | Op::Field(..) => Ok(workspace.reduct(part).unwrap_or(part)),
            _ => Ok(part),
        })
    }

    /// A call of a member with each choice between arguments made before it.
    fn without_choices(&self, workspace: &Workspace, call: Term) -> Result<Term> {
        for (index, &arg) in workspace.args(call).iter().enumerate().filter(|(index, _)| !self.flags.contains(index)) {
            let spelt = if workspace.is_list(workspace.ty(arg)) { as_tails(workspace, arg, MAX_TAILS)? } else { arg };
            let with = |arg| self.without_choices(workspace, workspace.with_argument(call, index, arg));
            if let Some([test, then, otherwise]) = workspace.as_ite(spelt).filter(|_| workspace.ty(arg) != Type::Bool) {
                return Ok(workspace.ite(test, with(then)?, with(otherwise)?));
            }
        }
        Ok(self.with_known_flags(workspace, call))
    }

    fn with_known_flags(&self, workspace: &Workspace, call: Term) -> Term {
        let args = workspace.args(call);
        let Some(&index) = self.flags.iter().find(|&&index| !workspace.is_value(args[index])) else { return call };
        let (flag, values) = (args[index], values_of(workspace, workspace.ty(args[index])).expect("it is a flag"));
        let test = |value| match workspace.op(value) {
            Op::Construct(_, tag) => workspace.apply(Op::Is(tag), &[flag]),
            _ => flag,
        };
        let with = |value| self.with_known_flags(workspace, workspace.with_argument(call, index, value));
        let calls = values.into_iter().map(|value| (test(value), with(value)));
        let chosen = calls.rev().reduce(|(_, otherwise), (test, then)| (test, workspace.ite(test, then, otherwise)));
        chosen.expect("a type has a value").1
    }

    pub fn calls_in(&self, workspace: &mut Workspace, term: Term) -> Result<Vec<Call>> {
        let calls = self.calls_under(workspace, term, &[], &[])?.into_iter().unique();
        calls.map(|call| Ok((!is_impossible(workspace, &call.facts)?).then_some(call))).flatten_ok().collect()
    }

    /// `path` holds the helpers that the term is in, the innermost last.
    fn calls_under(&self, workspace: &mut Workspace, term: Term, facts: &[Term], path: &[FuncId]) -> Result<Vec<Call>> {
        workspace.tick(100)?;
        let mut calls = Vec::new();
        if !self.occur_in(workspace, term) {
            return Ok(calls);
        }
        for (part, fact) in operands_with_facts(workspace, term) {
            calls.extend(self.calls_under(workspace, part, &[facts, fact.as_slice()].concat(), path)?);
        }
        match workspace.callee(term) {
            _ if self.is_call(workspace, term) => calls.push(Call { term, facts: facts.to_vec() }),
            Some(f) if self.is_reached_by(workspace, term) && path.last() != Some(&f) => {
                if path.contains(&f) || path.len() == MAX_NESTING {
                    return refuse("the functions between its recursive calls are nested too deeply");
                }
                let Helper { body, invariants, .. } = self.helper(workspace, term)?;
                let facts = [facts, &invariants].concat();
                calls.extend(self.calls_under(workspace, body, &facts, &[path, &[f]].concat())?);
            }
            _ => {}
        }
        Ok(calls)
    }

    pub fn helper(&self, workspace: &mut Workspace, call: Term) -> Result<Helper> {
        let (f, args) = (workspace.called(call), workspace.args(call));
        let (params, variables) = (workspace.parameters(f), workspace.named_parameters(f));
        let body = workspace.rerolled(workspace.equations(f)?.value);
        let turns = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(f));
        let (mut changing, mut captured, mut invariants) = (Vec::new(), Vec::new(), Vec::new());
        let mut general = args.to_vec();
        for (index, (&variable, &first)) in variables.iter().zip(args.iter()).enumerate() {
            let nexts = turns.iter().map(|&turn| workspace.args(turn)[index]).collect_vec();
            let is_plain = !self.occur_in(workspace, first);
            if is_plain && nexts.iter().all(|&next| next == params[index]) {
                captured.push((variable, first));
                continue;
            }
            if is_plain && workspace.ty(first) == Type::Int {
                let step = |&next: &Term| Ok(workspace.polynomial(workspace.sub(next, params[index]))?.as_constant());
                let steps = nexts.iter().map(step).collect::<Result<Option<Vec<Int>>>>()?;
                let all_are = |sign: fn(&Int) -> bool| steps.as_ref().is_some_and(|steps| steps.iter().all(sign));
                invariants.extend(all_are(|step| *step >= Int::ZERO).then(|| workspace.le(first, variable)));
                invariants.extend(all_are(|step| *step <= Int::ZERO).then(|| workspace.le(variable, first)));
            }
            let is_selected = |&next: &Term| workspace.selected_from(next) == Some(params[index]);
            if is_plain && workspace.is_list(workspace.ty(first)) && nexts.iter().all(is_selected) {
                let lists = Lists::of(workspace, first)?;
                invariants.push(workspace.le(lists.len(workspace, variable), lists.len(workspace, first)));
                invariants.extend(self.below_peaks(workspace, variable, first));
            }
            changing.push((variable, first));
            general[index] = variable;
        }
        let call = workspace.call(f, &general);
        invariants.extend(domain_facts(workspace, call)?);
        let turns = if turns.is_empty() { None } else { Some(turns_of(workspace, call, &changing, &turns)?) };
        Ok(Helper { call, changing, captured, invariants, turns, body: self.body(workspace, call)? })
    }

    /// That a suffix has no higher peaks than the whole list.
    pub fn below_peaks(&self, workspace: &Workspace, suffix: Term, whole: Term) -> Vec<Term> {
        let is_lower = |peak: &Peak| Some(workspace.le(peak.of(workspace, suffix)?, peak.of(workspace, whole)?));
        self.peaks.iter().filter_map(is_lower).collect()
    }

    /// The test that a body makes no recursive call, and its value then.
    pub fn base_case(&self, workspace: &Workspace, term: Term) -> Option<(Term, Term)> {
        let always = workspace.bool(true);
        if !self.occur_in(workspace, term) {
            return Some((always, term));
        }
        if let Some([test, then, otherwise]) = workspace.as_ite(term) {
            let (is_plain, test) = self.base_case(workspace, test)?;
            let (stops, value) = match (self.base_case(workspace, then), self.base_case(workspace, otherwise)) {
                (Some(a), Some(b)) => (workspace.ite(test, a.0, b.0), workspace.ite(test, a.1, b.1)),
                (Some((stops, value)), None) => (workspace.and(test, stops), value),
                (None, Some((stops, value))) => (workspace.ite(test, workspace.bool(false), stops), value),
                (None, None) => return None,
            };
            return Some((workspace.computed(workspace.and(is_plain, stops)), value));
        }
        (!self.is_reached_by(workspace, term)).then_some(())?;
        let parts: Option<_> = workspace.args(term).iter().map(|&arg| self.base_case(workspace, arg)).collect();
        let (mut tests, args): (Vec<Term>, Vec<Term>) = parts?;
        tests.retain(|&test| test != always);
        Some((workspace.all(&tests), workspace.apply(workspace.op(term), &args)))
    }
}

/// A call such as `drop(xs, 2)` as a choice between tails of its list. Any other term is left alone.
fn as_tails(workspace: &Workspace, term: Term, allowance: usize) -> Result<Term> {
    let (Some(f), Some(list)) = (workspace.callee(term), longer_list(workspace, term)) else { return Ok(term) };
    if allowance == 0 || !workspace.args(term).iter().all(|&arg| arg == list || workspace.as_int(arg).is_some()) {
        return Ok(term);
    }
    if let Some(same) = workspace.at_zero(term)? {
        return Ok(same);
    }
    let body = workspace.at(workspace.rerolled(workspace.equations(f)?.value), f, &workspace.args(term));
    let is_nil_of = |empty, list| {
        workspace.is_value(empty) && workspace.ty(empty) == workspace.ty(list) && workspace.args(empty).is_empty()
    };
    let is_further = |call| workspace.args(call).iter().all(|arg| !workspace.args(term).contains(arg));
    let spelt = workspace.transform(body, |part| match workspace.as_ite(part) {
        Some([test, empty, longer]) if workspace.op(test) == Op::Is(0) && is_nil_of(empty, workspace.args(test)[0]) => {
            Ok(workspace.computed(workspace.ite(test, workspace.args(test)[0], longer)))
        }
        _ if workspace.callee(part) == Some(f) && is_further(part) => as_tails(workspace, part, allowance - 1),
        _ => Ok(workspace.computed(part)),
    })?;
    let is_tail = |part| matches!(workspace.op(part), Op::Ite | Op::Is(_) | Op::Field(..));
    let outside = workspace.replace(spelt, &[(list, workspace.fresh(workspace.ty(list)))]);
    Ok(if workspace.any_subterm(outside, |part| !is_tail(part) && !workspace.is_variable(part)) { term } else { spelt })
}

/// How often a helper may still call itself.
fn turns_of(workspace: &mut Workspace, call: Term, changing: &[(Term, Term)], turns: &[Term]) -> Result<Term> {
    let (f, args) = (workspace.called(call), workspace.args(call));
    let is_walked = |&(index, param): &(usize, Term)| {
        let is_tail = |arg: Term| arg != param && workspace.selected_from(arg) == Some(param);
        workspace.is_list(workspace.ty(param)) && turns.iter().all(|&turn| is_tail(workspace.args(turn)[index]))
    };
    if let Some((index, _)) = workspace.parameters(f).into_iter().enumerate().find(is_walked) {
        return workspace.expression("prelude::len(a)", &[args[index]], Type::Int);
    }
    let is_changing = |term| changing.iter().any(|&(variable, _)| workspace.contains(term, variable));
    let counted = || {
        let [test, onward, _] = workspace.as_ite(workspace.at(workspace.equations(f).ok()?.value, f, &args))?;
        let [end, counter] = workspace.as_binary(Op::Le, workspace.as_negation(test)?)?;
        let counts_up = workspace.recurses(f, onward) && is_changing(counter) && !is_changing(end);
        counts_up.then(|| workspace.sub(end, counter))
    };
    // Any other loop may take one more turn when its measure is zero.
    let measured = workspace.measure_at(call)?.into_iter().rfind(|&place| is_changing(place));
    let turns = counted().or(measured.map(|place| workspace.add(place, workspace.int(1))));
    let turns = turns.or_refuse("nothing says how often the loop around a recursive call runs")?;
    Ok(workspace.max(workspace.tidy(turns)?, workspace.int(0)))
}

/// Whether the facts test a list in ways that contradict one another.
pub fn is_impossible(workspace: &Workspace, facts: &[Term]) -> Result<bool> {
    let has_empty_list = facts.iter().any(|&fact| workspace.op(fact) == Op::Is(0));
    Ok(has_empty_list && Case::new(workspace, facts)?.absurd().is_some())
}

/// The operands of a term, each with the test that is known to hold where it is evaluated.
pub fn operands_with_facts(workspace: &Workspace, term: Term) -> Vec<(Term, Option<Term>)> {
    let Some([test, then, otherwise]) = workspace.as_ite(term) else {
        return workspace.args(term).iter().map(|&arg| (arg, None)).collect();
    };
    vec![(test, None), (then, Some(test)), (otherwise, Some(workspace.formula_of((test, false))))]
}

/// Where a call is proved to halt, in plain words and one fact at a time.
pub fn domain_facts(workspace: &Workspace, call: Term) -> Result<Vec<Term>> {
    Ok(workspace.conjuncts(workspace.simplified(workspace.domain_at(call)?)?))
}

/// All values of `Bool`, or of a type whose constructors have no fields.
pub fn values_of(workspace: &Workspace, ty: Type) -> Option<Vec<Term>> {
    let Type::Data(id) = ty else {
        return (ty == Type::Bool).then(|| vec![workspace.bool(true), workspace.bool(false)]);
    };
    let constructors = (0 as Tag..).zip(&workspace.program()[id].constructors);
    let value = |tag| workspace.apply(Op::Construct(id, tag), &[]);
    constructors.map(|(tag, constructor)| constructor.fields.is_empty().then(|| value(tag))).collect()
}
