fn widen(width: Int, w: Int, h: Int, card: Int) -> Int {
    if width <= 0 || (w + 2 * width) * (h + 2 * width) - w * h <= card { width } else { widen(width - 1, w, h, card) }
}

// The widest border around a w by h picture that a given area of card can make.
// expect: O(log n)
spec border(w: Int, h: Int, card: Int) -> Int requires w > 0 && h > 0 && card >= 0 {
    widen(card, w, h, card)
}
