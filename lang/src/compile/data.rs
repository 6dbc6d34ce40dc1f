//! Specialises data types.

use specc_vm::{Constructor, DataId, DataType, Notation, Type};

use super::{Compiler, Result, Runaway};
use crate::definitions::Value;
use crate::limits;
use crate::types::{Head, LIST, Ty, TypeId};

/// What the type parameters and the unknowns of one body stand for.
#[derive(Clone, Copy)]
pub struct Substitution<'a> {
    pub params: &'a [Type],
    pub inferred: &'a [Option<Ty>],
}

/// Data types whose constructors are still to be filled in.
type Unfinished = Vec<(DataId, Head, Vec<Type>)>;

impl Compiler<'_> {
    pub fn lower(&mut self, ty: &Ty, with: Substitution) -> Result<Type> {
        let mut unfinished = Unfinished::new();
        let lowered = self.intern(ty, with, &mut unfinished)?;
        while let Some((id, head, args)) = unfinished.pop() {
            self.program.types[id.0 as usize].constructors = self.constructors(head, args, &mut unfinished)?;
        }
        Ok(lowered)
    }

    pub fn pair(&mut self, first: Type, second: Type) -> Result<Type> {
        let ty = Ty::Data(Head::Tuple, [Ty::Param(0), Ty::Param(1)].into());
        self.lower(&ty, Substitution { params: &[first, second], inferred: &[] })
    }

    pub fn type_name(&self, ty: Type) -> String {
        match ty {
            Type::Opaque(sort) if sort as usize >= limits::TYPE_PARAMETERS => {
                self.view.defs[TypeId(sort as usize - limits::TYPE_PARAMETERS)].name.clone()
            }
            _ => self.program.type_name(ty).to_string(),
        }
    }

    pub fn constructors_of(&self, ty: Type) -> &[Constructor] {
        if let Type::Data(id) = ty { &self.program[id].constructors } else { &[] }
    }

    fn intern<'t>(&mut self, mut ty: &'t Ty, with: Substitution<'t>, unfinished: &mut Unfinished) -> Result<Type> {
        let (head, args) = loop {
            match ty {
                Ty::Int | Ty::Unit(_) => return Ok(Type::Int),
                Ty::Bool => return Ok(Type::Bool),
                Ty::Param(index) => return Ok(with.params[*index]),
                Ty::Unknown(index) => ty = with.inferred[*index].as_ref().unwrap_or(&Ty::Int),
                // The lower numbers are for the type parameters of entries.
                Ty::Data(Head::Declared(id), _) if self.view.defs[*id].variants.is_empty() => {
                    return Ok(Type::Opaque((limits::TYPE_PARAMETERS + id.0) as u32));
                }
                Ty::Data(head, args) => break (*head, args),
                Ty::Error => unreachable!("a module has no errors"),
            }
        };
        let key = (head, args.iter().map(|arg| self.intern(arg, with, unfinished)).collect::<Result<Vec<_>>>()?);
        if let Some(&id) = self.data_ids.get(&key) {
            return Ok(Type::Data(id));
        }
        let name = self.view.spell_data(head, &key.1.iter().map(|&arg| self.type_name(arg)).collect::<Vec<_>>());
        if name.len() > limits::INSTANCE_NAME || self.program.types.len() >= limits::INSTANCES {
            return Err(Runaway);
        }
        let notation = match head {
            Head::Tuple => Notation::Tuple,
            Head::Declared(LIST) => Notation::List,
            Head::Declared(_) => Notation::Named,
        };
        let id = DataId(self.program.types.len() as u32);
        self.program.types.push(DataType { name, notation, constructors: Vec::new() });
        unfinished.push((id, head, key.1.clone()));
        self.data_ids.insert(key, id);
        Ok(Type::Data(id))
    }

    fn constructors(&mut self, head: Head, args: Vec<Type>, unfinished: &mut Unfinished) -> Result<Vec<Constructor>> {
        let Head::Declared(id) = head else { return Ok(vec![Constructor { name: String::new(), fields: args }]) };
        let (view, with) = (self.view, Substitution { params: &args, inferred: &[] });
        let constructors = view.defs[id].variants.iter().zip(0..).map(|(variant, tag)| {
            let name = if id == LIST { variant.name.clone() } else { view.spell_value(Value::Constructor(id, tag)) };
            let fields = variant.fields.iter().map(|field| self.intern(field, with, unfinished));
            Ok(Constructor { name, fields: fields.collect::<Result<_>>()? })
        });
        constructors.collect()
    }
}
