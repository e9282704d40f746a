//! The second pass over the items: their values and quantities, and the shared ones.

use std::sync::{Arc, Mutex, PoisonError};

use costgraph_model::{
    Id, Item, ItemId, Label, Pool, Quantity, QuantityTerms, Shared, SharedQuantityId,
    SharedValueId, Table, Terms, Value,
};

use super::batches::{BATCH, Meter, in_batches};
use super::catalog::Catalog;
use super::extras::Extras;
use super::listings::{Drafts, Listings};
use super::quantities::QuantityReader;
use super::relations::Relations;
use super::sharing::Sharing;
use super::units::Units;
use super::values::ValueReader;
use crate::step::{Position, Record};
use crate::{ReadError, parallel};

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
        drafts: Drafts,
        relations: &Relations,
        meter: &Meter<'_>,
    ) -> Result<Table<ItemId, Item>, ReadError> {
        let batches = drafts.items.into_iter().zip(drafts.listings);
        let batches = batches.zip(relations.links.chunks(BATCH)).collect();
        let batches = parallel::try_map(batches, |((mut items, listings), links)| {
            self.fill(&mut items, &listings, links);
            meter.add(items.bound()).map(|()| items)
        })?;
        let mut items = Table::concat(batches);
        for (id, fault) in &relations.missing {
            let mut item = Item::new(Label::new("", "", &format!("Missing item #{id}")));
            item.details_mut().fault = Some(fault.clone());
            items.push(item);
        }
        Ok(items)
    }

    fn fill(
        &'a self,
        items: &mut Table<ItemId, Item>,
        listings: &Listings,
        links: &[Option<ItemId>],
    ) {
        let (mut values, mut quantities) = (ValueReader::new(self), QuantityReader::new(self));
        let file = self.catalog.file;
        for (index, (item, &link)) in items.entries_mut().zip(links).enumerate() {
            item.link = link;
            if item.details().fault.is_some() {
                continue;
            }
            let [own_values, own_quantities] = listings.of(index);
            if link.is_none() && self.extras.records.is_empty() {
                item.values = own_values.read(file, |value| values.listed(value));
            } else if link.is_none() {
                let mut listed = own_values.records(file).collect();
                self.extras.drop_added(&mut listed);
                item.values = listed.into_iter().map(|value| values.listed(value)).collect();
            }
            item.quantities = own_quantities.read(file, |quantity| quantities.listed(quantity));
        }
    }

    pub fn shared_values(
        &'a self,
        meter: &Meter<'_>,
    ) -> Result<Table<SharedValueId, Shared<Value>>, ReadError> {
        self.shared(&self.sharing.values, meter, || ValueReader::new(self), ValueReader::content)
    }

    pub fn shared_quantities(
        &'a self,
        meter: &Meter<'_>,
    ) -> Result<Table<SharedQuantityId, Shared<Quantity>>, ReadError> {
        let positions = &self.sharing.quantities;
        self.shared(positions, meter, || QuantityReader::new(self), QuantityReader::content)
    }

    fn shared<I: Id, T: Clone + Send, R>(
        &self,
        positions: &[Position],
        meter: &Meter<'_>,
        reader: impl Fn() -> R + Send + Sync,
        content: impl Fn(&mut R, Record<'a>) -> T + Send + Sync,
    ) -> Result<Table<I, Shared<T>>, ReadError> {
        let batches = in_batches(positions.len(), |batch| {
            let mut reader = reader();
            let entries = positions[batch].iter().map(|&position| {
                let record = self.catalog.file.at(position);
                Shared { key: self.extras.key(record), content: content(&mut reader, record) }
            });
            meter.add(0).map(|()| entries.collect::<Vec<_>>())
        })?;
        Ok(batches.into_iter().flatten().collect())
    }
}
