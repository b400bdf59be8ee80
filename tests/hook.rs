//! The coding agents' hook, its installation, and the masking of secrets. No command here is run.

mod support;

use std::os::unix::fs::{PermissionsExt, symlink};

use serde_json::{Value, json};
use support::{MXSH, Sandbox, assert_contains};

fn with_policy(policy: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write(".config/mxsh/policy.lisp", policy);
    sandbox
}

#[test]
fn each_host_is_answered_in_its_own_form() {
    let sandbox = with_policy(r#"(redirect (path "/p/src/x") (effect :ask "Think"))"#);
    let broken = with_policy("(");
    let (input, nested) = (json!({"command": ": >x"}), "/hookSpecificOutput/permissionDecision");
    #[rustfmt::skip]
    let cases = [
        (json!({"tool_name": "Bash", "tool_input": input, "cwd": "/p/src"}), nested, "ask", 2),
        (json!({"tool_name": "Bash", "tool_input": input, "cwd": "/p/src", "turn_id": "1"}), nested, "deny", 2),
        (json!({"tool_name": "Bash", "tool_input": input, "cwd": "/p/src", "timestamp": 1}), "/permissionDecision", "ask", 0),
        (json!({"toolName": "bash", "toolArgs": input, "cwd": "/p/src"}), "/permissionDecision", "ask", 0),
        (json!({"toolName": "bash", "toolArgs": input.to_string(), "cwd": "/p/src"}), "/permissionDecision", "ask", 0),
        (json!({"hook_event_name": "beforeShellExecution", "command": ": >x", "cwd": "", "workspace_roots": ["/p/src"]}), "/permission", "ask", 2),
        (json!({"cursor_version": "3", "tool_name": "Shell", "tool_input": {"command": ": >x", "working_directory": "/p/src"}}), "/permission", "deny", 2),
        (json!({"hook_event_name": "BeforeTool", "tool_name": "run_shell_command", "tool_input": {"command": ": >x", "dir_path": "src"}, "cwd": "/p"}), "/decision", "ask", 2),
    ];
    for (request, pointer, decision, status) in cases {
        let output = sandbox.run(sandbox.command(MXSH).arg("--hook"), request.to_string());
        let reply: Value = serde_json::from_str(&output.stdout).unwrap();
        assert_eq!(reply.pointer(pointer), Some(&json!(decision)), "{request}");
        let output = broken.run(broken.command(MXSH).arg("--hook"), request.to_string());
        assert_eq!((output.status, output.stdout.contains("deny")), (status, status == 0), "{request}");
    }
}

#[test]
fn secrets_reach_neither_the_reply_nor_the_log() {
    let sandbox = with_policy("(default :ask)");
    for command in [
        "a \"x$API_KEY\"",
        "MY_TOKEN=hunter2; a $MY_TOKEN",
        "a --password='b hunter2' --token hunter2b",
        "mysql -phunter2",
        "a -H 'Authorization: Basic hunter2'",
        "a db://me:hunter2@host/b -u me:hunter2b",
        "a ghp_hunter2hunter2hunter2",
        "a 'b --token hunter2",
    ] {
        let request = json!({"tool_name": "Bash", "tool_input": {"command": command}}).to_string();
        let reply = sandbox.run(sandbox.command(MXSH).arg("--hook").env("API_KEY", "it's-hunter2"), request).stdout;
        assert!(reply.contains("***") && !reply.contains("hunter2"), "{reply}");
    }
    assert!(!sandbox.read(".local/state/mxsh/audit.jsonl").contains("hunter2"));
}

#[test]
fn installing_only_inserts() {
    let sandbox = Sandbox::new();
    let (before, after) = ("{\"z\": 1.50, \"hooks\": {\"PreToolUse\": [{\"command\": \"é]\"}", "]}, \"a\": 1e3}");
    let real = sandbox.write(".claude/real", format!("{before}{after}"));
    std::fs::set_permissions(&real, PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real", sandbox.home().join(".claude/settings.json")).unwrap();
    for host in ["claude", "codex", "copilot", "cursor", "gemini"] {
        assert_contains(&sandbox.mxsh(&["--install-hook", host]).stdout, "Added");
        assert_contains(&sandbox.mxsh(&["--install-hook", host]).stdout, "already");
    }
    let text = sandbox.read(".claude/real");
    assert!(text.starts_with(before) && text.ends_with(after) && text.contains("--hook=claude"), "{text}");
    assert_eq!(real.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    for (text, cause) in [("{ // mine\n}", "comments"), ("[]", "object"), ("{\"hooks\": 1}", "hooks is not")] {
        sandbox.write(".claude/real", text);
        assert_contains(&sandbox.mxsh(&["--install-hook", "claude"]).stderr, cause);
        assert_eq!(sandbox.read(".claude/real"), text);
    }
}

#[test]
fn a_host_that_cannot_ask_is_told_what_to_do() {
    let sandbox = with_policy(r#"(rule (command "a") (instead "a --dry-run") (effect :ask "Think"))"#);
    let request = json!({"tool_name": "Bash", "tool_input": {"command": "a"}}).to_string();
    let reply = sandbox.run(sandbox.command(MXSH).arg("--hook=codex"), request).stdout;
    for part in ["\"deny\"", "Think", "Safer: a --dry-run", "Tell the user"] {
        assert_contains(&reply, part);
    }
}
