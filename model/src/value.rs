//! A value: one price, factor or formula, with the terms that it holds on.

use std::sync::{Arc, LazyLock};

use rust_decimal::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::number::Packed;
use crate::{
    Basis, Date, Fault, Formula, Modifiers, Operator, Ref, SharedValueId, Text, is_default,
};

/// The category that stands for all of an item's children.
pub const ALL_CATEGORIES: &str = "*";

/// One price, factor or formula of an item.
///
/// ```
/// # use costgraph_model::{Basis, Decimal, Value};
/// let timber = Value::from(Decimal::new(18_50, 2)).category("Material").per(Basis::new(10, "m"));
/// assert_eq!(timber.label(), Some(&"Material".into()));
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(from = "Terms", into = "Terms")]
#[schemars(description = "One price, factor or formula of an item.")]
pub struct Value {
    amount: Packed,
    pub(crate) terms: Arc<Terms>,
}

/// A price, a factor or a formula, and the terms that it holds on.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Terms {
    /// What the value is called.
    #[serde(skip_serializing_if = "is_default")]
    pub name: Option<Text>,
    /// More about it.
    #[serde(skip_serializing_if = "is_default")]
    pub description: Option<Text>,
    /// A label such as Labor. On an item with children it sums that category of them; `*` sums all.
    #[serde(skip_serializing_if = "is_default")]
    pub category: Option<Text>,
    /// What the amount measures if it is not money, such as kgCO2e, MJ or h.
    #[serde(skip_serializing_if = "is_default")]
    pub measure: Option<Text>,
    /// The category only labels the amount, and never sums children.
    #[serde(skip_serializing_if = "is_default")]
    pub label_only: bool,
    /// The stored amount. Beside a formula or a sum of children it is only a cache.
    // Filled only on the way to and from JSON: kept in `Value`, it lets values share their terms.
    #[serde(skip_serializing_if = "is_default")]
    amount: Option<Decimal>,
    /// The amount is a multiplier, not money.
    #[serde(skip_serializing_if = "is_default")]
    pub ratio: bool,
    /// The amount's currency, if it is not simply the estimate's.
    #[serde(skip_serializing_if = "is_default")]
    pub currency: Option<Text>,
    /// How much the amount buys. Without it, one unit of the item's quantity.
    #[serde(skip_serializing_if = "is_default")]
    pub basis: Option<Basis>,
    /// The first day on which the value applies.
    #[serde(skip_serializing_if = "is_default")]
    pub valid_from: Option<Date>,
    /// The last day on which the value applies.
    #[serde(skip_serializing_if = "is_default")]
    pub valid_until: Option<Date>,
    /// Free text. The value applies unless this condition is switched off.
    #[serde(skip_serializing_if = "is_default")]
    pub condition: Option<Text>,
    /// A formula that gives the amount.
    #[serde(skip_serializing_if = "is_default")]
    pub formula: Option<Formula>,
    /// Folds the components from the left.
    #[serde(skip_serializing_if = "is_default")]
    pub operator: Option<Operator>,
    /// The operator's operands. Without an operator they are only a breakdown.
    #[serde(skip_serializing_if = "is_default")]
    pub components: Vec<Value>,
    /// Discounts and surcharges on the amount.
    #[serde(skip_serializing_if = "is_default")]
    pub modifiers: Option<Modifiers>,
    /// Stands for this shared value, whose own terms hold.
    #[serde(skip_serializing_if = "is_default")]
    pub shared: Option<Ref<SharedValueId>>,
    /// Why the value could not be read from its file.
    #[serde(skip_serializing_if = "is_default")]
    pub fault: Option<Fault>,
}

impl Terms {
    /// Whether `day` lies in the value's period. Both ends count.
    pub fn holds_on(&self, day: Date) -> bool {
        self.valid_from.is_none_or(|from| from <= day)
            && self.valid_until.is_none_or(|until| day <= until)
    }
}

static PLAIN: LazyLock<Arc<Terms>> = LazyLock::new(Arc::default);

impl Value {
    /// A value on `terms`, which many values may share.
    #[doc(hidden)]
    pub fn new(amount: Option<Decimal>, terms: Arc<Terms>) -> Self {
        Self { amount: Packed::new(amount), terms }
    }

    /// The sum of the item's children.
    pub fn sum_of_children() -> Self {
        Self::default().category(ALL_CATEGORIES)
    }

    /// `components`, folded from the left by `operator`.
    pub fn fold(operator: Operator, components: impl IntoIterator<Item = Self>) -> Self {
        Self::default().with(|terms| {
            terms.operator = Some(operator);
            terms.components = components.into_iter().collect();
        })
    }

    /// Stands for a shared value.
    pub fn shared(value: impl Into<Ref<SharedValueId>>) -> Self {
        Self::default().with(|terms| terms.shared = Some(value.into()))
    }

    /// The same value in `category`.
    #[must_use]
    pub fn category(self, category: impl Into<Text>) -> Self {
        self.with(|terms| terms.category = Some(category.into()))
    }

    /// The same amount of a measure such as `kgCO2e`, and not of money.
    #[must_use]
    pub fn measure(self, measure: impl Into<Text>) -> Self {
        self.with(|terms| terms.measure = Some(measure.into()))
    }

    /// Whether it names no other measure.
    #[inline]
    pub fn is_money(&self) -> bool {
        self.terms.measure.is_none()
    }

    /// The same amount, as the price of `basis`.
    #[must_use]
    pub fn per(self, basis: Basis) -> Self {
        self.with(|terms| terms.basis = Some(basis))
    }

    /// The same amount on changed terms.
    #[must_use]
    pub fn with(mut self, change: impl FnOnce(&mut Terms)) -> Self {
        change(self.terms_mut());
        self
    }

    /// The stored amount.
    #[inline]
    pub fn amount(&self) -> Option<Decimal> {
        self.amount.get()
    }

    /// Replaces the stored amount.
    pub fn set_amount(&mut self, amount: Option<Decimal>) {
        self.amount = Packed::new(amount);
    }

    /// All but the amount.
    #[inline]
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The terms, copied first if other values share them.
    pub fn terms_mut(&mut self) -> &mut Terms {
        Arc::make_mut(&mut self.terms)
    }

    /// The category that the amount counts in. `*` is not one.
    #[inline]
    pub fn label(&self) -> Option<&Text> {
        self.terms.category.as_ref().filter(|category| **category != ALL_CATEGORIES)
    }

    /// This value and all the components inside it, each with its depth from 0.
    #[doc(hidden)]
    pub fn walk(&self) -> impl Iterator<Item = (usize, &Self)> {
        let mut stack = smallvec::SmallVec::<[_; 4]>::from_elem((0, self), 1);
        std::iter::from_fn(move || {
            let (depth, value) = stack.pop()?;
            stack.extend(value.terms.components.iter().rev().map(|inner| (depth + 1, inner)));
            Some((depth, value))
        })
    }
}

/// A value with no amount.
impl Default for Value {
    fn default() -> Self {
        Self::new(None, PLAIN.clone())
    }
}

impl From<Decimal> for Value {
    fn from(amount: Decimal) -> Self {
        Self::new(Some(amount), PLAIN.clone())
    }
}

impl From<Formula> for Value {
    fn from(formula: Formula) -> Self {
        Self::default().with(|terms| terms.formula = Some(formula))
    }
}

impl From<Terms> for Value {
    fn from(mut terms: Terms) -> Self {
        let amount = terms.amount.take();
        Self::new(amount, if terms == **PLAIN { PLAIN.clone() } else { Arc::new(terms) })
    }
}

impl From<Value> for Terms {
    fn from(value: Value) -> Self {
        Self { amount: value.amount(), ..Arc::unwrap_or_clone(value.terms) }
    }
}
