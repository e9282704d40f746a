//! Keeps an item's carbon and other measures as they are while its price is replaced.

use costgraph_engine::Engine;
use costgraph_model::{Amounts, Basis, Item, ItemId, Text, Value};

use super::frozen::frozen;
use crate::batch::Batch;
use crate::error::Result;

impl Batch<'_> {
    /// Call before `item` gets a plain price in place of what its children or resources give.
    #[inline]
    pub(super) fn keep_measures(&mut self, id: ItemId, item: &mut Item) -> Result<()> {
        let is_parent = self.estimate().has_children(id);
        let may_derive = is_parent || self.estimate().costs_work(id);
        if may_derive && item.link.is_none() {
            let kept = derived_measures(self.settled()?, id);
            item.values.update(|values| values.extend(kept));
        }
        Ok(())
    }
}

/// Values that come to what an item's link, children or resources give it in each measure, for
/// when a plain price of its own takes their place.
pub(crate) fn derived_measures(engine: &Engine, id: ItemId) -> Vec<Value> {
    let Some(item) = engine.estimate().items.get(id) else { return Vec::new() };
    let (mut values, figures) = (Vec::new(), engine.figures(id));
    for name in
        measures_of(engine, id).iter().filter(|it| item.values_in(Some(it)).next().is_none())
    {
        let mut price = engine.price(id, Some(name));
        if item.link.is_none() && engine.estimate().has_children(id) {
            // The children still count under a plain price, but only once.
            let terms = price.into_iter().flatten().filter(|it| !it.amount.flags.once);
            let repeated = terms.filter(|_| !item.quantities.is_empty()).map(|term| {
                Value::sum_of_children().measure(name.clone()).with(|it| it.basis = term.basis)
            });
            values.extend(repeated);
            continue;
        }
        // Resources count once, so their sum is for the whole quantity.
        let whole = figures.quantity.zip(figures.unit.clone()).filter(|it| !it.0.is_zero());
        for term in price.iter_mut().flatten().filter(|it| it.amount.flags.once) {
            term.basis = whole.clone().map(|(quantity, unit)| Basis::new(quantity, unit));
        }
        values.extend(frozen(price).iter().map(|it| it.clone().measure(name.clone())));
    }
    values
}

/// The measures other than money that an item has a price in.
pub(super) fn measures_of(engine: &Engine, id: ItemId) -> Vec<Text> {
    let measures = |item| engine.pricer().measures(&item, engine.children(id).as_ref());
    engine.program(id).map(measures).unwrap_or_default()
}
