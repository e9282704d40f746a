//! Rate links.

use costgraph_model::edit::{LinkRate, UnlinkRate};
use costgraph_model::{Expr, Item, ItemId, List, Value};

use super::frozen::frozen;
use super::measures::derived_measures;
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

    /// Ends the link of `item`, which keeps the price and the measures that the link gave it.
    pub(super) fn unlink(&mut self, id: ItemId, item: &mut Item) -> Result<()> {
        let Some(rate) = item.link.take() else { return Ok(()) };
        let mut given = match self.copyable_values(rate) {
            Some(values) => values,
            None => {
                let engine = self.settled()?;
                let price = engine.pricer().item_output(rate).and_then(|it| it.money.price.clone());
                frozen(price).iter().cloned().chain(derived_measures(engine, id)).collect()
            }
        };
        if self.estimate().has_children(id) {
            let labelled = given.iter_mut().filter(|value| value.terms().category.is_some());
            labelled.for_each(|value| value.terms_mut().label_only = true);
        }
        // A percentage takes no measure from its rate.
        let was_taken = |it: &&Value| {
            let is_own = || item.values_in(it.terms().measure.as_ref()).next().is_some();
            it.is_money() || !(item.is_percentage() || is_own())
        };
        let given = given.iter().filter(was_taken);
        item.values = item.measure_values().chain(given).cloned().collect();
        item.values.update(|values| values.sort_by_key(|it| !it.is_money()));
        Ok(())
    }

    /// A rate's values, if they are stored amounts that mean the same on any item.
    fn copyable_values(&self, rate: ItemId) -> Option<List<Value>> {
        let estimate = self.estimate();
        let item = estimate
            .items
            .get(rate)
            .filter(|it| it.link.is_none() && it.details().fault.is_none())?;
        let is_stored = |value: &Value| matches!(value.written(false), Expr::Amount(_));
        let copyable =
            !estimate.has_children(rate) && item.has_price() && item.values.iter().all(is_stored);
        copyable.then(|| item.values.clone())
    }
}
