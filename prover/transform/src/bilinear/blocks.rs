//! A type of blocks, each of which is one integer or a fixed number of smaller blocks, and its entrywise functions.
//!
//! The smaller blocks may be grouped, as those of a matrix are in rows.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_program::Workspace;
use specc_solver::Prover;
use specc_vm::{DataId, FuncId, Tag, Type};

#[derive(Clone, Copy, PartialEq)]
pub struct Blocks {
    pub id: DataId,
    pub leaf: Tag,
    pub node: Tag,
    pub arity: usize,
}

impl Blocks {
    pub fn of(prover: &Prover, ty: Type) -> Option<Blocks> {
        let (Type::Data(id), (leaf, arity)) = (ty, prover.as_blocks(ty)?) else { return None };
        Some(Blocks { id, leaf, node: 1 - leaf, arity })
    }

    pub fn ty(self) -> Type {
        Type::Data(self.id)
    }

    pub fn leaf_of(self, workspace: &Workspace, entry: Term) -> Term {
        workspace.apply(Op::Construct(self.id, self.leaf), &[entry])
    }

    pub fn as_leaf(self, workspace: &Workspace, block: Term) -> Option<Term> {
        (workspace.op(block) == Op::Construct(self.id, self.leaf)).then(|| workspace.args(block)[0])
    }

    /// The block as a node of its own parts.
    pub fn opened(self, workspace: &Workspace, block: Term) -> Term {
        self.with_groups_opened(workspace, workspace.rebuilt(self.id, self.node, block))
    }

    fn with_groups_opened(self, workspace: &Workspace, built: Term) -> Term {
        let opened = |&field: &Term| match workspace.ty(field) {
            Type::Data(id) if id != self.id => self.with_groups_opened(workspace, workspace.rebuilt(id, 0, field)),
            _ => field,
        };
        workspace.apply(workspace.op(built), &workspace.args(built).iter().map(opened).collect_vec())
    }

    /// The smaller blocks in a node.
    pub fn parts(self, workspace: &Workspace, block: Term) -> Vec<Term> {
        let (node, mut parts) = (self.opened(workspace, block), Vec::new());
        let is_smaller = |part| part != node && workspace.ty(part) == self.ty();
        workspace.replace_with(node, |part| is_smaller(part).then_some(part).inspect(|&part| parts.push(part)));
        parts
    }

    /// A value rebuilt with the constructors of `like`. Where that has a leaf, its part is passed through `image`.
    pub fn shaped(self, workspace: &Workspace, like: Term, value: Term, image: &mut dyn FnMut(Term) -> Term) -> Term {
        let (Op::Construct(_, tag), None) = (workspace.op(like), self.as_leaf(workspace, like)) else {
            return image(value);
        };
        let inner = |(index, &like)| self.shaped(workspace, like, workspace.field(tag, index, value), image);
        workspace.apply(workspace.op(like), &workspace.args(like).iter().enumerate().map(inner).collect_vec())
    }

    /// How source writes a leaf.
    pub fn leaf_text(self, workspace: &Workspace, entry: &str) -> String {
        format!("{}({entry})", workspace.program()[self.id].constructors[self.leaf as usize].name)
    }

    /// How source writes a node, given its parts by their numbers from 1.
    pub fn node_text(self, workspace: &Workspace, part: impl FnMut(usize) -> String) -> String {
        self.text_of(workspace, self.id, self.node, &mut (1..).map(part))
    }

    fn text_of(self, workspace: &Workspace, id: DataId, tag: Tag, parts: &mut dyn Iterator<Item = String>) -> String {
        let constructor = &workspace.program()[id].constructors[tag as usize];
        let text = |&field: &Type| match field {
            Type::Data(group) if group != self.id => self.text_of(workspace, group, 0, parts),
            _ => parts.next().expect("the parts are counted without end"),
        };
        format!("{}({})", constructor.name, constructor.fields.iter().map(text).join(", "))
    }

    /// A `match` on two blocks `x` and `y`: leaves `a` and `b`, or nodes `a1`, `a2`, ... and `b1`, `b2`, ...
    pub fn match_text(self, workspace: &Workspace, leaves: Option<&str>, nodes: &str, otherwise: &str) -> String {
        let [a, b] = ["a", "b"].map(|name| self.leaf_text(workspace, name));
        let leaves = leaves.map_or(String::new(), |leaves| format!("({a}, {b}) => {leaves}, "));
        let [a, b] = ["a", "b"].map(|name| self.node_text(workspace, |part| format!("{name}{part}")));
        format!("match (x, y) {{ {leaves}({a}, {b}) => {nodes}, _ => {otherwise} }}")
    }

    /// Defines the depth of a block along its first parts.
    pub fn define_depth(self, workspace: &mut Workspace) -> Result<FuncId> {
        let node = self.node_text(workspace, |part| if part == 1 { "first" } else { "_" }.to_owned());
        let (ty, leaf) = (workspace.type_name(self.ty()), self.leaf_text(workspace, "_"));
        let comment = format!("How many times a {ty} can be split.");
        workspace.write("levels", &comment, |name| {
            format!("(block: {ty}) -> Int {{ match block {{ {leaf} => 0, {node} => 1 + {name}(first) }} }}")
        })
    }
}
