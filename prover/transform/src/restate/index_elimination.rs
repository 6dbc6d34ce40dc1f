//! Index elimination: a loop over the positions of a list walks along it, with the part already seen beside it.
//!
//! ```text
//! before  [sum(take(xs, i)) for i in 0..len(xs)]
//! after   walk([], xs)    walk(seen, [x, ..rest]) = [sum(seen), ..walk(seen ++ [x], rest)]
//! ```
//!
//! At position `len(seen)` of `seen ++ rest`, `take` is `seen`, `drop` is `rest` and `nth` is the head of `rest`. Which
//! function is which is found by testing, so the user's own copies do as well, and inner loops shift along too. The
//! loop must count from 0 or 1 to the length, give or take a constant, and reads may look one place back at most.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Unfolder, Version, Workspace};
use specc_vm::{FuncId, Int, Type};

use crate::Transformation;

const NO_POSITIONS: Decline = Needs("a loop over the positions of a list, which reads the list at or after each");

/// Makes the walk's call from `seen`, `rest` and the arguments of the loop's.
type Onward<'a> = &'a dyn Fn(Term, Term, &[Term]) -> Term;

/// A list split at the loop's position.
struct Cursor {
    seen: Term,
    rest: Term,
    whole: Term,
    position: Term,
    /// `prelude::last(seen, default)`, over a variable for the default.
    last: (Term, Term),
    /// The laws found so far, each after those that its proof needs.
    laws: Vec<Term>,
}

pub struct IndexElimination;

impl Transformation for IndexElimination {
    const NAME: &str = "index elimination";
    const TAKES_ANY_FUNCTION: bool = true;
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        let (params, body) = workspace.view(host)?;
        let is_other_loop = |call| workspace.is_loop(call) && !workspace.recurses(host, call);
        NO_POSITIONS.unless_any(workspace.subterms_where(&[body], is_other_loop), |call| {
            let mut draft = Draft::default();
            let restated = as_walk(workspace, &mut draft, call)?;
            draft.replace(workspace, host, &params, workspace.replace(body, &[(call, restated)]));
            draft.commit(workspace, base, format!("restating: {} walks along the list", workspace.phrase(call)?))
        })
    }
}

fn as_walk(workspace: &mut Workspace, draft: &mut Draft, call: Term) -> Outcome<Term> {
    let (f, args) = (workspace.called(call), workspace.args(call));
    let (counter, end) = workspace.counted_loop(f)?.ok_or(NO_POSITIONS)?;
    let limit = workspace.polynomial(args[end])?;
    let start = workspace.as_int(args[counter]).filter(|start| (Int::ZERO..=Int::ONE).contains(start));
    let (Some(start), &[length]) = (start, &workspace.atoms(&limit)[..]) else { return Err(NO_POSITIONS) };
    let (Some(_), &[list]) = (workspace.callee(length), &*workspace.args(length)) else { return Err(NO_POSITIONS) };
    let position = args.iter().position(|&arg| arg == list).ok_or(NO_POSITIONS)?;
    NO_POSITIONS.unless(limit.coefficient(&[length]) == Int::ONE)?;
    let mut cursor = Cursor::over(workspace, length)?;

    let mut general = workspace.named_parameters(f);
    let beyond = workspace.add(workspace.with_argument(length, 0, cursor.rest), workspace.int(limit.coefficient(&[])));
    general[end] = workspace.tidy(workspace.add(cursor.position, beyond))?;
    (general[counter], general[position]) = (cursor.position, cursor.whole);
    let (meaning, known) = (workspace.call(f, &general), cursor.laws.len());
    let turn = cursor.shifted(workspace, Unfolder::cautious(workspace).unfold(meaning)?, f, 0)?;
    NO_POSITIONS.unless(cursor.laws.len() > known)?;
    // What still looks at the whole list gets it as a parameter.
    let whole = workspace.named_variable(&workspace.gist(list), workspace.ty(list));
    let turn = workspace.replace(turn, &[(cursor.whole, whole)]);
    let hidden = |part| (workspace.callee(part) == Some(f)).then(|| workspace.fresh(workspace.ty(part)));
    let needs_whole = workspace.contains(workspace.replace_with(turn, hidden), whole);
    let mut others = (0..args.len()).filter(|index| ![counter, end, position].contains(index)).collect_vec();
    others.extend(needs_whole.then_some(position));
    let arguments =
        |seen, rest, args: &[Term]| [seen, rest].into_iter().chain(others.iter().map(|&at| args[at])).collect_vec();
    general[position] = whole;
    let variables = arguments(cursor.seen, cursor.rest, &general);

    let symbol = draft.declare(workspace, &format!("{}_walk", workspace.stem(f)), &variables, workspace.ty(call))?;
    let onward = |seen, rest, args: &[Term]| workspace.call(symbol, &arguments(seen, rest, args));
    let definition = cursor.definition(workspace, f, turn, &onward)?;
    draft.define(symbol, "Walks along a list that is seen ++ rest.".to_owned(), definition);
    cursor.laws.iter().for_each(|&law| draft.claim(vec![law]));
    let invariant = workspace.eq(workspace.call(symbol, &variables), meaning);
    let is_split = if needs_whole { workspace.eq(whole, cursor.whole) } else { workspace.bool(true) };
    draft.claim(vec![workspace.provided(is_split, invariant)]);

    let empty = workspace.empty_list(workspace.ty(list));
    if start == Int::ZERO {
        return Ok(onward(empty, list, &args));
    }
    let nothing = Unfolder::new(workspace).normalise(workspace.replace(call, &[(list, empty)]))?;
    let first = workspace.cons(workspace.field(1, 0, list), empty);
    Ok(workspace.ite(workspace.is_none(list), nothing, onward(first, workspace.field(1, 1, list), &args)))
}

impl Cursor {
    fn over(workspace: &mut Workspace, length: Term) -> Outcome<Cursor> {
        let ty = workspace.ty(workspace.args(length)[0]);
        let element = workspace.element_of(ty).ok_or(NO_POSITIONS)?;
        let [seen, rest] = ["seen", "rest"].map(|name| workspace.named_variable(name, ty));
        let default = workspace.fresh(element);
        let whole = workspace.expression("a ++ b", &[seen, rest], ty)?;
        let last = (workspace.expression("prelude::last(a, b)", &[seen, default], element)?, default);
        let of = |list| workspace.with_argument(length, 0, list);
        let [a, b, c] = [(); 3].map(|()| workspace.fresh(ty));
        let join = |x, y| workspace.apply(workspace.op(whole), &[x, y]);
        let empty = workspace.empty_list(ty);
        let laws = vec![
            workspace.eq(of(whole), workspace.add(of(seen), of(rest))),
            workspace.eq(join(join(a, b), c), join(a, join(b, c))),
            workspace.eq(join(a, empty), a),
        ];
        NO_POSITIONS.unless(workspace.survives_tests(laws[0])?)?;
        Ok(Cursor { seen, rest, whole, position: of(seen), last, laws })
    }

    /// One turn of the loop for an empty `rest` and one for any other.
    fn definition(&self, workspace: &Workspace, f: FuncId, turn: Term, onward: Onward) -> Outcome<Term> {
        let (head, tail) = (workspace.fresh(workspace.ty(self.last.1)), workspace.fresh(workspace.ty(self.rest)));
        let empty = workspace.empty_list(workspace.ty(self.rest));
        let [single, filled] = [empty, tail].map(|rest| workspace.cons(head, rest));
        let at_end = Unfolder::new(workspace).normalise(workspace.replace(turn, &[(self.rest, empty)]))?;
        let longer = workspace.with_argument(self.whole, 1, single);
        let goes_on = |part| workspace.callee(part) == Some(f);
        let redirect = |part| Ok(if goes_on(part) { onward(longer, tail, &workspace.args(part)) } else { part });
        // An inner loop keeps its `len(rest)`, by which it is recognised in its turn.
        let is_counted =
            |part| workspace.is_loop(part) && matches!(workspace.counted_loop(workspace.called(part)), Ok(Some(_)));
        let open = |part| if part == self.rest { Some(filled) } else { is_counted(part).then_some(part) };
        let opened = workspace.replace_with(workspace.transform(turn, redirect)?, open);
        let step = Unfolder::cautious(workspace).normalise(opened)?;
        let fields = [(head, workspace.field(1, 0, self.rest)), (tail, workspace.field(1, 1, self.rest))];
        let step = workspace.replace(step, &fields);
        Needs("a loop that stops at the end of its list").unless(!workspace.any_subterm(at_end, goes_on))?;
        Ok(workspace.ite(workspace.is_none(self.rest), at_end, workspace.rerolled(step)))
    }

    /// Moves each call on the whole list at an offset from the position, other than those of `own`, to `rest`.
    fn shifted(&mut self, workspace: &Workspace, term: Term, own: FuncId, depth: u32) -> Result<Term> {
        let append = workspace.op(self.whole);
        workspace.transform(term, |part| {
            let is_split = |&arg: &Term| workspace.op(arg) == append && workspace.args(arg)[0] == self.seen;
            let is_other_loop = workspace.is_loop(part) && workspace.called(part) != own;
            match workspace.args(part).iter().position(is_split) {
                Some(list) if is_other_loop && depth < 3 => self.shifted_call(workspace, part, list, depth),
                _ => Ok(part),
            }
        })
    }

    /// The same for one call, which has the whole list at position `list`.
    fn shifted_call(&mut self, workspace: &Workspace, call: Term, list: usize, depth: u32) -> Result<Term> {
        // The law is about any offsets; `actual` takes it back to these.
        let (mut far, mut actual, mut floors) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &arg) in workspace.args(call).iter().enumerate() {
            let ty = workspace.ty(arg);
            let variable = if index == list { self.rest } else { workspace.fresh(ty) };
            if index == list {
                actual.push((variable, workspace.args(arg)[1]));
                far.push(self.whole);
            } else if ty == Type::Int && workspace.polynomial(arg)?.coefficient(&[self.position]) == Int::ONE {
                actual.push((variable, workspace.tidy(workspace.sub(arg, self.position))?));
                floors.push(workspace.le(workspace.int(0), variable));
                far.push(workspace.add(self.position, variable));
            } else {
                actual.push((variable, arg));
                far.push(variable);
            }
        }
        let (f, variables) = (workspace.called(call), actual.iter().map(|&(variable, _)| variable).collect_vec());
        let (far, near) = (workspace.call(f, &far), workspace.call(f, &variables));
        if floors.iter().any(|&floor| workspace.computed(workspace.replace(floor, &actual)) == workspace.bool(false)) {
            return self.looking_back(workspace, call);
        }
        let is_list = workspace.ty(near) == workspace.ty(self.seen);
        let after_seen = is_list.then(|| workspace.with_argument(self.whole, 1, near));
        for moved in [near].into_iter().chain(after_seen).filter(|_| !floors.is_empty()) {
            let law = workspace.implies(workspace.all(&floors), workspace.eq(far, moved));
            if workspace.survives_tests(law)? {
                if !self.laws.iter().any(|&known| workspace.canonical(known).0 == workspace.canonical(law).0) {
                    // An inner loop shifts because the calls in its body do.
                    if !workspace.definition(f)?.is_structural {
                        self.shifted(workspace, Unfolder::cautious(workspace).unfold(far)?, f, depth + 1)?;
                    }
                    self.laws.push(law);
                }
                return Unfolder::cautious(workspace).normalise(workspace.replace(moved, &actual));
            }
        }
        Ok(call)
    }

    /// One place back is the last element seen, with the call's own last argument as the default.
    fn looking_back(&mut self, workspace: &Workspace, call: Term) -> Result<Term> {
        let ((last, default), position) = (self.last, workspace.args(call).len() - 1);
        let given = workspace.args(call)[position];
        if [workspace.ty(call), workspace.ty(given)] == [workspace.ty(last); 2] {
            let law = workspace.eq(workspace.with_argument(call, position, default), last);
            if workspace.survives_tests(law)? {
                self.laws.push(law);
                return Ok(workspace.replace(last, &[(default, given)]));
            }
        }
        Ok(call)
    }
}
