//! Proves a loop correct and bounded by following each path through its code.
//!
//! A derivation that knows why its functions work states that as a [`Contract`] for each, callees first. At a call the
//! callee's contract is used and its code is never looked at, so the automation meets only small facts and no
//! induction. The bound is found on the way: the dearest turn times the number of turns, plus the dearest way out.

mod paths;

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, Fact, OrRefuse, Result, trace};
use specc_program::{Bound, Hint, Workspace};
use specc_vm::{FuncId, Type};

use crate::bounds::Cost;
use crate::{Bounds, Problem};

#[derive(Clone)]
pub struct Contract {
    /// The function on distinct variables. Any other variable of the contract is the same in caller and callee.
    pub call: Term,
    pub given: Vec<Term>,
    pub meaning: Meaning,
    /// No fewer than the calls of itself that follow, one a turn. `None` if it makes none.
    pub turns: Option<Term>,
}

impl Contract {
    fn binding(&self, workspace: &Workspace, args: &[Term]) -> Binding {
        workspace.args(self.call).iter().copied().zip(args.iter().copied()).collect()
    }

    /// From an instance of the contract to its separate claims.
    fn claims(&self, workspace: &Workspace, instance: Fact, is_given: Fact) -> Result<Vec<Fact>> {
        let claims = if self.given.is_empty() { instance } else { workspace.select(instance, is_given)? };
        workspace.each_conjunct(claims, 2 + usize::from(self.meaning.term().is_some()))
    }
}

/// What a function returns.
#[derive(Clone, Copy)]
pub enum Meaning {
    /// The automation goes on knowing it by its own definition.
    Unstated,
    Equals(Term),
    /// It equals this call, because it does what that function's body does.
    Follows(Term),
}

impl Meaning {
    fn term(self) -> Option<Term> {
        match self {
            Meaning::Unstated => None,
            Meaning::Equals(term) | Meaning::Follows(term) => Some(term),
        }
    }
}

/// A contract that is proved.
struct Kept {
    contract: Contract,
    cost: Cost,
    /// `given → halts && steps <= cost && value == meaning`
    fact: Fact,
}

/// The contracts proved so far, and the bounds of the functions that have none.
#[derive(Default)]
pub struct Ledger {
    kept: Vec<Kept>,
    pub bounds: Bounds,
    priced: Vec<FuncId>,
}

impl Ledger {
    pub fn prove(&mut self, workspace: &mut Workspace, problem: &Problem, contract: Contract) -> Result<()> {
        let f = workspace.called(contract.call);
        trace!("contract: {}", workspace.show(contract.call));
        for callee in workspace.functions.callees(f).to_vec() {
            if callee != f && self.contracts_of(workspace, callee).next().is_none() {
                self.price(workspace, callee)?;
            }
        }
        let (cost, fact) = paths::prove(workspace, self, problem, &contract)?;
        self.kept.push(Kept { contract, cost, fact });
        Ok(())
    }

    /// Hands the latest contract to the search, as a domain and a bound. Returns `given → value == meaning`.
    pub fn publish(&self, workspace: &mut Workspace) -> Result<Fact> {
        let Kept { contract, fact, .. } = self.kept.last().or_refuse("nothing is proved")?;
        let f = workspace.called(contract.call);
        let renaming = workspace.args(contract.call).iter().copied().zip(workspace.parameters(f)).collect_vec();
        let domain = workspace.replace(workspace.all(&contract.given), &renaming);
        let claims = workspace.each_conjunct(workspace.inside(workspace.instance(fact, &renaming)?, domain)?, 3)?;
        let premises = if contract.given.is_empty() { Vec::new() } else { vec![domain] };
        workspace.admit_as_proved(f, domain, claims[0].clone());
        let [_, limit] = workspace.operands(claims[1].left());
        workspace.admit_all_in(limit)?;
        // The bound is read in terms of these, so they stay as they are from now on.
        for size in workspace.subterms_where(&[limit], |part| workspace.is_hinted_magnitude(part)) {
            workspace.seal(workspace.called(size))?;
        }
        let fact = workspace.as_implied_by_all(&premises, claims[1].clone())?;
        workspace.hint(f, Hint::Proved(Bound { limit, fact }));
        workspace.as_implied_by_all(&premises, claims[2].clone())
    }

    fn contracts_of<'a>(&'a self, workspace: &'a Workspace, f: FuncId) -> impl Iterator<Item = &'a Kept> {
        self.kept.iter().rev().filter(move |kept| workspace.callee(kept.contract.call) == Some(f))
    }

    /// Bounds a function without a contract. One that counts along a list, as `nth` does, is bounded by the count too.
    fn price(&mut self, workspace: &mut Workspace, f: FuncId) -> Result<()> {
        if self.priced.contains(&f) {
            return Ok(());
        }
        self.priced.push(f);
        self.bounds.of(workspace, f)?;
        let params = workspace.named_parameters(f);
        let (call, calls) = (workspace.call(f, &params), workspace.definition(f)?.recursive_calls.clone());
        let counts_down = |&(index, param): &(usize, Term)| {
            let next = || workspace.sub(workspace.parameters(f)[index], workspace.int(1));
            workspace.ty(param) == Type::Int && calls.iter().all(|&it| workspace.args(it).get(index) == Some(&next()))
        };
        let walks = workspace.functions.group(f).len() == 1 && workspace.definition(f)?.is_structural;
        let Some((_, count)) = params.iter().copied().enumerate().find(counts_down).filter(|_| walks) else {
            return Ok(());
        };
        let (zero, domain) = (workspace.int(0), workspace.conjuncts(workspace.domain_at(call)?));
        let turns = workspace.max(count, zero);
        if workspace.functions.is_inductive(workspace.ty(call)) {
            self.bounds.learn_length(workspace, call, turns)?;
        }
        let calls_no_other = workspace.functions.callees(f).iter().all(|&callee| callee == f);
        let options = [domain.clone(), [domain, vec![workspace.le(zero, count)]].concat()];
        for given in options.into_iter().filter(|_| calls_no_other) {
            let contract = Contract { call, given, meaning: Meaning::Unstated, turns: Some(turns) };
            let prove = || paths::prove(workspace, self, &Problem::default(), &contract).map(Some);
            if let Some((cost, fact)) = workspace.within(u64::MAX, prove)? {
                self.kept.push(Kept { contract, cost, fact });
                break;
            }
        }
        Ok(())
    }
}
