// The logarithm counts the rounds of a recursion on halves.

lemma log2_rises(a: Int, b: Int) requires a <= b {
    log2(a) <= log2(b)
}

lemma halving_saves_a_round(a: Int, b: Int) requires 2 <= b && 2 * a <= b {
    log2(a) + 1 <= log2(b)
}
