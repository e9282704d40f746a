//! Resources and tasks, and what is assigned to what.
//!
//! Both are items, in one schedule of their own, so that a resource is priced and edited like any
//! rate. All are roots there: a member takes its crew's price, so the crew cannot also sum it. The
//! elements assigned to a task are the products that it makes.

use std::collections::BTreeSet;

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::{Baseline, Change, ElementId, Estimate, Item, ItemId, Owner, ScheduleId, ScheduleKind};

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

    fn has_parts(&self) -> bool {
        self.work().is_some_and(|work| !work.parts.is_empty())
    }

    /// Whether it is a task, or a crew without both a price and a usage of its own.
    pub fn stands_for_others(&self) -> bool {
        let is_crew =
            self.has_parts() && (self.prices().next().is_none() || self.quantities.is_empty());
        (self.is_task() || is_crew) && self.details().fault.is_none()
    }

    /// The crew whose price it takes, if it is a resource with none of its own.
    pub fn crew_link(&self) -> Option<ItemId> {
        self.work()?.part_of.filter(|_| self.is_resource() && self.prices().next().is_none())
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

    /// What an item uses, what is part of it, and for a line the tasks that make its elements.
    /// A task may come more than once.
    pub fn assigned_work(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        let work = self.items.get(id).and_then(Item::work);
        let is_line = work.is_none_or(|it| it.kind.is_none());
        let mut elements = self.building.elements_of(id).peekable();
        let may_be_made = is_line && elements.peek().is_some() && self.work_schedule().is_some();
        let makers = elements.take_while(move |_| may_be_made).flat_map(|it| self.makers(it));
        work.into_iter().flat_map(|it| it.uses.iter().chain(&it.parts)).copied().chain(makers)
    }

    /// What [`Self::assigned_work`] gives, without the members of a crew that costs none of them.
    /// Those through which it could be part of itself stay, so that such a loop is found.
    pub fn needed_work(&self, id: ItemId) -> impl Iterator<Item = ItemId> {
        let item = self.items.get(id);
        let own = item.filter(|it| it.work_kind().is_some() && !it.stands_for_others());
        let has_parts = |id| self.items.get(id).is_some_and(Item::has_parts);
        self.assigned_work(id).filter(move |&part| {
            own.and_then(Item::work).is_none_or(|it| it.part_of.is_some() && has_parts(part))
        })
    }

    /// Whether an item is a line or a task that costs the work assigned to it.
    pub fn costs_work(&self, id: ItemId) -> bool {
        let is_sum = |it: &Item| match it.work_kind() {
            None => !it.has_price() && !self.has_children(id),
            Some(_) => it.is_task() && it.stands_for_others(),
        };
        self.items.get(id).is_some_and(is_sum) && self.assigned_work(id).next().is_some()
    }

    /// The items that may lead to other resources once `change` is made. Some may come twice.
    #[inline]
    pub fn reassigned_by(&self, change: &Change) -> Vec<ItemId> {
        let is_task = |id| self.items.get(id).is_some_and(Item::is_task);
        let users = |element| self.building.items_of(element);
        match change {
            Change::ReplaceItem(id, new) => match self.items.get(*id) {
                Some(old) if old.work().is_none() && new.work().is_none() => Vec::new(),
                old => self.reassigned_with(*id, [old, Some(new)]),
            },
            Change::InsertItem(id, new, _) => self.reassigned_with(*id, [None, Some(new)]),
            Change::RemoveItem(id) | Change::RetractItem(id) => {
                self.reassigned_with(*id, [self.items.get(*id), None])
            }
            Change::Assign(id, elements, _) if is_task(*id) => {
                elements.iter().flat_map(|&it| users(it)).filter(|&it| !is_task(it)).collect()
            }
            Change::Assign(id, elements, _)
                if self.work_schedule().is_some()
                    && elements.iter().any(|&it| users(it).any(is_task)) =>
            {
                vec![*id]
            }
            Change::Element(id, new)
                if new.is_some() != self.building.has(*id) && users(*id).any(is_task) =>
            {
                users(*id).filter(|&it| !is_task(it)).collect()
            }
            _ => Vec::new(),
        }
    }

    /// An item that leads elsewhere, and if it starts or stops being a task, those with its products.
    fn reassigned_with(&self, id: ItemId, [old, new]: [Option<&Item>; 2]) -> Vec<ItemId> {
        let [then, now] = [old, new].map(|it| it.map(|it| (it.work(), it.stands_for_others())));
        let mut elements = self.building.elements_of(id).peekable();
        let has_work = old.iter().chain(&new).any(|it| it.work().is_some());
        if then == now || !(has_work || elements.peek().is_some()) {
            return Vec::new();
        }
        let changes_makers = old.is_some_and(Item::is_task) != new.is_some_and(Item::is_task);
        let products = elements.take_while(|_| changes_makers);
        let changes_parts = old.is_some_and(Item::has_parts) != new.is_some_and(Item::has_parts);
        let whole = new.or(old).and_then(|it| it.work()?.part_of).filter(|_| changes_parts);
        products.flat_map(|it| self.building.items_of(it)).chain(whole).chain([id]).collect()
    }

    /// The items without a price whose elements other tasks may make than at `baseline`.
    pub fn reassigned_since(&self, baseline: &Baseline<'_>) -> impl Iterator<Item = ItemId> {
        let (building, assignments) = (&self.building, baseline.assignments.keys());
        let tasks = baseline.items.iter().filter(|it| it.1.is_some_and(Item::is_task));
        let has_work = self.work_schedule().is_some() || tasks.clone().next().is_some();
        let elements = (tasks.flat_map(|it| building.elements_of(*it.0)))
            .chain(assignments.clone().map(|it| it.1))
            .chain(baseline.elements.keys().copied().filter(|&it| !building.has(it)));
        let lines = elements.flat_map(|it| building.items_of(it)).chain(assignments.map(|it| it.0));
        let is_unpriced = |&id: &_| self.items.get(id).is_some_and(|it| !it.has_price());
        lines.take_while(move |_| has_work).filter(is_unpriced)
    }

    /// Lists the parts of each crew and task, and links members to their crews' prices, once a
    /// reader has said what is part of what.
    pub fn link_parts(&mut self) {
        let ids: Vec<_> = self.work_items().map(|(id, _)| id).collect();
        let whole = |id| self.items.get(id)?.work()?.part_of;
        let pairs: BTreeSet<_> = ids.iter().filter_map(|&id| Some((whole(id)?, id))).collect();
        for id in ids {
            let parts = crate::building::paired_with(&pairs, id).collect();
            if let Some(item) = self.items.get_mut(id) {
                item.update_work(|work| work.parts = parts);
                item.link = item.crew_link();
            }
        }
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
