//! The manual and the completions cover what the shell itself says that it has.

mod support;

use support::Sandbox;

const MANUAL: &str = include_str!("../man/mxsh.1");
const POLICY_MANUAL: &str = include_str!("../man/mxsh-policy.5");
const COMPLETIONS: [&str; 3] = [
    include_str!("../completions/mxsh.bash"),
    include_str!("../completions/_mxsh"),
    include_str!("../completions/mxsh.fish"),
];

fn words(text: &str) -> Vec<&str> {
    text.split_whitespace().map(|word| word.trim_start_matches("\\&")).collect()
}

/// The entry of a section whose heading starts with `name`.
#[track_caller]
fn entry(section: &str, name: &str) -> &'static str {
    let text = MANUAL.split("\n.Sh ").find(|text| text.starts_with(section)).unwrap();
    let separator = if section == "BUILTINS" { "\n.It Ic " } else { "\n.It Cm " };
    let found = text.split(separator).skip(1).find(|entry| words(entry)[0] == name);
    found.unwrap_or_else(|| panic!("{name} is missing from {section}"))
}

fn has_letter(text: &str, letter: char) -> bool {
    words(text)
        .windows(2)
        .any(|pair| pair[0].trim_start_matches('.') == "Fl" && !pair[1].starts_with('-') && pair[1].contains(letter))
}

fn output(script: &str) -> String {
    let output = Sandbox::new().mxsh(&["-c", script]);
    assert!(output.stdout.lines().count() > 0, "{script}: {}", output.stderr);
    output.stdout
}

#[test]
fn every_builtin_is_there_with_its_options() {
    for name in output("compgen -b").lines() {
        let (help, entry) = (output(&format!("help '{name}'")), entry("BUILTINS", name));
        let usage = help.lines().next().unwrap().split([' ', '[', ']']);
        let groups = usage.filter_map(|word| word.strip_prefix('-')).filter(|group| *group != "signal");
        for letter in groups.flat_map(str::chars).filter(char::is_ascii_alphabetic) {
            // `-n` stands for a number in the stack of folders, and `compgen` refers to `complete`.
            let is_elsewhere = name == "compgen" || letter == 'n' && entry.contains("Fl Ar n");
            assert!(has_letter(entry, letter) || is_elsewhere, "{name} -{letter}");
        }
    }
}

#[test]
fn every_option_is_there_and_completes() {
    for name in output("set -o").lines().map(|line| words(line)[0]) {
        let letters = output(&format!("set -o {name}; echo $-; :").replace("-o noexec", "+o noexec"));
        // The bash dialect starts with `h` and `B` on.
        for letter in letters.trim().chars().filter(|&letter| letter != 'c' && name != "bash") {
            assert!(has_letter(entry("OPTIONS", name), letter), "{name} -{letter}");
        }
        entry("OPTIONS", name);
        assert!(COMPLETIONS.iter().all(|completions| completions.contains(name)), "{name}");
    }
}

#[test]
fn every_flag_is_there_and_completes() {
    let headings: Vec<&str> = MANUAL.lines().filter(|line| line.starts_with(".It Fl")).flat_map(words).collect();
    let help = Sandbox::new().mxsh(&["--help"]).stdout;
    let flags: Vec<&str> = help.split([' ', ',', '\n']).filter_map(|word| word.strip_prefix('-')).collect();
    assert!(flags.len() > 10);
    for flag in flags {
        assert!(headings.contains(&flag), "-{flag}");
        assert!(COMPLETIONS.iter().all(|completions| completions.contains(flag.trim_start_matches('-'))), "-{flag}");
    }
}

#[test]
fn every_form_of_a_policy_is_there() {
    for policy in ["(zzzzzz)", "(rule (zzzzzz))", "(rule (command (zzzzzz)))", "(rule (args (zzzzzz)))"] {
        let sandbox = Sandbox::new();
        sandbox.write("policy", policy);
        let error = sandbox.mxsh(&["--check-policy", "policy"]).stderr;
        for form in words(error.split_once("expected one of:").unwrap().1) {
            assert!(words(POLICY_MANUAL).windows(2).any(|pair| pair == ["Ic", form]), "{form}");
        }
    }
}

#[test]
fn every_option_of_shopt_is_there() {
    let section = words(MANUAL.split("\n.Sh ").find(|text| text.starts_with("SHOPT OPTIONS")).unwrap());
    for name in output("shopt").lines().map(|line| words(line)[0]) {
        assert!(section.contains(&name), "{name}");
    }
}
