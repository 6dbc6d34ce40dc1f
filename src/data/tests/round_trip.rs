//! Whatever is written reads back as the same value.

use fastrand::Rng;
use specc_jit::Sketch;
use specc_lang::{Shape, ShapeId, Shapes};
use specc_vm::{Int, Value};

use super::{fed, identity, load};
use crate::data::layout::Layout;
use crate::{Format, Function, Limits};

const FORMATS: [(Format, &str); 3] = [(Format::Spec, "out"), (Format::Json, "out"), (Format::Csv, "out.csv")];

/// Each of these means something to some reader.
const FRAGMENTS: [&str; 40] = [
    "a", "b c", "é", "😀", " ", "\t", "\n", "\r", "\r\n", ",", ";", "\"", "'", "\\", "\\n", "=", "-", "+", "@", "# ",
    "//", "/*", "```", "[", "]", "[]", "(", ")", "{", "1", "007", "1,5", "null", "None", "Some([])", "true", "n/a",
    "\0", "\u{feff}", "\u{1a}",
];

/// A type that may use the first so many declared ones.
fn random_type(random: &mut Rng, declared: usize, depth: usize) -> String {
    let part = |random: &mut Rng| random_type(random, declared, depth - 1);
    match random.usize(..if depth == 0 { 8 } else { 14 }) {
        6 | 7 if declared > 0 => format!("T{}", random.usize(..declared)),
        simple @ ..8 => ["Int", "Bool", "Date", "Cents", "Text", "Text", "Text", "Int"][simple].to_owned(),
        8 | 9 => format!("List<{}>", part(random)),
        10 | 11 => format!("Option<{}>", part(random)),
        _ => format!("({})", (0..random.usize(2..4)).map(|_| part(random)).collect::<Vec<_>>().join(", ")),
    }
}

/// Its first constructor does not hold the type itself, so a value can always end.
fn random_declaration(random: &mut Rng, index: usize) -> String {
    let (constructors, most_fields) = [(1, 4), (1, 4), (3, 0), (3, 2)][random.usize(..4)];
    let constructors = (0..constructors).map(|tag| {
        let is_named = random.usize(..4) > 0;
        let fields = ["a_b", "ab", "total", "x"][..random.usize(..=most_fields)].iter().map(|name| {
            let ty = random_type(random, index + usize::from(tag > 0), 1);
            if is_named { format!("{name}: {ty}") } else { ty }
        });
        format!("C{index}x{tag}({})", fields.collect::<Vec<_>>().join(", ")).replace("()", "")
    });
    format!("type T{index} = {}\n", constructors.collect::<Vec<_>>().join(" | "))
}

fn random_value(random: &mut Rng, shapes: &Shapes, id: ShapeId, depth: usize) -> Value {
    let part = |random: &mut Rng, id| random_value(random, shapes, id, depth.saturating_sub(1));
    let choice = |random: &mut Rng, count: usize| if depth == 0 { 0 } else { random.usize(..count) };
    match &shapes[id] {
        Shape::Bool => random.bool().into(),
        Shape::Text if random.usize(..60) == 0 => {
            Value::list([97, [-1, 0xd800, 1 << 40][random.usize(..3)]].map(Value::from))
        }
        Shape::Text => {
            let fragments = (0..random.usize(..4)).map(|_| FRAGMENTS[random.usize(..FRAGMENTS.len())]);
            Sketch::Text(fragments.collect()).into()
        }
        &Shape::List(element) => Value::list((0..choice(random, 4)).map(|_| part(random, element)).collect::<Vec<_>>()),
        &Shape::Option(inner) if choice(random, 3) > 0 => Value::data(1, vec![part(random, inner)]),
        Shape::Option(_) => Value::data(0, Vec::new()),
        Shape::Tuple(parts) => Value::data(0, parts.iter().map(|&id| part(random, id)).collect()),
        Shape::Data { variants, .. } => {
            let tag = choice(random, variants.len());
            Value::data(tag as _, variants[tag].fields.iter().map(|field| part(random, field.shape)).collect())
        }
        _ => {
            let size = [3, 1_000, 30_000, 5_000_000, 30_000_000, i64::MAX][random.usize(..6)];
            (Int::from(random.i64(-size..size)) << if random.usize(..8) == 0 { 70 } else { 0 }).into()
        }
    }
}

/// Gives nothing if CSV cannot hold it.
fn written(function: &Function, format: Format, value: &Value) -> Option<String> {
    match function.writer(format).and_then(|mut writer| writer.write(value, &Limits::default())) {
        Ok(text) => Some(if format == Format::Csv { text } else { text + "\n" }),
        Err(error) => {
            assert!(format == Format::Csv && error.to_string().contains("CSV cannot hold"), "{error}");
            None
        }
    }
}

#[test]
fn any_value_of_any_type() {
    let (mut random, mut tables) = (Rng::with_seed(2), 0);
    for _ in 0..400 {
        let types: String = (0..3).map(|index| random_declaration(&mut random, index)).collect();
        let ty = ["_", "List<_>", "List<_>"][random.usize(..3)].replace('_', &random_type(&mut random, 3, 2));
        let function = identity(&types, &ty);
        let (shapes, id) = (&function.interface.shapes, function.interface.result);
        let row = Layout::of(shapes, if let Shape::List(element) = shapes[id] { element } else { id }, false);
        for _ in 0..12 {
            let value = random_value(&mut random, shapes, id, 5);
            for (format, name) in FORMATS {
                let Some(text) = written(&function, format, &value) else { continue };
                let check = |way: &str, read: Result<Value, String>| {
                    let shown = read.as_ref().map(|it| shapes.display(it, id).to_string());
                    let expected = shapes.display(&value, id);
                    assert!(read.as_ref() == Ok(&value), "{types}{ty}\n{expected}\n{text:?}\n{way}: {shown:?}");
                };
                let read = |name| load(&function, name, &text).map(|(value, _)| value).map_err(|it| it.message);
                check(name, read(name));
                // Only the name of a file tells one column of texts from lines.
                if format == Format::Csv && !(row.is_one_column() && row.columns[0].is_text() && !row.is_named()) {
                    check("pipe", read("-"));
                    if row.id != id && !text.starts_with('\n') {
                        check("stream", fed(&function, &text).map(|(value, _)| value));
                    }
                    tables += 1;
                }
            }
        }
    }
    assert!(tables > 3_000, "{tables}");
}

#[test]
fn a_value_of_any_depth() {
    let function = identity("type Chain = End | Link(next: Option<Chain>, tags: List<Text>)", "Chain");
    let link = |next, _| Value::data(1, vec![Value::data(1, vec![next]), Value::list([])]);
    let value = (0..100_000).fold(Value::data(0, Vec::new()), link);
    for (format, name) in FORMATS {
        let text = written(&function, format, &value).unwrap();
        assert!(load(&function, name, &text).unwrap().0 == value, "{format:?}");
    }
}

#[test]
fn names_that_hide_those_of_the_prelude() {
    let function = identity("type Answer = None | Some fn date() -> Int { 0 }", "List<(Option<Answer>, Date)>");
    let options = [Value::data(0, Vec::new()), Value::data(1, vec![Value::data(0, Vec::new())])];
    let value = Value::list(options.map(|option| Value::data(0, vec![option, 1.into()])));
    for (format, name) in FORMATS {
        assert_eq!(load(&function, name, &written(&function, format, &value).unwrap()).unwrap().0, value);
    }
}
