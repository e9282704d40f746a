//! Adding, changing and removing elements.

use std::collections::BTreeSet;
use std::sync::Arc;

use costgraph_engine::Key;
use costgraph_model::building::{Element, Measurement, MeasurementTerms, shared_by};
use costgraph_model::edit::{RetypeElement, SetElementQuantity};
use costgraph_model::{
    Change, Decimal, ElementId, List, Quantity, Ref, SharedQuantityId, Text, Unit,
};

use crate::batch::Batch;
use crate::error::{Error, Result, no_element};

impl Batch<'_> {
    pub(super) fn element(&self, id: &str) -> Result<(ElementId, &Element)> {
        self.estimate().building.elements().find(id).ok_or_else(|| no_element(id))
    }

    pub(super) fn add_element(&mut self, mut element: Element) -> Result<()> {
        let elements = self.estimate().building.elements();
        if let Some(cause) = elements.objection(&element) {
            return Err(Error::refused(cause)
                .with_hint("Give it an id of its own, or change that element."));
        }
        self.estimate().bind(&mut element)?;
        self.put_element(elements.next_id(), Some(element));
        Ok(())
    }

    pub(super) fn change_element(&mut self, mut new: Element) -> Result<()> {
        let (id, old) = self.element(new.id()).map(|(id, old)| (id, old.clone()))?;
        self.estimate().bind(&mut new)?;
        // From the back, as the last of two alike is the one that counts.
        let mut unmatched: Vec<_> = old.quantities().iter().collect();
        for measurement in new.quantities_mut().iter_mut().rev() {
            let is_alike = |it: &&Measurement| {
                (it.set(), it.name()) == (measurement.set(), measurement.name())
            };
            let Some(before) = unmatched.iter().rposition(is_alike).map(|at| unmatched.remove(at))
            else {
                continue;
            };
            if let (Some(shared), None) = (shared_id(before), shared_id(measurement)) {
                measurement
                    .amount()
                    .into_iter()
                    .for_each(|it| self.set_shared(shared, it, Some(measurement.unit())));
                *measurement = before.clone();
            }
        }
        self.put_element(id, Some(new));
        self.release_quantities(&old);
        Ok(())
    }

    pub(super) fn retype_element(&mut self, edit: RetypeElement) -> Result<()> {
        let (id, element) = self.element(&edit.element)?;
        let class = edit.class.map(|class| class.parse()).transpose()?;
        let element = element.clone().with_traits(|traits| {
            traits.class = class.unwrap_or(traits.class);
            traits.of_type = edit.type_id.map_or(traits.of_type.take(), |id| Text::non_empty(&id));
        });
        self.put_element(id, Some(element));
        Ok(())
    }

    pub(super) fn remove_element(&mut self, id: &str) -> Result<()> {
        let (id, old) = self.element(id).map(|(id, old)| (id, old.clone()))?;
        self.put_element(id, None);
        self.release_quantities(&old);
        Ok(())
    }

    pub(super) fn set_element_quantity(&mut self, edit: SetElementQuantity) -> Result<()> {
        let SetElementQuantity { element, name, amount, unit, .. } = edit;
        let (id, mut element) = self.element(&element).map(|(id, old)| (id, old.clone()))?;
        let Some(at) = element.position_of(&name) else {
            let survey = self.estimate().survey();
            let inherited = survey.measurement(&element, &name).map(|it| survey.unshared(it));
            let unit = unit.or_else(|| inherited.as_ref().map(|it| it.unit().clone())).ok_or_else(
                || {
                    Error::refused(format!("element {} has no quantity {name:?} yet", element.id()))
                        .with_hint("Check its name, or give a unit to add it.")
                },
            )?;
            let (set, name) = match &inherited {
                Some(inherited) => (inherited.set(), inherited.name()),
                None => name.split_once('.').unwrap_or(("", &name)),
            };
            self.put_element(id, Some(element.with_quantity(set, name, amount, unit)));
            return Ok(());
        };
        let measurement = &mut element.quantities_mut()[at];
        match (shared_id(measurement), unit) {
            (Some(shared), unit) => self.set_shared(shared, amount, unit.as_ref()),
            (None, None) => measurement.set_amount(amount),
            (None, Some(unit)) => {
                let terms = MeasurementTerms { unit, ..measurement.terms().clone() };
                *measurement = Measurement::new(Some(amount), Arc::new(terms));
            }
        }
        self.put_element(id, Some(element));
        Ok(())
    }

    /// Fills, replaces or empties an element's slot.
    fn put_element(&mut self, id: ElementId, new: Option<Element>) {
        if self.estimate().building.elements().get(id) != new.as_ref() {
            self.make(Change::Element(id, new));
        }
    }

    fn set_shared(&mut self, id: SharedQuantityId, amount: Decimal, unit: Option<&Unit>) {
        let Some(old) = self.estimate().shared_quantities.get(id) else { return };
        let mut new = old.clone();
        new.content =
            self.estimate().resolve_quantity(&old.content).unwrap_or(&old.content).clone();
        super::quantities::overwrite(&mut new.content, Some(amount), None, None);
        if let Some(unit) = unit.filter(|&unit| *unit != new.content.terms().unit) {
            new.content.terms_mut().unit = unit.clone();
        }
        if new != *old {
            self.make(Change::SharedQuantity(id, Some(new)));
        }
    }

    /// Takes from items the quantities that they shared with `old`, and that no element has now.
    fn release_quantities(&mut self, old: &Element) {
        let elements = self.estimate().building.elements();
        let gone: Vec<_> =
            shared_by(old).filter(|&id| elements.holders(id).next().is_none()).collect();
        for id in gone {
            let users: BTreeSet<_> =
                self.wired().readers_of(Key::SharedQuantity(id)).filter_map(Key::item).collect();
            let shared =
                self.estimate().shared_quantities.get(id).map(|it| it.content.terms().clone());
            let (name, unit) = shared.map(|it| (it.name, it.unit)).unwrap_or_default();
            for user in users {
                let Some(mut item) = self.estimate().items.get(user).cloned() else { continue };
                let had_any = !item.quantities.is_empty();
                item.quantities
                    .update(|all| all.retain(|it| it.terms().shared != Some(Ref::Id(id))));
                // With no quantity at all, the line would pass for a lump sum.
                if had_any && item.quantities.is_empty() {
                    item.quantities =
                        List::one(Quantity::of(0, unit.clone()).with(|it| it.name = name.clone()));
                }
                self.replace(user, item);
            }
        }
    }

    /// Gives the elements that have a shared quantity a copy of their own, before it is removed.
    pub(super) fn unshare(&mut self, shared: SharedQuantityId) {
        let survey = self.estimate().survey();
        let copy = |id| {
            let (own, mut copy) = survey.elements.get(id).map(|it| (it, it.clone()))?;
            let pairs = copy.quantities_mut().iter_mut().zip(own.quantities());
            pairs
                .filter(|it| shared_id(it.1) == Some(shared))
                .for_each(|(copy, own)| *copy = survey.unshared(own));
            Some(Change::Element(id, Some(copy)))
        };
        let changes: Vec<_> = survey.elements.holders(shared).filter_map(copy).collect();
        changes.into_iter().for_each(|change| self.make(change));
    }
}

fn shared_id(measurement: &Measurement) -> Option<SharedQuantityId> {
    measurement.terms().shared.as_ref()?.id()
}
