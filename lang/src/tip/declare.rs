//! Translates the commands that declare sorts and functions.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::names::Names;
use super::sexp::{Kind, Sexp};
use super::{GOAL, Translated, obstacle, term};
use crate::module::Module;

pub struct Declarations<'a> {
    /// The source so far.
    pub text: String,
    pub types: Names,
    pub values: Names,
    pub symbols: FxHashMap<&'a str, Symbol<'a>>,
    /// Some sort or function is declared and not defined.
    pub has_undefined: bool,
    sorts: FxHashMap<&'a str, String>,
    /// Selectors and partial operators are defined when they are first used.
    helpers: FxHashMap<Helper<'a>, String>,
    /// The sort that has become the built-in `List`.
    list: Option<&'a str>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Helper<'a> {
    Selector(&'a str),
    Division(&'a str),
}

#[derive(Clone)]
pub enum Symbol<'a> {
    Function(Rc<Function<'a>>),
    Constructor(Rc<Datatype<'a>>, usize),
    /// A constructor and one of its fields.
    Selector(Rc<Datatype<'a>>, usize, usize),
}

pub struct Function<'a> {
    pub name: String,
    pub generics: Vec<&'a str>,
    pub params: Vec<&'a Sexp<'a>>,
    pub result: &'a Sexp<'a>,
}

pub struct Datatype<'a> {
    pub name: String,
    pub generics: Vec<&'a str>,
    /// Each with the sorts of its fields.
    pub constructors: Vec<(String, Vec<&'a Sexp<'a>>)>,
}

/// Sort parameters, each with the type that it stands for.
pub type Generics<'a> = Vec<(&'a str, String)>;

/// `(par (a b) BODY)`, or just the body.
pub fn parametric<'a>(sexp: &'a Sexp<'a>) -> Translated<(Vec<&'a str>, &'a Sexp<'a>)> {
    match sexp.special_form() {
        Some(("par", [params, body])) => Ok((list(params)?.iter().map(symbol).collect::<Translated<_>>()?, body)),
        _ => Ok((Vec::new(), sexp)),
    }
}

pub fn symbol<'a>(sexp: &Sexp<'a>) -> Translated<&'a str> {
    sexp.symbol().ok_or_else(|| obstacle(sexp, "expected a name"))
}

pub fn list<'a>(sexp: &'a Sexp<'a>) -> Translated<&'a [Sexp<'a>]> {
    sexp.list().ok_or_else(|| obstacle(sexp, "expected a list"))
}

/// `((x A) (y B))`
pub fn bindings<'a>(sexp: &'a Sexp<'a>) -> Translated<Vec<(&'a str, &'a Sexp<'a>)>> {
    list(sexp)?.iter().map(binding).collect()
}

fn binding<'a>(sexp: &'a Sexp<'a>) -> Translated<(&'a str, &'a Sexp<'a>)> {
    match sexp.form() {
        Some((name, [value])) => Ok((name, value)),
        _ => Err(obstacle(sexp, "expected a name and one thing for it")),
    }
}

pub fn angled<'n>(names: impl IntoIterator<Item = &'n String>) -> String {
    let names: Vec<_> = names.into_iter().map(String::as_str).collect();
    if names.is_empty() { String::new() } else { format!("<{}>", names.join(", ")) }
}

/// The heading of a function.
pub struct Signature<'a> {
    pub name: &'a Sexp<'a>,
    pub generics: Vec<&'a str>,
    pub params: &'a Sexp<'a>,
    pub result: &'a Sexp<'a>,
}

impl<'a> Signature<'a> {
    /// `NAME PARAMS RESULT`, or `NAME (par GENERICS (PARAMS RESULT))`.
    fn read(at: &Sexp, parts: &'a [Sexp<'a>]) -> Translated<Signature<'a>> {
        if let [name, rest] = parts
            && let (generics, inner) = parametric(rest)?
            && let Some([params, result]) = inner.list()
        {
            return Ok(Signature { name, generics, params, result });
        }
        let [name, params, result] = parts else { return Err(obstacle(at, "expected a name, parameters and a sort")) };
        Ok(Signature { name, generics: Vec::new(), params, result })
    }
}

impl<'a> Function<'a> {
    /// The sort parameters that neither its arguments nor its result show. Each tells instances apart all the same.
    pub fn phantoms(&self) -> Vec<&'a str> {
        let is_shown = |generic| self.params.iter().chain([&self.result]).any(|sort| term::mentions(sort, generic));
        self.generics.iter().copied().filter(|generic| !is_shown(generic)).collect()
    }
}

impl Datatype<'_> {
    /// A value or a pattern.
    pub fn construct(&self, tag: usize, fields: &[String]) -> String {
        match (self.name.as_str(), fields) {
            ("List", []) if tag == 0 => "[]".to_owned(),
            ("List", [head, tail]) if tag == 1 => format!("[{head}, ..{tail}]"),
            (_, []) => self.constructors[tag].0.clone(),
            _ => format!("{}({})", self.constructors[tag].0, fields.join(", ")),
        }
    }
}

impl<'a> Declarations<'a> {
    pub fn new() -> Declarations<'a> {
        Declarations {
            text: String::new(),
            types: Names::without(&["Int", "Bool", "List"]),
            values: Names::without(&[GOAL, "prelude"]),
            symbols: FxHashMap::default(),
            has_undefined: false,
            sorts: [("Int", "Int".to_owned()), ("Bool", "Bool".to_owned())].into_iter().collect(),
            helpers: FxHashMap::default(),
            list: None,
        }
    }

    pub fn command(&mut self, command: &'a Sexp<'a>) -> Translated<()> {
        match command.form().ok_or_else(|| obstacle(command, "expected a command"))? {
            ("declare-datatype", [name, body]) => self.datatypes(vec![(name, body)]),
            ("declare-datatypes", [names, bodies]) if list(names)?.len() == list(bodies)?.len() => {
                let name = |it: &'a Sexp<'a>| it.list().and_then(<[_]>::first).unwrap_or(it);
                self.datatypes(list(names)?.iter().map(name).zip(list(bodies)?).collect())
            }
            ("declare-sort", [name] | [name, Sexp { kind: Kind::Literal("0"), .. }]) => {
                let ty = self.types.capital(symbol(name)?);
                self.text += &format!("type {ty};\n");
                self.has_undefined = true;
                self.add_sort(name, ty)
            }
            ("declare-const", [name, sort]) => {
                let (generics, result) = parametric(sort)?;
                self.undefined(name, generics, &[], result)
            }
            ("declare-fun", parts) => {
                let Signature { name, generics, params, result } = Signature::read(command, parts)?;
                self.undefined(name, generics, list(params)?, result)
            }
            ("define-fun" | "define-fun-rec", [heading @ .., body]) => {
                self.functions(vec![(Signature::read(command, heading)?, body)])
            }
            ("define-funs-rec", [headings, bodies]) if list(headings)?.len() == list(bodies)?.len() => {
                let signature = |heading: &'a Sexp<'a>| {
                    let (outer, heading) = parametric(heading)?;
                    let signature = Signature::read(heading, list(heading)?)?;
                    Ok(Signature { generics: [outer, signature.generics].concat(), ..signature })
                };
                let signatures = list(headings)?.iter().map(signature).collect::<Translated<Vec<_>>>()?;
                self.functions(signatures.into_iter().zip(list(bodies)?).collect())
            }
            (name, _) => Err(obstacle(command, format!("this form of `{name}` is not supported"))),
        }
    }

    /// Names for sort parameters that hide no type.
    pub fn generics(&self, params: &[&'a str]) -> Generics<'a> {
        let mut names = self.types.clone();
        params.iter().map(|&param| (param, names.capital(param))).collect()
    }

    pub fn sort(&self, sort: &Sexp, generics: &Generics) -> Translated<String> {
        let (name, args) = sort.form().map_or_else(|| symbol(sort).map(|name| (name, &[][..])), Ok)?;
        if name == "=>" && !self.sorts.contains_key(name) {
            // A function that returns a function takes all its arguments at once.
            let (mut params, mut result) = (Vec::new(), sort);
            while let Some(("=>", [more @ .., rest])) = result.form() {
                params.extend(more.iter().map(|param| self.sort(param, generics)));
                result = rest;
            }
            let params = params.into_iter().collect::<Translated<Vec<_>>>()?;
            if !params.is_empty() {
                return Ok(format!("fn({}) -> {}", params.join(", "), self.sort(result, generics)?));
            }
        }
        let ty = generics.iter().find(|(param, _)| *param == name).map(|(_, ty)| ty).or(self.sorts.get(name));
        let ty = ty.ok_or_else(|| obstacle(sort, format!("the sort `{name}` is not supported")))?;
        Ok(ty.clone() + &angled(&args.iter().map(|arg| self.sort(arg, generics)).collect::<Translated<Vec<_>>>()?))
    }

    /// The function for a field, which gives an unknown value on other constructors.
    pub fn selector(
        &mut self,
        symbol: &'a str,
        datatype: &Datatype<'a>,
        [tag, field]: [usize; 2],
        variables: &mut Names,
    ) -> Translated<String> {
        let (generics, fields) = (self.generics(&datatype.generics), &datatype.constructors[tag].1);
        let params = angled(generics.iter().map(|(_, name)| name));
        let heading = format!("{params}(x: {}{params}) -> {}", datatype.name, self.sort(fields[field], &generics)?);
        let mut pattern = vec!["_".to_owned(); fields.len()];
        pattern[field] = "field".to_owned();
        let pattern = datatype.construct(tag, &pattern);
        Ok(self.helper(Helper::Selector(symbol), &heading, variables, |unspecified| {
            match datatype.constructors.len() {
                1 => format!("let {pattern} = x; field"),
                _ => format!("match x {{ {pattern} => field, _ => {unspecified}(x) }}"),
            }
        }))
    }

    /// `div` or `mod`, which gives an unknown value for a divisor of zero.
    pub fn division(&mut self, symbol: &'a str, operator: &str, variables: &mut Names) -> String {
        let body = |unspecified: &str| format!("if b == 0 {{ {unspecified}(a, b) }} else {{ a {operator} b }}");
        self.helper(Helper::Division(symbol), "(a: Int, b: Int) -> Int", variables, body)
    }

    /// Defines a function once, under a name that none of the caller's variables hides. Its body is given the name of
    /// an opaque function with the same heading.
    fn helper(
        &mut self,
        helper: Helper<'a>,
        heading: &str,
        variables: &mut Names,
        body: impl FnOnce(&str) -> String,
    ) -> String {
        let (Helper::Selector(symbol) | Helper::Division(symbol)) = helper;
        let name = self.helpers.entry(helper).or_insert_with(|| {
            let name = self.values.small_beside(variables, symbol);
            let unspecified = self.values.small(&format!("unspecified_{symbol}"));
            self.text += &format!("fn {unspecified}{heading};\nfn {name}{heading} {{ {} }}\n", body(&unspecified));
            name
        });
        name.clone()
    }

    fn add_sort(&mut self, name: &Sexp<'a>, ty: String) -> Translated<()> {
        self.sorts.insert(symbol(name)?, ty).map_or(Ok(()), |_| Err(obstacle(name, "this sort is declared twice")))
    }

    fn add_symbol(&mut self, at: &Sexp, name: &'a str, meaning: Symbol<'a>) -> Translated<()> {
        self.symbols.insert(name, meaning).map_or(Ok(()), |_| Err(obstacle(at, format!("`{name}` is declared twice"))))
    }

    fn datatypes(&mut self, group: Vec<(&'a Sexp<'a>, &'a Sexp<'a>)>) -> Translated<()> {
        let mut parsed = Vec::new();
        for (name, body) in group {
            let (generics, body) = parametric(body)?;
            let constructor = |sexp: &'a Sexp<'a>| {
                let (name, fields) = sexp.form().map_or_else(|| symbol(sexp).map(|name| (name, &[][..])), Ok)?;
                Ok((name, fields.iter().map(binding).collect::<Translated<Vec<_>>>()?))
            };
            let constructors = list(body)?.iter().map(constructor).collect::<Translated<Vec<_>>>()?;
            let sort = symbol(name)?;
            let is_list = matches!((&generics[..], &constructors[..]), (&[element], [(_, nil), (_, cons)])
                if nil.is_empty() && matches!(cons[..], [(_, head), (_, tail)] if head.symbol() == Some(element)
                    && matches!(tail.form(), Some((own, [arg])) if own == sort && arg.symbol() == Some(element))));
            let ty = if is_list && *self.list.get_or_insert(sort) == sort {
                "List".to_owned()
            } else {
                self.types.capital(sort)
            };
            self.add_sort(name, ty.clone())?;
            parsed.push((name, ty, generics, constructors));
        }

        for (at, name, generics, written) in parsed {
            let constructors =
                written.iter().map(|(it, fields)| (self.values.capital(it), fields.iter().map(|it| it.1).collect()));
            let datatype = Rc::new(Datatype { name, constructors: constructors.collect(), generics });
            let (generics, mut variants) = (self.generics(&datatype.generics), Vec::new());
            for (tag, (constructor, fields)) in written.into_iter().enumerate() {
                self.add_symbol(at, constructor, Symbol::Constructor(datatype.clone(), tag))?;
                let mut types = Vec::new();
                for (index, (selector, sort)) in fields.into_iter().enumerate() {
                    self.add_symbol(at, selector, Symbol::Selector(datatype.clone(), tag, index))?;
                    types.push(self.sort(sort, &generics)?);
                }
                variants.push(datatype.construct(tag, &types));
            }
            if datatype.name != "List" {
                let params = angled(generics.iter().map(|(_, name)| name));
                self.text += &format!("type {}{params} = {}\n", datatype.name, variants.join(" | "));
            }
        }
        Ok(())
    }

    fn function(
        &mut self,
        name: &Sexp<'a>,
        generics: Vec<&'a str>,
        params: Vec<&'a Sexp<'a>>,
        result: &'a Sexp<'a>,
    ) -> Translated<Rc<Function<'a>>> {
        let function = Rc::new(Function { name: self.values.small(symbol(name)?), generics, params, result });
        self.add_symbol(name, symbol(name)?, Symbol::Function(function.clone()))?;
        Ok(function)
    }

    /// It takes an empty list of each phantom sort after its own arguments.
    fn undefined(
        &mut self,
        name: &Sexp<'a>,
        params: Vec<&'a str>,
        sorts: &'a [Sexp<'a>],
        result: &'a Sexp<'a>,
    ) -> Translated<()> {
        let generics = self.generics(&params);
        let function = self.function(name, params, sorts.iter().collect(), result)?;
        let phantoms = generics.iter().filter(|(param, _)| function.phantoms().contains(param));
        let types = sorts
            .iter()
            .map(|sort| self.sort(sort, &generics))
            .chain(phantoms.map(|(_, ty)| Ok(format!("List<{ty}>"))));
        let params = types.map(|ty| Ok(format!("_: {}", ty?))).collect::<Translated<Vec<_>>>()?.join(", ");
        let (name, result) = (&function.name, self.sort(result, &generics)?);
        self.text += &format!("fn {name}{}({params}) -> {result};\n", angled(generics.iter().map(|(_, name)| name)));
        self.has_undefined = true;
        Ok(())
    }

    fn functions(&mut self, group: Vec<(Signature<'a>, &'a Sexp<'a>)>) -> Translated<()> {
        let mut names = Vec::new();
        for (it, _) in &group {
            let sorts = bindings(it.params)?.into_iter().map(|(_, sort)| sort).collect();
            let function = self.function(it.name, it.generics.clone(), sorts, it.result)?;
            if let Some(phantom) = function.phantoms().first() {
                return Err(obstacle(it.name, format!("the sort `{phantom}` cannot be told from a call of this")));
            }
            names.push(function.name.clone());
        }
        let definitions = |declarations: &mut Self, over_integers| -> Translated<String> {
            let each = names.iter().zip(&group);
            each.map(|(name, (signature, body))| term::function(declarations, name, signature, body, over_integers))
                .collect()
        };
        let mut text = definitions(self, false)?;
        // TIP lets a function compare values of a sort parameter, which can then only be a sort of numbers.
        let compares = |body| ["<", "<=", ">", ">="].iter().any(|operator| term::mentions(body, operator));
        if group.iter().any(|(signature, body)| !signature.generics.is_empty() && compares(body))
            && Module::parse_translation("problem", &format!("{}{text}", self.text)).is_err()
        {
            text = definitions(self, true)?;
        }
        self.text += &text;
        Ok(())
    }
}
