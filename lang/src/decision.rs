//! Turns the patterns of a `match` into a graph of tests. The same graph shows which values no arm covers.
//!
//! A node stands for the arms that can still match, each with the tests it has yet to pass. Equal states share a node,
//! which keeps the graph small where a tree would double with every arm.

use rustc_hash::FxHashMap;
use specc_vm::{Int, Tag};

use crate::definitions::{Definitions, Value, View};
use crate::limits;
use crate::tree::LocalId;
use crate::types::{CONS, Head, LIST, TypeId};

#[derive(Clone, Debug)]
pub enum Pattern {
    Any,
    Bind(LocalId),
    Test(Test, Vec<Pattern>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    Int(Int),
    Bool(bool),
    Tuple(usize),
    Constructor(TypeId, Tag),
}

/// A part of the matched value.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Place(usize);

pub const WHOLE: Place = Place(0);

/// An index into [`Decision::nodes`]. The graph starts at 0.
pub type NodeId = usize;

#[derive(Clone, Debug)]
pub enum Node {
    /// The pattern of this arm matches. Where its guard can fail, the graph goes on.
    Arm {
        arm: usize,
        otherwise: Option<NodeId>,
    },
    /// The cases are in the order of their tags. Only integers have an `otherwise`.
    Switch {
        place: Place,
        cases: Vec<(Test, NodeId)>,
        otherwise: Option<NodeId>,
    },
    Uncovered,
}

#[derive(Debug)]
pub struct Decision {
    /// What it was made from, an arm at a time.
    pub patterns: Vec<Pattern>,
    pub nodes: Vec<Node>,
    /// For each arm, where its variables are found.
    pub bindings: Vec<Vec<(LocalId, Place)>>,
    fields: FxHashMap<(Place, Tag, usize), Place>,
}

pub enum Flaw {
    /// With a value that no arm matches, as a pattern.
    Uncovered(String),
    TooComplex,
}

impl Test {
    pub fn tag(&self) -> Tag {
        if let Test::Constructor(_, tag) = self { *tag } else { 0 }
    }
}

impl Decision {
    /// Takes each arm's pattern, and whether it has a guard.
    pub fn new(view: View, arms: &[(Pattern, bool)]) -> Result<Decision, Flaw> {
        let patterns = arms.iter().map(|(pattern, _)| pattern.clone()).collect();
        let mut decision = Decision { patterns, nodes: Vec::new(), bindings: Vec::new(), fields: FxHashMap::default() };
        let mut rows = Vec::new();
        for (pattern, guarded) in arms {
            let (mut tests, mut bindings) = (Vec::new(), Vec::new());
            decision.flatten(pattern, WHOLE, &mut tests, &mut bindings);
            decision.bindings.push(bindings);
            rows.push(Row { tests, guarded: *guarded });
        }

        let mut graph = Builder::new(view.defs, &rows).build((0..rows.len()).filter(|&arm| !rows[arm].guarded))?;
        if let Some(uncovered) = graph.nodes.iter().position(|node| matches!(node, Node::Uncovered)) {
            return Err(Flaw::Uncovered(decision.example(view, &graph.facts_at(uncovered), WHOLE)));
        }
        if rows.iter().any(|row| row.guarded) {
            graph = Builder::new(view.defs, &rows).build(0..rows.len())?;
        }
        Ok(Decision { nodes: graph.nodes, ..decision })
    }

    /// Matches anything and binds nothing.
    pub fn trivial() -> Decision {
        let nodes = vec![Node::Arm { arm: 0, otherwise: None }];
        Decision { patterns: vec![Pattern::Any], nodes, bindings: vec![Vec::new()], fields: FxHashMap::default() }
    }

    /// The place of a field, if any pattern looks at it.
    pub fn field(&self, place: Place, tag: Tag, index: usize) -> Option<Place> {
        self.fields.get(&(place, tag, index)).copied()
    }

    /// A variable that names this place as a whole.
    pub fn variable_at(&self, place: Place) -> Option<LocalId> {
        self.bindings.iter().flatten().find(|(_, bound)| *bound == place).map(|(local, _)| *local)
    }

    pub fn reaches(&self, wanted: usize) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Arm { arm, .. } if *arm == wanted))
    }

    /// A test comes before the tests of its fields, so the first that remains is always of a value at hand.
    fn flatten(
        &mut self,
        pattern: &Pattern,
        place: Place,
        tests: &mut Vec<(Place, Test)>,
        bindings: &mut Vec<(LocalId, Place)>,
    ) {
        match pattern {
            Pattern::Any => {}
            Pattern::Bind(local) => bindings.push((*local, place)),
            Pattern::Test(test, fields) => {
                tests.push((place, test.clone()));
                for (index, field) in fields.iter().enumerate().filter(|(_, field)| !matches!(field, Pattern::Any)) {
                    let next = Place(self.fields.len() + 1);
                    let inner = *self.fields.entry((place, test.tag(), index)).or_insert(next);
                    self.flatten(field, inner, tests, bindings);
                }
            }
        }
    }

    fn example(&self, view: View, facts: &FxHashMap<Place, Test>, place: Place) -> String {
        let Some(test) = facts.get(&place) else { return "_".to_owned() };
        let field =
            |index| self.field(place, test.tag(), index).map_or("_".to_owned(), |it| self.example(view, facts, it));
        let fields = |count| (0..count).map(field).collect::<Vec<_>>();
        match *test {
            Test::Int(ref value) => value.to_string(),
            Test::Bool(value) => value.to_string(),
            Test::Tuple(count) => view.spell_data(Head::Tuple, &fields(count)),
            Test::Constructor(LIST, CONS) => match field(1).as_str() {
                "_" => format!("[{}, ..]", field(0)),
                "[]" => format!("[{}]", field(0)),
                tail => format!("[{}, {}", field(0), &tail[1..]),
            },
            Test::Constructor(LIST, _) => "[]".to_owned(),
            Test::Constructor(id, tag) => {
                let name = view.spell_value(Value::Constructor(id, tag));
                match view.defs[id].variants[tag as usize].fields.len() {
                    0 => name,
                    count => format!("{name}({})", fields(count).join(", ")),
                }
            }
        }
    }
}

struct Row {
    tests: Vec<(Place, Test)>,
    guarded: bool,
}

/// The arms that can still match, each with the indices of its open tests.
type State = Vec<(usize, Vec<usize>)>;

struct Builder<'a> {
    defs: &'a Definitions,
    rows: &'a [Row],
    nodes: Vec<Node>,
    /// For each node, the outcome that first led to it.
    reached_by: Vec<Option<(NodeId, Place, Test)>>,
    known: FxHashMap<State, NodeId>,
    pending: std::collections::VecDeque<(NodeId, State)>,
    /// For each arm that is reached: its node, and the states in which its guard can fail.
    arms: FxHashMap<usize, (NodeId, Vec<State>)>,
    work: usize,
}

impl<'a> Builder<'a> {
    fn new(defs: &'a Definitions, rows: &'a [Row]) -> Builder<'a> {
        let (known, pending, arms) = Default::default();
        Builder { defs, rows, nodes: Vec::new(), reached_by: Vec::new(), known, pending, arms, work: 0 }
    }

    fn build(mut self, arms: impl Iterator<Item = usize>) -> Result<Self, Flaw> {
        self.node(self.untested(arms), None);
        self.expand()?;
        // A failed guard leads only to later guards, so by its turn all the ways to it are known.
        for arm in (0..self.rows.len()).filter(|&arm| self.rows[arm].guarded) {
            let Some((node, mut states)) = self.arms.remove(&arm) else { continue };
            states.dedup();
            let state = match <[State; 1]>::try_from(states) {
                Ok([only]) => only,
                // The ways here know different things, and the guard is not to be duplicated: start afresh. The
                // earlier arms cannot match any more, but without them the tests would seem to leave a gap.
                Err(_) => {
                    self.untested((arm + 1..self.rows.len()).chain((0..arm).filter(|&it| !self.rows[it].guarded)))
                }
            };
            self.nodes[node] = Node::Arm { arm, otherwise: Some(self.node(state, None)) };
            self.expand()?;
        }
        Ok(self)
    }

    fn untested(&self, arms: impl Iterator<Item = usize>) -> State {
        arms.map(|arm| (arm, (0..self.rows[arm].tests.len()).collect())).collect()
    }

    fn node(&mut self, mut state: State, reached_by: Option<(NodeId, Place, Test)>) -> NodeId {
        if let Some(certain) = state.iter().position(|(arm, open)| open.is_empty() && !self.rows[*arm].guarded) {
            state.truncate(certain + 1);
        }
        let fresh = self.nodes.len();
        let (id, node) = match state.first() {
            Some(&(arm, ref open)) if open.is_empty() => {
                let (id, on_failure) = self.arms.entry(arm).or_insert((fresh, Vec::new()));
                on_failure.push(state.split_off(1));
                (*id, Node::Arm { arm, otherwise: None })
            }
            _ => {
                let id = *self.known.entry(state.clone()).or_insert(fresh);
                if id == fresh && !state.is_empty() {
                    self.pending.push_back((id, state));
                }
                (id, Node::Uncovered)
            }
        };
        if id == fresh {
            self.nodes.push(node);
            self.reached_by.push(reached_by);
        }
        id
    }

    fn expand(&mut self) -> Result<(), Flaw> {
        while let Some((id, state)) = self.pending.pop_front() {
            let (arm, open) = &state[0];
            let (place, test) = &self.rows[*arm].tests[open[0]];
            let mut cases = Vec::new();
            for outcome in self.outcomes(&state, *place, test) {
                let next = self.assume(&state, *place, &outcome)?;
                cases.push((outcome.clone(), self.node(next, Some((id, *place, outcome)))));
            }
            let otherwise = if matches!(test, Test::Int(_)) { cases.pop().map(|(_, node)| node) } else { None };
            self.nodes[id] = Node::Switch { place: *place, cases, otherwise };
        }
        Ok(())
    }

    /// What testing a place can show. For integers, the last stands for all that no arm names.
    fn outcomes(&self, state: &State, place: Place, test: &Test) -> Vec<Test> {
        match *test {
            Test::Bool(_) => vec![Test::Bool(true), Test::Bool(false)],
            Test::Tuple(_) => vec![test.clone()],
            Test::Constructor(id, _) => {
                (0..self.defs[id].variants.len()).map(|tag| Test::Constructor(id, tag as Tag)).collect()
            }
            Test::Int(_) => {
                let mut seen = rustc_hash::FxHashSet::default();
                let tests = state.iter().flat_map(|(arm, open)| open.iter().map(|&it| &self.rows[*arm].tests[it]));
                let mut named: Vec<_> = tests
                    .filter(|(tested, test)| *tested == place && matches!(test, Test::Int(value) if seen.insert(value)))
                    .map(|(_, test)| test.clone())
                    .collect();
                named.extend((0..=seen.len()).map(Int::from).find(|other| !seen.contains(other)).map(Test::Int));
                named
            }
        }
    }

    fn assume(&mut self, state: &State, place: Place, outcome: &Test) -> Result<State, Flaw> {
        let mut next = State::new();
        for (arm, open) in state {
            let tests = &self.rows[*arm].tests;
            self.work += open.len();
            if open.iter().all(|&it| tests[it].0 != place || tests[it].1 == *outcome) {
                next.push((*arm, open.iter().copied().filter(|&it| tests[it].0 != place).collect()));
            }
        }
        if self.work > limits::MATCH_WORK { Err(Flaw::TooComplex) } else { Ok(next) }
    }

    fn facts_at(&self, mut node: NodeId) -> FxHashMap<Place, Test> {
        let mut facts = FxHashMap::default();
        while let Some((parent, place, outcome)) = &self.reached_by[node] {
            facts.insert(*place, outcome.clone());
            node = *parent;
        }
        facts
    }
}
