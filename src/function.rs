//! One function of a file, and its arguments.

use std::path::Path;

use specc_jit::{Engine, Executable, Image, Run};
use specc_lang::{Diagnostic, Interface, Module, Signature};
use specc_vm::{FuncId, Program, Value};

use crate::call::complete;
use crate::data::{Parameter, Source};
use crate::{Call, DomainProgress, Error, Format, Limit, Limits, Options, Result, Speedup, Writer, data};

/// A function that can be run.
#[derive(Clone)]
pub struct Function {
    pub(crate) name: String,
    pub(crate) program: Program,
    pub(crate) id: FuncId,
    pub(crate) interface: Interface,
    /// The scope of its arguments.
    pub(crate) module: Module,
    /// The module compiles to this very code, so a search of the one says something about the other.
    pub(crate) has_source: bool,
}

/// How arguments are worked out.
#[derive(Clone, Copy, Debug, Default)]
pub struct Reading {
    pub engine: Engine,
    pub limits: Limits,
    /// A `List<Int>` in a file is taken as its characters, not as the numbers that it spells.
    pub as_text: bool,
}

impl Reading {
    /// The default options, but for its engine and its limits.
    pub fn options(&self) -> Options {
        Options { engine: self.engine, limits: self.limits, ..Options::default() }
    }
}

impl Function {
    pub(crate) fn compile(name: String, module: &Module) -> Result<Function> {
        let compiled = module.compile(&[&name])?;
        let id = compiled.entries[0];
        let is_generic = module.signature(&name).is_some_and(|signature| {
            !signature.generics.is_empty() || signature.params.iter().any(|(_, ty)| ty.starts_with("fn("))
        });
        if is_generic {
            let help = "write a function that calls it with fixed types and functions, or use `specc eval`";
            return Err(Error::with_help(format!("`{name}` is generic, so it cannot be run as it is"), help));
        }
        Ok(Function::new(name, compiled.program, id, module, true))
    }

    pub(crate) fn precompiled(name: String, program: Program, id: FuncId, module: &Module) -> Result<Function> {
        Executable::new(&program, id)?;
        let has_source =
            module.compile(&[&name]).is_ok_and(|again| program.same_code(id, &again.program, again.entries[0]));
        Ok(Function::new(name, program, id, module, has_source))
    }

    fn new(name: String, program: Program, id: FuncId, module: &Module, has_source: bool) -> Function {
        let written = if has_source { module.interface(&name) } else { None };
        let interface = written.unwrap_or_else(|| Interface::of_code(&program, id));
        Function { name, program, id, interface, module: module.clone(), has_source }
    }

    /// An expression in the scope of a module, as a function without parameters.
    pub fn expression(module: &Module, text: &str) -> Result<Function> {
        let (module, name) = module.with_expression("expression", text, None)?;
        Function::compile(name, &module)
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    /// l(p): the length of its code and of all that it calls.
    pub fn bits(&self) -> u64 {
        self.program.bits(self.id)
    }

    /// Works out the arguments and checks them against `requires`.
    ///
    /// Each is an expression in the file's scope, or `@PATH` for a data file (`@-` for standard input), or
    /// `@PATH:a,b` for some of its columns.
    pub fn call(&self, arguments: &[impl AsRef<str>], reading: &Reading) -> Result<Call<'_>> {
        self.call_under(arguments, reading, &reading.options(), &mut |_, _| {})
    }

    /// Like [`Function::call`]. A costly `requires` is run by M with these options.
    pub fn call_under(
        &self,
        arguments: &[impl AsRef<str>],
        reading: &Reading,
        options: &Options,
        progress: DomainProgress,
    ) -> Result<Call<'_>> {
        let code = &self.program[self.id];
        if arguments.len() != code.params().len() {
            let (wanted, given) = (code.params().len(), arguments.len());
            let message =
                format!("`{}` takes {wanted} argument{}, not {given}", self.name, if wanted == 1 { "" } else { "s" });
            let quoting = if given > wanted { "; put an argument that has spaces in quotes" } else { "" };
            return Err(Error::with_help(message, format!("it is `{}`{quoting}", self.heading())));
        }
        let sources: Vec<_> = arguments.iter().map(|argument| Source::of(argument.as_ref())).collect();
        if sources.iter().flatten().filter(|source| source.is_standard_input()).count() > 1 {
            return Err(Error::new("only one argument can be read from standard input"));
        }

        let executable = Executable::new(&self.program, self.id)?;
        let (mut args, mut notes) = (Vec::new(), Vec::new());
        for (index, (argument, &shape)) in arguments.iter().zip(&self.interface.params).enumerate() {
            let parameter = Parameter { shapes: &self.interface.shapes, shape, executable: &executable, index };
            let reading = &Reading { limits: reading.limits.beside(&args), ..*reading };
            args.push(match &sources[index] {
                Some(source) => source.read(parameter, reading, &mut notes)?,
                None => self.evaluate(parameter, argument.as_ref(), reading)?,
            });
        }
        if !self.admits(&args, options, progress)? {
            return Err(self.outside_domain("the input").into());
        }
        Ok(Call { function: self, executable, args, notes })
    }

    /// A result as source. Sharing lets a small value have an enormous text, so the limit on memory applies.
    pub fn show(&self, result: &Value, limits: &Limits) -> std::result::Result<String, Limit> {
        data::show(&self.interface.shapes, self.interface.result, result, limits)
    }

    /// What writes a result in this format. It fails if the format cannot hold the type of the result.
    pub fn writer(&self, format: Format) -> Result<Writer<'_>> {
        Writer::new(&self.interface.shapes, self.interface.result, format, false)
    }

    /// A speed-up of this function, or else the function as written, as a Rust module.
    ///
    /// The translation is tested, not proved.
    pub fn to_rust(&self, speedup: Option<&Speedup>) -> Result<String> {
        self.needs_source()?;
        let name = &self.name;
        let no_source = || Error::new(format!("the speed-up has no source that is proved equal to `{name}`"));
        let (module, summary) = match speedup {
            Some(found) => (
                found.source_for(self).ok_or_else(no_source)?.clone(),
                format!("A program for `{name}` that specc proved equal to its spec. Steps: {}.", found.growth),
            ),
            None => (self.module.clone(), format!("`{name}` as it was written.")),
        };
        Ok(format!("//! {summary}\n//!\n{}", module.to_rust(&[name])?))
    }

    pub(crate) fn outside_domain(&self, input: &str) -> Diagnostic {
        let mut error = Diagnostic::new(format!("{input} is outside the domain of `{}`", self.name));
        let written = self.module.signature(&self.name).filter(|_| self.has_source).and_then(|it| it.requires);
        error.help = written.map(|it| format!("it requires `{}`", it.split_whitespace().collect::<Vec<_>>().join(" ")));
        error
    }

    /// Its `requires`, as a function that a search can work on if there is source for it.
    pub(crate) fn domain(&self) -> Option<Function> {
        let (id, name) = (self.program[self.id].requires?, unused_name(&self.module, &self.name, "domain"));
        let with_source = self.module.signature(&self.name).and_then(|Signature { params, requires, .. }| {
            let params: Vec<_> = params.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
            self.module.extended(&format!("fn {name}({}) -> Bool {{ {} }}", params.join(", "), requires?)).ok()
        });
        Function::precompiled(name, self.program.clone(), id, with_source.as_ref().unwrap_or(&self.module)).ok()
    }

    pub(crate) fn heading(&self) -> String {
        let names = self.module.signature(&self.name).filter(|_| self.has_source).map_or(Vec::new(), |it| it.params);
        let params = self.interface.params.iter().enumerate().map(|(index, &id)| {
            format!("{}: {}", names.get(index).map_or("_", |(name, _)| name), self.interface.shapes.type_name(id))
        });
        format!("{}({})", self.name, params.collect::<Vec<_>>().join(", "))
    }

    fn evaluate(&self, parameter: Parameter, text: &str, reading: &Reading) -> Result<Image> {
        let index = parameter.index;
        let label = format!("argument {}", index + 1);
        // A plain value needs no compiler, and may be of any depth.
        match parameter.literal(&label, text) {
            Ok(value) => return Ok(parameter.image(&value)),
            Err(error) if !self.has_source => return Err(error.into()),
            Err(_) => {}
        }
        let (module, name) =
            self.module.with_expression(&label, text, Some((&self.name, index))).map_err(|errors| {
                if !Path::new(text).is_file() {
                    return errors.into();
                }
                Error::with_help(format!("{label} is the name of a file"), format!("to read the file, write `@{text}`"))
            })?;
        let compiled = module.compile(&[&name])?;
        Ok(evaluate(&compiled.program, compiled.entries[0], reading)?.into_image().ok_or(Limit::Memory)?)
    }
}

/// A name for something that plays a role for the named function.
pub(crate) fn unused_name(module: &Module, function: &str, role: &str) -> String {
    let mut name = format!("{}_{role}", function.trim_start_matches("prelude::"));
    while module.defines(&name) {
        name.push('_');
    }
    name
}

/// A run that is done. Fuel does not limit it.
fn evaluate(program: &Program, function: FuncId, reading: &Reading) -> Result<Run> {
    let limits = Limits { fuel: u64::MAX, ..reading.limits };
    let mut run = Run::on(&Executable::new(program, function)?, &[], reading.engine, limits.memory);
    complete(&mut run, &limits, &mut |_| {})?;
    Ok(run)
}
