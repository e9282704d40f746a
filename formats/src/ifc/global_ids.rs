//! Leaves each global id with its first holder.

use std::hash::BuildHasher;

use costgraph_model::{Code, Id, Item, ItemId, Label, Schedule, Table, Text};
use fixedbitset::FixedBitSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::catalog::Catalog;
use super::notes::Notes;
use crate::step::Position;

/// The hashes of some ids, taken while each is at hand.
pub(super) struct IdHashes(Vec<u64>);

impl IdHashes {
    pub fn with_capacity(count: usize) -> Self {
        Self(Vec::with_capacity(count))
    }

    #[inline]
    pub fn add(&mut self, id: &str) {
        if !id.is_empty() {
            self.0.push(FxBuildHasher.hash_one(id));
        }
    }
}

/// The hashes that several items or schedules have, and so of every id that several have.
pub(super) fn suspects(mut hashes: Vec<IdHashes>, schedules: &[Schedule]) -> FxHashSet<u64> {
    let mut of_schedules = IdHashes::with_capacity(schedules.len());
    schedules.iter().flat_map(|it| it.id.as_deref()).for_each(|id| of_schedules.add(id));
    hashes.push(of_schedules);
    repeated(&hashes)
}

/// Empties the id of every later holder, so that the estimate derives one for it.
pub(super) fn make_unique(
    catalog: &Catalog<'_>,
    items: &mut Table<ItemId, Item>,
    schedules: &mut [Schedule],
    suspects: &FxHashSet<u64>,
    notes: &mut Notes,
) {
    if suspects.is_empty() {
        return;
    }
    let mut holders = FxHashMap::<Text, Position>::default();
    let mut clash = |id: &str, position| {
        let is_suspect = !id.is_empty() && suspects.contains(&FxBuildHasher.hash_one(id));
        let first = *is_suspect.then(|| holders.entry(id.into()).or_insert(position))?;
        let (first, later) = (catalog.file.at(first), catalog.file.at(position));
        (first.position() != position).then(|| {
            (later.line(), format!("record {later} has the GlobalId {id:?} of record {first}"))
        })
    };
    for (index, &position) in catalog.items.iter().enumerate() {
        let id = ItemId::from_index(index);
        if let Some(item) = items.get_mut(id)
            && let Some((line, cause)) = clash(item.label.id(), position)
        {
            item.label = Label::new("", item.label.code(), item.label.name());
            notes.add_on_item(Code::DuplicateId, id, || (Some(line), cause));
        }
    }
    for (schedule, &position) in schedules.iter_mut().zip(&catalog.schedules) {
        if let Some((line, cause)) = schedule.id.as_ref().and_then(|id| clash(id, position)) {
            schedule.id = None;
            notes.add(Code::DuplicateId, line, || cause);
        }
    }
}

/// The hashes that occur more than once. A table of bits, small enough to stay in the cache, leaves
/// about a tenth to be sorted.
fn repeated(batches: &[IdHashes]) -> FxHashSet<u64> {
    let hashes = || batches.iter().flat_map(|batch| &batch.0).copied();
    let count: usize = batches.iter().map(|batch| batch.0.len()).sum();
    let bits = count.saturating_mul(8).max(1);
    let bit = |hash: u64| ((u128::from(hash) * bits as u128) >> 64) as usize;
    let [mut once, mut twice] = [(); 2].map(|()| FixedBitSet::with_capacity(bits));
    hashes().map(bit).filter(|&bit| once.put(bit)).for_each(|bit| twice.insert(bit));
    let mut alike: Vec<u64> = hashes().filter(|&hash| twice.contains(bit(hash))).collect();
    alike.sort_unstable();
    alike.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
}
