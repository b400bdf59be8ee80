//! The editing functions and their names.

macro_rules! functions {
    ($($function:ident $name:literal)*) => {
        /// Something that a key can do to the line.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Function {
            $($function,)*
        }

        impl Function {
            pub const ALL: &[Function] = &[$(Function::$function,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $(Function::$function => $name,)*
                }
            }
        }
    };
}

// The names are readline's. As there, a vi function with several forms tells them apart by the key that called it.
functions! {
    Abort "abort"
    AcceptLine "accept-line"
    BackwardChar "backward-char"
    BackwardDeleteChar "backward-delete-char"
    BackwardKillLine "backward-kill-line"
    BackwardKillWord "backward-kill-word"
    BackwardWord "backward-word"
    BeginningOfHistory "beginning-of-history"
    BeginningOfLine "beginning-of-line"
    CapitalizeWord "capitalize-word"
    CharacterSearch "character-search"
    CharacterSearchBackward "character-search-backward"
    ClearScreen "clear-screen"
    Complete "complete"
    DeleteChar "delete-char"
    DigitArgument "digit-argument"
    DowncaseWord "downcase-word"
    EditAndExecuteCommand "edit-and-execute-command"
    EndOfHistory "end-of-history"
    EndOfLine "end-of-line"
    ForwardChar "forward-char"
    ForwardSearchHistory "forward-search-history"
    ForwardWord "forward-word"
    HistorySearchBackward "history-search-backward"
    HistorySearchForward "history-search-forward"
    InsertComment "insert-comment"
    KillLine "kill-line"
    KillWord "kill-word"
    NextHistory "next-history"
    PreviousHistory "previous-history"
    QuotedInsert "quoted-insert"
    ReverseSearchHistory "reverse-search-history"
    RevertLine "revert-line"
    SelfInsert "self-insert"
    TransposeChars "transpose-chars"
    TransposeWords "transpose-words"
    Undo "undo"
    UnixLineDiscard "unix-line-discard"
    UnixWordRubout "unix-word-rubout"
    UpcaseWord "upcase-word"
    Yank "yank"
    YankLastArg "yank-last-arg"
    YankPop "yank-pop"

    ViAppendEol "vi-append-eol"
    ViAppendMode "vi-append-mode"
    ViArgDigit "vi-arg-digit"
    ViChangeCase "vi-change-case"
    ViChangeChar "vi-change-char"
    ViChangeTo "vi-change-to"
    ViCharSearch "vi-char-search"
    ViColumn "vi-column"
    ViComplete "vi-complete"
    ViDelete "vi-delete"
    ViDeleteTo "vi-delete-to"
    ViEndWord "vi-end-word"
    ViEofMaybe "vi-eof-maybe"
    ViFetchHistory "vi-fetch-history"
    ViFirstPrint "vi-first-print"
    ViInsertBeg "vi-insert-beg"
    ViInsertionMode "vi-insertion-mode"
    ViMovementMode "vi-movement-mode"
    ViNextWord "vi-next-word"
    ViPrevWord "vi-prev-word"
    ViPut "vi-put"
    ViRedo "vi-redo"
    ViReplace "vi-replace"
    ViRubout "vi-rubout"
    ViSearch "vi-search"
    ViSearchAgain "vi-search-again"
    ViSubst "vi-subst"
    ViYankArg "vi-yank-arg"
    ViYankTo "vi-yank-to"

    // readline has nothing like these.
    DownLineOrHistory "down-line-or-history"
    InsertNewline "insert-newline"
    UpLineOrHistory "up-line-or-history"
    ViAliasMacro "vi-alias-macro"
    ViSuggestedWordMaybe "vi-suggested-word-maybe"
}

impl Function {
    pub fn named(name: &[u8]) -> Option<Function> {
        Function::ALL.iter().copied().find(|function| function.name().as_bytes().eq_ignore_ascii_case(name))
    }
}
