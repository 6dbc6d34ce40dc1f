//! Symbolic evaluation that keeps a program readable. It proves nothing: its results are only proposals.

use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Result, refuse};
use specc_solver::{Context, Progress};
use specc_vm::{Arith, FuncId, Type};

use crate::Workspace;

pub struct Unfolder<'w> {
    pub workspace: &'w Workspace<'w>,
    /// What is known where the term stands.
    pub context: Context<'w>,
    /// Whether a recursion on integers unfolds as far as the context decides its tests.
    pub unfolds_integers: bool,
    /// Whether it also opens helpers such as `max`, which read better by name.
    opens_helpers: bool,
    normal: FxHashMap<Term, Term>,
    /// How many more calls may unfold among those that constructors do not bring to an end.
    allowance: u32,
    depth: u32,
}

impl<'w> Unfolder<'w> {
    pub fn new(workspace: &'w Workspace<'w>) -> Unfolder<'w> {
        Unfolder::knowing(workspace, Context::new(workspace))
    }

    /// One that leaves recursions on integers folded.
    pub fn cautious(workspace: &'w Workspace<'w>) -> Unfolder<'w> {
        Unfolder { unfolds_integers: false, ..Unfolder::new(workspace) }
    }

    /// One that leaves no call but those that loop.
    pub fn thorough(workspace: &'w Workspace<'w>) -> Unfolder<'w> {
        Unfolder { opens_helpers: true, ..Unfolder::new(workspace) }
    }

    pub fn knowing(workspace: &'w Workspace<'w>, context: Context<'w>) -> Unfolder<'w> {
        let normal = FxHashMap::default();
        Unfolder { workspace, context, unfolds_integers: true, opens_helpers: false, normal, allowance: 40, depth: 0 }
    }

    /// Replaces a call by its function's body, whatever its arguments.
    pub fn unfold(&mut self, call: Term) -> Result<Term> {
        self.normalise(self.workspace.body_at(call)?)
    }

    pub fn normalise(&mut self, term: Term) -> Result<Term> {
        let workspace = self.workspace;
        if let Some(&known) = self.normal.get(&term) {
            return Ok(known);
        }
        workspace.tick(60)?;
        if self.depth > 600 {
            return refuse("unfolding does not end");
        }
        self.depth += 1;
        let result = match workspace.as_ite(term) {
            Some([test, then, otherwise]) => self.conditional(test, then, otherwise),
            None => {
                let args = workspace.args(term).iter().map(|&arg| self.normalise(arg)).collect::<Result<Vec<_>>>()?;
                self.head(workspace.apply(workspace.op(term), &args))
            }
        }?;
        self.depth -= 1;
        self.normal.extend([(term, result), (result, result)]);
        Ok(result)
    }

    /// The value of a formula, if the context settles it.
    pub fn decide(&mut self, formula: Term) -> Result<Option<bool>> {
        let workspace = self.workspace;
        if workspace.weight(formula).size > 60 {
            return Ok(None);
        }
        workspace.admit_all_in(formula)?;
        Ok(workspace.as_bool(self.context.simplify(formula)?.term))
    }

    fn conditional(&mut self, test: Term, then: Term, otherwise: Term) -> Result<Term> {
        let workspace = self.workspace;
        // A match on an `if` becomes an `if` of matches, so that no arm selects a field that is not there.
        if let (Op::Is(_), &[subject]) = (workspace.op(test), &*workspace.args(test))
            && let Some([inner, a, b]) = workspace.as_ite(self.normalise(subject)?)
        {
            let with = |branch| workspace.replace(workspace.ite(test, then, otherwise), &[(subject, branch)]);
            return self.conditional(inner, with(a), with(b));
        }
        let test = self.normalise(test)?;
        if let Some(holds) = self.decide(test)? {
            return self.normalise(if holds { then } else { otherwise });
        }
        let is_turned = |&inner: &Term| self.opens_helpers || workspace.op(inner) == Op::Ite;
        if let Some(inner) = workspace.as_negation(test).filter(is_turned) {
            return self.conditional(inner, otherwise, then);
        }
        let (then, otherwise) = (self.normalise(then)?, self.normalise(otherwise)?);
        let taken = |branch: Term, index: usize| {
            workspace.as_ite(branch).filter(|parts| parts[0] == test).map_or(branch, |parts| parts[index])
        };
        let (then, otherwise) = (taken(then, 1), taken(otherwise, 2));
        Ok(match (workspace.as_bool(then), workspace.as_bool(otherwise)) {
            (Some(true), Some(false)) => test,
            _ if then == otherwise => then,
            _ => workspace.ite(test, then, otherwise),
        })
    }

    /// Finishes a term whose arguments are normal.
    fn head(&mut self, term: Term) -> Result<Term> {
        let workspace = self.workspace;
        match workspace.op(term) {
            Op::Var(_, Type::Int) => {
                Ok(Some(self.context.simplify(term)?.term).filter(|&value| workspace.is_value(value)).unwrap_or(term))
            }
            Op::Is(_) | Op::Field(..) if workspace.op(workspace.args(term)[0]) == Op::Ite => self.lift(term, 0),
            Op::Arith(Arith::Add | Arith::Sub | Arith::Mul) => {
                let tidy = workspace.tidy(term).unwrap_or(term);
                Ok(if workspace.weight(tidy).size < workspace.weight(term).size { tidy } else { term })
            }
            Op::Eq => workspace.reduct(term).map_or(Ok(term), |reduct| self.normalise(reduct)),
            Op::Value(f) if !workspace.program()[f].is_opaque() => self.call(f, term),
            _ => Ok(workspace.reduct(term).unwrap_or(term)),
        }
    }

    /// Moves an operation into both branches of the `if` that is one of its arguments.
    fn lift(&mut self, term: Term, position: usize) -> Result<Term> {
        let workspace = self.workspace;
        let [test, then, otherwise] = workspace.operands(workspace.args(term)[position]);
        let with = |branch| workspace.with_argument(term, position, branch);
        self.conditional(test, with(then), with(otherwise))
    }

    fn call(&mut self, f: FuncId, call: Term) -> Result<Term> {
        let (workspace, args) = (self.workspace, self.workspace.args(call));
        let computed = workspace.computed(call);
        if computed != call {
            return Ok(computed);
        }
        if !workspace.functions.is_recursive(f) {
            let is_chosen = |arg| workspace.op(arg) == Op::Ite && workspace.functions.is_inductive(workspace.ty(arg));
            if let Some(position) = workspace.matched_position(f)?.filter(|&position| is_chosen(args[position])) {
                return self.lift(call, position);
            }
            let is_opened = self.opens_helpers || args.iter().any(|&arg| workspace.is_constructed(arg));
            let is_helper = !workspace.functions.loops(f) && !workspace.is_anonymous(f) && !is_opened;
            let stays = is_helper || (args.is_empty() && !self.opens_helpers) || workspace.is_sealed(call);
            return if stays { Ok(call) } else { self.unfold(call) };
        }
        let mut gated = workspace.gated_positions(f)?;
        gated.retain(|&index| workspace.ty(args[index]) != Type::Int);
        if !gated.is_empty()
            && let Some(trivial) = workspace.at_zero(call)?
        {
            return Ok(trivial);
        }
        // A list that has just had something appended is not empty.
        let is_built_by = |tag, term| matches!(workspace.op(term), Op::Construct(_, own) if own == tag);
        let is_filled = |&it: &Term| workspace.is_spelt(it, Syntax::Append) && is_built_by(1, workspace.args(it)[1]);
        let is_comparison = workspace.is_spelt(call, Syntax::Equality);
        if is_comparison && args.iter().any(is_filled) && args.iter().any(|&arg| is_built_by(0, arg)) {
            return Ok(workspace.bool(false));
        }
        // Appending nothing is no work.
        if workspace.is_spelt(call, Syntax::Append) && is_built_by(0, args[1]) {
            return Ok(args[0]);
        }
        if let Some(&position) = gated.iter().find(|&&index| workspace.op(args[index]) == Op::Ite) {
            return self.lift(call, position);
        }
        let is_joined = |arg| workspace.callee(arg).is_some_and(|g| workspace.functions.is_operator(g));
        if let Some(&position) = gated.iter().find(|&&index| is_joined(args[index]))
            && let Some(apart) = workspace.over_join(call, position)?
        {
            return self.normalise(apart);
        }
        if let Some(&position) = gated.iter().find(|&&index| workspace.callee(args[index]) == Some(f))
            && let Some(once) = workspace.in_one_go(call, position)?
        {
            return self.normalise(once);
        }
        workspace.admit_all_in(call)?;
        let is_structural = workspace.definition(f)?.is_structural;
        let opens = match self.context.progress(f, &args)? {
            // A function that only passes a part on to its partner has no test of its own.
            Progress::Open if gated.is_empty() && is_structural => {
                args.iter().any(|&arg| workspace.is_constructed(arg))
            }
            // The context may see a constructor in a call that is left folded here.
            _ if is_structural && !gated.iter().any(|&index| workspace.is_constructed(args[index])) => false,
            Progress::Open => is_structural || self.unfolds_integers,
            Progress::Blocked { test, passed: 0 } if matches!(workspace.op(test), Op::Is(_)) => false,
            Progress::Blocked { .. } => is_structural && workspace.wears_down(call)?,
            Progress::Closed => false,
        };
        let is_unbounded = u32::from(!is_structural);
        if !opens || self.allowance < is_unbounded {
            return Ok(call);
        }
        self.allowance -= is_unbounded;
        self.unfold(call)
    }
}

impl Workspace<'_> {
    /// The body of a function over named variables, with its helpers that loop laid open.
    pub fn view(&self, f: FuncId) -> Result<(Vec<Term>, Term)> {
        let params = self.named_parameters(f);
        let body = Unfolder::cautious(self).unfold(self.call(f, &params))?;
        Ok((params, body))
    }

    /// Carries out a selection, a decided `if` or a call on values at the head of a term.
    pub fn computed(&self, term: Term) -> Term {
        let computed = match self.op(term) {
            Op::Value(f) if self.origin(f).params.is_empty() => None,
            Op::Value(_) => self.run_closed(term).map(|(value, _)| value),
            Op::Ite | Op::Is(_) | Op::Field(..) | Op::Le => self.reduct(term),
            Op::Arith(_) if self.args(term).iter().all(|&arg| self.is_value(arg)) => {
                self.reduct(term).or(self.tidy(term).ok())
            }
            _ => None,
        };
        computed.unwrap_or(term)
    }

    /// The same in all its parts, from the leaves up.
    pub fn computed_throughout(&self, term: Term) -> Result<Term> {
        self.transform(term, |part| Ok(self.computed(part)))
    }

    /// `xs == []` as the test that it is.
    pub fn as_match(&self, equality: Term) -> Option<Term> {
        self.is_spelt(equality, Syntax::Equality).then_some(())?;
        let [a, b] = self.operands(equality);
        [(a, b), (b, a)].into_iter().find_map(|(subject, value)| match self.op(value) {
            Op::Construct(_, tag) if self.args(value).is_empty() => Some(self.apply(Op::Is(tag), &[subject])),
            _ => None,
        })
    }

    /// Whether each recursive call takes a constructor off an argument of this one, so that unfolding comes to an end.
    fn wears_down(&self, call: Term) -> Result<bool> {
        let f = self.called(call);
        let built = self.binding(f, &self.args(call)).into_iter().filter(|&(_, arg)| self.is_constructed(arg));
        let built: Vec<Term> = built.map(|(param, _)| param).collect();
        let is_part = |&arg: &Term| self.selected_from(arg).is_some_and(|whole| whole != arg && built.contains(&whole));
        Ok(self.definition(f)?.recursive_calls.iter().all(|&next| self.args(self.rerolled(next)).iter().any(is_part)))
    }
}
