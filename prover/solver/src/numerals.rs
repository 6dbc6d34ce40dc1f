//! Peano numbers as integers: a numeral is known by its size, so its equalities are those of arithmetic.

use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, refuse};
use specc_vm::{Tag, Type};

use crate::{Context, Induction, Prover, Role};

impl Prover<'_> {
    /// The successor constructor, if the type has just that and a zero.
    fn successor(&self, ty: Type) -> Option<Tag> {
        let Type::Data(id) = ty else { return None };
        let [first, second] = &self.program()[id].constructors[..] else { return None };
        match (&first.fields[..], &second.fields[..]) {
            (&[], &[field]) if field == ty => Some(1),
            (&[field], &[]) if field == ty => Some(0),
            _ => None,
        }
    }

    pub fn is_numeral(&self, ty: Type) -> bool {
        self.successor(ty).is_some()
    }

    pub(super) fn numeral_one(&self, ty: Type) -> Option<Term> {
        let Type::Data(id) = ty else { return None };
        Some(self.apply(Op::Construct(id, self.successor(ty)?), &[self.default_value(ty)?]))
    }

    /// The integer that a term is, or that it stands for if it is a numeral.
    pub fn number(&self, term: Term) -> Option<Term> {
        match self.ty(term) {
            Type::Int => Some(term),
            ty => self.is_numeral(ty).then(|| self.sub(self.size(term), self.int(1))),
        }
    }

    /// `term == value` for an integer, and the like about its size for a numeral.
    pub(super) fn has_number(&self, term: Term, value: Term) -> Result<Term> {
        Ok(match self.size_of(term).filter(|_| self.ty(value) == Type::Int) {
            Some(size) => self.eq(size, self.tidy(self.add(value, self.int(1)))?),
            None => self.eq(term, value),
        })
    }

    /// Whether equalities in this type are at present left to arithmetic.
    pub(super) fn is_counted(&self, ty: Type) -> bool {
        matches!(ty, Type::Data(_)) && self.knowledge.borrow().lemmas.counted.contains(&ty)
    }

    /// Learns that no value of a type has size 0, and that numerals differ in size.
    pub(super) fn learn_to_count(&self, ty: Type) -> Result<()> {
        let [x, y] = [0, 1].map(|index| self.variable(index, ty));
        let size = |term| self.size(term);
        let from_cases = |mut facts: Vec<Fact>, formula| {
            for term in self.variables(&[formula]) {
                facts.push(self.exhaustion(term)?);
            }
            self.prove_from(facts, formula)?.or_refuse("a law of sizes was not proved")
        };
        let positive = self.le(self.int(1), size(x));
        self.identity(positive, || from_cases(Vec::new(), positive).and_then(|fact| self.learn(&fact).map(|()| fact)))?;
        let Some(successor) = self.successor(ty).filter(|_| !self.is_counted(ty)) else { return Ok(()) };
        let formula = self.eq(self.eq(x, y), self.eq(size(x), size(y)));
        self.identity(formula, || {
            let substitution = [x, y].map(|variable| (variable, self.field(successor, 0, variable))).to_vec();
            let mut induction = Induction::on(self, formula, vec![size(x)]);
            let step = from_cases(vec![induction.hypothesis(&substitution)?], formula)?;
            self.reflect(induction.conclude(step)?)
        })?;
        self.knowledge.borrow_mut().lemmas.counted.push(ty);
        Ok(())
    }

    /// `(a == b) = (size(a) == size(b))`, if they are numerals that are counted.
    fn by_sizes(&self, equality: Term) -> Result<Option<Fact>> {
        let Some([a, b]) = self.as_binary(Op::Eq, equality).filter(|&[a, _]| self.is_counted(self.ty(a))) else {
            return Ok(None);
        };
        let [x, y] = [0, 1].map(|index| self.variable(index, self.ty(a)));
        let key = self.eq(self.eq(x, y), self.eq(self.size(x), self.size(y)));
        self.instance(&self.identity(key, || refuse("the type is not counted"))?, &[(x, a), (y, b)]).map(Some)
    }

    /// `a = b`, from an equation which says that two numerals have one size.
    pub(super) fn same_numerals(&self, equation: &Fact) -> Result<Option<Fact>> {
        let measured = |side| (self.op(side) == Op::Size).then(|| self.args(side)[0]);
        let sides = measured(equation.left()).zip(measured(equation.right()));
        let Some((a, b)) = sides.filter(|&(a, b)| self.ty(a) == self.ty(b)) else { return Ok(None) };
        let Some(law) = self.by_sizes(self.eq(a, b))? else { return Ok(None) };
        self.reflect(self.transitive(law, self.affirm(equation.clone())?)?).map(Some)
    }
}

impl Context<'_> {
    /// Decides an equality of numerals, if arithmetic can.
    pub(super) fn compare_numerals(&mut self, equality: Term) -> Result<Option<Fact>> {
        let prover = self.prover;
        let Some(law) = prover.by_sizes(equality)? else { return Ok(None) };
        let sizes = self.simplify(law.right())?;
        prover.as_bool(sizes.term).map(|_| prover.proof_of(prover.chain(law.into(), sizes)?)).transpose()
    }

    /// Takes in a fact if it compares numerals. An equation also stays one, since calls unfold on constructors.
    pub(super) fn absorb_numerals(&mut self, fact: &Fact, role: Role) -> Result<bool> {
        let prover = self.prover;
        if !prover.as_binary(Op::Eq, fact.left()).is_some_and(|[a, _]| prover.is_counted(prover.ty(a))) {
            return Ok(false);
        }
        let fact = prover.transport(fact.clone(), self.simplify_inside(fact.left())?)?;
        if prover.reduct(fact.left()).is_some() {
            self.add(prover.transport(fact.clone(), prover.reduction(fact.left())?.into())?, role);
            return Ok(true);
        }
        let law = prover.by_sizes(fact.left())?.expect("they are numerals");
        let sizes = prover.chain(law.clone().into(), self.simplify_inside(law.right())?)?;
        let holds = prover.as_bool(fact.right()) == Some(true);
        let [a, b] = prover.operands(fact.left());
        let is_plain = |side| prover.is_variable(side) || prover.is_constructed(side);
        let says_more = sizes.term != law.right();
        let is_absurd = holds && self.decides(sizes.term, false)?.is_some();
        if !holds || says_more || is_absurd {
            self.add(prover.transport(fact.clone(), sizes)?, role);
        }
        if holds && !is_absurd && (!says_more || (role != Role::Appeal && (is_plain(a) || is_plain(b)))) {
            self.absorb_equation(prover.reflect(fact)?, role)?;
        }
        Ok(true)
    }
}
