//! What would be lost, and how to say it.

use super::Loss;
use super::tree::Census;
use crate::base::show;

/// Work of which there is no other copy.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Work {
    pub changed: u64,
    /// A folder of untracked files counts as one.
    pub untracked: u64,
    pub commits: u64,
    pub newest_subject: Option<Vec<u8>>,
    pub stashes: u64,
}

impl Work {
    pub fn is_empty(&self) -> bool {
        self.changed + self.untracked + self.commits + self.stashes == 0
    }
}

pub fn describe(size: Option<Census>, loss: Option<&Loss>) -> Option<String> {
    let mut parts = Vec::new();
    if let Some(Census { files, bytes, is_whole }) = size {
        let bound = if is_whole { "" } else { "at least " };
        parts.push(format!("{bound}{}, {}", counted(files, "file", "files"), in_units(bytes)));
    }
    match loss {
        Some(Loss::Work(work)) => {
            let changed = if size.is_some() { grouped(work.changed) } else { counted(work.changed, "file", "files") };
            let subject = work.newest_subject.as_ref().map(|it| format!(" (\"{}\")", show(&it[..it.len().min(72)])));
            let commits = counted(work.commits, "commit", "commits");
            let kinds = [
                (work.changed, format!("{changed} with uncommitted changes")),
                (work.untracked, format!("{} untracked", grouped(work.untracked))),
                (work.commits, format!("{commits} on no remote{}", subject.unwrap_or_default())),
                (work.stashes, counted(work.stashes, "stash", "stashes")),
            ];
            parts.extend(kinds.into_iter().filter(|kind| kind.0 > 0).map(|kind| kind.1));
        }
        Some(Loss::TooSlow) => parts.push("a repository that could not be checked in time".into()),
        _ => {}
    }
    (!parts.is_empty()).then(|| parts.join(", "))
}

fn counted(number: u64, one: &str, many: &str) -> String {
    format!("{} {}", grouped(number), if number == 1 { one } else { many })
}

fn grouped(number: u64) -> String {
    if number < 1000 { number.to_string() } else { format!("{},{:03}", grouped(number / 1000), number % 1000) }
}

fn in_units(bytes: u64) -> String {
    let (mut amount, mut unit) = (bytes as f64, None);
    for larger in ["kB", "MB", "GB", "TB", "PB"] {
        if amount >= 999.95 {
            (amount, unit) = (amount / 1000.0, Some(larger));
        }
    }
    unit.map_or_else(|| counted(bytes, "byte", "bytes"), |unit| format!("{amount:.1} {unit}"))
}
