//! The engine: a state, and what it takes to bring that up to date.

use std::collections::BTreeSet;
use std::sync::{Mutex, PoisonError};

use costgraph_model::{Estimate, ItemId, Owner, Settings};
use fixedbitset::FixedBitSet;

use crate::db::Db;
use crate::key::Key;
use crate::log::{Log, Movement};
use crate::queue::{Before, Queue};
use crate::selections::SelectionChanges;
use crate::state::State;
use crate::table::Forms;

/// An estimate and all its amounts.
pub struct Engine {
    pub(crate) state: State,
    pub(crate) db: LazyDb,
    pub(crate) changed: Changed,
    pub(crate) queue: Queue,
    pub(crate) forms: Forms,
    pub(crate) log: Log,
    pub(crate) work: Work,
}

/// What the changes since the last wave have left to do.
#[derive(Default)]
pub struct Changed {
    /// Things whose programs or places changed.
    pub stale: Vec<Key>,
    /// Owners whose markups changed.
    pub regroup: BTreeSet<Owner>,
    /// Items that may lead to other resources.
    pub reassigned: BTreeSet<ItemId>,
    /// Things that may no longer need their nodes.
    pub idle: Vec<Key>,
    /// The items that were taken out of their sections' sums.
    pub withdrawn: Vec<(ItemId, Before)>,
    pub is_withdrawn: FixedBitSet,
    /// Absent until a change concerns one.
    pub selections: Option<Box<SelectionChanges>>,
    /// No sum holds anything yet, and every node is going to be evaluated.
    pub is_opening: bool,
}

/// How many things were evaluated. Those that were found up to date are not counted.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Work {
    /// Lines that moved as rows of a table.
    pub rows: usize,
    /// Lines that took the full rules.
    pub lines: usize,
    /// Items with children.
    pub subtotals: usize,
    /// Salsa queries.
    pub queries: usize,
    /// Nodes that were sorted.
    pub sorted: usize,
    /// Selections that a changed element was tried against.
    pub selections: usize,
}

/// Made when a query is first needed. The lock is never taken: it only makes the engine `Sync`.
#[derive(Default)]
pub struct LazyDb(Mutex<Option<Box<Db>>>);

impl LazyDb {
    #[inline]
    pub fn made(&mut self) -> Option<&mut Db> {
        self.0.get_mut().unwrap_or_else(PoisonError::into_inner).as_deref_mut()
    }

    #[inline]
    pub fn get(&mut self, settings: &Settings) -> &mut Db {
        let db = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        db.get_or_insert_with(|| Box::new(Db::new(settings)))
    }
}

impl Engine {
    pub(crate) fn around(state: State) -> Self {
        let (db, changed, queue, forms, log, work) = Default::default();
        Self { state, db, changed, queue, forms, log, work }
    }

    /// A settled engine as it is now. The two share their memory, and either may be changed.
    #[must_use]
    pub fn fork(&self) -> Self {
        Self::around(self.state.clone())
    }

    /// The estimate, as changed so far.
    #[inline]
    pub fn estimate(&self) -> &Estimate {
        &self.state.estimate
    }

    /// The items whose totals differ from what they were at the last call, operands first.
    pub fn take_movements(&mut self) -> Vec<Movement> {
        self.log.take()
    }

    /// The work that was done since the last call.
    pub fn take_work(&mut self) -> Work {
        let sorted = std::mem::take(&mut self.state.graph.order.sorted);
        let queries = self.db.made().map_or(0, Db::take_queries);
        Work { sorted, queries, ..std::mem::take(&mut self.work) }
    }
}
