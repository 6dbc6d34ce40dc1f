//! What can stand in each place of a program, how long that is, and the walk through all programs of one length.

use std::ops::ControlFlow;
use std::sync::Arc;

use itertools::Itertools;
use rustc_hash::FxHashMap;
use specc_vm::{Arith, Compare, Int, Type};

use super::{Node, Shape, Vocabulary};

/// The most parameters of a function that a program defines.
const MAX_ARITY: usize = 3;

/// An open place: the type that it needs, the variables in scope, and the function that it is in.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Hole {
    ty: Type,
    variables: Vec<Type>,
    within: Shape,
    /// Whether it is in a branch. Anywhere else, a recursive call would never end.
    is_guarded: bool,
}

type HoleId = usize;

struct Choice {
    /// `None` stands for every natural number, whose own code follows.
    node: Option<Node>,
    bits: u32,
    /// The places that it opens, the last first.
    opens: Vec<HoleId>,
}

pub struct Enumerator<'v> {
    vocabulary: &'v Vocabulary,
    holes: Vec<(Hole, Option<Arc<[Choice]>>)>,
    ids: FxHashMap<Hole, HoleId>,
}

/// It is given a program, and its path: the programs of one length come in the order of their paths.
type Visit<'a, B> = &'a mut dyn FnMut(&[Node], &[u64]) -> ControlFlow<B>;

struct Walk<'a, B> {
    open: Vec<HoleId>,
    nodes: Vec<Node>,
    path: Vec<u64>,
    from: &'a [u64],
    visit: Visit<'a, B>,
}

/// The length of a natural number of so many binary digits: a Golomb code for that count, then all digits but the first.
fn number_bits(digits: u32) -> u32 {
    3 + digits / 4 + digits.saturating_sub(1)
}

impl<'v> Enumerator<'v> {
    pub fn new(vocabulary: &'v Vocabulary) -> Enumerator<'v> {
        Enumerator { vocabulary, holes: Vec::new(), ids: FxHashMap::default() }
    }

    /// Visits the programs that are exactly `bits` long, from the one with the path `from` on.
    pub fn each<B>(&mut self, bits: u32, from: &[u64], visit: Visit<B>) -> ControlFlow<B> {
        let root = self.intern(Hole::body(&self.vocabulary.shape));
        self.fill(&mut Walk { open: vec![root], nodes: Vec::new(), path: Vec::new(), from, visit }, bits)
    }

    fn fill<B>(&mut self, walk: &mut Walk<B>, left: u32) -> ControlFlow<B> {
        let Some(hole) = walk.open.pop() else {
            return if left == 0 { (walk.visit)(&walk.nodes, &walk.path) } else { ControlFlow::Continue(()) };
        };
        let (choices, others) = (self.choices(hole), walk.open.len());
        for (index, choice) in (0..).zip(&*choices).skip(walk.first() as usize) {
            let Some(left) = left.checked_sub(choice.bits) else { break };
            // Each place that stays open takes a bit at least, and the last choice must use up the length.
            let open = others + choice.opens.len();
            if open > left as usize || (open == 0 && left > 0 && choice.node.is_some()) {
                continue;
            }
            walk.path.push(index);
            walk.open.extend(&choice.opens);
            match &choice.node {
                Some(node) => self.place(walk, node.clone(), left)?,
                None => self.numbers(walk, left)?,
            }
            walk.open.truncate(others);
            walk.path.pop();
        }
        walk.open.push(hole);
        ControlFlow::Continue(())
    }

    fn place<B>(&mut self, walk: &mut Walk<B>, node: Node, left: u32) -> ControlFlow<B> {
        walk.nodes.push(node);
        self.fill(walk, left)?;
        walk.nodes.pop();
        ControlFlow::Continue(())
    }

    fn numbers<B>(&mut self, walk: &mut Walk<B>, left: u32) -> ControlFlow<B> {
        let first = walk.first();
        for digits in 0..u64::BITS {
            let Some(left) = left.checked_sub(number_bits(digits)) else { break };
            if walk.open.len() > left as usize || (walk.open.is_empty() && left > 0) {
                continue;
            }
            for number in first.max((1 << digits) / 2)..1 << digits {
                walk.path.push(number);
                self.place(walk, Node::Number(number.into()), left)?;
                walk.path.pop();
            }
        }
        ControlFlow::Continue(())
    }

    fn intern(&mut self, hole: Hole) -> HoleId {
        *self.ids.entry(hole).or_insert_with_key(|hole| {
            self.holes.push((hole.clone(), None));
            self.holes.len() - 1
        })
    }

    /// The shortest first. Each kind of choice has a weight, which its members share evenly.
    fn choices(&mut self, id: HoleId) -> Arc<[Choice]> {
        if let Some(known) = &self.holes[id].1 {
            return known.clone();
        }
        let mut kinds = self.holes[id].0.kinds(self.vocabulary);
        kinds.retain(|(_, members)| !members.is_empty());
        let total: usize = kinds.iter().map(|(weight, _)| weight).sum();
        let mut choices = Vec::new();
        for (weight, members) in kinds {
            let bits = (total * members.len()).div_ceil(weight).next_power_of_two().ilog2();
            for (node, opens) in members {
                choices.push(Choice { node, bits, opens: opens.into_iter().rev().map(|it| self.intern(it)).collect() });
            }
        }
        choices.sort_by_key(|choice| choice.bits);
        self.holes[id].1.insert(choices.into()).clone()
    }
}

impl<B> Walk<'_, B> {
    /// The first of the next choices that is not before `from`.
    fn first(&self) -> u64 {
        self.from.strip_prefix(&self.path[..]).and_then(|rest| rest.first().copied()).unwrap_or(0)
    }
}

type Members = Vec<(Option<Node>, Vec<Hole>)>;

impl Hole {
    fn body(shape: &Shape) -> Hole {
        Hole { ty: shape.result, variables: shape.params.clone(), within: shape.clone(), is_guarded: false }
    }

    fn of(&self, types: &[Type]) -> Vec<Hole> {
        types.iter().map(|&ty| Hole { ty, ..self.clone() }).collect()
    }

    fn binding(&self, types: &[Type]) -> Hole {
        Hole { variables: [&self.variables, types].concat(), ..self.clone() }
    }

    fn branch(&self, fields: &[Type]) -> Hole {
        Hole { is_guarded: true, ..self.binding(fields) }
    }

    fn kinds(&self, vocabulary: &Vocabulary) -> Vec<(usize, Members)> {
        let (program, ty) = (&vocabulary.program, self.ty);
        let leaf = |node| (Some(node), Vec::new());
        let binary = |node| (Some(node), self.of(&[Type::Int; 2]));

        let variables = self.variables.iter().positions(|&held| held == ty).map(Node::Variable).map(leaf);
        let calls = vocabulary.functions.iter().filter(|(f, _)| program[*f].result == ty);
        let calls = calls.map(|&(f, _)| (Some(Node::Call(f)), self.of(program[f].params())));
        let matches = self.variables.iter().enumerate().filter_map(|(index, &held)| {
            let Type::Data(id) = held else { return None };
            let arms = program[id].constructors.iter().map(|constructor| self.branch(&constructor.fields));
            Some((Some(Node::Match(index, id, ty)), arms.collect()))
        });
        let binding = |&bound: &Type| (Some(Node::Let), [self.of(&[bound]), vec![self.binding(&[bound])]].concat());
        let recursion =
            (self.is_guarded && self.within.result == ty).then(|| (Some(Node::Recur), self.of(&self.within.params)));
        let mut kinds: Vec<(usize, Members)> = vec![
            (32, variables.collect()),
            (24, calls.collect()),
            (8, recursion.into_iter().collect()),
            (6, matches.collect()),
            (4, vec![(Some(Node::If(ty)), [self.of(&[Type::Bool]), vec![self.branch(&[]); 2]].concat())]),
            (4, vocabulary.types.iter().map(binding).collect()),
        ];
        for arity in 1..=MAX_ARITY {
            // The order of parameters makes no difference.
            let definitions = vocabulary.types.iter().copied().combinations_with_replacement(arity).map(|params| {
                let (args, shape) = (self.of(&params), Shape { params, result: ty });
                (Some(Node::Define(shape.clone())), [vec![Hole::body(&shape)], args].concat())
            });
            kinds.push((1, definitions.collect()));
        }
        let constants = vocabulary.constants.iter().cloned().chain([Int::NEG_ONE]).unique();
        match ty {
            Type::Int => kinds.extend([
                (32, vec![(None, Vec::new())]),
                (8, constants.map(Node::Number).map(leaf).collect()),
                (48, Arith::ALL.map(Node::Arith).map(binary).into()),
            ]),
            Type::Bool => kinds.extend([
                (16, [false, true].map(Node::Truth).map(leaf).into()),
                (48, Compare::ALL.map(Node::Compare).map(binary).into()),
            ]),
            Type::Data(id) => {
                let constructors = (0..).zip(&program[id].constructors);
                let values = constructors.map(|(tag, it)| (Some(Node::Construct(id, tag)), self.of(&it.fields)));
                kinds.push((64, values.collect()));
            }
            Type::Opaque(_) => {}
        }
        kinds
    }
}
