// The decimal digits of abs(n), the most significant first.
fn digits(n: Int) -> List<Int> {
    digits_onto(abs(n), [])
}

// A negative number is in two's complement, with ones without end to the left.
fn bit_and(a: Int, b: Int) -> Int decreases abs(a) {
    if a == 0 { 0 } else if a == -1 { b } else { 2 * bit_and(a / 2, b / 2) + a % 2 * (b % 2) }
}

fn bit_or(a: Int, b: Int) -> Int {
    a + b - bit_and(a, b)
}

fn bit_xor(a: Int, b: Int) -> Int {
    a + b - 2 * bit_and(a, b)
}

// Rounded down, and 0 for n <= 0.
fn isqrt(n: Int) -> Int {
    if n <= 0 {
        0
    } else {
        let odd = 2 * isqrt(n / 4) + 1;
        if odd * odd <= n { odd } else { odd - 1 }
    }
}

// In the Gregorian calendar. A month or a day out of range carries over.
fn date(year: Int, month: Int, day: Int) -> Date {
    // Years that start in March have their leap day last.
    let months = 12 * year + month - 3;
    let years = months / 12;
    let leap_days = years / 4 - years / 100 + years / 400;
    365 * years + leap_days + (153 * (months % 12) + 2) / 5 + day - 719_469
}
