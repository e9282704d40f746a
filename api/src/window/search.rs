//! Finds items by a part of their code or name.

use costgraph_model::{ItemId, ScheduleKind};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Bill, Item, Schedule};
use crate::report::Row;
use crate::rows::{Entry, SearchText};

/// The next few items that hold a text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Found {
    /// The items, in the bill's order.
    pub rows: Vec<FoundRow>,
    /// Whether others follow.
    pub more: bool,
}

/// An item that was found.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct FoundRow {
    /// What the bill prints for it.
    #[serde(flatten)]
    pub row: Row,
    /// The global id of its schedule.
    pub schedule: Option<String>,
}

pub(crate) fn search(
    bill: &Bill,
    text: &str,
    only: Option<Schedule<'_>>,
    after: Option<ItemId>,
    limit: usize,
) -> Found {
    let start = after.and_then(|item| {
        let own = || Item::new(bill, item)?.schedule();
        let schedule = only.filter(|it| it.offset_of(item).is_some()).or_else(own)?;
        Some((schedule.id(), schedule.offset_of(item)? + 1))
    });
    let unlisted = only.filter(|it| it.kind() == ScheduleKind::Resources);
    let schedules = bill.schedules().chain(unlisted);
    let schedules = schedules.skip_while(|it| start.is_some_and(|at| at.0 != it.id()));
    let schedules = schedules.filter(|it| only.is_none_or(|only| only.id() == it.id()));
    let entries = schedules.flat_map(|schedule| {
        let offset = start.filter(|at| at.0 == schedule.id()).map_or(0, |at| at.1);
        // A borrowed item is found once, in its own schedule.
        let own = bill.row_index().count(schedule.id()).saturating_sub(offset);
        let entries = schedule.entries_from(offset).take(only.map_or(own, |_| usize::MAX));
        entries.map(move |entry| (schedule, entry))
    });
    let mut wanted = SearchText::new(text);
    let mut matches = entries.filter(|(_, (item, _))| wanted.is_in_label(bill.estimate(), *item));
    let found = |(schedule, (item, depth)): (Schedule<'_>, Entry)| {
        let schedule = schedule.global_id().map(str::to_owned);
        Some(FoundRow { row: Item::new(bill, item)?.row_at(depth), schedule })
    };
    let rows = matches.by_ref().take(limit).filter_map(found).collect();
    Found { rows, more: matches.next().is_some() }
}
