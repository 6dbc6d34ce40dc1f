//! Reads a bilinear block recursion off its definition: what it makes of two leaves, and the tensor of one level.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::{OrRefuse, Result};
use specc_program::Decline::Needs;
use specc_program::{Outcome, Unfolder, Workspace};
use specc_solver::Context;
use specc_vm::{Arith, FuncId, Int, Type};

use super::blocks::Blocks;
use super::scheme::{MAX_SIZE, Tensor};

/// What a parameter of a function on blocks is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Block,
    /// It counts down with the depth of the blocks.
    Level,
    /// It stays as it is, as a modulus does.
    Fixed,
}

#[derive(Clone)]
pub struct Operation {
    pub f: FuncId,
    pub roles: Vec<Role>,
}

/// A cell of the result, as the forms of the tensor that add up to it, each over one component of the products.
pub type Cell = Vec<(usize, usize)>;

/// A component of the product of two parts, those parts, and a sign.
type Summand = (usize, [usize; 2], i32);

const PRODUCT: &str = "a product of two blocks, each of which is an integer or a fixed number of smaller blocks";
const BILINEAR: &str = "a result that adds up products of one part of each block";

pub struct Product {
    pub operation: Operation,
    pub operands: Blocks,
    pub results: Blocks,
    /// The variables for the entries of two leaves, and for a fixed parameter.
    pub entries: [Term; 2],
    pub fixed: Term,
    pub modulus: Option<Term>,
    /// The result for two leaves. Where it has a leaf, the result for any two blocks has a *component* as deep as they.
    pub of_leaves: Term,
    /// For each component, its parts.
    pub cells: Vec<Vec<Cell>>,
    pub tensor: Tensor,
}

impl Operation {
    pub fn of(workspace: &Workspace, f: FuncId) -> Result<Option<Operation>> {
        let varies = workspace.definition(f)?.varies.clone();
        let role = |(&ty, varies)| match ty {
            Type::Int => Some(if varies { Role::Level } else { Role::Fixed }),
            _ => Blocks::of(workspace, ty).map(|_| Role::Block),
        };
        let roles: Option<Vec<Role>> = workspace.program()[f].params().iter().zip(varies).map(role).collect();
        Ok(roles.map(|roles| Operation { f, roles }))
    }

    pub fn on(&self, workspace: &Workspace, blocks: &[Term], level: Term, fixed: Term) -> Term {
        let mut blocks = blocks.iter();
        let argument = |role: &Role| match role {
            Role::Block => *blocks.next().expect("there is a block for each such parameter"),
            Role::Level => level,
            Role::Fixed => fixed,
        };
        workspace.call(self.f, &self.roles.iter().map(argument).collect_vec())
    }

    /// The arguments of a call that play a role.
    pub fn arguments(&self, workspace: &Workspace, call: Term, role: Role) -> Vec<Term> {
        workspace.args(call).iter().zip(&self.roles).filter(|(_, own)| **own == role).map(|(&arg, _)| arg).collect()
    }
}

/// The body of a call on blocks that are nodes, where the formula holds.
pub fn body_on_nodes(workspace: &Workspace, call: Term, known: Term) -> Result<Term> {
    let open = |arg| Blocks::of(workspace, workspace.ty(arg)).map_or(arg, |blocks| blocks.opened(workspace, arg));
    let (f, args) = (workspace.called(call), workspace.args(call).iter().copied().map(open).collect_vec());
    let mut body = workspace.body_at(workspace.call(f, &args))?;
    let group = workspace.functions.group(f);
    for _ in 1..group.len() {
        let is_partner = |part| workspace.callee(part).is_some_and(|g| g != f && group.contains(&g));
        body = workspace.transform(body, |part| if is_partner(part) { workspace.body_at(part) } else { Ok(part) })?;
    }
    normalised(workspace, body, known)
}

pub fn normalised(workspace: &Workspace, term: Term, known: Term) -> Result<Term> {
    let mut unfolder = Unfolder::thorough(workspace);
    unfolder.context = Context::new(workspace).assuming((known, true))?.or_refuse("its blocks cannot be split")?;
    unfolder.normalise(term)
}

impl Product {
    pub fn read(workspace: &Workspace, f: FuncId) -> Outcome<Product> {
        let params = workspace.parameters(f);
        let (integers, blocks): (Vec<Term>, Vec<_>) = params.iter().partition(|&&it| workspace.ty(it) == Type::Int);
        let (&[x, y], ..=2) = (&blocks[..], integers.len()) else { return Err(Needs(PRODUCT)) };
        let operands = Blocks::of(workspace, workspace.ty(x)).filter(|blocks| blocks.ty() == workspace.ty(y));
        let operands = operands.ok_or(Needs(PRODUCT))?;
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let are_positive = workspace.all(&integers.iter().map(|&n| workspace.le(one, n)).collect_vec());
        let step = body_on_nodes(workspace, workspace.call(f, &params), are_positive)?;
        let calls = workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(f));
        let role = |(position, &param): (usize, &Term)| {
            let next = calls.iter().map(|&call| workspace.args(call)[position]).all_equal_value().ok();
            match workspace.ty(param) {
                Type::Int if next == Some(param) => Some(Role::Fixed),
                Type::Int => (next == Some(workspace.sub(param, one))).then_some(Role::Level),
                _ => Some(Role::Block),
            }
        };
        let roles = params.iter().enumerate().map(role).collect::<Option<Vec<Role>>>();
        let operation = Operation { f, roles: roles.filter(|_| calls.len() > operands.arity).ok_or(Needs(PRODUCT))? };

        let [a, b, fixed] = ["a", "b", "modulus"].map(|name| workspace.named_variable(name, Type::Int));
        let leaves = operation.on(workspace, &[a, b].map(|entry| operands.leaf_of(workspace, entry)), zero, fixed);
        let of_leaves = Unfolder::thorough(workspace).unfold(leaves)?;
        let inside = workspace.record_parts(of_leaves)[0];
        let results = Blocks::of(workspace, workspace.ty(inside)).ok_or(Needs(PRODUCT))?;
        let divisor = |part| Some(workspace.as_binary(Op::Arith(Arith::Rem), part)?[1]);
        let modulus = workspace.subterms(&[of_leaves]).into_iter().find_map(divisor);
        let step = workspace.at(step, f, &workspace.args(operation.on(workspace, &[x, y], one, fixed)));
        let (entries, cells, tensor) = ([a, b], Vec::new(), Tensor::default());
        let product = Product { operation, operands, results, entries, fixed, modulus, of_leaves, cells, tensor };
        product.with_tensor(workspace, step, [x, y])
    }

    /// Works out one level above the leaves, with a variable for each entry that a recursive call returns.
    fn with_tensor(mut self, workspace: &Workspace, step: Term, operands: [Term; 2]) -> Outcome<Product> {
        let parts = operands.map(|operand| self.operands.parts(workspace, operand));
        let (mut images, mut unknowns) = (Vec::new(), Vec::new());
        for call in workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(self.operation.f)) {
            let factors = self.operation.arguments(workspace, call, Role::Block);
            let place = |side: usize| parts[side].iter().position(|&part| part == factors[side]).ok_or(Needs(BILINEAR));
            let (pair, first) = ([place(0)?, place(1)?], unknowns.len());
            let result = self.results.shaped(workspace, self.of_leaves, call, &mut |_| {
                unknowns.push((workspace.fresh(Type::Int), (unknowns.len() - first, pair, 1)));
                self.results.leaf_of(workspace, unknowns[unknowns.len() - 1].0)
            });
            images.push((call, result));
        }
        let nothing = self.operands.leaf_of(workspace, workspace.int(0));
        images.extend(parts.iter().flatten().map(|&part| (part, nothing)));
        let result = Unfolder::thorough(workspace).normalise(workspace.replace(step, &images))?;

        let mut forms: Vec<Vec<([usize; 2], i32)>> = Vec::new();
        for component in self.components(workspace, result) {
            let mut cells = Vec::new();
            for part in self.results.parts(workspace, workspace.computed_throughout(component)?) {
                let entry =
                    self.results.as_leaf(workspace, workspace.computed_throughout(part)?).ok_or(Needs(BILINEAR))?;
                let (terms, mut cell) = (self.summands(workspace, entry, &unknowns)?, Cell::new());
                for (source, terms) in &terms.into_iter().sorted().chunk_by(|&(source, ..)| source) {
                    let form = terms.map(|(_, pair, coefficient)| (pair, coefficient)).collect_vec();
                    forms.extend((!forms.contains(&form)).then(|| form.clone()));
                    cell.push((source, forms.iter().position(|known| *known == form).expect("it was added")));
                }
                cells.push(cell);
            }
            self.cells.push(cells);
        }
        for (index, form) in forms.iter().enumerate() {
            self.tensor.entries.extend(form.iter().map(|&([i, j], coefficient)| ([i, j, index], coefficient)));
        }
        self.tensor.sizes = [self.operands.arity, self.operands.arity, forms.len()];
        Needs("blocks of fewer parts").unless(self.tensor.sizes.iter().all(|&size| size <= MAX_SIZE)).map(|()| self)
    }

    /// An entry as a sum of the unknowns, each added or subtracted.
    fn summands(&self, workspace: &Workspace, entry: Term, unknowns: &[(Term, Summand)]) -> Outcome<Vec<Summand>> {
        let unreduced = workspace.transform(entry, |part| {
            let remainder = workspace.as_binary(Op::Arith(Arith::Rem), part);
            Ok(remainder.filter(|&[_, modulus]| Some(modulus) == self.modulus).map_or(part, |[dividend, _]| dividend))
        })?;
        let term = |(monomial, coefficient): (&Vec<Term>, &Int)| {
            let &(_, (component, pair, _)) = unknowns.iter().find(|(unknown, ..)| *monomial == [*unknown])?;
            let sign = i32::try_from(coefficient).ok().filter(|sign| sign.abs() == 1)?;
            Some((component, pair, if self.has_signs(workspace) { sign } else { 1 }))
        };
        let terms: Option<Vec<Summand>> = workspace.polynomial(unreduced)?.iter().map(term).collect();
        terms.filter(|terms| !terms.is_empty()).ok_or(Needs(BILINEAR))
    }

    /// Whether subtracting differs from adding.
    pub fn has_signs(&self, workspace: &Workspace) -> bool {
        self.modulus != Some(workspace.int(2))
    }

    pub fn components(&self, workspace: &Workspace, result: Term) -> Vec<Term> {
        let mut components = Vec::new();
        self.results.shaped(workspace, self.of_leaves, result, &mut |component| {
            components.push(component);
            component
        });
        components
    }

    /// The blocks in a result, each with the number of levels that it has above its components.
    pub fn holders(&self, workspace: &Workspace, result: Term) -> Vec<(Term, usize)> {
        let height = |like: Term| {
            let like = workspace.computed_throughout(like).unwrap_or(like);
            let is_node = |&block: &Term| workspace.op(block) == Op::Construct(self.results.id, self.results.node);
            let firsts = std::iter::successors(Some(like), |&block| workspace.args(block).first().copied());
            firsts.take_while(|&block| workspace.is_constructed(block)).filter(is_node).count()
        };
        let (holders, likes) = (workspace.record_parts(result), workspace.record_parts(self.of_leaves));
        holders.into_iter().zip(likes.into_iter().map(height)).collect()
    }
}
