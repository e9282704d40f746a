//! The rows of the last few views, kept until a change can have altered them.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use costgraph_model::{Change, Estimate, Id, ItemId, ScheduleId};

use super::index::{Entry, RowIndex};
use super::view::Selection;

/// Enough for a few tabs. Each takes up to 12 bytes a row.
const KEPT_VIEWS: usize = 4;

/// Clones share the listings, so only one of them may go on to follow changes.
#[derive(Clone, Default)]
pub(crate) struct ViewCache {
    /// How many changes there have been.
    changes: u64,
    /// The number of the last change to the order of the rows.
    order: u64,
    /// The number of the last change to their order, codes or names.
    labels: u64,
    /// The most recently used comes first. No edit takes the lock, and no rows are listed under it.
    kept: Arc<Mutex<VecDeque<Arc<Listing>>>>,
}

/// The visible rows of one view.
pub(crate) struct Listing {
    schedule: ScheduleId,
    pub selection: Selection,
    version: u64,
    pub rows: Vec<Entry>,
    /// By item.
    offsets: OnceLock<Vec<u32>>,
}

impl ViewCache {
    /// Follows the change that `inverse` would take back.
    #[inline]
    pub fn follow(&mut self, estimate: &Estimate, inverse: &Change) {
        self.changes += 1;
        // A changed schedule may borrow other rows.
        if RowIndex::is_moved_by(inverse) || matches!(inverse, Change::Schedule(..)) {
            (self.order, self.labels) = (self.changes, self.changes);
        } else if let Change::ReplaceItem(id, old) = inverse
            && estimate.items.get(*id).is_none_or(|new| new.label != old.label)
        {
            self.labels = self.changes;
        }
    }

    /// The rows of a view, from `list` unless they are kept.
    pub fn listing(
        &self,
        schedule: ScheduleId,
        selection: Selection,
        list: impl FnOnce(&Selection) -> Vec<Entry>,
    ) -> Arc<Listing> {
        let version = match &selection {
            Selection::Folded { .. } => self.order,
            Selection::Filtered(filter) if filter.reads_amounts() => self.changes,
            Selection::Filtered(_) => self.labels,
        };
        let kept = || self.kept.lock().unwrap_or_else(PoisonError::into_inner);
        let is_of =
            |it: &Listing, selection: &_| it.schedule == schedule && it.selection == *selection;
        let known =
            kept().iter().find(|it| it.version == version && is_of(it, &selection)).cloned();
        let listing = known.unwrap_or_else(|| {
            let (rows, offsets) = (list(&selection), OnceLock::new());
            Arc::new(Listing { schedule, selection, version, rows, offsets })
        });
        let mut kept = kept();
        kept.retain(|it| !is_of(it, &listing.selection));
        kept.truncate(KEPT_VIEWS - 1);
        kept.push_front(listing.clone());
        listing
    }
}

impl Listing {
    pub fn offset_of(&self, item: ItemId) -> Option<usize> {
        let offsets = self.offsets.get_or_init(|| {
            let bound = self.rows.iter().map(|row| row.0.index() + 1).max();
            let mut offsets = vec![0; bound.unwrap_or_default()];
            self.rows.iter().zip(0..).for_each(|(row, offset)| offsets[row.0.index()] = offset);
            offsets
        });
        let offset = *offsets.get(item.index())? as usize;
        (self.rows[offset].0 == item).then_some(offset)
    }
}
