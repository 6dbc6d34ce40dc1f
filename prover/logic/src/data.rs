//! What the type declarations say about values: lists, records and their leaves.

use specc_kernel::{Op, Term};
use specc_vm::{DataId, Notation, Tag, Type};

use crate::{Fact, Logic, Result, Rewrite};

impl Logic<'_> {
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

    /// The test for the first constructor, which is `None` or `[]`.
    pub fn is_none(&self, option: Term) -> Term {
        self.apply(Op::Is(0), &[option])
    }

    pub fn is_optional_integer(&self, id: DataId) -> bool {
        matches!(&self.program()[id].constructors[..], [none, some] if none.fields.is_empty() && some.fields == [Type::Int])
    }

    /// Whether the type has a single constructor and does not contain itself.
    pub fn is_record(&self, ty: Type) -> bool {
        self.has_one_constructor(ty) && !self.functions.is_inductive(ty)
    }

    pub fn has_one_constructor(&self, ty: Type) -> bool {
        matches!(ty, Type::Data(id) if self.program()[id].constructors.len() == 1)
    }

    /// Whether the term is a field that only some values of its type have.
    pub fn is_partial_selection(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Field(..)) && !self.has_one_constructor(self.ty(self.args(term)[0]))
    }

    /// The variable that a chain of field selections, possibly empty, starts from.
    pub fn selected_from(&self, term: Term) -> Option<Term> {
        match self.op(term) {
            Op::Var(..) => Some(term),
            Op::Field(..) => self.selected_from(self.args(term)[0]),
            _ => None,
        }
    }

    /// Whether all values of the type have a bounded size.
    pub fn is_flat(&self, ty: Type) -> bool {
        let Type::Data(id) = ty else { return true };
        let mut fields = self.program()[id].constructors.iter().flat_map(|constructor| &constructor.fields);
        !self.functions.is_inductive(ty) && fields.all(|&field| self.is_flat(field))
    }

    pub fn size_of(&self, term: Term) -> Option<Term> {
        matches!(self.ty(term), Type::Data(_)).then(|| self.size(term))
    }

    /// If each value is one integer or a fixed number of smaller ones: the constructor of the former, and that number.
    pub fn as_blocks(&self, ty: Type) -> Option<(Tag, usize)> {
        let Type::Data(id) = ty else { return None };
        let constructors = &self.program()[id].constructors;
        let leaf = constructors.iter().position(|constructor| constructor.fields == [Type::Int])?;
        let node = constructors.get(1 - leaf.min(1)).filter(|_| constructors.len() == 2)?;
        Some((leaf as Tag, self.count_blocks(ty, &node.fields).filter(|&arity| arity > 1)?))
    }

    /// The number of blocks in some fields, if each is a block or a group of them.
    fn count_blocks(&self, block: Type, fields: &[Type]) -> Option<usize> {
        let count = |&field: &Type| match field {
            _ if field == block => Some(1),
            Type::Data(id) if let [group] = &self.program()[id].constructors[..] => {
                self.count_blocks(block, &group.fields)
            }
            _ => None,
        };
        fields.iter().map(count).sum()
    }

    /// The term itself, or its fields if it is a record, and so on down.
    pub fn record_parts(&self, term: Term) -> Vec<Term> {
        match self.ty(term) {
            ty @ Type::Data(id) if self.is_record(ty) => {
                self.args(self.rebuilt(id, 0, term)).iter().flat_map(|&field| self.record_parts(field)).collect()
            }
            _ => vec![term],
        }
    }

    /// Rewrites a record to its constructor on its fields, and so on down.
    pub fn unpacked(&self, term: Term) -> Result<Rewrite> {
        if !self.is_record(self.ty(term)) {
            return Ok(Rewrite::unchanged(term));
        }
        let outer = if self.is_constructed(term) { Rewrite::unchanged(term) } else { self.exhaustion(term)?.into() };
        self.chain(outer.clone(), self.under(outer.term, |field| self.unpacked(field))?)
    }

    /// Where a term rebuilds a value that it has just matched, puts the value itself.
    pub fn rerolled(&self, term: Term) -> Term {
        self.replace_with(term, |part| {
            let Op::Construct(id, tag) = self.op(part) else { return None };
            let first = self.args(part).first().copied().filter(|&field| matches!(self.op(field), Op::Field(..)))?;
            let fields: Vec<Term> = self.args(part).iter().map(|&field| self.rerolled(field)).collect();
            let source = Some(self.args(first)[0]).filter(|&source| self.ty(source) == self.ty(part))?;
            (*self.args(self.rebuilt(id, tag, source)) == fields).then_some(source)
        })
    }

    /// The integers and other parts that are not records in a term, selected as far as the term allows.
    pub fn leaves(&self, term: Term) -> Vec<Term> {
        match (self.is_record(self.ty(term)), self.as_ite(term)) {
            (false, _) => vec![term],
            (true, Some([test, then, otherwise])) => {
                let pairs = self.leaves(then).into_iter().zip(self.leaves(otherwise));
                pairs.map(|(a, b)| if a == b { a } else { self.ite(test, a, b) }).collect()
            }
            _ if self.is_constructed(term) => self.args(term).iter().flat_map(|&field| self.leaves(field)).collect(),
            _ => self.record_parts(term),
        }
    }

    /// A value of the term's type with these leaves.
    pub fn with_leaves(&self, term: Term, leaves: &[Term]) -> Result<Term> {
        let blank = self.fresh(self.ty(term));
        let images: Vec<_> = self.leaves(blank).into_iter().zip(leaves.iter().copied()).collect();
        Ok(self.replace(self.unpacked(blank)?.term, &images))
    }

    /// Equates a call with a value that is spelt out, from an equation for each leaf by its position.
    pub fn equate_leaves(
        &self,
        call: Term,
        value: Term,
        mut equate: impl FnMut(usize, Term, Term) -> Result<Option<Fact>>,
    ) -> Result<Option<Fact>> {
        let mut equations = Vec::new();
        for (index, (part, value)) in self.leaves(call).into_iter().zip(self.leaves(value)).enumerate() {
            let Some(equation) = equate(index, part, value)? else { return Ok(None) };
            equations.push(equation);
        }
        let unpacked = self.unpacked(call)?;
        self.proof_of(self.chain(unpacked.clone(), self.rewrite_everywhere(unpacked.term, &equations)?)?).map(Some)
    }

    /// A term as it is where `subject` was built by this constructor.
    pub fn knowing(&self, subject: Term, tag: Tag, term: Term) -> Result<Term> {
        self.transform(term, |part| {
            Ok(match (self.op(part), &*self.args(part)) {
                (Op::Is(tested), &[inner]) if inner == subject => self.bool(tested == tag),
                (Op::Ite, _) => self.reduct(part).unwrap_or(part),
                _ => part,
            })
        })
    }
}
