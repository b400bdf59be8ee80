//! The runtimes that a host can choose from.

use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::rc::Rc;

use super::call::{Call, ProgramCall};
use crate::base::{ExitStatus, join_path};
use crate::sys::memory::{Memory, Node};
use crate::sys::unix::Unix;
use crate::sys::{self, ChildLaunchPlan};

/// Where a shell's files and programs are: [`UnixRuntime`] or [`MemoryRuntime`].
///
/// The trait is sealed, so that the set of system calls behind it can change.
pub trait Runtime: sealed::Sealed {}

pub(super) mod sealed {
    pub trait Sealed {
        fn backend(&self) -> Backend;
    }

    /// The in-memory system, or else the real one.
    pub struct Backend(pub(in crate::embed) Option<super::Rc<super::Memory>>);
}

impl sealed::Backend {
    pub(super) fn system(&self) -> Rc<dyn sys::Runtime> {
        match &self.0 {
            Some(memory) => memory.clone(),
            None => Rc::new(Unix),
        }
    }
}

/// The real system.
#[derive(Clone, Copy, Debug, Default)]
pub struct UnixRuntime;

impl Runtime for UnixRuntime {}

impl sealed::Sealed for UnixRuntime {
    fn backend(&self) -> sealed::Backend {
        sealed::Backend(None)
    }
}

/// A deterministic system for tests. It starts no process and touches no real file.
///
/// It begins with `/bin`, `/tmp` and `/dev/null`. A program, a subshell or a background job runs to its end
/// when it is started, so a pipeline's stages run in turn and a pipe takes at most 4 MiB. The clock moves by
/// a microsecond each time it is read. Clones share one file system.
///
/// ```
/// use std::io::Write;
/// use mxsh::{MemoryRuntime, Shell};
///
/// let runtime = MemoryRuntime::new();
/// runtime.add_program("greet", |call, _| {
///     let name = call.args()[1].to_owned();
///     writeln!(call.stdout(), "hello, {}", name.display()).is_err().into()
/// });
/// let mut session = Shell::builder().build_session(&runtime)?;
/// session.run("greet world >/tmp/out");
/// assert_eq!(runtime.read_file("/tmp/out").unwrap(), b"hello, world\n");
/// # Ok::<(), mxsh::Error>(())
/// ```
#[derive(Clone)]
pub struct MemoryRuntime(Rc<Memory>);

impl MemoryRuntime {
    /// A system with no programs.
    pub fn new() -> MemoryRuntime {
        let memory = Memory::default();
        [(b"/bin", Node::Folder), (b"/tmp", Node::Folder)].into_iter().for_each(|(path, node)| memory.put(path, node));
        memory.put(b"/dev/null", Node::Null);
        MemoryRuntime(Rc::new(memory))
    }

    /// Adds a program, in `/bin` unless its name has a slash. It returns its exit status.
    pub fn add_program(&self, name: impl AsRef<Path>, program: impl Fn(&mut Call<'_>, &MemoryRuntime) -> u8 + 'static) {
        let (name, memory) = (bytes(&name), Rc::downgrade(&self.0));
        let run = move |plan: &ChildLaunchPlan<'_>| {
            let runtime = MemoryRuntime(memory.upgrade().expect("a runtime outlives the programs that it runs"));
            ExitStatus(program(&mut Call::new(plan.argv, &mut ProgramCall { plan, system: &*runtime.0 }), &runtime))
        };
        self.0.put(
            &if name.contains(&b'/') { name.into() } else { join_path(b"/bin", name) },
            Node::Program(Rc::new(run)),
        );
    }

    /// Makes a folder, and those above it.
    pub fn create_dir(&self, path: impl AsRef<Path>) {
        self.0.put(bytes(&path), Node::Folder);
    }

    /// Makes or replaces a file, and makes the folders above it.
    pub fn write_file(&self, path: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        self.0.put(bytes(&path), Node::file(contents.as_ref()));
    }

    /// The contents of a file, if there is one.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Option<Vec<u8>> {
        self.0.contents(bytes(&path))
    }
}

fn bytes(path: &impl AsRef<Path>) -> &[u8] {
    path.as_ref().as_os_str().as_bytes()
}

impl Default for MemoryRuntime {
    fn default() -> Self {
        MemoryRuntime::new()
    }
}

impl Runtime for MemoryRuntime {}

impl sealed::Sealed for MemoryRuntime {
    fn backend(&self) -> sealed::Backend {
        sealed::Backend(Some(self.0.clone()))
    }
}
