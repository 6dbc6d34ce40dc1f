//> 1 + 2 * 3 - 4 => 3
//> -2 ** 2 => -4
//> 2 ** 3 ** 2 => 512
//> (2 ** -1, power(2, -1), power(-3, 3)) => (1, 1, -27)
//> 0xff + 0b11 + 0o17 + 1_000 => 1273
//> [-7 / 2, -7 % 2, 7 / -2, 7 % -2, 7 / 0, 7 % 0] => [-4, 1, -3, 1, 0, 7]
//> [divide(-7, 2), divide(7, -2), divide(7, 0)] => [(-4, 1), (-3, 1), (0, 7)]
//> ('a', '\n', '\u{1f600}', "é\"") => (97, 10, 128512, [233, 34])
//> [1] ++ [] ++ [2, ..[3]] ++ [..[4]] => [1, 2, 3, 4]
//> (1..4, 1..=4, 4..1) => ([1, 2, 3], [1, 2, 3, 4], [])
//> 1 + if 1 > 2 { 0 } else { 1 } => 2
//> order(1, 2) => [true, true, false, false, false, true]
//> order(2, 2) => [false, true, false, true, true, false]
//> [logic(a, b) for a in [true, false] for b in [true, false]] => [(true, true, 1), (false, true, 0), (false, true, 1), (false, false, 0)]
//> (false && spin(), true || spin()) => (false, true)
//> ([Some(1), None] == [Some(1), None], [Some(1)] == [Some(2)], (1, []) != (1, [2])) => (true, false, true)
//> (BIG, ALIAS, PRIMES, HUGE % 1000, DEBUG) => (2305843009213693951, 2305843009213693952, [2, 3], 376, false)

const ALIAS: Int = BIG + 1;

const BIG: Int = 2 ** 61 - 1;

const HUGE: Int = 2 ** 5000;

const PRIMES: List<Int> = [2, 3];

const DEBUG: Bool = BIG < 0 && true;

fn power(a: Int, n: Int) -> Int {
    a ** n
}

fn divide(a: Int, b: Int) -> (Int, Int) {
    (a / b, a % b)
}

fn order(a: Int, b: Int) -> List<Bool> {
    [a < b, a <= b, a > b, a >= b, a == b, a != b]
}

fn logic(a: Bool, b: Bool) -> (Bool, Bool, Int) {
    (a && b, a || b, if !(a || b) || a && !b { 0 } else { 1 })
}

fn spin() -> Bool {
    spin()
}
