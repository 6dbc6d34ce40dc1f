//! Reasons about blocks through their entries: two full blocks of one depth are equal if their entries are, and the
//! entries of sums and differences are sums and differences of integers.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{Fact, OrRefuse, Result};
use specc_program::{Unfolder, Workspace};
use specc_solver::Effort;
use specc_vm::{FuncId, Type};

use super::blocks::Blocks;
use super::level::{Level, UNPROVED, unfolded};
use super::product::{Operation, Role, body_on_nodes};

const EFFORT: Effort = Effort { depth: 0, ..Effort::NORMAL };

/// The functions that proofs about one type of blocks are stated with. No program calls them.
#[derive(Clone)]
pub struct Entries {
    pub blocks: Blocks,
    /// `full(block, k)`: every leaf is `k` levels down.
    pub full: FuncId,
    /// `entry(block, k, path)`. Its `k` lets a rewrite rule speak of the level.
    entry: FuncId,
    /// `differ(a, b, k)`: a path to entries that differ, if there are any.
    differ: FuncId,
    /// Two blocks and a level, which the laws are over.
    variables: [Term; 3],
}

impl Entries {
    pub fn new(workspace: &mut Workspace, blocks: Blocks) -> Result<Entries> {
        let ty = workspace.type_name(blocks.ty());
        let (leaf, node) = (blocks.leaf_text(workspace, "a"), blocks.node_text(workspace, |part| format!("a{part}")));
        let parts = || 1..=blocks.arity;
        let full = workspace.write("is_full", "", |name| {
            let inside = parts().map(|part| format!(" && {name}(a{part}, k - 1)")).join("");
            format!("(x: {ty}, k: Int) -> Bool {{ match x {{ {leaf} => k == 0, {node} => k > 0{inside} }} }}")
        })?;
        let entry = workspace.write("entry_at", "", |name| {
            let inner = |part, path| format!("{name}(a{part}, k - 1, {path})");
            let turn = |part| format!("if turn == {part} {{ {} }} else ", inner(part, "rest"));
            let (end, turns, first) = (inner(1, "[]"), parts().skip(1).map(turn).join(""), inner(1, "rest"));
            let inside = format!("match path {{ [] => {end}, [turn, ..rest] => {turns}{{ {first} }} }}");
            format!("(x: {ty}, k: Int, path: List<Int>) -> Int {{ match x {{ {leaf} => a, {node} => {inside} }} }}")
        })?;
        let (at, name) = (workspace.name_of(entry).to_owned(), workspace.fresh_name("difference_at"));
        let turns = parts().map(|part| {
            let path = format!("{name}(a{part}, b{part}, k - 1)");
            format!("if {at}(a{part}, k - 1, {path}) != {at}(b{part}, k - 1, {path}) {{ [{part}, ..{path}] }} else ")
        });
        let body = blocks.match_text(workspace, None, &format!("{}{{ [] }}", turns.collect::<String>()), "[]");
        let text = format!("fn {name}(x: {ty}, y: {ty}, k: Int) -> List<Int> {{ {body} }}\n");
        let differ = workspace.define(vec![(name, text)])?[0];
        let variables = [blocks.ty(), blocks.ty(), Type::Int].map(|ty| workspace.fresh(ty));
        Ok(Entries { blocks, full, entry, differ, variables })
    }

    pub fn is_full(&self, workspace: &Workspace, block: Term, level: Term) -> Term {
        workspace.call(self.full, &[block, level])
    }

    /// That two full blocks are equal if they agree on a certain entry.
    pub fn extensionality(&self, workspace: &Workspace, operands: [Term; 3]) -> Result<Fact> {
        let [a, b, k] = self.variables;
        let path = workspace.call(self.differ, &[a, b, k]);
        let [left, right] = [a, b].map(|block| workspace.call(self.entry, &[block, k, path]));
        let is_full = |block| self.is_full(workspace, block, k);
        let premise = workspace.all(&[is_full(a), is_full(b), workspace.eq(left, right)]);
        let law = proved(workspace, workspace.implies(premise, workspace.eq(a, b)), path)?;
        workspace.instance(&law, &self.variables.into_iter().zip(operands).collect_vec())
    }

    /// Proves equations between results, which agree down to blocks of the level below, and those in their entries.
    pub fn equate(&self, workspace: &Workspace, level: &mut Level, formula: Term) -> Result<Fact> {
        if let Some([first, rest, _]) = workspace.as_ite(formula) {
            let first = self.equate(workspace, level, first)?;
            return workspace.conjoin(first, self.equate(workspace, level, rest)?);
        }
        let [left, right] = workspace.operands(formula);
        let (left, right) = (level.simplify(left)?, level.simplify(right)?);
        let same = self.same(workspace, level, left.term, right.term)?;
        let back = workspace.symmetric(workspace.proof_of(right)?)?;
        workspace.affirm(workspace.transitive(workspace.transitive(workspace.proof_of(left)?, same)?, back)?)
    }

    fn same(&self, workspace: &Workspace, level: &mut Level, left: Term, right: Term) -> Result<Fact> {
        if left == right {
            return workspace.reflexive(left);
        }
        if workspace.is_constructed(left) && workspace.op(left) == workspace.op(right) {
            let parts = workspace.args(left).to_vec().into_iter().zip(workspace.args(right).to_vec());
            return workspace.congruence(left, parts.map(|(a, b)| self.same(workspace, level, a, b)).try_collect()?);
        }
        workspace.reflect(level.detach(self.extensionality(workspace, [left, right, level.below()])?)?)
    }

    /// An equation between blocks, as one between their entries.
    pub fn observed(&self, workspace: &Workspace, equation: Fact, level: Term) -> Result<Fact> {
        let (equation, path) = (workspace.reflect(equation)?, workspace.fresh(workspace.program()[self.differ].result));
        let entry = workspace.call(self.entry, &[equation.left(), level, path]);
        workspace.affirm(workspace.congruence(entry, vec![equation])?)
    }

    /// That a full block above level 0 is a node.
    pub fn is_node(&self, workspace: &Workspace, block: Term, level: Term) -> Result<Fact> {
        let [a, _, k] = self.variables;
        let is_full = self.is_full(workspace, a, k);
        let tag = workspace.eq(workspace.apply(Op::Is(0), &[a]), workspace.bool(self.blocks.node == 0));
        let law = workspace.implies(workspace.and(is_full, workspace.lt(workspace.int(0), k)), tag);
        workspace.instance(&proved(workspace, law, is_full)?, &[(a, block), (k, level)])
    }

    /// That the parts of a full block are full.
    pub fn laws_of_parts(&self, workspace: &Workspace) -> Result<Vec<Fact>> {
        let [a, _, k] = self.variables;
        let above = self.is_full(workspace, a, workspace.add(k, workspace.int(1)));
        let premise = workspace.and(workspace.le(workspace.int(0), k), above);
        let law = |&part: &Term| proved(workspace, workspace.implies(premise, self.is_full(workspace, part, k)), above);
        self.blocks.parts(workspace, a).iter().map(law).collect()
    }

    /// Given the laws of parts: that an operation keeps blocks full, and does at each entry what it does to leaves.
    pub fn laws_of(&self, workspace: &Workspace, operation: &Operation) -> Result<[Fact; 2]> {
        let [k, fixed] = [(); 2].map(|()| workspace.fresh(Type::Int));
        let operands = operation.roles.iter().filter(|&&role| role == Role::Block);
        let blocks = operands.map(|_| workspace.fresh(self.blocks.ty())).collect_vec();
        let path = workspace.fresh(workspace.program()[self.differ].result);
        let entry = |block| workspace.call(self.entry, &[block, k, path]);
        let leaves = blocks.iter().map(|&block| self.blocks.leaf_of(workspace, entry(block))).collect_vec();
        let leaf = Unfolder::thorough(workspace).unfold(operation.on(workspace, &leaves, workspace.int(0), fixed))?;
        let value = self.blocks.as_leaf(workspace, leaf).or_refuse("its sums do not work entry by entry")?;
        let call = operation.on(workspace, &blocks, k, fixed);
        let premises = blocks.iter().map(|&block| self.is_full(workspace, block, k)).collect_vec();
        let premise = if blocks.is_empty() { workspace.le(workspace.int(0), k) } else { workspace.all(&premises) };
        let known = workspace.and(premise, workspace.not(workspace.le(k, workspace.int(0))));
        let body = body_on_nodes(workspace, call, known)?;
        let unfolding = unfolded(workspace, call, known, body)?;
        let onward = workspace.ite(workspace.apply(Op::Is(0), &[path]), path, workspace.field(1, 1, path));
        let law = |claim| {
            let mut level = Level::above(workspace, premise, k, 0)?;
            let mut facts = vec![level.detach(unfolding.clone())?];
            for inner in workspace.subterms_where(&[body], |part| workspace.callee(part) == Some(operation.f)) {
                let parts = blocks.iter().copied().zip(operation.arguments(workspace, inner, Role::Block));
                facts.push(level.appeal(claim, parts.chain([(path, onward)]).collect())?);
            }
            let step = workspace.with_sealed(&[call], || level.by_cases(false, facts, claim))?;
            level.conclude(step, Vec::new())
        };
        Ok([law(self.is_full(workspace, call, k))?, law(workspace.eq(entry(call), value))?])
    }
}

fn proved(workspace: &Workspace, law: Term, following: Term) -> Result<Fact> {
    workspace.prove_following(law, following, Vec::new(), EFFORT)?.or_refuse(UNPROVED)
}
