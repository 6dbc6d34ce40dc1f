use specc_lang::tip::{self, GOAL, Refusal};

use super::*;

const PROBLEM: &str = "
; Everything that the reader translates.
(declare-datatype seq (par (a) ((empty) (link (front a) (back (seq a))))))
(declare-datatypes ((Nat 0) (|even tree| 0)) (((Z) (S (pred Nat))) ((tip) (fork (left |even tree|) (label Nat)))))
(declare-sort U 0)
(declare-fun weight (U) Int)
(define-fun-rec ++ (par (a) (((x (seq a)) (y (seq a))) (seq a)))
  (match x ((empty y) ((link z rest) (link z (++ rest y))))))
(define-fun both (par (a) (((match (=> a (=> a Bool))) (x a) (y a)) Bool)) (and (@ (@ match x) y) (@ (@ match y) x)))
(define-funs-rec ((even ((n Nat)) Bool) (odd ((n Nat)) Bool))
  ((match n ((Z true) (other (odd (pred other))))) (ite ((_ is S) n) (even (pred n)) false)))
(define-fun larger (par (t) (((x t) (y t)) t)) (ite (< x y) y x))
(define-fun swap ((x Int) (y Int)) Int (let ((x y) (y x)) (- x y)))
(define-fun ratio ((x Int) (y Int)) Int (+ (div x y) (mod x 2) (abs (- x))))
(define-fun chains ((x Int)) Bool (and (< 0 x 5) (distinct 1 x 3) (both (lambda ((a Int)) (lambda ((b Int)) (<= a b))) x x)))
(assert (par (a) (= (++ (_ empty a) (as empty (seq a))) (_ empty a))))
(assert (exists ((n Nat)) (even n)))
(prove (par (a) (forall ((xs (seq a)) (u U))
  (=> (exists ((n Int)) (> (weight u) n)) (or (is-empty xs) (forall ((y a)) (= (front xs) y)))))))
";

fn refusal(text: &str) -> String {
    let (kind, diagnostics) = match tip::read("problem", text).unwrap_err() {
        Refusal::Malformed(diagnostics) => ("malformed", diagnostics),
        Refusal::Unsupported(diagnostics) => ("unsupported", diagnostics),
    };
    format!("{kind}: {}", diagnostics.iter().next().unwrap().message)
}

#[test]
fn a_problem_becomes_a_module_with_its_goal_as_a_lemma() {
    let problem = tip::read("problem", PROBLEM).unwrap();
    assert!(problem.may_have_axioms);
    insta::assert_snapshot!(specc_lang::format(&problem.module.standalone(&[])).unwrap());

    let goal = compile(&problem.module, &[GOAL]).program;
    let opaque: Vec<_> = goal.functions.iter().filter(|it| it.is_opaque()).map(|it| it.name.as_str()).collect();
    assert_eq!(opaque, ["weight", "unspecified_front<Sort0>"]);
    assert_eq!(
        evaluate(&problem.module, "(swap(1, 5), ratio(-7, 2), map(0..5, chains), even(S(S(Z))))"),
        "(4, 4, [false, false, true, false, true], true)"
    );
}

#[test]
fn a_declared_function_at_two_sorts_is_two_functions() {
    let list = "(declare-datatype list (par (a) ((nil) (cons (head a) (tail (list a))))))";
    let measure = "(declare-fun h (par (a) (((list a)) Int)))";
    for (declarations, term) in [
        ("(declare-const c (par (a) Int))", "(_ c SORT)"),
        ("(declare-fun c (par (a b) ((b) b)))", "((_ c SORT Int) 1)"),
        (measure, "((_ h SORT) nil)"),
        (measure, "(h ((_ tail SORT) nil))"),
        (&format!("{measure} (define-fun g (par (a) (((x (list a))) Int)) (h x))"), "((_ g SORT) nil)"),
        (
            &format!("{measure} (define-fun g (par (a) (((f (=> a Int))) Int)) (h (_ nil a)))"),
            "(g (lambda ((x SORT)) 0))",
        ),
    ] {
        let unknowns = |other| {
            let [left, right] = ["Int", other].map(|sort| term.replace("SORT", sort));
            let problem = tip::read("problem", &format!("{list} {declarations} (prove (= {left} {right}))")).unwrap();
            compile(&problem.module, &[GOAL]).program.functions.iter().filter(|it| it.is_opaque()).count()
        };
        assert_eq!(unknowns("Bool"), 2 * unknowns("Int"), "{term}");
    }
}

#[test]
fn what_has_no_translation_is_refused_with_the_reason() {
    let cases = [
        ("(prove (= 1 1)", "malformed: this `(` is never closed"),
        ("(assert true)", "unsupported: problem has 0 `prove` commands, and a problem has one"),
        ("(prove (forall ((x Real)) (= x x)))", "unsupported: the sort `Real` is not supported"),
        ("(prove (exists ((x Int)) (= x 1)))", "unsupported: this `exists` cannot become a leading `forall`"),
        ("(prove (not (forall ((x Int)) (= x 1))))", "unsupported: this `forall` cannot become a leading `forall`"),
        ("(prove (= true (forall ((x Int)) (= x 1))))", "unsupported: this `forall` cannot become a leading `forall`"),
        (
            "(declare-datatype T ((mk (inner T)))) (prove (forall ((t T)) false))",
            "unsupported: problem has no first-order translation: `T` has no finite value",
        ),
    ];
    for (text, reason) in cases {
        assert_eq!(refusal(text), reason);
    }
}

#[test]
fn a_damaged_problem_is_refused_or_compiles() {
    let spaced = PROBLEM.replace('(', " ( ").replace(')', " ) ");
    let words: Vec<_> = spaced.split(' ').filter(|word| !word.is_empty()).collect();
    let mut random = fastrand::Rng::with_seed(5);
    let read = (0..1_500).filter_map(|_| tip::read("problem", &damaged(&words, &mut random)).ok());
    assert!(read.map(|problem| compile(&problem.module, &[GOAL]).entries.len()).sum::<usize>() > 10);
}
