//! A running commentary on standard error, for those who work on the search. `SPECC_TRACE=1` turns it on.

use std::sync::LazyLock;

pub static ENABLED: LazyLock<bool> = LazyLock::new(|| std::env::var_os("SPECC_TRACE").is_some());

macro_rules! trace {
    ($($message:tt)*) => {
        if *$crate::trace::ENABLED {
            eprintln!($($message)*);
        }
    };
}
