//! An item's price and total, markups and bill rounding.

use costgraph_model::{
    ALL_CATEGORIES, Basis, Code, Cost, Decimal, Item, ItemId, MarkupKind, ModifierBasis, Terms,
    Text, Unit,
};
use smallvec::{SmallVec, smallvec};

use super::arithmetic::{Column, Sum, over, percent, plus, times, to_places};
use super::formula::Figure;
use super::measure::seen_in;
use super::needs::markup_above;
use super::quantity::{Measured, in_one_unit};
use super::value::Split;
use super::{Outcome, Sheet, Thing, broken, work};

/// The values that apply, each with its basis. It is never empty.
pub type Price<'a> = SmallVec<[(Split, Option<&'a Basis>); 1]>;

impl<'a> Sheet<'a> {
    pub(super) fn price(
        &self,
        id: ItemId,
        item: &'a Item,
        children: Option<&Cost>,
    ) -> Outcome<Price<'a>> {
        if let Some(fault) = &item.details().fault {
            return Err(fault.code());
        }
        if let Some(rate) = item.link {
            let mut price = self.prices.get(&rate).ok_or(Code::Cycle)?.clone()?;
            price.iter_mut().for_each(|(worth, _)| worth.is_subtotal = false);
            return Ok(price);
        }
        if item.has_price() {
            return self.own_price(item, children, None);
        }
        let resources = self.resources(id);
        let children = children.or(resources.as_ref());
        let sum = Split::of(children.unwrap_or(&Cost::ZERO))?;
        Ok(smallvec![(Split { is_subtotal: children.is_some(), ..sum }, None)])
    }

    /// The sum of the resources that are assigned to an item, if there are any.
    pub(super) fn resources(&self, id: ItemId) -> Option<Cost> {
        let on_cycle = |id| self.on_cycle.contains(&Thing::Work(id));
        let cycle = broken(Code::Cycle);
        if !work::is_sum_of_work(self.estimate, id) {
            return None;
        } else if on_cycle(id) {
            return Some(cycle);
        }
        let reached = work::reached(self.estimate, id, on_cycle);
        let cost = |&it: &ItemId| if on_cycle(it) { &cycle } else { self.totals.item(it) };
        (!reached.is_empty()).then(|| reached.iter().map(cost).collect::<Column>().cost())
    }

    pub(super) fn own_price(
        &self,
        item: &'a Item,
        children: Option<&Cost>,
        measure: Option<&Text>,
    ) -> Outcome<Price<'a>> {
        let family = children.map(|children| self.family(&item.values, children));
        let mut price = Price::new();
        for value in item.values.iter().filter(|it| it.terms().measure.as_ref() == measure) {
            if let Some(worth) = self.value_as_listed(value, family.as_ref())? {
                price.push((worth, self.source(value).and_then(|it| it.terms().basis.as_ref())));
            }
        }
        if price.is_empty() { Err(Code::NoValidPrice) } else { Ok(price) }
    }

    pub(super) fn total(&self, id: ItemId) -> Outcome<Cost> {
        let (item, children) = (self.item(id)?, self.children(id));
        let (price, rounding) = (self.price(id, item, children.as_ref())?, self.rounding(item));
        let mut amount;
        let mut printed = None;
        if is_percentage(item) {
            amount = self.percentage(id, item, &price, None)?;
        } else {
            let quantity = self.multiplier(item)?;
            if rounding.rate.is_some() {
                let (rate, _) = self.rate(item, &price, quantity.as_ref())?;
                printed = Some(quantity.as_ref().map_or(Ok(rate), |it| times(rate, it.amount))?);
            }
            amount = extended(&price, quantity.as_ref().map(|it| (it.amount, &*it.unit)))?;
            amount.incomplete |= quantity.is_some_and(|it| it.incomplete);
        }
        amount.incomplete |= children.as_ref().is_some_and(|it| !it.is_complete());
        let others = self.measure_prices(id, item, &price, children.as_ref());
        let others = self.measure_totals(id, item, others, children.as_ref());
        Ok(as_printed(amount, printed, rounding.amount)?.with_measures(others))
    }

    /// A section that only adds up its children costs what they do, even if the part without a
    /// category has too many digits to be worked out.
    pub(super) fn plain_sum(&self, id: ItemId, failure: Code) -> Option<Cost> {
        let is_unrounded = |item| self.rounding(item) == Default::default();
        self.bare_sum(id, failure).filter(|_| self.item(id).is_ok_and(is_unrounded))
    }

    /// The same in the measures that are never rounded.
    pub(super) fn bare_sum(&self, id: ItemId, failure: Code) -> Option<Cost> {
        let item = self.item(id).ok().filter(|_| failure == Code::Overflow)?;
        let sums_all = match &*item.values {
            [] => true,
            [only] => item.quantities.is_empty() && is_bare_sum(only.terms()),
            _ => false,
        };
        let is_plain = item.link.is_none() && !item.is_markup() && item.details().fault.is_none();
        self.children(id).filter(|_| sums_all && is_plain)
    }

    /// What `rate()` gives.
    pub(super) fn rate_of(&self, id: ItemId) -> Outcome<Figure> {
        let (item, price) = (self.item(id)?, self.prices.get(&id).ok_or(Code::Cycle)?.clone()?);
        if is_percentage(item) {
            let percentage = extended(&price, None)?;
            return Ok((percentage.total()?, percentage.incomplete));
        }
        self.rate(item, &price, self.multiplier(item)?.as_ref())
    }

    fn rate(&self, item: &Item, price: &Price, quantity: Option<&Measured>) -> Outcome<Figure> {
        let one = extended(price, quantity.map(|it| (Decimal::ONE, &*it.unit)))?;
        let (rounding, exact) = (self.rounding(item), one.total()?);
        let places =
            if one.is_subtotal && quantity.is_none() { rounding.amount } else { rounding.rate };
        Ok((if places.is_some() { to_places(exact, places) } else { exact }, one.incomplete))
    }

    fn multiplier(&self, item: &'a Item) -> Outcome<Option<Measured<'a>>> {
        if item.has_price() { self.measure(item) } else { Ok(None) }
    }

    /// What a markup by percent adds in one measure.
    pub(super) fn percentage(
        &self,
        id: ItemId,
        item: &Item,
        price: &Price,
        measure: Option<&Text>,
    ) -> Outcome<Split> {
        let markup = item.details().markup.as_ref().ok_or(Code::MissingEntity)?;
        let on = match markup.on {
            ModifierBasis::Running => self.running_before(id)?,
            _ => self.base_of(id)?,
        };
        let on = seen_in(&on, measure);
        let amount = super::part_of(&on, markup.of_category.as_deref())?;
        let nothing = Split { incomplete: !on.is_complete(), ..Split::default() };
        nothing.plus(&extended(price, None)?.each(|part| percent(amount, part))?)
    }

    /// A broken markup is left out of the running total, as it is of its parent.
    pub(super) fn running_after(&self, id: ItemId) -> Outcome<Cost> {
        let (before, own) = (self.running_before(id)?, self.totals.item(id));
        let mut sum = Split::of(&before)?;
        sum.incomplete |= !own.is_complete();
        let money = added_up(sum.plus(&Split::of(own).unwrap_or_default())?)?;
        let both = [&before, own].into_iter().collect::<Column>().cost();
        Ok(money.with_measures(both.measures().to_vec()))
    }

    fn running_before(&self, id: ItemId) -> Outcome<Cost> {
        match markup_above(self.estimate, id) {
            Some(above) => self.running.get(&above).ok_or(Code::Cycle)?.clone(),
            None => self.base_of(id),
        }
    }

    fn base_of(&self, id: ItemId) -> Outcome<Cost> {
        let owner = self.estimate.outline.owner(id).ok_or(Code::MissingEntity)?;
        Ok(self.bases[&owner].clone())
    }
}

fn is_bare_sum(terms: &Terms) -> bool {
    let mut bare = Terms::default();
    (bare.category, bare.basis) = (Some(ALL_CATEGORIES.into()), terms.basis.clone());
    (bare.name, bare.description) = (terms.name.clone(), terms.description.clone());
    *terms == bare
}

pub fn is_percentage(item: &Item) -> bool {
    item.details().markup.iter().any(|markup| markup.kind == MarkupKind::Percent)
}

/// The sum over the values of value x quantity / basis.
pub fn extended(price: &Price, quantity: Option<(Decimal, &Unit)>) -> Outcome<Split> {
    let mut sum = None::<Split>;
    for (worth, basis) in price {
        let amount = match (quantity, basis) {
            (None, _) => worth.clone(),
            (Some((amount, _)), None) => worth.clone().each(|part| times(part, amount))?,
            (Some((amount, unit)), Some(basis)) => match in_one_unit(amount, unit, basis)? {
                (_, per) if per.is_zero() => return Err(Code::DivisionByZero),
                (amount, per) => worth.clone().each(|part| over(times(part, amount)?, per))?,
            },
        };
        sum = Some(match sum {
            Some(sum) => sum.plus(&amount)?,
            None => amount,
        });
    }
    Ok(sum.unwrap_or_default())
}

/// Rounds each category. Under bill rounding, the largest takes what is left of the line's total.
pub fn as_printed(exact: Split, at_rate: Option<Decimal>, places: Option<u8>) -> Outcome<Cost> {
    let total = match at_rate {
        None if places.is_some() => Some(exact.total()?),
        total => total,
    };
    let mut parts = exact.each(|part| Ok(to_places(part, places)))?;
    if let Some(total) = total {
        let remainder = plus(to_places(total, places), -parts.total()?)?;
        let largest = parts.categories.values_mut().min_by_key(|part| -part.abs());
        let largest = largest.unwrap_or(&mut parts.rest);
        *largest = plus(*largest, remainder)?;
    }
    added_up(parts)
}

fn added_up(parts: Split) -> Outcome<Cost> {
    if parts.categories.is_empty() {
        return Ok(Cost::new(parts.rest, Vec::new(), !parts.incomplete));
    }
    let total = Sum::of(parts.categories.values().copied().chain([parts.rest]))?;
    Ok(Cost::new(total, parts.categories.into_iter().collect(), !parts.incomplete))
}
