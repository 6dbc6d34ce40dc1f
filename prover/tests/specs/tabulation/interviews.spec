fn decodings(digits: List<Int>, from: Int, groups: Int) -> Int {
    let n = len(digits);
    if from == n {
        if groups == 0 { 1 } else { 0 }
    } else if groups == 0 || nth(digits, from, 0) == 0 {
        0
    } else {
        let pair = 10 * nth(digits, from, 0) + nth(digits, from + 1, 0);
        let two = if from + 1 < n && pair <= 26 { decodings(digits, from + 2, groups - 1) } else { 0 };
        decodings(digits, from + 1, groups - 1) + two
    }
}

// The words of so many letters that a string of digits can stand for.
// expect: O(n m + n^2)
spec words_of_length(digits: List<Int>, letters: Int) -> Int requires letters >= 0 {
    decodings(digits, 0, letters)
}

// The greatest product of positive numbers that add up to n.
// expect: O(n^2 log n)
spec best_product(n: Int) -> Int {
    if n <= 1 { 1 } else { maximum([best_product(part) * best_product(n - part) for part in 1..=n / 2], n) }
}

type Colour = Red | Green | Blue

fn paint(costs: List<(Int, Int, Int)>, previous: Colour, changes: Int) -> Int {
    match costs {
        [] => 0,
        [(red, green, blue), ..rest] => {
            let keep = match previous { Red => red, Green => green, Blue => blue } + paint(rest, previous, changes);
            if changes <= 0 {
                keep
            } else {
                let to_red = red + paint(rest, Red, changes - 1);
                let to_green = green + paint(rest, Green, changes - 1);
                min(min(keep, to_red), min(to_green, blue + paint(rest, Blue, changes - 1)))
            }
        }
    }
}

// The cheapest way to paint a row of houses, starting with red and changing colour only so often.
// expect: O(n^2)
spec cheapest_paint(costs: List<(Int, Int, Int)>, changes: Int) -> Int {
    paint(costs, Red, changes)
}

// How often the pattern occurs in the text as a subsequence.
// expect: O(n m)
spec occurrences(text: List<Int>, pattern: List<Int>) -> Int {
    match pattern {
        [] => 1,
        [wanted, ..others] => match text {
            [] => 0,
            [c, ..rest] => occurrences(rest, pattern) + if c == wanted { occurrences(rest, others) } else { 0 },
        },
    }
}

fn fewest_coins(coins: List<Int>, count: Int, amount: Int) -> Option<Int> {
    if amount == 0 {
        Some(0)
    } else if count == 0 || amount < 0 {
        None
    } else {
        let without = fewest_coins(coins, count - 1, amount);
        match (without, fewest_coins(coins, count, amount - nth(coins, count - 1, 1))) {
            (_, None) => without,
            (None, Some(more)) => Some(more + 1),
            (Some(other), Some(more)) => Some(min(other, more + 1)),
        }
    }
}

// The fewest coins that make an amount, if any do.
// expect: O(n m log m + n^2)
spec change(coins: List<Int>, amount: Int) -> Option<Int> requires all([coin > 0 for coin in coins]) {
    fewest_coins(coins, len(coins), amount)
}
