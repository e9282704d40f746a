//! Trying edits without keeping them, and scenarios side by side.

use std::collections::BTreeMap;

use costgraph_model::edit::ApplyScenario;
use costgraph_model::{Decimal, ItemId, ScheduleId};
use rustc_hash::FxHashMap;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Bill, Item, Trial};
use crate::changes::{Changes, EditReport, ScheduleChange, Totals};
use crate::definitions::find_scenario;
use crate::error::Result;
use crate::figures::text;
use crate::measures::Measures;

/// What a batch of edits would do.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct WhatIf {
    /// What the edit would report.
    #[serde(flatten)]
    pub changes: EditReport,
    /// Each schedule that there would be.
    pub schedules: Vec<ScheduleChange>,
}

/// The estimate as it stands and its scenarios, side by side.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Comparison {
    /// The estimate as it stands, then each scenario.
    pub columns: Vec<ComparisonColumn>,
    /// Each priced schedule, followed by its items.
    pub rows: Vec<ComparisonRow>,
}

/// One column of a comparison.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ComparisonColumn {
    /// The scenario's name. The estimate as it stands has none.
    pub scenario: Option<String>,
    /// Why the scenario no longer applies. It then has no totals.
    pub error: Option<String>,
}

/// A schedule or an item in a comparison.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ComparisonRow {
    /// Its global id.
    pub id: Option<String>,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: String,
    /// 0 for a schedule, 1 for a root, and so on.
    pub depth: u32,
    /// Its total in each column, unless it is broken or not there.
    pub totals: Vec<Option<Decimal>>,
    /// False in each column where it is broken, or leaves out something that is.
    pub complete: Vec<bool>,
    /// The same in each measure other than money.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub measures: BTreeMap<String, ComparedMeasure>,
}

/// One measure of a row in a comparison.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ComparedMeasure {
    /// Its total in each column, unless it is broken or not there.
    pub totals: Vec<Option<Decimal>>,
    /// False in each column where it is broken, or leaves out something that is.
    pub complete: Vec<bool>,
}

impl ComparisonRow {
    fn set(&mut self, column: usize, total: Option<Decimal>, complete: bool, measures: &Measures) {
        (self.totals[column], self.complete[column]) = (total, complete);
        for (name, &total) in &measures.totals {
            let width = self.totals.len();
            let blank = ComparedMeasure { totals: vec![None; width], complete: vec![true; width] };
            let row = self.measures.entry(name.clone()).or_insert(blank);
            (row.totals[column], row.complete[column]) = (total, measures.is_complete(name));
        }
    }
}

type RowKey = (ScheduleId, Option<ItemId>);

/// What `changes` did to the bill, with at most `limit` entries in each list.
pub(crate) fn what_if(
    before: &Bill,
    after: &Bill,
    changes: &Changes,
    limit: Option<usize>,
) -> WhatIf {
    let totals = Totals::of(before);
    let schedules = after.schedules().map(|it| totals.change(it)).collect();
    WhatIf { changes: totals.describe(after, changes, limit), schedules }
}

pub(crate) fn compare_scenarios(
    bill: &Bill,
    trial: Trial<'_>,
    names: &[&str],
    depth: u32,
) -> Result<Comparison> {
    names.iter().try_for_each(|name| find_scenario(bill.estimate(), name).map(drop))?;
    let names: Vec<String> = match names {
        [] => bill.estimate().scenarios.iter().map(|it| it.name.to_string()).collect(),
        names => names.iter().map(|&name| name.to_owned()).collect(),
    };
    let mut table = Table { width: names.len() + 1, depth, ..Table::default() };
    table.fill(bill, 0);
    let mut columns = vec![ComparisonColumn { scenario: None, error: None }];
    for name in names {
        let applied = trial(vec![ApplyScenario::new(name.as_str()).into()]);
        let outcome = applied.map(|bill| table.fill(&bill, columns.len()));
        let error = outcome.err().map(|error| error.to_string());
        columns.push(ComparisonColumn { scenario: Some(name), error });
    }
    Ok(Comparison { columns, rows: table.groups.into_iter().flatten().collect() })
}

#[derive(Default)]
struct Table {
    width: usize,
    depth: u32,
    /// Each row of the estimate as it stands, followed by those that scenarios put below it. The
    /// first group is for what they put above all.
    groups: Vec<Vec<ComparisonRow>>,
    group_of: FxHashMap<RowKey, usize>,
}

impl Table {
    fn fill(&mut self, bill: &Bill, column: usize) {
        self.groups.resize_with(self.groups.len().max(1), Vec::new);
        let mut group = 0;
        for schedule in bill.schedules().filter(|it| it.data.is_priced()) {
            let row = self.row(column, &mut group, (schedule.id(), None), || {
                let code = schedule.code().map(str::to_owned);
                (schedule.global_id().map(str::to_owned), code, schedule.name().to_owned(), 0)
            });
            row.set(column, schedule.total(), schedule.is_complete(), &schedule.measures());
            for (id, depth) in bill.estimate().rows(schedule.id(), self.depth) {
                let Some(item) = Item::new(bill, id) else { continue };
                let row = self.row(column, &mut group, (schedule.id(), Some(id)), || {
                    (Some(item.global_id()), text(item.code()), item.name().to_owned(), depth)
                });
                row.set(column, item.total(), item.is_complete(), &item.measures());
            }
        }
    }

    /// The row for `key`. One that only this column has goes below the `group` last seen.
    fn row(
        &mut self,
        column: usize,
        group: &mut usize,
        key: RowKey,
        heading: impl FnOnce() -> (Option<String>, Option<String>, String, u32),
    ) -> &mut ComparisonRow {
        if let Some(&known) = self.group_of.get(&key) {
            *group = known;
            return &mut self.groups[known][0];
        }
        if column == 0 {
            *group = self.groups.len();
            self.group_of.insert(key, *group);
            self.groups.push(Vec::new());
        }
        let (id, code, name, depth) = heading();
        let (totals, complete) = (vec![None; self.width], vec![true; self.width]);
        let measures = BTreeMap::new();
        self.groups[*group].push_mut(ComparisonRow {
            id,
            code,
            name,
            depth,
            totals,
            complete,
            measures,
        })
    }
}
