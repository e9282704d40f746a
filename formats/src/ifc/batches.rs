//! Divides decoding into batches for all cores, and counts how far it has come.

use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use costgraph_model::{Item, ItemId, Table};

use crate::{Progress, ReadError, Stage, parallel};

/// Whole parts of a table, so that batches of items are joined without being copied.
pub(super) const BATCH: usize = 3 * Table::<ItemId, Item>::PART;

/// How often each item is visited: for its own record, and for those that it lists.
const PASSES: usize = 2;

/// The progress of decoding.
pub(super) struct Meter<'a> {
    progress: &'a Progress,
    items: usize,
    visits: AtomicUsize,
}

impl<'a> Meter<'a> {
    pub fn new(progress: &'a Progress, items: usize) -> Self {
        Self { progress, items, visits: AtomicUsize::new(0) }
    }

    /// Counts visits to items. With none, it only lets the caller cancel.
    pub fn add(&self, visits: usize) -> Result<(), ReadError> {
        let done = (self.visits.fetch_add(visits, Ordering::Relaxed) + visits) / PASSES;
        self.progress.report(Stage::Decoding, done as u64, self.items as u64)
    }
}

/// Runs `job` on each batch of the indices below `count`.
pub(super) fn in_batches<R: Send>(
    count: usize,
    job: impl Fn(Range<usize>) -> Result<R, ReadError> + Send + Sync,
) -> Result<Vec<R>, ReadError> {
    let starts = (0..count).step_by(BATCH).collect();
    parallel::try_map(starts, |first| job(first..count.min(first + BATCH)))
}
