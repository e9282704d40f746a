//! Keeps live quantities in step with the elements, whichever edit moves either.

use costgraph_model::building::{Element, Tally, live_quantities};
use costgraph_model::edit::SetLiveQuantity;
use costgraph_model::{Change, Dimension, ElementId, Item, ItemId, List, Quantity, Unit};

use crate::batch::Batch;
use crate::building::measured_by;
use crate::error::{Error, Result};

impl Batch<'_> {
    pub(super) fn set_live_quantity(&mut self, edit: SetLiveQuantity) -> Result<()> {
        let (id, mut item) = self.copy_of(&edit.item)?;
        let survey = self.estimate().survey();
        let selector = edit.selector.parse()?;
        let selected: Vec<_> = survey.select(&selector).map(|(_, element)| element).collect();
        let (name, unit) = measured_by(survey, &selected, edit.quantity.as_deref())?;
        let unit = self.unit_to_measure(&item, name, unit, edit.unit)?;
        item.quantities = List::one(Quantity::live(&edit.selector, name, unit)?);
        self.make(Change::ReplaceItem(id, item));
        Ok(())
    }

    /// The unit `asked` for, or else the item's, which its rate is per, or else the elements' own.
    pub(super) fn unit_to_measure(
        &self,
        item: &Item,
        name: Option<&str>,
        own: Option<Unit>,
        asked: Option<Unit>,
    ) -> Result<Unit> {
        let kind = if name.is_none() {
            Some(Dimension::Count)
        } else {
            own.as_ref().map(|it| it.dimension)
        };
        let fits = |unit: &Unit| kind.is_none_or(|kind| unit.dimension == kind);
        if let Some(unit) = asked.as_ref().filter(|unit| !fits(unit)) {
            let what = name.unwrap_or("a count of elements");
            return Err(Error::refused(format!("{what} cannot be measured in {:?}", unit.symbol)));
        }
        let first = item.quantities.first().and_then(|it| self.estimate().resolve_quantity(it));
        let items =
            first.map(|it| it.terms().unit.clone()).filter(|unit| kind.is_some() && fits(unit));
        Ok(asked.or(items).or(own).unwrap_or_default())
    }

    /// Whether `change` may bring a live quantity, or alter a quantity that an element has.
    #[inline]
    pub(crate) fn concerns_elements(change: &Change) -> bool {
        match change {
            Change::InsertItem(_, item, _) | Change::ReplaceItem(_, item) => {
                live_quantities(item).next().is_some()
            }
            Change::SharedQuantity(..) => true,
            _ => false,
        }
    }

    /// Makes a change that [`Self::concerns_elements`], and those that follow from it.
    #[cold]
    pub(crate) fn make_with_elements(&mut self, mut change: Change) {
        match &mut change {
            Change::InsertItem(id, item, _) | Change::ReplaceItem(id, item) => {
                let (id, old) = (*id, self.estimate().items.get(*id));
                let is_measured =
                    old.is_some_and(|old| live_quantities(old).eq(live_quantities(item)));
                let taken = (!is_measured).then(|| self.estimate().survey().measure(item));
                self.record(change);
                taken.into_iter().for_each(|taken| self.assign_exactly(id, taken));
            }
            Change::SharedQuantity(id, Some(shared)) => {
                if shared.content.terms().live.is_some() {
                    shared.content.terms_mut().live = None;
                }
                let mut touched = Vec::new();
                if !self.live_items().is_empty() {
                    let elements = self.estimate().building.elements();
                    let holders =
                        elements.holders(*id).filter_map(|id| Some((id, elements.get(id)?)));
                    holders
                        .for_each(|(id, it)| touched.extend(self.touched(id, Some(it), Some(it))));
                }
                self.follow(touched, change);
            }
            Change::SharedQuantity(id, None) => {
                self.unshare(*id);
                self.record(change);
            }
            _ => self.record(change),
        }
    }

    /// Fills, replaces or empties an element's slot.
    pub(super) fn put_element(&mut self, id: ElementId, new: Option<Element>) {
        let has_followers = !self.live_items().is_empty();
        let old = self.estimate().building.elements().get(id);
        if old != new.as_ref() {
            let touched =
                if has_followers { self.touched(id, old, new.as_ref()) } else { Vec::new() };
            self.follow(touched, Change::Element(id, new));
        }
    }

    /// The elements that a selector may see otherwise once `old` has become `new`.
    fn touched(
        &self,
        id: ElementId,
        old: Option<&Element>,
        new: Option<&Element>,
    ) -> Vec<ElementId> {
        let elements = self.estimate().building.elements();
        let keeps_to_itself = old.zip(new).is_some_and(|(old, new)| {
            old.is_described_as(new) && !elements.has_occurrences(old.id())
        });
        let others =
            old.or(new).filter(|_| !keeps_to_itself).map(|it| elements.dependents(it.id()));
        others.into_iter().flatten().chain([id]).collect()
    }

    /// Makes `change`, and moves each live quantity by what that does to the `touched` elements.
    fn follow(&mut self, mut touched: Vec<ElementId>, change: Change) {
        if touched.is_empty() {
            return self.record(change);
        }
        touched.sort_unstable();
        touched.dedup();
        let items: Vec<_> = self.live_items().iter().copied().collect();
        let before: Vec<_> = items.iter().map(|&item| self.tallies(item, &touched)).collect();
        self.record(change);
        for (item, before) in items.into_iter().zip(before) {
            let after = self.tallies(item, &touched);
            if after != before {
                self.move_by(item, &before, &after);
            }
        }
    }

    /// What `elements` give each live quantity of an item.
    fn tallies(&self, item: ItemId, elements: &[ElementId]) -> Vec<Tally> {
        let survey = self.estimate().survey();
        let live = self.estimate().items.get(item).into_iter().flat_map(live_quantities);
        live.map(|(it, live)| survey.tally(live, &it.terms().unit, elements.iter().copied()))
            .collect()
    }

    fn move_by(&mut self, id: ItemId, before: &[Tally], after: &[Tally]) {
        let Some(mut item) = self.estimate().items.get(id).cloned() else { return };
        let live = item.quantities.iter_mut().filter(|it| it.terms().live.is_some());
        let is_moved = live.zip(before.iter().zip(after)).all(|(quantity, (before, after))| {
            after.replacing(before, quantity).map(|moved| *quantity = moved).is_some()
        });
        if !is_moved {
            self.estimate().survey().measure(&mut item);
        }
        self.record(Change::ReplaceItem(id, item));
        let taken = |tallies: &[Tally]| -> Vec<_> {
            tallies.iter().flat_map(|it| &it.taken).copied().collect()
        };
        let (left, joined) = (taken(before), taken(after));
        if left != joined {
            self.record(Change::Assign(id, left, false));
            self.record(Change::Assign(id, joined, true));
        }
    }

    fn assign_exactly(&mut self, item: ItemId, elements: Vec<ElementId>) {
        self.live_items().insert(item);
        let old = self.estimate().building.elements_of(item);
        let left = old.filter(|it| elements.binary_search(it).is_err()).collect();
        self.record(Change::Assign(item, left, false));
        self.record(Change::Assign(item, elements, true));
    }
}
