//! A total in its largest parts and its categories, for charts.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use costgraph_engine::pricing::ExactSum;
use costgraph_model::Decimal;
use costgraph_model::number::round;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Item, Schedule};
use crate::figures::less;
use crate::report::Row;

const SHARE_PLACES: u32 = 2;

/// What an item's or a schedule's total is made of. `parts`, `rest` and `own` add up to it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Breakdown {
    /// The total, unless it is broken or that of a schedule of rates.
    pub total: Option<Decimal>,
    /// Its children, largest first and broken ones last.
    pub parts: Vec<Part>,
    /// The children beyond the limit, if there are any.
    pub rest: Option<Rest>,
    /// What the total has beyond its children, if anything: own values, or nested schedules.
    pub own: Option<Decimal>,
    /// Its categories, largest first, and then what has none.
    pub categories: Vec<CategoryShare>,
}

/// One child in a [`Breakdown`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Part {
    /// What the bill prints for it.
    #[serde(flatten)]
    pub row: Row,
    /// Its percentage of the total, to two places, unless it is broken or the total is zero.
    pub share: Option<Decimal>,
}

/// The children that a [`Breakdown`] does not list.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Rest {
    /// How many they are.
    pub count: usize,
    /// What they come to, unless that is too large a number.
    pub total: Option<Decimal>,
}

/// One category in a [`Breakdown`].
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct CategoryShare {
    /// Its name. What is in no category has none.
    pub name: Option<String>,
    /// Its part of the total.
    pub total: Decimal,
    /// That part as a percentage, to two places, unless the total is zero.
    pub share: Option<Decimal>,
}

impl Item<'_> {
    /// Its total by its `limit` largest children, and by category. It reads each child once.
    pub fn breakdown(&self, limit: usize) -> Breakdown {
        break_down(self.total(), self.children(), self.row().depth + 1, self.categories(), limit)
    }
}

impl Schedule<'_> {
    /// Its total by its `limit` largest roots, and by category. It reads each root once.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let breakdown = document.schedule("E-01")?.breakdown(1);
    /// assert_eq!(breakdown.parts[0].row.name, "House");
    /// # Ok::<(), Error>(())
    /// ```
    pub fn breakdown(&self, limit: usize) -> Breakdown {
        break_down(self.total(), self.roots(), 1, self.categories(), limit)
    }
}

fn break_down<'a>(
    total: Option<Decimal>,
    children: impl Iterator<Item = Item<'a>>,
    depth: u32,
    categories: impl Iterator<Item = (&'a str, Decimal)>,
    limit: usize,
) -> Breakdown {
    let (largest, count, all) = largest(children, limit);
    let part = |item: Item<'_>| Part { row: item.row_at(depth), share: share(item.total(), total) };
    let parts: Vec<_> = largest.into_iter().map(part).collect();
    let rest = (count > parts.len()).then(|| Rest {
        count: count - parts.len(),
        total: less(all, parts.iter().filter_map(|it| it.row.total)),
    });
    let own = all.and_then(|all| less(total, [all])).filter(|it| !it.is_zero());

    let mut categories: Vec<_> = categories.map(|(name, part)| (Some(name.into()), part)).collect();
    categories.sort_by_key(|it| Reverse(it.1));
    let remainder = less(total, categories.iter().map(|it| it.1)).filter(|it| !it.is_zero());
    categories.extend(remainder.map(|part| (None, part)));
    let category =
        |(name, part)| CategoryShare { name, total: part, share: share(Some(part), total) };
    Breakdown {
        total,
        parts,
        rest,
        own,
        categories: categories.into_iter().map(category).collect(),
    }
}

/// The largest children, with equals in the bill's order; then the count and the sum of all.
fn largest<'a>(
    children: impl Iterator<Item = Item<'a>>,
    limit: usize,
) -> (Vec<Item<'a>>, usize, Option<Decimal>) {
    let (mut heap, mut sum, mut count) = (BinaryHeap::new(), ExactSum::default(), 0);
    let mut bill = None;
    for child in children {
        let total = child.bill.engine.total(child.id());
        let entry = (Reverse(total), count, child.id());
        (count, bill) = (count + 1, Some(child.bill));
        sum.add(total.unwrap_or_default());
        if heap.len() < limit {
            heap.push(entry);
        } else if let Some(mut least) = heap.peek_mut().filter(|least| entry < **least) {
            *least = entry;
        }
    }
    let items = heap.into_sorted_vec().into_iter().filter_map(|it| Item::new(bill?, it.2));
    (items.collect(), count, sum.total().ok())
}

fn share(part: Option<Decimal>, whole: Option<Decimal>) -> Option<Decimal> {
    let percent = part?.checked_div(whole?)?.checked_mul(Decimal::ONE_HUNDRED)?;
    Some(round(percent, SHARE_PLACES).normalize())
}
