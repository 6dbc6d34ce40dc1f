//! Indexing: a loop that searches a list at every turn keeps the list's elements in a balanced search tree.
//!
//! ```text
//! before  f([x, ..rest], seen) = if contains(seen, x) { Some(x) } else { f(rest, [x, ..seen]) }
//! after   f([x, ..rest], tree) = if weight_at(tree, x) > 0 { Some(x) } else { f(rest, tree_add(tree, x, 1)) }
//! ```
//!
//! The tree of a list that stays or grows is passed down. That of a list's rest, or of the recursion's own result, is
//! returned beside the result. Keys are integers, nothing is removed, and no answer is a list.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Binding, Fact, Result};
use specc_program::Decline::{IsNot, Needs, NoGain, Stopped};
use specc_program::{Draft, Laws, Monoid, Outcome, Unfolder, Version, Workspace};
use specc_solver::{Advice, Effort};
use specc_verify::divides_its_counter;
use specc_vm::{DataId, FuncId, Type};

use super::question::{Entry, Question};
use super::{SEARCH, searches};
use crate::Transformation;

const ADDITION: &str = "the searched list with one element added, the only change that the tree can follow";
const OWN_LIST: &str = "a parameter of the loop, the rest of one or its result, so no tree of it is kept";

/// A tree that the loop keeps.
#[derive(Clone, Copy)]
struct Index {
    /// A parameter, or the loop's own call on its parameters.
    list: Term,
    entry: Entry,
    /// The function that builds such a tree from a list.
    builder: FuncId,
    course: Course,
    /// Stands for the tree that is passed down, or that the recursive call returns.
    variable: Term,
}

#[derive(Clone, Copy, PartialEq)]
enum Course {
    /// The list stays as it is, or grows at its front.
    Down,
    /// The list grows at its end, so the tree is that of its reverse.
    DownReversed,
    Up,
}

struct Indexing {
    host: FuncId,
    params: Vec<Term>,
    calls: Vec<Term>,
    add: FuncId,
    weight_at: FuncId,
    indices: Vec<Index>,
    /// Each search that the trees answer, with its answer over their variables.
    answers: Binding,
}

/// A question, with the trees that answer it as they are built from its list.
struct Use {
    question: Question,
    built: Binding,
    is_reversed: bool,
}

pub struct TreeIndexing;

impl Transformation for TreeIndexing {
    const NAME: &str = "search-tree indexing";

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let functions = &workspace.functions;
        Needs("a loop without mutual recursion").unless(functions.group(host).len() == 1)?;
        Needs(SEARCH).unless(functions.callees(host).iter().any(|&f| f != host && functions.loops(f)))?;
        // A recursion that halves its range asks too few questions to repay a tree.
        Needs(SEARCH).unless(!divides_its_counter(workspace, host)?)?;
        let (params, body) = workspace.view(host)?;
        let body = with_head_in_view(workspace, body)?;
        let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
        let searches = searches(workspace, host, body);
        let searchers = searches.iter().map(|&search| workspace.called(search)).unique().collect_vec();
        let questions = all_that_work(searchers, |f| Question::of(workspace, f))?;
        let &(tree, _) = questions.iter().flat_map(|question| &question.trees).next().ok_or(NoGain)?;
        let text = "prelude::tree_add(a, 0, prelude::weight_at(a, 0))";
        let add = workspace.expression(text, &[tree], workspace.ty(tree))?;
        let [add, weight_at] = [add, workspace.args(add)[2]].map(|call| workspace.called(call));
        let mut indexing = Indexing { host, params, calls, add, weight_at, indices: Vec::new(), answers: Vec::new() };
        let uses = all_that_work(searches, |search| {
            let question = questions.iter().find(|question| question.f == workspace.called(search));
            indexing.answer(workspace, question.ok_or(Needs(SEARCH))?, search)
        })?;
        learn_about_answers(workspace, &indexing.answers)?;
        let search = workspace.call(uses[0].question.f, &workspace.named_parameters(uses[0].question.f));
        let step = format!("indexing: a search tree answers {}", workspace.phrase(search)?);
        let mut draft = Draft::default();
        for asked in uses.iter().unique_by(|asked| (asked.question.f, asked.is_reversed)) {
            let facts = asked.laws(workspace)?;
            for fact in facts.ok_or_else(|| workspace.not_proved(&step, workspace.eq(search, indexing.answers[0].1)))? {
                workspace.remember(&fact)?;
                draft.claim(vec![fact.left()]);
            }
        }
        indexing.define(workspace, &mut draft, body)?;
        draft.commit(workspace, base, step)
    }
}

/// The successes among some options. If there is none, the reason that came nearest.
fn all_that_work<I, T>(options: Vec<I>, mut attempt: impl FnMut(I) -> Outcome<T>) -> Outcome<Vec<T>> {
    let (mut found, mut reasons) = (Vec::new(), Vec::new());
    for option in options {
        match attempt(option) {
            Ok(success) => found.push(success),
            Err(stop @ Stopped(_)) => return Err(stop),
            Err(reason) => reasons.push(reason),
        }
    }
    if found.is_empty() { Needs(SEARCH).unless_any(reasons, Err) } else { Ok(found) }
}

/// Learns how adding to a tree changes each thing that the answers ask of it.
fn learn_about_answers(workspace: &mut Workspace, answers: &Binding) -> Result<()> {
    let laws = Laws::load(workspace, specc_stdlib::laws::SEARCH_TREE)?;
    let asked = answers.iter().flat_map(|&(_, answer)| workspace.functions_in(answer)).collect_vec();
    for f in workspace.functions.reachable(&asked).into_iter().filter(|&f| workspace.is_library_algorithm(f)) {
        match workspace.origin(f).stem.as_str() {
            "weight_at" => laws.learn(workspace, &["weight_at_is_a_difference"])?,
            stem if stem.starts_with("tree_") => {}
            stem => laws.learn_of_adding(workspace, stem)?,
        }
    }
    Ok(())
}

/// Where a list is known to have a head, carries out the first step of each pass over it.
fn with_head_in_view(workspace: &Workspace, body: Term) -> Result<Term> {
    let Some([is_done, done, step]) = workspace.as_ite(body) else { return Ok(body) };
    let (Op::Is(0), &[list]) = (workspace.op(is_done), &*workspace.args(is_done)) else { return Ok(body) };
    let (Type::Data(id), true) = (workspace.ty(list), workspace.is_list(workspace.ty(list))) else { return Ok(body) };
    let step = workspace.replace(step, &[(list, workspace.rebuilt(id, 1, list))]);
    Ok(workspace.ite(is_done, done, workspace.rerolled(Unfolder::cautious(workspace).normalise(step)?)))
}

fn is_append(workspace: &Workspace, term: Term) -> bool {
    workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append)
}

impl Use {
    /// The laws by which a search becomes its answer.
    fn laws(&self, workspace: &mut Workspace) -> Result<Option<Vec<Fact>>> {
        let Question { f, position, answer, counts, monoid, hints, .. } = &self.question;
        let search = workspace.general_call(*f);
        let (a, answer) = (workspace.args(search)[*position], workspace.replace(*answer, &self.built));
        let signs = counts.iter().map(|&count| workspace.le(workspace.int(0), workspace.replace(count, &self.built)));
        let law = workspace.all(&signs.chain([workspace.eq(search, answer)]).collect_vec());
        let law = workspace.prove_following(law, search, hints.clone(), Effort { depth: 0, ..Effort::NORMAL })?;
        let Some(mut law) = law else { return Ok(None) };
        for _ in counts {
            [_, law] = workspace.parts(&law)?;
        }
        let Some(monoid) = monoid.filter(|_| self.is_reversed) else { return Ok(Some(vec![law])) };
        let ([b, c], empty) = ([(); 2].map(|()| workspace.fresh(workspace.ty(a))), empty_like(workspace, a));
        let onto = workspace.expression("prelude::reverse_onto(a, b)", &[a, b], workspace.ty(a))?;
        let joined = workspace.expression("a ++ b", &[a, b], workspace.ty(a))?;
        let onto = |x, y| workspace.apply(workspace.op(onto), &[x, y]);
        let on = |list| workspace.with_argument(search, *position, list);
        let both = monoid.combine(workspace, on(a), on(b));
        let both = if monoid == Monoid::Sum { workspace.sub(both, on(empty)) } else { both };
        let Some(blind) = workspace.prove_apart(workspace.eq(on(onto(a, b)), both))? else { return Ok(None) };
        let absorbs = workspace.prove_apart(workspace.eq(workspace.replace(both, &[(b, empty)]), search))?;
        let facts = [workspace.instance(&law, &[(a, onto(a, empty))])?, workspace.instance(&blind, &[(b, empty)])?];
        let reversed = workspace.eq(search, workspace.replace(answer, &[(a, onto(a, empty))]));
        let reversed = workspace.prove_from(facts.into_iter().chain(absorbs).collect(), reversed)?;
        let turns = workspace.prove_apart(workspace.eq(onto(joined, c), onto(b, onto(a, c))))?;
        Ok([turns, reversed].into_iter().collect())
    }
}

fn empty_like(workspace: &Workspace, term: Term) -> Term {
    workspace.default_value(workspace.ty(term)).expect("lists and trees can be empty")
}

impl Indexing {
    /// Notes the answer to a search, if the trees that it needs can be kept.
    fn answer(&mut self, workspace: &mut Workspace, question: &Question, search: Term) -> Outcome<Use> {
        let args = workspace.args(search).iter().map(|&arg| workspace.replace(arg, &self.answers)).collect_vec();
        let searched = args[question.position];
        let (list, course) = self.course_of(workspace, searched).ok_or(IsNot(searched, OWN_LIST))?;
        let is_reversed = course == Course::DownReversed;
        let at_front = IsNot(searched, "a list that grows at its front, as a search for the first match needs");
        at_front.unless(!is_reversed || question.monoid.is_some())?;
        let (mut binding, mut built) = (workspace.binding(question.f, &args), Vec::new());
        let any = workspace.parameters(question.f)[question.position];
        for &(variable, entry) in &question.trees {
            let index = self.index_of(workspace, list, course, entry)?;
            binding.push((variable, self.tree_for(workspace, &index, searched)?));
            built.push((variable, workspace.call(index.builder, &[any])));
        }
        self.answers.push((search, workspace.replace(question.answer, &binding)));
        Ok(Use { question: question.clone(), built, is_reversed })
    }

    /// The list whose tree serves for a searched one, and how the loop comes by that tree.
    fn course_of(&self, workspace: &Workspace, searched: Term) -> Option<(Term, Course)> {
        if self.calls == [searched] {
            return Some((workspace.call(self.host, &self.params), Course::Up));
        }
        let position = self.params.iter().position(|&param| workspace.selected_from(searched) == Some(param))?;
        // A list inside one of its elements has a tree of its own.
        let list = Some(self.params[position]).filter(|&list| workspace.ty(list) == workspace.ty(searched))?;
        let nexts = self.calls.iter().map(|&call| workspace.args(call)[position]).collect_vec();
        let is_appended_to = || workspace.subterms(&nexts).into_iter().any(|part| is_append(workspace, part));
        Some(match nexts[..] {
            [next] if next == workspace.field(1, 1, list) => (list, Course::Up),
            _ => (list, if is_appended_to() { Course::DownReversed } else { Course::Down }),
        })
    }

    fn index_of(&mut self, workspace: &mut Workspace, list: Term, course: Course, entry: Entry) -> Result<Index> {
        if let Some(known) = self.indices.iter().find(|index| (index.list, index.entry) == (list, entry)) {
            return Ok(*known);
        }
        let tree = workspace.program()[self.add].result;
        let builder = match self.indices.iter().find(|index| index.entry == entry) {
            Some(known) => known.builder,
            None => {
                let (mut draft, items) = (Draft::default(), workspace.named_variable("items", workspace.ty(list)));
                let builder = draft.declare(workspace, "tree_of", &[items], tree)?;
                let rest = workspace.call(builder, &[workspace.field(1, 1, items)]);
                let longer = self.added(workspace, entry, rest, workspace.field(1, 0, items));
                let body = workspace.ite(workspace.is_none(items), empty_like(workspace, rest), longer);
                draft.define(builder, format!("A search tree of {}.", entry.describe(workspace, "items")?), body);
                draft.compile_as_written(workspace, builder)?
            }
        };
        let name =
            if workspace.is_variable(list) { format!("{}_tree", workspace.variable_name(list)) } else { "tree".into() };
        self.indices.push(Index { list, entry, builder, course, variable: workspace.named_variable(&name, tree) });
        Ok(self.indices[self.indices.len() - 1])
    }

    fn added(&self, workspace: &Workspace, entry: Entry, tree: Term, element: Term) -> Term {
        let [guard, key, weight] =
            [entry.guard, entry.key, entry.weight].map(|term| workspace.replace(term, &[(entry.element, element)]));
        let weight =
            if entry.overrides { workspace.sub(weight, workspace.call(self.weight_at, &[tree, key])) } else { weight };
        workspace.computed(workspace.ite(guard, workspace.call(self.add, &[tree, key, weight]), tree))
    }

    /// The tree of a list, if that is the one whose tree is at hand with a few more elements.
    fn tree_for(&self, workspace: &Workspace, index: &Index, list: Term) -> Outcome<Term> {
        let at_hand = match index.course {
            Course::Up if workspace.is_variable(index.list) => workspace.field(1, 1, index.list),
            Course::Up => self.calls[0],
            _ => index.list,
        };
        let is_reversed = index.course == Course::DownReversed;
        let inner = |part| self.tree_for(workspace, index, part);
        let added = |tree, element| self.added(workspace, index.entry, tree, element);
        let empty = empty_like(workspace, list);
        let is_single = |list| workspace.is_constructed(list) && workspace.args(list).get(1) == Some(&empty);
        Ok(match (workspace.op(list), &*workspace.args(list)) {
            _ if list == at_hand => index.variable,
            _ if list == index.list => added(index.variable, workspace.field(1, 0, list)),
            (Op::Ite, &[test, then, otherwise]) => workspace.ite(test, inner(then)?, inner(otherwise)?),
            (Op::Construct(..), []) => empty_like(workspace, index.variable),
            (Op::Construct(..), &[head, tail]) if !is_reversed => added(inner(tail)?, head),
            (_, &[front, back]) if is_reversed && is_append(workspace, list) && is_single(back) => {
                added(inner(front)?, workspace.args(back)[0])
            }
            (Op::Value(f), _) => return Err(IsNot(workspace.call(f, &workspace.named_parameters(f)), ADDITION)),
            _ => return Err(IsNot(list, ADDITION)),
        })
    }

    /// Whether a parameter is still needed. A list that was only there to be searched is not.
    fn is_kept(&self, workspace: &Workspace, body: Term, position: usize) -> bool {
        let param = self.params[position];
        let without = |call| workspace.with_argument(call, position, empty_like(workspace, param));
        let calls = self.calls.iter().map(|&call| (call, workspace.replace(without(call), &self.answers)));
        self.indices.iter().all(|index| index.course == Course::Up || index.list != param)
            || workspace.contains(workspace.replace(body, &[self.answers.clone(), calls.collect()].concat()), param)
    }

    /// The body of a loop that returns these trees beside its result.
    fn returning(&self, workspace: &Workspace, body: Term, up: &[Index], tuple: DataId) -> Outcome<Term> {
        const FORM: &str = "a loop that first tests for the end of the list that it searches";
        let [is_done, done, step] = workspace.as_ite(body).ok_or(Needs(FORM))?;
        let (mut ends, mut steps) = (vec![done], vec![step]);
        for index in up {
            let is_walked = workspace.is_variable(index.list);
            Needs(FORM).unless(!is_walked || is_done == workspace.is_none(index.list))?;
            let (last, next) = if is_walked { (empty_like(workspace, index.list), index.list) } else { (done, step) };
            steps.push(self.tree_for(workspace, index, next)?);
            ends.push(self.tree_for(workspace, index, last).unwrap_or(workspace.call(index.builder, &[last])));
        }
        let [ends, steps] = [ends, steps].map(|parts| workspace.apply(Op::Construct(tuple, 0), &parts));
        Ok(workspace.ite(is_done, ends, steps))
    }

    fn comment(&self, workspace: &Workspace) -> Result<String> {
        let mut lines = vec![workspace.comment_on(self.host)];
        for index in &self.indices {
            let list = workspace.is_variable(index.list).then(|| workspace.variable_name(index.list));
            let holds = index.entry.describe(workspace, list.as_deref().unwrap_or("the result"))?;
            lines.push(match index.course {
                Course::Up => format!("Also returns a search tree of {holds}."),
                _ => format!("{} is a search tree of {holds}.", workspace.variable_name(index.variable)),
            });
        }
        Ok(lines.join("\n").trim().to_owned())
    }

    /// Writes the loop that keeps the trees, and has the host call it.
    fn define(&self, workspace: &mut Workspace, draft: &mut Draft, body: Term) -> Outcome<()> {
        let (up, down): (Vec<Index>, Vec<Index>) = self.indices.iter().partition(|index| index.course == Course::Up);
        let own = workspace.call(self.host, &self.params);
        let mut meaning = |&Index { mut list, course, builder, .. }: &Index| {
            if course == Course::DownReversed {
                list = workspace.expression("prelude::reverse(a)", &[list], workspace.ty(list))?;
            }
            Ok(workspace.call(builder, &[list]))
        };
        let passed = down.iter().map(&mut meaning).collect::<Result<Vec<_>>>()?;
        let returned = [Ok(own)].into_iter().chain(up.iter().map(meaning)).collect::<Result<Vec<_>>>()?;
        let types = returned.iter().map(|&part| workspace.ty(part)).collect_vec();
        let tuple = (!up.is_empty()).then(|| workspace.tuple_type(&types)).transpose()?;
        let kept = (0..self.params.len()).filter(|&position| self.is_kept(workspace, body, position)).collect_vec();
        let select = |args: &[Term]| kept.iter().map(|&position| args[position]).collect_vec();
        let params = select(&self.params).into_iter().chain(down.iter().map(|index| index.variable)).collect_vec();
        let name = format!("{}_indexed", workspace.stem(self.host));
        let symbol = draft.declare(workspace, &name, &params, tuple.map_or(workspace.ty(own), Type::Data))?;
        draft.name_parts(workspace, symbol, [vec!["result".to_owned()], vec!["tree".to_owned(); up.len()]].concat());
        let result = |call| tuple.map_or(call, |_| workspace.field(0, 0, call));
        let answered = |term| workspace.replace(term, &self.answers);

        // The recursive calls come first, since the trees that they return are in the answers.
        let (mut images, mut trees) = (Binding::new(), Binding::new());
        for &call in &self.calls {
            let mut args = select(&workspace.args(call));
            for index in &down {
                let position = self.params.iter().position(|&param| param == index.list).expect("it is a parameter");
                args.push(self.tree_for(workspace, index, workspace.args(call)[position])?);
            }
            let args = args.into_iter().map(|arg| workspace.replace(answered(arg), &images)).collect_vec();
            let is_circular = up.iter().any(|index| workspace.variables(&args).contains(&index.variable));
            IsNot(call, "free of searches of the list that it walks along").unless(!is_circular)?;
            let new = workspace.call(symbol, &args);
            images.push((answered(call), result(new)));
            trees.extend((1..).zip(&up).map(|(place, index)| (index.variable, workspace.field(0, place, new))));
        }
        let turn = tuple.map_or(Ok(body), |tuple| self.returning(workspace, body, &up, tuple))?;
        let turn = workspace.replace(workspace.replace(answered(turn), &images), &trees);
        let turn = Unfolder::cautious(workspace).normalise(turn)?;
        draft.define(symbol, self.comment(workspace)?, turn);
        let domain = workspace.domain_at(own)?;
        draft.advise(symbol, Advice { domain: Some(domain), measure: workspace.measure_at(own)? });
        let start = workspace.call(symbol, &[select(&self.params), passed].concat());
        let [left, right] = tuple.map_or([own, start], |id| [start, workspace.apply(Op::Construct(id, 0), &returned)]);
        draft.claim(vec![workspace.provided(domain, workspace.eq(left, right))]);
        draft.replace(workspace, self.host, &self.params, result(start));
        Ok(())
    }
}
