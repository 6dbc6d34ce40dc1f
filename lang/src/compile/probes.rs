//! Puts probes into code that is compiled to be tested or profiled.

use specc_vm::{Operand, Type};

use super::emit::{Destination, Emitter, Outcome};
use super::graph::Exit;
use super::{Heading, Job, Probing, Result, Syntax};
use crate::definitions::Home;
use crate::source::Span;

impl Emitter<'_, '_> {
    /// `args` are a list and an index.
    pub fn probe_index(&mut self, element: Type, args: Vec<Operand>, span: Span) -> Result<()> {
        if self.compiler.probing != Some(Probing::Indices) {
            return Ok(());
        }
        let (yes, no) = (self.graph.block(), self.graph.block());
        let in_range = Outcome::Call(self.compiler.builtin("has_index", vec![element])?, args);
        self.graph.deliver(in_range, Type::Bool, Destination::Branch { yes, no });
        self.graph.enter(no);
        self.probe(span)?;
        self.graph.exit(Exit::Goto(yes));
        self.graph.enter(yes);
        Ok(())
    }

    /// For a call whose arguments are ready.
    pub fn probe_call(&mut self, span: Option<Span>) -> Result<()> {
        let is_users = self.compiler.view.defs[self.instance.function].home == Home::User;
        span.filter(|_| is_users && self.compiler.probing == Some(Probing::Calls))
            .map_or(Ok(()), |span| self.probe(span))
    }

    fn probe(&mut self, span: Span) -> Result<()> {
        let job = Job::Probe(self.instance.function, span);
        let probe = match self.compiler.function_ids.get(&job) {
            Some(&known) => known,
            None => {
                let (name, stem) = (format!("#probe{}", self.compiler.program.functions.len()), "probe".to_owned());
                let heading = Heading { name, params: Vec::new(), result: Type::Bool, syntax: Syntax::Anonymous, stem };
                self.compiler.enqueue(job, heading)?
            }
        };
        self.graph.settle(Outcome::Call(probe, Vec::new()), Type::Bool);
        Ok(())
    }
}
