//! The text of one array element or key, in sixteen bytes.

const INLINE: usize = 14;

#[derive(Clone, Debug, Default)]
pub(super) enum Element {
    /// A hole.
    #[default]
    Absent,
    Short(u8, [u8; INLINE]),
    #[expect(clippy::box_collection, reason = "a thin pointer keeps every element small")]
    Long(Box<Vec<u8>>),
}

impl Element {
    #[inline]
    pub fn new(text: &[u8]) -> Element {
        match crate::base::short::padded(text).filter(|_| text.len() <= INLINE) {
            Some([bytes @ .., _, _]) => Element::Short(text.len() as u8, bytes),
            None => Element::Long(Box::new(text.into())),
        }
    }

    #[inline]
    pub fn text(&self) -> Option<&[u8]> {
        match self {
            Element::Absent => None,
            Element::Short(length, bytes) => Some(&bytes[..usize::from(*length)]),
            Element::Long(text) => Some(text),
        }
    }

    #[inline]
    pub fn is_absent(&self) -> bool {
        matches!(self, Element::Absent)
    }

    pub fn append(&mut self, text: &[u8]) {
        match self {
            Element::Long(old) => old.extend_from_slice(text),
            _ => {
                let mut joined = crate::base::Text::from_slice(self.text().unwrap_or_default());
                joined.extend_from_slice(text);
                *self = Element::new(&joined);
            }
        }
    }
}
