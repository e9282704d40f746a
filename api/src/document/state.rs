//! What a document is made of.

use std::fmt;
use std::sync::Arc;

use costgraph_model::{CowBox, Estimate};

use crate::bill::Bill;
use crate::files::Files;
use crate::history::History;
use crate::open::Opened;
use crate::origin::Origin;

/// An open estimate, with all its amounts current.
///
/// It is `Send` and `Sync`: behind a `RwLock`, one thread can draw rows while another edits.
pub struct Document {
    pub(crate) bill: Bill,
    pub(crate) history: History,
    pub(crate) origin: Arc<Origin>,
    pub(super) files: CowBox<Files>,
}

impl Document {
    pub(crate) fn from_estimate(estimate: Estimate) -> Self {
        let (origin, files) = Default::default();
        Self::from_opened(Opened { bill: Bill::new(estimate), origin, files })
    }

    pub(super) fn from_opened(Opened { bill, origin, files }: Opened) -> Self {
        Self { bill, history: History::default(), origin: origin.into(), files: files.into() }
    }

    /// The same document, which shares its memory and none of its future.
    pub(super) fn fork(&self) -> Self {
        let (history, origin, files) =
            (self.history.clone(), self.origin.clone(), self.files.clone());
        Self { bill: self.bill.fork(), history, origin, files }
    }
}

impl Default for Document {
    fn default() -> Self {
        Self::new()
    }
}

impl fmt::Debug for Document {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let schedules: Vec<_> = self.schedules().collect();
        f.debug_struct("Document")
            .field("path", &self.path())
            .field("schedules", &schedules)
            .finish()
    }
}
