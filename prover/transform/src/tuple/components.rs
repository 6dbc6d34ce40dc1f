//! A function that returns several values at once, as tupling and lifting propose it.

use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_program::{Draft, Workspace};
use specc_solver::Advice;
use specc_vm::{FuncId, Type};

pub const MAX_COMPONENTS: usize = 16;

/// A function in a draft that returns several terms over its parameters. The first is a call.
pub struct Tuple {
    symbol: FuncId,
    params: Vec<Term>,
    pub components: Vec<Term>,
    ty: Type,
}

impl Tuple {
    /// Names the function after `stem`.
    pub fn declare(
        workspace: &mut Workspace,
        draft: &mut Draft,
        stem: &str,
        params: &[Term],
        components: &[Term],
    ) -> Result<Tuple> {
        let types: Vec<Type> = components.iter().map(|&component| workspace.ty(component)).collect();
        let ty = if let [only] = types[..] { only } else { Type::Data(workspace.tuple_type(&types)?) };
        let symbol = draft.declare(workspace, &format!("{stem}_summary"), params, ty)?;
        if components.len() > 1 {
            let others = components[1..].iter().map(|&component| workspace.gist(component));
            let names = ["result".to_owned()].into_iter().chain(others).collect();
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
        Ok(self.meanings(workspace)?.join(", "))
    }

    /// Each component in words, without the tests that only keep it defined.
    fn meanings(&self, workspace: &Workspace) -> Result<Vec<String>> {
        let core = |mut term: Term| {
            while let Some([_, defined, _]) = workspace.as_ite(term) {
                term = defined;
            }
            if workspace.op(term) == Op::Field(1, 0) { workspace.args(term)[0] } else { term }
        };
        self.components.iter().map(|&component| workspace.phrase(core(component))).collect()
    }

    /// Defines the function, and returns its invariant.
    pub fn define(&self, workspace: &Workspace, draft: &mut Draft, body: Term) -> Result<Term> {
        // It is only needed where the first component is defined.
        let (domain, meanings) = (workspace.domain_at(self.components[0])?, self.meanings(workspace)?);
        let comment = match meanings.join(", ") {
            short if short.len() < 80 => format!("Returns {short}."),
            _ => format!("Returns, in order:\n- {}", meanings.join("\n- ")),
        };
        draft.define(self.symbol, comment, body);
        draft.advise(self.symbol, Advice { domain: Some(domain), measure: Vec::new() });
        let returned = workspace.eq(workspace.call(self.symbol, &self.params), self.of(workspace, &self.components));
        Ok(workspace.provided(domain, returned))
    }

    /// Lets the function replace the one whose call is its first component.
    pub fn replace_first(&self, workspace: &Workspace, draft: &mut Draft) {
        let host = workspace.called(self.components[0]);
        draft.replace(workspace, host, &self.params, self.part(workspace, &self.params, 0));
    }
}
