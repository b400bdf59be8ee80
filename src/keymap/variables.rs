//! readline's variables. `editing-mode` and `keymap` are not here, since they follow the shell's options.

use std::collections::BTreeMap;

macro_rules! variables {
    ($(#[$doc:meta])* $kind:ident: $value:ty { $($variable:ident $name:literal $default:expr,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum $kind {
            $($variable,)*
        }

        impl $kind {
            pub const ALL: &[$kind] = &[$($kind::$variable,)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($kind::$variable => $name,)*
                }
            }

            pub fn named(name: &[u8]) -> Option<$kind> {
                $kind::ALL.iter().copied().find(|it| it.name().as_bytes().eq_ignore_ascii_case(name))
            }

            fn default_value(self) -> $value {
                match self {
                    $($kind::$variable => $default,)*
                }
            }
        }
    };
}

variables! {
    /// A variable that is on or off.
    Switch: bool {
        BindTtySpecialChars "bind-tty-special-chars" true,
        BlinkMatchingParen "blink-matching-paren" false,
        ByteOriented "byte-oriented" false,
        ColoredCompletionPrefix "colored-completion-prefix" false,
        ColoredStats "colored-stats" false,
        CompletionIgnoreCase "completion-ignore-case" false,
        CompletionMapCase "completion-map-case" false,
        ConvertMeta "convert-meta" false,
        DisableCompletion "disable-completion" false,
        EchoControlCharacters "echo-control-characters" true,
        EnableActiveRegion "enable-active-region" true,
        EnableBracketedPaste "enable-bracketed-paste" true,
        EnableKeypad "enable-keypad" false,
        EnableMetaKey "enable-meta-key" true,
        ExpandTilde "expand-tilde" false,
        HistoryPreservePoint "history-preserve-point" false,
        HorizontalScrollMode "horizontal-scroll-mode" false,
        InputMeta "input-meta" true,
        MarkDirectories "mark-directories" true,
        MarkModifiedLines "mark-modified-lines" false,
        MarkSymlinkedDirectories "mark-symlinked-directories" false,
        MatchHiddenFiles "match-hidden-files" true,
        MenuCompleteDisplayPrefix "menu-complete-display-prefix" false,
        MetaFlag "meta-flag" true,
        OutputMeta "output-meta" true,
        PageCompletions "page-completions" true,
        PreferVisibleBell "prefer-visible-bell" true,
        PrintCompletionsHorizontally "print-completions-horizontally" false,
        RevertAllAtNewline "revert-all-at-newline" false,
        ShowAllIfAmbiguous "show-all-if-ambiguous" false,
        ShowAllIfUnmodified "show-all-if-unmodified" false,
        ShowModeInPrompt "show-mode-in-prompt" false,
        SkipCompletedText "skip-completed-text" false,
        VisibleStats "visible-stats" false,
    }
}

variables! {
    /// A variable that holds an integer.
    Number: i32 {
        CompletionDisplayWidth "completion-display-width" -1,
        CompletionPrefixDisplayLength "completion-prefix-display-length" 0,
        CompletionQueryItems "completion-query-items" 100,
        HistorySize "history-size" 0,
        KeyseqTimeout "keyseq-timeout" 500,
    }
}

variables! {
    /// A variable that holds bytes, with the escapes of the key notation already replaced.
    Text: &'static str {
        ActiveRegionEndColor "active-region-end-color" "",
        ActiveRegionStartColor "active-region-start-color" "",
        BellStyle "bell-style" "audible",
        CommentBegin "comment-begin" "#",
        EmacsModeString "emacs-mode-string" "@",
        IsearchTerminators "isearch-terminators" "",
        ViCmdModeString "vi-cmd-mode-string" "(cmd)",
        ViInsModeString "vi-ins-mode-string" "(ins)",
    }
}

/// Holds only what the user has set, so a new one allocates nothing.
#[derive(Clone, Default)]
pub struct ReadlineVariables {
    switches: BTreeMap<Switch, bool>,
    numbers: BTreeMap<Number, i32>,
    texts: BTreeMap<Text, Box<[u8]>>,
}

impl ReadlineVariables {
    pub fn is_on(&self, switch: Switch) -> bool {
        self.chosen_switch(switch).unwrap_or(switch.default_value())
    }

    pub fn number(&self, number: Number) -> i32 {
        self.chosen_number(number).unwrap_or(number.default_value())
    }

    pub fn text(&self, text: Text) -> &[u8] {
        self.chosen_text(text).unwrap_or(text.default_value().as_bytes())
    }

    /// `None` until the user sets it, for where the editor's own default is not readline's.
    pub fn chosen_switch(&self, switch: Switch) -> Option<bool> {
        self.switches.get(&switch).copied()
    }

    pub fn chosen_number(&self, number: Number) -> Option<i32> {
        self.numbers.get(&number).copied()
    }

    pub fn chosen_text(&self, text: Text) -> Option<&[u8]> {
        self.texts.get(&text).map(|value| &**value)
    }

    pub fn set_switch(&mut self, switch: Switch, is_on: bool) {
        match switch {
            // Two names for one thing.
            Switch::InputMeta | Switch::MetaFlag => {
                self.switches.extend([(Switch::InputMeta, is_on), (Switch::MetaFlag, is_on)])
            }
            _ => drop(self.switches.insert(switch, is_on)),
        }
    }

    pub fn set_number(&mut self, number: Number, value: i32) {
        self.numbers.insert(number, value);
    }

    pub fn set_text(&mut self, text: Text, value: &[u8]) {
        self.texts.insert(text, value.into());
    }
}
