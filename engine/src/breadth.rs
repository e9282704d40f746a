//! Counts the two things that can grow with the square of a bill, so that opening can refuse them.
//!
//! Each section holds a sum for every category below it, and each range an edge for every item in it.

use std::iter::successors;

use costgraph_model::formula::{Step, Target};
use costgraph_model::limits::{Limit, ORDINARY_BREADTH};
use costgraph_model::{Estimate, Formula, LimitExceeded, Limits, Value};

use crate::pricing::Output;

/// Counts sums by category while an estimate is first priced. Edits are not counted.
#[derive(Default)]
pub struct SumCounter {
    most: Option<u64>,
    pub found: u64,
}

impl SumCounter {
    pub fn up_to(most: u64) -> Self {
        Self { most: Some(most), found: 0 }
    }

    /// Counts the sums of one item.
    #[inline]
    pub fn add(&mut self, sums: impl FnOnce() -> usize) {
        if self.most.is_some() {
            self.found += sums().saturating_sub(ORDINARY_BREADTH) as u64;
        }
    }

    #[inline]
    pub fn is_full(&self) -> bool {
        self.most.is_some_and(|most| self.found > most)
    }
}

/// How many sums an output holds. A value without a category is one too.
pub fn sums_in(output: &Output) -> usize {
    match output {
        Output::Value(value) => value.outcome.iter().flatten().map(|it| it.categories.len()).sum(),
        Output::Item(item) => {
            let rates = item.measures.iter().map(|it| &it.1).chain([&item.money]);
            let terms = rates.flat_map(|rate| rate.price.iter().flatten());
            let price = terms.map(|term| term.amount.categories.len().max(1)).sum::<usize>();
            price.max(item.running.as_ref().map_or(0, |it| it.categories().len()))
        }
        Output::Resources(all) => all.cost.categories().len(),
        _ => 0,
    }
}

/// Walks the ranges no further than the limit.
pub fn check_ranges(estimate: &Estimate, limits: &Limits) -> Result<(), LimitExceeded> {
    let mut found = 0;
    let mut count = |formula: &Option<Formula>| {
        let Some(formula) = formula else { return Ok(()) };
        range_lengths(estimate, formula).try_for_each(|length| {
            found += length.saturating_sub(ORDINARY_BREADTH) as u64;
            limits.check(Limit::RANGE_ITEMS, found)
        })
    };
    let items = || estimate.items.iter().map(|(_, item)| item);
    let shared = estimate.shared_values.iter().map(|(_, it)| &it.content);
    (items().flat_map(|item| &item.values).chain(shared).flat_map(Value::walk))
        .try_for_each(|(_, value)| count(&value.terms().formula))?;
    (items().flat_map(|item| &item.quantities))
        .chain(estimate.shared_quantities.iter().map(|(_, it)| &it.content))
        .chain(estimate.parameters.iter().map(|(_, it)| &it.quantity))
        .try_for_each(|quantity| count(&quantity.terms().formula))
}

/// A range whose ends are not in order runs to the last sibling, as it does when it is priced.
fn range_lengths(estimate: &Estimate, formula: &Formula) -> impl Iterator<Item = usize> {
    let item = |at: &usize| match formula.target(*at)? {
        Target::Item(item) => item.id(),
        Target::Parameter(_) => None,
    };
    formula.steps().iter().filter_map(move |step| {
        let Step::Total { first, last, .. } = step else { return None };
        let last = item(last)?;
        let next = |&it: &_| estimate.outline.next(it).filter(|_| it != last);
        Some(successors(item(first), next).count())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pricing_stops_once_the_limit_is_passed() {
        let mut counter = SumCounter::up_to(1);
        let fullness = [(); 3].map(|()| {
            counter.add(|| ORDINARY_BREADTH + 1);
            counter.is_full()
        });
        assert_eq!(fullness, [false, true, true]);
    }
}
