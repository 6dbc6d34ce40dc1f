//! Whole numbers and truth values, and values written out whole.

use super::{TYPES, fed, identity, load, outcome, read};
use crate::Limits;

#[test]
fn a_list_of_numbers_may_be_saved_in_many_ways() {
    let ways = [
        "[1, -20, 3]",
        "// a remark\n[1, -20, 0x3,]\n",
        "[\"1\", \"-20\", \"3\"]",
        "[0b1, -0o24, 3]",
        "```json\n[1, -20, 3]\n```",
        "1,-20,3",
        "1 -20, 3",
        "1\t-20 3",
        "1;\n-20, 3",
        "1\n# a remark\n-20\n\u{feff}3",
        "1, -20,\n3,\n",
        "1;-20;3",
        "```csv\n1\n-20\n3\n```",
        "1\t-20\t+3",
        "  1   -20  3 ",
        "1\n−20\n3\n\n,,\n",
        "\"1\"\n\"-20\"\n\"3\"",
    ];
    for text in ways {
        assert_eq!(read("List<Int>", text), "[1, -20, 3]", "{text}");
    }
    assert_eq!(read("List<Int>", "100,200,300"), "[100, 200, 300]");
    assert_eq!(read("List<Int>", "3\n100 200 300"), "[3, 100, 200, 300]");
    assert_eq!(read("List<Int>", "4\n10 200 300 400"), "[4, 10, 200, 300, 400]");
    assert_eq!(read("List<Int>", "\n"), "[]; data holds no values, so it is the empty list");
    assert_eq!(read("List<Int>", r#""a\n\u00e9""#), "[97, 10, 233]");
}

#[test]
fn rows_make_tuples_and_lists() {
    for text in ["1,true\n250,false", "1 TRUE\n250 FALSE", "[[1, true], [250, false]]", "[(1, true), (250, false)]"] {
        assert_eq!(read("List<(Int, Bool)>", text), "[(1, true), (250, false)]");
    }
    assert_eq!(read("List<(Int, Int)>", "1,250\n2,500"), "[(1, 250), (2, 500)]");
    assert_eq!(read("List<List<Int>>", "1;2;\n3;;"), "[[1, 2], [3]]");
}

#[test]
fn headers_are_skipped_and_mentioned() {
    assert_eq!(
        read("List<Int>", "Sales in 2024\n\"\"\nprice\n5\n6"),
        "[5, 6]; skipped line 1 of data as a header: Sales in 2024; skipped line 3 of data as a header: price"
    );
    assert_eq!(read("List<(Int, Int)>", "a;b\n1;2"), "[(1, 2)]; skipped line 1 of data as a header: a;b");
    let tops = ["Table 1", "Table 1\nx,y", "Sales - March", "Sales, NA region", "x,y\n$,%", "x,y\n----", "# 2 columns"];
    for top in tops {
        let notes = (1..).zip(top.lines()).map(|(line, it)| format!("; skipped line {line} of data as a header: {it}"));
        assert_eq!(read("List<(Int, Int)>", &format!("{top}\n1,2")), format!("[(1, 2)]{}", notes.collect::<String>()));
    }
}

#[test]
fn elements_may_stand_one_to_a_line() {
    for text in ["[1, 2]\n\n[3, 4]\n", "(1, 2)\n(3, 4)"] {
        assert_eq!(read("List<(Int, Int)>", text), "[(1, 2), (3, 4)]");
    }
    assert_eq!(read("List<List<Int>>", "[1, 2]\n[]"), "[[1, 2], []]");
    assert_eq!(read("List<Option<Int>>", "Some(1)\nNone"), "[Some(1), None]");
}

#[test]
fn a_single_value_may_be_the_only_row() {
    assert_eq!(read("Int", "n\n5\n"), "5; skipped line 1 of data as a header: n");
    assert_eq!(read("(Int, Bool)", "1;TRUE"), "(1, true)");
}

#[test]
fn what_is_doubtful_is_refused() {
    let cases = [
        ("List<Int>", "1\n2.5", "2: `2.5` is a decimal, and only whole numbers can be read"),
        ("List<Int>", "[1,\n1e3]", "2: `1e3` is a decimal, and only whole numbers can be read"),
        ("List<Int>", "n/a\n1", "1: `n/a` stands for a missing value"),
        ("List<Int>", "price\n#REF!\n1", "2: `#REF!` stands for a missing value"),
        ("List<Int>", "price\nabout 5\n1", "2: `about 5` is not a whole number"),
        ("List<Int>", "1\n\"\"\n2", "2: a value is missing here"),
        ("List<Int>", "1\n(20)", "2: `(20)` is not a plain number"),
        ("List<Int>", "1\nten", "2: `ten` is not a whole number"),
        ("List<Int>", "900\n1,250\n2,500", "2: `1,250` could be one number or several"),
        ("List<Int>", "1,5\n2,25", "1: `1,5` could be one number or several"),
        ("List<Int>", "7 1 000", "1: `1 000` could be one number or several"),
        ("List<Int>", "1,5;2", "1: `1,5` could be one number or several"),
        ("List<Int>", "12\n1 250\n45 678", "2: `1 250` could be one number or several"),
        ("List<Int>", "7;1 250", "1: `1 250` could be one number or several"),
        ("List<Int>", "[900,\n1,000]", "2: `1,000` could be one number or several"),
        ("List<Int>", "price\n--\n1", "2: `--` stands for a missing value"),
        ("List<Int>", "1.5\nten\n1", "1: `1.5` is a decimal, and only whole numbers can be read"),
        ("List<Int>", "# id price\n1 5\n2 6", "1: the file has 2 columns, and the list takes one"),
        ("List<Int>", "{\"xs\": [1]}", "1: a list does not start with `{`"),
        ("List<Int>", "PK\u{3}\u{4}\0\n1", "data is not text in UTF-8, UTF-16 or Windows-1252"),
        ("List<(Int, Int)>", "[1, 2]", "1: expected `(Int, Int)`, found `1`"),
        ("List<(Int, Int)>", "[1, 2]\n[3]", "2: expected `,`, found `]`"),
        ("List<(Int, Int)>", "x 5\n1 2", "1: `x` is not a whole number"),
        ("Int", "1,000", "1: `1,000` could be one number or several"),
        ("Int", "1\n2", "2: expected nothing more, found `2`"),
        ("List<Int>", "1,5 2,5", "1: `5 2` could be one number or several"),
        ("List<List<Int>>", "1 2;3 4", "1: `1 2` could be one number or several"),
        ("Int", "about 5", "1: `about 5` is not a whole number"),
        ("List<Int>", "1,,2", "1: a value is missing here"),
        ("List<Int>", "id;price\n1;5\n2;6", "1: the file has 2 columns, and the list takes one"),
        ("List<Int>", "hello there", "1: the file holds no numbers"),
        ("List<Int>", "\"12\"", "1: this could be text, or numbers in quotes"),
        ("List<(Int, Int)>", "x,5\n1,2", "1: `x` is not a whole number"),
        ("List<(Int, Int)>", "1,2\n3", "2: expected 2 values in this row, found 1"),
        ("Tree", "Node(Leaf, 1)", "1: expected `,`, found `)`"),
        ("Tree", "Leaf Leaf", "1: expected nothing more, found `Leaf`"),
        ("Int", "", "1: expected `Int`, found the end"),
    ];
    for (ty, text, message) in cases {
        assert_eq!(read(ty, text), message);
    }
}

#[test]
fn scrambled_text_gives_a_value_that_reads_back_or_an_error() {
    let pieces = [
        "[",
        "]",
        "(",
        ")",
        ",",
        ";",
        " ",
        "\n",
        "\t",
        "\"",
        "'",
        "\\",
        "1",
        "000",
        "-",
        "é",
        "Leaf",
        "Node",
        "//",
        "/*",
        ".",
        "# ",
        "x",
        "{",
        "}",
        ":",
        "null",
        "\"amount\"",
        "2026",
        "T",
        "/",
    ];
    let mut random = fastrand::Rng::with_seed(3);
    let elements =
        ["Int", "(Int, Int)", "List<Int>", "Tree", "Text", "Sale", "Option<Date>", "(Text, Cents)", "List<Size>"];
    for ty in elements.into_iter().flat_map(|element| [element.to_owned(), format!("List<{element}>")]) {
        let function = identity(TYPES, &ty);
        for _ in 0..1_000 {
            let text: String = (0..random.usize(..9)).map(|_| pieces[random.usize(..pieces.len())]).collect();
            let streamed = ty.starts_with("List").then(|| fed(&function, &text).ok());
            for (value, _) in load(&function, "data", &text).ok().into_iter().chain(streamed.flatten()) {
                let printed = function.show(&value, &Limits::default()).unwrap();
                assert_eq!(outcome(&function, "data", &printed), printed);
            }
        }
    }
}
