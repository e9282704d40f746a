//! What an edit did.

use std::collections::BTreeMap;

use costgraph_engine::{Engine, Key, Movement, Work};
use costgraph_model::{Decimal, Diagnostic, ItemId, ScheduleId};
use rustc_hash::{FxHashMap, FxHashSet};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Bill, Schedule};
use crate::control;
use crate::figures::{plain, text};
use crate::measures::{MeasureChange, Measures};
use crate::row_log::{RowChanges, RowLog};

/// What an edit, an undo or a redo did.
#[derive(Clone, Debug, Default)]
pub struct Changes {
    movements: Vec<Movement>,
    pub(crate) work: Work,
    rows: RowChanges,
}

/// An item whose total moved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Changed {
    /// The item.
    pub item: ItemId,
    /// Its total before, unless it was broken or is new.
    pub before: Option<Decimal>,
    /// Its total now, unless it is broken or was removed.
    pub after: Option<Decimal>,
}

/// [`Changes`] with global ids in place of handles, as the `edit` command and request give them.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct EditReport {
    /// Exactly the items whose total moved.
    pub changed: Vec<ChangedItem>,
    /// How many those are in all, if a limit was set on the lists.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub changed_count: Option<usize>,
    /// The schedules whose total moved in a measure other than money.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub measures_moved: Vec<ScheduleChange>,
    /// How many items with children had their subtotal evaluated again.
    pub recomputed: usize,
    /// The ids of the new items.
    pub added: Vec<String>,
    /// The ids of the items that stand elsewhere now, with their children.
    pub moved: Vec<String>,
    /// The ids of the items that are gone.
    pub removed: Vec<String>,
    /// The ids of further rows that may look different, though their totals are the same.
    pub repaint: Vec<String>,
    /// Any row may look different: a setting or a schedule changed, or a limit cut a list of rows.
    pub repaint_all: bool,
    /// What is wrong with the items that the change reached, and with approvals and budgets.
    pub diagnostics: Vec<Diagnostic>,
}

/// An item whose total moved, by id and code.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ChangedItem {
    /// Its global id.
    pub id: String,
    /// Its code.
    pub code: Option<String>,
    /// Its total before, unless it was broken or is new.
    pub before: Option<Decimal>,
    /// Its total now, unless it is broken or was removed.
    pub after: Option<Decimal>,
}

impl Changes {
    /// Brings every amount up to date, and says what moved since the last call.
    #[inline]
    pub(crate) fn settle(engine: &mut Engine, rows: RowLog) -> Self {
        engine.settle();
        let (movements, work) = (engine.take_movements(), engine.take_work());
        Self { movements, work, rows: rows.finish(engine.estimate()) }
    }

    /// Exactly the items whose total moved, in no promised order.
    pub fn changed(&self) -> impl ExactSizeIterator<Item = Changed> + DoubleEndedIterator {
        self.movements.iter().map(|&Movement { item, before, after }| Changed {
            item,
            before: before.map(plain),
            after: after.map(plain),
        })
    }

    /// How many items with children had their subtotal evaluated again.
    pub fn recomputed(&self) -> usize {
        self.work.subtotals
    }

    /// The new items.
    pub fn added(&self) -> &[ItemId] {
        &self.rows.added
    }

    /// The items that were asked to move, and now have another parent or another place among
    /// their siblings. Their children went with them.
    pub fn moved(&self) -> &[ItemId] {
        &self.rows.moved
    }

    /// The items that are gone, children included.
    pub fn removed(&self) -> &[ItemId] {
        &self.rows.removed
    }

    /// Whether a setting or a schedule changed, so that any row may look different.
    pub fn repaint_all(&self) -> bool {
        self.rows.repaint_all
    }
}

pub(crate) fn rows_to_repaint(engine: &Engine, changes: &Changes) -> Vec<ItemId> {
    let (mut reached, mut rows) = (FxHashSet::default(), FxHashSet::default());
    let measures = changes.rows.edited.iter().filter_map(|key| key.item());
    let measures = measures.flat_map(|item| [Key::Quantity(item), Key::Work(item)]);
    let mut waiting: Vec<_> = measures.chain(changes.rows.edited.iter().copied()).collect();
    while let Some(key) = waiting.pop() {
        if reached.insert(key) {
            rows.extend(key.item().filter(|&item| engine.estimate().items.get(item).is_some()));
            waiting.extend(engine.readers_of(key).chain(engine.sink_of(key)));
        }
    }
    for item in changes.movements.iter().map(|it| &it.item).chain(changes.added()) {
        rows.remove(item);
    }
    let mut rows: Vec<_> = rows.into_iter().collect();
    rows.sort_unstable();
    rows
}

/// With at most `limit` entries in each list.
pub(crate) fn describe(engine: &Engine, changes: &Changes, limit: Option<usize>) -> EditReport {
    let (estimate, most) = (engine.estimate(), limit.unwrap_or(usize::MAX));
    let names = |item| match changes.removed().binary_search(&item) {
        Ok(at) => (
            changes.rows.removed_names[at].0.to_string(),
            changes.rows.removed_names[at].1.as_str(),
        ),
        Err(_) => (
            estimate.global_id(item).into(),
            estimate.items.get(item).map_or("", |it| it.label.code()),
        ),
    };
    let ids = |items: &[ItemId]| items.iter().take(most).map(|&item| names(item).0).collect();
    let changed = changes.changed().take(most).map(|Changed { item, before, after }| {
        let (id, code) = names(item);
        ChangedItem { id, code: text(code), before, after }
    });
    let repaint = rows_to_repaint(engine, changes);
    let mut touched: Vec<_> = changes.movements.iter().map(|it| it.item).collect();
    touched.extend(changes.added().iter().chain(&repaint));
    touched.sort_unstable();
    touched.dedup();
    let mut diagnostics = engine.diagnose_items(touched.into_iter());
    diagnostics.extend(control::diagnostics(engine));
    diagnostics.truncate(most);
    let lists = [changes.added(), changes.moved(), changes.removed(), &repaint];
    let is_cut = changes.movements.len() > most || lists.iter().any(|it| it.len() > most);
    EditReport {
        changed: changed.collect(),
        changed_count: limit.map(|_| changes.movements.len()),
        measures_moved: Vec::new(),
        recomputed: changes.recomputed(),
        added: ids(changes.added()),
        moved: ids(changes.moved()),
        removed: ids(changes.removed()),
        repaint: ids(&repaint),
        repaint_all: changes.repaint_all() || is_cut,
        diagnostics,
    }
}

/// A schedule's total now, and with the edits.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ScheduleChange {
    /// Its global id.
    pub id: Option<String>,
    /// Its title.
    pub name: String,
    /// Its total now, unless it is new or a schedule of rates.
    pub before: Option<Decimal>,
    /// Its total with the edits.
    pub after: Option<Decimal>,
    /// False if a line of it would be broken.
    pub complete: bool,
    /// Its totals in the measures other than money.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, MeasureChange>,
}

impl ScheduleChange {
    pub(crate) fn moves_a_measure(&self) -> bool {
        self.measures.values().any(|it| it.before != it.after)
    }
}

/// The schedules' totals at one moment.
#[derive(Default)]
pub(crate) struct Totals(FxHashMap<ScheduleId, (Option<Decimal>, Measures)>);

impl Totals {
    pub fn of(bill: &Bill) -> Self {
        Self(bill.schedules().map(|it| (it.id(), (it.total(), it.measures()))).collect())
    }

    /// From this moment to `schedule` as it is.
    pub fn change(&self, schedule: Schedule<'_>) -> ScheduleChange {
        let (before, measures) = self.0.get(&schedule.id()).cloned().unwrap_or_default();
        ScheduleChange {
            id: schedule.global_id().map(str::to_owned),
            name: schedule.name().to_owned(),
            before,
            after: schedule.total(),
            complete: schedule.is_complete(),
            measures: schedule.measures().since(&measures),
        }
    }

    /// As [`describe`], with the measures that have moved since this moment.
    pub fn describe(&self, bill: &Bill, changes: &Changes, limit: Option<usize>) -> EditReport {
        let schedules =
            bill.schedules().filter(|_| bill.engine.has_measures()).map(|it| self.change(it));
        let measures_moved = schedules.filter(ScheduleChange::moves_a_measure).collect();
        EditReport { measures_moved, ..describe(&bill.engine, changes, limit) }
    }
}
