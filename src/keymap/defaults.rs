//! The default bindings. A printable character that is not here inserts itself, except in vi's command mode.

use super::Function::{self, *};
use super::Keymap;

/// Each function, with the sequences that call it.
type Table = &'static [(Function, &'static [&'static str])];

pub fn bindings(keymap: Keymap) -> impl Iterator<Item = (&'static [u8], Function)> {
    let tables: &[Table] = match keymap {
        Keymap::Emacs => &[EVERYWHERE, INSERTING, EMACS],
        Keymap::ViInsert => &[EVERYWHERE, INSERTING, VI, VI_INSERT],
        Keymap::ViCommand => &[EVERYWHERE, VI, VI_COMMAND],
    };
    let rows = tables.iter().copied().flatten();
    rows.flat_map(|&(function, sequences)| sequences.iter().map(move |sequence| (sequence.as_bytes(), function)))
}

const EVERYWHERE: Table = &[
    (AcceptLine, &["\n", "\r", "\x1bOM"]),
    (Abort, &["\x07"]),
    (ClearScreen, &["\x0c"]),
    (BackwardChar, &["\x1b[D", "\x1bOD"]),
    (ForwardChar, &["\x1b[C", "\x1bOC"]),
    (BackwardWord, &["\x1b[1;5D", "\x1b[1;3D", "\x1b[5D", "\x1bOd"]),
    (ForwardWord, &["\x1b[1;5C", "\x1b[1;3C", "\x1b[5C", "\x1bOc"]),
    (BeginningOfLine, &["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"]),
    (EndOfLine, &["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"]),
    (UpLineOrHistory, &["\x1b[A", "\x1bOA"]),
    (DownLineOrHistory, &["\x1b[B", "\x1bOB"]),
    (ReverseSearchHistory, &["\x12"]),
    (ForwardSearchHistory, &["\x13"]),
    (DeleteChar, &["\x1b[3~"]),
    (QuotedInsert, &["\x11", "\x16"]),
    (TransposeChars, &["\x14"]),
    (UnixLineDiscard, &["\x15"]),
    (UnixWordRubout, &["\x17"]),
    (Yank, &["\x19"]),
    (Undo, &["\x1f"]),
];

const INSERTING: Table =
    &[(BackwardDeleteChar, &["\x08", "\x7f"]), (Complete, &["\t"]), (EndOfLine, &["\x05"]), (ForwardChar, &["\x06"])];

const EMACS: Table = &[
    (BeginningOfLine, &["\x01"]),
    (BackwardChar, &["\x02"]),
    (BackwardWord, &["\x1bb", "\x1bB", "\x1b\x1b[D"]),
    (ForwardWord, &["\x1bf", "\x1bF", "\x1b\x1b[C"]),
    (CharacterSearch, &["\x1d"]),
    (CharacterSearchBackward, &["\x1b\x1d"]),
    (PreviousHistory, &["\x10"]),
    (NextHistory, &["\x0e"]),
    (BeginningOfHistory, &["\x1b<"]),
    (EndOfHistory, &["\x1b>"]),
    (YankLastArg, &["\x1b.", "\x1b_"]),
    (DeleteChar, &["\x04"]),
    (KillLine, &["\x0b"]),
    (BackwardKillLine, &["\x18\x7f", "\x18\x08"]),
    (KillWord, &["\x1bd", "\x1bD"]),
    (BackwardKillWord, &["\x1b\x7f", "\x1b\x08"]),
    (YankPop, &["\x1by", "\x1bY"]),
    (CapitalizeWord, &["\x1bc", "\x1bC"]),
    (DowncaseWord, &["\x1bl", "\x1bL"]),
    (UpcaseWord, &["\x1bu", "\x1bU"]),
    (TransposeWords, &["\x1bt", "\x1bT"]),
    (InsertNewline, &["\x1b\n", "\x1b\r"]),
    (InsertComment, &["\x1b#"]),
    (EditAndExecuteCommand, &["\x1be", "\x18\x05"]),
    (Undo, &["\x18\x15"]),
    (RevertLine, &["\x1br", "\x1bR"]),
    (Abort, &["\x18\x07", "\x1b\x07"]),
    (ClearScreen, &["\x1b\x0c"]),
    (DigitArgument, &["\x1b-", "\x1b0", "\x1b1", "\x1b2", "\x1b3", "\x1b4"]),
    (DigitArgument, &["\x1b5", "\x1b6", "\x1b7", "\x1b8", "\x1b9"]),
];

const VI: Table = &[(ViMovementMode, &["\x1b"]), (ViEofMaybe, &["\x04"])];

const VI_INSERT: Table = &[(ViSuggestedWordMaybe, &["\x1bf"])];

const VI_COMMAND: Table = &[
    (ViArgDigit, &["1", "2", "3", "4", "5", "6", "7", "8", "9"]),
    (BackwardChar, &["h", "\x08", "\x7f"]),
    (ForwardChar, &["l", " "]),
    (BeginningOfLine, &["0"]),
    (EndOfLine, &["$"]),
    (ViFirstPrint, &["^"]),
    (ViColumn, &["|"]),
    (ViNextWord, &["w", "W"]),
    (ViPrevWord, &["b", "B"]),
    (ViEndWord, &["e", "E"]),
    (ViCharSearch, &["f", "F", "t", "T", ";", ","]),
    (ViInsertionMode, &["i"]),
    (ViInsertBeg, &["I"]),
    (ViAppendMode, &["a"]),
    (ViAppendEol, &["A"]),
    (ViReplace, &["R"]),
    (ViChangeTo, &["c", "C"]),
    (ViDeleteTo, &["d", "D"]),
    (ViYankTo, &["y", "Y"]),
    (ViSubst, &["s", "S"]),
    (ViChangeChar, &["r"]),
    (ViChangeCase, &["~"]),
    (ViDelete, &["x"]),
    (ViRubout, &["X"]),
    (KillLine, &["\x0b"]),
    (ViPut, &["p", "P"]),
    (ViYankArg, &["_"]),
    (ViRedo, &["."]),
    (Undo, &["u"]),
    (RevertLine, &["U"]),
    (UpLineOrHistory, &["k", "-"]),
    (DownLineOrHistory, &["j", "+"]),
    (PreviousHistory, &["\x10"]),
    (NextHistory, &["\x0e"]),
    (ViFetchHistory, &["G"]),
    (ViSearch, &["/", "?"]),
    (ViSearchAgain, &["n", "N"]),
    (ViComplete, &["=", "\\", "*"]),
    (ViAliasMacro, &["@"]),
    (InsertComment, &["#"]),
    (EditAndExecuteCommand, &["v"]),
];
