type Person = Person(Int, Int);
fn age(p: Person) -> Int { match p { Person(_, a) => a } }
// expect: O(n log n)
spec oldest_first(ps: List<Person>) -> List<Person> {
    match ps {
        [] => [],
        [p, ..] => oldest_first(filter(ps, |q| age(q) > age(p))) ++ filter(ps, |q| age(q) == age(p)) ++ oldest_first(filter(ps, |q| age(q) < age(p))),
    }
}
