//! The editor as `read -e` uses it.

use std::time::Instant;

use nix::sys::signal::{SIGINT, killpg};
use nix::unistd::getpgrp;

use super::editing::{ReplyRules, Stop};
use super::shown_prompt::ShownPrompt;
use super::{Editor, can_edit, columns, text};
use crate::exec::{Executor, Reply, ReplyRequest};
use crate::repl::prompt::Prompt;
use crate::state::ControlFlow;
use crate::syntax::FdNumber;
use crate::sys::{OpenMode, Signal};

/// Each reply has an editor of its own, since the prompt's may be in the middle of a line.
pub fn edit_reply(shell: &mut Executor, request: &ReplyRequest<'_>) -> Result<Option<Reply>, ControlFlow> {
    let Some(mut editor) = can_edit(shell).then(Editor::new).flatten() else { return Ok(None) };
    crate::builtins::inputrc::read_once(shell);
    let prompt = Prompt::plain(request.prompt);
    if !request.is_silent {
        // What a script printed as a question would be cleared with the cursor's row.
        let spaces = " ".repeat(columns(shell));
        shell.write_error(format!("{spaces}\r").as_bytes());
        return editor.reply(shell, request, &prompt);
    }
    let Ok(nowhere) = shell.state.open(b"/dev/null", OpenMode::ReadWrite) else { return Ok(None) };
    editor.greeting = prompt.styled();
    editor.unseen_screen =
        shell.with_descriptors([(FdNumber::STDERR, nowhere)], |shell| shell.state.fds.file(FdNumber::STDERR));
    editor.reply(shell, request, &prompt)
}

impl Editor {
    fn reply(
        &mut self,
        shell: &mut Executor,
        request: &ReplyRequest<'_>,
        prompt: &Prompt,
    ) -> Result<Option<Reply>, ControlFlow> {
        let shown = ShownPrompt::new(prompt);
        let deadline = request.timeout.and_then(|timeout| Instant::now().checked_add(timeout));
        let rules = ReplyRules { delimiter: request.delimiter, most_characters: request.most_characters };
        self.dispatcher.keyboard.wake_at(deadline);
        self.dispatcher.editing.start_reply(shell, &text::from_bytes(request.initial), rules);
        loop {
            shell.check_signals()?;
            let Some(stop) = self.edit(shell, &shown) else { return Ok(None) };
            let line = self.dispatcher.editing.text().to_owned();
            match stop {
                Stop::Accept => return Ok(Some(Reply::Entered(text::to_bytes(&line)))),
                Stop::EndOfFile => return Ok(Some(Reply::EndOfFile)),
                Stop::HangUp => return Err(ControlFlow::Killed(Signal::HUP)),
                // The terminal would have sent it to all of the foreground job.
                Stop::Interrupt => {
                    let _ = killpg(getpgrp(), SIGINT);
                    shown.start_afresh();
                }
                Stop::Signal if deadline.is_some_and(|deadline| Instant::now() >= deadline) => {
                    if !request.is_silent {
                        shell.write_error((shown.last_line().drawing + &text::pictured(&line)).as_bytes());
                    }
                    return Ok(Some(Reply::TimedOut(text::to_bytes(&line))));
                }
                stop => self.attend(shell, stop, &shown)?,
            }
        }
    }
}
