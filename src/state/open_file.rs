//! A real descriptor that the shell owns, and reading lines from one without taking too much.

use std::cell::{Cell, OnceCell, Ref, RefCell};
use std::rc::Rc;

use crate::sys::{self, Fd, FileId, FileKind, Inheritance, Runtime};

pub struct OpenFile {
    pub fd: Fd,
    pub inheritance: Inheritance,
    runtime: Rc<dyn Runtime>,
    identity: OnceCell<Option<(FileKind, FileId)>>,
    block: RefCell<Block>,
    /// Whether nobody else can know the offset, which then stays at the start until [`share`](Self::share).
    is_alone: Cell<bool>,
}

/// Data from beyond the file's offset. The offset itself is where a byte-wise reader would
/// have left it, so nobody who shares the descriptor can tell.
#[derive(Default)]
struct Block {
    data: Vec<u8>,
    used: usize,
    /// The file offset of `data[used]`.
    offset: u64,
    /// The [`FdTable::epoch`](super::FdTable::epoch) in which it was read.
    epoch: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LineEnd {
    Delimiter,
    /// Some bytes were read, and more may follow.
    NotYet,
    EndOfFile,
}

impl OpenFile {
    pub fn new(runtime: &Rc<dyn Runtime>, fd: Fd, inheritance: Inheritance) -> Rc<OpenFile> {
        let runtime = runtime.clone();
        Rc::new(OpenFile {
            fd,
            inheritance,
            runtime,
            identity: OnceCell::new(),
            block: RefCell::default(),
            is_alone: Cell::new(false),
        })
    }

    /// For a file that the shell has just opened for reading.
    pub(super) fn keep_alone(&self) {
        self.is_alone.set(true);
    }

    /// Call before anything but the reading of lines could use the offset.
    #[inline]
    pub fn share(&self) {
        if self.is_alone.replace(false)
            && let offset @ 1.. = self.block.borrow().offset
        {
            let _ = self.runtime.seek_by(self.fd, offset as i64);
        }
    }

    #[inline]
    pub fn identity(&self) -> Option<(FileKind, FileId)> {
        *self.identity.get_or_init(|| self.runtime.metadata_of(self.fd).ok().map(|found| (found.kind, found.id)))
    }

    #[inline]
    pub fn is_regular(&self) -> bool {
        matches!(self.identity(), Some((FileKind::Regular, _)))
    }

    /// Appends at most `most` bytes, up to and without `delimiter`. It blocks at most once.
    pub fn read_some(&self, delimiter: u8, most: usize, epoch: u64, line: &mut Vec<u8>) -> sys::Result<LineEnd> {
        if self.is_regular()
            && let Ok(end) = self.read_from_block(delimiter, most, epoch, line)
        {
            return Ok(end);
        }
        self.share();
        let mut byte = [0];
        Ok(match self.runtime.read(self.fd, &mut byte)? {
            0 => LineEnd::EndOfFile,
            _ if byte == [delimiter] => LineEnd::Delimiter,
            _ => {
                line.push(byte[0]);
                LineEnd::NotYet
            }
        })
    }

    fn read_from_block(&self, delimiter: u8, most: usize, epoch: u64, line: &mut Vec<u8>) -> sys::Result<LineEnd> {
        let block = &mut *self.block.borrow_mut();
        if block.epoch != epoch || block.used == block.data.len() {
            self.refill(block, epoch)?;
        }
        let available = &block.data[block.used..];
        let available = &available[..available.len().min(most)];
        let (text, end) = match memchr::arch::all::memchr::One::new(delimiter).find(available) {
            Some(length) => (&available[..length], LineEnd::Delimiter),
            None if available.is_empty() => return Ok(LineEnd::EndOfFile),
            None => (available, LineEnd::NotYet),
        };
        let length = text.len() + usize::from(end == LineEnd::Delimiter);
        let start = block.used..block.used + text.len();
        if !self.pass(block, length)? {
            return Ok(LineEnd::NotYet);
        }
        line.extend_from_slice(&block.data[start]);
        Ok(end)
    }

    /// Takes the next line, if all of it has been read ahead and it holds neither a NUL nor `unwanted`.
    #[inline]
    pub fn take_buffered_line(&self, epoch: u64, unwanted: u8) -> Option<Ref<'_, [u8]>> {
        let mut block = self.block.borrow_mut();
        let start = Some(block.used).filter(|_| block.epoch == epoch)?;
        let end = start + memchr::memchr3(b'\n', 0, unwanted, &block.data[start..])?;
        (block.data[end] == b'\n' && self.pass(&mut block, end + 1 - start) == Ok(true)).then(|| drop(block))?;
        Some(Ref::map(self.block.borrow(), |block| &block.data[start..end]))
    }

    /// Moves past bytes of the block. If somebody else has moved the offset, it drops the block instead, and says so.
    #[inline]
    fn pass(&self, block: &mut Block, length: usize) -> sys::Result<bool> {
        if !self.is_alone.get() && self.runtime.seek_by(self.fd, length as i64)? != block.offset + length as u64 {
            block.used = block.data.len();
            return self.runtime.seek_by(self.fd, -(length as i64)).map(|_| false);
        }
        block.used += length;
        block.offset += length as u64;
        Ok(true)
    }

    fn refill(&self, block: &mut Block, epoch: u64) -> sys::Result<()> {
        const SMALLEST: usize = 512;
        const LARGEST: usize = 32 << 10;
        // A loop that runs a program for each line drops each block, so start small again.
        let size = if block.epoch == epoch { (2 * block.data.len()).clamp(SMALLEST, LARGEST) } else { SMALLEST };
        block.data.resize(size, 0);
        (block.used, block.epoch) = (size, epoch);
        if !self.is_alone.get() {
            block.offset = self.runtime.seek_by(self.fd, 0)?;
        }
        let length = self.runtime.read_at(self.fd, &mut block.data, block.offset)?;
        block.data.truncate(length);
        block.used = 0;
        Ok(())
    }
}

impl Drop for OpenFile {
    fn drop(&mut self) {
        self.runtime.close(self.fd);
    }
}
