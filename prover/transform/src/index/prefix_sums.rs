//! Prefix sums: a scan with a running total becomes a search of a list whose elements carry the total before them.
//!
//! ```text
//! before  f([x, ..rest]) = reaches_zero(rest, x) || f(rest), where `reaches_zero` adds each element to its total
//! after   f([(x, s), ..rest]) = any([t + y == s for (y, t) in rest]) || f(rest), on `with_totals(xs, 0)`
//! ```
//!
//! Wherever the scan starts, its own total differs from theirs by a constant, so a search tree of the totals can answer
//! it. What an element adds must depend on it alone, and the loop must walk along the list or leave it as it is.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Result};
use specc_program::Decline::Needs;
use specc_program::{Draft, Monoid, Outcome, Unfolder, Version, Workspace};
use specc_solver::Advice;
use specc_verify::divides_its_counter;
use specc_vm::{FuncId, Type};

use super::searches;
use crate::Transformation;

const SCAN: &str = "a loop that goes through a list with a running total at every turn";

/// A recursion along a list that combines a share of each element, and adds to some integers as it goes.
struct Scan {
    /// Over `params`.
    call: Term,
    params: Vec<Term>,
    list: Term,
    /// Each of those, with what the head of the list adds to it.
    gains: Binding,
    /// The head's share of the result.
    share: Term,
    unit: Term,
    monoid: Monoid,
}

pub struct PrefixSums;

impl Transformation for PrefixSums {
    const NAME: &str = "prefix-sum indexing";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        Needs(SCAN).unless(workspace.functions.group(host).len() == 1 && !divides_its_counter(workspace, host)?)?;
        let (params, body) = workspace.view(host)?;
        let inner = searches(workspace, host, body).into_iter().map(|search| workspace.called(search));
        let (inner, own) = (inner.unique().collect_vec(), workspace.call(host, &params));
        Needs(SCAN).unless_any(inner, |f| Scan::of(workspace, f)?.restate(workspace, base, own, body))
    }
}

/// What a turn adds to a total, also where it chooses between sums.
fn gain(workspace: &Workspace, total: Term, later: Term) -> Result<Term> {
    let gain = |later| gain(workspace, total, later);
    match workspace.as_ite(later) {
        Some([test, then, otherwise]) => Ok(workspace.ite(test, gain(then)?, gain(otherwise)?)),
        None => workspace.tidy(workspace.sub(later, total)),
    }
}

impl Scan {
    fn of(workspace: &Workspace, f: FuncId) -> Outcome<Scan> {
        Needs(SCAN)
            .unless(workspace.functions.group(f).len() == 1 && workspace.is_flat(workspace.program()[f].result))?;
        let (params, body) = workspace.view(f)?;
        let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(f));
        let [next] = calls[..] else { return Err(Needs(SCAN)) };
        let list = workspace.walked_list(&params, &calls).ok_or(Needs(SCAN))?;
        let changes = params.iter().copied().zip(workspace.args(next).to_vec());
        let changes = changes.filter(|&(param, next)| param != next && param != list).collect_vec();
        Needs(SCAN).unless(changes.iter().map(|&(total, _)| workspace.ty(total)).all_equal_value() == Ok(Type::Int))?;
        let gains = changes.into_iter().map(|(total, later)| Ok((total, gain(workspace, total, later)?)));
        let gains = gains.collect::<Result<Binding>>()?;
        let (call, empty) = (workspace.call(f, &params), workspace.empty_list(workspace.ty(list)));
        let on = |part| Unfolder::new(workspace).normalise(workspace.replace(call, &[(list, part)]));
        let (unit, single) = (on(empty)?, on(workspace.cons(workspace.field(1, 0, list), empty))?);
        let is_entangled = |&(total, gain): &(Term, Term)| {
            workspace.variables(&[gain]).iter().any(|&variable| variable != list) || workspace.contains(unit, total)
        };
        Needs(SCAN).unless(!gains.iter().any(is_entangled))?;
        for monoid in Monoid::on(workspace, workspace.ty(call)) {
            let share = if monoid == Monoid::Sum { workspace.tidy(workspace.sub(single, unit))? } else { single };
            let law = workspace.or(workspace.is_none(list), workspace.eq(call, monoid.combine(workspace, share, next)));
            if workspace.survives_tests(law)? {
                return Ok(Scan { call, params, list, gains, share, unit, monoid });
            }
        }
        Err(Needs("an inner loop whose result is a sum, a count, an `any`, an `all` or an extreme"))
    }

    /// Has a loop scan the marked list instead: one that it walks along, or one that stays the same.
    fn restate(&self, workspace: &mut Workspace, base: &Version, own: Term, body: Term) -> Outcome<Version> {
        const SAME_LIST: &str = "an inner loop over a list that the outer one walks along or leaves as it is";
        let (host, params) = (workspace.called(own), &workspace.args(own).to_vec());
        let place = |param| self.params.iter().position(|&other| other == param).expect("it is a parameter");
        let list_at = place(self.list);
        let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
        let scans = workspace.subterms_where(&[body], |part| workspace.op(part) == workspace.op(self.call));
        let xs = workspace.selected_from(workspace.args(scans[0])[list_at]).ok_or(Needs(SAME_LIST))?;
        let position = params.iter().position(|&param| param == xs).expect("it is a parameter");
        let is_walked = workspace.walked_list(params, &calls) == Some(xs);
        let is_in_reach = is_walked || !workspace.definition(host)?.varies[position];
        Needs(SAME_LIST).unless(workspace.ty(xs) == workspace.ty(self.list) && is_in_reach)?;
        let (mut draft, name) = (Draft::default(), format!("{}_marked", workspace.stem(host)));
        let (marking, pass) = self.declare(workspace, &mut draft)?;
        let ys = workspace.named_variable("marked", workspace.program()[marking].result);
        let with_marked = |args: &[Term], list| match is_walked {
            true => [&args[..position], &[list], &args[position + 1..]].concat(),
            false => [args, &[ys]].concat(),
        };
        let variables = with_marked(params, ys);
        let symbol = draft.declare(workspace, &name, &variables, workspace.ty(own))?;

        let [head, tail] = [0, 1].map(|index| workspace.field(1, index, xs));
        let [first, rest] = [0, 1].map(|index| workspace.field(1, index, ys));
        let walking = [(workspace.is_none(xs), workspace.is_none(ys)), (head, workspace.field(0, 0, first))];
        let mut images = if is_walked { walking.to_vec() } else { Vec::new() };
        for call in workspace.subterms_where(&[body], |part| calls.contains(&part) || scans.contains(&part)) {
            let mut args = workspace.args(call).to_vec();
            let (f, args) = if scans.contains(&call) {
                let is_whole = args[list_at] == xs;
                Needs(SAME_LIST).unless(is_whole || (args[list_at] == tail && is_walked))?;
                for (index, &(total, gain)) in (1..).zip(&self.gains).filter(|_| is_walked) {
                    let passed = if is_whole { workspace.int(0) } else { workspace.replace(gain, &[(self.list, xs)]) };
                    let offset = workspace.add(workspace.field(0, index, first), passed);
                    args[place(total)] = workspace.tidy(workspace.sub(args[place(total)], offset))?;
                }
                args[list_at] = if is_whole { ys } else { rest };
                (pass, args)
            } else {
                (symbol, with_marked(&args, rest))
            };
            let args = args.iter().map(|&arg| workspace.replace(arg, &images)).collect_vec();
            images.push((call, workspace.call(f, &args)));
        }
        let turn = workspace.replace(body, &images);
        Needs("a list whose rest only one inner loop reads").unless(!is_walked || !workspace.contains(turn, xs))?;
        let (domain, measure) = (workspace.domain_at(own)?, workspace.measure_at(own)?);
        draft.define(symbol, workspace.comment_on(host), turn);
        if !is_walked {
            draft.advise(symbol, Advice { domain: Some(domain), measure });
        }
        let from = |start: &dyn Fn() -> Term| {
            let args = [xs].into_iter().chain(self.gains.iter().map(|_| start())).collect_vec();
            workspace.replace(workspace.call(symbol, &variables), &[(ys, workspace.call(marking, &args))])
        };
        let general = from(&|| if is_walked { workspace.fresh(Type::Int) } else { workspace.int(0) });
        draft.claim(vec![workspace.provided(domain, workspace.eq(general, own))]);
        draft.replace(workspace, host, params, from(&|| workspace.int(0)));
        let step = format!("prefix sums: {} reads running totals", workspace.phrase(self.call)?);
        draft.commit(workspace, base, step)
    }

    /// The function that marks each element with the total before it, and the scan as a pass over such a list.
    fn declare(&self, workspace: &mut Workspace, draft: &mut Draft) -> Result<(FuncId, FuncId)> {
        let (xs, head) = (self.list, workspace.field(1, 0, self.list));
        let befores = self.gains.iter().map(|_| workspace.named_variable("before", Type::Int)).collect_vec();
        let (given, fields) = ([&[xs], &befores[..]].concat(), [&[head], &befores[..]].concat());
        let mark = workspace.tuple_type(&fields.iter().map(|&field| workspace.ty(field)).collect_vec())?;
        let ty = workspace.named_type(&format!("List<{}>", workspace.type_name(Type::Data(mark))))?;
        let ys = workspace.named_variable("marked", ty);
        let params = self.params.iter().map(|&param| if param == xs { ys } else { param }).collect_vec();
        let marking = draft.declare(workspace, "with_totals", &given, ty)?;
        let pass = draft.declare(workspace, "over_totals", &params, workspace.ty(self.call))?;

        let afters = befores.iter().zip(&self.gains).map(|(&before, &(_, gain))| workspace.add(before, gain));
        let later = workspace.call(marking, &[workspace.field(1, 1, xs)].into_iter().chain(afters).collect_vec());
        let longer = workspace.cons(workspace.apply(Op::Construct(mark, 0), &fields), later);
        let comment = "Each element with the total of those before it.".to_owned();
        draft.define(marking, comment, workspace.ite(workspace.is_none(xs), workspace.empty_list(ty), longer));

        let on = |list| workspace.replace(workspace.call(pass, &params), &[(ys, list)]);
        let raised = |amounts: &[Term]| {
            let totals = self.gains.iter().map(|&(total, _)| total);
            totals.zip(amounts).map(|(total, &amount)| (total, workspace.add(total, amount))).collect_vec()
        };
        let marked = workspace.args(workspace.rebuilt(mark, 0, workspace.field(1, 0, ys)));
        let share = workspace.replace(self.share, &[&[(head, marked[0])], &raised(&marked[1..])[..]].concat());
        let step = self.monoid.combine(workspace, share, on(workspace.field(1, 1, ys)));
        draft.define(pass, String::new(), workspace.ite(workspace.is_none(ys), self.unit, step));
        let scanned = workspace.replace(self.call, &raised(&befores));
        draft.claim(vec![workspace.eq(on(workspace.call(marking, &given)), scanned)]);
        Ok((marking, pass))
    }
}
