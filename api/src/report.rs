//! The priced bill as plain data.

use std::collections::BTreeMap;

use costgraph_model::control::{Classification, Head};
use costgraph_model::{Amounts, Date, Decimal, Diagnostic, ScheduleKind, is_default};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Bill, Item, Schedule};
use crate::control::{self, ControlReport};
use crate::figures::{owned, plain, text};
use crate::measures::Measures;

/// The priced bill.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Report {
    /// The day whose prices apply.
    pub valuation_date: Option<Date>,
    /// The currency of every amount.
    pub currency: Option<String>,
    /// Priced schedules, then schedules of rates, then the items that are in none.
    pub schedules: Vec<ScheduleReport>,
    /// The budgets, the orders and the approvals, where there are any.
    #[serde(flatten)]
    pub control: ControlReport,
    /// What is wrong, errors first.
    pub diagnostics: Vec<Diagnostic>,
}

/// One schedule of a report.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ScheduleReport {
    /// Its global id. The items that are in no schedule have none.
    pub id: Option<String>,
    /// Its number.
    pub code: Option<String>,
    /// Its title.
    pub name: String,
    /// What it is for.
    pub kind: ScheduleKind,
    /// Its status, its dates and the actors behind it, where it has any.
    #[serde(default, skip_serializing_if = "is_default")]
    pub head: Head,
    /// The id of the schedule whose total includes this one's.
    pub parent: Option<String>,
    /// Its total, without any broken lines. A schedule of rates has none.
    pub total: Option<Decimal>,
    /// False if a line of it is broken.
    pub complete: bool,
    /// The parts of the total that have a category.
    pub categories: BTreeMap<String, Decimal>,
    /// Its totals in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
    /// For each of those, the percentage of the money that has no value in it.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    pub uncovered: BTreeMap<String, Decimal>,
    /// Its items, flat and in order.
    pub items: Vec<Row>,
}

/// One item as a bill prints it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Row {
    /// Its global id.
    pub id: String,
    /// Its code.
    pub code: Option<String>,
    /// Its name.
    pub name: String,
    /// How deep it stands. Roots have depth 1.
    pub depth: u32,
    /// What kind of row it is.
    pub kind: RowKind,
    /// The sum of its quantities. A lump sum has none.
    pub quantity: Option<Decimal>,
    /// The unit of the quantity. Without one, what the rate buys, such as `100 m`, or `%`.
    pub unit: Option<String>,
    /// The price of one unit, the lump sum, or a markup's percentage.
    pub rate: Option<Decimal>,
    /// What it comes to, unless it is broken.
    pub total: Option<Decimal>,
    /// False if it is broken, or leaves out something that is.
    pub complete: bool,
    /// The parts of the total that have a category.
    pub categories: BTreeMap<String, Decimal>,
    /// Its totals in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
    /// Its entries in classification systems, where it has any.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub classifications: Vec<Classification>,
}

/// What kind of row an item makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum RowKind {
    /// It has no children.
    Line,
    /// It has children.
    Section,
    /// It is worked out on its siblings.
    Markup,
}

fn by_name<'a>(categories: impl Iterator<Item = (&'a str, Decimal)>) -> BTreeMap<String, Decimal> {
    categories.map(|(name, amount)| (name.to_owned(), amount)).collect()
}

pub(crate) fn report(bill: &Bill, depth: Option<u32>, diagnostics: Vec<Diagnostic>) -> Report {
    Report {
        valuation_date: bill.settings().valuation_date,
        currency: owned(&bill.settings().currency),
        schedules: bill.schedules().map(|schedule| schedule.report(depth)).collect(),
        control: control::control(&bill.engine),
        diagnostics,
    }
}

impl<'a> Schedule<'a> {
    /// This schedule's part of [`Document::report`](crate::Document::report).
    pub fn report(&self, depth: Option<u32>) -> ScheduleReport {
        let (uncovered, items) = (self.uncovered(), self.rows(depth).collect());
        ScheduleReport { uncovered, items, ..self.heading() }
    }

    /// What of its report takes no walk over its items.
    pub(crate) fn heading(&self) -> ScheduleReport {
        ScheduleReport {
            id: self.global_id().map(str::to_owned),
            code: self.code().map(str::to_owned),
            name: self.name().to_owned(),
            kind: self.kind(),
            head: self.head().clone(),
            parent: self.parent().and_then(|parent| parent.global_id()).map(str::to_owned),
            total: self.total(),
            complete: self.is_complete(),
            categories: by_name(self.categories()),
            measures: self.measures(),
            uncovered: BTreeMap::new(),
            items: Vec::new(),
        }
    }

    /// Its rows down to `depth`, or all of them, one at a time.
    pub fn rows(&self, depth: Option<u32>) -> impl Iterator<Item = Row> + use<'a> {
        let bill = self.bill;
        let rows = bill.estimate().rows(self.id(), depth.unwrap_or(u32::MAX));
        rows.filter_map(move |(id, depth)| Some(Item::new(bill, id)?.row_at(depth)))
    }
}

impl Item<'_> {
    /// The item as its own schedule prints it.
    pub fn row(&self) -> Row {
        self.row_at(self.bill.estimate().outline.ancestors(self.id()).count() as u32 + 1)
    }

    pub(crate) fn row_at(&self, depth: u32) -> Row {
        let figures = self.bill.engine.figures(self.id());
        let unit = match (figures.unit, figures.basis) {
            _ if self.data.is_percentage() => text("%"),
            (Some(unit), _) => text(&unit.symbol),
            (None, basis) => basis.map(|basis| basis.to_string()),
        };
        let kind = match self.markup() {
            Some(_) => RowKind::Markup,
            None if self.bill.estimate().has_children(self.id()) => RowKind::Section,
            None => RowKind::Line,
        };
        Row {
            id: self.global_id(),
            code: text(self.code()),
            name: self.name().to_owned(),
            depth,
            kind,
            quantity: figures.quantity.map(plain),
            unit,
            rate: figures.rate.map(plain),
            total: self.total(),
            complete: self.is_complete(),
            categories: by_name(self.categories()),
            measures: self.measures(),
            classifications: self.classifications().to_vec(),
        }
    }
}
