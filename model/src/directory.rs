//! Finds things by their codes, ids and names.

use std::hash::BuildHasher;
use std::iter::successors;

use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::{CowBox, CowVec, Id, Lazy, Table};

/// A change after a clone copies one shard: 5 kB among a million names. The number is prime, so
/// that the shard says nothing of the bits that its table goes by.
const SHARDS: usize = 1259;

/// The names of an estimate. Each kind is indexed when first asked for.
#[derive(Clone, Debug, Default)]
pub(crate) struct Directory {
    pub codes: Lazy<Index>,
    pub ids: Lazy<Index>,
    pub parameters: Lazy<Index>,
    pub shared_values: Lazy<Index>,
    pub shared_quantities: Lazy<Index>,
}

/// Picks the name of an entry. An empty one is not indexed.
pub(crate) type Name<T> = fn(&T) -> &str;

/// The name of the entry at a position.
type Names<'a> = &'a dyn Fn(u32) -> &'a str;

/// The entries of a table by their names. It holds positions alone; the text stays in the table.
#[derive(Clone, Debug, Default)]
pub(crate) struct Index {
    /// The first entry with each name.
    shards: CowVec<Option<CowBox<HashTable<u32>>>>,
    /// The previous and the next entry in a ring of those with one name, so that a million equal
    /// codes do not crowd one bucket.
    rings: CowVec<Option<[u32; 2]>>,
}

impl Lazy<Index> {
    /// The entries of `table` that are called `wanted`.
    pub(crate) fn find<'a, I: Id, T: Clone>(
        &'a self,
        table: &Table<I, T>,
        name: Name<T>,
        wanted: &str,
    ) -> impl Iterator<Item = I> + Clone + use<'a, I, T> {
        let names = |at| table.get(I::from_index(at as usize)).map_or("", name);
        let index = self.get_or_build(|| Index::new(table.bound(), &names));
        let first = index.first(wanted, &names);
        let next = move |&at: &u32| Some(index.ring(at)[1]).filter(|&next| Some(next) != first);
        successors(first, next).map(|at| I::from_index(at as usize))
    }

    /// Follows the replacement of the entry `old` by what `table` now has under `id`.
    pub(crate) fn follow<I: Id, T: Clone>(
        &mut self,
        table: &Table<I, T>,
        name: Name<T>,
        id: I,
        old: Option<&T>,
    ) {
        let names = |at| table.get(I::from_index(at as usize)).map_or("", name);
        let (at, old) = (id.index() as u32, old.map_or("", name));
        if old != names(at)
            && let Some(index) = self.get_mut()
        {
            index.remove(at, old);
            index.add(at, 0, &names);
        }
    }
}

impl Index {
    fn new(count: usize, names: Names<'_>) -> Self {
        // Growing a shard would read all its names again, from all over the table.
        let (mut index, room) = (Self::default(), (count + count / 8) / SHARDS);
        (0..count as u32).for_each(|at| index.add(at, room, names));
        index
    }

    fn first(&self, name: &str, names: Names<'_>) -> Option<u32> {
        let hash = hash(name);
        self.shards.get(shard_of(hash))?.as_ref()?.find(hash, |&at| names(at) == name).copied()
    }

    fn ring(&self, at: u32) -> [u32; 2] {
        self.rings.get(at as usize).copied().flatten().unwrap_or([at, at])
    }

    fn join(&mut self, previous: u32, next: u32) {
        *self.rings.entry(previous as usize) = Some([self.ring(previous)[0], next]);
        *self.rings.entry(next as usize) = Some([previous, self.ring(next)[1]]);
    }

    /// A shard that is new gets `room` for so many names.
    fn add(&mut self, at: u32, room: usize, names: Names<'_>) {
        let name = names(at);
        if name.is_empty() {
            return;
        }
        let (own, rehash) = (hash(name), |&other: &u32| hash(names(other)));
        let shard = self.shards.entry(shard_of(own));
        let shard = shard.get_or_insert_with(|| HashTable::with_capacity(room).into());
        let first = *shard.entry(own, |&other| names(other) == name, rehash).or_insert(at).get();
        if first != at {
            self.join(self.ring(first)[0], at);
            self.join(at, first);
        }
    }

    fn remove(&mut self, at: u32, name: &str) {
        if name.is_empty() {
            return;
        }
        let ([previous, next], hash) = (self.ring(at), hash(name));
        let shard = self.shards.entry(shard_of(hash)).as_mut();
        match shard.and_then(|shard| shard.find_entry(hash, |&other| other == at).ok()) {
            Some(first) if next == at => _ = first.remove(),
            Some(first) => *first.into_mut() = next,
            None => {}
        }
        if next != at {
            self.join(previous, next);
            *self.rings.entry(at as usize) = None;
        }
    }
}

fn hash(name: &str) -> u64 {
    FxBuildHasher.hash_one(name)
}

fn shard_of(hash: u64) -> usize {
    (hash % SHARDS as u64) as usize
}

#[cfg(test)]
mod tests {
    use crate::{Change, Estimate, Id, Item, ItemId, Label, Named, Place, Schedule};

    #[test]
    fn each_clone_finds_its_own_codes_whenever_they_are_indexed() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..200 {
            let (mut now, mut kept) = (Estimate::default(), Vec::new());
            let place = Place::last(now.add_schedule(Schedule::default()));
            for _ in 0..60 {
                let item = Item::new(Label::new("", ["", "a", "b", "c"][random.usize(..4)], ""));
                let id = ItemId::from_index(random.usize(..=now.items.bound()));
                now.apply(match now.items.get(id) {
                    None => Change::InsertItem(id, item, place),
                    Some(_) if random.bool() => Change::ReplaceItem(id, item),
                    Some(_) => Change::RemoveItem(id),
                });
                kept.push(now.clone());
                let asked = kept.get(random.usize(..8 * kept.len()));
                asked.into_iter().for_each(Estimate::index_codes);
            }
            for (estimate, code) in kept.iter().flat_map(|it| ["a", "b", "c"].map(|c| (it, c))) {
                let mut found: Vec<_> = ItemId::matches(estimate, code).collect();
                found.sort();
                let expected = estimate.items.iter().filter(|it| it.1.label.code() == code);
                assert_eq!(found, Vec::from_iter(expected.map(|it| it.0)));
            }
        }
    }
}
