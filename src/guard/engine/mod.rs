//! Walks a command before it runs, threading a [`VarEnv`] through it.

mod builtins;
mod command;
mod elsewhere;
mod flow;
mod outputs;
mod parameters;
mod presence;
mod preview;
#[cfg(test)]
mod quiet_tests;
mod real_state;
mod rulings;
#[cfg(test)]
pub(super) mod tests;
mod words;

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use super::argument::{Argument, Arguments, Form};
use super::judgement::{Cause, Finding, Judgement, Verdict};
use super::look::Sight;
use super::matcher::Places;
use super::policy::{Policy, Rules};
use super::var_env::{Entry, Folder, Safety, Seed, VarEnv};
use crate::base::{Dialect, Name, limits};
use crate::state::{ExpandedPattern, Origin};
use crate::syntax::{Aliases, FunctionDefinition, Grammar, Input, List, Parser, SyntaxError, TextSource};

pub use preview::Site;

const DEEPEST: u32 = 200;
/// After this many steps, loops over literal words are no longer followed word by word.
const THOROUGH_STEPS: u32 = 20_000;
const MOST_STEPS: u32 = 300_000;
const MOST_FINDINGS: usize = 100;

/// What has to be remembered about a command once it has run.
#[derive(Default)]
pub struct Marks {
    pub at_end: Vec<(Name, Rc<Origin>)>,
    /// What counts if the command is cut short.
    pub at_any_time: BTreeMap<Name, Rc<Origin>>,
    pub positional: Option<Rc<Origin>>,
    /// What counts for any variable that is written, as the name of one was not known.
    pub anywhere: Option<Rc<Origin>>,
}

/// Where a jump lands, and the paths that have jumped there.
struct Landing<'a> {
    breaks: Option<VarEnv<'a>>,
    continues: Option<VarEnv<'a>>,
}

struct Call<'a> {
    name: Name,
    returns: Option<VarEnv<'a>>,
    /// What `local` has hidden.
    hidden: Vec<(Name, Entry)>,
    /// [`Engine::background_pipelines`] when the call began.
    background_pipelines: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stage {
    /// Nothing has run yet.
    BeforeLine,
    /// The arguments are real, and the shell is about to start this very command. Only rules count.
    AtLaunch,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Starter {
    /// The second check will see the real values.
    ThisShell,
    AnotherProgram,
    /// One that takes operands from its input, of which only the first check knows anything.
    InputReader,
}

/// What the analysis may consult.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    /// Also files, and the system's list of users.
    System,
    /// Only the shell's state and the policy. Anything else could block, or be noticed.
    MemoryOnly,
}

pub struct Engine<'a> {
    rules: &'a Rules,
    seed: Seed<'a>,
    env: VarEnv<'a>,
    stage: Stage,
    access: Access,
    sight: Sight<'a>,
    /// Whether paths mean the files of this machine, from the folder that the analysis knows.
    names_real_files: bool,
    /// Where each finding is written. Only a preview keeps these.
    sites: Option<Vec<Option<Site>>>,
    is_explaining: bool,
    judgement: Judgement,
    marks: Marks,
    /// Standard input, and what has been written to standard output so far.
    input: Safety,
    output: Safety,
    /// Functions defined on the way. `None` is one whose body is not certain.
    functions: BTreeMap<Name, Option<Rc<FunctionDefinition>>>,
    aliases: Option<Rc<Aliases>>,
    /// The variables that have been used as arrays.
    arrays: BTreeSet<Name>,
    traps: Vec<Vec<u8>>,
    /// The actions that may run before any command.
    interleaved_traps: BTreeSet<Vec<u8>>,
    /// Whether `lastpipe` may be on.
    may_keep_last_stage: bool,
    loops: Vec<Landing<'a>>,
    calls: Vec<Call<'a>>,
    /// How many other shells this code is inside of.
    shells: u32,
    /// Who starts the command at hand.
    starter: Starter,
    /// How many subshells it is inside of. Outside them, nothing reads its output.
    captures: u32,
    /// Where the shell is if the `cd` that was just met fails.
    folders_before_cd: Vec<Folder>,
    /// How many pipelines in the background it is inside of.
    background_pipelines: u32,
    /// How many loops or brace expressions have been summarised instead of followed.
    summaries: u32,
    depth: u32,
    steps: u32,
    most_steps: u32,
}

impl<'a> Engine<'a> {
    pub fn new(policy: &'a Policy, seed: Seed<'a>) -> Self {
        Engine {
            rules: &policy.0,
            seed,
            env: VarEnv::new(seed, &policy.0),
            stage: Stage::BeforeLine,
            access: Access::System,
            sight: Sight::new(seed.state, None),
            names_real_files: true,
            sites: None,
            is_explaining: false,
            judgement: Judgement::default(),
            marks: Marks::default(),
            input: Safety::Opaque,
            output: Safety::known(b""),
            functions: BTreeMap::new(),
            aliases: seed.state.grammar().aliases,
            arrays: BTreeSet::new(),
            traps: Vec::new(),
            interleaved_traps: BTreeSet::new(),
            may_keep_last_stage: seed.state.has_shell_option(crate::state::ShellOptions::LASTPIPE),
            loops: Vec::new(),
            calls: Vec::new(),
            shells: 0,
            starter: Starter::ThisShell,
            captures: 0,
            folders_before_cd: Vec::new(),
            background_pipelines: 0,
            summaries: 0,
            depth: 0,
            steps: 0,
            most_steps: MOST_STEPS,
        }
    }

    /// Also records what was allowed, and the variables that were read.
    pub fn explaining(self) -> Self {
        Engine { is_explaining: true, ..self }
    }

    /// The first check.
    pub fn judge(mut self, list: &List) -> (Judgement, Marks) {
        self.list(list);
        self.marks.at_end = self.env.unsafe_variables().collect();
        self.marks.positional = match self.env.swap_positional(None) {
            Some(changed) => changed.summary().origin().cloned(),
            None => self.seed.positional_mark.cloned(),
        };
        self.run_traps();
        (self.judgement, self.marks)
    }

    /// The first check, on every command of a script.
    pub fn judge_script(mut self, text: &[u8]) -> Result<Judgement, Box<SyntaxError>> {
        self.script(text)?;
        self.run_traps();
        Ok(self.judgement)
    }

    /// The second check. `patterns` are the pathname patterns that the arguments came from.
    pub fn judge_launch(mut self, argv: &[&[u8]], patterns: &[ExpandedPattern]) -> Judgement {
        self.stage = Stage::AtLaunch;
        let words: Arguments = argv.iter().map(|text| Argument::new(text, Form::Exact)).collect();
        self.utility(&words);
        if !patterns.is_empty() {
            // No single file says "everything in this folder", so the patterns are put to the rules as well.
            let mut plain = std::mem::take(&mut self.judgement);
            self.utility(&as_written(&words, patterns));
            let is_kept = |found: &Finding| {
                matches!(found.cause, Cause::Rule(_)) || plain.findings.iter().any(|it| it.cause == found.cause)
            };
            self.judgement.findings.retain(is_kept);
            plain.findings.retain(|found| self.judgement.findings.iter().all(|it| it.cause != found.cause));
            self.judgement.findings.extend(plain.findings);
        }
        self.judgement
    }

    /// The second check, on a file that is about to be opened for writing.
    pub fn judge_write(mut self, path: &[u8]) -> Judgement {
        self.stage = Stage::AtLaunch;
        self.write(Argument::new(path, Form::Exact));
        self.judgement
    }

    /// Parses as the shell would, one command at a time, so that aliases defined on the way apply.
    fn script(&mut self, text: &[u8]) -> Result<(), Box<SyntaxError>> {
        let (mut input, mut source) = (Input::default(), TextSource(text));
        self.steps = self.steps.saturating_add((text.len() / 64) as u32);
        let first_finding = self.judgement.findings.len();
        while self.steps <= self.most_steps {
            // The text may turn `extglob` on or off, and `!(list)` read as commands hides nothing.
            let grammar = Grammar { aliases: self.aliases.clone(), dialect: self.dialect(), ..Grammar::default() };
            match Parser::new(&mut input, &mut source, &grammar).next_command()? {
                Some(list) => self.list(&list),
                None => return Ok(()),
            }
            self.forget_sites(first_finding);
        }
        self.run_out("It is too large to analyse", &[]);
        Ok(())
    }

    /// A trap runs later, and sees the variables as the command leaves them.
    fn run_traps(&mut self) {
        while let Some(action) = self.traps.pop() {
            self.deeper(|engine| drop(engine.script(&action)));
        }
    }

    /// Runs one step of the analysis, or asks if that would be one too many.
    fn deeper(&mut self, step: impl FnOnce(&mut Self)) {
        self.steps = self.steps.saturating_add(1);
        if self.depth >= DEEPEST || self.steps > self.most_steps {
            self.run_out(
                if self.steps > self.most_steps {
                    "It is too large to analyse"
                } else {
                    "It is nested too deeply to analyse"
                },
                &[],
            );
            return self.env.cloud();
        }
        self.depth += 1;
        limits::with_stack(self.depth, || step(self));
        self.depth -= 1;
    }

    /// A preview has fewer steps than the real check, which may well get through.
    fn run_out(&mut self, reason: &str, words: &[Argument]) {
        if self.most_steps == MOST_STEPS {
            self.give_up(reason, words);
        }
    }

    fn give_up(&mut self, reason: &str, words: &[Argument]) {
        let words =
            if words.is_empty() { vec![Argument::new(b"(the whole command)", Form::Opaque)] } else { words.into() };
        self.find(Finding {
            verdict: Verdict::Ask,
            cause: Cause::Limit,
            reason: reason.into(),
            words,
            instead: None,
            risky_word: None,
            stake: None,
        });
    }

    fn find(&mut self, finding: Finding) {
        let list =
            if finding.verdict == Verdict::Allow { &mut self.judgement.allowed } else { &mut self.judgement.findings };
        // A deny is never crowded out.
        let has_room = list.len() < MOST_FINDINGS || list.iter().all(|known| known.verdict < finding.verdict);
        if has_room && !list.contains(&finding) {
            list.push(finding);
        }
    }

    /// Another shell may be any shell, so its code is read with every extension.
    fn dialect(&self) -> Dialect {
        if self.shells == 0 { self.seed.state.dialect() } else { Dialect::Mxsh }
    }

    fn places(&self) -> Places<'_> {
        if self.env.is_remote() {
            let cwd = self.env.cwd().or(Some(elsewhere::REMOTE_FOLDER));
            return Places { cwd, home: Some(elsewhere::REMOTE_HOME), input: self.input.text() };
        }
        // A rule about `~` means the real home, whatever the command has done to `HOME`.
        Places {
            input: self.input.text(),
            cwd: self.env.cwd(),
            home: self.seed.state.variables.get(Name::HOME).filter(|home| !home.is_empty()),
        }
    }

    /// Runs `step` in a subshell, and gives its output.
    fn isolated(&mut self, step: impl FnOnce(&mut Self)) -> Safety {
        let (env, functions, aliases) = (self.env.clone(), self.functions.clone(), self.aliases.clone());
        let (output, marks) =
            (std::mem::replace(&mut self.output, Safety::known(b"")), std::mem::take(&mut self.marks));
        let (loops, traps) = (std::mem::take(&mut self.loops), std::mem::take(&mut self.traps));
        let call = self.calls.last_mut().map(|call| (call.returns.take(), std::mem::take(&mut call.hidden)));
        self.captures += 1;
        step(self);
        self.captures -= 1;
        self.folders_before_cd.clear();
        self.run_traps();
        if let Some((current, saved)) = self.calls.last_mut().zip(call) {
            (current.returns, current.hidden) = saved;
        }
        (self.env, self.functions, self.aliases, self.marks, self.loops, self.traps) =
            (env, functions, aliases, marks, loops, traps);
        std::mem::replace(&mut self.output, output)
    }

    fn print(&mut self, text: &Safety) {
        self.output = self.output.concat(text);
    }
}

/// Puts each pattern back in the place of the paths that it matched.
fn as_written(mut words: &[Argument], patterns: &[ExpandedPattern]) -> Arguments {
    let mut written = Arguments::new();
    for pattern in patterns {
        let mut operands = usize::from(written.is_empty())..words.len();
        if let Some(at) = operands.find(|&at| words[at].text[..] == pattern.first_path) {
            written.extend(words[..at].iter().cloned().chain([Argument::new(&pattern.text, Form::Pattern)]));
            words = words.get(at + pattern.paths..).unwrap_or_default();
        }
    }
    written.extend(words.iter().cloned());
    written
}
