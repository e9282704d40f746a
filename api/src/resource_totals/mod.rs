//! How much cement, and how many mason's hours, a bill or one section of it takes.

mod answer;
mod demand;

use std::collections::BTreeMap;

use costgraph_engine::Key;
use costgraph_model::{Fault, ItemId, Text};

pub use self::answer::{ResourceRest, ResourceTotal, ResourceTotals};
use self::demand::{Demands, Usage};
use crate::bill::{Bill, Item, Schedule};
use crate::coverage::uncovered;
use crate::error::{Error, Result};
use crate::figures::{Total, less, owned, plain, text};
use crate::measures::Measures;
use crate::sources::root_lists;

impl Schedule<'_> {
    /// How much of each resource its lines take, through every link and build-up.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let document = Document::open("../examples/house.ifc")?;
    /// let totals = document.schedule("E-01")?.resource_totals()?;
    /// let bricklayer = totals.resources.iter().find(|it| it.name == "Bricklayer").unwrap();
    /// assert_eq!(bricklayer.quantity.to_string(), "327.68");
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If it is a schedule of rates, or a quantity is too large for exact arithmetic.
    pub fn resource_totals(&self) -> Result<ResourceTotals> {
        if !self.data.is_priced() {
            let cause = format!("{:?} is a schedule of rates, and has no total", self.name());
            return Err(Error::refused(cause).with_hint("Name a priced schedule, or an item."));
        }
        let roots = root_lists(*self);
        totals(self.bill, Key::Schedule(self.id()), self.name(), &roots, false).map_err(refusal)
    }
}

impl Item<'_> {
    /// How much of each resource its own total takes, whatever the sections above make of that.
    ///
    /// # Errors
    /// If a quantity is too large for exact arithmetic.
    pub fn resource_totals(&self) -> Result<ResourceTotals> {
        let is_rate = self.schedule().is_some_and(|it| !it.data.is_priced());
        totals(self.bill, Key::Item(self.id()), self.name(), &[vec![self.id()]], is_rate)
            .map_err(refusal)
    }
}

fn refusal(fault: Fault) -> Error {
    Error::refused(format!("cannot add up the resources: {}", fault.cause()))
}

fn totals(
    bill: &Bill,
    key: Key,
    name: &str,
    roots: &[Vec<ItemId>],
    is_rate: bool,
) -> Result<ResourceTotals, Fault> {
    let (cost, demands) =
        (bill.engine.cost_of(key), Demands::of(&bill.engine, &roots.concat(), is_rate)?);
    let mut beyond = BTreeMap::<Text, Total>::new();
    for (name, part) in cost.measures() {
        let is_complete = cost.is_complete() && part.is_complete();
        beyond.entry(name.clone()).or_default().add(part.total().unwrap_or_default(), !is_complete);
    }
    let mut resources = Vec::new();
    for (id, usage) in &demands.resources {
        for (name, sum) in &usage.measures {
            beyond.entry(name.clone()).or_default().add(-sum.amount().unwrap_or_default(), false);
        }
        resources.extend(Item::new(bill, *id).map(|it| row(it, usage)).transpose()?);
    }
    let key = |it: &ResourceTotal| (it.category.is_none(), it.category.clone(), it.code.clone());
    resources.sort_by_cached_key(key);

    let total = cost.total().ok().map(plain);
    let [own_prices, lump_sums, markups] =
        [demands.own_prices, demands.lump_sums, demands.markups].map(plain);
    let parts = resources.iter().map(|it| it.cost).chain([own_prices, lump_sums, markups]);
    let rounding = less(Some(total.unwrap_or_default()), parts).ok_or_else(Fault::overflow)?;
    let measures = Measures::of_sums(&beyond);
    Ok(ResourceTotals {
        name: name.to_owned(),
        currency: owned(&bill.settings().currency),
        total,
        complete: cost.is_complete(),
        measures: Measures::of(&cost),
        uncovered: uncovered(&bill.engine, &Measures::of(&cost), roots),
        resources,
        rest: ResourceRest { own_prices, lump_sums, markups, rounding, measures },
        warnings: demands.warnings.into_iter().collect(),
    })
}

fn row(item: Item<'_>, usage: &Usage) -> Result<ResourceTotal, Fault> {
    let price = item.bill.engine.price(item.id(), None)?;
    let categories = price.iter().flat_map(|it| &it.amount.categories);
    let mut categories: Vec<_> = categories.map(|it| it.0.as_str()).collect();
    categories.sort_unstable();
    categories.dedup();
    let kind = item.data.work_kind().map(|kind| format!("{kind:?}"));
    Ok(ResourceTotal {
        id: item.global_id(),
        code: text(item.code()),
        name: item.name().to_owned(),
        category: text(&categories.join(", ")).or(kind),
        unit: usage.unit.as_ref().and_then(|it| text(&it.symbol)),
        quantity: plain(usage.quantity),
        cost: plain(usage.cost),
        measures: Measures::of_sums(&usage.measures),
    })
}
