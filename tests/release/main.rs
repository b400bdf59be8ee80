//! What 0.1.0 promised. A failure here is a break for its users: mend the shell, not the test.

mod host;
mod kept_files;
#[path = "../support/mod.rs"]
mod support;
