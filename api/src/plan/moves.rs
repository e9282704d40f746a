//! Where an item is to stand, and moving it there.

use costgraph_engine::Key;
use costgraph_model::edit::MoveItem;
use costgraph_model::{Change, ItemId, Owner, Place, Ref, ScheduleId};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::batch::Batch;
use crate::error::{Error, Result, gone};

impl Batch<'_> {
    pub(super) fn move_item(&mut self, edit: MoveItem) -> Result<()> {
        let id = self.estimate().find(&edit.item)?;
        self.refuse_work(id, "moved")?;
        let outline = &self.estimate().outline;
        let from = outline.place(id).ok_or_else(gone)?;
        let mut to = match self.place(&edit.parent, &edit.schedule, &edit.before)? {
            Some(place) => place,
            None => Place::last(outline.schedule_of(id).ok_or_else(gone)?),
        };
        if to.before == Some(id) {
            to = from;
        }
        self.refuse_own_descendant(id, to.owner)?;
        self.end_other_nestings(id)?;
        if to.owner != from.owner {
            self.end_loops_through(id)?;
            self.under(from.owner, |batch| {
                batch.under(to.owner, |batch| batch.make(Change::MoveItem(id, to)));
            });
            self.count_borrowed_once();
        } else if to != from {
            self.make(Change::MoveItem(id, to));
        }
        Ok(())
    }

    /// The place that an edit names, if it names one.
    pub(super) fn place(
        &self,
        parent: &Option<Ref<ItemId>>,
        schedule: &Option<Ref<ScheduleId>>,
        before: &Option<Ref<ItemId>>,
    ) -> Result<Option<Place>> {
        let (estimate, outline) = (self.estimate(), &self.estimate().outline);
        let parent = parent.as_ref().map(|it| estimate.find(it)).transpose()?;
        let schedule = schedule.as_ref().map(|it| estimate.find(it)).transpose()?;
        let before = before.as_ref().map(|it| estimate.find(it)).transpose()?;
        let misplaced = |item, relation: &str, owner: Key| {
            let (item, owner) = (estimate.title(item), owner.title(estimate));
            Err(Error::refused(format!("{item} does not stand {relation} {owner}")))
        };
        if let (Some(parent), Some(schedule)) = (parent, schedule)
            && outline.schedule_of(parent) != Some(schedule)
        {
            return misplaced(parent, "in", Key::Schedule(schedule));
        }
        match (parent.map(Owner::Item).or(schedule.map(Owner::Schedule)), before) {
            (Some(owner), Some(before)) if outline.owner(before) != Some(owner) => {
                misplaced(before, "directly under", owner.into())
            }
            (owner, _) => {
                let owner = owner.or_else(|| outline.owner(before?));
                Ok(owner.map(|owner| Place { owner, before }))
            }
        }
    }

    fn refuse_own_descendant(&self, item: ItemId, owner: Owner) -> Result<()> {
        let outline = &self.estimate().outline;
        let Some(parent) = owner.item() else { return Ok(()) };
        let upward = || std::iter::once(parent).chain(outline.ancestors(parent));
        // A line is nobody's ancestor, so moving one does not depend on the bill's depth.
        let reach = if outline.first_child(item).is_some() { usize::MAX } else { 1 };
        let Some(steps) = upward().take(reach).position(|it| it == item) else { return Ok(()) };
        let mut path: Vec<_> = upward().take(steps + 1).map(Key::Item).collect();
        path.reverse();
        Err(self
            .cycle(&path)
            .with_hint("An item cannot stand under itself or one of its own parts."))
    }

    /// A file may nest an item under further parents. A move says where it belongs.
    fn end_other_nestings(&mut self, id: ItemId) -> Result<()> {
        let engine = self.wired();
        let nests_it = |&other: &ItemId| {
            engine
                .estimate()
                .items
                .get(other)
                .is_some_and(|it| it.details().also_nests.contains(&id))
        };
        let parents: Vec<_> =
            engine.readers_of(Key::Item(id)).filter_map(Key::item).filter(nests_it).collect();
        parents.into_iter().try_for_each(|parent| self.end_nestings(parent, |child| child == id))
    }

    /// An item that leaves a loop of nestings breaks it, so the nesting that closed it goes.
    fn end_loops_through(&mut self, id: ItemId) -> Result<()> {
        if !self.wired().is_on_cycle(Key::Item(id)) {
            return Ok(());
        }
        let outline = &self.estimate().outline;
        let above: FxHashSet<_> = outline.ancestors(id).collect();
        let below: Vec<_> = outline.subtree(id).map(|(item, _)| item).collect();
        below
            .into_iter()
            .try_for_each(|parent| self.end_nestings(parent, |child| above.contains(&child)))
    }

    pub(super) fn end_nestings(
        &mut self,
        parent: ItemId,
        ends: impl Fn(ItemId) -> bool,
    ) -> Result<()> {
        let (_, mut item) = self.copy_of(&parent.into())?;
        if item.details().also_nests.iter().any(|&child| ends(child)) {
            item.details_mut().also_nests.retain(|&child| !ends(child));
            self.under(parent.into(), |batch| batch.replace(parent, item));
        }
        Ok(())
    }

    /// Ends the borrowing of items that count already. Among nested schedules an item counts once.
    pub(super) fn count_borrowed_once(&mut self) {
        let (estimate, outline) = (self.estimate(), &self.estimate().outline);
        let top = |id| std::iter::successors(id, |&part| estimate.whole_of(part)).last();
        let borrowers = || estimate.schedules.iter().filter(|(_, it)| !it.borrowed.is_empty());
        let mut first_borrowers = FxHashMap::default();
        for (id, schedule) in borrowers() {
            let tree = top(Some(id));
            for &item in &schedule.borrowed {
                first_borrowers.entry((tree, item)).or_insert(id);
            }
        }
        let mut changes = Vec::new();
        for (id, schedule) in borrowers() {
            let tree = top(Some(id));
            let is_counted = |&item: &ItemId| {
                first_borrowers.get(&(tree, item)) != Some(&id)
                    || outline.ancestors(item).any(|it| first_borrowers.contains_key(&(tree, it)))
                    || top(outline.schedule_of(item)) == tree
            };
            if schedule.borrowed.iter().any(is_counted) {
                let mut schedule = schedule.clone();
                schedule.borrowed.retain(|item| !is_counted(item));
                changes.push(Change::Schedule(id, Some(Box::new(schedule))));
            }
        }
        changes.into_iter().for_each(|change| self.make(change));
    }
}
