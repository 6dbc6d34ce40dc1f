//! Reads a pass over a list as a question to a search tree.
//!
//! What one element contributes is cut into pieces at each value that its key is compared with. In a sum, a piece is the
//! weight of an interval of keys. In a least or greatest value, it is the key at one end of the interval.

use itertools::Itertools;
use specc_kernel::{Op, Polynomial, Term};
use specc_vm::{FuncId, Int, Type};

use super::keys::{by_key, comparisons, reasons, with_joint_key, with_keys_apart};
use crate::auto::Context;
use crate::derive::monoid::{Extreme, Monoid};
use crate::derive::unfolder::Unfolder;
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::Workspace;

const MAX_CUTS: u32 = 6;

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
        let named = [(self.element, workspace.named_variable("x", workspace.ty(self.element)))];
        let [guard, key, weight] =
            [self.guard, self.key, self.weight].map(|term| workspace.phrase(workspace.replace(term, &named)));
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

/// The keys that are at least each of `lows` and below each of `ends`, and what an element with such a key contributes.
#[derive(Clone)]
struct Piece {
    lows: Vec<Term>,
    ends: Vec<Term>,
    share: Term,
}

/// A piece with its limits worked out: where its keys start and end, if they do, and its share.
type Interval = (Option<Term>, Option<Term>, Term);

struct Reader {
    element: Term,
    key: Term,
    tree: Type,
    trees: Vec<(Term, Entry)>,
    /// Why a joint key stands for several numbers.
    facts: Vec<Fact>,
}

impl Question {
    pub fn of(workspace: &mut Workspace, f: FuncId) -> Result<Option<Question>> {
        let (params, result) = (workspace.parameters(f), workspace.program()[f].result);
        let [position] = workspace.gated_positions(f)?[..] else { return Ok(None) };
        let (list @ Type::Data(id), true) = (workspace.ty(params[position]), workspace.is_flat(result)) else {
            return Ok(None);
        };
        let Some(element) = workspace.element_of(list).filter(|_| params.len() > 1) else { return Ok(None) };
        let element = workspace.variable(ELEMENT, element);
        let on = |workspace: &Workspace, list| workspace.with_argument(workspace.call(f, &params), position, list);
        let empty = workspace.apply(Op::Construct(id, 0), &[]);
        let single = workspace.apply(Op::Construct(id, 1), &[element, empty]);
        let unit = Unfolder::thorough(workspace).normalise(on(workspace, empty))?;
        let share = Unfolder::thorough(workspace).normalise(on(workspace, single))?;
        if workspace.any_subterm(share, |part| workspace.is_loop(part) && workspace.contains(part, element)) {
            return Ok(None);
        }
        let share = with_keys_apart(workspace, share, element)?;
        let (share, facts) = with_joint_key(workspace, share, element)?;
        let Some(&first) = comparisons(workspace, share, element)?.first() else { return Ok(None) };

        let (rest, longer) = (on(workspace, params[position]), workspace.with_argument(single, 1, params[position]));
        let mut monoid = None;
        for candidate in Monoid::on(workspace, result) {
            let own = if candidate == Monoid::Sum { workspace.sub(share, unit) } else { share };
            if workspace.survives_tests(workspace.eq(on(workspace, longer), candidate.combine(workspace, own, rest)))? {
                monoid = Some(candidate);
                break;
            }
        }
        let tree = workspace.named_type("prelude::KeyTree")?;
        let mut reader = Reader { element, key: first.key, tree, trees: Vec::new(), facts };
        let [zero, one] = [0, 1].map(|value| workspace.int(value));
        let mut counts = Vec::new();
        let answer = match monoid {
            Some(Monoid::Sum) => reader.sum(workspace, workspace.sub(share, unit))?.map(|sum| workspace.add(unit, sum)),
            Some(monoid @ (Monoid::Any | Monoid::All)) => {
                let is_any = monoid == Monoid::Any;
                let mut count = Some(zero);
                for reason in reasons(workspace, share, element, is_any)? {
                    let decisive =
                        if is_any { workspace.ite(reason, one, zero) } else { workspace.ite(reason, zero, one) };
                    let own = reader.sum(workspace, decisive)?;
                    counts.extend(own);
                    count =
                        count.zip(own).map(|(others, own)| workspace.tidy(workspace.add(others, own))).transpose()?;
                }
                let none = count.map(|count| workspace.le(count, zero));
                none.map(|none| monoid.combine(workspace, unit, if is_any { workspace.not(none) } else { none }))
            }
            Some(monoid @ (Monoid::Extreme(extreme) | Monoid::OptionalExtreme(extreme, _))) => {
                reader.extreme(workspace, (monoid, extreme), unit, share)?
            }
            None if workspace.op(first.test) == Op::Eq => {
                let found = Unfolder::thorough(workspace)
                    .normalise(workspace.replace(share, &[(first.test, workspace.bool(true))]))?;
                let law = workspace.eq(on(workspace, longer), workspace.ite(first.test, found, rest));
                if workspace.survives_tests(law)? { reader.first(workspace, first.value, found, unit)? } else { None }
            }
            _ => None,
        };
        let Some(answer) = answer else { return Ok(None) };
        let answer = workspace.transform(workspace.tidy(answer)?, |part| Ok(workspace.computed(part)))?;
        let head = [(element, workspace.field(1, 0, params[position]))];
        let hints = reader.facts.iter().map(|fact| workspace.instance(fact, &head)).try_collect()?;
        Ok(Some(Question { f, position, trees: reader.trees, answer, counts, monoid, hints }))
    }
}

/// Every question speaks of its element by the same variable, so that equal entries are the same terms.
const ELEMENT: u32 = 1_000;

/// For a comparison of integers, how far its right side exceeds its left: the part that depends on the element alone,
/// and the part that does not depend on it.
pub fn sides(workspace: &Workspace, test: Term, element: Term) -> Option<(Term, Term)> {
    let (Op::Le | Op::Eq, &[a, b]) = (workspace.op(test), &*workspace.args(test)) else { return None };
    (workspace.ty(a) == Type::Int).then_some(())?;
    let parts = separated(workspace, workspace.sub(b, a), element)?;
    let (mut own, mut rest) = (workspace.int(0), workspace.int(0));
    for (monomial, factor) in parts {
        match workspace.is_value(monomial) {
            true => rest = factor,
            false => own = workspace.add(own, workspace.mul(workspace.int(workspace.as_int(factor)?), monomial)),
        }
    }
    Some((workspace.tidy(own).ok()?, rest)).filter(|(own, _)| !workspace.is_value(*own))
}

/// An integer as a sum of products: a monomial in the element alone, times a factor without it.
fn separated(workspace: &Workspace, term: Term, element: Term) -> Option<Vec<(Term, Term)>> {
    let mut groups: Vec<(Vec<Term>, Polynomial)> = Vec::new();
    for (monomial, coefficient) in workspace.polynomial(term).ok()?.iter() {
        let (own, others): (Vec<Term>, Vec<Term>) =
            monomial.iter().partition(|&&atom| workspace.contains(atom, element));
        workspace.variables(&own).iter().all(|&variable| variable == element).then_some(())?;
        let place = groups.iter().position(|(known, _)| *known == own).unwrap_or_else(|| {
            groups.push((own, Polynomial::default()));
            groups.len() - 1
        });
        groups[place].1.add_scaled(&Polynomial::monomial(others, coefficient.clone()), &Int::ONE);
    }
    let product = |monomial| workspace.term_of(&Polynomial::monomial(monomial, Int::ONE));
    Some(groups.into_iter().map(|(own, factor)| (product(own), workspace.term_of(&factor))).collect())
}

/// The term or its negation, whichever starts with a positive coefficient.
pub fn upright(workspace: &Workspace, term: Term) -> Result<Term> {
    let is_upright = workspace.polynomial(term)?.iter().next().is_some_and(|(_, factor)| *factor > Int::ZERO);
    workspace.tidy(if is_upright { term } else { workspace.sub(workspace.int(0), term) })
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
            let beaten = kept.iter().map(|&other| beats(limit, other)).collect::<Result<Vec<bool>>>()?;
            kept = kept.into_iter().zip(beaten).filter(|(_, is_beaten)| !is_beaten).map(|(other, _)| other).collect();
            kept.push(limit);
        }
    }
    Ok(kept.into_iter().reduce(|a, b| extreme.of(workspace, a, b)))
}

impl Reader {
    /// Whether the term is the key and not its negation, if it is either.
    fn slope(&self, workspace: &Workspace, own: Term) -> Result<Option<bool>> {
        Ok((upright(workspace, own)? == self.key).then(|| own == self.key))
    }

    fn pieces(&self, workspace: &Workspace, piece: Piece, cuts: u32) -> Result<Option<Vec<Piece>>> {
        for (&low, &end) in piece.lows.iter().cartesian_product(&piece.ends) {
            if is_evident(workspace, workspace.le(end, low))? {
                return Ok(Some(Vec::new()));
            }
        }
        for test in workspace.subterms(&[piece.share]) {
            let Some((own, rest)) = sides(workspace, test, self.element) else { continue };
            let Some(rises) = self.slope(workspace, own)? else { continue };
            if cuts == 0 {
                return Ok(None);
            }
            let at = workspace.tidy(if rises { workspace.sub(workspace.int(0), rest) } else { rest })?;
            let after = workspace.tidy(workspace.add(at, workspace.int(1)))?;
            let cases = match (workspace.op(test), rises) {
                (Op::Eq, _) => vec![(None, Some(at), false), (Some(at), Some(after), true), (Some(after), None, false)],
                (_, true) => vec![(None, Some(at), false), (Some(at), None, true)],
                (_, false) => vec![(None, Some(after), true), (Some(after), None, false)],
            };
            let mut pieces = Vec::new();
            for (low, end, holds) in cases {
                let share = workspace.replace(piece.share, &[(test, workspace.bool(holds))]);
                let mut part = Piece { share: Unfolder::thorough(workspace).normalise(share)?, ..piece.clone() };
                part.lows.extend(low);
                part.ends.extend(end);
                let Some(parts) = self.pieces(workspace, part, cuts - 1)? else { return Ok(None) };
                pieces.extend(parts);
            }
            return Ok(Some(pieces));
        }
        Ok(Some(vec![piece]))
    }

    /// The pieces of a share, each with the limits of its keys.
    fn intervals(&self, workspace: &Workspace, share: Term) -> Result<Option<Vec<Interval>>> {
        let whole = Piece { lows: Vec::new(), ends: Vec::new(), share };
        let limited = |Piece { lows, ends, share }| {
            Ok((tightest(workspace, &lows, Extreme::Max)?, tightest(workspace, &ends, Extreme::Min)?, share))
        };
        self.pieces(workspace, whole, MAX_CUTS)?.map(|pieces| pieces.into_iter().map(limited).collect()).transpose()
    }

    fn tree_of(&mut self, workspace: &Workspace, guard: Term, weight: Term, overrides: bool) -> Term {
        let entry = Entry { element: self.element, guard, key: self.key, weight, overrides };
        if !self.trees.iter().any(|(_, known)| *known == entry) {
            self.trees.push((workspace.fresh(self.tree), entry));
        }
        self.trees.iter().find(|(_, known)| *known == entry).expect("it was added").0
    }

    /// What is `found` of the first element with the wanted key, each of whose numbers has a tree.
    fn first(&mut self, workspace: &mut Workspace, wanted: Term, found: Term, missing: Term) -> Result<Option<Term>> {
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
        Ok(Some(answer).filter(|&answer| !workspace.contains(answer, self.element)))
    }

    fn sum(&mut self, workspace: &mut Workspace, share: Term) -> Result<Option<Term>> {
        let Some((parts, facts)) = by_key(workspace, share, self.element)? else { return Ok(None) };
        self.facts.extend(facts);
        let mut sum = workspace.int(0);
        for share in parts {
            self.key =
                comparisons(workspace, share, self.element)?.first().map_or(self.key, |comparison| comparison.key);
            let Some(part) = self.sum_over_key(workspace, share)? else { return Ok(None) };
            sum = workspace.add(sum, part);
        }
        workspace.tidy(sum).map(Some)
    }

    fn sum_over_key(&mut self, workspace: &mut Workspace, share: Term) -> Result<Option<Term>> {
        let Some(intervals) = self.intervals(workspace, share)? else { return Ok(None) };
        let mut sum = workspace.int(0);
        for (low, end, share) in intervals {
            let Some(parts) = separated(workspace, without_choices(workspace, share, self.element), self.element)
            else {
                return Ok(None);
            };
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
        Ok(Some(sum))
    }

    fn extreme(
        &mut self,
        workspace: &mut Workspace,
        (monoid, extreme): (Monoid, Extreme),
        unit: Term,
        share: Term,
    ) -> Result<Option<Term>> {
        let Some(intervals) = self.intervals(workspace, share)? else { return Ok(None) };
        let option = workspace.named_type("prelude::Option<Int>")?;
        let mut answer = unit;
        for (low, end, share) in intervals.into_iter().filter(|&(.., share)| share != unit) {
            let (guard, share) = match workspace.as_ite(share) {
                Some([test, kept, other]) if other == unit && workspace.variables(&[test]) == [self.element] => {
                    (test, kept)
                }
                Some([test, other, kept]) if other == unit && workspace.variables(&[test]) == [self.element] => {
                    (workspace.not(test), kept)
                }
                _ => (workspace.bool(true), share),
            };
            let number =
                if workspace.is_constructed(share) { workspace.args(share).first().copied() } else { Some(share) };
            let Some(number) = number.filter(|&number| workspace.ty(number) == Type::Int) else { return Ok(None) };
            let (own, rest) = match sides(workspace, workspace.le(workspace.int(0), number), self.element) {
                Some((own, rest)) => (self.slope(workspace, own)?, rest),
                None if workspace.contains(number, self.element) => return Ok(None),
                None => (None, number),
            };
            let wants_least = own.map_or(low.is_some(), |rises| rises == (extreme == Extreme::Min));
            let (text, near, far) = if wants_least {
                ("prelude::least_from(a, b)", low, end)
            } else {
                ("prelude::greatest_below(a, b)", end, low)
            };
            let (Some(near), true) = (near, own.is_some() || rest == number) else { return Ok(None) };
            let tree = self.tree_of(workspace, guard, workspace.int(1), false);
            let found = workspace.expression(text, &[tree, near], option)?;
            let key = workspace.field(1, 0, found);
            let value =
                own.map_or(rest, |rises| if rises { workspace.add(key, rest) } else { workspace.sub(rest, key) });
            let mut value = workspace.replace(share, &[(number, workspace.tidy(value)?)]);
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
        Ok(Some(answer))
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
