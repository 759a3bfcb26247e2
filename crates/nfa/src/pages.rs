//! The symbols of wide characters, in a table of two levels.

use alloc::boxed::Box;
use alloc::vec::Vec;

use crate::Symbol;

/// The symbols of the Basic Multilingual Plane in pages of 64, one for each value of a character's
/// last byte. Built when the first non-ASCII character is read.
#[derive(Clone, Debug)]
pub(crate) struct Pages {
    index: Box<[u16; 1024]>,
    pages: Vec<[Symbol; 64]>,
}

impl Pages {
    pub(crate) fn new(runs: &[(u32, Symbol)]) -> Pages {
        let mut index = Box::new([0; 1024]);
        let mut pages: Vec<[Symbol; 64]> = Vec::new();
        let mut run = 0;
        for (number, entry) in (0..).zip(index.iter_mut()) {
            let mut page = [runs[run].1; 64];
            while let Some(&(start, symbol)) = runs.get(run + 1).filter(|r| r.0 / 64 == number) {
                page[start as usize % 64..].fill(symbol);
                run += 1;
            }
            if pages.last() != Some(&page) {
                pages.push(page);
            }
            *entry = pages.len() as u16 - 1;
        }
        pages.shrink_to_fit();
        Pages { index, pages }
    }

    #[inline(always)]
    pub(crate) fn get(&self, page: usize, last: u8) -> Symbol {
        self.pages[usize::from(self.index[page % 1024])][usize::from(last % 64)]
    }

    pub(crate) fn number(&self, page: usize) -> u32 {
        self.index[page % 1024].into()
    }

    pub(crate) fn memory_usage(&self) -> usize {
        size_of_val(&*self.index) + size_of_val(&*self.pages)
    }
}
