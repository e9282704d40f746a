//! Indexes that are built on first need.

use std::sync::OnceLock;

use crate::CowBox;

/// An index that is built on first need, for all clones at once. Its owner must call
/// [`Self::get_mut`] or [`Self::clear`] whenever what it indexes changes, which parts it from them.
#[derive(Clone, Debug)]
pub struct Lazy<T>(CowBox<OnceLock<T>>);

impl<T: Clone> Lazy<T> {
    /// The index. Threads that need it together each build one, so that none waits for another.
    #[inline]
    pub fn get_or_build(&self, build: impl FnOnce() -> T) -> &T {
        self.0.get().unwrap_or_else(|| {
            let built = build();
            self.0.get_or_init(|| built)
        })
    }

    /// The index, to keep it in step, if it has been built.
    #[inline]
    pub fn get_mut(&mut self) -> Option<&mut T> {
        self.0.get_mut()
    }

    /// Drops the index.
    #[inline]
    pub fn clear(&mut self) {
        match self.0.unique() {
            Some(index) => _ = index.take(),
            None => *self = Self::default(),
        }
    }
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self(CowBox::default())
    }
}
