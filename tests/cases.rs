//! Runs each script in `tests/cases`: as it is, without fork skipping, and with a plan for every list.
//!
//! `MXSH_TEST_SHELL='dash' cargo test --test cases posix` runs them in another shell, for comparison.

mod support;

use libtest_mimic::{Arguments, Failed, Trial};
use support::case_file::{self, Case};
use support::{MXSH, Sandbox};

fn check(case: &Case, switch: Option<&str>) -> Result<(), Failed> {
    let shell = std::env::var("MXSH_TEST_SHELL").unwrap_or(MXSH.into());
    let sandbox = Sandbox::new();
    sandbox.write("../case", &case.script);
    let mut command = sandbox.command(&shell);
    command.env("SH", &shell).envs(switch.map(|name| (name, "1")));
    let got = sandbox.run(command.args(&case.arguments).arg("../case"), "");
    let explains = !shell.ends_with("mxsh") || case.stderr_parts.iter().all(|part| got.stderr.contains(part));
    if got.stdout == case.stdout && got.status == case.status && explains && !got.stderr.contains("panicked at") {
        return Ok(());
    }
    let wanted = format!("{} {:?} {:?}", case.status, case.stdout, case.stderr_parts);
    let got = format!("{} {:?} {:?}", got.status, got.stdout, got.stderr);
    Err(format!("{}switch: {switch:?}\nwanted {wanted}\ngot    {got}", case.script).into())
}

fn main() {
    let switches = [None, Some("MXSH_ALWAYS_FORK"), Some("MXSH_PLAN_EVERYTHING")];
    // Only a debug build heeds the last.
    let count = switches.len() - usize::from(std::env::var_os("MXSH_TEST_SHELL").is_some());
    let trial = |case: Case| {
        Trial::test(case.name.clone(), move || switches.into_iter().take(count).try_for_each(|it| check(&case, it)))
    };
    libtest_mimic::run(&Arguments::from_args(), case_file::all().into_iter().map(trial).collect()).exit();
}
