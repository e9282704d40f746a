//! Changing the values and quantities of any entry, and binding the names that an edit supplies.

use std::convert::Infallible;

use costgraph_engine::Key;
use costgraph_model::{Change, Estimate, Named, Quantity, Ref, References, Rewrite, Value};

use super::fields::altered;
use crate::batch::Batch;
use crate::error::Result;

/// Binds one name, if it leads somewhere now.
struct BindName<'a>(&'a Estimate, &'a str);

impl Rewrite for BindName<'_> {
    type Error = Infallible;

    fn reference<I: Named>(&self, reference: &mut Ref<I>) -> Result<(), Infallible> {
        if matches!(reference, Ref::Name(name) if *name == self.1)
            && let Some(id) = self.0.lookup(self.1)
        {
            *reference = Ref::Id(id);
        }
        Ok(())
    }
}

impl Batch<'_> {
    /// Binds the references that waited for `name`, as saving and opening again would.
    pub(super) fn resolve_name(&mut self, name: &str) {
        for entry in self.unresolved_names().users_of(name) {
            self.update(entry, |estimate, values, quantities| {
                values.iter_mut().for_each(|it| _ = it.rewrite(&BindName(estimate, name)));
                quantities.iter_mut().for_each(|it| _ = it.rewrite(&BindName(estimate, name)));
            });
        }
    }

    /// Changes the values and the quantities of `entry`, if `change` makes a difference.
    pub(super) fn update(
        &mut self,
        entry: Key,
        change: impl FnOnce(&Estimate, &mut [Value], &mut [Quantity]),
    ) {
        use std::slice::from_mut;
        let estimate = self.estimate();
        let change = match entry {
            Key::Item(id) => altered(estimate.items.get(id), |it| {
                change(estimate, &mut it.values, &mut it.quantities)
            })
            .map(|new| Change::ReplaceItem(id, new)),
            Key::Parameter(id) => altered(estimate.parameters.get(id), |it| {
                change(estimate, &mut [], from_mut(&mut it.quantity))
            })
            .map(|new| Change::Parameter(id, Some(new))),
            Key::SharedValue(id) => altered(estimate.shared_values.get(id), |it| {
                change(estimate, from_mut(&mut it.content), &mut [])
            })
            .map(|new| Change::SharedValue(id, Some(new))),
            Key::SharedQuantity(id) => altered(estimate.shared_quantities.get(id), |it| {
                change(estimate, &mut [], from_mut(&mut it.content))
            })
            .map(|new| Change::SharedQuantity(id, Some(new))),
            _ => None,
        };
        change.into_iter().for_each(|change| self.make(change));
    }
}
