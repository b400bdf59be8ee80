//! What a user of bash brings along, each loaded by its own instructions for bash.
#![cfg(feature = "editor")]

#[path = "../support/mod.rs"]
mod support;

mod bind;
mod candidates;
mod prompts;
mod tab;
