//! Quantity times rate, and bill rounding.

use costgraph_model::{Basis, Code, Cost, Decimal, Dimension, Fault, Rounding, Unit};

use super::quantity::{kind_of, same_kind};
use super::{Amount, Measured, Number, Term, exact, round_to};

/// What a price is multiplied by, and only then divided by.
#[derive(Clone, Copy, Debug)]
pub struct Ratio {
    /// The multiplier.
    pub times: Decimal,
    /// The divisor, unless it is one.
    pub over: Option<Decimal>,
}

impl Ratio {
    /// How many times `amount` of `unit` holds a price's basis.
    #[inline]
    pub fn new(amount: Decimal, unit: &Unit, basis: Option<&Basis>) -> Result<Self, Fault> {
        let Some(basis) = basis else { return Ok(Self { times: amount, over: None }) };
        let counted = [unit, &basis.unit].iter().any(|unit| unit.dimension == Dimension::Count);
        if !counted && !same_kind(unit, &basis.unit) {
            let cause = format!(
                "it is measured in {} and priced per {}",
                kind_of(unit),
                kind_of(&basis.unit)
            );
            return Err(Fault::new(Code::UnitMismatch, cause));
        }
        let (times, over) = if counted || unit.factor == basis.unit.factor {
            (amount, basis.amount)
        } else {
            (
                exact::multiply(amount, unit.factor)?,
                exact::multiply(basis.amount, basis.unit.factor)?,
            )
        };
        if over.is_zero() {
            return Err(Fault::new(Code::DivisionByZero, "its price is quoted per zero units"));
        }
        Ok(Self { times, over: (over != Decimal::ONE).then_some(over) })
    }

    /// `price` times this ratio.
    #[inline]
    pub fn of(self, price: Decimal) -> Result<Decimal, Fault> {
        let product = exact::multiply(price, self.times)?;
        self.over.map_or(Ok(product), |over| exact::divide(product, over))
    }
}

/// A line's cost: its price for `quantity`, or as a lump sum.
#[inline]
pub fn extend(
    price: &[Term],
    quantity: Option<&Measured<'_>>,
    rounding: Rounding,
) -> Result<Cost, Fault> {
    let rounded_rate = match rounding.rate {
        Some(_) => Some(unit_rate(price, quantity, rounding)?.amount),
        None => None,
    };
    let mut sum = scaled(price, quantity.map(|quantity| (quantity.amount, &*quantity.unit)))?;
    sum.flags.incomplete |= quantity.is_some_and(|quantity| quantity.incomplete);
    let total = match (rounded_rate, quantity) {
        (Some(rate), Some(quantity)) => Some(exact::multiply(rate, quantity.amount)?),
        (rate, _) => rate,
    };
    rounded(sum, total, rounding.amount)
}

/// The price of one unit of `quantity`, or the lump sum.
pub fn unit_rate(
    price: &[Term],
    quantity: Option<&Measured<'_>>,
    rounding: Rounding,
) -> Result<Number, Fault> {
    let sum = scaled(price, quantity.map(|quantity| (Decimal::ONE, &*quantity.unit)))?;
    // A subtotal is the sum of its printed lines, and no rate.
    let is_subtotal = quantity.is_none() && sum.flags.from_children;
    let amount = match if is_subtotal { rounding.amount } else { rounding.rate } {
        None => sum.total()?,
        places => round_to(sum.total()?, places),
    };
    Ok(Number { amount, incomplete: sum.flags.incomplete })
}

/// The sum of the terms, each for `quantity` if there is one.
#[inline]
pub fn scaled(price: &[Term], quantity: Option<(Decimal, &Unit)>) -> Result<Amount, Fault> {
    let mut sum = None::<Amount>;
    for term in price {
        let mut amount = term.amount.clone();
        if let Some((quantity, unit)) = quantity {
            let ratio = Ratio::new(quantity, unit, term.basis.as_ref())?;
            amount = amount.map(|part| ratio.of(part))?;
        }
        sum = Some(match sum {
            Some(sum) => sum.plus(amount)?,
            None => amount,
        });
    }
    sum.unwrap_or_default().sorted()
}

/// Rounds each part. Under bill rounding the parts are then made to add up to the rounded total,
/// which is `total` if a rounded rate has already decided it.
#[inline]
pub fn rounded(sum: Amount, total: Option<Decimal>, places: Option<u8>) -> Result<Cost, Fault> {
    let total = match (total, places) {
        (None, Some(_)) => Some(sum.total()?),
        _ => total,
    };
    let mut sum = sum.map(|part| Ok(round_to(part, places)))?;
    if let Some(total) = total {
        let remainder = exact::add(round_to(total, places), -sum.total()?)?;
        let amounts = sum.categories.iter_mut().rev().map(|(_, amount)| amount);
        let largest = amounts.max_by_key(|amount| amount.abs()).unwrap_or(&mut sum.rest);
        *largest = exact::add(*largest, remainder)?;
    }
    sum.into_cost()
}
