//! Generates the code that reads or replaces a field or an element.

use specc_vm::{Operand, Reg, Tag, Type};

use super::Result;
use super::emit::{Destination, Emitter, Outcome};
use super::graph::Exit;
use crate::source::Span;
use crate::syntax::token::{Token, scan};
use crate::tree::{Expr, Selector};
use crate::types::{Head, Ty};

impl Emitter<'_, '_> {
    pub fn field(&mut self, subject: &Expr, selector: &Selector) -> Result<Outcome> {
        let (src, ty, places) = self.locate(subject, selector)?;
        let (constructors, next) = (self.compiler.constructors_of(ty), self.graph.block());
        let field = self.graph.register(constructors[0].fields[places[0]]);
        if let Selector::Name(name) = selector {
            let is_keyword = !scan(name).all(|lexeme| matches!(lexeme.token, Token::Lower(_)));
            self.graph.spare_names.push((field, if is_keyword { format!("{name}_") } else { name.clone() }));
        }
        let arms = constructors.iter().zip(places).map(|(constructor, place)| {
            ((0..constructor.fields.len()).map(|index| (index == place).then_some(field)).collect(), next)
        });
        self.graph.exit(Exit::Match { src, arms: arms.collect() });
        self.graph.enter(next);
        Ok(Outcome::Ready(Operand::Reg(field)))
    }

    pub fn with_field(
        &mut self,
        subject: &Expr,
        selector: &Selector,
        value: &Expr,
        destination: Destination,
    ) -> Result<()> {
        let ((src, ty, places), value) = (self.locate(subject, selector)?, self.operand(value)?);
        let arms = self.compiler.constructors_of(ty).iter().zip(places).map(|(constructor, place)| {
            let fields = constructor.fields.iter().enumerate();
            (fields.map(|(index, &ty)| (index != place).then(|| self.graph.register(ty))).collect(), self.graph.block())
        });
        let arms: Vec<(Vec<_>, _)> = arms.collect();
        self.graph.exit(Exit::Match { src, arms: arms.clone() });
        for (tag, (fields, block)) in arms.into_iter().enumerate() {
            let fields = fields.into_iter().map(|field| field.map_or(value.clone(), Operand::Reg));
            self.graph.enter(block);
            self.graph.deliver(Outcome::Construct(tag as Tag, fields.collect()), ty, destination);
        }
        Ok(())
    }

    /// The register and the type of a value, and where each of its constructors has the field.
    fn locate(&mut self, subject: &Expr, selector: &Selector) -> Result<(Reg, Type, Vec<usize>)> {
        let places = match (self.body.resolve(&subject.ty), selector) {
            (Ty::Data(Head::Declared(id), _), _) => self.compiler.view.defs[id].places(selector),
            (_, Selector::Number(number)) => Some(vec![*number]),
            _ => None,
        };
        let (value, ty) = (self.operand(subject)?, self.lower(&subject.ty)?);
        Ok((self.graph.in_register(Outcome::Ready(value), ty), ty, places.expect("the field is checked")))
    }

    /// `list[index]`, or a copy of the list with the element there.
    pub fn element(&mut self, list: &Expr, index: &Expr, element: Option<&Expr>, span: Span) -> Result<Outcome> {
        let (list, index) = (self.operand(list)?, self.operand(index)?);
        let ty = self.element_type(self.graph.type_of(&list));
        self.probe_index(ty, vec![list.clone(), index.clone()], span)?;
        let (function, last) = match element {
            Some(element) => ("with_nth", self.operand(element)?),
            None => ("nth", self.compiler.simplest(&mut self.graph, ty)?),
        };
        Ok(Outcome::Call(self.compiler.builtin(function, vec![ty])?, vec![list, index, last]))
    }
}
