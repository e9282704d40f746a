//! An item's quantity: the sum of its measurements, in one unit.

use std::borrow::Cow;

use costgraph_model::number::{PLACES, round};
use costgraph_model::{Code, Decimal, Dimension, Fault, Quantity, Rounding, Unit};

use super::exact::{self, ExactSum};
use super::{Number, Output, Pricer, bound, missing, round_to};
use crate::key::Key;

/// An amount of some unit.
#[derive(Clone, Debug, PartialEq)]
pub struct Measured<'a> {
    /// The amount.
    pub amount: Decimal,
    /// Its unit.
    pub unit: Cow<'a, Unit>,
    /// It rests on a total that leaves out something broken.
    pub incomplete: bool,
}

impl Measured<'_> {
    /// What `quantity(…)` gives for a lump sum.
    pub(crate) fn one() -> Self {
        Self { amount: Decimal::ONE, unit: Cow::default(), incomplete: false }
    }

    pub(crate) fn into_owned(self) -> Measured<'static> {
        Measured { unit: Cow::Owned(self.unit.into_owned()), ..self }
    }
}

impl<'a> Pricer<'a> {
    /// The sum of an item's quantities, as the bill prints it. A lump sum has none.
    #[inline]
    pub fn total_quantity<'q>(
        &self,
        quantities: &'q [Quantity],
        rounding: Option<Rounding>,
    ) -> Result<Option<Measured<'q>>, Fault>
    where
        'a: 'q,
    {
        let mut total = match quantities {
            [] => return Ok(None),
            [only] => self.quantity(only)?,
            several => self.sum_of(several)?,
        };
        total.amount = round_to(total.amount, rounding.unwrap_or(self.rounding).quantity);
        Ok(Some(total))
    }

    /// One quantity or parameter, not yet rounded.
    #[inline]
    pub fn quantity<'q>(&self, quantity: &'q Quantity) -> Result<Measured<'q>, Fault>
    where
        'a: 'q,
    {
        let terms = quantity.terms();
        if let Some(selection) = quantity.selection() {
            let amount = self.quantity_output(Key::Selection(selection))?.amount;
            return Ok(Measured { amount, unit: Cow::Borrowed(&terms.unit), incomplete: false });
        }
        if let Some(fault) = &terms.fault {
            return Err(fault.clone());
        }
        if let Some(shared) = &terms.shared {
            let shared = self.quantity_output(Key::SharedQuantity(bound(shared)?))?;
            return Ok(Measured { unit: Cow::Borrowed(&shared.unit), ..*shared });
        }
        let Number { amount, incomplete } = match (&terms.formula, quantity.amount()) {
            (Some(formula), _) => self.in_measure(None).formula(formula)?,
            (None, Some(amount)) => Number { amount, incomplete: false },
            (None, None) => {
                return Err(Fault::new(Code::MissingEntity, "a quantity has no amount"));
            }
        };
        Ok(Measured { amount, unit: Cow::Borrowed(&terms.unit), incomplete })
    }

    pub(super) fn quantity_output(&self, key: Key) -> Result<&'a Measured<'static>, Fault> {
        match self.output(key)? {
            Output::Quantity(measure) => Ok(measure),
            _ => Err(missing()),
        }
    }

    fn sum_of<'q>(&self, quantities: &'q [Quantity]) -> Result<Measured<'q>, Fault>
    where
        'a: 'q,
    {
        let parts: Vec<_> =
            quantities.iter().map(|it| self.quantity(it)).collect::<Result<_, _>>()?;
        let unit = self.common_unit(&parts)?;
        let mut sum = ExactSum::default();
        for part in &parts {
            sum.add(convert(round(part.amount, PLACES), &part.unit, &unit)?);
        }
        let incomplete = parts.iter().any(|part| part.incomplete);
        Ok(Measured { amount: sum.total()?.normalize(), unit, incomplete })
    }

    /// The unit that all parts have, or else the project's unit of their kind.
    fn common_unit<'q>(&self, parts: &[Measured<'q>]) -> Result<Cow<'q, Unit>, Fault> {
        let first = &parts.first().ok_or_else(missing)?.unit;
        if let Some(other) = parts.iter().find(|part| !same_kind(&part.unit, first)) {
            let cause = format!("it adds {} to {}", kind_of(&other.unit), kind_of(first));
            return Err(Fault::new(Code::UnitMismatch, cause));
        }
        Ok(match first.dimension {
            _ if parts.iter().all(|part| part.unit == *first) => first.clone(),
            Dimension::Count => Cow::Owned(Unit::default()),
            _ if parts.iter().all(|part| part.unit.factor == first.factor) => first.clone(),
            dimension => Cow::Owned(self.inputs.unit(dimension)),
        })
    }
}

fn convert(amount: Decimal, from: &Unit, to: &Unit) -> Result<Decimal, Fault> {
    if from.dimension == Dimension::Count || from.factor == to.factor {
        return Ok(amount);
    }
    exact::divide(exact::multiply(amount, from.factor)?, to.factor)
}

pub(super) fn same_kind(left: &Unit, right: &Unit) -> bool {
    left.dimension == right.dimension && (left.dimension != Dimension::Other || left == right)
}

/// A unit in a message.
pub(super) fn kind_of(unit: &Unit) -> String {
    match (unit.symbol.as_str(), unit.dimension) {
        ("", Dimension::Count) => "a count".to_owned(),
        ("", dimension) => format!("{dimension:?}").to_lowercase(),
        (symbol, _) => symbol.to_owned(),
    }
}
