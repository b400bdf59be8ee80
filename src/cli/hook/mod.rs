//! `--hook`: a coding agent's pre-tool hook.

mod install;
pub(crate) mod protocol;
pub(crate) mod settings;

pub use install::install;
pub use protocol::Host;

use super::arguments::Invocation;
use super::explain::{judge, read_all};
use super::{policy_choice, print};
use crate::base::{ExitStatus, Name, normalize_path, show};
use crate::exec::{Executor, StandardInput};
use crate::guard::{Finding, Secrets, Verdict};
use crate::repl::audit;
use crate::state::CommandOutcome;
use protocol::Form;

const MOST_REASONS: usize = 5;
const CANNOT_ASK: &str = "mxsh stopped this command: it needs the user's consent, and this agent cannot ask for it. \
    Do not reach the same effect in another way. Tell the user, who can run it in their own terminal, \
    or allow it with a rule in their mxsh policy (see `man mxsh-policy`).";

#[cold]
pub fn answer(shell: &mut Executor, invocation: &Invocation<'_>, host: Option<Host>) -> CommandOutcome {
    let input = read_all(shell, &mut StandardInput::default())?;
    let (form, request) = protocol::read(&input, host);
    if matches!(request, Ok(None)) && form != Form::Claude {
        return Ok(ExitStatus::SUCCESS);
    }
    let Ok(policy) = policy_choice::policy(shell, invocation, None) else {
        return fail(shell, form, "its policy is broken; `mxsh --check-policy` says where");
    };
    let request = match request {
        Ok(Some(request)) => request,
        Ok(None) => return Ok(ExitStatus::SUCCESS),
        Err(cause) => {
            shell.report(format_args!("--hook: {cause}"));
            return fail(shell, form, &cause);
        }
    };
    for folder in &request.folders {
        shell.state.paths.logical = normalize_path(&shell.state.paths.logical, folder.as_bytes());
        shell.state.variables.force(Name::PWD, &shell.state.paths.logical);
    }
    // No second check follows, so what may match is asked about, and so is what cannot be read.
    let findings: Vec<Finding> = match judge(shell, &policy, request.command.as_bytes()) {
        Err(error) => vec![Finding::unreadable(request.command.as_bytes(), &error.cause)],
        Ok(judgement) if judgement.verdict() != Verdict::Allow => judgement.decisive().cloned().collect(),
        Ok(judgement) if judgement.doubts.is_empty() && (judgement.used_default || !judgement.used_rule) => {
            return Ok(ExitStatus::SUCCESS);
        }
        Ok(judgement) => judgement.doubts.into_iter().map(Finding::into_question).collect(),
    };
    let Some(first) = findings.first() else {
        return print(shell, &form.reply(Verdict::Allow, "The policy allows it"), ExitStatus::SUCCESS);
    };
    let secrets = Secrets::gather(&shell.state, &request.command, &findings);
    audit::record_masking(shell, &findings, "hook", &secrets);
    let reasons: Vec<String> = findings.iter().take(MOST_REASONS).map(|it| describe(it, &secrets)).collect();
    let reason = reasons.join("\n");
    let reply = match first.verdict {
        Verdict::Ask if !form.can_ask() => form.reply(Verdict::Deny, &format!("{reason}\n{CANNOT_ASK}")),
        verdict => form.reply(verdict, &reason),
    };
    print(shell, &reply, ExitStatus::SUCCESS)
}

fn describe(finding: &Finding, secrets: &Secrets) -> String {
    let masked = |text: &str| show(secrets.mask(text).as_bytes()).to_string();
    let mut text =
        format!("{}: {} ({})", secrets.command(finding), masked(&finding.reason), masked(&finding.source_for_agent()));
    text.extend(finding.stake.iter().map(|stake| format!("\n  At stake: {}", masked(stake))));
    text.extend(finding.instead.iter().map(|safer| format!("\n  Safer: {}", masked(safer))));
    text
}

/// Stops a command that could not be judged. The cause is already on standard error.
fn fail(shell: &mut Executor, form: Form, cause: &str) -> CommandOutcome {
    if form.heeds_exit_status() {
        return Ok(ExitStatus::MISUSE);
    }
    print(shell, &form.reply(Verdict::Deny, &format!("mxsh cannot judge the command: {cause}")), ExitStatus::SUCCESS)
}
