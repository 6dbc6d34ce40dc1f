//! Tables with a header, JSON objects, and columns that are picked.

use super::{TYPES, fed, identity, load, outcome, read, read_at};

const SALES: &str = r#"[Sale(shop_name: "Acme, Inc.", amount: 12.50, units: None), Sale(shop_name: "007", amount: 7.00, units: Some(3))]"#;

/// Each holds `SALES`, in lines that a stream can take.
const TABLES: [&str; 9] = [
    "shop_name,amount,units\n\"Acme, Inc.\",12.50,\n007,7,3\n",
    "Units,ID,Shop Name,AMOUNT\nnull,1,\"Acme, Inc.\",12.5\n\n3,2,007,7\n,,,\n",
    "shopName;amount;units;\nAcme, Inc.;12,50;;\n# a remark\n007;7,00;3;",
    "shop name\tamount\tunits\nAcme, Inc.\t12.50\tNA\n007\t7\t3\n",
    "shop_name, amount, units\n\"Acme, Inc.\", 12.50, \n007, \"7\", 3\n",
    "\"shop_name\",\"amount\",\"units\",\"a\nb\"\n\"Acme, Inc.\",\"12.50\",\"\",\"c\n\"\"d\"\"\"\n\"007\",\"7\",\"3\",\"\"\n",
    "```csv\nshop_name,amount,units\n\"Acme, Inc.\",12.50,\n007,7,3\n```\n",
    "{\"shopName\": \"Acme, Inc.\", \"amount\": 12.5, \"x\": [{}]}\n\n{\"units\": 3, \"amount\": \"7\", \"shop_name\": \"007\"}",
    "Sale(\"Acme, Inc.\", 12.50, None)\nSale(units: Some(3), amount: 700, shop_name: \"007\")",
];

#[test]
fn records_may_be_saved_in_many_ways() {
    let function = identity(TYPES, "List<Sale>");
    for text in TABLES {
        assert_eq!(outcome(&function, "data", text), SALES, "{text}");
        assert_eq!(outcome(&function, "data", &text.replace('\n', "\r\n")), SALES, "{text}");
    }
    assert_eq!(outcome(&function, "data", &format!("[{}]", TABLES[7].replace("\n\n", ",\n"))), SALES);
}

#[test]
fn a_stream_reads_and_skips_what_a_file_does() {
    let titled = format!("Sales, by shop\n\n# exported\n{}", TABLES[0]);
    let sales = TABLES.into_iter().chain([&*titled]).map(|text| ("List<Sale>", text));
    let others = [
        ("List<Int>", "Sales in 2024\n\n# a remark\nprice\n5\n// another\n\n6\n# one more\n7\n\n"),
        ("List<(Int, Int)>", "Table 1\nx,y\n$,%\n1,2\n\n3,4"),
        ("List<(Text, Cents)>", "Prices\nname;price\nA;1,50\nTotal;2"),
        ("List<Option<Int>>", "n\n1\n\n3"),
        ("List<Option<Int>>", "\nSome (1)\nNone // a remark"),
        ("List<List<Int>>", "\"7\",8\n\"\""),
        ("List<Size>", "size\nSmall\n\nextra large"),
        ("List<Tree>", "Leaf\n// a remark\nNode(Leaf, 1, Leaf)"),
        ("List<Text>", "a\n\n# b"),
    ];
    for (ty, text) in sales.chain(others) {
        let function = identity(TYPES, ty);
        assert_eq!(fed(&function, text), Ok(load(&function, "data", text).unwrap()), "{text}");
    }
}

#[test]
fn a_stream_refuses_what_a_file_does() {
    let cases = [
        ("List<Int>", "five\n", "line 1: `five` is not a whole number"),
        ("List<Int>", "price\nabout 5\n1", "line 2: `about 5` is not a whole number"),
        ("List<(Int, Int)>", "x,5\n1,2", "line 1: `x` is not a whole number"),
        ("List<Sale>", "shop_name,units\nA,1", "line 1: there is no column `amount`"),
        ("List<Sale>", "shop_name,amount,units\nA,1,\n\"B,2,\n", "line 3: this quote is never closed"),
        ("List<Sale>", "shop_name,amount,units\n\nA,x,", "line 3, column `amount`: `x` is not an amount"),
    ];
    for (ty, text, message) in cases {
        let function = identity(TYPES, ty);
        assert_eq!(fed(&function, text).unwrap_err(), message);
        assert!(load(&function, "data", text).is_err(), "{text}");
    }
}

#[test]
fn a_bad_table_is_explained() {
    let rows = [
        ("A,1,\nB,2.0055,", "3: line 3, column `Amount`: `2.0055` has more than two decimals"),
        ("\"A\nB\",,", "3: line 3, column `Amount`: a value is missing here"),
        ("A,1,\"1,000\"", "2: line 2, column `units`: `1,000` is not a whole number"),
        ("A,1,\nAcme, Inc.,1,", "3: expected 3 cells in this row, found 4"),
        ("# 1,x,", "2: line 2, column `Amount`: `x` is not an amount"),
        ("A,1", "2: expected 3 cells in this row, found 2"),
        ("\"A,1,\nB,2,", "2: this quote is never closed"),
    ];
    for (rows, message) in rows {
        assert_eq!(read("List<Sale>", &format!("shop_name,Amount,units\n{rows}")), message);
    }
    let files = [
        ("Sales\nshop_name,price\nA,1", "2: there is no column `amount` or `units`"),
        ("Amount,AMOUNT,shop_name,units", "1: several columns have the name `amount`"),
        ("[\n{\"shop_name\": \"A\"}]", "2: this object has no key `amount`"),
        (
            "[{\"shop_name\": \"A\",\n\"amount\": null}]",
            "2: line 2, column `amount`: `null` stands for a missing value",
        ),
        ("{\"shop_name\": \"A\", \"amount\": 1, \"Amount\": 2}", "1: this object has two keys for `amount`"),
        ("{\"shop_name\": \"A\", \"amount\": 1}\n{\"shop_name\" 1}", "2: this is not valid JSON: expected `:`"),
        ("[Sale(amount: 1.00, amount: 2.00)]", "1: expected the field `shop_name`, found `amount:`"),
    ];
    for (text, message) in files {
        assert_eq!(read("List<Sale>", text), message);
    }
}

#[test]
fn what_may_be_meant_otherwise_gets_a_note() {
    let cases = [
        ("List<Int>", "1\t120\n2\t95", "joined the 2 columns of data row by row; to pick one, write `@data:2`"),
        ("List<Int>", "1\n\n2\n\n", "skipped line 2 of data, which is blank"),
        ("List<List<Int>>", "\n1,2\n,\n3", "skipped 2 blank lines of data, from line 1 on"),
        ("List<Date>", "[20260314]", "read the numbers that stand for dates in data as days since 1970-01-01"),
        ("List<Date>", "2026-01-01\n\n2026-01-02", "skipped line 2 of data, which is blank"),
        ("List<Sale>", "shop_name,amount,units\n", "data holds no values, so it is the empty list"),
        ("List<Sale>", "Report\nshop_name,amount,units\nA,1,", "skipped line 1 of data as a header: Report"),
        ("List<(Text, Int)>", "A,1\nTotal,1", "read line 2 of data as a row, though it looks like a total"),
        (
            "List<Sale>",
            r#"{"shop_name": "A", "amount": 1, "unit": 2}"#,
            "no object in data has the key `units`, so that field is always None",
        ),
        (
            "List<(Text, Text)>",
            "from,to\nA,B",
            "read the first row of data as values; if it is a header, write `@data:NAME,...`",
        ),
    ];
    for (ty, text, note) in cases {
        assert_eq!(read(ty, text).split_once("]; ").map(|(_, note)| note), Some(note), "{text}");
    }
}

#[test]
fn an_empty_cell_is_none() {
    assert_eq!(read("List<Option<Int>>", "1\n\n\"\"\n"), "[Some(1), None, None]");
    assert_eq!(
        read("List<(Int, Option<Text>)>", "1,\n2,\"\"\n3,null"),
        r#"[(1, None), (2, Some("")), (3, Some("null"))]"#
    );
    assert_eq!(read_at("List<Option<Text>>", "data:b", "\"a\",\"b\"\n\"1\",\"\""), "[None]");
}

#[test]
fn constructors_and_truth_values_go_by_name() {
    assert_eq!(read("List<(Size, Bool)>", "small,yes\nEXTRA_LARGE,0"), "[(Small, true), (ExtraLarge, false)]");
    assert_eq!(read("List<Size>", "Small\nhuge"), "2: line 2, column 1: `huge` is not one of Small, ExtraLarge");
}

#[test]
fn a_single_record_is_one_row_or_one_object() {
    for text in ["amount,units,shop_name\n1,2,A\n", r#"{"amount": 1, "units": 2, "shop_name": "A"}"#] {
        assert_eq!(read("Sale", text), r#"Sale(shop_name: "A", amount: 1.00, units: Some(2))"#);
    }
    assert_eq!(read("Sale", TABLES[0]), "1: expected a table of one row");
}

#[test]
fn columns_are_picked_by_name_or_number() {
    let json = r#"[{"value": 120, "name": "tent", "2024": 3}, {"value": 95, "name": "stove", "2024": 4}]"#;
    for text in ["Value,name,2024\n120,tent,3\n95,stove,4", json] {
        assert_eq!(read_at("List<Int>", "data:value", text), "[120, 95]");
        assert_eq!(read_at("List<Text>", "data:name", text), r#"["tent", "stove"]"#);
        assert_eq!(read_at("List<(Int, Int)>", "data:2024,value", text), "[(3, 120), (4, 95)]");
        assert_eq!(read_at("List<List<Int>>", "data:value,2024", text), "[[120, 3], [95, 4]]");
        assert!(
            read_at("List<Sale>", "data:name,value,2024", text).contains(r#""tent", amount: 120.00, units: Some(3)"#)
        );
        assert_eq!(read_at("List<Int>", "data:name,value", text), "2 columns are picked, and `Int` takes 1");
    }
    assert_eq!(read_at("List<Int>", "data:2", "1 120\n2  95"), "[120, 95]");
    assert_eq!(read_at("List<Int>", "data:2", "a,b\nx,5"), "[5]; skipped line 1 of data as a header: a,b");
    assert_eq!(read_at("List<List<Int>>", "data:zip --text", "id,zip\n1,05"), "[[48, 53]]");
    assert_eq!(read_at("Int", "data:n", "m,n\n1,2"), "2");
    for text in ["units,amount,shop name\n1,2,a", r#"[{"units": 1, "amount": 2, "shopName": "a"}]"#] {
        let sales = read_at("List<Sale>", "data:units,shop_name,amount", text);
        assert_eq!(sales, r#"[Sale(shop_name: "a", amount: 2.00, units: Some(1))]"#);
    }
}
