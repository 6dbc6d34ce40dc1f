//! Translates terms, and the functions and lemmas that they make up.

use super::declare::{
    Datatype, Declarations, Function, Generics, Signature, Symbol, angled, bindings, list, parametric, symbol,
};
use super::names::Names;
use super::sexp::{Kind, Sexp};
use super::{Translated, obstacle};

/// How the truth of a term bears on that of the lemma. It decides which quantifier can move to the front.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Polarity {
    Positive,
    Negative,
    Neither,
}

struct Translator<'d, 'a> {
    declarations: &'d mut Declarations<'a>,
    generics: Generics<'a>,
    /// Every variable gets a name of its own, so that nothing is captured when a binding moves.
    names: Names,
    scope: Vec<(&'a str, String)>,
    params: Vec<String>,
}

pub fn function<'a>(
    declarations: &mut Declarations<'a>,
    name: &str,
    signature: &Signature<'a>,
    body: &'a Sexp<'a>,
    over_integers: bool,
) -> Translated<String> {
    let mut translator = Translator::new(declarations, &signature.generics);
    if over_integers {
        translator.generics.iter_mut().for_each(|(_, ty)| *ty = "Int".to_owned());
    }
    translator.quantify(signature.params)?;
    let (result, body) = (translator.sort(signature.result)?, translator.value(body)?);
    Ok(format!("fn {name}{} -> {result} {{ {body} }}\n", translator.heading()))
}

pub fn lemma<'a>(declarations: &mut Declarations<'a>, name: &str, formula: &'a Sexp<'a>) -> Translated<String> {
    let (generics, mut formula) = parametric(formula)?;
    let mut translator = Translator::new(declarations, &generics);
    let mut premises = Vec::new();
    loop {
        formula = match translator.construct(formula) {
            Some(("forall", [variables, body])) => translator.quantify(variables).map(|()| body)?,
            Some(("=>", [assumed @ .., conclusion])) => {
                for premise in assumed {
                    premises.push(translator.term(premise, Polarity::Negative)?);
                }
                conclusion
            }
            _ => break,
        };
    }
    let body = translator.term(formula, Polarity::Positive)?;
    let requires = if premises.is_empty() { String::new() } else { format!(" requires {}", premises.join(" && ")) };
    Ok(format!("lemma {name}{}{requires} {{ {body} }}\n", translator.heading()))
}

pub fn mentions(sexp: &Sexp, name: &str) -> bool {
    sexp.symbol() == Some(name) || sexp.list().is_some_and(|parts| parts.iter().any(|part| mentions(part, name)))
}

/// A sort that is written down is kept, since inference would make an open one an `Int`.
fn typed(value: String, ty: Option<String>) -> String {
    match ty {
        Some(ty) => format!("{{ let typed: {ty} = {value}; typed }}"),
        None => value,
    }
}

impl Polarity {
    fn opposite(self) -> Polarity {
        match self {
            Polarity::Positive => Polarity::Negative,
            Polarity::Negative => Polarity::Positive,
            Polarity::Neither => Polarity::Neither,
        }
    }
}

impl<'d, 'a> Translator<'d, 'a> {
    fn new(declarations: &'d mut Declarations<'a>, generics: &[&'a str]) -> Self {
        let (generics, names) = (declarations.generics(generics), declarations.values.clone());
        Translator { declarations, generics, names, scope: Vec::new(), params: Vec::new() }
    }

    fn heading(&self) -> String {
        format!(
            "{}({})",
            angled(self.generics.iter().map(|(_, name)| name).filter(|name| *name != "Int")),
            self.params.join(", ")
        )
    }

    fn sort(&self, sort: &Sexp) -> Translated<String> {
        self.declarations.sort(sort, &self.generics)
    }

    /// The parts of a list whose first word means what the language says: a reserved word without bars, or a symbol of
    /// TIP's that the problem has not taken for its own.
    fn construct(&self, term: &'a Sexp<'a>) -> Option<(&'a str, &'a [Sexp<'a>])> {
        match term.form()? {
            (name @ ("=>" | "@" | "lambda"), _) if self.is_declared(name) => None,
            form @ ("=>" | "@" | "lambda", _) => Some(form),
            _ => term.special_form(),
        }
    }

    fn is_declared(&self, symbol: &str) -> bool {
        self.variable(symbol).is_some() || self.declarations.symbols.contains_key(symbol)
    }

    fn bind_part(&mut self, part: &'a Sexp<'a>) -> Translated<String> {
        Ok(if part.word() == Some("_") { "_".to_owned() } else { self.bind(symbol(part)?) })
    }

    fn bind(&mut self, variable: &'a str) -> String {
        let name = self.names.small(variable);
        self.scope.push((variable, name.clone()));
        name
    }

    fn quantify(&mut self, variables: &'a Sexp<'a>) -> Translated<()> {
        for (variable, sort) in bindings(variables)? {
            let param = format!("{}: {}", self.bind(variable), self.sort(sort)?);
            self.params.push(param);
        }
        Ok(())
    }

    fn value(&mut self, term: &'a Sexp<'a>) -> Translated<String> {
        self.term(term, Polarity::Neither)
    }

    fn terms(&mut self, terms: &'a [Sexp<'a>], polarity: Polarity) -> Translated<Vec<String>> {
        terms.iter().map(|term| self.term(term, polarity)).collect()
    }

    /// The result can stand as an operand of anything.
    fn term(&mut self, term: &'a Sexp<'a>, polarity: Polarity) -> Translated<String> {
        let outside = self.scope.len();
        let translated = match (&term.kind, self.construct(term)) {
            (Kind::Literal(digits), _) if digits.bytes().all(|it| it.is_ascii_digit()) => Ok((*digits).to_owned()),
            (Kind::Literal(other), _) => Err(obstacle(term, format!("the literal `{other}` is not supported"))),
            (Kind::Symbol(_), _) | (_, Some(("_" | "as", _))) => self.apply(term, &[], polarity),
            (_, Some(("!", [annotated, rest @ ..])))
                if rest.first().map_or(!self.is_declared("!"), Sexp::is_attribute) =>
            {
                self.term(annotated, polarity)
            }
            (_, Some((quantifier @ ("forall" | "exists"), [variables, body]))) => {
                if polarity != if quantifier == "forall" { Polarity::Positive } else { Polarity::Negative } {
                    return Err(obstacle(term, format!("this `{quantifier}` cannot become a leading `forall`")));
                }
                self.quantify(variables).and_then(|()| self.term(body, polarity))
            }
            (_, Some(("let", [bound, body]))) => self.let_in(bound, body, polarity),
            (_, Some(("match", [subject, cases]))) => self.matching(subject, cases, polarity),
            (_, Some(("lambda", [_, _]))) => self.lambda(term),
            (_, Some(("@", [_, ..]))) => self.applied_variable(term),
            (Kind::List(parts), _) => match &parts[..] {
                [head, args @ ..] => self.apply(head, args, polarity),
                [] => Err(obstacle(term, "expected a term")),
            },
        };
        self.scope.truncate(outside);
        translated
    }

    fn let_in(&mut self, bound: &'a Sexp<'a>, body: &'a Sexp<'a>, polarity: Polarity) -> Translated<String> {
        let values = bindings(bound)?.into_iter().map(|(variable, value)| Ok((variable, self.value(value)?)));
        let values = values.collect::<Translated<Vec<_>>>()?;
        let lets: String =
            values.into_iter().map(|(name, value)| format!("let {} = {value}; ", self.bind(name))).collect();
        Ok(format!("{{ {lets}{} }}", self.term(body, polarity)?))
    }

    fn matching(&mut self, subject: &'a Sexp<'a>, cases: &'a Sexp<'a>, polarity: Polarity) -> Translated<String> {
        let (subject, outside, mut arms) = (self.value(subject)?, self.scope.len(), String::new());
        for case in list(cases)? {
            let [pattern, value] = list(case)? else { return Err(obstacle(case, "expected a pattern and a term")) };
            let (name, fields) = pattern.form().map_or_else(|| symbol(pattern).map(|name| (name, &[][..])), Ok)?;
            let pattern = match self.declarations.symbols.get(name).cloned() {
                _ if pattern.word() == Some("_") => self.bind_part(pattern)?,
                Some(Symbol::Constructor(datatype, tag)) => {
                    let fields = fields.iter().map(|field| self.bind_part(field));
                    datatype.construct(tag, &fields.collect::<Translated<Vec<_>>>()?)
                }
                _ if fields.is_empty() => self.bind(name),
                _ => return Err(obstacle(pattern, format!("`{name}` is not a constructor"))),
            };
            arms += &format!("{pattern} => {}, ", self.term(value, polarity)?);
            self.scope.truncate(outside);
        }
        Ok(format!("match {subject} {{ {arms}}}"))
    }

    /// A function that returns a function takes all its arguments at once.
    fn lambda(&mut self, mut term: &'a Sexp<'a>) -> Translated<String> {
        let (mut params, mut sorts) = (Vec::new(), String::new());
        while let Some(("lambda", [variables, body])) = self.construct(term) {
            for (variable, sort) in bindings(variables)? {
                let name = self.bind(variable);
                sorts += &format!("let _: {} = {name}; ", self.sort(sort)?);
                params.push(name);
            }
            term = body;
        }
        Ok(format!("(|{}| {{ {sorts}{} }})", params.join(", "), self.value(term)?))
    }

    fn applied_variable(&mut self, mut term: &'a Sexp<'a>) -> Translated<String> {
        let mut args = Vec::new();
        while let Some(("@", [function, more @ ..])) = self.construct(term) {
            args.splice(..0, self.terms(more, Polarity::Neither)?);
            term = function;
        }
        let function = term.symbol().and_then(|name| self.variable(name));
        Ok(format!(
            "{}({})",
            function.ok_or_else(|| obstacle(term, "only a variable can be applied"))?,
            args.join(", ")
        ))
    }

    fn variable(&self, symbol: &str) -> Option<String> {
        self.scope.iter().rfind(|(variable, _)| *variable == symbol).map(|(_, name)| name.clone())
    }

    fn apply(&mut self, head: &'a Sexp<'a>, args: &'a [Sexp<'a>], polarity: Polarity) -> Translated<String> {
        let (name, instance, result) = match head.special_form() {
            Some(("_", [is, constructor])) if is.symbol() == Some("is") && !self.names_instance("is", constructor) => {
                return self.tester(head, symbol(constructor)?, args);
            }
            Some(("_", [name, sorts @ ..])) => (symbol(name)?, Some(sorts), None),
            Some(("as", [name, sort])) => (symbol(name)?, None, Some(self.sort(sort)?)),
            _ => (symbol(head)?, None, None),
        };
        let value = match (self.variable(name), self.declarations.symbols.get(name).cloned()) {
            (Some(variable), _) if args.is_empty() => variable,
            (Some(variable), _) => format!("{variable}({})", self.terms(args, Polarity::Neither)?.join(", ")),
            (None, Some(Symbol::Function(function))) => self.call(head, &function, instance, args)?,
            (None, Some(Symbol::Constructor(datatype, tag))) => {
                let value = datatype.construct(tag, &self.terms(args, Polarity::Neither)?);
                typed(value, self.instance_of(&datatype, instance)?)
            }
            (None, Some(Symbol::Selector(datatype, tag, field))) => {
                let selector = self.declarations.selector(name, &datatype, [tag, field], &mut self.names)?;
                let subject = self.terms(args, Polarity::Neither)?.join(", ");
                format!("{selector}({})", typed(subject, self.instance_of(&datatype, instance)?))
            }
            (None, None) => match name.strip_prefix("is-") {
                Some(constructor) => self.tester(head, constructor, args)?,
                None => self.built_in(head, name, args, polarity)?,
            },
        };
        Ok(typed(value, result))
    }

    /// Whether `(_ FUNCTION INDEX)` is a function of the problem's at a sort.
    fn names_instance(&self, function: &str, index: &Sexp) -> bool {
        let meaning = |name| self.declarations.symbols.get(name);
        meaning(function).is_some() && !matches!(index.symbol().and_then(meaning), Some(Symbol::Constructor(..)))
    }

    fn sorts(&self, sorts: &[Sexp]) -> Translated<Vec<String>> {
        sorts.iter().map(|sort| self.sort(sort)).collect()
    }

    fn instance_of(&self, datatype: &Datatype, sorts: Option<&[Sexp]>) -> Translated<Option<String>> {
        sorts.map(|sorts| Ok(datatype.name.clone() + &angled(&self.sorts(sorts)?))).transpose()
    }

    fn call(
        &mut self,
        at: &Sexp,
        function: &Function<'a>,
        instance: Option<&[Sexp]>,
        args: &'a [Sexp<'a>],
    ) -> Translated<String> {
        let (mut args, phantoms) = (self.terms(args, Polarity::Neither)?, function.phantoms());
        let mut result = None;
        match instance {
            Some(sorts) if sorts.len() == function.generics.len() => {
                let generics: Generics = function.generics.iter().copied().zip(self.sorts(sorts)?).collect();
                for (arg, sort) in args.iter_mut().zip(&function.params) {
                    // A function shows its own sorts, and cannot be bound.
                    let ty = Some(self.declarations.sort(sort, &generics)?).filter(|ty| !ty.starts_with("fn("));
                    *arg = typed(std::mem::take(arg), ty);
                }
                let marks = generics.iter().filter(|(param, _)| phantoms.contains(param));
                args.extend(marks.map(|(_, ty)| typed("[]".to_owned(), Some(format!("List<{ty}>")))));
                result = Some(self.declarations.sort(function.result, &generics)?);
            }
            None if phantoms.is_empty() => {}
            _ => {
                return Err(obstacle(
                    at,
                    format!("expected `(_ NAME SORT...)` with {} sorts", function.generics.len()),
                ));
            }
        }
        Ok(typed(format!("{}({})", function.name, args.join(", ")), result))
    }

    fn tester(&mut self, at: &Sexp, constructor: &str, args: &'a [Sexp<'a>]) -> Translated<String> {
        let (Some(Symbol::Constructor(datatype, tag)), [subject]) = (self.declarations.symbols.get(constructor), args)
        else {
            return Err(obstacle(at, format!("expected a test of one value for the constructor `{constructor}`")));
        };
        let pattern = datatype.construct(*tag, &vec!["_".to_owned(); datatype.constructors[*tag].1.len()]);
        Ok(format!("match {} {{ {pattern} => true, _ => false }}", self.value(subject)?))
    }

    fn built_in(&mut self, at: &Sexp, name: &'a str, args: &'a [Sexp<'a>], polarity: Polarity) -> Translated<String> {
        let joined = |parts: Vec<String>, operator: &str| format!("({})", parts.join(&format!(" {operator} ")));
        Ok(match (name, args) {
            ("true" | "false", []) => name.to_owned(),
            ("not", [negated]) => format!("(!{})", self.term(negated, polarity.opposite())?),
            ("and", [_, ..]) => joined(self.terms(args, polarity)?, "&&"),
            ("or", [_, ..]) => joined(self.terms(args, polarity)?, "||"),
            ("=>", [premises @ .., conclusion]) => {
                let mut parts: Vec<_> =
                    self.terms(premises, polarity.opposite())?.iter().map(|it| format!("!{it}")).collect();
                parts.push(self.term(conclusion, polarity)?);
                joined(parts, "||")
            }
            ("ite", [condition, yes, no]) => {
                let (condition, yes, no) =
                    (self.value(condition)?, self.term(yes, polarity)?, self.term(no, polarity)?);
                format!("if {condition} {{ {yes} }} else {{ {no} }}")
            }
            ("xor", [_, _]) => joined(self.terms(args, Polarity::Neither)?, "!="),
            ("-", [negated]) => format!("(-{})", self.value(negated)?),
            ("+" | "-" | "*", [_, ..]) => joined(self.terms(args, Polarity::Neither)?, name),
            ("abs", [number]) => format!("prelude::abs({})", self.value(number)?),
            ("div" | "mod", [_, divisor]) => {
                let (operator, operands) =
                    (if name == "div" { "/" } else { "%" }, self.terms(args, Polarity::Neither)?);
                match divisor.kind {
                    Kind::Literal(digits) if digits.contains(|it| it != '0') => joined(operands, operator),
                    _ => format!(
                        "{}({})",
                        self.declarations.division(name, operator, &mut self.names),
                        operands.join(", ")
                    ),
                }
            }
            ("=" | "distinct" | "<" | "<=" | ">" | ">=", [_, _, ..]) => self.comparison(name, args)?,
            _ => return Err(obstacle(at, format!("`{name}` with {} arguments is not supported", args.len()))),
        })
    }

    /// `distinct` compares all pairs, and the others compare neighbours.
    fn comparison(&mut self, name: &str, args: &'a [Sexp<'a>]) -> Translated<String> {
        let operator = match name {
            "=" => "==",
            "distinct" => "!=",
            _ => name,
        };
        let mut operands = self.terms(args, Polarity::Neither)?;
        let mut lets = String::new();
        for operand in operands.iter_mut().filter(|_| args.len() > 2) {
            let variable = self.names.small("operand");
            lets += &format!("let {variable} = {operand}; ");
            *operand = variable;
        }
        let reach = if name == "distinct" { operands.len() } else { 1 };
        let tests = operands.iter().enumerate().flat_map(|(index, left)| {
            operands[index + 1..].iter().take(reach).map(move |right| format!("{left} {operator} {right}"))
        });
        Ok(format!("{{ {lets}{} }}", tests.collect::<Vec<_>>().join(" && ")))
    }
}
