//! The prefix-free encoding of proofs: a table of terms, then whatever mentions them.

use std::collections::{BTreeMap, BTreeSet};

use specc_vm::bits::{BitReader, BitWriter};
use specc_vm::{Arith, DataId, DecodeError, FuncId, Int, Program, Type};

use crate::{Op, Rejection, Result, Term, Theory, ensure, reject};

/// What a value is written as, before it is known which terms, functions and types the whole proof uses.
pub(crate) enum Token {
    Choice { index: u64, of: u64 },
    Natural(u64),
    Int(Int),
    Term(Term),
    Function(FuncId),
    Type(Type),
}

pub(crate) trait Wire: Sized {
    fn write(&self, out: &mut Vec<Token>);
    fn read(input: &mut Reader) -> Result<Self>;
}

/// Declares a struct that is encoded as its fields in order.
macro_rules! wire_struct {
    ($(#[$meta:meta])* pub struct $name:ident { $($(#[$field_meta:meta])* pub $field:ident: $ty:ty,)* }) => {
        $(#[$meta])* pub struct $name { $($(#[$field_meta])* pub $field: $ty,)* }

        impl $crate::wire::Wire for $name {
            fn write(&self, out: &mut Vec<$crate::wire::Token>) {
                $(self.$field.write(out);)*
            }

            fn read(input: &mut $crate::wire::Reader) -> $crate::Result<Self> {
                Ok($name { $($field: $crate::wire::Wire::read(input)?,)* })
            }
        }
    };
}

/// Declares an enum that is encoded as the position of its variant, then that variant's fields. A variant added at the
/// end leaves the codes of the others as they are.
macro_rules! wire_enum {
    ($(#[$meta:meta])* pub enum $name:ident {
        $($(#[$variant_meta:meta])* $variant:ident { $($field:ident: $ty:ty),* },)*
    }) => {
        $(#[$meta])* pub enum $name { $($(#[$variant_meta])* $variant { $($field: $ty),* },)* }

        const _: () = {
            use $crate::wire::{Reader, Token, Wire};

            enum Position { $($variant,)* }

            impl Wire for $name {
                fn write(&self, out: &mut Vec<Token>) {
                    match self {
                        $($name::$variant { $($field),* } => {
                            out.push(Token::Natural(Position::$variant as u64));
                            $($field.write(out);)*
                        })*
                    }
                }

                fn read(input: &mut Reader) -> $crate::Result<Self> {
                    let position = u32::read(input)?;
                    $(if position == Position::$variant as u32 {
                        return Ok($name::$variant { $($field: Wire::read(input)?),* });
                    })*
                    $crate::reject(concat!("the proof holds an unknown ", stringify!($name)))
                }
            }
        };
    };
}

pub(crate) use {wire_enum, wire_struct};

const SYMBOLS: u64 = 14;

/// The bits of the tokens and of the terms that they mention, with the part of the program that those need.
pub(crate) fn encode(theory: &Theory, tokens: Vec<Token>) -> (Program, BitWriter) {
    let mut terms = BTreeSet::new();
    let mut unvisited: Vec<Term> =
        tokens.iter().filter_map(|token| if let Token::Term(term) = token { Some(*term) } else { None }).collect();
    while let Some(term) = unvisited.pop() {
        if terms.insert(term) {
            unvisited.extend(&*theory.args(term));
        }
    }
    let places: BTreeMap<Term, u64> = terms.iter().copied().zip(0..).collect();
    let mut table = vec![Token::Natural(terms.len() as u64)];
    for (&term, &place) in &places {
        write_symbol(theory, term, &mut table);
        table.extend(theory.args(term).iter().map(|arg| Token::Natural(place - 1 - places[arg])));
    }

    let (mut functions, mut types) = (Vec::new(), Vec::new());
    for token in tokens.iter().chain(&table) {
        match *token {
            Token::Function(f) => functions.push(f),
            Token::Type(Type::Data(data)) => types.push(data),
            _ => {}
        }
    }
    let (program, renumbering) = theory.program().extract(&functions, &types);
    let mut out = BitWriter::new();
    for token in table.into_iter().chain(tokens) {
        match token {
            Token::Choice { index, of } => out.below(index, of),
            Token::Natural(value) => out.natural(value),
            Token::Int(value) => out.int(&value),
            Token::Term(term) => out.below(places[&term], places.len() as u64),
            Token::Function(f) => out.below(renumbering.function(f).0.into(), program.functions.len() as u64),
            Token::Type(ty) => renumbering.ty(ty).encode(&mut out),
        }
    }
    (program, out)
}

fn write_symbol(theory: &Theory, term: Term, out: &mut Vec<Token>) {
    let natural = |value: u32| Token::Natural(value.into());
    let (index, details) = match theory.op(term) {
        Op::Var(index, ty) => (0, vec![natural(index), Token::Type(ty)]),
        Op::Int(_) => (1, theory.as_int(term).into_iter().map(Token::Int).collect()),
        Op::Bool(value) => (2, vec![Token::Choice { index: value.into(), of: 2 }]),
        Op::Ite => (3, vec![]),
        Op::Eq => (4, vec![]),
        Op::Le => (5, vec![]),
        Op::Arith(op) => (6, vec![Token::Choice { index: op as u64, of: Arith::ALL.len() as u64 }]),
        Op::Construct(data, tag) => (7, vec![Token::Type(Type::Data(data)), natural(tag)]),
        Op::Is(tag) => (8, vec![natural(tag)]),
        Op::Field(tag, index) => (9, vec![natural(tag), natural(index)]),
        Op::Size => (10, vec![]),
        Op::Value(f) => (11, vec![Token::Function(f)]),
        Op::Steps(f) => (12, vec![Token::Function(f)]),
        Op::Halts(f) => (13, vec![Token::Function(f)]),
    };
    out.push(Token::Choice { index, of: SYMBOLS });
    out.extend(details);
}

/// Hands out only terms, functions and types that exist in its theory.
pub(crate) struct Reader<'a> {
    pub(crate) bits: BitReader<'a>,
    theory: &'a Theory,
    terms: Vec<Term>,
}

impl<'a> Reader<'a> {
    /// Reads the table of terms into the theory.
    pub(crate) fn new(theory: &'a Theory, bits: BitReader<'a>) -> Result<Reader<'a>> {
        let mut reader = Reader { bits, theory, terms: Vec::new() };
        for _ in 0..reader.bits.count()? {
            let term = reader.read_term()?;
            reader.terms.push(term);
        }
        Ok(reader)
    }

    fn read_term(&mut self) -> Result<Term> {
        let program = self.theory.program();
        let (op, arity) = match self.bits.below(SYMBOLS)? {
            0 => (Op::Var(Wire::read(self)?, Wire::read(self)?), 0),
            1 => (self.theory.op(self.theory.int(Int::read(self)?)), 0),
            2 => (Op::Bool(Wire::read(self)?), 0),
            3 => (Op::Ite, 3),
            4 => (Op::Eq, 2),
            5 => (Op::Le, 2),
            6 => (Op::Arith(Arith::ALL[self.bits.below(Arith::ALL.len() as u64)? as usize]), 2),
            7 => {
                let (Type::Data(data), tag) = Wire::read(self)? else { return reject("a term is ill-typed") };
                let constructor = program[data].constructors.get(tag as usize);
                (Op::Construct(data, tag), constructor.map_or(0, |constructor| constructor.fields.len()))
            }
            8 => (Op::Is(Wire::read(self)?), 1),
            9 => (Op::Field(Wire::read(self)?, Wire::read(self)?), 1),
            10 => (Op::Size, 1),
            call => {
                let f = FuncId::read(self)?;
                ([Op::Value(f), Op::Steps(f), Op::Halts(f)][call as usize - 11], program[f].params().len())
            }
        };
        self.theory.spend(4 + arity)?;
        let mut earlier = || match self.terms.iter().nth_back(self.bits.index()? as usize) {
            Some(&term) => Ok(term),
            None => reject("a term refers to one that is not before it"),
        };
        self.theory.try_apply(op, &(0..arity).map(|_| earlier()).collect::<Result<Vec<_>>>()?)
    }
}

impl From<DecodeError> for Rejection {
    fn from(error: DecodeError) -> Rejection {
        Rejection(error.to_string())
    }
}

impl Wire for bool {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Choice { index: (*self).into(), of: 2 });
    }

    fn read(input: &mut Reader) -> Result<bool> {
        Ok(input.bits.below(2)? == 1)
    }
}

impl Wire for u32 {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Natural((*self).into()));
    }

    fn read(input: &mut Reader) -> Result<u32> {
        Ok(input.bits.index()?)
    }
}

impl Wire for Int {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Int(self.clone()));
    }

    fn read(input: &mut Reader) -> Result<Int> {
        Ok(input.bits.int()?)
    }
}

impl Wire for Term {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Term(*self));
    }

    fn read(input: &mut Reader) -> Result<Term> {
        Ok(input.terms[input.bits.below(input.terms.len() as u64)? as usize])
    }
}

impl Wire for FuncId {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Function(*self));
    }

    fn read(input: &mut Reader) -> Result<FuncId> {
        Ok(FuncId(input.bits.below(input.theory.program().functions.len() as u64)? as u32))
    }
}

impl Wire for Type {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Type(*self));
    }

    fn read(input: &mut Reader) -> Result<Type> {
        let ty = Type::decode(&mut input.bits)?;
        let known = input.theory.program().types.len();
        ensure(!matches!(ty, Type::Data(DataId(id)) if id as usize >= known), "the proof names an unknown type")?;
        Ok(ty)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn write(&self, out: &mut Vec<Token>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(input: &mut Reader) -> Result<(A, B)> {
        Ok((A::read(input)?, B::read(input)?))
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn write(&self, out: &mut Vec<Token>) {
        out.push(Token::Natural(self.len() as u64));
        self.iter().for_each(|item| item.write(out));
    }

    fn read(input: &mut Reader) -> Result<Vec<T>> {
        let count = input.bits.index()?;
        // An item may take no bits at all, so the length of the input is no limit.
        input.theory.spend((count as usize).saturating_mul(3))?;
        (0..count).map(|_| T::read(input)).collect()
    }
}
