//! Reads a bilinear block recursion off its definition: what it makes of two leaves, and the tensor of one level.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{Arith, FuncId, Int, Type};

use super::blocks::Blocks;
use super::scheme::{MAX_SIZE, Tensor};
use crate::auto::Context;
use crate::derive::unfolder::Unfolder;
use crate::meter::Result;
use crate::source::Workspace;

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
pub fn body_on_nodes(workspace: &Workspace, call: Term, known: Term) -> Result<Option<Term>> {
    let f = workspace.callee(call).expect("it is a call");
    let open =
        |&arg: &Term| Blocks::of(workspace, workspace.ty(arg)).map_or(arg, |blocks| blocks.opened(workspace, arg));
    let mut body = workspace.body_at(workspace.call(f, &workspace.args(call).iter().map(open).collect_vec()))?;
    let group = workspace.functions.group(f);
    for _ in 1..group.len() {
        let is_partner = |part| workspace.callee(part).is_some_and(|g| g != f && group.contains(&g));
        body = workspace.transform(body, |part| if is_partner(part) { workspace.body_at(part) } else { Ok(part) })?;
    }
    normalised(workspace, body, known)
}

pub fn normalised(workspace: &Workspace, term: Term, known: Term) -> Result<Option<Term>> {
    let Some(context) = Context::new(workspace).assuming((known, true))? else { return Ok(None) };
    let mut unfolder = Unfolder::thorough(workspace);
    unfolder.context = context;
    unfolder.normalise(term).map(Some)
}

impl Product {
    pub fn read(workspace: &Workspace, f: FuncId) -> Result<Option<Product>> {
        let params = workspace.parameters(f);
        let (blocks, integers): (Vec<Term>, Vec<Term>) =
            params.iter().partition(|&&param| workspace.ty(param) != Type::Int);
        let (&[x, y], true) = (&blocks[..], integers.len() <= 2) else { return Ok(None) };
        let Some(operands) = Blocks::of(workspace, workspace.ty(x)).filter(|blocks| blocks.ty() == workspace.ty(y))
        else {
            return Ok(None);
        };
        let (zero, one) = (workspace.int(0), workspace.int(1));
        let are_positive = workspace.all(&integers.iter().map(|&n| workspace.le(one, n)).collect_vec());
        let Some(step) = body_on_nodes(workspace, workspace.call(f, &params), are_positive)? else { return Ok(None) };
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
        let Some(roles) = roles.filter(|_| calls.len() > operands.arity) else { return Ok(None) };
        let operation = Operation { f, roles };

        let [a, b, fixed] = ["a", "b", "modulus"].map(|name| workspace.named_variable(name, Type::Int));
        let leaves = operation.on(workspace, &[a, b].map(|entry| operands.leaf_of(workspace, entry)), zero, fixed);
        let of_leaves = Unfolder::thorough(workspace).unfold(leaves)?;
        let inside = workspace.record_parts(of_leaves)[0];
        let Some(results) = Blocks::of(workspace, workspace.ty(inside)) else { return Ok(None) };
        let modulus = workspace
            .subterms(&[of_leaves])
            .into_iter()
            .find_map(|part| workspace.as_binary(Op::Arith(Arith::Rem), part));
        let tensor = Tensor { sizes: [operands.arity, operands.arity, 0], entries: Vec::new() };
        let modulus = modulus.map(|[_, modulus]| modulus);
        let mut product = Product {
            operation,
            operands,
            results,
            entries: [a, b],
            fixed,
            modulus,
            of_leaves,
            cells: Vec::new(),
            tensor,
        };
        let own = product.operation.on(workspace, &[x, y], one, fixed);
        let step = workspace.replace(step, &workspace.binding(f, &workspace.args(own)));
        Ok(product.read_tensor(workspace, step, [x, y])?.map(|()| product))
    }

    /// Works out one level above the leaves, with a variable for each entry that a recursive call returns.
    fn read_tensor(&mut self, workspace: &Workspace, step: Term, operands: [Term; 2]) -> Result<Option<()>> {
        let parts = operands.map(|operand| self.operands.parts(workspace, operand));
        let (mut images, mut unknowns) = (Vec::new(), Vec::new());
        for call in workspace.subterms_where(&[step], |part| workspace.callee(part) == Some(self.operation.f)) {
            let factors = self.operation.arguments(workspace, call, Role::Block);
            let [Some(i), Some(j)] = [0, 1].map(|side| parts[side].iter().position(|&part| part == factors[side]))
            else {
                return Ok(None);
            };
            let first = unknowns.len();
            let result = self.shaped(workspace, call, &mut |_| {
                unknowns.push((workspace.fresh(Type::Int), [i, j], unknowns.len() - first));
                self.results.leaf_of(workspace, unknowns[unknowns.len() - 1].0)
            });
            images.push((call, result));
        }
        let nothing = self.operands.leaf_of(workspace, workspace.int(0));
        images.extend(parts.iter().flat_map(|parts| parts.iter()).map(|&part| (part, nothing)));
        let result = Unfolder::thorough(workspace).normalise(workspace.replace(step, &images))?;

        let mut forms: Vec<Vec<([usize; 2], i32)>> = Vec::new();
        for component in self.components(workspace, result) {
            let component = workspace.transform(component, |part| Ok(workspace.computed(part)))?;
            let mut cells = Vec::new();
            for part in self.results.parts(workspace, component) {
                let part = workspace.transform(part, |part| Ok(workspace.computed(part)))?;
                let Some(entry) = self.results.as_leaf(workspace, part) else { return Ok(None) };
                let Some(terms) = self.linear_form(workspace, entry, &unknowns)? else { return Ok(None) };
                let mut cell = Cell::new();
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
        self.tensor.sizes[2] = forms.len();
        Ok(self.tensor.sizes.iter().all(|&size| size <= MAX_SIZE).then_some(()))
    }

    /// An entry as a sum of the unknowns, each added or subtracted.
    fn linear_form(
        &self,
        workspace: &Workspace,
        entry: Term,
        unknowns: &[(Term, [usize; 2], usize)],
    ) -> Result<Option<Vec<Summand>>> {
        let unreduced = workspace.transform(entry, |part| {
            let remainder = workspace.as_binary(Op::Arith(Arith::Rem), part);
            Ok(remainder.filter(|&[_, modulus]| Some(modulus) == self.modulus).map_or(part, |[dividend, _]| dividend))
        })?;
        let term = |(monomial, coefficient): (&Vec<Term>, &Int)| {
            let &(_, pair, component) = unknowns.iter().find(|(unknown, ..)| *monomial == [*unknown])?;
            let sign = i32::try_from(coefficient).ok().filter(|sign| sign.abs() == 1)?;
            Some((component, pair, if self.has_signs(workspace) { sign } else { 1 }))
        };
        Ok(workspace
            .polynomial(unreduced)?
            .iter()
            .map(term)
            .collect::<Option<Vec<_>>>()
            .filter(|terms| !terms.is_empty()))
    }

    /// Whether subtracting differs from adding.
    pub fn has_signs(&self, workspace: &Workspace) -> bool {
        self.modulus != Some(workspace.int(2))
    }

    /// A result rebuilt down to its components, each of which is passed through `component`.
    pub fn shaped(&self, workspace: &Workspace, result: Term, component: &mut dyn FnMut(Term) -> Term) -> Term {
        self.shaped_like(workspace, self.of_leaves, result, component)
    }

    fn shaped_like(
        &self,
        workspace: &Workspace,
        like: Term,
        part: Term,
        component: &mut dyn FnMut(Term) -> Term,
    ) -> Term {
        let (Op::Construct(_, tag), None) = (workspace.op(like), self.results.as_leaf(workspace, like)) else {
            return component(part);
        };
        let inner = |(index, &like)| self.shaped_like(workspace, like, workspace.field(tag, index, part), component);
        workspace.apply(workspace.op(like), &workspace.args(like).iter().enumerate().map(inner).collect_vec())
    }

    pub fn components(&self, workspace: &Workspace, result: Term) -> Vec<Term> {
        let mut components = Vec::new();
        self.shaped(workspace, result, &mut |component| {
            components.push(component);
            component
        });
        components
    }

    /// The blocks in a result, each with the number of levels that it has above its components.
    pub fn holders(&self, workspace: &Workspace, result: Term) -> Vec<(Term, usize)> {
        let height = |like: Term| {
            let like = workspace.transform(like, |part| Ok(workspace.computed(part))).unwrap_or(like);
            let is_node = |&block: &Term| workspace.op(block) == Op::Construct(self.results.id, self.results.node);
            let firsts = std::iter::successors(Some(like), |&block| workspace.args(block).first().copied());
            firsts.take_while(|&block| workspace.is_constructed(block)).filter(is_node).count()
        };
        workspace
            .record_parts(result)
            .into_iter()
            .zip(workspace.record_parts(self.of_leaves).into_iter().map(height))
            .collect()
    }
}
