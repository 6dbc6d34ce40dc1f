//! Writes a function: its heading, its variables, and the statements that lead to its result.

use super::Globals;
use super::survey::{Subject, Survey};
use super::text::{Level, Names, braced, bracketed, is_short, tuple};
use crate::decision::{Decision, Pattern, Test};
use crate::definitions::Role;
use crate::diagnostic::Diagnostic;
use crate::tree::{Arm, Callee, Expr, ExprKind, LocalId};
use crate::types::{Holds, Ty};

/// The source may well have them.
const IDLE_STATEMENTS: &str = "#[allow(unreachable_code, unused_assignments, unused_mut, unused_variables)]\n";

/// How a Rust variable holds its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Hold {
    Owned,
    Borrowed,
    /// By a reference to a `Shared`.
    Shared,
    /// In a `LazyLock`, as a constant is.
    Lazy,
}

impl Hold {
    /// What follows a variable to give a value of one's own.
    pub fn copier(self) -> &'static str {
        if self == Hold::Shared { ".get()" } else { ".clone()" }
    }
}

/// What becomes of the value of some statements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Value,
    /// It is returned from the function's loop, unless that goes round again.
    Return,
}

pub struct Writer<'a> {
    pub globals: &'a Globals<'a>,
    pub subject: Subject<'a>,
    survey: &'a Survey,
    generics: Vec<String>,
    names: Names,
    /// The names that are in scope, the innermost last.
    scope: Vec<String>,
    /// By [`LocalId`], once it is bound.
    pub locals: Vec<(String, Hold)>,
}

impl<'a> Writer<'a> {
    pub fn new(globals: &'a Globals<'a>, subject: Subject<'a>, survey: &'a Survey) -> Writer<'a> {
        let mut names = globals.names.clone();
        let generics = subject.view.defs[subject.id].generics.iter().map(|name| names.claim(name)).collect();
        let locals = vec![(String::new(), Hold::Owned); subject.body.locals.len()];
        Writer { globals, subject, survey, generics, names, scope: Vec::new(), locals }
    }

    pub fn item(mut self, is_public: bool, recurses: bool) -> Result<String, Diagnostic> {
        let def = &self.subject.view.defs[self.subject.id];
        let params = def.params.iter().enumerate().map(|(index, param)| {
            let ty = match &param.holds {
                Holds::Value(ty) => self.spell(ty),
                Holds::Function(ty) => {
                    let params: Vec<_> = ty.params.iter().map(|param| format!("&{}", self.spell(param))).collect();
                    format!("(dyn Fn({}) -> {} + Sync)", params.join(", "), self.spell(&ty.result))
                }
            };
            format!("{}: &{ty}", self.bind(LocalId(index), Hold::Borrowed))
        });
        let params = bracketed("(", &params.collect::<Vec<_>>(), ")");

        let mut body = match &self.subject.body.value {
            Some(value) if self.survey.loops => self.looping(value),
            Some(value) => self.statements(value, Ending::Value),
            None if self.subject.id == self.subject.view.builtin("simplest") => {
                "std::default::Default::default()".to_owned()
            }
            None if self.subject.id == self.subject.view.builtin("compare") => {
                format!("int(std::cmp::Ord::cmp({}, {}) as i8)", self.locals[0].0, self.locals[1].0)
            }
            None => {
                let message = format!("`{}` has no body, so it has no translation to Rust", def.name);
                return Err(Diagnostic::at(&def.source, def.span, message));
            }
        };
        if recurses {
            body = format!("deep(|| {})", if is_short(&body) { body } else { braced(&body) });
        }
        let (name, result, body) = (&self.globals.functions[&self.subject.id], self.spell(&def.result), braced(&body));
        let start = self.comments()
            + if self.survey.is_imperative { IDLE_STATEMENTS } else { "" }
            + if is_public { "pub " } else { "" };
        Ok(match def.role {
            Role::Constant => {
                format!("{start}static {name}: std::sync::LazyLock<{result}> = std::sync::LazyLock::new(|| {body});")
            }
            _ => format!(
                "{start}fn {name}{}{params} -> {result} {body}",
                self.globals.bounded(&self.generics, def.defaults_to_int)
            ),
        })
    }

    /// The comment above it in the source, and its domain.
    fn comments(&self) -> String {
        let def = &self.subject.view.defs[self.subject.id];
        let above = def.source.text[..def.span.start].rsplit('\n').skip(1).map_while(|line| line.strip_prefix("//"));
        let mut lines: Vec<_> = above.map(|line| format!("//{}\n", line.trim_start_matches(['/', '!']))).collect();
        lines.reverse();
        lines.extend(def.requires.map(|span| {
            let condition = def.source[span].split_whitespace().collect::<Vec<_>>().join(" ");
            format!("// Requires `{condition}`, which is not checked.\n")
        }));
        // Rust refuses the marks that change the direction of text, even in a comment.
        lines.concat().replace(|it| matches!(it, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'), "")
    }

    fn looping(&mut self, value: &'a Expr) -> String {
        let mut text = String::new();
        for param in &self.survey.changed {
            let (name, hold) = &mut self.locals[param.0];
            *hold = Hold::Owned;
            text += &format!("let mut {name} = {name}.clone();\n");
        }
        text + "loop " + &braced(&self.statements(value, Ending::Return))
    }

    pub fn spell(&self, ty: &Ty) -> String {
        self.globals.spell(&self.subject.resolve(ty), &self.generics)
    }

    /// A name that hides no other, until the end of the enclosing [`Writer::scoped`].
    pub fn fresh(&mut self, wanted: &str) -> String {
        let name = self.names.claim(wanted);
        self.scope.push(name.clone());
        name
    }

    pub fn bind(&mut self, local: LocalId, hold: Hold) -> String {
        let written = &self.subject.body.locals[local.0].name;
        let is_idle = !self.survey.read.contains(&local) && (written == "_" || !written.starts_with('_'));
        let name = self.fresh(&format!("{}{written}", if is_idle { "_" } else { "" }));
        self.locals[local.0] = (name.clone(), hold);
        name
    }

    pub fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let outside = self.scope.len();
        let written = write(self);
        self.scope.drain(outside..).for_each(|name| self.names.release(&name));
        written
    }

    /// What stands between braces.
    pub fn statements(&mut self, expr: &'a Expr, ending: Ending) -> String {
        match &expr.kind {
            ExprKind::Block(statements, value) => self.scoped(|writer| {
                writer.lines(statements)
                    + &value.as_ref().map_or(String::new(), |value| writer.statements(value, ending))
            }),
            ExprKind::If(condition, yes, no) if ending == Ending::Return => self.branch(condition, yes, no, ending),
            ExprKind::Match(subject, decision, arms) => {
                self.matching(subject, decision, arms, |writer, value| writer.statements(value, ending))
            }
            ExprKind::Call { callee: Callee::Inner(_), .. } if ending == Ending::Value => self.comprehension(expr),
            _ if ending == Ending::Value => self.owned(expr).text,
            _ => match self.subject.changes(expr) {
                Some(changes) => self.next_turn(&changes),
                None => format!("return {};", self.owned(expr).text),
            },
        }
    }

    fn next_turn(&mut self, changes: &[(LocalId, &'a Expr)]) -> String {
        let (params, values): (Vec<_>, Vec<_>) =
            changes.iter().map(|(param, value)| (self.locals[param.0].0.clone(), self.owned(value).text)).unzip();
        match (&params[..], &values[..]) {
            ([], _) => "continue;".to_owned(),
            ([param], [value]) => format!("{param} = {value};"),
            _ => format!("{} = {};", tuple(params), tuple(values)),
        }
    }

    pub fn branch(&mut self, condition: &'a Expr, yes: &'a Expr, no: &'a Expr, ending: Ending) -> String {
        let condition = self.place(condition).text;
        let (then, otherwise) = (self.statements(yes, ending), self.statements(no, ending));
        let on_one_line = format!("if {condition} {{ {then} }} else {{ {otherwise} }}");
        if matches!(no.kind, ExprKind::If(..)) && otherwise.starts_with("if ") {
            format!("if {condition} {} else {otherwise}", braced(&then))
        } else if ending == Ending::Value && is_short(&on_one_line) {
            on_one_line
        } else {
            format!("if {condition} {} else {}", braced(&then), braced(&otherwise))
        }
    }

    /// `value` writes what follows a `=>`.
    pub fn matching<T>(
        &mut self,
        subject: &'a Expr,
        decision: &Decision,
        arms: &'a [Arm<T>],
        value: impl Fn(&mut Self, &'a T) -> String,
    ) -> String {
        let takes_apart = |pattern: &Pattern| matches!(pattern, Pattern::Any | Pattern::Test(Test::Tuple(..=12), _));
        let subject = match &subject.kind {
            ExprKind::Tuple(parts) if decision.patterns.iter().all(takes_apart) => {
                tuple(parts.iter().map(|part| self.lent(part)).collect())
            }
            _ => self.lent(subject),
        };
        let (mut text, mut seems_partial) = (String::new(), false);
        for (pattern, arm) in decision.patterns.iter().zip(arms) {
            text += &self.scoped(|writer| {
                let mut conditions = Vec::new();
                let mut head = writer.pattern(pattern, Hold::Borrowed, &mut conditions);
                let is_catch_all = matches!(pattern, Pattern::Any | Pattern::Bind(_)) && arm.guard.is_none();
                seems_partial = (seems_partial || !conditions.is_empty()) && !is_catch_all;
                conditions.extend(arm.guard.as_ref().map(|guard| writer.place(guard).at(Level::And)));
                if !conditions.is_empty() {
                    head += &format!(" if {}", conditions.join(" && "));
                }
                match value(writer, &arm.value) {
                    value if is_short(&value) && !value.is_empty() => {
                        format!("{head} => {},\n", value.trim_end_matches(';'))
                    }
                    value => format!("{head} => {}\n", braced(&value)),
                }
            });
        }
        // Rust does not look into guards to see that the arms cover every value.
        text += if seems_partial { "_ => unreachable!()," } else { "" };
        format!("match {subject} {}", braced(&text))
    }
}
