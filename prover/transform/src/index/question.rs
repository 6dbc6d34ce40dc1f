//! Reads a pass over a list as a question to a search tree.
//!
//! What one element contributes is cut into pieces at each value that its key is compared with. In a sum, a piece is
//! the weight of an interval of keys. In a least or greatest value, it is the key at one end of the interval.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Fact, Result};
use specc_program::Decline::{GaveUp, IsNot, Needs};
use specc_program::{Extreme, Monoid, Outcome, Unfolder, Workspace};
use specc_solver::Context;
use specc_vm::{FuncId, Type};

use super::SEARCH;
use super::keys::{
    by_key, comparisons, given, mixed_test, reasons, separated, sides, upright, with_joint_key, with_keys_apart,
};

const MAX_CUTS: u32 = 6;

/// Every question speaks of its element by the same variable, so that equal entries are the same terms.
const ELEMENT: u32 = 1_000;

const COMPARISON: &str = "a comparison of an integer key of the element with a value from outside the list";

/// What a tree holds for each element of a list.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Entry {
    /// The variable that the others are over.
    pub element: Term,
    /// Whether the element has an entry at all.
    pub guard: Term,
    pub key: Term,
    pub weight: Term,
    /// Whether the weight takes the place of what the key had, so that the first element with that key decides.
    pub overrides: bool,
}

impl Entry {
    /// The entries of a list, in words.
    pub fn describe(&self, workspace: &Workspace, list: &str) -> Result<String> {
        let x = workspace.named_variable("x", workspace.ty(self.element));
        let phrase = |term| workspace.phrase(workspace.replace(term, &[(self.element, x)]));
        let [guard, key, weight] = [self.guard, self.key, self.weight].map(phrase);
        let filter = if workspace.is_value(self.guard) { String::new() } else { format!(" if {}", guard?) };
        if self.overrides {
            return Ok(format!("{} with weight {} for the first such x in {list}", key?, weight?));
        }
        Ok(match (self.key == self.element && filter.is_empty(), workspace.is_value(self.weight)) {
            (true, true) => list.to_owned(),
            (false, true) => format!("[{} for x in {list}{filter}]", key?),
            _ => format!("{} with weight {} for x in {list}{filter}", key?, weight?),
        })
    }
}

/// A function whose value the trees of one of its lists can tell.
#[derive(Clone)]
pub struct Question {
    pub f: FuncId,
    pub position: usize,
    /// A variable for each tree.
    pub trees: Vec<(Term, Entry)>,
    /// Over the trees and the other parameters.
    pub answer: Term,
    /// The parts of the answer that count elements, and are never negative.
    pub counts: Vec<Term>,
    /// How the shares are combined, unless the first element that matches decides.
    pub monoid: Option<Monoid>,
    /// What a proof needs to know about the keys of the list's head.
    pub hints: Vec<Fact>,
}

/// Where the keys of a piece start and end, if they do, and what an element with such a key contributes.
type Piece = (Option<Term>, Option<Term>, Term);

struct Reader {
    search: Term,
    element: Term,
    key: Term,
    tree: Type,
    trees: Vec<(Term, Entry)>,
    counts: Vec<Term>,
    /// Why a joint key stands for several numbers.
    facts: Vec<Fact>,
}

impl Question {
    pub fn of(workspace: &mut Workspace, f: FuncId) -> Outcome<Question> {
        Question::read(workspace, f).map_err(|reason| match reason {
            IsNot(term, wanted) => IsNot(workspace.at(term, f, &workspace.named_parameters(f)), wanted),
            reason => reason,
        })
    }

    fn read(workspace: &mut Workspace, f: FuncId) -> Outcome<Question> {
        let (params, result) = (workspace.parameters(f), workspace.program()[f].result);
        let [position] = workspace.gated_positions(f)?[..] else { return Err(Needs(SEARCH)) };
        let (list, search) = (params[position], workspace.call(f, &params));
        let element = workspace.element_of(workspace.ty(list)).filter(|_| params.len() > 1).ok_or(Needs(SEARCH))?;
        let (element, head) = (workspace.variable(ELEMENT, element), workspace.field(1, 0, list));
        if !workspace.is_flat(result) {
            let step = workspace.replace(workspace.body_at(search)?, &[(head, element)]);
            Needs(SEARCH).unless(mixed_test(workspace, step, element).is_some())?;
            return Err(IsNot(search, "a sum, a count, a test or an extreme, and the tree cannot give back a list"));
        }
        let empty = workspace.empty_list(workspace.ty(list));
        let lists = [empty, workspace.cons(element, empty), workspace.cons(element, list)];
        let [on_none, on_one, longer] = lists.map(|list| workspace.with_argument(search, position, list));
        let unit = Unfolder::thorough(workspace).normalise(on_none)?;
        let share = Unfolder::thorough(workspace).normalise(on_one)?;
        let is_costly = |part| workspace.is_loop(part) && workspace.contains(part, element);
        if let Some(&costly) = workspace.subterms_where(&[share], is_costly).first() {
            Needs(SEARCH).unless(mixed_test(workspace, share, element).is_some())?;
            return Err(match workspace.origin(workspace.called(costly)).syntax {
                Syntax::Equality => IsNot(costly, "a comparison of integers, and only integers can be keys"),
                _ => IsNot(costly, "free of loops, as all that the search asks of an element must be"),
            });
        }
        let share = with_keys_apart(workspace, share, element)?;
        let (share, facts) = with_joint_key(workspace, share, element)?;
        let no_key = || mixed_test(workspace, share, element).map_or(Needs(SEARCH), |test| IsNot(test, COMPARISON));
        let first = *comparisons(workspace, share, element)?.first().ok_or_else(no_key)?;

        let mut monoid = None;
        for candidate in Monoid::on(workspace, result) {
            let own = if candidate == Monoid::Sum { workspace.sub(share, unit) } else { share };
            if workspace.survives_tests(workspace.eq(longer, candidate.combine(workspace, own, search)))? {
                monoid = Some(candidate);
                break;
            }
        }
        let (key, tree) = (first.key, workspace.named_type("prelude::KeyTree")?);
        let mut reader = Reader { search, element, key, tree, trees: Vec::new(), counts: Vec::new(), facts };
        let unknown = IsNot(search, "a sum, a count, an `any`, an `all`, an extreme or the first match of a key");
        let answer = match monoid {
            Some(Monoid::Sum) => {
                reader.sum(workspace, workspace.sub(share, unit)).map(|sum| workspace.add(unit, sum))?
            }
            Some(monoid @ (Monoid::Any | Monoid::All)) => reader.quantified(workspace, monoid, unit, share)?,
            Some(monoid @ (Monoid::Extreme(_) | Monoid::OptionalExtreme(..))) => {
                reader.extreme(workspace, monoid, unit, share)?
            }
            None if workspace.op(first.test) == Op::Eq => {
                let found = given(workspace, share, &[(first.test, true)])?;
                let law = workspace.eq(longer, workspace.ite(first.test, found, search));
                unknown.unless(workspace.survives_tests(law)?)?;
                reader.first(workspace, first.value, found, unit)?
            }
            _ => return Err(unknown),
        };
        let answer = workspace.computed_throughout(workspace.tidy(answer)?)?;
        let hints = reader.facts.iter().map(|fact| workspace.instance(fact, &[(element, head)])).try_collect()?;
        Ok(Question { f, position, trees: reader.trees, answer, counts: reader.counts, monoid, hints })
    }
}

fn is_evident(workspace: &Workspace, formula: Term) -> Result<bool> {
    workspace.admit_all_in(formula)?;
    Ok(Context::new(workspace).decides(formula, true)?.is_some())
}

/// The greatest or least of some limits, without those that another evidently beats.
fn tightest(workspace: &Workspace, limits: &[Term], extreme: Extreme) -> Result<Option<Term>> {
    let beats =
        |a, b| is_evident(workspace, if extreme == Extreme::Max { workspace.le(b, a) } else { workspace.le(a, b) });
    let mut kept: Vec<Term> = Vec::new();
    for &limit in limits {
        if !kept.iter().map(|&other| beats(other, limit)).fold_ok(false, |a, b| a || b)? {
            let unbeaten = kept.iter().map(|&other| Ok((!beats(limit, other)?).then_some(other)));
            kept = unbeaten.flatten_ok().chain([Ok(limit)]).collect::<Result<_>>()?;
        }
    }
    Ok(kept.into_iter().reduce(|a, b| extreme.of(workspace, a, b)))
}

impl Reader {
    /// Whether the term is the key and not its negation, if it is either.
    fn slope(&self, workspace: &Workspace, own: Term) -> Result<Option<bool>> {
        Ok((upright(workspace, own)? == self.key).then(|| own == self.key))
    }

    /// The pieces of a share for the keys that are at least each of `lows` and below each of `ends`.
    fn pieces(&self, workspace: &Workspace, share: Term, [lows, ends]: [&[Term]; 2], cuts: u32) -> Outcome<Vec<Piece>> {
        for (&low, &end) in lows.iter().cartesian_product(ends) {
            if is_evident(workspace, workspace.le(end, low))? {
                return Ok(Vec::new());
            }
        }
        for test in workspace.subterms(&[share]) {
            let Some((own, rest)) = sides(workspace, test, self.element) else { continue };
            let Some(rises) = self.slope(workspace, own)? else { continue };
            GaveUp("the search compares its key with too many values".to_owned()).unless(cuts < MAX_CUTS)?;
            let at = workspace.tidy(if rises { workspace.sub(workspace.int(0), rest) } else { rest })?;
            let after = workspace.tidy(workspace.add(at, workspace.int(1)))?;
            let cases = match (workspace.op(test), rises) {
                (Op::Eq, _) => vec![(None, Some(at), false), (Some(at), Some(after), true), (Some(after), None, false)],
                (_, true) => vec![(None, Some(at), false), (Some(at), None, true)],
                (_, false) => vec![(None, Some(after), true), (Some(after), None, false)],
            };
            let mut pieces = Vec::new();
            for (low, end, holds) in cases {
                let (lows, ends) = ([lows, low.as_slice()].concat(), [ends, end.as_slice()].concat());
                let share = given(workspace, share, &[(test, holds)])?;
                pieces.extend(self.pieces(workspace, share, [&lows, &ends], cuts + 1)?);
            }
            return Ok(pieces);
        }
        Ok(vec![(tightest(workspace, lows, Extreme::Max)?, tightest(workspace, ends, Extreme::Min)?, share)])
    }

    fn tree_of(&mut self, workspace: &Workspace, guard: Term, weight: Term, overrides: bool) -> Term {
        let entry = Entry { element: self.element, guard, key: self.key, weight, overrides };
        if !self.trees.iter().any(|(_, known)| *known == entry) {
            self.trees.push((workspace.fresh(self.tree), entry));
        }
        self.trees.iter().find(|(_, known)| *known == entry).expect("it was added").0
    }

    /// What is `found` of the first element with the wanted key, each of whose numbers has a tree.
    fn first(&mut self, workspace: &mut Workspace, wanted: Term, found: Term, missing: Term) -> Outcome<Term> {
        let is_own = |part| workspace.ty(part) == Type::Int && workspace.variables(&[part]) == [self.element];
        let mut numbers = vec![workspace.int(1)];
        workspace.replace_with(found, |part| is_own(part).then(|| numbers.push(part)).map(|()| part));
        let mut reads = Vec::new();
        for number in numbers {
            let tree = self.tree_of(workspace, workspace.bool(true), number, true);
            reads.push((number, workspace.expression("prelude::weight_at(a, b)", &[tree, wanted], Type::Int)?));
        }
        let is_missing = workspace.le(reads[0].1, workspace.int(0));
        let answer = workspace.ite(is_missing, missing, workspace.replace(found, &reads[1..]));
        let holds_only_integers = IsNot(found, "made of the element's integers, and the tree holds nothing else");
        holds_only_integers.unless(!workspace.contains(answer, self.element)).map(|()| answer)
    }

    /// An `any` or an `all`, by counting the elements that decide it.
    fn quantified(&mut self, workspace: &mut Workspace, monoid: Monoid, unit: Term, share: Term) -> Outcome<Term> {
        let (is_any, mut count) = (monoid == Monoid::Any, workspace.int(0));
        let [if_so, if_not] = [is_any, !is_any].map(|decides| workspace.int(u8::from(decides)));
        for reason in reasons(workspace, share, self.element, is_any)? {
            let own = self.sum(workspace, workspace.ite(reason, if_so, if_not))?;
            self.counts.push(own);
            count = workspace.tidy(workspace.add(count, own))?;
        }
        let none = workspace.le(count, workspace.int(0));
        Ok(monoid.combine(workspace, unit, if is_any { workspace.not(none) } else { none }))
    }

    fn sum(&mut self, workspace: &mut Workspace, share: Term) -> Outcome<Term> {
        let (parts, facts) = by_key(workspace, share, self.element)?;
        self.facts.extend(facts);
        let mut sum = workspace.int(0);
        for share in parts {
            self.key = comparisons(workspace, share, self.element)?.first().map_or(self.key, |first| first.key);
            let part = self.sum_over_key(workspace, share)?;
            sum = workspace.add(sum, part);
        }
        Ok(workspace.tidy(sum)?)
    }

    fn sum_over_key(&mut self, workspace: &mut Workspace, share: Term) -> Outcome<Term> {
        let (mut sum, element) = (workspace.int(0), self.element);
        for (low, end, share) in self.pieces(workspace, share, [&[], &[]], 0)? {
            let parts = separated(workspace, without_choices(workspace, share, element), element);
            let parts = parts.ok_or_else(|| match mixed_test(workspace, share, element) {
                Some(test) => IsNot(test, COMPARISON),
                None => IsNot(share, "a sum of products of the element's integers with values from outside the list"),
            })?;
            for (weight, factor) in parts {
                let tree = self.tree_of(workspace, workspace.bool(true), weight, false);
                if let Some(key) = low.filter(|&low| end == workspace.tidy(workspace.add(low, workspace.int(1))).ok()) {
                    let at = workspace.expression("prelude::weight_at(a, b)", &[tree, key], Type::Int)?;
                    sum = workspace.add(sum, workspace.mul(factor, at));
                    continue;
                }
                let mut below = |limit| workspace.expression("prelude::weight_below(a, b)", &[tree, limit], Type::Int);
                let (before, upto) = (low.map(&mut below).transpose()?, end.map(&mut below).transpose()?);
                let upto =
                    upto.map_or_else(|| workspace.expression("prelude::total_weight(a)", &[tree], Type::Int), Ok)?;
                let mut inside = before.map_or(upto, |before| workspace.sub(upto, before));
                if let Some(is_interval) = low.zip(end).map(|(low, end)| workspace.le(low, end))
                    && !is_evident(workspace, is_interval)?
                {
                    inside = workspace.ite(is_interval, inside, workspace.int(0));
                }
                sum = workspace.add(sum, workspace.mul(factor, inside));
            }
        }
        Ok(sum)
    }

    fn extreme(&mut self, workspace: &mut Workspace, monoid: Monoid, unit: Term, share: Term) -> Outcome<Term> {
        let is_least = matches!(monoid, Monoid::Extreme(Extreme::Min) | Monoid::OptionalExtreme(Extreme::Min, _));
        let search = self.search;
        let not_nearest = || IsNot(search, "decided by the key nearest to some value, the only extreme in a tree");
        let pieces = self.pieces(workspace, share, [&[], &[]], 0)?;
        let option = workspace.named_type("prelude::Option<Int>")?;
        let mut answer = unit;
        for (low, end, share) in pieces.into_iter().filter(|&(.., share)| share != unit) {
            let (guard, share) = match workspace.as_ite(share) {
                Some([test, ..]) if workspace.variables(&[test]) != [self.element] => (workspace.bool(true), share),
                Some([test, kept, other]) if other == unit => (test, kept),
                Some([test, other, kept]) if other == unit => (workspace.not(test), kept),
                _ => (workspace.bool(true), share),
            };
            let number =
                if workspace.is_constructed(share) { workspace.args(share).first().copied() } else { Some(share) };
            let number = number.filter(|&number| workspace.ty(number) == Type::Int).ok_or_else(not_nearest)?;
            let (own, rest) = match sides(workspace, workspace.le(workspace.int(0), number), self.element) {
                Some((own, rest)) => (self.slope(workspace, own)?, rest),
                None if workspace.contains(number, self.element) => return Err(not_nearest()),
                None => (None, number),
            };
            let wants_least = own.map_or(low.is_some(), |rises| rises == is_least);
            let (text, near, far) = match wants_least {
                true => ("prelude::least_from(a, b)", low, end),
                false => ("prelude::greatest_below(a, b)", end, low),
            };
            let near = near.filter(|_| own.is_some() || rest == number).ok_or_else(not_nearest)?;
            let tree = self.tree_of(workspace, guard, workspace.int(1), false);
            let found = workspace.expression(text, &[tree, near], option)?;
            let key = workspace.field(1, 0, found);
            let shifted = |rises| if rises { workspace.add(key, rest) } else { workspace.sub(rest, key) };
            let mut value = workspace.replace(share, &[(number, workspace.tidy(own.map_or(rest, shifted))?)]);
            if let Some(far) = far {
                let is_inside = if wants_least { workspace.lt(key, far) } else { workspace.le(far, key) };
                // The limit often only says that a further key would be no better than none.
                let is_futile = workspace.or(is_inside, workspace.eq(monoid.combine(workspace, unit, value), unit));
                let is_futile = workspace.replace(is_futile, &[(key, workspace.fresh(Type::Int))]);
                if workspace.prove_from(Vec::new(), is_futile)?.is_none() {
                    value = workspace.ite(is_inside, value, unit);
                }
            }
            let piece = workspace.ite(workspace.is_none(found), unit, value);
            let is_nothing = workspace.is_constructed(answer) && workspace.args(answer).is_empty();
            answer = if is_nothing { piece } else { monoid.combine(workspace, answer, piece) };
        }
        Ok(answer)
    }
}

/// Writes each `if` that has the element on one side of it and other variables on the other as a sum of products.
fn without_choices(workspace: &Workspace, share: Term, element: Term) -> Term {
    workspace.replace_with(share, |part| {
        let [test, then, otherwise] = workspace.as_ite(part).filter(|_| workspace.ty(part) == Type::Int)?;
        let variables = workspace.variables(&[part]);
        if variables.len() == 1 || !variables.contains(&element) {
            return Some(part);
        }
        let [then, otherwise] = [then, otherwise].map(|branch| without_choices(workspace, branch, element));
        let indicator = workspace.ite(test, workspace.int(1), workspace.int(0));
        Some(workspace.add(otherwise, workspace.mul(indicator, workspace.sub(then, otherwise))))
    })
}
