//! What the table holds, said with the original recursion.
//!
//! The model is a set of functions that fill the same shelves by calling the original for each cell. They are never
//! run. The real loops are proved to return what they do, and their laws say what a look-up finds.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Result, refuse};
use specc_loops::{Subproblems, conditional_equation, learn_law};
use specc_program::{Draft, Workspace, realised};
use specc_solver::Advice;
use specc_vm::Type;

use super::blanks::{cell_of, guarded};
use super::layout::{Layout, Level, Storage};
use super::shelf::{Library, Shelf, learn_law_of_loop};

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
        recursion: &Subproblems,
        layout: &Layout,
    ) -> Result<Self> {
        let values = recursion.parts.iter().map(|part| guarded(workspace, &layout.conditions(&part.domain), part.call));
        let values: Vec<Term> = values.try_collect()?;
        let mut content = cell_of(workspace, &values)?;
        let (mut draft, mut shelves, mut contents) = (Draft::default(), Vec::new(), vec![content]);
        for (depth, Level { axis, storage }) in layout.levels.iter().enumerate().rev() {
            let shelf = Shelf::new(workspace, library, *storage, workspace.ty(content))?;
            let places = layout.axes().take(depth + 1).flat_map(|axis| axis.variables());
            let params = places.chain(recursion.inputs.iter().copied()).collect_vec();
            let symbol = draft.declare(workspace, "model", &params, workspace.ty(shelf.empty))?;
            let call = workspace.call(symbol, &params);
            let earlier = shelf.earlier(workspace, axis, workspace.replace(call, &axis.previous(workspace)?));
            draft.define(symbol, String::new(), shelf.filled(workspace, axis, earlier, content)?);
            draft.advise(symbol, Advice { domain: None, measure: vec![axis.position(workspace)?] });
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

    fn learn_laws(&self, workspace: &Workspace, layout: &Layout, depth: usize) -> Result<()> {
        let (Level { axis, storage }, shelf, all) = (&layout.levels[depth], self.shelves[depth], self.contents[depth]);
        let f = workspace.called(all);
        if !workspace.is_total(f)? {
            return refuse("its table is not shown to be finite");
        }
        let inner = layout.axes().nth(depth + 1).map(|axis| axis.at_last()).unwrap_or_default();
        let (content, index) = (workspace.replace(self.contents[depth + 1], &inner), axis.position(workspace)?);
        let (any, previous) = (workspace.fresh(Type::Int), axis.previous(workspace)?);
        let is_filled = [workspace.le(workspace.int(0), any), workspace.le(any, index)];
        let back = |term, distance| axis.back(workspace, distance).map(|place| workspace.replace(term, &place));
        match *storage {
            Storage::Window(width) => {
                // The law for the latest place would hide the others from their own proofs.
                for distance in (0..width).rev().map(|distance| workspace.int(distance)) {
                    let is_filled = [workspace.le(distance, index)];
                    learn_law(workspace, &is_filled, shelf.get(workspace, all, distance), back(content, distance)?)?;
                }
            }
            Storage::Array => {
                let content = back(content, workspace.tidy(workspace.sub(index, any))?)?;
                let law = conditional_equation(workspace, &is_filled, shelf.get(workspace, all, any), content);
                learn_law_of_loop(workspace, law, all, previous)?;
            }
            Storage::List => {
                let onward = [previous, vec![(any, workspace.sub(any, workspace.int(1)))]].concat();
                let (read, content) = (shelf.get(workspace, all, any), back(content, any)?);
                learn_law_of_loop(workspace, conditional_equation(workspace, &is_filled, read, content), all, onward)?;
                if depth > 0 {
                    let conditions = &is_filled[..if axis.is_integer() { 1 } else { 2 }];
                    learn_law(workspace, conditions, shelf.rewound(workspace, all, any), back(all, any)?)?;
                }
            }
        }
        if workspace.functions.is_recursive(f) { workspace.seal_for_now(f) } else { Ok(()) }
    }
}
