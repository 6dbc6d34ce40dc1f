//! Proves formulas, by induction where they need it.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, MILLISECOND, Result, trace};

use crate::halting::Admission;
use crate::{Context, Obligation, Plan, Prover, Role};

/// How hard a proof tries.
#[derive(Clone, Copy)]
pub struct Effort {
    /// How deeply discovered lemmas may rest on further discovered lemmas.
    pub depth: u32,
    pub ticks: u64,
}

impl Effort {
    /// No lemma is discovered.
    pub const QUICK: Effort = Effort { depth: 0, ticks: 100 * MILLISECOND };

    pub const NORMAL: Effort = Effort { depth: 2, ticks: 600 * MILLISECOND };
}

pub const LAW_EFFORT: Effort = Effort { depth: 1, ticks: 200 * MILLISECOND };

const MAX_SCHEMES: usize = 4;

impl Prover<'_> {
    /// The simplest form of a term in no context.
    pub fn simplified(&self, term: Term) -> Result<Term> {
        self.admit_all_in(term)?;
        Ok(Context::new(self).simplify(term)?.term)
    }

    /// Proves a formula from some facts, without induction or new lemmas.
    pub fn prove_from(&self, facts: Vec<Fact>, formula: Term) -> Result<Option<Fact>> {
        self.admit_all_in(formula)?;
        self.within(Effort::NORMAL.ticks, || Context::new(self).knowing(facts).prove(formula, Plan::DIRECT))
    }

    /// Proves a formula from the domain, which the result assumes, and some facts.
    pub fn prove_on(&self, domain: Term, formula: Term, facts: Vec<Fact>) -> Result<Option<Fact>> {
        let given = (self.as_bool(domain) != Some(true)).then(|| self.assume((domain, true))).transpose()?;
        self.prove_from(given.into_iter().chain(facts).collect(), formula)
    }

    /// Proves a formula for all values of its variables. The same question is never worked on twice.
    pub fn prove(&self, formula: Term, effort: Effort) -> Result<Option<Fact>> {
        let (canonical, back) = self.canonical(formula);
        let known = self.knowledge.borrow().proved.get(&canonical).cloned();
        if let Some(fact) = known {
            return self.instance(&fact, &back).map(Some);
        }
        if self.knowledge.borrow().attempted.get(&canonical).is_some_and(|&depth| depth >= effort.depth) {
            return Ok(None);
        }
        self.admit_all_in(formula)?;
        self.knowledge.borrow_mut().attempted.insert(canonical, effort.depth);
        trace!("trying at depth {}: {}", effort.depth, self.show(canonical));
        self.knowledge.borrow_mut().nesting += 1;
        let proof = self.within(effort.ticks, || self.search_for_proof(canonical, effort.depth));
        self.knowledge.borrow_mut().nesting -= 1;
        let proof = proof?;
        trace!("{}: {}", if proof.is_some() { "proved" } else { "failed" }, self.show(canonical));
        let Some(fact) = proof else { return Ok(None) };
        self.knowledge.borrow_mut().proved.insert(canonical, fact.clone());
        self.instance(&fact, &back).map(Some)
    }

    /// The same, if the formula passes its tests.
    pub fn prove_if_plausible(&self, formula: Term, effort: Effort) -> Result<Option<Fact>> {
        if self.survives_tests(formula)? { self.prove(formula, effort) } else { Ok(None) }
    }

    /// Proves a law, and keeps none of the lemmas that it took.
    pub fn prove_apart(&self, law: Term) -> Result<Option<Fact>> {
        self.admit_all_in(law)?;
        self.with_passing_lemmas(|| self.prove(law, LAW_EFFORT))
    }

    /// Proves formulas about mutually recursive functions in one induction, each following its leading call.
    pub fn prove_together(&self, formulas: &[Term], effort: Effort) -> Result<Option<Vec<Fact>>> {
        if let [formula] = *formulas {
            return Ok(self.prove(formula, effort)?.map(|fact| vec![fact]));
        }
        let mut obligations = Vec::new();
        for &formula in formulas {
            self.admit_all_in(formula)?;
            let Some(scheme) = self.schemes(formula)?.into_iter().next() else { return Ok(None) };
            obligations.push(scheme);
        }
        self.within(effort.ticks, || self.induct(&obligations, effort.depth))
    }

    /// Makes a formula that was proved in some other way known to [`prove`](Self::prove).
    pub fn remember(&self, fact: &Fact) -> Result<()> {
        let (canonical, back) = self.canonical(fact.left());
        let fact = self.instance(fact, &back.into_iter().map(|(new, old)| (old, new)).collect::<Vec<_>>())?;
        self.knowledge.borrow_mut().proved.insert(canonical, fact);
        Ok(())
    }

    fn search_for_proof(&self, formula: Term, depth: u32) -> Result<Option<Fact>> {
        let share = self.ration(3, Effort::QUICK.ticks * u64::from(depth + 1));
        let directly = |plan| Context::new(self).prove(formula, plan);
        if let Some(fact) = self.within(share, || directly(Plan::SHALLOW))? {
            return Ok(Some(fact));
        }
        let schemes = self.schemes(formula)?;
        if depth > 0 {
            // The formula is no lemma for itself, whatever its wording.
            let restated = self.canonical(Context::new(self).simplify(formula)?.term).0;
            self.knowledge.borrow_mut().attempted.entry(restated).or_insert(depth - 1);
        }
        for scheme in &schemes {
            if let Some(mut facts) = self.within(share, || self.induct(std::slice::from_ref(scheme), 0))? {
                return Ok(facts.pop());
            }
        }
        if let Some(fact) = self.within(share, || directly(Plan::DIRECT))? {
            return Ok(Some(fact));
        }
        if depth == 0 {
            return Ok(None);
        }
        let plan = Plan { splits: 1, ..Plan::discovering(depth) };
        let is_rationed = self.is_rationed();
        let share = |is_last| if is_rationed { self.ticks_left() / if is_last { 5 } else { 8 } * 4 } else { u64::MAX };
        for (index, scheme) in schemes.iter().enumerate() {
            if let Some(fact) = self.within(share(false), || self.prove_by_branches(scheme, plan))? {
                return Ok(Some(fact));
            }
            let induct = || self.induct(std::slice::from_ref(scheme), depth);
            if let Some(mut facts) = self.within(share(index + 1 == schemes.len()), induct)? {
                return Ok(facts.pop());
            }
        }
        self.within(u64::MAX, || directly(plan))
    }

    /// The inductions that the calls in a formula suggest, the most promising first.
    fn schemes(&self, formula: Term) -> Result<Vec<Obligation>> {
        let Some(root) = self.denial(formula)? else { return Ok(Vec::new()) };
        let mut schemes: Vec<(i64, u64, Obligation)> = Vec::new();
        let terms = root.terms(&[Role::Goal, Role::Given]);
        let mut accumulators = Vec::new();
        for &call in &terms {
            let Some(f) = self.subject(call).filter(|&f| self.functions.is_recursive(f)) else { continue };
            let (args, gated, definition) = (self.args(call), self.gated_positions(f)?, self.definition(f)?);
            let (steering, carried): (Vec<_>, Vec<_>) =
                (0..args.len()).filter(|&index| definition.varies[index]).partition(|index| gated.contains(index));
            accumulators.extend(carried.into_iter().map(|index| args[index]));
            let measure: Vec<Term> = match self.admission(f) {
                Admission::Halts(halting) => halting.measure.iter().map(|&place| self.at(place, f, &args)).collect(),
                _ => gated.iter().filter_map(|&index| self.size_of(args[index])).collect(),
            };
            let is_plain = |term| match self.op(term) {
                Op::Size => {
                    let [measured] = self.operands(term);
                    let is_length = self.callee(measured).is_some() && !args.contains(&measured);
                    self.selected_from(measured).is_some() || (is_length && self.is_numeral(self.ty(measured)))
                }
                _ => true,
            };
            let is_free =
                |&index: &usize| !self.variables(&[args[index]]).is_empty() && self.weight(args[index]).rank == 0;
            if measure.is_empty()
                || !self.subterms(&measure).into_iter().all(is_plain)
                || !(steering.is_empty() || steering.iter().any(is_free))
            {
                continue;
            }
            let (rank, principal) = (self.functions.rank(f), Some(call));
            match schemes.iter_mut().find(|(_, _, scheme)| scheme.measure == measure) {
                Some((votes, best, scheme)) => {
                    *votes += 1;
                    if rank > *best {
                        (*best, scheme.principal) = (rank, principal);
                    }
                }
                None => schemes.push((1, rank, Obligation { formula, measure, principal, hints: Vec::new() })),
            }
        }
        for (votes, _, scheme) in &mut schemes {
            // A variable that another call accumulates into does not shrink along with this one.
            *votes -= 2 * i64::from(self.variables(&scheme.measure).iter().any(|it| accumulators.contains(it)));
        }
        schemes.sort_by_key(|(votes, rank, _)| std::cmp::Reverse((*votes > 0, *rank, *votes)));
        Ok(schemes.into_iter().take(MAX_SCHEMES).map(|(_, _, scheme)| scheme).collect())
    }
}
