//! A list of byte strings in one buffer.

use smallvec::SmallVec;

/// Finished fields, followed by the bytes of one that is still being built.
#[derive(Clone, Debug, Default)]
pub struct Fields {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Fields {
    #[inline]
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let end = *self.ends.get(index)?;
        Some(&self.bytes[self.start_of(index)..end])
    }

    #[inline]
    pub fn last(&self) -> Option<&[u8]> {
        self.get(self.len().checked_sub(1)?)
    }

    #[inline]
    fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |previous| self.ends[previous])
    }

    #[inline]
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.iter_from(0)
    }

    #[inline]
    pub fn iter_from(&self, first: usize) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        let mut start = self.start_of(first);
        self.ends[first..].iter().map(move |&end| &self.bytes[std::mem::replace(&mut start, end)..end])
    }

    #[inline(always)]
    pub fn slices(&self) -> SmallVec<[&[u8]; 8]> {
        let mut inline: [&[u8]; 8] = [&[]; 8];
        if self.len() > inline.len() {
            return self.iter().collect();
        }
        let mut start = 0;
        for (slot, &end) in inline.iter_mut().zip(&self.ends) {
            *slot = &self.bytes[std::mem::replace(&mut start, end)..end];
        }
        SmallVec::from_buf_and_len(inline, self.len())
    }

    #[inline]
    pub fn push(&mut self, field: &[u8]) {
        self.append(field);
        self.finish();
    }

    /// Adds to the unfinished field.
    #[inline]
    pub fn append(&mut self, text: &[u8]) {
        super::append(&mut self.bytes, text);
    }

    /// For adding to the unfinished field. What is there must stay.
    #[inline]
    pub fn buffer(&mut self) -> &mut Vec<u8> {
        &mut self.bytes
    }

    #[inline]
    pub fn finish(&mut self) {
        self.ends.push(self.bytes.len());
    }

    #[inline]
    pub fn unfinished(&self) -> &[u8] {
        &self.bytes[self.start_of(self.len())..]
    }

    pub fn drop_unfinished(&mut self) {
        self.bytes.truncate(self.start_of(self.len()));
    }

    #[inline]
    pub fn clear(&mut self) {
        self.bytes.clear();
        self.ends.clear();
    }

    /// The bytes held, whether in use or not.
    #[inline]
    pub fn capacity(&self) -> usize {
        self.bytes.capacity()
    }
}

impl<T: AsRef<[u8]>> FromIterator<T> for Fields {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Fields {
        let mut fields = Fields::default();
        items.into_iter().for_each(|item| fields.push(item.as_ref()));
        fields
    }
}
