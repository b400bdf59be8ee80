//! The descriptor numbers that a script sees.
//!
//! A redirection changes this table and not the process, so redirecting a builtin needs no `dup2`.
//! A number with no entry is as the process inherited it. Everything that the shell opens is
//! close-on-exec, which is how an inherited descriptor is told from a private one.

use std::rc::Rc;

use smallvec::SmallVec;

use super::peephole::Peephole;
use super::{OpenFile, ProcessScope};
use crate::syntax::FdNumber;
use crate::sys::{self, Ambient, ChildFdDisposition, Fd, FileId, Inheritance, Runtime};

#[derive(Clone)]
pub enum Descriptor {
    Closed,
    File(Rc<OpenFile>),
    /// The output of a command substitution that runs in place. It indexes the table's buffers.
    Capture(usize),
}

impl Descriptor {
    fn is_inherited_as(&self, number: FdNumber) -> bool {
        matches!(self, Descriptor::File(file) if file.fd.0 == number.0 && file.inheritance == Inheritance::Inherited)
    }
}

/// A place in the stack of saved entries.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct FdMark(usize);

pub struct FdTable {
    runtime: Rc<dyn Runtime>,
    ambient: Ambient,
    /// Sorted by number.
    entries: SmallVec<[(FdNumber, Descriptor); 4]>,
    /// What redirections replaced. `None` is no entry.
    saved: Vec<(FdNumber, Option<Descriptor>)>,
    /// Pipe ends that have no number yet. They are here so that a forked child closes them.
    pub held: Vec<Rc<OpenFile>>,
    pub captures: Vec<Vec<u8>>,
    /// The pipes of coprocesses. A program or a job that had them would keep the coprocess from seeing their end.
    unshared: Vec<(FdNumber, std::rc::Weak<OpenFile>)>,
    /// The files that no other process has been given since they were opened.
    alone: Vec<std::rc::Weak<OpenFile>>,
    pub peephole: Peephole,
    epoch: u64,
    /// The files of which a block has been read ahead in this epoch.
    read_ahead: SmallVec<[FileId; 2]>,
}

impl FdTable {
    pub(super) fn new(runtime: Rc<dyn Runtime>, scope: ProcessScope) -> FdTable {
        FdTable {
            runtime,
            ambient: if scope == ProcessScope::Owned { Ambient::Keep } else { Ambient::Clear },
            entries: SmallVec::new(),
            saved: Vec::new(),
            held: Vec::new(),
            captures: Vec::new(),
            unshared: Vec::new(),
            alone: Vec::new(),
            peephole: Peephole::default(),
            epoch: 1,
            read_ahead: SmallVec::new(),
        }
    }

    pub fn own(&self, fd: Fd) -> Rc<OpenFile> {
        OpenFile::new(&self.runtime, fd, Inheritance::Private)
    }

    /// The same, for a file that has just been opened for reading.
    pub(super) fn own_alone(&mut self, fd: Fd) -> Rc<OpenFile> {
        let file = self.own(fd);
        file.keep_alone();
        self.alone.retain(|other| other.strong_count() > 0);
        self.alone.push(Rc::downgrade(&file));
        file
    }

    /// Call before another program or process gets the descriptors.
    pub fn share_all(&mut self) {
        self.peephole = Peephole::default();
        self.alone.drain(..).filter_map(|file| file.upgrade()).for_each(|file| file.share());
    }

    /// The read end and the write end.
    pub fn pipe(&self) -> sys::Result<(Rc<OpenFile>, Rc<OpenFile>)> {
        self.runtime.pipe().map(|(reader, writer)| (self.own(reader), self.own(writer)))
    }

    #[inline]
    pub fn get(&mut self, number: FdNumber) -> &Descriptor {
        match self.entries.iter().position(|entry| entry.0 == number) {
            Some(at) => &self.entries[at].1,
            None => self.import(number),
        }
    }

    #[cold]
    fn import(&mut self, number: FdNumber) -> &Descriptor {
        let fd = Fd(number.0);
        if self.ambient == Ambient::Clear || self.runtime.inheritance(fd) != Some(Inheritance::Inherited) {
            return &Descriptor::Closed;
        }
        self.put(number, Some(Descriptor::File(OpenFile::new(&self.runtime, fd, Inheritance::Inherited))));
        self.get(number)
    }

    pub fn file(&mut self, number: FdNumber) -> Option<Rc<OpenFile>> {
        if let Descriptor::File(file) = self.get(number) { Some(file.clone()) } else { None }
    }

    pub fn is_terminal(&mut self, number: FdNumber) -> bool {
        self.file(number).is_some_and(|file| self.runtime.is_terminal(file.fd))
    }

    fn put(&mut self, number: FdNumber, descriptor: Option<Descriptor>) -> Option<Descriptor> {
        match (self.entries.binary_search_by_key(&number, |entry| entry.0), descriptor) {
            (Ok(at), Some(new)) => return Some(std::mem::replace(&mut self.entries[at].1, new)),
            (Ok(at), None) => return Some(self.entries.remove(at).1),
            (Err(at), Some(new)) => self.entries.insert(at, (number, new)),
            (Err(_), None) => {}
        }
        None
    }

    /// Sets an entry for good.
    pub fn set(&mut self, number: FdNumber, descriptor: Descriptor) {
        self.get(number);
        self.put(number, Some(descriptor));
    }

    /// Sets an entry that programs and background jobs do not get.
    pub fn set_unshared(&mut self, number: FdNumber, file: Rc<OpenFile>) {
        self.unshared.push((number, Rc::downgrade(&file)));
        self.set(number, Descriptor::File(file));
    }

    fn is_unshared(&self, number: FdNumber, entry: &Descriptor) -> bool {
        matches!(entry, Descriptor::File(file) if self.unshared.iter().any(|it| it.0 == number && it.1.as_ptr() == Rc::as_ptr(file)))
    }

    /// Does nothing if the script has since given the number another meaning.
    pub fn close_unshared(&mut self, number: FdNumber) {
        let entry = self.get(number).clone();
        if self.is_unshared(number, &entry) {
            self.set(number, Descriptor::Closed);
        }
        self.unshared.retain(|it| it.1.strong_count() > 0);
    }

    pub(super) fn close_all_unshared(&mut self) {
        self.unshared.clone().into_iter().for_each(|(number, _)| self.close_unshared(number));
    }

    /// The lowest number from 10 that nothing uses.
    pub fn lowest_unused_number(&mut self) -> FdNumber {
        let mut number = FdNumber(10);
        while !matches!(self.get(number), Descriptor::Closed) {
            number.0 += 1;
        }
        number
    }

    #[inline]
    pub fn mark(&self) -> FdMark {
        FdMark(self.saved.len())
    }

    /// Sets an entry until [`restore`](Self::restore).
    pub fn redirect(&mut self, number: FdNumber, descriptor: Descriptor) {
        self.get(number);
        let old = self.put(number, Some(descriptor));
        self.saved.push((number, old));
    }

    #[inline]
    pub fn restore(&mut self, mark: FdMark) {
        while self.saved.len() > mark.0
            && let Some((number, old)) = self.saved.pop()
        {
            self.put(number, old);
        }
    }

    /// Undoes the redirections since `mark`, and gives what would make them again.
    pub fn lift(&mut self, mark: FdMark) -> Vec<(FdNumber, Descriptor)> {
        let numbers: Vec<FdNumber> = self.saved[mark.0..].iter().map(|saved| saved.0).collect();
        let lifted = numbers.into_iter().map(|number| (number, self.get(number).clone())).collect();
        self.restore(mark);
        lifted
    }

    /// Whether every number means what it does in the process.
    pub fn matches_process(&self) -> bool {
        self.ambient == Ambient::Keep && self.entries.iter().all(|(number, entry)| entry.is_inherited_as(*number))
    }

    /// Makes the redirections of `numbers` since `mark` permanent, as `exec` does.
    pub fn commit(&mut self, mark: FdMark, numbers: impl Fn(FdNumber) -> bool) {
        // The source of `n>&m-` is closed without being named before an operator.
        let is_closed =
            |number| self.entries.iter().any(|entry| entry.0 == number && matches!(entry.1, Descriptor::Closed));
        let changed: Vec<FdNumber> = self
            .saved
            .extract_if(mark.0.., |saved| numbers(saved.0) || is_closed(saved.0))
            .map(|saved| saved.0)
            .collect();
        if self.ambient == Ambient::Keep {
            self.mirror(&changed);
        }
    }

    /// Gives entries their own numbers in the process too, where those are free, for those who look in `/proc`.
    fn mirror(&mut self, numbers: &[FdNumber]) {
        const OUT_OF_THE_WAY: i32 = 10;
        self.peephole = Peephole::default();
        // A number that an enclosing command will restore must keep its meaning for children.
        let is_permanent = |number: &&FdNumber| self.saved.iter().all(|saved| saved.0 != **number);
        let numbers: Vec<FdNumber> = numbers.iter().filter(is_permanent).copied().collect();
        // Two passes, because one entry may be sitting on the number that another wants.
        for inheritance in [Inheritance::Private, Inheritance::Inherited] {
            for &number in &numbers {
                let Some(file) =
                    self.file(number).filter(|file| file.fd.0 != number.0 || inheritance != file.inheritance)
                else {
                    continue;
                };
                let lowest =
                    if inheritance == Inheritance::Private { OUT_OF_THE_WAY.max(number.0 + 1) } else { number.0 };
                file.share();
                if let Ok(fd) = self.runtime.duplicate(file.fd, lowest, inheritance) {
                    let copy = OpenFile::new(&self.runtime, fd, inheritance);
                    if inheritance == Inheritance::Private || fd.0 == number.0 {
                        self.put(number, Some(Descriptor::File(copy)));
                    }
                }
            }
        }
    }

    /// The highest number up to `highest` that nothing uses.
    pub fn unused_number(&mut self, highest: i32) -> Option<FdNumber> {
        let mut candidates = (10..=highest).rev().chain(highest + 1..1024).map(FdNumber);
        candidates.find(|&number| matches!(self.get(number), Descriptor::Closed))
    }

    /// Whether a buffer can be reached through any number but `except`.
    pub fn exposes_capture(&self, except: Option<FdNumber>) -> bool {
        self.entries.iter().any(|(number, entry)| matches!(entry, Descriptor::Capture(_)) && Some(*number) != except)
    }

    /// Sends what would have gone to the innermost buffer to `file`.
    pub fn replace_capture(&mut self, file: &Rc<OpenFile>) {
        let saved = self.saved.iter_mut().filter_map(|(_, entry)| entry.as_mut());
        for entry in self.entries.iter_mut().map(|(_, entry)| entry).chain(saved) {
            if matches!(entry, Descriptor::Capture(level) if *level + 1 == self.captures.len()) {
                *entry = Descriptor::File(file.clone());
            }
        }
    }

    /// What a child needs done to get this table.
    pub fn child_plan(&self) -> (Vec<(i32, ChildFdDisposition)>, Ambient) {
        let work = self.entries.iter().filter_map(|(number, entry)| match entry {
            _ if entry.is_inherited_as(*number) => None,
            _ if self.is_unshared(*number, entry) => Some((number.0, ChildFdDisposition::Closed)),
            Descriptor::File(file) => Some((number.0, ChildFdDisposition::OpenFrom(file.fd))),
            Descriptor::Closed | Descriptor::Capture(_) => Some((number.0, ChildFdDisposition::Closed)),
        });
        (work.collect(), self.ambient)
    }

    /// Blocks that were read ahead are good only within one epoch.
    #[inline]
    pub fn epoch(&mut self, reading: &OpenFile) -> u64 {
        match reading.identity() {
            Some((_, id)) if reading.is_regular() && self.read_ahead.contains(&id) => {}
            Some((_, id)) if reading.is_regular() && self.read_ahead.len() < 8 => self.read_ahead.push(id),
            // Waiting for a pipe is how a script lets another process go first.
            _ => self.files_may_have_changed(),
        }
        self.epoch
    }

    #[inline]
    pub fn files_may_have_changed(&mut self) {
        self.epoch += 1;
        self.read_ahead.clear();
    }

    #[inline]
    pub fn before_writing(&mut self, file: &OpenFile) {
        if !self.read_ahead.is_empty() && file.identity().is_none_or(|(_, id)| self.read_ahead.contains(&id)) {
            self.files_may_have_changed();
        }
    }

    /// For a process that will never undo the redirections now in force.
    pub fn forget_saved(&mut self) {
        self.forget_saved_before(self.mark());
    }

    pub(super) fn forget_saved_before(&mut self, mark: FdMark) {
        self.saved[..mark.0].iter_mut().for_each(|(_, old)| *old = Some(Descriptor::Closed));
        self.held.clear();
    }

    /// Lists every descriptor in use, for a child that is about to close the rest.
    pub(super) fn take_over_process(&mut self) -> Vec<Fd> {
        self.ambient = Ambient::Keep;
        let saved = self.saved.iter().filter_map(|(_, entry)| entry.as_ref());
        let all = self.entries.iter().map(|(_, entry)| entry).chain(saved);
        all.filter_map(|entry| if let Descriptor::File(file) = entry { Some(file.fd) } else { None }).collect()
    }

    /// The same entries in a separate table, for a subshell that has no process of its own.
    pub(super) fn for_subshell(&self) -> FdTable {
        FdTable { entries: self.entries.clone(), ..FdTable::new(self.runtime.clone(), ProcessScope::Shared) }
    }
}
