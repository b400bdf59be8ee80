//! A prompt is sent whole once. rustyline knows only its last line, and repaints only what that line draws.

use std::borrow::Cow;
use std::cell::Cell;

use super::text;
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
}

#[derive(Default)]
struct Forms {
    whole: String,
    drawing: String,
    visible: String,
}

impl Forms {
    fn new(prompt: &Prompt, colours: &[u8]) -> Forms {
        let lossy = |text: Vec<u8>| String::from_utf8_lossy(&text).into_owned();
        let drawing = lossy([colours, &prompt.drawing()].concat());
        Forms { whole: lossy(prompt.styled()), drawing, visible: lossy(prompt.visible()) }
    }
}

impl ShownPrompt {
    pub fn new(prompt: &Prompt) -> ShownPrompt {
        let (above, last) = prompt.split_last_line();
        ShownPrompt { above: Forms::new(&above, &[]), last: Forms::new(&last, &above.colours()), due: Cell::default() }
    }

    /// As it takes up room, and as it is styled.
    pub fn last_line(&self) -> (String, String) {
        (self.last.visible.clone(), self.last.drawing.clone())
    }

    /// The screen was cleared, or something was printed below the prompt.
    pub fn start_afresh(&self) {
        self.due.set(Due::Everything);
    }

    /// Has the lines above the last drawn again, and gives the number of rows that they now have on the screen.
    pub fn take_back(&self, columns: usize) -> usize {
        if !matches!(self.due.get(), Due::LastLine) {
            return 0;
        }
        self.due.set(Due::Drawing);
        let rows = |line: &str| text::rows(line.char_indices().last().map_or("", |(at, _)| &line[..at]), columns);
        self.above.visible.lines().map(rows).sum()
    }

    /// What to send when rustyline paints `line`, which is the last line or what stands in for it.
    pub fn paint<'a>(&self, line: &'a str) -> Cow<'a, str> {
        match (self.due.replace(Due::LastLine), line.strip_suffix(&self.last.drawing)) {
            (Due::LastLine, _) => line.into(),
            (Due::Drawing, _) => [&self.above.drawing, line].concat().into(),
            (Due::Everything, Some(mode)) => [&self.above.whole, mode, &self.last.whole].concat().into(),
            (Due::Everything, None) => [&self.above.whole, line].concat().into(),
        }
    }
}
