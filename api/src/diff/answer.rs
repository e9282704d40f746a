//! The differences between two documents, as plain data.

use std::collections::BTreeMap;

use costgraph_model::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::effects::Effects;
use crate::measures::{MeasureChange, Measures};

/// The differences between two documents.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Diff {
    /// The currency of the old document.
    pub currency_before: Option<String>,
    /// The currency of the new one. Amounts are compared as they stand, and never converted.
    pub currency_after: Option<String>,
    /// The new document's schedules, then those that were removed.
    pub schedules: Vec<ScheduleDiff>,
    /// What makes the comparison doubtful: incomplete totals and differing currencies.
    pub warnings: Vec<String>,
    /// Changes to what holds throughout, such as parameters and the valuation date.
    pub notes: Vec<String>,
}

/// How one schedule changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ScheduleDiff {
    /// Its global id.
    pub id: Option<String>,
    /// Its title.
    pub name: String,
    /// Whether it was added, removed or renamed.
    pub differences: Vec<Difference>,
    /// Its old total.
    pub before: Option<Decimal>,
    /// Its new total.
    pub after: Option<Decimal>,
    /// False if either leaves out a broken line.
    pub complete: bool,
    /// The new total less the old. A schedule of rates has none.
    pub change: Option<Decimal>,
    /// The parts of that change, those of nested schedules included. They add up to it exactly.
    pub effects: Effects,
    /// Its old and new totals in the measures other than money.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, MeasureChange>,
    /// The items that differ, in the new order, and then those that left. A section is not listed
    /// for its subtotal alone.
    pub lines: Vec<LineDiff>,
}

/// How one item changed.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LineDiff {
    /// What differs.
    pub differences: Vec<Difference>,
    /// The item as it was, unless it is new to the schedule.
    pub before: Option<LineState>,
    /// The item as it is, unless it has left the schedule.
    pub after: Option<LineState>,
    /// Its part in the schedule's effects.
    pub effects: Effects,
}

/// An item in one of the two documents.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct LineState {
    /// Its global id.
    pub id: String,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: String,
    /// The code, or else the name, of the item or schedule that it stands under.
    pub under: String,
    /// The sum of its quantities.
    pub quantity: Option<Decimal>,
    /// The unit of the quantity. Without one, what the rate buys.
    pub unit: Option<String>,
    /// The price of one unit, the lump sum, or a markup's percentage. A plain section has none.
    pub rate: Option<Decimal>,
    /// What it comes to, unless it is broken.
    pub total: Option<Decimal>,
    /// What it comes to in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
}

/// One way in which an item or a schedule differs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Difference {
    /// It is only in the new document.
    Added,
    /// It is only in the old one.
    Removed,
    /// It stands under another parent, or in another schedule.
    Moved,
    /// It has another code or name.
    Renamed,
    /// It has another quantity or unit.
    Quantity,
    /// It has another rate.
    Rate,
    /// It adds another amount to the schedule, or broke, or was fixed.
    Amount,
    /// It has another rate in a measure other than money, such as kgCO2e.
    Measure,
}
