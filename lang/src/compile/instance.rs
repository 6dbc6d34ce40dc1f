//! Specialises functions on types and on other functions.

use specc_vm::{FuncId, Type};

use super::data::Substitution;
use super::{Compiler, Heading, Job, Result, Syntax};
use crate::decision::{Decision, WHOLE};
use crate::definitions::{FnId, Home, Role, Value};
use crate::tree::{Body, Clause, InnerId, InnerKind, LocalId, Loop, Repeat, Walk};
use crate::types::{Holds, Ty};

/// One function of the compiled program.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Instance {
    pub function: FnId,
    pub types: Vec<Type>,
    pub part: Part,
    /// One for each of its [`inputs`] that holds a function.
    pub functions: Vec<Passed>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    Requires,
    Decreases,
    Inner(InnerId),
    /// The opaque function that stands for this parameter of an entry.
    Parameter(usize),
}

/// A function as an argument. It is known at compile time but for its last parameters, the values it has captured.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Passed {
    pub callee: FuncId,
    pub captures: usize,
}

/// The variables of the source that a part receives, in the order of its parameters.
pub fn inputs(body: &Body, param_count: usize, part: Part) -> Vec<LocalId> {
    match part {
        Part::Whole | Part::Requires | Part::Decreases => {
            let mut params: Vec<_> = (0..param_count).map(LocalId).collect();
            params.sort_by_key(|param| matches!(body.locals[param.0].holds, Holds::Function(_)));
            params
        }
        Part::Inner(inner) => body.inner[inner.0].captures.clone(),
        Part::Parameter(_) => Vec::new(),
    }
}

impl Compiler<'_> {
    pub fn entry(&mut self, function: FnId) -> Result<FuncId> {
        let def = &self.view.defs[function];
        let sorts = (0..def.generics.len() as u32).map(Type::Opaque);
        let types: Vec<_> = if def.defaults_to_int { vec![Type::Int] } else { sorts.collect() };
        let mut functions = Vec::new();
        for (index, _) in def.params.iter().enumerate().filter(|(_, param)| matches!(param.holds, Holds::Function(_))) {
            let opaque =
                Instance { function, types: types.clone(), part: Part::Parameter(index), functions: Vec::new() };
            functions.push(Passed { callee: self.instance(opaque)?, captures: 0 });
        }
        self.instance(Instance { function, types, part: Part::Whole, functions })
    }

    /// A function of the prelude that takes no functions.
    pub fn builtin(&mut self, name: &str, types: Vec<Type>) -> Result<FuncId> {
        self.instance(Instance { function: self.view.builtin(name), types, part: Part::Whole, functions: Vec::new() })
    }

    pub fn instance(&mut self, instance: Instance) -> Result<FuncId> {
        let job = Job::Instance(instance.clone());
        if let Some(&id) = self.function_ids.get(&job) {
            return Ok(id);
        }
        let heading = self.heading(&instance)?;
        let id = self.enqueue(job, heading)?;
        if instance.part == Part::Whole {
            let body = &self.view.defs.bodies[instance.function.0];
            let mut clause = |part| self.instance(Instance { part, ..instance.clone() });
            let requires = body.requires.as_ref().map(|_| clause(Part::Requires)).transpose()?;
            let decreases = body.decreases.as_ref().map(|_| clause(Part::Decreases)).transpose()?;
            self.program.functions[id.0 as usize].requires = requires;
            self.origins[id.0 as usize].decreases = decreases;
        }
        Ok(id)
    }

    fn heading(&mut self, instance: &Instance) -> Result<Heading> {
        let (def, body) = (&self.view.defs[instance.function], &*self.view.defs.bodies[instance.function.0]);
        let with = Substitution { params: &instance.types, inferred: &body.inferred };
        let (own, result) = match instance.part {
            Part::Whole => (Vec::new(), &def.result),
            Part::Requires => (Vec::new(), &Ty::Bool),
            Part::Decreases => (Vec::new(), &body.decreases.as_ref().expect("it has the clause").ty),
            Part::Inner(inner) => (inner_params(body, &body.inner[inner.0].kind), &body.inner[inner.0].result),
            Part::Parameter(index) => {
                let Holds::Function(ty) = &def.params[index].holds else { unreachable!("only functions are opaque") };
                (ty.params.iter().map(|param| ("x", param)).collect(), &ty.result)
            }
        };
        let mut params = Vec::new();
        for (name, ty) in own {
            params.push((name.to_owned(), self.lower(ty, with)?));
        }
        let mut functions = instance.functions.iter();
        for local in inputs(body, def.params.len(), instance.part) {
            let variable = &body.locals[local.0];
            if let Holds::Value(ty) = &variable.holds {
                params.push((variable.name.clone(), self.lower(ty, with)?));
            } else if let Some(&Passed { callee, captures }) = functions.next() {
                let (names, types) = (&self.origins[callee.0 as usize].params, self.program[callee].params());
                params.extend(names.iter().cloned().zip(types.iter().copied()).skip(types.len() - captures));
            }
        }
        let stem = match instance.part {
            Part::Parameter(index) => def.params[index].name.clone(),
            _ => def.name.split('#').next().unwrap_or_default().to_owned(),
        };
        let result = self.lower(result, with)?;
        Ok(Heading { name: self.name(instance), params, result, syntax: self.syntax(instance), stem })
    }

    fn name(&self, instance: &Instance) -> String {
        let (def, body) = (&self.view.defs[instance.function], &self.view.defs.bodies[instance.function.0]);
        let base = if def.home == Home::User { def.name.clone() } else { format!("prelude::{}", def.name) };
        let types = instance
            .types
            .iter()
            .filter(|&&ty| !(def.defaults_to_int && ty == Type::Int))
            .map(|&ty| self.type_name(ty));
        let functions = instance.functions.iter().map(|passed| self.program[passed.callee].name.clone());
        let whole = || applied(&base, types.clone().chain(functions.clone()));
        match instance.part {
            Part::Whole => whole(),
            Part::Requires => whole() + "#requires",
            Part::Decreases => whole() + "#decreases",
            Part::Inner(inner) => {
                applied(&format!("{}#{}", applied(&base, types), body.inner[inner.0].label), functions)
            }
            Part::Parameter(index) => format!("{}#param{}", applied(&base, types), index + 1),
        }
    }

    fn syntax(&self, instance: &Instance) -> Syntax {
        let id = instance.function;
        let spelled = || self.view.spell_value(Value::Function(id));
        match self.view.defs[id].role {
            _ if instance.part != Part::Whole || !instance.functions.is_empty() => Syntax::Anonymous,
            _ if id == self.view.builtin("append") => Syntax::Append,
            _ if id == self.view.builtin("range") => Syntax::Range,
            Role::Function | Role::Spec | Role::Lemma => Syntax::Call(spelled()),
            Role::Constant => Syntax::Constant(spelled()),
            Role::Expression => Syntax::Anonymous,
        }
    }
}

fn applied(name: &str, args: impl Iterator<Item = String>) -> String {
    let args: Vec<_> = args.collect();
    if args.is_empty() { name.to_owned() } else { format!("{name}<{}>", args.join(", ")) }
}

/// The parameters that come before the captures.
fn inner_params<'a>(body: &'a Body, kind: &'a InnerKind) -> Vec<(&'a str, &'a Ty)> {
    let name = |pattern: &Decision, default| pattern.variable_at(WHOLE).map_or(default, |it| &*body.locals[it.0].name);
    match kind {
        InnerKind::Lambda { params, .. } => params.iter().map(|(ty, pattern)| (name(pattern, "arg"), ty)).collect(),
        InnerKind::Clause(Clause { walk, .. }) | InnerKind::Loop(Loop { repeat: Repeat::For(walk), .. }) => {
            match walk {
                Walk { list: Some(list), .. } => vec![("items", list)],
                Walk { pattern, .. } => vec![(name(pattern, "i"), &Ty::Int), ("end", &Ty::Int)],
            }
        }
        InnerKind::Loop(_) => Vec::new(),
    }
}
