//! Editing a document, undoing, and trying edits without keeping them.

use costgraph_model::edit::{Entry, SetQuantity, SetRate};
use costgraph_model::{Edit, ItemId, Ref};

use super::state::Document;
use crate::batch::Batch;
use crate::bill::Bill;
use crate::building::Generated;
use crate::changes::{self, Changes, EditReport};
use crate::error::{Error, Result};
use crate::plan;
use crate::what_if::{self, Comparison, WhatIf};

impl Document {
    /// Makes all of `edits`, in order, as one step of undo.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let skips = edit::AddItem::new().parent("1").code("1.4").quantity(4).rate(300);
    /// document.edit([Edit::from(skips), edit::RemoveItem::new("1.3").into()])?;
    /// assert_eq!(document.item("1")?.total(), Some(Decimal::from(10_850)));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If one of them is refused, or together they would close a cycle. Nothing has then changed.
    pub fn edit(&mut self, edits: impl IntoIterator<Item = impl Into<Edit>>) -> Result<Changes> {
        Batch::run(&mut self.bill, &mut self.history, |batch| batch.plan_all(edits))
    }

    /// Sets an item's rate to a number or a formula. See [`SetRate`].
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// document.set_rate("1.1", "20 * 1.1")?;
    /// assert_eq!(document.item("1.1")?.rate(), Some(Decimal::from(22)));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::edit`].
    pub fn set_rate(
        &mut self,
        item: impl Into<Ref<ItemId>>,
        rate: impl Into<Entry>,
    ) -> Result<Changes> {
        self.edit([SetRate::new(item, rate)])
    }

    /// Replaces an item's quantities with one number or formula. See [`SetQuantity`].
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// document.set_quantity("6.2", "quantity(6.1)")?;
    /// document.set_quantity("6.1", 600)?;
    /// assert_eq!(document.item("6.2")?.quantity(), Some(Decimal::from(600)));
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::edit`].
    pub fn set_quantity(
        &mut self,
        item: impl Into<Ref<ItemId>>,
        quantity: impl Into<Entry>,
    ) -> Result<Changes> {
        self.edit([SetQuantity::new(item, quantity)])
    }

    /// Takes back the last batch of edits.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let before = document.total()?;
    /// document.set_rate("1.1", 25)?;
    /// document.undo()?;
    /// assert_eq!(document.total()?, before);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is none, or a transaction is open.
    pub fn undo(&mut self) -> Result<Changes> {
        self.history.undo(&mut self.bill)
    }

    /// Makes again the batch that was last undone.
    ///
    /// # Errors
    /// If there is none, an edit has been made since, or a transaction is open.
    pub fn redo(&mut self) -> Result<Changes> {
        self.history.redo(&mut self.bill)
    }

    /// Whether [`Self::undo`] has something to take back.
    pub fn can_undo(&self) -> bool {
        self.history.can_undo()
    }

    /// Whether [`Self::redo`] has something to make again.
    pub fn can_redo(&self) -> bool {
        self.history.can_redo()
    }

    /// A number that grows with every edit, undo, redo and rollback.
    pub fn revision(&self) -> u64 {
        self.history.revision
    }

    /// Runs `work` as one step of undo, and takes back all that it did if it fails.
    ///
    /// ```
    /// # use costgraph::{Decimal, Document, edit::AddItem};
    /// let mut document = Document::new();
    /// document.transaction(|document| {
    ///     document.edit([AddItem::new().code("1").rate(900)])?;
    ///     let tenth = document.total()? / Decimal::TEN;
    ///     document.edit([AddItem::new().code("2").rate(tenth)])
    /// })?;
    /// assert_eq!(document.undo()?.removed().len(), 2);
    /// # Ok::<(), costgraph::Error>(())
    /// ```
    ///
    /// # Errors
    /// Those of `work`.
    pub fn transaction<T, E: From<Error>>(
        &mut self,
        work: impl FnOnce(&mut Self) -> Result<T, E>,
    ) -> Result<T, E> {
        self.begin_transaction();
        let outcome = work(self);
        match outcome {
            Ok(_) => self.commit_transaction()?,
            Err(_) => _ = self.roll_back_transaction()?,
        }
        outcome
    }

    /// Opens a transaction, for callers that cannot pass [`Self::transaction`] a closure. Edits
    /// take effect at once, and can be read. Transactions nest.
    pub fn begin_transaction(&mut self) {
        self.history.begin();
    }

    /// Closes the innermost transaction, and makes its edits one step of undo.
    ///
    /// # Errors
    /// If none is open.
    pub fn commit_transaction(&mut self) -> Result<()> {
        self.history.commit()
    }

    /// Closes the innermost transaction, and leaves the document, undo and redo as it found them.
    ///
    /// # Errors
    /// If none is open.
    pub fn roll_back_transaction(&mut self) -> Result<Changes> {
        self.history.roll_back(&mut self.bill)
    }

    /// Whether a transaction is open.
    pub fn in_transaction(&self) -> bool {
        self.history.in_transaction()
    }

    /// The rows whose text, quantity, rate, categories or completeness the changes that were just
    /// made may have altered, apart from those that are new or whose total moved.
    pub fn rows_to_repaint(&self, changes: &Changes) -> Vec<ItemId> {
        changes::rows_to_repaint(&self.bill.engine, changes)
    }

    /// The changes that were just made, by global id and code, with the diagnostics that they bring.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let changes = document.set_rate("1.1", 25)?;
    /// assert_eq!(document.describe(&changes).changed[0].code.as_deref(), Some("1.1"));
    /// # Ok::<(), Error>(())
    /// ```
    pub fn describe(&self, changes: &Changes) -> EditReport {
        changes::describe(&self.bill.engine, changes, None)
    }

    /// As [`Self::describe`], with the measures that have moved since `earlier`, a snapshot from
    /// before the edit. An edit does not note those itself, so that it stays quick.
    pub fn describe_since(&self, earlier: &Self, changes: &Changes) -> EditReport {
        changes::Totals::of(&earlier.bill).describe(&self.bill, changes, None)
    }

    /// Shows `read` the document as `edits` would leave it, and the changes. Nothing is kept.
    ///
    /// # Errors
    /// As [`Self::edit`].
    pub fn preview<T>(
        &self,
        edits: impl IntoIterator<Item = impl Into<Edit>>,
        read: impl FnOnce(&Self, &Changes) -> T,
    ) -> Result<T> {
        self.edited(edits).map(|(document, changes)| read(&document, &changes))
    }

    /// What `edits` would change, and the totals that they would lead to. Nothing is kept.
    ///
    /// ```
    /// # use costgraph::*;
    /// # let mut document = Document::open("../examples/house.ifc")?;
    /// let outcome = document.what_if([edit::SetRate::new("L2", 50)])?;
    /// assert!(outcome.schedules[0].after > outcome.schedules[0].before);
    /// assert!(!document.can_undo());
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`Self::edit`].
    pub fn what_if(&self, edits: impl IntoIterator<Item = impl Into<Edit>>) -> Result<WhatIf> {
        self.preview(edits, |after, changes| {
            what_if::what_if(&self.bill, &after.bill, changes, None)
        })
    }

    /// Prices the scenarios named, or with no names all of them, down to `depth`. At depth 0 the
    /// rows are the schedules alone.
    ///
    /// # Errors
    /// If a name is unknown. A scenario that no longer applies only spoils its own column.
    pub fn compare_scenarios(&self, names: &[&str], depth: u32) -> Result<Comparison> {
        what_if::compare_scenarios(&self.bill, &|edits| self.trial(edits), names, depth)
    }

    /// Adds a bill of this document's elements, as one step of undo. Each line is linked to its
    /// rate, and its quantity follows its elements.
    ///
    /// A rate is used if it has a live quantity, or if types are assigned to it and its quantity
    /// is named after theirs. The rates are copied from `rates` at their present amounts, or with
    /// `None` are those of this document's schedules of rates.
    ///
    /// # Errors
    /// If no rate finds an element.
    pub fn generate_bill(&mut self, rates: Option<&Document>) -> Result<Generated> {
        plan::generate_bill(&mut self.bill, &mut self.history, rates.map(|it| &it.bill))
    }

    /// A fork that has had `edits`.
    pub(crate) fn edited(
        &self,
        edits: impl IntoIterator<Item = impl Into<Edit>>,
    ) -> Result<(Self, Changes)> {
        let mut fork = self.fork();
        // Its changes must not pass for ours in the views that we keep.
        fork.bill.rows.views = Default::default();
        fork.edit(edits).map(|changes| (fork, changes))
    }

    pub(super) fn trial(&self, edits: Vec<Edit>) -> Result<Bill> {
        Ok(self.edited(edits)?.0.bill)
    }
}
