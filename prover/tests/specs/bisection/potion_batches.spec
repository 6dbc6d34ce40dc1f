fn shortfall(recipe: List<(Int, Int)>, potions: Int) -> Int {
    sum([max(0, need * potions - have) for (need, have) in recipe])
}

// The most potions, up to the bottles at hand, when magic powder can replace any missing gram.
// expect: O(n log m)
spec most_potions(recipe: List<(Int, Int)>, powder: Int, bottles: Int) -> Int
    requires all([need >= 0 for (need, _) in recipe])
{
    last(filter(0..=bottles, |k| shortfall(recipe, k) <= powder), 0)
}
