//! A loop that searches a list at every turn keeps the list's elements in a search tree.
//!
//! The tree of a list that stays or grows is passed down. That of a list's rest, or of the recursion's own result, is
//! returned beside the result.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_vm::{FuncId, Type};

use super::question::{Entry, Question};
use crate::auto::{Advice, Effort};
use crate::derive::monoid::Monoid;
use crate::derive::unfolder::Unfolder;
use crate::logic::Fact;
use crate::meter::Result;
use crate::source::{Draft, Laws, Version, Workspace};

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
    draft: Draft,
    indices: Vec<Index>,
    add: FuncId,
    weight_at: FuncId,
    uses: Vec<Use>,
}

/// A question, with the trees that answer it as they are built from its list.
struct Use {
    question: Question,
    built: Vec<(Term, Term)>,
    is_reversed: bool,
}

pub fn keep_tree(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let functions = &workspace.functions;
    if functions.group(host).len() != 1 || !functions.callees(host).iter().any(|&f| f != host && functions.loops(f)) {
        return Ok(None);
    }
    // A recursion that halves its range asks too few questions to repay a tree.
    if workspace.halves(host)? {
        return Ok(None);
    }
    let (params, body) = workspace.view(host)?;
    let body = with_head_in_view(workspace, body)?;
    let calls = workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(host));
    let searches = workspace.subterms_where(&turns(workspace, host, body), |part| {
        workspace.is_loop(part) && workspace.callee(part) != Some(host) && !workspace.is_library_algorithm_call(part)
    });
    let mut questions = Vec::new();
    for f in searches.iter().filter_map(|&search| workspace.callee(search)).unique().collect_vec() {
        questions.extend(Question::of(workspace, f)?);
    }
    let Some(&(tree, _)) = questions.iter().flat_map(|question| &question.trees).next() else { return Ok(None) };
    let add = workspace.expression("prelude::tree_add(a, 0, prelude::weight_at(a, 0))", &[tree], workspace.ty(tree))?;
    let [add, weight_at] = [add, workspace.args(add)[2]].map(|call| workspace.callee(call).expect("it is a call"));
    let mut indexing = Indexing {
        host,
        params,
        calls,
        draft: Draft::default(),
        indices: Vec::new(),
        add,
        weight_at,
        uses: Vec::new(),
    };
    let mut answers: Vec<(Term, Term)> = Vec::new();
    for &search in &searches {
        let Some(question) = questions.iter().find(|question| workspace.callee(search) == Some(question.f)) else {
            continue;
        };
        let args = workspace.args(search).iter().map(|&arg| workspace.replace(arg, &answers)).collect_vec();
        answers.extend(indexing.answer(workspace, question, &args)?.map(|answer| (search, answer)));
    }
    if answers.is_empty() {
        return Ok(None);
    }
    let laws = Laws::load(workspace, specc_stdlib::laws::SEARCH_TREE)?;
    let asked = workspace.subterms(&answers.iter().map(|&(_, answer)| answer).collect_vec());
    let asked = asked.into_iter().filter_map(|part| workspace.callee(part)).collect_vec();
    for f in workspace.functions.reachable(&asked).into_iter().filter(|&f| workspace.is_library_algorithm(f)) {
        match workspace.origin(f).stem.as_str() {
            "weight_at" => laws.learn(workspace, &["weight_at_is_a_difference"])?,
            stem if stem.starts_with("tree_") => {}
            stem => laws.learn_of_adding(workspace, stem)?,
        }
    }
    let first = workspace.callee(answers[0].0).expect("it is a call");
    let search = workspace.call(first, &workspace.named_parameters(first));
    let step = format!("ordering: a search tree answers {}", workspace.phrase(search)?);
    for asked in indexing.uses.iter().unique_by(|asked| (asked.question.f, asked.is_reversed)) {
        let Some(facts) = asked.laws(workspace)? else {
            workspace.note_unproved(&step, workspace.eq(search, answers[0].1))?;
            return Ok(None);
        };
        for fact in facts {
            workspace.remember(&fact)?;
            indexing.draft.claim(vec![fact.left()]);
        }
    }
    let Some(draft) = indexing.propose(workspace, body, &answers)? else { return Ok(None) };
    draft.commit(workspace, base, step)
}

/// Where a list is known to have a head, carries out the first step of each pass over it.
fn with_head_in_view(workspace: &Workspace, body: Term) -> Result<Term> {
    let Some([is_done, done, step]) = workspace.as_ite(body) else { return Ok(body) };
    let (Op::Is(0), &[list]) = (workspace.op(is_done), &*workspace.args(is_done)) else { return Ok(body) };
    let (Type::Data(id), Some(_)) = (workspace.ty(list), workspace.element_of(workspace.ty(list))) else {
        return Ok(body);
    };
    let step =
        Unfolder::cautious(workspace).normalise(workspace.replace(step, &[(list, workspace.rebuilt(id, 1, list))]))?;
    Ok(workspace.ite(is_done, done, workspace.rerolled(step)))
}

/// The parts of a body that are evaluated on the way to a recursive call.
fn turns(workspace: &Workspace, host: FuncId, body: Term) -> Vec<Term> {
    match workspace.as_ite(body) {
        _ if !workspace.recurses(host, body) => Vec::new(),
        Some([test, then, otherwise]) if workspace.weight(body).size < 1_000 && !workspace.recurses(host, test) => {
            [vec![test], turns(workspace, host, then), turns(workspace, host, otherwise)].concat()
        }
        _ => vec![body],
    }
}

fn is_append(workspace: &Workspace, term: Term) -> bool {
    workspace.callee(term).is_some_and(|f| workspace.origin(f).syntax == Syntax::Append)
}

impl Use {
    /// The laws by which a search becomes its answer.
    fn laws(&self, workspace: &mut Workspace) -> Result<Option<Vec<Fact>>> {
        let Question { f, position, answer, counts, monoid, hints, .. } = &self.question;
        let search = workspace.call(*f, &workspace.parameters(*f));
        let (a, answer) = (workspace.args(search)[*position], workspace.replace(*answer, &self.built));
        let signs = counts.iter().map(|&count| workspace.le(workspace.int(0), workspace.replace(count, &self.built)));
        let law = workspace.all(&signs.chain([workspace.eq(search, answer)]).collect_vec());
        let Some(mut law) =
            workspace.prove_following(law, search, hints.clone(), Effort { depth: 0, ..Effort::NORMAL })?
        else {
            return Ok(None);
        };
        for _ in counts {
            [_, law] = workspace.parts(&law)?;
        }
        let Some(monoid) = monoid.filter(|_| self.is_reversed) else { return Ok(Some(vec![law])) };
        let ([b, c], empty) = ([(); 2].map(|()| workspace.fresh(workspace.ty(a))), empty_like(workspace, a));
        let onto = workspace.expression("prelude::reverse_onto(a, b)", &[a, b], workspace.ty(a))?;
        let joined = workspace.expression("a ++ b", &[a, b], workspace.ty(a))?;
        let (onto, on) = (
            |x, y| workspace.apply(workspace.op(onto), &[x, y]),
            |list| workspace.with_argument(search, *position, list),
        );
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
    /// The answer to a search with these arguments, over the variables of the trees, if those can be kept.
    fn answer(&mut self, workspace: &mut Workspace, question: &Question, args: &[Term]) -> Result<Option<Term>> {
        let searched = args[question.position];
        let Some((list, course)) = self.course_of(workspace, searched) else { return Ok(None) };
        if course == Course::DownReversed && question.monoid.is_none() {
            return Ok(None);
        }
        let (mut binding, mut built) = (workspace.binding(question.f, args), Vec::new());
        let any = workspace.parameters(question.f)[question.position];
        for &(variable, entry) in &question.trees {
            let index = self.index_of(workspace, list, course, entry)?;
            let Some(tree) = self.tree_for(workspace, &index, searched) else { return Ok(None) };
            binding.push((variable, tree));
            built.push((variable, workspace.call(index.builder, &[any])));
        }
        self.uses.push(Use { question: question.clone(), built, is_reversed: course == Course::DownReversed });
        Ok(Some(workspace.replace(question.answer, &binding)))
    }

    /// The list whose tree serves for a searched one, and how the loop comes by that tree.
    fn course_of(&self, workspace: &Workspace, searched: Term) -> Option<(Term, Course)> {
        if self.calls == [searched] {
            return Some((workspace.call(self.host, &self.params), Course::Up));
        }
        let position = self.params.iter().position(|&param| workspace.selected_from(searched) == Some(param))?;
        // A list inside one of its elements has a tree of its own.
        let is_alike =
            |&list: &Term| workspace.is_list(workspace.ty(list)) && workspace.ty(list) == workspace.ty(searched);
        let list = Some(self.params[position]).filter(is_alike)?;
        let nexts = self.calls.iter().map(|&call| workspace.args(call)[position]).collect_vec();
        Some(match nexts[..] {
            [next] if next == workspace.field(1, 1, list) => (list, Course::Up),
            _ if workspace.subterms(&nexts).into_iter().any(|part| is_append(workspace, part)) => {
                (list, Course::DownReversed)
            }
            _ => (list, Course::Down),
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
                let items = workspace.named_variable("items", workspace.ty(list));
                let mut draft = Draft::default();
                let builder = draft.declare(workspace, "tree_of", &[items], tree)?;
                let rest = workspace.call(builder, &[workspace.field(1, 1, items)]);
                let longer = self.added(workspace, entry, rest, workspace.field(1, 0, items));
                let body = workspace.ite(workspace.apply(Op::Is(0), &[items]), empty_like(workspace, rest), longer);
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
    fn tree_for(&self, workspace: &Workspace, index: &Index, list: Term) -> Option<Term> {
        let at_hand = match index.course {
            Course::Up if workspace.is_variable(index.list) => workspace.field(1, 1, index.list),
            Course::Up => self.calls[0],
            _ => index.list,
        };
        let is_reversed = index.course == Course::DownReversed;
        let inner = |part| self.tree_for(workspace, index, part);
        match (workspace.op(list), &*workspace.args(list)) {
            _ if list == at_hand => Some(index.variable),
            _ if list == index.list => {
                Some(self.added(workspace, index.entry, index.variable, workspace.field(1, 0, list)))
            }
            (Op::Ite, &[test, then, otherwise]) => Some(workspace.ite(test, inner(then)?, inner(otherwise)?)),
            (Op::Construct(..), []) => Some(empty_like(workspace, index.variable)),
            (Op::Construct(..), &[head, tail]) if !is_reversed => {
                Some(self.added(workspace, index.entry, inner(tail)?, head))
            }
            (_, &[front, back]) if is_reversed && is_append(workspace, list) => match *workspace.args(back) {
                [last, end] if workspace.is_constructed(back) && end == empty_like(workspace, back) => {
                    Some(self.added(workspace, index.entry, inner(front)?, last))
                }
                _ => None,
            },
            _ => None,
        }
    }

    fn meaning(&self, workspace: &mut Workspace, index: &Index) -> Result<Term> {
        let list = match index.course {
            Course::DownReversed => {
                workspace.expression("prelude::reverse(a)", &[index.list], workspace.ty(index.list))?
            }
            _ => index.list,
        };
        Ok(workspace.call(index.builder, &[list]))
    }

    fn propose(mut self, workspace: &mut Workspace, body: Term, answers: &[(Term, Term)]) -> Result<Option<Draft>> {
        let (up, down): (Vec<Index>, Vec<Index>) = self.indices.iter().partition(|index| index.course == Course::Up);
        let own = workspace.call(self.host, &self.params);
        let mut meanings = |indices: &[Index]| -> Result<Vec<Term>> {
            indices.iter().map(|index| self.meaning(workspace, index)).collect()
        };
        let (passed, returned) = (meanings(&down)?, [vec![own], meanings(&up)?].concat());
        let tuple = match up.is_empty() {
            true => None,
            false => Some(workspace.tuple_type(&returned.iter().map(|&part| workspace.ty(part)).collect_vec())?),
        };
        // A list that was only there to be searched is no longer passed on.
        let is_read = |position: usize| {
            let others = self.calls.iter().map(|&call| {
                (call, workspace.with_argument(call, position, empty_like(workspace, self.params[position])))
            });
            let answered = workspace.replace(
                body,
                &[answers, &others.map(|(call, other)| (call, workspace.replace(other, answers))).collect_vec()]
                    .concat(),
            );
            workspace.contains(answered, self.params[position])
        };
        let is_kept =
            |&position: &usize| down.iter().all(|index| index.list != self.params[position]) || is_read(position);
        let kept = (0..self.params.len()).filter(is_kept).collect_vec();
        let select = |args: &[Term]| kept.iter().map(|&position| args[position]).collect_vec();
        let params = select(&self.params).into_iter().chain(down.iter().map(|index| index.variable)).collect_vec();
        let name = format!("{}_indexed", workspace.stem(self.host));
        let symbol = self.draft.declare(workspace, &name, &params, tuple.map_or(workspace.ty(own), Type::Data))?;
        let names = up.iter().map(|_| "tree".to_owned());
        self.draft.name_parts(workspace, symbol, ["result".to_owned()].into_iter().chain(names).collect());
        let workspace = &*workspace;
        let together = |parts: &[Term]| tuple.map_or(parts[0], |id| workspace.apply(Op::Construct(id, 0), parts));
        let result = |call| tuple.map_or(call, |_| workspace.field(0, 0, call));

        // The recursive calls come first, since the trees that they return are in the answers.
        let mut images: Vec<(Term, Term)> = Vec::new();
        let mut trees: Vec<(Term, Term)> = Vec::new();
        for &call in &self.calls {
            let mut args = select(&workspace.args(call));
            for index in &down {
                let position = self.params.iter().position(|&param| param == index.list).expect("it is a parameter");
                let Some(tree) = self.tree_for(workspace, index, workspace.args(call)[position]) else {
                    return Ok(None);
                };
                args.push(tree);
            }
            let args =
                args.into_iter().map(|arg| workspace.replace(workspace.replace(arg, answers), &images)).collect_vec();
            if up.iter().any(|index| workspace.variables(&args).contains(&index.variable)) {
                return Ok(None);
            }
            let new = workspace.call(symbol, &args);
            images.push((workspace.replace(call, answers), result(new)));
            trees.extend((1..).zip(&up).map(|(place, index)| (index.variable, workspace.field(0, place, new))));
        }
        let mut turn = body;
        if tuple.is_some() {
            let Some([is_done, done, step]) = workspace.as_ite(body) else { return Ok(None) };
            let (mut ends, mut steps) = (vec![done], vec![step]);
            for index in &up {
                let (last, next) = match workspace.is_variable(index.list) {
                    true if is_done == workspace.apply(Op::Is(0), &[index.list]) => {
                        (empty_like(workspace, index.list), index.list)
                    }
                    true => return Ok(None),
                    false => (done, step),
                };
                let Some(next) = self.tree_for(workspace, index, next) else { return Ok(None) };
                ends.push(self.tree_for(workspace, index, last).unwrap_or(workspace.call(index.builder, &[last])));
                steps.push(next);
            }
            turn = workspace.ite(is_done, together(&ends), together(&steps));
        }
        let turn = workspace.replace(workspace.replace(workspace.replace(turn, answers), &images), &trees);
        let turn = Unfolder::cautious(workspace).normalise(turn)?;

        let mut comment = vec![workspace.comment_on(self.host)];
        for index in &self.indices {
            let list = if workspace.is_variable(index.list) {
                workspace.variable_name(index.list)
            } else {
                "the result".into()
            };
            let name = workspace.variable_name(index.variable);
            let holds = index.entry.describe(workspace, &list)?;
            comment.push(match index.course {
                Course::Up => format!("Also returns a search tree of {holds}."),
                _ => format!("{name} is a search tree of {holds}."),
            });
        }
        let domain = workspace.at(workspace.domain_of(self.host)?, self.host, &self.params);
        self.draft.define(symbol, comment.join("\n").trim().to_owned(), turn);
        self.draft.advise(symbol, Advice { domain: Some(domain), measure: workspace.measure_at(own)? });
        let start = workspace.call(symbol, &[select(&self.params), passed].concat());
        let invariant =
            if tuple.is_some() { workspace.eq(start, together(&returned)) } else { workspace.eq(own, start) };
        self.draft.claim(vec![workspace.provided(domain, invariant)]);
        self.draft.replace(workspace, self.host, &self.params, result(start));
        Ok(Some(self.draft))
    }
}
