mod cells;
mod numbers;
mod records;
mod round_trip;

use specc_jit::Executable;
use specc_lang::{Diagnostic, Shape};
use specc_vm::Value;

use super::encoding::decode;
use super::file::File;
use super::{Feed, Parameter};
use crate::{Function, Limits};

const TYPES: &str = "
    type Tree = Leaf | Node(Tree, Int, Tree)
    type Sale = Sale(shop_name: Text, amount: Cents, units: Option<Int>)
    type Size = Small | ExtraLarge";

fn identity(types: &str, ty: &str) -> Function {
    let source = format!("{types}\nspec f(x: {ty}) -> {ty} {{ x }}");
    crate::File::parse("test", &source).unwrap().function(None).unwrap()
}

/// `place` is the name of the file, with any picks and `--text` after it.
fn load(function: &Function, place: &str, text: &str) -> Result<(Value, Vec<String>), Diagnostic> {
    let (path, as_text) = place.strip_suffix(" --text").map_or((place, false), |path| (path, true));
    let (name, picks) = path.split_once(':').map_or((path, Vec::new()), |(name, it)| (name, it.split(',').collect()));
    let (shapes, shape) = (&function.interface.shapes, function.interface.params[0]);
    let (executable, mut notes) = (&Executable::new(&function.program, function.id).unwrap(), Vec::new());
    let file = File { name, text: &decode(text.into()), picks: &picks, as_text };
    file.read(Parameter { shapes, shape, executable, index: 0 }, &mut notes).map(|image| (image.to_value(), notes))
}

/// The list and the notes that a stream makes of the lines.
fn fed(function: &Function, text: &str) -> Result<(Value, Vec<String>), String> {
    let shapes = &function.interface.shapes;
    let Shape::List(element) = shapes[function.interface.params[0]] else { panic!("it takes no list") };
    let (mut feed, mut elements) = (Feed::new(shapes, element), Vec::new());
    for (number, line) in (1..).zip(text.split_terminator('\n')) {
        elements.extend(feed.take(("data", number), line).map_err(|error| error.message)?);
    }
    feed.end("data").map_err(|error| error.message)?;
    Ok((Value::list(elements), feed.notes("data")))
}

/// The value as source, with the notes after it; or else the line and the message.
fn outcome(function: &Function, place: &str, text: &str) -> String {
    match load(function, place, text) {
        Ok((value, notes)) => [vec![function.show(&value, &Limits::default()).unwrap()], notes].concat().join("; "),
        Err(error) => error.location().map_or(String::new(), |it| format!("{}: ", it.line)) + &error.message,
    }
}

fn read_at(ty: &str, place: &str, text: &str) -> String {
    outcome(&identity(TYPES, ty), place, text)
}

fn read(ty: &str, text: &str) -> String {
    read_at(ty, "data", text)
}
