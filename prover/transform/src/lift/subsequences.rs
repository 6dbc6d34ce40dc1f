//! Subsequence fusion: an aggregate over the subsequences of a list takes or leaves each element instead.
//!
//! ```text
//! before  f(xs, room) = len([s for s in subsequences(xs) if sum(s) <= room])
//! after   g([x, ..rest], room, taken) = g(rest, room, taken) + g(rest, room, taken + x)
//! ```
//!
//! The recursion carries what it needs to know of the elements already taken, which must be their sum, whether one of
//! them passed a test, or the last of them. Its calls then overlap, and are tabulated.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Binding, Result};
use specc_loops::source_of;
use specc_program::Decline::{IsNot, Needs};
use specc_program::{Decline, Draft, Monoid, Outcome, Unfolder, Version, Workspace};
use specc_vm::{FuncId, Type};

use super::aggregate::Aggregate;
use super::auxiliaries::{Auxiliaries, Kind, Query};
use crate::Transformation;

const NO_SUBSEQUENCES: Decline = Needs("a sum, a best or a test over all subsequences of a list");

/// What stands for the elements already taken, in one costly term over the subsequence.
struct Memory {
    variable: Term,
    /// Its value before anything is taken, and once one more element is.
    start: Term,
    next: Term,
    /// The term for the whole subsequence, over the variable and the elements still to be taken.
    whole: Term,
    /// Whether that element may be taken at all.
    allows: Term,
}

/// A subsequence, and one more element in front of it.
struct Taking {
    element: Term,
    rest: Term,
    longer: Term,
}

pub struct SubsequenceFusion;

impl Transformation for SubsequenceFusion {
    const NAME: &str = "subsequence fusion";
    const TAKES_ANY_FUNCTION: bool = true;
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (params, body) = workspace.view(host)?;
        let (pipeline, restated, mut draft) =
            NO_SUBSEQUENCES.unless_any(workspace.outermost_loops(body), |pipeline| {
                NO_SUBSEQUENCES
                    .unless(workspace.is_flat(workspace.ty(pipeline)) && !workspace.recurses(host, pipeline))?;
                let source =
                    source_of(workspace, pipeline, &|list| doubles(workspace, list))?.ok_or(NO_SUBSEQUENCES)?;
                let mut draft = Draft::default();
                Ok((pipeline, restate(workspace, &mut draft, host, pipeline, source)?, draft))
            })?;
        draft.replace(workspace, host, &params, workspace.replace(body, &[(pipeline, restated)]));
        let step = format!("subsequence fusion: {} takes or leaves each element", workspace.phrase(pipeline)?);
        draft.commit(workspace, base, step)
    }
}

/// Whether a call makes eight lists of one with three elements.
fn doubles(workspace: &Workspace, call: Term) -> bool {
    let &[list] = &*workspace.args(call) else { return false };
    let ty = workspace.ty(list);
    let element = workspace.element_of(ty).and_then(|element| workspace.default_value(element));
    let (Some(element), true) = (element, workspace.element_of(workspace.ty(call)) == Some(ty)) else { return false };
    let three = (0..3).fold(workspace.empty_list(ty), |rest, _| workspace.cons(element, rest));
    let lists = workspace.computed(workspace.with_argument(call, 0, three));
    workspace.is_value(lists)
        && std::iter::successors(Some(lists), |&list| workspace.args(list).get(1).copied()).count() == 9
}

fn restate(workspace: &mut Workspace, draft: &mut Draft, host: FuncId, pipeline: Term, source: Term) -> Outcome<Term> {
    let read = Aggregate::of(workspace, pipeline, source)?;
    let Aggregate { ref container, whole, start, share, .. } = read;
    let (items, rest, always) = (container.items, container.fields[0], workspace.bool(true));
    let (monoid, kind, (guard, value)) = match read.monoid(workspace)? {
        Some(sum @ Monoid::Sum) => (sum, Kind::Sum, (always, workspace.tidy(workspace.sub(share, start))?)),
        Some(any @ Monoid::Any) => (any, Kind::Exists, (always, share)),
        Some(all @ Monoid::All) => (all, Kind::Exists, (always, workspace.not(share))),
        Some(best @ Monoid::Extreme(which)) => (best, Kind::Extreme(which), contender(workspace, best, share, start)),
        _ => return Err(IsNot(pipeline, "a sum, a count, a maximum, a minimum, an `any` or an `all`")),
    };
    let element = workspace.fresh(workspace.element_of(workspace.ty(rest)).expect("it is a list"));
    let taking = Taking { element, rest, longer: workspace.cons(element, rest) };
    // What every subsequence gains alike is added to the best of them, and need not be remembered.
    let gain = taking.share(workspace, value, Monoid::Sum)?.filter(|_| matches!(kind, Kind::Extreme(_)));
    let (mut memories, mut wholes) = (Vec::new(), Binding::new());
    for feature in workspace.outermost_loops(if gain.is_some() { guard } else { workspace.ite(guard, value, value) }) {
        if workspace.contains(feature, rest) {
            let memory = taking.memory(workspace, feature)?;
            wholes.push((feature, memory.whole));
            memories.push(memory);
        }
    }
    let value = if gain.is_some() { value } else { workspace.replace(value, &wholes) };
    let guard = workspace.replace(guard, &wholes);
    let aggregate = Auxiliaries::default().answer(workspace, container, Query { kind, guard, value })?;

    let (list, ty) = (workspace.named_variable("xs", workspace.ty(rest)), workspace.ty(aggregate));
    let params = [&[list], &workspace.args(aggregate)[1..]].concat();
    let symbol = draft.declare(workspace, &format!("{}_choosing", workspace.stem(host)), &params, ty)?;
    let (own, nothing) = (workspace.call(symbol, &params), workspace.default_value(ty).expect("it is flat"));
    let on = |list| workspace.with_argument(aggregate, 0, list);
    let taken = |call: Term| {
        let call = workspace.replace(call, &memories.iter().map(|memory| (memory.variable, memory.next)).collect_vec());
        let gained = gain.map_or(call, |gain| {
            let Type::Data(id) = ty else { unreachable!("an extreme is optional") };
            let more = workspace.apply(Op::Construct(id, 1), &[workspace.add(gain, workspace.field(1, 0, call))]);
            workspace.ite(workspace.is_none(call), nothing, more)
        });
        let tests = memories.iter().map(|memory| memory.allows).filter(|&test| test != always).collect_vec();
        workspace.computed(workspace.ite(workspace.all(&tests), gained, nothing))
    };
    let join = |a, b| kind.monoid(ty).combine(workspace, a, b);
    let (later, head) = (workspace.with_argument(own, 0, workspace.field(1, 1, list)), workspace.field(1, 0, list));
    let of = |list| workspace.with_argument(source, 0, list);
    let ended = Unfolder::new(workspace).normalise(on(of(workspace.empty_list(workspace.ty(list)))))?;
    let step = workspace.replace(join(later, taken(later)), &[(element, head)]);
    let step = Unfolder::cautious(workspace).normalise(step)?;
    let comment = "Leaves or takes each element, given what matters about those already taken.".to_owned();
    draft.define(symbol, comment, workspace.ite(workspace.is_none(list), ended, step));

    let starts = memories.iter().map(|memory| (memory.variable, memory.start)).collect_vec();
    let finish = |call: Term| {
        let call = workspace.replace(call, &starts);
        let with_start = |value| monoid.combine(workspace, start, value);
        Unfolder::cautious(workspace).normalise(match kind {
            Kind::Extreme(_) => workspace.ite(workspace.is_none(call), start, with_start(workspace.field(1, 0, call))),
            _ if monoid == Monoid::All => with_start(workspace.not(call)),
            _ => with_start(call),
        })
    };
    // The source makes its lists from those for the tail, in one pass or as two halves.
    let made = workspace.replace(Unfolder::new(workspace).normalise(of(taking.longer))?, &[(of(rest), items)]);
    if workspace.callee(made).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append) {
        let other = workspace.fresh(workspace.ty(items));
        let joined = workspace.apply(workspace.op(made), &[items, other]);
        draft.claim(vec![workspace.eq(on(joined), join(aggregate, on(other)))]);
        for &half in workspace.args(made).iter().filter(|&&half| half != items) {
            draft.claim(vec![workspace.eq(on(half), taken(aggregate))]);
        }
    } else {
        draft.claim(vec![workspace.eq(on(made), join(aggregate, taken(aggregate)))]);
    }
    draft.claim(vec![workspace.eq(own, on(of(list)))]);
    draft.claim(vec![workspace.eq(whole, finish(aggregate)?)]);
    Ok(finish(workspace.with_argument(own, 0, workspace.args(source)[0]))?)
}

/// When a subsequence has a say in an extreme, and with what number.
fn contender(workspace: &Workspace, monoid: Monoid, share: Term, start: Term) -> (Term, Term) {
    let (test, kept) = match (monoid.split(workspace, share), workspace.as_ite(share)) {
        (Some([a, b]), _) if a == start || b == start => {
            return contender(workspace, monoid, if a == start { b } else { a }, start);
        }
        (_, Some([test, kept, other])) if other == start => (test, kept),
        (_, Some([test, other, kept])) if other == start => (workspace.not(test), kept),
        _ => return (workspace.bool(true), share),
    };
    let (guard, value) = contender(workspace, monoid, kept, start);
    (if workspace.is_value(guard) { test } else { workspace.and(test, guard) }, value)
}

impl Taking {
    fn on(&self, workspace: &Workspace, feature: Term, list: Term) -> Term {
        workspace.replace(feature, &[(self.rest, list)])
    }

    fn on_elements(&self, workspace: &Workspace, feature: Term, elements: &[Term]) -> Result<Term> {
        let empty = workspace.empty_list(workspace.ty(self.rest));
        let list = elements.iter().rfold(empty, |rest, &element| workspace.cons(element, rest));
        Unfolder::new(workspace).normalise(self.on(workspace, feature, list))
    }

    /// What the element contributes to a feature, if the monoid combines that with the feature of the rest.
    fn share(&self, workspace: &Workspace, feature: Term, monoid: Monoid) -> Result<Option<Term>> {
        if !Monoid::on(workspace, workspace.ty(feature)).contains(&monoid) {
            return Ok(None);
        }
        let mut share = self.on_elements(workspace, feature, &[self.element])?;
        if monoid == Monoid::Sum {
            share = workspace.tidy(workspace.sub(share, self.on_elements(workspace, feature, &[])?))?;
        }
        let law = workspace.eq(self.on(workspace, feature, self.longer), monoid.combine(workspace, share, feature));
        Ok(workspace.survives_tests(law)?.then_some(share))
    }

    fn memory(&self, workspace: &mut Workspace, feature: Term) -> Outcome<Memory> {
        let (always, never) = (workspace.bool(true), workspace.bool(false));
        for (monoid, start) in [(Monoid::Sum, workspace.int(0)), (Monoid::All, always), (Monoid::Any, never)] {
            if let Some(share) = self.share(workspace, feature, monoid)? {
                let name = format!("{}_taken", workspace.gist(feature));
                let variable = workspace.named_variable(&name, workspace.ty(feature));
                let [next, whole] = [share, feature].map(|more| monoid.combine(workspace, variable, more));
                return Ok(Memory { variable, start, next, whole, allows: always });
            }
        }
        IsNot(feature, "a sum or a test of the chosen elements").unless(workspace.ty(feature) == Type::Bool)?;
        // A test between neighbours needs the last element that was taken.
        let element = workspace.type_name(workspace.ty(self.element));
        let ty = workspace.named_type(&format!("prelude::Option<{element}>"))?;
        let Type::Data(id) = ty else { unreachable!("an option is data") };
        let variable = workspace.named_variable("last_taken", ty);
        let (is_first, last) = (workspace.is_none(variable), workspace.field(1, 0, variable));
        let follows = self.on_elements(workspace, feature, &[last, self.element])?;
        Ok(Memory {
            variable,
            start: workspace.apply(Op::Construct(id, 0), &[]),
            next: workspace.apply(Op::Construct(id, 1), &[self.element]),
            whole: workspace.ite(is_first, feature, self.on(workspace, feature, workspace.cons(last, self.rest))),
            allows: workspace.ite(is_first, always, follows),
        })
    }
}
