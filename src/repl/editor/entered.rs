//! What the lines of a command that have been entered left on the screen.

use std::rc::Rc;

use super::screen::Layout;
use super::shown_prompt::ShownPrompt;
use super::text;

#[derive(Default)]
pub struct EnteredLines {
    first_prompt: Rc<ShownPrompt>,
    text: String,
    /// With the prompts.
    shown: String,
}

impl EnteredLines {
    pub fn under(first_prompt: Rc<ShownPrompt>) -> EnteredLines {
        EnteredLines { first_prompt, ..EnteredLines::default() }
    }

    pub fn first_prompt(&self) -> Rc<ShownPrompt> {
        self.first_prompt.clone()
    }

    pub fn add(&mut self, prompt: &ShownPrompt, line: &str, further_prompt: &str) {
        self.text += &format!("{line}\n");
        let above = if self.shown.is_empty() { "" } else { prompt.visible_above() };
        self.shown +=
            &format!("{above}{}{}\n", prompt.last_line().visible, line.replace('\n', &format!("\n{further_prompt}")));
    }

    /// Forgets the lines, and gives the rows to erase. There are none if the parser has other text than was entered,
    /// since a command has then run or an expansion has been printed.
    pub fn take_back(&mut self, parsed: &[u8], columns: usize) -> usize {
        let (text, shown) = (std::mem::take(&mut self.text), std::mem::take(&mut self.shown));
        if text::to_bytes(&text) != parsed {
            self.first_prompt.take_back();
            return 0;
        }
        let mut layout = Layout::new(columns);
        layout.add_text(&shown);
        layout.height() - 1 + self.first_prompt.take_back()
    }
}
