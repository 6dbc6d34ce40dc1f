//! Cursors: a loop that reads a list at places which move on by one at each turn keeps the list from each such place on.
//!
//! A sum over a window of fixed length then loses the element at one cursor and gains that at another.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use super::unfolder::{LAW_EFFORT, Unfolder};
use crate::auto::{Advice, Induction};
use crate::logic::{Binding, Fact};
use crate::meter::{Result, Stop, refuse};
use crate::source::{Draft, Version, Workspace};

/// A costly term over the loop's parameters that becomes a parameter too.
struct Kept {
    meaning: Term,
    variable: Term,
    /// Its value at the next turn, over the variables.
    update: Term,
}

struct Cursors {
    host: FuncId,
    /// The parameters that no turn changes.
    fixed: Vec<Term>,
    /// Those that every turn moves on by one: a counter, or a list that loses its head.
    moving: Binding,
    kept: Vec<Kept>,
    /// Instances of the laws that the updates and the reads rest on.
    facts: Vec<Fact>,
}

pub fn keep_cursors(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if workspace.functions.group(host).len() != 1 {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
    let mut cursors = Cursors { host, fixed: Vec::new(), moving: Vec::new(), kept: Vec::new(), facts: Vec::new() };
    for (index, &param) in params.iter().enumerate() {
        let onward = match workspace.ty(param) {
            Type::Int => Some(workspace.add(param, workspace.int(1))),
            ty => workspace.is_list(ty).then(|| workspace.field(1, 1, param)),
        };
        match calls.iter().map(|&call| workspace.args(call)[index]).all_equal_value() {
            Ok(next) if next == param => cursors.fixed.push(param),
            Ok(next) if Some(workspace.tidy(next)?) == onward => cursors.moving.push((param, next)),
            _ => {}
        }
    }
    let turn = cursors.cheapened(workspace, body)?;
    if cursors.kept.is_empty() {
        return Ok(None);
    }

    let (meanings, variables, updates): (Vec<Term>, Vec<Term>, Vec<Term>) =
        cursors.kept.iter().map(|kept| (kept.meaning, kept.variable, kept.update)).multiunzip();
    let (mut draft, own) = (Draft::default(), workspace.call(host, &params));
    let name = format!("{}_window", workspace.stem(host));
    let symbol = draft.declare(workspace, &name, &[&params[..], &variables].concat(), workspace.ty(own))?;
    let turn = workspace.transform(turn, |part| match workspace.callee(part) == Some(host) {
        true => Ok(workspace.call(symbol, &[&workspace.args(part)[..], &updates].concat())),
        false => Ok(part),
    })?;
    let phrases = meanings.iter().map(|&meaning| workspace.phrase(meaning)).collect::<Result<Vec<_>>>()?;
    let comment =
        variables.iter().zip(&phrases).map(|(&kept, phrase)| format!("{} is {phrase}.", workspace.variable_name(kept)));
    draft.define(symbol, { comment }.join("\n"), Unfolder::cautious(workspace).normalise(turn)?);
    let (domain, measure) = (workspace.domain_at(own)?, workspace.measure_at(own)?);
    draft.advise(symbol, Advice { domain: Some(domain), measure: measure.clone() });
    let compiled = draft.compile_as_written(workspace, symbol)?;

    let restated = workspace.call(compiled, &[&params[..], &meanings].concat());
    let conclusion = workspace.eq(own, restated);
    let appeal = |&call: &Term| params.iter().copied().zip(workspace.args(call).iter().copied()).collect_vec();
    let induction = Induction {
        premise: domain,
        conclusion,
        measure: measure.clone(),
        appeals: &calls.iter().map(appeal).collect_vec(),
    };
    let lemma = induction.prove(workspace, |mut context, granted| {
        let as_viewed = context.branch().proves_equal(own, body, &[own], Vec::new())?;
        let Some(unfoldings) = as_viewed.zip(context.opened(restated)?) else { return Ok(None) };
        let mut loops = workspace.subterms_where(&[body, restated], |part| workspace.is_loop(part));
        let gauges = measure.iter().flat_map(|&place| workspace.functions_in(place)).collect_vec();
        loops
            .retain(|&call| workspace.callee(call).is_some_and(|f| !gauges.contains(&f)) && !workspace.is_sealed(call));
        workspace.with_sealed(&loops, || {
            context.proves_after(conclusion, &<[Fact; 2]>::from(unfoldings), [granted, cursors.facts].concat())
        })
    })?;
    let step = format!("cursors: the loop keeps {}", phrases.join(", "));
    let Some(lemma) = lemma else { return workspace.note_unproved(&step, conclusion).map(|()| None) };
    let mut draft = Draft::default();
    draft.rely_on(lemma);
    draft.replace(workspace, host, &params, restated);
    draft.commit(workspace, base, step)
}

/// A term in a list's first element, or `none` if there is none.
fn at_head(workspace: &Workspace, list: Term, (element, term): (Term, Term), none: Term) -> Term {
    workspace.ite(workspace.is_none(list), none, workspace.replace(term, &[(element, workspace.field(1, 0, list))]))
}

fn rest_of(workspace: &Workspace, list: Term) -> Term {
    workspace.ite(workspace.is_none(list), workspace.empty_list(workspace.ty(list)), workspace.field(1, 1, list))
}

/// That a call such as `drop(xs, k)` loses its head when its list does.
fn follows(workspace: &Workspace, call: Term) -> Term {
    let later = workspace.with_argument(call, 0, rest_of(workspace, workspace.args(call)[0]));
    workspace.eq(later, rest_of(workspace, call))
}

fn dropping(workspace: &mut Workspace, list: Term, count: Term) -> Result<Term> {
    workspace.expression("prelude::drop(a, b)", &[list, count], workspace.ty(list))
}

impl Cursors {
    fn is_fixed(&self, workspace: &Workspace, term: Term) -> bool {
        workspace.is_made_of(term, &self.fixed)
    }

    /// Whether an integer grows by one at each turn.
    fn advances(&self, workspace: &Workspace, term: Term) -> bool {
        let known = self.fixed.iter().chain(self.moving.iter().map(|(param, _)| param)).copied().collect_vec();
        let growth = || workspace.tidy(workspace.sub(workspace.replace(term, &self.moving), term)).ok();
        workspace.ty(term) == Type::Int && workspace.is_made_of(term, &known) && growth() == Some(workspace.int(1))
    }

    /// Proves a law if it passes its tests, and notes some of its instances.
    fn rely_on(&mut self, workspace: &Workspace, law: Term, instances: &[&[(Term, Term)]]) -> Result<bool> {
        if !workspace.survives_tests(law)? {
            return Ok(false);
        }
        let Some(law) = workspace.with_passing_lemmas(|| workspace.prove(law, LAW_EFFORT))? else {
            return refuse("a law of the cursors is not proved");
        };
        for binding in instances {
            self.facts.push(workspace.instance(&law, binding)?);
        }
        Ok(true)
    }

    fn variable_for(&self, meaning: Term) -> Option<Term> {
        self.kept.iter().find(|kept| kept.meaning == meaning).map(|kept| kept.variable)
    }

    fn keep(&mut self, workspace: &Workspace, name: &str, meaning: Term, update: impl FnOnce(Term) -> Term) -> Term {
        let variable = workspace.named_variable(name, workspace.ty(meaning));
        self.kept.push(Kept { meaning, variable, update: update(variable) });
        variable
    }

    /// The term with what can be kept up from turn to turn in the place of its costly parts.
    fn cheapened(&mut self, workspace: &mut Workspace, term: Term) -> Result<Term> {
        let mut images = Binding::new();
        for call in workspace.outermost_loops(term) {
            let image = match self.variable_for(call) {
                Some(variable) => variable,
                None if self.is_fixed(workspace, call) => call,
                None if workspace.recurses(self.host, call) => self.inside(workspace, call)?,
                None if let Some(cursor) = self.cursor(workspace, call)? => cursor,
                None if let Some(element) = self.element(workspace, call)? => element,
                None if let Some(total) = self.over_prefix(workspace, call)? => total,
                None if let Some(total) = self.over_range(workspace, call)? => total,
                None => self.inside(workspace, call)?,
            };
            images.push((call, image));
        }
        Ok(workspace.replace(term, &images))
    }

    fn inside(&mut self, workspace: &mut Workspace, call: Term) -> Result<Term> {
        let args: Vec<Term> = workspace.args(call).iter().map(|&arg| self.cheapened(workspace, arg)).try_collect()?;
        Ok(workspace.apply(workspace.op(call), &args))
    }

    /// If a list loses its head as the loop goes on, the test that it does so at this turn.
    fn loses_head(&self, workspace: &Workspace, list: Term) -> Option<Term> {
        workspace.is_list(workspace.ty(list)).then_some(())?;
        match *workspace.args(list) {
            [] => self.moving.iter().any(|&(param, _)| param == list).then(|| workspace.bool(true)),
            [whole, place] if workspace.ty(whole) == workspace.ty(list) && workspace.is_loop(list) => {
                let is_cursor = self.is_fixed(workspace, whole) && self.advances(workspace, place);
                is_cursor.then(|| workspace.le(workspace.int(0), place))
            }
            _ => None,
        }
    }

    /// The variable for `drop(xs, i)`, or the list itself if the loop walks along it.
    fn cursor(&mut self, workspace: &Workspace, list: Term) -> Result<Option<Term>> {
        let Some(moves) = self.loses_head(workspace, list) else { return Ok(None) };
        let &[whole, place] = &*workspace.args(list) else { return Ok(Some(list)) };
        if let Some(variable) = self.variable_for(list) {
            return Ok(Some(variable));
        }
        let [xs, i] = [whole, place].map(|term| workspace.fresh(workspace.ty(term)));
        let at = |whole, place| workspace.apply(workspace.op(list), &[whole, place]);
        let moved = workspace.ite(workspace.le(workspace.int(0), i), at(rest_of(workspace, xs), i), at(xs, i));
        let (law, actual) =
            (workspace.eq(at(xs, workspace.add(i, workspace.int(1))), moved), [(xs, whole), (i, place)]);
        let is_cursor = self.rely_on(workspace, law, &[&actual])?
            && self.rely_on(workspace, follows(workspace, at(xs, i)), &[&actual])?;
        let update = |cursor| workspace.ite(moves, rest_of(workspace, cursor), cursor);
        Ok(is_cursor.then(|| self.keep(workspace, "ahead", list, update)))
    }

    /// `nth(xs, i, default)` is the first element at a cursor.
    fn element(&mut self, workspace: &mut Workspace, call: Term) -> Result<Option<Term>> {
        let (args, ty) = (workspace.args(call).to_vec(), workspace.ty(call));
        let is_read =
            |&arg: &Term| workspace.element_of(workspace.ty(arg)) == Some(ty) && self.is_fixed(workspace, arg);
        let (Some(list), Some(place)) =
            (args.iter().position(is_read), args.iter().position(|&arg| self.advances(workspace, arg)))
        else {
            return Ok(None);
        };
        let any = args.iter().map(|&arg| workspace.fresh(workspace.ty(arg))).collect_vec();
        let (general, actual) =
            (workspace.apply(workspace.op(call), &any), any.iter().copied().zip(args).collect_vec());
        let on_nothing = workspace.with_argument(general, list, workspace.empty_list(workspace.ty(any[list])));
        let default = Unfolder::new(workspace).normalise(on_nothing)?;
        let (ahead, x) = (dropping(workspace, any[list], any[place])?, workspace.fresh(ty));
        let read = at_head(workspace, ahead, (x, x), default);
        // A function of the user's may read the first element at a negative place.
        for read in [workspace.ite(workspace.le(workspace.int(0), any[place]), read, default), read] {
            if self.rely_on(workspace, workspace.eq(general, read), &[&actual])? {
                return self.cheapened(workspace, workspace.replace(read, &actual)).map(Some);
            }
        }
        Ok(None)
    }

    /// The variable for a sum over the first elements of a list that moves, such as `sum(take(rest, k))`.
    fn over_prefix(&mut self, workspace: &mut Workspace, call: Term) -> Result<Option<Term>> {
        let parts = workspace.subterms(&[call]);
        let moving = parts.iter().rev().find_map(|&part| Some((part, self.loses_head(workspace, part)?)));
        let Some((list, moves)) = moving.filter(|_| workspace.ty(call) == Type::Int) else { return Ok(None) };
        let (ty, zero) = (workspace.ty(list), workspace.int(0));
        let [xs, x] = [ty, workspace.element_of(ty).expect("it is a list")].map(|ty| workspace.fresh(ty));
        let total = workspace.replace(call, &[(list, xs)]);
        if !workspace.is_made_of(total, &[&self.fixed[..], &[xs]].concat()) {
            return Ok(None);
        }
        for (user, position) in integer_arguments(workspace, total) {
            let (length, k) = (workspace.args(user)[position], workspace.fresh(Type::Int));
            let general = workspace.replace(total, &[(user, workspace.with_argument(user, position, k))]);
            let (beyond, empty) = (dropping(workspace, xs, k)?, workspace.empty_list(ty));
            let on = |list, length| workspace.replace(general, &[(xs, list), (k, length)]);
            let gain = workspace.sub(on(workspace.cons(x, empty), workspace.int(1)), on(empty, workspace.int(1)));
            let share = (x, Unfolder::new(workspace).normalise(gain)?);
            let slid = |total, [leaving, entering]: [Term; 2]| {
                let [lost, gained] = [leaving, entering].map(|list| at_head(workspace, list, share, zero));
                workspace.add(workspace.sub(total, lost), gained)
            };
            let (next, actual) = (rest_of(workspace, xs), [(xs, list), (k, length)]);
            if workspace.contains(length, xs)
                || !self.rely_on(workspace, workspace.eq(on(next, k), slid(general, [xs, beyond])), &[&actual])?
            {
                continue;
            }
            let Some(cursor) = self.cursor(workspace, list)? else { return Ok(None) };
            self.rely_on(workspace, follows(workspace, beyond), &[&actual])?;
            let update = |beyond| workspace.ite(moves, rest_of(workspace, beyond), beyond);
            let beyond = self.keep(workspace, "beyond", workspace.replace(beyond, &actual), update);
            let update = |total| workspace.ite(moves, slid(total, [cursor, beyond]), total);
            return Ok(Some(self.keep(workspace, "total", call, update)));
        }
        Ok(None)
    }

    /// The variable for a sum over a range with an end that moves, such as `sum([nth(xs, j, 0) for j in i..i + k])`.
    fn over_range(&mut self, workspace: &mut Workspace, call: Term) -> Result<Option<Term>> {
        let counted = |part| Some((part, workspace.counted_loop(workspace.callee(part)?).ok()??));
        let range = workspace.subterms_where(&[call], |part| workspace.is_loop(part)).into_iter().find_map(counted);
        let Some((range, (counter, end))) = range.filter(|_| workspace.ty(call) == Type::Int) else { return Ok(None) };
        let [from, to] = [counter, end].map(|position| workspace.args(range)[position]);
        let pace =
            |end| if self.is_fixed(workspace, end) { Some(0) } else { self.advances(workspace, end).then_some(1) };
        let Some((leaving, entering)) = pace(from).zip(pace(to)) else { return Ok(None) };
        let [low, high] = [(); 2].map(|()| workspace.fresh(Type::Int));
        let any = workspace.with_argument(workspace.with_argument(range, counter, low), end, high);
        let general = workspace.replace(call, &[(range, any)]);
        if !workspace.is_made_of(general, &[&self.fixed[..], &[low, high]].concat()) {
            return Ok(None);
        }
        // The range may include its upper end.
        for excess in [0, 1] {
            let plus = |term, amount: i32| workspace.tidy(workspace.add(term, workspace.int(amount)));
            let over =
                |from, end| Ok::<_, Stop>(workspace.replace(general, &[(low, from), (high, plus(end, -excess)?)]));
            let nothing = Unfolder::new(workspace).normalise(over(low, low)?)?;
            let share = Unfolder::new(workspace).normalise(workspace.sub(over(low, plus(low, 1)?)?, nothing))?;
            let (share_at, is_range) = (|place| workspace.replace(share, &[(low, place)]), workspace.le(low, high));
            let (end, whole) = (plus(to, excess)?, over(low, high)?);
            let (start, stop) = (plus(from, leaving)?, plus(end, entering)?);
            let [now, widened, next] =
                [(from, end), (from, stop), (start, stop)].map(|(from, end)| [(low, from), (high, end)]);
            let grows = workspace.eq(over(low, plus(high, 1)?)?, workspace.add(whole, share_at(high)));
            let shrinks = workspace.eq(whole, workspace.add(share, over(plus(low, 1)?, high)?));
            let is_empty = workspace.le(high, low);
            if !workspace.any_subterm(share, |part| workspace.op(part) == workspace.op(range))
                && self.rely_on(workspace, workspace.implies(is_range, grows), &[&now])?
                && self.rely_on(workspace, workspace.or(is_empty, shrinks), &[&widened])?
                && self.rely_on(workspace, workspace.implies(is_empty, workspace.eq(whole, nothing)), &[&now, &next])?
            {
                let [lost, gained] = [(leaving, from), (entering, end)]
                    .map(|(pace, place)| workspace.mul(workspace.int(pace), share_at(place)));
                let change = workspace.tidy(workspace.sub(gained, lost))?;
                let change = self.cheapened(workspace, change)?;
                let update = |total| workspace.ite(workspace.lt(from, stop), workspace.add(total, change), total);
                return Ok(Some(self.keep(workspace, "total", call, update)));
            }
        }
        Ok(None)
    }
}

/// Each loop in a term, with each position at which it takes an integer.
fn integer_arguments(workspace: &Workspace, term: Term) -> Vec<(Term, usize)> {
    let positions = |call| {
        let args = workspace.args(call).to_vec();
        args.into_iter().positions(|arg| workspace.ty(arg) == Type::Int).map(move |position| (call, position))
    };
    workspace.subterms_where(&[term], |part| workspace.is_loop(part)).into_iter().flat_map(positions).collect()
}
