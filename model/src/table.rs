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
