//! Proves that functions halt, so that their equations can be used.
//!
//! A lexicographic measure is found one place at a time: each place never rises on the calls still unaccounted for,
//! and falls on at least one.

use std::rc::Rc;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use specc_kernel::{Op, Rule, Term};
use specc_vm::{FuncId, Type};

use super::{Effort, Obligation};
use crate::Prover;
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result};

#[derive(Clone)]
pub enum Admission {
    Halts(Rc<Halting>),
    /// Its proof is under way.
    Pending,
    Unproved,
}

/// All over the function's parameters.
pub struct Halting {
    pub domain: Term,
    /// `domain ⊢ halts(f)`, or without the hypothesis if the domain is `true`.
    pub fact: Fact,
    pub measure: Vec<Term>,
}

/// What is known about a function before its termination is tried.
#[derive(Clone, Default)]
pub struct Advice {
    /// A domain to try, for a function without `requires`.
    pub domain: Option<Term>,
    pub measure: Vec<Term>,
}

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
}

#[derive(Clone, Copy, PartialEq)]
enum Change {
    Falls,
    Holds,
    Unknown,
}

const TICKS_PER_GROUP: u64 = 400 * MILLISECOND;
const MAX_PLACES: usize = 4;

impl Prover<'_> {
    pub(super) fn admission(&self, f: FuncId) -> Admission {
        self.knowledge.borrow().admissions.get(&f).cloned().unwrap_or(Admission::Unproved)
    }

    /// Where a function is proved to halt, if anywhere.
    pub fn halting(&self, f: FuncId) -> Result<Option<Rc<Halting>>> {
        self.admit(f)?;
        Ok(if let Admission::Halts(halting) = self.admission(f) { Some(halting) } else { None })
    }

    pub fn is_total(&self, f: FuncId) -> Result<bool> {
        Ok(self.halting(f)?.is_some_and(|halting| self.as_bool(halting.domain) == Some(true)))
    }

    pub fn advise(&self, f: FuncId, advice: Advice) {
        self.knowledge.borrow_mut().advice.insert(f, advice);
    }

    /// Takes `domain ⊢ halts(f)` for a function that is not recursive, without a look at what it calls.
    pub fn admit_as_proved(&self, f: FuncId, domain: Term, fact: Fact) {
        let halting = Halting { domain, fact, measure: Vec::new() };
        self.knowledge.borrow_mut().admissions.insert(f, Admission::Halts(Rc::new(halting)));
    }

    pub fn admit_all_in(&self, term: Term) -> Result<()> {
        self.subterms(&[term]).into_iter().filter_map(|part| self.subject(part)).try_for_each(|f| self.admit(f))
    }

    fn admit(&self, f: FuncId) -> Result<()> {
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
                let needed = self.functions.callees(member).iter().copied().chain(self.program()[member].requires);
                needed.into_iter().try_for_each(|callee| self.admit(callee))?;
            }
            self.within(TICKS_PER_GROUP, || self.prove_halting(&members))
        });
        mark(Admission::Unproved);
        let Some(proofs) = outcome? else {
            trace!("not shown to halt: {}", self.program()[f].name);
            return Ok(());
        };
        for (&member, halting) in members.iter().zip(proofs) {
            self.knowledge.borrow_mut().admissions.insert(member, Admission::Halts(Rc::new(halting)));
        }
        self.apart(|| self.learn_basics(&members))
    }

    fn prove_halting(&self, members: &Rc<[FuncId]>) -> Result<Option<Vec<Halting>>> {
        let first = members[0];
        if self.program()[first].is_opaque() {
            let fact = self.axiom(Rule::Unfolding { call: self.halts(first, &self.parameters(first)) })?;
            return Ok(Some(vec![Halting { domain: self.bool(true), fact, measure: Vec::new() }]));
        }
        let mut edges = Vec::new();
        for (caller, &member) in members.iter().enumerate() {
            for &call in &self.definition(member)?.recursive_calls {
                let callee = members.iter().position(|&f| Some(f) == self.callee(call)).expect("the call is recursive");
                edges.push(Edge { caller, callee, call });
            }
        }
        let mut group = Group { members: members.clone(), domains: Vec::new(), edges };
        for domains in self.domains_to_try(members) {
            group.domains = domains;
            if self.seems_to_halt(&group)?
                && let Some(proofs) = self.within(TICKS_PER_GROUP / 2, || self.prove_halting_on(&group))?
            {
                return Ok(Some(proofs));
            }
        }
        Ok(None)
    }

    /// The declared domains. Where there are none: everywhere, then what callers are likely to promise.
    fn domains_to_try(&self, members: &[FuncId]) -> Vec<Vec<Term>> {
        let or_else = |guess: &dyn Fn(FuncId) -> Option<Term>| -> Vec<Term> {
            members.iter().map(|&f| self.domain(f).or_else(|| guess(f)).unwrap_or_else(|| self.bool(true))).collect()
        };
        let mut options = vec![or_else(&|_| None), or_else(&|f| self.advice(f).domain)];
        if self.functions.is_recursive(members[0]) {
            let integers =
                |f| -> Vec<Term> { self.parameters(f).into_iter().filter(|&p| self.ty(p) == Type::Int).collect() };
            let most = members.iter().map(|&f| integers(f).len()).max().unwrap_or(0).min(4);
            for floor in [0, 1].map(|floor| self.int(floor)) {
                options.extend((0..most).map(|i| or_else(&|f| Some(self.le(floor, *integers(f).get(i)?)))));
                options.push(or_else(&|f| {
                    Some(self.all(&integers(f).iter().map(|&p| self.le(floor, p)).collect::<Vec<_>>()))
                }));
            }
            for (i, j) in (0..most).flat_map(|i| (0..most).map(move |j| (i, j))).filter(|(i, j)| i != j) {
                let ordered = |f| Some(self.le(*integers(f).get(i)?, *integers(f).get(j)?));
                options.push(or_else(&ordered));
                options.push(or_else(&|f| Some(self.and(self.le(self.int(0), *integers(f).get(i)?), ordered(f)?))));
            }
        }
        options.into_iter().unique().collect()
    }

    fn advice(&self, f: FuncId) -> Advice {
        self.knowledge.borrow().advice.get(&f).cloned().unwrap_or_default()
    }

    /// Whether tests show each call to stay within its callee's domain.
    fn seems_to_halt(&self, group: &Group) -> Result<bool> {
        for (index, &f) in group.members.iter().enumerate() {
            let inside = |callee: FuncId, args: &[Term]| {
                let domain = match (group.members.iter().position(|&member| member == callee), self.admission(callee)) {
                    (Some(member), _) => group.domains[member],
                    (None, Admission::Halts(halting)) => halting.domain,
                    _ => self.bool(true),
                };
                self.at(domain, callee, args)
            };
            let formula = self.provided(group.domains[index], self.at_calls(f, inside)?);
            if self.counterexample(formula, 30)?.is_some() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The formula that `test` holds of every call that the body of `f` executes.
    fn at_calls(&self, f: FuncId, test: impl Fn(FuncId, &[Term]) -> Term) -> Result<Term> {
        self.transform(self.equations(f)?.halts, |term| {
            Ok(match self.op(term) {
                Op::Halts(callee) => test(callee, &self.args(term)),
                Op::Ite => self.reduct(term).unwrap_or(term),
                _ => term,
            })
        })
    }

    fn prove_halting_on(&self, group: &Group) -> Result<Option<Vec<Halting>>> {
        let Some(measures) = self.find_measures(group)? else { return Ok(None) };
        let mut obligations = Vec::new();
        for ((&f, &domain), measure) in group.members.iter().zip(&group.domains).zip(measures) {
            let call = self.halts(f, &self.parameters(f));
            let formula = self.provided(domain, call);
            let denial = self.assume((formula, false))?;
            let diverges = if formula == call { denial } else { self.parts(&denial)?[1].clone() };
            let body_diverges = self.transport(diverges, self.axiom(Rule::Unfolding { call })?.into())?;
            obligations.push(Obligation { formula, measure, principal: None, hints: vec![body_diverges] });
        }
        let needs_lemmas =
            self.functions.is_recursive(group.members[0]) && group.domains.iter().any(|&d| self.weight(d).rank > 0);
        let Some(facts) = self.induct(&obligations, u32::from(needs_lemmas))? else { return Ok(None) };
        let mut proofs = Vec::new();
        for ((fact, &domain), obligation) in facts.into_iter().zip(&group.domains).zip(obligations) {
            let fact =
                if self.as_bool(domain).is_some() { fact } else { self.select(fact, self.assume((domain, true))?)? };
            proofs.push(Halting { domain, fact, measure: obligation.measure });
        }
        Ok(Some(proofs))
    }

    fn find_measures(&self, group: &Group) -> Result<Option<Vec<Vec<Term>>>> {
        let mut measures = vec![Vec::new(); group.members.len()];
        let mut open: Vec<&Edge> = group.edges.iter().collect();
        let candidates = group.members.iter().map(|&f| self.measure_candidates(f)).collect::<Result<Vec<_>>>()?;
        while !open.is_empty() {
            if measures[0].len() == 2 * MAX_PLACES {
                return Ok(None);
            }
            let place = match self.ranks(group, &open) {
                Some(ranks) => ranks,
                None => match self.choose_place(group, &open, &candidates, &[])? {
                    Some(place) => place,
                    None => return Ok(None),
                },
            };
            let mut remaining = Vec::new();
            for edge in open {
                if self.change(group, edge, &place)? != Change::Falls {
                    remaining.push(edge);
                }
            }
            open = remaining;
            measures.iter_mut().zip(place).for_each(|(measure, term)| measure.push(term));
        }
        Ok(Some(measures))
    }

    /// Constants that account for the calls that lie on no cycle, if there are such calls.
    fn ranks(&self, group: &Group, open: &[&Edge]) -> Option<Vec<Term>> {
        let components =
            tarjan_scc(&open.iter().map(|edge| (edge.caller, edge.callee)).collect::<DiGraphMap<usize, ()>>());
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
                if self.change(group, edge, chosen)? == Change::Falls {
                    return Ok(Some(chosen.to_vec()));
                }
            }
            return Ok(None);
        };
        'options: for &option in options {
            let chosen = &[chosen, &[option]].concat();
            for edge in open.iter().filter(|edge| edge.caller.max(edge.callee) + 1 == chosen.len()) {
                if self.change(group, edge, chosen)? == Change::Unknown {
                    continue 'options;
                }
            }
            if let Some(place) = self.choose_place(group, open, candidates, chosen)? {
                return Ok(Some(place));
            }
        }
        Ok(None)
    }

    fn change(&self, group: &Group, edge: &Edge, place: &[Term]) -> Result<Change> {
        let (caller, callee) = (group.members[edge.caller], group.members[edge.callee]);
        let (before, after) = (place[edge.caller], self.at(place[edge.callee], callee, &self.args(edge.call)));
        if before == after {
            return Ok(Change::Holds);
        }
        for (change, comparison) in
            [(Change::Falls, self.precedes(&[after], &[before])), (Change::Holds, self.le(after, before))]
        {
            let test = |f, args: &[Term]| if self.call(f, args) == edge.call { comparison } else { self.bool(true) };
            let formula = self.provided(group.domains[edge.caller], self.at_calls(caller, test)?);
            if self.counterexample(formula, 24)?.is_none() {
                self.learn_sizes(after)?;
                if self.prove(formula, Effort::QUICK)?.is_some() {
                    return Ok(change);
                }
            }
        }
        Ok(Change::Unknown)
    }

    /// Terms over the parameters that might fall, the likeliest first.
    fn measure_candidates(&self, f: FuncId) -> Result<Vec<Term>> {
        if !self.functions.is_recursive(f) {
            return Ok(Vec::new());
        }
        let (definition, params) = (self.definition(f)?, self.parameters(f));
        let varying: Vec<Term> =
            params.iter().zip(&definition.varies).filter(|(_, varies)| **varies).map(|(p, _)| *p).collect();
        let gated: Vec<Term> =
            self.gated_positions(f)?.into_iter().map(|index| params[index]).filter(|p| varying.contains(p)).collect();
        let size = |&param: &Term| self.size_of(param).filter(|_| !self.is_flat(self.ty(param)));
        let sum = |params: &[Term]| params.iter().filter_map(size).reduce(|a, b| self.add(a, b));
        let mut candidates = self.advice(f).measure;
        candidates.iter().try_for_each(|&place| self.admit_all_in(place))?;
        let in_lockstep = |param| definition.recursive_calls.iter().all(|&call| !self.args(call).contains(&param));
        candidates.extend(gated.iter().filter(|&&param| in_lockstep(param)).filter_map(size));
        candidates.extend(sum(&gated));
        for test in self.subterms(&[self.equations(f)?.halts]) {
            if let (Op::Le | Op::Eq, &[a, b]) = (self.op(test), &*self.args(test))
                && self.ty(a) == Type::Int
                && self.variables(&[test]).iter().any(|variable| varying.contains(variable))
                && !self.recurses(f, test)
                && !self.any_subterm(test, |part| {
                    matches!(self.op(part), Op::Field(..)) && !self.is_record(self.ty(self.args(part)[0]))
                })
            {
                candidates.extend([self.tidy(self.sub(a, b))?, self.tidy(self.sub(b, a))?]);
            }
        }
        let integers: Vec<Term> = params.iter().copied().filter(|&param| self.ty(param) == Type::Int).collect();
        candidates.extend(varying.iter().filter_map(size).chain(sum(&varying)));
        candidates.extend(integers.iter().copied().chain(integers.iter().copied().reduce(|a, b| self.add(a, b))));
        candidates.extend(
            integers.iter().flat_map(|&a| integers.iter().filter(move |&&b| a != b).map(move |&b| self.sub(a, b))),
        );
        candidates.extend(integers.iter().map(|&a| self.max(a, self.sub(self.int(0), a))));
        candidates.push(self.int(0));
        Ok(candidates.into_iter().unique().collect())
    }

    /// Whether all values of the type have a bounded size.
    pub fn is_flat(&self, ty: Type) -> bool {
        let Type::Data(id) = ty else { return true };
        let mut fields = self.program()[id].constructors.iter().flat_map(|constructor| &constructor.fields);
        !self.functions.is_inductive(ty) && fields.all(|&field| self.is_flat(field))
    }
}
