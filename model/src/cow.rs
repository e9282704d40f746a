//! Containers whose clones share their memory until one of them is written to.
//!
//! They are what makes a snapshot cheap. `triomphe`'s `Arc` has no weak count, so a write to what
//! is not shared costs one plain load.

use std::fmt;
use std::ops::{Deref, DerefMut};

use triomphe::Arc;

/// A value that is copied whole on the first write after it was cloned.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct CowBox<T>(Arc<T>);

impl<T> CowBox<T> {
    /// The value, to write to, unless that would copy it.
    #[inline]
    pub fn unique(&mut self) -> Option<&mut T> {
        Arc::get_mut(&mut self.0)
    }

    /// The value, if this is its last owner.
    pub fn into_unique(self) -> Option<T> {
        Arc::into_unique(self.0).map(triomphe::UniqueArc::into_inner)
    }
}

impl<T> Clone for CowBox<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T> From<T> for CowBox<T> {
    fn from(value: T) -> Self {
        Self(Arc::new(value))
    }
}

impl<T> Deref for CowBox<T> {
    type Target = T;

    #[inline]
    fn deref(&self) -> &T {
        &self.0
    }
}

impl<T: Clone> DerefMut for CowBox<T> {
    #[inline]
    fn deref_mut(&mut self) -> &mut T {
        Arc::make_mut(&mut self.0)
    }
}

impl<'a, T> IntoIterator for &'a CowBox<T>
where
    &'a T: IntoIterator,
{
    type Item = <&'a T as IntoIterator>::Item;
    type IntoIter = <&'a T as IntoIterator>::IntoIter;

    fn into_iter(self) -> Self::IntoIter {
        (&*self.0).into_iter()
    }
}

/// A leaf and its count of owners fill one of the allocator's size classes.
const LEAF_BYTES: usize = 2048 - 16;
const LEAVES_PER_BRANCH: usize = 127;

type Branch<T> = Arc<[Option<Arc<[T]>>; LEAVES_PER_BRANCH]>;

/// A long array in leaves of 2 kB. The first write after a clone copies one leaf and the way to it.
///
/// Entries start as defaults, and a leaf that was never written takes no memory.
pub struct CowVec<T> {
    branches: CowBox<Vec<Branch<T>>>,
}

impl<T> CowVec<T> {
    const LEAF: usize = if size_of::<T>() < LEAF_BYTES { LEAF_BYTES / size_of::<T>() } else { 1 };

    /// How many entries a branch holds.
    pub(crate) const BRANCH: usize = Self::LEAF * LEAVES_PER_BRANCH;

    /// The entry, unless nothing near it was ever written.
    #[inline]
    pub fn get(&self, index: usize) -> Option<&T> {
        let leaf = index / Self::LEAF;
        let branch = self.branches.get(leaf / LEAVES_PER_BRANCH)?;
        branch[leaf % LEAVES_PER_BRANCH].as_ref()?.get(index % Self::LEAF)
    }
}

impl<T: Clone + Default> CowVec<T> {
    /// Reads the counts of owners that a write to the entry will, to have their memory on its way.
    #[inline]
    pub fn prefetch(&self, index: usize) {
        let leaf = index / Self::LEAF;
        if let Some(branch) = self.branches.get(leaf / LEAVES_PER_BRANCH) {
            let leaf = branch[leaf % LEAVES_PER_BRANCH].as_ref();
            std::hint::black_box((Arc::strong_count(branch), leaf.map(Arc::strong_count)));
        }
    }

    /// The entry, to write to.
    #[inline]
    pub fn entry(&mut self, index: usize) -> &mut T {
        let (leaf, branches) = (index / Self::LEAF, &mut *self.branches);
        if leaf / LEAVES_PER_BRANCH >= branches.len() {
            Self::grow(branches, leaf / LEAVES_PER_BRANCH + 1);
        }
        let branch = Arc::make_mut(&mut branches[leaf / LEAVES_PER_BRANCH]);
        let leaf = branch[leaf % LEAVES_PER_BRANCH].get_or_insert_with(Self::empty_leaf);
        &mut Self::own(leaf)[index % Self::LEAF]
    }

    /// `length` entries, each made in its place by `entry`.
    pub(crate) fn filled(length: usize, entry: impl Fn() -> T) -> Self {
        let leaf = |start: usize| {
            let entry = |index| if index < length { entry() } else { T::default() };
            (start < length).then(|| (start..start + Self::LEAF).map(entry).collect())
        };
        let branch = |start| Arc::new(std::array::from_fn(|at| leaf(start + at * Self::LEAF)));
        let branches: Vec<_> = (0..length).step_by(Self::BRANCH).map(branch).collect();
        Self { branches: branches.into() }
    }

    /// The leaves that were ever written, in order, to write to.
    pub(crate) fn leaves_mut(&mut self) -> impl Iterator<Item = &mut [T]> {
        self.branches.iter_mut().flat_map(Arc::make_mut).flatten().map(Self::own)
    }

    #[inline]
    fn own(leaf: &mut Arc<[T]>) -> &mut [T] {
        if !leaf.is_unique() {
            *leaf = Self::copy(leaf);
        }
        #[expect(clippy::expect_used, reason = "the leaf was made unique just above")]
        Arc::get_mut(leaf).expect("a leaf with one owner")
    }

    /// Puts the entries of `other` from `index` on, which must be the start of a branch.
    pub(crate) fn join_at(&mut self, index: usize, other: &Self) {
        Self::grow(&mut self.branches, index / Self::BRANCH);
        self.branches.extend(other.branches.iter().cloned());
    }

    #[cold]
    fn grow(branches: &mut Vec<Branch<T>>, length: usize) {
        branches.resize(length, Arc::new([const { None }; LEAVES_PER_BRANCH]));
    }

    #[cold]
    fn empty_leaf() -> Arc<[T]> {
        (0..Self::LEAF).map(|_| T::default()).collect()
    }

    #[cold]
    fn copy(leaf: &[T]) -> Arc<[T]> {
        leaf.iter().cloned().collect()
    }
}

impl<T> Default for CowVec<T> {
    fn default() -> Self {
        Self { branches: CowBox::default() }
    }
}

impl<T> Clone for CowVec<T> {
    fn clone(&self) -> Self {
        Self { branches: self.branches.clone() }
    }
}

impl<T: fmt::Debug> fmt::Debug for CowVec<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let leaves = self.branches.iter().flat_map(|branch| branch.iter().flatten());
        f.debug_list().entries(leaves.flat_map(|leaf| leaf.iter())).finish()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_clone_keeps_what_it_held_while_the_original_is_written() {
        let (mut now, mut expected) = (CowVec::<u64>::default(), vec![0; 100_000]);
        let mut kept = Vec::new();
        for step in 1..2000 {
            let at = (step * step * 31 % 100_000) as usize;
            (*now.entry(at), expected[at]) = (step, step);
            kept.extend((step % 500 == 1).then(|| (now.clone(), expected.clone())));
        }
        for (clone, expected) in kept.into_iter().chain([(now, expected)]) {
            assert!((0..100_000).map(|at| clone.get(at).map_or(0, |it| *it)).eq(expected));
        }
    }
}
