//! Specs with an `ensures`, whose code is a search for a result that satisfies a relation.
//!
//! If a program satisfies the relation, the search ends at the latest when it comes to that program's result. If the
//! relation admits one result only, the search then returns what the program does. So the claim about such a spec is
//! the usual one, and the kernel needs to know nothing of relations.

mod codes;
mod search;

use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, Stop, refuse};
use specc_program::Workspace;
use specc_vm::{FuncId, Type};

#[derive(Clone)]
pub struct Relation {
    pub spec: FuncId,
    /// Over the parameters and a guess.
    search: FuncId,
    /// Over the parameters and a result.
    pub holds: FuncId,
    pub params: Vec<Term>,
    pub domain: Term,
    /// The search's last parameter, and the result that it stands for.
    guess: Term,
    candidate: Term,
}

impl Relation {
    /// The compiler makes such a spec return `search(parameters, 0)`, and that search start with the test.
    pub fn of(workspace: &Workspace, spec: FuncId) -> Option<Relation> {
        let (params, start) = (workspace.parameters(spec), workspace.equations(spec).ok()?.value);
        let search = workspace.callee(start).filter(|&f| workspace.program()[f].name.ends_with("#search"))?;
        let [test, candidate, _] = workspace.as_ite(workspace.equations(search).ok()?.value)?;
        let (holds, guess) = (workspace.callee(test)?, *workspace.parameters(search).last()?);
        Some(Relation { spec, search, holds, params, domain: workspace.declared_domain(spec), guess, candidate })
    }

    /// That the relation holds of the parameters and this result.
    pub fn at(&self, workspace: &Workspace, result: Term) -> Term {
        workspace.call(self.holds, &[&self.params[..], &[result]].concat())
    }

    /// That in the domain, `program(parameters) == spec(parameters)`.
    pub fn prove_equal(&self, workspace: &mut Workspace, program: FuncId) -> Result<Option<Fact>> {
        let claim = workspace.provided(self.domain, self.at(workspace, workspace.call(program, &self.params)));
        let proof = if workspace.survives_tests(claim)? { workspace.prove_ever_harder(claim, 2)? } else { None };
        let Some(satisfies) = proof else { return Ok(None) };
        let satisfies = workspace.inside(satisfies, self.domain)?;
        let agrees = self.agreement(workspace, satisfies)?;
        workspace.provided_that(self.domain, agrees).map(Some)
    }

    /// From `holds(parameters, witness)` to `witness == spec(parameters)`, both assuming the domain. From then on the
    /// spec is known to halt.
    pub fn agreement(&self, workspace: &mut Workspace, satisfies: Fact) -> Result<Fact> {
        let outcome = self.try_agreement(workspace, satisfies);
        if let Err(Stop::Refused(reason)) = &outcome
            && !workspace.unproved.borrow().contains(reason)
        {
            workspace.unproved.borrow_mut().push(reason.clone());
        }
        outcome
    }

    fn try_agreement(&self, workspace: &mut Workspace, satisfies: Fact) -> Result<Fact> {
        let witness = workspace.args(satisfies.left())[self.params.len()];
        let (own, halts) = (workspace.call(self.spec, &self.params), workspace.halts(self.spec, &self.params));
        let found = workspace.equations(self.spec)?.value;
        let mut facts = self.uniqueness(workspace, found, witness)?;
        let (code, decoding) = codes::code_of(workspace, self, witness)?;
        facts.extend(decoding);
        let ends = search::prove_search_ends(workspace, self)?;
        let start = [(self.guess, workspace.int(0)), (search::right_guess(workspace, self), code)];
        facts.extend([workspace.instance(&ends, &start)?, workspace.equation_of(halts)?, opened(workspace, own)?]);
        facts.push(satisfies);
        if workspace.as_bool(self.domain).is_none() {
            facts.push(workspace.assume((self.domain, true))?);
        }
        let decoded = workspace.replace(self.candidate, &[(self.guess, code)]);
        facts.push(self.alike(workspace, decoded, witness)?);

        let claim = workspace.and(halts, workspace.eq(witness, own));
        let both = prove_over_calls(workspace, claim, facts, &[])?;
        let [halts, agrees] = workspace.parts(&both.or_refuse("the search for a result is not proved to find it")?)?;
        workspace.halting_specs.insert(self.spec, halts);
        Ok(agrees)
    }

    /// Facts by which two results are equal if both satisfy the relation.
    fn uniqueness(&self, workspace: &Workspace, found: Term, witness: Term) -> Result<Vec<Fact>> {
        let ty = workspace.ty(witness);
        let (one, other, gap) = (workspace.fresh(ty), workspace.fresh(ty), workspace.fresh(Type::Int));
        let given = |formula| workspace.provided(self.domain, workspace.implies(self.at(workspace, one), formula));
        let is_witness = given(workspace.eq(one, witness));
        if workspace.counterexample(is_witness, 400)?.is_some() {
            return refuse("the `ensures` admits more than one result");
        }
        if ty == Type::Int {
            // Powers of `one + 1 + gap` spread into terms whose signs are plain.
            let above = |low, gap| workspace.add(workspace.add(low, workspace.int(1)), gap);
            let is_gap = workspace.le(workspace.int(0), gap);
            let none_above = workspace.implies(is_gap, workspace.not(self.at(workspace, above(one, gap))));
            if let Some(fact) = workspace.prove_from(Vec::new(), given(none_above))? {
                let mut facts = Vec::new();
                for (low, high) in [(found, witness), (witness, found)] {
                    let distance = workspace.sub(workspace.sub(high, low), workspace.int(1));
                    facts.push(workspace.instance(&fact, &[(one, low), (gap, distance)])?);
                    facts.push(self.alike(workspace, above(low, distance), high)?);
                }
                return Ok(facts);
            }
        }
        for claim in [given(workspace.implies(self.at(workspace, other), workspace.eq(one, other))), is_witness] {
            if let Some(fact) = workspace.prove_ever_harder(claim, 1)? {
                return Ok(vec![workspace.instance(&fact, &[(one, found), (other, witness)])?]);
            }
        }
        refuse("the `ensures` is not proved to admit only one result; a lemma may help")
    }

    /// `a == b → holds(a) == holds(b)`
    pub fn alike(&self, workspace: &Workspace, a: Term, b: Term) -> Result<Fact> {
        alike(workspace, self.at(workspace, a), b)
    }
}

/// That a call keeps its value if its last argument is replaced by an equal one.
fn alike(workspace: &Workspace, call: Term, other: Term) -> Result<Fact> {
    let args = workspace.args(call);
    let (last, before) = args.split_last().expect("the call has an argument");
    let same = workspace.assume((workspace.eq(*last, other), true))?;
    let mut equations = before.iter().map(|&term| workspace.reflexive(term)).collect::<Result<Vec<_>>>()?;
    equations.push(workspace.reflect(same.clone())?);
    workspace.as_implied_by(same.left(), workspace.affirm(workspace.congruence(call, equations)?)?)
}

/// That a call equals its body if it halts.
fn opened(workspace: &Workspace, call: Term) -> Result<Fact> {
    let unfolding = workspace.equation_of(call)?;
    workspace.as_implied_by(unfolding.hypotheses()[0].0, workspace.affirm(unfolding)?)
}

/// Proves a formula from facts, taking each call in them as an unknown unless its function is `transparent`.
fn prove_over_calls(
    workspace: &Workspace,
    formula: Term,
    facts: Vec<Fact>,
    transparent: &[FuncId],
) -> Result<Option<Fact>> {
    let terms: Vec<Term> = facts.iter().flat_map(|fact| [fact.left(), fact.right()]).chain([formula]).collect();
    let is_hidden = |part| matches!(workspace.op(part), Op::Value(f) | Op::Halts(f) if !transparent.contains(&f));
    workspace.prove_hiding(formula, facts, &workspace.subterms_where(&terms, is_hidden))
}
