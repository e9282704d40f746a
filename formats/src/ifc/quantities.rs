//! Decodes quantities. A complex quantity is read as the simple ones that it is made of.

use std::sync::Arc;

use costgraph_model::limits::MOST_QUANTITY_PARTS;
use costgraph_model::{Dimension, Fault, Quantity, QuantityTerms, Text};
use rustc_hash::FxHashMap;

use super::catalog::{Catalog, Entity};
use super::fields::{Fields, Wanted, unreadable};
use super::items::Decoder;
use super::layout::{self, Field, QUANTITY};
use super::templates::Templates;
use crate::step::Record;

/// Visits each simple quantity that `field` lists, directly or within complex ones.
#[inline]
pub(super) fn for_each_part<'a>(
    catalog: &'a Catalog<'a>,
    fields: &Fields<'a>,
    field: Field,
    mut visit: impl FnMut(Result<Record<'a>, Fault>),
) {
    if catalog.entity(fields.record) == Entity::Resource {
        // A resource has one quantity, and no list.
        if let Some(listed) =
            fields.get(field).optional().map(|_| fields.target(field, Wanted::Quantity))
        {
            visit(listed);
        }
        return;
    }
    fields.for_each_target(field, Wanted::Quantity, |listed| match listed {
        Ok(complex) if catalog.entity(complex) == Entity::ComplexQuantity => {
            match parts(catalog, complex) {
                Ok(parts) => parts.into_iter().for_each(|part| visit(Ok(part))),
                Err(fault) => visit(Err(fault)),
            }
        }
        simple => visit(simple),
    });
}

fn parts<'a>(catalog: &'a Catalog<'a>, complex: Record<'a>) -> Result<Vec<Record<'a>>, Fault> {
    let (mut pending, mut parts, mut seen) = (vec![complex], Vec::new(), 0);
    while let Some(record) = pending.pop() {
        if catalog.entity(record) != Entity::ComplexQuantity {
            parts.push(record);
            continue;
        }
        let fields = Fields::of(catalog, record, &layout::QUANTITY_GROUP)?;
        for part in fields.targets(layout::COMPLEX_PARTS, Wanted::Quantity) {
            seen += 1;
            if seen > MOST_QUANTITY_PARTS {
                let why =
                    format_args!("it contains itself, or more than {MOST_QUANTITY_PARTS} parts");
                return Err(unreadable(complex, why));
            }
            pending.push(part?);
        }
    }
    if parts.is_empty() {
        // With no quantity at all, the line would pass for a lump sum.
        return Err(unreadable(complex, "the complex quantity has no parts"));
    }
    parts.reverse();
    Ok(parts)
}

/// Decodes the quantities of one batch.
pub(super) struct QuantityReader<'a> {
    decoder: &'a Decoder<'a>,
    /// Most quantities differ only in their amount, so terms are looked up by the text around it.
    by_text: FxHashMap<([&'a [u8]; 2], Dimension), Arc<QuantityTerms>>,
    templates: Templates<'a, QuantityTerms>,
}

impl<'a> QuantityReader<'a> {
    pub fn new(decoder: &'a Decoder<'a>) -> Self {
        Self { decoder, by_text: FxHashMap::default(), templates: Templates::new() }
    }

    /// A simple quantity as an item lists it.
    #[inline]
    pub fn listed(&mut self, record: Result<Record<'a>, Fault>) -> Quantity {
        match record.map(|record| (record, self.decoder.sharing.quantity(record))) {
            Ok((record, None)) => self.content(record),
            Ok((_, Some(id))) => {
                Quantity::new(None, self.decoder.pool_quantity(Quantity::shared(id).into()))
            }
            Err(fault) => faulty(fault),
        }
    }

    /// What a simple quantity's record holds.
    #[inline]
    pub fn content(&mut self, record: Record<'a>) -> Quantity {
        let quantity = match self.templates.read(record) {
            Some((amount, terms)) => Quantity::new(Some(amount), terms),
            None => self.decode(record).unwrap_or_else(faulty),
        };
        match self.decoder.extras.of(record.position()) {
            None => quantity,
            Some(extra) => extra.restore_quantity(quantity),
        }
    }

    fn decode(&mut self, record: Record<'a>) -> Result<Quantity, Fault> {
        let Entity::Quantity(dimension) = self.decoder.catalog.entity(record) else {
            return Err(unreadable(record, "it is not a simple quantity"));
        };
        let fields = Fields::of(self.decoder.catalog, record, &QUANTITY.count)?;
        let amount = Some(fields.number(QUANTITY.amount)?);
        let key = (fields.around(QUANTITY.amount), dimension);
        if let Some(terms) = self.by_text.get(&key) {
            self.templates.add(record, fields.get(QUANTITY.amount).untyped(), terms);
            return Ok(Quantity::new(amount, terms.clone()));
        }
        let terms = self.decoder.pool_quantity(self.terms(&fields, dimension)?);
        self.by_text.insert(key, terms.clone());
        Ok(Quantity::new(amount, terms))
    }

    fn terms(&self, fields: &Fields<'a>, dimension: Dimension) -> Result<QuantityTerms, Fault> {
        let mut terms = QuantityTerms::default();
        terms.name = Text::non_empty(&fields.label(QUANTITY.name));
        terms.description = Text::non_empty(&fields.label(QUANTITY.description));
        terms.method = fields.text(QUANTITY.method)?;
        terms.unit = match fields.get(QUANTITY.unit).optional() {
            Some(_) => self.decoder.units.named_by(fields, QUANTITY.unit)?.into_unit(),
            None => self.decoder.units.implied(dimension)?,
        };
        Ok(terms)
    }
}

#[cold]
fn faulty(fault: Fault) -> Quantity {
    Quantity::from(QuantityTerms::default()).with(|terms| terms.fault = Some(fault))
}
