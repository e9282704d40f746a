//! Chooses the values that an item lists, such that other programs come to our total.

use costgraph_model::{Cost, Decimal, Item, ItemId, Owner, Rounding};
use rustc_hash::FxHashMap;

use super::Writer;
use super::items::Subject;
use super::lowering::{Listed, Plain, Setting};
use super::structure::Structure;
use super::values::{Manner, RecordIds, is_damaged};
use crate::ifc::extras::Added;

/// The values that an item lists in the file written.
#[derive(Clone, Default)]
pub(super) struct Listing {
    pub ids: RecordIds,
    /// They give the item's total, and not the rate that a line linked to it takes.
    pub is_tailored: bool,
    pub is_changed: bool,
}

impl<'a> Writer<'a> {
    pub(super) fn listing_as_opened(
        &self,
        subject: Subject<'a>,
        rates: &FxHashMap<ItemId, Listing>,
    ) -> Listing {
        if let Some(rate) = subject.assigned_rate().and_then(|rate| rates.get(&rate)) {
            return rate.clone();
        }
        let records = subject.old_values.iter().filter_map(|&id| self.catalog.file.get(id));
        let is_tailored = (records.filter_map(|record| self.extras.added(record.position())))
            .any(|why| why != Added::Sum || !subject.item.quantities.is_empty());
        Listing { ids: subject.old_values, is_tailored, is_changed: false }
    }

    pub(super) fn put_own_values(
        &mut self,
        subject: &Subject<'a>,
        roundings: Vec<Plain<'a>>,
        structure: &Structure<'a>,
    ) -> Listing {
        let Subject { id, item, opened, .. } = *subject;
        let is_same = |it: &'a Item| self.listable(it).eq(self.listable(item)) && it.link.is_none();
        let is_edited = !opened.is_some_and(is_same) || subject.stored.is_some_and(|it| it.aside);
        if !is_edited && subject.old.is_some() && self.listable(item).any(is_damaged) {
            return Listing { ids: subject.old_values.clone(), ..Listing::default() };
        }
        let is_parent = self.estimate.has_children(id);
        let setting = if is_parent { Setting::Parent(id) } else { Setting::Line };
        let mut values: Vec<_> =
            self.listable(item).map(|it| self.lower_listed(it, setting)).collect();
        let mut is_tailored = !roundings.is_empty();
        // A section that had no values when it was opened stays so.
        let wants_sum = is_edited
            || is_tailored
            || subject.is_new_rate
            || !subject.old_values.is_empty()
            || structure.was_line(id);
        if values.is_empty() && is_parent && wants_sum && !self.is_ifc2x3() {
            let (cost, quantity) = self.amounts.unrounded(id);
            if quantity != Some(Decimal::ZERO) {
                values.push(Listed::Own(Plain::sum_of_children(cost.total().ok(), quantity)));
            }
            is_tailored |= quantity.is_some();
        }
        values.extend(roundings.into_iter().map(Listed::Own));
        let manner = Manner { is_edited, adds_caches: subject.is_new_rate };
        let ids = self.put_values(values, own_records(subject), manner);
        Listing { ids, is_tailored, is_changed: false }
    }

    /// Lists what the item comes to, in place of values that would mislead other programs.
    pub(super) fn put_current_amounts(
        &mut self,
        subject: &Subject<'a>,
        is_lump_sum: bool,
    ) -> Listing {
        let quantity = self.amounts.unrounded(subject.id).1.filter(|_| !is_lump_sum);
        let cost = &self.amounts.cost(subject.id);
        let mut values = self.difference(subject.id, Added::Amount, [cost, &Cost::ZERO], quantity);
        if values.is_empty() {
            let nothing = cost.total().ok().map(|_| Decimal::ZERO);
            values.push(Plain::worked_out(Added::Amount, nothing, None));
        }
        for (measure, part) in cost.measures().iter().filter(|_| self.is_ifc2x3()) {
            let mut impact =
                Plain::worked_out(Added::Amount, part.total().ok().map(|it| it.normalize()), None);
            impact.measure = Some(measure.clone());
            values.push(impact);
        }
        let values = values.into_iter().map(Listed::Own).collect();
        let manner = Manner { is_edited: true, adds_caches: false };
        let ids = self.put_values(values, own_records(subject), manner);
        Listing { ids, is_tailored: true, is_changed: false }
    }

    /// Values that make up what rounding adds to an item, or takes from it.
    pub(super) fn roundings(&self, id: ItemId, item: &Item) -> Vec<Plain<'a>> {
        let estimate = self.estimate;
        if estimate.rounding_of(item) == Rounding::default() {
            return Vec::new();
        }
        // Such a rate counts in no total, and its lines take it as it was typed.
        if let Some(Owner::Schedule(schedule)) = estimate.outline.owner(id)
            && estimate.schedules.get(schedule).is_some_and(|it| !it.is_priced())
        {
            return Vec::new();
        }
        let (unrounded, quantity) = self.amounts.unrounded(id);
        self.difference(id, Added::Rounding, [&self.amounts.cost(id), &unrounded], quantity)
    }

    /// A value for each category in which two costs differ, per unit of `quantity`.
    fn difference(
        &self,
        id: ItemId,
        why: Added,
        [wanted, given]: [&Cost; 2],
        quantity: Option<Decimal>,
    ) -> Vec<Plain<'a>> {
        let parts = || {
            let mut rest = wanted.total().ok()?.checked_sub(given.total().ok()?)?;
            let mut parts = Vec::new();
            for (name, amount) in wanted.categories() {
                let part = amount.checked_sub(given.category(name).unwrap_or_default())?;
                rest = rest.checked_sub(part)?;
                parts.push((Some(name.clone()), part));
            }
            parts.push((None, rest));
            Some(parts)
        };
        let parts = parts().into_iter().flatten().filter(|(_, part)| !part.is_zero());
        let values = parts.filter_map(|(category, part)| {
            let amount = part.checked_div(quantity.unwrap_or(Decimal::ONE))?.normalize();
            let value = Plain::worked_out(why, Some(amount), category);
            let may_sum = self.estimate.has_children(id) && !self.is_ifc2x3();
            Some(if may_sum { value.labelling_only() } else { value })
        });
        values.collect()
    }
}

/// The records that an item listed as its own, and not as its rate's.
fn own_records<'s>(subject: &'s Subject<'_>) -> &'s [u64] {
    if subject.assigned_rate().is_some() { &[] } else { &subject.old_values }
}
