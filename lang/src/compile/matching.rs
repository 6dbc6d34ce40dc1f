//! Generates the code of decisions.
//!
//! Each place in the matched value has one register on all paths, so an arm that several paths share finds its
//! variables without a move.

use rustc_hash::FxHashMap;
use specc_vm::{Compare, Operand, Type};

use super::Result;
use super::emit::{Destination, Emitter, Outcome};
use super::graph::{BlockId, Exit};
use crate::decision::{Decision, Node, NodeId, Place, Test, WHOLE};
use crate::tree::{Arm, Expr, ExprKind};

/// The places at hand. A tuple that was never built is absent, and its fields are present.
type Places = FxHashMap<Place, Operand>;

/// Goes on from where the variables of an arm are bound. It is told where a failed guard leads.
type OnArm<'f, E> = &'f mut dyn FnMut(&mut E, usize, Option<BlockId>) -> Result<()>;

impl Emitter<'_, '_> {
    /// `value` generates what follows a `=>`.
    pub fn matching<T>(
        &mut self,
        subject: &Expr,
        decision: &Decision,
        arms: &[Arm<T>],
        value: impl Fn(&mut Self, &T) -> Result<()>,
    ) -> Result<()> {
        let mut places = Places::default();
        self.examine(subject, decision, Some(WHOLE), &mut places)?;
        self.decide(decision, places, &mut |emitter, arm, otherwise| {
            if let (Some(guard), Some(no)) = (&arms[arm].guard, otherwise) {
                let yes = emitter.graph.block();
                emitter.emit(guard, Destination::Branch { yes, no })?;
                if !emitter.graph.enter(yes) {
                    return Ok(());
                }
            }
            value(emitter, &arms[arm].value)
        })
    }

    pub fn binding(&mut self, pattern: &Decision, value: &Expr) -> Result<()> {
        let mut places = Places::default();
        self.examine(value, pattern, Some(WHOLE), &mut places)?;
        self.take_apart(pattern, places)
    }

    pub fn destructure(&mut self, pattern: &Decision, value: Operand) -> Result<()> {
        self.take_apart(pattern, [(WHOLE, value)].into_iter().collect())
    }

    fn take_apart(&mut self, pattern: &Decision, places: Places) -> Result<()> {
        let next = self.graph.block();
        self.decide(pattern, places, &mut |emitter, _, _| {
            emitter.graph.exit(Exit::Goto(next));
            Ok(())
        })?;
        self.graph.enter(next);
        Ok(())
    }

    /// Evaluates the matched value, leaving out the tuples that no variable names.
    fn examine(&mut self, value: &Expr, decision: &Decision, place: Option<Place>, places: &mut Places) -> Result<()> {
        match &value.kind {
            ExprKind::Tuple(parts) if place.is_none_or(|place| decision.variable_at(place).is_none()) => {
                for (index, part) in parts.iter().enumerate() {
                    self.examine(part, decision, place.and_then(|place| decision.field(place, 0, index)), places)?;
                }
            }
            _ => {
                let operand = self.operand(value)?;
                places.extend(place.map(|place| (place, operand)));
            }
        }
        Ok(())
    }

    fn decide(&mut self, decision: &Decision, mut places: Places, on_arm: OnArm<Self>) -> Result<()> {
        let blocks: Vec<_> = decision.nodes.iter().map(|_| self.graph.block()).collect();
        self.graph.exit(Exit::Goto(blocks[0]));
        let mut done = vec![false; blocks.len()];
        let mut pending = vec![0];
        while let Some(node) = pending.pop() {
            if done[node] || !self.graph.enter(blocks[node]) {
                continue;
            }
            done[node] = true;
            match &decision.nodes[node] {
                Node::Arm { arm, otherwise } => {
                    for (local, place) in &decision.bindings[*arm] {
                        self.bind(*local, places[place].clone());
                    }
                    on_arm(self, *arm, otherwise.map(|next| blocks[next]))?;
                    pending.extend(otherwise);
                }
                Node::Switch { place, cases, otherwise } => {
                    self.switch(decision, *place, cases, otherwise.map(|next| blocks[next]), &blocks, &mut places);
                    pending.extend(cases.iter().map(|(_, next)| next).chain(otherwise).rev());
                }
                Node::Uncovered => unreachable!("a decision covers every value"),
            }
        }
        Ok(())
    }

    fn switch(
        &mut self,
        decision: &Decision,
        place: Place,
        cases: &[(Test, NodeId)],
        otherwise: Option<BlockId>,
        blocks: &[BlockId],
        places: &mut Places,
    ) {
        let target = |case: usize| blocks[cases[case].1];
        match (places.get(&place).cloned(), &cases[0].0, otherwise) {
            (None, ..) => self.graph.exit(Exit::Goto(target(0))),
            (Some(value), Test::Bool(_), _) => self.graph.branch(value, target(0), target(1)),
            (Some(Operand::Int(known)), _, Some(otherwise)) => {
                let case = cases.iter().position(|(test, _)| matches!(test, Test::Int(int) if *int == known));
                self.graph.exit(Exit::Goto(case.map_or(otherwise, target)));
            }
            (Some(value), _, Some(otherwise)) => {
                for (test, next) in cases {
                    let Test::Int(int) = test else { unreachable!("only integers have an otherwise") };
                    let equal = Outcome::Compare(Compare::Eq, value.clone(), Operand::Int(int.clone()));
                    let no = self.graph.block();
                    self.graph.deliver(equal, Type::Bool, Destination::Branch { yes: blocks[*next], no });
                    self.graph.enter(no);
                }
                self.graph.exit(Exit::Goto(otherwise));
            }
            (Some(Operand::Reg(src)), _, None) => {
                let constructors = self.compiler.constructors_of(self.graph.type_of(&Operand::Reg(src)));
                let arms = constructors.iter().zip(0..).map(|(constructor, tag)| {
                    let fields = constructor.fields.iter().enumerate().map(|(index, &ty)| {
                        let field = places.entry(decision.field(place, tag, index)?);
                        let Operand::Reg(reg) = field.or_insert_with(|| Operand::Reg(self.graph.register(ty))) else {
                            unreachable!("a field that is matched out lives in a register")
                        };
                        Some(*reg)
                    });
                    (fields.collect(), target(tag as usize))
                });
                let arms = arms.collect();
                self.graph.exit(Exit::Match { src, arms });
            }
            (Some(_), _, None) => unreachable!("data lives in a register"),
        }
    }
}
