//! The guard's two checks, and what follows from their verdicts.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::rc::Rc;
use std::time::Duration;

use super::{Executor, Tail};
use crate::base::{ExitStatus, Name, base_name};
use crate::guard::{Engine, Finding, Judgement, Marks, Policy, PolicyError, Seed, Seen, Site, Verdict, is_rm};
use crate::state::{
    CommandOutcome, CommandSearch, ControlFlow, ExecutionContextKind, OpenFile, Options, Origin, ProcessScope, Value,
    Variable,
};
use crate::syntax::List;
use crate::sys::{Event, Inheritance};

/// An answer to the guard's question.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// Do not run it.
    No,
    /// Run it.
    Yes,
    /// Run it, and do not ask about the same again in this session.
    Always,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Decision {
    Answered(Answer),
    /// The line goes on, with its `rm` moving files to the trash.
    Trashed,
    NobodyToAsk,
    Denied,
}

impl Decision {
    pub fn word(self) -> &'static str {
        match self {
            Decision::Answered(Answer::Yes) => "approved",
            Decision::Answered(Answer::Always) => "always",
            Decision::Answered(Answer::No) => "refused",
            Decision::Trashed => "trashed",
            Decision::NobodyToAsk => "unanswered",
            Decision::Denied => "denied",
        }
    }
}

pub struct Guard {
    policy: Policy,
    /// A script cannot turn off a guard that was given a policy.
    is_locked: bool,
    /// The file whose edits take effect at the next prompt, and whether `policy` came from it.
    file: Option<(PathBuf, bool)>,
    /// The last complaint about that file, so that it is made once.
    complaint: Option<PolicyError>,
    /// What has been approved for the line that is running.
    approved: Vec<Finding>,
    /// What was answered with the trash, in the line that is running. It approves no real removal.
    trashed: Vec<Finding>,
    seen: Seen,
    is_running_line: bool,
    always: BTreeSet<String>,
    /// The pipe by which subshells tell the shell of an "always".
    always_pipe: Option<(Rc<OpenFile>, Rc<OpenFile>)>,
    positional_mark: Option<Rc<Origin>>,
}

impl Guard {
    pub fn new(policy: Policy) -> Guard {
        Guard {
            policy,
            is_locked: false,
            file: None,
            complaint: None,
            approved: Vec::new(),
            trashed: Vec::new(),
            seen: Seen::default(),
            is_running_line: false,
            always: BTreeSet::new(),
            always_pipe: None,
            positional_mark: None,
        }
    }

    /// Keeps scripts from turning the guard off.
    pub fn lock(&mut self) {
        self.is_locked = true;
    }

    /// Takes up edits of the file that the policy came from.
    pub fn follow(&mut self, path: PathBuf) {
        self.file = Some((path, true));
    }

    /// Loads a file in the policy's place at the next chance, and then follows it.
    pub fn load_later(&mut self, path: PathBuf) {
        self.file = Some((path, false));
    }
}

impl Executor {
    pub fn start_guard(&mut self) -> Result<(), PolicyError> {
        if self.guard.is_none() {
            let guard = self.driver().make_guard(&self.state)?;
            self.install_guard(guard);
        }
        Ok(())
    }

    pub fn is_guard_locked(&self) -> bool {
        self.guard.as_ref().is_some_and(|guard| guard.is_locked)
    }

    pub fn install_guard(&mut self, mut guard: Guard) {
        let out_of_the_way = |file: Rc<OpenFile>| {
            Some(self.state.fds.own(self.state.runtime.duplicate(file.fd, 20, Inheritance::Private).ok()?))
        };
        let pipe = self.state.is_interactive().then(|| self.state.fds.pipe().ok()).flatten();
        guard.always_pipe = pipe.and_then(|(reader, writer)| out_of_the_way(reader).zip(out_of_the_way(writer)));
        self.guard = Some(Box::new(guard));
        self.state.options |= Options::GUARD;
        if self.state.is_interactive() {
            self.refresh_policy();
        }
    }

    /// Takes up an edit of the policy. A broken one is reported, and the last good one stays.
    pub fn refresh_policy(&mut self) {
        let Some(guard) = self.guard.as_mut().filter(|_| self.state.options.contains(Options::GUARD)) else { return };
        let Some((path, is_loaded)) = &mut guard.file else { return };
        if !guard.is_locked && path.symlink_metadata().is_err() {
            if std::mem::take(is_loaded) {
                guard.policy = Policy::built_in();
            }
            return guard.complaint = None;
        }
        if *is_loaded && guard.complaint.is_none() && !guard.policy.is_stale() {
            return;
        }
        match Policy::load(path) {
            Ok(policy) => (guard.policy, *is_loaded, guard.complaint) = (policy, true, None),
            Err(error) if guard.complaint.as_ref() == Some(&error) => {}
            Err(error) => {
                let kept = if *is_loaded { "the last good policy" } else { "the built-in policy" };
                guard.complaint = Some(error.clone());
                self.report(format_args!("{error}; keeping {kept}"));
            }
        }
    }

    pub fn engine(&self) -> Option<Engine<'_>> {
        let guard = self.guard.as_ref()?;
        Some(
            Engine::new(&guard.policy, Seed { state: &self.state, positional_mark: guard.positional_mark.as_ref() })
                .remembering(&guard.seen),
        )
    }

    /// What the first check would ask about first, or deny. Nothing runs, and no file is looked at.
    #[cfg_attr(not(feature = "editor"), allow(dead_code))]
    pub fn preview_question(&mut self, list: &List) -> Option<(Finding, Option<Site>)> {
        let (judgement, sites) = self.engine()?.preview(list);
        let verdict = judgement.verdict();
        if verdict == Verdict::Ask {
            self.collect_always();
        }
        let always = &self.guard.as_ref()?.always;
        judgement.findings.into_iter().zip(sites).find(|(finding, _)| {
            finding.verdict == verdict && (verdict == Verdict::Deny || !always.contains(&finding.fingerprint()))
        })
    }

    /// Whether the first check has been passed, so that a question comes from the second.
    pub fn is_running_line(&self) -> bool {
        self.guard.as_ref().is_some_and(|guard| guard.is_running_line)
    }

    /// The first check. A line that it stops runs no part of itself.
    #[inline(never)]
    pub(super) fn run_guarded(&mut self, list: &List, tail: Tail) -> CommandOutcome {
        // A line that runs inside another leaves that one's answer standing.
        let outer = self.guard.as_ref().map_or(0, |guard| guard.trashed.len());
        let outcome = self.check_and_run(list, tail);
        self.guard.iter_mut().for_each(|guard| guard.trashed.truncate(outer));
        outcome
    }

    /// Whether this program is an `rm` that the user has sent to the trash.
    #[inline]
    pub(super) fn goes_to_trash(&self, name: &[u8]) -> bool {
        self.guard.as_ref().is_some_and(|guard| !guard.trashed.is_empty() && is_rm(name))
    }

    /// Before a prompt. An answer given to a hook or a key binding has no line whose end would drop it.
    pub fn forget_trash_answer(&mut self) {
        self.guard.iter_mut().for_each(|guard| guard.trashed.clear());
    }

    fn check_and_run(&mut self, list: &List, tail: Tail) -> CommandOutcome {
        self.guard.iter_mut().for_each(|guard| guard.seen = Seen::default());
        let Some((judgement, marks)) = self.engine().map(|engine| engine.judge(list)) else {
            return self.run_list(list, tail);
        };
        self.state.calls.set_line(list.first_line().unwrap_or(self.state.calls.line()));
        self.guard.iter_mut().for_each(|guard| (guard.approved, guard.is_running_line) = (Vec::new(), false));
        if !self.settle(judgement)? {
            self.state.last_status = ExitStatus::NOT_EXECUTABLE;
            return self.conclude(ExitStatus::NOT_EXECUTABLE);
        }
        self.guard.iter_mut().for_each(|guard| guard.is_running_line = true);
        let Marks { at_end, at_any_time, positional, anywhere } = marks;
        let everything = anywhere.map(|origin| {
            let names = Vec::from_iter(self.state.variables.iter().map(|(name, _)| name));
            (origin, BTreeMap::from_iter(names.into_iter().map(|name| (name, self.state.variables.hold(name)))))
        });
        let before: Vec<_> = at_any_time.keys().map(|&name| self.state.variables.hold(name)).collect();
        let outcome = self.run_list(list, tail);
        if let Some((origin, before)) = everything {
            let written = self.state.variables.iter().filter(|(name, variable)| {
                !name.is_computed() && !before.get(name).unwrap_or(&Value::Unset).is_same_write(&variable.value)
            });
            for name in Vec::from_iter(written.map(|(name, _)| name)) {
                self.state.variables.set_mark(name, origin.clone());
            }
        }
        for ((name, origin), before) in at_any_time.into_iter().zip(before) {
            let at_end = at_end.iter().find(|entry| entry.0 == name).map(|entry| entry.1.clone());
            let was_written = !before.is_same_write(self.state.variables.value(name));
            if let Some(origin) = at_end.or(outcome.is_err().then_some(origin)).filter(|_| was_written) {
                self.state.variables.set_mark(name, origin);
            }
        }
        // `$_` is written only when it is read.
        if let Some(variable) = self.state.variables.variable(Name::LAST_ARGUMENT) {
            let mark = at_end.into_iter().find(|entry| entry.0 == Name::LAST_ARGUMENT).map(|entry| entry.1);
            if mark != variable.mark {
                self.state.variables.replace(Name::LAST_ARGUMENT, Variable { mark, ..variable.clone() });
            }
        }
        if let Some(guard) = &mut self.guard {
            guard.positional_mark = positional;
        }
        outcome
    }

    /// The first check, for commands whose words are about to be expanded by the editor.
    #[cfg(feature = "editor")]
    pub fn passes_first_check(&mut self, list: &List) -> Result<bool, ControlFlow> {
        self.guard.iter_mut().for_each(|guard| guard.seen = Seen::default());
        let engine = self.engine().filter(|_| self.state.is_set(crate::state::Options::GUARD));
        let Some((judgement, _)) = engine.map(|engine| engine.judge(list)) else { return Ok(true) };
        self.guard.iter_mut().for_each(|guard| (guard.approved, guard.is_running_line) = (Vec::new(), false));
        let passes = self.settle(judgement)?;
        self.guard.iter_mut().for_each(|guard| guard.is_running_line = passes);
        Ok(passes)
    }

    /// The second check, on a command's real arguments. It says whether the command may start.
    #[inline(never)]
    pub(super) fn check_launch(&mut self, argv: &[&[u8]]) -> Result<bool, ControlFlow> {
        Ok(self.check_arguments(argv)? && self.check_real_program(argv[0], &argv[1..])?)
    }

    /// `hash -p` and `BASH_CMDS` can give a program another name.
    pub(super) fn check_real_program(&mut self, name: &[u8], arguments: &[&[u8]]) -> Result<bool, ControlFlow> {
        match self.state.remembered_path(name, CommandSearch::Peek).filter(|path| base_name(path) != name) {
            Some(path) => self.check_arguments(&[&[&path[..]], arguments].concat()),
            None => Ok(true),
        }
    }

    fn check_arguments(&mut self, argv: &[&[u8]]) -> Result<bool, ControlFlow> {
        let judgement = self.engine().map(|engine| engine.judge_launch(argv, &self.state.patterns.borrow()));
        judgement.map_or(Ok(true), |judgement| self.settle(judgement))
    }

    #[inline(never)]
    pub fn check_write(&mut self, path: &[u8]) -> Result<bool, ControlFlow> {
        self.engine().map(|engine| engine.judge_write(path)).map_or(Ok(true), |judgement| self.settle(judgement))
    }

    /// Asks if it has to, and says whether to go on.
    fn settle(&mut self, judgement: Judgement) -> Result<bool, ControlFlow> {
        if judgement.findings.is_empty() {
            return Ok(true);
        }
        self.collect_always();
        let (verdict, driver) = (judgement.verdict(), self.driver());
        let Some(guard) = &mut self.guard else { return Ok(true) };
        let is_plain_rm = |finding: &Finding| !judgement.has_wrapped_removal && finding.arguments_of_rm().is_some();
        let is_trashed = |finding: &Finding| is_plain_rm(finding) && guard.trashed.iter().any(|it| it.covers(finding));
        let is_settled = |finding: &&Finding| {
            verdict == Verdict::Ask
                && (is_trashed(finding)
                    || guard.always.contains(&finding.fingerprint())
                    || guard.approved.iter().any(|it| it.covers(finding)))
        };
        let open: Vec<Finding> = judgement.decisive().filter(|finding| !is_settled(finding)).cloned().collect();
        let context = &self.state.context;
        let is_in_background = context.is_in_background || context.kind == ExecutionContextKind::BackgroundJob;
        let decision = match () {
            _ if open.is_empty() => Decision::Answered(Answer::Yes),
            _ if verdict == Verdict::Deny => Decision::Denied,
            _ if !is_in_background && open.iter().all(is_plain_rm) => driver.ask_about_removal(self, &open)?,
            _ if !is_in_background => driver.ask(self, &open)?.map_or(Decision::NobodyToAsk, Decision::Answered),
            _ => Decision::NobodyToAsk,
        };
        if !open.is_empty() {
            driver.record_decision(self, &open, decision);
        }
        match decision {
            Decision::Answered(Answer::Always) => {
                open.iter().for_each(|finding| self.remember_always(finding.fingerprint()))
            }
            Decision::Answered(Answer::Yes) => {}
            Decision::Trashed => {
                self.guard.iter_mut().for_each(|guard| guard.trashed.extend(open.iter().cloned()));
                return self.check_interruption().map(|()| true);
            }
            Decision::Answered(Answer::No) => self.report(format_args!("guard: refused: {}", open[0])),
            Decision::NobodyToAsk => self.report(format_args!("guard: refused, with nobody to ask: {}", open[0])),
            Decision::Denied => self.report(format_args!("guard: denied: {}", open[0])),
        }
        let goes_on = matches!(decision, Decision::Answered(Answer::Yes | Answer::Always));
        if let Some(guard) = self.guard.as_mut().filter(|_| goes_on) {
            guard.approved.extend(if guard.is_running_line { open } else { judgement.findings });
        }
        self.check_interruption().map(|()| goes_on)
    }

    fn remember_always(&mut self, fingerprint: String) {
        let Some(guard) = &mut self.guard else { return };
        let runtime = &self.state.runtime;
        if let Some((_, writer)) = guard.always_pipe.as_ref().filter(|_| self.state.context.generation > 0)
            && fingerprint.len() < libc::PIPE_BUF
            && runtime.pause(Event::Writable(writer.fd), &self.state.traps.signals, Some(Duration::ZERO))
        {
            let _ = runtime.write_without_signals(writer.fd, format!("{fingerprint}\n").as_bytes());
        }
        guard.always.insert(fingerprint);
    }

    fn collect_always(&mut self) {
        let is_the_shell =
            self.state.context.generation == 0 && self.state.context.process_scope == ProcessScope::Owned;
        let Some(guard) = self.guard.as_mut().filter(|_| is_the_shell) else { return };
        if let Some((reader, _)) = &guard.always_pipe
            && self.state.runtime.pause(Event::Readable(reader.fd), &self.state.traps.signals, Some(Duration::ZERO))
        {
            let mut text = vec![0; 1 << 16];
            let length = self.state.runtime.read(reader.fd, &mut text).unwrap_or(0);
            guard.always.extend(String::from_utf8_lossy(&text[..length]).lines().map(String::from));
        }
    }
}
