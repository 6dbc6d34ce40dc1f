spec first_duplicate(xs: List<Int>) -> Option<Int> {
    let mut seen = [];
    for x in xs {
        if seen.contains(x) {
            return Some(x);
        }
        seen.push(x);
    }
    None
}
