//! Lets a lemma with type parameters serve claims about particular types, by proving it again at those.

use itertools::Itertools;
use specc_kernel::Term;
use specc_vm::{FuncId, Type};

use super::Claims;
use crate::meter::{MILLISECOND, Result};
use crate::source::Workspace;

const PROVING: u64 = 1_500 * MILLISECOND;

/// The type for each opaque sort, and the pairs of data types that were found to correspond on the way.
type Images = Vec<(Type, Type)>;

impl Claims<'_> {
    /// Learns the instances of earlier generic lemmas that speak of functions which a claim reaches.
    pub(super) fn specialise_lemmas_for(&mut self, claim: Term) -> Result<()> {
        for (name, lemma) in self.generic.clone() {
            let Some(signature) = self.module.signature(&name) else { continue };
            for types in self.workspace.type_arguments(lemma, signature.generics.len(), claim) {
                let spelled = |text: &str| -> String {
                    let words = text.chars().chunk_by(|&c| c.is_alphanumeric() || c == '_');
                    let words = words.into_iter().map(|(_, word)| word.collect::<String>());
                    let place = |word: &String| signature.generics.iter().position(|generic| generic == word);
                    words
                        .map(|word| place(&word).map_or(word, |index| self.workspace.type_name(types[index])))
                        .collect()
                };
                let params = signature.params.iter().map(|(param, ty)| format!("{param}: {}", spelled(ty))).join(", ");
                let args = signature.params.iter().map(|(param, _)| param).join(", ");
                let copy = self.workspace.fresh_name(&name);
                let text = format!("fn {copy}({params}) -> Bool {{ {name}({args}) }}");
                let learn = |workspace: &mut Workspace| workspace.learn_instance(&text, &copy);
                self.workspace.with_stuck_kept(|workspace| workspace.attempt(PROVING, learn))?;
            }
        }
        Ok(())
    }
}

impl Workspace<'_> {
    /// Proves and learns the instance of a lemma that the named function calls.
    fn learn_instance(&mut self, text: &str, name: &str) -> Result<Option<()>> {
        let caller = self.load_text(text, &[name])?[0];
        let lemma = self.functions.callees(caller)[0];
        self.prepare_library(lemma)?;
        let formula = self.provided(self.declared_domain(lemma), self.call(lemma, &self.parameters(lemma)));
        self.prove_ever_harder(formula, 2)?.map(|fact| self.learn_lemma(lemma, fact)).transpose()
    }

    /// The choices of types at which a loop of the lemma becomes one that the claim reaches.
    fn type_arguments(&self, lemma: FuncId, count: usize, claim: Term) -> Vec<Vec<Type>> {
        let loops =
            |roots: &[FuncId]| self.functions.reachable(roots).into_iter().filter(|&g| self.functions.is_recursive(g));
        let namesakes = loops(&[lemma]).cartesian_product(loops(&self.functions_in(claim)).collect_vec());
        let choices = namesakes.filter(|&(general, special)| self.stem(general) == self.stem(special)).filter_map(
            |(general, special)| {
                let (general, special, mut images) =
                    (self.program()[general].params(), self.program()[special].params(), Vec::new());
                self.unify(general, special, &mut images).then_some(())?;
                let image = |sort| images.iter().find(|(ty, _)| *ty == Type::Opaque(sort)).map(|&(_, image)| image);
                (0..count as u32).map(|sort| image(sort).filter(|ty| !matches!(ty, Type::Opaque(_)))).collect()
            },
        );
        choices.unique().collect()
    }

    fn unify(&self, general: &[Type], special: &[Type], images: &mut Images) -> bool {
        general.len() == special.len()
            && general.iter().zip(special).all(|(&ours, &theirs)| {
                if let Some(&(_, image)) = images.iter().find(|(ty, _)| *ty == ours) {
                    return image == theirs;
                }
                images.push((ours, theirs));
                match (ours, theirs) {
                    (Type::Data(a), Type::Data(b)) => {
                        let (a, b) = (&self.program()[a].constructors, &self.program()[b].constructors);
                        a.len() == b.len() && a.iter().zip(b).all(|(a, b)| self.unify(&a.fields, &b.fields, images))
                    }
                    _ => ours == theirs || matches!(ours, Type::Opaque(_)),
                }
            })
    }
}
