//! What the fuzzers call. None of it runs its input as a command.

use std::time::Duration;

use crate::arith::Evaluation;
use crate::base::{Charset, split_once};
use crate::guard::{Engine, Policy, Seed};
use crate::pattern::{Extent, LetterCase, Pattern, Rules, Syntax};
use crate::regex::{Case, Matcher};
use crate::syntax::{Grammar, Input, Keeping, Layout, Parser, Printable, TextSource, parse_all, spans};
use crate::{MemoryRuntime, Shell, Stream};

fn shell() -> Shell {
    Shell::builder()
        .stdout(Stream::Null)
        .stderr(Stream::Null)
        .env("LC_ALL", "C.UTF-8")
        .build_with(MemoryRuntime::new())
        .unwrap()
}

/// Parses and prints a script in each dialect.
pub fn parser(input: &[u8]) {
    let names = crate::base::name::NameTable::new();
    let _names = names.lend();
    let (text, _) = input.split_at(input.iter().position(|&byte| byte == 0).unwrap_or(input.len()));
    assert!(
        spans(text, crate::base::Dialect::Mxsh)
            .0
            .iter()
            .all(|span| span.range.start <= span.range.end && span.range.end <= text.len())
    );
    // The first line doubles as the value of an alias.
    let alias = [(b"a".as_slice().into(), text.split(|&byte| byte == b'\n').next().unwrap_or_default().into())];
    let aliases = Some(std::rc::Rc::new(alias.into()));
    let dialects = {
        use crate::base::Dialect::*;
        [Posix, Mxsh, Bash, BashPosix]
    };
    for (dialect, aliases) in
        dialects.into_iter().flat_map(|dialect| [(dialect, None), (dialect, Option::clone(&aliases))])
    {
        let grammar = Grammar { aliases, dialect, ..Grammar::default() };
        if let Ok(list) = parse_all(input, &grammar) {
            let (mut state, mut source) = (Input::default(), TextSource(input));
            let mut parser = Parser::new(&mut state, &mut source, &grammar);
            parser.keep(Keeping::Texts);
            let items = std::iter::from_fn(|| parser.next_command().unwrap()).flat_map(|list| list.0);
            let items: Vec<_> = items.collect();
            // Only the debugging form shows the lines, and it takes a deep stack.
            assert!(items == list.0 && (input.len() > 300 || format!("{items:?}") == format!("{:?}", list.0)));
            let _ = (
                parse_all(&list.to_text(Layout::Source), &grammar),
                list.to_text(Layout::OneLine),
                list.to_text(Layout::Bash),
            );
        }
    }
}

/// Has the guard judge a script.
pub fn guard(input: &[u8]) {
    thread_local!(static POLICY: Policy = Policy::built_in());
    let mut shell = shell();
    let _names = shell.lend_names();
    let seed = Seed { state: &shell.executor().state, positional_mark: None };
    let _ = POLICY.with(|policy| Engine::new(policy, seed).explaining().judge_script(input));
}

/// Matches the first line, as a pattern, against the rest.
pub fn pattern(input: &[u8]) {
    let (source, text) = split_once(input, b'\n').unwrap_or((input, input));
    for charset in [Charset::Bytes, Charset::Utf8] {
        let case = if input.len().is_multiple_of(4) { LetterCase::Ignored } else { LetterCase::Exact };
        let pattern = Pattern::with_rules(source, Rules { charset, syntax: Syntax::Extended, case });
        let whole = [
            pattern.match_prefix(text, Extent::Longest) == Some(text.len()),
            pattern.match_suffix(text, Extent::Longest) == Some(0),
        ];
        if charset == Charset::Bytes || str::from_utf8(source).is_ok() && str::from_utf8(text).is_ok() {
            assert_eq!(whole, [pattern.matches(text); 2]);
        }
        let _ = (pattern.match_prefix(text, Extent::Shortest), pattern.match_suffix(text, Extent::Shortest));
        crate::expand::operators::replace(
            text,
            &pattern,
            crate::syntax::Place::Anywhere(crate::syntax::Reach::All),
            b"x",
        );
    }
}

/// Matches the first line, as a regular expression, against the rest.
pub fn regex(input: &[u8]) {
    let (source, text) = split_once(input, b'\n').unwrap_or((input, input));
    let mut matcher = Matcher::default();
    for charset in [Charset::Bytes, Charset::Utf8] {
        for case in [Case::Sensitive, Case::Insensitive] {
            // Back-references can take very long.
            let mut checks = 0..100;
            if let Ok(Some(groups)) =
                matcher.find(source, charset, case, text, &mut || checks.next().map(drop).ok_or(()))
            {
                let whole = &groups[0];
                assert!(groups.iter().all(|group| text.get(group.clone()).is_some()));
                assert!(groups.iter().all(|it| it.is_empty() || whole.start <= it.start && it.end <= whole.end));
            }
        }
    }
}

/// Evaluates the first line, with the rest as the value of `a`.
pub fn arithmetic(input: &[u8]) {
    let (expression, value) = split_once(input, b'\n').unwrap_or((input, b""));
    let mut shell = shell();
    let _names = shell.lend_names();
    let state = &mut shell.executor().state;
    state.variables.force(crate::base::Name::new("a"), value);
    let _ = Evaluation::new(state, &[]).of_text(expression);
}

/// Formats the other lines by the first.
pub fn printf(input: &[u8]) {
    use std::os::unix::ffi::OsStrExt;
    let lines = input.split(|&byte| byte == b'\n' || byte == 0).map(std::ffi::OsStr::from_bytes);
    let builder = Shell::builder().stdout(Stream::Null).stderr(Stream::Null).env("LC_ALL", "C.UTF-8").args(lines);
    let mut shell = builder.build_with(MemoryRuntime::new()).unwrap();
    // A width can ask for gigabytes, which takes a while and shows nothing.
    shell.set_timeout(Some(Duration::from_micros(200)));
    shell.run("printf -- \"$@\"");
}

/// Reads a policy, and runs its checks.
pub fn policy(input: &[u8]) {
    let Ok(policy) = Policy::parse_alone(input) else { return };
    let mut shell = shell();
    let _names = shell.lend_names();
    let seed = Seed { state: &shell.executor().state, positional_mark: None };
    for command in policy.checks().iter().map(|check| check.command.as_str()).chain(["a -b c \"$(d)\" $e * >f"]).take(4)
    {
        let _ = Engine::new(&policy, seed).explaining().judge_script(command.as_bytes());
    }
}

/// Decodes a terminal's bytes, and follows the keys through each keymap.
pub fn keys(input: &[u8]) {
    use crate::keymap::{Input, KeySequence, Keymap, Keymaps, decode_all};
    let (inputs, keymaps) = (decode_all(input), Keymaps::default());
    for keymap in [Keymap::Emacs, Keymap::ViInsert, Keymap::ViCommand] {
        let (mut sequence, mut rest) = (KeySequence::default(), input);
        for (found, length) in &inputs {
            if let Input::Key(key) = found {
                assert_eq!(key, &rest[..*length]);
                sequence.push(key.clone(), &keymaps, keymap);
            }
            rest = &rest[*length..];
        }
        assert!(rest.is_empty() || rest.starts_with(b"\x1b"), "only an unfinished sequence is held back");
    }
}

/// Reads an inputrc, which can include itself as `/rc`, and lists the result.
pub fn inputrc(input: &[u8]) {
    use std::os::unix::ffi::OsStrExt;

    use crate::keymap::{read_sequence, write_sequence};
    assert_eq!(read_sequence(write_sequence(input).as_bytes()), input);
    let text = input.split(|&byte| byte == 0).take(1).map(std::ffi::OsStr::from_bytes);
    let builder = Shell::builder().stdout(Stream::Null).stderr(Stream::Null).args(text);
    builder.build_with(MemoryRuntime::new()).unwrap().run("printf %s \"$1\" >/rc; bind -f /rc; bind -pPsSvV");
}

/// Finds the options in a manual page.
pub fn manual(input: &[u8]) {
    let page = String::from_utf8_lossy(input);
    assert!(crate::manual::link(&page).is_none_or(|link| !link.contains('\n')));
    for option in crate::manual::options(&page) {
        assert!(option.name.starts_with('-') && option.name.bytes().all(|byte| byte.is_ascii_graphic()));
        assert!(option.description.chars().count() <= crate::manual::LONGEST_DESCRIPTION);
        assert!(!option.description.contains(char::is_control));
    }
}

/// Reads the input as an agent's request, as its settings, and as text with secrets.
pub fn hook(input: &[u8]) {
    use crate::cli::hook::{Host, protocol, settings};
    let text = String::from_utf8_lossy(input);
    let _ = protocol::read(input, None);
    for host in Host::ALL {
        let _ = protocol::read(input, Some(host));
        if let Ok(Some(merged)) = settings::with_hook(&text, host, "mxsh --hook") {
            assert_eq!(settings::with_hook(&merged, host, "mxsh --hook"), Ok(None));
        }
    }
    let mut shell = shell();
    let _names = shell.lend_names();
    crate::guard::Secrets::gather(&shell.executor().state, &text, &[]).mask(&text);
}

/// Inputs that once broke something, and a seed for each fuzzer.
#[test]
fn kept_inputs() {
    let targets = [
        ("parser", parser as fn(&[u8])),
        ("parser", guard),
        ("pattern", pattern),
        ("regex", regex),
        ("arithmetic", arithmetic),
        ("printf", printf),
        ("policy", policy),
        ("keys", keys),
        ("inputrc", inputrc),
        ("manual", manual),
        ("hook", hook),
    ];
    for (name, target) in targets {
        let folder = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/fuzz_inputs").join(name);
        let inputs = folder.read_dir().unwrap().map(|entry| target(&std::fs::read(entry.unwrap().path()).unwrap()));
        assert!(inputs.count() > 0, "{name}");
    }
}
