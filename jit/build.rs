//! Turns threaded dispatch on where the compiler makes a call in tail position a jump. Elsewhere the interpreter
//! returns to a loop after each operation.

use std::env;

fn main() {
    // `RUSTFLAGS` come after the level of the profile, and the last one counts.
    let flags = env::var("CARGO_ENCODED_RUSTFLAGS").unwrap_or_default().replace("opt_level", "opt-level");
    let mut levels = flags.split('\x1f').filter_map(|flag| Some(flag.split_once("opt-level=")?.1.to_owned()));
    let level = levels.next_back().or(env::var("OPT_LEVEL").ok());
    let optimised = matches!(level.as_deref(), Some("1" | "2" | "3"));
    let known = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64" || arch == "aarch64");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded)");
    if optimised && known {
        println!("cargo::rustc-cfg=threaded");
    }
}
