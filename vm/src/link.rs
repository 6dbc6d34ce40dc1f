//! Moving items between verified programs, and comparing them across programs.

use std::collections::{HashMap, HashSet};

use crate::{DataId, DataType, FuncId, Function, Instr, Notation, Program, Type};

/// Anything that one part of a program refers to by number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Item {
    Function(u32),
    Data(u32),
    Sort(u32),
}

/// Gives each reference a new number.
trait Renumber: FnMut(Item) -> u32 {}

impl<F: FnMut(Item) -> u32> Renumber for F {}

fn renumber_type(ty: &mut Type, number: &mut impl Renumber) {
    match ty {
        Type::Int | Type::Bool => {}
        Type::Data(DataId(id)) => *id = number(Item::Data(*id)),
        Type::Opaque(sort) => *sort = number(Item::Sort(*sort)),
    }
}

fn renumbered_data(data: &DataType, mut number: impl Renumber) -> DataType {
    let mut data = data.clone();
    let fields = data.constructors.iter_mut().flat_map(|constructor| &mut constructor.fields);
    fields.for_each(|ty| renumber_type(ty, &mut number));
    data
}

fn renumbered_function(function: &Function, mut number: impl Renumber) -> Function {
    let mut function = function.clone();
    function.registers.iter_mut().chain([&mut function.result]).for_each(|ty| renumber_type(ty, &mut number));
    let callees = function.code.iter_mut().filter_map(|instr| match instr {
        Instr::Call { callee, .. } | Instr::TailCall { callee, .. } => Some(callee),
        _ => None,
    });
    callees.chain(&mut function.requires).for_each(|id| id.0 = number(Item::Function(id.0)));
    function
}

/// An item with all its references set to zero.
#[derive(PartialEq)]
enum Shape {
    Function(Function),
    Data(DataType),
    Sort,
}

impl Shape {
    fn without_names(mut self) -> Shape {
        match &mut self {
            Shape::Function(function) => function.name.clear(),
            Shape::Data(data) => {
                data.name.clear();
                data.notation = Notation::Named;
                data.constructors.iter_mut().for_each(|constructor| constructor.name.clear());
            }
            Shape::Sort => {}
        }
        self
    }
}

/// Where the items of one program are in another. Opaque sorts keep their numbers.
#[derive(Clone, Debug, Default)]
pub struct Renumbering(HashMap<Item, u32>);

impl Renumbering {
    /// # Panics
    /// If the function was left behind.
    pub fn function(&self, id: FuncId) -> FuncId {
        FuncId(self.number(Item::Function(id.0)))
    }

    /// # Panics
    /// If the type was left behind.
    pub fn data(&self, id: DataId) -> DataId {
        DataId(self.number(Item::Data(id.0)))
    }

    pub fn ty(&self, mut ty: Type) -> Type {
        renumber_type(&mut ty, &mut |item| self.number(item));
        ty
    }

    pub fn has_function(&self, id: FuncId) -> bool {
        self.get(Item::Function(id.0)).is_some()
    }

    pub fn has_data(&self, id: DataId) -> bool {
        self.get(Item::Data(id.0)).is_some()
    }

    fn get(&self, item: Item) -> Option<u32> {
        if let Item::Sort(sort) = item { Some(sort) } else { self.0.get(&item).copied() }
    }

    fn number(&self, item: Item) -> u32 {
        self.get(item).expect("the item was carried over")
    }
}

impl Item {
    fn index(self) -> u32 {
        let (Item::Function(index) | Item::Data(index) | Item::Sort(index)) = self;
        index
    }
}

impl Program {
    /// A program of just what these roots reach, in order of first use. The roots come first.
    pub fn extract(&self, functions: &[FuncId], types: &[DataId]) -> (Program, Renumbering) {
        let mut order: Vec<Item> = functions.iter().map(|id| Item::Function(id.0)).collect();
        order.extend(types.iter().map(|id| Item::Data(id.0)));
        let mut seen = HashSet::new();
        order.retain(|&item| seen.insert(item));
        let mut next = 0;
        while let Some(&item) = order.get(next) {
            order.extend(self.dissect(item).1.into_iter().filter(|&used| seen.insert(used)));
            next += 1;
        }
        let (mut extracted, mut renumbering) = (Program::default(), Renumbering::default());
        extracted.append(self, &order, &mut renumbering);
        (extracted, renumbering)
    }

    /// Appends the items of `other`, except those already here with the same names and structure throughout.
    pub fn import(&mut self, other: &Program) -> Renumbering {
        let mut namesakes: HashMap<&str, Vec<Item>> = HashMap::new();
        self.items().for_each(|(item, name)| namesakes.entry(name).or_default().push(item));
        let mut renumbering = Renumbering::default();
        for (item, name) in other.items() {
            let mut namesakes = namesakes.get(name).into_iter().flatten();
            if renumbering.get(item).is_none()
                && let Some(found) = namesakes.find_map(|&mine| self.embed(other, item, mine, &renumbering))
            {
                renumbering.0.extend(found);
            }
        }
        let new: Vec<Item> =
            other.items().map(|(item, _)| item).filter(|&item| renumbering.get(item).is_none()).collect();
        self.append(other, &new, &mut renumbering);
        renumbering
    }

    /// Whether `f` here and `g` in `other` are the same code on the same domain, whatever their names and numbers.
    ///
    /// Copies of a function or a type count as one. Opaque functions and sorts have no structure to tell them apart,
    /// so they must correspond one to one.
    pub fn same_code(&self, f: FuncId, other: &Program, g: FuncId) -> bool {
        let mut pending = vec![(Item::Function(f.0), Item::Function(g.0))];
        let mut related = HashSet::new();
        let (mut my_opaque, mut their_opaque) = (HashSet::new(), HashSet::new());
        while let Some((mine, theirs)) = pending.pop() {
            if !related.insert((mine, theirs)) {
                continue;
            }
            let ((my_shape, my_uses), (their_shape, their_uses)) = (self.dissect(mine), other.dissect(theirs));
            let opaque = match &my_shape {
                Shape::Function(function) => function.is_opaque(),
                Shape::Data(_) => false,
                Shape::Sort => true,
            };
            let paired_twice = opaque && !(my_opaque.insert(mine) && their_opaque.insert(theirs));
            if paired_twice || my_shape.without_names() != their_shape.without_names() {
                return false;
            }
            pending.extend(my_uses.into_iter().zip(their_uses));
        }
        true
    }

    fn items(&self) -> impl Iterator<Item = (Item, &str)> {
        let types = (0..).zip(&self.types).map(|(id, data)| (Item::Data(id), data.name.as_str()));
        types.chain((0..).zip(&self.functions).map(|(id, function)| (Item::Function(id), function.name.as_str())))
    }

    /// Splits an item into its shape and its references, in order.
    fn dissect(&self, item: Item) -> (Shape, Vec<Item>) {
        let mut uses = Vec::new();
        let note = |used| {
            uses.push(used);
            0
        };
        let shape = match item {
            Item::Function(id) => Shape::Function(renumbered_function(&self[FuncId(id)], note)),
            Item::Data(id) => Shape::Data(renumbered_data(&self[DataId(id)], note)),
            Item::Sort(_) => Shape::Sort,
        };
        (shape, uses)
    }

    /// What must be added to `known` for it to turn `theirs`, and all it reaches, into exactly `mine`.
    fn embed(&self, other: &Program, theirs: Item, mine: Item, known: &Renumbering) -> Option<HashMap<Item, u32>> {
        let mut found = HashMap::new();
        let mut pending = vec![(theirs, mine)];
        while let Some((theirs, mine)) = pending.pop() {
            match known.get(theirs).or_else(|| found.get(&theirs).copied()) {
                Some(index) if index == mine.index() => continue,
                Some(_) => return None,
                None => found.insert(theirs, mine.index()),
            };
            let ((their_shape, their_uses), (my_shape, my_uses)) = (other.dissect(theirs), self.dissect(mine));
            if their_shape != my_shape {
                return None;
            }
            pending.extend(their_uses.into_iter().zip(my_uses));
        }
        Some(found)
    }

    /// Copies `items`, which refer only to each other and to what `renumbering` already holds.
    fn append(&mut self, from: &Program, items: &[Item], renumbering: &mut Renumbering) {
        let (mut functions, mut types) = (self.functions.len() as u32.., self.types.len() as u32..);
        for &item in items {
            let number = match item {
                Item::Function(_) => functions.next(),
                Item::Data(_) => types.next(),
                Item::Sort(_) => None,
            };
            renumbering.0.extend(number.map(|number| (item, number)));
        }
        let number = |item| renumbering.number(item);
        for &item in items {
            match item {
                Item::Function(id) => self.functions.push(renumbered_function(&from[FuncId(id)], number)),
                Item::Data(id) => self.types.push(renumbered_data(&from[DataId(id)], number)),
                Item::Sort(_) => {}
            }
        }
    }
}
