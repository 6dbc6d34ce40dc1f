//! Writes statements: variables, assignments and loops.

use super::function::{Hold, Writer};
use super::text::{Level, braced};
use crate::decision::{Decision, Pattern};
use crate::tree::{Expr, InnerKind, Repeat, Statement, Walk};

impl<'a> Writer<'a> {
    /// Each on lines of its own. Their variables stay in scope.
    pub fn lines(&mut self, statements: &'a [Statement]) -> String {
        statements.iter().map(|statement| self.statement(statement)).collect()
    }

    fn enclosed(&mut self, statements: &'a [Statement]) -> String {
        self.scoped(|writer| writer.lines(statements))
    }

    fn statement(&mut self, statement: &'a Statement) -> String {
        let line = match statement {
            Statement::Let(pattern, value) => return self.binding(pattern, value),
            Statement::Assign(local, value) => {
                let value = self.owned(value).text;
                format!("{} = {value};", self.locals[local.0].0)
            }
            Statement::If(condition, yes, no) => {
                let head = format!("if {} {}", self.place(condition).text, braced(&self.enclosed(yes)));
                match &no[..] {
                    [] => head,
                    [Statement::If(..)] => format!("{head} else {}", self.enclosed(no).trim_end()),
                    _ => format!("{head} else {}", braced(&self.enclosed(no))),
                }
            }
            Statement::Match(subject, decision, arms) => {
                self.matching(subject, decision, arms, |writer, it| writer.enclosed(it))
            }
            Statement::Loop(id, args) => {
                let InnerKind::Loop(each) = &self.subject.body.inner[id.0].kind else { unreachable!("it is a loop") };
                match &each.repeat {
                    Repeat::For(walk) => self.walk(walk, args, |writer| writer.lines(&each.body)),
                    Repeat::While(condition) => {
                        format!("while {} {}", self.place(condition).text, braced(&self.enclosed(&each.body)))
                    }
                    Repeat::Always => format!("loop {}", braced(&self.enclosed(&each.body))),
                }
            }
            Statement::Break => "break;".to_owned(),
            Statement::Continue => "continue;".to_owned(),
            Statement::Return(value) => format!("return {};", self.owned(value).text),
        };
        line + "\n"
    }

    pub fn binding(&mut self, decision: &Decision, value: &'a Expr) -> String {
        let mutable = &self.subject.body.mutable;
        if let Pattern::Bind(local) = &decision.patterns[0] {
            let (value, keyword) = (self.owned(value).text, if mutable.contains(local) { "let mut" } else { "let" });
            return format!("{keyword} {} = {value};\n", self.bind(*local, Hold::Owned));
        }
        let value = self.lent(value);
        let (pattern, lets) = self.irrefutable(decision);
        let copies = decision.bindings[0].iter().filter(|(local, _)| mutable.contains(local)).map(|(local, _)| {
            let (name, hold) = &mut self.locals[local.0];
            format!("let mut {name} = {name}{};\n", std::mem::replace(hold, Hold::Owned).copier())
        });
        format!("let {pattern} = {value};\n{lets}{}", copies.collect::<String>())
    }

    /// A `for` over the list, or the ends of the range, in `args`.
    pub fn walk(
        &mut self,
        Walk { list, pattern }: &Walk,
        args: &'a [Expr],
        body: impl FnOnce(&mut Self) -> String,
    ) -> String {
        let source = match (list, self.variable(&args[0]).filter(|_| !self.may_change(&args[0]))) {
            (None, _) => super::expr::call("ints", &self.all_owned(args)).text,
            (_, Some((name, _))) => name + ".iter()",
            (_, None) => self.owned(&args[0]).at(Level::Atom) + ".iter()",
        };
        self.scoped(|writer| {
            let (pattern, lets) = match &pattern.patterns[0] {
                Pattern::Bind(local) if list.is_none() => (writer.bind(*local, Hold::Owned), String::new()),
                _ => writer.irrefutable(pattern),
            };
            format!("for {pattern} in {source} {}", braced(&(lets + &body(writer))))
        })
    }
}
