//! Writes out the functions of a product: its sums and differences, the schoolbook method and the faster one.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_logic::Result;
use specc_program::Workspace;
use specc_vm::FuncId;

use super::blocks::Blocks;
use super::product::{Cell, Operation, Product, Role};
use super::scheme::Scheme;

pub struct Program<'p> {
    pub product: &'p Product,
    /// The sum and the difference of two operands, and of two components of results.
    pub on_operands: [Operation; 2],
    pub on_results: [Operation; 2],
}

impl<'p> Program<'p> {
    pub fn new(workspace: &mut Workspace, product: &'p Product) -> Result<Program<'p>> {
        let has_signs = product.has_signs(workspace);
        let mut entrywise = |blocks| -> Result<[Operation; 2]> {
            let sum = define_entrywise(workspace, product, blocks, '+')?;
            Ok([sum.clone(), if has_signs { define_entrywise(workspace, product, blocks, '-')? } else { sum }])
        };
        let on_operands = entrywise(product.operands)?;
        let on_results =
            if product.results == product.operands { on_operands.clone() } else { entrywise(product.results)? };
        Ok(Program { product, on_operands, on_results })
    }

    /// The product by the scheme that the user wrote, on the functions whose laws and bounds are known.
    pub fn define_schoolbook(&self, workspace: &mut Workspace, scheme: &Scheme) -> Result<Operation> {
        let product = self.product;
        let variables = [&product.entries[..], &[product.fixed]].concat();
        let leaves = workspace.print(&variables, product.of_leaves)?.1;
        let leaves = if leaves.starts_with("let ") { format!("{{ {leaves} }}") } else { leaves };
        let name = workspace.fresh_name(&format!("{}_schoolbook", workspace.stem(product.operation.f)));
        let nodes = self.level_text(workspace, scheme, &format!("{name}("))?;
        let body = product.operands.match_text(workspace, Some(&leaves), &nodes, &self.fallback(workspace)?);
        let comment = format!("// The schoolbook method: {} products of parts.", scheme.0.len());
        let text = format!("{comment}\nfn {name}({} {{ {body} }}\n", self.heading(workspace));
        Ok(Operation { f: workspace.define(vec![(name, text)])?[0], roles: self.on_operands[0].roles.clone() })
    }

    pub fn define_fast(
        &self,
        workspace: &mut Workspace,
        scheme: &Scheme,
        small: FuncId,
        cut_off: u32,
    ) -> Result<Operation> {
        let name = workspace.fresh_name(&format!("{}_low_rank", workspace.stem(self.product.operation.f)));
        let nodes = self.level_text(workspace, scheme, &format!("{name}(k - 1, "))?;
        let large = self.product.operands.match_text(workspace, None, &nodes, &self.fallback(workspace)?);
        let small = format!("{}(x, y{})", workspace.name_of(small), fixed_text(self.product, ""));
        let comment = format!(
            "// The product of two blocks that can be split k times, from {} products of parts. On small blocks the\n\
             // additions would cost more than that saves.",
            scheme.0.len()
        );
        let body = format!("if k <= {cut_off} {{ {small} }} else {{ {large} }}");
        let text = format!("{comment}\nfn {name}(k: Int, {} {{ {body} }}\n", self.heading(workspace));
        let roles = [&[Role::Level], &self.on_operands[0].roles[..]].concat();
        Ok(Operation { f: workspace.define(vec![(name, text)])?[0], roles })
    }

    fn heading(&self, workspace: &Workspace) -> String {
        let operand = workspace.type_name(self.product.operands.ty());
        let result = workspace.type_name(workspace.ty(self.product.of_leaves));
        format!("x: {operand}, y: {operand}{}) -> {result}", fixed_text(self.product, ": Int"))
    }

    /// The result for blocks of different depths, which never come up.
    fn fallback(&self, workspace: &Workspace) -> Result<String> {
        let ty = workspace.ty(self.product.of_leaves);
        let default = workspace.default_value(ty).filter(|_| ty != self.product.operands.ty());
        default.map_or(Ok("x".to_owned()), |default| workspace.phrase(default))
    }

    /// The terms with coefficient 1 added up, less those with coefficient -1.
    fn sum_text(&self, workspace: &Workspace, operations: &[Operation; 2], terms: Vec<(i32, String)>) -> String {
        let terms = terms.into_iter().filter(|(sign, _)| *sign != 0).sorted_by_key(|(sign, _)| -sign);
        let combine = |(_, sum), (sign, term): (i32, String)| {
            let name = workspace.name_of(operations[usize::from(sign < 0)].f);
            (1, format!("{name}({sum}, {term}{})", fixed_text(self.product, "")))
        };
        terms.reduce(combine).expect("a sum has a term").1
    }

    /// One level of the recursion on nodes. `callee` is how a recursive call starts.
    fn level_text(&self, workspace: &Workspace, scheme: &Scheme, callee: &str) -> Result<String> {
        let (product, fixed) = (self.product, fixed_text(self.product, ""));
        let factor = |coefficients: &[i32], name: &str| {
            let terms = (1..).zip(coefficients).map(|(part, &sign)| (sign, format!("{name}{part}")));
            self.sum_text(workspace, &self.on_operands, terms.collect())
        };
        let call = |[a, b, _]: &[Vec<i32>; 3]| format!("{callee}{}, {}{fixed})", factor(a, "a"), factor(b, "b"));
        let (calls, is_whole) = (scheme.0.iter().map(call).collect_vec(), product.cells.len() == 1);
        let forms = product.cells.iter().flatten().flatten().map(|&(_, form)| form);
        let users = |t: usize| forms.clone().filter(|&form| scheme.0[t][2][form] != 0).count();
        let is_inline = is_whole && (0..calls.len()).all(|t| users(t) == 1);
        let component = |t: usize, source: usize| match (is_inline, is_whole) {
            (true, _) => calls[t].clone(),
            (_, true) => format!("m{}", t + 1),
            _ => format!("m{}_{}", t + 1, source + 1),
        };
        let cell = |cell: &Cell| {
            let terms = cell.iter().cartesian_product(0..calls.len());
            let terms = terms.map(|(&(source, form), t)| (scheme.0[t][2][form], component(t, source)));
            self.sum_text(workspace, &self.on_results, terms.collect())
        };
        let node = |cells: &Vec<Cell>| product.results.node_text(workspace, |part| cell(&cells[part - 1]));
        let result = self.shape_text(workspace, product.of_leaves, &mut product.cells.iter().map(node));
        if is_inline {
            return Ok(result);
        }
        let pattern = |t| self.shape_text(workspace, product.of_leaves, &mut (0..).map(|source| component(t, source)));
        if product.holders(workspace, product.of_leaves).iter().all(|&(_, height)| height == 0) {
            let lets = calls.iter().enumerate().map(|(t, call)| format!("let {} = {call};", pattern(t))).join(" ");
            return Ok(format!("{{ {lets} {result} }}"));
        }
        let (patterns, fallback) = ((0..calls.len()).map(pattern).join(", "), self.fallback(workspace)?);
        Ok(format!("match ({}) {{ ({patterns}) => {result}, _ => {fallback} }}", calls.join(", ")))
    }

    /// The constructors of a result around its components.
    fn shape_text(&self, workspace: &Workspace, like: Term, components: &mut dyn Iterator<Item = String>) -> String {
        let (Op::Construct(id, tag), None) = (workspace.op(like), self.product.results.as_leaf(workspace, like)) else {
            return components.next().expect("there is one for each leaf");
        };
        let parts = workspace.args(like).iter().map(|&part| self.shape_text(workspace, part, components)).join(", ");
        format!("{}({parts})", workspace.program()[id].constructors[tag as usize].name)
    }
}

/// The last parameter or argument of each function, if the product has a fixed one.
fn fixed_text(product: &Product, annotation: &str) -> String {
    if product.operation.roles.contains(&Role::Fixed) { format!(", modulus{annotation}") } else { String::new() }
}

fn define_entrywise(workspace: &mut Workspace, product: &Product, blocks: Blocks, sign: char) -> Result<Operation> {
    let (stem, noun) = if sign == '+' { ("plus", "sum") } else { ("minus", "difference") };
    let entry = match product.modulus {
        Some(sum) if workspace.is_compound_sum(sum) => format!("(a {sign} b) % ({})", workspace.phrase(sum)?),
        Some(modulus) => format!("(a {sign} b) % {}", workspace.phrase(modulus)?),
        None => format!("a {sign} b"),
    };
    let (ty, name) = (workspace.type_name(blocks.ty()), workspace.fresh_name(stem));
    let nodes = blocks.node_text(workspace, |part| format!("{name}(a{part}, b{part}{})", fixed_text(product, "")));
    let body = blocks.match_text(workspace, Some(&blocks.leaf_text(workspace, &entry)), &nodes, "x");
    let heading = format!("(x: {ty}, y: {ty}{}) -> {ty}", fixed_text(product, ": Int"));
    let text = format!("// The {noun} of two blocks, entry by entry.\nfn {name}{heading} {{ {body} }}\n");
    let fixed = product.operation.roles.iter().copied().find(|&role| role == Role::Fixed);
    let roles = [Role::Block; 2].into_iter().chain(fixed).collect();
    Ok(Operation { f: workspace.define(vec![(name, text)])?[0], roles })
}
