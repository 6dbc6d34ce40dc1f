//! What the table holds, said with the original recursion.
//!
//! The model is a set of functions that fill the same shelves by calling the original for each cell. They are never
//! run. The real loops are proved to return what they do, and their laws say what a look-up finds.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::Type;

use super::layout::{Layout, Level, Storage};
use super::recursion::Recursion;
use super::shelf::{Library, Shelf};
use crate::auto::Advice;
use crate::meter::{Result, refuse};
use crate::source::{Draft, Workspace, realised};

pub struct Model {
    /// For each level.
    pub shelves: Vec<Shelf>,
    /// For each level, its shelf when the loop has done the present place; and at the end, the present cell.
    pub contents: Vec<Term>,
}

impl Model {
    pub fn new(
        workspace: &mut Workspace,
        library: &mut Library,
        recursion: &Recursion,
        layout: &Layout,
    ) -> Result<Model> {
        let mut values = Vec::new();
        for part in &recursion.parts {
            values.push(guarded(workspace, &[&part.domain[..], &layout.cones].concat(), part.call)?);
        }
        let mut content = cell_of(workspace, &values)?;
        let (mut draft, mut shelves, mut contents) = (Draft::default(), Vec::new(), vec![content]);
        for (depth, Level { axis, storage }) in layout.levels.iter().enumerate().rev() {
            let shelf = Shelf::new(workspace, library, *storage, workspace.ty(content))?;
            let places = layout.levels[..=depth].iter().flat_map(|level| level.axis.variables());
            let params = places.chain(recursion.inputs.iter().copied()).collect_vec();
            let symbol = draft.declare(workspace, "model", &params, workspace.ty(shelf.empty))?;
            let call = workspace.call(symbol, &params);
            let earlier = shelf.earlier(workspace, axis, workspace.replace(call, &axis.previous(workspace)?));
            draft.define(symbol, String::new(), shelf.filled(workspace, axis, earlier, content)?);
            draft.advise(symbol, Advice { domain: None, measure: vec![axis.index(workspace, axis.coordinate)?] });
            content = workspace.replace(call, &axis.at_last());
            shelves.insert(0, shelf);
            contents.insert(0, call);
        }
        let compiled = draft.compile_with_copies(workspace)?;
        let contents = contents.into_iter().map(|term| realised(workspace, term, &compiled)).collect::<Result<_>>()?;
        let model = Model { shelves, contents };
        (0..layout.levels.len()).rev().try_for_each(|depth| model.learn_laws(workspace, layout, depth))?;
        Ok(model)
    }

    /// What a level puts on its shelf at the present place.
    fn content(&self, workspace: &Workspace, layout: &Layout, depth: usize) -> Term {
        let inner = layout.levels.get(depth + 1).map(|level| level.axis.at_last());
        workspace.replace(self.contents[depth + 1], &inner.unwrap_or_default())
    }

    fn learn_laws(&self, workspace: &Workspace, layout: &Layout, depth: usize) -> Result<()> {
        let (Level { axis, storage }, shelf, all) = (&layout.levels[depth], self.shelves[depth], self.contents[depth]);
        let f = workspace.callee(all).expect("it is a call");
        if !workspace.is_total(f)? {
            return refuse("the table is not shown to be finite");
        }
        let (content, index) = (self.content(workspace, layout, depth), axis.index(workspace, axis.coordinate)?);
        let (any, previous) = (workspace.fresh(Type::Int), axis.previous(workspace)?);
        let is_filled = [workspace.le(workspace.int(0), any), workspace.le(any, index)];
        let back =
            |term, distance| Ok::<_, crate::meter::Stop>(workspace.replace(term, &axis.back(workspace, distance)?));
        match *storage {
            Storage::Window(width) => {
                // The law for the latest place would hide the others from their own proofs.
                for distance in (0..width).rev().map(|distance| workspace.int(distance)) {
                    let is_filled = [workspace.le(distance, index)];
                    workspace.learn_law(&is_filled, shelf.get(workspace, all, distance), back(content, distance)?)?;
                }
            }
            Storage::Array => {
                let content = back(content, workspace.tidy(workspace.sub(index, any))?)?;
                workspace.learn_law_of_loop(&is_filled, [shelf.get(workspace, all, any), content], all, previous)?;
            }
            Storage::List => {
                let onward = [previous, vec![(any, workspace.sub(any, workspace.int(1)))]].concat();
                workspace.learn_law_of_loop(
                    &is_filled,
                    [shelf.get(workspace, all, any), back(content, any)?],
                    all,
                    onward,
                )?;
                if depth > 0 {
                    let conditions = &is_filled[..if axis.is_integer() { 1 } else { 2 }];
                    workspace.learn_law(conditions, shelf.rewound(workspace, all, any), back(all, any)?)?;
                }
            }
        }
        if workspace.functions.is_recursive(f) { workspace.seal_for_now(f) } else { Ok(()) }
    }
}

/// What stands where no call ever looks.
pub fn blank(workspace: &Workspace, ty: Type) -> Result<Term> {
    workspace.default_value(ty).map_or_else(|| refuse("a cell has no blank value"), Ok)
}

/// The value where the conditions hold, and a blank elsewhere.
pub fn guarded(workspace: &Workspace, conditions: &[Term], value: Term) -> Result<Term> {
    let Some((&first, rest)) = conditions.split_first() else { return Ok(value) };
    let blank = blank(workspace, workspace.ty(value))?;
    // A test of a constructor becomes a `match`, which names the fields for all that follows.
    let is_match = |test| matches!(workspace.op(test), Op::Is(_));
    Ok(match workspace.as_negation(first) {
        Some(test) if is_match(test) => workspace.ite(test, blank, guarded(workspace, rest, value)?),
        _ if is_match(first) => workspace.ite(first, guarded(workspace, rest, value)?, blank),
        _ => workspace.ite(workspace.all(conditions), value, blank),
    })
}

/// A cell that holds one value for each part.
pub fn cell_of(workspace: &mut Workspace, values: &[Term]) -> Result<Term> {
    if let [only] = *values {
        return Ok(only);
    }
    let id = workspace.tuple_type(&values.iter().map(|&value| workspace.ty(value)).collect_vec())?;
    Ok(workspace.apply(Op::Construct(id, 0), values))
}

impl Draft {
    /// Compiles the functions, and learns that the copies which source needed are their originals.
    pub(super) fn compile_with_copies(
        &mut self,
        workspace: &mut Workspace,
    ) -> Result<Vec<(specc_vm::FuncId, specc_vm::FuncId)>> {
        let compiled = self.compile(workspace)?;
        let real = |symbol| compiled.iter().find(|(declared, _)| *declared == symbol).expect("it was compiled").1;
        for group in self.copy_invariants(workspace, false, &real)? {
            let Some(laws) = workspace.prove_together(&group, crate::auto::Effort::NORMAL)? else {
                return refuse("a copy differs");
            };
            laws.iter().try_for_each(|law| workspace.learn_directed(law))?;
        }
        Ok(compiled)
    }
}
