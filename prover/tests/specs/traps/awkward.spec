// Each of these once ended a derivation in a fault.

fn span_at(spans: List<(Int, Int)>, offset: Int, number: Int) -> Option<Int> {
    match spans {
        [] => None,
        [(start, end), ..rest] =>
            if start <= offset && offset < end { Some(number) } else { span_at(rest, offset, number + 1) },
    }
}

// The answer to a search is an option, and no number.
// expect: unimproved
spec covering(spans: List<(Int, Int)>, offsets: List<Int>) -> List<Option<Int>> {
    [span_at(spans, offset, 0) for offset in offsets]
}

// The list that is searched is inside an element of the list that is walked.
// expect: unimproved
spec self_listed(rows: List<(Int, List<Int>)>) -> Int {
    match rows {
        [] => 0,
        [(id, listed), ..rest] => if contains(listed, id) { 1 + self_listed(rest) } else { self_listed(rest) },
    }
}

// It is proved to halt only as a whole, so its cells have no domain that source can test.
// expect: unimproved
spec best_score(questions: List<(Int, Int)>) -> Int
    requires all([points > 0 && rest > 0 for (points, rest) in questions])
{
    match questions {
        [] => 0,
        [(points, rest), ..later] => max(points + best_score(drop(later, rest)), best_score(later)),
    }
}
