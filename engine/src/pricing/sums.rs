//! Sums of items that stand elsewhere: an item's resources, and what a schedule borrows.

use std::collections::BTreeMap;

use costgraph_model::{Cost, Fault, ItemId, Text};

use super::{ExactSum, Pricer};

/// Adds up costs in all their measures and categories. A broken one is left out, as a child is.
#[derive(Default)]
pub struct CostSum {
    /// Something was left out.
    pub incomplete: bool,
    total: ExactSum,
    categories: BTreeMap<Text, ExactSum>,
    measures: BTreeMap<Text, CostSum>,
}

impl CostSum {
    /// Adds a cost.
    pub fn add(&mut self, cost: &Cost) {
        self.add_measure(cost);
        for (name, part) in cost.measures() {
            self.measures.entry(name.clone()).or_default().add_measure(part);
        }
    }

    fn add_measure(&mut self, cost: &Cost) {
        self.incomplete |= !cost.is_complete();
        self.total.add(cost.total().unwrap_or_default());
        for (name, part) in cost.categories() {
            self.categories.entry(name.clone()).or_default().add(*part);
        }
    }

    /// The sum.
    pub fn cost(&self) -> Cost {
        let measures = self.measures.iter().map(|(name, sum)| (name.clone(), sum.measure()));
        self.measure().with_measures(measures.collect())
    }

    fn measure(&self) -> Cost {
        let cost = || -> Result<Cost, Fault> {
            let parts = self.categories.iter().map(|(name, sum)| Ok((name.clone(), sum.total()?)));
            let categories = parts.collect::<Result<_, Fault>>()?;
            Ok(Cost::new(self.total.total()?, categories, !self.incomplete))
        };
        cost().unwrap_or_else(Cost::broken)
    }
}

impl Pricer<'_> {
    #[cold]
    pub(super) fn with_items(&self, mut sum: CostSum, items: &[ItemId]) -> Cost {
        for &item in items {
            sum.add(&self.item_output(item).map_or_else(Cost::broken, |it| it.cost.clone()));
        }
        sum.cost()
    }
}
