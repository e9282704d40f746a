//! Resource totals, as plain data.

use std::collections::BTreeMap;

use costgraph_model::Decimal;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::measures::Measures;

/// How much of each resource a schedule or an item takes. The resources' costs and the rest add up
/// to the total exactly, and so does each measure.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ResourceTotals {
    /// The name of the schedule or the item.
    pub name: String,
    /// The currency of every cost.
    pub currency: Option<String>,
    /// Its total, without any broken lines.
    pub total: Option<Decimal>,
    /// False if a line is broken. What that line takes is then left out.
    pub complete: bool,
    /// Its totals in other measures.
    #[serde(flatten)]
    pub measures: Measures,
    /// For each of those, the percentage of the money that has no value in it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub uncovered: BTreeMap<String, Decimal>,
    /// By category and code. One that is used in units that do not convert has a row for each.
    pub resources: Vec<ResourceTotal>,
    /// What comes from no resource.
    pub rest: ResourceRest,
    /// Where a quantity rests on units that were taken one to one.
    pub warnings: Vec<String>,
}

/// All that is taken of one resource.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ResourceTotal {
    /// Its global id.
    pub id: String,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: String,
    /// The categories of its price, or else its kind.
    pub category: Option<String>,
    /// The unit of the quantity.
    pub unit: Option<String>,
    /// How much is taken.
    pub quantity: Decimal,
    /// What that costs, before markups.
    pub cost: Decimal,
    /// What it comes to in other measures.
    #[serde(flatten)]
    pub measures: Measures,
}

/// The part of a total that comes from no resource.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ResourceRest {
    /// Lines with a quantity and a price of their own.
    pub own_prices: Decimal,
    /// Lines with an amount of their own, and no quantity.
    pub lump_sums: Decimal,
    /// Markups at every level, and what parents' own values add to their children.
    pub markups: Decimal,
    /// What rounding the built-up rates and the lines adds.
    pub rounding: Decimal,
    /// What the total has in other measures beyond the resources.
    #[serde(flatten)]
    pub measures: Measures,
}
