//! A list that holds a single entry in place.

use std::hash::{Hash, Hasher};
use std::ops::{Deref, DerefMut};

/// A list that holds a single entry in place and in no more room than the entry takes.
///
/// Nearly every line has one value and one quantity; `SmallVec` would add a third to each.
#[derive(Clone, Debug)]
pub struct List<T>(Entries<T>);

#[derive(Clone, Debug)]
enum Entries<T> {
    One(T),
    Other(Box<[T]>),
}

impl<T> List<T> {
    /// A list of this entry alone.
    pub fn one(entry: T) -> Self {
        Self(Entries::One(entry))
    }

    /// Changes the entries as a vector.
    pub fn update<R>(&mut self, change: impl FnOnce(&mut Vec<T>) -> R) -> R {
        let mut entries = match std::mem::take(self).0 {
            Entries::One(entry) => vec![entry],
            Entries::Other(entries) => entries.into_vec(),
        };
        let result = change(&mut entries);
        *self = entries.into();
        result
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self(Entries::Other(Box::default()))
    }
}

impl<T> From<Vec<T>> for List<T> {
    fn from(entries: Vec<T>) -> Self {
        match <[T; 1]>::try_from(entries) {
            Ok([entry]) => Self::one(entry),
            Err(entries) => Self(Entries::Other(entries.into())),
        }
    }
}

impl<T> FromIterator<T> for List<T> {
    fn from_iter<E: IntoIterator<Item = T>>(entries: E) -> Self {
        let mut entries = entries.into_iter();
        let Some(first) = entries.next() else { return Self::default() };
        let Some(second) = entries.next() else { return Self::one(first) };
        Self(Entries::Other([first, second].into_iter().chain(entries).collect()))
    }
}

impl<T> Deref for List<T> {
    type Target = [T];

    #[inline]
    fn deref(&self) -> &[T] {
        match &self.0 {
            Entries::One(entry) => std::slice::from_ref(entry),
            Entries::Other(entries) => entries,
        }
    }
}

impl<T> DerefMut for List<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        match &mut self.0 {
            Entries::One(entry) => std::slice::from_mut(entry),
            Entries::Other(entries) => entries,
        }
    }
}

impl<'a, T> IntoIterator for &'a List<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

impl<T: PartialEq> PartialEq for List<T> {
    fn eq(&self, other: &Self) -> bool {
        **self == **other
    }
}

impl<T: Eq> Eq for List<T> {}

impl<T: Hash> Hash for List<T> {
    fn hash<H: Hasher>(&self, state: &mut H) {
        (**self).hash(state);
    }
}
