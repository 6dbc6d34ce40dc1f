//! Follows the paths through one function, and joins what each shows into an induction.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_logic::{Binding, Fact, OrRefuse, Result, Rewrite, constant, refuse, trace};
use specc_program::Workspace;
use specc_solver::Induction;
use specc_vm::{FuncId, Int};

use super::{Contract, Ledger, Meaning};
use crate::bounds::{Ceiling, Ceilings, Cost, as_cost, of_size, plus, widest};
use crate::case::Shapes;
use crate::{Case, Problem};

const NEGATIVE_TURNS: &str = "a loop's turns may be negative";

/// A path as far as it has been followed. Its maps are by terms of the function's own equations.
#[derive(Clone)]
struct Path<'w> {
    case: Case<'w>,
    /// The tests that it has passed or failed, and that its calls halt.
    decided: FxHashMap<Term, Fact>,
    /// That the calls which have a meaning equal it.
    values: FxHashMap<Term, Fact>,
    prices: FxHashMap<Term, Ceiling>,
    turn: Option<Turn>,
}

impl Path<'_> {
    /// The part of one of the function's equations that this path takes.
    fn resolved(&self, workspace: &Workspace, term: Term) -> Result<Rewrite> {
        let is_call = |part| workspace.subject(part).is_some();
        self.rewritten(workspace, term, |part| match self.decided.get(&part) {
            Some(halts) if matches!(workspace.op(part), Op::Halts(_)) => Some(halts.clone().into()),
            _ => is_call(part).then(|| Rewrite::unchanged(part)),
        })
    }

    /// A term with the calls that have a meaning replaced by it.
    fn meant(&self, workspace: &Workspace, term: Term) -> Result<Rewrite> {
        self.rewritten(workspace, term, |part| self.values.get(&part).cloned().map(Rewrite::from))
    }

    /// Takes the branches that the path takes, in whatever `image` has no answer for.
    fn rewritten(&self, workspace: &Workspace, term: Term, image: impl Fn(Term) -> Option<Rewrite>) -> Result<Rewrite> {
        let mut done: FxHashMap<Term, Rewrite> = FxHashMap::default();
        for part in workspace.subterms(&[term]) {
            let rewrite = match (image(part), workspace.as_ite(part)) {
                (Some(rewrite), _) => rewrite,
                (_, Some([test, ..])) if let Some(fact) = self.decided.get(&test) => {
                    let taken = workspace.branch(part, fact.clone())?;
                    workspace.chain(taken.clone().into(), done[&taken.right()].clone())?
                }
                _ => workspace.under(part, |arg| Ok(done[&arg].clone()))?,
            };
            done.insert(part, rewrite);
        }
        Ok(done[&term].clone())
    }
}

/// A function's call of itself. The path assumes the contract of it, which induction makes good in the end.
#[derive(Clone)]
struct Turn {
    binding: Binding,
    /// Equates its steps as the code has them with its steps on the meanings of its arguments.
    steps: Fact,
    is_given: Fact,
    is_smaller: Fact,
    /// `turns after + 1 <= turns`
    counts: Fact,
}

/// What a whole path shows.
struct Ending {
    halts: Fact,
    /// The steps are no more than the cost and those of the turn.
    steps: Fact,
    cost: Cost,
    value: Option<Fact>,
    turn: Option<Turn>,
    /// `0 <= turns`, where there is no further turn.
    stops: Option<Fact>,
    shapes: Shapes,
}

enum Tree {
    Impossible(Fact),
    End(Box<Ending>),
    Test(Term, Box<[Tree; 2]>),
}

impl Tree {
    fn endings(&self) -> Vec<&Ending> {
        match self {
            Tree::Impossible(_) => Vec::new(),
            Tree::End(ending) => vec![ending],
            Tree::Test(_, branches) => branches.iter().flat_map(Tree::endings).collect(),
        }
    }
}

struct Follower<'w> {
    workspace: &'w Workspace<'w>,
    ledger: &'w Ledger,
    ceilings: Ceilings<'w>,
    contract: &'w Contract,
}

/// The cost of a function, and `given → halts && steps <= cost && value == meaning`.
pub fn prove(workspace: &Workspace, ledger: &Ledger, problem: &Problem, contract: &Contract) -> Result<Ceiling> {
    let ceilings = Ceilings::new(workspace, &ledger.bounds, problem)?;
    let mut follower = Follower { workspace, ledger, ceilings, contract };
    let (decided, values, prices) = Default::default();
    let path = Path { case: Case::new(workspace, &contract.given)?, decided, values, prices, turn: None };
    let tree = follower.follow(follower.equation(Op::Halts)?.right(), path)?;

    let dearest = |turns: bool| {
        let endings = tree.endings().into_iter().filter(|ending| ending.turn.is_some() == turns);
        endings.fold(Cost::default(), |dearest, ending| widest(&dearest, &ending.cost))
    };
    let (each, last) = (dearest(true), dearest(false));
    let cost = plus(&last, &each.times(&contract.turns.map_or(Cost::default(), of_size)), 1);
    let within = workspace.le(follower.own(Op::Steps), workspace.term_of(&cost));
    let means = contract.meaning.term().map(|meaning| workspace.eq(contract.call, meaning));
    let claim = workspace.all(&[follower.own(Op::Halts), within].into_iter().chain(means).collect_vec());
    let formula = workspace.provided(workspace.all(&contract.given), claim);
    let mut induction = Induction::on(workspace, formula, contract.turns.into_iter().collect());
    let step = follower.join(&tree, claim, &mut induction, [&each, &last])?;
    Ok((cost, induction.conclude(workspace.as_implied_by_all(&contract.given, step)?)?))
}

impl<'w> Follower<'w> {
    fn function(&self) -> FuncId {
        self.workspace.called(self.contract.call)
    }

    /// The function's value, steps or halting.
    fn own(&self, aspect: fn(FuncId) -> Op) -> Term {
        self.workspace.apply(aspect(self.function()), &self.workspace.args(self.contract.call))
    }

    fn equation(&self, aspect: fn(FuncId) -> Op) -> Result<Fact> {
        self.workspace.equation_of(self.own(aspect))
    }

    /// The equation for halting lists the calls and the tests in the order in which they are executed.
    fn follow(&mut self, rest: Term, mut path: Path<'w>) -> Result<Tree> {
        let workspace = self.workspace;
        if let Some(absurd) = path.case.absurd() {
            return Ok(Tree::Impossible(path.case.shapes().discharge(workspace, absurd)?));
        }
        let is_call = |term| matches!(workspace.op(term), Op::Halts(_));
        match workspace.as_ite(rest) {
            Some([call, onward, _]) if is_call(call) => {
                self.call(call, &mut path)?;
                self.follow(onward, path)
            }
            Some([test, then, otherwise]) => {
                let mut branch = |holds, onward| {
                    let fact = workspace.assume((test, holds))?;
                    let meant = workspace.transport(fact.clone(), path.meant(workspace, test)?)?;
                    let mut path = Path { case: path.case.knowing(vec![meant])?, ..path.clone() };
                    path.decided.insert(test, fact);
                    self.follow(onward, path)
                };
                Ok(Tree::Test(test, Box::new([branch(true, then)?, branch(false, otherwise)?])))
            }
            None => {
                if is_call(rest) {
                    self.call(rest, &mut path)?;
                }
                Ok(Tree::End(Box::new(self.finish(path)?)))
            }
        }
    }

    fn call(&mut self, halts: Term, path: &mut Path<'w>) -> Result<()> {
        let workspace = self.workspace;
        let (f, written) = (workspace.subject(halts).expect("it is a call"), workspace.args(halts));
        let [halting, steps, value] = [Op::Halts(f), Op::Steps(f), Op::Value(f)]
            .map(|op| workspace.under(workspace.apply(op, &written), |arg| path.meant(workspace, arg)));
        let (halting, steps, value) = (halting?, workspace.proof_of(steps?)?, value?);
        let args = workspace.args(halting.term);
        path.case.learn_signs_of_products(&args)?;

        let (stops, means) = if f == self.function() {
            self.take_turn(&args, steps, path)?
        } else {
            let Some((claims, (cost, price))) = self.consult(f, &args, &mut path.case)? else {
                return refuse(&format!("a call of {} is not accounted for", workspace.program()[f].name));
            };
            let premises = vec![(1, claims[1].clone()), (1, price), (-1, steps.clone())];
            let price = workspace.at_most(steps.left(), workspace.term_of(&cost), premises)?;
            path.prices.insert(steps.left(), (cost, price));
            (claims[0].clone(), claims.get(2).cloned())
        };
        path.decided.insert(halts, workspace.proof_of(workspace.chain(halting, stops.into())?)?);
        if let Some(means) = means {
            let means = workspace.chain(value, workspace.reflect(means)?.into())?;
            path.values.insert(workspace.call(f, &written), workspace.proof_of(means)?);
        }
        Ok(())
    }

    /// That another function's call halts, its own bound and its meaning if it has one; and a ceiling of that bound.
    fn consult(&mut self, f: FuncId, args: &[Term], case: &mut Case) -> Result<Option<(Vec<Fact>, Ceiling)>> {
        let workspace = self.workspace;
        for kept in self.ledger.contracts_of(workspace, f) {
            let binding = kept.contract.binding(workspace, args);
            if let Some(is_given) = self.establish(&kept.contract.given, &binding, case)?
                && let Some(ceiling) = self.ceilings.of_cost(case, &kept.cost, &binding)?
            {
                let claims = kept.contract.claims(workspace, workspace.instance(&kept.fact, &binding)?, is_given)?;
                return Ok(Some((claims, ceiling)));
            }
        }
        let Some(bound) = self.ledger.bounds.known(f) else { return Ok(None) };
        let (halts, cost) = (self.halts(workspace.call(f, args), case)?, as_cost(workspace, bound.limit)?);
        let Some((halts, cost)) = halts.zip(cost) else { return Ok(None) };
        let binding = workspace.binding(f, args);
        let mut within = workspace.instance(&bound.fact, &binding)?;
        if let Some([domain, _]) = workspace.as_implication(within.left()) {
            let Some(inside) = case.show(domain)? else { return Ok(None) };
            within = workspace.select(within, inside)?;
        }
        Ok(self.ceilings.of_cost(case, &cost, &binding)?.map(|ceiling| (vec![halts, within], ceiling)))
    }

    /// That a call of a function without a contract halts.
    fn halts(&self, call: Term, case: &mut Case) -> Result<Option<Fact>> {
        let (workspace, f) = (self.workspace, self.workspace.called(call));
        let Some(halting) = workspace.halting(f)? else { return Ok(None) };
        let fact = workspace.instance(&halting.fact, &workspace.binding(f, &workspace.args(call)))?;
        case.show(workspace.domain_at(call)?)?.map(|inside| workspace.cut(inside, fact)).transpose()
    }

    fn establish(&self, given: &[Term], binding: &Binding, case: &mut Case) -> Result<Option<Fact>> {
        let (workspace, mut facts) = (self.workspace, Vec::new());
        for &formula in given {
            let formula = workspace.replace(formula, binding);
            facts.push(match self.contract.given.contains(&formula) {
                true => workspace.assume((formula, true))?,
                false if let Some(fact) = case.show(formula)? => fact,
                false => {
                    trace!("not given: {}", workspace.show(formula));
                    return Ok(None);
                }
            });
        }
        workspace.conjunction(facts).map(Some)
    }

    /// Notes the function's call of itself, and assumes that it halts and what it returns.
    fn take_turn(&self, args: &[Term], steps: Fact, path: &mut Path) -> Result<(Fact, Option<Fact>)> {
        let (workspace, contract) = (self.workspace, self.contract);
        let turns = contract.turns.filter(|_| path.turn.is_none()).or_refuse("it is not a loop")?;
        let binding = contract.binding(workspace, args);
        let after = workspace.replace(turns, &binding);
        let is_given = self.establish(&contract.given, &binding, &mut path.case)?;
        let counts = path.case.show(workspace.le(workspace.add(after, workspace.int(1)), turns))?;
        let (is_given, counts) =
            is_given.zip(counts).or_refuse("a loop is not shown to keep its invariant and to advance")?;
        let is_smaller = path.case.show(workspace.precedes(&[after], &[turns]))?.or_refuse(NEGATIVE_TURNS)?;
        let assume = |formula| workspace.assume((workspace.replace(formula, &binding), true));
        let means = contract.meaning.term().map(|meaning| assume(workspace.eq(contract.call, meaning))).transpose()?;
        let halts = assume(self.own(Op::Halts))?;
        path.turn = Some(Turn { binding, steps, is_given, is_smaller, counts });
        Ok((halts, means))
    }

    fn finish(&mut self, mut path: Path<'w>) -> Result<Ending> {
        let workspace = self.workspace;
        let along = |equation: Fact, path: &Path| {
            workspace.proof_of(workspace.chain(equation.clone().into(), path.resolved(workspace, equation.right())?)?)
        };
        let halts = along(self.equation(Op::Halts)?, &path)?;
        let steps = along(workspace.cut(halts.clone(), self.equation(Op::Steps)?)?, &path)?;
        let (sum, summed) = self.ledger.bounds.upper(workspace, steps)?;
        let (mut cost, mut premises, mut further) = (Cost::default(), vec![(Int::ONE, summed)], workspace.int(0));
        for (monomial, count) in workspace.polynomial(sum)?.iter() {
            match (&monomial[..], &path.turn) {
                ([], _) => cost.add_scaled(&constant(1), count),
                ([call], Some(turn)) if *call == turn.steps.left() && *count == Int::ONE => further = *call,
                ([call], _) if let Some((price, fact)) = path.prices.get(call) => {
                    cost.add_scaled(price, count);
                    premises.push((count.clone(), fact.clone()));
                }
                _ => return refuse("a path's steps are not a sum of its calls"),
            }
        }
        let steps =
            workspace.at_most(self.own(Op::Steps), workspace.add(workspace.term_of(&cost), further), premises)?;
        let value = match self.contract.meaning {
            Meaning::Unstated => None,
            _ => Some(self.means(along(workspace.cut(halts.clone(), self.equation(Op::Value)?)?, &path)?, &mut path)?),
        };
        let last = self.contract.turns.filter(|_| path.turn.is_none());
        let stops = last.map(|turns| path.case.show(workspace.le(workspace.int(0), turns))?.or_refuse(NEGATIVE_TURNS));
        let stops = stops.transpose()?;
        Ok(Ending { halts, steps, cost, value, turn: path.turn, stops, shapes: path.case.shapes().clone() })
    }

    /// From what the function returns on a path to `value == meaning`.
    fn means(&self, returns: Fact, path: &mut Path) -> Result<Fact> {
        let workspace = self.workspace;
        let ours = workspace.chain(returns.clone().into(), path.meant(workspace, returns.right())?)?;
        let theirs = match self.contract.meaning {
            Meaning::Follows(call) => {
                let halts = self.halts(call, &mut path.case)?.or_refuse("a meaning may not halt")?;
                workspace.cut(halts, workspace.equation_of(call)?)?.into()
            }
            meaning => Rewrite::unchanged(meaning.term().expect("it is stated")),
        };
        let claim = workspace.eq(ours.term, theirs.term);
        let Some(same) = path.case.show(claim)? else {
            trace!("not shown: {}", workspace.show(path.case.simplified(claim)?));
            return refuse("a path is not shown to return its meaning");
        };
        let reached = workspace.transitive(workspace.proof_of(ours)?, workspace.reflect(same)?)?;
        workspace.affirm(workspace.transitive(reached, workspace.symmetric(workspace.proof_of(theirs)?)?)?)
    }

    /// Proves the claim on every path, given what each turn and what the last may cost.
    fn join(&mut self, tree: &Tree, claim: Term, induction: &mut Induction, [each, last]: [&Cost; 2]) -> Result<Fact> {
        let workspace = self.workspace;
        let ending = match tree {
            Tree::Impossible(absurd) => return workspace.by_contradiction((claim, true), absurd.clone()),
            Tree::Test(test, branches) => {
                let [then, otherwise] = branches.each_ref().map(|tree| self.join(tree, claim, induction, [each, last]));
                return workspace.by_cases(*test, then?, otherwise?);
            }
            Tree::End(ending) => ending,
        };
        let allowed = if ending.turn.is_some() { each } else { last };
        let mut premises =
            vec![(1, ending.steps.clone()), (1, self.ceilings.natural(&plus(allowed, &ending.cost, -1))?)];
        if let Some(turns) = ending.turn.as_ref().map(|turn| &turn.counts).or(ending.stops.as_ref()) {
            premises.push((1, workspace.product(self.ceilings.natural(each)?, turns.clone())?));
        }
        let mut granted = Vec::new();
        if let Some(turn) = &ending.turn {
            let hypothesis = workspace.select(induction.hypothesis(&turn.binding)?, turn.is_smaller.clone())?;
            granted = self.contract.claims(workspace, hypothesis, turn.is_given.clone())?;
            premises.extend([(1, granted[1].clone()), (-1, turn.steps.clone())]);
        }
        let [steps, limit] = workspace.operands(workspace.conjuncts(claim)[1]);
        let claims = [ending.halts.clone(), workspace.at_most(steps, limit, premises)?];
        let fact = workspace.conjunction(claims.into_iter().chain(ending.value.clone()).collect())?;
        let fact = granted.into_iter().try_fold(fact, |user, lemma| workspace.cut(lemma, user))?;
        ending.shapes.discharge(workspace, &fact)
    }
}
