//! Generates structural equality, one function for each data type.

use std::cmp::Ordering;

use specc_vm::{Compare, Constructor, DataId, FuncId, Operand, Reg, Type};

use super::emit::{Destination, Outcome};
use super::graph::{BlockId, Exit, Graph};
use super::{Compiler, Heading, Job, Result, Syntax};

impl Compiler<'_> {
    pub fn equal(&mut self, ty: Type, left: Operand, right: Operand) -> Result<Outcome> {
        let Type::Data(data) = ty else { return Ok(Outcome::Compare(Compare::Eq, left, right)) };
        let job = Job::Equality(data);
        let callee = match self.function_ids.get(&job) {
            Some(&id) => id,
            None => {
                let name = format!("==<{}>", self.program[data].name);
                let params = vec![("a".to_owned(), ty), ("b".to_owned(), ty)];
                let stem = "equal".to_owned();
                self.enqueue(job, Heading { name, params, result: Type::Bool, syntax: Syntax::Equality, stem })?
            }
        };
        Ok(Outcome::Call(callee, vec![left, right]))
    }

    /// Fields are compared from the left, the last in tail position.
    pub fn equality_code(&mut self, id: FuncId, data: DataId) -> Result<Graph> {
        let mut graph = self.graph_for(id);
        let differ = graph.block();
        for (same, fields) in graph.match_both(&self.program[data].constructors, |_| differ) {
            graph.enter(same);
            let mut last = Outcome::Ready(Operand::Bool(true));
            for (left, right) in fields {
                let yes = graph.block();
                graph.deliver(last, Type::Bool, Destination::Branch { yes, no: differ });
                graph.enter(yes);
                let (left, right) = (Operand::Reg(left), Operand::Reg(right));
                last = self.equal(graph.type_of(&left), left, right)?;
            }
            graph.deliver(last, Type::Bool, Destination::Return);
        }
        graph.enter(differ);
        graph.deliver(Outcome::Ready(Operand::Bool(false)), Type::Bool, Destination::Return);
        Ok(graph)
    }
}

impl Graph {
    /// Matches on the first two parameters. Where their constructors differ, the order of those tells where to go.
    ///
    /// Gives, for each constructor, the block where both have it, and their fields side by side.
    pub fn match_both(
        &mut self,
        constructors: &[Constructor],
        differing: impl Fn(Ordering) -> BlockId,
    ) -> Vec<(BlockId, Vec<(Reg, Reg)>)> {
        let registers = |graph: &mut Graph, types: &[Type]| types.iter().map(|&ty| Some(graph.register(ty))).collect();
        let outer: Vec<(Vec<_>, _)> =
            constructors.iter().map(|it| (registers(self, &it.fields), self.block())).collect();
        self.exit(Exit::Match { src: Reg(0), arms: outer.clone() });
        let alike = outer.into_iter().enumerate().map(|(tag, (left, block))| {
            self.enter(block);
            let (right, same): (Vec<_>, _) = (registers(self, &constructors[tag].fields), self.block());
            let arms = constructors.iter().enumerate().map(|(other, constructor)| match tag.cmp(&other) {
                Ordering::Equal => (right.clone(), same),
                order => (vec![None; constructor.fields.len()], differing(order)),
            });
            self.exit(Exit::Match { src: Reg(1), arms: arms.collect() });
            (same, left.into_iter().flatten().zip(right.into_iter().flatten()).collect())
        });
        alike.collect()
    }
}
