//! A scan that keeps a running total becomes a question about a list whose elements carry the total before them.
//!
//! Wherever the scan starts, its own total differs from theirs by a constant. A search tree of the totals can therefore
//! count the segments with a given sum, or add up the elements before a given place.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::index::keep_tree;
use crate::auto::Advice;
use crate::derive::follow_up;
use crate::derive::monoid::Monoid;
use crate::derive::unfolder::Unfolder;
use crate::logic::Binding;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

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

pub fn keep_tree_of_totals(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if workspace.functions.group(host).len() != 1 || workspace.halves(host)? {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let is_inner = |part| workspace.is_loop(part) && workspace.callee(part) != Some(host);
    let inner = workspace.subterms_where(&[body], is_inner).into_iter().filter_map(|call| workspace.callee(call));
    for f in inner.unique().collect_vec() {
        let Some(scan) = Scan::of(workspace, f)? else { continue };
        let restated = scan.restate(workspace, base, host, &params, body)?;
        if let Some(indexed) = follow_up(workspace, base, restated, keep_tree)? {
            return Ok(Some(indexed));
        }
    }
    Ok(None)
}

/// What a turn adds to a total, also where it chooses between sums.
fn gain(workspace: &Workspace, total: Term, later: Term) -> Result<Term> {
    match workspace.as_ite(later) {
        Some([test, then, otherwise]) => {
            Ok(workspace.ite(test, gain(workspace, total, then)?, gain(workspace, total, otherwise)?))
        }
        None => workspace.tidy(workspace.sub(later, total)),
    }
}

impl Scan {
    fn of(workspace: &Workspace, f: FuncId) -> Result<Option<Scan>> {
        if workspace.functions.group(f).len() != 1 || !workspace.is_flat(workspace.program()[f].result) {
            return Ok(None);
        }
        let (params, body) = workspace.view(f)?;
        let (call, calls) =
            (workspace.call(f, &params), workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(f)));
        let (&[next], Some(list)) = (&calls[..], workspace.walked_list(&params, &calls)) else { return Ok(None) };
        let changes = params.iter().copied().zip(workspace.args(next).to_vec());
        let changes = changes.filter(|&(param, next)| param != next && param != list).collect_vec();
        if changes.is_empty() || changes.iter().any(|&(total, _)| workspace.ty(total) != Type::Int) {
            return Ok(None);
        }
        let gain = |(total, later)| Ok((total, gain(workspace, total, later)?));
        let (gains, empty) =
            (changes.into_iter().map(gain).collect::<Result<Binding>>()?, workspace.empty_list(workspace.ty(list)));
        let on = |part| Unfolder::new(workspace).normalise(workspace.replace(call, &[(list, part)]));
        let (unit, single) = (on(empty)?, on(workspace.cons(workspace.field(1, 0, list), empty))?);
        let is_entangled = |&(total, gain): &(Term, Term)| {
            workspace.variables(&[gain]).iter().any(|&variable| variable != list) || workspace.contains(unit, total)
        };
        if gains.iter().any(is_entangled) {
            return Ok(None);
        }
        for monoid in Monoid::on(workspace, workspace.ty(call)) {
            let share = if monoid == Monoid::Sum { workspace.tidy(workspace.sub(single, unit))? } else { single };
            let law = workspace.or(workspace.is_none(list), workspace.eq(call, monoid.combine(workspace, share, next)));
            if workspace.survives_tests(law)? {
                return Ok(Some(Scan { call, params, list, gains, share, unit, monoid }));
            }
        }
        Ok(None)
    }

    /// Has a loop scan the marked list instead: one that it walks along, or one that stays the same.
    fn restate(
        &self,
        workspace: &mut Workspace,
        base: &Version,
        host: FuncId,
        params: &[Term],
        body: Term,
    ) -> Result<Option<Version>> {
        let place = |param| self.params.iter().position(|&other| other == param).expect("it is a parameter");
        let list_at = place(self.list);
        let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
        let scans = workspace.subterms_where(&[body], |part| workspace.op(part) == workspace.op(self.call));
        let Some(xs) = workspace.selected_from(workspace.args(scans[0])[list_at]) else { return Ok(None) };
        let position = params.iter().position(|&param| param == xs).expect("it is a parameter");
        let is_walked = workspace.walked_list(params, &calls) == Some(xs);
        if workspace.ty(xs) != workspace.ty(self.list) || (!is_walked && workspace.definition(host)?.varies[position]) {
            return Ok(None);
        }
        let (mut draft, own) = (Draft::default(), workspace.call(host, params));
        let (marking, pass) = self.declare(workspace, &mut draft)?;
        let ys = workspace.named_variable("marked", workspace.program()[marking].result);
        let mut variables = params.to_vec();
        match is_walked {
            true => variables[position] = ys,
            false => variables.push(ys),
        }
        let symbol =
            draft.declare(workspace, &format!("{}_marked", workspace.stem(host)), &variables, workspace.ty(own))?;

        let ([head, tail], [first, rest]) =
            [xs, ys].map(|list| [0, 1].map(|index| workspace.field(1, index, list))).into();
        let mut images = Vec::new();
        if is_walked {
            images.extend([(workspace.is_none(xs), workspace.is_none(ys)), (head, workspace.field(0, 0, first))]);
        }
        for call in workspace.subterms_where(&[body], |part| calls.contains(&part) || scans.contains(&part)) {
            let mut args = workspace.args(call).to_vec();
            let (f, list) = match args.get(list_at).filter(|_| scans.contains(&call)) {
                None if is_walked => (symbol, Some((position, rest))),
                None => (symbol, None),
                Some(&list) if list == xs || (list == tail && is_walked) => {
                    for (index, &(total, gain)) in (1..).zip(&self.gains).filter(|_| is_walked) {
                        let passed =
                            if list == xs { workspace.int(0) } else { workspace.replace(gain, &[(self.list, xs)]) };
                        let offset = workspace.add(workspace.field(0, index, first), passed);
                        args[place(total)] = workspace.tidy(workspace.sub(args[place(total)], offset))?;
                    }
                    (pass, Some((list_at, if list == xs { ys } else { rest })))
                }
                Some(_) => return Ok(None),
            };
            match list {
                Some((index, list)) => args[index] = list,
                None => args.push(ys),
            }
            let args = args.iter().map(|&arg| workspace.replace(arg, &images)).collect_vec();
            images.push((call, workspace.call(f, &args)));
        }
        let turn = workspace.replace(body, &images);
        if is_walked && workspace.contains(turn, xs) {
            return Ok(None);
        }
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
        draft.commit(workspace, base, format!("restating: {} reads running totals", workspace.phrase(self.call)?))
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
            self.gains
                .iter()
                .zip(amounts)
                .map(|(&(total, _), &amount)| (total, workspace.add(total, amount)))
                .collect_vec()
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
