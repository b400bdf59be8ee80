//! Link settings that shorten the program's start.

fn main() {
    println!("cargo::rerun-if-changed=packaging/start.ld");
    let setting = |name: &str| std::env::var(name).unwrap_or_default();
    if setting("CARGO_CFG_TARGET_OS") != "linux" || setting("CARGO_CFG_TARGET_ENV") != "gnu" {
        return;
    }
    if !setting("CARGO_CFG_TARGET_FEATURE").split(',').any(|feature| feature == "crt-static") {
        // With the unwinder linked in, the loader has one library fewer to find and map.
        println!("cargo::rustc-link-arg-bins=-Wl,--whole-archive,-l:libgcc_eh.a,--no-whole-archive");
    }
    // GNU ld and lld read this script, and the other linkers that a user may choose do not.
    let chooses_linker =
        ["fuse-ld", "ld-path", "linker"].iter().any(|it| setting("CARGO_ENCODED_RUSTFLAGS").contains(it));
    if setting("PROFILE") == "release" && !chooses_linker {
        println!("cargo::rustc-link-arg-bins=-T{}/packaging/start.ld", setting("CARGO_MANIFEST_DIR"));
    }
}
