//! The operations on each kind of storage, for one type of content.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Binding, OrRefuse, Result};
use specc_loops::{Lists, conditional_equation, learn_law, nth};
use specc_program::Workspace;
use specc_solver::{Context, Induction};
use specc_verify::{Contract, Ledger, Meaning, Problem};
use specc_vm::{FuncId, Type};

use super::axis::Axis;
use super::blanks::blank;
use super::layout::Storage;

#[derive(Clone, Copy)]
pub struct Shelf {
    pub empty: Term,
    /// What stands for a content that is not there.
    blank: Term,
    form: Form,
}

#[derive(Clone, Copy)]
enum Form {
    Latest,
    Tuple,
    List { nth: FuncId, lists: Lists },
    Array(Arrays),
}

impl Shelf {
    pub fn new(workspace: &mut Workspace, library: &mut Library, storage: Storage, content: Type) -> Result<Shelf> {
        let (ty, form) = match storage {
            Storage::Window(1) => (content, Form::Latest),
            Storage::Window(width) => (Type::Data(workspace.tuple_type(&vec![content; width])?), Form::Tuple),
            Storage::List => {
                let ty = workspace.named_type(&format!("List<{}>", workspace.type_name(content)))?;
                let list = workspace.fresh(ty);
                (ty, Form::List { nth: nth(workspace, ty)?, lists: Lists::of(workspace, list)? })
            }
            Storage::Array => {
                let arrays = library.arrays(workspace, content)?;
                (workspace.program()[arrays.with_entry].result, Form::Array(arrays))
            }
        };
        Ok(Shelf { empty: blank(workspace, ty)?, blank: blank(workspace, content)?, form })
    }

    /// The body of a loop along an axis, given its call for the previous place and the content of the present one.
    pub fn filled(self, workspace: &Workspace, axis: &Axis, earlier: Term, content: Term) -> Result<Term> {
        let longer = match self.form {
            Form::Latest => content,
            Form::Tuple => {
                let kept = (1..workspace.args(self.empty).len()).map(|index| workspace.field(0, index - 1, earlier));
                workspace.apply(workspace.op(self.empty), &[content].into_iter().chain(kept).collect_vec())
            }
            Form::List { .. } => workspace.cons(content, earlier),
            Form::Array(arrays) => workspace.call(arrays.with_entry, &[earlier, axis.position(workspace)?, content]),
        };
        Ok(if axis.is_integer() { workspace.ite(axis.is_start(workspace), self.empty, longer) } else { longer })
    }

    /// What a loop has put on the shelf before the present place.
    pub fn earlier(self, workspace: &Workspace, axis: &Axis, previous: Term) -> Term {
        if axis.is_integer() { previous } else { workspace.ite(axis.is_start(workspace), self.empty, previous) }
    }

    /// The content with this index in an array, or this far behind the latest in any other storage.
    pub fn get(self, workspace: &Workspace, shelf: Term, place: Term) -> Term {
        match self.form {
            Form::Latest => shelf,
            Form::Tuple => {
                let index = workspace.as_int(place).and_then(|index| usize::try_from(index).ok());
                workspace.field(0, index.expect("a window is read at constant distances"), shelf)
            }
            Form::List { nth, .. } => workspace.call(nth, &[shelf, place, self.blank]),
            Form::Array(arrays) => arrays.entry(workspace, shelf, place),
        }
    }

    /// A list as it was some places earlier.
    pub fn rewound(self, workspace: &Workspace, shelf: Term, distance: Term) -> Term {
        let Form::List { lists, .. } = self.form else { unreachable!("only a list is walked along") };
        lists.drop(workspace, shelf, distance)
    }
}

/// The library's functions on one type of array.
#[derive(Clone, Copy)]
pub struct Arrays {
    entry: FuncId,
    with_entry: FuncId,
    array_of: FuncId,
}

impl Arrays {
    pub fn entry(self, workspace: &Workspace, array: Term, index: Term) -> Term {
        workspace.call(self.entry, &[array, index])
    }
}

/// What has been proved so far, and the types of array that this includes.
#[derive(Default)]
pub struct Library {
    pub ledger: Ledger,
    arrays: Vec<(Type, Arrays)>,
    converted: Vec<Type>,
}

impl Library {
    /// Proves what an entry is after a change, and that both take a logarithm of the index.
    pub fn arrays(&mut self, workspace: &mut Workspace, content: Type) -> Result<Arrays> {
        if let Some(&(_, arrays)) = self.arrays.iter().find(|(ty, _)| *ty == content) {
            return Ok(arrays);
        }
        let [value, i, j] = [content, Type::Int, Type::Int].map(|ty| workspace.fresh(ty));
        let text = "prelude::entry(prelude::with_entry(prelude::array_of([], b, b, a), b, a), prelude::log2(b))";
        let calls = workspace.expression(text, &[value, i], content)?;
        workspace.admit_all_in(calls)?;
        let [changed, logarithm] = workspace.operands(calls);
        let made = workspace.args(changed)[0];
        let [entry, with_entry, array_of] = [calls, changed, made].map(|call| workspace.called(call));
        let (arrays, array) = (Arrays { entry, with_entry, array_of }, workspace.fresh(workspace.ty(changed)));
        let changed = workspace.call(with_entry, &[array, i, value]);
        let turns = Some(workspace.with_argument(logarithm, 0, workspace.add(i, workspace.int(1))));
        for call in [arrays.entry(workspace, array, i), changed] {
            let contract = Contract { call, given: Vec::new(), meaning: Meaning::Unstated, turns };
            self.ledger.prove(workspace, &Problem::default(), contract)?;
        }
        let expected = workspace.ite(workspace.eq(i, j), value, arrays.entry(workspace, array, j));
        let naturals = [i, j].map(|index| workspace.le(workspace.int(0), index));
        learn_law(workspace, &naturals, arrays.entry(workspace, changed, j), expected)?;
        workspace.seal_for_now(with_entry)?;
        self.arrays.push((content, arrays));
        Ok(arrays)
    }

    /// An array that agrees with `nth(list, i, default)` for `i` in `0..count`.
    pub fn array_of(&mut self, workspace: &mut Workspace, [list, count, default]: [Term; 3]) -> Result<(Arrays, Term)> {
        let content = workspace.ty(default);
        let (arrays, zero) = (self.arrays(workspace, content)?, workspace.int(0));
        if !self.converted.contains(&content) {
            self.converted.push(content);
            let (params, i) = (workspace.named_parameters(arrays.array_of), workspace.fresh(Type::Int));
            let call = workspace.call(arrays.array_of, &params);
            let [list, from, end, default] = workspace.operands(call);
            let turns = Some(workspace.max(workspace.sub(end, from), zero));
            let problem = Problem { inputs: vec![end], given: Vec::new(), sizes: vec![workspace.max(end, zero)] };
            let contract = Contract { call, given: Vec::new(), meaning: Meaning::Unstated, turns };
            self.ledger.prove(workspace, &problem, contract)?;
            let element = nth(workspace, workspace.ty(list))?;
            let element = workspace.call(element, &[list, workspace.sub(i, from), default]);
            let is_inside = [workspace.le(zero, from), workspace.le(from, i), workspace.lt(i, end)];
            let onward = vec![(list, workspace.field(1, 1, list)), (from, workspace.add(from, workspace.int(1)))];
            let law = conditional_equation(workspace, &is_inside, arrays.entry(workspace, call, i), element);
            learn_law_of_loop(workspace, law, call, onward)?;
            workspace.seal_for_now(arrays.array_of)?;
        }
        Ok((arrays, workspace.call(arrays.array_of, &[list, zero, count, default])))
    }
}

/// Proves a law by following a loop for one turn, and rewrites with it. `onward` leads to the next turn.
pub fn learn_law_of_loop(workspace: &Workspace, law: Term, call: Term, onward: Binding) -> Result<()> {
    let mut induction = Induction::on(workspace, law, workspace.measure_at(call)?);
    let hypothesis = induction.hypothesis(&onward)?;
    let unfolding = Context::new(workspace).unfolding(workspace.called(call), call)?;
    let unfolded = workspace.rewrite_everywhere(law, &[unfolding.or_refuse("its table is not shown to be finite")?])?;
    let step = workspace.with_sealed(&[call], || workspace.prove_from(vec![hypothesis], unfolded.term))?;
    let step = workspace.chain(unfolded, step.or_refuse("what its table holds was not proved")?.into())?;
    workspace.learn_directed(&induction.conclude(workspace.proof_of(step)?)?)
}
