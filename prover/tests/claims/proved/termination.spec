// Each lemma needs little more than that its function halts.

fn by_halves(xs: List<Int>) -> List<Int> {
    if len(xs) <= 1 {
        xs
    } else {
        let half = len(xs) / 2;
        prelude::merge(by_halves(take(xs, half)), by_halves(drop(xs, half)))
    }
}

lemma halving(xs: List<Int>) { by_halves(xs) == by_halves(xs) }

fn by_halves_matched(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x] => [x],
        _ => {
            let half = len(xs) / 2;
            prelude::merge(by_halves_matched(take(xs, half)), by_halves_matched(drop(xs, half)))
        }
    }
}

lemma halving_after_a_match(xs: List<Int>) { by_halves_matched(xs) == by_halves_matched(xs) }

lemma dealing(xs: List<Int>) { sort(xs) == sort(xs) }

fn alternate<T>(xs: List<T>) -> (List<T>, List<T>) {
    match xs {
        [x, y, ..rest] => {
            let (left, right) = alternate(rest);
            ([x, ..left], [y, ..right])
        }
        _ => (xs, []),
    }
}

fn by_dealing(xs: List<Int>) -> List<Int> {
    match xs {
        [_, _, ..] => {
            let (left, right) = alternate(xs);
            prelude::merge(by_dealing(left), by_dealing(right))
        }
        _ => xs,
    }
}

lemma dealing_the_whole(xs: List<Int>) { by_dealing(xs) == by_dealing(xs) }

fn evens<T>(xs: List<T>) -> List<T> {
    match xs { [] => [], [x, ..rest] => [x, ..odds(rest)] }
}

fn odds<T>(xs: List<T>) -> List<T> {
    match xs { [] => [], [_, ..rest] => evens(rest) }
}

fn butterflies(xs: List<Int>) -> Int {
    if len(xs) < 2 { sum(xs) } else { butterflies(evens(xs)) - butterflies(odds(xs)) }
}

lemma mutual_helpers(xs: List<Int>) { butterflies(xs) == butterflies(xs) }

fn quicksort(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [pivot, ..rest] => quicksort([x for x in rest if x < pivot]) ++ [pivot] ++ quicksort(filter(rest, |x| x >= pivot)),
    }
}

lemma filtering(xs: List<Int>) { quicksort(xs) == quicksort(xs) }

fn partition(xs: List<Int>, pivot: Int, low: List<Int>, high: List<Int>) -> (List<Int>, List<Int>) {
    match xs {
        [] => (low, high),
        [x, ..rest] => if x < pivot { partition(rest, pivot, [x, ..low], high) } else { partition(rest, pivot, low, [x, ..high]) },
    }
}

fn by_partition(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [pivot, ..rest] => {
            let (low, high) = partition(rest, pivot, [], []);
            by_partition(low) ++ [pivot, ..by_partition(high)]
        }
    }
}

lemma accumulating(xs: List<Int>) { by_partition(xs) == by_partition(xs) }

fn three_ways(xs: List<Int>) -> List<Int> {
    if xs == [] {
        []
    } else {
        let pivot = first(xs, 0);
        three_ways([x for x in xs if x < pivot]) ++ [x for x in xs if x == pivot] ++ three_ways([x for x in xs if x > pivot])
    }
}

lemma filtering_the_whole(xs: List<Int>) { three_ways(xs) == three_ways(xs) }

fn without(xs: List<Int>, unwanted: Int) -> List<Int> {
    match xs { [] => [], [x, ..rest] => if x == unwanted { rest } else { [x, ..without(rest, unwanted)] } }
}

fn by_selection(xs: List<Int>) -> List<Int> {
    match xs {
        [] => [],
        [x, ..rest] => {
            let least = minimum(rest, x);
            [least, ..by_selection(without(xs, least))]
        }
    }
}

lemma removing_a_member(xs: List<Int>) { by_selection(xs) == by_selection(xs) }

fn merge_pairs(runs: List<List<Int>>) -> List<List<Int>> {
    match runs { [a, b, ..rest] => [prelude::merge(a, b), ..merge_pairs(rest)], _ => runs }
}

fn merge_all(runs: List<List<Int>>) -> List<Int> {
    match runs { [] => [], [run] => run, _ => merge_all(merge_pairs(runs)) }
}

lemma pairing_up(runs: List<List<Int>>) { merge_all(runs) == merge_all(runs) }

type Heap = Empty | Heap(Heap, Int, Heap)

fn meld(a: Heap, b: Heap) -> Heap {
    match (a, b) {
        (Empty, _) => b,
        (_, Empty) => a,
        (Heap(l, x, r), Heap(m, y, s)) => if x <= y { Heap(meld(r, b), x, l) } else { Heap(meld(a, s), y, m) },
    }
}

fn drain(heap: Heap) -> List<Int> {
    match heap { Empty => [], Heap(l, x, r) => [x, ..drain(meld(l, r))] }
}

lemma melding(heap: Heap) { drain(heap) == drain(heap) }

fn breadth_first(queue: List<Heap>) -> List<Int> {
    match queue {
        [] => [],
        [Empty, ..rest] => breadth_first(rest),
        [Heap(l, x, r), ..rest] => [x, ..breadth_first(rest ++ [l, r])],
    }
}

lemma queueing(queue: List<Heap>) { breadth_first(queue) == breadth_first(queue) }

fn from_both_ends(xs: List<Int>) -> List<Int> {
    match xs { [] => [], [x, ..rest] => [x, ..from_both_ends(reverse(rest))] }
}

lemma reversing(xs: List<Int>) { from_both_ends(xs) == from_both_ends(xs) }

fn chunks(xs: List<Int>, width: Int) -> List<List<Int>> requires width > 0 {
    if xs == [] { [] } else { [take(xs, width), ..chunks(drop(xs, width), width)] }
}

lemma dropping(xs: List<Int>) { chunks(xs, 3) == chunks(xs, 3) }

fn differences(xs: List<Int>) -> Int {
    match xs { [] => 0, [x, ..rest] => x + differences([b - a for (a, b) in zip(xs, rest)]) }
}

lemma zipping(xs: List<Int>) { differences(xs) == differences(xs) }

fn ackermann(m: Int, n: Int) -> Int {
    if m <= 0 { n + 1 } else if n <= 0 { ackermann(m - 1, 1) } else { ackermann(m - 1, ackermann(m, n - 1)) }
}

lemma lexicographic(m: Int, n: Int) { ackermann(m, n) == ackermann(m, n) }

fn is_even(n: Int) -> Bool { n == 0 || is_odd(n - 1) }

fn is_odd(n: Int) -> Bool { n != 0 && is_even(n - 1) }

lemma mutual_with_an_inferred_domain(n: Int) requires n >= 0 { is_even(n) != is_odd(n) }

fn count_up(i: Int, end: Int) -> Int { if i == end { 0 } else { 1 + count_up(i + 1, end) } }

lemma inferred_order(n: Int) requires n >= 3 { count_up(3, n) == n - 3 }

fn down_to_ten(n: Int) -> Int { if n == 10 { 0 } else { 1 + down_to_ten(n - 1) } }

lemma inferred_floor(n: Int) requires n >= 10 { down_to_ten(n) == n - 10 }

fn by_twos(n: Int) -> Int { if n == 0 { 0 } else { 1 + by_twos(n - 2) } }

lemma domain_of_the_caller(n: Int) requires n >= 0 && n % 2 == 0 { 2 * by_twos(n) == n }

fn factorial(n: Int) -> Int { if n == 0 { 1 } else { n * factorial(n - 1) } }

fn factorials(n: Int) -> Int { sum([factorial(i) for i in 0..n]) }

lemma domain_through_a_loop(n: Int) { factorials(n) >= 0 }

fn zigzag(a: Int, b: Int) -> Int decreases 3 * a + 2 * b {
    if a <= 0 || b <= 0 { 0 } else if a > b { zigzag(a - 1, b + 1) } else { zigzag(a + 1, b - 2) }
}

lemma given_measure(a: Int, b: Int) { zigzag(a, b) == 0 }

fn spread(xs: List<Int>, fuel: Int) -> Int decreases (fuel, len(xs)) {
    match xs {
        [] => 0,
        [x, ..rest] => if fuel > 0 && x > 0 { spread(xs ++ xs, fuel - 1) } else if fuel < 0 { 0 } else { spread(rest, fuel) },
    }
}

lemma given_measures(xs: List<Int>, fuel: Int) { spread(xs, fuel) == 0 }

fn digits(n: Int, base: Int) -> Int requires base >= 2 { if n <= 0 { 0 } else { 1 + digits(n / base, base) } }

lemma dividing(n: Int) { digits(n, 7) >= 0 }

fn root_from(r: Int, n: Int) -> Int { if r * r > n { r - 1 } else { root_from(r + 1, n) } }

lemma square_guard(n: Int) requires n >= 0 { root_from(0, n) == root_from(0, n) }

type Rose = Rose(Int, List<Rose>)

fn total(tree: Rose) -> Int {
    let Rose(x, children) = tree;
    x + sum([total(child) for child in children])
}

lemma through_a_comprehension(tree: Rose) { total(tree) == total(tree) }
