//! The types, functions and numbers that programs can mention at a short length.

use itertools::Itertools;
use specc_lang::{Compiled, Diagnostics, Module, Signature, Syntax};
use specc_logic::numbers_in;
use specc_program::{numbered, with_word};
use specc_vm::{FuncId, Instr, Int, Notation, Program, Type};

use super::Shape;

const MAX_CONSTANTS: usize = 16;

pub struct Vocabulary {
    /// The code of the functions.
    pub program: Program,
    /// Of the programs that are sought.
    pub shape: Shape,
    pub(super) module: Module,
    pub(super) types: Vec<Type>,
    pub(super) functions: Vec<(FuncId, Syntax)>,
    pub(super) constants: Vec<Int>,
}

/// A call as source, with the types of its operands and its result.
struct Word {
    call: String,
    params: Vec<String>,
    result: String,
}

impl Vocabulary {
    /// For programs between these types. It has the core prelude, the named functions, and the numbers in their code and in
    /// that of `subject`. A generic function is there at each type that the others have use for.
    pub fn new(
        module: &Module,
        params: &[String],
        result: &str,
        names: &[String],
        subject: &str,
    ) -> Result<Vocabulary, Diagnostics> {
        let signature = |name: &String| Some((name.clone(), module.signature(name)?));
        let is_first_order = |(_, it): &(String, Signature)| it.params.iter().all(|(_, ty)| !ty.starts_with("fn("));
        let own: Vec<_> = names.iter().filter_map(signature).filter(is_first_order).collect();
        let sought = Word { call: String::new(), params: params.to_vec(), result: result.to_owned() };

        let plain = own.iter().filter(|(_, it)| it.generics.is_empty()).map(|(name, it)| Word::call(name, it));
        let mentioned =
            plain.flat_map(|word| word.types()).chain(sought.types()).chain(["prelude::List<Int>".to_owned()]);
        let mentioned: Vec<String> = mentioned.unique().collect();
        let Compiled { program, .. } = compile(module, &[Word::declaring(mentioned.clone())], &[])?;
        let data = program.types.iter().map(|data| data.name.clone());
        let types: Vec<String> = ["Int", "Bool"].map(str::to_owned).into_iter().chain(data).collect();

        let mut words = vec![Word::declaring(sought.types()), Word::declaring(types.clone())];
        let prelude = module.prelude_functions();
        for (name, generic) in own.into_iter().chain(prelude.iter().filter_map(signature).filter(is_first_order)) {
            for choice in generic.generics.iter().map(|_| types.iter().map(String::as_str)).multi_cartesian_product() {
                let word = Word::call(&name, &instantiate(&generic, &choice));
                // A heading may say `Text` where compiled code says `List<Int>`.
                let is_known = |ty: &String| types.contains(ty) || mentioned.contains(ty);
                words.extend(word.types().iter().all(is_known).then_some(word));
            }
        }
        for data in &program.types {
            words.push(Word::operator("==", &data.name, "Bool"));
            words.extend((data.notation == Notation::List).then(|| Word::operator("++", &data.name, &data.name)));
        }
        words.push(Word::operator("..", "Int", "prelude::List<Int>"));

        let Compiled { program, entries, origins } = compile(module, &words, &[])?;
        let callees = entries[2..].iter().filter_map(|&wrapper| match program[wrapper].code[..] {
            [Instr::TailCall { callee, .. }] => Some(callee),
            _ => None,
        });
        let functions = callees.unique().map(|f| (f, origins[f.0 as usize].syntax.clone())).collect();
        let (result, params) = program[entries[0]].params().split_last().expect("the result is declared");
        let (shape, types) =
            (Shape { params: params.to_vec(), result: *result }, program[entries[1]].params().to_vec());
        let sources: Vec<&str> = std::iter::once(subject).chain(names.iter().map(String::as_str)).collect();
        let constants = constants(&compile(module, &[], &sources)?.program);
        Ok(Vocabulary { program, shape, module: module.clone(), types, functions, constants })
    }

    /// Bytes that differ wherever the order of the programs does. They depend on no name.
    pub fn fingerprint(&self) -> Vec<u8> {
        let mut bits = specc_vm::bits::BitWriter::new();
        self.program.encode(&mut bits);
        self.constants.iter().for_each(|constant| bits.int(constant));
        bits.into_bytes()
    }
}

/// A signature with these types for its type parameters.
pub fn instantiate(generic: &Signature, types: &[&str]) -> Signature {
    let fill = |ty: &str| with_word(ty, |word| Some(types[generic.generics.iter().position(|it| it == word)?]));
    let params = generic.params.iter().map(|(name, ty)| (name.clone(), fill(ty))).collect();
    Signature { generics: Vec::new(), params, result: fill(&generic.result), requires: generic.requires.clone() }
}

impl Word {
    fn call(name: &str, signature: &Signature) -> Word {
        let params: Vec<String> = signature.params.iter().map(|(_, ty)| ty.clone()).collect();
        let operands = (0..params.len()).map(|index| format!("operand{index}")).join(", ");
        Word { call: format!("{name}({operands})"), params, result: signature.result.clone() }
    }

    fn operator(symbol: &str, operands: &str, result: &str) -> Word {
        let call = format!("operand0 {symbol} operand1");
        Word { call, params: vec![operands.to_owned(); 2], result: result.to_owned() }
    }

    /// A function that is only there for the types of its parameters.
    fn declaring(params: Vec<String>) -> Word {
        Word { call: "0".to_owned(), params, result: "Int".to_owned() }
    }

    fn types(&self) -> Vec<String> {
        self.params.iter().chain([&self.result]).cloned().collect()
    }
}

/// Compiles a function for each word, and then the named ones.
fn compile(module: &Module, words: &[Word], others: &[&str]) -> Result<Compiled, Diagnostics> {
    let (mut text, mut names) = (String::new(), Vec::new());
    for (index, Word { call, params, result }) in words.iter().enumerate() {
        let name = numbered(&format!("word{index}_"), |name| module.defines(name));
        let params = params.iter().enumerate().map(|(index, ty)| format!("operand{index}: {ty}")).join(", ");
        text += &format!("fn {name}({params}) -> {result} {{ {call} }}\n");
        names.push(name);
    }
    module.extended(&text)?.compile(&names.iter().map(String::as_str).chain(others.iter().copied()).collect_vec())
}

/// The numbers that the code mentions, other than those that are short anyway.
fn constants(program: &Program) -> Vec<Int> {
    let numbers = program.functions.iter().flat_map(|function| &function.code).flat_map(numbers_in);
    let is_short = |number: &Int| (Int::ZERO..Int::from(4)).contains(number);
    numbers.filter(|number| !is_short(number)).unique().take(MAX_CONSTANTS).cloned().collect()
}
