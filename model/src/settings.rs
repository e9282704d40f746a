//! What holds for a whole estimate.

use std::collections::BTreeSet;

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Date, Dimension, Text, Unit, is_default};

/// What holds for a whole estimate.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Settings {
    /// The currency of every total.
    #[serde(skip_serializing_if = "is_default")]
    pub currency: Option<Text>,
    /// The day whose prices and exchange rates apply.
    #[serde(skip_serializing_if = "is_default")]
    pub valuation_date: Option<Date>,
    /// The project's unit for each dimension, to which mixed units are converted.
    #[serde(skip_serializing_if = "is_default")]
    pub units: Vec<Unit>,
    /// Rates between currencies.
    #[serde(skip_serializing_if = "is_default")]
    pub exchange_rates: Vec<ExchangeRate>,
    /// Conditions that do not hold. Values under them are left out.
    #[serde(skip_serializing_if = "is_default")]
    pub conditions_off: BTreeSet<Text>,
    /// Bill rounding.
    #[serde(skip_serializing_if = "is_default")]
    pub rounding: Rounding,
}

impl Settings {
    /// The project's unit for `dimension`, or else its base unit.
    pub fn unit(&self, dimension: Dimension) -> Unit {
        let unit = self.units.iter().find(|unit| unit.dimension == dimension);
        unit.cloned().unwrap_or_else(|| Unit::base(dimension))
    }
}

/// One of `from` buys `rate` of `to`, from `date` on.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct ExchangeRate {
    /// The currency sold.
    pub from: Text,
    /// The currency bought.
    pub to: Text,
    /// How much of `to` one of `from` buys.
    pub rate: Decimal,
    /// The first day of the rate. Without one it is older than any other.
    #[serde(default, skip_serializing_if = "is_default")]
    pub date: Option<Date>,
}

impl ExchangeRate {
    /// One of `from` buys `rate` of `to`, from `date` on.
    pub fn new(from: &str, to: &str, rate: Decimal, date: Option<Date>) -> Self {
        Self { from: from.into(), to: to.into(), rate, date }
    }
}

/// The decimal places of a printed bill, rounded half away from zero. `None` keeps them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Rounding {
    /// Places for quantities.
    #[serde(skip_serializing_if = "is_default")]
    pub quantity: Option<u8>,
    /// Places for rates.
    #[serde(skip_serializing_if = "is_default")]
    pub rate: Option<u8>,
    /// Places for amounts.
    #[serde(skip_serializing_if = "is_default")]
    pub amount: Option<u8>,
}

impl Rounding {
    /// Rounds quantities, rates and amounts to these places.
    pub fn new(quantity: u8, rate: u8, amount: u8) -> Self {
        Self { quantity: Some(quantity), rate: Some(rate), amount: Some(amount) }
    }
}
