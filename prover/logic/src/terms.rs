//! Looking into terms and rebuilding them.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_kernel::{Literal, Op, Term};
use specc_vm::{DataId, FuncId, Tag, Type};

use crate::{Logic, Result};

impl Logic<'_> {
    pub fn fresh(&self, ty: Type) -> Term {
        let index = self.next_variable.replace(self.next_variable.get() + 1);
        self.variable(index, ty)
    }

    pub fn variable(&self, index: u32, ty: Type) -> Term {
        self.apply(Op::Var(index, ty), &[])
    }

    pub fn call(&self, f: FuncId, args: &[Term]) -> Term {
        self.apply(Op::Value(f), args)
    }

    /// The call of a function on its own parameters.
    pub fn general_call(&self, f: FuncId) -> Term {
        self.call(f, &self.parameters(f))
    }

    pub fn steps(&self, f: FuncId, args: &[Term]) -> Term {
        self.apply(Op::Steps(f), args)
    }

    pub fn size(&self, data: Term) -> Term {
        self.apply(Op::Size, &[data])
    }

    pub fn halts(&self, f: FuncId, args: &[Term]) -> Term {
        self.apply(Op::Halts(f), args)
    }

    pub fn field(&self, tag: Tag, index: usize, data: Term) -> Term {
        self.apply(Op::Field(tag, index as u32), &[data])
    }

    /// `Constructor(fields of data)`, which is `data` where that constructor built it.
    pub fn rebuilt(&self, id: DataId, tag: Tag, data: Term) -> Term {
        let arity = self.program()[id].constructors[tag as usize].fields.len();
        self.apply(Op::Construct(id, tag), &(0..arity).map(|index| self.field(tag, index, data)).collect::<Vec<_>>())
    }

    pub fn max(&self, a: Term, b: Term) -> Term {
        self.ite(self.le(a, b), b, a)
    }

    pub fn min(&self, a: Term, b: Term) -> Term {
        self.ite(self.le(a, b), a, b)
    }

    /// `condition → formula`, or just the formula if the condition is `true`.
    pub fn provided(&self, condition: Term, formula: Term) -> Term {
        if self.as_bool(condition) == Some(true) { formula } else { self.implies(condition, formula) }
    }

    pub fn formula_of(&self, (formula, holds): Literal) -> Term {
        if holds { formula } else { self.as_negation(formula).unwrap_or_else(|| self.not(formula)) }
    }

    pub fn is_variable(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Var(..))
    }

    pub fn is_constructed(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Construct(..))
    }

    /// Whether the term is made of literals and constructors alone.
    pub fn is_value(&self, term: Term) -> bool {
        self.weight(term).is_value
    }

    pub fn callee(&self, term: Term) -> Option<FuncId> {
        if let Op::Value(f) = self.op(term) { Some(f) } else { None }
    }

    /// The function of a term that is known to be a call.
    pub fn called(&self, call: Term) -> FuncId {
        self.callee(call).expect("it is a call")
    }

    /// The function whose value, steps or halting the term speaks of.
    pub fn subject(&self, term: Term) -> Option<FuncId> {
        if let Op::Value(f) | Op::Steps(f) | Op::Halts(f) = self.op(term) { Some(f) } else { None }
    }

    pub fn as_ite(&self, term: Term) -> Option<[Term; 3]> {
        (self.op(term) == Op::Ite).then(|| self.operands(term))
    }

    pub fn as_binary(&self, op: Op, term: Term) -> Option<[Term; 2]> {
        (self.op(term) == op).then(|| self.operands(term))
    }

    /// The operands of a term that is written as `max` or `min`.
    pub fn as_extreme(&self, term: Term) -> Option<[Term; 2]> {
        let [test, then, otherwise] = self.as_ite(term)?;
        self.as_binary(Op::Le, test).filter(|&sides| sides == [then, otherwise] || sides == [otherwise, then])
    }

    pub fn operands<const N: usize>(&self, term: Term) -> [Term; N] {
        (*self.args(term)).try_into().expect("the symbol has this many arguments")
    }

    pub fn as_negation(&self, term: Term) -> Option<Term> {
        let [p, then, otherwise] = self.as_ite(term)?;
        ((self.as_bool(then), self.as_bool(otherwise)) == (Some(false), Some(true))).then_some(p)
    }

    pub fn as_implication(&self, term: Term) -> Option<[Term; 2]> {
        let [p, then, otherwise] = self.as_ite(term)?;
        (self.as_bool(otherwise) == Some(true) && self.as_bool(then).is_none()).then_some([p, then])
    }

    /// A formula without its premise, if it has one.
    pub fn consequent(&self, formula: Term) -> Term {
        self.as_implication(formula).map_or(formula, |[_, conclusion]| conclusion)
    }

    pub fn conjuncts(&self, formula: Term) -> Vec<Term> {
        match self.as_ite(formula) {
            Some([p, q, otherwise]) if self.as_bool(otherwise) == Some(false) => {
                [self.conjuncts(p), self.conjuncts(q)].concat()
            }
            _ if self.as_bool(formula) == Some(true) => Vec::new(),
            _ => vec![formula],
        }
    }

    /// Each subterm once, arguments before the terms that hold them, from left to right.
    pub fn subterms(&self, roots: &[Term]) -> Vec<Term> {
        fn visit(logic: &Logic, term: Term, seen: &mut FxHashSet<Term>, order: &mut Vec<Term>) {
            if seen.insert(term) {
                logic.args(term).iter().for_each(|&arg| visit(logic, arg, seen, order));
                order.push(term);
            }
        }
        let (mut seen, mut order) = (FxHashSet::with_capacity_and_hasher(28, Default::default()), Vec::new());
        roots.iter().for_each(|&root| visit(self, root, &mut seen, &mut order));
        self.charge(8 * order.len());
        order
    }

    pub fn subterms_where(&self, roots: &[Term], wanted: impl Fn(Term) -> bool) -> Vec<Term> {
        self.subterms(roots).into_iter().filter(|&term| wanted(term)).collect()
    }

    /// The wanted subterms that are not inside other such.
    pub fn outermost(&self, term: Term, wanted: impl Fn(Term) -> bool) -> Vec<Term> {
        let mut found = Vec::new();
        self.replace_with(term, |part| wanted(part).then(|| found.push(part)).map(|()| part));
        found
    }

    pub fn variables(&self, roots: &[Term]) -> Vec<Term> {
        self.subterms_where(roots, |term| self.is_variable(term))
    }

    /// The functions that a term speaks of.
    pub fn functions_in(&self, term: Term) -> Vec<FuncId> {
        self.subterms(&[term]).into_iter().filter_map(|part| self.subject(part)).collect()
    }

    pub fn contains(&self, term: Term, part: Term) -> bool {
        part <= term && self.subterms(&[term]).contains(&part)
    }

    pub fn any_subterm(&self, term: Term, wanted: impl Fn(Term) -> bool) -> bool {
        self.subterms(&[term]).into_iter().any(wanted)
    }

    /// Whether a term can be computed from these variables, whatever their values.
    pub fn is_made_of(&self, term: Term, variables: &[Term]) -> bool {
        let is_foreign = |part| self.is_variable(part) && !variables.contains(&part);
        !self.any_subterm(term, |part| is_foreign(part) || self.is_partial_selection(part))
    }

    /// The tests of the `if`s in a term that have no `if` inside, the outermost first.
    pub fn plain_tests(&self, term: Term) -> Vec<Term> {
        let tests = self.subterms(&[term]).into_iter().rev().filter_map(|part| self.as_ite(part)).flatten();
        let is_plain = |&test: &Term| {
            self.ty(test) == Type::Bool && !self.weight(test).has_ite && !matches!(self.op(test), Op::Bool(_))
        };
        tests.filter(is_plain).unique().collect()
    }

    /// Replaces the outermost subterms for which `image` has an answer.
    pub fn replace_with(&self, term: Term, mut image: impl FnMut(Term) -> Option<Term>) -> Term {
        type Image<'a> = &'a mut dyn FnMut(Term) -> Option<Term>;
        fn visit(logic: &Logic, term: Term, image: Image, done: &mut FxHashMap<Term, Term>) -> Term {
            if let Some(&known) = done.get(&term) {
                return known;
            }
            let result = image(term).unwrap_or_else(|| {
                let args: Vec<Term> = logic.args(term).iter().map(|&arg| visit(logic, arg, image, done)).collect();
                logic.apply(logic.op(term), &args)
            });
            done.insert(term, result);
            result
        }
        visit(self, term, &mut image, &mut FxHashMap::default())
    }

    pub fn replace(&self, term: Term, images: &[(Term, Term)]) -> Term {
        self.replace_with(term, |part| images.iter().find(|(old, _)| *old == part).map(|(_, new)| *new))
    }

    /// Rebuilds a term from the leaves up, passing each new node through `finish`.
    pub fn transform(&self, term: Term, mut finish: impl FnMut(Term) -> Result<Term>) -> Result<Term> {
        let mut done: FxHashMap<Term, Term> = FxHashMap::default();
        for part in self.subterms(&[term]) {
            let args: Vec<Term> = self.args(part).iter().map(|arg| done[arg]).collect();
            done.insert(part, finish(self.apply(self.op(part), &args))?);
        }
        Ok(done[&term])
    }

    /// A term over the parameters of `f`, at these arguments.
    pub fn at(&self, term: Term, f: FuncId, args: &[Term]) -> Term {
        self.replace(term, &self.binding(f, args))
    }

    pub fn binding(&self, f: FuncId, args: &[Term]) -> Vec<(Term, Term)> {
        self.parameters(f).into_iter().zip(args.iter().copied()).collect()
    }

    pub fn with_argument(&self, term: Term, position: usize, arg: Term) -> Term {
        let mut args = self.args(term).to_vec();
        args[position] = arg;
        self.apply(self.op(term), &args)
    }

    /// The same term for all terms that differ only in the names of their variables, and the way back from it.
    pub fn canonical(&self, term: Term) -> (Term, Vec<(Term, Term)>) {
        let numbered = (0..).zip(self.variables(&[term]));
        let back: Vec<(Term, Term)> = numbered.map(|(index, old)| (self.variable(index, self.ty(old)), old)).collect();
        (self.replace(term, &back.iter().map(|&(new, old)| (old, new)).collect::<Vec<_>>()), back)
    }
}
