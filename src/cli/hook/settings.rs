//! Adds the hook to the text of an agent's settings. Text is only inserted, so all else stays as it was written.

use serde_json::{Deserializer, Value, json};

use super::Host;

/// The new text, or `None` if the hook is already there.
pub fn with_hook(text: &str, host: Host, command: &str) -> Result<Option<String>, String> {
    let (mark, body) = text.split_at(if text.starts_with('\u{feff}') { 3 } else { 0 });
    let mut body = if body.trim().is_empty() { "{}\n" } else { body }.to_owned();
    let settings: Value = serde_json::from_str(&body).map_err(|error| {
        let line = body.lines().nth(error.line().saturating_sub(1)).unwrap_or_default().as_bytes();
        let is_comment = line.get(error.column().saturating_sub(1)) == Some(&b'/');
        format!("it is not valid JSON{}: {error}", if is_comment { ", which has no comments" } else { "" })
    })?;
    let nested = |tool: &str| json!({ "matcher": tool, "hooks": [{ "type": "command", "command": command }] });
    let (event, entry) = match host {
        Host::Claude | Host::Codex => ("PreToolUse", nested("Bash")),
        Host::Gemini => ("BeforeTool", nested("run_shell_command")),
        Host::Cursor => ("beforeShellExecution", json!({ "command": command })),
        Host::Copilot => ("preToolUse", json!({ "type": "command", "matcher": "bash", "bash": command })),
    };
    let tool = entry["matcher"].as_str();
    let entries = settings["hooks"][event].as_array();
    if entries.is_some_and(|entries| entries.iter().any(|it| applies_to(it, tool) && runs_hook(it, command))) {
        return Ok(None);
    }
    if !settings.is_object() {
        return Err("it does not hold a JSON object".into());
    }
    let root = skip_space(&body, 0);
    if matches!(host, Host::Cursor | Host::Copilot) && settings.get("version").is_none() {
        append(&mut body, root, Some("version"), &json!(1));
    }
    match member(&body, root, "hooks") {
        None => append(&mut body, root, Some("hooks"), &json!({ event: [entry] })),
        Some(hooks) if settings["hooks"].is_object() => match member(&body, hooks, event) {
            None => append(&mut body, hooks, Some(event), &json!([entry])),
            Some(list) if entries.is_some() => append(&mut body, list, None, &entry),
            Some(_) => return Err(format!("hooks.{event} is not a list")),
        },
        Some(_) => return Err("hooks is not an object".into()),
    }
    Ok(Some(format!("{mark}{body}")))
}

fn applies_to(entry: &Value, tool: Option<&str>) -> bool {
    match (entry["matcher"].as_str(), tool) {
        (None | Some("" | "*"), _) => true,
        (Some(matcher), Some(tool)) => regex_lite::Regex::new(matcher).is_ok_and(|matcher| matcher.is_match(tool)),
        (Some(_), None) => false,
    }
}

fn runs_hook(entry: &Value, own: &str) -> bool {
    let is_hook = |command: &str| {
        let words = command.split_whitespace().map(|word| word.trim_matches(['"', '\'']));
        let mut rest = words.skip_while(|word| word.rsplit('/').next() != Some("mxsh"));
        command == own || rest.any(|word| word == "--hook" || word.starts_with("--hook="))
    };
    ["command", "bash"].iter().any(|key| entry[key].as_str().is_some_and(is_hook))
        || entry["hooks"].as_array().is_some_and(|hooks| hooks.iter().any(|hook| runs_hook(hook, own)))
}

fn skip_space(text: &str, at: usize) -> usize {
    text.len() - text[at..].trim_start().len()
}

/// The value that starts at `at`, and where it ends.
fn value_at(text: &str, at: usize) -> Option<(Value, usize)> {
    let mut values = Deserializer::from_str(&text[at..]).into_iter();
    Some((values.next()?.ok()?, at + values.byte_offset()))
}

/// Where the value of a member starts. Of two with one name, the last counts.
fn member(text: &str, object: usize, name: &str) -> Option<usize> {
    let (mut separator, mut found) = (object, None);
    while !text[separator..].starts_with('}')
        && let Some((key, end)) = value_at(text, separator + 1)
    {
        let start = skip_space(text, skip_space(text, end) + 1);
        found = if key == name { Some(start) } else { found };
        separator = skip_space(text, value_at(text, start)?.1);
    }
    found
}

/// Adds a last item to the object or list that starts at `container`, indented like the rest of the text.
fn append(text: &mut String, container: usize, key: Option<&str>, value: &Value) {
    let (_, end) = value_at(text, container).expect("the whole text was parsed");
    let indent_of = |line: &str| line[..line.len() - line.trim_start_matches([' ', '\t']).len()].to_owned();
    let step = text.lines().map(indent_of).find(|indent| !indent.is_empty()).unwrap_or_else(|| "  ".into());
    let newline = if text.contains("\r\n") { "\r\n" } else { "\n" };
    let margin = format!("{newline}{}", indent_of(text[..container].rsplit('\n').next().unwrap_or_default()));
    let last = text[..end - 1].trim_end().len();
    let mut addition = String::from(if last == container + 1 { "" } else { "," });
    let label = key.map(|key| format!("\"{key}\": ")).unwrap_or_default();
    for line in format!("{label}{value:#}").lines() {
        addition += &format!("{margin}{}{}", step.repeat(1 + indent_of(line).len() / 2), line.trim_start());
    }
    if !text[last..end].contains('\n') {
        addition += &margin;
    }
    text.insert_str(last, &addition);
}
