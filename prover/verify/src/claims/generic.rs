//! Lets a lemma with type parameters serve claims about particular types, by proving it again at those.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{MILLISECOND, Result, words};
use specc_program::Workspace;
use specc_vm::{FuncId, Type};

use super::{Claims, with_stuck_kept};

const PROVING: u64 = 1_500 * MILLISECOND;

/// The type for each opaque sort, and the pairs of data types that were found to correspond on the way.
type Images = Vec<(Type, Type)>;

impl Claims<'_> {
    /// Learns the instances of earlier generic lemmas that speak of functions which a claim reaches.
    pub(super) fn specialise_lemmas_for(&mut self, claim: Term) -> Result<()> {
        for (name, lemma) in self.generic.clone() {
            let Some(signature) = self.module.signature(&name) else { continue };
            for types in type_arguments(&self.workspace, lemma, signature.generics.len(), claim) {
                let spelled = |text: &str| -> String {
                    let place = |word: &String| signature.generics.iter().position(|generic| generic == word);
                    let name_at = |at: usize| self.workspace.type_name(types[at]);
                    words(text).into_iter().map(|word| place(&word).map_or(word, name_at)).collect()
                };
                let params = signature.params.iter().map(|(param, ty)| format!("{param}: {}", spelled(ty))).join(", ");
                let args = signature.params.iter().map(|(param, _)| param).join(", ");
                let copy = self.workspace.fresh_name(&name);
                let text = format!("fn {copy}({params}) -> Bool {{ {name}({args}) }}");
                let learn = |workspace: &mut Workspace| learn_instance(workspace, &text, &copy);
                with_stuck_kept(&mut self.workspace, |workspace| workspace.attempt(PROVING, learn))?;
            }
        }
        Ok(())
    }
}

/// Proves and learns the instance of a lemma that the named function calls.
fn learn_instance(workspace: &mut Workspace, text: &str, name: &str) -> Result<Option<()>> {
    let caller = workspace.load_text(text, &[name])?[0];
    let lemma = workspace.functions.callees(caller)[0];
    workspace.prepare_library(lemma)?;
    let formula = workspace.provided(workspace.declared_domain(lemma), workspace.general_call(lemma));
    workspace.prove_ever_harder(formula, 2)?.map(|fact| workspace.learn_lemma(lemma, fact)).transpose()
}

/// The choices of types at which a loop of the lemma becomes one that the claim reaches.
fn type_arguments(workspace: &Workspace, lemma: FuncId, count: usize, claim: Term) -> Vec<Vec<Type>> {
    let functions = &workspace.functions;
    let loops = |roots: &[FuncId]| functions.reachable(roots).into_iter().filter(|&g| functions.is_recursive(g));
    let pairs = loops(&[lemma]).cartesian_product(loops(&workspace.functions_in(claim)).collect_vec());
    let namesakes = pairs.filter(|&(general, special)| workspace.stem(general) == workspace.stem(special));
    let choices = namesakes.filter_map(|(general, special)| {
        let (program, mut images) = (workspace.program(), Vec::new());
        unify(workspace, program[general].params(), program[special].params(), &mut images).then_some(())?;
        let image = |sort| images.iter().find(|(ty, _)| *ty == Type::Opaque(sort)).map(|&(_, image)| image);
        (0..count as u32).map(|sort| image(sort).filter(|ty| !matches!(ty, Type::Opaque(_)))).collect()
    });
    choices.unique().collect()
}

fn unify(workspace: &Workspace, general: &[Type], special: &[Type], images: &mut Images) -> bool {
    general.len() == special.len()
        && general.iter().zip(special).all(|(&ours, &theirs)| {
            if let Some(&(_, image)) = images.iter().find(|(ty, _)| *ty == ours) {
                return image == theirs;
            }
            images.push((ours, theirs));
            match (ours, theirs) {
                (Type::Data(a), Type::Data(b)) => {
                    let (a, b) = (&workspace.program()[a].constructors, &workspace.program()[b].constructors);
                    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| unify(workspace, &a.fields, &b.fields, images))
                }
                _ => ours == theirs || matches!(ours, Type::Opaque(_)),
            }
        })
}
