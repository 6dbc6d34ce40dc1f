//! How a value is spread over the cells of a row.

use specc_jit::Sketch;
use specc_lang::{Shape, ShapeId, Shapes, Variant};
use specc_vm::Value;

use super::shape;

/// A pick below this counts columns. From here on it is a name, as a year is.
const POSITIONS: usize = 1000;

#[derive(Clone)]
pub struct Layout<'a> {
    pub shapes: &'a Shapes,
    /// That of the whole row.
    pub id: ShapeId,
    pub form: Form,
    pub columns: Vec<Column<'a>>,
    /// The user has said which columns to take.
    pub is_picked: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// The value stands in one cell. If it has parts, it is in source syntax there.
    Cell,
    /// A tuple or a record, with a cell for each field.
    Fields,
    /// A list, with a cell for each element. Unless they are picked, one column stands for all of them.
    List,
}

#[derive(Clone, Copy)]
pub struct Column<'a> {
    pub name: Option<&'a str>,
    /// Where it is among the cells, unless its name says so.
    pub position: usize,
    pub declared: ShapeId,
    /// An empty cell is a `None` or the empty text.
    pub may_be_empty: bool,
    /// It is an option, and `content` is what is in the `Some`.
    pub is_optional: bool,
    pub content: ShapeId,
    /// That of `content`, as it is to be read.
    pub shape: &'a Shape,
}

impl<'a> Layout<'a> {
    /// With `as_text`, a `List<Int>` is a text.
    pub fn of(shapes: &'a Shapes, id: ShapeId, as_text: bool) -> Layout<'a> {
        let column = |position, id| Column::of(shapes, id, position, as_text);
        let (form, columns) = match as_read(shapes, id, as_text) {
            Shape::Tuple(parts) if !parts.is_empty() => {
                (Form::Fields, parts.iter().enumerate().map(|(index, &id)| column(index, id)).collect())
            }
            Shape::Data { variants, .. } if matches!(&variants[..], [Variant { fields, .. }] if !fields.is_empty()) => {
                let columns = variants[0]
                    .fields
                    .iter()
                    .enumerate()
                    .map(|(index, field)| Column { name: field.name.as_deref(), ..column(index, field.shape) });
                (Form::Fields, columns.collect())
            }
            &Shape::List(element) => (Form::List, vec![column(0, element)]),
            _ => (Form::Cell, vec![column(0, id)]),
        };
        Layout { shapes, id, form, columns, is_picked: false }
    }

    /// Takes the cells from the columns with these names or numbers, if any are given.
    pub fn picking(shapes: &'a Shapes, id: ShapeId, as_text: bool, picks: &[&'a str]) -> Result<Layout<'a>, String> {
        let mut layout = Layout::of(shapes, id, as_text);
        match (layout.form, picks.len(), layout.columns.len()) {
            (_, 0, _) => return Ok(layout),
            (Form::List, picked @ 2.., _) => layout.columns = vec![layout.columns[0]; picked],
            (Form::List, 1, _) | (_, 1, 2..) => {
                (layout.form, layout.columns) = (Form::Cell, vec![Column::of(shapes, id, 0, as_text)]);
            }
            (_, picked, wanted) if picked != wanted => {
                return Err(format!("{picked} columns are picked, and `{}` takes {wanted}", shapes.type_name(id)));
            }
            _ => {}
        }
        let is_picked = |column: &Column| column.name.is_some_and(|name| picks.iter().any(|it| is_alike(name, it)));
        // Picks that are the names of the fields go to those, in whatever order they come.
        if layout.columns.iter().all(is_picked) {
            return Ok(Layout { is_picked: true, ..layout });
        }
        let position = |pick: &&str| pick.parse::<usize>().ok().filter(|&it| it < POSITIONS)?.checked_sub(1);
        let positions: Option<Vec<_>> = picks.iter().map(position).collect();
        for (index, column) in layout.columns.iter_mut().enumerate() {
            column.name = positions.is_none().then_some(picks[index]);
            column.position = positions.as_ref().map_or(index, |positions| positions[index]);
        }
        Ok(Layout { is_picked: true, ..layout })
    }

    pub fn shape(&self) -> &'a Shape {
        &self.shapes[self.id]
    }

    pub fn is_named(&self) -> bool {
        self.columns[0].name.is_some()
    }

    /// Its rows may be of any length.
    pub fn is_ragged(&self) -> bool {
        self.form == Form::List && !self.is_picked
    }

    /// It is a whole line, and not one column among others.
    pub fn is_one_column(&self) -> bool {
        self.columns.len() == 1 && !self.is_ragged() && !self.is_picked
    }

    /// It is nothing but a text.
    pub fn is_text(&self) -> bool {
        self.form == Form::Cell
            && !self.is_picked
            && matches!(self.columns[0], Column { shape: Shape::Text, is_optional: false, .. })
    }

    /// Its cells are whole numbers and truth values, which people separate in more ways than CSV does.
    pub fn is_plain(&self) -> bool {
        let is_plain =
            |it: &Column| matches!(it.shape, Shape::Int | Shape::Bool) && !it.is_optional && it.name.is_none();
        !self.is_picked && self.columns.iter().all(is_plain)
    }

    pub fn assemble<'t>(&self, mut cells: Vec<Sketch<'t>>) -> Sketch<'t> {
        match self.form {
            Form::Cell => cells.pop().expect("there is one cell"),
            Form::Fields => Sketch::Data(0, cells),
            Form::List => Sketch::Value(Value::list(cells.into_iter().map(Value::from))),
        }
    }
}

impl<'a> Column<'a> {
    fn of(shapes: &'a Shapes, id: ShapeId, position: usize, as_text: bool) -> Column<'a> {
        // An empty cell cannot say which of two options is `None`.
        let content = match shapes[id] {
            Shape::Option(inner) if !matches!(shapes[inner], Shape::Option(_)) => inner,
            _ => id,
        };
        let shape = as_read(shapes, content, as_text);
        let may_be_empty = *shape == Shape::Text || matches!(shapes[id], Shape::Option(_));
        Column { name: None, position, declared: id, may_be_empty, is_optional: content != id, content, shape }
    }

    pub fn is_text(&self) -> bool {
        matches!(self.shape, Shape::Text)
    }
}

pub fn as_read(shapes: &Shapes, id: ShapeId, as_text: bool) -> &Shape {
    if as_text && shape::may_be_text(shapes, id) { &Shape::Text } else { &shapes[id] }
}

/// Where each wanted name is among those of a file: spelt the same, or else the same but for case and spacing.
pub fn places<'a>(wanted: &str, names: impl Iterator<Item = &'a str> + Clone) -> Vec<usize> {
    let matching = |is_match: fn(&str, &str) -> bool| {
        let found = names.clone().enumerate().filter(|(_, name)| is_match(wanted, name));
        found.map(|(place, _)| place).collect::<Vec<_>>()
    };
    Some(matching(|one, other| one == other)).filter(|exact| !exact.is_empty()).unwrap_or_else(|| matching(is_alike))
}

pub fn is_alike(one: &str, other: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = char> {
        let counts = |it: &char| !it.is_whitespace() && !matches!(it, '_' | '-' | '\u{feff}');
        name.chars().filter(counts).flat_map(char::to_lowercase)
    }
    letters(one).eq(letters(other))
}
