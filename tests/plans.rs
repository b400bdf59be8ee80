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
        let mut command = sandbox.command(MXSH);
        sandbox
            .run(command.args(options).arg("../script").envs(plans.then_some(("MXSH_PLAN_EVERYTHING", "1"))), "")
            .stdout
    };
    let (walked, planned) = (run(false), run(true));
    assert_eq!(walked.matches("\n@ ").count(), SETTINGS.lines().count() * COMMANDS.lines().count());
    for (walked, planned) in walked.split("\n@ ").zip(planned.split("\n@ ")) {
        assert!(walked == planned, "walked: {walked}\nplanned: {planned}");
    }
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
