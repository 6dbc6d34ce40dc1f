//! Amounts, dates and texts, which may be spelt in several ways.

use super::{read, read_at};

#[test]
fn amounts_have_the_marks_that_their_column_allows() {
    let cases = [
        ("7\n-0.05\n+12.5\n.5", "[7.00, -0.05, 12.50, 0.50]"),
        ("12.50,\n7;", "[12.50, 7.00]"),
        ("12,50\n7", "[12.50, 7.00]"),
        ("1,234\n2.50", "[1234.00, 2.50]"),
        ("1.234\n2,50", "[1234.00, 2.50]"),
        ("1.234\n1.234.567", "[1234.00, 1234567.00]"),
        ("\"1,234.50\"\n12,34,567", "[1234.50, 1234567.00]"),
        ("1\u{a0}234,5\n1'000", "[1234.50, 1000.00]"),
        ("123456789012345678901234567890.01", "[123456789012345678901234567890.01]"),
        ("[7, 12.5, \"1,50\", 90071992547409.93]", "[7.00, 12.50, 1.50, 90071992547409.93]"),
        ("[1.25e1, 1E+3, -5e-2]", "[12.50, 1000.00, -0.05]"),
        ("[5e-3]", "1: `5e-3` has more than two decimals"),
        ("[7, 12.5,] // with a remark", "[7.00, 12.50]"),
        ("1\n1.234", "2: line 2, column 1: `1.234` could have three decimals or a mark for thousands"),
        ("1.234\n2.5", "1: line 1, column 1: `1.234` has more than two decimals"),
        ("0.125", "1: line 1, column 1: `0.125` has more than two decimals"),
        ("[1.234]", "1: `1.234` has more than two decimals"),
        ("1.5\n2,5", "2: line 2, column 1: `2,5` does not have the decimal mark of the amounts before it"),
        ("$5\n6", "1: line 1, column 1: `$5` is not an amount"),
        ("5\n12,34.5", "2: line 2, column 1: `12,34.5` is not an amount"),
        ("5\n(2.50)", "2: line 2, column 1: `(2.50)` is not a plain number"),
        ("id,price\n1,5\n2,6", "1: the file has 2 columns, and the list takes one"),
    ];
    for (text, expected) in cases {
        assert_eq!(read("List<Cents>", text), expected);
    }
    assert_eq!(read("Cents", "7"), "7.00");
    assert_eq!(read("Option<Cents>", "Some(7)"), "Some(0.07)");
}

#[test]
fn a_date_may_be_spelt_in_many_ways() {
    let ways = ["2026-03-14", "2026/3/14", "20260314", "14.03.2026", "3/14/2026", "14 Mar 2026", "\"March 14, 2026\""];
    for text in ways.into_iter().chain(["2026-W11-6", "2026-073", "2026-03-14 00:00:00", "date(2026, 3, 14)"]) {
        assert_eq!(read("List<Date>", text), "[date(2026, 3, 14)]", "{text}");
    }
    assert_eq!(
        read("List<Date>", "2026-03-14T23:30:00Z"),
        "[date(2026, 3, 14)]; left out the time of day from dates in data"
    );
}

#[test]
fn the_whole_column_tells_day_from_month() {
    assert_eq!(read("List<Date>", "03/04/2026\n13/04/2026"), "[date(2026, 4, 3), date(2026, 4, 13)]");
    assert_eq!(read("List<Date>", r#"["03/04/2026", "04/13/2026"]"#), "[date(2026, 3, 4), date(2026, 4, 13)]");
    assert_eq!(read("List<Date>", "05/05/2026"), "[date(2026, 5, 5)]");
    for text in ["03/04/2026\n05/06/2026", "13/04/2026\n04/13/2026"] {
        assert!(read("List<Date>", text).ends_with("day and month cannot be told apart"));
    }
    let beside = read("List<(Date, Date)>", "13/04/2026,01/02/2026");
    assert!(beside.starts_with("1: line 1, column 2: `01/02/2026` reads two ways"), "{beside}");
}

#[test]
fn what_is_no_date_is_refused() {
    for text in ["2026-02-30", "31/31/2026", "14/03/26", "14 Mar 26", "46095", "2026-03", "2026-03-14 x:y"] {
        let outcome = read("List<Date>", &format!("2026-01-01\n{text}"));
        assert!(outcome.starts_with(&format!("2: line 2, column 1: `{text}` is not a date")), "{outcome}");
    }
}

#[test]
fn texts_are_the_lines_of_a_file() {
    assert_eq!(read("List<Text>", "05332\n\n# a\n// \"b\" \n"), r##"["05332", "", "# a", "// \"b\" "]"##);
    assert_eq!(read("List<Text>", "[1, 2]\n[[3]]"), r#"["[1, 2]", "[[3]]"]"#);
    assert_eq!(read("List<Text>", r#"["a", "\u00e9"]"#), r#"["a", "é"]"#);
    assert!(read("List<Text>", r#"["a", "b""#).ends_with("since it is not a well-formed list of texts"));
    assert_eq!(read("Text", "1, 2\n[3]\n"), r#""1, 2\n[3]""#);
    assert_eq!(read_at("Text", "data --text", "\"a\"\n"), r#""\"a\"\n""#);
    assert_eq!(read_at("List<List<Int>>", "data --text", "05\n\n3"), "[[48, 53], [], [51]]");
}

#[test]
fn one_column_of_csv_is_known_by_the_name_of_its_file() {
    let text = "\"a,b\"\n'=1\n";
    assert_eq!(read_at("List<Text>", "data.CSV", text), r#"["a,b", "=1"]"#);
    assert_eq!(read_at("List<Text>", "data:1", text), r#"["a,b", "=1"]"#);
    assert_eq!(
        read("List<Text>", text),
        r#"["\"a,b\"", "'=1"]; read data as it stands, quotes and all; if it is CSV, write `@data:1`"#
    );
}
