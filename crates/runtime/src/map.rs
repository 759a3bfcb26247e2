//! Hash maps and sets that are cheap to compile.
//!
//! The standard table is compiled anew for every type of key and value, and compiling a pattern needs
//! some forty of them. Here the entries lie in a plain list, and one table of one type, from hashes
//! to places in such a list, serves all. Nothing can be removed, and the order is that of insertion.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

use crate::Outlined;
use crate::system::{RandomState, Table};

/// So many entries are searched one by one, which takes less time than to hash a key.
const FEW: usize = 8;
/// The place of no entry.
const NOWHERE: usize = usize::MAX;

/// The places of the entries with each hash.
#[derive(Clone, Default)]
struct Index {
    newest: Table<u64, usize, FxBuildHasher>,
    /// For each entry, the one before it that has its hash.
    older: Vec<usize>,
}

impl Index {
    #[inline(never)]
    fn newest(&self, hash: u64) -> usize {
        self.newest.get(&hash).copied().unwrap_or(NOWHERE)
    }

    /// Takes in the entries up to `len`.
    #[inline(never)]
    fn extend_to(&mut self, len: usize, hash_at: &dyn Fn(usize) -> u64) {
        for place in self.older.len()..len {
            self.older.push(self.newest.insert(hash_at(place), place).unwrap_or(NOWHERE));
        }
    }
}

#[inline(never)]
fn index_or_new<S: Default>(index: &mut Option<Box<(Index, S)>>) -> &mut (Index, S) {
    index.get_or_insert_default()
}

#[inline(never)]
fn hash<Q: Hash + ?Sized>(hasher: &impl BuildHasher, key: &Q) -> u64 {
    hasher.hash_one(key)
}

/// A hash map. By default its hash is keyed, so that nobody can choose keys that collide.
///
/// ```
/// let mut lengths: nerode_runtime::HashMap<&str, usize> = Default::default();
/// *lengths.get_or_insert_with("two", || 1) += 2;
/// assert_eq!((lengths.get("two"), lengths.get("one")), (Some(&3), None));
/// ```
#[derive(Clone)]
pub struct HashMap<K, V, S = RandomState> {
    entries: Vec<(K, V)>,
    /// There is none while the entries are [`FEW`].
    index: Outlined<Option<Box<(Index, S)>>>,
}

impl<K, V, S> Default for HashMap<K, V, S> {
    fn default() -> Self {
        HashMap { entries: Vec::new(), index: Outlined::default() }
    }
}

impl<K: fmt::Debug, V: fmt::Debug, S> fmt::Debug for HashMap<K, V, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.entries.fmt(f)
    }
}

impl<K: Hash + Eq, V, S: BuildHasher + Default> HashMap<K, V, S> {
    /// The entries, the oldest first.
    pub fn entries(&self) -> &[(K, V)] {
        &self.entries
    }

    /// The same, to keep.
    pub fn into_entries(self) -> Vec<(K, V)> {
        self.entries
    }

    #[inline(never)]
    fn place<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> usize
    where
        K: Borrow<Q>,
    {
        let (mut place, older) = match self.index.as_deref() {
            Some((index, hasher)) => (index.newest(hash(hasher, key)), &index.older[..]),
            None => (self.entries.len().wrapping_sub(1), &[][..]),
        };
        while place != NOWHERE && self.entries[place].0.borrow() != key {
            place = if older.is_empty() { place.wrapping_sub(1) } else { older[place] };
        }
        place
    }

    /// The value of `key`, if it has one.
    pub fn get<Q: Hash + Eq + ?Sized>(&self, key: &Q) -> Option<&V>
    where
        K: Borrow<Q>,
    {
        let place = self.place(key);
        if place == NOWHERE { None } else { Some(&self.entries[place].1) }
    }

    /// The same, to be changed.
    pub fn get_mut(&mut self, key: &K) -> Option<&mut V> {
        let place = self.place(key);
        if place == NOWHERE { None } else { Some(&mut self.entries[place].1) }
    }

    /// The value of `key`, which `make` gives if there is none.
    pub fn get_or_insert_with(&mut self, key: K, make: impl FnOnce() -> V) -> &mut V {
        match self.place(&key) {
            NOWHERE => self.insert_new(key, make()),
            place => &mut self.entries[place].1,
        }
    }

    /// Adds an entry. If its key is there already, the new entry hides the old one.
    #[inline(never)]
    pub fn insert_new(&mut self, key: K, value: V) -> &mut V {
        let place = self.entries.len();
        self.entries.push((key, value));
        if place >= FEW {
            let (index, hasher) = index_or_new(&mut self.index);
            index.extend_to(place + 1, &|place| hash(hasher, &self.entries[place].0));
        }
        &mut self.entries[place].1
    }
}

/// A hash set, with the same choice of hash.
#[derive(Clone)]
pub struct HashSet<T, S = RandomState>(HashMap<T, (), S>);

impl<T, S> Default for HashSet<T, S> {
    fn default() -> Self {
        HashSet(HashMap::default())
    }
}

impl<T: fmt::Debug, S> fmt::Debug for HashSet<T, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<T: Hash + Eq, S: BuildHasher + Default> HashSet<T, S> {
    /// Adds `member`, and says whether it is new.
    pub fn insert(&mut self, member: T) -> bool {
        let is_new = !self.contains(&member);
        if is_new {
            self.0.insert_new(member, ());
        }
        is_new
    }

    /// Whether `value` is a member.
    pub fn contains(&self, value: &T) -> bool {
        self.0.place(value) != NOWHERE
    }

    /// How many members there are.
    pub fn len(&self) -> usize {
        self.0.entries.len()
    }

    /// Whether there is no member.
    pub fn is_empty(&self) -> bool {
        self.0.entries.is_empty()
    }

    /// The members, the oldest first.
    pub fn iter(&self) -> impl Iterator<Item = &T> {
        self.0.entries.iter().map(|(member, ())| member)
    }

    /// The members that are `wanted`.
    #[inline(never)]
    pub fn filtered(&self, wanted: &dyn Fn(&T) -> bool) -> Self
    where
        T: Copy,
    {
        let mut kept = Self::default();
        for (member, ()) in &self.0.entries {
            if wanted(member) {
                kept.0.insert_new(*member, ());
            }
        }
        kept
    }
}

#[cfg(test)]
mod tests {
    use alloc::collections::BTreeMap;
    use core::hash::Hasher;

    use super::*;

    /// A key that shares its hash with three others.
    #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
    struct Key(u32);

    impl Hash for Key {
        fn hash<H: Hasher>(&self, state: &mut H) {
            state.write_u32(self.0 / 4);
        }
    }

    #[test]
    fn a_map_holds_what_a_tree_holds_at_every_size() {
        let (mut map, mut tree) = (HashMap::<Key, u32>::default(), BTreeMap::new());
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..300 {
            let key = Key(rng.u32(..4 + round / 3));
            if rng.bool() {
                tree.insert(key, *map.insert_new(key, round));
            } else {
                assert_eq!(map.get_or_insert_with(key, || round), tree.entry(key).or_insert(round));
            }
            (0..110).for_each(|key| assert_eq!(map.get(&Key(key)), tree.get(&Key(key))));
        }
    }
}
