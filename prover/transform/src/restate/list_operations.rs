//! Idiom recognition: a function that behaves like a basic list operation is restated as that operation.
//!
//! ```text
//! before  snoc([x, ..rest], y) = [x, ..snoc(rest, y)]
//! after   snoc(xs, y) = xs ++ [y]
//! ```
//!
//! The operations are appending and the prefixes of a list. They are told by types and tests.

use specc_program::Decline::Needs;
use specc_program::{Decline, Draft, Outcome, Version, Workspace};
use specc_vm::{FuncId, Type};

use crate::Transformation;

const NO_OPERATION: Decline = Needs("a function that appends to a list, or lists its prefixes");

/// Appending in any guise, whose laws are known.
pub struct Concatenation;

impl Transformation for Concatenation {
    const NAME: &str = "concatenation";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        recognise(workspace, base, host, |types, list, element| match *types {
            [a] if a == list => &["a"],
            [a, b] if a == list && b == list => &["a ++ b", "b ++ a"],
            [a, b] if a == list && b == element => &["a ++ [b]"],
            [a, b] if a == element && b == list => &["b ++ [a]"],
            _ => &[],
        })
    }
}

/// Prefixes, each grown from the one before, so that a loop over them can keep running values.
pub struct GrowingPrefixes;

impl Transformation for GrowingPrefixes {
    const NAME: &str = "growing prefixes";
    const LOWERS_GROWTH: bool = false;

    fn propose(workspace: &mut Workspace, base: &Version, host: FuncId) -> Outcome<Version> {
        NO_OPERATION.unless(matches!(*workspace.program()[host].params(), [ty] if workspace.is_list(ty)))?;
        let forms = &["[[], ..prelude::extensions([], a)]", "prelude::extensions([], a)"];
        recognise(workspace, base, host, |types, _, element| if types == [element] { forms } else { &[] })
    }
}

/// `forms` suggests restatements, given the types of the parameters, the result and its elements.
fn recognise(
    workspace: &mut Workspace,
    base: &Version,
    host: FuncId,
    forms: impl Fn(&[Type], Type, Type) -> &'static [&'static str],
) -> Outcome<Version> {
    let (params, result) = (workspace.named_parameters(host), workspace.program()[host].result);
    let element = workspace.element_of(result).ok_or(NO_OPERATION)?;
    let call = workspace.call(host, &params);
    let forms = forms(workspace.program()[host].params(), result, element);
    for form in forms {
        let restated = workspace.expression(form, &params, result)?;
        NO_OPERATION.unless(!workspace.functions_in(restated).contains(&host))?;
        if workspace.survives_tests(workspace.eq(call, restated))? {
            let mut draft = Draft::default();
            draft.claim(vec![workspace.eq(call, restated)]);
            draft.replace(workspace, host, &params, restated);
            let step = format!("restating: {} is {}", workspace.phrase(call)?, workspace.phrase(restated)?);
            return draft.commit(workspace, base, step);
        }
    }
    Err(NO_OPERATION)
}
