//! Adding, assigning and releasing resources and tasks, and refusing those that are out of place.

use std::collections::BTreeSet;

use costgraph_engine::Key;
use costgraph_model::edit::{AddItem, AddResource, AddTask};
use costgraph_model::{Change, Item, ItemId, Ref, Schedule, ScheduleId, ScheduleKind, WorkKind};
use rustc_hash::FxHashSet;

use super::fields::required;
use crate::batch::Batch;
use crate::error::{Error, Result};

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
        let old = self.estimate().items.get(id).and_then(|it| it.work()?.part_of);
        for (whole, joins) in [(old, false), (whole, true)] {
            let list = |it| self.update_work(it, |work| set_member(&mut work.parts, id, joins));
            whole.map(list).transpose()?;
        }
        let (_, mut item) = self.copy_of(&id.into())?;
        item.update_work(|work| work.part_of = whole);
        item.link = item.crew_link();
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

    /// Takes the resources and tasks among `removed` from all that lists them.
    pub(super) fn release_work(&mut self, removed: &FxHashSet<ItemId>) -> Result<()> {
        let (engine, mut others) = (self.wired(), BTreeSet::new());
        for &id in removed {
            let Some(work) = engine.estimate().items.get(id).and_then(Item::work) else { continue };
            others.extend(engine.readers_of(Key::Work(id)).filter_map(Key::item));
            others.extend(work.parts.iter().chain(&work.part_of));
        }
        let stays = |id: &ItemId| !removed.contains(id);
        others.retain(|id| stays(id) && engine.estimate().items.get(*id).is_some());
        others.into_iter().try_for_each(|id| {
            self.update_work(id, |work| {
                work.uses.retain(stays);
                work.parts.retain(stays);
                work.part_of = work.part_of.filter(stays);
            })
        })
    }

    /// Refuses what the changes from a height on must not do to resources and tasks. A member that
    /// they left without a price takes its crew's.
    #[inline(never)]
    pub(crate) fn check_work(&mut self, from: usize) -> Result<()> {
        let (has_work, mut items) = (self.estimate().work_schedule().is_some(), BTreeSet::new());
        for inverse in self.inverses_from(from) {
            match inverse {
                Change::ReplaceItem(id, _)
                | Change::MoveItem(id, _)
                | Change::RemoveItem(id)
                | Change::RetractItem(id) => items.extend(has_work.then_some(*id)),
                Change::Schedule(id, old) => self.refuse_changed_schedule(*id, old.as_deref())?,
                _ => {}
            }
        }
        for id in items {
            let unlinked = self.estimate().items.get(id).filter(|it| it.link.is_none());
            if let Some(mut member) = unlinked.filter(|it| it.crew_link().is_some()).cloned() {
                member.link = member.crew_link();
                self.replace(id, member);
            }
            self.estimate().work_objection(id).map_or(Ok(()), |it| Err(Error::refused(it)))?;
        }
        Ok(())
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

fn set_member(sorted: &mut Vec<ItemId>, id: ItemId, joins: bool) {
    match (sorted.binary_search(&id), joins) {
        (Err(at), true) => sorted.insert(at, id),
        (Ok(at), false) => _ = sorted.remove(at),
        _ => {}
    }
}
