// The fewest squares that add up to n.
// expect: O(n^2 log n)
spec fewest_squares(n: Int) -> Int requires n >= 0 {
    if n == 0 { 0 } else { 1 + minimum([fewest_squares(n - k * k) for k in 1..=n if k * k <= n], n) }
}

// The most value that fits, from (weight, value, stock) items.
// expect: O(n m k log m)
spec stocked(items: List<(Int, Int, Int)>, room: Int) -> Int
    requires room >= 0 && all([weight >= 1 for (weight, _, _) in items])
{
    match items {
        [] => 0,
        [(weight, value, stock), ..rest] =>
            maximum([k * value + stocked(rest, room - k * weight) for k in 0..=stock if k * weight <= room], 0),
    }
}

fn search_cost(weights: List<Int>, lo: Int, hi: Int) -> Int {
    if lo >= hi {
        0
    } else {
        let costs = [search_cost(weights, lo, root) + search_cost(weights, root + 1, hi) for root in lo..hi];
        sum(take(drop(weights, lo), hi - lo)) + minimum(costs, first(costs, 0))
    }
}

// The cost of the best search tree for keys with these weights.
// expect: O(n^3 log n)
spec best_tree(weights: List<Int>) -> Int {
    search_cost(weights, 0, len(weights))
}

fn routes(walls: List<(Int, Int)>, width: Int, height: Int, x: Int, y: Int) -> Int {
    if x >= width || y >= height || contains(walls, (x, y)) {
        0
    } else if x == width - 1 && y == height - 1 {
        1
    } else {
        routes(walls, width, height, x + 1, y) + routes(walls, width, height, x, y + 1)
    }
}

// The ways across a grid, right and down, that avoid the walls.
// expect: O(n m k)
spec crossings(width: Int, height: Int, walls: List<(Int, Int)>) -> Int {
    routes(walls, width, height, 0, 0)
}

fn reaches(xs: List<Int>, so_far: Int, goal: Int) -> Bool {
    if so_far == goal {
        true
    } else if so_far > goal {
        false
    } else {
        match xs {
            [] => false,
            [x, ..rest] => reaches(rest, so_far + x, goal) || reaches(rest, so_far, goal),
        }
    }
}

// Whether the numbers split into two parts of the same sum.
// expect: O(n m)
spec splits_evenly(xs: List<Int>) -> Bool requires all([x >= 0 for x in xs]) {
    sum(xs) % 2 == 0 && reaches(xs, 0, sum(xs) / 2)
}
