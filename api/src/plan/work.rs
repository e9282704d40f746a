//! Adding and assigning resources and tasks, and keeping what each item reaches up to date.

use std::collections::BTreeSet;
use std::iter::successors;

use costgraph_engine::Key;
use costgraph_model::edit::{AddItem, AddResource, AddTask};
use costgraph_model::{
    Change, ElementId, Item, ItemId, Ref, Schedule, ScheduleId, ScheduleKind, WorkKind,
};

use super::fields::required;
use crate::batch::Batch;
use crate::error::{Error, Result};

/// What some changes may have meant for the work.
#[derive(Default)]
struct Touched {
    /// Items that must be sound, and whose reach may differ.
    items: BTreeSet<ItemId>,
    /// Resources and tasks that lead somewhere else now.
    rerouted: BTreeSet<ItemId>,
}

impl Batch<'_> {
    pub(super) fn add_resource(&mut self, edit: AddResource) -> Result<()> {
        if edit.kind == WorkKind::Task {
            return Err(Error::refused("a task is no kind of resource").with_hint("Use add_task."));
        }
        let is_timed = matches!(edit.kind, WorkKind::Labor | WorkKind::Equipment | WorkKind::Crew);
        let mut item = AddItem::new();
        let has_amounts = edit.rate.is_some() || edit.quantity.is_some();
        item.unit = edit.unit.or(is_timed.then(|| "h".into())).filter(|_| has_amounts);
        (item.id, item.code, item.name) = (edit.id, edit.code, edit.name);
        (item.rate, item.category, item.quantity) = (edit.rate, edit.category, edit.quantity);
        self.add_work(item, edit.kind, edit.parent)
    }

    pub(super) fn add_task(&mut self, edit: AddTask) -> Result<()> {
        let mut item = AddItem::new().name(required(&edit.name, "a task's name")?);
        (item.id, item.code) = (edit.id, edit.code);
        self.add_work(item, WorkKind::Task, edit.parent)
    }

    fn add_work(&mut self, new: AddItem, kind: WorkKind, whole: Option<Ref<ItemId>>) -> Result<()> {
        let whole = whole.map(|it| self.find_work(&it)).transpose()?;
        let schedule = match self.estimate().work_schedule() {
            Some(schedule) => schedule,
            None => self.insert_schedule(Schedule::resources(), None)?,
        };
        let id = self.add(new.schedule(schedule))?;
        self.update_work(id, |work| work.kind = Some(kind))?;
        whole.map_or(Ok(()), |whole| self.nest(id, Some(whole)))
    }

    pub(super) fn assign_work(
        &mut self,
        item: &Ref<ItemId>,
        work: &Ref<ItemId>,
        joins: bool,
    ) -> Result<()> {
        let ((id, item), work) = (self.copy_of(item)?, self.find_work(work)?);
        let (_, assigned) = self.copy_of(&work.into())?;
        if item.work_kind().is_some() && item.is_task() == assigned.is_task() {
            let is_part = assigned.work().is_some_and(|it| it.part_of == Some(id));
            return if joins == is_part { Ok(()) } else { self.nest(work, joins.then_some(id)) };
        }
        self.update_work(id, |it| set_member(&mut it.uses, work, joins))
    }

    /// The resource or task named, even if a cost item has the same code.
    fn find_work(&self, work: &Ref<ItemId>) -> Result<ItemId> {
        let estimate = self.estimate();
        let by_code = work.id().is_none().then(|| estimate.work_by_code(&work.to_string()));
        let id = by_code.flatten().map_or_else(|| estimate.find(work), Ok)?;
        match estimate.items.get(id).and_then(Item::work_kind) {
            Some(_) => Ok(id),
            None => Err(Error::refused(format!("{} is no resource or task", estimate.title(id)))),
        }
    }

    fn nest(&mut self, id: ItemId, whole: Option<ItemId>) -> Result<()> {
        let estimate = self.estimate();
        let above = |&id: &ItemId| estimate.items.get(id)?.work()?.part_of;
        if successors(whole, above).any(|it| it == id) {
            return Err(Error::refused(format!("{} cannot be part of itself", estimate.title(id))));
        }
        for (whole, joins) in [(above(&id), false), (whole, true)] {
            let list = |it| self.update_work(it, |work| set_member(&mut work.parts, id, joins));
            whole.map(list).transpose()?;
        }
        let (_, mut item) = self.copy_of(&id.into())?;
        item.update_work(|work| work.part_of = whole);
        item.link = whole.filter(|_| item.is_resource() && item.prices().next().is_none());
        self.replace(id, item);
        Ok(())
    }

    fn update_work(
        &mut self,
        id: ItemId,
        change: impl FnOnce(&mut costgraph_model::Work),
    ) -> Result<()> {
        let (_, mut item) = self.copy_of(&id.into())?;
        item.update_work(change);
        self.replace(id, item);
        Ok(())
    }

    /// Refuses what the changes since the last call must not do to resources and tasks, and
    /// brings the reach of every item that they concern up to date.
    #[inline(never)]
    pub(crate) fn follow_work(&mut self, from: usize) -> Result<()> {
        let Some(Touched { mut items, rerouted }) = self.touched_work(from)? else { return Ok(()) };
        if !rerouted.is_empty() {
            let engine = self.wired();
            let readers = rerouted.iter().flat_map(|&it| engine.readers_of(Key::Item(it)));
            items.extend(readers.filter_map(Key::item));
        }
        // Resources first, since a crew that has lost its members counts for itself again.
        let is_resource =
            |id: &ItemId| self.estimate().items.get(*id).is_some_and(Item::is_resource);
        let (resources, others): (Vec<_>, Vec<_>) = items.into_iter().partition(is_resource);
        for id in resources.into_iter().chain(others) {
            let link = self.estimate().items.get(id).and_then(|it| it.link);
            let current = self.estimate().with_current_work(id);
            // A link that was asked for is refused below, and not quietly replaced.
            if let Some(mut item) = current {
                item.link = link.or(item.link);
                self.replace(id, item);
            }
            self.estimate().work_objection(id).map_or(Ok(()), |it| Err(Error::refused(it)))?;
        }
        Ok(())
    }

    fn touched_work(&self, from: usize) -> Result<Option<Touched>> {
        let (estimate, mut touched) = (self.estimate(), Touched::default());
        let inverses = self.inverses_from(from);
        let is_ours = |it: &Schedule| it.kind == ScheduleKind::Resources;
        let was_removed = |it: &Change| matches!(it, Change::Schedule(_, Some(it)) if is_ours(it));
        if estimate.work_schedule().is_none() && !inverses.iter().any(was_removed) {
            return Ok(None);
        }
        let users = |element: ElementId| estimate.building.items_of(element);
        let is_task = |id| estimate.items.get(id).is_some_and(Item::is_task);
        for inverse in inverses {
            match inverse {
                Change::ReplaceItem(id, old) => touched.replaced(*id, old, estimate.items.get(*id)),
                Change::InsertItem(id, old, _) => touched.replaced(*id, old, None),
                Change::MoveItem(id, _) | Change::RemoveItem(id) | Change::RetractItem(id) => {
                    touched.items.insert(*id);
                }
                Change::Assign(id, elements, _) if is_task(*id) => {
                    touched.items.extend(elements.iter().flat_map(|&it| users(it)));
                }
                Change::Assign(id, elements, _) => {
                    let is_made = elements.iter().any(|&it| users(it).any(is_task));
                    let has_work = estimate.items.get(*id).is_some_and(|it| it.work().is_some());
                    touched.items.extend((is_made || has_work).then_some(*id));
                }
                Change::Element(id, old)
                    if old.is_some() != estimate.building.has(*id) && users(*id).any(is_task) =>
                {
                    touched.items.extend(users(*id));
                }
                Change::Schedule(id, old) => self.refuse_changed_schedule(*id, old.as_deref())?,
                _ => {}
            }
        }
        Ok(Some(touched))
    }

    fn refuse_changed_schedule(&self, id: ScheduleId, old: Option<&Schedule>) -> Result<()> {
        let schedules = &self.estimate().schedules;
        let Some(new) = schedules.get(id) else { return Ok(()) };
        let parent = new.parent.and_then(|it| schedules.get(it));
        if old.into_iter().chain(parent).any(|it| it.kind == ScheduleKind::Resources) {
            return Err(Error::refused("the schedule of resources cannot be changed or nested"));
        }
        Ok(())
    }

    /// Refuses to move or copy a resource or a task, which has no place in a bill.
    pub(super) fn refuse_work(&self, id: ItemId, verb: &str) -> Result<()> {
        match self.estimate().items.get(id).and_then(Item::work_kind) {
            None => Ok(()),
            Some(_) => {
                let title = self.estimate().title(id);
                Err(Error::refused(format!(
                    "{title} is a resource or a task, and cannot be {verb}"
                ))
                .with_hint("Use add_resource, add_task or assign_work."))
            }
        }
    }
}

impl Touched {
    fn replaced(&mut self, id: ItemId, old: &Item, new: Option<&Item>) {
        let route = |it: &Item| {
            (it.stands_for_others(), it.work().map(|it| (it.uses.clone(), it.parts.clone())))
        };
        let is_rerouted = new.is_none_or(|new| route(new) != route(old));
        let is_work = |it: &Item| it.work_kind().is_some();
        // A new rate or quantity on a line leads nowhere else.
        if is_rerouted || is_work(old) {
            self.items.insert(id);
        }
        if is_rerouted && is_work(old) {
            self.rerouted.insert(id);
        }
        if let (Some(work), None) = (old.work(), new) {
            self.items.extend(work.parts.iter().chain(&work.part_of));
            self.rerouted.extend(work.part_of);
        }
    }
}

fn set_member(sorted: &mut Vec<ItemId>, id: ItemId, joins: bool) {
    match (sorted.binary_search(&id), joins) {
        (Err(at), true) => sorted.insert(at, id),
        (Ok(at), false) => _ = sorted.remove(at),
        _ => {}
    }
}
