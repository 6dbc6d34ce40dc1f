//! Says in source syntax why a claim was not proved.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_vm::{FuncId, Notation, Type};

use super::Refuter;
use super::domains::Breach;
use crate::Status;
use crate::auto::{Effort, Stuck};
use crate::meter::Result;
use crate::source::{Workspace, numbered};

/// Gives the variables and the fields in some terms names that a person would choose, each its own.
struct Namer<'w> {
    workspace: &'w Workspace<'w>,
    named: Vec<(Term, Term)>,
}

impl<'w> Namer<'w> {
    fn within(workspace: &'w Workspace<'w>, f: FuncId) -> Namer<'w> {
        Namer { workspace, named: workspace.parameters(f).into_iter().zip(workspace.named_parameters(f)).collect() }
    }

    fn name(&mut self, term: Term, wanted: Option<&String>) {
        let workspace = self.workspace;
        if self.named.iter().any(|(known, _)| *known == term) {
            return;
        }
        let usual: &[&str] = match workspace.ty(term) {
            Type::Data(id) if workspace.program()[id].notation == Notation::List => &["xs", "ys", "zs"],
            ty if ty == Type::Int || workspace.is_numeral(ty) => &["n", "m", "k"],
            Type::Bool => &["p", "q"],
            _ => &["x", "y", "z"],
        };
        let is_taken = |name: &str| {
            workspace.is_taken(name) || self.named.iter().any(|&(_, other)| workspace.variable_name(other) == name)
        };
        let mut choices = wanted.map(String::as_str).into_iter().chain(usual.iter().copied());
        let name = choices.find(|name| !is_taken(name)).map_or_else(|| numbered(usual[0], is_taken), str::to_owned);
        self.named.push((term, workspace.named_variable(&name, workspace.ty(term))));
    }

    fn renamed(&mut self, term: Term) -> Term {
        let workspace = self.workspace;
        let parts = workspace.subterms(&[term]);
        for &part in &parts {
            match (workspace.op(part), &*workspace.args(part)) {
                (Op::Construct(id, tag), fields) => {
                    for (index, &field) in fields.iter().enumerate().filter(|(_, field)| workspace.is_variable(**field))
                    {
                        self.name(field, workspace.field_names.get(&(id, tag, index)));
                    }
                }
                (Op::Field(tag, index), &[data])
                    if let Type::Data(id) = workspace.ty(data)
                        && (workspace.selected_from(data).is_some() || workspace.is_record(workspace.ty(data))) =>
                {
                    self.name(part, workspace.field_names.get(&(id, tag, index as usize)));
                }
                _ => {}
            }
        }
        parts.into_iter().filter(|&part| workspace.is_variable(part)).for_each(|variable| self.name(variable, None));
        workspace.replace(term, &self.named)
    }

    fn phrase(&mut self, term: Term) -> Result<String> {
        self.workspace.phrase(self.renamed(term))
    }

    /// A formula as a `lemma` item.
    fn lemma(&mut self, formula: Term) -> Result<String> {
        let (workspace, formula) = (self.workspace, self.renamed(formula));
        let declared = |variable| {
            format!("{}: {}", workspace.variable_name(variable), workspace.type_name(workspace.ty(variable)))
        };
        let params = workspace.variables(&[formula]).into_iter().map(declared).join(", ");
        let is_sort = |word: &&str| word.strip_prefix("Sort").is_some_and(|number| number.parse::<u32>().is_ok());
        let sorts = params.split(|c: char| !c.is_alphanumeric()).filter(is_sort).unique().join(", ");
        let generics = if sorts.is_empty() { sorts } else { format!("<{sorts}>") };
        let (requires, body) = match workspace.as_implication(formula) {
            Some([premise, conclusion]) => (format!(" requires {}", workspace.phrase(premise)?), conclusion),
            None => (String::new(), formula),
        };
        let name = numbered("step", |name| workspace.is_taken(name));
        Ok(format!("lemma {name}{generics}({params}){requires} {{ {} }}", workspace.phrase(body)?))
    }
}

impl Workspace<'_> {
    /// The case at which the proof of a claim about `subject` stopped, a fact a line.
    pub(super) fn describe_stuck(&self, subject: FuncId, stuck: &Stuck) -> Result<String> {
        let (mut namer, mut lines) = (Namer::within(self, subject), Vec::new());
        for &(variable, value) in stuck.cases.iter().filter(|(variable, _)| self.parameters(subject).contains(variable))
        {
            lines.push(format!("where  {} == {}", namer.phrase(variable)?, namer.phrase(value)?));
        }
        for &fact in &stuck.given {
            lines.push(format!("given  {}", namer.phrase(fact)?));
        }
        lines.push(format!("show   {}", namer.phrase(stuck.goal)?));
        if let Some(lemma) = stuck.lemma {
            lines.push(format!("try    {}", namer.lemma(lemma)?));
        }
        Ok(lines.join("\n"))
    }

    /// Names the call that keeps `f` from being proved to halt on its domain.
    pub fn why_not_halting(&self, f: FuncId) -> Result<String> {
        let reachable =
            self.functions.reachable(&self.program()[f].requires.into_iter().chain([f]).collect::<Vec<_>>());
        let mut unproved = Vec::new();
        for g in reachable {
            unproved.extend(self.halting(g)?.is_none().then_some(g));
        }
        // A function that is merely not known to halt everywhere is no culprit: its callers may ask no more.
        let first = unproved.first().copied().unwrap_or(f);
        let group = self.functions.group(first);
        for &culprit in group.iter().chain([&first]) {
            if let Some(reason) = self.call_outside_domain(f, culprit)? {
                return Ok(reason);
            }
        }
        let unmeasured = group.iter().find_map(|&g| Some((g, self.unmeasured_call(g)?)));
        let name = self.stem(unmeasured.map_or(first, |(g, _)| g));
        let place = match unmeasured {
            Some((g, call)) => format!(
                ": nothing is shown to fall at its call `{}`",
                Namer::within(self, g).phrase(self.rerolled(call))?
            ),
            None => String::new(),
        };
        Ok(format!("`{name}` is not proved to halt{place}; a `requires` or `decreases` clause may help"))
    }

    /// An input of the entry on which a run does come to the breach, as the end of a sentence.
    fn example_of(&self, entry: FuncId, breach: Breach) -> Result<String> {
        let Syntax::Call(name) = &self.origin(entry).syntax else { return Ok(String::new()) };
        let is_direct = breach.caller == entry && !self.functions.is_recursive(entry);
        Ok(match Refuter::of_breach(self, name, entry, breach).search(self, 0)? {
            Some(Status::Refuted(input)) if input.is_empty() => "; it is false".to_owned(),
            Some(Status::Refuted(input)) if is_direct => format!("; it is false for {input}"),
            Some(Status::Refuted(input)) => format!("; it is false for {input}, as the input of `{name}`"),
            _ => String::new(),
        })
    }

    /// Describes a call in `f`, which the entry reaches, that is not proved to lie where its callee halts.
    fn call_outside_domain(&self, entry: FuncId, f: FuncId) -> Result<Option<String>> {
        for call in self.subterms(&[self.equations(f)?.halts]) {
            let Op::Halts(callee) = self.op(call) else { continue };
            let (needed, source) = match (self.program()[callee].requires, self.halting(callee)?) {
                (Some(requires), _) => (self.equations(requires)?.value, "its `requires`"),
                (None, Some(halting)) => (halting.domain, "under which it is known to halt"),
                (None, None) => continue,
            };
            let needed = self.at(needed, callee, &self.args(call));
            let is_met =
                self.at_calls(f, |g, args| if self.halts(g, args) == call { needed } else { self.bool(true) })?;
            let formula = self.provided(self.declared_domain(f), is_met);
            if self.prove(formula, Effort::QUICK)?.is_some() {
                continue;
            }
            let (example, mut namer) =
                (self.example_of(entry, Breach { caller: f, call, needed })?, Namer::within(self, f));
            let (call, needed) = (namer.phrase(self.call(callee, &self.args(call)))?, namer.phrase(needed)?);
            let name = self.stem(f);
            return Ok(Some(format!("`{name}` calls `{call}` without a proof of `{needed}`, {source}{example}")));
        }
        Ok(None)
    }
}
