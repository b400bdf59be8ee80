//! What each agent sends to its hook, and what it takes for an answer.

use serde_json::{Value, json};

use crate::base::show;
use crate::guard::Verdict;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Host {
    Claude,
    Codex,
    Copilot,
    Cursor,
    Gemini,
}

impl Host {
    pub const ALL: [Host; 5] = [Host::Claude, Host::Codex, Host::Copilot, Host::Cursor, Host::Gemini];
    pub const CHOICES: &str = "claude, codex, copilot, cursor or gemini";

    pub fn name(self) -> &'static str {
        ["claude", "codex", "copilot", "cursor", "gemini"][self as usize]
    }

    pub fn named(flag: &str, name: &[u8]) -> Result<Host, String> {
        let found = Host::ALL.into_iter().find(|host| host.name().as_bytes() == name);
        found.ok_or_else(|| format!("{flag}: {}: the host must be {}", show(name), Host::CHOICES))
    }
}

/// A kind of request with its reply. Cursor and Copilot have two each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    Claude,
    Codex,
    Copilot,
    CopilotAsClaude,
    CursorShell,
    CursorTool,
    Gemini,
}

pub struct Request {
    pub command: String,
    /// The command runs in the last. Each is relative to the one before.
    pub folders: Vec<String>,
}

/// The request is `None` if it is about another tool.
pub fn read(input: &[u8], host: Option<Host>) -> (Form, Result<Option<Request>, String>) {
    match serde_json::from_slice(input.strip_prefix("\u{feff}".as_bytes()).unwrap_or(input)) {
        Ok(request) => {
            let form = Form::of(&request, host);
            (form, form.request(&request))
        }
        Err(error) => (Form::of(&Value::Null, host), Err(format!("the input is not JSON: {error}"))),
    }
}

fn optional_text<'a>(request: &'a Value, pointer: &str) -> Result<Option<&'a str>, String> {
    request.pointer(pointer).filter(|value| !value.is_null()).map(|_| text(request, pointer)).transpose()
}

fn text<'a>(request: &'a Value, pointer: &str) -> Result<&'a str, String> {
    let found = request.pointer(pointer).and_then(Value::as_str);
    found.ok_or_else(|| format!("the input has no string at {}", pointer[1..].replace('/', ".")))
}

impl Form {
    fn of(request: &Value, named: Option<Host>) -> Form {
        let has = |key: &str| request.get(key).is_some();
        let event = request["hook_event_name"].as_str();
        let host = match named {
            // Cursor also runs the hooks in Claude Code's settings, and would let a question pass.
            Some(Host::Claude) if has("cursor_version") => Host::Cursor,
            Some(host) => host,
            None if has("toolName") => Host::Copilot,
            None if event == Some("beforeShellExecution") || has("cursor_version") => Host::Cursor,
            None if event == Some("BeforeTool") => Host::Gemini,
            None if has("turn_id") => Host::Codex,
            None if has("timestamp") => Host::Copilot,
            None => Host::Claude,
        };
        match host {
            Host::Claude => Form::Claude,
            Host::Codex => Form::Codex,
            Host::Copilot if has("tool_name") && !has("toolName") => Form::CopilotAsClaude,
            Host::Copilot => Form::Copilot,
            Host::Cursor if event == Some("beforeShellExecution") || !has("tool_name") => Form::CursorShell,
            Host::Cursor => Form::CursorTool,
            Host::Gemini => Form::Gemini,
        }
    }

    fn request(self, request: &Value) -> Result<Option<Request>, String> {
        let is_shell = match self {
            Form::Claude | Form::Codex => text(request, "/tool_name")? == "Bash",
            Form::Copilot => text(request, "/toolName")? == "bash",
            Form::CopilotAsClaude => matches!(text(request, "/tool_name")?, "Bash" | "bash"),
            Form::CursorShell => request["hook_event_name"].as_str().is_none_or(|it| it == "beforeShellExecution"),
            Form::CursorTool => matches!(text(request, "/tool_name")?, "Shell" | "Bash"),
            Form::Gemini => text(request, "/tool_name")? == "run_shell_command",
        };
        if !is_shell {
            return Ok(None);
        }
        let command = match (self, &request["toolArgs"]) {
            (Form::Copilot, Value::String(inner)) => {
                let inner: Value =
                    serde_json::from_str(inner).map_err(|error| format!("toolArgs is not JSON: {error}"))?;
                text(&json!({ "toolArgs": inner }), "/toolArgs/command")?.into()
            }
            (Form::Copilot, _) => text(request, "/toolArgs/command")?.into(),
            (Form::CursorShell, _) => text(request, "/command")?.into(),
            _ => text(request, "/tool_input/command")?.into(),
        };
        let places: &[&str] = match self {
            Form::CursorShell | Form::CursorTool => &["/workspace_roots/0", "/cwd", "/tool_input/working_directory"],
            Form::Gemini => &["/cwd", "/tool_input/dir_path"],
            _ => &["/cwd"],
        };
        let mut folders = Vec::new();
        for place in places {
            folders.extend(optional_text(request, place)?.filter(|folder| !folder.is_empty()).map(String::from));
        }
        Ok(Some(Request { command, folders }))
    }

    /// Where this is false, a question lets the command run.
    pub fn can_ask(self) -> bool {
        !matches!(self, Form::Codex | Form::CursorTool)
    }

    /// Whether status 2 is sure to stop the command.
    pub fn heeds_exit_status(self) -> bool {
        !matches!(self, Form::Copilot | Form::CopilotAsClaude)
    }

    pub fn reply(self, verdict: Verdict, reason: &str) -> String {
        let decision = verdict.to_string();
        let flat = json!({ "permissionDecision": decision, "permissionDecisionReason": reason });
        let mut specific = flat.clone();
        specific["hookEventName"] = "PreToolUse".into();
        let reply = match self {
            // Codex takes an allow for a hook that failed.
            Form::Codex if verdict == Verdict::Allow => return String::new(),
            Form::Claude | Form::Codex => json!({ "hookSpecificOutput": specific }),
            Form::Copilot => flat,
            // It is not known which of the two Copilot reads here.
            Form::CopilotAsClaude => {
                let mut both = flat;
                both["hookSpecificOutput"] = specific;
                both
            }
            Form::CursorShell | Form::CursorTool if verdict == Verdict::Allow => json!({ "permission": decision }),
            Form::CursorShell | Form::CursorTool => {
                json!({ "permission": decision, "user_message": reason, "agent_message": reason })
            }
            Form::Gemini if verdict == Verdict::Allow => json!({ "decision": decision }),
            Form::Gemini => json!({ "decision": decision, "reason": reason, "systemMessage": reason }),
        };
        format!("{reply}\n")
    }
}
