//! Stands in for the mapping of files on the systems where they are always read.

use std::fs::File;
use std::ops::Range;

use super::reading::Mapping;

pub enum Map {}

impl Map {
    pub fn new(_: &File, _: u64, _: Mapping) -> Option<Map> {
        None
    }

    pub fn inspect<T>(&self, _: Range<u64>, _: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        match *self {}
    }

    pub fn release(&self, _: Range<u64>) {
        match *self {}
    }
}
