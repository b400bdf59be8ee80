//! Reads the behaviour tests in `tests/cases`. Each file is a run of small scripts:
//!
//! ```text
//! ### name of the case
//! #: -o posix          arguments for the shell, if any
//! echo one; nosuch
//! #> one               a line of the expected standard output
//! #! not found         text that standard error must contain
//! #? 127               the expected status, if it is not 0
//! ```

use std::path::{Path, PathBuf};

#[derive(Clone, Default)]
pub struct Case {
    pub name: String,
    pub arguments: Vec<String>,
    pub script: String,
    pub stdout: String,
    pub stderr_parts: Vec<String>,
    pub status: i32,
}

pub fn all() -> Vec<Case> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases");
    let sorted = |folder: &Path| {
        let mut paths: Vec<PathBuf> = folder.read_dir().unwrap().map(|entry| entry.unwrap().path()).collect();
        paths.sort();
        paths
    };
    let files = sorted(&root).into_iter().flat_map(|folder| sorted(&folder));
    files.flat_map(|file| read(&file, &file.strip_prefix(&root).unwrap().with_extension(""))).collect()
}

fn read(file: &Path, group: &Path) -> Vec<Case> {
    let text = format!("\n{}", std::fs::read_to_string(file).unwrap());
    let case = |block: &str| {
        let (name, body) = block.split_once('\n').unwrap();
        let mut case = Case { name: format!("{}: {name}", group.display()), ..Case::default() };
        for line in body.trim_end_matches('\n').split('\n') {
            let value = line.get(3..).unwrap_or_default();
            match line.get(..3).unwrap_or(line).trim_end() {
                "#>" => case.stdout += &format!("{value}\n"),
                "#!" => case.stderr_parts.push(value.into()),
                "#?" => case.status = value.parse().unwrap(),
                "#:" => case.arguments = value.split(' ').map(String::from).collect(),
                _ => case.script += &format!("{line}\n"),
            }
        }
        assert!(!case.stdout.is_empty() || !case.stderr_parts.is_empty() || case.status != 0, "{name} expects nothing");
        case
    };
    text.split("\n### ").skip(1).map(case).collect()
}
