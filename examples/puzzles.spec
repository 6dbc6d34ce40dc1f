// Functions that are easy to run and harder to undo.

fn mirrored(xs: List<Int>) -> List<Int> {
    reverse(xs)
}

fn shifted(y: Int) -> Int {
    y + 7
}

fn multiplied(a: Int, b: Int) -> Int requires a > 1 && b > 1 {
    a * b
}

// The volume of an open box, folded from a square sheet of side 60 with this much cut off each corner.
fn volume(cut: Int) -> Int requires 0 <= cut && cut <= 30 {
    cut * (60 - 2 * cut) * (60 - 2 * cut)
}
