//! Holds the source of a derived program against its certificate.

use specc_lang::Module;
use specc_prover::{Preamble, title};
use specc_vm::{DataType, FuncId, Program, Type};

use super::{Description, Speedup, printable};
use crate::Function;
use crate::function::unused_name;

/// The user's file and derived functions after it, whose spec and bound compile to the certified code.
pub struct Listing {
    name: String,
    module: Module,
    preamble: String,
    derived: String,
}

impl Listing {
    /// Takes only the derived functions from what is said. The rest is the user's file as it is now.
    pub fn check(spec: &Function, speedup: &Speedup, said: &Description) -> Option<Listing> {
        let name = spec.name.as_str();
        let Preamble { source, signature, .. } = Preamble::of(&spec.module, name)?;
        let preamble = source + "\n";
        let derived = said.source.strip_prefix(&preamble).unwrap_or(&said.derived);
        let (_old_title, functions) = derived.split_once('\n').filter(|(first, _)| first.starts_with("//"))?;
        let derived = format!("{}\n{}", title(&speedup.growth), printable(functions));

        let module = Module::parse_standalone("the derived program", &format!("{preamble}{derived}")).ok()?;
        let bound = format!("{name}_bound");
        let compiled = module.compile(&[name, &bound]).ok()?;
        let (program, entries) = (&compiled.program, &compiled.entries);
        let is_certified = program.same_code(entries[0], &speedup.certified, speedup.program)
            && program.same_code(entries[1], &speedup.certified, speedup.bound);
        // Code has no names, and arguments and results are written in them.
        let keeps_names =
            [name, &bound].iter().all(|it| module.signature(it).is_some_and(|it| it.params == signature.params))
                && module.signature(name)?.result == signature.result
                && types_of(program, entries[0]) == types_of(&spec.program, spec.id);
        let own = spec.module.items();
        let is_mentioned = |it: &str| preamble.split(|c: char| !c.is_alphanumeric() && c != '_').any(|word| word == it);
        let hides = |it: &str| {
            it != name && spec.module.defines(it) && own.iter().all(|item| item.name != it) && is_mentioned(it)
        };
        let is_sound = is_certified && keeps_names && !module.items().iter().any(|item| hides(&item.name));
        is_sound.then(|| Listing { name: name.to_owned(), module, preamble, derived })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn module(&self) -> &Module {
        &self.module
    }

    /// The whole file, and its derived part.
    pub fn texts(&self) -> (String, String) {
        (format!("{}{}", self.preamble, self.derived), self.derived.clone())
    }
}

/// Whether an expression over the spec's parameters compiles to the certified bound.
pub fn is_bound(text: &str, scope: &Module, spec: &Function, speedup: &Speedup) -> bool {
    let compiled = scope.signature(&spec.name).and_then(|signature| {
        let params: Vec<_> = signature.params.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
        let name = unused_name(scope, &spec.name, "bound");
        scope.extended(&format!("fn {name}({}) -> Int {{ {text} }}", params.join(", "))).ok()?.compile(&[&name]).ok()
    });
    compiled.is_some_and(|it| it.program.same_code(it.entries[0], &speedup.certified, speedup.bound))
}

/// The data types that a function takes and returns, with their names.
fn types_of(program: &Program, f: FuncId) -> Vec<DataType> {
    let types = program[f].params().iter().chain([&program[f].result]);
    let data: Vec<_> = types.filter_map(|&ty| if let Type::Data(id) = ty { Some(id) } else { None }).collect();
    program.extract(&[], &data).0.types
}
