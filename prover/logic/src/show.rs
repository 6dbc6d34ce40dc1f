//! Terms and proofs as compact text, for traces and outlines.

use itertools::Itertools;
use rustc_hash::{FxHashMap, FxHashSet};
use specc_kernel::{Op, Rule, Term};

use crate::{Fact, Logic};

impl Logic<'_> {
    pub fn show(&self, term: Term) -> String {
        if self.weight(term).size > 2_000 {
            return "<large>".into();
        }
        let args: Vec<String> = self.args(term).iter().map(|&arg| self.show(arg)).collect();
        let name = |f: specc_vm::FuncId| self.program()[f].name.replace("prelude::", "");
        let head = match self.op(term) {
            Op::Var(index, _) => format!("v{index}"),
            Op::Int(_) => self.as_int(term).unwrap_or_default().to_string(),
            Op::Bool(value) => value.to_string(),
            Op::Ite => match (args[1].as_str(), args[2].as_str()) {
                ("false", "true") => return format!("!{}", args[0]),
                (then, "false") => return format!("({} && {then})", args[0]),
                (then, "true") => return format!("({} => {then})", args[0]),
                _ => "if".into(),
            },
            Op::Eq => return format!("({} == {})", args[0], args[1]),
            Op::Le => return format!("({} <= {})", args[0], args[1]),
            Op::Arith(op) => return format!("({} {op} {})", args[0], args[1]),
            Op::Construct(id, tag) => self.program()[id].constructors[tag as usize].name.clone(),
            Op::Is(tag) => format!("is{tag}"),
            Op::Field(_, index) => return format!("{}.{index}", args[0]),
            Op::Size => "size".into(),
            Op::Value(f) => name(f),
            Op::Steps(f) => format!("tm:{}", name(f)),
            Op::Halts(f) => format!("halts:{}", name(f)),
        };
        if args.is_empty() { head } else { format!("{head}({})", args.join(", ")) }
    }

    /// The formulas that a proof shows by induction, each after those that it uses.
    pub fn lemmas_of(&self, proof: &Fact) -> Vec<String> {
        let (mut lemmas, mut seen, mut pending) = (Vec::new(), FxHashSet::default(), vec![(proof, false)]);
        while let Some((fact, has_premises)) = pending.pop() {
            if has_premises {
                if let Rule::Induction { goals } = &fact.0.rule {
                    lemmas.extend(goals.iter().map(|goal| with_letters(&self.show(goal.formula))));
                }
            } else if seen.insert(std::rc::Rc::as_ptr(&fact.0)) {
                pending.push((fact, true));
                pending.extend(fact.0.premises.iter().map(|premise| (premise, false)));
            }
        }
        lemmas.into_iter().unique().collect()
    }
}

/// A text cut into its words and what stands between them.
pub fn words(text: &str) -> Vec<String> {
    text.chars().chunk_by(|&c| c.is_alphanumeric() || c == '_').into_iter().map(|(_, word)| word.collect()).collect()
}

/// Letters for the numbered variables, in the order in which they appear.
fn with_letters(formula: &str) -> String {
    let words = words(formula);
    let is_variable = |word: &&String| word.strip_prefix('v').is_some_and(|number| number.parse::<u32>().is_ok());
    let letters: FxHashMap<&String, char> = words.iter().filter(is_variable).unique().zip('a'..='z').collect();
    words.iter().map(|word| letters.get(word).map_or(word.clone(), char::to_string)).collect()
}
