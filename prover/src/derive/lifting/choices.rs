//! An aggregate over the subsequences of a list becomes a recursion that takes or leaves each element.
//!
//! Where a test such as `sum(s) <= room` does not separate, the recursion carries what it needs to know of the elements
//! already taken: their sum, whether one of them passed a test, or the last of them. Its calls then overlap, and are
//! tabulated.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_vm::{FuncId, Type};

use super::auxiliary::Kind;
use super::separate::Separation;
use super::{Container, Lifting, monoid_of, source_of, with_source};
use crate::derive::monoid::Monoid;
use crate::derive::unfolder::Unfolder;
use crate::logic::Binding;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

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

pub fn take_or_leave(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (params, body) = workspace.view(host)?;
    for pipeline in workspace.outermost_loops(body) {
        if !workspace.is_flat(workspace.ty(pipeline)) || workspace.recurses(host, pipeline) {
            continue;
        }
        let Some(source) = source_of(workspace, pipeline, &|list| doubles(workspace, list))? else { continue };
        let mut draft = Draft::default();
        let Some(restated) = restate(workspace, &mut draft, host, pipeline, source)? else { continue };
        draft.replace(workspace, host, &params, workspace.replace(body, &[(pipeline, restated)]));
        let step = format!("lifting: {} takes or leaves each element", workspace.phrase(pipeline)?);
        return draft.commit(workspace, base, step);
    }
    Ok(None)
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

fn restate(
    workspace: &mut Workspace,
    draft: &mut Draft,
    host: FuncId,
    pipeline: Term,
    source: Term,
) -> Result<Option<Term>> {
    let Some(container) = Container::of(workspace, workspace.ty(source)) else { return Ok(None) };
    let (items, rest) = (workspace.named_variable("items", container.ty), container.fields[0]);
    let whole = with_source(workspace, pipeline, source, items)?;
    let on = |list| Unfolder::thorough(workspace).normalise(workspace.replace(whole, &[(items, list)]));
    let (start, share) = (on(container.empty)?, on(container.singleton(workspace))?);
    let always = workspace.bool(true);
    let Some(monoid) = monoid_of(workspace, &container, (whole, items), start, share)? else { return Ok(None) };
    let (kind, (guard, value)) = match monoid {
        Monoid::Sum => (Kind::Sum, (always, workspace.tidy(workspace.sub(share, start))?)),
        Monoid::Any => (Kind::Exists, (always, share)),
        Monoid::All => (Kind::Exists, (always, workspace.not(share))),
        Monoid::Extreme(extreme) => (Kind::Extreme(extreme), contender(workspace, monoid, share, start)),
        _ => return Ok(None),
    };
    let element = workspace.fresh(workspace.element_of(workspace.ty(rest)).expect("it is a list"));
    let taking = Taking { element, rest, longer: workspace.cons(element, rest) };
    // What every subsequence gains alike is added to the best of them, and need not be remembered.
    let gain = taking.share(workspace, value, Monoid::Sum)?.filter(|_| matches!(kind, Kind::Extreme(_)));
    let (mut memories, mut wholes) = (Vec::new(), Binding::new());
    for feature in workspace.outermost_loops(if gain.is_some() { guard } else { workspace.ite(guard, value, value) }) {
        if workspace.contains(feature, rest) {
            let Some(memory) = taking.memory(workspace, feature)? else { return Ok(None) };
            wholes.push((feature, memory.whole));
            memories.push(memory);
        }
    }
    let value = if gain.is_some() { value } else { workspace.replace(value, &wholes) };
    let over = Separation { container, element: vec![rest], statics: Vec::new(), monoid, items, start };
    let guard = workspace.replace(guard, &wholes);
    let aggregate = Lifting::default().auxiliary(workspace, &over, kind, guard, value)?;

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
        let finished = match monoid {
            Monoid::Extreme(_) => {
                workspace.ite(workspace.is_none(call), start, with_start(workspace.field(1, 0, call)))
            }
            Monoid::All => with_start(workspace.not(call)),
            _ => with_start(call),
        };
        Unfolder::cautious(workspace).normalise(finished)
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
    finish(workspace.with_argument(own, 0, workspace.args(source)[0])).map(Some)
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

    fn memory(&self, workspace: &mut Workspace, feature: Term) -> Result<Option<Memory>> {
        let always = workspace.bool(true);
        for (monoid, start) in
            [(Monoid::Sum, workspace.int(0)), (Monoid::All, always), (Monoid::Any, workspace.bool(false))]
        {
            if let Some(share) = self.share(workspace, feature, monoid)? {
                let name = format!("{}_taken", workspace.gist(feature));
                let variable = workspace.named_variable(&name, workspace.ty(feature));
                let [next, whole] = [share, feature].map(|more| monoid.combine(workspace, variable, more));
                return Ok(Some(Memory { variable, start, next, whole, allows: always }));
            }
        }
        if workspace.ty(feature) != Type::Bool {
            return Ok(None);
        }
        // A test between neighbours needs the last element that was taken.
        let ty =
            workspace.named_type(&format!("prelude::Option<{}>", workspace.type_name(workspace.ty(self.element))))?;
        let Type::Data(id) = ty else { unreachable!("an option is data") };
        let variable = workspace.named_variable("last_taken", ty);
        let (is_first, last) = (workspace.is_none(variable), workspace.field(1, 0, variable));
        let follows = self.on_elements(workspace, feature, &[last, self.element])?;
        Ok(Some(Memory {
            variable,
            start: workspace.apply(Op::Construct(id, 0), &[]),
            next: workspace.apply(Op::Construct(id, 1), &[self.element]),
            whole: workspace.ite(is_first, feature, self.on(workspace, feature, workspace.cons(last, self.rest))),
            allows: workspace.ite(is_first, always, follows),
        }))
    }
}
