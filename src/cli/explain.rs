//! `--explain` and `--check-policy`. Neither runs anything.

use std::collections::HashSet;

use serde_json::{Value, json};

use super::arguments::{Commands, Invocation};
use super::{open_script, policy_choice, print};
use crate::base::{ExitStatus, Name, show};
use crate::exec::{Executor, ScriptSource, StandardInput, TextScript};
use crate::guard::{Engine, Finding, Judgement, Policy, Seed, Verdict};
use crate::repl::audit::finding_as_json;
use crate::state::{CommandOutcome, ControlFlow, Source, Trust};
use crate::syntax::{LineRole, SyntaxError};

pub fn judge(shell: &Executor, policy: &Policy, script: &[u8]) -> Result<Judgement, Box<SyntaxError>> {
    Engine::new(policy, Seed { state: &shell.state, positional_mark: None }).explaining().judge_script(script)
}

pub fn read_all(shell: &mut Executor, source: &mut dyn ScriptSource) -> Result<Vec<u8>, ControlFlow> {
    let mut text = Vec::new();
    loop {
        let length = text.len();
        source.read_line(shell, &mut text, LineRole::First)?;
        if text.len() == length {
            return Ok(text);
        }
    }
}

#[cold]
pub fn explain(shell: &mut Executor, invocation: &Invocation<'_>) -> CommandOutcome {
    let policy = policy_choice::policy(shell, invocation, None)?;
    let script = match invocation.commands {
        Commands::Text(text) => read_all(shell, &mut TextScript::new(text)),
        Commands::StandardInput => read_all(shell, &mut StandardInput::default()),
        Commands::File(path) => open_script(shell, path).and_then(|mut script| {
            shell
                .state
                .calls
                .move_to(crate::state::Position { source: Source::new(Some(path), Trust::Direct), line: 0 });
            read_all(shell, &mut script)
        }),
    };
    let Ok(script) = script else { return Ok(ExitStatus::MISUSE) };
    match judge(shell, &policy, &script) {
        Ok(judgement) => {
            let text = if invocation.wants_json { as_json(&judgement) } else { as_text(&judgement) };
            print(shell, &text, ExitStatus([0, 3, 4][judgement.verdict() as usize]))
        }
        Err(error) => {
            shell.state.calls.set_line(error.line);
            shell.state.calls.source().has_crlf.set(script.windows(2).any(|pair| pair == b"\r\n"));
            shell.report(error);
            Ok(ExitStatus::MISUSE)
        }
    }
}

/// A command that the rules allow may still be stopped for an Unsafe value.
fn allowed(judgement: &Judgement) -> impl Iterator<Item = &Finding> {
    let stopped: HashSet<String> = judgement.findings.iter().map(Finding::command).collect();
    judgement.allowed.iter().filter(move |finding| !stopped.contains(&finding.command()))
}

fn as_text(judgement: &Judgement) -> String {
    let mut text = format!("{}\n", judgement.verdict());
    let decided =
        judgement.findings.iter().chain(allowed(judgement)).map(|finding| (finding.verdict.to_string(), finding));
    for (label, finding) in decided.chain(judgement.doubts.iter().map(|doubt| ("maybe".into(), doubt))) {
        text += &format!(
            "  {label:<5}  {}\n         {}: {}\n",
            finding.command(),
            show(finding.reason.as_bytes()),
            finding.source()
        );
        text.extend(finding.stake.iter().map(|stake| format!("         at stake: {stake}\n")));
        text.extend(finding.instead.iter().map(|safer| format!("         instead: {}\n", show(safer.as_bytes()))));
    }
    if !judgement.variables.is_empty() {
        text += "variables\n";
        text.extend(judgement.variables.iter().map(|(name, state)| format!("  {name}  {state}\n")));
    }
    text
}

fn as_json(judgement: &Judgement) -> String {
    let list = |findings: &[Finding]| findings.iter().map(finding_as_json).collect::<Value>();
    let variables: Value =
        judgement.variables.iter().map(|(name, state)| json!({ "name": name, "state": state })).collect();
    let report = json!({
        "verdict": judgement.verdict().to_string(),
        "findings": list(&judgement.findings),
        "allowed": allowed(judgement).map(finding_as_json).collect::<Value>(),
        "maybe": list(&judgement.doubts),
        "variables": variables,
    });
    format!("{report}\n")
}

#[cold]
pub fn check_policy(shell: &mut Executor, invocation: &Invocation<'_>) -> CommandOutcome {
    let file = if let Commands::File(path) = invocation.commands { Some(path) } else { None };
    let policy = policy_choice::policy(shell, invocation, file)?;
    // A check must not depend on where it is run from.
    if shell.state.variables.get(Name::HOME).is_none_or(|home| home.len() < 2) {
        shell.state.variables.force(Name::HOME, b"/home/user");
    }
    let folder = crate::base::join_path(shell.state.variables.get(Name::HOME).unwrap_or_default(), b"project");
    shell.state.variables.force(Name::PWD, &folder);
    shell.state.paths.logical = folder;
    let (mut report, mut failed) = (String::new(), 0);
    // The user's rules and default may overrule the built-in ones, whose checks know nothing of them.
    let built_in_checks = policy.built_in_checks().map_err(|error| policy_choice::fail(shell, &error))?;
    let built_in = Policy::built_in();
    let own = policy.checks().iter().map(|check| (check, &policy));
    for (check, policy) in own.chain(built_in_checks.iter().map(|check| (check, &built_in))) {
        let got: Result<Verdict, _> = Engine::new(policy, Seed { state: &shell.state, positional_mark: None })
            .without_files()
            .judge_script(check.command.as_bytes())
            .map(|judgement| judgement.verdict());
        if got.as_ref().ok() != Some(&check.expected) {
            let got = got.map_or_else(|error| error.to_string(), |verdict| verdict.to_string());
            report += &format!(
                "{}: {}: expected {}, got {got}\n",
                check.place,
                show(check.command.as_bytes()),
                check.expected
            );
            failed += 1;
        }
    }
    report += &format!("{} passed, {failed} failed\n", policy.checks().len() + built_in_checks.len() - failed);
    print(shell, &report, (failed == 0).into())
}
