//! The short ways to write a plain quantity, rate, measure or parameter.

use std::fmt;
use std::sync::Arc;

use costgraph_model::{
    Basis, Item, List, MarkupKind, Quantity, QuantityTerms, Terms, Text, Unit, Value, number,
};
use rustc_hash::FxHashSet;
use schemars::JsonSchema;
use serde::de::value::MapAccessDeserializer;
use serde::de::{Error, MapAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize};

use super::records::ItemRecord;
use super::scalars::{Cell, Keyed};

impl ItemRecord<'_> {
    /// Writes the quantities and values as `quantity`, `unit`, `rate`, `category` and `measures`
    /// wherever those say all of it.
    pub(super) fn shorten(&mut self, is_parent: bool) {
        if let [only] = self.quantities.as_slice()
            && let Some(cell) = quantity_cell(only, &only.terms().unit)
        {
            self.unit = Some(only.terms().unit.clone()).filter(|unit| *unit != Unit::default());
            (self.quantity, self.quantities) = (Some(cell), Vec::new());
        }
        self.shorten_measures();
        let [only] = self.values.as_slice() else { return };
        let Terms { formula, category, basis, .. } = only.terms();
        let has_quantity = self.quantity.is_some() || !self.quantities.is_empty();
        let unit = basis.as_ref().filter(|_| !has_quantity).map(|basis| basis.unit.clone());
        let cell = Cell::of(only.amount(), formula.clone());
        // A parent's category sums its children, so an amount beside it is no rate.
        let is_rate = self.link.is_empty() && !(is_parent && category.is_some());
        let Some(cell) = cell.filter(|_| is_rate) else { return };
        if self.value_of(cell.clone(), category.clone(), unit.clone()) == *only {
            self.unit = self.unit.take().or(unit);
            (self.rate, self.category) = (Some(cell), category.clone());
            self.values.clear();
        }
    }

    /// Only measures that follow all prices are written so, which keeps the values in order.
    fn shorten_measures(&mut self) {
        let (prices, others) = self.values.split_at(self.values.partition_point(Value::is_money));
        let has_quantity = self.quantity.is_some() || !self.quantities.is_empty();
        let own = others.first().filter(|_| prices.is_empty() && !has_quantity);
        let unit = own.and_then(|it| Some(it.terms().basis.as_ref()?.unit.clone()));
        let (basis, mut seen) = (basis_of_measures(prices, unit.clone()), FxHashSet::default());
        let mut entry = |value: &Value| {
            let name = value.terms().measure.clone().filter(|it| seen.insert(it.clone()))?;
            let cell = Cell::of(value.amount(), value.terms().formula.clone())?;
            (self.measure_of(&name, cell.clone(), basis.clone()) == *value).then_some((name, cell))
        };
        let measures = others.iter().map(&mut entry).collect::<Option<Keyed<_>>>();
        if let Some(measures) = measures.filter(|_| prices.iter().all(Value::is_money)) {
            self.values.truncate(prices.len());
            (self.unit, self.measures) = (self.unit.take().or(unit), measures);
        }
    }

    /// Moves the quantities and the values, in whichever form they were written, into `item`.
    pub(super) fn expand_into(&mut self, item: &mut Item) -> Result<(), &'static str> {
        self.refuse_contradictions()?;
        item.quantities = match self.quantity.take() {
            Some(cell) => List::one(quantity_of(cell, self.unit.take().unwrap_or_default())),
            None => std::mem::take(&mut self.quantities).into(),
        };
        let (category, unit) = (self.category.take(), self.unit.take());
        item.values = match self.rate.take() {
            Some(cell) => List::one(self.value_of(cell, category, unit.clone())),
            None => std::mem::take(&mut self.values).into(),
        };
        if !self.measures.is_empty() {
            let basis = basis_of_measures(&item.values, unit);
            let measures = std::mem::take(&mut self.measures).0.into_iter();
            let measures = measures.map(|(name, cell)| self.measure_of(&name, cell, basis.clone()));
            item.values.update(|values| values.extend(measures));
        }
        Ok(())
    }

    fn refuse_contradictions(&self) -> Result<(), &'static str> {
        let (quantity, rate) = (self.quantity.is_some(), self.rate.is_some());
        let has_only_measures = !self.measures.is_empty() && self.values.is_empty();
        let long: FxHashSet<_> = self.values.iter().flat_map(|it| &it.terms().measure).collect();
        Err(if (quantity || self.unit.is_some()) && !self.quantities.is_empty() {
            "has \"quantities\", so \"quantity\" and \"unit\" belong inside those"
        } else if rate && !self.values.is_empty() {
            "has both \"rate\" and \"values\"; keep one"
        } else if rate && !self.link.is_empty() {
            "has both \"rate\" and \"link\"; keep one"
        } else if self.measures.0.iter().any(|it| long.contains(&it.0)) {
            "has one measure in both \"measures\" and \"values\"; keep one"
        } else if self.measures.0.iter().map(|it| &it.0).chain(long).any(|it| it.trim().is_empty())
        {
            "has a measure without a name; name it as kgCO2e or h"
        } else if self.category.is_some() && !rate {
            "has a \"category\" and no \"rate\" for it"
        } else if self.unit.is_some() && !quantity && !rate && !has_only_measures {
            "has a \"unit\" and no \"quantity\" or \"rate\" for it"
        } else {
            return Ok(());
        })
    }

    fn measure_of(&self, name: &Text, cell: Cell, basis: Option<Basis>) -> Value {
        self.value_of(cell, None, None).measure(name.clone()).with(|terms| terms.basis = basis)
    }

    fn value_of(&self, cell: Cell, category: Option<Text>, per: Option<Unit>) -> Value {
        let is_percentage = self.markup.as_ref().is_some_and(|it| it.kind == MarkupKind::Percent);
        let value = match cell {
            Cell::Number(amount) => Value::from(amount),
            Cell::Formula(formula) if is_percentage => {
                number::percentage(&formula.to_string()).map_or_else(|| formula.into(), Value::from)
            }
            Cell::Formula(formula) => Value::from(formula),
        };
        if category.is_none() && per.is_none() {
            return value;
        }
        let basis = per.map(|unit| Basis::new(1, unit));
        value.with(|terms| (terms.category, terms.basis) = (category, basis))
    }
}

/// One `unit`, or else the basis that the prices share.
fn basis_of_measures(values: &[Value], unit: Option<Unit>) -> Option<Basis> {
    let bases = values.iter().filter(|it| it.is_money()).map(|it| it.terms().basis.as_ref());
    let shared = || bases.reduce(|first, next| first.filter(|_| first == next)).flatten().cloned();
    unit.map(|unit| Basis::new(1, unit)).or_else(shared)
}

fn quantity_of(cell: Cell, unit: Unit) -> Quantity {
    let ((amount, formula), mut terms) = (cell.into_parts(), QuantityTerms::default());
    (terms.formula, terms.unit) = (formula, unit);
    Quantity::new(amount, Arc::new(terms))
}

/// The cell that, with `unit`, says all of `quantity`.
fn quantity_cell(quantity: &Quantity, unit: &Unit) -> Option<Cell> {
    let cell = Cell::of(quantity.amount(), quantity.terms().formula.clone())?;
    (quantity_of(cell.clone(), unit.clone()) == *quantity).then_some(cell)
}

/// A number, a formula, or a quantity with its unit and description.
#[derive(Debug, Serialize, JsonSchema)]
#[serde(untagged, rename = "Parameter")]
pub(super) enum ParameterRecord {
    Short(Cell),
    Full(Quantity),
}

impl From<Quantity> for ParameterRecord {
    fn from(quantity: Quantity) -> Self {
        quantity_cell(&quantity, &Unit::default()).map_or(Self::Full(quantity), Self::Short)
    }
}

impl From<ParameterRecord> for Quantity {
    fn from(record: ParameterRecord) -> Self {
        match record {
            ParameterRecord::Short(cell) => quantity_of(cell, Unit::default()),
            ParameterRecord::Full(quantity) => quantity,
        }
    }
}

// A derived untagged enum would swallow the name of a misspelt field.
impl<'de> Deserialize<'de> for ParameterRecord {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(ParameterVisitor)
    }
}

struct ParameterVisitor;

impl<'de> Visitor<'de> for ParameterVisitor {
    type Value = ParameterRecord;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a number, a formula, or an object with an amount and a unit")
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<ParameterRecord, E> {
        Ok(ParameterRecord::Short(Cell::Number(number.into())))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<ParameterRecord, E> {
        Ok(ParameterRecord::Short(Cell::Number(number.into())))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<ParameterRecord, E> {
        Cell::parse(text).map(ParameterRecord::Short)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<ParameterRecord, A::Error> {
        Quantity::deserialize(MapAccessDeserializer::new(map)).map(ParameterRecord::Full)
    }
}
