//! The rows of each schedule in order, in chunks, so that an edit shifts only one chunk.

use costgraph_model::{Change, CowBox, CowVec, Estimate, Id, ItemId, Outline, Owner, ScheduleId};
use rustc_hash::FxHashMap;

/// A chunk starts with this many rows, and is split at twice as many. Tests use tiny ones.
const CHUNK: usize = if cfg!(test) { 2 } else { 256 };

/// An item and its depth.
pub(crate) type Entry = (ItemId, u32);

/// A clone copies a few bytes for each chunk, and shares the rest.
#[derive(Clone, Default)]
pub(crate) struct RowIndex {
    chunks: CowVec<Option<CowBox<Vec<Entry>>>>,
    /// The schedule of each chunk.
    schedules: CowVec<Option<ScheduleId>>,
    /// The lengths of the chunks again, close together for finding an offset.
    lengths: Vec<u32>,
    free: Vec<u32>,
    /// Each schedule's chunks, in order. None is empty.
    order: FxHashMap<ScheduleId, Vec<u32>>,
    chunk_of: CowVec<u32>,
    /// How many children each item has.
    children: CowVec<u32>,
}

impl RowIndex {
    pub fn new(estimate: &Estimate) -> Self {
        let mut index = Self::default();
        for schedule in estimate.schedules.ids() {
            index.add_chunks(schedule, 0, estimate.outline.descendants(schedule));
        }
        estimate.items.ids().for_each(|item| index.count_child(estimate.outline.owner(item), 1));
        index
    }

    pub fn count(&self, schedule: ScheduleId) -> usize {
        self.order(schedule).iter().map(|&chunk| self.length(chunk)).sum()
    }

    pub fn children(&self, item: ItemId) -> usize {
        self.children.get(item.index()).map_or(0, |&count| count as usize)
    }

    pub fn rows_from(
        &self,
        schedule: ScheduleId,
        mut offset: usize,
    ) -> impl Iterator<Item = Entry> {
        let mut chunks = self.order(schedule);
        while let Some((&first, rest)) =
            chunks.split_first().filter(|&(&it, _)| self.length(it) <= offset)
        {
            (offset, chunks) = (offset - self.length(first), rest);
        }
        chunks.iter().flat_map(|&chunk| self.rows(chunk)).skip(offset).copied()
    }

    pub fn offset_of(&self, schedule: ScheduleId, item: ItemId) -> Option<usize> {
        let (chunk, at) =
            self.locate(item).filter(|&(chunk, _)| self.schedule(chunk) == Some(schedule))?;
        let before = self.order(schedule).iter().take_while(|&&other| other != chunk);
        Some(at + before.map(|&other| self.length(other)).sum::<usize>())
    }

    #[inline]
    pub fn is_moved_by(change: &Change) -> bool {
        use Change::{InsertItem, MoveItem, RemoveItem, RetractItem};
        matches!(change, InsertItem(..) | MoveItem(..) | RemoveItem(_) | RetractItem(_))
    }

    /// Follows the change that `inverse` would take back.
    pub fn follow(&mut self, outline: &Outline, inverse: &Change) {
        match *inverse {
            Change::InsertItem(item, _, left) => {
                self.remove(item);
                self.count_child(Some(left.owner), -1);
            }
            Change::RemoveItem(item) | Change::RetractItem(item) => self.insert(outline, item),
            Change::MoveItem(item, left) => {
                self.remove(item);
                self.count_child(Some(left.owner), -1);
                self.insert(outline, item);
            }
            _ => {}
        }
    }

    fn count_child(&mut self, owner: Option<Owner>, step: i32) {
        let Some(at) = owner.and_then(Owner::item).map(Id::index) else { return };
        let count = self.children.entry(at);
        *count = count.saturating_add_signed(step);
    }

    /// Adds the rows of `item` and its descendants where the outline has them.
    fn insert(&mut self, outline: &Outline, item: ItemId) {
        self.count_child(outline.owner(item), 1);
        let rows = |depth| outline.subtree(item).map(move |(id, below)| (id, depth + below));
        let Some((chunk, at, depth)) = self.place_for(outline, item) else {
            if let Some(Owner::Schedule(schedule)) = outline.owner(item) {
                self.add_chunks(schedule, 0, rows(1));
            }
            return;
        };
        rows(depth).for_each(|(id, _)| *self.chunk_of.entry(id.index()) = chunk);
        let entries = self.rows_mut(chunk);
        entries.splice(at..at, rows(depth));
        let surplus = (entries.len() > 2 * CHUNK).then(|| entries.split_off(CHUNK));
        entries.shrink_to(2 * CHUNK + 1);
        self.measure(chunk);
        if let Some((surplus, schedule)) = surplus.zip(self.schedule(chunk)) {
            self.add_chunks(schedule, self.position(schedule, chunk) + 1, surplus.into_iter());
        }
    }

    /// The chunk, position and depth for an item's row. `None` in an empty schedule.
    fn place_for(&self, outline: &Outline, item: ItemId) -> Option<(u32, usize, u32)> {
        let depth_at = |(chunk, at): (u32, usize)| self.rows(chunk)[at].1;
        if let Some(next) = outline.next(item) {
            return self.locate(next).map(|place| (place.0, place.1, depth_at(place)));
        }
        // It comes after its parent, or after the last descendant of the sibling above.
        let (above, levels) = match outline.previous(item) {
            Some(previous) => {
                let lasts = std::iter::successors(Some(previous), |&it| outline.last_child(it));
                lasts.zip(1..).last()?
            }
            None => (outline.parent(item)?, 0),
        };
        self.locate(above).map(|place| (place.0, place.1 + 1, depth_at(place) + 1 - levels))
    }

    /// Removes the row of `item` and the deeper ones after it.
    fn remove(&mut self, item: ItemId) {
        let Some((mut chunk, mut from)) = self.locate(item) else { return };
        let Some(schedule) = self.schedule(chunk) else { return };
        let (depth, mut skipped, mut position) = (self.rows(chunk)[from].1, 1, None);
        loop {
            let rows = self.rows_mut(chunk);
            let deeper = rows[from + skipped..].iter().take_while(|row| row.1 > depth).count();
            let ends_here = from + skipped + deeper < rows.len();
            rows.drain(from..from + skipped + deeper);
            self.measure(chunk);
            if ends_here {
                break;
            }
            let next = position.unwrap_or_else(|| self.position(schedule, chunk)) + 1;
            position = Some(next);
            let Some(&following) = self.order(schedule).get(next) else { break };
            (chunk, from, skipped) = (following, 0, 0);
        }
        if let Some(order) = self.order.get_mut(&schedule).filter(|_| position.is_some()) {
            self.free.extend(order.extract_if(.., |chunk| self.lengths[*chunk as usize] == 0));
        }
    }

    fn add_chunks(
        &mut self,
        schedule: ScheduleId,
        position: usize,
        rows: impl Iterator<Item = Entry>,
    ) {
        let (mut rows, mut added) = (rows.peekable(), Vec::new());
        while rows.peek().is_some() {
            let new: Vec<_> = rows.by_ref().take(CHUNK).collect();
            let chunk = self.free.pop().unwrap_or(self.lengths.len() as u32);
            new.iter().for_each(|&(id, _)| *self.chunk_of.entry(id.index()) = chunk);
            *self.chunks.entry(chunk as usize) = Some(new.into());
            *self.schedules.entry(chunk as usize) = Some(schedule);
            self.lengths.resize(self.lengths.len().max(chunk as usize + 1), 0);
            self.measure(chunk);
            added.push(chunk);
        }
        self.order.entry(schedule).or_default().splice(position..position, added);
    }

    fn locate(&self, item: ItemId) -> Option<(u32, usize)> {
        let chunk = *self.chunk_of.get(item.index())?;
        Some((chunk, self.rows(chunk).iter().position(|row| row.0 == item)?))
    }

    /// Where a chunk stands among those of its schedule.
    fn position(&self, schedule: ScheduleId, chunk: u32) -> usize {
        self.order(schedule).iter().rposition(|&other| other == chunk).unwrap_or_default()
    }

    fn schedule(&self, chunk: u32) -> Option<ScheduleId> {
        *self.schedules.get(chunk as usize)?
    }

    fn rows(&self, chunk: u32) -> &[Entry] {
        self.chunks.get(chunk as usize).and_then(Option::as_ref).map_or(&[], |rows| rows)
    }

    fn rows_mut(&mut self, chunk: u32) -> &mut Vec<Entry> {
        self.chunks.entry(chunk as usize).get_or_insert_default()
    }

    fn measure(&mut self, chunk: u32) {
        self.lengths[chunk as usize] = self.rows(chunk).len() as u32;
    }

    fn length(&self, chunk: u32) -> usize {
        self.lengths[chunk as usize] as usize
    }

    fn order(&self, schedule: ScheduleId) -> &[u32] {
        self.order.get(&schedule).map_or(&[], Vec::as_slice)
    }
}

#[cfg(test)]
mod tests {
    use costgraph_model::{Item, Place, Schedule};

    use super::*;

    #[test]
    fn the_index_follows_every_addition_move_and_removal() {
        let mut estimate = Estimate::default();
        let schedules = [(); 2].map(|()| estimate.add_schedule(Schedule::default()));
        let mut index = RowIndex::new(&estimate);
        let mut state = 1_usize;
        let mut draw = |bound: usize| {
            state = state * 48_271 % 2_147_483_647;
            state % bound
        };
        for _ in 0..3000 {
            let (items, outline) = (estimate.items.ids().collect::<Vec<_>>(), &estimate.outline);
            let owner = items
                .get(draw(items.len() + 4))
                .map_or(schedules[draw(2)].into(), |&it| Owner::Item(it));
            let place = Place { owner, before: outline.children(owner).nth(draw(4)) };
            let holds = |item| {
                outline.subtree(item).any(|(it, _)| owner == it.into() || place.before == Some(it))
            };
            let change = match items.get(draw(40)) {
                None => Change::InsertItem(estimate.items.next_id(), Item::default(), place),
                Some(&item) if draw(3) == 0 && outline.first_child(item).is_none() => {
                    Change::RemoveItem(item)
                }
                Some(&item) if !holds(item) => Change::MoveItem(item, place),
                Some(_) => continue,
            };
            let inverse = estimate.apply(change).unwrap();
            index.follow(&estimate.outline, &inverse);
            for schedule in schedules {
                let expected: Vec<_> = estimate.outline.descendants(schedule).collect();
                let offset = draw(expected.len() + 1);
                assert_eq!(index.count(schedule), expected.len());
                assert!(index.rows_from(schedule, offset).eq(expected[offset..].iter().copied()));
                if let Some(&(item, _)) = expected.get(offset) {
                    assert_eq!(index.offset_of(schedule, item), Some(offset));
                }
            }
        }
    }
}
