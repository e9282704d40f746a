//! Undo, redo and transactions: the inverses of all changes, in steps.

use costgraph_model::{Baseline, Change, Estimate, Lazy};

use crate::bill::Bill;
use crate::changes::Changes;
use crate::error::{Error, Result};
use crate::references::UnresolvedNames;
use crate::row_log::RowLog;
use crate::stack::Stack;

/// Changes in steps. One stack holds them all, so that an edit allocates nothing of its own.
#[derive(Clone, Default)]
struct Steps {
    changes: Stack<Change>,
    /// Where each step begins.
    starts: Stack<usize>,
}

#[derive(Clone, Default)]
pub(crate) struct History {
    undo: Steps,
    redo: Steps,
    /// The transactions that are open, outermost first.
    transactions: Vec<Transaction>,
    /// How many edits, undos and redos there have been.
    pub revision: u64,
    /// Who uses each name that led nowhere in the opened estimate, once an edit has asked.
    pub unresolved_names: Lazy<UnresolvedNames>,
    /// How many changes there were to undo at the last save.
    saved_changes: usize,
    /// Set if neither undo nor redo leads to what was saved.
    has_left_saved: bool,
}

/// The history as a transaction found it.
#[derive(Clone)]
struct Transaction {
    /// How many steps could be undone, and how many changes.
    steps: usize,
    height: usize,
    /// What could be redone, which it can again after a rollback.
    redo: Steps,
}

impl Steps {
    /// Makes the changes from `start` on, last first, and hands over their inverses.
    fn make_from(
        &mut self,
        start: usize,
        bill: &mut Bill,
        rows: &mut RowLog,
        mut keep: impl FnMut(Change),
    ) {
        for _ in start..self.changes.len() {
            self.changes.pop().and_then(|it| bill.apply(it, rows)).into_iter().for_each(&mut keep);
        }
    }

    /// Makes the last step, and puts its inverse on `other`.
    fn replay(&mut self, other: &mut Self, bill: &mut Bill, verb: &str) -> Result<Changes> {
        let (start, mut rows) = (self.starts.pop(), RowLog::default());
        let start = start.ok_or_else(|| Error::refused(format!("there is nothing to {verb}")))?;
        other.starts.push(other.changes.len());
        self.make_from(start, bill, &mut rows, |inverse| other.changes.push(inverse));
        Ok(Changes::settle(&mut bill.engine, rows))
    }
}

impl History {
    /// How many changes there are to undo.
    #[inline]
    pub fn height(&self) -> usize {
        self.undo.changes.len()
    }

    #[inline]
    pub fn record(&mut self, inverse: Change) {
        self.undo.changes.push(inverse);
    }

    /// The inverses that the present batch has recorded from this height on.
    #[inline]
    pub fn inverses_from(&self, height: usize) -> &[Change] {
        self.undo.changes.since(height)
    }

    /// Makes the inverses from `start` on into one step. What was undone can then not be redone.
    #[inline]
    pub fn end_step(&mut self, start: usize) {
        self.has_left_saved |= start < self.saved_changes;
        self.undo.starts.push(start);
        if self.can_redo() {
            self.redo.changes.truncate(0);
            self.redo.starts.truncate(0);
        }
        self.revision += 1;
    }

    /// Makes the inverses from `start` on, and forgets them.
    pub fn take_back(&mut self, bill: &mut Bill, start: usize, rows: &mut RowLog) {
        self.undo.make_from(start, bill, rows, drop);
    }

    pub fn undo(&mut self, bill: &mut Bill) -> Result<Changes> {
        self.refuse_in_transaction("undo")?;
        self.undo.replay(&mut self.redo, bill, "undo").inspect(|_| self.revision += 1)
    }

    pub fn redo(&mut self, bill: &mut Bill) -> Result<Changes> {
        self.refuse_in_transaction("redo")?;
        self.redo.replay(&mut self.undo, bill, "redo").inspect(|_| self.revision += 1)
    }

    pub fn can_undo(&self) -> bool {
        self.undo.starts.len() > 0 && !self.in_transaction()
    }

    #[inline]
    pub fn can_redo(&self) -> bool {
        self.redo.starts.len() > 0
    }

    pub fn begin(&mut self) {
        let (steps, height) = (self.undo.starts.len(), self.height());
        self.transactions.push(Transaction { steps, height, redo: std::mem::take(&mut self.redo) });
    }

    pub fn commit(&mut self) -> Result<()> {
        let Transaction { steps, redo, .. } = self.close()?;
        if self.undo.starts.len() == steps {
            self.redo = redo;
        }
        self.undo.starts.truncate(steps + 1);
        Ok(())
    }

    pub fn roll_back(&mut self, bill: &mut Bill) -> Result<Changes> {
        let (Transaction { steps, height, redo }, mut rows) = (self.close()?, RowLog::default());
        self.take_back(bill, height, &mut rows);
        self.has_left_saved |= self.undo.starts.len() > steps && height < self.saved_changes;
        self.undo.starts.truncate(steps);
        self.redo = redo;
        self.revision += 1;
        Ok(Changes::settle(&mut bill.engine, rows))
    }

    pub fn in_transaction(&self) -> bool {
        !self.transactions.is_empty()
    }

    fn close(&mut self) -> Result<Transaction> {
        self.transactions.pop().ok_or_else(|| Error::refused("no transaction is open"))
    }

    fn refuse_in_transaction(&self, verb: &str) -> Result<()> {
        if self.in_transaction() {
            let error = Error::refused(format!("cannot {verb} while a transaction is open"));
            return Err(error.with_hint("Commit it or roll it back first."));
        }
        Ok(())
    }

    pub fn mark_saved(&mut self) {
        (self.saved_changes, self.has_left_saved) = (self.height(), false);
    }

    /// Whether the estimate is the one that was last saved, or else opened.
    pub fn is_saved(&self) -> bool {
        !self.has_left_saved && self.height() == self.saved_changes
    }

    /// What differs between the estimate that was opened and the one that is there `now`.
    pub fn baseline(&self, now: &Estimate) -> Baseline<'_> {
        Baseline::new(now, self.undo.changes.iter())
    }
}
