//! Sliding windows: where a loop scans on from each element of a list until a running total passes a limit, and no
//! element takes that total back, each scan can go on from where the last one stopped.
//!
//! The stretch that a scan has covered is the window. The scan's state there is its first state plus sums over the
//! window, which are kept up as elements enter and leave.

use itertools::Itertools;
use specc_kernel::{Op, Term};
use specc_vm::{FuncId, Type};

use super::counting::{Recursion, Site, pruned};
use super::unfolder::{LAW_EFFORT, Unfolder};
use crate::auto::{Advice, Context, Effort, Induction};
use crate::logic::{Binding, Fact};
use crate::meter::{Result, refuse};
use crate::source::{Draft, Version, Workspace};

/// A recursion on a list whose other variables only have something added for each element.
struct Scan {
    recursion: Recursion,
    list: Term,
    /// The variable for the first element.
    element: Term,
    /// Each other variable, with what an element adds to it.
    shares: Binding,
    /// The result for no elements.
    empty: Term,
    /// The variable for the result of the recursive call.
    result: Term,
    /// Not negative as long as the scan is within its limit, over the variables after a turn.
    slack: Term,
    /// A turn that ends within the limit, over the variables after it.
    early: Term,
    /// A turn that does not, over those before it.
    late: Term,
}

/// Functions of a list that proofs about a scan speak of.
struct Ghosts {
    /// The sum of each share over the scan's list. The first is its length.
    sums: Binding,
    /// That no element of that list adds to the slack.
    is_monotone: Term,
    append: FuncId,
}

pub fn slide(workspace: &mut Workspace, base: &Version, host: FuncId) -> Result<Option<Version>> {
    if host != base.entry {
        return Ok(None);
    }
    let (params, mut body) = workspace.view(host)?;
    if workspace.functions.is_recursive(host) {
        body = workspace.call(host, &params);
    }
    for call in workspace.subterms_where(&[body], |part| workspace.is_loop(part)) {
        let Some((mut outer, xs)) = on_list(workspace, call)? else { continue };
        let f = outer.function;
        let is_scan =
            |part| workspace.is_loop(part) && workspace.callee(part) != Some(f) && workspace.contains(part, xs);
        if workspace.subterms_where(&[outer.body], is_scan).len() > 1 {
            // A test such as `k == 1` may have made two scans of one.
            outer.body = workspace.simplified(workspace.body_at(outer.call)?)?;
        }
        let [inner] = workspace.subterms_where(&[outer.body], is_scan)[..] else { continue };
        let Some((scans, _)) = on_list(workspace, inner)? else { continue };
        for scan in Scan::all(workspace, scans)? {
            let whole = workspace.replace(xs, &outer.start);
            let domain = Context::new(workspace).assuming((workspace.at(base.domain, host, &params), true))?;
            let is_about_list = |&fact: &Term| {
                workspace.variables(&[fact]).into_iter().all(|variable| workspace.contains(whole, variable))
            };
            let known =
                workspace.all(&domain.iter().flat_map(Context::assumptions).filter(is_about_list).collect_vec());
            let ghosts = Ghosts::of(workspace, &scan)?;
            let is_monotone = workspace.provided(known, workspace.replace(ghosts.is_monotone, &[(scan.list, whole)]));
            if !workspace.survives_tests(is_monotone)? {
                continue;
            }
            let Some(equation) =
                (Window { outer: &outer, xs, inner, scan: &scan, ghosts: &ghosts }).derive(workspace)?
            else {
                continue;
            };
            let mut draft = Draft::default();
            let [_, slid] = workspace.operands(workspace.args(equation.left())[1]);
            draft.replace(workspace, host, &params, workspace.replace(body, &[(call, slid)]));
            draft.rely_on(equation);
            draft.claim(vec![is_monotone]);
            let step =
                format!("sliding window: each scan of {} goes on where the last one stopped", workspace.phrase(call)?);
            return draft.commit(workspace, base, step);
        }
    }
    Ok(None)
}

/// The recursion of a call that takes one element at a time off a list, and its variable for that list.
fn on_list(workspace: &Workspace, call: Term) -> Result<Option<(Recursion, Term)>> {
    let f = workspace.callee(call).expect("it is a call");
    if workspace.functions.group(f).len() > 1 || workspace.is_counting(f) || !workspace.is_total(f)? {
        return Ok(None);
    }
    let site = Site { original: call, call, meanings: Vec::new(), facts: Vec::new() };
    let Some(recursion) = workspace.within(u64::MAX, || Recursion::at(workspace, &site))? else { return Ok(None) };
    let lists = recursion.variables().into_iter().filter(|&variable| !workspace.is_flat(workspace.ty(variable)));
    let Some(list) = lists.exactly_one().ok().filter(|&list| workspace.is_list(workspace.ty(list))) else {
        return Ok(None);
    };
    let is_stepwise =
        recursion.appeals(workspace)?.iter().all(|next| next.contains(&(list, workspace.field(1, 1, list))));
    Ok(is_stepwise.then_some((recursion, list)))
}

impl Scan {
    /// One for each linear limit that tells the recursion's turns apart.
    fn all(workspace: &Workspace, recursion: Recursion) -> Result<Vec<Scan>> {
        let (lists, state): (Vec<Term>, Vec<Term>) =
            recursion.variables().into_iter().partition(|&variable| workspace.ty(variable) != Type::Int);
        let [list] = lists[..] else { return Ok(Vec::new()) };
        let element = workspace.named_variable("y", workspace.ty(workspace.field(1, 0, list)));
        let empty = workspace.knowing(list, 0, recursion.body)?;
        let step =
            workspace.replace(workspace.knowing(list, 1, recursion.body)?, &[(workspace.field(1, 0, list), element)]);
        let mut going_on = step;
        while let Some(branch) = workspace.as_ite(going_on).and_then(|parts| {
            parts.into_iter().filter(|&part| workspace.recurses(recursion.function, part)).exactly_one().ok()
        }) {
            going_on = branch;
        }
        let (Some(next), (results, steps)) =
            (recursion.next_in(workspace, going_on), recursion.results_in(workspace, step)?)
        else {
            return Ok(Vec::new());
        };
        let (&[result], &[step]) = (&results[..], &steps[..]) else { return Ok(Vec::new()) };
        let simplified = |term| pruned(workspace, &mut Context::folded(workspace), term);
        let mut shares = Binding::new();
        for &variable in &state {
            shares.push((
                variable,
                simplified(workspace.replace(workspace.replace(variable, &next), &[(variable, workspace.int(0))]))?,
            ));
        }
        if workspace.contains(step, list) || shares.iter().any(|&(_, share)| recursion.varies(workspace, share)) {
            return Ok(Vec::new());
        }
        let moved = |join: &dyn Fn(Term, Term) -> Term| {
            shares.iter().map(|&(variable, share)| (variable, join(variable, share))).collect_vec()
        };
        let (after, before) = (moved(&|a, b| workspace.add(a, b)), moved(&|a, b| workspace.sub(a, b)));
        let is_limit = |test| recursion.varies(workspace, test) && !workspace.contains(test, result);
        let mut scans = Vec::new();
        let comparisons =
            workspace.subterms_where(&[step], |part| matches!(workspace.op(part), Op::Le | Op::Eq) && is_limit(part));
        'limits: for ([a, b], offset) in comparisons
            .into_iter()
            .map(|test| workspace.operands(test))
            .flat_map(|[a, b]| [[a, b], [b, a]])
            .cartesian_product([0, -1])
        {
            let gap = workspace.add(workspace.sub(b, a), workspace.int(offset));
            let mut slack = simplified(workspace.replace(gap, &before))?;
            // What is left of the element here is told apart by a test further out.
            slack = simplified(
                workspace
                    .replace(slack, &[(element, workspace.default_value(workspace.ty(element)).unwrap_or(element))]),
            )?;
            let mut linear =
                workspace.replace(slack, &state.iter().map(|&variable| (variable, workspace.int(0))).collect_vec());
            for &variable in &state {
                let Some(slope) = workspace.slope(slack, variable)? else { continue 'limits };
                linear = workspace.add(linear, workspace.mul(slope, variable));
            }
            let slack = simplified(linear)?;
            let fits = workspace.le(workspace.int(0), workspace.replace(slack, &after));
            let side = |holds| {
                Context::folded(workspace)
                    .assuming((fits, holds))?
                    .map(|mut context| pruned(workspace, &mut context, step))
                    .transpose()
            };
            let (Some(early), Some(late)) = (side(true)?, side(false)?) else { continue };
            let is_new = scans.iter().all(|scan: &Scan| scan.slack != slack);
            if is_new && workspace.contains(early, result) && !workspace.plain_tests(early).into_iter().any(is_limit) {
                let early = simplified(workspace.replace(early, &before))?;
                scans.push(Scan {
                    recursion: recursion.clone(),
                    list,
                    element,
                    shares: shares.clone(),
                    empty,
                    result,
                    slack,
                    early,
                    late,
                });
            }
        }
        Ok(scans)
    }

    /// What a turn adds to the result, if that is all that it does and depends on the element alone.
    fn addend(&self, workspace: &Workspace, turn: Term) -> Result<Option<Term>> {
        let linear = if workspace.ty(turn) == Type::Int { workspace.as_linear(turn, self.result)? } else { None };
        Ok(linear
            .filter(|&[slope, rest]| slope == workspace.int(1) && !self.recursion.varies(workspace, rest))
            .map(|[_, rest]| rest))
    }

    /// The variables after some elements, given the sum of a share over those.
    fn after(&self, workspace: &Workspace, sum: &dyn Fn(Term) -> Term) -> Binding {
        self.shares.iter().map(|&(variable, share)| (variable, workspace.add(variable, sum(share)))).collect()
    }

    fn fits(&self, workspace: &Workspace, state: &Binding) -> Term {
        workspace.le(workspace.int(0), workspace.replace(self.slack, state))
    }

    /// The result over a window that fits, given that of the scan beyond it.
    fn over_window(&self, workspace: &Workspace, sum: &dyn Fn(Term) -> Term, beyond: Term) -> Result<Term> {
        if self.early == self.result {
            return Ok(beyond);
        }
        if let Some(addend) = self.addend(workspace, self.early)? {
            return Ok(workspace.add(sum(addend), beyond));
        }
        if workspace.contains(self.early, self.element) {
            return refuse("the turns within the limit do not add up");
        }
        // Otherwise the last turn is guessed to outdo those before it.
        let last = workspace.replace(self.early, &[&self.after(workspace, sum)[..], &[(self.result, beyond)]].concat());
        Ok(workspace.ite(workspace.le(sum(workspace.int(1)), workspace.int(0)), beyond, last))
    }

    /// The result where the list is empty or its first turn is past the limit.
    fn beyond(&self, workspace: &Workspace, length: Term) -> Result<Term> {
        let filled =
            match self.addend(workspace, self.late)?.filter(|&addend| !workspace.contains(addend, self.element)) {
                Some(addend) => return Ok(workspace.add(self.empty, workspace.mul(addend, length))),
                None => workspace.replace(self.late, &[(self.result, self.empty)]),
            };
        Ok(workspace.ite(
            workspace.is_none(self.list),
            self.empty,
            workspace.replace(filled, &[(self.element, workspace.field(1, 0, self.list))]),
        ))
    }
}

impl Ghosts {
    fn of(workspace: &mut Workspace, scan: &Scan) -> Result<Ghosts> {
        let (list, zero) = (scan.list, workspace.int(0));
        let addend = scan.addend(workspace, scan.early)?;
        let shares = scan
            .shares
            .iter()
            .map(|(_, share)| *share)
            .chain(addend)
            .filter(|&share| workspace.contains(share, scan.element));
        let shares = shares.unique().collect_vec();
        let mut sums = vec![(workspace.int(1), workspace.expression("prelude::len(a)", &[list], Type::Int)?)];
        for share in shares {
            sums.push((share, fold(workspace, scan, share, zero)?));
        }
        let change = workspace.sub(workspace.replace(scan.slack, &scan.after(workspace, &|share| share)), scan.slack);
        let (falls, always) = (workspace.le(workspace.tidy(change)?, zero), workspace.bool(true));
        if scan.recursion.varies(workspace, falls) {
            return refuse("the limit is not linear");
        }
        let (is_monotone, ty) = (fold(workspace, scan, falls, always)?, workspace.ty(list));
        let joined = workspace.expression("a ++ b", &[list, list], ty)?;
        Ok(Ghosts { sums, is_monotone, append: workspace.callee(joined).expect("it is a call") })
    }

    /// The sum of a share, given a term for each of those that are kept.
    fn sum(&self, workspace: &Workspace, kept: &[Term], share: Term) -> Term {
        match self.sums.iter().position(|(known, _)| *known == share) {
            Some(index) => kept[index],
            None => workspace.mul(share, kept[0]),
        }
    }
}

/// The sum or the conjunction of a term in the element, over the scan's list.
fn fold(workspace: &mut Workspace, scan: &Scan, share: Term, unit: Term) -> Result<Term> {
    let list = scan.list;
    let params =
        workspace.variables(&[list, share]).into_iter().filter(|&variable| variable != scan.element).collect_vec();
    let (mut draft, ty) = (Draft::default(), workspace.ty(unit));
    let symbol = draft.declare(workspace, "over_window", &params, ty)?;
    let rest = workspace.with_argument(workspace.call(symbol, &params), 0, workspace.field(1, 1, list));
    let share = workspace.replace(share, &[(scan.element, workspace.field(1, 0, list))]);
    let step = if ty == Type::Int { workspace.add(share, rest) } else { workspace.and(share, rest) };
    draft.define(symbol, String::new(), workspace.ite(workspace.is_none(list), unit, step));
    let f = draft.compile_as_written(workspace, symbol)?;
    Ok(workspace.call(f, &params))
}

/// A recursion on `xs` that makes the call `inner` at each element.
struct Window<'a> {
    outer: &'a Recursion,
    xs: Term,
    inner: Term,
    scan: &'a Scan,
    ghosts: &'a Ghosts,
}

impl Window<'_> {
    /// The proof of `is_monotone → call == ...`, with one pass on the right.
    fn derive(&self, workspace: &mut Workspace) -> Result<Option<Fact>> {
        let Window { outer, xs, scan, ghosts, .. } = *self;
        let (zero, one, ty) = (workspace.int(0), workspace.int(1), workspace.ty(xs));
        let scanned = workspace.replace(scan.list, &scan.recursion.start);
        let (Type::Data(id), true) = (ty, [xs, workspace.field(1, 1, xs)].contains(&scanned)) else { return Ok(None) };
        let (ahead, left) = (workspace.named_variable("ahead", ty), workspace.named_variable("left", Type::Int));
        let totals = (0..ghosts.sums.len())
            .map(|index| workspace.named_variable(if index == 0 { "width" } else { "total" }, Type::Int))
            .collect_vec();
        let first_state: Binding =
            scan.recursion.start.iter().copied().filter(|(variable, _)| *variable != scan.list).collect();
        let at_start = |workspace: &Workspace, term| workspace.replace(term, &first_state);
        let (state, beyond) =
            (scan.after(workspace, &|share| ghosts.sum(workspace, &totals, share)), scan.beyond(workspace, left)?);
        let beyond = workspace.replace(beyond, &[&state[..], &[(scan.list, ahead)]].concat());
        let value = scan.over_window(workspace, &|share| ghosts.sum(workspace, &totals, share), beyond)?;
        let value = pruned(workspace, &mut Context::folded(workspace), at_start(workspace, value))?;
        let lefts = workspace.contains(value, left).then_some(left);
        let params = workspace
            .variables(&[outer.call])
            .into_iter()
            .chain([ahead])
            .chain(totals.iter().copied())
            .chain(lefts)
            .collect_vec();

        let (mut draft, name, result) =
            (Draft::default(), format!("{}_window", workspace.stem(outer.function)), workspace.ty(outer.call));
        let symbol = draft.declare(workspace, &name, &params, result)?;
        let (empty, leaving) = (workspace.apply(Op::Construct(id, 0), &[]), workspace.field(1, 0, scanned));
        let element = workspace.ty(leaving);
        let first = match workspace.default_value(element).filter(|_| scanned != xs) {
            Some(default) => workspace.expression("prelude::first(a, b)", &[scanned, default], element)?,
            None => leaving,
        };
        let tail =
            |workspace: &Workspace, list| workspace.ite(workspace.is_none(list), empty, workspace.field(1, 1, list));
        let share_of = |workspace: &Workspace, index: usize, list| {
            workspace.replace(ghosts.sums[index].0, &[(scan.element, workspace.field(1, 0, list))])
        };
        let indexed = || totals.iter().copied().enumerate();
        let mut wider: Binding =
            indexed().map(|(index, total)| (total, workspace.add(total, share_of(workspace, index, ahead)))).collect();
        let fits = workspace.replace(at_start(workspace, scan.fits(workspace, &state)), &wider);
        let fits = workspace.balanced(Context::folded(workspace).simplify(fits)?.term)?;
        wider.extend([(ahead, workspace.field(1, 1, ahead)), (left, workspace.sub(left, one))]);
        let narrower: Binding = indexed()
            .map(|(index, total)| (total, workspace.sub(total, share_of(workspace, index, scanned))))
            .collect();
        let narrower = narrower
            .into_iter()
            .map(|(total, less)| (total, workspace.replace(less, &[(leaving, first)])))
            .collect_vec();
        let skipped = [(ahead, tail(workspace, ahead)), (left, workspace.max(workspace.sub(left, one), zero))];
        let own = workspace.call(symbol, &params);
        let closed = workspace.replace_with(workspace.replace(outer.body, &[(self.inner, value)]), |part| {
            let next = (workspace.callee(part) == Some(outer.function)).then(|| outer.binding_at(workspace, part))?;
            let with = |changes: &[(Term, Term)]| workspace.replace(own, &[&next[..], changes].concat());
            Some(workspace.ite(workspace.le(totals[0], zero), with(&skipped), with(&narrower)))
        });
        let closing = workspace.knowing(xs, 1, closed)?;
        let widening = workspace.ite(fits, workspace.replace(own, &wider), workspace.knowing(ahead, 1, closing)?);
        let step = workspace.ite(workspace.is_none(ahead), workspace.knowing(ahead, 0, closing)?, widening);
        let body = Unfolder::cautious(workspace).normalise(workspace.ite(
            workspace.is_none(xs),
            workspace.knowing(xs, 0, closed)?,
            step,
        ))?;
        let mut comment = format!(
            "The scan from {} has covered `width` elements, and `ahead` is what follows them.",
            workspace.phrase(xs)?
        );
        for (index, (share, _)) in ghosts.sums.iter().enumerate().skip(1) {
            comment += &format!(
                "\n`total{}` is the sum of {} for y among them.",
                if index > 1 { index.to_string() } else { String::new() },
                workspace.phrase(*share)?
            );
        }
        draft.define(symbol, comment + lefts.map_or("", |_| "\n`left` is the length of `ahead`."), body);
        let measure = workspace.add(workspace.apply(Op::Size, &[xs]), workspace.apply(Op::Size, &[ahead]));
        draft.advise(symbol, Advice { domain: None, measure: vec![measure] });
        let compiled = draft.compile_as_written(workspace, symbol)?;

        let workspace = &*workspace;
        let window = workspace.named_variable("window", ty);
        let on = |ghost, list| workspace.replace(ghost, &[(scan.list, list)]);
        let join = |a, b| workspace.call(ghosts.append, &[a, b]);
        let sums = ghosts.sums.iter().map(|&(_, sum)| on(sum, window)).collect_vec();
        let (sum, length) = (|share| ghosts.sum(workspace, &sums, share), on(ghosts.sums[0].1, ahead));
        let meanings: Binding = totals.iter().copied().zip(sums.iter().copied()).chain([(left, length)]).collect();
        let slid = workspace.replace(workspace.call(compiled, &params), &meanings);
        let (covered, scanning) = (scan.after(workspace, &sum), |list| on(scan.recursion.call, list));
        let is_within = workspace.or(workspace.is_none(window), scan.fits(workspace, &covered));
        let next_fits = workspace.replace(
            scan.fits(workspace, &scan.after(workspace, &|share| share)),
            &[(scan.element, workspace.field(1, 0, ahead))],
        );
        let other = workspace.fresh(ty);
        let mut laws = vec![
            workspace.eq(join(join(window, ahead), other), join(window, join(ahead, other))),
            workspace.eq(
                on(ghosts.is_monotone, join(window, ahead)),
                workspace.and(on(ghosts.is_monotone, window), on(ghosts.is_monotone, ahead)),
            ),
        ];
        laws.extend(ghosts.sums.iter().map(|&(_, sum)| {
            workspace.eq(on(sum, join(window, ahead)), workspace.add(on(sum, window), on(sum, ahead)))
        }));
        let falls =
            workspace.le(workspace.tidy(workspace.sub(workspace.replace(scan.slack, &covered), scan.slack))?, zero);
        laws.push(workspace.implies(on(ghosts.is_monotone, window), falls));
        let crosses = workspace.implies(
            workspace.and(on(ghosts.is_monotone, window), is_within),
            workspace.eq(
                scanning(join(window, ahead)),
                scan.over_window(workspace, &sum, workspace.replace(scanning(ahead), &covered))?,
            ),
        );
        let stops = workspace.implies(
            workspace
                .and(on(ghosts.is_monotone, ahead), workspace.or(workspace.is_none(ahead), workspace.not(next_fits))),
            workspace.eq(scanning(ahead), on(scan.beyond(workspace, length)?, ahead)),
        );
        if !workspace.survives_tests(crosses)? || !workspace.survives_tests(stops)? {
            return Ok(None);
        }
        workspace.with_passing_lemmas(|| {
            for law in laws {
                workspace.prove(law, LAW_EFFORT)?.iter().try_for_each(|law| workspace.learn_directed(law))?;
            }
            let Some((crosses, stops)) =
                workspace.prove(crosses, Effort::NORMAL)?.zip(workspace.prove(stops, Effort::NORMAL)?)
            else {
                return Ok(None);
            };
            let facts = vec![
                workspace.instance(&crosses, &first_state)?,
                workspace.instance(&workspace.instance(&stops, &covered)?, &first_state)?,
            ];
            let rest = if scanned == xs { xs } else { tail(workspace, xs) };
            let is_split = workspace.eq(rest, join(window, ahead));
            let premise = workspace.all(&[on(ghosts.is_monotone, xs), is_split, at_start(workspace, is_within)]);
            let entered = join(window, workspace.apply(Op::Construct(id, 1), &[workspace.field(1, 0, ahead), empty]));
            let mut appeals = vec![vec![(window, entered), (ahead, workspace.field(1, 1, ahead))]];
            for next in outer.appeals(workspace)? {
                appeals.extend(
                    [(window, workspace.field(1, 1, window)), skipped[0]].map(|change| [&next[..], &[change]].concat()),
                );
            }
            let conclusion = workspace.eq(outer.call, slid);
            let induction = Induction { premise, conclusion, measure: vec![measure], appeals: &appeals };
            let lemma = induction.prove(workspace, |mut context, granted| {
                let as_read = context.branch().proves_equal(outer.call, outer.body, &[outer.call], Vec::new())?;
                let Some((a, b)) = as_read.zip(context.opened(slid)?) else { return Ok(None) };
                workspace.with_sealed(&[outer.call, slid, self.inner], || {
                    context.branch().proves_after(conclusion, &[b], [granted, facts, vec![a]].concat())
                })
            })?;
            let Some(lemma) = lemma else { return Ok(None) };
            let first =
                workspace.instance(&workspace.instance(&lemma, &[(window, empty), (ahead, rest)])?, &outer.start)?;
            let start: Binding = totals
                .iter()
                .map(|&total| (total, zero))
                .chain([(ahead, rest), (left, on(ghosts.sums[0].1, rest))])
                .collect();
            let begun = workspace.knowing(xs, 1, workspace.replace(workspace.call(compiled, &params), &start))?;
            let ended = workspace.knowing(xs, 0, outer.body)?;
            let goal = workspace
                .eq(outer.call, if scanned == xs { begun } else { workspace.ite(workspace.is_none(xs), ended, begun) });
            let goal = workspace.replace(workspace.implies(on(ghosts.is_monotone, xs), goal), &outer.start);
            let opened = Context::folded(workspace).opened(workspace.replace(outer.call, &outer.start))?;
            let when_empty = workspace.replace(workspace.is_none(xs), &outer.start);
            let ends =
                opened.map(|opened| workspace.as_implied_by(when_empty, workspace.affirm(opened)?)).transpose()?;
            workspace.with_sealed(&[outer.call, slid], || {
                Context::folded(workspace).proves(goal, &[], ends.into_iter().chain([first]).collect())
            })
        })
    }
}
