//! Writes the items that edits have reached, rates before the lines that are linked to them.

use costgraph_model::{Id, Item, ItemId, Quantity, Text, is_default};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Writer;
use super::listing::Listing;
use super::structure::Structure;
use super::values::RecordIds;
use crate::CacheOwner;
use crate::ifc::extras::{ITEM_PROPERTY, ItemExtra};
use crate::ifc::fields::Fields;
use crate::step::Datum;

/// An item, beside what the opened file has of it.
pub(super) struct Subject<'a> {
    pub id: ItemId,
    pub item: &'a Item,
    pub opened: Option<&'a Item>,
    pub old: Option<Fields<'a>>,
    pub old_values: RecordIds,
    pub stored: Option<&'a ItemExtra>,
    /// Lines were linked to it since.
    pub is_new_rate: bool,
}

impl Subject<'_> {
    /// The rate that the opened file assigns it to.
    pub fn assigned_rate(&self) -> Option<ItemId> {
        self.opened?.link.filter(|_| self.stored.is_none_or(|it| it.link.is_none()))
    }
}

impl<'a> Writer<'a> {
    pub(super) fn write_items(&mut self, structure: &mut Structure<'a>) {
        let items = &self.estimate.items;
        let relinked = self.baseline.items.iter().filter_map(|(&id, opened)| {
            items.get(id)?.link.filter(|&rate| opened.is_none_or(|it| it.link != Some(rate)))
        });
        let new_rates: FxHashSet<ItemId> = relinked.collect();
        let reached = (0..items.bound()).map(ItemId::from_index);
        let reached: Vec<ItemId> =
            reached.filter(|&id| (self.reached)(CacheOwner::Item(id))).collect();
        let mut rates = FxHashMap::<ItemId, Listing>::default();
        for &line in &reached {
            let (mut chain, mut next) = (Vec::new(), items.get(line).and_then(|it| it.link));
            while let Some(rate) = next.filter(|rate| !rates.contains_key(rate)) {
                rates.insert(rate, Listing::default());
                chain.push(rate);
                next = items.get(rate).and_then(|it| it.link);
            }
            for rate in chain.into_iter().rev() {
                let Some(subject) = self.subject(rate, new_rates.contains(&rate)) else {
                    // A resource or a task is no control, so nothing can be assigned to it.
                    rates.insert(
                        rate,
                        Listing { is_tailored: items.get(rate).is_some(), ..Listing::default() },
                    );
                    continue;
                };
                let listing = match subject.is_new_rate || (self.reached)(CacheOwner::Item(rate)) {
                    true => self.write_item(subject, &rates, structure),
                    false => self.listing_as_opened(subject, &rates),
                };
                rates.insert(rate, listing);
            }
        }
        for id in reached.into_iter().filter(|id| !rates.contains_key(id)) {
            if let Some(subject) = self.subject(id, false) {
                self.write_item(subject, &rates, structure);
            }
        }
    }

    fn subject(&self, id: ItemId, is_new_rate: bool) -> Option<Subject<'a>> {
        let item = self.estimate.items.get(id).filter(|it| it.work_kind().is_none())?;
        let layout = &self.catalog.layout.item;
        let opened = self.baseline.items.get(&id).copied().unwrap_or(Some(item));
        let opened = opened.filter(|_| !self.is_new_file);
        let old =
            self.source.item(id).and_then(|it| Fields::of(self.catalog, it, &layout.count).ok());
        let old_values = old.iter().flat_map(|old| old.ids(layout.values).flatten()).collect();
        let stored = old.as_ref().and_then(|old| self.extras.items.get(&*old.label(layout.id)));
        let stored = stored.map(|it| &it.extra);
        Some(Subject { id, item, opened, old, old_values, stored, is_new_rate })
    }

    fn write_item(
        &mut self,
        subject: Subject<'a>,
        rates: &FxHashMap<ItemId, Listing>,
        structure: &mut Structure<'a>,
    ) -> Listing {
        let Subject { id, item, opened, .. } = subject;
        let is_unreadable = subject.old.as_ref().is_none_or(|old| old.record.is_ambiguous());
        if is_unreadable && opened.is_some() && !self.baseline.items.contains_key(&id) {
            return Listing::default();
        }
        let (record, details) = (self.item_id(id), item.details());
        let mut extra = ItemExtra::default();
        (extra.markup, extra.rounding) = (details.markup.clone(), details.rounding);
        let is_percentage = item.is_percentage();
        let roundings = if is_percentage { Vec::new() } else { self.roundings(id, item) };
        extra.aside = !is_percentage && self.sets_aside(id, item, !roundings.is_empty());
        let is_aside = is_percentage || extra.aside;
        let rate = item.link.and_then(|rate| rates.get(&rate));
        // Other programs price an assigned line by its rate's values, among its own children.
        let is_assignable = rate.is_some_and(|rate| !rate.is_tailored)
            && roundings.is_empty()
            && (item.link == subject.assigned_rate() || !self.estimate.has_children(id));
        let assigned_rate = item.link.filter(|&it| is_assignable && !is_aside && it != id);
        let is_resourced = self.estimate.costs_work(id);
        let lists_own = !is_aside && rate.is_none() && !is_resourced;
        if !(lists_own && self.is_ifc2x3()) {
            extra.measures = self.portable_measures(item);
        }
        let mut listing = if let Some(rate) = rate.filter(|_| assigned_rate.is_some()) {
            rate.clone()
        } else if !lists_own {
            extra.link = item.link.map(|rate| self.lasting_id(rate));
            self.put_current_amounts(&subject, is_aside)
        } else {
            self.put_own_values(&subject, roundings, structure)
        };
        let is_relinked = assigned_rate != subject.assigned_rate();
        if is_relinked {
            let rate = assigned_rate.map(|rate| self.item_id(rate));
            structure.relink(record, rate);
        }
        if assigned_rate.is_none() {
            listing.is_changed = listing.ids != subject.old_values;
        }
        listing.is_changed |= is_relinked || subject.old.is_none();
        if is_aside {
            extra.values = item.prices().map(|it| self.portable(it)).collect();
            extra.quantities = item.quantities.iter().map(|it| self.portable(it)).collect();
        }
        let quantities = self.put_own_quantities(&subject, is_aside);
        self.put_item(record, &subject, &listing, quantities, extra);
        listing
    }

    fn put_item(
        &mut self,
        record: u64,
        subject: &Subject<'a>,
        listing: &Listing,
        quantities: Option<RecordIds>,
        mut extra: ItemExtra,
    ) {
        let (item, layout) = (subject.item, &self.catalog.layout.item);
        let global_id = self.global_id(subject.id);
        let mut slots = smallvec::SmallVec::<[_; 6]>::new();
        let opened = subject.opened.filter(|_| subject.old.is_some());
        let label = &item.label;
        let old_label =
            |part: fn(&costgraph_model::Label) -> &str| opened.map(|it| part(&it.label));
        for (field, new, old) in [
            (layout.code, label.code(), old_label(|it| it.code())),
            (layout.name, label.name(), old_label(|it| it.name())),
        ] {
            slots.extend((old != Some(new)).then(|| field.is(Datum::Text(new))));
        }
        if opened.is_none_or(|it| it.details().description != item.details().description) {
            slots.push(layout.description.text(&item.details().description));
        }
        slots.extend(listing.is_changed.then(|| layout.values.is(Datum::References(&listing.ids))));
        slots.extend(quantities.as_deref().map(|it| layout.quantities.is(Datum::References(it))));

        extra.description = item.details().description.clone().filter(|_| self.is_ifc2x3());
        extra.id = Text::non_empty(label.id()).filter(|id| id.as_str() != global_id);
        // A fault that damage elsewhere in the file gives the item is found again on reading.
        let is_ours = subject.old.is_none() || subject.stored.is_some_and(|it| it.fault.is_some());
        extra.fault = item.details().fault.clone().filter(|_| is_ours);
        let has_extra = !is_default(&extra);
        if has_extra || old_label(|it| it.id()) != Some(label.id()) {
            slots.push(layout.id.is(Datum::Text(&global_id)));
        }
        self.put(record, subject.old.as_ref(), ("IFCCOSTITEM", &layout.count), &slots);
        if has_extra || subject.stored.is_some() {
            let carrier = self.extras.items.get(&global_id).map(|it| it.carrier);
            let name = format!("{ITEM_PROPERTY}{global_id}");
            self.put_property(&name, carrier, has_extra.then_some(&extra));
        }
    }

    fn put_own_quantities(
        &mut self,
        subject: &Subject<'a>,
        is_lump_sum: bool,
    ) -> Option<RecordIds> {
        let quantities: &'a [Quantity] = if is_lump_sum { &[] } else { &subject.item.quantities };
        let was_hidden = subject.stored.is_some_and(|it| !it.quantities.is_empty());
        let is_edited = subject.old.is_none()
            || was_hidden
            || subject.opened.is_none_or(|it| *it.quantities != *quantities);
        if !is_edited && quantities.iter().all(|it| it.terms().formula.is_none()) {
            return None;
        }
        self.put_quantities(quantities, subject.old.as_ref(), is_edited)
    }
}
