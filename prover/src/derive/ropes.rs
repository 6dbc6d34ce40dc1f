//! A list that a recursion assembles by `++` inside a tuple is kept as a tree of pieces, and laid out once at the end.
//!
//! An accumulator cannot do that job, because an element may depend on results that come after it.

use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_vm::{DataId, FuncId, Type};

use crate::auto::Advice;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

struct Roping {
    host: FuncId,
    /// The host's replacement, and the tuple that it returns.
    symbol: FuncId,
    tuple: DataId,
    position: usize,
    rope: DataId,
}

pub fn tie(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let result = workspace.program()[host].result;
    let (Type::Data(id), true) = (result, workspace.is_record(result) && workspace.functions.group(host).len() == 1)
    else {
        return Ok(None);
    };
    let (params, body) = workspace.view(host)?;
    let appended = workspace.subterms(&[body]).into_iter().find_map(|term| {
        let front = workspace
            .callee(term)
            .filter(|&f| workspace.origin(f).syntax == Syntax::Append)
            .map(|_| workspace.args(term)[0])?;
        let Op::Field(0, position) = workspace.op(front) else { return None };
        (workspace.callee(workspace.args(front)[0]) == Some(host)).then_some(position as usize)
    });
    let Some(position) = appended else { return Ok(None) };
    let mut types = workspace.program()[id].constructors[0].fields.clone();
    let (list, element) = (types[position], workspace.element_of(types[position]).expect("it is appended to"));
    types[position] = workspace.named_type(&format!("prelude::Rope<{}>", workspace.type_name(element)))?;
    let (Type::Data(rope), tuple) = (types[position], workspace.tuple_type(&types)?) else { return Ok(None) };

    let mut draft = Draft::default();
    let name = format!("{}_tree", workspace.stem(host));
    let symbol = draft.declare(workspace, &name, &params, Type::Data(tuple))?;
    draft.inherit(workspace, symbol, host);
    let roping = Roping { host, symbol, tuple, position, rope };
    let body = roping.result(workspace, body)?;
    if workspace.recurses(host, body) {
        return Ok(None);
    }
    let domain = workspace.at(workspace.domain_of(host)?, host, &params);
    draft.define(
        symbol,
        format!("{}\nThe list is left in pieces.", workspace.comment_on(host)).trim().to_owned(),
        body,
    );
    draft.advise(symbol, Advice { domain: Some(domain), measure: Vec::new() });
    let mut parts = workspace.args(workspace.rebuilt(tuple, 0, workspace.call(symbol, &params))).to_vec();
    parts[position] = workspace.expression("prelude::unrolled(a)", &[parts[position]], list)?;
    let restored = workspace.apply(Op::Construct(id, 0), &parts);
    draft.claim(vec![workspace.provided(domain, workspace.eq(workspace.call(host, &params), restored))]);
    draft.replace(workspace, host, &params, restored);
    draft.commit(
        workspace,
        base,
        format!("pieces: the list in {} is laid out once", workspace.phrase(workspace.call(host, &params))?),
    )
}

impl Roping {
    fn result(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        Ok(match (workspace.op(term), &*workspace.args(term)) {
            (Op::Ite, &[test, a, b]) => {
                workspace.ite(self.other(workspace, test)?, self.result(workspace, a)?, self.result(workspace, b)?)
            }
            (Op::Value(f), args) if f == self.host => self.call(workspace, args)?,
            _ => {
                let part = |index| {
                    let part = workspace.computed(workspace.field(0, index, term));
                    if index == self.position { self.pieces(workspace, part) } else { self.other(workspace, part) }
                };
                let parts = (0..workspace.program()[self.tuple].constructors[0].fields.len()).map(part);
                workspace.apply(Op::Construct(self.tuple, 0), &parts.collect::<Result<Vec<_>>>()?)
            }
        })
    }

    fn call(&self, workspace: &Workspace, args: &[Term]) -> Result<Term> {
        Ok(workspace
            .call(self.symbol, &args.iter().map(|&arg| self.other(workspace, arg)).collect::<Result<Vec<_>>>()?))
    }

    fn pieces(&self, workspace: &Workspace, list: Term) -> Result<Term> {
        let piece = |list| Ok(workspace.apply(Op::Construct(self.rope, 0), &[self.other(workspace, list)?]));
        let joined = |a, b| {
            Ok(workspace.apply(Op::Construct(self.rope, 1), &[self.pieces(workspace, a)?, self.pieces(workspace, b)?]))
        };
        let is_ours = |term| {
            workspace.any_subterm(term, |part| {
                workspace.op(part) == Op::Field(0, self.position as u32)
                    && workspace.callee(workspace.args(part)[0]) == Some(self.host)
            })
        };
        match (workspace.op(list), &*workspace.args(list)) {
            _ if !is_ours(list) => piece(list),
            (Op::Ite, &[test, a, b]) => {
                Ok(workspace.ite(self.other(workspace, test)?, self.pieces(workspace, a)?, self.pieces(workspace, b)?))
            }
            (Op::Value(f), &[a, b]) if workspace.origin(f).syntax == Syntax::Append => joined(a, b),
            (Op::Construct(id, 1), &[head, tail]) if !is_ours(head) => {
                joined(workspace.with_argument(list, 1, workspace.apply(Op::Construct(id, 0), &[])), tail)
            }
            (Op::Field(..), &[call]) if workspace.callee(call) == Some(self.host) => {
                Ok(workspace.field(0, self.position, self.call(workspace, &workspace.args(call))?))
            }
            _ => piece(list),
        }
    }

    /// A term that takes its other parts from the new function. Any use of the list itself leaves the host in it.
    fn other(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        workspace.transform(term, |part| match (workspace.op(part), &*workspace.args(part)) {
            (Op::Field(0, index), &[call])
                if workspace.callee(call) == Some(self.host) && index as usize != self.position =>
            {
                Ok(workspace.field(0, index as usize, workspace.call(self.symbol, &workspace.args(call))))
            }
            _ => Ok(part),
        })
    }
}
