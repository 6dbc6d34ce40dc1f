//! A running commentary on standard error, for those who work on the search. `SPECC_TRACE=1` turns it on.

use std::sync::LazyLock;

pub static TRACES: LazyLock<bool> = LazyLock::new(|| std::env::var_os("SPECC_TRACE").is_some());

/// `SPECC_TRACE=cases` also shows each case that a proof gets stuck on, however small.
pub static TRACES_CASES: LazyLock<bool> =
    LazyLock::new(|| std::env::var_os("SPECC_TRACE").is_some_and(|level| level == "cases"));

#[macro_export]
macro_rules! trace {
    ($($message:tt)*) => {
        if *$crate::TRACES {
            eprintln!($($message)*);
        }
    };
}
