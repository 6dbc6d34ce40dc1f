//! Says in source syntax why a claim was not proved.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::Result;
use specc_program::{Workspace, numbered};
use specc_solver::{Effort, Stuck};
use specc_vm::{FuncId, Notation, Type};

use crate::Status;
use crate::refutation::{Breach, Refuter};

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
                    for (index, &field) in fields.iter().enumerate().filter(|(_, it)| workspace.is_variable(**it)) {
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
        let declared = |it| format!("{}: {}", workspace.variable_name(it), workspace.type_name(workspace.ty(it)));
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

/// The case at which the proof of a claim about `subject` stopped, a fact a line.
pub fn describe_stuck(workspace: &Workspace, subject: FuncId, stuck: &Stuck) -> Result<String> {
    let (mut namer, mut lines) = (Namer::within(workspace, subject), Vec::new());
    for &(variable, value) in stuck.cases.iter().filter(|(it, _)| workspace.parameters(subject).contains(it)) {
        lines.push(format!("where  {} == {}", namer.phrase(variable)?, namer.phrase(value)?));
    }
    for &fact in &stuck.given {
        lines.push(format!("given  {}", namer.phrase(fact)?));
    }
    lines.push(format!("show   {}", namer.phrase(stuck.goal)?));
    if let Some(lemma) = stuck.lemma {
        let text = namer.lemma(lemma)?;
        // A term may speak of a size or a loop that source has no word for.
        if workspace.module.extended(&text).is_ok() && Refuter::upholds(workspace, subject, lemma)? {
            lines.push(format!("try    {text}"));
        }
    }
    Ok(lines.join("\n"))
}

/// Names the call that keeps `f` from being proved to halt on its domain.
pub fn why_not_halting(workspace: &Workspace, f: FuncId) -> Result<String> {
    let mut unproved = Vec::new();
    for g in workspace.functions.reachable(&workspace.program()[f].requires.into_iter().chain([f]).collect_vec()) {
        unproved.extend(workspace.halting(g)?.is_none().then_some(g));
    }
    // A function that is merely not known to halt everywhere is no culprit: its callers may ask no more.
    let first = unproved.first().copied().unwrap_or(f);
    let group = workspace.functions.group(first);
    for &culprit in group.iter().chain([&first]) {
        if let Some(reason) = call_outside_domain(workspace, f, culprit)? {
            return Ok(reason);
        }
    }
    let unmeasured = group.iter().find_map(|&g| Some((g, workspace.unmeasured_call(g)?)));
    let name = workspace.stem(unmeasured.map_or(first, |(g, _)| g));
    let call = unmeasured.map(|(g, call)| Namer::within(workspace, g).phrase(workspace.rerolled(call))).transpose()?;
    let place = call.map_or(String::new(), |call| format!(": nothing is shown to fall at its call `{call}`"));
    Ok(format!("`{name}` is not proved to halt{place}; a `requires` or `decreases` clause may help"))
}

/// Describes a call in `f`, which the entry reaches, that is not proved to lie where its callee halts.
fn call_outside_domain(workspace: &Workspace, entry: FuncId, f: FuncId) -> Result<Option<String>> {
    for call in workspace.subterms(&[workspace.equations(f)?.halts]) {
        let Op::Halts(callee) = workspace.op(call) else { continue };
        let (needed, source) = match (workspace.program()[callee].requires, workspace.halting(callee)?) {
            (Some(requires), _) => (workspace.equations(requires)?.value, "its `requires`"),
            (None, Some(halting)) => (halting.domain, "under which it is known to halt"),
            (None, None) => continue,
        };
        let needed = workspace.at(needed, callee, &workspace.args(call));
        let demand = |g, args: &[Term]| if workspace.halts(g, args) == call { needed } else { workspace.bool(true) };
        let is_met = workspace.at_calls(f, demand)?;
        let formula = workspace.provided(workspace.declared_domain(f), is_met);
        if workspace.prove(formula, Effort::QUICK)?.is_some() {
            continue;
        }
        let example = example_of(workspace, entry, Breach { caller: f, call, needed })?;
        let mut namer = Namer::within(workspace, f);
        let (call, needed) = (namer.phrase(workspace.call(callee, &workspace.args(call)))?, namer.phrase(needed)?);
        let name = workspace.stem(f);
        return Ok(Some(format!("`{name}` calls `{call}` without a proof of `{needed}`, {source}{example}")));
    }
    Ok(None)
}

/// An input of the entry on which a run does come to the breach, as the end of a sentence.
fn example_of(workspace: &Workspace, entry: FuncId, breach: Breach) -> Result<String> {
    let Syntax::Call(name) = &workspace.origin(entry).syntax else { return Ok(String::new()) };
    let is_direct = breach.caller == entry && !workspace.functions.is_recursive(entry);
    Ok(match Refuter::of_breach(workspace, name, entry, breach).search(workspace, 0)? {
        Some(Status::Refuted(input)) if input.is_empty() => "; it is false".to_owned(),
        Some(Status::Refuted(input)) if is_direct => format!("; it is false for {input}"),
        Some(Status::Refuted(input)) => format!("; it is false for {input}, as the input of `{name}`"),
        _ => String::new(),
    })
}
