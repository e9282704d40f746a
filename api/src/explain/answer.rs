//! Explanations and impacts, as plain data.

use costgraph_model::{Decimal, Fault};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::changes::ScheduleChange;
use crate::measures::Measures;

/// The tree from an amount down to the numbers typed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Explanation {
    /// The currency of all money.
    pub currency: Option<String>,
    /// The measure that the tree is in, if it is not money. Its amounts have that as their unit.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub measure: Option<String>,
    /// What the subject comes to in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
    /// The subject first. Each node is followed by its operands, one level deeper.
    pub nodes: Vec<Node>,
    /// Whether the budget ran out somewhere.
    pub cut: bool,
}

/// One amount of an [`Explanation`] or an [`Impact`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Node {
    /// How deep it stands. The subject has depth 0.
    pub depth: u32,
    /// What kind of amount it is.
    pub kind: NodeKind,
    /// What it is called.
    pub label: String,
    /// The arithmetic, in words and numbers.
    pub working: String,
    /// What it comes to, unless it is broken or does not apply.
    pub amount: Option<Decimal>,
    /// A quantity's unit, a measure, or what a price buys: `per 10 m`, `kgCO2e per t`.
    pub unit: Option<String>,
    /// False if it is broken, or leaves out something that is.
    pub complete: bool,
    /// The global id of the item that it stands for, or belongs to.
    pub item: Option<String>,
    /// Why it is broken.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fault: Option<Fault>,
    /// Why it does not count in the amount above it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub left_out: Option<String>,
    /// The position of the node under which its operands are listed, if that is another.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub same_as: Option<usize>,
    /// The budget ran out before all that belongs under it was listed.
    pub cut: bool,
    /// For a sum that was cut, what the operands that are not listed come to.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rest: Option<Decimal>,
    /// In an impact, by how much the amount would move.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub change: Option<Decimal>,
}

/// What kind of amount a [`Node`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NodeKind {
    /// A schedule's total.
    Schedule,
    /// An item's total, or one category of it.
    Item,
    /// A sum of items: an item's children, a range, or what a markup is on.
    Sum,
    /// An item's rate, as a link or a formula reads it.
    Rate,
    /// A price, a factor or a component.
    Value,
    /// A value after one discount or surcharge.
    Modifier,
    /// A measurement, or the sum of an item's.
    Quantity,
    /// A named number.
    Parameter,
}

/// What would move if one rate or parameter did.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Impact {
    /// The currency of all money.
    pub currency: Option<String>,
    /// By how many percent the subject was raised.
    pub percent: Decimal,
    /// The subject first. Each node is followed by what uses it and is not listed elsewhere.
    pub nodes: Vec<Node>,
    /// Whether the budget ran out somewhere.
    pub cut: bool,
    /// Every schedule whose total would move, whatever the budget.
    pub schedules: Vec<ScheduleChange>,
}
