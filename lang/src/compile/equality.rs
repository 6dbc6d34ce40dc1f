//! Generates structural equality, one function for each data type.

use specc_vm::{Compare, DataId, FuncId, Operand, Reg, Type};

use super::emit::{Destination, Outcome};
use super::graph::{Exit, Graph};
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
        let constructors = self.program[data].constructors.clone();
        let mut graph = self.graph_for(id);
        let registers = |graph: &mut Graph, types: &[Type]| types.iter().map(|&ty| Some(graph.register(ty))).collect();
        let differ = graph.block();
        let outer: Vec<(Vec<_>, _)> =
            constructors.iter().map(|it| (registers(&mut graph, &it.fields), graph.block())).collect();
        graph.exit(Exit::Match { src: Reg(0), arms: outer.clone() });

        for (tag, (left, block)) in outer.into_iter().enumerate() {
            graph.enter(block);
            let (right, same): (Vec<_>, _) = (registers(&mut graph, &constructors[tag].fields), graph.block());
            let mut arms: Vec<_> = constructors.iter().map(|other| (vec![None; other.fields.len()], differ)).collect();
            arms[tag] = (right.clone(), same);
            graph.exit(Exit::Match { src: Reg(1), arms });
            graph.enter(same);

            let mut last = Outcome::Ready(Operand::Bool(true));
            for (left, right) in left.into_iter().flatten().zip(right.into_iter().flatten()) {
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
