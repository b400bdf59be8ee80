//! A prompt is sent whole once. After that only its last line is repainted, and only with what that line draws.

use std::cell::Cell;

use super::screen::{Layout, PromptLine};
use crate::repl::prompt::Prompt;

/// What the next paint has to send.
#[derive(Clone, Copy, Default)]
enum Due {
    #[default]
    Everything,
    Drawing,
    LastLine,
}

#[derive(Default)]
pub struct ShownPrompt {
    above: Forms,
    last: Forms,
    due: Cell<Due>,
    /// The width at which the lines above the last are wrapped on the screen.
    columns: Cell<usize>,
}

#[derive(Default)]
struct Forms {
    whole: String,
    drawing: String,
    visible: String,
}

fn lossy(text: Vec<u8>) -> String {
    String::from_utf8_lossy(&text).into_owned()
}

impl Forms {
    fn new(prompt: &Prompt, colours: &[u8]) -> Forms {
        let drawing = lossy([colours, &prompt.drawing()].concat());
        Forms { whole: lossy(prompt.styled()), drawing, visible: lossy(prompt.visible()) }
    }
}

impl ShownPrompt {
    pub fn new(prompt: &Prompt) -> ShownPrompt {
        let (above, last) = prompt.split_last_line();
        ShownPrompt {
            above: Forms::new(&above, &[]),
            last: Forms::new(&last, &above.colours()),
            ..ShownPrompt::default()
        }
    }

    pub fn last_line(&self) -> PromptLine {
        self.last_line_after(b"")
    }

    /// With the text that shows the editing mode.
    pub fn last_line_after(&self, mode: &[u8]) -> PromptLine {
        let mode = Prompt::plain(mode);
        PromptLine {
            visible: lossy(mode.visible()) + &self.last.visible,
            drawing: lossy(mode.styled()) + &self.last.drawing,
        }
    }

    /// Whether more than the last line's drawing has yet to be sent.
    pub fn is_due(&self) -> bool {
        !matches!(self.due.get(), Due::LastLine)
    }

    pub fn visible_above(&self) -> &str {
        &self.above.visible
    }

    pub fn rows_above(&self, columns: usize) -> usize {
        let above = PromptLine { visible: self.above.visible.clone(), drawing: String::new() };
        Layout::after_prompt(&above, columns).height() - 1
    }

    /// The terminal has wrapped its lines anew.
    pub fn rewrap(&self, columns: usize) {
        self.columns.set(columns);
    }

    /// The screen was cleared, or something was printed below the prompt.
    pub fn start_afresh(&self) {
        self.due.set(Due::Everything);
    }

    /// Has the lines above the last drawn again, and gives the number of rows that they now have on the screen.
    pub fn take_back(&self) -> usize {
        if self.is_due() {
            return 0;
        }
        self.due.set(Due::Drawing);
        self.rows_above(self.columns.get())
    }

    /// What to send in order to draw `line`, which is the last line or what stands in for it.
    pub fn paint(&self, line: &str, columns: usize) -> String {
        if self.is_due() {
            self.columns.set(columns);
        }
        match (self.due.replace(Due::LastLine), line.strip_suffix(&self.last.drawing)) {
            (Due::LastLine, _) => line.into(),
            (Due::Drawing, _) => [&self.above.drawing, line].concat(),
            (Due::Everything, Some(mode)) => [&self.above.whole, mode, &self.last.whole].concat(),
            (Due::Everything, None) => [&self.above.whole, line].concat(),
        }
    }
}
