//! Which calls are inlined. The answer depends on the code alone, so every run of a program gets the same frames.

use specc_vm::{FuncId, Function, Instr, Program};

/// A function that calls nothing and has no more instructions than this is always inlined.
const TINY: usize = 12;
/// The largest function that is inlined into itself, once.
const MAX_UNROLLED: usize = 24;
const MAX_INLINED: usize = 100;
/// The most instructions that one function gains, apart from tiny ones.
const BUDGET: usize = 240;
const MAX_DEPTH: usize = 12;

pub struct Inlining {
    /// The function being built, then the calls being inlined into it.
    active: Vec<FuncId>,
    budget: usize,
}

impl Inlining {
    pub fn new(root: FuncId) -> Inlining {
        Inlining { active: vec![root], budget: BUDGET }
    }

    /// Decides on a call. If the answer is yes, [`Inlining::leave`] must follow its body.
    pub fn enter(&mut self, program: &Program, id: FuncId) -> bool {
        let callee = &program[id];
        let size = callee.code.len();
        let is_call = |instr: &Instr| matches!(instr, Instr::Call { .. } | Instr::TailCall { .. });
        let cost = if size <= TINY && !callee.code.iter().any(is_call) { 0 } else { size };
        let wanted = match self.active[..] {
            [root] if root == id => size <= MAX_UNROLLED,
            _ => size <= MAX_INLINED && !self.active.contains(&id) && !recurses(callee, id),
        };
        let inlined = wanted && !callee.is_opaque() && cost <= self.budget && self.active.len() < MAX_DEPTH;
        if inlined {
            self.budget -= cost;
            self.active.push(id);
        }
        inlined
    }

    pub fn leave(&mut self) {
        self.active.pop();
    }
}

/// Inlining such a function would only peel off its outermost call.
fn recurses(function: &Function, id: FuncId) -> bool {
    function.code.iter().any(|instr| matches!(instr, Instr::Call { callee, .. } if *callee == id))
}
