//! Hash maps and sets that are cheap to compile.
//!
//! The standard table is compiled anew for every type of key and value, and compiling a pattern needs
//! some forty of them. Here the entries lie in a plain list, and one index of one type, from hashes
//! to places in such a list, serves all. Nothing can be removed, and the order is that of insertion.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::hash::{BuildHasher, Hash, Hasher};

use crate::Outlined;
use crate::system::RandomState;

/// So many entries are searched one by one, which takes less time than to hash a key.
const FEW: usize = 8;
/// The place of no entry.
const NOWHERE: usize = usize::MAX;

/// The places of the entries, in a chain for each value of the low bits of their hashes.
#[derive(Clone, Default)]
struct Index {
    /// The newest of each chain. There are a power of two, and at least twice as many as entries.
    heads: Vec<usize>,
    /// For each entry, its hash and the one before it in its chain.
    links: Vec<(u64, usize)>,
}

impl Index {
    /// The newest entry with this `hash`, or the one `before` an entry that has it.
    #[inline(never)]
    fn find(&self, hash: u64, before: usize) -> usize {
        let mut place = match self.links.get(before) {
            Some(&(_, older)) => older,
            None => self.heads[hash as usize & (self.heads.len() - 1)],
        };
        while let Some(&(other, older)) = self.links.get(place)
            && other != hash
        {
            place = older;
        }
        place
    }

    /// Takes in the next entry.
    #[inline(never)]
    fn add(&mut self, hash: u64) {
        let mut linked = self.links.len();
        self.links.push((hash, NOWHERE));
        if 2 * linked >= self.heads.len() {
            (self.heads, linked) = (alloc::vec![NOWHERE; (4 * self.heads.len()).max(8 * FEW)], 0);
        }
        let mask = self.heads.len() - 1;
        for place in linked..self.links.len() {
            let (hash, older) = &mut self.links[place];
            *older = core::mem::replace(&mut self.heads[*hash as usize & mask], place);
        }
    }
}

/// The standard keyed hash, behind calls so that its rounds are compiled once.
#[derive(Clone, Default)]
pub struct Keyed(RandomState);

/// The state of a [`Keyed`] hash.
pub struct KeyedHasher(<RandomState as BuildHasher>::Hasher);

impl BuildHasher for Keyed {
    type Hasher = KeyedHasher;

    #[inline(never)]
    fn build_hasher(&self) -> KeyedHasher {
        KeyedHasher(self.0.build_hasher())
    }
}

impl Hasher for KeyedHasher {
    #[inline(never)]
    fn write(&mut self, bytes: &[u8]) {
        self.0.write(bytes);
    }

    #[inline(never)]
    fn finish(&self) -> u64 {
        self.0.finish()
    }
}

#[inline(never)]
fn index_or_new<S: Default>(index: &mut Option<Box<(Index, S)>>) -> &mut (Index, S) {
    index.get_or_insert_default()
}

#[inline]
#[expect(clippy::manual_hash_one, reason = "that is one more function to compile for each key")]
fn hash<Q: Hash + ?Sized>(hasher: &impl BuildHasher, key: &Q) -> u64 {
    let mut state = hasher.build_hasher();
    key.hash(&mut state);
    state.finish()
}

/// A hash map. By default its hash is keyed, so that nobody can choose keys that collide.
///
/// ```
/// let mut lengths: nerode_runtime::HashMap<&str, usize> = Default::default();
/// *lengths.get_or_insert_with("two", || 1) += 2;
/// assert_eq!((lengths.get("two"), lengths.get("one")), (Some(&3), None));
/// ```
#[derive(Clone)]
pub struct HashMap<K, V, S = Keyed> {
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
        let index = self.index.as_deref().map(|(index, hasher)| (index, hash(hasher, key)));
        let mut place = self.entries.len();
        loop {
            place = match index {
                Some((index, hash)) => index.find(hash, place),
                None => place.wrapping_sub(1),
            };
            if self.entries.get(place).is_none_or(|entry| entry.0.borrow() == key) {
                return place;
            }
        }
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
            while let Some((key, _)) = self.entries.get(index.links.len()) {
                index.add(hash(hasher, key));
            }
        }
        &mut self.entries[place].1
    }
}

/// A hash set, with the same choice of hash.
#[derive(Clone)]
pub struct HashSet<T, S = Keyed>(HashMap<T, (), S>);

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
