//! Quantities and their units.

use std::borrow::Cow;

use costgraph_model::{Basis, Code, Decimal, Dimension, Item, Quantity, Rounding, Unit};

use super::arithmetic::{Sum, over, times, to_places};
use super::{Outcome, Sheet, Thing};

#[derive(Clone, Default)]
pub struct Measured<'a> {
    pub amount: Decimal,
    pub unit: Cow<'a, Unit>,
    pub incomplete: bool,
}

impl<'a> Sheet<'a> {
    pub(super) fn rounding(&self, item: &Item) -> Rounding {
        item.details().rounding.unwrap_or(self.estimate.settings.rounding)
    }

    pub(super) fn measured(&self, thing: Thing) -> Outcome<Measured<'a>> {
        self.quantities.get(&thing).ok_or(Code::Cycle)?.clone()
    }

    pub(super) fn measure_for_others(&self, thing: Thing) -> Outcome<Measured<'a>> {
        let estimate = self.estimate;
        let quantity = match thing {
            Thing::Measure(id) => {
                let lump_sum = Measured { amount: Decimal::ONE, ..Measured::default() };
                return Ok(self.measure(self.item(id)?)?.unwrap_or(lump_sum));
            }
            Thing::Parameter(id) => estimate.parameters.get(id).map(|it| &it.quantity),
            Thing::Quantity(id) => estimate.shared_quantities.get(id).map(|it| &it.content),
            _ => None,
        };
        self.quantity(quantity.ok_or(Code::MissingEntity)?)
    }

    /// The sum of an item's quantities, if it has any.
    pub(super) fn measure(&self, item: &'a Item) -> Outcome<Option<Measured<'a>>> {
        let sum = match &item.quantities[..] {
            [] => return Ok(None),
            [only] => self.own_quantity(only)?,
            several => {
                let parts = several.iter().map(|quantity| self.own_quantity(quantity));
                self.add_up(&parts.collect::<Outcome<Vec<_>>>()?)?
            }
        };
        Ok(Some(Measured { amount: to_places(sum.amount, self.rounding(item).quantity), ..sum }))
    }

    /// A quantity of an item, where alone it may be live.
    fn own_quantity(&self, quantity: &'a Quantity) -> Outcome<Measured<'a>> {
        let Some(scan) = super::scan(self.estimate, quantity) else {
            return self.quantity(quantity);
        };
        Ok(Measured {
            amount: scan.amount?,
            unit: Cow::Borrowed(&quantity.terms().unit),
            incomplete: false,
        })
    }

    fn quantity(&self, quantity: &'a Quantity) -> Outcome<Measured<'a>> {
        let terms = quantity.terms();
        let (amount, incomplete) = match (&terms.fault, &terms.shared, &terms.formula) {
            (Some(fault), ..) => return Err(fault.code()),
            (_, Some(shared), _) => {
                return self.measured(Thing::Quantity(shared.id().ok_or(Code::UnknownName)?));
            }
            (.., Some(formula)) => self.formula(formula, None)?,
            _ => (quantity.amount().ok_or(Code::MissingEntity)?, false),
        };
        Ok(Measured { amount, unit: Cow::Borrowed(&terms.unit), incomplete })
    }

    fn add_up(&self, parts: &[Measured<'a>]) -> Outcome<Measured<'a>> {
        let first = &parts[0].unit;
        if !parts.iter().all(|part| are_of_one_kind(&part.unit, first)) {
            return Err(Code::UnitMismatch);
        }
        let is_count = first.dimension == Dimension::Count;
        let unit = match is_count || parts.iter().all(|part| part.unit.factor == first.factor) {
            true => first.clone(),
            false => Cow::Owned(self.estimate.settings.unit(first.dimension)),
        };
        let converted = parts.iter().map(|part| match to_places(part.amount, None) {
            amount if is_count || part.unit.factor == unit.factor => Ok(amount),
            amount => over(times(amount, part.unit.factor)?, unit.factor),
        });
        let amount = Sum::of(converted.collect::<Outcome<Vec<_>>>()?)?;
        Ok(Measured { amount, unit, incomplete: parts.iter().any(|part| part.incomplete) })
    }
}

fn are_of_one_kind(one: &Unit, other: &Unit) -> bool {
    match one.dimension {
        Dimension::Other => one == other,
        dimension => dimension == other.dimension,
    }
}

/// A quantity and a basis as two numbers of one unit.
pub fn in_one_unit(amount: Decimal, unit: &Unit, basis: &Basis) -> Outcome<(Decimal, Decimal)> {
    if unit.dimension == Dimension::Count || basis.unit.dimension == Dimension::Count {
        return Ok((amount, basis.amount));
    }
    match (are_of_one_kind(unit, &basis.unit), unit.factor == basis.unit.factor) {
        (false, _) => Err(Code::UnitMismatch),
        (true, true) => Ok((amount, basis.amount)),
        (true, false) => Ok((times(amount, unit.factor)?, times(basis.amount, basis.unit.factor)?)),
    }
}
