//! Pushes demand down from the lines to the resources. Each item is visited once, after all that
//! use it, so a rate is opened once however many lines are linked to it.

use std::collections::{BTreeMap, BTreeSet};

use costgraph_engine::pricing::{Price, Ratio, scaled};
use costgraph_engine::program::{ItemProgram, Source};
use costgraph_engine::{Engine, Key};
use costgraph_model::{Basis, Cost, Decimal, Fault, ItemId, Text, Unit};
use rustc_hash::FxHashMap;

use crate::figures::{Total, in_unit};
use crate::sources::{is_surcharge, sources, sources_first};

/// What lines take of a rate in one unit, and what they come to.
#[derive(Default)]
pub(super) struct Usage {
    /// Lines without a quantity have none. Each takes the price once.
    pub unit: Option<Unit>,
    pub quantity: Decimal,
    pub cost: Decimal,
    pub measures: BTreeMap<Text, Total>,
}

#[derive(Default)]
pub(super) struct Demands {
    pub resources: Vec<(ItemId, Usage)>,
    pub own_prices: Decimal,
    pub lump_sums: Decimal,
    pub markups: Decimal,
    pub warnings: BTreeSet<String>,
    /// How many times an item's total counts, and whether it does so in the build-up of a rate.
    counts: FxHashMap<(ItemId, bool), Decimal>,
    /// What is asked of an item's price.
    usages: FxHashMap<ItemId, Vec<Usage>>,
}

impl Demands {
    pub fn of(engine: &Engine, roots: &[ItemId], is_rate: bool) -> Result<Self, Fault> {
        let mut demands = Self::default();
        demands.count(roots, is_rate, Decimal::ONE)?;
        for id in sources_first(engine, roots).into_iter().rev() {
            let Some(item) = engine.program(id) else { continue };
            for in_rate in [false, true] {
                if let Some(times) = demands.counts.remove(&(id, in_rate)) {
                    demands.total(engine, id, &item, in_rate, times)?;
                }
            }
            if let Some(usages) = demands.usages.remove(&id) {
                demands.rate(engine, id, &item, usages)?;
            }
        }
        Ok(demands)
    }

    fn count(&mut self, items: &[ItemId], in_rate: bool, times: Decimal) -> Result<(), Fault> {
        items.iter().try_for_each(|&id| add(self.counts.entry((id, in_rate)).or_default(), times))
    }

    /// Takes an item's total so many times.
    fn total(
        &mut self,
        engine: &Engine,
        id: ItemId,
        item: &ItemProgram<'_>,
        in_rate: bool,
        times: Decimal,
    ) -> Result<(), Fault> {
        let cost = engine.cost_of(Key::Item(id));
        let (Ok(total), Some(data)) = (cost.total(), engine.estimate().items.get(id)) else {
            return Ok(());
        };
        if is_surcharge(data) {
            return add(&mut self.markups, product(total, times)?);
        }
        if !item.has_price() && !data.is_resource() {
            return self.count(&sources(engine, id), in_rate, times);
        }
        let quantity = match engine.pricer().quantity_of(item) {
            Ok(quantity) => quantity.map(|it| (it.amount, it.unit.into_owned())),
            // Without a price, it has a total all the same.
            Err(fault) => {
                let (title, cause) = (engine.estimate().title(id), fault.cause());
                self.warnings.insert(format!("{title} is left out: {cause}"));
                return Ok(());
            }
        };
        let usage = Usage::new(quantity, &cost, times)?;
        if item.source != Source::Values || data.is_resource() {
            return merge(self.usages.entry(id).or_default(), usage);
        }
        let price = engine.price(id, None)?;
        match (is_built_up(&price), &usage.unit) {
            (true, _) => self.build_up(engine, id, &price, &usage, in_rate),
            (false, Some(_)) if in_rate => merge(self.usages.entry(id).or_default(), usage),
            (false, Some(_)) => add(&mut self.own_prices, usage.cost),
            (false, None) => add(&mut self.lump_sums, usage.cost),
        }
    }

    /// Passes on what is asked of a price, unless it is that of a resource.
    fn rate(
        &mut self,
        engine: &Engine,
        id: ItemId,
        item: &ItemProgram<'_>,
        usages: Vec<Usage>,
    ) -> Result<(), Fault> {
        let is_resource = engine.estimate().items.get(id).is_some_and(|it| it.is_resource());
        if let (Source::Link(rate), false) = (&item.source, is_resource) {
            let known = self.usages.entry(*rate).or_default();
            return usages.into_iter().try_for_each(|usage| merge(known, usage));
        }
        let price = engine.price(id, None)?;
        if is_built_up(&price) && !is_resource {
            return usages.iter().try_for_each(|it| self.build_up(engine, id, &price, it, true));
        }
        let basis = price.first().and_then(|it| it.basis.clone());
        let own = basis.as_ref().map(|it| it.unit.clone()).filter(|it| !it.symbol.is_empty());
        let own = own.or_else(|| engine.figures_in(id, None).unit);
        let units = usages.iter().filter_map(|it| it.unit.clone());
        let unit = own.into_iter().chain(units).find(|it| !it.symbol.is_empty());
        let mut rows = Vec::new();
        for mut usage in usages {
            if let (None, Some(Basis { amount, unit, .. })) = (&usage.unit, basis.clone()) {
                (usage.quantity, usage.unit) = (product(usage.quantity, amount)?, Some(unit));
            }
            let pair = usage.unit.as_ref().zip(unit.as_ref());
            if let Some(quantity) = pair.and_then(|(from, to)| in_unit(usage.quantity, from, to)) {
                (usage.quantity, usage.unit) = (quantity, unit.clone());
            }
            merge(&mut rows, usage)?;
        }
        self.resources.extend(rows.into_iter().map(|usage| (id, usage)));
        Ok(())
    }

    /// Takes an item's children or resources as often as `usage` holds the basis of their sum.
    fn build_up(
        &mut self,
        engine: &Engine,
        id: ItemId,
        price: &Price,
        usage: &Usage,
        in_rate: bool,
    ) -> Result<(), Fault> {
        let summing = price.iter().find(|it| it.amount.flags.from_children);
        let (basis, mut times) = (summing.and_then(|it| it.basis.as_ref()), usage.quantity);
        if let Some((unit, basis)) = usage.unit.as_ref().zip(basis) {
            times = Ratio::new(times, unit, Some(basis))?.of(Decimal::ONE)?;
            if in_unit(Decimal::ONE, unit, &basis.unit).is_none() {
                let (rate, per) = (engine.estimate().title(id), &basis.unit);
                let warning =
                    format!("{rate} is built up per {per}, and each {unit} is taken for one");
                self.warnings.insert(warning);
            }
        }
        if let Some(children) = engine.children(id).and_then(|it| it.total().ok()) {
            let whole = match &usage.unit {
                Some(unit) => scaled(price, Some((usage.quantity, unit)))?.total()?,
                None => product(scaled(price, None)?.total()?, times)?,
            };
            add(&mut self.markups, whole)?;
            add(&mut self.markups, -product(children, times)?)?;
        }
        self.count(&sources(engine, id), in_rate, times)
    }
}

impl Usage {
    fn new(quantity: Option<(Decimal, Unit)>, cost: &Cost, times: Decimal) -> Result<Self, Fault> {
        let scaled = |cost: &Cost| product(cost.total().unwrap_or_default(), times);
        let (quantity, unit) = quantity.unzip();
        let mut measures = BTreeMap::<_, Total>::new();
        for (name, part) in cost.measures() {
            let is_complete = cost.is_complete() && part.is_complete();
            measures.entry(name.clone()).or_default().add(scaled(part)?, !is_complete);
        }
        let quantity = product(quantity.unwrap_or(Decimal::ONE), times)?;
        Ok(Self { unit, quantity, cost: scaled(cost)?, measures })
    }
}

/// Adds a usage to the one in the same unit.
fn merge(usages: &mut Vec<Usage>, usage: Usage) -> Result<(), Fault> {
    let Some(known) = usages.iter_mut().find(|it| it.unit == usage.unit) else {
        usages.push(usage);
        return Ok(());
    };
    for (name, sum) in usage.measures {
        known.measures.entry(name).or_default().merge(sum);
    }
    add(&mut known.quantity, usage.quantity)?;
    add(&mut known.cost, usage.cost)
}

fn is_built_up(price: &Price) -> bool {
    price.iter().any(|term| term.amount.flags.from_children)
}

fn add(sum: &mut Decimal, term: Decimal) -> Result<(), Fault> {
    *sum = sum.checked_add(term).ok_or_else(Fault::overflow)?;
    Ok(())
}

fn product(left: Decimal, right: Decimal) -> Result<Decimal, Fault> {
    left.checked_mul(right).ok_or_else(Fault::overflow)
}
