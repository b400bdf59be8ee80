//! A task runner: the functions of a shell file are its tasks, and each gets ten minutes.
//!
//! `cargo run --example tasks -- tasks.sh build test`

use std::error::Error;
use std::io::Write;
use std::process::ExitCode;
use std::time::Duration;

use mxsh::{Ending, Shell};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let mut arguments = std::env::args_os().skip(1);
    let file = arguments.next().ok_or("usage: tasks FILE TASK...")?;
    let mut shell = Shell::builder()
        .builtin("announce", |call| {
            let words: Vec<String> = call.args()[1..].iter().map(|word| word.to_string_lossy().into()).collect();
            writeln!(call.stderr(), "==> {}", words.join(" ")).is_err().into()
        })
        .build()?;
    shell.set_timeout(Some(Duration::from_secs(600)));

    let mut outcome = shell.run(std::fs::read(file)?);
    for task in arguments {
        if outcome.status != 0 {
            break;
        }
        shell.set_var("task", task)?;
        outcome = shell.run(r#"announce "$task"; (set -e; "$task")"#);
    }
    if outcome.ending == Ending::TimedOut {
        eprintln!("the task ran out of time");
    }
    shell.finish();
    Ok(outcome.status.into())
}
