// The first lemma rewrites its right side to its left, and the second has no `++` for that side to match.

fn rotate(turns: List<Bool>, ring: List<Int>) -> List<Int> {
    match (turns, ring) {
        ([], _) => ring,
        ([keeps, ..rest], [x, ..others]) => rotate(rest, if keeps { others ++ [x] } else { others }),
        _ => [],
    }
}

fn lazily(turns: List<Bool>, ahead: List<Int>, behind: List<Int>) -> List<Int> {
    match (turns, ahead) {
        ([], _) => ahead ++ reverse(behind),
        ([keeps, ..rest], [x, ..others]) => lazily(rest, others, if keeps { [x, ..behind] } else { behind }),
        ([keeps, ..rest], []) => match reverse(behind) {
            [] => [],
            [x, ..others] => lazily(rest, others, if keeps { [x] } else { [] }),
        },
    }
}

lemma from_any_state(turns: List<Bool>, ahead: List<Int>, behind: List<Int>) {
    lazily(turns, ahead, behind) == rotate(turns, ahead ++ reverse(behind))
}

lemma from_the_start(turns: List<Bool>, ring: List<Int>) { lazily(turns, ring, []) == rotate(turns, ring) }
