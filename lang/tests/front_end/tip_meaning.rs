//! Generated problems with awkward names mean the same after translation as they do to a direct evaluator.

use fastrand::Rng;
use specc_lang::tip::{self, GOAL};

use super::*;

/// Names that differ only in case or punctuation, or that SMT-LIB, TIP, the language or the translation has a use for.
const NAMES: &str = "head Head HEAD |head'| mod_ Mod Div div_ |!| |_| |as| |let| |match| |forall| |exists| |par| |lambda| @ is
    x X x_2 x-2 a b field typed operand goal hint prelude unspecified_head fn if type True Some List len sum || |1| |a;b| é";

#[derive(Clone, Copy, PartialEq)]
enum Sort {
    Int,
    Bool,
    Chain,
}

const SORTS: [Sort; 3] = [Sort::Int, Sort::Bool, Sort::Chain];

/// A number, a truth value as 0 or 1, or the numbers of a chain.
type Value = Vec<i128>;

/// The variables in scope, the innermost last.
type Scope<T> = Vec<(&'static str, T)>;

type Meaning = std::rc::Rc<dyn Fn(&Scope<Value>) -> Value>;

/// A term as SMT-LIB writes it, and its value where the variables have given values.
type Term = (String, Meaning);

struct Problem {
    random: Rng,
    /// The two constructors and the two selectors of chains, then the functions.
    globals: Vec<&'static str>,
    /// Each with the sort of its one parameter and that of its result.
    functions: Vec<(&'static str, Sort, Sort, Meaning)>,
    text: String,
}

fn term(text: String, meaning: impl Fn(&Scope<Value>) -> Value + 'static) -> Term {
    (text, std::rc::Rc::new(meaning))
}

fn with<T: Clone>(scope: &Scope<T>, more: impl IntoIterator<Item = (&'static str, T)>) -> Scope<T> {
    scope.iter().cloned().chain(more).collect()
}

impl Sort {
    fn name(self) -> &'static str {
        ["Int", "Bool", "|int|"][self as usize]
    }
}

impl Problem {
    fn new(seed: u64) -> Problem {
        let mut random = Rng::with_seed(seed);
        let mut globals: Vec<_> = NAMES.split_whitespace().collect();
        random.shuffle(&mut globals);
        globals.truncate(7);
        let [nil, cons, head, tail] = globals[..4] else { unreachable!("there are four") };
        let text = format!("(declare-datatype int (({nil}) ({cons} ({head} Int) ({tail} int))))\n");
        let mut problem = Problem { random, globals, functions: Vec::new(), text };
        for name in problem.globals.clone().split_off(4) {
            let (param, from, to) = (problem.variable(), problem.sort(), problem.sort());
            let (text, body) = problem.term(to, &vec![(param, from)], 3);
            problem.text += &format!("(define-fun {name} (({param} {})) {} {text})\n", from.name(), to.name());
            let meaning = move |args: &Scope<Value>| body(&vec![(param, args[0].1.clone())]);
            problem.functions.push((name, from, to, std::rc::Rc::new(meaning)));
        }
        problem
    }

    fn sort(&mut self) -> Sort {
        SORTS[self.random.usize(..3)]
    }

    fn variable(&mut self) -> &'static str {
        let free: Vec<_> = NAMES.split_whitespace().filter(|name| !self.globals.contains(name)).collect();
        free[self.random.usize(..free.len())]
    }

    fn leaf(&mut self, sort: Sort, scope: &Scope<Sort>) -> Term {
        let is_visible = |name| scope.iter().rfind(|it| it.0 == name).is_some_and(|it| it.1 == sort);
        let visible: Vec<_> = scope.iter().map(|it| it.0).filter(|&name| is_visible(name)).collect();
        let number = self.random.i128(0..5);
        match (self.random.choice(visible).filter(|_| number > 0), sort) {
            (Some(name), _) => {
                term(name.to_owned(), move |scope| scope.iter().rfind(|it| it.0 == name).unwrap().1.clone())
            }
            (None, Sort::Int) => term(number.to_string(), move |_| vec![number]),
            (None, Sort::Bool) => term((number % 2 == 1).to_string(), move |_| vec![number % 2]),
            (None, Sort::Chain) => term(self.globals[0].to_owned(), |_| Vec::new()),
        }
    }

    fn term(&mut self, sort: Sort, scope: &Scope<Sort>, depth: u32) -> Term {
        let Some(depth) = depth.checked_sub(1) else { return self.leaf(sort, scope) };
        let [nil, cons, head, tail] = self.globals[..4] else { unreachable!("there are four") };
        let (choice, other, x, y) = (self.random.usize(..10), self.sort(), self.variable(), self.variable());
        let callee = self.random.choice(self.functions.iter().filter(|it| it.2 == sort).cloned().collect::<Vec<_>>());
        let mut part = |sort, more: &[_]| self.term(sort, &with(scope, more.iter().copied()), depth);
        match (choice, sort) {
            (0, _) if x != y => {
                let ((a, first), (b, second)) = (part(other, &[]), part(sort, &[]));
                let (c, body) = part(sort, &[(x, other), (y, sort)]);
                term(format!("(let (({x} {a}) ({y} {b})) {c})"), move |at| {
                    body(&with(at, [(x, first(at)), (y, second(at))]))
                })
            }
            (1, _) if x != y => {
                let ((a, chain), (b, empty)) = (part(Sort::Chain, &[]), part(sort, &[]));
                let (c, longer) = part(sort, &[(x, Sort::Int), (y, Sort::Chain)]);
                term(format!("(match {a} ((({cons} {x} {y}) {c}) (_ {b})))"), move |at| match &chain(at)[..] {
                    [] => empty(at),
                    [first, rest @ ..] => longer(&with(at, [(x, vec![*first]), (y, rest.to_vec())])),
                })
            }
            (2 | 3, _) if let Some((name, from, _, function)) = callee => {
                let (a, arg) = part(from, &[]);
                term(format!("({name} {a})"), move |at| function(&vec![("", arg(at))]))
            }
            (4, _) => {
                let ((a, test), (b, yes), (c, no)) = (part(Sort::Bool, &[]), part(sort, &[]), part(sort, &[]));
                term(
                    format!("(! (ite {a} {b} {c}) :named n)"),
                    move |at| if test(at) == [1] { yes(at) } else { no(at) },
                )
            }
            (5 | 6, Sort::Int | Sort::Chain) => {
                let ((a, chain), (b, otherwise)) = (part(Sort::Chain, &[]), part(sort, &[]));
                let selector = if sort == Sort::Int { head } else { tail };
                term(format!("(ite ((_ is {nil}) {a}) {b} ({selector} {a}))"), move |at| match &chain(at)[..] {
                    [] => otherwise(at),
                    [first, ..] if sort == Sort::Int => vec![*first],
                    [_, rest @ ..] => rest.to_vec(),
                })
            }
            (_, Sort::Chain) => {
                let ((a, first), (b, rest)) = (part(Sort::Int, &[]), part(Sort::Chain, &[]));
                term(format!("({cons} {a} {b})"), move |at| [first(at), rest(at)].concat())
            }
            (_, Sort::Int) => {
                let ((a, left), (b, right)) = (part(Sort::Int, &[]), part(Sort::Int, &[]));
                let (text, operation): (_, fn(i128, i128) -> i128) = match choice % 3 {
                    0 => (format!("(- {a} {b} 1)"), |a, b| a - b - 1),
                    1 => (format!("(mod {a} (+ 2 (abs {b})))"), |a, b| a.rem_euclid(2 + b.abs())),
                    _ => (format!("(div {a} (- (- 1) (abs {b})))"), |a, b| a.div_euclid(-1 - b.abs())),
                };
                term(text, move |at| vec![operation(left(at)[0], right(at)[0])])
            }
            (_, Sort::Bool) => {
                let [(a, first), (b, second), (c, third)] = [(); 3].map(|()| part(other, &[]));
                let (operator, holds): (_, fn([Value; 3]) -> bool) = match (choice % 3, other) {
                    (0, Sort::Int) => ("<=", |[a, b, c]| a <= b && b <= c),
                    (0, Sort::Bool) => ("=>", |[a, b, c]| a == [0] || b == [0] || c == [1]),
                    (1, _) => ("distinct", |[a, b, c]| a != b && b != c && a != c),
                    _ => ("=", |[a, b, c]| a == b && b == c),
                };
                term(format!("({operator} {a} {b} {c})"), move |at| {
                    vec![holds([first(at), second(at), third(at)]).into()]
                })
            }
        }
    }
}

#[test]
fn a_goal_is_true_of_exactly_the_value_that_the_evaluator_gives() {
    for seed in 0..600 {
        let mut problem = Problem::new(seed);
        let (input, output) = (problem.variable(), "|the result|");
        let (body, meaning) = problem.term(Sort::Int, &vec![(input, Sort::Int)], 4);
        let text = format!("{}(prove (forall (({input} Int) ({output} Int)) (= {body} {output})))", problem.text);
        let module = tip::read("problem", &text).unwrap_or_else(|refusal| panic!("{text}\n{refusal:?}")).module;
        for number in [-3, 2] {
            let right = meaning(&vec![(input, vec![number])])[0];
            let both = format!("({GOAL}({number}, {right}), {GOAL}({number}, {right} + 1))");
            assert_eq!(evaluate(&module, &both), "(true, false)", "at {number}:\n{text}");
        }
    }
}
