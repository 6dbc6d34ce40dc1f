//! Ropes: a list that a recursion assembles by `++` inside a tuple is kept as a tree of pieces, and laid out once.
//!
//! ```text
//! before  f([x, ..rest]) = { let (ys, n) = f(rest); (ys ++ [x + n], n + 1) }
//! after   g([x, ..rest]) = { let (ys, n) = g(rest); (Joined(ys, Piece([x + n])), n + 1) }
//! ```
//!
//! An accumulator cannot do that job, because an element may depend on results that come after it. The recursion must
//! never read the list.

use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::Result;
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Version, Workspace};
use specc_solver::Advice;
use specc_vm::{DataId, FuncId, Type};

use crate::Transformation;

const NO_APPENDING: Decline = Needs("a recursion that returns a tuple, and only appends to a list in it");

struct Roping {
    host: FuncId,
    /// The host's replacement, and the tuple that it returns.
    symbol: FuncId,
    tuple: DataId,
    position: usize,
    rope: DataId,
}

pub struct Ropes;

impl Transformation for Ropes {
    const NAME: &str = "ropes";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let result @ Type::Data(id) = workspace.program()[host].result else { return Err(NO_APPENDING) };
        NO_APPENDING.unless(workspace.is_record(result) && workspace.functions.group(host).len() == 1)?;
        let (params, body) = workspace.view(host)?;
        let appends = workspace.subterms_where(&[body], |term| is_append(workspace, term));
        let position = appends.into_iter().find_map(|term| part_of(workspace, host, workspace.args(term)[0]));
        let position = position.ok_or(NO_APPENDING)?;
        let mut types = workspace.program()[id].constructors[0].fields.clone();
        let (list, element) = (types[position], workspace.element_of(types[position]).expect("it is appended to"));
        types[position] = workspace.named_type(&format!("prelude::Rope<{}>", workspace.type_name(element)))?;
        let Type::Data(rope) = types[position] else { unreachable!("a rope is data") };
        let tuple = workspace.tuple_type(&types)?;

        let (mut draft, name) = (Draft::default(), format!("{}_tree", workspace.stem(host)));
        let symbol = draft.declare(workspace, &name, &params, Type::Data(tuple))?;
        draft.inherit(workspace, symbol, host);
        let body = Roping { host, symbol, tuple, position, rope }.result(workspace, body)?;
        NO_APPENDING.unless(!workspace.recurses(host, body))?;
        let own = workspace.call(host, &params);
        let domain = workspace.domain_at(own)?;
        let comment = format!("{}\nThe list is left in pieces.", workspace.comment_on(host));
        draft.define(symbol, comment.trim().to_owned(), body);
        draft.advise(symbol, Advice { domain: Some(domain), measure: Vec::new() });
        let mut parts = workspace.args(workspace.rebuilt(tuple, 0, workspace.call(symbol, &params))).to_vec();
        parts[position] = workspace.expression("prelude::unrolled(a)", &[parts[position]], list)?;
        let restored = workspace.apply(Op::Construct(id, 0), &parts);
        draft.claim(vec![workspace.provided(domain, workspace.eq(own, restored))]);
        draft.replace(workspace, host, &params, restored);
        draft.commit(workspace, base, format!("ropes: the list in {} is laid out once", workspace.phrase(own)?))
    }
}

fn is_append(workspace: &Workspace, term: Term) -> bool {
    workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append)
}

/// Which part of a call of the host a term is, if any.
fn part_of(workspace: &Workspace, host: FuncId, term: Term) -> Option<usize> {
    let Op::Field(0, position) = workspace.op(term) else { return None };
    (workspace.callee(workspace.args(term)[0]) == Some(host)).then_some(position as usize)
}

impl Roping {
    fn result(&self, workspace: &Workspace, term: Term) -> Result<Term> {
        let result = |branch| self.result(workspace, branch);
        let part = |index| {
            let part = workspace.computed(workspace.field(0, index, term));
            if index == self.position { self.pieces(workspace, part) } else { self.other(workspace, part) }
        };
        match (workspace.op(term), &*workspace.args(term)) {
            (Op::Ite, &[test, a, b]) => Ok(workspace.ite(self.other(workspace, test)?, result(a)?, result(b)?)),
            (Op::Value(f), args) if f == self.host => self.call(workspace, args),
            _ => {
                let parts = (0..workspace.program()[self.tuple].constructors[0].fields.len()).map(part);
                Ok(workspace.apply(Op::Construct(self.tuple, 0), &parts.collect::<Result<Vec<_>>>()?))
            }
        }
    }

    fn call(&self, workspace: &Workspace, args: &[Term]) -> Result<Term> {
        let args: Result<Vec<_>> = args.iter().map(|&arg| self.other(workspace, arg)).collect();
        Ok(workspace.call(self.symbol, &args?))
    }

    fn pieces(&self, workspace: &Workspace, list: Term) -> Result<Term> {
        let pieces = |list| self.pieces(workspace, list);
        let piece = |list| Ok(workspace.apply(Op::Construct(self.rope, 0), &[self.other(workspace, list)?]));
        let joined = |a, b| Ok(workspace.apply(Op::Construct(self.rope, 1), &[pieces(a)?, pieces(b)?]));
        let is_list = |term| part_of(workspace, self.host, term) == Some(self.position);
        match (workspace.op(list), &*workspace.args(list)) {
            _ if !workspace.any_subterm(list, is_list) => piece(list),
            (Op::Ite, &[test, a, b]) => Ok(workspace.ite(self.other(workspace, test)?, pieces(a)?, pieces(b)?)),
            (_, &[a, b]) if is_append(workspace, list) => joined(a, b),
            (Op::Construct(id, 1), &[head, tail]) if !workspace.any_subterm(head, is_list) => {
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
        let renewed = |part| workspace.call(self.symbol, &workspace.args(workspace.args(part)[0]));
        workspace.transform(term, |part| {
            let index = part_of(workspace, self.host, part).filter(|&index| index != self.position);
            Ok(index.map_or(part, |index| workspace.field(0, index, renewed(part))))
        })
    }
}
