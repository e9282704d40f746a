//! Decodes items, and the shared values and quantities, in batches on all cores.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use costgraph_model::{
    Item, ItemId, Label, Pool, Quantity, QuantityTerms, Shared, SharedQuantityId, SharedValueId,
    Table, Terms, Text, Value,
};

use super::catalog::Catalog;
use super::extras::Extras;
use super::fields::{Fields, Wanted, ambiguity};
use super::quantities::{QuantityReader, for_each_part};
use super::relations::Relations;
use super::sharing::Sharing;
use super::units::Units;
use super::values::ValueReader;
use crate::step::{Position, Record};
use crate::{Progress, ReadError, Stage, parallel};

const BATCH: usize = 8192;

/// Runs `job` on each batch of `slots` with the index of its first, while the progress reported
/// moves through `share` of `total`.
pub(super) fn in_batches<T: Send, R: Send>(
    slots: &mut [T],
    progress: &Progress,
    share: Range<usize>,
    total: usize,
    job: impl Fn(usize, &mut [T]) -> R + Send + Sync,
) -> Result<Vec<R>, ReadError> {
    let (count, done) = (slots.len() as u64, AtomicUsize::new(0));
    parallel::try_map(slots.chunks_mut(BATCH).enumerate().collect(), |(index, batch)| {
        let result = job(index * BATCH, batch);
        let done = (done.fetch_add(batch.len(), Ordering::Relaxed) + batch.len()) as u64;
        let reached = share.start as u64 + share.len() as u64 * done / count;
        progress.report(Stage::Decoding, reached, total as u64).map(|()| result)
    })
}

/// What every batch decodes with.
pub(super) struct Decoder<'a> {
    pub catalog: &'a Catalog<'a>,
    pub units: &'a Units,
    pub sharing: &'a Sharing,
    pub extras: &'a Extras,
    value_terms: Mutex<Pool<Terms>>,
    quantity_terms: Mutex<Pool<QuantityTerms>>,
}

impl<'a> Decoder<'a> {
    pub fn new(
        catalog: &'a Catalog<'a>,
        units: &'a Units,
        sharing: &'a Sharing,
        extras: &'a Extras,
    ) -> Self {
        Self {
            catalog,
            units,
            sharing,
            extras,
            value_terms: Mutex::default(),
            quantity_terms: Mutex::default(),
        }
    }

    pub fn pool_value(&self, terms: Terms) -> Arc<Terms> {
        self.value_terms.lock().unwrap_or_else(PoisonError::into_inner).share(terms)
    }

    pub fn pool_quantity(&self, terms: QuantityTerms) -> Arc<QuantityTerms> {
        self.quantity_terms.lock().unwrap_or_else(PoisonError::into_inner).share(terms)
    }

    /// The file's items, then a stand-in for each missing one.
    pub fn items(
        &'a self,
        relations: &Relations,
        progress: &Progress,
    ) -> Result<Table<ItemId, Item>, ReadError> {
        let total = self.catalog.items.len();
        // Filled in place: batches joined afterwards would need the memory twice.
        let mut items = Vec::with_capacity(total + relations.missing.len());
        items.resize_with(total, Item::default);
        in_batches(&mut items, progress, total / 3..total, total, |first, batch| {
            let mut readers = (ValueReader::new(self), QuantityReader::new(self));
            for (item, index) in batch.iter_mut().zip(first..) {
                let record = self.catalog.file.at(self.catalog.items[index]);
                item.link = relations.links[index];
                self.fill(item, record, &mut readers);
            }
        })?;
        items.extend(relations.missing.iter().map(|(id, fault)| {
            let mut item = Item::new(Label::new("", "", &format!("Missing item #{id}")));
            item.details_mut().fault = Some(fault.clone());
            item
        }));
        Ok(items.into_iter().collect())
    }

    #[inline]
    fn fill(
        &self,
        item: &mut Item,
        record: Record<'a>,
        (values, quantities): &mut (ValueReader<'a>, QuantityReader<'a>),
    ) {
        let layout = self.catalog.item_layout(record);
        let (fields, damage) = Fields::salvage(self.catalog, record, &layout.count);
        let [id, code, name] = [layout.id, layout.code, layout.name].map(|it| fields.label(it));
        item.label = Label::new(&id, &code, &name);
        if let Some(description) = Text::non_empty(&fields.label(layout.description)) {
            item.details_mut().description = Some(description);
        }
        if let Some(fault) = damage.or_else(|| ambiguity(record)) {
            item.details_mut().fault = Some(fault);
            return;
        }
        if item.link.is_none() {
            let listed = fields.targets(layout.values, Wanted::Value);
            item.values = if self.extras.records.is_empty() {
                listed.map(|value| values.listed(value)).collect()
            } else {
                let mut listed = listed.collect();
                self.extras.drop_added(&mut listed);
                listed.into_iter().map(|value| values.listed(value)).collect()
            };
        }
        let mut listed = smallvec::SmallVec::<[Quantity; 2]>::new();
        for_each_part(self.catalog, &fields, layout.quantities, |quantity| {
            listed.push(quantities.listed(quantity));
        });
        item.quantities = listed.into_iter().collect();
    }

    pub fn shared_values(
        &'a self,
        progress: &Progress,
    ) -> Result<Table<SharedValueId, Shared<Value>>, ReadError> {
        self.shared(&self.sharing.values, progress, || ValueReader::new(self), ValueReader::content)
    }

    pub fn shared_quantities(
        &'a self,
        progress: &Progress,
    ) -> Result<Table<SharedQuantityId, Shared<Quantity>>, ReadError> {
        let positions = &self.sharing.quantities;
        self.shared(positions, progress, || QuantityReader::new(self), QuantityReader::content)
    }

    fn shared<I: costgraph_model::Id, T: Clone + Send, R>(
        &self,
        positions: &[Position],
        progress: &Progress,
        reader: impl Fn() -> R + Send + Sync,
        content: impl Fn(&mut R, Record<'a>) -> T + Send + Sync,
    ) -> Result<Table<I, Shared<T>>, ReadError> {
        let total = self.catalog.items.len();
        let batches =
            in_batches(&mut positions.to_vec(), progress, total..total, total, |_, batch| {
                let mut reader = reader();
                let entries = batch.iter().map(|&position| {
                    let record = self.catalog.file.at(position);
                    Shared { key: self.extras.key(record), content: content(&mut reader, record) }
                });
                entries.collect::<Vec<_>>()
            })?;
        Ok(batches.into_iter().flatten().collect())
    }
}
