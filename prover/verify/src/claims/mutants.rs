//! Breaks true lemmas at random, and sets the automation on those that the machine finds false.
//!
//! `specc prove` would stop at the counterexample, so this goes past it to the proof search and the kernel.

use std::ops::ControlFlow;

use specc_lang::Module;
use specc_logic::{MILLISECOND, Meter, Result, STACK_SIZE};
use specc_program::Workspace;
use specc_solver::{Effort, Prover};

use crate::Status;
use crate::refutation::Refuter;

const DEFINITIONS: &str = "
type Nat = Zero | Next(Nat)
fn plus(a: Nat, b: Nat) -> Nat { match a { Zero => b, Next(c) => Next(plus(c, b)) } }

fn below(a: Nat, b: Nat) -> Bool { match (a, b) { (_, Zero) => false, (Zero, _) => true, (Next(c), Next(d)) => below(c, d) } }

";

/// The words of each are separated by spaces, and each word may be swapped for one of its kind.
const LEMMAS: [&str; 10] = [
    "(xs: List<Int>, ys: List<Int>) { len( xs ++ ys ) == len( xs ) + len( ys ) }",
    "(xs: List<Int>, ys: List<Int>) { reverse( xs ++ ys ) == reverse( ys ) ++ reverse( xs ) }",
    "(xs: List<Int>, n: Int, m: Int) { take( xs , n ) ++ drop( xs , n ) == xs }",
    "(xs: List<Int>, n: Int, m: Int) requires n >= 0 { len( take( xs , n )) == min( n , len( xs )) }",
    "(xs: List<Int>, ys: List<Int>) { fold( xs , 0 , |s, x| s + x) == sum( xs ) }",
    "(n: Int, m: Int) { n * ( n + 1 ) % 2 == 0 }",
    "(n: Int, m: Int) requires m > 0 { n / m * m <= n && n % m < m }",
    "(n: Int, m: Int) requires n >= 0 { sum([ 2 * i + 1 for i in 0 .. n ]) == n * n }",
    "(a: Nat, b: Nat) { plus( a , b ) == plus( b , a ) }",
    "(a: Nat, b: Nat) { below( a , Next(plus( b , a ))) }",
];

const KINDS: [&[&str]; 10] = [
    &["xs", "ys"],
    &["n", "m"],
    &["a", "b", "Next(a)"],
    &["0", "1", "2"],
    &["+", "-", "*", "/", "%"],
    &["<", "<=", ">", ">="],
    &["==", "!="],
    &["len(", "sum("],
    &["take(", "drop("],
    &["min(", "max("],
];

/// Whether the machine finds the lemma false, and whether the automation proves it. `None` if it does not compile.
fn judge(lemma: &str) -> Result<Option<(bool, bool)>> {
    let Ok(module) = Module::parse("mutant", &format!("{DEFINITIONS} lemma claim{lemma}")) else { return Ok(None) };
    let mut workspace = Workspace::new(Prover::new(Meter::new(&|_| ControlFlow::Continue(()))), module);
    let body = workspace.load(&["claim"])?[0];
    workspace.prepare_library(body)?;
    let claim = workspace.provided(workspace.declared_domain(body), workspace.general_call(body));
    let is_false =
        matches!(Refuter::new(&workspace, "claim", body, claim).search(&workspace, 0)?, Some(Status::Refuted(_)));
    let ticks = if is_false { 40 * MILLISECOND } else { Effort::NORMAL.ticks };
    Ok(Some((is_false, workspace.within(ticks, || workspace.prove_in_round(claim, 1))?.is_some())))
}

#[test]
fn false_mutants_of_true_lemmas_are_never_proved() {
    let test = || {
        let (mut random, mut false_ones) = (fastrand::Rng::with_seed(3), 0);
        for lemma in LEMMAS {
            assert_eq!(judge(lemma).unwrap(), Some((false, true)), "{lemma}");
            let words: Vec<&str> = lemma.split(' ').collect();
            let swaps = words.iter().enumerate().flat_map(|(place, word)| {
                let kind = KINDS.iter().filter(move |kind| kind.contains(word)).flat_map(|kind| kind.iter());
                kind.filter(move |other| *other != word).map(move |other| (place, *other))
            });
            for (place, other) in random.choose_multiple(swaps, 7) {
                let mutant = [&words[..place], &[other], &words[place + 1..]].concat().join(" ");
                let (is_false, is_proved) = judge(&mutant).unwrap().unwrap_or_default();
                assert!(!(is_false && is_proved), "{mutant}");
                false_ones += usize::from(is_false);
            }
        }
        assert!(false_ones >= 40, "only {false_ones} mutants are false");
    };
    std::thread::Builder::new().stack_size(STACK_SIZE).spawn(test).unwrap().join().unwrap();
}
