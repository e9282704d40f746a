//! The one way in for changes: a batch of edits is planned, made, and then kept or taken back.

use costgraph_engine::{Engine, Key, describe_cycle, name_once};
use costgraph_model::building::Selection;
use costgraph_model::{Change, Estimate, Item, ItemId};

use crate::bill::Bill;
use crate::changes::Changes;
use crate::error::{Error, ErrorKind, Result};
use crate::history::History;
use crate::references::{UnresolvedNames, refers};
use crate::row_log::RowLog;

/// A bill while it is being changed. The inverses go straight onto the undo stack.
pub(crate) struct Batch<'a> {
    bill: &'a mut Bill,
    history: &'a mut History,
    /// The height of the undo stack up to which the engine knows who reads what.
    wired: usize,
    /// The height up to which resources and tasks are known to be in their places.
    checked: usize,
    rows: RowLog,
}

impl Batch<'_> {
    /// Makes all that `plan` asks for as one step of undo, or nothing.
    #[inline]
    pub fn run(
        bill: &mut Bill,
        history: &mut History,
        plan: impl FnOnce(&mut Batch<'_>) -> Result<()>,
    ) -> Result<Changes> {
        let start = history.height();
        let mut batch =
            Batch { bill, history, wired: start, checked: start, rows: RowLog::default() };
        if let Err(error) = plan(&mut batch).and_then(|()| batch.refuse_cycle()) {
            history.take_back(bill, start, &mut RowLog::default());
            Changes::settle(&mut bill.engine, RowLog::default());
            return Err(error);
        }
        batch.history.end_step(start);
        Ok(Changes::settle(&mut batch.bill.engine, batch.rows))
    }

    /// Finds out whether `plan` would be accepted now, and takes back what it made.
    pub fn rehearse(&mut self, plan: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        self.settled()?;
        let (start, rows) = (self.history.height(), std::mem::take(&mut self.rows));
        let outcome = plan(self).and_then(|()| self.refuse_cycle());
        self.history.take_back(self.bill, start, &mut self.rows);
        self.bill.engine.settle();
        (self.wired, self.checked, self.rows) = (start, start, rows);
        outcome
    }

    /// An engine whose readers include all that refer to something now. Some may no longer do so.
    pub fn wired(&mut self) -> &Engine {
        let estimate = self.bill.estimate();
        // Wiring a range costs its length, which a batch of plain lines must not pay for each.
        let may_refer = |inverse: &Change| match *inverse {
            Change::InsertItem(..) | Change::MoveItem(..) => false,
            Change::Element(..) | Change::Assign(..) => false,
            Change::ReplaceItem(id, _) | Change::RemoveItem(id) | Change::RetractItem(id) => {
                estimate.items.get(id).is_some_and(refers)
            }
            _ => true,
        };
        let is_behind = self.inverses_from(self.wired).iter().any(may_refer);
        self.wired = self.history.height();
        if is_behind {
            self.bill.engine.update_readers();
        }
        &self.bill.engine
    }

    /// Who uses each name that led nowhere in the opened estimate.
    pub fn unresolved_names(&self) -> &UnresolvedNames {
        let build =
            || UnresolvedNames::new(self.estimate(), &self.history.baseline(self.estimate()));
        self.history.unresolved_names.get_or_build(build)
    }

    /// Call for a copy, which uses the names that its original does.
    pub fn note_unresolved_names(&mut self, id: ItemId, copy: &Item) {
        if !self.unresolved_names().is_empty()
            && let Some(names) = self.history.unresolved_names.get_mut()
        {
            names.note_item(Key::Item(id), copy);
        }
    }

    /// The estimate, with the changes so far.
    #[inline]
    pub fn estimate(&self) -> &Estimate {
        self.bill.estimate()
    }

    /// The amounts, with the changes so far. This costs a wave, so ask only when they are needed.
    pub fn settled(&mut self) -> Result<&Engine> {
        self.refuse_cycle()?;
        self.bill.engine.settle();
        Ok(&self.bill.engine)
    }

    /// Call before adding many live quantities, to go through the elements only once.
    pub fn expect_selections(&mut self, selections: Vec<Selection>) {
        self.bill.engine.measure_selections(selections);
    }

    /// Makes one change, and those that keep the stored copies of live quantities true.
    #[inline]
    pub fn make(&mut self, change: Change) {
        self.record(change);
        while let Some(changes) = self.bill.engine.outdated_copies() {
            changes.into_iter().for_each(|change| self.record(change));
        }
    }

    /// The changes that would take back all that was made from this height on.
    pub fn inverses_from(&self, height: usize) -> &[Change] {
        self.history.inverses_from(height)
    }

    /// A new rate or quantity on a plain line does not.
    #[inline]
    fn may_concern_work(&self, inverse: &Change) -> bool {
        let Change::ReplaceItem(id, old) = inverse else { return true };
        old.work().is_some() || self.estimate().items.get(*id).is_some_and(|it| it.work().is_some())
    }

    /// Makes one change, and no other.
    #[inline]
    fn record(&mut self, change: Change) {
        if let Some(inverse) = self.bill.apply(change, &mut self.rows) {
            self.history.record(inverse);
        }
    }

    #[inline]
    pub fn refuse_cycle(&mut self) -> Result<()> {
        if self.inverses_from(self.checked).iter().any(|it| self.may_concern_work(it)) {
            self.check_work(self.checked)?;
        }
        self.checked = self.history.height();
        self.bill.engine.closed_cycle().map_or(Ok(()), |mut path| {
            name_once(&mut path, &mut Default::default());
            let hint = "Each of these uses the next. Remove one of the links or references first.";
            Err(self.cycle(&path).with_hint(hint))
        })
    }

    /// The refusal of a cycle in which each member uses the next.
    pub fn cycle(&self, path: &[Key]) -> Error {
        let estimate = self.estimate();
        let cause = format!("this would close a cycle: {}", describe_cycle(estimate, path));
        let members = path.iter().map(|key| key.title(estimate)).collect();
        Error::new(ErrorKind::Cycle, cause).with_cycle(members)
    }
}
