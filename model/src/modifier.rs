//! Discounts and surcharges on a value.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Decimal, Text, is_default, number};

/// The discounts and surcharges on one value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Modifiers {
    /// What each one works on. It is an error to have steps and no basis.
    #[serde(skip_serializing_if = "is_default")]
    pub basis: Option<ModifierBasis>,
    /// The modifiers, in order.
    pub steps: Vec<Modifier>,
    /// The final amount that a file stored: a cache.
    #[serde(skip_serializing_if = "is_default")]
    pub stored_result: Option<Decimal>,
}

/// What a modifier or a markup is worked out on.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModifierBasis {
    /// The result so far, earlier ones included.
    #[default]
    Running,
    /// The base alone.
    #[serde(alias = "static")]
    Base,
}

/// One discount, surcharge or factor.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(deny_unknown_fields)]
#[non_exhaustive]
pub struct Modifier {
    /// What it is for, such as a trade discount.
    #[serde(default, skip_serializing_if = "is_default")]
    pub purpose: Text,
    /// How it changes the amount.
    pub operator: ModifierOperator,
    /// By how much.
    pub value: Decimal,
}

/// How a modifier's value `v` changes an amount.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum ModifierOperator {
    /// Plus v.
    AddValue,
    /// Less v.
    SubtractValue,
    /// Times v.
    MultiplyValue,
    /// Plus v percent.
    AddPercent,
    /// Less v percent.
    SubtractPercent,
    /// Times v / 100.
    MultiplyPercent,
}

impl Modifier {
    /// What it multiplies an amount by, and what it then adds.
    #[doc(hidden)]
    pub fn scaling(&self) -> Option<(Decimal, Decimal)> {
        let (one, zero, share) = (Decimal::ONE, Decimal::ZERO, number::hundredth(self.value));
        Some(match self.operator {
            ModifierOperator::AddValue => (one, self.value),
            ModifierOperator::SubtractValue => (one, -self.value),
            ModifierOperator::MultiplyValue => (self.value, zero),
            ModifierOperator::AddPercent => (one.checked_add(share)?, zero),
            ModifierOperator::SubtractPercent => (one.checked_sub(share)?, zero),
            ModifierOperator::MultiplyPercent => (share, zero),
        })
    }

    /// A modifier for `purpose`.
    pub fn new(purpose: &str, operator: ModifierOperator, value: impl Into<Decimal>) -> Self {
        Self { purpose: purpose.into(), operator, value: value.into() }
    }
}

impl Modifiers {
    /// These steps, on this basis.
    pub fn new(basis: ModifierBasis, steps: impl IntoIterator<Item = Modifier>) -> Self {
        Self { basis: Some(basis), steps: steps.into_iter().collect(), stored_result: None }
    }
}
