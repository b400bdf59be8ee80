//! A [`Runtime`] with no processes, no real files and no real clock.
//!
//! A program or a subshell runs to its end when it is started. So the stages of a pipeline run one after
//! another, and a pipe holds all that is written to it.

use std::cell::{Cell, RefCell};
use std::collections::{BTreeMap, VecDeque};
use std::rc::Rc;
use std::time::Duration;

use super::*;
use crate::base::{ExitStatus, base_name, normalize_path};

/// With no reader running, only this ends `while :; do echo; done | head`.
pub const PIPE_CAPACITY: usize = 4 << 20;
const SHELL: Pid = Pid(100);

pub type Program = Rc<dyn Fn(&ChildLaunchPlan<'_>) -> ExitStatus>;

#[derive(Clone)]
pub enum Node {
    Folder,
    File(Rc<RefCell<Vec<u8>>>),
    Program(Program),
    Null,
    Pipe(Rc<RefCell<VecDeque<u8>>>),
}

impl Node {
    pub fn file(contents: &[u8]) -> Node {
        Node::File(Rc::new(RefCell::new(contents.into())))
    }
}

#[derive(Clone)]
struct Inode {
    node: Node,
    number: u64,
}

struct Opened {
    inode: Inode,
    path: Vec<u8>,
    mode: OpenMode,
    offset: Cell<usize>,
}

#[derive(Default)]
pub struct Memory {
    /// By absolute path.
    tree: RefCell<BTreeMap<Vec<u8>, Inode>>,
    descriptors: RefCell<BTreeMap<i32, Rc<Opened>>>,
    ended: RefCell<BTreeMap<Pid, ProcessState>>,
    /// The source of process and inode numbers.
    counter: Cell<i32>,
    /// Each reading of the clock takes a microsecond.
    microseconds: Cell<u64>,
}

impl Memory {
    fn next_number(&self) -> i32 {
        self.counter.update(|count| count + 1);
        SHELL.0 + self.counter.get()
    }

    fn inode(&self, node: Node) -> Inode {
        Inode { node, number: self.next_number() as u64 }
    }

    /// Adds a file, and the folders above it.
    pub fn put(&self, path: &[u8], node: Node) {
        let (path, mut tree) = (normalize_path(b"/", path), self.tree.borrow_mut());
        for end in (0..path.len()).filter(|&at| path[at] == b'/') {
            tree.entry(path[..end.max(1)].into()).or_insert_with(|| self.inode(Node::Folder));
        }
        tree.insert(path, self.inode(node));
    }

    pub fn contents(&self, path: &[u8]) -> Option<Vec<u8>> {
        if let Node::File(data) = self.find(Directory::Process, path).ok()?.node {
            Some(data.borrow().clone())
        } else {
            None
        }
    }

    fn absolute(&self, from: Directory, path: &[u8]) -> Result<Vec<u8>> {
        path.first().ok_or(Errno::ENOENT)?;
        Ok(normalize_path(&self.physical_path(from)?, path))
    }

    fn find(&self, from: Directory, path: &[u8]) -> Result<Inode> {
        let found = self.tree.borrow().get(&self.absolute(from, path)?).cloned().ok_or(Errno::ENOENT)?;
        let wants_folder = matches!(base_name(path), b"" | b".");
        if wants_folder && !matches!(found.node, Node::Folder) { Err(Errno::ENOTDIR) } else { Ok(found) }
    }

    fn opened(&self, fd: Fd) -> Result<Rc<Opened>> {
        self.descriptors.borrow().get(&fd.0).cloned().ok_or(Errno::EBADF)
    }

    fn register(&self, opened: Rc<Opened>, lowest: i32) -> Fd {
        let mut descriptors = self.descriptors.borrow_mut();
        let number = (lowest..).find(|number| !descriptors.contains_key(number)).unwrap_or(lowest);
        descriptors.insert(number, opened);
        Fd(number)
    }

    fn open_inode(&self, inode: Inode, path: Vec<u8>, mode: OpenMode) -> Result<Fd> {
        match (&inode.node, mode) {
            (Node::Folder, OpenMode::Read | OpenMode::Folder) => {}
            (Node::Folder, _) => return Err(Errno::EISDIR),
            (_, OpenMode::Folder) => return Err(Errno::ENOTDIR),
            (Node::Program(_), _) => return Err(Errno::EACCES),
            (Node::File(data), OpenMode::Truncate) => data.borrow_mut().clear(),
            _ => {}
        }
        Ok(self.register(Rc::new(Opened { inode, path, mode, offset: Cell::new(0) }), 0))
    }

    /// A file with no name, and a descriptor that appends to it.
    pub fn capture(&self) -> Result<(Rc<RefCell<Vec<u8>>>, Fd)> {
        let data = Rc::new(RefCell::default());
        Ok((data.clone(), self.open_inode(self.inode(Node::File(data)), Vec::new(), OpenMode::Append)?))
    }
}

impl Inode {
    fn metadata(&self) -> Metadata {
        let (kind, mode, size) = match &self.node {
            Node::Folder => (FileKind::Directory, 0o755, 0),
            Node::File(data) => (FileKind::Regular, 0o644, data.borrow().len()),
            Node::Program(_) => (FileKind::Regular, 0o111, 0),
            Node::Null => (FileKind::CharacterDevice, 0o666, 0),
            Node::Pipe(_) => (FileKind::Pipe, 0o600, 0),
        };
        Metadata { mode, size: size as u64, id: FileId { device: 1, inode: self.number }, ..Metadata::of_kind(kind) }
    }
}

impl Runtime for Memory {
    fn open(&self, from: Directory, path: &[u8], mode: OpenMode, _: Option<Umask>) -> Result<Fd> {
        let absolute = self.absolute(from, path)?;
        match (self.find(from, path), mode) {
            (Ok(_), OpenMode::CreateNew | OpenMode::CreatePrivate) => return Err(Errno::EEXIST),
            (
                Err(Errno::ENOENT),
                OpenMode::Truncate
                | OpenMode::Append
                | OpenMode::ReadWrite
                | OpenMode::CreateNew
                | OpenMode::CreatePrivate,
            ) => {
                self.find(from, &absolute[..absolute.len() - base_name(&absolute).len()])?;
                self.put(&absolute, Node::file(b""));
            }
            _ => {}
        }
        self.open_inode(self.find(from, path)?, absolute, mode)
    }

    fn reopen(&self, fd: Fd, mode: OpenMode) -> Result<Fd> {
        let opened = Some(self.opened(fd)?).filter(|opened| !opened.path.is_empty()).ok_or(Errno::ENOENT)?;
        self.open_inode(opened.inode.clone(), opened.path.clone(), mode)
    }

    fn close(&self, fd: Fd) {
        self.descriptors.borrow_mut().remove(&fd.0);
    }

    fn read(&self, fd: Fd, buffer: &mut [u8]) -> Result<usize> {
        let opened = self.opened(fd)?;
        if let (Node::Pipe(pipe), OpenMode::Read) = (&opened.inode.node, opened.mode) {
            return std::io::Read::read(&mut *pipe.borrow_mut(), buffer).or(Err(Errno::EIO));
        }
        self.read_at(fd, buffer, opened.offset.get() as u64)
            .inspect(|length| opened.offset.update(|offset| offset + length))
    }

    fn read_at(&self, fd: Fd, buffer: &mut [u8], offset: u64) -> Result<usize> {
        match &self.opened(fd)?.inode.node {
            _ if !self.access_of(fd).0 => Err(Errno::EBADF),
            Node::File(data) => {
                std::io::Read::read(&mut data.borrow().get(offset as usize..).unwrap_or_default(), buffer)
                    .or(Err(Errno::EIO))
            }
            Node::Folder => Err(Errno::EISDIR),
            _ => Ok(0),
        }
    }

    fn write(&self, fd: Fd, text: &[u8]) -> Result<usize> {
        let opened = self.opened(fd)?;
        match &opened.inode.node {
            _ if !self.access_of(fd).1 => return Err(Errno::EBADF),
            Node::Pipe(pipe) if pipe.borrow().len() >= PIPE_CAPACITY => return Err(Errno::EPIPE),
            Node::Pipe(pipe) => pipe.borrow_mut().extend(text),
            Node::File(data) => {
                let mut data = data.borrow_mut();
                let start = if opened.mode == OpenMode::Append { data.len() } else { opened.offset.get() };
                let (end, length) = (start + text.len(), data.len());
                if end > capture_pipe::MOST_CAPTURED {
                    return Err(Errno::ENOSPC);
                }
                data.resize(length.max(end), 0);
                data[start..end].copy_from_slice(text);
                opened.offset.set(end);
            }
            _ => {}
        }
        Ok(text.len())
    }

    fn seek_by(&self, fd: Fd, distance: i64) -> Result<u64> {
        let opened = self.opened(fd)?;
        opened.offset.set(opened.offset.get().checked_add_signed(distance as isize).ok_or(Errno::EINVAL)?);
        Ok(opened.offset.get() as u64)
    }

    fn pipe(&self) -> Result<(Fd, Fd)> {
        let pipe = self.inode(Node::Pipe(Rc::default()));
        Ok((
            self.open_inode(pipe.clone(), Vec::new(), OpenMode::Read)?,
            self.open_inode(pipe, Vec::new(), OpenMode::Append)?,
        ))
    }

    fn open_data(&self, data: &[u8]) -> Result<Fd> {
        self.open_inode(self.inode(Node::file(data)), Vec::new(), OpenMode::Read)
    }

    fn duplicate(&self, fd: Fd, lowest: i32, _: Inheritance) -> Result<Fd> {
        Ok(self.register(self.opened(fd)?, lowest))
    }

    fn inheritance(&self, fd: Fd) -> Option<Inheritance> {
        self.opened(fd).ok().map(|_| Inheritance::Private)
    }

    fn access_of(&self, fd: Fd) -> (bool, bool) {
        let mode = self.opened(fd).map(|opened| opened.mode);
        (
            matches!(mode, Ok(OpenMode::Read | OpenMode::ReadWrite)),
            !matches!(mode, Err(_) | Ok(OpenMode::Read | OpenMode::Folder)),
        )
    }

    fn is_terminal(&self, _: Fd) -> bool {
        false
    }

    fn metadata(&self, from: Directory, path: &[u8], _: Links) -> Result<Metadata> {
        self.find(from, path).map(|inode| inode.metadata())
    }

    fn metadata_of(&self, fd: Fd) -> Result<Metadata> {
        self.opened(fd).map(|opened| opened.inode.metadata())
    }

    fn permits(&self, from: Directory, path: &[u8], permission: Permission) -> bool {
        self.metadata(from, path, Links::Follow).is_ok_and(|found| found.mode & 0o400 >> permission as u32 != 0)
    }

    fn list(&self, from: Directory, path: &[u8], visit: &mut dyn FnMut(&[u8], Option<FileKind>)) -> Result<()> {
        let prefix = crate::base::join_path(&self.absolute(from, path)?, b"");
        self.find(from, &prefix)?;
        for (path, inode) in self.tree.borrow().iter() {
            if let Some(name) = path.strip_prefix(&prefix[..]).filter(|name| !name.is_empty() && !name.contains(&b'/'))
            {
                visit(name, Some(inode.metadata().kind));
            }
        }
        Ok(())
    }

    fn remove(&self, from: Directory, path: &[u8]) -> Result<()> {
        let path = self.absolute(from, path)?;
        self.tree.borrow_mut().remove(&path).map(drop).ok_or(Errno::ENOENT)
    }

    fn physical_path(&self, directory: Directory) -> Result<Vec<u8>> {
        match directory {
            Directory::Process => Ok(b"/".into()),
            Directory::Open(fd) => Ok(self.opened(fd)?.path.clone()),
        }
    }

    fn spawn(&self, plan: &ChildLaunchPlan<'_>) -> Result<Pid> {
        let Node::Program(program) = self.find(plan.cwd, plan.program)?.node else { return Err(Errno::EACCES) };
        let pid = Pid(self.next_number());
        self.end_simulated(pid, ProcessState::Exited(program(plan)));
        Ok(pid)
    }

    fn has_processes(&self) -> bool {
        false
    }

    fn fork(&self, _: ProcessGroupPlan) -> Result<Forked> {
        Ok(Forked::Simulated(Pid(self.next_number())))
    }

    fn end_simulated(&self, child: Pid, end: ProcessState) {
        self.ended.borrow_mut().insert(child, end);
    }

    fn wait(&self, child: Option<Pid>, _: WaitMode) -> Result<Option<(Pid, ProcessState)>> {
        child.and_then(|child| self.ended.borrow_mut().remove_entry(&child)).map(Some).ok_or(Errno::ECHILD)
    }

    fn pause(&self, _: Event<'_>, _: &SignalRegistration, _: Option<Duration>) -> bool {
        true
    }

    fn kill(&self, recipient: Recipient, signal: Option<Signal>) -> Result<()> {
        if recipient == Recipient::Process(SHELL) && signal.is_none() { Ok(()) } else { Err(Errno::ESRCH) }
    }

    fn exit(&self, _: ExitStatus) -> ! {
        unreachable!("only a shell that owns a process ends one")
    }

    fn process_id(&self) -> Pid {
        SHELL
    }

    fn parent_id(&self) -> Pid {
        Pid(1)
    }

    fn process_group_of(&self, _: Pid) -> Option<Pid> {
        Some(SHELL)
    }

    fn identity(&self) -> Identity {
        Identity { user: 0, group: 0, real_user: 0 }
    }

    fn home_of(&self, _: &[u8]) -> Option<Vec<u8>> {
        None
    }

    fn umask(&self) -> Umask {
        Umask(0o022)
    }

    fn limit(&self, _: Resource) -> Result<Limit> {
        Ok(Limit { soft: None, hard: None })
    }

    fn now(&self) -> Duration {
        self.microseconds.update(|time| time + 1);
        Duration::from_micros(self.microseconds.get())
    }

    fn cpu_times(&self) -> CpuTimes {
        CpuTimes::default()
    }

    fn random_seed(&self) -> u32 {
        self.next_number() as u32
    }
}
