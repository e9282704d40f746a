//! Writes resources and tasks, what they are part of, and what they use and make.

use std::collections::BTreeSet;

use costgraph_model::{Decimal, Item, ItemId, Quantity, Text, is_default};

use super::Writer;
use super::lowering::Setting;
use super::values::{Manner, RecordIds, is_damaged};
use crate::CacheOwner;
use crate::ifc::building::Roll;
use crate::ifc::extras::{ITEM_PROPERTY, ItemExtra};
use crate::ifc::fields::Fields;
use crate::ifc::layout::ROOT_ID;
use crate::ifc::work::{self, Bond, IS_MILESTONE, KINDS, RESOURCE, SCHEDULE_WORK, TASK, USAGE};
use crate::step::{Datum, Slot};

impl<'a> Writer<'a> {
    pub(super) fn write_work(&mut self) {
        for (id, item) in self.estimate.work_items() {
            if (self.reached)(CacheOwner::Item(id)) {
                self.put_work(id, item);
            }
        }
        let baseline = self.baseline;
        let is_work =
            |&id: &ItemId| self.estimate.items.get(id).is_some_and(|it| it.work_kind().is_some());
        let was_work = baseline.items.values().flatten().any(|it| it.work_kind().is_some());
        let has_changed = was_work
            || self.is_new_file
            || !baseline.elements.is_empty()
            || baseline
                .items
                .keys()
                .chain(baseline.assignments.keys().map(|it| &it.0))
                .any(is_work);
        if has_changed && self.estimate.work_items().next().is_some() {
            self.put_work_ties();
        }
    }

    fn put_work(&mut self, id: ItemId, item: &'a Item) {
        let layout = if item.is_task() { &TASK } else { &RESOURCE };
        let opened = self.baseline.items.get(&id).copied().unwrap_or(Some(item));
        let opened = opened.filter(|_| !self.is_new_file);
        let old =
            self.source.item(id).and_then(|it| Fields::of(self.catalog, it, &layout.count).ok());
        if opened == Some(item) && old.as_ref().is_none_or(|it| it.record.is_ambiguous()) {
            return;
        }
        let (record, global_id) = (self.item_id(id), self.global_id(id));
        let mut slots = vec![
            layout.id.is(Datum::Text(&global_id)),
            layout.code.is(Datum::Text(item.label.code())),
            layout.name.is(Datum::Required(item.label.name())),
            layout.description.text(&item.details().description),
        ];
        let values = self.put_base_costs(item, opened, old.as_ref());
        if item.is_resource() {
            slots.push(layout.values.is(Datum::References(&values)));
            slots.extend(self.put_usage(item, opened, old.as_ref()));
        } else if old.is_none() {
            slots.push(IS_MILESTONE.is(Datum::Word("F")));
        }
        let keyword = KINDS.iter().find(|it| Some(it.1) == item.work_kind()).map_or("", |it| it.0);
        self.put(record, old.as_ref(), (keyword, &layout.count), &slots);
        self.put_work_extra(item, &global_id, old.is_none());
    }

    fn put_work_extra(&mut self, item: &Item, global_id: &str, is_new: bool) {
        let (stored, mut extra) = (self.extras.items.get(global_id), ItemExtra::default());
        extra.id = Text::non_empty(item.label.id()).filter(|id| id.as_str() != global_id);
        extra.rounding = item.details().rounding;
        extra.measures = self.portable_measures(item);
        let is_ours = is_new || stored.is_some_and(|it| it.extra.fault.is_some());
        extra.fault = item.details().fault.clone().filter(|_| is_ours);
        let (name, carrier) = (format!("{ITEM_PROPERTY}{global_id}"), stored.map(|it| it.carrier));
        self.put_property(&name, carrier, (!is_default(&extra)).then_some(&extra));
    }

    fn put_base_costs(
        &mut self,
        item: &'a Item,
        opened: Option<&Item>,
        old: Option<&Fields<'a>>,
    ) -> RecordIds {
        let listed = old.filter(|_| item.is_resource()).map(|old| old.ids(RESOURCE.values));
        let listed: RecordIds = listed.into_iter().flatten().flatten().collect();
        let is_edited = old.is_none() || opened.is_none_or(|it| it.prices().ne(item.prices()));
        if !is_edited && item.prices().any(is_damaged) {
            return listed;
        }
        let values = item.prices().map(|it| self.lower_listed(it, Setting::Line)).collect();
        self.put_values(values, &listed, Manner { is_edited, adds_caches: false })
    }

    /// Plain hours are scheduled work. Any other usage is the base quantity.
    fn put_usage(
        &mut self,
        item: &'a Item,
        opened: Option<&Item>,
        old: Option<&Fields<'a>>,
    ) -> Vec<Slot<'static>> {
        let is_edited = old.is_none() || opened.is_none_or(|it| it.quantities != item.quantities);
        if !is_edited && item.quantities.iter().all(|it| it.terms().formula.is_none()) {
            return Vec::new();
        }
        let (hours, mut slots) = (item.quantities.first().and_then(plain_hours), Vec::new());
        let duration = hours.map(|it| format!("PT{}H", it.normalize())).unwrap_or_default();
        let work = [SCHEDULE_WORK.is(Datum::Text(&duration))];
        match old.map_or(Ok(None), |old| work::usage(self.catalog, old)) {
            Ok(Some(time)) if self.is_sole_user(&time) => self.out.update(time.record, &work),
            Ok(None) if hours.is_none() => {}
            _ if hours.is_none() => slots.push(USAGE.is(Datum::Unset)),
            _ => {
                let time = self.out.reserve();
                self.out.put(time, "IFCRESOURCETIME", *work::RESOURCE_TIME.end(), &work);
                slots.push(USAGE.is(Datum::Reference(time)));
            }
        }
        if hours.is_none()
            && let Some(ids) = self.put_quantities(&item.quantities, old, is_edited)
        {
            let quantity = ids.first().map_or(Datum::Unset, |&id| Datum::Reference(id));
            slots.push(RESOURCE.quantities.is(quantity));
        }
        slots
    }

    fn is_sole_user(&mut self, time: &Fields<'_>) -> bool {
        let resources = self.catalog.work_items().map(|(_, it)| it.salvage().0.get(USAGE.0));
        let count = || {
            let mut times: Vec<_> = resources.filter_map(|it| it.reference().ok()).collect();
            times.sort_unstable();
            times.windows(2).filter(|pair| pair[0] == pair[1]).map(|pair| pair[0]).collect()
        };
        !self.shared_times.get_or_insert_with(count).contains(&time.record.id())
    }

    /// Takes from the old relationships what no longer holds, and adds new ones for the rest.
    fn put_work_ties(&mut self) {
        let (wanted, gone) = (self.wanted_work_ties(), self.gone());
        let mut missing = wanted.clone();
        for work::Tie { record, bond, head, members } in
            work::ties(self.catalog).into_iter().flatten()
        {
            let stays = |&&(id, holds): &&(u64, bool)| {
                missing.remove(&(bond, head.id(), id));
                !gone.contains(&id) && (!holds || wanted.contains(&(bond, head.id(), id)))
            };
            let kept: Vec<_> = members.iter().filter(stays).map(|it| it.0).collect();
            if kept.is_empty() && !members.is_empty() {
                self.out.remove(record);
            } else if kept.len() < members.len() {
                self.out.update(record, &[bond.entity().1.related.is(Datum::References(&kept))]);
            }
        }
        let missing = Vec::from_iter(missing);
        for run in missing.chunk_by(|left, right| (left.0, left.1) == (right.0, right.1)) {
            let ((keyword, layout), id) = (run[0].0.entity(), self.out.reserve());
            let (global_id, members) =
                (self.new_global_id(id), Vec::from_iter(run.iter().map(|it| it.2)));
            let slots = [
                ROOT_ID.is(Datum::Text(&global_id)),
                layout.relating.is(Datum::Reference(run[0].1)),
                layout.related.is(Datum::References(&members)),
            ];
            self.out.put(id, keyword, *layout.count.end(), &slots);
        }
    }

    /// Each bond, with the records of its head and its member.
    fn wanted_work_ties(&mut self) -> BTreeSet<(Bond, u64, u64)> {
        let (estimate, file, mut wanted) = (self.estimate, self.catalog.file, BTreeSet::new());
        let roll = Roll::of(file);
        for (id, item) in estimate.work_items() {
            let (Some(work), record) = (item.work(), self.item_id(id)) else { continue };
            wanted.extend(work.part_of.map(|whole| (Bond::Part, self.item_id(whole), record)));
            wanted.extend(work.uses.iter().map(|&used| (Bond::Use, record, self.item_id(used))));
            let made = estimate.building.elements_of(id).filter(|&it| estimate.building.has(it));
            let made = made.filter(|_| item.is_task()).filter_map(|it| roll.position(it));
            wanted.extend(made.map(|product| (Bond::Product, file.at(product).id(), record)));
        }
        wanted
    }

    /// The records of the work that is assigned to a line. A product that the file cannot hold
    /// gives way to the tasks that make it, so that the line costs the same.
    pub(super) fn assigned_work(&mut self, id: ItemId, roll: &Roll) -> Vec<u64> {
        let estimate = self.estimate;
        if estimate.work_schedule().is_none() {
            return Vec::new();
        }
        let uses = estimate.items.get(id).and_then(Item::work).into_iter().flat_map(|it| &it.uses);
        let unwritten = estimate.building.elements_of(id).filter(|&it| roll.position(it).is_none());
        let makers = unwritten.flat_map(|it| estimate.makers(it));
        let used: BTreeSet<_> = uses.copied().chain(makers).collect();
        used.into_iter().map(|it| self.item_id(it)).collect()
    }
}

fn plain_hours(quantity: &Quantity) -> Option<Decimal> {
    quantity
        .amount()
        .filter(|&hours| hours >= Decimal::ZERO && *quantity == Quantity::of(hours, "h"))
}
