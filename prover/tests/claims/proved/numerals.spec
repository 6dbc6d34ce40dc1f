// Peano numbers, whose functions the prover turns into arithmetic.

type Count = Nought | More(Count)

fn add(a: Count, b: Count) -> Count { match b { Nought => a, More(c) => add(More(a), c) } }

fn scale(a: Count, b: Count) -> Count { match b { Nought => Nought, More(c) => add(scale(a, c), a) } }

fn less(a: Count, b: Count) -> Count { match (a, b) { (More(c), More(d)) => less(c, d), _ => a } }

fn fits(a: Count, b: Count) -> Bool { match (a, b) { (Nought, _) => true, (_, Nought) => false, (More(c), More(d)) => fits(c, d) } }

fn half(a: Count) -> Count { match a { More(More(b)) => More(half(b)), _ => Nought } }

lemma scales_distribute(a: Count, b: Count, c: Count) { scale(add(a, b), c) == add(scale(c, b), scale(a, c)) }

lemma halves_fit(a: Count, b: Count) { fits(add(half(a), half(b)), half(add(b, a))) }

fn tally(xs: List<Int>, wanted: Int) -> Count {
    match xs { [] => Nought, [x, ..rest] => if x == wanted { More(tally(rest, wanted)) } else { tally(rest, wanted) } }
}

lemma order_is_nothing(xs: List<Int>, ys: List<Int>, x: Int) { tally(xs ++ ys, x) == tally(ys ++ xs, x) }
