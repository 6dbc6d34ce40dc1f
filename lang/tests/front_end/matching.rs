//! Holds compiled `match` expressions against trying their arms one by one.

use fastrand::Rng;
use specc_vm::Value;

use super::*;

#[derive(Clone)]
enum Pattern {
    Any,
    Int(i64),
    Nil,
    Cons(Box<Pattern>, Box<Pattern>),
}

/// Patterns for a list, an integer and a list; and a guard that holds for one value of a further parameter.
type Arm = ([Pattern; 3], Option<i64>);

fn integer(random: &mut Rng) -> Pattern {
    if random.bool() { Pattern::Any } else { Pattern::Int(random.i64(0..2)) }
}

fn list(random: &mut Rng, room: u32) -> Pattern {
    match random.u8(..4) {
        0 => Pattern::Nil,
        1 if room > 0 => Pattern::Cons(Box::new(integer(random)), Box::new(list(random, room - 1))),
        _ => Pattern::Any,
    }
}

impl Pattern {
    fn text(&self) -> String {
        match self {
            Pattern::Any => "_".to_owned(),
            Pattern::Int(int) => int.to_string(),
            Pattern::Nil => "[]".to_owned(),
            Pattern::Cons(head, tail) => format!("[{}, ..{}]", head.text(), tail.text()),
        }
    }

    fn matches(&self, value: &Value) -> bool {
        match (self, value.as_data().map(|data| data.fields())) {
            (Pattern::Any, _) | (Pattern::Nil, Some([])) => true,
            (Pattern::Int(int), _) => *value == Value::from(*int),
            (Pattern::Cons(head, tail), Some([first, rest])) => head.matches(first) && tail.matches(rest),
            _ => false,
        }
    }
}

fn first_match(arms: &[Arm], input: &[Value; 3], go: Option<i64>) -> Option<i64> {
    let fits = |(patterns, guard): &Arm| {
        patterns.iter().zip(input).all(|(p, v)| p.matches(v)) && (guard.is_none() || *guard == go)
    };
    arms.iter().position(fits).map(|arm| arm as i64)
}

#[test]
fn the_first_arm_that_fits_is_taken_and_gaps_are_found() {
    let mut random = Rng::with_seed(7);
    let samples: [&[i64]; 7] = [&[], &[0], &[1], &[2], &[0, 2], &[1, 2], &[2, 2]];
    let lists = samples.map(|items| Value::list(items.iter().map(|&item| Value::from(item))));
    let inputs = lists.iter().flat_map(|xs| (0..3).map(move |n| (xs, n)));
    let inputs: Vec<_> =
        inputs.flat_map(|(xs, n)| lists.iter().map(move |ys| [xs.clone(), n.into(), ys.clone()])).collect();
    let mut accepted = 0;
    for _ in 0..600 {
        let mut arm = || {
            (
                [list(&mut random, 1), integer(&mut random), list(&mut random, 1)],
                random.bool().then(|| random.i64(0..2)),
            )
        };
        let arms: Vec<Arm> = (0..9).map(|_| arm()).collect();
        let cases = arms.iter().enumerate().map(|(index, ([a, b, c], guard))| {
            let guard = guard.map_or(String::new(), |wanted| format!("if go == {wanted}"));
            format!("({}, {}, {}) {guard} => {index},\n", a.text(), b.text(), c.text())
        });
        let cases: String = cases.collect();
        let text =
            format!("fn f(xs: List<Int>, n: Int, ys: List<Int>, go: Int) -> Int {{ match (xs, n, ys) {{ {cases} }} }}");
        let module = Module::parse("test", &text);
        assert_eq!(module.is_ok(), inputs.iter().all(|input| first_match(&arms, input, None).is_some()), "{text}");

        let Ok(module) = module else { continue };
        let Compiled { program, entries, .. } = compile(&module, &["f"]);
        accepted += 1;
        for (input, go) in inputs.iter().flat_map(|input| [(input, 0), (input, 1)]) {
            let args = [&input[..], &[go.into()]].concat();
            let (taken, _) = reference::run(&program, entries[0], &args, LIMITS).unwrap();
            assert_eq!(Some(taken), first_match(&arms, input, Some(go)).map(Value::from), "{text}");
        }
    }
    assert!(accepted > 100);
}

#[test]
fn independent_tests_give_code_of_linear_size() {
    let columns = 60;
    let row =
        |arm| (0..columns).map(|column| if column / 2 == arm { "true" } else { "_" }).collect::<Vec<_>>().join(", ");
    let arms: String = (0..=columns / 2).map(|arm| format!("({}) => {arm},", row(arm))).collect();
    let text = format!("fn f(bits: ({})) -> Int {{ match bits {{ {arms} }} }}", vec!["Bool"; columns].join(", "));
    assert!(compile(&parse(&text), &["f"]).program.functions[0].code.len() < 2 * columns);
}
