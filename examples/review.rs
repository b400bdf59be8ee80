//! Lists what a script would run, and runs it only if the guard has no concern.
//!
//! `cargo run --example review -- 'for f in a b; do wc -c $f; done'`

use std::error::Error;
use std::process::ExitCode;

use mxsh::{Planner, Policy, Shell, Verdict};

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let script = std::env::args().nth(1).ok_or("usage: review SCRIPT")?;
    let mut shell = Shell::builder().policy(Policy::built_in()).build()?;
    let mut planner = Planner::new(&mut shell);
    let plan = planner.prepare(script)?;

    for command in plan.commands() {
        let words =
            command.words.iter().map(|word| word.as_ref().map_or("<unknown>".into(), |it| it.to_string_lossy()));
        eprintln!("would run: {}", words.collect::<Vec<_>>().join(" "));
    }
    for concern in plan.concerns() {
        eprintln!("{}: {}: {}", concern.verdict, concern.command, concern.reason);
    }
    Ok(if plan.verdict() == Verdict::Allow { planner.execute(&plan).status.into() } else { ExitCode::FAILURE })
}
