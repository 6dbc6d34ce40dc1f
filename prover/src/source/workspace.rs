//! A prover together with the source that its functions come from.

use std::cell::RefCell;
use std::ops::Deref;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_kernel::{Rule, Term};
use specc_lang::{Compiled, Module, Origin, Syntax};
use specc_vm::{Constructor, DataId, DataType, FuncId, Function, Instr, Notation, Program, Tag, Type};

use super::Gloss;
use super::link::merge_copies;
use crate::Prover;
use crate::auto::Advice;
use crate::bounds::Hint;
use crate::logic::Fact;
use crate::meter::{MILLISECOND, Result, Stop, contained, excuse};

pub struct Workspace<'m> {
    prover: Prover<'m>,
    pub module: Module,
    origins: FxHashMap<FuncId, Origin>,
    /// The derived functions, each with its source, in the order of their making.
    derived: Vec<(String, String)>,
    /// Names that are spoken for, whether or not they are defined yet.
    reserved: Vec<String>,
    /// What to call variables in source.
    variable_names: RefCell<FxHashMap<Term, String>>,
    /// What the user calls the fields of each constructor.
    pub field_names: FxHashMap<(DataId, Tag, usize), String>,
    /// What to call the parts of the tuple that a derived function returns.
    pub(super) part_names: FxHashMap<String, Vec<String>>,
    /// What a derived function computes, over its parameters and in terms of the functions before it.
    pub(super) meanings: FxHashMap<FuncId, Term>,
    pub(super) glosses: FxHashMap<FuncId, Gloss>,
    pub hints: FxHashMap<FuncId, Hint>,
    /// What a call on `a ++ b` is proved to equal, if anything was found.
    pub join_laws: RefCell<FxHashMap<Term, Option<Term>>>,
    /// That a spec with an `ensures` halts, assuming its domain. Only a program that satisfies it can show that.
    pub halting_specs: FxHashMap<FuncId, Fact>,
    /// The functions whose usual definitions come back when the present attempt ends.
    redefined: RefCell<Vec<FuncId>>,
    /// The derivations that passed their tests but not their proofs.
    pub unproved: RefCell<Vec<String>>,
}

impl<'m> Deref for Workspace<'m> {
    type Target = Prover<'m>;

    fn deref(&self) -> &Prover<'m> {
        &self.prover
    }
}

/// Which of the functions that are loaded together source can go on to name.
#[derive(Clone, Copy)]
enum Naming {
    All,
    Callees,
    Operators,
}

pub fn uncompiled(diagnostics: specc_lang::Diagnostics) -> Stop {
    Stop::Fault(format!("derived source does not compile: {diagnostics}"))
}

pub(super) fn compile(module: &Module, names: &[&str]) -> Result<Compiled> {
    module.compile(names).map_err(uncompiled)
}

impl<'m> Workspace<'m> {
    pub fn new(prover: Prover<'m>, module: Module) -> Workspace<'m> {
        Workspace {
            prover,
            module,
            origins: FxHashMap::default(),
            derived: Vec::new(),
            reserved: Vec::new(),
            variable_names: RefCell::default(),
            field_names: FxHashMap::default(),
            part_names: FxHashMap::default(),
            meanings: FxHashMap::default(),
            glosses: FxHashMap::default(),
            hints: FxHashMap::default(),
            join_laws: RefCell::default(),
            halting_specs: FxHashMap::default(),
            redefined: RefCell::default(),
            unproved: RefCell::default(),
        }
    }

    /// Like [`Prover::within`], for attempts that add functions. A fault costs the attempt alone.
    pub fn attempt<T>(
        &mut self,
        ticks: u64,
        attempt: impl FnOnce(&mut Self) -> Result<Option<T>>,
    ) -> Result<Option<T>> {
        let outer = self.narrow_deadline(ticks);
        let outcome = match contained(|| attempt(self)) {
            Err(Stop::Fault(fault)) => {
                self.unproved.borrow_mut().push(excuse(&fault));
                Ok(None)
            }
            outcome => outcome,
        };
        self.redefined.take().into_iter().for_each(|f| self.undefine(f));
        self.restore_deadline(outer, outcome)
    }

    /// Unfolds a function by a proved equation until the present attempt ends.
    pub fn redefine_for_now(&self, f: FuncId, equation: Fact) {
        self.redefine(f, equation);
        self.redefined.borrow_mut().push(f);
    }

    /// Keeps a function from unfolding until the present attempt ends.
    pub fn seal_for_now(&self, f: FuncId) -> Result<()> {
        self.redefine_for_now(f, self.axiom(Rule::Reflexivity { term: self.call(f, &self.parameters(f)) })?);
        Ok(())
    }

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
                let measure = self.record_parts(self.call(decreases, &self.parameters(decreases)));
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
            ('a'..).zip(operands).map(|(name, &term)| format!("{name}: {}", self.type_name(self.ty(term)))).join(", ");
        let f =
            self.load_text(&format!("fn {name}({params}) -> {} {{ {text} }}", self.type_name(result)), &[&name])?[0];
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
        let registers = params.iter().map(|&param| self.ty(param)).collect();
        let function = Function {
            name: format!("{name}?"),
            arity: params.len() as u32,
            registers,
            result,
            requires: None,
            code: Vec::new(),
        };
        let program = Program { types: self.program().types.clone(), functions: vec![function] };
        let id = self.prover.import(&program)?.function(FuncId(0));
        let (syntax, params) =
            (Syntax::Call(name.to_owned()), params.iter().map(|&param| self.variable_name(param)).collect());
        self.origins
            .insert(id, Origin { syntax, stem: name.to_owned(), params, registers: Vec::new(), decreases: None });
        Ok(id)
    }

    pub fn origin(&self, f: FuncId) -> &Origin {
        &self.origins[&f]
    }

    pub fn is_anonymous(&self, f: FuncId) -> bool {
        self.origin(f).syntax == Syntax::Anonymous
    }

    pub fn is_derived(&self, f: FuncId) -> bool {
        matches!(&self.origin(f).syntax, Syntax::Call(name) if self.derived.iter().any(|(derived, _)| derived == name))
    }

    /// The comment above a derived function, which its copies keep.
    pub fn comment_on(&self, f: FuncId) -> String {
        let source = self.derived.iter().find(|(name, _)| *name == self.origin(f).stem);
        source.into_iter().flat_map(|(_, source)| source.lines().map_while(|line| line.strip_prefix("// "))).join("\n")
    }

    pub fn note_unproved(&self, step: &str, invariant: Term) -> Result<()> {
        let invariant = self.phrase(invariant)?;
        self.unproved.borrow_mut().push(format!("{step}: passed its tests, but this was not proved: {invariant}"));
        Ok(())
    }

    /// A short name for a function, to build other names from.
    pub fn stem(&self, f: FuncId) -> &str {
        const SUFFIXES: [&str; 13] = [
            "_original",
            "_weights",
            "_boundary",
            "_window",
            "_fast",
            "_loop",
            "_summary",
            "_running",
            "_onto",
            "_fused",
            "_shifted",
            "_tree",
            "_walk",
        ];
        let mut stem = self.origin(f).stem.as_str();
        if self.is_derived(f) {
            stem = stem.trim_end_matches(|c: char| c.is_ascii_digit());
            stem = SUFFIXES.iter().find_map(|suffix| stem.strip_suffix(suffix)).unwrap_or(stem);
        }
        stem.strip_suffix(SUFFIXES[0]).unwrap_or(stem)
    }

    pub fn is_taken(&self, name: &str) -> bool {
        const KEYWORDS: &str = "candidate const decreases else ensures false fn for if in lemma let match prelude requires spec true type use within";
        self.module.defines(name)
            || self.reserved.iter().any(|reserved| reserved == name)
            || KEYWORDS.split(' ').contains(&name)
    }

    /// Reserves a name for a function: the wanted one, with a number if that is taken.
    pub fn fresh_name(&mut self, wanted: &str) -> String {
        let name = numbered(wanted, |name| self.is_taken(name));
        self.reserved.push(name.clone());
        name
    }

    /// A fresh variable that source will call by this name, or nearly so.
    pub fn named_variable(&self, name: &str, ty: Type) -> Term {
        let variable = self.fresh(ty);
        self.name_term(variable, name);
        variable
    }

    /// Says what source calls a variable, or a term if that gets a `let`.
    pub fn name_term(&self, term: Term, name: &str) {
        self.variable_names.borrow_mut().insert(term, name.to_owned());
    }

    pub(super) fn given_name(&self, term: Term) -> Option<String> {
        self.variable_names.borrow().get(&term).cloned()
    }

    pub fn variable_name(&self, variable: Term) -> String {
        self.given_name(variable).unwrap_or_else(|| "x".to_owned())
    }

    /// Fresh variables for the parameters of a function, with their names.
    pub fn named_parameters(&self, f: FuncId) -> Vec<Term> {
        self.origin(f)
            .params
            .iter()
            .zip(self.program()[f].params())
            .map(|(name, &ty)| self.named_variable(name, ty))
            .collect()
    }

    /// Drops the numbers from the names of derived functions, where the namesakes that they avoided are in no text.
    pub fn renumbered<const N: usize>(&self, texts: [&str; N]) -> [String; N] {
        let mut texts = texts.map(|text| {
            let words = text.chars().chunk_by(|&c| c.is_alphanumeric() || c == '_');
            words.into_iter().map(|(_, word)| word.collect()).collect::<Vec<String>>()
        });
        let is_derived = |word: &str| self.derived.iter().any(|(name, _)| name == word);
        for (name, _) in &self.derived {
            let bare = name.trim_end_matches(|c: char| c.is_ascii_digit());
            let is_used = |other: &str| {
                let is_written = || texts.iter().flatten().any(|word| word == other);
                other != name && (is_written() || (self.module.defines(other) && !is_derived(other)))
            };
            let plain = numbered(bare, is_used);
            texts.iter_mut().flatten().filter(|word| *word == name).for_each(|word| word.clone_from(&plain));
        }
        texts.map(|words| words.concat())
    }

    /// The source of the derived functions that a text needs, each before those that it calls.
    pub fn sources_needed_by(&self, text: &str) -> Vec<&str> {
        let mut needed: Vec<&str> = Vec::new();
        let (mut unread, mut next) = (Some(text), 0);
        while let Some(text) = unread {
            let code = text.lines().map(|line| line.split("//").next().unwrap_or(line));
            for word in code.flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_')) {
                let source = self.derived.iter().find(|(name, _)| name == word).map(|(_, source)| source.as_str());
                needed.extend(source.filter(|source| !needed.contains(source)));
            }
            unread = needed.get(next).copied();
            next += 1;
        }
        needed
    }
}

/// The first of `name`, `name2`, `name3` and so on that is free.
pub fn numbered(name: &str, is_taken: impl Fn(&str) -> bool) -> String {
    let candidates = std::iter::once(name.to_owned()).chain((2..).map(|number| format!("{name}{number}")));
    candidates.into_iter().find(|candidate| !is_taken(candidate)).expect("there is no end of numbers")
}

/// The text with each word replaced for which `image` has an answer.
pub fn with_word<'a>(text: &str, image: impl Fn(&str) -> Option<&'a str>) -> String {
    let words = text.chars().chunk_by(|&c| c.is_alphanumeric() || c == '_');
    words
        .into_iter()
        .map(|(_, word)| word.collect())
        .map(|word: String| image(&word).map_or(word, str::to_owned))
        .collect()
}
