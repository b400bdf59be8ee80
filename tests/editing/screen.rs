//! What the editor paints, on a screen that does not rewrap its lines, and in tmux, which does.

use std::process::Command;

use nix::sys::signal::Signal;

use crate::support::terminal::*;
use crate::support::{MXSH, PATIENCE, Sandbox};

fn rows(terminal: &Terminal) -> Vec<String> {
    let screen = terminal.emulator.screen();
    let mut rows: Vec<String> = screen.rows(0, screen.size().1).map(|row| row.trim_end().into()).collect();
    rows.truncate(rows.iter().rposition(|row| !row.is_empty()).map_or(0, |last| last + 1));
    rows
}

/// ASCII text as a terminal wraps it.
fn wrapped(text: &str, columns: usize) -> Vec<String> {
    let rows = text.lines().flat_map(|line| line.trim_end().as_bytes().chunks(columns));
    rows.map(|row| String::from_utf8_lossy(row).trim_end().into()).collect()
}

#[track_caller]
fn expect_screen(terminal: &mut Terminal, wanted: &[impl AsRef<str>], cursor: (usize, usize)) {
    let wanted: Vec<&str> = wanted.iter().map(AsRef::as_ref).collect();
    terminal.wait_until(&format!("{wanted:?} with the cursor at {cursor:?}"), |it| {
        let (row, column) = it.emulator.screen().cursor_position();
        (rows(it) == wanted && (row.into(), column.into()) == cursor).then_some(())
    });
}

fn numbers(length: usize) -> String {
    (0..).flat_map(|number| format!("{number},").into_bytes()).take(length).map(char::from).collect()
}

#[test]
fn a_key_at_the_end_of_a_long_line_costs_few_bytes() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let mut shown = format!("P> echo '{}", numbers(1894));
    terminal.send(&shown[3..]);
    expect_screen(&mut terminal, &wrapped(&shown, 80), (23, 63));
    for _ in 0..10 {
        let before = terminal.received.len();
        shown.push('x');
        terminal.send("x");
        expect_screen(&mut terminal, &wrapped(&shown, 80), (23, shown.len() % 80));
        assert!(terminal.received.len() - before < 30, "{:?}", String::from_utf8_lossy(&terminal.received[before..]));
    }
}

#[test]
fn a_long_suggestion_is_cut_and_can_be_taken_whole() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run(&format!("v={}; echo ${{#v}}", numbers(5000)));
    terminal.send("\x0cv=");
    terminal.expect_on_screen("…");
    terminal.wait_until("the cursor", |it| (it.emulator.screen().cursor_position() == (0, 5)).then_some(()));
    assert!(terminal.screen().starts_with("P> v=0,1,2,"));
    assert_eq!(terminal.run(RIGHT), "5000");
}

#[test]
fn a_command_taller_than_the_window_scrolls_within_it() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let line = format!("v={}; echo ${{#v}}", numbers(3000));
    let all = wrapped(&format!("P> {line}"), 80);
    terminal.send(&line);
    expect_screen(&mut terminal, &all[all.len() - 24..], (23, (line.len() + 3) % 80));
    terminal.send("\x01");
    expect_screen(&mut terminal, &all[..24], (0, 3));
    assert_eq!(terminal.run("\x06\x06x"), "3001");
}

#[test]
fn a_resize_keeps_earlier_output_and_leaves_no_copy() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("echo kept");
    let line = format!(": {}", numbers(200));
    terminal.send(&line);
    for columns in [80, 150, 33, 120] {
        terminal.resize(columns as u16, 24);
        let wanted = wrapped(&format!("P> echo kept\nkept\nP> {line}"), columns);
        expect_screen(&mut terminal, &wanted, (2 + 205 / columns, 205 % columns));
    }
}

#[test]
fn a_winch_trap_runs_at_once_and_sees_the_new_size() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    terminal.run("trap 'echo $COLUMNS by $LINES' WINCH");
    terminal.send("echo half");
    terminal.expect_row("P> echo half");
    terminal.resize(70, 20);
    assert_eq!(terminal.prompt(), "70 by 20");
    assert_eq!(terminal.run("way"), "halfway");
}

#[test]
fn the_cursor_follows_grapheme_clusters() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let samples: [(&[u8], u16); 5] = [
        ("👨\u{200d}👩\u{200d}👧".as_bytes(), 2),
        ("❤\u{fe0f}".as_bytes(), 2),
        ("e\u{301}".as_bytes(), 1),
        (b"\x16\t", 5),
        (b"\x16\x01", 1),
    ];
    for (text, width) in samples {
        terminal.send([text, b"|"].concat());
        terminal.wait_until(&format!("the cursor after {text:?}"), |it| {
            let (screen, (row, column)) = (it.emulator.screen(), it.emulator.screen().cursor_position());
            (column == 4 + width && screen.cell(row, 3 + width)?.contents() == "|").then_some(())
        });
        terminal.cancel();
    }
    // The screen model does not show the mark for an invalid byte.
    terminal.send(b"\xff||\x02");
    terminal.expect("\u{fffd}");
    terminal.wait_until("the cursor", |it| (it.emulator.screen().cursor_position().1 == 5).then_some(()));
}

#[test]
fn a_wide_character_does_not_straddle_the_margin() {
    let sandbox = Sandbox::new();
    let mut terminal = sandbox.terminal();
    let start = "x".repeat(76);
    terminal.send(format!("{start}語\x02"));
    expect_screen(&mut terminal, &[&format!("P> {start}"), "語"], (1, 0));
    terminal.send("\x7f");
    expect_screen(&mut terminal, &[format!("P> {}語", &start[1..])], (0, 78));
}

#[test]
fn the_screen_shows_the_line_that_enter_runs() {
    for seed in 0..4 {
        let (sandbox, mut random) = (Sandbox::new(), fastrand::Rng::with_seed(seed));
        let mut terminal = sandbox.terminal();
        terminal.run("trap : USR1");
        terminal.send("\x0cecho x");
        let (mut word, mut cursor, mut columns) = (String::new(), 0, 80);
        for _ in 0..60 {
            let shown = format!("P> echo x{word}");
            expect_screen(&mut terminal, &wrapped(&shown, columns), ((9 + cursor) / columns, (9 + cursor) % columns));
            let text: String = (0..random.usize(1..12)).map(|_| random.alphanumeric()).collect();
            let (back, ahead) = (random.usize(..=cursor.min(25)), random.usize(..=word.len() - cursor));
            match random.u8(..16) {
                kind @ 0..8 => {
                    terminal.send(if kind < 5 { text.clone() } else { format!("\x1b[200~{text}\x1b[201~") });
                    word.insert_str(cursor, &text);
                    cursor += text.len();
                }
                8 | 9 => {
                    terminal.send("\x02".repeat(back));
                    cursor -= back;
                }
                10 | 11 => {
                    terminal.send("\x06".repeat(ahead));
                    cursor += ahead;
                }
                12 | 13 => {
                    terminal.send("\x7f".repeat(back));
                    word.drain(cursor - back..cursor);
                    cursor -= back;
                }
                14 => {
                    terminal.signal(Signal::SIGUSR1);
                    terminal.prompt();
                }
                _ => {
                    columns = random.usize(25..60);
                    terminal.resize(columns as u16, 24);
                }
            }
        }
        assert_eq!(terminal.run(""), format!("x{word}"), "seed {seed}");
    }
}

/// A server of its own, which ends with this.
struct Tmux<'a>(&'a Sandbox);

impl Tmux<'_> {
    fn run(&self, arguments: &[&str]) -> String {
        let mut command = self.0.command("tmux");
        command.env("PS1", "P> ").args(["-f", "/dev/null", "-S"]).arg(self.0.home().join("socket")).args(arguments);
        String::from_utf8_lossy(&command.output().unwrap().stdout).into()
    }

    /// The scrollback counts too.
    #[track_caller]
    fn expect(&self, text: &str, columns: usize) {
        let start = std::time::Instant::now();
        loop {
            let shown = self.run(&["capture-pane", "-p", "-S", "-"]);
            if shown.trim_end().lines().eq(wrapped(text, columns)) {
                return;
            }
            assert!(start.elapsed() < PATIENCE, "waited in vain for {text:?} in {columns} columns\n{shown}");
        }
    }
}

impl Drop for Tmux<'_> {
    fn drop(&mut self) {
        self.run(&["kill-server"]);
    }
}

#[test]
fn a_terminal_that_rewraps_keeps_earlier_output_and_gets_no_copy() {
    if Command::new("tmux").arg("-V").output().is_err() {
        return eprintln!("skipped: tmux is not installed");
    }
    let sandbox = Sandbox::new();
    let tmux = Tmux(&sandbox);
    tmux.run(&["new-session", "-d", "-x", "60", "-y", "20", MXSH, "--norc"]);
    tmux.expect("P>", 60);
    tmux.run(&["send-keys", "echo kept", "Enter"]);
    let mut text = "P> echo kept\nkept\nP> ".to_owned();
    tmux.expect(&text, 60);
    let line = format!(": {}", numbers(200));
    tmux.run(&["send-keys", "-l", &line]);
    text += &line;
    tmux.expect(&text, 60);
    for columns in [100, 25, 70] {
        tmux.run(&["resize-window", "-x", &columns.to_string()]);
        // tmux tells the shell a little later, and a key would be painted for the old width until then.
        let terminal = std::fs::File::open(tmux.run(&["display-message", "-p", "#{pane_tty}"]).trim()).unwrap();
        let size = || Command::new("stty").arg("size").stdin(terminal.try_clone().unwrap()).output().unwrap().stdout;
        let start = std::time::Instant::now();
        while size() != format!("20 {columns}\n").as_bytes() {
            assert!(start.elapsed() < PATIENCE, "tmux did not resize its terminal");
        }
        tmux.run(&["send-keys", "x"]);
        text.push('x');
        tmux.expect(&text, columns);
    }
}
