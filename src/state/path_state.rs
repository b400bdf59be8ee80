//! The working directory, and looking for files along a search path.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::{Attributes, OpenFile, Options, ProcessScope, ShellOptions, ShellState, Watched};
use crate::base::{Name, join_path};
use crate::pattern::{LetterCase, Pattern, Rules, Syntax, split_outside};
use crate::sys::{self, Directory, Errno, FileKind, Links, OpenMode, Permission, Runtime};

/// Used when `PATH` is unset, and by `command -p`.
pub const DEFAULT_PATH: &[u8] = b"/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin";

#[derive(Clone, Default)]
pub struct PathState {
    /// The path by which the folder was reached, or empty if that is not known.
    pub logical: Vec<u8>,
    /// The folder itself, in a shell that may not move its process.
    folder: Option<Rc<OpenFile>>,
    /// Where commands were last found.
    hashed: BTreeMap<Vec<u8>, Vec<u8>>,
    /// How often each of them has been used, in the dialects that show it.
    hits: BTreeMap<Vec<u8>, u32>,
    /// The folders of `pushd`, latest first, without the current one.
    pub stack: Vec<Vec<u8>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Resolution {
    Logical,
    Physical,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum CommandSearch {
    /// Along `PATH`, remembering the result.
    Remember,
    /// Along `PATH`, leaving no trace.
    Peek,
    /// Along the path that finds the standard utilities.
    Standard,
}

impl PathState {
    pub fn directory(&self) -> Directory {
        self.folder.as_ref().map_or(Directory::Process, |folder| Directory::Open(folder.fd))
    }

    pub(super) fn move_process(&mut self, runtime: &dyn Runtime) {
        let _ = runtime.change_directory(self.directory(), b".");
        self.folder = None;
    }
}

impl ShellState {
    /// Keeps an inherited `PWD` if it really names the current folder.
    pub(super) fn adopt_working_directory(&mut self) {
        let inherited =
            self.variables.get(Name::PWD).map(<[u8]>::to_vec).filter(|path| self.names_working_directory(path));
        if let Some(path) = inherited.or_else(|| self.physical_directory().ok()) {
            self.variables.force(Name::PWD, &path);
            self.variables.change_attributes(Name::PWD, Attributes::EXPORTED, Attributes::empty());
            self.paths.logical = path;
        }
    }

    /// A path with `~` for the home folder.
    pub fn with_tilde(&self, path: &[u8]) -> Vec<u8> {
        let home = self.variables.get(Name::HOME).filter(|home| home.len() > 1);
        match home.and_then(|home| path.strip_prefix(home.strip_suffix(b"/").unwrap_or(home))) {
            Some(rest @ ([] | [b'/', ..])) => [b"~", rest].concat(),
            _ => path.into(),
        }
    }

    pub fn physical_directory(&self) -> sys::Result<Vec<u8>> {
        self.runtime.physical_path(self.paths.directory())
    }

    /// Whether `path` is absolute, free of `.` and `..`, and leads to the current folder.
    pub fn names_working_directory(&mut self, path: &[u8]) -> bool {
        let mut id = |path: &[u8]| self.metadata(path, Links::Follow).ok().map(|metadata| metadata.id);
        path.starts_with(b"/")
            && !path.split(|&byte| byte == b'/').any(|component| matches!(component, b"." | b".."))
            && id(path).is_some_and(|found| Some(found) == id(b"."))
    }

    /// Where `cd` goes for an operand, and whether a named entry of `CDPATH` led there.
    pub fn resolve_cd_target(&mut self, operand: &[u8]) -> (Vec<u8>, bool) {
        let first = operand.split(|&byte| byte == b'/').next().unwrap_or_default();
        let search = self.variables.get_named("CDPATH").filter(|_| !matches!(first, b"" | b"." | b".."));
        let search = search.map(<[u8]>::to_vec);
        let mut candidates = search.iter().flat_map(|search| search.split(|&byte| byte == b':'));
        let found = candidates.find(|entry| self.kind_of(&join_path(entry, operand)) == Some(FileKind::Directory));
        found.map_or((operand.into(), false), |entry| (join_path(entry, operand), !entry.is_empty()))
    }

    /// Moves the shell. The logical path ends up empty if it cannot be worked out.
    pub fn enter_directory(&mut self, target: &[u8], resolution: Resolution) -> sys::Result<()> {
        if resolution == Resolution::Physical || self.paths.logical.is_empty() && !target.starts_with(b"/") {
            self.move_to(target)?;
            self.paths.logical = self.physical_directory().unwrap_or_default();
            return Ok(());
        }
        let path = self.logical_path(target)?;
        match self.move_to(&path) {
            // The path is too long, or the current folder was renamed. A relative path still works.
            Err(errno @ (Errno::ENAMETOOLONG | Errno::ENOENT | Errno::EACCES)) if !target.starts_with(b"/") => {
                let here = self.paths.logical.clone();
                if errno == Errno::ENOENT
                    && (!self.dialect().outlives_working_directory() || self.names_working_directory(&here))
                {
                    return Err(errno);
                }
                self.move_to(target)?;
                self.paths.logical =
                    if errno == Errno::ENOENT { self.physical_directory().unwrap_or(path) } else { path };
            }
            moved => self.paths.logical = moved.map(|()| path)?,
        }
        Ok(())
    }

    /// Removes `.` and `..` by their names, as long as what each `..` cancels is a folder.
    fn logical_path(&mut self, target: &[u8]) -> sys::Result<Vec<u8>> {
        let mut path = match target {
            [b'/', b'/'] | [b'/', b'/', ..=b'.' | b'0'.., ..] => b"//".to_vec(),
            [b'/', ..] => b"/".to_vec(),
            _ => self.paths.logical.clone(),
        };
        let mut is_known_folder = true;
        for component in target.split(|&byte| byte == b'/').filter(|component| !matches!(*component, b"" | b".")) {
            if component != b".." {
                (path, is_known_folder) = (join_path(&path, component), false);
                continue;
            }
            if !is_known_folder && self.metadata(&path, Links::Follow)?.kind != FileKind::Directory {
                return Err(Errno::ENOTDIR);
            }
            let root = path.iter().take_while(|&&byte| byte == b'/').count();
            path.truncate(path.iter().rposition(|&byte| byte == b'/').unwrap_or(0).max(root));
        }
        Ok(path)
    }

    pub fn move_to(&mut self, path: &[u8]) -> sys::Result<()> {
        self.paths.hashed.retain(|_, place| place.starts_with(b"/"));
        if self.context.process_scope == ProcessScope::Owned {
            return self.runtime.change_directory(self.paths.directory(), path);
        }
        // The trailing dot makes the system check for search permission, as `chdir` would.
        let folder = self.runtime.open(self.paths.directory(), &join_path(path, b"."), OpenMode::Folder, None)?;
        self.paths.folder = Some(self.fds.own(folder));
        Ok(())
    }

    fn search_path(&self, search: CommandSearch) -> Vec<u8> {
        let path = self.variables.get(Name::PATH).filter(|_| search != CommandSearch::Standard);
        Vec::from(path.unwrap_or(match search {
            _ if !self.dialect().has_bash_search_paths() => DEFAULT_PATH,
            CommandSearch::Standard => b"/bin:/usr/bin",
            _ => b"",
        }))
    }

    /// Each place along the search path where `name` could be.
    pub fn candidates(&self, name: &[u8], search: CommandSearch) -> Vec<Vec<u8>> {
        let in_entry = |entry: &[u8]| join_path(if entry.is_empty() { b"." } else { entry }, name);
        self.search_path(search).split(|&byte| byte == b':').map(in_entry).collect()
    }

    pub fn is_executable(&mut self, path: &[u8]) -> bool {
        self.kind_of(path) == Some(FileKind::Regular) && self.permits(path, Permission::Execute)
    }

    /// Whether `EXECIGNORE` hides a file from the search of `PATH`.
    pub fn ignores_program(&self, path: &[u8]) -> bool {
        let Some(list) = self.variables.get_named("EXECIGNORE").filter(|_| self.dialect().has_bash_variables()) else {
            return false;
        };
        let syntax = if self.has_shell_option(ShellOptions::EXTGLOB) { Syntax::Extended } else { Syntax::Posix };
        let rules = Rules { charset: self.current_charset(), syntax, case: LetterCase::Ignored };
        split_outside(list, b':', &[*b"()", *b"[]"]).into_iter().any(|text| Pattern::cached(text, rules).matches(path))
    }

    /// The commands whose places are remembered. An assignment to `PATH` empties it.
    pub fn hashed(&mut self) -> &mut BTreeMap<Vec<u8>, Vec<u8>> {
        if self.variables.has_changed(Watched::PATH) {
            self.variables.acknowledge(Watched::PATH);
            self.paths.hashed.clear();
        }
        &mut self.paths.hashed
    }

    pub fn remembers_commands(&self) -> bool {
        self.is_set(Options::HASHALL) || !self.dialect().has_bash_command_hash()
    }

    pub fn remember_command(&mut self, name: &[u8], path: &[u8]) {
        self.hashed().insert(name.into(), path.into());
        self.paths.hits.remove(name);
    }

    pub fn count_hit(&mut self, name: &[u8]) {
        if self.dialect().has_bash_command_hash() && self.paths.hashed.contains_key(name) {
            let hits = self.paths.hits.entry(name.into()).or_default();
            *hits = hits.saturating_add(1);
        }
    }

    pub fn hits(&self, name: &[u8]) -> u32 {
        self.paths.hits.get(name).copied().unwrap_or(0)
    }

    /// Whether a remembered path is used without a look at the file.
    pub fn trusts_remembered_paths(&self) -> bool {
        self.dialect().has_bash_command_hash() && !self.has_shell_option(ShellOptions::CHECKHASH)
    }

    /// Where a command was last found. It may be gone.
    pub fn remembered_path(&self, name: &[u8], search: CommandSearch) -> Option<Vec<u8>> {
        let is_usable = search != CommandSearch::Standard && !self.variables.has_changed(Watched::PATH);
        self.paths.hashed.get(name).filter(|_| is_usable && self.remembers_commands()).cloned()
    }

    /// Fails with `EACCES` if the only file of that name cannot be run.
    pub fn resolve_command_path(&mut self, name: &[u8], search: CommandSearch) -> sys::Result<Vec<u8>> {
        if name.contains(&b'/') {
            return Ok(name.into());
        }
        let mut failure = Errno::ENOENT;
        for path in self.candidates(name, search) {
            if self.kind_of(&path) != Some(FileKind::Regular) || self.ignores_program(&path) {
                continue;
            }
            if self.permits(&path, Permission::Execute) {
                if search == CommandSearch::Remember && self.remembers_commands() {
                    self.remember_command(name, &path);
                }
                return Ok(path);
            }
            failure = Errno::EACCES;
        }
        Err(failure)
    }

    pub fn resolve_dot_path(&mut self, name: &[u8]) -> Option<Vec<u8>> {
        if name.contains(&b'/') {
            return Some(name.into());
        }
        let is_script = |path: &Vec<u8>, state: &mut Self| {
            state.kind_of(path).is_some_and(|kind| kind != FileKind::Directory) && state.permits(path, Permission::Read)
        };
        self.candidates(name, CommandSearch::Peek).into_iter().find(|path| is_script(path, self))
    }
}
