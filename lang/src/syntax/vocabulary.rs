//! What to write in place of the types, functions and methods of other languages.

const NO_MAPS: &str = "keep a list of pairs: `[(k, count(keys, |x| x == k)) for k in distinct(keys)]` makes one, \
    and `find(pairs, |p| p.0 == k)` looks a key up";
const NO_SETS: &str = "keep a list: `distinct(xs)` drops the repeats, and `contains(xs, x)` tests for one";
const TO_TEXT: &str = "write `to_text(n)` and join texts with `++`; `digits(n)` lists the digits of a number";

pub fn instead_of_type(name: &str) -> Option<&'static str> {
    Some(match name {
        "String" | "Str" | "str" | "string" => "write `Text`",
        "Char" | "char" => "a character is an `Int`",
        "Nat" | "Integer" | "Long" | "int" | "usize" | "isize" | "u8" | "u16" | "u32" | "u64" | "u128" | "i8"
        | "i16" | "i32" | "i64" | "i128" => "every whole number is an `Int`, of any size",
        "Float" | "Double" | "Decimal" | "Money" | "float" | "f32" | "f64" => {
            "there are no fractions: write `Cents` for money, or scale to an `Int`"
        }
        "bool" | "Boolean" => "write `Bool`",
        "Vec" | "Array" | "Seq" | "VecDeque" | "list" => "write `List<Int>`",
        "Tuple" | "tuple" => "write `(Int, Int)`",
        "Optional" => "write `Option<Int>`",
        "Box" | "Rc" => "a type can hold itself as it is: `type Tree = Leaf | Node(Tree, Int, Tree)`",
        "Map" | "HashMap" | "BTreeMap" | "Dict" | "dict" => NO_MAPS,
        "Set" | "HashSet" | "BTreeSet" | "set" => NO_SETS,
        _ => return None,
    })
}

pub fn instead_of_function(name: &str) -> Option<&'static str> {
    Some(match name {
        "length" | "size" => "write `len(xs)`",
        "head" => "write `xs[0]`, or match `[x, ..rest]`",
        "tail" => "write `xs[1..]`, or match `[x, ..rest]`",
        "sqrt" => "write `isqrt(n)`, which rounds down",
        "range" => "write `0..n` for `range(n)`, and `a..b` for `range(a, b)`",
        "append" | "push" | "push_back" | "add" => "write `xs = xs ++ [x];`",
        "extend" | "push_str" => "write `xs = xs ++ ys;`",
        "pop" => "read the last element with `last(xs, default)`, and remove it with `xs = xs[..len(xs) - 1];`",
        "sorted" | "sort_unstable" => "write `sort(xs)` or `sort_by(xs, |x| key)`, which give a new list",
        "sort_by_key" => "write `sort_by(xs, |x| key)`, which gives a new list",
        "max_by_key" => "write `max_by(xs, |x| key)`",
        "min_by_key" => "write `min_by(xs, |x| key)`",
        "reversed" | "rev" => "write `reverse(xs)`",
        "reduce" => "write `fold(xs, start, |so_far, x| next)`",
        "index" | "index_of" => "write `position(xs, |x| x == wanted)`, which gives an `Option`",
        "startswith" => "write `starts_with(text, prefix)`",
        "endswith" | "ends_with" => "write `starts_with(reverse(text), reverse(suffix))`",
        "split_whitespace" => "write `[word for word in split(text, \" \") if word != \"\"]`",
        "lower" | "to_lowercase" => "write `[if 'A' <= c && c <= 'Z' { c + 32 } else { c } for c in text]`",
        "upper" | "to_uppercase" => "write `[if 'a' <= c && c <= 'z' { c - 32 } else { c } for c in text]`",
        "str" | "to_string" | "format" => TO_TEXT,
        "int" | "to_digit" | "ord" | "chr" => "a character is an `Int`, so a digit is worth `c - '0'`",
        "divmod" => "write `(a / b, a % b)`",
        "is_empty" => "write `xs == []`",
        "is_some" | "is_none" => "compare with `None`",
        "unwrap" | "expect" => "write `unwrap_or(option, default)`, or use `match`",
        "skip" => "write `drop(xs, n)`",
        "flatten" => "write `concat(xss)`",
        "swap" => "write `(xs[i], xs[j]) = (xs[j], xs[i]);`",
        "cmp" => "compare with `<` and `==`, which take any type",
        "combinations" => "`pairs(xs)` gives those of two, and `subsequences(xs)` those of every length",
        "print" | "println" => "a function only gives its result; `specc eval` shows the value of any expression",
        "list" | "iter" | "into_iter" | "chars" | "bytes" | "collect" | "clone" | "cloned" | "copied" | "to_vec" => {
            "leave it out: a list or a text can be walked, indexed and copied as it is"
        }
        "set" => NO_SETS,
        "dict" | "defaultdict" | "Counter" | "entry" | "or_insert" | "keys" | "values" | "items" | "contains_key" => {
            NO_MAPS
        }
        _ => return None,
    })
}

/// For a function of the prelude that is called as it would be elsewhere.
pub fn instead_of_call(name: &str, argument_count: usize) -> Option<&'static str> {
    Some(match (name, argument_count) {
        ("max", 1) => "the largest of a list is `maximum(xs, floor)`, where `floor` is the result for an empty one",
        ("min", 1) => "the least of a list is `minimum(xs, ceiling)`, where `ceiling` is the result for an empty one",
        ("max", 3..) => "write `max(a, max(b, c))`",
        ("min", 3..) => "write `min(a, min(b, c))`",
        ("any", 2) => "write `any([test for x in xs])`",
        ("all", 2) => "write `all([test for x in xs])`",
        ("count", 1) => "write `len(xs)`, or `count(xs, |x| test)`",
        ("split", 1) => "write `split(text, \" \")`",
        ("sort", 2) => "write `sort_by(xs, |x| key)`",
        _ => return None,
    })
}
