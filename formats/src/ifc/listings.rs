//! The first pass over the items: each one's own record, split once.
//!
//! Its values and quantities are only noted here. Whether it owns them is not known until every item
//! has been seen.

use std::ops::Range;

use costgraph_model::{Fault, Id, Item, ItemId, Label, List, Table, Text};
use rustc_hash::FxHashMap;

use super::batches::{BATCH, Meter, in_batches};
use super::catalog::Catalog;
use super::fields::{Fields, Wanted, ambiguity};
use super::global_ids::IdHashes;
use super::quantities::for_each_part;
use crate::ReadError;
use crate::step::{File, Position, Record};

/// The file's items in batches, still without values and quantities.
#[derive(Default)]
pub(super) struct Drafts {
    pub items: Vec<Table<ItemId, Item>>,
    pub listings: Vec<Listings>,
    pub hashes: Vec<IdHashes>,
}

/// The values and quantities that the items of one batch list.
pub(super) struct Listings {
    /// For each item its values, then its quantities. `None` is a reference that leads nowhere.
    entries: Vec<Option<Position>>,
    /// Why, by the index of the entry.
    faults: FxHashMap<usize, Fault>,
    /// Where each of those lists starts, and the last one ends.
    bounds: Vec<u32>,
    /// Listed values that may have components, each with its item.
    pub composites: Vec<(ItemId, Position)>,
}

/// The values or the quantities of one item.
#[derive(Clone, Copy)]
pub(super) struct Listing<'a> {
    pub entries: &'a [Option<Position>],
    start: usize,
    faults: &'a FxHashMap<usize, Fault>,
}

impl Drafts {
    pub fn read(catalog: &Catalog<'_>, meter: &Meter<'_>) -> Result<Self, ReadError> {
        let batches = in_batches(catalog.items.len(), |batch| {
            let drafts = read_batch(catalog, batch.clone());
            meter.add(batch.len()).map(|()| drafts)
        })?;
        let (items, listings, hashes) = batches.into_iter().collect();
        Ok(Self { items, listings, hashes })
    }

    /// The values and the quantities that an item lists.
    #[inline]
    pub fn listed(&self, item: ItemId) -> [Listing<'_>; 2] {
        self.listings[item.index() / BATCH].of(item.index() % BATCH)
    }
}

fn read_batch(
    catalog: &Catalog<'_>,
    batch: Range<usize>,
) -> (Table<ItemId, Item>, Listings, IdHashes) {
    let mut items = Table::<ItemId, Item>::blank(batch.len());
    let mut listings = Listings::with_capacity(batch.len());
    let mut hashes = IdHashes::with_capacity(batch.len());
    for (item, index) in items.entries_mut().zip(batch) {
        let record = catalog.file.at(catalog.items[index]);
        let layout = catalog.item_layout(record);
        let (fields, damage) = &Fields::salvage(catalog, record, &layout.count);
        let label = |field| fields.label(field);
        item.label = Label::new(&label(layout.id), &label(layout.code), &label(layout.name));
        if let Some(description) = Text::non_empty(&label(layout.description)) {
            item.details_mut().description = Some(description);
        }
        if let Some(fault) = damage.clone().or_else(|| ambiguity(record)) {
            item.details_mut().fault = Some(fault);
        }
        if damage.is_none() {
            fields.for_each_target(layout.values, Wanted::Value, |value| {
                if let Ok(value) = value
                    && catalog.may_have_components(value)
                {
                    listings.composites.push((ItemId::from_index(index), value.position()));
                }
                listings.push(value);
            });
        }
        listings.end_list();
        if damage.is_none() {
            for_each_part(catalog, fields, layout.quantities, |quantity| listings.push(quantity));
        }
        listings.end_list();
        hashes.add(item.label.id());
    }
    (items, listings, hashes)
}

impl Listings {
    fn with_capacity(items: usize) -> Self {
        let (entries, mut bounds) =
            (Vec::with_capacity(2 * items), Vec::with_capacity(2 * items + 1));
        bounds.push(0);
        Self { entries, faults: FxHashMap::default(), bounds, composites: Vec::new() }
    }

    #[inline(always)]
    fn push(&mut self, entry: Result<Record<'_>, Fault>) {
        let entry = entry.map_err(|fault| self.faults.insert(self.entries.len(), fault));
        self.entries.push(entry.ok().map(Record::position));
    }

    #[inline]
    fn end_list(&mut self) {
        self.bounds.push(self.entries.len() as u32);
    }

    /// The values and the quantities of the item at `index` in the batch.
    #[inline]
    pub fn of(&self, index: usize) -> [Listing<'_>; 2] {
        let list = |list: usize| {
            let (start, end) = (self.bounds[list] as usize, self.bounds[list + 1] as usize);
            Listing { entries: &self.entries[start..end], start, faults: &self.faults }
        };
        [list(2 * index), list(2 * index + 1)]
    }
}

impl Listing<'_> {
    /// What `read` makes of each of the [`records`](Self::records).
    #[inline]
    pub fn read<'a, T>(
        self,
        file: &'a File,
        mut read: impl FnMut(Result<Record<'a>, Fault>) -> T,
    ) -> List<T> {
        match *self.entries {
            [Some(only)] => List::one(read(Ok(file.at(only)))),
            _ => self.records(file).map(read).collect(),
        }
    }

    /// Each record, or why it cannot be found.
    #[inline]
    pub fn records(self, file: &File) -> impl Iterator<Item = Result<Record<'_>, Fault>> {
        self.entries.iter().zip(self.start..).map(move |(entry, index)| match entry {
            Some(position) => Ok(file.at(*position)),
            None => Err(self.faults[&index].clone()),
        })
    }
}
