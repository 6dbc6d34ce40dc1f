type Dungeon = Wall | Room(Int, Dungeon, Dungeon)

fn routes(d: Dungeon) -> List<List<Int>> {
    match d {
        Wall => [[]],
        Room(gold, west, east) => [[], ..[[gold, ..r] for r in routes(west) ++ routes(east)]],
    }
}

// The most gold on a walk down from the entrance that may stop anywhere.
// expect: O(n)
spec best_loot(d: Dungeon) -> Int {
    maximum(map(routes(d), sum), 0)
}
