//! From the typed tree to bytecode: one function for each way in which a definition is used.
//!
//! Proofs read their equations off this code, so it is plain on purpose: nothing is inlined, moved or dropped.

mod data;
mod emit;
mod equality;
mod graph;
mod inner;
mod instance;
mod matching;
mod order;
mod parts;
mod probes;
mod search;
mod simplest;
mod statement;

use std::mem::take;

use rustc_hash::FxHashMap;
use specc_vm::{DataId, FuncId, Function, Operand, Program, Tag, Type};

use crate::definitions::{FnId, Home, View};
use crate::diagnostic::Diagnostic;
use crate::limits;
use crate::source::Span;
use crate::types::{Head, TypeId};
use emit::{Destination, Outcome};
use graph::{Graph, Register};
use instance::{Instance, Part};

#[derive(Clone, Debug)]
pub struct Compiled {
    pub program: Program,
    /// One for each name that was asked for.
    pub entries: Vec<FuncId>,
    /// By [`FuncId`].
    pub origins: Vec<Origin>,
}

/// What a compiled function was in the source.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    pub syntax: Syntax,
    /// An identifier to name derived functions after: its own name, or that of the function it stands in.
    pub stem: String,
    /// Distinct names for its parameters, captured variables included.
    pub params: Vec<String>,
    /// The variable that the source binds to each register, if any.
    pub registers: Vec<Option<String>>,
    /// Its `decreases` clause, as a function of the same parameters.
    pub decreases: Option<FuncId>,
}

/// How source in the file's scope calls a compiled function.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// `NAME(args)`
    Call(String),
    /// `NAME`
    Constant(String),
    /// `a ++ b`
    Append,
    /// `a..b`
    Range,
    /// `a == b`
    Equality,
    /// It cannot: this is a lambda, a loop, a clause, or a function that is specialised on other functions.
    Anonymous,
}

/// When a probe is called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Probing {
    /// Where an index is out of range.
    Indices,
    /// Before each call and loop in the user's code.
    Calls,
}

/// A function that does nothing, and whose call shows that a run has come to one place in the source.
#[derive(Clone, Copy)]
pub struct Probe {
    pub id: FuncId,
    pub function: FnId,
    pub span: Span,
}

/// Specialisation has gone past its limits.
struct Runaway;

type Result<T> = std::result::Result<T, Runaway>;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Job {
    Instance(Instance),
    Equality(DataId),
    /// For a result that satisfies this relation.
    Search(FuncId),
    Decoder(Type),
    Digits,
    Probe(FnId, Span),
}

/// What callers need to know of a function.
struct Heading {
    name: String,
    params: Vec<(String, Type)>,
    result: Type,
    syntax: Syntax,
    stem: String,
}

struct Compiler<'a> {
    view: View<'a>,
    program: Program,
    origins: Vec<Origin>,
    data_ids: FxHashMap<(Head, Vec<Type>), DataId>,
    function_ids: FxHashMap<Job, FuncId>,
    /// Functions that have a heading but no code yet.
    pending: Vec<(FuncId, Job)>,
    /// Code has probes only when it is compiled to be tested or profiled.
    probing: Option<Probing>,
    probes: Vec<Probe>,
}

pub fn compile(view: View, entries: &[FnId]) -> std::result::Result<Compiled, Diagnostic> {
    Compiler::new(view).compile(entries)
}

pub fn with_probes(
    view: View,
    entries: &[FnId],
    probing: Probing,
) -> std::result::Result<(Compiled, Vec<Probe>), Diagnostic> {
    let mut compiler = Compiler { probing: Some(probing), ..Compiler::new(view) };
    Ok((compiler.compile(entries)?, compiler.probes))
}

/// The constructor of the simplest value, for each version of a declared type that the entries use.
pub fn simplest_constructors(view: View, entries: &[FnId]) -> std::result::Result<Vec<(TypeId, Tag)>, Diagnostic> {
    let mut compiler = Compiler::new(view);
    compiler.program = compiler.compile(entries)?.program;
    let declared = compiler.data_ids.iter().filter_map(|((head, _), &data)| match head {
        Head::Declared(id) => Some((*id, compiler.simplest_constructor(data))),
        Head::Tuple => None,
    });
    Ok(declared.collect())
}

impl<'a> Compiler<'a> {
    fn new(view: View<'a>) -> Compiler<'a> {
        let (program, origins, data_ids, function_ids, pending, probing, probes) = Default::default();
        Compiler { view, program, origins, data_ids, function_ids, pending, probing, probes }
    }

    fn compile(&mut self, entries: &[FnId]) -> std::result::Result<Compiled, Diagnostic> {
        let mut compiled = Vec::new();
        for &entry in entries {
            let mut culprit = entry;
            compiled.push(self.reach(entry, &mut culprit).map_err(|Runaway| {
                let def = &self.view.defs[culprit];
                Diagnostic::at(&def.source, def.span, format!("`{}` needs too many specialised versions", def.name))
                    .with_help(
                        "recursion, of functions and of types, must come back to the same types and the same lambdas",
                    )
            })?);
        }
        if let Some(function) = self.program.functions.iter().find(|function| function.is_too_large()) {
            let message = format!("`{}` has too many branches and values for one function", function.name);
            return Err(Diagnostic::new(message).with_help("split it into smaller functions"));
        }
        Ok(Compiled { program: take(&mut self.program), entries: compiled, origins: take(&mut self.origins) })
    }

    /// Compiles an entry and all that it reaches. `culprit` follows the user's function that is being worked on.
    fn reach(&mut self, entry: FnId, culprit: &mut FnId) -> Result<FuncId> {
        let entry = self.entry(entry)?;
        // Depth first, so that a runaway meets the limit on names before it fills the memory.
        while let Some((id, job)) = self.pending.pop() {
            let graph = match job {
                Job::Equality(data) => self.equality_code(id, data)?,
                Job::Search(relation) => self.search_code(id, relation)?,
                Job::Decoder(Type::Opaque(_)) => continue,
                Job::Decoder(ty) => self.decoder_code(id, ty)?,
                Job::Digits => self.digits_code(id)?,
                Job::Probe(function, span) => {
                    self.probes.push(Probe { id, function, span });
                    let mut graph = self.graph_for(id);
                    graph.deliver(Outcome::Ready(Operand::Bool(true)), Type::Bool, Destination::Return);
                    graph
                }
                Job::Instance(Instance { function, part: Part::Whole, .. })
                    if self.view.defs[function].relation.is_some() =>
                {
                    self.start_of_search(id, function)?
                }
                Job::Instance(Instance { part: Part::Parameter(_), .. }) => continue,
                Job::Instance(Instance { function, part: Part::Whole, types, .. })
                    if self.view.defs.bodies[function.0].value.is_none() =>
                {
                    match types[..] {
                        [Type::Opaque(_)] => continue,
                        [ty] if function == self.view.builtin("compare") => self.order_code(id, ty)?,
                        [ty] if function == self.view.builtin("simplest") => self.simplest_code(id, ty)?,
                        _ => continue,
                    }
                }
                Job::Instance(instance) => {
                    if self.view.defs[instance.function].home == Home::User {
                        *culprit = instance.function;
                    }
                    self.instance_code(id, &instance)?
                }
            };
            let function = &mut self.program.functions[id.0 as usize];
            let (code, registers) = graph.lay_out(function.arity as usize);
            function.code = code;
            (function.registers, self.origins[id.0 as usize].registers) =
                registers.into_iter().map(|register| (register.ty, register.name)).unzip();
        }
        Ok(entry)
    }

    fn enqueue(&mut self, job: Job, heading: Heading) -> Result<FuncId> {
        let Heading { name, params, result, syntax, stem } = heading;
        if name.len() > limits::INSTANCE_NAME || self.program.functions.len() >= limits::INSTANCES {
            return Err(Runaway);
        }
        let id = FuncId(self.program.functions.len() as u32);
        let (names, registers): (Vec<_>, Vec<_>) = params.into_iter().unzip();
        let (arity, params) = (registers.len() as u32, distinct(names));
        self.program.functions.push(Function { name, arity, registers, result, requires: None, code: Vec::new() });
        let registers = params.iter().cloned().map(Some).collect();
        self.origins.push(Origin { syntax, stem, params, registers, decreases: None });
        self.function_ids.insert(job.clone(), id);
        self.pending.push((id, job));
        Ok(id)
    }

    fn graph_for(&self, id: FuncId) -> Graph {
        let params = self.program[id].params().iter().zip(&self.origins[id.0 as usize].params);
        Graph::new(params.map(|(&ty, name)| Register { ty, name: Some(name.clone()) }).collect())
    }
}

/// Numbers the names that stand twice.
fn distinct(names: Vec<String>) -> Vec<String> {
    let mut counts: FxHashMap<&str, usize> = names.iter().map(|name| (name.as_str(), 0)).collect();
    let numbered = names.iter().map(|name| {
        loop {
            let count = counts.entry(name).or_default();
            *count += 1;
            match (name.as_str(), *count) {
                (name, 1) if name != "_" => return name.to_owned(),
                (name, count) if !counts.contains_key(&*format!("{name}{count}")) => return format!("{name}{count}"),
                _ => {}
            }
        }
    });
    numbered.collect()
}
