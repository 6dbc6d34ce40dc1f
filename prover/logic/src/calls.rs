//! What can be read off a call, and off the code of its function.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type};

use crate::{Logic, OrRefuse, Result};

impl Logic<'_> {
    /// The body of the called function at the call's arguments. Where it rebuilds a value that it has just matched,
    /// the value itself stands instead.
    pub fn body_at(&self, call: Term) -> Result<Term> {
        let f = self.callee(call).or_refuse("only a call has a body")?;
        Ok(self.at(self.rerolled(self.definition(f)?.body), f, &self.args(call)))
    }

    /// The parameter that a function begins by matching on.
    pub fn matched_position(&self, f: FuncId) -> Result<Option<usize>> {
        let definition = (!self.program()[f].is_opaque()).then(|| self.definition(f)).transpose()?;
        let test = definition.and_then(|definition| self.as_ite(definition.body)).map(|[test, ..]| test);
        let subject = test.filter(|&test| matches!(self.op(test), Op::Is(_))).map(|test| self.args(test)[0]);
        Ok(self.parameters(f).iter().position(|&param| Some(param) == subject))
    }

    /// Whether the term is a call of a recursive function.
    pub fn is_loop(&self, term: Term) -> bool {
        self.callee(term).is_some_and(|f| self.functions.is_recursive(f))
    }

    /// Such calls in a term that are not inside others.
    pub fn outermost_loops(&self, term: Term) -> Vec<Term> {
        self.outermost(term, |part| self.is_loop(part))
    }

    /// Whether the term mentions a function of `f`'s recursive group.
    pub fn recurses(&self, f: FuncId, term: Term) -> bool {
        let group = self.functions.group(f);
        self.any_subterm(term, |part| self.subject(part).is_some_and(|callee| group.contains(&callee)))
    }

    pub fn declared_domain(&self, f: FuncId) -> Term {
        self.domain(f).unwrap_or(self.bool(true))
    }

    /// The formula that `test` holds of every call that the body of `f` executes.
    pub fn at_calls(&self, f: FuncId, test: impl Fn(FuncId, &[Term]) -> Term) -> Result<Term> {
        self.transform(self.equations(f)?.halts, |term| {
            Ok(match self.op(term) {
                Op::Halts(callee) => test(callee, &self.args(term)),
                Op::Ite => self.reduct(term).unwrap_or(term),
                _ => term,
            })
        })
    }

    /// Whether a function calls itself, alone and on something other than the parts of a value.
    pub fn is_counting(&self, f: FuncId) -> bool {
        self.functions.is_recursive(f)
            && self.functions.group(f).len() == 1
            && self.definition(f).is_ok_and(|definition| !definition.is_structural)
    }

    /// The positions of `i` and `end`, if the function counts `i` up by one while `i < end` or the like.
    pub fn counted_loop(&self, f: FuncId) -> Result<Option<(usize, usize)>> {
        let (definition, params) = (self.definition(f)?, self.parameters(f));
        let (&[call], &[a, b]) = (&definition.recursive_calls[..], &self.gated_positions(f)?[..]) else {
            return Ok(None);
        };
        let (counter, end) = if definition.varies[a] { (a, b) } else { (b, a) };
        let are_integers = [a, b].iter().all(|&index| self.ty(params[index]) == Type::Int);
        if self.callee(call) != Some(f) || definition.varies[end] || !are_integers {
            return Ok(None);
        }
        let stride = self.polynomial(self.sub(self.args(call)[counter], params[counter]))?.as_constant();
        Ok((stride == Some(Int::ONE)).then_some((counter, end)))
    }

    /// The list among some parameters whose tail each of these recursive calls is on.
    pub fn walked_list(&self, params: &[Term], calls: &[Term]) -> Option<Term> {
        let is_walked = |&(index, list): &(usize, Term)| {
            self.is_list(self.ty(list)) && calls.iter().all(|&call| self.args(call)[index] == self.field(1, 1, list))
        };
        params.iter().copied().enumerate().find(is_walked).map(|(_, list)| list)
    }
}
