//! Tables in and out.

use super::*;

const ORDERS: &str = "
    type Order = Order(order_id: Int, customer: Text, placed: Date, total: Cents, note: Option<Text>)
    type Summary = Summary(orders: Int, last: Text)
    spec same(orders: List<Order>) -> List<Order> { orders }
    fn summary(orders: List<Order>) -> Summary { Summary(len(orders), last([o.customer for o in orders], \"\")) }
    fn totals(xs: List<Cents>) -> List<Cents> { xs }
    fn lines(xs: List<Text>) -> List<Text> { xs }
    fn both(xs: List<Cents>, ys: List<Cents>) -> Int { 0 }
    fn gaps(n: Int) -> List<List<Option<Text>>> { gaps(n) }";

const CSV: &str = "\
order_id,customer,placed,total,note
1,\"Acme, Inc.\",2026-03-01,1250.00,
2,'=Café,2026-02-27,-0.05,\"said \"\"soon\"\"\"
";

fn sandbox() -> Sandbox {
    Sandbox::new().with("orders.spec", ORDERS).with("orders.csv", CSV)
}

#[test]
fn an_export_is_written_in_each_format() {
    let export = b"Spring\r\n\r\nNote;TOTAL;placed;Customer;Order ID\r\n\
        ;1.250,00;01.03.2026;Acme, Inc.;1\r\nsaid \"soon\";-0,05;27.02.2026;=Caf\xe9;2\r\n";
    let sandbox = sandbox().with("export.csv", export);
    let said = sandbox.specc("run orders.spec @export.csv --format csv -q");
    let notes = [
        "note: skipped line 1 of export.csv as a header: Spring",
        "note: read export.csv as Windows-1252, since it is not valid UTF-8",
    ];
    assert_eq!((&*said.out, said.err.lines().collect()), (CSV, notes.to_vec()));

    let json = sandbox.specc("run --plain orders.spec @export.csv --format json").out;
    assert!(
        json.starts_with(
            r#"[{"order_id":1,"customer":"Acme, Inc.","placed":"2026-03-01","total":1250.00,"note":null},"#
        )
    );
    for written in [json, sandbox.specc("run orders.spec @export.csv").out] {
        assert_eq!(sandbox.pipe(&written, "run orders.spec @- --format csv").out, CSV);
    }
}

#[test]
fn a_compiled_file_knows_the_names_of_fields() {
    let sandbox = sandbox();
    sandbox.json(0, "build orders.spec");
    assert_eq!(sandbox.specc("run orders.specb @orders.csv --format csv").out, CSV);
}

#[test]
fn the_object_of_json_has_the_result_as_source_and_as_formatted() {
    let report = sandbox().json(0, "eval orders.spec 'Summary(1, \"a\")' --format csv");
    assert_eq!(report["result"], r#"Summary(orders: 1, last: "a")"#);
    assert_eq!(report["formatted"], "orders,last\n1,a\n");
}

#[test]
fn what_csv_cannot_hold_is_refused() {
    let sandbox = sandbox();
    // The function would never end.
    assert!(sandbox.refusal("run orders.spec --fn gaps 1 --format csv").starts_with("CSV cannot hold `List<List<"));
    assert!(sandbox.refusal("stream orders.spec --format csv").ends_with("a table of its own"));
    assert!(sandbox.refusal("eval orders.spec 'Summary(1, [-1])' --format csv").ends_with("which is no character"));
}

#[test]
fn a_column_is_picked_unless_a_file_has_the_whole_name() {
    let sandbox = sandbox().with("a:b.csv", "x,y:z\n1,2\n");
    assert_eq!(sandbox.pipe(CSV, "run orders.spec --fn totals @-:total").out, "[1250.00, -0.05]\n");
    assert_eq!(sandbox.specc("run orders.spec --fn totals @a:b.csv:y:z").out, "[2.00]\n");
    assert_eq!(sandbox.refusal("run orders.spec --fn totals @orders.csv:price"), "there is no column `price`");
    assert!(sandbox.refusal("run orders.spec --fn both @-:total @-:total").starts_with("only one argument"));
    sandbox.write("orders.csv:total", "3");
    assert_eq!(sandbox.specc("run orders.spec --fn totals @orders.csv:total").out, "[3.00]\n");
}

#[test]
fn a_stream_takes_rows_and_gives_rows() {
    let (sandbox, line) = (sandbox(), "stream orders.spec --fn summary --format");
    let said = sandbox.pipe(&format!("# exported today\n{CSV}"), &format!("{line} csv -q"));
    assert_eq!(said.out, "orders,last\n1,\"Acme, Inc.\"\n2,'=Café\n");
    assert_eq!(said.err, "note: skipped line 1 of standard input as a header: # exported today\n");

    let object = r#"{"orderId": 1, "customer": "A", "placed": "2026-03-01", "total": 7}"#;
    assert_eq!(sandbox.pipe(object, &format!("{line} json")).out, "{\"orders\":1,\"last\":\"A\"}\n");
    let report: Json = serde_json::from_str(&sandbox.pipe(object, &format!("{line} csv --json")).out).unwrap();
    assert_eq!(report["formatted"], "orders,last\n1,A\n");
}

#[test]
fn a_stream_may_be_in_utf_16_and_have_any_line_ends() {
    let (sandbox, text) = (sandbox(), format!("\u{feff}{}", CSV.replacen('\n', "\r\n", 1).replace(",\n", ",\r")));
    let mut child = sandbox.start("stream orders.spec --fn summary --format csv");
    child.stdin.take().unwrap().write_all(&Vec::from_iter(text.encode_utf16().flat_map(u16::to_le_bytes))).unwrap();
    assert!(child.wait_with_output().unwrap().stdout.ends_with("\n2,'=Café\n".as_bytes()));
}

#[test]
fn a_stream_says_once_that_it_has_guessed_the_code_page() {
    let sandbox = sandbox();
    let mut child = sandbox.start("stream orders.spec --fn lines -q");
    child.stdin.take().unwrap().write_all(b"caf\xe9\n\xe0\n").unwrap();
    let output = child.wait_with_output().unwrap();
    assert!(output.stdout.ends_with("[\"café\", \"à\"]\n".as_bytes()));
    assert_eq!(String::from_utf8_lossy(&output.stderr).matches("Windows-1252").count(), 1);
}
