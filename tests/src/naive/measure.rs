//! What an item comes to in the measures other than money.

use std::collections::{BTreeMap, BTreeSet};

use costgraph_model::{Code, Cost, Decimal, Item, ItemId, Text};
use smallvec::smallvec;

use super::formula::Figure;
use super::item::{Price, as_printed, extended, is_percentage};
use super::quantity::Measured;
use super::value::Split;
use super::{Outcome, Sheet, broken};

/// An item's price in one measure.
#[derive(Clone)]
pub struct MeasurePrice<'a> {
    price: Price<'a>,
    /// The item's own quantity does not multiply it.
    counts_once: bool,
}

pub type MeasurePrices<'a> = BTreeMap<Text, Outcome<MeasurePrice<'a>>>;

/// A cost as a value in `measure` reads it. A line that is broken in money is missing from every
/// measure.
pub fn seen_in(cost: &Cost, measure: Option<&Text>) -> Cost {
    let Some(name) = measure.filter(|_| cost.total().is_ok()) else { return cost.clone() };
    let part = cost.measure(name).cloned().unwrap_or_default();
    let is_complete = cost.is_complete() && part.is_complete();
    part.total().map_or(part.clone(), |it| Cost::new(it, part.categories().to_vec(), is_complete))
}

impl<'a> Sheet<'a> {
    /// The item's price in each measure that it has, given its price in `money`.
    pub(super) fn measure_prices(
        &self,
        id: ItemId,
        item: &'a Item,
        money: &Price<'a>,
        children: Option<&Cost>,
    ) -> MeasurePrices<'a> {
        let mut prices = match item.link {
            _ if is_percentage(item) => MeasurePrices::new(),
            Some(rate) => self.measure_prices.get(&rate).cloned().unwrap_or_default(),
            None => self.prices_from_below(id, item, money, children),
        };
        for taken in prices.values_mut().flatten() {
            taken.counts_once &= item.link.is_none();
        }
        let own: BTreeSet<_> = item.values.iter().flat_map(|it| &it.terms().measure).collect();
        for name in own {
            let price = self.own_price(item, children, Some(name));
            let price = price.map(|price| MeasurePrice { price, counts_once: false });
            prices.insert(name.clone(), price);
        }
        prices
    }

    fn prices_from_below(
        &self,
        id: ItemId,
        item: &Item,
        money: &Price<'a>,
        children: Option<&Cost>,
    ) -> MeasurePrices<'a> {
        let resources = (!item.has_price()).then(|| self.resources(id)).flatten();
        let Some(below) = children.or(resources.as_ref()) else { return MeasurePrices::new() };
        let derived = money.iter().find(|it| it.0.is_subtotal && item.has_price());
        let price = |name| {
            let sum = Split::of(&seen_in(below, Some(name)))?;
            let price = smallvec![(sum, derived.unwrap_or(&money[0]).1)];
            Ok(MeasurePrice { price, counts_once: derived.is_none() })
        };
        below.measures().iter().map(|(name, _)| (name.clone(), price(name))).collect()
    }

    pub(super) fn measure_totals(
        &self,
        id: ItemId,
        item: &'a Item,
        prices: MeasurePrices<'a>,
        children: Option<&Cost>,
    ) -> Vec<(Text, Cost)> {
        let total = |name: &Text, price: Outcome<MeasurePrice>| {
            let price = price?;
            let mut amount = match is_percentage(item) {
                true => self.percentage(id, item, &price.price, Some(name))?,
                false => {
                    let quantity = self.times_counted(item, &price)?;
                    let per = quantity.as_ref().map(|it| (it.amount, &*it.unit));
                    let mut amount = extended(&price.price, per)?;
                    amount.incomplete |= quantity.is_some_and(|it| it.incomplete);
                    amount
                }
            };
            amount.incomplete |= children.is_some_and(|it| !seen_in(it, Some(name)).is_complete());
            as_printed(amount, None, None)
        };
        let totals = prices.into_iter().map(|(name, price)| {
            let cost = total(&name, price).or_else(|code| {
                self.bare_sum(id, code).map(|it| seen_in(&it, Some(&name))).ok_or(code)
            });
            (name, cost.unwrap_or_else(broken))
        });
        totals.collect()
    }

    /// What `rate()` gives in a measure.
    pub(super) fn rate_in(&self, id: ItemId, name: &Text) -> Outcome<Figure> {
        let (item, (_, lacks_something)) = (self.item(id)?, self.rate_of(id)?);
        let prices = self.measure_prices.get(&id).ok_or(Code::Cycle)?;
        let Some(price) = prices.get(name).cloned().transpose()? else {
            return Ok((Decimal::ZERO, lacks_something));
        };
        let quantity = if is_percentage(item) { None } else { self.times_counted(item, &price)? };
        let one = extended(&price.price, quantity.as_ref().map(|it| (Decimal::ONE, &*it.unit)))?;
        Ok((one.total()?, one.incomplete || lacks_something))
    }

    fn times_counted(&self, item: &'a Item, price: &MeasurePrice) -> Outcome<Option<Measured<'a>>> {
        if price.counts_once { Ok(None) } else { self.measure(item) }
    }
}
