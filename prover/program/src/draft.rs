//! A proposed change to a program: new functions, the invariants that explain them, and where they are used.
//!
//! A function's code never changes. One that gets a new body is copied, and so is each function that leads to it.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, trace};
use specc_solver::{Advice, Effort};
use specc_vm::{FuncId, Type};

use crate::{Decline, Outcome, Workspace, optional};

/// A program that is proved to compute the spec.
#[derive(Clone)]
pub struct Version {
    pub entry: FuncId,
    /// The spec's domain, over the parameters.
    pub domain: Term,
    /// `entry(parameters) = spec(parameters)`, assuming the domain.
    pub agreement: Fact,
    /// How it was derived, a step a line.
    pub history: Vec<String>,
}

impl Version {
    /// A function as its own first version.
    pub fn first(workspace: &Workspace, entry: FuncId) -> Result<Version> {
        let agreement = workspace.reflexive(workspace.general_call(entry))?;
        Ok(Version { entry, domain: workspace.declared_domain(entry), agreement, history: Vec::new() })
    }

    /// The version one step later, given `entry(parameters) = self.entry(parameters)`, which may assume the domain.
    pub fn then(&self, workspace: &Workspace, entry: FuncId, same: Fact, step: String) -> Result<Version> {
        let agreement = workspace.transitive(same, self.agreement.clone())?;
        Ok(Version { entry, domain: self.domain, agreement, history: [&self.history[..], &[step]].concat() })
    }
}

/// A function that is not compiled yet. Terms call it by its symbol.
struct Sketch {
    symbol: FuncId,
    name: String,
    params: Vec<Term>,
    body: Option<Term>,
    comment: String,
    /// Over `params`.
    advice: Advice,
    /// What messages say in place of a call, over `params`.
    meaning: Option<Term>,
}

/// The sketch that stands in for a function with the same value.
struct Copy {
    original: FuncId,
    symbol: FuncId,
    /// Whether it makes use of the replacements, or is only there because source cannot name the original.
    is_updated: bool,
}

#[derive(Default)]
pub struct Draft {
    sketches: Vec<Sketch>,
    copies: Vec<Copy>,
    /// Formulas to prove and then to rewrite with, from left to right. Those of one group share an induction.
    invariants: Vec<Vec<Term>>,
    /// Proved equations to rewrite with, from left to right.
    lemmas: Vec<Fact>,
    /// New bodies, over the function's parameters.
    replacements: Vec<(FuncId, Term)>,
    /// The functions that lead to a replaced one.
    outdated: Vec<FuncId>,
}

/// Declared symbols, each with the function that it became.
type Symbols = [(FuncId, FuncId)];

/// A larger function is called, not inlined.
const LARGEST_INLINED: usize = 400;

impl Draft {
    /// Starts a function, and returns the symbol that stands for it until the draft is compiled.
    pub fn declare(&mut self, workspace: &mut Workspace, name: &str, params: &[Term], result: Type) -> Result<FuncId> {
        let name = workspace.fresh_name(name);
        let symbol = workspace.placeholder(&name, params, result)?;
        let (body, comment, advice, meaning) = Default::default();
        self.sketches.push(Sketch { symbol, name, params: params.to_vec(), body, comment, advice, meaning });
        Ok(symbol)
    }

    fn sketch(&mut self, symbol: FuncId) -> &mut Sketch {
        self.sketches.iter_mut().find(|sketch| sketch.symbol == symbol).expect("the symbol was declared")
    }

    pub fn define(&mut self, symbol: FuncId, comment: String, body: Term) {
        let sketch = self.sketch(symbol);
        (sketch.comment, sketch.body) = (comment, Some(body));
    }

    /// Says where a declared function halts and why, in terms of its declared parameters.
    pub fn advise(&mut self, symbol: FuncId, advice: Advice) {
        self.sketch(symbol).advice = advice;
    }

    /// Says what a declared function computes, in the user's terms.
    pub fn stands_for(&mut self, symbol: FuncId, meaning: Term) {
        self.sketch(symbol).meaning = Some(meaning);
    }

    /// Names the parts of the tuple that a declared function returns.
    pub fn name_parts(&mut self, workspace: &mut Workspace, symbol: FuncId, names: Vec<String>) {
        workspace.part_names.insert(self.sketch(symbol).name.clone(), names);
    }

    /// Names them as those of another function are named.
    pub fn inherit(&mut self, workspace: &mut Workspace, symbol: FuncId, original: FuncId) {
        if let Some(parts) = workspace.part_names.get(&workspace.origin(original).stem).cloned() {
            self.name_parts(workspace, symbol, parts);
        }
    }

    pub fn claim(&mut self, invariants: Vec<Term>) {
        self.invariants.push(invariants);
    }

    pub fn rely_on(&mut self, lemma: Fact) {
        self.lemmas.push(lemma);
    }

    /// Gives a function a new body over `params`. The invariants must show that its value stays the same.
    pub fn replace(&mut self, workspace: &Workspace, f: FuncId, params: &[Term], body: Term) {
        self.replacements.push((f, over_parameters(workspace, body, params, f)));
    }

    /// Compiles the declared functions, and returns what their symbols became.
    pub fn compile(&mut self, workspace: &mut Workspace) -> Result<Vec<(FuncId, FuncId)>> {
        let mut sources = Vec::new();
        // Writing one function out may call for copies of others.
        while let Some(sketch) = self.sketches.get(sources.len()) {
            let body = sketch.body.or_refuse("a declared function has no body")?;
            let is_updated = self.copies.iter().any(|copy| copy.symbol == sketch.symbol && copy.is_updated);
            let body = self.nameable(workspace, body, is_updated)?;
            let Sketch { name, params, comment, .. } = &self.sketches[sources.len()];
            sources.push((name.clone(), workspace.print_function(comment, name, params, body)?));
        }
        if sources.is_empty() {
            return Ok(Vec::new());
        }
        let compiled = self.sketches.iter().map(|sketch| sketch.symbol).zip(workspace.define(sources)?).collect_vec();
        for (sketch, &(_, f)) in self.sketches.iter().zip(&compiled) {
            let rename = |term| realised(workspace, over_parameters(workspace, term, &sketch.params, f), &compiled);
            let is_new = !workspace.meanings.contains_key(&f);
            let meaning = sketch.meaning.map(rename).transpose()?;
            let measure = sketch.advice.measure.iter().copied().map(rename).collect::<Result<_>>()?;
            workspace.advise(f, Advice { domain: sketch.advice.domain.map(rename).transpose()?, measure });
            workspace.meanings.extend(meaning.filter(|_| is_new).map(|meaning| (f, meaning)));
        }
        Ok(compiled)
    }

    /// Compiles the functions, and learns that the copies which source needed are their originals.
    pub fn compile_with_copies(&mut self, workspace: &mut Workspace) -> Result<Vec<(FuncId, FuncId)>> {
        let compiled = self.compile(workspace)?;
        for group in self.copy_invariants(workspace, false, &compiled)? {
            let laws = workspace.prove_together(&group, Effort::NORMAL)?.or_refuse("a copy differs")?;
            laws.iter().try_for_each(|law| workspace.learn_directed(law))?;
        }
        Ok(compiled)
    }

    /// Compiles a draft of one function, which the search will unfold to the very body that it was given, and not to
    /// one over the copies that source needed.
    pub fn compile_as_written(&mut self, workspace: &mut Workspace, symbol: FuncId) -> Result<FuncId> {
        let compiled = self.compile(workspace)?;
        let (f, copies) = (compiled_as(&compiled, symbol), self.copy_invariants(workspace, false, &compiled)?);
        if copies.is_empty() {
            return Ok(f);
        }
        let Sketch { params, body, .. } = self.sketch(symbol);
        let body = over_parameters(workspace, body.or_refuse("the function has no body")?, params, f);
        let body = realised(workspace, body, &compiled)?;
        let groups = [copies, vec![vec![workspace.eq(workspace.general_call(f), body)]]].concat();
        let equation = optional(workspace.prove_in_turn(&groups, "an auxiliary"))?.or_refuse("a copy differs")?;
        workspace.redefine(f, workspace.reflect(equation)?);
        Ok(f)
    }

    /// Makes a term one that source can spell, by inlining or copying what has no name or is outdated.
    pub fn nameable(&mut self, workspace: &mut Workspace, mut term: Term, updates: bool) -> Result<Term> {
        loop {
            let mut called = workspace.subterms(&[term]).into_iter().filter_map(|part| workspace.callee(part));
            let is_small = |f| !workspace.functions.is_recursive(f) && workspace.program()[f].code.len() <= 4;
            let is_wrapper = |f| workspace.is_derived(f) && !workspace.has_hint(f) && is_small(f);
            let is_updated = |f| updates && self.outdated.contains(&f);
            let Some(f) = called.find(|&f| workspace.is_anonymous(f) || is_updated(f) || is_wrapper(f)) else {
                return Ok(term);
            };
            let (is_updated, params) = (is_updated(f), workspace.parameters(f));
            let mut body = self.body_of(workspace, f, is_updated)?;
            if (workspace.functions.is_recursive(f) && workspace.recurses(f, body))
                || workspace.subterms(&[body]).len() > LARGEST_INLINED
            {
                let symbol = self.copy(workspace, f, is_updated)?;
                body = workspace.call(symbol, &params);
            }
            term = workspace.transform(term, |part| match workspace.callee(part) == Some(f) {
                true => workspace.computed_throughout(workspace.at(body, f, &workspace.args(part))),
                false => Ok(workspace.computed(part)),
            })?;
        }
    }

    fn body_of(&self, workspace: &Workspace, f: FuncId, is_updated: bool) -> Result<Term> {
        let replacement = self.replacements.iter().find(|(replaced, _)| is_updated && *replaced == f);
        replacement.map_or_else(|| Ok(workspace.equations(f)?.value), |&(_, body)| Ok(body))
    }

    fn copy(&mut self, workspace: &mut Workspace, original: FuncId, is_updated: bool) -> Result<FuncId> {
        if let Some(known) = self.copies.iter().find(|it| it.original == original && it.is_updated == is_updated) {
            return Ok(known.symbol);
        }
        let params = workspace.named_parameters(original);
        let stem = workspace.stem(original).to_owned();
        let suffix = if workspace.is_anonymous(original) { "_loop" } else { "_fast" };
        let own = workspace.origin(original).stem.trim_end_matches(|c: char| c.is_ascii_digit());
        let name = if workspace.is_derived(original) { own.to_owned() } else { stem + suffix };
        let symbol = self.declare(workspace, &name, &params, workspace.program()[original].result)?;
        self.copies.push(Copy { original, symbol, is_updated });
        if let Some(halting) = workspace.halting(original)? {
            let measure = halting.measure.iter().map(|&place| workspace.at(place, original, &params)).collect();
            self.advise(symbol, Advice { domain: Some(workspace.at(halting.domain, original, &params)), measure });
        }
        self.inherit(workspace, symbol, original);
        self.stands_for(symbol, workspace.call(original, &params));
        let body = workspace.at(self.body_of(workspace, original, is_updated)?, original, &params);
        self.define(symbol, workspace.comment_on(original), body);
        Ok(symbol)
    }

    /// Compiles the draft, tests and proves its invariants, and returns the program that results.
    pub fn commit(mut self, workspace: &mut Workspace, base: &Version, step: String) -> Outcome<Version> {
        let reachable = workspace.functions.reachable(&[base.entry]);
        let is_replaced = |f: &FuncId| self.replacements.iter().any(|(replaced, _)| replaced == f);
        self.outdated =
            reachable.into_iter().filter(|&f| workspace.functions.reachable(&[f]).iter().any(is_replaced)).collect();
        let entry = self.copy(workspace, base.entry, true)?;
        let compiled = self.compile(workspace)?;

        let mut groups = self.copy_invariants(workspace, false, &compiled)?;
        for group in &self.invariants {
            groups.push(group.iter().map(|&formula| realised(workspace, formula, &compiled)).collect::<Result<_>>()?);
        }
        groups.extend(self.copy_invariants(workspace, true, &compiled)?);
        let entry = compiled_as(&compiled, entry);
        let call = workspace.call(entry, &workspace.parameters(base.entry));
        groups.push(vec![workspace.provided(base.domain, workspace.eq(call, base.agreement.left()))]);

        let agrees = workspace.with_passing_lemmas(|| {
            self.lemmas.iter().try_for_each(|lemma| workspace.learn_directed(lemma))?;
            workspace.prove_in_turn(&groups, &step)
        })?;
        Ok(base.then(workspace, entry, workspace.reflect(workspace.inside(agrees, base.domain)?)?, step)?)
    }

    /// That each recursive copy agrees with its original, callees first.
    fn copy_invariants(&self, workspace: &Workspace, updated: bool, compiled: &Symbols) -> Result<Vec<Vec<Term>>> {
        let copies = self.copies.iter().filter(|copy| copy.is_updated == updated);
        let mut copies = copies.map(|copy| (compiled_as(compiled, copy.symbol), copy.original)).collect_vec();
        copies.retain(|&(copy, original)| copy != original && workspace.functions.is_recursive(copy));
        let order = workspace.functions.reachable(&copies.iter().map(|(copy, _)| *copy).collect_vec());
        let place = |copy| order.iter().rposition(|f| workspace.functions.group(copy).contains(f));
        copies.sort_by_key(|&(copy, _)| place(copy));
        let invariant = |(copy, original): (FuncId, FuncId)| {
            let (params, domain) = (workspace.parameters(copy), workspace.domain_of(original)?);
            let same = workspace.eq(workspace.call(copy, &params), workspace.call(original, &params));
            Ok(workspace.provided(domain, same))
        };
        let groups = copies.into_iter().chunk_by(|&(copy, _)| place(copy));
        groups.into_iter().map(|(_, group)| group.map(invariant).collect()).collect()
    }
}

fn compiled_as(compiled: &Symbols, symbol: FuncId) -> FuncId {
    compiled.iter().find(|(declared, _)| *declared == symbol).expect("it was compiled").1
}

/// A term over some variables, with the parameters of `f` in their place.
fn over_parameters(workspace: &Workspace, term: Term, variables: &[Term], f: FuncId) -> Term {
    workspace.replace(term, &variables.iter().copied().zip(workspace.parameters(f)).collect_vec())
}

/// The term with each symbol replaced by the function that it became.
pub fn realised(workspace: &Workspace, term: Term, compiled: &Symbols) -> Result<Term> {
    workspace.transform(term, |part| {
        let real = compiled.iter().find(|&&(symbol, _)| workspace.callee(part) == Some(symbol));
        Ok(real.map_or(part, |&(_, f)| workspace.call(f, &workspace.args(part))))
    })
}

impl Workspace<'_> {
    /// An invariant that says what tuple a new function returns needs that function unfolded just once.
    fn prove_invariants(&self, group: &[Term]) -> Result<Option<Vec<Fact>>> {
        let defining = |&formula: &Term| {
            let [call, returned] = self.as_binary(Op::Eq, self.consequent(formula))?;
            let is_new = self.callee(call).is_some_and(|f| self.is_derived(f) && self.functions.is_recursive(f));
            let is_general =
                self.args(call).iter().all(|&arg| self.is_variable(arg)) && self.args(call).iter().all_unique();
            let ties_arguments = self.as_implication(formula).is_some_and(|[premise, _]| self.op(premise) == Op::Eq);
            (is_new && is_general && (group.len() > 1 || self.is_constructed(returned) || ties_arguments))
                .then_some((call, formula))
        };
        if let Some(claims) = group.iter().map(defining).collect::<Option<Vec<_>>>() {
            if let [(call, formula)] = claims[..]
                && let Some(fact) = self.within(Effort::QUICK.ticks, || self.prove_of_peeking(call, formula))?
            {
                return Ok(Some(vec![fact]));
            }
            if let Some(facts) = self.prove_in_one_step(&claims, Effort::NORMAL)? {
                return Ok(Some(facts));
            }
        }
        self.prove_together(group, Effort::NORMAL)
    }

    /// Proves groups of invariants in order, each with the help of those before it, and returns the last.
    fn prove_in_turn(&self, groups: &[Vec<Term>], step: &str) -> Outcome<Fact> {
        for &formula in groups.iter().flatten() {
            if !self.survives_tests(formula)? {
                trace!("false invariant: {}", self.show(formula));
                return Err(Decline::Refuted);
            }
        }
        groups.iter().flatten().try_for_each(|&formula| self.admit_all_in(formula))?;
        let (last, earlier) = groups.split_last().expect("there is something to prove");
        // Later derivations start from the new functions, and should not see them dissolve into the old.
        self.with_passing_lemmas(|| {
            let prove = |group: &[Term]| self.prove_invariants(group)?.ok_or_else(|| self.not_proved(step, group[0]));
            for group in earlier {
                prove(group)?.iter().try_for_each(|fact| self.learn_directed(fact))?;
            }
            Ok(prove(last)?.remove(0))
        })
    }
}
