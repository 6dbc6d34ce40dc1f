//! From bytecode to [`Code`]. Work may be moved, merged or dropped on the way, but every path keeps its step count.

mod build;
mod emit;
mod frame;
mod graph;
mod inlining;

use rustc_hash::FxHashSet;
use specc_vm::{FuncId, Program};

use crate::LoadError;
use crate::code::Code;
use crate::layout::Layouts;

/// Lowers what `entry` calls in a verified program.
pub fn lower(program: &Program, layouts: &Layouts, entry: FuncId) -> Result<Code, LoadError> {
    let width = |types| layouts.total_width(types) as u32;
    let mut emitter = emit::Emitter::new(entry, width(program[entry].params()), width(&[program[entry].result]));
    let mut seen = FxHashSet::from_iter([entry]);
    let mut pending = vec![entry];
    while let Some(id) = pending.pop() {
        if program[id].is_opaque() {
            return Err(LoadError::Opaque(program[id].name.clone()));
        }
        let mut graph = build::build(program, layouts, id);
        graph.remove_dead_code();
        pending.extend(graph.callees().filter(|&callee| seen.insert(callee)));
        emitter.function(id, &graph);
    }
    emitter.finish()
}
