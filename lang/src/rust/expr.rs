//! Writes expressions, each as a value, a reference or a place, whichever its context needs.

use specc_vm::{Arith, Int};

use super::function::{Ending, Hold, Writer};
use super::text::{Code, Level, braced, bracketed, is_short, part_of_tuple, tuple};
use super::types::field_name;
use super::{is_shared, mentions};
use crate::definitions::{FnId, Role};
use crate::syntax::ast::Comparison;
use crate::tree::{Callee, Clause, Expr, ExprKind, Filter, InnerKind, Selector, Yield};
use crate::types::{Head, Holds, LIST, Ty, TypeId};

/// An integer as an operand: plain digits where an `i32` holds it.
pub fn literal(value: &Int) -> Code {
    Level::Atom.code(if i32::try_from(value).is_ok() { value.to_string() } else { integer(value) })
}

fn integer(value: &Int) -> String {
    match (i32::try_from(value), i128::try_from(value)) {
        (Ok(_), _) => format!("int({value})"),
        (_, Ok(_)) => format!("int({value}_i128)"),
        _ => format!("digits(\"{value}\")"),
    }
}

/// The checker turns `-5` into `0 - 5`, and `a..=5` into `a..5 + 1`.
fn constant(expr: &Expr) -> Option<Int> {
    match &expr.kind {
        ExprKind::Int(value) => Some(value.clone()),
        ExprKind::Arith(Arith::Add, left, right) => Some(constant(left)? + constant(right)?),
        ExprKind::Arith(Arith::Sub, left, right) => Some(constant(left)? - constant(right)?),
        _ => None,
    }
}

fn is_literal(expr: &Expr) -> bool {
    constant(expr).is_some()
}

pub fn call(function: &str, args: &[String]) -> Code {
    Level::Atom.code(bracketed(&format!("{function}("), args, ")"))
}

impl<'a> Writer<'a> {
    pub fn owned(&mut self, expr: &'a Expr) -> Code {
        if let Some((name, hold)) = self.variable(expr) {
            return Level::Atom.code(name + hold.copier());
        } else if let Some(value) = constant(expr) {
            return Level::Atom.code(integer(&value));
        }
        match &expr.kind {
            ExprKind::Local(_) | ExprKind::Int(_) => unreachable!("it is a variable or a constant"),
            ExprKind::Bool(value) => Level::Atom.code(value.to_string()),
            ExprKind::Call { callee: Callee::Declared(id, types), args, functions } => {
                self.declared(*id, types, args, functions)
            }
            ExprKind::Call { callee: Callee::Parameter(local), args, .. } => {
                let args: Vec<_> = args.iter().map(|arg| self.borrowed(arg)).collect();
                call(&self.locals[local.0].0, &args)
            }
            ExprKind::Call { callee: Callee::Inner(_), .. } => Level::Braced.code(braced(&self.comprehension(expr))),
            ExprKind::Construct(tag, fields) => match self.subject.resolve(&expr.ty) {
                Ty::Data(Head::Declared(id), types) => self.construct(id, &types, *tag as usize, fields),
                _ => unreachable!("a constructor makes a declared type"),
            },
            ExprKind::Tuple(parts) => Level::Atom.code(tuple(self.all_owned(parts))),
            ExprKind::List(items, Some(rest)) => {
                let items = self.all_owned(items);
                items.into_iter().rfold(self.owned(rest), |tail, head| call("cons", &[head, tail.text]))
            }
            ExprKind::List(items, None) => match self.subject.resolve(&expr.ty) {
                Ty::Data(_, element) if items.is_empty() => self.construct(LIST, &element, 0, &[]),
                _ => Level::Atom.code(bracketed("list([", &self.all_owned(items), "])")),
            },
            ExprKind::Arith(op, left, right) => self.arithmetic(*op, left, right),
            ExprKind::Power(base, exponent) => {
                let args = [self.borrowed(base), self.borrowed(exponent)];
                call(&self.globals.functions[&self.subject.view.builtin("pow")], &args)
            }
            ExprKind::Compare(comparison, left, right) => self.comparison(*comparison, left, right),
            ExprKind::Not(operand) => Level::Prefix.code(format!("!{}", self.place(operand).at(Level::Prefix))),
            ExprKind::If(condition, yes, no) => match (&yes.kind, &no.kind) {
                (ExprKind::Bool(true), _) => self.logic(condition, "||", no, Level::Or),
                (_, ExprKind::Bool(false)) => self.logic(condition, "&&", yes, Level::And),
                _ => Level::Braced.code(self.branch(condition, yes, no, Ending::Value)),
            },
            ExprKind::Block(..) => Level::Braced.code(braced(&self.statements(expr, Ending::Value))),
            ExprKind::Match(..) => Level::Braced.code(self.statements(expr, Ending::Value)),
            ExprKind::Field(subject, selector) => Level::Atom.code(self.field(subject, selector).0 + ".clone()"),
            ExprKind::WithField(subject, selector, value) => self.with_field(subject, selector, value),
            ExprKind::Index { list, index, .. } => call(&(self.receiver(list) + ".at"), &[self.borrowed(index)]),
            ExprKind::WithElement { list, index, element, .. } => {
                let args = [list, index, element].map(|arg| self.borrowed(arg));
                call(&self.globals.functions[&self.subject.view.builtin("with_nth")], &args)
            }
        }
    }

    pub fn borrowed(&mut self, expr: &'a Expr) -> String {
        match self.path(expr) {
            Some((name, Hold::Borrowed)) => name,
            Some((name, Hold::Owned)) => format!("&{name}"),
            Some((name, hold)) => format!("&{}{name}", if hold == Hold::Shared { "**" } else { "*" }),
            None => format!("&{}", self.owned(expr).at(Level::Prefix)),
        }
    }

    /// A reference that stays good while variables are assigned.
    pub fn lent(&mut self, expr: &'a Expr) -> String {
        if self.may_change(expr) { format!("&{}", self.owned(expr).at(Level::Prefix)) } else { self.borrowed(expr) }
    }

    /// Whether a reference to this would lead into a mutable variable, or into a value that nothing holds.
    pub fn may_change(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Local(local) => self.subject.body.mutable.contains(local),
            ExprKind::Field(subject, _) => {
                self.may_change(subject) || !matches!(subject.kind, ExprKind::Local(_) | ExprKind::Field(..))
            }
            _ => false,
        }
    }

    /// The value itself, where nothing takes it away.
    pub fn place(&mut self, expr: &'a Expr) -> Code {
        match self.path(expr) {
            Some((name, Hold::Owned)) => Level::Atom.code(name),
            Some((name, Hold::Borrowed | Hold::Lazy)) => Level::Prefix.code(format!("*{name}")),
            Some((name, Hold::Shared)) => Level::Prefix.code(format!("**{name}")),
            None => self.owned(expr),
        }
    }

    /// A variable or a field.
    fn path(&mut self, expr: &'a Expr) -> Option<(String, Hold)> {
        if let ExprKind::Field(subject, selector) = &expr.kind {
            Some(self.field(subject, selector))
        } else {
            self.variable(expr)
        }
    }

    /// What stands before a `.`, where Rust looks through any pointer.
    fn receiver(&mut self, expr: &'a Expr) -> String {
        self.path(expr).map_or_else(|| self.owned(expr).at(Level::Atom), |(path, _)| path)
    }

    fn field(&mut self, subject: &'a Expr, selector: &Selector) -> (String, Hold) {
        let receiver = self.receiver(subject);
        match self.tuple_part(subject, selector) {
            Some(part) => (receiver + &part, Hold::Owned),
            None => (format!("{receiver}.{}()", field_name(selector)), Hold::Borrowed),
        }
    }

    fn with_field(&mut self, subject: &'a Expr, selector: &Selector, value: &'a Expr) -> Code {
        let Some(part) = self.tuple_part(subject, selector) else {
            return call(
                &format!("{}.with_{}", self.receiver(subject), field_name(selector)),
                &[self.owned(value).text],
            );
        };
        let (subject, value, copy) =
            (self.owned(subject).text, self.owned(value).text, self.scoped(|it| it.fresh("copy")));
        Level::Braced.code(braced(&format!("let mut {copy} = {subject};\n{copy}{part} = {value};\n{copy}")))
    }

    fn tuple_part(&self, subject: &Expr, selector: &Selector) -> Option<String> {
        match (self.subject.resolve(&subject.ty), selector) {
            (Ty::Data(Head::Tuple, parts), Selector::Number(number)) => Some(part_of_tuple(*number, parts.len())),
            _ => None,
        }
    }

    /// A local or a constant.
    pub fn variable(&self, expr: &Expr) -> Option<(String, Hold)> {
        match &expr.kind {
            ExprKind::Local(local) => Some(self.locals[local.0].clone()),
            ExprKind::Call { callee: Callee::Declared(id, _), .. }
                if self.subject.view.defs[*id].role == Role::Constant =>
            {
                Some((self.globals.functions[id].clone(), Hold::Lazy))
            }
            _ => None,
        }
    }

    pub fn all_owned(&mut self, exprs: &'a [Expr]) -> Vec<String> {
        exprs.iter().map(|expr| self.owned(expr).text).collect()
    }

    fn logic(&mut self, left: &'a Expr, sign: &str, right: &'a Expr, level: Level) -> Code {
        level.code(format!("{} {sign} {}", self.place(left).at(level), self.place(right).at(level)))
    }

    fn arithmetic(&mut self, op: Arith, left: &'a Expr, right: &'a Expr) -> Code {
        let (sign, level, tighter) = match op {
            Arith::Add => ("+", Level::Sum, Level::Product),
            Arith::Sub => ("-", Level::Sum, Level::Product),
            Arith::Mul => ("*", Level::Product, Level::Prefix),
            Arith::Div => ("/", Level::Product, Level::Prefix),
            Arith::Rem => ("%", Level::Product, Level::Prefix),
        };
        // Two plain literals would be worked out as `i32`s.
        let left = if is_literal(left) && is_literal(right) { self.owned(left) } else { self.operand(left) };
        level.code(format!("{} {sign} {}", left.at(level), self.operand(right).at(tighter)))
    }

    fn operand(&mut self, expr: &'a Expr) -> Code {
        match constant(expr) {
            Some(value) => literal(&value),
            _ if self.variable(expr).is_some() || matches!(expr.kind, ExprKind::Field(..)) => {
                Level::Prefix.code(self.borrowed(expr))
            }
            _ => self.owned(expr),
        }
    }

    fn comparison(&mut self, comparison: Comparison, left: &'a Expr, right: &'a Expr) -> Code {
        let (sign, mirrored) = match comparison {
            Comparison::Equal => ("==", "=="),
            Comparison::NotEqual => ("!=", "!="),
            Comparison::Less => ("<", ">"),
            Comparison::LessEqual => ("<=", ">="),
            Comparison::Greater => (">", "<"),
            Comparison::GreaterEqual => (">=", "<="),
        };
        let (left, sign, right) = if is_literal(left) { (right, mirrored, left) } else { (left, sign, right) };
        let right = if is_literal(right) { self.operand(right) } else { self.place(right) };
        Level::Comparison.code(format!("{} {sign} {}", self.place(left).at(Level::Sum), right.at(Level::Sum)))
    }

    /// `::<A, B>`, unless the types of the arguments tell them all.
    fn type_arguments<'t>(&self, types: &[Ty], given: impl Iterator<Item = &'t Ty> + Clone) -> String {
        if (0..types.len()).all(|param| given.clone().any(|ty| mentions(ty, param, None))) {
            return String::new();
        }
        format!("::<{}>", types.iter().map(|ty| self.spell(ty)).collect::<Vec<_>>().join(", "))
    }

    fn construct(&mut self, id: TypeId, types: &[Ty], tag: usize, fields: &'a [Expr]) -> Code {
        let (globals, declared) = (self.globals, &self.subject.view.defs[id].variants[tag].fields);
        let types = self.type_arguments(types, declared.iter());
        let name = format!("{}{types}::{}", globals.type_name(id), globals.variant(id, tag));
        let fields = fields.iter().zip(declared).map(|(field, ty)| match self.variable(field) {
            Some((name, Hold::Shared)) if is_shared(ty) => name + ".clone()",
            _ if is_shared(ty) => call("share", &[self.owned(field).text]).text,
            _ => self.owned(field).text,
        });
        let variant = &globals.view.defs[id].variants[tag];
        let code = globals.with_fields(&name, variant, &fields.collect::<Vec<_>>());
        // Rust allows no bare braces of a record in a condition.
        if variant.names.is_empty() { Level::Atom } else { Level::Braced }.code(code)
    }

    fn declared(&mut self, id: FnId, types: &[Ty], args: &'a [Expr], functions: &'a [Callee]) -> Code {
        let params = &self.subject.view.defs[id].params;
        let (mut args, mut functions) = (args.iter(), functions.iter());
        let written = params.iter().map(|param| match &param.holds {
            Holds::Function(_) => self.function_argument(functions.next().expect("it is checked")),
            Holds::Value(ty) => {
                let arg = args.next().expect("it is checked");
                match self.variable(arg) {
                    // Rust looks through the pointer where it knows what to look for.
                    Some((name, Hold::Shared)) if matches!(ty, Ty::Data(..)) => name,
                    _ => self.borrowed(arg),
                }
            }
        });
        let written: Vec<_> = written.collect();
        let values =
            params.iter().filter_map(|param| if let Holds::Value(ty) = &param.holds { Some(ty) } else { None });
        call(&format!("{}{}", self.globals.functions[&id], self.type_arguments(types, values)), &written)
    }

    fn function_argument(&mut self, function: &'a Callee) -> String {
        let inner = match function {
            Callee::Parameter(local) => return self.locals[local.0].0.clone(),
            Callee::Declared(id, types) => {
                return format!("&{}{}", self.globals.functions[id], self.type_arguments(types, std::iter::empty()));
            }
            Callee::Inner(id) => &self.subject.body.inner[id.0],
        };
        let InnerKind::Lambda { params, body } = &inner.kind else { unreachable!("a loop is never passed") };
        self.scoped(|writer| {
            let (patterns, lets): (Vec<_>, String) = (params.iter())
                .map(|(ty, decision)| {
                    let (pattern, lets) = writer.irrefutable(decision);
                    (format!("{pattern}: &{}", writer.spell(ty)), lets)
                })
                .unzip();
            let body = lets + &writer.statements(body, Ending::Value);
            format!("&|{}| {}", patterns.join(", "), if is_short(&body) { body } else { braced(&body) })
        })
    }

    pub fn comprehension(&mut self, expr: &'a Expr) -> String {
        format!("let mut yielded = Vec::new();\n{}\nlist(yielded)", self.for_loop(expr))
    }

    fn for_loop(&mut self, expr: &'a Expr) -> String {
        let ExprKind::Call { callee: Callee::Inner(id), args, .. } = &expr.kind else { unreachable!("it is a `for`") };
        let InnerKind::Clause(Clause { walk, filters, yields }) = &self.subject.body.inner[id.0].kind else {
            unreachable!("a lambda is only passed")
        };
        self.walk(walk, args, |writer| {
            let heads = filters.iter().map(|filter| match filter {
                Filter::If(condition) => writer.place(condition).text,
                Filter::Let(pattern, value) => writer.binding(pattern, value),
            });
            let heads: Vec<_> = heads.collect();
            let body = match yields {
                Yield::Element(element) => call("yielded.push", &[writer.owned(element).text]).text + ";",
                Yield::Elements(inner) => writer.for_loop(inner),
            };
            filters.iter().zip(heads).rfold(body, |body, (filter, head)| match filter {
                Filter::If(_) => format!("if {head} {}", braced(&body)),
                Filter::Let(..) => head + &body,
            })
        })
    }
}
