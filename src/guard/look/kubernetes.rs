//! The cluster that kubectl or helm would talk to.

use std::io::Read;
use std::os::unix::fs::OpenOptionsExt;
use std::path::Path;

use super::absolute;
use crate::base::show;
use crate::guard::argument::Argument;

pub fn context(words: &[Argument], cwd: Option<&[u8]>, variable: &dyn Fn(&str) -> Option<Vec<u8>>) -> Option<String> {
    // Any word that is not known could choose another context.
    let words: Vec<&[u8]> =
        words.iter().map(Argument::known).take_while(|it| *it != Some(b"--")).collect::<Option<_>>()?;
    let option = |name: &str| {
        (1..words.len()).rev().find_map(|at| match words[at].strip_prefix(name.as_bytes())? {
            [] => words.get(at + 1).map(|it| it.to_vec()),
            [b'=', value @ ..] => Some(value.to_vec()),
            _ => None,
        })
    };
    let from_files = || {
        let default = || Some([&variable("HOME")?[..], b"/.kube/config"].concat());
        let files = option("--kubeconfig").or_else(|| variable("KUBECONFIG")).or_else(default)?;
        files.split(|&byte| byte == b':').find_map(|file| current_context(&absolute(file, cwd)?))
    };
    let for_helm = || variable("HELM_KUBECONTEXT").filter(|_| words[0].ends_with(b"helm"));
    let name = option("--context").or_else(|| option("--kube-context")).or_else(for_helm).or_else(from_files)?;
    Some(format!("Kubernetes context {}", show(&name[..name.len().min(200)])))
}

fn current_context(path: &Path) -> Option<Vec<u8>> {
    path.metadata().ok().filter(|it| it.is_file())?;
    let file = std::fs::File::options().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOCTTY).open(path).ok()?;
    let mut text = String::new();
    file.take(4 << 20).read_to_string(&mut text).ok()?;
    let name = match serde_json::from_str::<serde_json::Value>(&text) {
        Ok(json) => json["current-context"].as_str()?.to_owned(),
        Err(_) => {
            let value = text.lines().find_map(|line| line.strip_prefix("current-context:"))?;
            value.split(" #").next()?.trim().trim_matches(['"', '\'']).to_owned()
        }
    };
    (!name.is_empty()).then(|| name.into_bytes())
}
