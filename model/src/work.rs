//! Resources and tasks, and which resources an item costs.
//!
//! Both are items, in one schedule of their own, so that a resource is priced and edited like any
//! rate. All are roots there: a member takes its crew's price, so the crew cannot also sum it. The
//! elements assigned to a task are the products that it makes.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Code, ElementId, Estimate, Fault, Item, ItemId, Owner, ScheduleId, ScheduleKind};

/// A task, or the kind of a resource.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum WorkKind {
    /// People of one trade.
    #[serde(alias = "labour")]
    Labor,
    /// Plant and tools.
    Equipment,
    /// What is used up.
    Material,
    /// Something that is built for the work, such as formwork.
    Product,
    /// Work that another firm does.
    Subcontract,
    /// Resources that work together.
    Crew,
    /// A piece of work, which costs its resources.
    Task,
}

/// An item's part in the work. A line has no kind, and only uses resources and tasks.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Work {
    /// Set if the item is a resource or a task.
    pub kind: Option<WorkKind>,
    /// A resource's crew, or the task that a task is part of.
    pub part_of: Option<ItemId>,
    /// The resources and tasks that are assigned to it, sorted.
    pub uses: Vec<ItemId>,
    /// Derived: those that are part of it, sorted.
    pub parts: Vec<ItemId>,
    /// Derived: what a line or a task reaches.
    pub reach: Reached,
}

/// All that assignments lead to, each once and sorted.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Reached {
    /// The resources that count, and any task that could not be read.
    pub resources: Vec<ItemId>,
    /// The tasks and crews on the way to them.
    pub through: Vec<ItemId>,
}

impl Item {
    /// Its part in the work, if it has one.
    #[inline]
    pub fn work(&self) -> Option<&Work> {
        self.details().work.as_deref()
    }

    /// Changes its part in the work.
    pub fn update_work(&mut self, change: impl FnOnce(&mut Work)) {
        let mut work = self.work().cloned().unwrap_or_default();
        change(&mut work);
        if self.work().is_some() || work != Work::default() {
            self.details_mut().work = (work != Work::default()).then(|| Box::new(work));
        }
    }

    /// Its kind, if it is a resource or a task.
    #[inline]
    pub fn work_kind(&self) -> Option<WorkKind> {
        self.work()?.kind
    }

    /// Whether it is a task.
    pub fn is_task(&self) -> bool {
        self.work_kind() == Some(WorkKind::Task)
    }

    /// Whether it is a resource.
    pub fn is_resource(&self) -> bool {
        self.work_kind().is_some_and(|kind| kind != WorkKind::Task)
    }

    /// Whether it is a task, or a crew without both a price and a usage of its own.
    pub fn stands_for_others(&self) -> bool {
        let is_crew = self.work().is_some_and(|work| !work.parts.is_empty())
            && (self.prices().next().is_none() || self.quantities.is_empty());
        (self.is_task() || is_crew) && self.details().fault.is_none()
    }

    /// The resources that it costs if it has no children: none, once it has a price.
    #[inline]
    pub fn costed_resources(&self) -> &[ItemId] {
        match self.work() {
            Some(work) if !self.has_price() => &work.reach.resources,
            _ => &[],
        }
    }
}

impl Estimate {
    /// The schedule that holds the resources and the tasks.
    pub fn work_schedule(&self) -> Option<ScheduleId> {
        self.schedules.iter().find(|it| it.1.kind == ScheduleKind::Resources).map(|it| it.0)
    }

    /// The resources and the tasks, in order.
    pub fn work_items(&self) -> impl Iterator<Item = (ItemId, &Item)> {
        let ids = self.work_schedule().into_iter().flat_map(|it| self.outline.children(it));
        ids.filter_map(|id| Some((id, self.items.get(id)?)))
    }

    /// The items that have elements, tasks or resources assigned, in order.
    pub fn assigned_items(&self) -> BTreeSet<ItemId> {
        let items = self.work_schedule().into_iter().flat_map(|_| self.items.iter());
        let users = items.filter(|it| it.1.work().is_some()).map(|it| it.0);
        users.chain(self.building.items()).collect()
    }

    /// The tasks that make an element.
    pub fn makers(&self, element: ElementId) -> impl Iterator<Item = ItemId> {
        let items = self.building.items_of(element).filter(move |_| self.building.has(element));
        items.filter(|&id| self.items.get(id).is_some_and(Item::is_task))
    }

    /// `start`, and all that it leads to.
    pub fn reach(&self, start: impl IntoIterator<Item = ItemId>) -> Reached {
        let (mut waiting, mut seen) = (Vec::from_iter(start), BTreeSet::new());
        while let Some(id) = waiting.pop() {
            let Some(item) = self.items.get(id).filter(|_| seen.insert(id)) else { continue };
            let work = item.work().filter(|_| item.stands_for_others());
            waiting.extend(work.into_iter().flat_map(|it| it.uses.iter().chain(&it.parts)));
        }
        let is_passed = |&id: &ItemId| self.items.get(id).is_some_and(Item::stands_for_others);
        let (through, resources) = seen.into_iter().partition(is_passed);
        Reached { resources, through }
    }

    /// An item with its link and its reach as the estimate now calls for, if they differ.
    pub fn with_current_work(&self, id: ItemId) -> Option<Item> {
        let old = self.items.get(id)?;
        let is_there = |id: &ItemId| self.items.get(*id).is_some();
        let mut work = old.work().cloned().unwrap_or_default();
        work.uses.retain(is_there);
        work.parts.retain(is_there);
        work.part_of = work.part_of.filter(is_there);
        let mut link = old.link;
        if old.is_resource() {
            link = work.part_of.filter(|_| old.prices().next().is_none());
        } else {
            let elements = self.building.elements_of(id).filter(|_| !old.is_task());
            let assigned = work.uses.iter().chain(&work.parts).copied();
            work.reach = self.reach(assigned.chain(elements.flat_map(|it| self.makers(it))));
        }
        let is_same = old.work().map_or(work == Work::default(), |old| *old == work);
        (!is_same || link != old.link).then(|| {
            let mut item = old.clone();
            item.link = link;
            item.update_work(|old| *old = work);
            item
        })
    }

    /// Fills in all that is derived, once a reader has said what is part of what and uses what.
    pub fn derive_work(&mut self) {
        let ids: Vec<_> = self.work_items().map(|(id, _)| id).collect();
        if ids.is_empty() {
            return;
        }
        self.list_parts(&ids);
        if self.break_loops(&ids) {
            self.list_parts(&ids);
        }
        for id in self.assigned_items() {
            if let Some(item) = self.with_current_work(id) {
                self.items.put(id, Some(item));
            }
        }
    }

    fn list_parts(&mut self, ids: &[ItemId]) {
        let whole = |id| self.items.get(id)?.work()?.part_of;
        let pairs: BTreeSet<_> = ids.iter().filter_map(|&id| Some((whole(id)?, id))).collect();
        for &id in ids {
            let parts = crate::building::paired_with(&pairs, id).collect();
            if let Some(item) = self.items.get_mut(id) {
                item.update_work(|work| work.parts = parts);
            }
        }
    }

    /// Breaks whatever cannot be reached from the top, and tells whether there was any.
    fn break_loops(&mut self, ids: &[ItemId]) -> bool {
        let work = |id| self.items.get(id).and_then(Item::work);
        let is_top = |&id: &ItemId| work(id).is_none_or(|it| it.part_of.is_none());
        let mut waiting: Vec<_> = ids.iter().copied().filter(is_top).collect();
        let mut looped: BTreeSet<_> = ids.iter().copied().collect();
        while let Some(id) = waiting.pop() {
            looped.remove(&id);
            waiting.extend(work(id).into_iter().flat_map(|it| &it.parts));
        }
        for &id in &looped {
            let Some(item) = self.items.get_mut(id) else { continue };
            let cause = "it is nested in a crew or a task that is part of itself";
            item.details_mut().fault = Some(Fault::new(Code::MissingEntity, cause));
            item.update_work(|work| work.part_of = None);
        }
        !looped.is_empty()
    }

    /// Why an item cannot stand where it does, or be what it is in the work.
    pub fn work_objection(&self, id: ItemId) -> Option<String> {
        let (item, owner) = (self.items.get(id)?, self.outline.owner(id)?);
        let (work, kind_of) = (item.work(), |id| self.items.get(id).and_then(Item::work_kind));
        let is_among_work = matches!(owner, Owner::Schedule(it)
            if self.schedules.get(it).is_some_and(|it| it.kind == ScheduleKind::Resources));
        let is_task = |id| kind_of(id).map(|kind| kind == WorkKind::Task);
        let whole = work.and_then(|it| it.part_of);
        let mut uses = work.into_iter().flat_map(|it| &it.uses).map(|&it| is_task(it));
        let cause = if owner.item().and_then(kind_of).is_some() {
            "cannot stand under a resource or a task"
        } else if is_among_work != item.work_kind().is_some() {
            "is out of place: resources and tasks, and nothing else, stand in their own schedule"
        } else if is_among_work && item.is_markup() {
            "is a resource or a task, and cannot be a markup"
        } else if item.is_task()
            && (!item.values.is_empty() || !item.quantities.is_empty() || item.link.is_some())
        {
            "is a task: it costs its resources, and takes no price or quantity"
        } else if item.is_resource() && item.quantities.len() > 1 {
            "is a resource, and takes one quantity"
        } else if item.is_resource() && item.link.is_some() && item.link != whole {
            "is a resource, and takes no price but its own or its crew's"
        } else if whole.is_some_and(|it| !is_among_work || is_task(it) != is_task(id)) {
            "cannot be part of that: a resource is part of a resource, and a task of a task"
        } else if uses.any(|it| it.is_none() || item.is_resource() || (it == is_task(id))) {
            "cannot use that: a line uses resources and tasks, and a task uses resources"
        } else {
            return None;
        };
        Some(format!("{} {cause}", self.title(id)))
    }
}
