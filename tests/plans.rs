//! A plan does what walking the tree does. Every command here runs both ways, in every setting and dialect.

// Only a debug build can be told to plan what runs once.
#![cfg(debug_assertions)]

mod support;

use support::{MXSH, Sandbox};

const SETTINGS: &str = include_str!("plans/settings.txt");
const COMMANDS: &str = include_str!("plans/commands.txt");

fn plans_agree_with_the_tree(options: &[&str]) {
    let mut script = String::from("printf 'a:b c \\n 1 :: 2\\\\ x:\\n\\n  é\\tz  \\nlast' >lines; : >a1; exec 2>&1\n");
    for (setting, command) in SETTINGS.lines().flat_map(|setting| COMMANDS.lines().map(move |it| (setting, it))) {
        script += &format!(
            "printf '\\n@ %s\\n' '{}'\n(n=3 m=y y=5 s=a/b.c/d _3=8 e=; a=(4 5 6); declare -A t=([k]=2); {setting}
            f() {{ {command}\necho \"status $? last $_ pipe ${{PIPESTATUS-}} all $*\"; declare -p n m y s x a t _3 _4 2>&-; }}
            f 2 y 'p q'; echo \"after $? $_\"; declare -p n x 2>&-)\n",
            format!("{setting} :: {command}").replace('\'', "'\\''")
        );
    }
    let run = |plans: bool| {
        let sandbox = Sandbox::new();
        sandbox.write("../script", &script);
        // A blank in front of an assignment has `eval` parse it.
        let environment = if plans { [("MXSH_PLAN_EVERYTHING", "1"), ("BLANK", "")] } else { [("BLANK", " "); 2] };
        let mut command = sandbox.command(MXSH);
        sandbox.run(command.args(options).arg("../script").env("HOME", "/home").envs(environment), "").stdout
    };
    let (walked, planned) = (run(false), run(true));
    assert_eq!(walked.matches("\n@ ").count(), SETTINGS.lines().count() * COMMANDS.lines().count());
    let differences = walked.split("\n@ ").zip(planned.split("\n@ ")).filter(|(walked, planned)| walked != planned);
    let describe = |(walked, planned): (&str, &str)| {
        let first = walked.lines().zip(planned.lines()).find(|(walked, planned)| walked != planned);
        format!("{}\n  walked and planned: {first:?}\n", walked.lines().next().unwrap())
    };
    let report: String = differences.map(describe).collect();
    assert!(report.is_empty(), "{report}");
    assert_eq!(walked.len(), planned.len());
}

#[test]
fn in_the_default_dialect() {
    plans_agree_with_the_tree(&[]);
}

#[test]
fn in_the_bash_dialect() {
    plans_agree_with_the_tree(&["-o", "bash"]);
}

#[test]
fn in_the_posix_dialect() {
    plans_agree_with_the_tree(&["-o", "posix"]);
}
