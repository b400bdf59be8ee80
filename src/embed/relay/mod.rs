//! Lets a forked subshell call the host's code in the host's process.
//!
//! For each call, the subshell sends the host a new socket, and then its request through that. The host runs the
//! callback on a coroutine, and has the subshell do the callback's reading and writing. So the streams and variables
//! are the subshell's, and a callback that has to wait lets the others, and the shell, go on.

mod caller;
mod message;
mod server;

pub(super) use caller::call_host;
pub(super) use server::Server;
