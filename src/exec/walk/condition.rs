//! `[[ ]]`, and the primaries that it shares with `test`.

use crate::arith::Evaluation;
use crate::base::{ExitStatus, Name, parse_unsigned, show};
use crate::exec::Executor;
use crate::expand::PatternUse;
use crate::expand::{ExpansionHost, ExpansionMode};
use crate::regex::{Case, Failure};
use crate::state::ShellOptions;
use crate::state::{CommandOutcome, Options, Value};
use crate::syntax::{BinaryTest, Condition, FdNumber, UnaryTest, Word};
use crate::sys::{FileKind, Links, Permission};

impl Executor {
    pub(super) fn test_condition(&mut self, condition: &Condition) -> CommandOutcome {
        let (first, others, goes_on_after) = match condition {
            Condition::All(all) => (&all[0], &all[1..], true),
            Condition::Any(any) => (&any[0], &any[1..], false),
            Condition::Not(inner) => {
                let status = self.descend(|shell| shell.test_condition(inner))?;
                return Ok(if status == ExitStatus::MISUSE { status } else { (!status.is_success()).into() });
            }
            Condition::Unary(test, word) => {
                return self.with_text(word, |shell, text| Ok(shell.unary_test(*test, text).into()));
            }
            Condition::Binary(left, test, right) => {
                return self.with_text(left, |shell, left| {
                    shell.with_text(right, |shell, right| shell.compare(left, *test, right))
                });
            }
            Condition::Pattern(subject, pattern, _) => {
                return self.with_text(subject, |shell, text| {
                    shell
                        .expander()
                        .with_pattern_for(PatternUse::Condition, pattern, |pattern, _| pattern.matches(text).into())
                });
            }
            Condition::Regex(subject, regex) => {
                return self.with_text(subject, |shell, text| shell.match_regex(text, regex));
            }
        };
        let mut status = self.descend(|shell| shell.test_condition(first))?;
        for next in others {
            if status.is_success() != goes_on_after {
                break;
            }
            status = self.descend(|shell| shell.test_condition(next))?;
        }
        Ok(status)
    }

    #[inline]
    fn with_text(&mut self, word: &Word, test: impl FnOnce(&mut Self, &[u8]) -> CommandOutcome) -> CommandOutcome {
        let mut text = self.state.fields();
        self.expander().text(word, ExpansionMode::Text, &mut text)?;
        let outcome = test(self, text.unfinished());
        self.state.recycle(text);
        outcome
    }

    /// In `[[ ]]`, the operands of `-eq` and its kin are arithmetic.
    fn compare(&mut self, left: &[u8], test: BinaryTest, right: &[u8]) -> CommandOutcome {
        let BinaryTest::Number(comparison) = test else { return Ok(self.compare_texts(left, test, right).into()) };
        let mut number = |text: &[u8]| {
            let value = Evaluation::new(&mut self.state, &[]).of_text(text);
            value.map_err(|fault| self.report(format_args!("[[: {}: {fault}", show(text)))).ok()
        };
        Ok(number(left).and_then(|left| Some(comparison.holds(left, number(right)?))).unwrap_or(false).into())
    }

    fn match_regex(&mut self, text: &[u8], regex: &Word) -> CommandOutcome {
        let mut source = self.state.fields();
        self.expander().text(regex, ExpansionMode::Regex, &mut source)?;
        let (mut matcher, charset) = (self.walker.regex_matcher.take().unwrap_or_default(), self.state.charset());
        let case =
            if self.state.has_shell_option(ShellOptions::NOCASEMATCH) { Case::Insensitive } else { Case::Sensitive };
        let found = matcher.find(source.unfinished(), charset, case, text, &mut || self.check_interruption());
        let outcome = match found {
            Ok(groups) => {
                let array = Value::from_list(groups.into_iter().flatten().map(|range| &text[range.clone()]));
                let name = Name::new("BASH_REMATCH");
                if self.state.dialect().sets_global_rematch() && self.state.variables.hidden_global(name).is_some() {
                    self.state.variables.swap_with_global(name);
                    self.state.variables.force_value(name, array);
                    self.state.variables.swap_with_global(name);
                } else {
                    self.state.variables.force_value(name, array);
                }
                Ok(groups.is_some().into())
            }
            Err(Failure::Interrupted(flow)) => Err(flow),
            Err(Failure::Invalid(_)) if self.state.dialect().rejects_regex_silently() => Ok(ExitStatus::MISUSE),
            Err(cause) => {
                self.report(format_args!("[[: {}: {cause}", show(source.unfinished())));
                Ok(ExitStatus::MISUSE)
            }
        };
        self.walker.regex_matcher = Some(matcher);
        self.state.recycle(source);
        outcome
    }

    /// Every binary primary but the numeric ones, which `test` and `[[ ]]` read differently.
    #[inline]
    pub fn compare_texts(&mut self, left: &[u8], test: BinaryTest, right: &[u8]) -> bool {
        match test {
            BinaryTest::Same => left == right,
            BinaryTest::Different => left != right,
            _ => self.compare_slowly(left, test, right),
        }
    }

    fn compare_slowly(&mut self, left: &[u8], test: BinaryTest, right: &[u8]) -> bool {
        let mut file = |path| self.state.metadata(path, Links::Follow).ok();
        match test {
            // A file that exists is newer than one that does not.
            BinaryTest::Newer => file(left).map(|it| it.modified) > file(right).map(|it| it.modified),
            BinaryTest::Older => file(left).map(|it| it.modified) < file(right).map(|it| it.modified),
            BinaryTest::SameFile => file(left).zip(file(right)).is_some_and(|(left, right)| left.id == right.id),
            BinaryTest::SortsBefore => self.state.collation()(left, right).is_lt(),
            _ => self.state.collation()(left, right).is_gt(),
        }
    }

    #[inline]
    pub fn unary_test(&mut self, UnaryTest(letter): UnaryTest, operand: &[u8]) -> bool {
        match letter {
            b'n' => !operand.is_empty(),
            b'z' => operand.is_empty(),
            b't' => parse_unsigned(operand.trim_ascii()).is_some_and(|fd| self.state.fds.is_terminal(FdNumber(fd))),
            b'o' => Options::named(operand).is_some_and(|option| self.state.options.is_on(option)),
            b'v' => self.is_variable_set(operand),
            b'R' => {
                Name::existing(operand).is_some_and(|it| matches!(self.state.variables.value(it), Value::Reference(..)))
            }
            b'r' => self.state.permits(operand, Permission::Read),
            b'w' => self.state.permits(operand, Permission::Write),
            b'x' => self.state.permits(operand, Permission::Execute),
            _ => self.file_test(letter, operand),
        }
    }

    fn file_test(&mut self, letter: u8, path: &[u8]) -> bool {
        let links = if matches!(letter, b'h' | b'L') { Links::Keep } else { Links::Follow };
        self.state.metadata(path, links).is_ok_and(|file| match letter {
            b'b' => file.kind == FileKind::BlockDevice,
            b'c' => file.kind == FileKind::CharacterDevice,
            b'd' => file.kind == FileKind::Directory,
            b'f' => file.kind == FileKind::Regular,
            b'h' | b'L' => file.kind == FileKind::Symlink,
            b'p' => file.kind == FileKind::Pipe,
            b'S' => file.kind == FileKind::Socket,
            b'u' => file.mode & 0o4000 != 0,
            b'g' => file.mode & 0o2000 != 0,
            b'k' => file.mode & 0o1000 != 0,
            b's' => file.size > 0,
            b'O' => file.owner == self.state.runtime.identity().user,
            b'G' => file.group == self.state.runtime.identity().group,
            b'N' => file.modified > file.accessed,
            _ => true,
        })
    }
}
