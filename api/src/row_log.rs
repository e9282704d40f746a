//! Which rows a batch added, moved, removed or edited.

use costgraph_engine::Key;
use costgraph_model::{Change, Estimate, ItemId, Outline, Place, Text};
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

/// What became of the rows. The lists of items are sorted.
#[derive(Clone, Debug, Default)]
pub(crate) struct RowChanges {
    pub added: Vec<ItemId>,
    pub moved: Vec<ItemId>,
    pub removed: Vec<ItemId>,
    /// The global ids and codes of the removed items, which the document no longer knows.
    pub removed_names: Vec<(Text, Text)>,
    /// Everything whose own data or children changed.
    pub edited: SmallVec<[Key; 2]>,
    pub repaint_all: bool,
}

/// Watches the changes of one batch.
#[derive(Default)]
pub(crate) struct RowLog {
    edited: SmallVec<[Key; 2]>,
    repaint_all: bool,
    /// Absent until the outline changes, which setting a rate never makes it do.
    outline: Option<Box<OutlineLog>>,
}

#[derive(Default)]
struct OutlineLog {
    /// The items that were added, moved or removed, with the names of those removed.
    asked: FxHashMap<ItemId, Option<(Text, Text)>>,
    /// Where those and the siblings above them stood when the batch began.
    places: FxHashMap<ItemId, Option<Place>>,
}

impl RowLog {
    /// Call before `change` is made.
    #[inline]
    pub fn before(&mut self, estimate: &Estimate, change: &Change) {
        if !matches!(change, Change::ReplaceItem(..)) {
            self.edited.extend(estimate.reassigned_by(change).into_iter().map(Key::Item));
        }
        match *change {
            Change::ReplaceItem(id, _) => self.edited.push(Key::Item(id)),
            Change::InsertItem(id, _, place) | Change::MoveItem(id, place) => {
                self.relocate(estimate, id, Some(place));
            }
            Change::RemoveItem(id) | Change::RetractItem(id) => self.relocate(estimate, id, None),
            Change::SharedValue(id, _) => self.edited.push(Key::SharedValue(id)),
            Change::SharedQuantity(id, _) => self.edited.push(Key::SharedQuantity(id)),
            Change::Parameter(id, _) => self.edited.push(Key::Parameter(id)),
            Change::Schedule(..) | Change::ScheduleOrder(_) | Change::Settings(_) => {
                self.repaint_all = true;
            }
            Change::Order(..) | Change::Approval(..) => {}
            Change::Scenarios(_) | Change::Bounds(_) | Change::Element(..) | Change::Assign(..) => {
            }
        }
    }

    fn relocate(&mut self, estimate: &Estimate, id: ItemId, to: Option<Place>) {
        let (outline, log) = (&estimate.outline, self.outline.get_or_insert_default());
        let new_above = to.and_then(|to| match to.before {
            Some(below) => outline.previous(below),
            None => outline.last_child(to.owner),
        });
        for item in [Some(id), outline.previous(id), new_above].into_iter().flatten() {
            log.places.entry(item).or_insert_with(|| outline.place(item));
        }
        let removed = estimate.items.get(id).filter(|_| to.is_none());
        let names =
            removed.map(|it| (estimate.global_id(id).as_str().into(), it.label.code().into()));
        log.asked.insert(id, names);
        // A range that the item leaves still runs over one of its neighbours.
        let neighbours = [outline.previous(id), outline.next(id)].into_iter().flatten();
        let owners =
            outline.owner(id).into_iter().flat_map(|owner| [owner.into(), Key::Base(owner)]);
        self.edited.extend(neighbours.map(Key::Item).chain(owners).chain([Key::Item(id)]));
    }

    #[inline]
    pub fn finish(self, now: &Estimate) -> RowChanges {
        let mut rows = RowChanges {
            edited: self.edited,
            repaint_all: self.repaint_all,
            ..RowChanges::default()
        };
        if let Some(log) = self.outline {
            log.sort_into(&mut rows, &now.outline);
        }
        rows
    }
}

impl OutlineLog {
    fn sort_into(mut self, rows: &mut RowChanges, now: &Outline) {
        let mut same_owner = Vec::new();
        for &item in self.asked.keys() {
            match (self.place_then(item, now), now.place(item)) {
                (None, Some(_)) => rows.added.push(item),
                (Some(_), None) => rows.removed.push(item),
                (Some(then), Some(now)) if then.owner == now.owner => same_owner.push(item),
                (Some(_), Some(_)) => rows.moved.push(item),
                (None, None) => {}
            }
        }
        let stayed = self.stayed(&same_owner, now);
        rows.moved.extend(same_owner.into_iter().filter(|item| !stayed.contains(item)));
        for items in [&mut rows.added, &mut rows.moved, &mut rows.removed] {
            items.sort_unstable();
        }
        let names = rows.removed.iter().map(|item| self.asked.remove(item).flatten());
        rows.removed_names = names.map(Option::unwrap_or_default).collect();
    }

    fn place_then(&self, item: ItemId, now: &Outline) -> Option<Place> {
        self.places.get(&item).copied().unwrap_or_else(|| now.place(item))
    }

    /// Those of `items` that stand above the same untouched sibling as before, with as many of
    /// their like in between.
    fn stayed(&self, items: &[ItemId], now: &Outline) -> FxHashSet<ItemId> {
        let unchanged = |counted: &FxHashSet<ItemId>| {
            let then = self.spots(items, counted, |item| self.place_then(item, now)?.before);
            let now = self.spots(items, counted, |item| now.next(item));
            items
                .iter()
                .copied()
                .filter(|item| then.get(item) == now.get(item))
                .collect::<FxHashSet<_>>()
        };
        unchanged(&unchanged(&FxHashSet::default()))
    }

    /// For each item, the first untouched sibling below it, and how many `counted` ones lead there.
    fn spots(
        &self,
        items: &[ItemId],
        counted: &FxHashSet<ItemId>,
        next: impl Fn(ItemId) -> Option<ItemId>,
    ) -> FxHashMap<ItemId, (Option<ItemId>, usize)> {
        let (mut spots, mut run) = (FxHashMap::default(), Vec::new());
        for &item in items {
            let mut below = Some(item);
            while let Some(item) =
                below.filter(|it| self.asked.contains_key(it) && !spots.contains_key(it))
            {
                run.push(item);
                below = next(item);
            }
            let mut spot = below.and_then(|it| spots.get(&it).copied()).unwrap_or((below, 0));
            while let Some(item) = run.pop() {
                spot.1 += usize::from(counted.contains(&item));
                spots.insert(item, spot);
            }
        }
        spots
    }
}
