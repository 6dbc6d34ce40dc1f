//! A call of a counting recursion, what is known where it stands, and how it is replaced.

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Literal, Op, Term};
use specc_logic::{Binding, Fact, OrRefuse, Result};
use specc_program::Decline::Needs;
use specc_program::{Draft, Outcome, Unfolder, Version, Workspace};
use specc_solver::Context;
use specc_vm::{Arith, FuncId, Type};

#[derive(Clone)]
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
#[derive(Clone)]
pub struct Host<'a> {
    base: &'a Version,
    function: FuncId,
    params: Vec<Term>,
    pub body: Term,
    domain: Term,
}

impl<'a> Host<'a> {
    /// Helpers that loop are laid open in their callers, so only the entry and recursions are looked at.
    pub fn of(workspace: &Workspace, base: &'a Version, function: FuncId) -> Outcome<Host<'a>> {
        let (functions, is_recursive) = (&workspace.functions, workspace.functions.is_recursive(function));
        let counts = || functions.reachable(&[function]).into_iter().any(|f| workspace.is_counting(f));
        Needs("a loop that counts").unless((function == base.entry || is_recursive) && counts())?;
        let (params, body) = workspace.view(function)?;
        // A remainder may be taken by a helper.
        let body = workspace.transform(body, |part| {
            let is_plain = |f| !functions.loops(f) && !workspace.program()[f].is_opaque();
            let takes_loop = || workspace.any_subterm(part, |inner| workspace.is_loop(inner));
            let inside =
                (workspace.callee(part).is_some_and(is_plain) && takes_loop()).then(|| workspace.body_at(part));
            Ok(inside.transpose()?.filter(|&inside| workspace.op(inside) == Op::Arith(Arith::Rem)).unwrap_or(part))
        })?;
        let body = with_remainders_in_branches(workspace, body);
        let domain = if is_recursive { workspace.domain_of(function)? } else { base.domain };
        Ok(Host { base, function, domain: workspace.at(domain, function, &params), params, body })
    }

    /// The calls in the host, the outermost first. An entry that counts is its own first site.
    pub fn sites(&self, workspace: &Workspace) -> Result<Vec<Site>> {
        let context = |domain| Context::folded(workspace).assuming((domain, true));
        let mut sites = Vec::new();
        if self.function == self.base.entry
            && let Some(context) = context(workspace.at(self.base.domain, self.function, &self.params))?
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

    /// The host with the first turn of a call taken in place, if that makes one further call, and that call.
    pub fn peeled(&self, workspace: &Workspace, call: Term) -> Result<Option<(Host<'a>, Term)>> {
        let turn = Unfolder::cautious(workspace).unfold(call)?;
        let rest = workspace.subterms_where(&[turn], |part| workspace.op(part) == workspace.op(call));
        let body = with_remainders_in_branches(workspace, workspace.replace(self.body, &[(call, turn)]));
        let body = Unfolder::cautious(workspace).normalise(body)?;
        Ok((rest.len() == 1 && body != self.body).then(|| (Host { body, ..self.clone() }, rest[0])))
    }

    /// Gives the function the host's present body, which differs from its own by unfolding alone.
    pub fn commit(&self, workspace: &mut Workspace, step: String) -> Outcome<Version> {
        let mut draft = Draft::default();
        draft.replace(workspace, self.function, &self.params, self.body);
        draft.commit(workspace, self.base, step)
    }

    /// The positions of the leaves of a call's result that the host selects, unless it needs the result whole.
    pub fn used_leaves(&self, workspace: &Workspace, site: &Site) -> Option<Vec<usize>> {
        let leaves = workspace.leaves(site.original);
        let blank = |part| leaves.contains(&part).then(|| workspace.fresh(workspace.ty(part)));
        let rest = workspace.replace_with(self.body, blank);
        let is_whole = workspace.contains(rest, site.original) || workspace.callee(site.call) == Some(self.function);
        (!is_whole).then(|| leaves.iter().positions(|&leaf| workspace.contains(self.body, leaf)).collect())
    }

    /// Puts the right sides of equations for their left, which hold the site. They assume the site's facts.
    pub fn replace(&self, workspace: &mut Workspace, site: &Site, facts: &[Fact], step: String) -> Outcome<Version> {
        let (f, premise) = (workspace.called(site.call), site.premise(workspace));
        let (mut draft, mut images) = (Draft::default(), Binding::new());
        for equation in facts.iter().cloned() {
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
        draft.commit(workspace, self.base, step)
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
                let Some(mut here) = context.assuming((path, true))? else { continue };
                sites.push(Site::new(workspace, &mut here, part)?);
            }
        }
        Ok(sites)
    }

    fn new(workspace: &Workspace, context: &mut Context, original: Term) -> Result<Site> {
        workspace.admit_all_in(original)?;
        let unpacked = workspace.under(original, |arg| workspace.unpacked(arg))?.term;
        let mut meanings = Binding::new();
        let call = workspace.replace_with(unpacked, |part| match (workspace.ty(part), workspace.op(part)) {
            _ if part == unpacked => None,
            (Type::Int, Op::Var(..) | Op::Int(_) | Op::Arith(_)) => None,
            (Type::Int, _) if workspace.variables(&[part]).is_empty() => None,
            (Type::Int, _) => {
                meanings.push((workspace.named_variable(&workspace.gist(part), Type::Int), part));
                meanings.last().map(|(variable, _)| *variable)
            }
            _ => (!workspace.is_constructed(part)).then_some(part),
        });
        let variables = workspace.variables(&[call]);
        let is_relevant = |&fact: &Term| workspace.variables(&[fact]).iter().all(|it| variables.contains(it));
        let mut facts: Vec<Term> = context.assumptions().into_iter().filter(is_relevant).collect();
        let mut guesses = vec![workspace.domain_at(call)?];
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

    /// The other way round.
    pub fn as_written(&self, workspace: &Workspace, term: Term) -> Term {
        workspace.replace(workspace.replace(term, &[(self.call, self.original)]), &self.meanings)
    }

    pub fn premise(&self, workspace: &Workspace) -> Term {
        workspace.all(&self.facts)
    }

    pub fn context<'w>(&self, workspace: &'w Workspace) -> Result<Context<'w>> {
        Context::folded(workspace).assuming((self.premise(workspace), true))?.or_refuse("the call is never made")
    }

    /// Restates an equation about the simplified call as one about the call as it stands.
    fn restate(&self, workspace: &Workspace, equation: Fact) -> Result<Fact> {
        let equation = workspace.instance(&equation, &self.meanings)?;
        let unpacking = workspace.under(self.original, |arg| workspace.unpacked(arg))?.proof;
        let Some(unpacking) = unpacking else { return Ok(equation) };
        let packed = workspace.rewrite_everywhere(equation.left(), &[workspace.symmetric(unpacking)?])?;
        workspace.transport(equation, packed)
    }
}

/// Takes each remainder in the branches of its dividend that make calls, so that no test stands between the two.
fn with_remainders_in_branches(workspace: &Workspace, term: Term) -> Term {
    workspace.replace_with(term, |part| {
        let [dividend, _] = workspace.as_binary(Op::Arith(Arith::Rem), part)?;
        let loops = |branch| workspace.any_subterm(branch, |inner| workspace.is_loop(inner));
        let chooses_loop = |&atom: &Term| workspace.as_ite(atom).is_some_and(|[test, ..]| !loops(test) && loops(atom));
        let choice = workspace.atoms(&*workspace.polynomial(dividend).ok()?).into_iter().find(chooses_loop)?;
        let [test, then, otherwise] = workspace.operands(choice);
        let branch = |value| with_remainders_in_branches(workspace, workspace.replace(part, &[(choice, value)]));
        Some(workspace.ite(test, branch(then), branch(otherwise)))
    })
}
