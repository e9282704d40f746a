//! The own amount of each row of a schedule, and how the change of one is split.

use costgraph_engine::Engine;
use costgraph_model::{Amounts, Basis, Decimal, Fault, ItemId, ScheduleId, Text};

use super::effects::{Effects, less};
use crate::error::Result;
use crate::figures::{in_unit, plain};

/// One row, as far as it is compared.
pub(super) struct Line {
    pub item: ItemId,
    pub quantity: Option<Decimal>,
    /// The unit of the quantity or, without one, what the rate buys.
    pub per: Option<Basis>,
    pub rate: Option<Decimal>,
    pub total: Option<Decimal>,
    /// Its rates in the measures other than money, unless they only add up its children.
    pub measures: Vec<(Text, Option<Decimal>)>,
    /// What it adds to the schedule beyond its children.
    pub own: Decimal,
    /// Its total takes in its children's.
    sums_children: bool,
    /// False under a parent that is broken, or has a price of its own.
    counts: bool,
    is_markup: bool,
}

/// The rows of a schedule, in order.
pub(super) fn of(engine: &Engine, schedule: ScheduleId) -> Result<Vec<Line>, Fault> {
    let is_priced = engine.estimate().schedules.get(schedule).is_some_and(|it| it.is_priced());
    // For each depth, whether the rows under the last one there count.
    let mut passes_on = vec![is_priced];

    let rows = engine.estimate().rows(schedule, u32::MAX).map(|(item, depth)| {
        passes_on.truncate(depth as usize);
        let line = Line::new(engine, item, passes_on.last() == Some(&true))?;
        passes_on.push(line.counts && line.sums_children);
        Ok(line)
    });
    rows.collect()
}

impl Line {
    fn new(engine: &Engine, id: ItemId, counts: bool) -> Result<Self, Fault> {
        let (item, total) = (engine.program(id), engine.total(id));
        let summed = item.as_ref().zip(engine.children(id)).filter(|_| total.is_some()).and_then(
            |(item, cost)| {
                let price = engine.pricer().price(item, Some(&cost)).ok()?;
                cost.total()
                    .ok()
                    .filter(|_| price.iter().any(|term| term.amount.flags.from_children))
            },
        );
        let own = less(total.unwrap_or_default(), summed.unwrap_or_default())?;
        let figures = engine.figures_in(id, None);
        let is_subtotal = summed.is_some() && figures.rate.map(plain) == summed.map(plain);
        Ok(Self {
            item: id,
            quantity: figures.quantity.map(plain),
            per: figures.unit.map(|unit| Basis::new(1, unit)).or(figures.basis),
            rate: figures.rate.filter(|_| !is_subtotal || figures.quantity.is_some()),
            total: total.map(plain),
            measures: measure_rates(engine, id),
            own: if counts { own } else { Decimal::ZERO },
            sums_children: summed.is_some(),
            counts,
            is_markup: item.is_some_and(|it| it.markup.is_some()),
        })
    }

    /// Splits the change from `old` to this.
    pub fn effects_since(&self, old: &Self) -> Result<Effects, Fault> {
        let change = less(self.own, old.own)?;
        let either = |test: fn(&Self) -> bool| test(self) || test(old);
        Ok(if either(|it| it.total.is_none()) {
            Effects::of(|it| it.other = change)
        } else if either(|it| it.is_markup) {
            Effects::of(|it| it.markups = change)
        } else if either(|it| it.sums_children || !it.counts) {
            Effects::of(|it| it.parents = change)
        } else if let Some(quantity) = self.quantity_effect(old, change) {
            let rate = less(change, quantity)?;
            Effects::of(|it| (it.quantity, it.rate) = (quantity, rate))
        } else {
            Effects::of(|it| it.other = change)
        })
    }

    /// The change of quantity at the old rate, if the two quantities can be compared.
    fn quantity_effect(&self, old: &Self, change: Decimal) -> Option<Decimal> {
        let (then, now) = match (old.quantity, self.quantity) {
            (None, None) => return Some(Decimal::ZERO),
            (then, now) => then.zip(now)?,
        };
        if self.per == old.per && self.rate == old.rate && then != now {
            // What rounding adds belongs to the one thing that changed.
            return Some(change);
        }
        let now = in_unit(now, &self.per.as_ref()?.unit, &old.per.as_ref()?.unit)?;
        now.checked_sub(then)?.checked_mul(old.rate.unwrap_or_default()).map(plain)
    }
}

fn measure_rates(engine: &Engine, id: ItemId) -> Vec<(Text, Option<Decimal>)> {
    let Some(item) = engine.estimate().items.get(id).filter(|_| engine.has_measures()) else {
        return Vec::new();
    };
    let (cost, is_line) = (engine.cost(id), !engine.estimate().has_children(id));
    let names = cost.measures().iter().map(|it| &it.0);
    let names = names.filter(|it| is_line || item.values_in(Some(it)).next().is_some());
    let rate = |name| engine.measure_rate(id, name).or_else(|| cost.measure(name)?.total().ok());
    names.map(|name| (name.clone(), rate(name))).collect()
}
