//! `rm`, done by moving files to the freedesktop trash. Nothing here copies or removes a user's file.

use std::ffi::OsStr;
use std::fs::{self, DirBuilder, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{DirBuilderExt, MetadataExt, OpenOptionsExt};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use crate::base::{ExitStatus, quote, show};
use crate::exec::Executor;
use crate::guard::Finding;
use crate::state::{CommandOutcome, ShellState};
use crate::syntax::FdNumber;
use crate::sys::c_library::format_time;
use crate::sys::describe_io;

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Folders {
    #[default]
    Refused,
    IfEmpty,
    Whole,
}

/// What the arguments of `rm` ask for.
#[derive(Default)]
struct Removal<'a> {
    ignores_missing: bool,
    is_verbose: bool,
    folders: Folders,
    operands: Vec<&'a [u8]>,
}

impl<'a> Removal<'a> {
    /// The error is an option that has no meaning for a move.
    fn parse(mut arguments: &[&'a [u8]]) -> Result<Removal<'a>, &'a [u8]> {
        let mut removal = Removal::default();
        while let Some(&argument) = arguments.split_off_first() {
            let letters: &[u8] = match argument {
                b"--" => break,
                b"--force" => b"f",
                b"--recursive" => b"r",
                b"--dir" => b"d",
                b"--verbose" => b"v",
                b"--preserve-root" => b"",
                [b'-', letters @ ..] if !letters.is_empty() => letters,
                _ => {
                    removal.operands.push(argument);
                    continue;
                }
            };
            for letter in letters {
                match letter {
                    b'f' => removal.ignores_missing = true,
                    b'r' | b'R' => removal.folders = Folders::Whole,
                    b'd' => removal.folders = removal.folders.max(Folders::IfEmpty),
                    b'v' => removal.is_verbose = true,
                    // It asks once, as the guard has.
                    b'I' => {}
                    _ => return Err(argument),
                }
            }
        }
        removal.operands.extend(arguments);
        Ok(removal)
    }
}

/// A folder with `files` and `info` in it, which may not exist yet.
struct Trash {
    folder: PathBuf,
    /// What the recorded paths are relative to, on another file system than the home trash's.
    top: Option<PathBuf>,
}

impl Trash {
    fn for_file(file: &Path, home_trash: &Path) -> io::Result<Trash> {
        let parent = file.parent().unwrap_or(file);
        let device = fs::metadata(parent)?.dev();
        if home_trash.ancestors().find_map(|it| fs::metadata(it).ok()).is_some_and(|it| it.dev() == device) {
            return Ok(Trash { folder: home_trash.into(), top: None });
        }
        let is_on_device = |folder: &&Path| fs::metadata(folder).is_ok_and(|it| it.dev() == device);
        let top = parent.ancestors().take_while(is_on_device).last().unwrap_or(parent);
        let user = nix::unistd::geteuid().as_raw();
        let is_usable = |folder: &PathBuf| match fs::symlink_metadata(folder) {
            Ok(found) => found.is_dir() && found.uid() == user,
            Err(_) => folder.parent().is_some_and(|it| nix::unistd::access(it, nix::unistd::AccessFlags::W_OK).is_ok()),
        };
        // Without the sticky bit, other users could take what is put there.
        let shared = Some(top.join(".Trash"))
            .filter(|shared| fs::symlink_metadata(shared).is_ok_and(|it| it.is_dir() && it.mode() & 0o1000 != 0));
        let mut folders =
            shared.map(|it| it.join(user.to_string())).into_iter().chain([top.join(format!(".Trash-{user}"))]);
        let folder = folders.find(is_usable).ok_or_else(|| io::Error::other("its file system has no usable trash"))?;
        Ok(Trash { folder, top: Some(top.into()) })
    }

    fn take(&self, file: &Path) -> io::Result<()> {
        /// Leaves room in a file name for a number and `.trashinfo`.
        const LONGEST_NAME: usize = 220;
        let (files, info) = (self.folder.join("files"), self.folder.join("info"));
        for folder in [&files, &info] {
            DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
        }
        let recorded = self.top.as_ref().and_then(|top| file.strip_prefix(top).ok()).unwrap_or(file);
        let date = format_time(b"%Y-%m-%dT%H:%M:%S", SystemTime::now());
        let text = format!("[Trash Info]\nPath={}\nDeletionDate={}\n", percent_encoded(recorded), show(&date));
        let stem = file.file_name().unwrap_or_default().as_bytes();
        let stem = OsStr::from_bytes(&stem[..stem.len().min(LONGEST_NAME)]);
        for number in 1..u32::MAX {
            let mut name = stem.to_owned();
            if number > 1 {
                name.push(format!(".{number}"));
            }
            let destination = files.join(&name);
            if destination.symlink_metadata().is_ok() {
                continue;
            }
            name.push(".trashinfo");
            let note = info.join(name);
            // Making the note is what reserves the name.
            let mut opened = match OpenOptions::new().write(true).create_new(true).mode(0o600).open(&note) {
                Err(error) if error.kind() == ErrorKind::AlreadyExists => continue,
                other => other?,
            };
            let moved = opened.write_all(text.as_bytes()).and_then(|()| fs::rename(file, destination));
            return moved.inspect_err(|_| drop(fs::remove_file(note)));
        }
        Err(ErrorKind::AlreadyExists.into())
    }
}

fn percent_encoded(path: &Path) -> String {
    let encode = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/-_.~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    path.as_os_str().as_bytes().iter().map(encode).collect()
}

struct Places {
    working: PathBuf,
    home_trash: PathBuf,
}

impl Places {
    fn of(state: &ShellState) -> Option<Places> {
        let trash = state.user_folder("XDG_DATA_HOME", ".local/share")?.with_file_name("Trash");
        let home_trash =
            trash.ancestors().find_map(|it| Some(it.canonicalize().ok()?.join(trash.strip_prefix(it).ok()?)))?;
        Some(Places { working: OsStr::from_bytes(&state.physical_directory().ok()?).into(), home_trash })
    }

    /// The operand's path, with every link resolved but the last, and the trash that can take it.
    fn locate(&self, operand: &[u8]) -> io::Result<(PathBuf, Trash)> {
        if operand.is_empty() {
            return Err(io::Error::from_raw_os_error(libc::ENOENT));
        }
        let path = self.working.join(OsStr::from_bytes(operand));
        path.symlink_metadata()?;
        let last = operand.rsplit(|&byte| byte == b'/').find(|part| !part.is_empty());
        let (Some(parent), Some(name)) = (path.parent(), last.filter(|&name| name != b"." && name != b"..")) else {
            return Err(io::Error::other("`.`, `..` and `/` are refused"));
        };
        let file = parent.canonicalize()?.join(OsStr::from_bytes(name));
        if operand.ends_with(b"/") && file.is_symlink() {
            return Err(io::Error::other("it is a link, written as a folder"));
        }
        let trash = Trash::for_file(&file, &self.home_trash)?;
        if trash.folder.starts_with(&file) {
            return Err(io::Error::other("the trash lies inside it"));
        } else if file.starts_with(&trash.folder) {
            return Err(io::Error::other("it is in the trash already"));
        }
        Ok((file, trash))
    }

    /// Whether a word that is still a pattern could match a folder that holds the trash.
    fn may_match_trash(&self, word: &[u8]) -> bool {
        let Some(wild) = word.iter().position(|byte| b"*?[".contains(byte)) else { return false };
        let (folder, rest) = word.split_at(word[..wild].iter().rposition(|&byte| byte == b'/').map_or(0, |at| at + 1));
        let Ok(folder) = self.working.join(OsStr::from_bytes(folder)).canonicalize() else { return false };
        let start = &word[word.len() - rest.len()..wild];
        self.home_trash.strip_prefix(folder).is_ok_and(|below| {
            let below = below.as_os_str().as_bytes();
            below.starts_with(start) && below.starts_with(b".") == start.starts_with(b".")
        })
    }
}

fn is_missing(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory)
}

/// Whether the trash can stand in for each of these commands, as far as can be told now.
pub fn can_take(state: &ShellState, findings: &[Finding]) -> bool {
    let Some(places) = Places::of(state) else { return false };
    let can_move = |operand: &&[u8]| {
        !places.may_match_trash(operand) && places.locate(operand).err().is_none_or(|error| is_missing(&error))
    };
    findings.iter().all(|finding| {
        let removal = finding.arguments_of_rm().and_then(|arguments| Removal::parse(&arguments).ok());
        removal.is_some_and(|removal| removal.operands.iter().take(1000).all(can_move))
    })
}

/// Runs in place of `rm`.
pub fn remove(shell: &mut Executor, arguments: &[&[u8]]) -> CommandOutcome {
    let prepared = match (Removal::parse(arguments), Places::of(&shell.state)) {
        (Err(option), _) => Err(format!("{} cannot be used with the trash", show(option))),
        (_, None) => Err("the home or the working directory cannot be found".into()),
        (Ok(removal), _) if removal.operands.is_empty() && !removal.ignores_missing => Err("no file is named".into()),
        (Ok(removal), Some(places)) => Ok((removal, places)),
    };
    let (removal, places) = match prepared {
        Ok(prepared) => prepared,
        Err(cause) => {
            shell.report(format_args!("rm: {cause}; nothing was removed"));
            return Ok(ExitStatus::FAILURE);
        }
    };
    let mut status = ExitStatus::SUCCESS;
    for operand in &removal.operands {
        shell.check_interruption()?;
        let located = places.locate(operand);
        if removal.ignores_missing && located.as_ref().is_err_and(is_missing) {
            continue;
        }
        let moved = located.and_then(|(file, trash)| match (file.symlink_metadata()?.is_dir(), removal.folders) {
            (true, Folders::Refused) => Err(io::Error::from_raw_os_error(libc::EISDIR)),
            (true, Folders::IfEmpty) if file.read_dir()?.next().is_some() => {
                Err(io::Error::from_raw_os_error(libc::ENOTEMPTY))
            }
            _ => trash.take(&file),
        });
        let name = quote::visible(operand);
        if let Err(error) = moved {
            shell.report(format_args!("rm: cannot move {name} to the trash: {}", describe_io(&error)));
            status = ExitStatus::FAILURE;
        } else if let Some(output) = shell.state.fds.file(FdNumber::STDOUT).filter(|_| removal.is_verbose) {
            let output = output.clone();
            let _ = shell.write_file(&output, format!("moved {name} to the trash\n").as_bytes())?;
        }
    }
    Ok(status)
}
