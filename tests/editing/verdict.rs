//! The guard's verdict while a line is typed.

use crate::support::Sandbox;
use crate::support::terminal::*;

/// Types `line` without its brackets, and waits until just what they enclose is marked.
#[track_caller]
fn expect_marks(terminal: &mut Terminal, line: &str) {
    terminal.send(format!("\x15{}", line.replace(['«', '»'], "")));
    terminal.wait_until(line, |terminal| {
        let screen = terminal.emulator.screen();
        let ((row, end), mut shown, mut is_marked) = (screen.cursor_position(), String::new(), false);
        for cell in (3..end).filter_map(|column| screen.cell(row, column)) {
            if std::mem::replace(&mut is_marked, cell.underline()) != cell.underline() {
                shown.push(if is_marked { '«' } else { '»' });
            }
            shown += if cell.has_contents() { cell.contents() } else { " " };
        }
        shown.extend(is_marked.then_some('»'));
        (shown == line).then_some(())
    });
}

#[test]
fn the_verdict_marks_the_word_that_raises_the_question() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("alias t='touch -c'; f() { touch $no; }; g() { touch $1; }");
    for line in [
        "echo $no; touch é «$no» b",
        "env A=1 touch {a,b} «\"$no/x\"»",
        "echo $(touch «$no») end",
        "echo $no >«$no»",
        "t «$no»",
        "«f» a",
        "g «$no»",
        "«eval» 'touch $no'",
        "no=1; touch $no",
        "touch $no 'unfinished",
        "touch $no &&",
        ": {1..9000}; echo $(touch ran)",
    ] {
        expect_marks(&mut terminal, line);
    }
    assert!(!sandbox.has("ran"));
}

#[test]
fn the_verdicts_reason_is_below_the_line_until_it_is_left() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.send("touch $no");
    terminal.expect_on_screen("P> touch $no\nguard will ask: An argument is an Unsafe value ($no is not set)");
    terminal.enter("");
    terminal.expect("[y/N/a] ");
    assert!(!terminal.screen().contains("guard will"), "{}", terminal.screen());
}

#[test]
fn the_verdict_sees_what_a_bound_command_sets() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run(r#"bind -x '"\C-t": unset some'; some=1"#);
    expect_marks(&mut terminal, "touch $some");
    terminal.send("\x14");
    terminal.expect_on_screen("$some is not set");
}

#[test]
fn the_verdict_follows_the_policy_in_force() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    expect_marks(&mut terminal, "true a");
    sandbox.write(
        ".config/mxsh/policy.lisp",
        r#"(rule (command "true") (args (anywhere "a")) (effect :deny "Not today"))"#,
    );
    terminal.run("\x15");
    expect_marks(&mut terminal, "true «a»");
    terminal.expect_on_screen("guard will deny: Not today");
}

#[test]
fn the_verdict_follows_its_switch_the_guard_and_always() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    for option in ["verdict", "guard"] {
        terminal.run(&format!("\x15set +o {option}"));
        expect_marks(&mut terminal, "touch a $no");
        terminal.run(&format!("\x15set -o {option}"));
        expect_marks(&mut terminal, "touch a «$no»");
    }
    terminal.enter("");
    terminal.expect("[y/N/a] ");
    terminal.send("a");
    terminal.prompt();
    expect_marks(&mut terminal, "touch a $no");
    expect_marks(&mut terminal, "touch b «$no»");
}
