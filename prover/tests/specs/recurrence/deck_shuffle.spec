fn repeat(times: Int, x: Int, f: fn(Int) -> Int) -> Int {
    if times > 0 { repeat(times - 1, f(x), f) } else { x }
}

// Where a card ends up after dealing with an increment and cutting the deck, many times over.
// expect: O(log n)
spec track_card(deck: Int, increment: Int, cut: Int, card: Int, shuffles: Int) -> Int
    requires deck > 0 && card >= 0 && card < deck
{
    repeat(shuffles, card, |pos| (pos * increment - cut) % deck)
}
