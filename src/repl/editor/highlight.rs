//! Colours a line by what the real parser takes each part for.

use rustc_hash::FxHashMap;

use super::text;
use crate::exec::{Executor, Target};
use crate::expand::tilde_value;
use crate::repl::style::Role;
use crate::state::CommandSearch;
use crate::syntax::{Grammar, Part, SpanKind, parse_all, spans};

/// Whether each command name exists, so that `PATH` is searched once for it and not at every key.
pub type KnownCommands = FxHashMap<String, Option<bool>>;

/// The role of each byte.
pub fn roles(shell: &mut Executor, known: &mut KnownCommands, text: &str) -> Vec<Option<Role>> {
    let (spans, _) = spans(text.as_bytes(), shell.state.dialect());
    let source = |span: &crate::syntax::Span| text.get(span.range.clone()).unwrap_or_default();
    let defined: Vec<&str> = spans.iter().filter(|span| span.kind == SpanKind::FunctionName).map(source).collect();
    let mut roles = vec![None; text.len()];
    // Outer spans come last, so they are painted first.
    for span in spans.iter().rev() {
        let role = match span.kind {
            SpanKind::Command if defined.contains(&source(span)) => Some(Role::Command),
            SpanKind::Command => {
                let exists = *known.entry(source(span).into()).or_insert_with(|| exists(shell, source(span)));
                exists.map(|exists| if exists { Role::Command } else { Role::Failure })
            }
            SpanKind::FunctionName => Some(Role::Command),
            SpanKind::Keyword => Some(Role::Keyword),
            SpanKind::Operator => Some(Role::Operator),
            SpanKind::Quoted | SpanKind::Document => Some(Role::Quoted),
            SpanKind::Expansion => Some(Role::Expansion),
            SpanKind::Comment => Some(Role::Faint),
            SpanKind::Argument | SpanKind::Assignment => None,
        };
        if let Some(bytes) = roles.get_mut(span.range.clone()) {
            bytes.fill(role);
        }
    }
    roles
}

/// `None` when only expanding the word would tell.
fn exists(shell: &mut Executor, word: &str) -> Option<bool> {
    let list = parse_all(&[b": ".as_slice(), &text::to_bytes(word)].concat(), &Grammar::default()).ok()?;
    let piece = |part: &Part| match part {
        Part::Literal(text, _) => Some(text.to_vec()),
        Part::Tilde(user) => tilde_value(&shell.state, user),
        _ => None,
    };
    let name = list.as_simple_command()?.words.get(1)?.parts.iter().map(piece).collect::<Option<Vec<_>>>()?.concat();
    Some(
        name.starts_with(b"!")
            || shell.state.definitions.alias(&name).is_some()
            || !matches!(shell.resolve_text(&name), Target::Program)
            || shell.find_program(&name, CommandSearch::Peek).is_ok_and(|path| shell.state.is_executable(&path)),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::{ProcessScope, ShellState};

    /// One letter for each byte.
    fn painted(line: &str) -> String {
        let state = ShellState::new(std::rc::Rc::new(crate::sys::unix::Unix), ProcessScope::Shared);
        let roles =
            roles(&mut Executor::new(state, crate::builtins::implementation), &mut KnownCommands::default(), line);
        let letter = |role| match role {
            Some(Role::Command) => 'c',
            Some(Role::Failure) => 'X',
            Some(Role::Keyword) => 'k',
            Some(Role::Operator) => 'o',
            Some(Role::Quoted) => 'q',
            Some(Role::Expansion) => 'e',
            Some(_) => 'f',
            None => '.',
        };
        roles.into_iter().map(letter).collect()
    }

    #[test]
    fn follows_the_parser() {
        for (line, wanted) in [
            ("if cd; then nosuch 'a' if; fi # x", "kk.cco.kkkk.XXXXXX.qqq...o.kk.fff"),
            ("echo \"a $b $(nope", "cccc.qqqeeqeeXXXX"),
            ("f() { :; }; f", "coo.k.co.ko.c"),
        ] {
            assert_eq!(painted(line), wanted, "{line}");
        }
    }

    #[test]
    fn knows_the_extensions() {
        for (line, wanted) in [
            ("[[ a =~ b ]] && ((i++))", "kk...oo...kk.oo.eeeeeee"),
            ("cd <(pwd) <<<${a/b/c} &>f", "cc.ooccce.oooeeeeeeee.oo."),
            ("a=(1 2); time : |& :", "..o...oo.kkkk.c.oo.c"),
            ("select v in a; do :; done", "kkkkkk...kk..o.kk.co.kkkk"),
            ("coproc N { :; }", "kkkkkk...k.co.k"),
            ("coproc pwd", "kkkkkk.ccc"),
            ("function f { echo {a,b}; }", "kkkkkkkk.c.k.cccc......o.k"),
        ] {
            assert_eq!(painted(line), wanted, "{line}");
        }
    }
}
