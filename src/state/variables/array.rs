//! Indexed arrays: a vector with holes, or a tree while most of it would be holes.

use std::collections::BTreeMap;

use super::element::Element;

/// A vector may always be this long, however few elements it has.
const FREE_LENGTH: usize = 1024;

#[derive(Clone, Debug, Default)]
pub struct Array {
    /// Never ends in a hole. Empty while `sparse` is in use.
    dense: Vec<Element>,
    /// `dense` has only holes before this, so that a queue need not step over all that has left it.
    start: usize,
    sparse: BTreeMap<i64, Element>,
    count: usize,
}

impl Array {
    #[inline]
    pub fn count(&self) -> usize {
        self.count
    }

    /// One past the highest index.
    #[inline]
    pub fn end(&self) -> i64 {
        self.sparse.last_key_value().map_or(self.dense.len() as i64, |(index, _)| index.saturating_add(1))
    }

    #[inline]
    pub fn get(&self, index: i64) -> Option<&[u8]> {
        self.dense.get(index as usize).or_else(|| self.sparse.get(&index))?.text()
    }

    /// The elements whose index is at least `first`, which is not negative.
    pub fn iter_from(&self, first: i64) -> impl Iterator<Item = (i64, &[u8])> {
        let start = first.max(self.start as i64);
        let dense = self.dense.get(start as usize..).unwrap_or_default().iter().zip(start..=i64::MAX);
        let sparse = self.sparse.range(first..).map(|(&index, element)| (element, index));
        dense.chain(sparse).filter_map(|(element, index)| Some((index, element.text()?)))
    }

    #[inline]
    pub fn set(&mut self, index: i64, text: &[u8]) {
        *self.entry(index) = Element::new(text);
    }

    pub fn append(&mut self, index: i64, text: &[u8]) {
        self.entry(index).append(text);
    }

    /// The caller fills it.
    #[inline]
    fn entry(&mut self, index: i64) -> &mut Element {
        let at = index as usize;
        self.start = self.start.min(at);
        if at >= self.dense.len() {
            self.make_room(at);
        }
        let element = self.dense.get_mut(at).unwrap_or_else(|| self.sparse.entry(index).or_default());
        self.count += usize::from(element.is_absent());
        element
    }

    /// The two thresholds differ, so that an array does not change its form back and forth.
    fn make_room(&mut self, at: usize) {
        if !self.sparse.is_empty() {
            let end = (self.end() as usize).max(at + 1);
            if end < 4 * self.count {
                self.dense.resize_with(end, Element::default);
                self.start = 0;
                std::mem::take(&mut self.sparse).into_iter().for_each(|(index, it)| self.dense[index as usize] = it);
            }
        } else if at < FREE_LENGTH + 16 * self.count {
            self.dense.resize_with(at + 1, Element::default);
        } else {
            self.sparse = (0..).zip(std::mem::take(&mut self.dense)).filter(|it| !it.1.is_absent()).collect();
        }
    }

    pub fn remove(&mut self, index: i64) {
        let removed = self.dense.get_mut(index as usize).map(std::mem::take).or_else(|| self.sparse.remove(&index));
        self.count -= usize::from(removed.is_some_and(|it| !it.is_absent()));
        while self.dense.pop_if(|last| last.is_absent()).is_some() {}
        self.start += self.dense.iter().skip(self.start).take_while(|element| element.is_absent()).count();
    }
}

impl<T: AsRef<[u8]>> FromIterator<T> for Array {
    fn from_iter<I: IntoIterator<Item = T>>(texts: I) -> Array {
        let dense: Vec<Element> = texts.into_iter().map(|text| Element::new(text.as_ref())).collect();
        Array { count: dense.len(), dense, start: 0, sparse: BTreeMap::new() }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_a_tree_in_both_forms() {
        let mut random = fastrand::Rng::with_seed(1);
        for range in [10, 3000, 20_000, i64::MAX] {
            let (mut array, mut model) = (Array::default(), BTreeMap::<i64, Vec<u8>>::new());
            for step in 0..20_000 {
                let (index, text) = (random.i64(0..=range), step.to_string().into_bytes());
                match random.u8(..4) {
                    0 => drop((array.remove(index), model.remove(&index))),
                    1 => drop((array.append(index, &text), model.entry(index).or_default().extend(&text))),
                    _ => drop((array.set(index, &text), model.insert(index, text))),
                }
                assert_eq!(array.count(), model.len());
                assert_eq!(array.iter_from(0).next().map(|it| it.0), model.keys().next().copied());
                assert_eq!(array.end(), model.last_key_value().map_or(0, |it| it.0 + 1));
            }
            assert!(array.iter_from(5).eq(model.range(5..).map(|(index, text)| (*index, &text[..]))));
        }
    }
}
