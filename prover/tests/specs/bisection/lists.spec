fn pieces(ropes: List<Int>, length: Int) -> Int {
    sum([rope / length for rope in ropes])
}

// expect: O(n log m)
spec longest_cut(ropes: List<Int>, wanted: Int, limit: Int) -> Int requires all([rope >= 0 for rope in ropes]) {
    maximum([length for length in 1..=limit if pieces(ropes, length) >= wanted], 0)
}

// expect: O(n log m)
spec slowest_pace(piles: List<Int>, hours: Int, top: Int) -> Int requires all([p > 0 for p in piles]) {
    first([k for k in 1..=top if sum([(p + k - 1) / k for p in piles]) <= hours], -1)
}

// expect: O(n log m)
spec saw_height(trees: List<Int>, wood: Int, tallest: Int) -> Int {
    last([h for h in 0..=tallest if sum([max(t - h, 0) for t in trees]) >= wood], 0)
}

fn made(machines: List<Int>, time: Int) -> Int {
    match machines {
        [] => 0,
        [m, ..rest] => time / m + made(rest, time),
    }
}

// expect: O(n log m)
spec earliest(machines: List<Int>, goal: Int, deadline: Int) -> Int requires all([m >= 1 for m in machines]) {
    minimum([t for t in 0..deadline if made(machines, t) >= goal], deadline)
}

// expect: O(n log n)
spec h_index(citations: List<Int>) -> Int {
    maximum([h for h in 0..=len(citations) if len([c for c in citations if c >= h]) >= h], 0)
}

// expect: O(n + log m)
spec safe_caps(loads: List<Int>, most: Int) -> Int {
    len([cap for cap in 0..most if all([load <= cap for load in loads])])
}

fn trips(weights: List<Int>, capacity: Int, load: Int) -> Int {
    match weights {
        [] => 1,
        [w, ..rest] => if load + w <= capacity { trips(rest, capacity, load + w) } else { 1 + trips(rest, capacity, w) },
    }
}

// expect: O(n log m)
spec least_capacity(weights: List<Int>, days: Int, limit: Int) -> Int requires all([w >= 0 for w in weights]) {
    first([c for c in 0..=limit if trips(weights, c, 0) <= days], limit)
}
