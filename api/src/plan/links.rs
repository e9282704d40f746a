//! Rate links.

use costgraph_engine::pricing::Price;
use costgraph_model::edit::{LinkRate, UnlinkRate};
use costgraph_model::{Code, Fault, Item, ItemId, List, Value};

use crate::batch::Batch;
use crate::error::Result;

impl Batch<'_> {
    pub(super) fn link_rate(&mut self, edit: LinkRate) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        item.link = Some(self.estimate().find(&edit.rate_item)?);
        item.values = item.measure_values().cloned().collect();
        self.replace(id, item);
        Ok(())
    }

    pub(super) fn unlink_rate(&mut self, edit: UnlinkRate) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        self.unlink(id, &mut item)?;
        self.replace(id, item);
        Ok(())
    }

    /// Ends the link of `item`, which keeps the price that the link gave it.
    pub(super) fn unlink(&mut self, id: ItemId, item: &mut Item) -> Result<()> {
        let Some(rate) = item.link.take() else { return Ok(()) };
        let mut given = match self.copyable_values(rate) {
            Some(values) => values,
            None => {
                let output = self.settled_with(id, item)?.pricer().item_output(rate);
                frozen(output.and_then(|it| it.money.price.clone()))
            }
        };
        if self.estimate().has_children(id) {
            let labelled = given.iter_mut().filter(|value| value.terms().category.is_some());
            labelled.for_each(|value| value.terms_mut().label_only = true);
        }
        let is_own = |it: &Value| {
            !it.is_money() && item.values_in(it.terms().measure.as_ref()).next().is_some()
        };
        let given = given.iter().filter(|it| !is_own(it));
        item.values = item.measure_values().chain(given).cloned().collect();
        Ok(())
    }

    /// A rate's values, if they are stored amounts that mean the same on any item.
    fn copyable_values(&self, rate: ItemId) -> Option<List<Value>> {
        let estimate = self.estimate();
        let item = estimate
            .items
            .get(rate)
            .filter(|it| it.link.is_none() && it.details().fault.is_none())?;
        let is_stored = |value: &Value| {
            value.operands().is_empty()
                && value.terms().formula.is_none()
                && value.terms().shared.is_none()
        };
        let copyable =
            !estimate.has_children(rate) && item.has_price() && item.values.iter().all(is_stored);
        copyable.then(|| item.values.clone())
    }
}

/// A price as stored amounts, one for each category and basis. What was broken stays broken.
pub(super) fn frozen(price: Result<Price, Fault>) -> List<Value> {
    let broken = |cause: &str| {
        let fault =
            Fault::new(Code::MissingEntity, format!("the rate that it was linked to {cause}"));
        List::one(Value::default().with(|terms| terms.fault = Some(fault)))
    };
    let Ok(price) = price else { return broken("had no amount") };
    if price.iter().any(|term| term.amount.flags.incomplete) {
        return broken("was incomplete");
    }
    let mut values = Vec::new();
    for term in price {
        let worth = term.amount;
        let rest =
            (worth.categories.is_empty() || !worth.rest.is_zero()).then_some((None, worth.rest));
        let parts = worth.categories.into_iter().map(|(name, amount)| (Some(name), amount));
        values.extend(parts.chain(rest).map(|(category, amount)| {
            let value = Value::from(amount.normalize());
            value.with(|terms| (terms.category, terms.basis) = (category, term.basis.clone()))
        }));
    }
    values.into()
}
