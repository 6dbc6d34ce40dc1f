//! A call of a counting recursion, what is known where it stands, and how it is replaced.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Literal, Op, Term};
use specc_vm::{Arith, FuncId, Type};

use crate::auto::Context;
use crate::derive::unfolder::Unfolder;
use crate::logic::{Binding, Fact};
use crate::meter::{Result, refuse};
use crate::source::{Draft, Version, Workspace};

pub struct Site {
    /// The call as it stands.
    pub original: Term,
    /// The same with records spelt out, and a variable for each integer that is not plain arithmetic.
    pub call: Term,
    /// What those variables stand for.
    pub meanings: Binding,
    /// About the variables of `call`.
    pub facts: Vec<Term>,
}

/// A function that is being improved.
pub struct Host {
    pub function: FuncId,
    pub params: Vec<Term>,
    pub body: Term,
    pub domain: Term,
}

impl Host {
    /// Helpers that loop are laid open in their callers, so only the entry and recursions are looked at.
    pub fn of(workspace: &Workspace, base: &Version, function: FuncId) -> Result<Option<Host>> {
        let is_entry = function == base.entry;
        let counts = |f| workspace.is_counting(f);
        if !(is_entry || workspace.functions.is_recursive(function))
            || !workspace.functions.reachable(&[function]).into_iter().any(counts)
        {
            return Ok(None);
        }
        let (params, body) = workspace.view(function)?;
        // A remainder may be taken by a helper.
        let body = workspace.transform(body, |part| {
            let is_helper = workspace
                .callee(part)
                .is_some_and(|f| !workspace.functions.loops(f) && !workspace.program()[f].is_opaque());
            let inside = (is_helper && workspace.any_subterm(part, |inner| workspace.is_loop(inner)))
                .then(|| workspace.body_at(part));
            Ok(inside.transpose()?.filter(|&inside| workspace.op(inside) == Op::Arith(Arith::Rem)).unwrap_or(part))
        })?;
        let body = workspace.with_remainders_in_branches(body);
        let is_own = is_entry && !workspace.functions.is_recursive(function);
        let domain = if is_own { base.domain } else { workspace.domain_of(function)? };
        Ok(Some(Host { function, domain: workspace.at(domain, function, &params), params, body }))
    }

    /// The calls in the host, the outermost first. An entry that counts is its own first site.
    pub fn sites(&self, workspace: &Workspace, base: &Version) -> Result<Vec<Site>> {
        let context = |domain| Context::folded(workspace).assuming((domain, true));
        let mut sites = Vec::new();
        if self.function == base.entry
            && let Some(context) = context(workspace.at(base.domain, self.function, &self.params))?
        {
            sites = Site::all_in(workspace, &context, workspace.call(self.function, &self.params), |_| true)?;
        }
        if let Some(context) = context(self.domain)? {
            let group = workspace.functions.group(self.function);
            let is_other = |call| workspace.callee(call).is_some_and(|f| !group.contains(&f));
            sites.extend(Site::all_in(workspace, &context, self.body, is_other)?);
        }
        Ok(sites)
    }

    /// The positions of the leaves of a call's result that the host selects, unless it needs the result whole.
    pub fn used_leaves(&self, workspace: &Workspace, site: &Site) -> Option<Vec<usize>> {
        let leaves = workspace.leaves(site.original);
        let rest = workspace
            .replace_with(self.body, |part| leaves.contains(&part).then(|| workspace.fresh(workspace.ty(part))));
        let is_whole = workspace.contains(rest, site.original) || workspace.callee(site.call) == Some(self.function);
        (!is_whole).then(|| leaves.iter().positions(|&leaf| workspace.contains(self.body, leaf)).collect())
    }

    /// Puts the right sides of equations for their left, which hold the site. They assume the site's facts.
    pub fn replace(
        &self,
        workspace: &mut Workspace,
        base: &Version,
        site: &Site,
        equations: Vec<Fact>,
        step: String,
    ) -> Result<Option<Version>> {
        let (f, premise) = (workspace.callee(site.call).expect("it is a call"), site.premise(workspace));
        let mut draft = Draft::default();
        let mut images = Binding::new();
        for equation in equations {
            let restated = site.restate(workspace, equation.clone())?;
            images.push((restated.left(), restated.right()));
            for (premise, equation) in [(workspace.replace(premise, &site.meanings), restated), (premise, equation)] {
                draft.rely_on(workspace.as_implied_by(premise, workspace.affirm(equation)?)?);
            }
        }
        let body = workspace.replace(if f == self.function { site.original } else { self.body }, &images);
        draft.replace(workspace, self.function, &self.params, Unfolder::cautious(workspace).normalise(body)?);
        // The equation is about the call as it stands, and not after a turn or two.
        for f in workspace.subterms(&[site.original]).into_iter().filter_map(|part| workspace.callee(part)).unique() {
            if workspace.is_counting(f) && !workspace.is_anonymous(f) {
                workspace.seal_for_now(f)?;
            }
        }
        draft.commit(workspace, base, step)
    }
}

impl Site {
    /// The wanted calls of counting recursions in a term, the outermost first.
    pub fn all_in(
        workspace: &Workspace,
        context: &Context,
        term: Term,
        is_wanted: impl Fn(Term) -> bool,
    ) -> Result<Vec<Site>> {
        let mut paths: FxHashMap<Term, Vec<Literal>> = FxHashMap::from_iter([(term, Vec::new())]);
        let mut sites = Vec::new();
        for part in workspace.subterms(&[term]).into_iter().rev() {
            let (path, args) = (paths[&part].clone(), workspace.args(part));
            for (position, &arg) in args.iter().enumerate() {
                let test = (workspace.op(part) == Op::Ite && position > 0).then(|| (args[0], position == 1));
                let longer: Vec<Literal> = path.iter().copied().chain(test).collect();
                paths.entry(arg).and_modify(|known| known.retain(|test| longer.contains(test))).or_insert(longer);
            }
            if workspace.callee(part).is_some_and(|f| workspace.is_counting(f)) && is_wanted(part) {
                let tests = path.into_iter().filter(|&(test, _)| workspace.weight(test).rank == 0);
                let path = workspace.all(&tests.map(|literal| workspace.formula_of(literal)).collect_vec());
                sites.extend(
                    context
                        .assuming((path, true))?
                        .map(|mut here| Site::new(workspace, &mut here, part))
                        .transpose()?,
                );
            }
        }
        Ok(sites)
    }

    fn new(workspace: &Workspace, context: &mut Context, original: Term) -> Result<Site> {
        workspace.admit_all_in(original)?;
        let unpacked = workspace.under(original, |arg| workspace.unpacked(arg))?.term;
        let mut meanings = Binding::new();
        let is_plain = |part| {
            workspace.ty(part) != Type::Int || matches!(workspace.op(part), Op::Var(..) | Op::Int(_) | Op::Arith(_))
        };
        let call = workspace.replace_with(unpacked, |part| {
            let is_opaque = part != unpacked && !is_plain(part) && !workspace.variables(&[part]).is_empty();
            let is_whole = part != unpacked && workspace.ty(part) != Type::Int && !workspace.is_constructed(part);
            if is_opaque {
                meanings.push((workspace.named_variable(&workspace.gist(part), Type::Int), part));
                return meanings.last().map(|(variable, _)| *variable);
            }
            is_whole.then_some(part)
        });
        let variables = workspace.variables(&[call]);
        let is_relevant =
            |&fact: &Term| workspace.variables(&[fact]).iter().all(|variable| variables.contains(variable));
        let mut facts: Vec<Term> = context.assumptions().into_iter().filter(is_relevant).collect();
        let f = workspace.callee(call).expect("it is a call");
        let mut guesses = vec![workspace.at(workspace.domain_of(f)?, f, &workspace.args(call))];
        for &variable in variables.iter().filter(|&&variable| workspace.ty(variable) == Type::Int) {
            guesses.extend([1, 0].map(|floor| workspace.le(workspace.int(floor), variable)));
        }
        for &(variable, meaning) in &meanings {
            let others = [workspace.args(call), workspace.args(meaning)].concat();
            for arg in others.into_iter().filter(|&arg| workspace.ty(arg) == Type::Int && is_relevant(&arg)) {
                guesses.extend([workspace.le(arg, variable), workspace.le(variable, arg)]);
            }
        }
        for guess in guesses {
            if !Context::folded(workspace).shows(guess)? && context.shows(workspace.replace(guess, &meanings))? {
                facts.push(guess);
            }
        }
        Ok(Site { original, call, meanings, facts: facts.into_iter().unique().collect() })
    }

    /// A term of the host with the simplified call in place of the one that stands there.
    pub fn abstracted(&self, workspace: &Workspace, term: Term) -> Term {
        let inverse = self.meanings.iter().map(|&(variable, meaning)| (meaning, variable));
        workspace.replace(term, &inverse.chain([(self.original, self.call)]).collect_vec())
    }

    pub fn premise(&self, workspace: &Workspace) -> Term {
        workspace.all(&self.facts)
    }

    pub fn context<'w>(&self, workspace: &'w Workspace) -> Result<Context<'w>> {
        let context = Context::folded(workspace).assuming((self.premise(workspace), true))?;
        context.map_or_else(|| refuse("the call is never made"), Ok)
    }

    /// Restates an equation about the simplified call as one about the call as it stands.
    fn restate(&self, workspace: &Workspace, equation: Fact) -> Result<Fact> {
        let equation = workspace.instance(&equation, &self.meanings)?;
        let Some(unpacking) = workspace.under(self.original, |arg| workspace.unpacked(arg))?.proof else {
            return Ok(equation);
        };
        workspace.transport(
            equation.clone(),
            workspace.rewrite_everywhere(equation.left(), &[workspace.symmetric(unpacking)?])?,
        )
    }
}

impl Workspace<'_> {
    /// Takes each remainder in the branches of its dividend that make calls, so that no test stands between the two.
    pub fn with_remainders_in_branches(&self, term: Term) -> Term {
        self.replace_with(term, |part| {
            let [dividend, _] = self.as_binary(Op::Arith(Arith::Rem), part)?;
            let loops = |branch| self.any_subterm(branch, |inner| self.is_loop(inner));
            let atoms = self.atoms(&*self.polynomial(dividend).ok()?);
            let choice = atoms
                .into_iter()
                .find(|&atom| self.as_ite(atom).is_some_and(|[test, ..]| !loops(test) && loops(atom)))?;
            let [test, then, otherwise] = self.operands(choice);
            let branch = |value| self.with_remainders_in_branches(self.replace(part, &[(choice, value)]));
            Some(self.ite(test, branch(then), branch(otherwise)))
        })
    }

    /// Whether a function calls itself, alone and on something other than the parts of a value.
    pub fn is_counting(&self, f: FuncId) -> bool {
        self.functions.is_recursive(f)
            && self.functions.group(f).len() == 1
            && self.definition(f).is_ok_and(|definition| !definition.is_structural)
    }
}
