//! Cursor introduction, the strength reduction of indexing: a loop that reads a list at places which move on by one at
//! each turn keeps the list from each such place on.
//!
//! ```text
//! before  f([x, ..rest], k) = max(sum(take([x, ..rest], k)), f(rest, k))
//! after   f([x, ..rest], k, [y, ..beyond], total) = max(total, f(rest, k, beyond, total - x + y))
//! ```
//!
//! The list must stay the same or lose its head. Of a window, only a sum or a count is kept up.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Fact, Result};
use specc_program::Decline::{Needs, Unproved};
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::{Advice, Induction, LAW_EFFORT};
use specc_vm::{FuncId, Type};

use super::rest_of;
use crate::Transformation;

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

pub struct CursorIntroduction;

impl Transformation for CursorIntroduction {
    const NAME: &str = "cursor introduction";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        Needs("a loop without mutual recursion").unless(workspace.functions.group(host).len() == 1)?;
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
        Needs("a loop that reads a list at places which move on by one").unless(!cursors.kept.is_empty())?;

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
        let names = variables.iter().map(|&kept| workspace.variable_name(kept));
        let comment = names.zip(&phrases).map(|(name, phrase)| format!("{name} is {phrase}.")).join("\n");
        draft.define(symbol, comment, Unfolder::cautious(workspace).normalise(turn)?);
        let (domain, measure) = (workspace.domain_at(own)?, workspace.measure_at(own)?);
        draft.advise(symbol, Advice { domain: Some(domain), measure: measure.clone() });
        let compiled = draft.compile_as_written(workspace, symbol)?;

        let restated = workspace.call(compiled, &[&params[..], &meanings].concat());
        let conclusion = workspace.eq(own, restated);
        let appeal = |&call: &Term| params.iter().copied().zip(workspace.args(call).iter().copied()).collect_vec();
        let induction = Induction::on(workspace, workspace.implies(domain, conclusion), measure.clone());
        let lemma = induction.prove(&calls.iter().map(appeal).collect_vec(), |mut context, granted| {
            let as_viewed = context.branch().proves_equal(own, body, &[own], Vec::new())?;
            let Some(unfoldings) = as_viewed.zip(context.opened(restated)?) else { return Ok(None) };
            let gauges = measure.iter().flat_map(|&place| workspace.functions_in(place)).collect_vec();
            let is_open = |call| workspace.is_loop(call) && !workspace.is_sealed(call);
            let is_gauge = |call| gauges.contains(&workspace.called(call));
            let loops = workspace.subterms_where(&[body, restated], |part| is_open(part) && !is_gauge(part));
            let facts = [granted, cursors.facts].concat();
            workspace.with_sealed(&loops, || context.proves_after(conclusion, &<[Fact; 2]>::from(unfoldings), facts))
        })?;
        let step = format!("cursor introduction: the loop keeps {}", phrases.join(", "));
        let mut draft = Draft::default();
        draft.rely_on(lemma.ok_or_else(|| workspace.not_proved(&step, conclusion))?);
        draft.replace(workspace, host, &params, restated);
        draft.commit(workspace, base, step)
    }
}

/// A term in a list's first element, or `none` if there is none.
fn at_head(workspace: &Workspace, list: Term, (element, term): (Term, Term), none: Term) -> Term {
    workspace.ite(workspace.is_none(list), none, workspace.replace(term, &[(element, workspace.field(1, 0, list))]))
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
    fn rely_on(&mut self, workspace: &Workspace, law: Term, instances: &[&[(Term, Term)]]) -> Outcome<bool> {
        if !workspace.survives_tests(law)? {
            return Ok(false);
        }
        let Some(law) = workspace.with_passing_lemmas(|| workspace.prove(law, LAW_EFFORT))? else {
            return Err(Unproved(workspace.phrase(workspace.replace(law, instances[0]))?));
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
    fn cheapened(&mut self, workspace: &mut Workspace, term: Term) -> Outcome<Term> {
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

    fn inside(&mut self, workspace: &mut Workspace, call: Term) -> Outcome<Term> {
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
    fn cursor(&mut self, workspace: &Workspace, list: Term) -> Outcome<Option<Term>> {
        let Some(moves) = self.loses_head(workspace, list) else { return Ok(None) };
        let &[whole, place] = &*workspace.args(list) else { return Ok(Some(list)) };
        if let Some(variable) = self.variable_for(list) {
            return Ok(Some(variable));
        }
        let [xs, i] = [whole, place].map(|term| workspace.fresh(workspace.ty(term)));
        let at = |whole, place| workspace.apply(workspace.op(list), &[whole, place]);
        let moved = workspace.ite(workspace.le(workspace.int(0), i), at(rest_of(workspace, xs), i), at(xs, i));
        let law = workspace.eq(at(xs, workspace.add(i, workspace.int(1))), moved);
        let actual = [(xs, whole), (i, place)];
        let is_cursor = self.rely_on(workspace, law, &[&actual])?
            && self.rely_on(workspace, follows(workspace, at(xs, i)), &[&actual])?;
        let update = |cursor| workspace.ite(moves, rest_of(workspace, cursor), cursor);
        Ok(is_cursor.then(|| self.keep(workspace, "ahead", list, update)))
    }

    /// `nth(xs, i, default)` is the first element at a cursor.
    fn element(&mut self, workspace: &mut Workspace, call: Term) -> Outcome<Option<Term>> {
        let (args, ty) = (workspace.args(call).to_vec(), workspace.ty(call));
        let holds_elements = |list| workspace.element_of(workspace.ty(list)) == Some(ty);
        let list = args.iter().position(|&arg| holds_elements(arg) && self.is_fixed(workspace, arg));
        let place = args.iter().position(|&arg| self.advances(workspace, arg));
        let Some((list, place)) = list.zip(place) else { return Ok(None) };
        let any = args.iter().map(|&arg| workspace.fresh(workspace.ty(arg))).collect_vec();
        let general = workspace.apply(workspace.op(call), &any);
        let actual = any.iter().copied().zip(args).collect_vec();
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
    fn over_prefix(&mut self, workspace: &mut Workspace, call: Term) -> Outcome<Option<Term>> {
        let parts = workspace.subterms(&[call]);
        let moving = parts.iter().rev().find_map(|&part| Some((part, self.loses_head(workspace, part)?)));
        let Some((list, moves)) = moving.filter(|_| workspace.ty(call) == Type::Int) else { return Ok(None) };
        let (ty, zero) = (workspace.ty(list), workspace.int(0));
        let [xs, x] = [ty, workspace.element_of(ty).expect("it is a list")].map(|ty| workspace.fresh(ty));
        let total = workspace.replace(call, &[(list, xs)]);
        if !workspace.is_made_of(total, &[&self.fixed[..], &[xs]].concat()) {
            return Ok(None);
        }
        let is_integer = |arg| workspace.ty(arg) == Type::Int;
        let integers = |call| workspace.args(call).to_vec().into_iter().positions(is_integer).map(move |at| (call, at));
        let loops = workspace.subterms_where(&[total], |part| workspace.is_loop(part));
        for (user, position) in loops.into_iter().flat_map(integers).collect_vec() {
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
            let slides = workspace.eq(on(next, k), slid(general, [xs, beyond]));
            if workspace.contains(length, xs) || !self.rely_on(workspace, slides, &[&actual])? {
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
    fn over_range(&mut self, workspace: &mut Workspace, call: Term) -> Outcome<Option<Term>> {
        let counted = |part| Some((part, workspace.counted_loop(workspace.callee(part)?).ok()??));
        let range = workspace.subterms_where(&[call], |part| workspace.is_loop(part)).into_iter().find_map(counted);
        let Some((range, (counter, end))) = range.filter(|_| workspace.ty(call) == Type::Int) else { return Ok(None) };
        let [from, to] = [counter, end].map(|position| workspace.args(range)[position]);
        let pace = |end| self.is_fixed(workspace, end).then_some(0).or(self.advances(workspace, end).then_some(1));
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
            let span = |from, end| [(low, from), (high, end)];
            let over = |from, end| plus(end, -excess).map(|end| workspace.replace(general, &span(from, end)));
            let nothing = Unfolder::new(workspace).normalise(over(low, low)?)?;
            let share = Unfolder::new(workspace).normalise(workspace.sub(over(low, plus(low, 1)?)?, nothing))?;
            let (share_at, is_range) = (|place| workspace.replace(share, &[(low, place)]), workspace.le(low, high));
            let (end, whole) = (plus(to, excess)?, over(low, high)?);
            let (start, stop) = (plus(from, leaving)?, plus(end, entering)?);
            let (now, widened, next) = (span(from, end), span(from, stop), span(start, stop));
            let grows = workspace.eq(over(low, plus(high, 1)?)?, workspace.add(whole, share_at(high)));
            let shrinks = workspace.eq(whole, workspace.add(share, over(plus(low, 1)?, high)?));
            let is_empty = workspace.le(high, low);
            if !workspace.any_subterm(share, |part| workspace.op(part) == workspace.op(range))
                && self.rely_on(workspace, workspace.implies(is_range, grows), &[&now])?
                && self.rely_on(workspace, workspace.or(is_empty, shrinks), &[&widened])?
                && self.rely_on(workspace, workspace.implies(is_empty, workspace.eq(whole, nothing)), &[&now, &next])?
            {
                let moved = |pace, place| workspace.mul(workspace.int(pace), share_at(place));
                let (lost, gained) = (moved(leaving, from), moved(entering, end));
                let change = workspace.tidy(workspace.sub(gained, lost))?;
                let change = self.cheapened(workspace, change)?;
                let update = |total| workspace.ite(workspace.lt(from, stop), workspace.add(total, change), total);
                return Ok(Some(self.keep(workspace, "total", call, update)));
            }
        }
        Ok(None)
    }
}
