//! Sizes for the work that depends on one element of a list: the longest of its lists, or the largest of its numbers.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::Result;
use specc_program::{Draft, Hint, Workspace};
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

use crate::{Lists, nth};

/// A function of a list that is no less than some size of each element.
#[derive(Clone, Copy)]
pub struct Peak {
    function: FuncId,
    /// Whether that size is a length, and not a number that might be huge.
    pub is_length: bool,
}

impl Peak {
    pub fn of(self, workspace: &Workspace, list: Term) -> Option<Term> {
        let fits = workspace.program()[self.function].params() == [workspace.ty(list)];
        fits.then(|| workspace.call(self.function, &[list]))
    }
}

/// The peaks of the lists among the inputs. A number has one only if `counts`, which loops run up to, mention its like.
pub fn peaks(workspace: &mut Workspace, inputs: &[Term], counts: &[Term]) -> Result<Vec<Peak>> {
    let mut peaks = Vec::new();
    for ty in inputs.iter().map(|&input| workspace.ty(input)).unique().collect_vec() {
        let Some(element) = workspace.element_of(ty) else { continue };
        let is_from_list = |part| workspace.args(part).first().is_some_and(|&list| workspace.ty(list) == ty);
        let reads = workspace.subterms_where(counts, |part| workspace.ty(part) == element && is_from_list(part));
        let (counted, element) = (workspace.subterms(counts), workspace.fresh(element));
        for part in workspace.record_parts(element) {
            let is_counted = reads.iter().any(|&read| counted.contains(&workspace.replace(part, &[(element, read)])));
            if workspace.is_list(workspace.ty(part)) {
                let length = Lists::of(workspace, part)?.len(workspace, part);
                peaks.push(Peak { function: define(workspace, "longest", ty, element, length)?, is_length: true });
            } else if workspace.ty(part) == Type::Int && is_counted {
                peaks.push(Peak { function: define(workspace, "largest", ty, element, part)?, is_length: false });
            }
        }
    }
    Ok(peaks)
}

fn define(workspace: &mut Workspace, name: &str, ty: Type, element: Term, size: Term) -> Result<FuncId> {
    let (mut draft, list) = (Draft::default(), workspace.named_variable("items", ty));
    let symbol = draft.declare(workspace, name, &[list], Type::Int)?;
    let first = workspace.replace(size, &[(element, workspace.field(1, 0, list))]);
    let greater = workspace.max(first, workspace.call(symbol, &[workspace.field(1, 1, list)]));
    let noun = if workspace.callee(size).is_some() { "length" } else { "number" };
    let body = workspace.ite(workspace.is_none(list), workspace.int(0), greater);
    draft.define(symbol, format!("The greatest {noun} among the items, or 0."), body);
    let f = draft.compile(workspace)?[0].1;
    workspace.halting(f)?;
    workspace.hint(f, Hint::Magnitude);

    let (nth, index, peak) = (nth(workspace, ty)?, workspace.fresh(Type::Int), workspace.call(f, &[list]));
    let read = workspace.replace(size, &[(element, workspace.call(nth, &[list, index, element]))]);
    let law = workspace.implies(workspace.le(size, workspace.int(0)), workspace.le(read, peak));
    workspace.prove(law, Effort::QUICK)?.iter().try_for_each(|law| workspace.learn(law))?;
    Ok(f)
}
