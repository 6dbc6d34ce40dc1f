//! Carries a theorem about opaque sorts and functions over to particular ones.
//!
//! A theorem holds whatever the opaque symbols mean, so they may be given any meaning. That changes the meaning of the
//! *generic* types and functions, those built from opaque ones, and each of these that the theorem mentions needs an
//! image too. The image of a data type has the same constructors. The image of a function with code must satisfy the
//! function's value equation, which has just one solution once the function is known always to halt.
//!
//! Step counts and sizes do not carry over: an opaque function's cost is unknown, and an opaque value has no size.

use std::collections::BTreeSet;

use specc_vm::{FuncId, Instr, Type};

use crate::hash::Map;
use crate::rule::Sequent;
use crate::wire::wire_struct;
use crate::{Op, Result, Term, Theorem, Theory, ensure, reject};

wire_struct! {
    /// The rule's premises are the generic theorem, then two for each image of a function `f` that has code:
    /// `⊢ halts(f, x)` over `f`'s parameters, and the image of `f`'s value equation.
    #[derive(Clone, Debug, Default)]
    pub struct Morphism {
        pub types: Vec<(Type, Type)>,
        pub functions: Vec<Image>,
    }
}

wire_struct! {
    /// `u(generic, x...)` becomes `u(target, x..., captures...)`.
    #[derive(Clone, Debug)]
    pub struct Image {
        pub generic: FuncId,
        pub target: FuncId,
        /// Variables that are numbered beyond the parameters of every generic function, so that they stay fixed while
        /// those range over all values.
        pub captures: Vec<Term>,
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Item {
    Function(FuncId),
    Type(Type),
}

impl Theory {
    pub(crate) fn specialise(&self, morphism: &Morphism, generic: &Theorem, premises: &[&Theorem]) -> Result<Sequent> {
        self.check_types(morphism)?;
        let widest = morphism.functions.iter().map(|image| self.program()[image.generic].arity).max().unwrap_or(0);
        let is_fixed = |&capture: &Term| matches!(self.op(capture), Op::Var(index, _) if index >= widest);
        let mut premises = premises.chunks(2);
        for image in &morphism.functions {
            ensure(
                self.is_generic(Item::Function(image.generic))?,
                "a function with a fixed meaning is given another",
            )?;
            ensure(image.captures.iter().all(is_fixed), "a capture could be taken for a parameter")?;
            let params = self.parameters(image.generic);
            let call = self.apply(Op::Value(image.generic), &params);
            let left = self.image(morphism, call)?;
            ensure(self.ty(left) == self.type_image(morphism, self.ty(call))?, "an image has the wrong result type")?;
            if self.program()[image.generic].is_opaque() {
                continue;
            }
            let Some([halts, equation]) = premises.next() else { return reject("an image lacks its two premises") };
            let total = self.apply(Op::Halts(image.generic), &params);
            ensure(self.states(halts, total, self.bool(true)), "a generic function is not shown always to halt")?;
            let right = self.image(morphism, self.equations(image.generic)?.value)?;
            ensure(self.states(equation, left, right), "an image is not shown to satisfy its equation")?;
        }
        ensure(premises.next().is_none(), "a premise belongs to no image")?;
        self.translate(generic, &mut |term| self.image(morphism, term))
    }

    fn check_types(&self, morphism: &Morphism) -> Result<()> {
        for &(generic, image) in &morphism.types {
            ensure(self.is_generic(Item::Type(generic))?, "a type with a fixed meaning is given another")?;
            let Type::Data(generic) = generic else { continue };
            let Type::Data(image) = image else { return reject("the image of a data type has other constructors") };
            let (from, to) = (&self.program()[generic].constructors, &self.program()[image].constructors);
            ensure(from.len() == to.len(), "the image of a data type has other constructors")?;
            for (from, to) in from.iter().zip(to) {
                let fields = from.fields.iter().map(|&ty| self.type_image(morphism, ty)).collect::<Result<Vec<_>>>()?;
                ensure(fields == to.fields, "the image of a data type has other constructors")?;
            }
        }
        Ok(())
    }

    /// The term with each generic symbol replaced by its image.
    pub fn image(&self, morphism: &Morphism, term: Term) -> Result<Term> {
        self.rebuild(term, &mut Map::default(), &|op, args| match op {
            Op::Var(index, ty) => self.try_apply(Op::Var(index, self.type_image(morphism, ty)?), args),
            Op::Construct(data, tag) => match self.type_image(morphism, Type::Data(data))? {
                Type::Data(image) => self.try_apply(Op::Construct(image, tag), args),
                _ => reject("the image of a data type has other constructors"),
            },
            Op::Size | Op::Steps(_) | Op::Halts(_) => reject("only values carry over to an instance"),
            Op::Value(f) => {
                self.spend(morphism.functions.len())?;
                match morphism.functions.iter().find(|image| image.generic == f) {
                    Some(image) => self.try_apply(Op::Value(image.target), &[args, &image.captures].concat()),
                    None if self.is_generic(Item::Function(f))? => reject("a generic function has no image"),
                    None => self.try_apply(op, args),
                }
            }
            _ => self.try_apply(op, args),
        })
    }

    fn type_image(&self, morphism: &Morphism, ty: Type) -> Result<Type> {
        self.spend(morphism.types.len())?;
        match morphism.types.iter().find(|(generic, _)| *generic == ty) {
            Some(&(_, image)) => Ok(image),
            None if self.is_generic(Item::Type(ty))? => reject("a generic type has no image"),
            None => Ok(ty),
        }
    }

    /// Whether anything opaque can be reached from a function or a type.
    fn is_generic(&self, root: Item) -> Result<bool> {
        let (mut pending, mut seen) = (vec![root], BTreeSet::new());
        while let Some(item) = pending.pop() {
            self.spend(1)?;
            match item {
                Item::Type(Type::Opaque(_)) => return Ok(true),
                Item::Function(f) if self.program()[f].is_opaque() => return Ok(true),
                Item::Type(Type::Data(data)) if seen.insert(item) => {
                    for constructor in &self.program()[data].constructors {
                        self.spend(1 + constructor.fields.len())?;
                        pending.extend(constructor.fields.iter().copied().map(Item::Type));
                    }
                }
                Item::Function(f) if seen.insert(item) => {
                    let function = &self.program()[f];
                    self.spend(function.registers.len() + function.code.len())?;
                    pending.extend(function.registers.iter().chain([&function.result]).copied().map(Item::Type));
                    let callees = function.code.iter().filter_map(|instr| match instr {
                        Instr::Call { callee, .. } | Instr::TailCall { callee, .. } => Some(*callee),
                        _ => None,
                    });
                    pending.extend(callees.chain(function.requires).map(Item::Function));
                }
                _ => {}
            }
        }
        Ok(false)
    }
}
