//! An item: a line, a section, a rate or a markup.

use std::sync::LazyLock;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::control::Classification;
use crate::{
    Fault, ItemId, Label, List, ModifierBasis, Quantity, Rounding, Text, Value, is_default,
};

/// A line, a section, a rate or a markup. Where it stands is kept by the
/// [`Outline`](crate::Outline).
#[derive(Clone, Debug, Default)]
pub struct Item {
    /// Its id, code and name.
    pub label: Label,
    /// Its prices, which add up. With none, the item is the sum of its children.
    pub values: List<Value>,
    /// Its measurements, which add up. With none, the values are a lump sum.
    pub quantities: List<Quantity>,
    /// The rate item whose values it takes. Its own count only in a measure other than money.
    pub link: Option<ItemId>,
    details: Option<Box<ItemDetails>>,
}

/// What few items have, kept apart so that a plain line stays small.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ItemDetails {
    /// The long text.
    pub description: Option<Text>,
    /// Its entries in classification systems, sorted and each once.
    pub classifications: Vec<Classification>,
    /// Set if the item is a markup on its siblings.
    pub markup: Option<Markup>,
    /// Rounding for this item, in place of the estimate's.
    pub rounding: Option<Rounding>,
    /// Set if it is a resource or a task, or some are assigned to it.
    pub work: Option<Box<crate::Work>>,
    /// Items that a file nests under this one though they stand elsewhere: they have another
    /// parent, or the nesting would close a loop.
    pub also_nests: Vec<ItemId>,
    /// Why the item could not be read from its file. It then has no amount.
    pub fault: Option<Fault>,
}

/// Makes an item a markup: a line worked out on the other items of its parent.
///
/// The base is the sum of the siblings that are not markups. The running total is the base and the
/// markups above this one.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Markup {
    /// What the item's rate means.
    pub kind: MarkupKind,
    /// What a percentage is taken of.
    pub on: ModifierBasis,
    /// Takes the percentage of this category alone.
    #[serde(skip_serializing_if = "is_default")]
    pub of_category: Option<Text>,
}

/// What the rate of a markup means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum MarkupKind {
    /// A percentage: 8 is 8%.
    #[default]
    Percent,
    /// An amount.
    Value,
}

static NO_DETAILS: LazyLock<ItemDetails> = LazyLock::new(ItemDetails::default);

impl Item {
    /// An item with nothing but its label.
    pub fn new(label: Label) -> Self {
        Self { label, ..Self::default() }
    }

    /// The rarer fields.
    #[inline]
    pub fn details(&self) -> &ItemDetails {
        self.details.as_deref().unwrap_or_else(|| &NO_DETAILS)
    }

    /// The rarer fields, which take memory from this call on.
    pub fn details_mut(&mut self) -> &mut ItemDetails {
        self.details.get_or_insert_default()
    }

    /// Its own values in money.
    #[inline]
    pub fn prices(&self) -> impl Iterator<Item = &Value> + Clone {
        self.values.iter().filter(|value| value.is_money())
    }

    /// Its own values in a measure, or with `None` in money.
    #[inline]
    pub fn values_in(&self, measure: Option<&Text>) -> impl Iterator<Item = &Value> + Clone {
        self.values.iter().filter(move |value| value.terms().measure.as_ref() == measure)
    }

    /// Its own values in the measures other than money.
    #[inline]
    pub fn measure_values(&self) -> impl Iterator<Item = &Value> + Clone {
        self.values.iter().filter(|value| !value.is_money())
    }

    /// Whether it has a link, or a value in money.
    #[inline]
    pub fn has_price(&self) -> bool {
        self.link.is_some() || self.prices().next().is_some()
    }

    /// Whether the item is a markup on its siblings.
    pub fn is_markup(&self) -> bool {
        self.details().markup.is_some()
    }

    /// Whether its rate is a percentage of its siblings.
    #[inline]
    pub fn is_percentage(&self) -> bool {
        self.details().markup.as_ref().is_some_and(|it| it.kind == MarkupKind::Percent)
    }
}

impl PartialEq for Item {
    fn eq(&self, other: &Self) -> bool {
        self.values == other.values
            && self.quantities == other.quantities
            && self.link == other.link
            && self.label == other.label
            && self.details() == other.details()
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_plain_line_stays_small() {
        assert!(size_of::<Option<super::Item>>() <= 88);
    }
}
