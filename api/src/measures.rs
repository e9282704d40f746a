//! Totals in the measures other than money, as answers give them.

use std::collections::BTreeMap;

use costgraph_model::{Cost, Decimal, Text};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::figures::{Total, plain};

/// What something comes to in the measures other than money, such as kgCO2e.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Measures {
    /// Its total in each measure other than money that it has. A broken one has none.
    #[serde(rename = "measures", default)]
    pub totals: BTreeMap<String, Option<Decimal>>,
    /// The measures that are broken, or leave out something that is.
    #[serde(rename = "incomplete_measures", default, skip_serializing_if = "Vec::is_empty")]
    pub incomplete: Vec<String>,
}

/// A total in one measure, before and after.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct MeasureChange {
    /// The total before, unless there was none or it was broken.
    pub before: Option<Decimal>,
    /// The total after, likewise.
    pub after: Option<Decimal>,
    /// False if either leaves out something that is broken.
    pub complete: bool,
}

impl Measures {
    /// The total in one measure, unless there is none or it is broken.
    pub fn total(&self, measure: &str) -> Option<Decimal> {
        *self.totals.get(measure)?
    }

    /// False if the measure is broken, or leaves out something that is.
    pub fn is_complete(&self, measure: &str) -> bool {
        !self.incomplete.iter().any(|it| it == measure)
    }

    /// Each measure that either has, from `earlier` to this.
    pub fn since(&self, earlier: &Self) -> BTreeMap<String, MeasureChange> {
        let change = |name: &String| {
            let complete = earlier.is_complete(name) && self.is_complete(name);
            let (before, after) = (earlier.total(name), self.total(name));
            (name.clone(), MeasureChange { before, after, complete })
        };
        self.totals.keys().chain(earlier.totals.keys()).map(change).collect()
    }

    pub(crate) fn of(cost: &Cost) -> Self {
        let mut all = Self::default();
        for (name, part) in cost.measures() {
            all.insert(
                name,
                part.total().ok().map(plain),
                cost.is_complete() && part.is_complete(),
            );
        }
        all
    }

    pub(crate) fn of_sums(sums: &BTreeMap<Text, Total>) -> Self {
        let mut all = Self::default();
        sums.iter().for_each(|(name, sum)| all.insert(name, sum.amount(), sum.is_complete()));
        all
    }

    fn insert(&mut self, name: &str, total: Option<Decimal>, is_complete: bool) {
        self.totals.insert(name.to_owned(), total);
        self.incomplete.extend((!is_complete).then(|| name.to_owned()));
    }
}

/// `cost` in one measure, which is zero if it lacks it, or with `None` in money.
pub(crate) fn in_measure(cost: &Cost, measure: Option<&Text>) -> Cost {
    let Some(name) = measure.filter(|_| cost.total().is_ok()) else { return cost.clone() };
    let part = cost.measure(name).cloned().unwrap_or_default();
    match part.total() {
        Ok(total) if !cost.is_complete() => Cost::new(total, part.categories().to_vec(), false),
        _ => part,
    }
}
