//! Link settings that shorten the program's start. Each is used only if the linker takes it.

use std::path::PathBuf;
use std::process::Command;

fn main() {
    println!("cargo::rerun-if-changed=packaging/start.ld");
    println!("cargo::rerun-if-env-changed=MXSH_PIE");
    if setting("CARGO_CFG_TARGET_OS") != "linux" || setting("CARGO_CFG_TARGET_ENV") != "gnu" {
        return;
    }
    let mut arguments = Vec::new();
    let mut offer = |argument: String| {
        arguments.push(argument);
        if !links_with(&arguments) {
            arguments.pop();
        }
    };
    let is_static = setting("CARGO_CFG_TARGET_FEATURE").split(',').any(|feature| feature == "crt-static");
    if !is_static {
        // With the unwinder linked in, the loader has one library fewer to find and map.
        offer("-Wl,--whole-archive,-l:libgcc_eh.a,--no-whole-archive".into());
    }
    if setting("PROFILE") == "release" {
        if !is_static && setting("MXSH_PIE").is_empty() {
            // At a fixed address, the loader need not write to each page of the program's tables.
            offer("-no-pie".into());
        }
        // GNU ld and lld read this script. gold and mold do not.
        offer(format!("-T{}/packaging/start.ld", setting("CARGO_MANIFEST_DIR")));
    }
    for argument in arguments {
        println!("cargo::rustc-link-arg-bins={argument}");
    }
}

fn setting(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

/// Links an empty program as Cargo will link mxsh. A linker's name says nothing, since it may be a wrapper.
fn links_with(arguments: &[String]) -> bool {
    let folder = PathBuf::from(setting("OUT_DIR"));
    let source = folder.join("link_probe.rs");
    let mut rustc = Command::new(setting("RUSTC"));
    rustc.arg(&source).arg("--out-dir").arg(&folder).args(["--cap-lints=allow", "--target", &setting("TARGET")]);
    rustc.args(std::env::var("RUSTC_LINKER").map(|linker| format!("-Clinker={linker}")));
    rustc.args(setting("CARGO_ENCODED_RUSTFLAGS").split('\x1f').filter(|flag| !flag.is_empty()));
    rustc.args(arguments.iter().map(|argument| format!("-Clink-arg={argument}")));
    std::fs::write(&source, "fn main() {}").and_then(|()| rustc.output()).is_ok_and(|output| output.status.success())
}
