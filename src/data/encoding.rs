//! From the bytes of a data file to its text.

/// As [`specc_lang::decode`] does, but what specc has written stays as it is, since a quoted cell may hold anything.
pub fn decode(bytes: Vec<u8>) -> String {
    let are_returns_quoted = || bytes.split(|&it| it == b'"').step_by(2).all(|outside| !outside.contains(&b'\r'));
    let is_marked = bytes.starts_with("\u{feff}".as_bytes()) || bytes.starts_with(b"\0");
    let has_unix_ends = bytes.ends_with(b"\n") && (!bytes.contains(&b'\r') || are_returns_quoted());
    if is_marked || !has_unix_ends {
        return specc_lang::decode(bytes);
    }
    String::from_utf8(bytes).unwrap_or_else(|error| specc_lang::decode(error.into_bytes()))
}

/// It is neither UTF-8 nor UTF-16, so Windows-1252 is only a guess.
pub fn is_code_page(bytes: &[u8]) -> bool {
    let is_wide = matches!(bytes, [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [0, ..] | [_, 0, ..]);
    !is_wide && str::from_utf8(bytes).is_err()
}
