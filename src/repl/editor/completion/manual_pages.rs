//! Finds a command's manual page, and offers the options in it. Nothing is run.

use std::cell::RefCell;
use std::collections::HashMap;
use std::ffi::OsStr;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::time::SystemTime;

use super::{Found, Kind, Site};
use crate::base::base_name;
use crate::exec::Executor;
use crate::manual::{self, DocumentedOption, LARGEST_PAGE};
use crate::repl::editor::text;
use crate::state::ShellState;

const USUAL_FOLDERS: [&str; 3] = ["/usr/local/share/man", "/usr/local/man", "/usr/share/man"];
/// The sections that describe commands.
const SECTIONS: [&str; 6] = ["1", "8", "6", "1ssl", "1p", "1posix"];
const MOST_LINKS: usize = 8;
/// How many operands are tried as subcommands.
const MOST_SUBCOMMANDS: usize = 4;

type PageOptions = Rc<[DocumentedOption]>;

thread_local! {
    /// With the time at which each page was last changed.
    static PAGES_READ: RefCell<HashMap<PathBuf, (SystemTime, PageOptions)>> = RefCell::default();
}

/// The options that fit the word.
pub fn options(shell: &Executor, site: &Site<'_>) -> Option<Found> {
    let (target, options) = (site.whole_word(), options_of_command(&shell.state, site)?);
    let entries = options.iter().map(|it| (it.name.clone().into_bytes(), it.description.clone()));
    Some(Found::described(shell, target, entries)).filter(|found| !found.names.is_empty())
}

/// Adds descriptions to the options that another source found.
pub fn describe(state: &ShellState, site: &Site<'_>, found: &mut Found) {
    if found.kind != Kind::Word || found.names.len() < 2 || !found.descriptions.is_empty() {
        return;
    }
    let Some(options) = options_of_command(state, site) else { return };
    let by_name: HashMap<_, _> = options.iter().map(|it| (it.name.trim_end_matches('=').as_bytes(), it)).collect();
    for name in &found.names {
        let bare = name.strip_suffix(b"=").unwrap_or(name).trim_ascii_end();
        if let Some(option) = by_name.get(bare).filter(|it| !it.description.is_empty()) {
            found.descriptions.insert(name.clone(), option.description.clone());
        }
    }
}

/// Those of `git-commit` for `git commit`.
fn options_of_command(state: &ShellState, site: &Site<'_>) -> Option<PageOptions> {
    let (command, operands) = site.context.words.split_first()?;
    let (folders, mut name) = (folders(state), base_name(&text::to_bytes(command)).to_vec());
    let mut page = find(&folders, &name);
    for operand in operands.iter().filter(|it| !it.starts_with('-') && !it.contains('/')).take(MOST_SUBCOMMANDS) {
        let longer = [&name[..], b"-", operand.as_bytes()].concat();
        if let Some(found) = find(&folders, &longer) {
            (name, page) = (longer, Some(found));
        }
    }
    options_in(page?)
}

/// `MANPATH`, where an empty entry stands for the manuals beside `PATH`'s folders and the usual ones.
fn folders(state: &ShellState) -> Vec<PathBuf> {
    let entries = |name: &str| {
        let value = state.variables.get_named(name).unwrap_or_default();
        value.split(|&byte| byte == b':').map(|entry| Path::new(OsStr::from_bytes(entry)))
    };
    let mut folders = Vec::new();
    for entry in entries("MANPATH") {
        if entry.as_os_str().is_empty() {
            let prefixes = entries("PATH").filter(|it| it.is_absolute()).filter_map(Path::parent);
            folders.extend(prefixes.flat_map(|prefix| [prefix.join("share/man"), prefix.join("man")]));
            folders.extend(USUAL_FOLDERS.map(PathBuf::from));
        } else {
            folders.push(Path::new(OsStr::from_bytes(&state.paths.logical)).join(entry));
        }
    }
    folders.retain(|folder| folder.is_dir());
    folders
}

fn find(folders: &[PathBuf], name: &[u8]) -> Option<PathBuf> {
    SECTIONS.iter().find_map(|section| {
        let file = [b"man", &section.as_bytes()[..1], b"/", name, b".", section.as_bytes()].concat();
        folders.iter().find_map(|folder| plain_or_compressed(folder.join(OsStr::from_bytes(&file))))
    })
}

fn plain_or_compressed(path: PathBuf) -> Option<PathBuf> {
    let compressed = path.with_added_extension("gz");
    [path, compressed].into_iter().find(|path| path.is_file())
}

fn options_in(mut path: PathBuf) -> Option<PageOptions> {
    for _ in 0..MOST_LINKS {
        let changed = path.metadata().and_then(|it| it.modified()).ok()?;
        let known = PAGES_READ.with_borrow(|pages| pages.get(&path).filter(|it| it.0 == changed).cloned());
        if let Some((_, options)) = known {
            return Some(options);
        }
        let page = read(&path)?;
        let Some(link) = manual::link(&page) else {
            let options = PageOptions::from(manual::options(&page));
            PAGES_READ.with_borrow_mut(|pages| pages.insert(path, (changed, options.clone())));
            return Some(options);
        };
        path = path.ancestors().skip(1).take(2).find_map(|folder| plain_or_compressed(folder.join(link)))?;
    }
    None
}

fn read(path: &Path) -> Option<String> {
    let mut bytes = Vec::new();
    std::fs::File::open(path).ok()?.take(LARGEST_PAGE as u64).read_to_end(&mut bytes).ok()?;
    if let Some(deflated) = after_gzip_header(&bytes) {
        // The start of a page that is too long or cut short is still of use.
        bytes = miniz_oxide::inflate::decompress_to_vec_with_limit(deflated, LARGEST_PAGE)
            .unwrap_or_else(|error| error.output);
    }
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// RFC 1952.
fn after_gzip_header(file: &[u8]) -> Option<&[u8]> {
    const CHECKSUM: u8 = 2;
    const EXTRA: u8 = 4;
    const NAME: u8 = 8;
    const COMMENT: u8 = 16;
    let (&[0x1f, 0x8b, 8, flags, ..], mut rest) = file.split_first_chunk::<10>()? else { return None };
    if flags & EXTRA != 0 {
        let (length, extra) = rest.split_first_chunk()?;
        rest = extra.get(usize::from(u16::from_le_bytes(*length))..)?;
    }
    for _ in 0..(flags & (NAME | COMMENT)).count_ones() {
        rest = &rest[memchr::memchr(0, rest)? + 1..];
    }
    rest.get(if flags & CHECKSUM != 0 { 2 } else { 0 }..)
}
