//! Symbolic evaluation that keeps a program readable. It proves nothing: its results are only proposals.

use rustc_hash::FxHashMap;
use specc_kernel::{Op, Term};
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
        Unfolder {
            workspace,
            context,
            unfolds_integers: true,
            opens_helpers: false,
            normal: FxHashMap::default(),
            allowance: 40,
            depth: 0,
        }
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
        if let Some(inner) =
            workspace.as_negation(test).filter(|&inner| self.opens_helpers || workspace.op(inner) == Op::Ite)
        {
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
        self.conditional(
            test,
            workspace.with_argument(term, position, then),
            workspace.with_argument(term, position, otherwise),
        )
    }

    fn call(&mut self, f: FuncId, call: Term) -> Result<Term> {
        let (workspace, args) = (self.workspace, self.workspace.args(call));
        let computed = workspace.computed(call);
        if computed != call {
            return Ok(computed);
        }
        if !workspace.functions.is_recursive(f) {
            let is_chosen = |&position: &usize| {
                workspace.op(args[position]) == Op::Ite
                    && workspace.functions.is_inductive(workspace.ty(args[position]))
            };
            if let Some(position) = workspace.matched_position(f)?.filter(is_chosen) {
                return self.lift(call, position);
            }
            let is_opened = self.opens_helpers || args.iter().any(|&arg| workspace.is_constructed(arg));
            let is_helper = !workspace.functions.loops(f) && !workspace.is_anonymous(f) && !is_opened;
            let stays = is_helper || (args.is_empty() && !self.opens_helpers) || workspace.is_sealed(call);
            return if stays { Ok(call) } else { self.unfold(call) };
        }
        let gated: Vec<usize> =
            workspace.gated_positions(f)?.into_iter().filter(|&index| workspace.ty(args[index]) != Type::Int).collect();
        if !gated.is_empty()
            && let Some(trivial) = workspace.at_zero(call)?
        {
            return Ok(trivial);
        }
        // A list that has just had something appended is not empty.
        let is_filled = |list| {
            workspace.callee(list).is_some_and(|g| workspace.origin(g).syntax == specc_lang::Syntax::Append)
                && matches!(workspace.op(workspace.args(list)[1]), Op::Construct(_, 1))
        };
        if workspace.origin(f).syntax == specc_lang::Syntax::Equality
            && args.iter().any(|&arg| is_filled(arg))
            && args.iter().any(|&arg| matches!(workspace.op(arg), Op::Construct(_, 0)))
        {
            return Ok(workspace.bool(false));
        }
        // Appending nothing is no work.
        if workspace.origin(f).syntax == specc_lang::Syntax::Append
            && workspace.is_value(args[1])
            && workspace.args(args[1]).is_empty()
        {
            return Ok(args[0]);
        }
        if let Some(&position) = gated.iter().find(|&&index| workspace.op(args[index]) == Op::Ite) {
            return self.lift(call, position);
        }
        let is_joined =
            |&&index: &&usize| workspace.callee(args[index]).is_some_and(|g| workspace.functions.is_operator(g));
        if let Some(&position) = gated.iter().find(is_joined)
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
            Progress::Blocked { test, passed } => {
                is_structural
                    && (passed > 0 || !matches!(workspace.op(test), Op::Is(_)))
                    && workspace.wears_down(call)?
            }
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
    /// Whether each recursive call takes a constructor off an argument of this one, so that unfolding comes to an end.
    fn wears_down(&self, call: Term) -> Result<bool> {
        let f = self.called(call);
        let built = self.binding(f, &self.args(call)).into_iter().filter(|&(_, arg)| self.is_constructed(arg));
        let built: Vec<Term> = built.map(|(param, _)| param).collect();
        let is_part = |&arg: &Term| self.selected_from(arg).is_some_and(|whole| whole != arg && built.contains(&whole));
        Ok(self.definition(f)?.recursive_calls.iter().all(|&next| self.args(self.rerolled(next)).iter().any(is_part)))
    }

    /// The body of a function over named variables, with its helpers that loop laid open.
    pub fn view(&self, f: FuncId) -> Result<(Vec<Term>, Term)> {
        let params = self.named_parameters(f);
        let body = Unfolder::cautious(self).unfold(self.call(f, &params))?;
        Ok((params, body))
    }

    /// `xs == []` as the test that it is.
    pub fn as_match(&self, equality: Term) -> Option<Term> {
        self.callee(equality).filter(|&f| self.origin(f).syntax == specc_lang::Syntax::Equality)?;
        let [a, b] = self.operands(equality);
        [(a, b), (b, a)].into_iter().find_map(|(subject, value)| match self.op(value) {
            Op::Construct(_, tag) if self.args(value).is_empty() => Some(self.apply(Op::Is(tag), &[subject])),
            _ => None,
        })
    }
}
