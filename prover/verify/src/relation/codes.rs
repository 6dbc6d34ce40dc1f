//! Proves that the search comes to every value, by writing the inverse of each of its decoders.
//!
//! The digits of a code are described where the compiler generates the decoders.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result, Scale, refuse};
use specc_program::{Draft, Workspace};
use specc_solver::Induction;
use specc_vm::{FuncId, Type, Value};

use super::{Relation, alike, opened, prove_over_calls};

/// `encoder(value, rest)` is a code from which `decoder` gives the value and the rest.
struct Coding {
    decoder: FuncId,
    encoder: FuncId,
    /// That it does, and that the code is no less than the rest, for a rest that is not negative.
    fact: Fact,
}

/// The guess that stands for a value, and the facts which show that it does.
pub fn code_of(workspace: &mut Workspace, relation: &Relation, value: Term) -> Result<(Term, Vec<Fact>)> {
    let decoder = workspace.subterms(&[relation.candidate]).into_iter().find_map(|part| workspace.callee(part));
    let Some(decoder) = decoder else { return Ok((value, Vec::new())) };
    let mut codings: Vec<Coding> = Vec::new();
    for f in workspace.functions.reachable(&[decoder]) {
        if workspace.program()[f].arity == 1 {
            let encoder = encoder(workspace, f, &codings)?;
            let fact = round_trip(workspace, f, encoder, &codings)?;
            codings.push(Coding { decoder: f, encoder, fact });
        }
    }
    let Coding { encoder, fact, .. } = codings.last().expect("the decoder reaches itself");
    let args = [value, workspace.int(0)];
    Ok((workspace.call(*encoder, &args), vec![workspace.instance(fact, &workspace.binding(*encoder, &args))?]))
}

fn decoded_type(workspace: &Workspace, decoder: FuncId) -> Type {
    let Type::Data(pair) = workspace.program()[decoder].result else { unreachable!("a decoder returns a pair") };
    workspace.program()[pair].constructors[0].fields[0]
}

/// The digits of a natural number have a decoder of their own, which that of `Int` calls.
fn reads_digits(workspace: &Workspace, decoder: FuncId) -> bool {
    decoded_type(workspace, decoder) == Type::Int && workspace.functions.is_recursive(decoder)
}

fn encoder(workspace: &mut Workspace, decoder: FuncId, earlier: &[Coding]) -> Result<FuncId> {
    if workspace.program()[decoder].is_opaque() || workspace.functions.group(decoder).len() > 1 {
        return refuse("nothing is proved of a search through opaque or mutually recursive types");
    }
    let (ty, mut draft) = (decoded_type(workspace, decoder), Draft::default());
    let (value, rest) = (workspace.named_variable("value", ty), workspace.named_variable("rest", Type::Int));
    let own = draft.declare(workspace, "encode", &[value, rest], Type::Int)?;
    let (zero, one, two) = (workspace.int(0), workspace.int(1), workspace.int(2));
    let digit = |base: usize, rest, digit| workspace.add(workspace.mul(workspace.int(base), rest), digit);
    let inner = |ty, value, rest| {
        let coding = earlier.iter().rfind(|it| decoded_type(workspace, it.decoder) == ty);
        workspace.call(coding.map_or(own, |it| it.encoder), &[value, rest])
    };
    let body = match ty {
        Type::Int if reads_digits(workspace, decoder) => {
            let less = workspace.sub(value, one);
            let (higher, lowest) = (workspace.quotient(less, two), workspace.remainder(less, two));
            let (is_over, end) = (workspace.le(value, zero), digit(3, rest, zero));
            workspace.ite(is_over, end, digit(3, inner(ty, higher, rest), workspace.add(lowest, one)))
        }
        Type::Int => {
            let (doubled, is_low) = (workspace.mul(two, value), workspace.le(value, zero));
            inner(ty, workspace.ite(is_low, workspace.sub(zero, doubled), workspace.sub(doubled, one)), rest)
        }
        Type::Data(id) => {
            let constructors = &workspace.program()[id].constructors;
            let mut cases = Vec::new();
            for place in 0..constructors.len() {
                let decoded = workspace.run(decoder, &[Value::from(place as i64)], Scale::MEDIUM.fuel);
                let tag = decoded.and_then(|(pair, _)| Some(pair.as_data()?.fields()[0].as_data()?.tag()));
                let tag = tag.or_refuse("the simplest values of the result's type are too large")?;
                let fields = constructors[tag as usize].fields.iter().enumerate();
                let fields = fields.rfold(rest, |rest, (at, &ty)| inner(ty, workspace.field(tag, at, value), rest));
                cases.push((tag, digit(constructors.len(), fields, workspace.int(place))));
            }
            cases.sort_unstable();
            let (_, last) = cases.pop().expect("it has a constructor");
            let is = |tag| workspace.apply(Op::Is(tag), &[value]);
            cases.into_iter().rfold(last, |others, (tag, code)| workspace.ite(is(tag), code, others))
        }
        _ => digit(2, rest, workspace.ite(value, one, zero)),
    };
    draft.define(own, String::new(), body);
    Ok(draft.compile(workspace)?[0].1)
}

fn round_trip(workspace: &Workspace, decoder: FuncId, encoder: FuncId, earlier: &[Coding]) -> Result<Fact> {
    let [value, rest] = workspace.parameters(encoder)[..] else { unreachable!("an encoder has two parameters") };
    let (code, zero) = (workspace.call(encoder, &[value, rest]), workspace.int(0));
    let decoded = workspace.call(decoder, &[code]);
    let least = if reads_digits(workspace, decoder) { vec![rest, value] } else { vec![rest] };
    let premise = workspace.all(&least.into_iter().map(|it| workspace.le(zero, it)).collect_vec());
    let gives = |index, part| workspace.eq(workspace.field(0, index, decoded), part);
    let conclusion = workspace.all(&[workspace.le(rest, code), gives(0, value), gives(1, rest)]);

    let mut facts = vec![workspace.assume((premise, true))?];
    for call in [code, decoded] {
        let halts = workspace.prove_from(Vec::new(), workspace.halts(workspace.called(call), &workspace.args(call)))?;
        let halts = halts.or_refuse("the search is not proved to decode its guesses")?;
        facts.push(workspace.select(opened(workspace, call)?, halts)?);
    }
    let is_inner_call = |part| workspace.callee(part).is_some() && part != code;
    let calls_in = |call| workspace.body_at(call).map(|body| workspace.subterms_where(&[body], is_inner_call));
    let (writes, reads, mut appeals) = (calls_in(code)?, calls_in(decoded)?, Vec::new());
    for write in writes {
        let f = workspace.called(write);
        let binding = workspace.binding(f, &workspace.args(write));
        let coding = earlier.iter().find(|it| it.encoder == f);
        match coding {
            Some(coding) => facts.push(workspace.instance(&coding.fact, &binding)?),
            None => appeals.push(binding),
        }
        let reader = coding.map_or(decoder, |it| it.decoder);
        for &read in reads.iter().filter(|&&read| workspace.callee(read) == Some(reader)) {
            facts.push(alike(workspace, read, write)?);
        }
    }
    let mut arithmetic = workspace.functions.callees(decoder).to_vec();
    arithmetic.retain(|&f| workspace.program()[f].arity > 1);
    let induction = Induction::on(workspace, workspace.implies(premise, conclusion), workspace.measure_at(code)?);
    let proof = induction.prove(&appeals, |_, granted| {
        prove_over_calls(workspace, conclusion, [facts, granted].concat(), &arithmetic)
    })?;
    proof.or_refuse("the search is not proved to come to every value")
}
