//! The laws that move a position into one side of a split list. Which function is which is found by testing.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{Fact, OrRefuse, Result};
use specc_loops::pruned;
use specc_program::Decline::Needs;
use specc_program::{Outcome, Workspace};
use specc_solver::{Context, LAW_EFFORT};
use specc_vm::{FuncId, Type};

/// The functions on one type of list, and their laws.
pub struct SplitLaws {
    pub length: FuncId,
    pub append: FuncId,
    pub splits: FuncId,
    pub splits_after: FuncId,
    pub rules: Vec<Fact>,
}

impl SplitLaws {
    /// For the list that `length` measures, and the functions that `root` reaches.
    pub fn of(workspace: &mut Workspace, length: Term, root: FuncId) -> Outcome<SplitLaws> {
        let list = workspace.ty(workspace.args(length)[0]);
        let [a, b, c] = [(); 3].map(|()| workspace.fresh(list));
        let (x, k) = (workspace.fresh(workspace.element_of(list).expect("it is a list")), workspace.fresh(Type::Int));
        let pairs = workspace.named_type(&format!("List<({0}, {0})>", workspace.type_name(list)))?;
        let joined = workspace.expression("a ++ b", &[a, b], list)?;
        let mut cuts = |text, operands: &[Term]| workspace.expression(text, operands, pairs);
        let (all, later) = (cuts("prelude::splits(a)", &[a])?, cuts("prelude::splits_after(a, b)", &[a, b])?);
        let longer = cuts("prelude::splits_after([c, ..a], b)", &[a, b, x])?;
        let prefixed = cuts("prelude::with_front(c, prelude::splits_after(a, b))", &[a, b, x])?;
        let [length, append, splits, splits_after] = [length, joined, all, later].map(|call| workspace.called(call));
        let (zero, empty, always) = (workspace.int(0), workspace.empty_list(list), workspace.bool(true));
        let (len, join) = (|list| workspace.call(length, &[list]), |a, b| workspace.call(append, &[a, b]));
        let mut conjectures = vec![
            (always, len(joined), vec![workspace.add(len(a), len(b))]),
            (always, join(joined, c), vec![join(a, join(b, c))]),
            (always, join(a, empty), vec![a]),
            (always, longer, vec![prefixed]),
            (always, workspace.call(splits_after, &[empty, a]), vec![all]),
        ];
        let basic = conjectures.len();
        for g in workspace.functions.reachable(&[root]) {
            let params = workspace.parameters(g);
            let places = |ty| params.iter().positions(|&param| workspace.ty(param) == ty).collect_vec();
            let is_walk = workspace.functions.is_recursive(g) && !workspace.is_counting(g);
            let (&[whole], true) = (&places(list)[..], is_walk) else { continue };
            let is_list = workspace.program()[g].result == list;
            let lists = |options: &dyn Fn() -> Vec<Term>| if is_list { options() } else { Vec::new() };
            let or_list = |part, other: &dyn Fn() -> Term| [part].into_iter().chain(is_list.then(other)).collect();
            for index in places(Type::Int) {
                let on_list = |list| workspace.with_argument(workspace.call(g, &params), whole, list);
                let on = |list, position| workspace.with_argument(on_list(list), index, position);
                let (is_natural, beyond) = (workspace.le(zero, k), workspace.add(len(a), k));
                conjectures.extend([
                    (is_natural, on(joined, beyond), or_list(on(b, k), &|| join(a, on(b, k)))),
                    (workspace.lt(k, len(a)), on(joined, k), or_list(on(a, k), &|| join(on(a, k), b))),
                    (workspace.le(k, len(a)), on(joined, k), lists(&|| vec![on(a, k), join(on(a, k), b)])),
                    (workspace.le(k, zero), on(a, k), lists(&|| vec![a, empty])),
                    (workspace.le(len(a), k), on(a, k), lists(&|| vec![a, empty])),
                ]);
            }
        }
        let mut rules = Vec::new();
        for (premise, left, rights) in conjectures {
            // The first of the right sides that is proved is kept.
            for formula in rights.into_iter().map(|right| workspace.provided(premise, workspace.eq(left, right))) {
                if workspace.survives_tests(formula)?
                    && let Some(law) = workspace.with_rules(&rules, || workspace.prove(formula, LAW_EFFORT))?
                {
                    rules.push(law);
                    break;
                }
            }
        }
        Needs("loops that read or slice a list by position").unless(rules.len() > basic)?;
        Ok(SplitLaws { length, append, splits, splits_after, rules })
    }

    pub fn simplified(&self, workspace: &Workspace, facts: &[Term], term: Term) -> Result<Term> {
        workspace.with_rules(&self.rules, || {
            let context = Context::folded(workspace).assuming((workspace.all(facts), true))?;
            pruned(workspace, &mut context.or_refuse("a loop takes no turn")?, term)
        })
    }
}
