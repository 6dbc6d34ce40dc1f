//! Writes a term as an expression of the language. The formatter lays it out afterwards.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_lang::Syntax;
use specc_logic::{Result, refuse};
use specc_vm::{Arith, DataId, DataType, Int, Notation, Tag, Type};

use crate::{Gloss, Workspace, numbered};

/// How tightly an expression binds, from the loosest.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Level {
    Or,
    And,
    Comparison,
    Range,
    Append,
    Sum,
    Product,
    Prefix,
    Atom,
}

type Text = (String, Level);

/// The terms that have names at some place in the source.
#[derive(Clone)]
struct Scope<'w> {
    workspace: &'w Workspace<'w>,
    names: Vec<(Term, String)>,
    /// Whether the text is only for people to read, and so may describe what it cannot name.
    is_prose: bool,
}

impl Workspace<'_> {
    /// The names of the variables, and the inside of a block that computes the term from them.
    pub fn print(&self, variables: &[Term], term: Term) -> Result<(Vec<String>, String)> {
        let mut scope = Scope { workspace: self, names: Vec::new(), is_prose: false };
        let names = variables.iter().map(|&variable| scope.bind_parameter(variable)).collect();
        Ok((names, scope.block(term)?))
    }

    /// `fn name(params) -> Result { body }`, under its comment.
    pub fn print_function(&self, comment: &str, name: &str, params: &[Term], body: Term) -> Result<String> {
        let (names, text) = self.print(params, body)?;
        let declared = |(name, &param)| format!("{name}: {}", self.type_name(self.ty(param)));
        let params = names.iter().zip(params).map(declared).join(", ");
        let comment: String = comment.lines().map(|line| format!("// {line}\n")).collect();
        Ok(format!("{comment}fn {name}({params}) -> {} {{\n{text}\n}}\n", self.type_name(self.ty(body))))
    }

    /// A term on one line, for a comment or a message.
    pub fn phrase(&self, term: Term) -> Result<String> {
        let mut scope = Scope { workspace: self, names: Vec::new(), is_prose: true };
        self.variables(&[term]).into_iter().for_each(|variable| drop(scope.bind_parameter(variable)));
        Ok(scope.bare(term)?.0)
    }
}

/// A constructor on its fields, as an expression and as a pattern.
pub fn constructed(data: &DataType, tag: Tag, fields: &[String]) -> String {
    let name = &data.constructors[tag as usize].name;
    match (data.notation, fields) {
        (Notation::List, [head, tail]) if tail == "[]" => format!("[{head}]"),
        (Notation::List, [head, tail]) if tail == "_" => format!("[{head}, ..]"),
        (Notation::List, [head, tail]) => format!("[{head}, ..{tail}]"),
        (Notation::List, _) => "[]".to_owned(),
        (Notation::Tuple, _) => format!("({})", fields.join(", ")),
        (Notation::Named, []) => name.clone(),
        (Notation::Named, _) => format!("{name}({})", fields.join(", ")),
    }
}

impl Scope<'_> {
    fn name_of(&self, term: Term) -> Option<&str> {
        self.names.iter().rev().find(|(named, _)| *named == term).map(|(_, name)| name.as_str())
    }

    fn bind(&mut self, term: Term, wanted: &str) -> String {
        // A variable hides no function from a call, so it may be called `count` or `position`.
        let is_taken = |name: &str| self.workspace.is_taken(name) && !self.workspace.module.is_from_prelude(name);
        let name = numbered(wanted, |name| is_taken(name) || self.names.iter().any(|(_, used)| used == name));
        self.names.push((term, name.clone()));
        name
    }

    /// A parameter keeps its name even if that hides a function, as it did in the user's source.
    fn bind_parameter(&mut self, variable: Term) -> String {
        let wanted = self.workspace.variable_name(variable);
        let name = numbered(&wanted, |name| self.names.iter().any(|(_, used)| used == name));
        self.names.push((variable, name.clone()));
        name
    }

    /// The `let`s that a term needs, then the term.
    fn block(&self, term: Term) -> Result<String> {
        let (lets, scope) = self.lets(term)?;
        Ok(lets + &scope.bare(term)?.0)
    }

    fn lets(&self, root: Term) -> Result<(String, Scope<'_>)> {
        let (workspace, mut scope, mut lets) = (self.workspace, self.clone(), String::new());
        let parts = workspace.subterms(&[root]);
        for (record, name) in self.names.iter().filter(|(term, _)| !workspace.is_constructed(*term)) {
            if let Some(pattern) = scope.destructure(*record, &parts) {
                lets += &format!("let {pattern} = {name}; ");
            }
        }
        let bound = scope.clone();
        for term in workspace.terms_to_bind(root, &|term| bound.name_of(term).is_some()) {
            let value = scope.operand(term, Level::Or)?;
            let name = (!workspace.has_one_constructor(workspace.ty(term)) || self.is_used_whole(term, &parts))
                .then(|| scope.bind(term, &scope.suggestion(term)));
            lets += &match (name, scope.destructure(term, &parts)) {
                (Some(name), Some(pattern)) => format!("let {name} = {value}; let {pattern} = {name}; "),
                (Some(pattern), None) | (None, Some(pattern)) => format!("let {pattern} = {value}; "),
                (None, None) => String::new(),
            };
        }
        Ok((lets, scope))
    }

    fn is_used_whole(&self, term: Term, users: &[Term]) -> bool {
        let workspace = self.workspace;
        users.iter().any(|&user| !matches!(workspace.op(user), Op::Field(..)) && workspace.args(user).contains(&term))
    }

    /// Names the fields of a record that are used and have no names yet, and returns the pattern that does so.
    fn destructure(&mut self, record: Term, used: &[Term]) -> Option<String> {
        let workspace = self.workspace;
        let ty @ Type::Data(id) = workspace.ty(record) else { return None };
        workspace.has_one_constructor(ty).then_some(())?;
        let fields = workspace.args(workspace.rebuilt(id, 0, record));
        let is_wanted = |field: &Term| used.contains(field) && self.name_of(*field).is_none();
        fields.iter().any(is_wanted).then(|| self.pattern(id, 0, record, used))
    }

    fn pattern(&mut self, id: DataId, tag: Tag, subject: Term, used: &[Term]) -> String {
        let workspace = self.workspace;
        let rebuilt = workspace.rebuilt(id, tag, subject);
        let mut fields = Vec::new();
        for (index, &field) in workspace.args(rebuilt).iter().enumerate() {
            let nested = if self.is_used_whole(field, used) { None } else { self.destructure(field, used) };
            fields.push(nested.unwrap_or_else(|| match used.contains(&field) {
                true => self.bind(field, &self.field_suggestion(id, tag, index, subject)),
                false => "_".to_owned(),
            }));
        }
        if let Some(name) = self.name_of(subject).filter(|_| !fields.is_empty()) {
            self.names.push((rebuilt, name.to_owned()));
        }
        constructed(&workspace.program()[id], tag, &fields)
    }

    fn field_suggestion(&self, id: DataId, tag: Tag, index: usize, subject: Term) -> String {
        let workspace = self.workspace;
        if let Some(parts) = workspace.callee(subject).and_then(|f| workspace.part_names.get(&workspace.origin(f).stem))
        {
            let is_child = |arg: &&Term| matches!(workspace.op(**arg), Op::Field(..));
            let child = workspace.args(subject).iter().find(is_child).and_then(|&child| self.name_of(child));
            return child.map_or(parts[index].clone(), |child| format!("{}_{child}", parts[index]));
        }
        let default = match workspace.program()[id].notation {
            Notation::List => ["x", "rest"][index].to_owned(),
            _ => char::from(b'a' + (index % 26) as u8).to_string(),
        };
        workspace.field_names.get(&(id, tag, index)).cloned().unwrap_or(default)
    }

    fn suggestion(&self, term: Term) -> String {
        let workspace = self.workspace;
        if let Some(name) = workspace.given_name(term) {
            return name;
        }
        let Some(f) = workspace.callee(term) else {
            let word = match workspace.op(term) {
                Op::Arith(Arith::Div) if self.is_mean(term) => "middle",
                Op::Arith(Arith::Div) => "quotient",
                Op::Arith(Arith::Rem) => "remainder",
                _ if workspace.ty(term) == Type::Bool => "holds",
                Op::Ite if workspace.as_extreme(term).is_none() => "value",
                _ => "next",
            };
            return word.to_owned();
        };
        if let Some([name]) = workspace.part_names.get(&workspace.origin(f).stem).map(Vec::as_slice) {
            return name.clone();
        }
        let arg = workspace.args(term).iter().find_map(|&arg| self.name_of(arg));
        format!("{}_{}", workspace.stem(f), arg.unwrap_or("value"))
    }

    fn is_mean(&self, quotient: Term) -> bool {
        let [sum, divisor] = self.workspace.operands(quotient);
        let ends = self.workspace.as_binary(Op::Arith(Arith::Add), sum);
        divisor == self.workspace.int(2) && ends.is_some_and(|ends| ends.iter().all(|&end| self.name_of(end).is_some()))
    }

    fn operand(&self, term: Term, level: Level) -> Result<String> {
        let (text, own) = self.bare(term)?;
        Ok(if own < level { format!("({text})") } else { text })
    }

    /// An operand that is only sometimes evaluated, and so has `let`s of its own.
    fn guarded(&self, term: Term, level: Level) -> Result<String> {
        let (lets, scope) = self.lets(term)?;
        if lets.is_empty() { scope.operand(term, level) } else { Ok(format!("{{ {lets}{} }}", scope.bare(term)?.0)) }
    }

    fn list(&self, terms: &[Term]) -> Result<Vec<String>> {
        terms.iter().map(|&term| self.operand(term, Level::Or)).collect()
    }

    fn range(&self, from: Term, to: Term) -> Result<String> {
        Ok(format!("{}..{}", self.operand(from, Level::Append)?, self.operand(to, Level::Append)?))
    }

    fn infix(&self, (a, left): (Term, Level), symbol: &str, (b, right): (Term, Level), level: Level) -> Result<Text> {
        Ok((format!("{} {symbol} {}", self.operand(a, left)?, self.operand(b, right)?), level))
    }

    fn comparison(&self, a: Term, [symbol, mirrored]: [&str; 2], b: Term) -> Result<Text> {
        // What changes tends to come first, both among parameters and in a comparison.
        let place = |term| self.names.iter().position(|(named, _)| *named == term);
        let is_backwards = self.workspace.is_value(a) || matches!((place(a), place(b)), (Some(a), Some(b)) if a > b);
        let (a, symbol, b) = if is_backwards { (b, mirrored, a) } else { (a, symbol, b) };
        self.infix((a, Level::Range), symbol, (b, Level::Range), Level::Comparison)
    }

    fn bare(&self, term: Term) -> Result<Text> {
        let workspace = self.workspace;
        workspace.tick(200)?;
        if let Some(name) = self.name_of(term) {
            return Ok((name.to_owned(), Level::Atom));
        }
        let atom = |text: String| Ok((text, Level::Atom));
        match (workspace.op(term), &*workspace.args(term)) {
            (Op::Int(_), _) => {
                let value = workspace.as_int(term).unwrap_or_default();
                Ok((value.to_string(), if value < Int::ZERO { Level::Prefix } else { Level::Atom }))
            }
            (Op::Bool(value), _) => atom(value.to_string()),
            (Op::Ite, &[test, then, otherwise]) => self.conditional(test, then, otherwise),
            (Op::Is(_), _) => self.conditional(term, workspace.bool(true), workspace.bool(false)),
            (Op::Eq, &[a, b]) => self.comparison(a, ["==", "=="], b),
            (Op::Le, &[a, b]) => self.comparison(a, ["<=", ">="], b),
            (Op::Arith(op @ (Arith::Sub | Arith::Mul)), &[sign, a])
                if sign == workspace.int(if op == Arith::Sub { 0 } else { -1 }) =>
            {
                Ok((format!("-{}", self.operand(a, Level::Atom)?), Level::Prefix))
            }
            (Op::Arith(op), &[a, b]) => {
                let (level, tighter) =
                    if op <= Arith::Sub { (Level::Sum, Level::Product) } else { (Level::Product, Level::Prefix) };
                self.infix((a, level), &op.to_string(), (b, tighter), level)
            }
            (Op::Construct(id, 1), _) if workspace.is_list(workspace.ty(term)) => {
                let (mut items, mut rest) = (Vec::new(), term);
                while self.name_of(rest).is_none() && workspace.op(rest) == Op::Construct(id, 1) {
                    let [head, tail] = workspace.operands(rest);
                    items.push(self.operand(head, Level::Or)?);
                    rest = tail;
                }
                if workspace.op(rest) != Op::Construct(id, 0) {
                    items.push(format!("..{}", self.operand(rest, Level::Append)?));
                }
                atom(format!("[{}]", items.join(", ")))
            }
            (Op::Construct(id, tag), fields) => atom(constructed(&workspace.program()[id], tag, &self.list(fields)?)),
            (Op::Field(tag, _), &[subject]) => self.selection(term, tag, subject),
            (Op::Value(f), args) if let Some(gloss) = self.is_prose.then(|| workspace.gloss(f)).flatten() => {
                self.comprehension(&gloss, args)
            }
            (Op::Value(f), args) if let Some(meaning) = self.is_prose.then(|| workspace.meaning(f, args)).flatten() => {
                self.bare(meaning)
            }
            (Op::Value(f), args) => match (&workspace.origin(f).syntax, args) {
                (Syntax::Constant(name), _) => atom(name.clone()),
                (Syntax::Append, &[a, b]) => self.infix((a, Level::Sum), "++", (b, Level::Append), Level::Append),
                (Syntax::Range, &[a, b]) => Ok((self.range(a, b)?, Level::Range)),
                (Syntax::Equality, &[a, b]) => self.comparison(a, ["==", "=="], b),
                (Syntax::Call(name), _) => atom(format!("{name}({})", self.list(args)?.join(", "))),
                _ => atom(format!("{}_loop({})", workspace.stem(f), self.list(args)?.join(", "))),
            },
            (Op::Halts(_) | Op::Steps(_) | Op::Size, _) if !self.is_prose => {
                refuse("its program would have to test whether a call halts, which source cannot say")
            }
            (Op::Halts(f), args) => atom(format!("halts({})", self.bare(workspace.call(f, args))?.0)),
            (Op::Steps(f), args) => atom(format!("steps({})", self.bare(workspace.call(f, args))?.0)),
            (Op::Size, args) => atom(format!("size({})", self.list(args)?.join(", "))),
            _ => refuse("a term has a variable that is not in scope"),
        }
    }

    fn comprehension(&self, gloss: &Gloss, args: &[Term]) -> Result<Text> {
        let (workspace, mut scope) = (self.workspace, self.clone());
        let source = match workspace.ty(args[0]) {
            Type::Int => self.range(args[0], args[1])?,
            _ => self.operand(args[0], Level::Or)?,
        };
        let renamed = gloss.element.iter().map(|&old| (old, workspace.fresh(workspace.ty(old)))).collect_vec();
        let element = renamed.iter().map(|&(old, new)| scope.bind(new, &workspace.variable_name(old))).join(", ");
        let binding = [renamed, gloss.params.iter().copied().zip(args.iter().copied()).collect()].concat();
        let (guard, value) = (workspace.replace(gloss.guard, &binding), workspace.replace(gloss.value, &binding));
        let parts = workspace.subterms(&[guard, value]);
        let pattern = if gloss.element.len() == 1 { scope.destructure(binding[0].1, &parts) } else { None };
        let element = pattern.unwrap_or(element);
        let filter = if workspace.is_value(guard) { String::new() } else { format!(" if {}", scope.bare(guard)?.0) };
        let list = match scope.bare(value)?.0 {
            value if value == element && filter.is_empty() => source,
            value => format!("[{value} for {element} in {source}{filter}]"),
        };
        Ok((if gloss.word.is_empty() { list } else { format!("{}({list})", gloss.word) }, Level::Atom))
    }

    /// A field that no enclosing `match` has named.
    fn selection(&self, field: Term, tag: Tag, subject: Term) -> Result<Text> {
        let workspace = self.workspace;
        let Type::Data(id) = workspace.ty(subject) else { return refuse("only data has fields") };
        let mut scope = self.clone();
        let arm = format!("{} => {}", scope.pattern(id, tag, subject, &[field]), scope.bare(field)?.0);
        let otherwise = match workspace.default_value(workspace.ty(field)) {
            _ if workspace.program()[id].constructors.len() == 1 => String::new(),
            Some(default) => format!(", _ => {}", self.bare(default)?.0),
            None => return refuse("a field has no default"),
        };
        Ok((format!("match {} {{ {arm}{otherwise} }}", self.operand(subject, Level::Or)?), Level::Atom))
    }

    fn conditional(&self, test: Term, then: Term, otherwise: Term) -> Result<Text> {
        let workspace = self.workspace;
        if let Op::Is(_) = workspace.op(test) {
            return self.cases(workspace.args(test)[0], workspace.ite(test, then, otherwise));
        }
        let (ordered, is_named) = (workspace.as_binary(Op::Le, test), self.name_of(test).is_some());
        let call = |name, a, b| {
            Ok((format!("{}({})", workspace.prelude_name(name), self.list(&[a, b])?.join(", ")), Level::Atom))
        };
        let connect = |symbol, rest, level| {
            Ok((format!("{} {symbol} {}", self.operand(test, level)?, self.guarded(rest, level)?), level))
        };
        match (workspace.as_bool(then), workspace.as_bool(otherwise), ordered) {
            (_, _, Some([a, b])) if [a, b] == [otherwise, then] => call("max", a, b),
            (_, _, Some([a, b])) if [a, b] == [then, otherwise] => call("min", a, b),
            (Some(true), Some(false), _) => self.bare(test),
            (Some(false), Some(true), Some([a, b])) if !is_named => self.comparison(a, [">", "<"], b),
            (Some(false), Some(true), _) => match workspace.as_binary(Op::Eq, test) {
                Some([a, b]) if !is_named => self.comparison(a, ["!=", "!="], b),
                _ => Ok((format!("!{}", self.operand(test, Level::Atom)?), Level::Prefix)),
            },
            (_, Some(false), _) => connect("&&", then, Level::And),
            (Some(true), _, _) => connect("||", otherwise, Level::Or),
            _ => {
                let rest = self.block(otherwise)?;
                let is_choice = workspace.as_ite(otherwise).is_some() && workspace.ty(otherwise) != Type::Bool;
                let is_chain = is_choice && rest.starts_with("if ") && rest.ends_with('}');
                let rest = if is_chain { rest } else { format!("{{ {rest} }}") };
                let (test, then) = (self.operand(test, Level::Or)?, self.block(then)?);
                Ok((format!("if {test} {{ {then} }} else {rest}"), Level::Atom))
            }
        }
    }

    fn cases(&self, subject: Term, term: Term) -> Result<Text> {
        let workspace = self.workspace;
        let Type::Data(id) = workspace.ty(subject) else { return refuse("only data is matched") };
        let tags = 0..workspace.program()[id].constructors.len() as Tag;
        let bodies = tags.clone().map(|tag| workspace.knowing(subject, tag, term)).collect::<Result<Vec<Term>>>()?;
        let shared = bodies.iter().copied().rev().find(|body| bodies.iter().filter(|other| *other == body).count() > 1);
        let mut arms = Vec::new();
        for (tag, &body) in tags.zip(&bodies).filter(|(_, body)| Some(**body) != shared) {
            let mut scope = self.clone();
            let rerolled = workspace.replace(body, &[(workspace.rebuilt(id, tag, subject), subject)]);
            let used = workspace.subterms(&[if self.name_of(subject).is_some() { rerolled } else { body }]);
            arms.push(format!("{} => {}", scope.pattern(id, tag, subject, &used), scope.guarded(body, Level::Or)?));
        }
        arms.extend(shared.map(|body| self.guarded(body, Level::Or)).transpose()?.map(|body| format!("_ => {body}")));
        Ok((format!("match {} {{ {} }}", self.operand(subject, Level::Or)?, arms.join(", ")), Level::Atom))
    }
}
