//! Functions that come down to another function, another key or a command.

use super::{BELL, Command, Editing, Request};
use crate::exec::Executor;
use crate::keymap::ESCAPE;
use crate::keymap::Function::*;

impl Command {
    /// readline has several names for some functions, and names for what vi tells apart by the key.
    pub(super) fn in_plain_form(self) -> Command {
        let (function, key) = match self.function {
            BackwardByte | ViOverstrikeDelete => (BackwardChar, None),
            ForwardByte => (ForwardChar, None),
            InsertLastArgument => (YankLastArg, None),
            OldMenuComplete => (MenuComplete, None),
            TabInsert => (SelfInsert, Some("\t")),
            ViBackToIndent => (ViFirstPrint, None),
            ViBackwardWord | ViSmallB => (ViPrevWord, Some("b")),
            ViBackwardBigword | ViBigB => (ViPrevWord, Some("B")),
            ViForwardWord | ViSmallF => (ViNextWord, Some("w")),
            ViForwardBigword | ViBigF => (ViNextWord, Some("W")),
            ViSmallE => (ViEndWord, Some("e")),
            ViEndBigword | ViBigE => (ViEndWord, Some("E")),
            ViEditAndExecuteCommand => (EditAndExecuteCommand, None),
            ViOverstrike => return Command { function: ViChangeChar, character: self.key.clone(), ..self },
            ViUndo => (Undo, None),
            ViYankPop => (YankPop, None),
            _ => return self,
        };
        Command { function, key: key.map_or(self.key, String::from), ..self }
    }

    pub(super) fn as_shell_command(&self) -> &'static str {
        match (self.function, self.has_argument()) {
            (DumpFunctions, false) => "\\command bind -P",
            (DumpFunctions, true) => "\\command bind -p",
            (DumpMacros, false) => "\\command bind -S",
            (DumpMacros, true) => "\\command bind -s",
            (DumpVariables, false) => "\\command bind -V",
            (DumpVariables, true) => "\\command bind -v",
            _ => concat!("\\command echo mxsh ", env!("CARGO_PKG_VERSION")),
        }
    }
}

impl Editing {
    pub(super) fn pass_key_on(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        match command.function {
            // It is what capitals after Esc are bound to.
            DoLowercaseVersion if command.letter().is_uppercase() => {
                Some(Request::Play([vec![ESCAPE], command.key.to_lowercase().into_bytes()].concat()))
            }
            ArrowKeyPrefix => {
                let arrows = [("A", PreviousHistory), ("B", NextHistory), ("C", ForwardChar), ("D", BackwardChar)];
                let function = arrows.iter().find(|it| it.0.eq_ignore_ascii_case(&command.character))?.1;
                self.perform(shell, &Command { function, ..command.clone() })
            }
            // The decoder takes pastes and whole control sequences before any binding sees them.
            SkipCsiSequence | BracketedPasteBegin => None,
            _ => BELL,
        }
    }
}
