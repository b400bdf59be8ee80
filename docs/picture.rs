//! Draws `docs/picture.svg` from a real session: `make picture`.

#[path = "../tests/support/mod.rs"]
mod support;

use std::fmt::Write;

use support::Sandbox;
use support::terminal::Terminal;
use vt100::{Cell, Color};

const COLUMNS: u16 = 80;
const CELL: (f32, f32) = (8.4, 18.0);
const MARGIN: f32 = 12.0;
const BACKGROUND: &str = "#1c1f26";
const TEXT: &str = "#d8dce3";
const PALETTE: [&str; 9] =
    [BACKGROUND, "#f07178", "#98c379", "#e5c07b", "#61afef", "#c678dd", "#56b6c2", TEXT, "#858d9c"];

#[derive(PartialEq)]
struct Style {
    colour: &'static str,
    is_bold: bool,
    is_inverse: bool,
}

impl Style {
    fn of(cell: &Cell) -> Style {
        let colour = match cell.fgcolor() {
            Color::Idx(index @ ..=8) => PALETTE[usize::from(index)],
            Color::Idx(index @ ..16) => PALETTE[usize::from(index - 8)],
            _ if cell.dim() => PALETTE[8],
            _ => TEXT,
        };
        Style { colour, is_bold: cell.bold(), is_inverse: cell.inverse() }
    }
}

fn session() -> Terminal {
    let sandbox = Sandbox::new();
    sandbox.write("project/README", "");
    let mut git = sandbox.command("git");
    assert!(git.args(["init", "-qb", "main", "project"]).status().unwrap().success());
    // Whatever the guard does, this `rm` removes nothing.
    std::fs::create_dir(sandbox.home().join("bin")).unwrap();
    std::os::unix::fs::symlink("/bin/true", sandbox.home().join("bin/rm")).unwrap();
    let mut command = sandbox.interactive();
    command.env("PATH", format!("{}/bin:/usr/bin:/bin", sandbox.home().display()));
    command.env_remove("PS1").current_dir(sandbox.home().join("project"));
    let mut terminal = Terminal::at_prompt(command);
    terminal.enter("rm -r \"$BUILD/\"cache-*");
    terminal.expect("Run it?");
    terminal.send("n");
    terminal.prompt();
    terminal.send("grep --ex\t");
    terminal.expect_on_screen("--extended-regexp");
    terminal
}

fn main() {
    let terminal = session();
    let screen = terminal.emulator.screen();
    let rows = screen.rows(0, COLUMNS).take_while(|row| !row.trim().is_empty()).count() as u16;
    let (width, height) = (f32::from(COLUMNS) * CELL.0 + 2.0 * MARGIN, f32::from(rows) * CELL.1 + 2.0 * MARGIN);
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='{width:.0}' height='{height:.0}' xml:space='preserve' \
        font-family='ui-monospace, Menlo, Consolas, DejaVu Sans Mono, monospace' font-size='14'>\n\
        <rect width='100%' height='100%' rx='6' fill='{BACKGROUND}'/>\n"
    );
    for row in 0..rows {
        let cells: Vec<(u16, &Cell)> =
            (0..COLUMNS).filter_map(|column| Some((column, screen.cell(row, column)?))).collect();
        let is_ink = |cell: &Cell| cell.inverse() || !cell.contents().trim().is_empty();
        for run in cells.chunk_by(|left, right| Style::of(left.1) == Style::of(right.1)) {
            let (Some(first), Some(last)) =
                (run.iter().position(|it| is_ink(it.1)), run.iter().rposition(|it| is_ink(it.1)))
            else {
                continue;
            };
            let (run, Style { mut colour, is_bold, is_inverse }) = (&run[first..=last], Style::of(run[0].1));
            let (x, y, length) =
                (MARGIN + f32::from(run[0].0) * CELL.0, MARGIN + f32::from(row) * CELL.1, run.len() as f32 * CELL.0);
            if is_inverse {
                let _ =
                    writeln!(svg, "<rect x='{x:.1}' y='{y}' width='{length:.1}' height='{}' fill='{colour}'/>", CELL.1);
                colour = BACKGROUND;
            }
            let text: String = run.iter().map(|it| if it.1.has_contents() { it.1.contents() } else { " " }).collect();
            let (text, weight) =
                (text.replace('&', "&amp;").replace('<', "&lt;"), if is_bold { "bold" } else { "normal" });
            let _ = writeln!(
                svg,
                "<text x='{x:.1}' y='{}' textLength='{length:.1}' fill='{colour}' font-weight='{weight}'>{text}</text>",
                y + 14.0
            );
        }
    }
    std::fs::write(concat!(env!("CARGO_MANIFEST_DIR"), "/docs/picture.svg"), svg + "</svg>\n").unwrap();
    println!("{}", terminal.screen().trim_end());
}
