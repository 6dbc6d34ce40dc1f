// The pieces between the separators, which are found from the left. An empty separator is never found.
fn split(text: Text, separator: Text) -> List<Text> {
    let (piece, others) = split_after(text, separator, 0);
    [piece, ..others]
}

fn join(parts: List<Text>, separator: Text) -> Text {
    match parts {
        [] => "",
        [part] => part,
        [part, ..rest] => part ++ separator ++ join(rest, separator),
    }
}

fn to_text(n: Int) -> Text {
    let numeral = ['0' + digit for digit in digits(n)];
    if n < 0 { ['-', ..numeral] } else { numeral }
}
