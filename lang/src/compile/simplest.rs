//! Generates `prelude::simplest`, which is what an index out of range gives.

use rustc_hash::FxHashSet;
use specc_vm::{DataId, FuncId, Operand, Tag, Type};

use super::emit::{Destination, Outcome};
use super::graph::Graph;
use super::{Compiler, Result};

impl Compiler<'_> {
    /// Only a value that has parts takes a call.
    pub fn simplest(&mut self, graph: &mut Graph, ty: Type) -> Result<Operand> {
        let outcome = match (ty, self.constructors_of(ty).iter().position(|it| it.fields.is_empty())) {
            (Type::Int, _) => Outcome::Ready(Operand::Int(0.into())),
            (Type::Bool, _) => Outcome::Ready(Operand::Bool(false)),
            (_, Some(tag)) => Outcome::Construct(tag as Tag, Vec::new()),
            (_, None) => Outcome::Call(self.builtin("simplest", vec![ty])?, Vec::new()),
        };
        Ok(graph.settle(outcome, ty))
    }

    pub fn simplest_code(&mut self, id: FuncId, ty: Type) -> Result<Graph> {
        let mut graph = self.graph_for(id);
        let value = if let Type::Data(data) = ty {
            let tag = self.simplest_constructor(data);
            let fields = self.program[data].constructors[tag as usize].fields.clone();
            Outcome::Construct(tag, fields.into_iter().map(|ty| self.simplest(&mut graph, ty)).collect::<Result<_>>()?)
        } else {
            Outcome::Ready(self.simplest(&mut graph, ty)?)
        };
        graph.deliver(value, ty, Destination::Return);
        Ok(graph)
    }

    /// The first without fields, or else the first that cannot hold the type itself, or else the shallowest.
    pub fn simplest_constructor(&self, data: DataId) -> Tag {
        let constructors = &self.program[data].constructors;
        let bare = constructors.iter().position(|it| it.fields.is_empty());
        let plain = || constructors.iter().position(|it| constructors.len() == 1 || !self.can_hold(&it.fields, data));
        bare.or_else(plain).map_or_else(|| self.shallowest(data), |tag| tag as Tag)
    }

    fn can_hold(&self, fields: &[Type], wanted: DataId) -> bool {
        let (mut seen, mut pending) = (FxHashSet::default(), fields.to_vec());
        while let Some(ty) = pending.pop() {
            if seen.insert(ty) {
                pending.extend(self.constructors_of(ty).iter().flat_map(|constructor| &constructor.fields));
            }
        }
        seen.contains(&Type::Data(wanted))
    }
}
