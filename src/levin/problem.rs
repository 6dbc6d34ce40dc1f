//! The function to invert, with the code around it that the search needs.

use specc_lang::{ItemKind, Module, Signature};
use specc_prover::programs::{Node, Vocabulary, instantiate};
use specc_vm::{Int, Value};

use super::{Aim, Solution};
use crate::data::show;
use crate::function::unused_name;
use crate::{Error, File, Function, Limits, Reading, Result};

pub struct Problem {
    /// From a candidate and the value to whether the candidate will do, and its score.
    pub judge: Function,
    pub vocabulary: Vocabulary,
    /// What the programs are given, if they have a parameter.
    pub value: Value,
    /// The score that ends the search.
    pub enough: Option<Int>,
    is_maximizing: bool,
    /// What a program is called as source, and what follows that in its heading.
    name: String,
    heading: String,
}

impl Problem {
    pub fn new(file: &File, name: Option<&str>, aim: Aim, reading: &Reading) -> Result<Problem> {
        let module = file.module();
        let (name, signature) = subject(file, name)?;
        let (is_maximizing, text) = match aim {
            Aim::Equal(text) => (false, Some(text)),
            Aim::Maximize(text) => (true, text),
        };
        let result = &signature.result;
        if is_maximizing && result != "Int" {
            return Err(Error::new(format!("`{name}` returns {result}, and only an Int can be maximised")));
        }
        let types = signature.params.iter().map(|(_, ty)| ty.as_str()).collect::<Vec<_>>().join(", ");
        let input = if signature.params.len() == 1 { types } else { format!("({types})") };
        let judge = judge(module, &name, &signature, &input, is_maximizing)?;

        let reader = unused_name(module, &name, "inverted");
        let reader = Function::compile(
            reader.clone(),
            &module.extended(&format!("fn {reader}(value: {result}) -> Int {{ 0 }}"))?,
        )?;
        let value = text.map(|text| reader.call(&[text], reading)).transpose()?.map(|call| call.args[0].to_value());
        let params: Vec<_> = value.iter().map(|_| result.clone()).collect();
        let own = module.items().into_iter().filter(|item| matches!(item.kind, ItemKind::Function | ItemKind::Spec));
        let own: Vec<_> = own.map(|item| item.name).collect();
        Ok(Problem {
            vocabulary: Vocabulary::new(&judge.module, &params, &input, &own, &judge.name)?,
            judge,
            enough: if is_maximizing { value.as_ref().and_then(Value::as_int).cloned() } else { Some(Int::ZERO) },
            is_maximizing,
            name: unused_name(module, &name, if is_maximizing { "best" } else { "inverse" }),
            heading: format!("({}) -> {input}", params.first().map_or(String::new(), |ty| format!("value: {ty}"))),
            value: value.unwrap_or(Value::from(0)),
        })
    }

    /// There is none if the input is too large to print.
    pub fn solution(&self, nodes: &[Node], bits: u32, input: &Value, score: &Int, limits: &Limits) -> Option<Solution> {
        let (Problem { judge, name, heading, .. }, mut helpers) = (self, 0);
        let params = &["value".to_owned()][..self.vocabulary.shape.params.len()];
        let source = self.vocabulary.print(nodes, name, params, &mut || {
            helpers += 1;
            unused_name(&judge.module, name, &format!("helper{helpers}"))
        });
        let main = format!("fn {name}{heading} {{ {} }}\n", source.body);
        let text = source.helpers.iter().fold(main, |text, (_, helper)| text + "\n" + helper);
        Some(Solution {
            input: show(&judge.interface.shapes, judge.interface.params[0], input, limits).ok()?,
            score: self.is_maximizing.then(|| score.clone()),
            source: specc_lang::format(&text).unwrap_or(text),
            bits,
        })
    }
}

fn subject(file: &File, name: Option<&str>) -> Result<(String, Signature)> {
    let name = match name.filter(|name| file.module().signature(name).is_some_and(|it| !it.generics.is_empty())) {
        Some(generic) => generic.to_owned(),
        None => file.function(name).and_then(|function| function.needs_source().map(|()| function.name))?,
    };
    let generic = file.module().signature(&name).expect("the function has source");
    if generic.params.is_empty() || generic.params.iter().any(|(_, ty)| ty.starts_with("fn(")) {
        return Err(Error::new(format!("`{name}` must take one or more values, and no functions")));
    }
    Ok((name, instantiate(&generic, &vec!["Int"; generic.generics.len()])))
}

fn judge(module: &Module, name: &str, signature: &Signature, input: &str, is_maximizing: bool) -> Result<Function> {
    let [judge, allowed] = ["judge", "allowed"].map(|role| unused_name(module, name, role));
    let params = signature.params.iter().map(|(name, ty)| format!("{name}: {ty}")).collect::<Vec<_>>().join(", ");
    let parts = (0..signature.params.len()).map(|index| format!("{judge}{index}")).collect::<Vec<_>>().join(", ");
    let mut verdict = match is_maximizing {
        true => format!("(true, {name}({parts}))"),
        false => format!("({name}({parts}) == {judge}_value, 0)"),
    };
    let mut text = String::new();
    if let Some(requires) = &signature.requires {
        text = format!("fn {allowed}({params}) -> Bool {{ {requires} }}\n");
        verdict = format!("if {allowed}({parts}) {{ {verdict} }} else {{ (false, 0) }}");
    }
    let heading = format!("{judge}(input: {input}, {judge}_value: {}) -> (Bool, Int)", signature.result);
    text += &format!("fn {heading} {{ let ({parts}) = input; {verdict} }}");
    let judge = Function::compile(judge, &module.extended(&text)?)?;
    specc_jit::Executable::new(&judge.program, judge.id)?;
    Ok(judge)
}
