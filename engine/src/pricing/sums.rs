//! Sums of items that stand elsewhere: an item's resources, and what a schedule borrows.

use std::collections::BTreeMap;
use std::sync::Arc;

use costgraph_model::{Cost, Fault, ItemId, Text};

use super::{ExactSum, Output, Pricer};
use crate::key::Key;
use crate::program::missing;

/// The resources that some work comes down to.
#[derive(Debug, PartialEq)]
pub struct Resources {
    /// Each once and sorted, with its cost. A task or a crew that is broken stands for itself.
    pub each: Box<[(ItemId, Cost)]>,
    /// Their sum.
    pub cost: Cost,
}

impl Resources {
    fn new(mut each: Vec<(ItemId, Cost)>) -> Arc<Self> {
        each.sort_by_key(|it| it.0);
        each.dedup_by_key(|it| it.0);
        let mut sum = CostSum::default();
        each.iter().for_each(|it| sum.add(&it.1));
        Arc::new(Self { each: each.into(), cost: sum.cost() })
    }
}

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

impl<'a> Pricer<'a> {
    #[cold]
    pub(super) fn with_items(&self, mut sum: CostSum, items: &[ItemId]) -> Cost {
        items.iter().for_each(|&item| sum.add(&self.cost_of(item)));
        sum.cost()
    }

    fn cost_of(&self, item: ItemId) -> Cost {
        self.item_output(item).map_or_else(Cost::broken, |it| it.cost.clone())
    }

    /// The resources of a task, of a crew, or of a line that costs its work.
    pub fn resources(&self, item: ItemId) -> Result<&'a Arc<Resources>, Fault> {
        match self.output(Key::Work(item))? {
            Output::Resources(resources) => Ok(resources),
            _ => Err(missing()),
        }
    }

    /// A resource that counts for itself.
    pub(super) fn resource(&self, item: ItemId) -> Arc<Resources> {
        Resources::new(vec![(item, self.cost_of(item))])
    }

    /// The resources of all of `work`, each once however many ways lead to it.
    pub fn resources_of(&self, work: &[ItemId]) -> Arc<Resources> {
        let mut each = Vec::new();
        for &item in work {
            match self.resources(item) {
                Ok(only) if work.len() == 1 => return only.clone(),
                Ok(resources) => each.extend_from_slice(&resources.each),
                Err(fault) => each.push((item, Cost::broken(fault))),
            }
        }
        Resources::new(each)
    }
}
