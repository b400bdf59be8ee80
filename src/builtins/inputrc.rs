//! Connects the reader of inputrc files to the shell, and finds the user's.

use crate::exec::Executor;
use crate::keymap::inputrc::{Host, Reader};
use crate::keymap::{EditingMode, Keymaps, ReadlineVariables};
use crate::state::Options;
use crate::sys::{Errno, describe};

const LARGEST_FILE: usize = 1 << 20;

/// Reads the user's file, unless that has been done.
pub fn read_once(shell: &mut Executor) {
    if shell.state.keymaps.start_configuring() {
        read_again(shell);
    }
}

/// Reads the file that `INPUTRC` names, or else the user's, or else the system's.
pub fn read_again(shell: &mut Executor) {
    let named = shell.state.variables.get_named("INPUTRC").filter(|path| !path.is_empty()).map(Vec::from);
    let paths = named.map_or_else(|| vec![b"~/.inputrc".into(), b"/etc/inputrc".into()], |path| vec![path]);
    let mut reader = Reader::new(shell);
    if let Some(Err(message)) = paths.iter().map(|path| reader.read_file(path)).find(|found| *found != Ok(false)) {
        shell.report(message);
    }
    shell.state.keymaps.select(None);
}

impl Host for Executor {
    fn keymaps(&mut self) -> &mut Keymaps {
        &mut self.state.keymaps
    }

    fn variables(&mut self) -> &mut ReadlineVariables {
        &mut self.state.readline_variables
    }

    fn editing_mode(&self) -> EditingMode {
        if self.state.is_set(Options::VI) { EditingMode::Vi } else { EditingMode::Emacs }
    }

    fn set_editing_mode(&mut self, mode: EditingMode) {
        if mode != self.editing_mode() {
            self.state.options.set(Options::VI, mode == EditingMode::Vi);
            self.state.options.set(Options::EMACS, mode == EditingMode::Emacs);
        }
    }

    fn terminal_name(&self) -> &[u8] {
        self.state.variables.get_named("TERM").unwrap_or_default()
    }

    fn read_file(&mut self, path: &[u8]) -> Result<Option<Vec<u8>>, String> {
        let path = match (path, self.state.variables.get_named("HOME")) {
            ([b'~', b'/', ..], Some(home)) => [home, &path[1..]].concat(),
            _ => path.into(),
        };
        let cannot_read = |errno| format!("cannot read: {}", describe(errno));
        let file = match self.state.open_for_reading(&path) {
            Err(Errno::ENOENT | Errno::ENOTDIR) => return Ok(None),
            opened => opened.map_err(cannot_read)?,
        };
        let (mut text, mut block) = (Vec::new(), [0; 4096]);
        while text.len() <= LARGEST_FILE {
            match self.state.runtime.read(file.fd, &mut block).map_err(cannot_read)? {
                0 => return Ok(Some(text)),
                length => text.extend(&block[..length]),
            }
        }
        Err(cannot_read(Errno::EFBIG))
    }

    fn complain(&mut self, message: String) {
        self.report(message);
    }
}
