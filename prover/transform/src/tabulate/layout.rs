//! Decides the order in which a table is filled, and how much of it is kept.

use itertools::Itertools;
use specc_kernel::Term;
use specc_logic::{OrRefuse, Result};
use specc_loops::Subproblems;
use specc_program::Decline::{IsNot, Unlimited};
use specc_program::{Outcome, Workspace};
use specc_verify::Case;
use specc_vm::{Int, Type};

use super::axis::{Axis, Kind};
use super::drift::drift;
use super::limits::{End, limits};
use super::suffixes::axes;

/// Loops within loops, the outermost first. Every call asks for a cell that they have passed.
pub struct Layout {
    pub levels: Vec<Level>,
    /// Where one of these fails, no call ever asks for the cell.
    pub cones: Vec<Term>,
}

pub struct Level {
    pub axis: Axis,
    pub storage: Storage,
}

/// How the places that a loop has passed are kept.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Storage {
    /// Only so many of the latest.
    Window(usize),
    /// The latest first. Other rows are walked in step with this one, so a look-up takes constant time.
    List,
    /// By their indices, at a logarithm for each look-up.
    Array,
}

/// How a site moves along an axis, seen from one end of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Move {
    Anywhere,
    NeverForward,
    Back,
    Stays,
}

/// An axis with what each of the recursion's steps does along it.
struct Course {
    axis: Axis,
    moves: Vec<(Move, Term)>,
}

const MAX_WINDOW: usize = 8;

impl Layout {
    pub fn of(workspace: &mut Workspace, recursion: &Subproblems) -> Outcome<Layout> {
        let lists = axes(workspace, recursion)?;
        let listed = lists.iter().flat_map(Axis::variables).collect_vec();
        let is_free = |coordinate: &Term| workspace.ty(*coordinate) == Type::Int && !listed.contains(coordinate);
        let integers = recursion.coordinates.iter().copied().filter(is_free).collect_vec();
        let ends = integers.iter().flat_map(|&coordinate| [false, true].map(|is_upper| End { coordinate, is_upper }));
        let ends = ends.collect_vec();
        let mut found = limits(workspace, recursion, &lists, &ends)?;
        let known = |workspace: &Workspace, found: &[(End, Term)]| {
            let ranges = found.iter().map(|&(end, limit)| end.admits(workspace, limit, end.coordinate));
            let invariants = lists.iter().flat_map(|axis| axis.invariants.clone());
            recursion.given.iter().copied().chain(invariants).chain(ranges).collect_vec()
        };
        // Each interval may be filled in either direction.
        let choices = |found: &[(End, Term)]| {
            let intervals = integers.iter().map(|&coordinate| directions(coordinate, found));
            lists.iter().map(|axis| vec![axis.clone()]).chain(intervals).collect_vec()
        };
        let mut cones = Vec::new();
        for end in ends {
            if found.iter().all(|(other, _)| *other != end) {
                let (limit, cone) = Unlimited(end.coordinate).unless_any(choices(&found).concat(), |clock| {
                    drift(workspace, recursion, &known(workspace, &found), end, &clock)
                })?;
                found.push((end, limit));
                cones.push(cone);
            }
        }
        let cell = Case::new(workspace, &known(workspace, &found))?;
        Ok(Layout { levels: cheapest(workspace, recursion, cell, choices(&found))?, cones })
    }

    pub fn axes(&self) -> impl Iterator<Item = &Axis> {
        self.levels.iter().map(|level| &level.axis)
    }

    /// Where a part with this domain has a value.
    pub fn conditions(&self, domain: &[Term]) -> Vec<Term> {
        [domain, &self.cones].concat()
    }
}

/// The best loops that take one direction of each axis, given what holds of every cell.
fn cheapest(workspace: &Workspace, recursion: &Subproblems, cell: Case, axes: Vec<Vec<Axis>>) -> Outcome<Vec<Level>> {
    let mut cases: Vec<Case> = recursion.steps().map(|site| cell.with(&site.facts)).try_collect()?;
    let mut course = |axis| Course::along(workspace, recursion, &mut cases, axis);
    let courses = axes.into_iter().map(|directions| directions.into_iter().map(&mut course).collect());
    let (courses, mut layouts) = (courses.collect::<Outcome<Vec<Vec<Course>>>>()?, Vec::new());
    for order in courses.iter().permutations(courses.len()) {
        for order in order.into_iter().multi_cartesian_product() {
            layouts.extend(arranged(workspace, recursion, &order)?);
        }
    }
    let bodies = recursion.parts.iter().map(|part| part.body).collect_vec();
    let loops = workspace.subterms_where(&bodies, |call| {
        let is_sum = workspace.ty(call) == Type::Int && workspace.args(call).len() == 1;
        workspace.is_loop(call) && !is_sum && !recursion.members.occur_in(workspace, call)
    });
    let expense = |levels: &Vec<Level>| {
        let arrays = levels.iter().filter(|level| level.storage == Storage::Array).count();
        // What a loop works out from the innermost coordinate may have to be done for each cell.
        let innermost = levels[levels.len() - 1].axis.coordinate;
        let repeated = loops.iter().filter(|&&call| workspace.contains(call, innermost)).count();
        (arrays, !matches!(levels[0].storage, Storage::Window(_)), repeated)
    };
    Ok(layouts.into_iter().min_by_key(expense).or_refuse("no order of filling its table has every call look back")?)
}

/// The axes that run up and down a coordinate's interval, if it has both ends.
fn directions(coordinate: Term, limits: &[(End, Term)]) -> Vec<Axis> {
    let limit = |is_upper| limits.iter().find(|(end, _)| *end == End { coordinate, is_upper }).map(|(_, limit)| *limit);
    let Some((low, high)) = limit(false).zip(limit(true)) else { return Vec::new() };
    let axis = |last, kind| Axis { coordinate, last, kind, invariants: Vec::new() };
    let ways = [(low, high, Int::ONE), (high, low, Int::NEG_ONE)];
    ways.map(|(first, last, step)| axis(last, Kind::Integers { first, step })).into()
}

impl Course {
    fn along(workspace: &Workspace, recursion: &Subproblems, cases: &mut [Case], axis: Axis) -> Outcome<Course> {
        let mut moves = Vec::new();
        for (site, case) in recursion.steps().zip(cases) {
            let asked = site.asks(axis.coordinate);
            let distance = axis.distance(workspace, site)?.ok_or(IsNot(asked, "a suffix of the list"))?;
            let kind = match workspace.as_int(distance) {
                Some(distance) if distance == Int::ZERO => Move::Stays,
                _ if case.implies(workspace.le(workspace.int(1), distance))? => Move::Back,
                _ if case.implies(workspace.le(workspace.int(0), distance))? => Move::NeverForward,
                _ => Move::Anywhere,
            };
            moves.push((kind, distance));
        }
        Ok(Course { axis, moves })
    }
}

/// The levels for these loops, if each step first leaves its cell by going back.
fn arranged(workspace: &Workspace, recursion: &Subproblems, order: &[&Course]) -> Result<Option<Vec<Level>>> {
    let (mut levels, as_count) = (Vec::new(), |distance| usize::try_from(workspace.as_int(distance)?).ok());
    for (depth, Course { axis, moves }) in order.iter().copied().enumerate() {
        let outer = order[..depth].iter().flat_map(|course| course.axis.variables());
        let outer = outer.chain(recursion.inputs.iter().copied()).collect_vec();
        let (mut can_be_list, mut furthest) = (true, Some(1));
        for (site, &(kind, distance)) in moves.iter().enumerate() {
            let earlier = order[..depth].iter().map(|course| course.moves[site]).collect_vec();
            let constant = as_count(distance);
            let is_near = constant.is_some_and(|distance| distance <= MAX_WINDOW);
            if earlier.iter().all(|&(kind, _)| kind == Move::Stays) {
                if kind < Move::Back {
                    return Ok(None);
                }
                can_be_list &= is_near || (!axis.is_integer() && depth > 0);
                furthest = furthest.max(constant).filter(|_| is_near && furthest.is_some());
            } else {
                let is_steady = workspace.variables(&[distance]).iter().all(|variable| outer.contains(variable))
                    && !recursion.members.occur_in(workspace, distance);
                can_be_list &= earlier.iter().all(|&(_, distance)| workspace.is_value(distance))
                    && (!axis.is_integer() || (is_steady && kind != Move::Anywhere));
            }
        }
        for site in recursion.entries() {
            let behind = axis.distance(workspace, site)?.and_then(as_count).filter(|&behind| behind < MAX_WINDOW);
            furthest = furthest.zip(behind).map(|(furthest, behind)| furthest.max(behind + 1));
            // A loop of look-ups must not walk along a list for each.
            can_be_list &= !axis.is_integer() || workspace.is_made_of(site.asks(axis.coordinate), &recursion.inputs);
        }
        let storage = match furthest {
            Some(width) if depth == 0 => Storage::Window(width),
            _ if can_be_list => Storage::List,
            _ if axis.is_integer() || depth == 0 => Storage::Array,
            _ => return Ok(None),
        };
        levels.push(Level { axis: axis.clone(), storage });
    }
    Ok(Some(levels))
}
