//! Generates the code of a function that has only an `ensures`: a search for a result that satisfies it.
//!
//! An `Int` is sought as 0, 1, -1, 2, -2 and so on. Any other value is decoded from 0, 1, 2 and so on. A decoder takes
//! digits off the low end of its code, and returns a value and the rest of the code:
//!
//! - A data type with n constructors takes a digit of base n, and then its fields. 0 is its shallowest constructor.
//! - A `Bool` takes a digit of base 2.
//! - An `Int` takes digits of base 3 up to a 0. They spell, with 1 and 2, its place among 0, 1, -1, 2, -2 and so on.

use specc_vm::{Arith, Compare, DataId, FuncId, Operand, Reg, Tag, Type};

use super::emit::{Destination, Outcome};
use super::graph::{Exit, Graph};
use super::{Compiler, Heading, Job, Result, Syntax};
use crate::definitions::FnId;

fn number(value: impl Into<specc_vm::Int>) -> Operand {
    Operand::Int(value.into())
}

impl Compiler<'_> {
    pub fn start_of_search(&mut self, id: FuncId, function: FnId) -> Result<Graph> {
        let relation = self.entry(self.view.defs[function].relation.expect("it has an `ensures`"))?;
        let (own, origin) = (&self.program[id], &self.origins[id.0 as usize]);
        let params =
            origin.params.iter().cloned().zip(own.params().iter().copied()).chain([("guess".to_owned(), Type::Int)]);
        let (name, stem) = (format!("{}#search", own.name), origin.stem.clone());
        let heading = Heading { name, params: params.collect(), result: own.result, syntax: Syntax::Anonymous, stem };
        let (mut graph, mut args) = (self.graph_for(id), parameters(own.arity));
        args.push(number(0));
        let search = self.enqueue(Job::Search(relation), heading)?;
        graph.deliver(Outcome::Call(search, args), self.program[id].result, Destination::Return);
        Ok(graph)
    }

    pub fn search_code(&mut self, id: FuncId, relation: FuncId) -> Result<Graph> {
        let (mut graph, mut args, ty) =
            (self.graph_for(id), parameters(self.program[id].arity), self.program[id].result);
        let guess = args.pop().expect("the guess comes last");
        let with = |last: Operand| [&args[..], &[last]].concat();
        let candidate = if ty == Type::Int { guess.clone() } else { self.decode(&mut graph, ty, guess.clone())?.0 };
        graph.return_if(Outcome::Call(relation, with(candidate.clone())), Outcome::Ready(candidate), ty);
        let next = if ty == Type::Int {
            let mirrored = graph.arith(Arith::Sub, number(0), guess.clone());
            graph.return_if(
                Outcome::Compare(Compare::Lt, number(0), guess),
                Outcome::Call(id, with(mirrored.clone())),
                ty,
            );
            mirrored
        } else {
            guess
        };
        let next = graph.arith(Arith::Add, next, number(1));
        graph.deliver(Outcome::Call(id, with(next)), ty, Destination::Return);
        Ok(graph)
    }

    pub fn decoder_code(&mut self, id: FuncId, ty: Type) -> Result<Graph> {
        let (mut graph, code, pair) = (self.graph_for(id), Operand::Reg(Reg(0)), self.program[id].result);
        let (value, rest) = match ty {
            Type::Bool => {
                let digit = graph.arith(Arith::Rem, code.clone(), number(2));
                (
                    graph.settle(Outcome::Compare(Compare::Eq, digit, number(1)), ty),
                    graph.arith(Arith::Div, code, number(2)),
                )
            }
            Type::Int => {
                let digits = self.reader(Job::Digits, "digits", ty)?;
                let (place, rest) = graph.unpair(Outcome::Call(digits, vec![code]), pair, ty);
                let [half, parity] = [Arith::Div, Arith::Rem].map(|op| graph.arith(op, place.clone(), number(2)));
                let positive = graph.arith(Arith::Add, half.clone(), number(1));
                graph.return_if(
                    Outcome::Compare(Compare::Eq, parity, number(1)),
                    Outcome::Construct(0, vec![positive, rest.clone()]),
                    pair,
                );
                (graph.arith(Arith::Sub, number(0), half), rest)
            }
            Type::Data(data) => self.decode_data(&mut graph, data, pair)?,
            Type::Opaque(_) => unreachable!("the decoder of an opaque type is opaque"),
        };
        graph.deliver(Outcome::Construct(0, vec![value, rest]), pair, Destination::Return);
        Ok(graph)
    }

    /// Returns from the function for each constructor but the shallowest, whose value and rest it gives.
    fn decode_data(&mut self, graph: &mut Graph, data: DataId, pair: Type) -> Result<(Operand, Operand)> {
        let (code, count, shallowest) =
            (Operand::Reg(Reg(0)), self.program[data].constructors.len(), self.shallowest(data));
        if count == 1 {
            return self.decode_fields(graph, (data, 0), code, None);
        }
        let [rest, digit] = [Arith::Div, Arith::Rem].map(|op| graph.arith(op, code.clone(), number(count)));
        let (positive, otherwise) = (graph.block(), graph.block());
        graph.deliver(
            Outcome::Compare(Compare::Lt, number(0), code.clone()),
            Type::Bool,
            Destination::Branch { yes: positive, no: otherwise },
        );
        graph.enter(positive);
        // No rest is as large as the code. Saying so makes it plain that a recursion ends.
        let ceiling = graph.arith(Arith::Sub, code, number(1));
        for (place, tag) in (1..).zip((0..count as Tag).filter(|&tag| tag != shallowest)) {
            let (yes, no) = (graph.block(), graph.block());
            graph.deliver(
                Outcome::Compare(Compare::Eq, digit.clone(), number(place)),
                Type::Bool,
                Destination::Branch { yes, no },
            );
            graph.enter(yes);
            let (value, rest) = self.decode_fields(graph, (data, tag), rest.clone(), Some(&ceiling))?;
            graph.deliver(Outcome::Construct(0, vec![value, rest]), pair, Destination::Return);
            graph.enter(no);
        }
        graph.exit(Exit::Goto(otherwise));
        graph.enter(otherwise);
        self.decode_fields(graph, (data, shallowest), rest, None)
    }

    fn decode_fields(
        &mut self,
        graph: &mut Graph,
        (data, tag): (DataId, Tag),
        mut rest: Operand,
        ceiling: Option<&Operand>,
    ) -> Result<(Operand, Operand)> {
        let mut fields = Vec::new();
        for ty in self.program[data].constructors[tag as usize].fields.clone() {
            if let (Type::Data(_), Some(ceiling)) = (ty, ceiling) {
                let min = self.entry(self.view.builtin("min"))?;
                rest = graph.settle(Outcome::Call(min, vec![rest, ceiling.clone()]), Type::Int);
            }
            let field;
            (field, rest) = self.decode(graph, ty, rest)?;
            fields.push(field);
        }
        Ok((graph.settle(Outcome::Construct(tag, fields), Type::Data(data)), rest))
    }

    pub fn digits_code(&mut self, id: FuncId) -> Result<Graph> {
        let (mut graph, code, pair) = (self.graph_for(id), Operand::Reg(Reg(0)), self.program[id].result);
        let [rest, digit] = [Arith::Div, Arith::Rem].map(|op| graph.arith(op, code.clone(), number(3)));
        for end in
            [Outcome::Compare(Compare::Le, code, number(0)), Outcome::Compare(Compare::Eq, digit.clone(), number(0))]
        {
            graph.return_if(end, Outcome::Construct(0, vec![number(0), rest.clone()]), pair);
        }
        let (higher, rest) = graph.unpair(Outcome::Call(id, vec![rest]), pair, Type::Int);
        let doubled = graph.arith(Arith::Mul, number(2), higher);
        let place = graph.arith(Arith::Add, doubled, digit);
        graph.deliver(Outcome::Construct(0, vec![place, rest]), pair, Destination::Return);
        Ok(graph)
    }

    fn decode(&mut self, graph: &mut Graph, ty: Type, code: Operand) -> Result<(Operand, Operand)> {
        let decoder = self.reader(Job::Decoder(ty), "decode", ty)?;
        Ok(graph.unpair(Outcome::Call(decoder, vec![code]), self.program[decoder].result, ty))
    }

    /// A function from a code to a value and the rest of the code.
    fn reader(&mut self, job: Job, stem: &str, ty: Type) -> Result<FuncId> {
        if let Some(&known) = self.function_ids.get(&job) {
            return Ok(known);
        }
        let (name, params) = (format!("#{stem}<{}>", self.type_name(ty)), vec![("code".to_owned(), Type::Int)]);
        let result = self.pair(ty, Type::Int)?;
        self.enqueue(job, Heading { name, params, result, syntax: Syntax::Anonymous, stem: stem.to_owned() })
    }

    pub fn shallowest(&self, data: DataId) -> Tag {
        let mut settled: Vec<DataId> = Vec::new();
        loop {
            let is_settled = |ty: &Type| !matches!(ty, Type::Data(id) if !settled.contains(id));
            let ready =
                |id: DataId| self.program[id].constructors.iter().position(|it| it.fields.iter().all(is_settled));
            if let Some(tag) = ready(data) {
                return tag as Tag;
            }
            settled = (0..self.program.types.len() as u32).map(DataId).filter(|&id| ready(id).is_some()).collect();
        }
    }
}

fn parameters(arity: u32) -> Vec<Operand> {
    (0..arity).map(Reg).map(Operand::Reg).collect()
}

impl Graph {
    fn arith(&mut self, op: Arith, left: Operand, right: Operand) -> Operand {
        self.settle(Outcome::Arith(op, left, right), Type::Int)
    }

    pub fn return_if(&mut self, test: Outcome, value: Outcome, ty: Type) {
        let (yes, no) = (self.block(), self.block());
        self.deliver(test, Type::Bool, Destination::Branch { yes, no });
        self.enter(yes);
        self.deliver(value, ty, Destination::Return);
        self.enter(no);
    }

    fn unpair(&mut self, call: Outcome, pair: Type, first: Type) -> (Operand, Operand) {
        let src = self.in_register(call, pair);
        let (value, rest, next) = (self.register(first), self.register(Type::Int), self.block());
        self.exit(Exit::Match { src, arms: vec![(vec![Some(value), Some(rest)], next)] });
        self.enter(next);
        (Operand::Reg(value), Operand::Reg(rest))
    }
}
