//! Restates a loop over the positions of a list as a walk along it, with the part already seen beside it.
//!
//! At position `len(seen)` of `seen ++ rest`, `take` is `seen`, `drop` is `rest` and `nth` is the head of `rest`. Which
//! function is which is found by testing, so the user's own copies do as well, and inner loops shift along too.

use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Int, Type};

use super::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::{Draft, Version, Workspace};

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

pub fn walk(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    let (params, body) = workspace.view(host)?;
    for call in workspace.subterms_where(&[body], |call| workspace.is_loop(call) && !workspace.recurses(host, call)) {
        let (f, args) = (workspace.callee(call).expect("it is a call"), workspace.args(call));
        let Some((counter, end)) = workspace.counted_loop(f)? else { continue };
        let (Some(start), limit) = (
            workspace.as_int(args[counter]).filter(|start| (Int::ZERO..=Int::ONE).contains(start)),
            workspace.polynomial(args[end])?,
        ) else {
            continue;
        };
        let [length] = workspace.atoms(&limit)[..] else { continue };
        let (Some(_), &[list]) = (workspace.callee(length), &*workspace.args(length)) else { continue };
        let Some(position) =
            args.iter().position(|&arg| arg == list).filter(|_| limit.coefficient(&[length]) == Int::ONE)
        else {
            continue;
        };
        let Some(mut cursor) = Cursor::over(workspace, length)? else { continue };

        let mut general = workspace.named_parameters(f);
        let mut others: Vec<usize> =
            (0..args.len()).filter(|index| ![counter, end, position].contains(index)).collect();
        let beyond =
            workspace.add(workspace.with_argument(length, 0, cursor.rest), workspace.int(limit.coefficient(&[])));
        (general[counter], general[end], general[position]) =
            (cursor.position, workspace.tidy(workspace.add(cursor.position, beyond))?, cursor.whole);
        let meaning = workspace.call(f, &general);
        let known = cursor.laws.len();
        let turn = cursor.shifted(workspace, Unfolder::cautious(workspace).unfold(meaning)?, f, 0)?;
        if cursor.laws.len() == known {
            continue;
        }
        // What still looks at the whole list gets it as a parameter.
        let whole = workspace.named_variable(&workspace.gist(list), workspace.ty(list));
        let turn = workspace.replace(turn, &[(cursor.whole, whole)]);
        let elsewhere = workspace.replace_with(turn, |part| {
            (workspace.callee(part) == Some(f)).then(|| workspace.fresh(workspace.ty(part)))
        });
        others.extend(workspace.contains(elsewhere, whole).then_some(position));
        let arguments = |seen, rest, args: &[Term]| {
            [seen, rest].into_iter().chain(others.iter().map(|&index| args[index])).collect::<Vec<_>>()
        };
        let variables: Vec<Term> = arguments(cursor.seen, cursor.rest, &general)
            .into_iter()
            .map(|arg| if arg == cursor.whole { whole } else { arg })
            .collect();

        let mut draft = Draft::default();
        let name = format!("{}_walk", workspace.stem(f));
        let symbol = draft.declare(workspace, &name, &variables, workspace.ty(call))?;
        let onward = |seen, rest, args: &[Term]| workspace.call(symbol, &arguments(seen, rest, args));
        let Some(definition) = cursor.definition(workspace, f, turn, &onward)? else { continue };
        draft.define(symbol, "Walks along a list that is seen ++ rest.".to_owned(), definition);
        cursor.laws.iter().for_each(|&law| draft.claim(vec![law]));
        let invariant = workspace.eq(workspace.call(symbol, &variables), meaning);
        let is_split =
            if variables.contains(&whole) { workspace.eq(whole, cursor.whole) } else { workspace.bool(true) };
        draft.claim(vec![workspace.provided(is_split, invariant)]);

        let empty = workspace.empty_list(workspace.ty(list));
        let from = |seen, rest| onward(seen, rest, &args);
        let restated = if start == Int::ZERO {
            from(empty, list)
        } else {
            let nothing = Unfolder::new(workspace).normalise(workspace.replace(call, &[(list, empty)]))?;
            let first = cursor.single(workspace, workspace.field(1, 0, list));
            workspace.ite(workspace.is_none(list), nothing, from(first, workspace.field(1, 1, list)))
        };
        draft.replace(workspace, host, &params, workspace.replace(body, &[(call, restated)]));
        if let Some(version) =
            draft.commit(workspace, base, format!("restating: {} walks along the list", workspace.phrase(call)?))?
        {
            return Ok(Some(version));
        }
    }
    Ok(None)
}

impl Cursor {
    fn over(workspace: &mut Workspace, length: Term) -> Result<Option<Cursor>> {
        let ty = workspace.ty(workspace.args(length)[0]);
        let Some(element) = workspace.element_of(ty) else { return Ok(None) };
        let (seen, rest, default) =
            (workspace.named_variable("seen", ty), workspace.named_variable("rest", ty), workspace.fresh(element));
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
        Ok(workspace.survives_tests(laws[0])?.then_some(Cursor { seen, rest, whole, position: of(seen), last, laws }))
    }

    fn single(&self, workspace: &Workspace, element: Term) -> Term {
        let Type::Data(id) = workspace.ty(self.seen) else { unreachable!("a list is data") };
        workspace.apply(Op::Construct(id, 1), &[element, workspace.apply(Op::Construct(id, 0), &[])])
    }

    /// One turn of the loop for an empty `rest` and one for any other. `onward` makes the call for the next.
    fn definition(
        &self,
        workspace: &Workspace,
        f: FuncId,
        turn: Term,
        onward: &dyn Fn(Term, Term, &[Term]) -> Term,
    ) -> Result<Option<Term>> {
        let (head, tail) = (workspace.fresh(workspace.ty(self.last.1)), workspace.fresh(workspace.ty(self.rest)));
        let filled = workspace.with_argument(self.single(workspace, head), 1, tail);
        let empty = workspace.empty_list(workspace.ty(self.rest));
        let at_end = Unfolder::new(workspace).normalise(workspace.replace(turn, &[(self.rest, empty)]))?;
        let longer = workspace.with_argument(self.whole, 1, self.single(workspace, head));
        let turn = workspace.transform(turn, |part| {
            Ok(if workspace.callee(part) == Some(f) { onward(longer, tail, &workspace.args(part)) } else { part })
        })?;
        // An inner loop keeps its `len(rest)`, by which it is recognised in its turn.
        let is_counted = |part| {
            workspace
                .callee(part)
                .is_some_and(|g| workspace.is_loop(part) && matches!(workspace.counted_loop(g), Ok(Some(_))))
        };
        let opened = workspace
            .replace_with(turn, |part| if part == self.rest { Some(filled) } else { is_counted(part).then_some(part) });
        let step = Unfolder::cautious(workspace).normalise(opened)?;
        let step = workspace
            .replace(step, &[(head, workspace.field(1, 0, self.rest)), (tail, workspace.field(1, 1, self.rest))]);
        let has_turns_left = workspace.any_subterm(at_end, |part| workspace.callee(part) == Some(f));
        Ok((!has_turns_left).then(|| workspace.ite(workspace.is_none(self.rest), at_end, workspace.rerolled(step))))
    }

    /// Moves each call on the whole list at an offset from the position, other than those of `own`, to `rest`.
    fn shifted(&mut self, workspace: &Workspace, term: Term, own: FuncId, depth: u32) -> Result<Term> {
        workspace.transform(term, |part| {
            let is_split =
                |arg: Term| workspace.op(arg) == workspace.op(self.whole) && workspace.args(arg)[0] == self.seen;
            let args = workspace.args(part);
            let Some(f) = workspace.callee(part).filter(|&f| f != own && workspace.is_loop(part) && depth < 3) else {
                return Ok(part);
            };
            let Some(list) = args.iter().position(|&arg| is_split(arg)) else { return Ok(part) };
            // The law is about any offsets; `actual` takes it back to these.
            let (mut far, mut near, mut actual, mut floors) = (Vec::new(), Vec::new(), Vec::new(), Vec::new());
            for (index, &arg) in args.iter().enumerate() {
                let variable = if index == list { self.rest } else { workspace.fresh(workspace.ty(arg)) };
                let is_position = workspace.ty(arg) == Type::Int
                    && workspace.polynomial(arg)?.coefficient(&[self.position]) == Int::ONE;
                let offset = if is_position { workspace.tidy(workspace.sub(arg, self.position))? } else { arg };
                actual.push((variable, if index == list { workspace.args(arg)[1] } else { offset }));
                floors.extend(is_position.then(|| workspace.le(workspace.int(0), variable)));
                far.push(if index == list {
                    self.whole
                } else if is_position {
                    workspace.add(self.position, variable)
                } else {
                    variable
                });
                near.push(variable);
            }
            let (far, near) = (workspace.call(f, &far), workspace.call(f, &near));
            let is_behind =
                |&floor: &Term| workspace.as_bool(workspace.computed(workspace.replace(floor, &actual))) == Some(false);
            if floors.iter().any(is_behind) {
                // One place back is the last element seen, with the call's own last argument as the default.
                let (last, default) = self.last;
                let given = args[args.len() - 1];
                if [workspace.ty(part), workspace.ty(given)] != [workspace.ty(last); 2] {
                    return Ok(part);
                }
                let law = workspace.eq(workspace.with_argument(part, args.len() - 1, default), last);
                if !workspace.survives_tests(law)? {
                    return Ok(part);
                }
                self.laws.push(law);
                return Ok(workspace.replace(last, &[(default, given)]));
            }
            let after_seen =
                (workspace.ty(near) == workspace.ty(self.seen)).then(|| workspace.with_argument(self.whole, 1, near));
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
            Ok(part)
        })
    }
}
