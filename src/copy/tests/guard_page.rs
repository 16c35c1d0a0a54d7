//! Memory that catches an access past its end, where no sanitizer runs.

/// A buffer whose last byte is followed by a page that faults.
pub(super) struct Guarded {
    pages: region::Allocation,
    len: usize,
}

impl Guarded {
    pub(super) fn new(len: usize) -> Self {
        let page = region::page::size();
        let usable = len.next_multiple_of(page);
        let pages = region::alloc(usable + page, region::Protection::READ_WRITE).unwrap();
        // SAFETY: the last page belongs to `pages`, and nothing refers to it.
        unsafe {
            region::protect(pages.as_ptr::<u8>().add(usable), page, region::Protection::NONE)
        }
        .unwrap();
        Self { pages, len }
    }
}

impl AsMut<[u8]> for Guarded {
    fn as_mut(&mut self) -> &mut [u8] {
        let start = self.pages.len() - region::page::size() - self.len;
        // SAFETY: `new` mapped these zeroed bytes for reading and writing.
        unsafe {
            core::slice::from_raw_parts_mut(self.pages.as_mut_ptr::<u8>().add(start), self.len)
        }
    }
}
