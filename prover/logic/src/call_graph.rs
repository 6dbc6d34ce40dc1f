//! What the call graph and the type declarations say, before any proof.

use std::rc::Rc;

use itertools::Itertools;
use petgraph::algo::tarjan_scc;
use petgraph::graphmap::DiGraphMap;
use specc_vm::{DataId, DataType, FuncId, Function, Instr, Operand, Program, Reg, Tag, Type};

#[derive(Default)]
pub struct Functions {
    summaries: Vec<Summary>,
    types: Vec<TypeSummary>,
    imports: u64,
}

#[derive(Clone, Default)]
struct Summary {
    callees: Vec<FuncId>,
    /// The functions that it is mutually recursive with, itself included. Empty if it is not recursive.
    group: Rc<[FuncId]>,
    /// Whether it reaches any recursive function.
    loops: bool,
    height: u64,
    rank: u64,
}

#[derive(Clone, Default)]
struct TypeSummary {
    /// The types that it is mutually recursive with, like [`Summary::group`].
    family: Rc<[DataId]>,
    simplest: Option<Tag>,
}

fn callees(function: &Function) -> Vec<FuncId> {
    let callee = |instr: &Instr| match *instr {
        Instr::Call { callee, .. } | Instr::TailCall { callee, .. } => Some(callee),
        _ => None,
    };
    function.code.iter().filter_map(callee).unique().collect()
}

/// Whether a function of two parameters hands one of them to all its recursive calls as it is.
fn passes_one_on(function: &Function, f: FuncId) -> bool {
    let passes = |instr: &Instr, index: u32| match instr {
        Instr::Call { callee, args, .. } | Instr::TailCall { callee, args } if *callee == f => {
            args[index as usize] == Operand::Reg(Reg(index))
        }
        _ => true,
    };
    (0..2).any(|index| function.code.iter().all(|instr| passes(instr, index)))
}

/// The strongly connected components among the nodes from `first` on, callees first, and whether each has a cycle.
fn components(first: usize, successors: &[Vec<u32>]) -> Vec<(Vec<u32>, bool)> {
    let mut graph = DiGraphMap::<u32, ()>::new();
    for (node, next) in (first as u32..).zip(successors) {
        graph.add_node(node);
        graph.extend(next.iter().filter(|&&other| other as usize >= first).map(|&other| (node, other)));
    }
    let described = |mut nodes: Vec<u32>| {
        nodes.sort_unstable();
        let cyclic = nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]);
        (nodes, cyclic)
    };
    tarjan_scc(&graph).into_iter().map(described).collect()
}

impl Functions {
    /// Takes in the items that were added to the program.
    pub(super) fn extend(&mut self, program: &Program) {
        self.imports += 1;
        self.extend_types(program);
        let first = self.summaries.len();
        let added: Vec<Vec<FuncId>> = program.functions[first..].iter().map(callees).collect();
        self.summaries.resize(program.functions.len(), Summary::default());
        let successors: Vec<Vec<u32>> = added.iter().map(|callees| callees.iter().map(|f| f.0).collect()).collect();
        for (members, cyclic) in components(first, &successors) {
            let members: Vec<FuncId> = members.into_iter().map(FuncId).collect();
            let below = members.iter().flat_map(|f| &added[f.0 as usize - first]).map(|&f| self.summary(f));
            let loops = cyclic || below.clone().any(|callee| callee.loops);
            let height = below.map(|callee| callee.height).max().unwrap_or(0) + u64::from(cyclic);
            let group: Rc<[FuncId]> = if cyclic { members.clone().into() } else { Rc::default() };
            for f in members {
                // Operators such as `++` are what other functions are explained in terms of; later functions were
                // derived from earlier ones.
                let is_binary = program[f].params() == [program[f].result; 2];
                let is_operator = cyclic && height == 1 && is_binary && passes_one_on(&program[f], f);
                let standing = if is_operator { 1 } else { self.imports << 12 | height.min(0xfff) };
                let (callees, rank) = (added[f.0 as usize - first].clone(), standing << 24 | u64::from(f.0));
                self.summaries[f.0 as usize] = Summary { callees, group: group.clone(), loops, height, rank };
            }
        }
    }

    fn extend_types(&mut self, program: &Program) {
        let first = self.types.len();
        self.types.resize(program.types.len(), TypeSummary::default());
        let nested = |data: &DataType| {
            let fields = data.constructors.iter().flat_map(|constructor| &constructor.fields);
            fields.filter_map(|field| if let Type::Data(id) = field { Some(id.0) } else { None }).collect()
        };
        for (members, cyclic) in components(first, &program.types[first..].iter().map(nested).collect::<Vec<_>>()) {
            let family: Rc<[DataId]> = members.iter().filter(|_| cyclic).map(|&id| DataId(id)).collect();
            members.iter().for_each(|&id| self.types[id as usize].family = family.clone());
        }
        // Every type has a finite value, so each round settles at least one more.
        while self.types.iter().any(|summary| summary.simplest.is_none()) {
            let is_settled = |ty: &Type| !matches!(ty, Type::Data(id) if self.types[id.0 as usize].simplest.is_none());
            let simplest = |data: &DataType| {
                let ready =
                    (0..).zip(&data.constructors).filter(|(_, constructor)| constructor.fields.iter().all(is_settled));
                ready.min_by_key(|(_, constructor)| constructor.fields.len()).map(|(tag, _)| tag)
            };
            let round: Vec<Option<Tag>> = program.types.iter().map(simplest).collect();
            self.types.iter_mut().zip(round).for_each(|(summary, tag)| summary.simplest = summary.simplest.or(tag));
        }
    }

    fn summary(&self, f: FuncId) -> &Summary {
        &self.summaries[f.0 as usize]
    }

    pub fn callees(&self, f: FuncId) -> &[FuncId] {
        &self.summary(f).callees
    }

    pub fn group(&self, f: FuncId) -> Rc<[FuncId]> {
        self.summary(f).group.clone()
    }

    pub fn is_recursive(&self, f: FuncId) -> bool {
        !self.summary(f).group.is_empty()
    }

    /// Whether a call can take more than a fixed number of steps.
    pub fn loops(&self, f: FuncId) -> bool {
        self.summary(f).loops
    }

    /// Whether it is a plain recursion from two values of a type to a third, as `++` is.
    pub fn is_operator(&self, f: FuncId) -> bool {
        self.rank(f) >> 24 == 1
    }

    /// Positive and distinct for each function. Rewriting prefers lower ranks.
    pub fn rank(&self, f: FuncId) -> u64 {
        self.summary(f).rank
    }

    /// The roots and all that they call, callees first.
    pub fn reachable(&self, roots: &[FuncId]) -> Vec<FuncId> {
        fn visit(functions: &Functions, f: FuncId, seen: &mut Vec<FuncId>, order: &mut Vec<FuncId>) {
            if !seen.contains(&f) {
                seen.push(f);
                functions.callees(f).iter().for_each(|&callee| visit(functions, callee, seen, order));
                order.push(f);
            }
        }
        let (mut seen, mut order) = (Vec::new(), Vec::new());
        roots.iter().for_each(|&root| visit(self, root, &mut seen, &mut order));
        order
    }

    pub fn family(&self, ty: Type) -> &[DataId] {
        if let Type::Data(id) = ty { &self.types[id.0 as usize].family } else { &[] }
    }

    /// Whether values of the type can contain others of the same type.
    pub fn is_inductive(&self, ty: Type) -> bool {
        !self.family(ty).is_empty()
    }

    /// Whether `inner` is a type through which `outer` recurses.
    pub fn recurses_through(&self, outer: Type, inner: Type) -> bool {
        matches!(inner, Type::Data(id) if self.family(outer).contains(&id))
    }

    /// The constructor of the shallowest value.
    pub(super) fn simplest_constructor(&self, id: DataId) -> Tag {
        self.types[id.0 as usize].simplest.expect("every type has a finite value")
    }
}
