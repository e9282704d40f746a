//! Adding, changing, nesting, copying and removing schedules.

use std::iter::successors;

use costgraph_engine::Key;
use costgraph_model::edit::{
    AddSchedule, ChangeSchedule, CopySchedule, MoveSchedule, RemoveSchedule,
};
use costgraph_model::{
    Change, Id, ItemId, Named, Owner, Place, Ref, Schedule, ScheduleId, ScheduleKind, Text,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::copies::{Copies, derived_id};
use super::fields::{altered, required, set_text};
use crate::batch::Batch;
use crate::error::{Error, Result, gone};

impl Batch<'_> {
    pub(super) fn add_schedule(&mut self, edit: AddSchedule) -> Result<()> {
        let kind = real_kind(edit.kind.unwrap_or_default())?;
        let mut schedule = Schedule::new(&required(&edit.name, "a schedule's name")?, kind);
        set_text(&mut schedule.code, edit.code);
        set_text(&mut schedule.description, edit.description);
        let id = self.insert_schedule(schedule, edit.id.as_deref())?;
        let mut placing = MoveSchedule::new(id);
        (placing.parent, placing.before) = (edit.parent, edit.before);
        self.move_schedule(placing)
    }

    pub(super) fn change_schedule(&mut self, edit: ChangeSchedule) -> Result<()> {
        let (id, mut schedule) = self.copy_of_schedule(&edit.schedule)?;
        if schedule.kind == ScheduleKind::Unscheduled {
            // The items that were in none are in this one from now on.
            (schedule.id, schedule.kind) =
                (Some(self.fresh_schedule_id(id)), ScheduleKind::default());
        }
        schedule.name =
            edit.name.map_or(Ok(schedule.name), |name| required(&name, "a schedule's name"))?;
        schedule.kind = edit.kind.map_or(Ok(schedule.kind), real_kind)?;
        set_text(&mut schedule.code, edit.code);
        set_text(&mut schedule.description, edit.description);
        self.replace_schedule(id, schedule);
        self.count_borrowed_once();
        Ok(())
    }

    pub(super) fn move_schedule(&mut self, edit: MoveSchedule) -> Result<()> {
        let (id, mut schedule) = self.copy_of_schedule(&edit.schedule)?;
        let parent = edit.parent.map(|it| self.estimate().find(&it)).transpose()?;
        let before = edit.before.map(|it| self.copy_of_schedule(&it)).transpose()?;
        schedule.parent = match &before {
            Some((_, sibling)) if parent.is_some() && sibling.parent != parent => {
                return Err(Error::refused(format!(
                    "the schedule {:?} is not part of that parent",
                    sibling.name
                )));
            }
            Some((_, sibling)) => sibling.parent,
            None => parent,
        };
        self.refuse_nesting(id, schedule.parent)?;
        self.replace_schedule(id, schedule);
        let before = before.map(|(before, _)| before);
        if before != Some(id) {
            self.reorder_schedules(|order| {
                order.retain(|&other| other != id);
                let at = order.iter().position(|&other| Some(other) == before);
                order.insert(at.unwrap_or(order.len()), id);
            });
        }
        self.count_borrowed_once();
        Ok(())
    }

    pub(super) fn copy_schedule(&mut self, edit: CopySchedule) -> Result<()> {
        let root = self.estimate().find(&edit.schedule)?;
        let (schedules, items) = self.schedule_contents(root);
        items.iter().try_for_each(|&item| self.refuse_work(item, "copied"))?;
        let copies = Copies::new(&items, self.estimate().items.next_id());
        let mut ids = (0..).map(|position| derived_id(edit.id.as_deref(), position));
        let mut schedule_copies = FxHashMap::default();
        for original in schedules {
            let (_, mut schedule) = self.copy_of_schedule(&original.into())?;
            schedule.parent =
                schedule.parent.and_then(|parent| schedule_copies.get(&parent).copied());
            schedule.borrowed.iter_mut().for_each(|item| *item = copies.of(*item));
            schedule.kind = real_kind(schedule.kind).unwrap_or_default();
            (schedule.code, schedule.head) = (None, schedule.head.for_copy());
            let name = edit.name.as_ref().filter(|_| original == root);
            schedule.name = required(
                name.unwrap_or(&format!("{} (copy)", schedule.name).into()),
                "a schedule's name",
            )?;
            set_text(&mut schedule.code, edit.code.clone().filter(|_| original == root));
            let id = if original == root { edit.id.clone() } else { ids.next().flatten() };
            schedule_copies.insert(original, self.insert_schedule(schedule, id.as_deref())?);
        }
        for (original, id) in items.into_iter().zip(ids) {
            let item = copies.copy(self.estimate().items.get(original).ok_or_else(gone)?);
            let owner = match self.estimate().outline.owner(original).ok_or_else(gone)? {
                Owner::Item(parent) => Owner::Item(copies.of(parent)),
                Owner::Schedule(it) => Owner::Schedule(*schedule_copies.get(&it).ok_or_else(gone)?),
            };
            self.insert_copy(item, id.as_deref(), Place::last(owner))?;
        }
        Ok(())
    }

    pub(super) fn remove_schedule(&mut self, edit: RemoveSchedule) -> Result<()> {
        let root = self.estimate().find(&edit.schedule)?;
        let (schedules, items) = self.schedule_contents(root);
        self.release(Key::Schedule(root), &items)?;
        self.remove_all(&items);
        let removed: FxHashSet<_> = schedules.iter().copied().collect();
        self.release_from_control(&removed);
        self.reorder_schedules(|order| order.retain(|id| !removed.contains(id)));
        schedules.into_iter().rev().for_each(|id| self.make(Change::Schedule(id, None)));
        Ok(())
    }

    /// The first priced schedule, which is added if there is none.
    pub(super) fn main_schedule(&mut self) -> Result<ScheduleId> {
        match self.estimate().main_schedule() {
            Some(id) => Ok(id),
            None => self.insert_schedule(Schedule::new("Estimate", ScheduleKind::Estimate), None),
        }
    }

    pub(super) fn replace_schedule(&mut self, id: ScheduleId, schedule: Schedule) {
        if self.estimate().schedules.get(id) != Some(&schedule) {
            self.make(Change::Schedule(id, Some(Box::new(schedule))));
        }
    }

    pub(super) fn copy_of_schedule(
        &self,
        schedule: &Ref<ScheduleId>,
    ) -> Result<(ScheduleId, Schedule)> {
        let id = self.estimate().find(schedule)?;
        Ok((id, self.estimate().schedules.get(id).ok_or_else(gone)?.clone()))
    }

    /// Adds a schedule after the others, with the global id `wanted` or a fresh one.
    pub(super) fn insert_schedule(
        &mut self,
        mut schedule: Schedule,
        wanted: Option<&str>,
    ) -> Result<ScheduleId> {
        let id = self.estimate().schedules.next_id();
        schedule.id = Some(
            wanted.map_or_else(|| Ok(self.fresh_schedule_id(id)), |it| self.free_global_id(it))?,
        );
        self.make(Change::Bounds(self.estimate().bounds()));
        self.replace_schedule(id, schedule);
        self.reorder_schedules(|order| order.push(id));
        Ok(id)
    }

    fn fresh_schedule_id(&self, id: ScheduleId) -> Text {
        let mut seed = self.estimate().id_seed.fork(1);
        while ScheduleId::matches(self.estimate(), &seed.id(id.index())).next().is_some() {
            seed = seed.fork(1);
        }
        seed.id(id.index()).as_str().into()
    }

    fn reorder_schedules(&mut self, change: impl FnOnce(&mut Vec<ScheduleId>)) {
        if let Some(order) = altered(Some(&*self.estimate().schedule_order), change) {
            self.make(Change::ScheduleOrder(order));
        }
    }

    fn refuse_nesting(&self, id: ScheduleId, parent: Option<ScheduleId>) -> Result<()> {
        let (schedules, Some(parent)) = (&self.estimate().schedules, parent) else { return Ok(()) };
        if [id, parent]
            .iter()
            .filter_map(|&it| schedules.get(it))
            .any(|it| it.kind == ScheduleKind::Unscheduled)
        {
            let error = Error::refused(
                "the items that are in no schedule cannot be nested or hold a schedule",
            );
            return Err(error.with_hint("Give them a name first, which makes them a schedule."));
        }
        let upward = || successors(Some(parent), |&it| schedules.get(it)?.parent);
        let Some(steps) = upward().position(|it| it == id) else { return Ok(()) };
        let mut path: Vec<_> = upward().take(steps + 1).map(Key::Schedule).collect();
        path.reverse();
        Err(self.cycle(&path).with_hint("A schedule cannot be part of itself."))
    }

    /// A schedule and those nested in it, parents first, and all their items in order.
    fn schedule_contents(&self, root: ScheduleId) -> (Vec<ScheduleId>, Vec<ItemId>) {
        let estimate = self.estimate();
        let mut nested = FxHashMap::<_, Vec<_>>::default();
        for &id in &estimate.schedule_order {
            nested.entry(estimate.schedules.get(id).and_then(|it| it.parent)).or_default().push(id);
        }
        let (mut schedules, mut items, mut done) = (vec![root], Vec::new(), 0);
        while let Some(&id) = schedules.get(done) {
            schedules.extend(nested.remove(&Some(id)).unwrap_or_default());
            items.extend(estimate.outline.descendants(id).map(|(item, _)| item));
            done += 1;
        }
        (schedules, items)
    }
}

fn real_kind(kind: ScheduleKind) -> Result<ScheduleKind> {
    match kind {
        ScheduleKind::Unscheduled => {
            Err(Error::refused("\"unscheduled\" is not a kind that a schedule can be given"))
        }
        ScheduleKind::Resources => {
            Err(Error::refused("the schedule of resources comes with the first resource or task"))
        }
        kind => Ok(kind),
    }
}
