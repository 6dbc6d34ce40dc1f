//! Everything that has been declared and checked, and the names that reach it.

use std::borrow::Cow;
use std::ops::Index;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use specc_vm::{Operand, Tag};

use crate::source::{Source, Span};
use crate::tree::{Body, Selector};
use crate::types::{Head, Holds, LIST, Ty, TypeId, Unit, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FnId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct AliasId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    User,
    /// The core of the prelude, which searches build their programs from.
    Core,
    /// The rest of what every file can name.
    Prelude,
    /// Part of the prelude that only `prelude::name` reaches.
    Support,
}

#[derive(Debug)]
pub struct TypeDef {
    pub name: String,
    pub home: Home,
    pub arity: usize,
    /// An opaque type has none.
    pub variants: Vec<Variant>,
}

#[derive(Debug)]
pub struct Variant {
    pub name: String,
    pub fields: Vec<Ty>,
    /// One for each field, or none at all.
    pub names: Vec<String>,
}

#[derive(Debug)]
pub struct AliasDef {
    pub home: Home,
    pub arity: usize,
    pub meaning: Ty,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Function,
    Spec,
    Lemma,
    Constant,
    /// An expression that stands outside any function: an argument, an `ensures`, or the `within` of a candidate.
    Expression,
}

#[derive(Clone, Debug)]
pub struct FnDef {
    pub name: String,
    pub home: Home,
    pub role: Role,
    pub generics: Vec<String>,
    /// Its type parameter is `Int` where it is named by itself, and its name leaves that out.
    pub defaults_to_int: bool,
    pub params: Vec<Variable>,
    pub result: Ty,
    pub source: Arc<Source>,
    /// Of the name.
    pub span: Span,
    pub requires: Option<Span>,
    /// Its `ensures`, as a function of its parameters and its result.
    pub relation: Option<FnId>,
}

impl FnDef {
    pub fn takes_functions(&self) -> bool {
        self.params.iter().any(|param| matches!(param.holds, Holds::Function(_)))
    }

    /// As it is when it is asked for by name, with no call to give its types.
    pub fn by_itself(&self) -> Cow<'_, FnDef> {
        if !self.defaults_to_int {
            return Cow::Borrowed(self);
        }
        let params =
            self.params.iter().map(|it| Variable { name: it.name.clone(), holds: it.holds.substitute(&[Ty::Int]) });
        let result = self.result.substitute(&[Ty::Int]);
        Cow::Owned(FnDef { generics: Vec::new(), params: params.collect(), result, ..self.clone() })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Value {
    Function(FnId),
    Constructor(TypeId, Tag),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TypeName {
    Data(TypeId),
    Alias(AliasId),
}

/// The names that a file declares or `use`s. Behind them stand those of the prelude.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    pub types: FxHashMap<String, TypeName>,
    pub values: FxHashMap<String, Value>,
}

/// It only grows, so an extended module shares all of it with its parent.
#[derive(Clone, Debug, Default)]
pub struct Definitions {
    pub types: Vec<Arc<TypeDef>>,
    pub aliases: Vec<Arc<AliasDef>>,
    pub functions: Vec<Arc<FnDef>>,
    /// By [`FnId`].
    pub bodies: Vec<Arc<Body>>,
    /// The constants that the compiler could work out.
    pub folded: FxHashMap<FnId, Operand>,
    pub prelude: Arc<Scope>,
    /// The user's source has something that the first release did not.
    pub is_novel: bool,
    /// `<` takes nothing but integers, as in SMT-LIB.
    pub orders_only_integers: bool,
}

impl Index<TypeId> for Definitions {
    type Output = TypeDef;

    fn index(&self, id: TypeId) -> &TypeDef {
        &self.types[id.0]
    }
}

impl Index<FnId> for Definitions {
    type Output = FnDef;

    fn index(&self, id: FnId) -> &FnDef {
        &self.functions[id.0]
    }
}

impl Definitions {
    /// What the prelude starts from: the types that source cannot declare, and their names.
    pub fn built_in() -> (Definitions, Scope) {
        let variant = |name: &str, fields| Variant { name: name.to_owned(), fields, names: Vec::new() };
        let variants = vec![variant("Nil", Vec::new()), variant("Cons", vec![Ty::Param(0), Ty::list(Ty::Param(0))])];
        let list = TypeDef { name: "List".to_owned(), home: Home::Core, arity: 1, variants };
        let (mut defs, mut scope) =
            (Definitions { types: vec![Arc::new(list)], ..Definitions::default() }, Scope::default());
        scope.types.insert("List".to_owned(), TypeName::Data(LIST));
        for (name, meaning) in [("Text", Ty::text()), ("Date", Ty::Unit(Unit::Date)), ("Cents", Ty::Unit(Unit::Cents))]
        {
            scope.types.insert(name.to_owned(), TypeName::Alias(AliasId(defs.aliases.len())));
            defs.aliases.push(Arc::new(AliasDef { home: Home::Prelude, arity: 0, meaning }));
        }
        (defs, scope)
    }
}

impl TypeDef {
    /// Where each constructor has this field, if all have it. Fields have numbers only where there is one constructor.
    pub fn places(&self, selector: &Selector) -> Option<Vec<usize>> {
        match (selector, &self.variants[..]) {
            (Selector::Number(number), [only]) => (*number < only.fields.len()).then(|| vec![*number]),
            (Selector::Number(_), _) | (_, []) => None,
            (Selector::Name(name), variants) => {
                variants.iter().map(|variant| variant.names.iter().position(|field| field == name)).collect()
            }
        }
    }
}

/// The definitions as one file sees them.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub defs: &'a Definitions,
    pub scope: &'a Scope,
}

impl<'a> View<'a> {
    pub fn value(self, name: &str, in_prelude: bool) -> Option<Value> {
        let from_prelude = || self.defs.prelude.values.get(name).copied();
        if in_prelude {
            return from_prelude();
        }
        let own = self.scope.values.get(name).copied();
        own.or_else(|| from_prelude().filter(|&value| self.home(value) != Home::Support))
    }

    pub fn type_named(self, name: &str, in_prelude: bool) -> Option<TypeName> {
        self.scope.types.get(name).filter(|_| !in_prelude).or_else(|| self.defs.prelude.types.get(name)).copied()
    }

    /// Takes `name` or `prelude::name`.
    pub fn function(self, path: &str) -> Option<FnId> {
        let qualified = path.strip_prefix("prelude::");
        match self.value(qualified.unwrap_or(path), qualified.is_some())? {
            Value::Function(id) => Some(id),
            Value::Constructor(..) => None,
        }
    }

    /// The function behind an operator.
    pub fn builtin(self, name: &str) -> FnId {
        match self.value(name, true) {
            Some(Value::Function(id)) => id,
            _ => unreachable!("the prelude defines `{name}`"),
        }
    }

    pub fn option(self) -> TypeId {
        match self.type_named("Option", true) {
            Some(TypeName::Data(id)) => id,
            _ => unreachable!("the prelude defines `Option`"),
        }
    }

    pub fn home(self, value: Value) -> Home {
        match value {
            Value::Function(id) => self.defs[id].home,
            Value::Constructor(id, _) => self.defs[id].home,
        }
    }

    pub fn value_names(self) -> impl Iterator<Item = &'a str> {
        let all = self.scope.values.keys().chain(self.defs.prelude.values.keys());
        all.map(String::as_str).filter(move |name| self.value(name, false).is_some())
    }

    /// How this file writes a function, constant or constructor.
    pub fn spell_value(self, value: Value) -> String {
        let name = match value {
            Value::Function(id) => &self.defs[id].name,
            Value::Constructor(id, tag) => &self.defs[id].variants[tag as usize].name,
        };
        spell(name, self.home(value) == Home::User || self.value(name, false) == Some(value))
    }

    /// How this file writes a data type, given how it writes the arguments.
    pub fn spell_data(self, head: Head, args: &[String]) -> String {
        let Head::Declared(id) = head else { return format!("({})", args.join(", ")) };
        let name = &self.defs[id].name;
        let name = spell(name, self.defs[id].home == Home::User || !self.scope.types.contains_key(name));
        if args.is_empty() { name } else { format!("{name}<{}>", args.join(", ")) }
    }

    pub fn spell_type(self, ty: &Ty, generics: &[String]) -> String {
        let alias = |name| spell(name, !self.scope.types.contains_key(name) && !generics.iter().any(|it| it == name));
        match ty {
            Ty::Int | Ty::Unit(Unit::CodePoint) => "Int".to_owned(),
            Ty::Unit(Unit::Date) => alias("Date"),
            Ty::Unit(Unit::Cents) => alias("Cents"),
            _ if *ty == Ty::text() => alias("Text"),
            Ty::Bool => "Bool".to_owned(),
            Ty::Data(head, args) => self.spell_data(*head, &self.spell_types(args, generics)),
            Ty::Param(index) => generics[*index].clone(),
            Ty::Unknown(_) | Ty::Error => "_".to_owned(),
        }
    }

    fn spell_types(self, types: &[Ty], generics: &[String]) -> Vec<String> {
        types.iter().map(|ty| self.spell_type(ty, generics)).collect()
    }

    pub fn spell_holds(self, holds: &Holds, generics: &[String]) -> String {
        match holds {
            Holds::Value(ty) => self.spell_type(ty, generics),
            Holds::Function(ty) => {
                let params = self.spell_types(&ty.params, generics).join(", ");
                format!("fn({params}) -> {}", self.spell_type(&ty.result, generics))
            }
        }
    }

    /// `take(xs: List<T>, n: Int) -> List<T>`
    pub fn spell_signature(self, id: FnId) -> String {
        let def = &self.defs[id];
        let params = def.params.iter().map(|it| format!("{}: {}", it.name, self.spell_holds(&it.holds, &def.generics)));
        let params = params.collect::<Vec<_>>().join(", ");
        format!("{}({params}) -> {}", def.name, self.spell_type(&def.result, &def.generics))
    }
}

fn spell(name: &str, visible: bool) -> String {
    if visible { name.to_owned() } else { format!("prelude::{name}") }
}
