//! Random programs must do in mxsh what they do in dash and `bash --posix`, wherever those two agree.
//! Those in bash's language must do in the bash dialect what they do in bash.
//!
//! `MXSH_SEEDS=0..20000 cargo test --test differential` runs at length.

mod support;

use std::path::Path;

use support::{MXSH, Sandbox, generator};

fn result(shell: &[&str], program: &str) -> (i32, String) {
    let sandbox = Sandbox::new();
    sandbox.write("../program", program);
    let output = sandbox.run(sandbox.command(shell[0]).args(&shell[1..]).arg("../program"), "");
    (output.status, output.stdout)
}

#[test]
fn agrees_with_dash_and_bash() {
    compare(
        generator::program,
        &[&["dash"], &["bash", "--posix"]],
        &[&[MXSH], &[MXSH, "-o", "posix"], &[MXSH, "-o", "alwaysfork"]],
    );
}

#[test]
fn the_bash_dialect_agrees_with_bash() {
    compare(generator::bash_program, &[&["bash"]], &[&[MXSH, "-o", "bash"], &[MXSH, "-o", "bash", "-o", "alwaysfork"]]);
}

fn compare(generate: fn(u64) -> String, references: &[&[&str]], ours: &[&[&str]]) {
    if !["/usr/bin/dash", "/usr/bin/bash"].iter().all(|path| Path::new(path).exists()) {
        assert!(std::env::var_os("CI").is_none(), "dash and bash are needed");
        return eprintln!("skipped: dash and bash are needed");
    }
    let seeds = std::env::var("MXSH_SEEDS").unwrap_or("0..250".into());
    let (first, end) =
        seeds.split_once("..").map(|(first, end)| (first.parse().unwrap(), end.parse().unwrap())).unwrap();
    let (mut compared, mut differences) = (0, Vec::new());
    for seed in first..end {
        let program = generate(seed);
        let wanted = result(references[0], &program);
        if references[1..].iter().all(|other| wanted == result(other, &program)) {
            compared += 1;
            let got = result(ours[seed as usize % ours.len()], &program);
            differences
                .extend((got != wanted).then(|| format!("seed {seed}\n{program}wanted {wanted:?}\ngot    {got:?}\n")));
        }
    }
    println!("compared {compared} programs");
    assert!(compared > (end - first) / 2, "the references agree on only {compared} programs");
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ, of which:\n{}",
        differences.len(),
        differences[..differences.len().min(5)].join("\n")
    );
}
