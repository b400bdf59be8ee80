//! Expanding the line in place: history, aliases, tildes and the shell's word expansions.

use super::{BELL, Command, Editing, Mode, Request, Stop, file_names, words};
use crate::base::{Fields, quote};
use crate::exec::Executor;
use crate::exec::history::expansion::Expansion;
use crate::expand::{ExpansionMode, tilde_value};
use crate::keymap::Function::*;
use crate::repl::editor::text;
use crate::repl::editor::word_context::WordContext;
use crate::state::{ControlFlow, Options};
use crate::syntax::{self, parse_all};

impl Editing {
    pub(super) fn expand(&mut self, shell: &mut Executor, command: &Command) -> Option<Request> {
        let function = command.function;
        match function {
            TildeExpand | ViTildeExpand => {
                let place = file_names::word_at(self.text(), self.cursor()).0;
                let user = self.text()[place.clone()].strip_prefix('~')?.split('/').next()?;
                let Some(home) = tilde_value(&shell.state, &text::to_bytes(user)) else { return BELL };
                let (home, rest) = (quote::backslashed(&home), &self.text()[place.start + 1 + user.len()..place.end]);
                self.line.replace(place, &(home + rest));
                if function == ViTildeExpand && self.mode == Mode::ViCommand {
                    self.mode = Mode::ViInsert;
                }
            }
            SpellCorrectWord => {
                let (place, word) = file_names::word_at(self.text(), self.cursor());
                let Some(corrected) = file_names::respelled(shell, &word) else { return BELL };
                self.line.replace(place, &quote::backslashed(&corrected));
            }
            MagicSpace => {
                let outcome = self.expand_history(shell, self.cursor());
                self.line.insert(" ");
                return outcome.err().and(BELL);
            }
            _ => {
                if function != AliasExpandLine
                    && let Err(cause) = self.expand_history(shell, self.text().len())
                {
                    return Some(Request::Stop(Stop::List(vec![cause])));
                }
                if function != HistoryExpandLine {
                    self.expand_aliases(shell);
                }
            }
        }
        None
    }

    fn expand_history(&mut self, shell: &mut Executor, end: usize) -> Result<(), String> {
        let (earlier, line) = (text::to_bytes(&self.earlier), text::to_bytes(&self.text()[..end]));
        if let Some(Expansion::Run(expanded) | Expansion::Print(expanded)) = shell.expand_history(&earlier, &line)? {
            self.line.replace(0..end, text::from_bytes(&expanded).trim_end_matches('\n'));
        }
        Ok(())
    }

    fn expand_aliases(&mut self, shell: &Executor) {
        let (line, mut expanded, mut end, mut follows_blank) = (self.text(), String::new(), 0, false);
        for place in words::places(line) {
            let context = WordContext::of(&line[..place.start]);
            let is_name = follows_blank || context.words.is_empty() && !context.is_redirected;
            let alias = shell.state.definitions.alias(&text::to_bytes(&line[place.clone()])).filter(|_| is_name);
            follows_blank = alias.as_ref().is_some_and(|it| it.ends_with(b" "));
            if let Some(alias) = alias {
                expanded = expanded + &line[end..place.start] + &text::from_bytes(alias);
                end = place.end;
            }
        }
        if end > 0 {
            expanded += &line[end..];
            self.line.replace(0..line.len(), &expanded);
        }
    }

    /// `shell-expand-line`. Patterns stay as they are, and quotes go.
    pub fn expand_as_the_shell_does(&mut self, shell: &mut Executor) -> Result<(), ControlFlow> {
        if let Err(cause) = self.expand_history(shell, self.text().len()) {
            shell.report(cause);
            return Ok(());
        }
        self.expand_aliases(shell);
        let (line, mut expanded, mut end) = (self.text(), String::new(), 0);
        let commands =
            words::places(line).into_iter().filter_map(|place| as_argument(shell, &text::to_bytes(&line[place])));
        let commands = syntax::List(commands.flat_map(|list| list.0).collect());
        if !shell.passes_first_check(&commands)? {
            return Ok(());
        }
        for place in words::places(line) {
            expanded += &line[end..place.start];
            end = place.end;
            let word = &line[place];
            match expand_word(shell, &text::to_bytes(word))? {
                Some(fields) => expanded += &text::from_bytes(&fields),
                None => expanded += word,
            }
        }
        expanded += &line[end..];
        self.line.replace(0..line.len(), &expanded);
        Ok(())
    }
}

/// The fields with a space between them, or `None` for what is no whole word.
fn expand_word(shell: &mut Executor, text: &[u8]) -> Result<Option<Vec<u8>>, ControlFlow> {
    let Some(list) = as_argument(shell, text) else { return Ok(None) };
    let Some(word) = first_argument(&list) else { return Ok(None) };
    let (mut fields, globbing) = (Fields::default(), shell.state.options & Options::NOGLOB);
    // A command substitution in the word needs its own patterns expanded.
    let has_commands = text.contains(&b'`') || text.windows(2).any(|it| it == b"$(");
    let mode = if has_commands { ExpansionMode::Text } else { ExpansionMode::Argument };
    shell.state.options.set(Options::NOGLOB, !has_commands || !globbing.is_empty());
    let outcome = shell.expand_aside(|shell| match mode {
        ExpansionMode::Text => shell.expander().string(word, mode).map(|text| fields.push(&text)),
        _ => shell.expander().fields(word, mode, &mut fields),
    });
    shell.state.options = (shell.state.options - Options::NOGLOB) | globbing;
    outcome?;
    let joined = fields.iter().collect::<Vec<_>>().join(&b' ');
    let is_split = has_commands && !text.contains(&b'"');
    Ok(Some(joined.into_iter().map(|byte| if is_split && byte == b'\n' { b' ' } else { byte }).collect()))
}

/// A command that expands `word` and does nothing else.
fn as_argument(shell: &Executor, word: &[u8]) -> Option<syntax::List> {
    parse_all(&[b": ", word].concat(), &shell.state.grammar()).ok()
}

fn first_argument(list: &syntax::List) -> Option<&syntax::Word> {
    let syntax::Command::Simple(command) = list.0.first()?.first.commands.first()? else { return None };
    command.words.get(1)
}
