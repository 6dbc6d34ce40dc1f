// The pot after some rounds, when each multiplies it and adds a stake that goes up by a fixed raise.
// expect: O(log n)
spec pot(rounds: Int, factor: Int, stake: Int, raise: Int) -> Int {
    fold(0..rounds, 0, |balance, round| balance * factor + stake + raise * round)
}
