//! Entries under stable ids.

use std::marker::PhantomData;

use crate::{CowVec, Id};

/// Entries under stable ids. A removed entry leaves a gap, so that its id names nothing else.
#[derive(Clone, Debug)]
pub struct Table<I, T> {
    slots: CowVec<Option<T>>,
    bound: usize,
    ids: PhantomData<I>,
}

impl<I, T> Default for Table<I, T> {
    fn default() -> Self {
        Self { slots: CowVec::default(), bound: 0, ids: PhantomData }
    }
}

impl<I: Id, T: Clone> Table<I, T> {
    /// Tables whose lengths are multiples of this are joined without copying their entries.
    pub const PART: usize = CowVec::<Option<T>>::BRANCH;

    /// `count` default entries, for a reader to fill in their places.
    pub fn blank(count: usize) -> Self
    where
        T: Default,
    {
        Self { slots: CowVec::filled(count, || Some(T::default())), bound: count, ids: PhantomData }
    }

    /// The entries of `tables`, one table after the other.
    pub fn concat(tables: impl IntoIterator<Item = Self>) -> Self {
        let mut all = Self::default();
        for table in tables {
            let start = all.bound;
            if start.is_multiple_of(Self::PART) {
                all.slots.join_at(start, &table.slots);
            } else {
                for (id, entry) in table.iter() {
                    all.put(I::from_index(start + id.index()), Some(entry.clone()));
                }
            }
            all.bound = start + table.bound;
        }
        all
    }

    /// The entry, unless it was removed.
    #[inline]
    pub fn get(&self, id: I) -> Option<&T> {
        self.slots.get(id.index())?.as_ref()
    }

    /// The entry, for a reader that is still filling the estimate.
    pub fn get_mut(&mut self, id: I) -> Option<&mut T> {
        self.get(id)?;
        self.slots.entry(id.index()).as_mut()
    }

    /// The entries, in the order of their ids.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (I, &T)> {
        (0..self.bound).map(I::from_index).filter_map(|id| Some((id, self.get(id)?)))
    }

    /// The entries in the order of their ids, for a reader that is still filling the estimate.
    pub fn entries_mut(&mut self) -> impl Iterator<Item = &mut T> {
        self.slots.leaves_mut().flatten().flatten()
    }

    /// The ids in use, in order.
    pub fn ids(&self) -> impl DoubleEndedIterator<Item = I> {
        self.iter().map(|(id, _)| id)
    }

    /// One more than the highest index, gaps included.
    pub fn bound(&self) -> usize {
        self.bound
    }

    /// The id that the next new entry takes.
    pub fn next_id(&self) -> I {
        I::from_index(self.bound)
    }

    /// Adds an entry under [`Self::next_id`].
    pub fn push(&mut self, entry: T) -> I {
        let id = self.next_id();
        self.put(id, Some(entry));
        id
    }

    /// Fills, replaces or empties a slot, and returns what it held.
    pub(crate) fn put(&mut self, id: I, entry: Option<T>) -> Option<T> {
        self.bound = self.bound.max(id.index() + 1);
        std::mem::replace(self.slots.entry(id.index()), entry)
    }

    /// Gives back the empty slots at the end, down to `bound`.
    pub(crate) fn shrink_to(&mut self, bound: usize) {
        while self.bound > bound && self.get(I::from_index(self.bound - 1)).is_none() {
            self.bound -= 1;
        }
    }

    /// Gives back the last id if it is `id` and empty, so that an undone addition leaves nothing.
    pub(crate) fn release(&mut self, id: I) {
        if id.index() + 1 == self.bound && self.get(id).is_none() {
            self.bound -= 1;
        }
    }
}

impl<I: Id, T: Clone + PartialEq> PartialEq for Table<I, T> {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl<I: Id, T: Clone> FromIterator<T> for Table<I, T> {
    fn from_iter<E: IntoIterator<Item = T>>(entries: E) -> Self {
        let mut table = Self::default();
        entries.into_iter().for_each(|entry| _ = table.push(entry));
        table
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ItemId;

    #[test]
    fn tables_of_any_length_are_joined_in_order() {
        type Numbers = Table<ItemId, usize>;
        let part = Numbers::PART;
        let cuts = [0, 0, 2 * part, 3 * part, 3 * part + 5, 4 * part, 4 * part + 1];
        let mut all = Numbers::concat(cuts.windows(2).map(|cut| {
            let mut table = Numbers::blank(cut[1] - cut[0]);
            table.entries_mut().zip(cut[0]..).for_each(|(entry, number)| *entry = number);
            table
        }));
        all.push(4 * part + 1);
        let entries = all.iter().map(|(id, &entry)| (id.index(), entry));
        assert!(entries.eq((0..4 * part + 2).map(|at| (at, at))));
    }
}
