//! A function that returns several values at once, as tupling and lifting propose it.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use crate::auto::Advice;
use crate::meter::Result;
use crate::source::{Draft, Workspace};

pub const MAX_COMPONENTS: usize = 10;

/// A function in a draft that returns several terms over its parameters. The first is a call that it replaces.
pub struct Tuple {
    pub symbol: FuncId,
    params: Vec<Term>,
    pub components: Vec<Term>,
    ty: Type,
}

impl Tuple {
    pub fn declare(
        workspace: &mut Workspace,
        draft: &mut Draft,
        params: &[Term],
        components: &[Term],
    ) -> Result<Tuple> {
        let types: Vec<Type> = components.iter().map(|&component| workspace.ty(component)).collect();
        let ty = if let [only] = types[..] { only } else { Type::Data(workspace.tuple_type(&types)?) };
        let symbol = draft.declare(workspace, &format!("{}_summary", workspace.gist(components[0])), params, ty)?;
        if components.len() > 1 {
            let names = components.iter().map(|&component| workspace.gist(component)).collect();
            draft.name_parts(workspace, symbol, names);
        }
        Ok(Tuple { symbol, params: params.to_vec(), components: components.to_vec(), ty })
    }

    pub fn of(&self, workspace: &Workspace, parts: &[Term]) -> Term {
        match (parts, self.ty) {
            ([_, _, ..], Type::Data(id)) => workspace.apply(Op::Construct(id, 0), parts),
            _ => parts[0],
        }
    }

    /// A component, taken from a call on these arguments.
    pub fn part(&self, workspace: &Workspace, args: &[Term], index: usize) -> Term {
        let call = workspace.call(self.symbol, args);
        if self.components.len() == 1 { call } else { workspace.field(0, index, call) }
    }

    pub fn listed(&self, workspace: &Workspace) -> Result<String> {
        Ok(self.components.iter().map(|&component| workspace.phrase(component)).collect::<Result<Vec<_>>>()?.join(", "))
    }

    /// Defines the function, lets it replace the one in its first component, and returns its invariant.
    pub fn finish(&self, workspace: &Workspace, draft: &mut Draft, body: Term) -> Result<Term> {
        let host = workspace.callee(self.components[0]).expect("the first component is a call");
        let domain = workspace.at(workspace.domain_of(host)?, host, &self.params);
        draft.define(self.symbol, format!("Returns ({}).", self.listed(workspace)?), body);
        draft.advise(self.symbol, Advice { domain: Some(domain), measure: Vec::new() });
        draft.replace(workspace, host, &self.params, self.part(workspace, &self.params, 0));
        Ok(workspace.provided(
            domain,
            workspace.eq(workspace.call(self.symbol, &self.params), self.of(workspace, &self.components)),
        ))
    }
}
