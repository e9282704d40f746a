//! What a document is made of.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use costgraph_model::{CowBox, Estimate};

use crate::bill::Bill;
use crate::files::Files;
use crate::history::History;
use crate::open::Opened;
use crate::origin::Origin;

/// An open estimate, with all its amounts current.
///
/// It is `Send` and `Sync`. To read on one thread while another edits, take a [`Self::snapshot`].
pub struct Document {
    pub(crate) bill: Bill,
    pub(crate) history: History,
    pub(crate) origin: Arc<Origin>,
    pub(super) files: CowBox<Files>,
}

/// A document as it was at one moment. It answers every question that takes `&Document`, on any
/// thread, and no edit reaches it or waits for it.
#[derive(Clone, Debug)]
pub struct Snapshot(Arc<Document>);

impl Deref for Snapshot {
    type Target = Document;

    fn deref(&self) -> &Document {
        &self.0
    }
}

impl Document {
    /// The document as it is now, to read while edits go on. Its cost does not depend on the size
    /// of the bill or of the history: the two share all memory that no edit has written since.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let (snapshot, before) = (document.snapshot(), document.total()?);
    /// let reader = std::thread::spawn(move || snapshot.total());
    /// document.set_rate("1.1", 25)?;
    /// assert_eq!(reader.join().unwrap()?, before);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn snapshot(&self) -> Snapshot {
        Snapshot(Arc::new(self.fork()))
    }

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
