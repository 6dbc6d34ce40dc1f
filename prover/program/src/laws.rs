//! The lemmas of the standard library's algorithms, which are proved like any others when a search has use for them.

use specc_kernel::Term;
use specc_lang::{Compiled, ItemKind, Module, Syntax};
use specc_logic::{Fact, MILLISECOND, Result, Stop};
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

use crate::link::{compile, respell_types};
use crate::{Template, Workspace, uncompiled};

/// Each lemma follows from those before it, so none has to be discovered.
const EFFORT: Effort = Effort { depth: 0, ticks: 1_500 * MILLISECOND };

/// What a file calls each of its items, and what the module does.
type Names = [(String, String)];

/// One file of lemmas, and of the functions that they are stated with.
pub struct Laws {
    functions: Vec<(String, FuncId)>,
    lemmas: Vec<(String, Term)>,
}

impl Laws {
    pub fn load(workspace: &mut Workspace, text: &str) -> Result<Laws> {
        let module = Module::parse_standalone("laws", text).map_err(uncompiled)?;
        let names: Vec<_> = module.items().into_iter().map(|item| (item.name.clone(), item.name)).collect();
        let mut compiled = compile_items(&module, &names)?;
        respell_types(&mut compiled.program, &workspace.module)?;
        Laws::of(workspace, &module, compiled, &names)
    }

    /// The lemmas about the functions that a template has defined.
    pub fn fitted(workspace: &mut Workspace, template: &mut Template, text: &str) -> Result<Laws> {
        let (text, names) = template.fill(workspace, text);
        let module = workspace.module.extended(&text).map_err(uncompiled)?;
        Laws::of(workspace, &module, compile_items(&module, &names)?, &names)
    }

    fn of(workspace: &mut Workspace, module: &Module, compiled: Compiled, names: &Names) -> Result<Laws> {
        let ids = workspace.load_unnamed(compiled)?;
        let items = module.items();
        let is_lemma = |name: &str| items.iter().any(|item| item.name == name && item.kind == ItemKind::Lemma);
        let mut lemmas = Vec::new();
        for ((name, _), &f) in names.iter().zip(&ids).filter(|((_, name), _)| is_lemma(name)) {
            let premise =
                workspace.program()[f].requires.map(|requires| formula_of(workspace, requires)).transpose()?;
            let formula = workspace.provided(premise.unwrap_or(workspace.bool(true)), formula_of(workspace, f)?);
            lemmas.push((name.clone(), formula));
        }
        Ok(Laws { functions: names.iter().map(|(name, _)| name.clone()).zip(ids).collect(), lemmas })
    }

    pub fn call(&self, workspace: &Workspace, name: &str, args: &[Term]) -> Term {
        workspace.call(self.function(name), args)
    }

    pub fn function(&self, name: &str) -> FuncId {
        self.functions.iter().find(|(known, _)| known == name).expect("the file has this item").1
    }

    pub fn formula(&self, name: &str) -> Term {
        self.lemmas.iter().find(|(known, _)| known == name).expect("the file has this lemma").1
    }

    /// The first call on variables in a lemma's conclusion.
    fn first_call(&self, workspace: &Workspace, name: &str) -> Option<Term> {
        let is_general = |call| workspace.args(call).iter().all(|&arg| workspace.is_variable(arg));
        let parts = workspace.subterms(&[workspace.consequent(self.formula(name))]);
        parts.into_iter().find(|&part| workspace.is_loop(part) && is_general(part))
    }

    /// The lemma over its parameters, by induction along its first call. Those that it rests on must have been learned.
    pub fn fact(&self, workspace: &Workspace, name: &str) -> Result<Fact> {
        let (formula, call) = (self.formula(name), self.first_call(workspace, name));
        let proof = workspace.apart(|| match call {
            Some(call) => workspace.prove_following(formula, call, Vec::new(), EFFORT),
            None => workspace.prove(formula, EFFORT),
        })?;
        proof.ok_or_else(|| unproved(name))
    }

    pub fn instance(&self, workspace: &Workspace, name: &str, args: &[Term]) -> Result<Fact> {
        workspace.instance(&self.fact(workspace, name)?, &workspace.binding(self.function(name), args))
    }

    /// Proves a lemma from instances of others that the automation would not think of.
    pub fn prove_from(&self, workspace: &Workspace, name: &str, facts: Vec<Fact>) -> Result<()> {
        workspace.remember(&workspace.prove_from(facts, self.formula(name))?.ok_or_else(|| unproved(name))?)
    }

    /// Proves lemmas in turn, and from then on rewrites with each from left to right.
    pub fn learn(&self, workspace: &Workspace, names: &[&str]) -> Result<()> {
        names.iter().try_for_each(|name| workspace.learn_directed(&self.fact(workspace, name)?))
    }

    /// Proves lemmas in turn, and from then on uses each only where its first call occurs.
    pub fn learn_about_calls(&self, workspace: &Workspace, names: &[&str]) -> Result<()> {
        for name in names {
            let call = self.first_call(workspace, name).expect("it is about a call");
            workspace.learn_about(call, self.fact(workspace, name)?);
        }
        Ok(())
    }

    /// Learns lemmas while some functions do not unfold, since earlier lemmas say all that matters about them.
    pub fn learn_folded(&self, workspace: &Workspace, folded: &[&str], names: &[&str]) -> Result<()> {
        let reached = workspace.functions.reachable(&self.functions.iter().map(|&(_, f)| f).collect::<Vec<_>>());
        let folded = reached.into_iter().filter(|&f| folded.contains(&workspace.origin(f).stem.as_str()));
        let calls: Vec<Term> = folded.map(|f| workspace.general_call(f)).collect();
        calls.iter().try_for_each(|&call| workspace.admit_all_in(call))?;
        workspace.with_sealed(&calls, || self.learn(workspace, names))
    }

    /// Learns what becomes of a property of search trees when a key is added, by way of each rotation.
    pub fn learn_of_adding(&self, workspace: &Workspace, property: &str) -> Result<()> {
        let [skew, split, add] = ["skew", "split", "add"].map(|change| format!("{property}_after_{change}"));
        [&skew, &split].iter().try_for_each(|name| self.fact(workspace, name).map(drop))?;
        self.learn_folded(workspace, &["tree_skew", "tree_split"], &[&skew, &split, &add])
    }
}

impl Workspace<'_> {
    pub fn is_search_tree(&self, ty: Type) -> bool {
        matches!(ty, Type::Data(id) if self.program()[id].constructors[0].name == "prelude::Bare")
    }

    pub(super) fn returns_search_tree(&self, f: FuncId) -> bool {
        self.record_parts(self.general_call(f)).into_iter().any(|part| self.is_search_tree(self.ty(part)))
    }

    /// Whether it is one of the library's sorts or an operation on its search tree, which no derivation improves.
    pub fn is_library_algorithm(&self, f: FuncId) -> bool {
        let function = &self.program()[f];
        let takes_tree = || function.params().iter().any(|&ty| self.is_search_tree(ty));
        let is_sort = |name: &str| matches!(name.split('<').next(), Some("sort" | "sort_keyed"));
        function.name.strip_prefix("prelude::").is_some_and(|name| is_sort(name) || takes_tree())
    }

    pub fn is_library_algorithm_call(&self, term: Term) -> bool {
        self.callee(term).is_some_and(|f| self.is_library_algorithm(f))
    }
}

fn compile_items(module: &Module, names: &Names) -> Result<Compiled> {
    compile(module, &names.iter().map(|(_, name)| name.as_str()).collect::<Vec<_>>())
}

fn unproved(name: &str) -> Stop {
    Stop::Refused(format!("the library's lemma {name} is not proved"))
}

/// The body of a Boolean function, with the logic's own equality in place of compiled comparisons.
fn formula_of(workspace: &Workspace, f: FuncId) -> Result<Term> {
    workspace.transform(workspace.equations(f)?.value, |term| {
        Ok(match *workspace.args(term) {
            [a, b] if workspace.is_spelt(term, Syntax::Equality) => workspace.eq(a, b),
            [test, ..] if workspace.as_ite(term) == Some([test, workspace.bool(true), workspace.bool(false)]) => test,
            _ => term,
        })
    })
}
