//! What each editing function does, by its name.

use super::*;

impl Editing {
    pub(super) fn perform(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        use Function::*;
        match command.function {
            AcceptLine | ViEofMaybe => return Some(Request::Stop(Stop::Accept)),
            EditAndExecuteCommand => {
                if let Some(number) = command.argument.digits {
                    let history = &shell.state.history;
                    let index = usize::from(number).checked_sub(history.numbers().start);
                    let Some(index) = index.filter(|&index| index < history.len()) else { return BELL };
                    self.recall(history, Some(index));
                }
                return Some(Request::Stop(Stop::Edit));
            }
            InsertComment => {
                self.comment(
                    &text::from_bytes(shell.state.readline_variables.text(Text::CommentBegin)),
                    command.has_argument() && self.mode == Mode::Emacs,
                );
                return Some(Request::Stop(Stop::Accept));
            }
            OperateAndGetNext => {
                let following = self.recall.index().map(|index| shell.state.history.numbers().start + index + 1);
                self.next_entry = command.argument.digits.map(usize::from).or(following);
                return Some(Request::Stop(Stop::Accept));
            }
            EmacsEditingMode => self.switch_mode(shell, Options::EMACS, Mode::Emacs),
            ViEditingMode => self.switch_mode(shell, Options::VI, Mode::ViInsert),
            OverwriteMode if command.has_argument() => self.is_overwriting = command.signed_count() > 0,
            OverwriteMode => self.is_overwriting = !self.is_overwriting,
            RedrawCurrentLine => return Some(Request::Stop(Stop::Redraw)),
            ClearScreen if command.has_argument() => return Some(Request::Stop(Stop::Redraw)),
            ClearDisplay => return Some(Request::Service(Service::ClearDisplay)),
            NextScreenLine => return Some(Request::Service(Service::MoveByScreenLines(command.signed_count()))),
            PreviousScreenLine => return Some(Request::Service(Service::MoveByScreenLines(-command.signed_count()))),
            StartKbdMacro => return Some(Request::Service(Service::StartRecording)),
            EndKbdMacro => return Some(Request::Service(Service::EndRecording)),
            CallLastKbdMacro => return Some(Request::Service(Service::PlayRecording(command.count()))),
            PrintLastKbdMacro => return Some(Request::Service(Service::PrintRecording)),
            ReReadInitFile => return Some(Request::Stop(Stop::ReadInputrc)),
            DumpFunctions | DumpMacros | DumpVariables | DisplayShellVersion => {
                return Some(Request::Stop(Stop::Report(command.as_shell_command())));
            }
            DoLowercaseVersion | ArrowKeyPrefix | SkipCsiSequence | BracketedPasteBegin | TtyStatus => {
                return self.pass_key_on(shell, command);
            }
            ShellExpandLine => return Some(Request::Stop(Stop::Expand)),
            AliasExpandLine
            | HistoryAndAliasExpandLine
            | HistoryExpandLine
            | MagicSpace
            | SpellCorrectWord
            | TildeExpand
            | ViTildeExpand => return self.expand(shell, command),
            DeleteCharOrList if self.cursor() < self.text().len() => {
                self.change_text(&Command { function: DeleteChar, ..command.clone() })
            }
            CompleteCommand
            | CompleteFilename
            | CompleteHostname
            | CompleteIntoBraces
            | CompleteUsername
            | CompleteVariable
            | DabbrevExpand
            | DeleteCharOrList
            | DynamicCompleteHistory
            | GlobCompleteWord
            | GlobExpandWord
            | GlobListExpansions
            | InsertCompletions
            | MenuComplete
            | MenuCompleteBackward
            | PossibleCommandCompletions
            | PossibleCompletions
            | PossibleFilenameCompletions
            | PossibleHostnameCompletions
            | PossibleUsernameCompletions
            | PossibleVariableCompletions => {
                return self.complete(shell, command);
            }
            NonIncrementalForwardSearchHistory => self.read_pattern(history::Towards::Newer),
            NonIncrementalReverseSearchHistory => self.read_pattern(history::Towards::Older),
            NonIncrementalForwardSearchHistoryAgain => {
                self.search_for_pattern(&shell.state.history, history::Towards::Newer)
            }
            NonIncrementalReverseSearchHistoryAgain => {
                self.search_for_pattern(&shell.state.history, history::Towards::Older)
            }
            BackwardByte
            | ForwardByte
            | InsertLastArgument
            | OldMenuComplete
            | ViBackToIndent
            | ViBackwardBigword
            | ViBackwardWord
            | ViBigB
            | ViBigE
            | ViBigF
            | ViEditAndExecuteCommand
            | ViEndBigword
            | ViForwardBigword
            | ViForwardWord
            | ViOverstrike
            | ViOverstrikeDelete
            | ViSmallB
            | ViSmallE
            | ViSmallF
            | ViUndo
            | ViYankPop
            | TabInsert => {
                return self.perform(shell, &command.clone().in_plain_form());
            }
            Complete if shell.state.readline_variables.is_on(Switch::DisableCompletion) => {
                self.line.insert(&command.key)
            }
            Complete => return Some(Request::Complete),
            ClearScreen => return Some(Request::ClearScreen),
            Abort => {
                self.cancel_command();
                return BELL;
            }
            DigitArgument | UniversalArgument | ViArgDigit => self.cancel_command(),
            ViSuggestedWordMaybe if self.suggestion(shell).is_some() => {
                self.move_or_take_suggestion(shell, &Command { function: ForwardWord, ..command.clone() })
            }
            // With nothing to take, it was Esc with a command close behind.
            ViSuggestedWordMaybe => {
                self.escape(shell);
                return Some(Request::Play(text::to_bytes(&command.key)));
            }

            BackwardChar
            | BackwardWord
            | BeginningOfLine
            | CharacterSearch
            | CharacterSearchBackward
            | EndOfLine
            | ForwardChar
            | ForwardWord
            | ShellBackwardWord
            | ShellForwardWord
            | ViGotoMark
            | ViMatch
            | ViCharSearch
            | ViColumn
            | ViEndWord
            | ViFirstPrint
            | ViNextWord
            | ViPrevWord => self.move_or_take_suggestion(shell, command),

            BackwardDeleteChar
            | BackwardKillLine
            | BackwardKillWord
            | CapitalizeWord
            | DeleteChar
            | DowncaseWord
            | InsertNewline
            | KillLine
            | KillWord
            | QuotedInsert
            | RevertLine
            | SelfInsert
            | TransposeChars
            | TransposeWords
            | Undo
            | UnixLineDiscard
            | UnixWordRubout
            | UpcaseWord
            | Yank
            | YankPop
            | CopyBackwardWord
            | CopyForwardWord
            | CopyRegionAsKill
            | DeleteHorizontalSpace
            | ExchangePointAndMark
            | ForwardBackwardDeleteChar
            | KillRegion
            | KillWholeLine
            | SetMark
            | ShellBackwardKillWord
            | ShellKillWord
            | ShellTransposeWords
            | UnixFilenameRubout
            | ViUnixWordRubout => self.change_text(command),

            BeginningOfHistory
            | DownLineOrHistory
            | EndOfHistory
            | ForwardSearchHistory
            | HistorySearchBackward
            | HistorySearchForward
            | NextHistory
            | PreviousHistory
            | ReverseSearchHistory
            | UpLineOrHistory
            | ViFetchHistory
            | FetchHistory
            | HistorySubstringSearchBackward
            | HistorySubstringSearchForward
            | YankNthArg
            | YankLastArg => self.use_history(shell, command),

            ViAliasMacro | ViAppendEol | ViAppendMode | ViChangeCase | ViChangeChar | ViChangeTo | ViComplete
            | ViDelete | ViDeleteTo | ViInsertBeg | ViInsertionMode | ViMovementMode | ViPut | ViRedo | ViReplace
            | ViRubout | ViSearch | ViSearchAgain | ViSetMark | ViSubst | ViYankArg | ViYankTo => {
                return self.vi_command(shell, command);
            }
        }
        None
    }
}
