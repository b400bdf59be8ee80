//! `--hook`: a coding agent's pre-tool hook.

use serde_json::{Value, json};

use super::arguments::Invocation;
use super::explain::{judge, read_all};
use super::{policy_choice, print};
use crate::base::{ExitStatus, Name, normalize_path};
use crate::exec::{Executor, StandardInput};
use crate::guard::{Finding, Verdict};
use crate::repl::audit;
use crate::state::CommandOutcome;

struct Request {
    command: String,
    cwd: Option<String>,
}

/// `None` is a request about another tool.
fn parse(input: &[u8]) -> Result<Option<Request>, String> {
    let request: Value = serde_json::from_slice(input).map_err(|error| format!("the input is not JSON: {error}"))?;
    let text = |pointer: &str| {
        let found = request.pointer(pointer).and_then(Value::as_str).map(String::from);
        found.ok_or_else(|| format!("the input has no string at {}", pointer[1..].replace('/', ".")))
    };
    if text("/tool_name")? != "Bash" {
        return Ok(None);
    }
    let cwd = request.get("cwd").filter(|cwd| !cwd.is_null()).map(|_| text("/cwd")).transpose()?;
    Ok(Some(Request { command: text("/tool_input/command")?, cwd }))
}

#[cold]
pub fn answer(shell: &mut Executor, invocation: &Invocation<'_>) -> CommandOutcome {
    let input = read_all(shell, &mut StandardInput::default())?;
    let policy = policy_choice::policy(shell, invocation, None)?;
    let request = match parse(&input) {
        Ok(Some(request)) => request,
        Ok(None) => return Ok(ExitStatus::SUCCESS),
        Err(cause) => {
            shell.report(format_args!("--hook: {cause}"));
            return Ok(ExitStatus::MISUSE);
        }
    };
    if let Some(cwd) = request.cwd {
        shell.state.paths.logical = normalize_path(&shell.state.paths.logical, cwd.as_bytes());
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
    audit::record(shell, &findings, "hook");
    let reasons: Vec<String> = findings.iter().take(5).map(Finding::to_string).collect();
    let decision = json!({ "hookSpecificOutput": {
        "hookEventName": "PreToolUse",
        "permissionDecision": findings.first().map_or(Verdict::Allow, |finding| finding.verdict).to_string(),
        "permissionDecisionReason": if reasons.is_empty() { "The policy allows it".into() } else { reasons.join("\n") },
    }});
    print(shell, &format!("{decision}\n"), ExitStatus::SUCCESS)
}
