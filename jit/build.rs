//! Turns threaded dispatch on where the compiler makes a call in tail position a jump. Elsewhere the interpreter
//! returns to a loop after each operation.

use std::env;

fn main() {
    let optimised = env::var("OPT_LEVEL").is_ok_and(|level| matches!(level.as_str(), "1" | "2" | "3"));
    let known = env::var("CARGO_CFG_TARGET_ARCH").is_ok_and(|arch| arch == "x86_64" || arch == "aarch64");
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(threaded)");
    if optimised && known {
        println!("cargo::rustc-cfg=threaded");
    }
}
