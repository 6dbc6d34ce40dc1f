type Org = Nobody | Boss(Int, Org, Org)

fn guest_lists(org: Org, may_come: Bool) -> List<List<Int>> {
    match org {
        Nobody => [[]],
        Boss(fun, a, b) => {
            let absent = [xs ++ ys for xs in guest_lists(a, true) for ys in guest_lists(b, true)];
            if may_come {
                absent ++ [[fun, ..xs ++ ys] for xs in guest_lists(a, false) for ys in guest_lists(b, false)]
            } else {
                absent
            }
        }
    }
}

// The most fun at a party to which nobody comes together with their direct boss.
// expect: O(n)
spec best_party(org: Org) -> Int {
    maximum([sum(guests) for guests in guest_lists(org, true)], 0)
}
