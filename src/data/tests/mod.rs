mod numbers;

use specc_jit::Executable;
use specc_lang::Diagnostic;
use specc_vm::Value;

use super::Parameter;
use super::file::{File, decode};
use crate::{Function, Limits};

const TYPES: &str = "type Tree = Leaf | Node(Tree, Int, Tree)";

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
