// Claims that hold on every small input.

fn cube_root(n: Int, r: Int) -> Int decreases n - r { if r > n || (r + 1) ** 3 > n { r } else { cube_root(n, r + 1) } }

// expect: n = 1030301
lemma roots_are_small(n: Int) requires 0 <= n { cube_root(n, 0) <= 100 }

fn total(n: Int) -> Int { sum([if i == 90_000_017 { 1 } else { 2 * i } for i in 0..n]) }

// expect: n = 90000018
lemma one_term_differs(n: Int) requires n >= 0 { total(n) == n * (n - 1) }

fn occurs(word: List<Bool>, text: List<Bool>) -> Bool {
    any([take(drop(text, i), len(word)) == word for i in 0..=len(text)])
}

// expect: word = [false, false, false, false, false, false, true, true, true], text = [false, false, false, false, false, false, true, true, true, false, false, false, false, false, false, true, true, true]
lemma long_words_occur_once(word: List<Bool>, text: List<Bool>) requires len(word) >= 9 {
    !(take(text, len(word)) == word && occurs(word, drop(text, 1)) && contains(word, true) && contains(word, false))
}
