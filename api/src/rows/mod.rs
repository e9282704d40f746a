//! The rows of each schedule in order, and those of the last few views.

mod cache;
mod index;
mod view;

use costgraph_model::{Change, Estimate, Lazy};

pub(crate) use self::cache::Listing;
use self::cache::ViewCache;
pub(crate) use self::index::{Entry, RowIndex};
pub use self::view::{Filter, View};
pub(crate) use self::view::{SearchText, Selection};

/// What is kept so that a window of rows costs what it returns. A clone shares it.
#[derive(Clone, Default)]
pub(crate) struct Rows {
    /// Built when rows are first asked for, and kept up to date from then on.
    index: Lazy<RowIndex>,
    pub views: ViewCache,
}

impl Rows {
    pub fn index(&self, estimate: &Estimate) -> &RowIndex {
        self.index.get_or_build(|| RowIndex::new(estimate))
    }

    /// Follows the change that `inverse` would take back.
    #[inline]
    pub fn follow(&mut self, estimate: &Estimate, inverse: &Change) {
        self.views.follow(estimate, inverse);
        if RowIndex::is_moved_by(inverse)
            && let Some(index) = self.index.get_mut()
        {
            index.follow(&estimate.outline, inverse);
        }
    }
}
