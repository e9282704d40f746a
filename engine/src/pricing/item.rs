//! An item's price, total and figures.

use std::borrow::{Borrow, Cow};

use costgraph_model::{Basis, Code, Cost, Decimal, Fault, Figures, Rounding, Text, Value};
use smallvec::{SmallVec, smallvec};

use super::extension::{extend, scaled, unit_rate};
use super::value::Memo;
use super::{Amount, Flags, Measured, Number, Outcome, Pricer};
use crate::program::{ItemProgram, Source};

/// One value of an item, evaluated.
#[derive(Clone, Debug, PartialEq)]
pub struct Term {
    /// What it comes to.
    pub amount: Amount,
    /// For how much of the item's quantity.
    pub basis: Option<Basis>,
}

/// The values of an item that apply in one measure: what a linked line takes over.
pub type Price = SmallVec<[Term; 1]>;

impl<'a> Pricer<'a> {
    /// An item's price among its children. It is empty in a measure that the item lacks.
    #[inline]
    pub fn price(&self, item: &ItemProgram<'_>, children: Option<&Cost>) -> Result<Price, Fault> {
        self.trace_price(item, children, &mut |_, _| {})
    }

    /// As [`Self::price`], and shows `seen` each value that was evaluated on the way.
    pub fn trace_price(
        &self,
        item: &ItemProgram<'_>,
        children: Option<&Cost>,
        seen: &mut dyn FnMut(&Value, &Outcome),
    ) -> Result<Price, Fault> {
        if let Some(fault) = &item.fault {
            return Err(fault.clone());
        }
        let mut own = self.own_values(item).peekable();
        if own.peek().is_none() {
            return self.derived_price(item, children);
        }
        let (mut price, mut memo) = (Price::new(), Memo::default());
        for value in own {
            if let Some(amount) = self.trace(value, children, &mut memo, seen)? {
                price.push(Term { amount, basis: self.basis(value) });
            }
        }
        if price.is_empty() {
            let when = self.inputs.valuation_date().map(|day| format!(" on {day}"));
            let cause = format!("none of its prices applies{}", when.unwrap_or_default());
            return Err(Fault::new(Code::NoValidPrice, cause));
        }
        Ok(price)
    }

    /// The values of an item that count in this measure. In money, a link takes their place.
    #[inline]
    pub fn own_values<'i>(
        &self,
        item: &'i ItemProgram<'_>,
    ) -> impl Iterator<Item = &'i Value> + use<'i, 'a> {
        let (measure, counts) = (self.measure, item.source == Source::Values);
        let values = if counts || measure.is_some() { &*item.values } else { &[] };
        values.iter().filter(move |value| value.terms().measure.as_ref() == measure)
    }

    /// The price of an item that has no value of its own in this measure.
    fn derived_price(
        &self,
        item: &ItemProgram<'_>,
        children: Option<&Cost>,
    ) -> Result<Price, Fault> {
        if let Source::Link(rate) = item.source {
            let Some(rate) = self.rate_of(rate)? else { return Ok(Price::new()) };
            let mut price = rate.price.clone()?;
            // Those were the rate's children, not the line's.
            for Term { amount: Amount { flags, .. }, .. } in &mut price {
                (flags.from_children, flags.once) = (false, false);
            }
            return Ok(price);
        }
        let parts = self.parts(item, children);
        let mut amount = match (&parts, self.measure) {
            (None, None) => {
                Amount::new(Decimal::ZERO, Flags { unpriced: true, ..Flags::default() })
            }
            (Some(parts), None) => self.sum_of_children(None, parts)?,
            (Some(parts), Some(name)) if parts.measure(name).is_some() => {
                self.sum_of_children(None, parts)?
            }
            (_, Some(_)) => return Ok(Price::new()),
        };
        amount.flags.once = true;
        if item.source != Source::Values {
            return Ok(smallvec![Term { amount, basis: None }]);
        }
        // What repeats the children's money repeats their carbon.
        let money = self.in_measure(None).price(item, children)?;
        let summing = money.iter().find(|term| term.amount.flags.from_children);
        amount.flags.once = summing.is_none();
        let basis = summing.or(money.first()).and_then(|term| term.basis.clone());
        Ok(smallvec![Term { amount, basis }])
    }

    /// What an item's children, or else its resources, come to.
    fn parts<'c>(
        &self,
        item: &ItemProgram<'_>,
        children: Option<&'c Cost>,
    ) -> Option<Cow<'c, Cost>> {
        match item.source {
            Source::Resources(id) => match self.resources(id) {
                Ok(all) => (!all.each.is_empty()).then(|| Cow::Owned(all.cost.clone())),
                Err(fault) => Some(Cow::Owned(Cost::broken(fault))),
            },
            _ => children.map(Cow::Borrowed),
        }
    }

    /// The measures other than money that an item has, sorted.
    #[inline]
    pub fn measures(&self, item: &ItemProgram<'_>, children: Option<&Cost>) -> Vec<Text> {
        let own = item.values.iter().filter_map(|value| value.terms().measure.clone());
        let mut names: Vec<_> = own.collect();
        match item.source {
            _ if item.percentage().is_some() => {}
            Source::Link(rate) => {
                let linked = self.item_output(rate).map_or(&[][..], |it| &it.measures);
                names.extend(linked.iter().map(|it| it.0.clone()));
            }
            _ => {
                let parts = self.parts(item, children);
                names.extend(parts.iter().flat_map(|it| it.measures()).map(|it| it.0.clone()));
            }
        }
        names.sort_unstable();
        names.dedup();
        names
    }

    /// What an item comes to, in money and in every other measure.
    pub fn cost(&self, item: &ItemProgram<'_>, children: Option<&Cost>) -> Cost {
        let prices = self.measures(item, children).into_iter().map(|name| {
            let price = self.in_measure(Some(&name)).price(item, children);
            (name, price)
        });
        self.cost_at(item, children, &self.price(item, children), prices)
    }

    pub(super) fn cost_at(
        &self,
        item: &ItemProgram<'_>,
        children: Option<&Cost>,
        money: &Result<Price, Fault>,
        others: impl Iterator<Item = (Text, impl Borrow<Result<Price, Fault>>)>,
    ) -> Cost {
        // A plain sum stands even if it has too many digits to be split into its parts again.
        if let Some(sum) = children.filter(|_| item.only_adds_up()) {
            if self.rounding_of(item) == Rounding::default() {
                return sum.clone();
            }
            let rounded = self.total(item, money, children).unwrap_or_else(Cost::broken);
            return rounded.with_measures(sum.measures().to_vec());
        }
        let measures = others.map(|(name, price)| {
            let total = self.in_measure(Some(&name)).total(item, price.borrow(), children);
            (name, total.unwrap_or_else(Cost::broken))
        });
        let money = self.total(item, money, children);
        money.map_or_else(Cost::broken, |money| money.with_measures(measures.collect()))
    }

    fn total(
        &self,
        item: &ItemProgram<'_>,
        price: &Result<Price, Fault>,
        children: Option<&Cost>,
    ) -> Result<Cost, Fault> {
        let (price, rounding) = (price.as_ref().map_err(Fault::clone)?, self.rounding_of(item));
        let cost = match item.percentage() {
            Some(markup) => self.percentage(markup, price, rounding)?,
            None => extend(price, self.multiplier(item, price)?.as_ref(), rounding)?,
        };
        // A broken line marks all its ancestors, even one whose own price stands.
        let is_whole = children.is_none_or(|it| self.part_of(it).is_ok_and(Cost::is_complete));
        Ok(match cost.total() {
            Ok(total) if !is_whole => Cost::new(total, cost.categories().to_vec(), false),
            _ => cost,
        })
    }

    /// The quantity, unit and rate that a bill prints for an item.
    pub fn figures(&self, item: &ItemProgram<'_>, children: Option<&Cost>) -> Figures {
        let quantity = self.quantity_of(item).ok().flatten();
        let quantity = quantity.filter(|_| item.percentage().is_none());
        let price = self.price(item, children).ok().filter(|price| !price.is_empty());
        let has_rate = |price: &&Price| {
            !is_once(price) || (!price[0].amount.flags.unpriced && quantity.is_none())
        };
        let rate = price.as_ref().filter(has_rate).and_then(|price| self.rate(item, price).ok());
        Figures {
            basis: price.filter(|_| quantity.is_none()).and_then(common_basis),
            quantity: quantity.as_ref().map(|it| it.amount),
            unit: quantity.map(|it| it.unit.into_owned()),
            rate: rate.map(|rate| rate.amount),
        }
    }

    /// The price of one unit of an item's quantity, or its lump sum, before any rounding.
    pub fn unit_amount(
        &self,
        item: &ItemProgram<'_>,
        children: Option<&Cost>,
    ) -> Result<Amount, Fault> {
        let price = self.price(item, children)?;
        scaled(&price, self.multiplier(item, &price)?.as_ref().map(|it| (Decimal::ONE, &*it.unit)))
    }

    /// The sum of an item's quantities, as the bill prints it. A lump sum has none.
    #[inline]
    pub fn quantity_of<'i>(&self, item: &'i ItemProgram<'_>) -> Result<Option<Measured<'i>>, Fault>
    where
        'a: 'i,
    {
        self.total_quantity(&item.quantities, item.rounding)
    }

    /// The rounding of an item's rate and total. Only money is rounded.
    #[inline]
    pub fn rounding_of(&self, item: &ItemProgram<'_>) -> Rounding {
        let mut rounding = item.rounding.unwrap_or(self.rounding);
        if self.measure.is_some() {
            (rounding.rate, rounding.amount) = (None, None);
        }
        rounding
    }

    pub(super) fn rate(&self, item: &ItemProgram<'_>, price: &Price) -> Result<Number, Fault> {
        let rounding = item.percentage().map_or(self.rounding_of(item), |_| Rounding::default());
        unit_rate(price, self.multiplier(item, price)?.as_ref(), rounding)
    }

    /// The quantity that multiplies the price. A heading's own quantity does not.
    #[inline]
    fn multiplier<'i>(
        &self,
        item: &'i ItemProgram<'_>,
        price: &Price,
    ) -> Result<Option<Measured<'i>>, Fault>
    where
        'a: 'i,
    {
        if is_once(price) || item.percentage().is_some() {
            Ok(None)
        } else {
            self.quantity_of(item)
        }
    }
}

#[inline]
fn is_once(price: &Price) -> bool {
    price.first().is_some_and(|term| term.amount.flags.once)
}

fn common_basis(price: Price) -> Option<Basis> {
    let first = price.first()?.basis.clone();
    first.filter(|first| price.iter().all(|term| term.basis.as_ref() == Some(first)))
}
