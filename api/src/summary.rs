//! What an editor asks for to draw itself: a summary, and all about one item.

use std::collections::BTreeMap;

use costgraph_model::control::Head;
use costgraph_model::{
    Decimal, Diagnostic, Formula, Markup, Quantity, Rounding, ScheduleKind, Settings, Value,
    is_default,
};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::bill::{Bill, Item, Schedule};
use crate::control::{self, ControlReport};
use crate::definitions::{self, Parameter};
use crate::figures::less;
use crate::history::History;
use crate::measures::Measures;
use crate::report::{Row, ScheduleReport};

/// A document without its items. It is cheap enough to ask for after every edit.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct Summary {
    /// Priced schedules, then schedules of rates, then the items that are in none.
    pub schedules: Vec<ScheduleSummary>,
    /// The budgets, the orders and the approvals, where there are any.
    #[serde(flatten)]
    pub control: ControlReport,
    /// What holds for the whole estimate.
    pub settings: Settings,
    /// The named numbers.
    pub parameters: Vec<Parameter>,
    /// The names of the measures other than money, such as kgCO2e.
    #[serde(default)]
    pub measures: Vec<String>,
    /// The names of the scenarios.
    pub scenarios: Vec<String>,
    /// Whether there is something to undo.
    pub can_undo: bool,
    /// Whether there is something to redo.
    pub can_redo: bool,
    /// Whether there are edits that have not been saved.
    pub modified: bool,
    /// A number that grows with every edit, undo and redo.
    pub revision: u64,
}

/// A schedule without its items.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ScheduleSummary {
    /// Its global id. The items that are in no schedule have none, and go by the name.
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
    /// Its total less the one given in `since`, or less zero if that lacks it.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub change: Option<Decimal>,
    /// False if a line of it is broken.
    pub complete: bool,
    /// The parts of the total that have a category.
    pub categories: BTreeMap<String, Decimal>,
    /// Its totals in the measures other than money.
    #[serde(flatten)]
    pub measures: Measures,
    /// How many rows it has.
    pub row_count: usize,
}

/// All about one item.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize, JsonSchema)]
#[non_exhaustive]
pub struct ItemReport {
    /// What the bill prints for it.
    #[serde(flatten)]
    pub row: Row,
    /// Its long text.
    pub description: Option<String>,
    /// The global id of its schedule.
    pub schedule: Option<String>,
    /// The offset of its row there.
    pub offset: Option<usize>,
    /// The global id of the item that it stands under.
    pub parent: Option<String>,
    /// The global id of the sibling above.
    pub previous: Option<String>,
    /// The global id of the sibling below.
    pub next: Option<String>,
    /// The global id of the rate item that it is linked to.
    pub link: Option<String>,
    /// Its rate as it was typed, if it is one number or formula.
    pub rate_text: Option<String>,
    /// Its quantity as it was typed, if it is one number or formula.
    pub quantity_text: Option<String>,
    /// Its own values. A linked line has none in money.
    pub values: Vec<Value>,
    /// Its quantities.
    pub quantities: Vec<Quantity>,
    /// What it is worked out on, if it is a markup.
    pub markup: Option<Markup>,
    /// Its own rounding, in place of the bill's.
    pub rounding: Option<Rounding>,
    /// What is wrong with it.
    pub diagnostics: Vec<Diagnostic>,
}

/// With `since`, earlier totals by schedule id, each schedule has its change.
pub(crate) fn summary(
    bill: &Bill,
    history: &History,
    since: Option<&BTreeMap<String, Decimal>>,
) -> Summary {
    Summary {
        schedules: bill.schedules().map(|it| summarise(it, since)).collect(),
        control: control::control(&bill.engine),
        settings: bill.settings().clone(),
        parameters: definitions::parameters(&bill.engine).collect(),
        measures: bill.measures().iter().map(ToString::to_string).collect(),
        scenarios: bill.estimate().scenarios.iter().map(|it| it.name.to_string()).collect(),
        can_undo: history.can_undo(),
        can_redo: history.can_redo(),
        modified: !history.is_saved(),
        revision: history.revision,
    }
}

fn summarise(schedule: Schedule<'_>, since: Option<&BTreeMap<String, Decimal>>) -> ScheduleSummary {
    let ScheduleReport { id, code, name, kind, head, parent, total, complete, categories, .. } =
        schedule.heading();
    let change = since.and_then(|it| less(total, it.get(id.as_ref().unwrap_or(&name)).copied()));
    let row_count = schedule.row_count();
    ScheduleSummary {
        id,
        code,
        name,
        kind,
        head,
        parent,
        total,
        change,
        complete,
        categories,
        measures: schedule.measures(),
        row_count,
    }
}

impl Item<'_> {
    /// All about the item, as plain data. The first call on a document numbers all its rows.
    pub fn report(&self) -> ItemReport {
        let (estimate, id, schedule) = (self.bill.estimate(), self.id(), self.schedule());
        let global_id = |item| estimate.global_id(item).into();

        ItemReport {
            row: self.row(),
            description: self.description().map(str::to_owned),
            schedule: schedule.and_then(|it| it.global_id()).map(str::to_owned),
            offset: schedule.and_then(|it| it.offset_of(id)),
            parent: estimate.outline.parent(id).map(global_id),
            previous: estimate.outline.previous(id).map(global_id),
            next: estimate.outline.next(id).map(global_id),
            link: self.data.link.map(global_id),
            rate_text: self.rate_text(),
            quantity_text: self.quantity_text(),
            values: self.values(),
            quantities: self.quantities(),
            markup: self.markup().cloned(),
            rounding: self.data.details().rounding,
            diagnostics: self.bill.engine.diagnose_items([id].into_iter()),
        }
    }

    /// Its rate as a formula bar shows it, with today's names, if it is one number or formula.
    pub fn rate_text(&self) -> Option<String> {
        let (estimate, mut prices) = (self.bill.estimate(), self.data.prices());
        let value = estimate.resolve_value(prices.next().filter(|_| prices.next().is_none())?)?;
        let terms = value.terms();
        let expr = value.written(estimate.has_children(self.id()));
        let amount = if let costgraph_model::Expr::Amount(amount) = expr { amount } else { None };
        self.typed(terms.formula.as_ref(), amount).filter(|_| terms.modifiers.is_none())
    }

    /// Its quantity likewise.
    pub fn quantity_text(&self) -> Option<String> {
        let [quantity] = &*self.data.quantities else { return None };
        let quantity = self.bill.estimate().resolve_quantity(quantity)?;
        self.typed(quantity.terms().formula.as_ref(), quantity.amount())
    }

    fn typed(&self, formula: Option<&Formula>, amount: Option<Decimal>) -> Option<String> {
        let formula = formula.map(|formula| self.bill.estimate().named(formula).to_string());
        formula.or_else(|| Some(amount?.to_string()))
    }
}
