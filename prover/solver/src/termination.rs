//! Proves that functions halt, so that their equations can be used.
//!
//! A lexicographic measure is found one place at a time: each place never rises on the calls still unaccounted for,
//! and falls on at least one.

use std::cell::Cell;
use std::rc::Rc;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, MILLISECOND, Result, trace};
use specc_vm::{FuncId, Type};

use crate::halting::{Admission, Halting};
use crate::{Effort, Obligation, Prover};

/// A call within a recursive group.
struct Edge {
    caller: usize,
    callee: usize,
    call: Term,
}

struct Group {
    members: Rc<[FuncId]>,
    domains: Vec<Term>,
    edges: Vec<Edge>,
    /// How hard to try where a call's argument comes from another loop.
    effort: Effort,
    /// Whether such a call passed its tests but not its proof.
    needs_more_effort: Cell<bool>,
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Falls,
    Holds,
    Unknown,
}

/// The measure of one function of a group.
#[derive(Clone, Default)]
struct Ranking {
    measure: Vec<Term>,
    descents: Vec<Fact>,
}

const TICKS_PER_GROUP: u64 = 400 * MILLISECOND;
const FIRST_EFFORT: Effort = Effort { depth: 0, ticks: 25 * MILLISECOND };
const SECOND_EFFORT: Effort = Effort { depth: 2, ticks: 300 * MILLISECOND };
const MAX_PLACES: usize = 4;

impl Prover<'_> {
    pub(super) fn admit(&self, f: FuncId) -> Result<()> {
        if self.knowledge.borrow().admissions.contains_key(&f) {
            return Ok(());
        }
        let members = if self.functions.is_recursive(f) { self.functions.group(f) } else { Rc::from([f]) };
        let mark = |admission: Admission| {
            let admissions = &mut self.knowledge.borrow_mut().admissions;
            members.iter().for_each(|&member| drop(admissions.insert(member, admission.clone())));
        };
        mark(Admission::Pending);
        // The outcome is kept for good, so it must not depend on how many ticks the asker has left.
        let outcome = self.apart(|| {
            for &member in members.iter() {
                self.note_promises(member)?;
                let needed = self.functions.callees(member).iter().copied().chain(self.program()[member].requires);
                needed.into_iter().try_for_each(|callee| self.admit(callee))?;
            }
            self.within(3 * TICKS_PER_GROUP, || self.prove_halting(&members))
        });
        mark(Admission::Unproved);
        if outcome.is_err() {
            // A search that was cut off has shown nothing, and the next claim may have more time.
            members.iter().for_each(|member| drop(self.knowledge.borrow_mut().admissions.remove(member)));
        }
        let Some(proofs) = outcome? else {
            trace!("not shown to halt: {}", self.program()[f].name);
            return Ok(());
        };
        for (&member, halting) in members.iter().zip(proofs) {
            self.knowledge.borrow_mut().admissions.insert(member, Admission::Halts(Rc::new(halting)));
        }
        self.apart(|| self.learn_basics(&members))
    }

    /// Why the recursive calls are smaller, for the functions that an induction follows, where that took lemmas.
    pub(super) fn descents_for(&self, obligation: &Obligation) -> Result<Vec<Fact>> {
        let mut facts = Vec::new();
        let calls = self.subterms(&obligation.principal.into_iter().chain([obligation.formula]).collect::<Vec<_>>());
        for (f, args) in calls.into_iter().filter_map(|call| Some((self.subject(call)?, self.args(call)))).unique() {
            if let Admission::Halts(halting) = self.admission(f)
                && !halting.descents.is_empty()
                && halting.measure.iter().all(|&place| obligation.measure.contains(&self.at(place, f, &args)))
            {
                for descent in &halting.descents {
                    facts.push(self.instance(descent, &self.binding(f, &args))?);
                }
            }
        }
        Ok(facts)
    }

    fn prove_halting(&self, members: &Rc<[FuncId]>) -> Result<Option<Vec<Halting>>> {
        let first = members[0];
        if self.program()[first].is_opaque() {
            let fact = self.equation_of(self.halts(first, &self.parameters(first)))?;
            return Ok(Some(vec![Halting::unmeasured(self.bool(true), fact)]));
        }
        let mut edges = Vec::new();
        for (caller, &member) in members.iter().enumerate() {
            for &call in &self.definition(member)?.recursive_calls {
                let callee = members.iter().position(|&f| Some(f) == self.callee(call)).expect("the call is recursive");
                edges.push(Edge { caller, callee, call });
            }
        }
        let (members, needs_more_effort) = (members.clone(), Cell::new(false));
        let mut group = Group { members, domains: Vec::new(), edges, effort: FIRST_EFFORT, needs_more_effort };
        let (deadline, mut promising) = (self.ticks() + TICKS_PER_GROUP, None);
        for domains in self.domains_to_try(&group.members)? {
            if self.ticks() > deadline {
                break;
            }
            group.domains = domains;
            group.domains.iter().try_for_each(|&domain| self.admit_all_in(domain))?;
            if self.seems_to_halt(&group)?
                && let Some(proofs) = self.within(TICKS_PER_GROUP, || self.prove_halting_on(&group))?
            {
                return Ok(Some(proofs));
            }
            if group.needs_more_effort.get() && promising.is_none() {
                promising = Some(group.domains.clone());
            }
        }
        let Some(domains) = promising else { return Ok(None) };
        self.prove_halting_on(&Group { domains, effort: SECOND_EFFORT, ..group })
    }

    /// Whether tests show each call to stay within its callee's domain.
    fn seems_to_halt(&self, group: &Group) -> Result<bool> {
        for (index, &f) in group.members.iter().enumerate() {
            let inside = |callee: FuncId, args: &[Term]| {
                let member = group.members.iter().position(|&member| member == callee);
                let domain = member.map_or_else(|| self.known_domain(callee), |member| group.domains[member]);
                self.at(domain, callee, args)
            };
            let formula = self.provided(group.domains[index], self.at_calls(f, inside)?);
            if self.counterexample(formula, 30)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn prove_halting_on(&self, group: &Group) -> Result<Option<Vec<Halting>>> {
        let Some(rankings) = self.with_passing_lemmas(|| self.find_measures(group))? else { return Ok(None) };
        let mut obligations = Vec::new();
        for ((&f, &domain), Ranking { measure, descents }) in group.members.iter().zip(&group.domains).zip(&rankings) {
            let call = self.halts(f, &self.parameters(f));
            let formula = self.provided(domain, call);
            let denial = self.assume((formula, false))?;
            let diverges = if formula == call { denial } else { self.parts(&denial)?[1].clone() };
            let body_diverges = self.transport(diverges, self.equation_of(call)?.into())?;
            let hints = [&descents[..], &[body_diverges]].concat();
            obligations.push(Obligation { formula, measure: measure.clone(), principal: None, hints });
        }
        let is_recursive = self.functions.is_recursive(group.members[0]);
        let needs_lemmas = is_recursive && group.domains.iter().any(|&domain| self.weight(domain).rank > 0);
        let Some(facts) = self.induct(&obligations, u32::from(needs_lemmas))? else { return Ok(None) };
        let mut proofs = Vec::new();
        for ((fact, &domain), Ranking { measure, descents }) in facts.into_iter().zip(&group.domains).zip(rankings) {
            proofs.push(Halting { domain, fact: self.inside(fact, domain)?, measure, descents });
        }
        Ok(Some(proofs))
    }

    fn find_measures(&self, group: &Group) -> Result<Option<Vec<Ranking>>> {
        let mut rankings = vec![Ranking::default(); group.members.len()];
        let mut open: Vec<&Edge> = group.edges.iter().collect();
        let candidates = group.members.iter().map(|&f| self.measure_candidates(f)).collect::<Result<Vec<_>>>()?;
        while !open.is_empty() {
            if rankings[0].measure.len() == 2 * MAX_PLACES {
                return Ok(None);
            }
            let place = match self.ranks(group, &open) {
                Some(ranks) => ranks,
                None if let Some(place) = self.choose_place(group, &open, &candidates, &[])? => place,
                None => {
                    self.note_unmeasured(group, &open);
                    return Ok(None);
                }
            };
            let mut remaining = Vec::new();
            for edge in open {
                let (change, descent) = self.change(group, edge, &place)?;
                rankings[edge.caller].descents.extend(descent);
                if change != Change::Falls {
                    remaining.push(edge);
                }
            }
            open = remaining;
            rankings.iter_mut().zip(place).for_each(|(ranking, term)| ranking.measure.push(term));
        }
        Ok(Some(rankings))
    }

    /// Keeps the most involved of the calls that no measure accounts for, for the user to look at.
    fn note_unmeasured(&self, group: &Group, open: &[&Edge]) {
        if let Some(edge) = open.iter().max_by_key(|edge| self.weight(edge.call).size) {
            self.knowledge.borrow_mut().unmeasured.entry(group.members[edge.caller]).or_insert(edge.call);
        }
    }

    /// Constants that account for the calls that lie on no cycle, if there are such calls.
    fn ranks(&self, group: &Group, open: &[&Edge]) -> Option<Vec<Term>> {
        let graph: DiGraphMap<usize, ()> = open.iter().map(|edge| (edge.caller, edge.callee)).collect();
        let components = tarjan_scc(&graph);
        let rank = |member| components.iter().position(|component| component.contains(&member)).unwrap_or(0);
        let crosses = open.iter().any(|edge| rank(edge.caller) != rank(edge.callee));
        crosses.then(|| (0..group.members.len()).map(|member| self.int(rank(member))).collect())
    }

    /// Picks a term for each further member, such that no open call raises it and some call lowers it.
    fn choose_place(
        &self,
        group: &Group,
        open: &[&Edge],
        candidates: &[Vec<Term>],
        chosen: &[Term],
    ) -> Result<Option<Vec<Term>>> {
        let Some(options) = candidates.get(chosen.len()) else {
            for edge in open {
                if self.change(group, edge, chosen)?.0 == Change::Falls {
                    return Ok(Some(chosen.to_vec()));
                }
            }
            return Ok(None);
        };
        'options: for &option in options {
            let chosen = &[chosen, &[option]].concat();
            for edge in open.iter().filter(|edge| edge.caller.max(edge.callee) + 1 == chosen.len()) {
                if self.change(group, edge, chosen)?.0 == Change::Unknown {
                    continue 'options;
                }
            }
            if let Some(place) = self.choose_place(group, open, candidates, chosen)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    /// What a call does to a place, with the proof if that is worth keeping.
    fn change(&self, group: &Group, edge: &Edge, place: &[Term]) -> Result<(Change, Option<Fact>)> {
        let (caller, callee) = (group.members[edge.caller], group.members[edge.callee]);
        let (before, after) = (place[edge.caller], self.at(place[edge.callee], callee, &self.args(edge.call)));
        if before == after {
            return Ok((Change::Holds, None));
        }
        let is_helped = self.binding(callee, &self.args(edge.call)).into_iter().any(|(param, arg)| {
            let helps = |f: FuncId| self.functions.loops(f) && !group.members.contains(&f);
            self.contains(place[edge.callee], param) && self.functions_in(arg).into_iter().any(helps)
        });
        let (falls, holds) = (self.precedes(&[after], &[before]), self.le(after, before));
        for (change, comparison) in [(Change::Falls, falls), (Change::Holds, holds)] {
            let test = |f, args: &[Term]| if self.call(f, args) == edge.call { comparison } else { self.bool(true) };
            let formula = self.provided(group.domains[edge.caller], self.at_calls(caller, test)?);
            if self.counterexample(formula, if is_helped { 60 } else { 24 })?.is_some() {
                continue;
            }
            if is_helped {
                self.learn_measures_for(place[edge.callee], formula)?;
            }
            if let Some(fact) = self.prove(formula, if is_helped { group.effort } else { Effort::QUICK })? {
                return Ok((change, is_helped.then_some(fact)));
            }
            group.needs_more_effort.update(|needs| needs || is_helped);
        }
        Ok((Change::Unknown, None))
    }

    /// Terms over the parameters that might fall, the likeliest first.
    fn measure_candidates(&self, f: FuncId) -> Result<Vec<Term>> {
        if !self.functions.is_recursive(f) {
            return Ok(Vec::new());
        }
        let (definition, params) = (self.definition(f)?, self.parameters(f));
        let varying = (0..params.len()).filter(|&at| definition.varies[at]).map(|at| params[at]).collect_vec();
        let mut gated = self.gated_positions(f)?.into_iter().map(|at| params[at]).collect_vec();
        gated.retain(|param| varying.contains(param));
        let size = |&param: &Term| self.size_of(param).filter(|_| !self.is_flat(self.ty(param)));
        let sum = |params: &[Term]| params.iter().filter_map(size).reduce(|a, b| self.add(a, b));
        let mut candidates = self.advice(f).measure;
        candidates.iter().try_for_each(|&place| self.admit_all_in(place))?;
        let (mut own_lengths, mut other_lengths) = (Vec::new(), Vec::new());
        for &param in varying.iter().filter(|_| !definition.is_structural) {
            if let Some(length) = self.length_function(self.ty(param), f)? {
                let is_own = self.functions.callees(f).contains(&length);
                let lengths = if is_own { &mut own_lengths } else { &mut other_lengths };
                lengths.extend(self.number(self.call(length, &[param])));
            }
        }
        let is_rebuilt = |&length: &Term| {
            let param = self.variables(&[length])[0];
            let rebuilds = |call| self.weight(self.at(param, f, &self.args(call))).rank > 0;
            definition.recursive_calls.iter().any(|&call| self.callee(call) == Some(f) && rebuilds(call))
        };
        candidates.extend(own_lengths.into_iter().filter(is_rebuilt));
        let in_lockstep = |param| definition.recursive_calls.iter().all(|&call| !self.args(call).contains(&param));
        candidates.extend(gated.iter().filter(|&&param| in_lockstep(param)).filter_map(size));
        candidates.extend(sum(&gated));
        let moves = |test| self.variables(&[test]).iter().any(|variable| varying.contains(variable));
        let is_usable = |test| moves(test) && !self.any_subterm(test, |part| self.is_matched_field(part));
        candidates.extend(self.compared_differences(f, is_usable)?);
        let integers: Vec<Term> = params.iter().copied().filter(|&param| self.ty(param) == Type::Int).collect();
        candidates.extend(varying.iter().filter_map(size).chain(sum(&varying)));
        candidates.extend(integers.iter().copied().chain(integers.iter().copied().reduce(|a, b| self.add(a, b))));
        candidates.extend(integers.iter().permutations(2).map(|pair| self.sub(*pair[0], *pair[1])));
        candidates.extend(integers.iter().map(|&a| self.max(a, self.sub(self.int(0), a))));
        for length in other_lengths.into_iter().filter(is_rebuilt) {
            // A list of work to do may grow while what is in it shrinks.
            let contents = size(&self.variables(&[length])[0]).map(|size| self.sub(size, length));
            candidates.extend([length].into_iter().chain(contents));
        }
        candidates.push(self.int(0));
        Ok(candidates.into_iter().unique().collect())
    }

    /// The differences that some of a function's tests look at, each both ways. A test on its own results is left out.
    pub fn compared_differences(&self, f: FuncId, is_wanted: impl Fn(Term) -> bool) -> Result<Vec<Term>> {
        let mut differences = Vec::new();
        for test in self.subterms(&[self.equations(f)?.halts]) {
            if let Some([a, b]) = self.as_comparison(test).filter(|_| is_wanted(test) && !self.recurses(f, test)) {
                differences.extend([self.tidy(self.sub(a, b))?, self.tidy(self.sub(b, a))?]);
            }
        }
        Ok(differences)
    }

    /// Whether the term is a field of something other than a record.
    pub(super) fn is_matched_field(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Field(..)) && !self.is_record(self.ty(self.args(term)[0]))
    }
}
