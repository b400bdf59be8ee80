//! The audit log: a line of JSON for each question and each denial.

use std::time::SystemTime;

use serde_json::{Value, json};

use crate::base::show;
use crate::exec::Executor;
use crate::guard::{Cause, Finding, Secrets};
use crate::sys::c_library::format_time;
use crate::sys::describe_io;
use crate::sys::private_log::PrivateLog;

const FORMAT_VERSION: u32 = 1;

pub fn finding_as_json(finding: &Finding) -> Value {
    json!({
        "verdict": finding.verdict.to_string(),
        "command": finding.command(),
        "reason": finding.reason,
        "rule": if let Cause::Rule(place) = &finding.cause { Some(place) } else { None },
        "pack": finding.pack(),
        "stake": finding.stake,
        "instead": finding.instead,
        "origin": if let Cause::Unsafe(origin) = &finding.cause { Some(origin.to_string()) } else { None },
    })
}

fn masked_json(finding: &Finding, secrets: &Secrets) -> Value {
    let mut entry = finding_as_json(finding);
    for member in entry.as_object_mut().into_iter().flat_map(|members| members.values_mut()) {
        if let Value::String(text) = member {
            *text = secrets.mask(text);
        }
    }
    entry["verdict"] = finding.verdict.to_string().into();
    entry["command"] = secrets.command(finding).into();
    entry
}

pub fn record(shell: &mut Executor, findings: &[Finding], outcome: &str) {
    let secrets = Secrets::gather(&shell.state, "", findings);
    record_masking(shell, findings, outcome, &secrets);
}

pub fn record_masking(shell: &mut Executor, findings: &[Finding], outcome: &str, secrets: &Secrets) {
    let (Some(folder), Some(first)) = (shell.state.state_folder(), findings.first()) else { return };
    let mut entry = masked_json(first, secrets);
    entry["version"] = FORMAT_VERSION.into();
    entry["time"] = String::from_utf8_lossy(&format_time(b"%Y-%m-%dT%H:%M:%S%z", SystemTime::now())).into();
    entry["outcome"] = outcome.into();
    entry["cwd"] = show(&shell.state.paths.logical).to_string().into();
    entry["pid"] = shell.state.context.logical_shell_pid.0.into();
    entry["also"] = findings[1..].iter().map(|finding| masked_json(finding, secrets)).collect();
    let path = folder.join("audit.jsonl");
    if let Err(error) = PrivateLog::open(&path).and_then(|log| log.append(format!("{entry}\n").as_bytes())) {
        shell.report(format_args!(
            "cannot write the audit log: {}: {}",
            show(path.as_os_str().as_encoded_bytes()),
            describe_io(&error)
        ));
    }
}
