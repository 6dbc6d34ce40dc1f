//! Families of inputs that grow: sorted, shuffled, constant, flat, deep and so on, so that one is likely a worst case.

use fastrand::Rng;
use itertools::Itertools;
use specc_vm::{FuncId, Instr, Int, Program, Tag, Type, Value};

use crate::call_graph::Functions;
use crate::numbers_in;

/// Inputs of any size for one function.
pub struct Families<'a> {
    program: &'a Program,
    params: &'a [Type],
    types: Functions,
    /// The small numbers that the code compares with, such as characters.
    mentioned: Vec<Int>,
}

/// The numbers inside lists and trees.
#[derive(Clone, Copy, PartialEq)]
enum Numbers {
    Rising,
    Falling,
    Positive,
    Signed,
    Natural,
    Few,
    Ones,
    Zeros,
    /// The first index and the last, by turns.
    Swinging,
    Mentioned,
    /// One that is mentioned, and from half way on the next: all brackets open, and then they close.
    Nested,
}

const NUMBERS: [Numbers; 11] = {
    use Numbers::*;
    [Rising, Falling, Positive, Signed, Natural, Few, Ones, Zeros, Swinging, Mentioned, Nested]
};

/// Trees are balanced or lean to one side. Lists of lists are square with the first, and narrow with the others.
#[derive(Clone, Copy, PartialEq)]
enum Build {
    Even,
    Left,
    Right,
}

const BUILDS: [Build; 3] = [Build::Even, Build::Left, Build::Right];

/// The making of one input.
struct Maker<'a> {
    families: &'a Families<'a>,
    numbers: Numbers,
    build: Build,
    size: i64,
    /// How many numbers it has made.
    count: i64,
    random: Rng,
}

impl<'a> Families<'a> {
    pub const COUNT: usize = NUMBERS.len() * BUILDS.len();

    /// No list or tree has more parts. Numbers go on growing.
    pub const MOST_PARTS: u64 = 1 << 10;

    pub fn of(program: &'a Program, f: FuncId) -> Families<'a> {
        let mut types = Functions::default();
        types.extend(program);
        let code = program.functions.iter().flat_map(|function| &function.code);
        let comparisons = code.filter(|instr| matches!(instr, Instr::Compare { .. }));
        let compared = comparisons.filter_map(|instr| numbers_in(instr).last().cloned());
        let mentioned = compared.filter(|number| (Int::from(2)..Int::from(256)).contains(number));
        Families { program, params: program[f].params(), types, mentioned: mentioned.sorted().dedup().collect() }
    }

    /// The arguments of a size below 2^60, in a family below [`COUNT`](Self::COUNT).
    pub fn input(&self, family: usize, size: u64) -> Vec<Value> {
        let (numbers, build) = (NUMBERS[family % NUMBERS.len()], BUILDS[family / NUMBERS.len()]);
        let (parts, size) = (size.min(Self::MOST_PARTS) as usize, size as i64);
        // These are the same at every size.
        let mut choices = Rng::with_seed(family as u64);
        let random = choices.fork();
        let mut maker = Maker { families: self, numbers, build, size, count: 0, random };
        let argument = |&ty| match ty {
            Type::Int if build == Build::Even && family.is_multiple_of(2) => size.into(),
            Type::Int => [size, size, size / 2, size / 2, 2 * size + 1, 0, 1, 2, 3][choices.usize(..9)].into(),
            _ => {
                // Lists that are alike are dear for some functions, and lists that differ for others.
                maker.count *= i64::from(choices.bool());
                match build {
                    Build::Even if self.is_nested(ty) => maker.value(ty, 2 * parts.isqrt(), 2 * parts.isqrt()),
                    _ => maker.value(ty, parts, 2 + usize::from(build == Build::Right)),
                }
            }
        };
        self.params.iter().map(argument).collect()
    }

    /// Whether the type has values of any size inside others.
    fn is_nested(&self, ty: Type) -> bool {
        let mut inside = self.fields_of(ty).filter(|&field| !self.types.recurses_through(ty, field));
        inside.any(|field| if self.types.is_inductive(ty) { self.is_endless(field) } else { self.is_nested(field) })
    }

    fn is_endless(&self, ty: Type) -> bool {
        self.types.is_inductive(ty) || self.fields_of(ty).any(|field| self.is_endless(field))
    }

    fn fields_of(&self, ty: Type) -> impl Iterator<Item = Type> {
        let constructors = if let Type::Data(id) = ty { &self.program[id].constructors[..] } else { &[] };
        constructors.iter().flat_map(|constructor| constructor.fields.iter().copied())
    }
}

impl Maker<'_> {
    /// A value of so many parts, each of whose elements has `inner` parts.
    fn value(&mut self, ty: Type, parts: usize, inner: usize) -> Value {
        let Families { program, types, .. } = self.families;
        let id = match ty {
            Type::Bool => return Value::Bool(self.pick(&[false, true]).unwrap_or_default()),
            Type::Int | Type::Opaque(_) => return Value::Int(self.number()),
            Type::Data(id) => id,
        };
        let fields = |tag: Tag| &program[id].constructors[tag as usize].fields;
        let branches = |tag| fields(tag).iter().filter(|&&field| types.recurses_through(ty, field)).count();
        let goes_on = parts > 0 && types.is_inductive(ty);
        let tags = (0..program[id].constructors.len() as Tag).filter(|&tag| (branches(tag) > 0) == goes_on);
        let tag = self.pick(&tags.collect_vec()).unwrap_or_else(|| types.simplest_constructor(id));
        let (rest, branches, mut branch) = (parts.saturating_sub(1), branches(tag), 0);
        let field = |&field: &Type| {
            if !types.is_inductive(ty) {
                return self.value(field, parts, inner);
            } else if !types.recurses_through(ty, field) {
                return self.value(field, inner, inner.min(2));
            }
            branch += 1;
            let share = match self.build {
                Build::Even => rest / branches,
                Build::Left => rest * usize::from(branch == 1),
                Build::Right => rest * usize::from(branch == branches),
            };
            self.value(field, share, inner)
        };
        Value::data(tag, fields(tag).iter().map(field).collect())
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> Option<T> {
        match self.numbers {
            Numbers::Zeros => choices.first().copied(),
            Numbers::Ones => choices.last().copied(),
            _ => self.random.choice(choices).copied(),
        }
    }

    fn number(&mut self) -> Int {
        self.count += 1;
        let (size, count, mentioned) = (self.size, self.count, &self.families.mentioned);
        let mention = |index: usize| mentioned.get(index).cloned().unwrap_or_else(|| Int::from(1 - 2 * index as i64));
        match self.numbers {
            Numbers::Rising => count.into(),
            Numbers::Falling => (4 * size - count).into(),
            Numbers::Positive => self.random.i64(1..=4 * size).into(),
            Numbers::Signed => self.random.i64(-size..=size).into(),
            Numbers::Natural => self.random.i64(0..size).into(),
            Numbers::Few => self.random.i64(0..=1).into(),
            Numbers::Ones => Int::ONE,
            Numbers::Zeros => Int::ZERO,
            Numbers::Swinging => ((1 - count % 2) * (size - 1)).into(),
            Numbers::Mentioned => mention(self.random.usize(..mentioned.len().max(2))),
            Numbers::Nested => mention(usize::from(2 * count > size)),
        }
    }
}
