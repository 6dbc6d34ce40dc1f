//! Looking into terms and rebuilding them.

use rustc_hash::{FxHashMap, FxHashSet};
use specc_kernel::{Literal, Op, Polynomial, Term};
use specc_vm::{DataId, FuncId, Int, Notation, Tag, Type};

use crate::Prover;
use crate::meter::Result;

pub fn constant(value: impl Into<Int>) -> Polynomial {
    Polynomial::monomial(Vec::new(), value.into())
}

impl Prover<'_> {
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
        fn visit(prover: &Prover, term: Term, seen: &mut FxHashSet<Term>, order: &mut Vec<Term>) {
            if seen.insert(term) {
                prover.args(term).iter().for_each(|&arg| visit(prover, arg, seen, order));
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

    /// Replaces the outermost subterms for which `image` has an answer.
    pub fn replace_with(&self, term: Term, mut image: impl FnMut(Term) -> Option<Term>) -> Term {
        fn visit(
            prover: &Prover,
            term: Term,
            image: &mut dyn FnMut(Term) -> Option<Term>,
            done: &mut FxHashMap<Term, Term>,
        ) -> Term {
            if let Some(&known) = done.get(&term) {
                return known;
            }
            let result = image(term).unwrap_or_else(|| {
                let args: Vec<Term> = prover.args(term).iter().map(|&arg| visit(prover, arg, image, done)).collect();
                prover.apply(prover.op(term), &args)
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

    /// The normal form of a polynomial: what is added, what is subtracted, then the constant.
    pub fn term_of(&self, polynomial: &Polynomial) -> Term {
        let scaled = |monomial: &[Term], factor: Int| {
            let factor = (factor != Int::ONE || monomial.is_empty()).then(|| self.int(factor));
            factor.into_iter().chain(monomial.iter().copied()).reduce(|a, b| self.mul(a, b)).expect("one factor stays")
        };
        let mut parts: Vec<_> = polynomial.iter().collect();
        let has_addend = parts.iter().any(|(monomial, factor)| !monomial.is_empty() && **factor > Int::ZERO);
        parts.sort_by_key(|(monomial, factor)| (monomial.is_empty() && has_addend, **factor < Int::ZERO));
        let sum = parts.into_iter().fold(None, |sum, (monomial, factor)| {
            Some(match sum {
                None => scaled(monomial, factor.clone()),
                Some(sum) if *factor < Int::ZERO => self.sub(sum, scaled(monomial, -factor)),
                Some(sum) => self.add(sum, scaled(monomial, factor.clone())),
            })
        });
        sum.unwrap_or_else(|| self.int(0))
    }

    /// An integer term with its outermost sums and products in normal form. Any other term is left alone.
    pub fn tidy(&self, term: Term) -> Result<Term> {
        Ok(if self.ty(term) == Type::Int { self.term_of(&*self.polynomial(term)?) } else { term })
    }

    /// The terms that an integer term is a polynomial in.
    pub fn atoms(&self, polynomial: &Polynomial) -> Vec<Term> {
        let mut atoms: Vec<Term> = polynomial.iter().flat_map(|(monomial, _)| monomial).copied().collect();
        atoms.sort_unstable();
        atoms.dedup();
        atoms
    }

    /// The simplest value of a type, if it holds nothing opaque.
    pub fn default_value(&self, ty: Type) -> Option<Term> {
        match ty {
            Type::Int => Some(self.int(0)),
            Type::Bool => Some(self.bool(false)),
            Type::Opaque(_) => None,
            Type::Data(id) => {
                let tag = self.functions.simplest_constructor(id);
                let fields = self.program()[id].constructors[tag as usize].fields.iter();
                let fields: Option<Vec<Term>> = fields.map(|&field| self.default_value(field)).collect();
                Some(self.apply(Op::Construct(id, tag), &fields?))
            }
        }
    }

    /// The type of the elements, if this is a type of lists.
    pub fn element_of(&self, list: Type) -> Option<Type> {
        let Type::Data(id) = list else { return None };
        let data = &self.program()[id];
        (data.notation == Notation::List).then(|| data.constructors[1].fields[0])
    }

    pub fn is_list(&self, ty: Type) -> bool {
        self.element_of(ty).is_some()
    }

    pub fn empty_list(&self, ty: Type) -> Term {
        self.default_value(ty).expect("a list can be empty")
    }

    pub fn cons(&self, head: Term, tail: Term) -> Term {
        let Type::Data(id) = self.ty(tail) else { unreachable!("a list is data") };
        self.apply(Op::Construct(id, 1), &[head, tail])
    }

    /// The list among some parameters whose tail each of these recursive calls is on.
    pub fn walked_list(&self, params: &[Term], calls: &[Term]) -> Option<Term> {
        let is_walked = |&(index, list): &(usize, Term)| {
            self.is_list(self.ty(list)) && calls.iter().all(|&call| self.args(call)[index] == self.field(1, 1, list))
        };
        params.iter().copied().enumerate().find(is_walked).map(|(_, list)| list)
    }

    /// Whether the type has a single constructor and does not contain itself.
    pub fn is_record(&self, ty: Type) -> bool {
        matches!(ty, Type::Data(id) if self.program()[id].constructors.len() == 1) && !self.functions.is_inductive(ty)
    }
}
