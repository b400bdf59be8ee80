//! Random regular expressions must give in mxsh what they give in bash with glibc.
//!
//! `MXSH_SEEDS=0..200 cargo test --test regex` runs at length.

mod support;

use fastrand::Rng;
use support::{MXSH, Sandbox};

const CASES_PER_SEED: usize = 500;
const SCRIPT: &str = r#"
while IFS= read -r regex && IFS= read -r text; do
  [[ $text =~ $regex ]] 2>/dev/null
  status=$?
  printf %s $status
  [ $status = 0 ] && printf '<%s>' "${BASH_REMATCH[@]}"
  echo
done <cases | od -An -v -tx1
"#;

fn pick(random: &mut Rng, choices: &'static str) -> &'static str {
    random.choice(choices.split(' ').collect::<Vec<_>>()).unwrap()
}

/// An expression that cannot match nothing. glibc goes wrong, or never ends, when it repeats one that can.
fn solid(random: &mut Rng, depth: u32) -> String {
    if depth == 0 || random.u8(..3) > 0 {
        return pick(random, r"a a a b b c . [ab] [^a] [a-c] \w \W \s \S é [[:alpha:]] [[=a=]-] [[.a.]-b]").into();
    }
    let branches = (0..random.usize(1..=3)).map(|_| {
        let required = solid(random, depth - 1) + pick(random, "    + {2} {1,2}");
        required + &sequence(random, depth - 1, 2)
    });
    format!("({})", branches.collect::<Vec<_>>().join("|"))
}

fn sequence(random: &mut Rng, depth: u32, most: usize) -> String {
    (0..random.usize(..=most))
        .map(|_| solid(random, depth) + pick(random, "    * * + ? {2} {,2} {1,3} {2,} {0}"))
        .collect()
}

fn expression(random: &mut Rng) -> String {
    match random.u8(..8) {
        // Mostly malformed.
        0 | 1 => (0..random.usize(1..7))
            .map(|_| pick(random, r"a b - - [ [ [^ ] ] ( ) { } , 1 | ? ^ \. \1 [:alpha:] [:no:] [.a.] [=b=] [. {2,1}"))
            .collect(),
        2 => format!("({}){}\\1", solid(random, 0) + pick(random, " + {2}"), sequence(random, 0, 2)),
        3 => format!(
            "({}|{})({}){}",
            sequence(random, 1, 2),
            sequence(random, 1, 2),
            sequence(random, 1, 2),
            pick(random, " ? $")
        ),
        4 => format!("(^|{})({})({}|$)", solid(random, 0), sequence(random, 1, 3), solid(random, 0)),
        _ => [
            pick(random, r"    ^ \< \b \`"),
            &solid(random, 2),
            &sequence(random, 2, 3),
            pick(random, r"    $ \> \b \'"),
        ]
        .concat(),
    }
}

fn results(shell: &str, locale: &str, cases: &[(String, String)]) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.write("cases", cases.iter().map(|(regex, text)| format!("{regex}\n{text}\n")).collect::<String>());
    // A byte locale can split a character, so the output comes in hexadecimal.
    let output = sandbox.run(sandbox.command(shell).env("LC_ALL", locale).args(["-c", SCRIPT]), "");
    let bytes: Vec<_> = output.stdout.split_whitespace().map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect();
    let lines: Vec<_> = String::from_utf8_lossy(&bytes).lines().map(String::from).collect();
    assert_eq!(lines.len(), cases.len(), "{shell}");
    lines
}

#[test]
fn agrees_with_bash() {
    if !cfg!(target_env = "gnu") || !std::path::Path::new("/usr/bin/bash").exists() {
        return eprintln!("skipped: bash and glibc are needed");
    }
    let seeds = std::env::var("MXSH_SEEDS").unwrap_or("0..4".into());
    let (first, end) = seeds.split_once("..").unwrap();
    let mut differences = Vec::new();
    for seed in first.parse::<u64>().unwrap()..end.parse().unwrap() {
        let random = &mut Rng::with_seed(seed);
        let longest = if seed % 4 < 2 { 9 } else { 150 };
        let text =
            |random: &mut Rng| (0..random.usize(..longest)).map(|_| pick(random, "a a a b b c - é \t")).collect();
        let cases: Vec<_> = (0..CASES_PER_SEED).map(|_| (expression(random), text(random))).collect();
        let locale = ["C", "C.UTF-8"][seed as usize % 2];
        let [wanted, got] = ["bash", MXSH].map(|shell| results(shell, locale, &cases));
        for (((regex, text), wanted), got) in cases.iter().zip(wanted).zip(got) {
            if wanted != got {
                differences.push(format!("{locale}: {text:?} =~ {regex}   wanted {wanted}, got {got}"));
            }
        }
    }
    differences.sort_by_key(String::len);
    assert!(
        differences.is_empty(),
        "{} differ:\n{}",
        differences.len(),
        differences[..differences.len().min(20)].join("\n")
    );
}
