//! Compiles source, brings its functions and types into the theory, and remembers where each function came from.

use itertools::Itertools;
use specc_kernel::Term;
use specc_lang::{Compiled, Origin, Syntax};
use specc_logic::{MILLISECOND, Result, trace, words};
use specc_solver::Advice;
use specc_vm::{Constructor, DataId, DataType, FuncId, Function, Instr, Notation, Program, Type};

use crate::link::{compile, merge_copies};
use crate::{Workspace, uncompiled};

/// Which of the functions that are loaded together source can go on to name.
#[derive(Clone, Copy)]
enum Naming {
    All,
    Callees,
    Operators,
}

impl Workspace<'_> {
    /// Brings functions of the module into the theory.
    pub fn load(&mut self, names: &[&str]) -> Result<Vec<FuncId>> {
        self.link(compile(&self.module, names)?, Naming::All)
    }

    /// Compiles functions whose text is not kept.
    pub fn load_text(&mut self, text: &str, names: &[&str]) -> Result<Vec<FuncId>> {
        self.link(compile(&self.module.extended(text).map_err(uncompiled)?, names)?, Naming::Callees)
    }

    /// Brings in functions of another module, whose names may mean something else in this one.
    pub(super) fn load_unnamed(&mut self, compiled: Compiled) -> Result<Vec<FuncId>> {
        self.link(compiled, Naming::Operators)
    }

    /// Adds functions, given by name and text, to the module and to the theory.
    pub fn define(&mut self, functions: Vec<(String, String)>) -> Result<Vec<FuncId>> {
        let text = functions.iter().map(|(_, text)| text).join("\n");
        trace!("{text}");
        self.module = self.module.extended(&text).map_err(uncompiled)?;
        let ids = self.load(&functions.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>())?;
        self.derived.extend(functions);
        Ok(ids)
    }

    /// Defines a function, given what follows its name.
    pub fn write(&mut self, stem: &str, comment: &str, rest: impl FnOnce(&str) -> String) -> Result<FuncId> {
        let name = self.fresh_name(stem);
        let text = format!("{}fn {name}{}\n", comment.lines().map(|line| format!("// {line}\n")).join(""), rest(&name));
        Ok(self.define(vec![(name, text)])?[0])
    }

    fn link(&mut self, mut compiled: Compiled, naming: Naming) -> Result<Vec<FuncId>> {
        self.tick(MILLISECOND as usize / 4 + 4_000 * compiled.origins.len())?;
        let firsts = merge_copies(&mut compiled.program, self.program());
        let (program, kept) = compiled.program.extract(&firsts, &[]);
        let imported = self.prover.import(&program)?;
        let id = |f: FuncId| imported.function(kept.function(firsts[f.0 as usize]));
        for (f, mut origin) in (0..).map(FuncId).zip(compiled.origins) {
            let is_named = match naming {
                Naming::All => true,
                Naming::Callees => !compiled.entries.contains(&f),
                Naming::Operators => !matches!(origin.syntax, Syntax::Call(_) | Syntax::Constant(_)),
            };
            if !is_named {
                origin.syntax = Syntax::Anonymous;
            }
            if let Some(decreases) = origin.decreases.map(id) {
                let measure = self.record_parts(self.general_call(decreases));
                self.advise(id(f), Advice { domain: None, measure });
            }
            self.note_field_names(id(f), &origin);
            let standing = |origin: &Origin| match origin.syntax {
                Syntax::Anonymous => 0,
                Syntax::Call(_) | Syntax::Constant(_) => 1,
                Syntax::Append | Syntax::Range | Syntax::Equality => 2,
            };
            if self.origins.get(&id(f)).is_none_or(|known| standing(known) < standing(&origin)) {
                self.origins.insert(id(f), origin);
            }
        }
        Ok(compiled.entries.into_iter().map(id).collect())
    }

    fn note_field_names(&mut self, f: FuncId, origin: &Origin) {
        let function = &self.prover.program()[f];
        for instr in &function.code {
            let Instr::Match { src, arms } = instr else { continue };
            let Type::Data(id) = function.registers[src.0 as usize] else { continue };
            for (tag, arm) in (0..).zip(arms) {
                for (index, register) in arm.fields.iter().enumerate() {
                    if let Some(name) = register.and_then(|register| origin.registers[register.0 as usize].clone()) {
                        self.field_names.entry((id, tag, index)).or_insert(name);
                    }
                }
            }
        }
    }

    /// The meaning of a piece of source in which `a`, `b`, `c` and so on stand for the given terms.
    pub fn expression(&mut self, text: &str, operands: &[Term], result: Type) -> Result<Term> {
        let name = self.fresh_name("expression");
        let params =
            ('a'..).zip(operands).map(|(name, &it)| format!("{name}: {}", self.type_name(self.ty(it)))).join(", ");
        let source = format!("fn {name}({params}) -> {} {{ {text} }}", self.type_name(result));
        let f = self.load_text(&source, &[&name])?[0];
        Ok(self.at(self.equations(f)?.value, f, operands))
    }

    /// The type that source means by this text.
    pub fn named_type(&mut self, text: &str) -> Result<Type> {
        let name = self.fresh_name("identity");
        let f = self.load_text(&format!("fn {name}(a: {text}) -> {text} {{ a }}"), &[&name])?[0];
        Ok(self.program()[f].result)
    }

    pub fn type_name(&self, ty: Type) -> String {
        self.program().type_name(ty).to_string()
    }

    pub fn tuple_type(&mut self, fields: &[Type]) -> Result<DataId> {
        let name = format!("({})", fields.iter().map(|&ty| self.type_name(ty)).join(", "));
        let constructors = vec![Constructor { name: String::new(), fields: fields.to_vec() }];
        let mut types = self.program().types.clone();
        let id = DataId(types.len() as u32);
        if let Some(known) = types.iter().position(|data| data.name == name) {
            return Ok(DataId(known as u32));
        }
        types.push(DataType { name, notation: Notation::Tuple, constructors });
        Ok(self.prover.import(&Program { types, functions: Vec::new() })?.data(id))
    }

    /// An opaque function that stands for one that is still being written.
    pub(super) fn placeholder(&mut self, name: &str, params: &[Term], result: Type) -> Result<FuncId> {
        let (arity, registers) = (params.len() as u32, params.iter().map(|&param| self.ty(param)).collect());
        let function =
            Function { name: format!("{name}?"), arity, registers, result, requires: None, code: Vec::new() };
        let program = Program { types: self.program().types.clone(), functions: vec![function] };
        let id = self.prover.import(&program)?.function(FuncId(0));
        let (syntax, stem) = (Syntax::Call(name.to_owned()), name.to_owned());
        let params = params.iter().map(|&param| self.variable_name(param)).collect();
        self.origins.insert(id, Origin { syntax, stem, params, registers: Vec::new(), decreases: None });
        Ok(id)
    }

    pub fn origin(&self, f: FuncId) -> &Origin {
        &self.origins[&f]
    }

    pub fn is_anonymous(&self, f: FuncId) -> bool {
        self.origin(f).syntax == Syntax::Anonymous
    }

    /// Whether the term is a call that source writes in this way.
    pub(super) fn is_spelt(&self, term: Term, syntax: Syntax) -> bool {
        self.callee(term).is_some_and(|f| self.origin(f).syntax == syntax)
    }

    pub fn is_derived(&self, f: FuncId) -> bool {
        matches!(&self.origin(f).syntax, Syntax::Call(name) if self.source_of(name).is_some())
    }

    pub(super) fn source_of(&self, derived: &str) -> Option<&str> {
        self.derived.iter().find(|(name, _)| name == derived).map(|(_, source)| source.as_str())
    }

    /// The comment above a derived function, which its copies keep.
    pub fn comment_on(&self, f: FuncId) -> String {
        let source = self.source_of(&self.origin(f).stem).unwrap_or_default();
        source.lines().map_while(|line| line.strip_prefix("// ")).join("\n")
    }

    /// The source of the derived functions that a text needs, each before those that it calls.
    pub fn sources_needed_by(&self, text: &str) -> Vec<&str> {
        let mentioned = |text: &str| {
            let code = text.lines().map(|line| line.split("//").next().unwrap_or(line));
            code.flat_map(words).filter_map(|word| self.source_of(&word)).unique().collect_vec()
        };
        let (mut needed, mut next) = (mentioned(text), 0);
        while let Some(&source) = needed.get(next) {
            needed = needed.into_iter().chain(mentioned(source)).unique().collect();
            next += 1;
        }
        needed
    }
}
