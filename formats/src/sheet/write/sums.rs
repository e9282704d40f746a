//! References to cells, and the sums that subtotals and markups are made of.

use std::ops::Range;

use costgraph_model::{Markup, ModifierBasis};

use super::Kind;
use super::page::TOP_ROWS;
use super::plan::{Column, Plan, Runs, Spot, Subject};

/// A markup whose base is in more pieces than this gets no formula.
const MOST_RUNS: usize = 50;

/// Spells the formulas of one sheet.
#[derive(Clone, Copy)]
pub struct Pen<'a> {
    pub plan: &'a Plan<'a>,
    /// The sheet that they stand in. The summary is none of the plan's.
    pub sheet: Option<usize>,
}

impl Pen<'_> {
    pub fn cell(self, (sheet, slot): Spot, column: Column) -> String {
        self.range(sheet, &(slot..slot + 1), column)
    }

    pub fn call(self, function: &str, arguments: &[&str]) -> String {
        let separator = if self.plan.kind == Kind::Ods { ";" } else { "," };
        format!("{function}({})", arguments.join(separator))
    }

    pub fn round(self, formula: String, places: Option<u8>) -> String {
        match places {
            Some(places) => self.call("ROUND", &[&formula, &places.to_string()]),
            None => formula,
        }
    }

    /// The sum across one row.
    pub fn across(self, slot: usize, first: Column, last: Column) -> String {
        let [first, last] = [first, last].map(|it| (self.plan.letters(it), row_number(slot)));
        format!("SUM({})", self.area("", first, last))
    }

    /// The sum of the rows under `spot`.
    pub fn children(self, (sheet, at): Spot, column: Column) -> String {
        let slot = &self.plan.sheets[sheet].slots[at];
        self.siblings(sheet, &(at + 1..slot.end), Some(at), column)
    }

    /// The sum of a sheet's top rows.
    pub fn roots(self, sheet: usize, column: Column) -> String {
        self.siblings(sheet, &(0..self.plan.total_of(sheet).1), None, column)
    }

    /// The sum of those of `slots` that stand directly under `parent`.
    pub fn siblings(
        self,
        sheet: usize,
        slots: &Range<usize>,
        parent: Option<usize>,
        column: Column,
    ) -> String {
        let (rows, amounts) = (&self.plan.sheets[sheet], self.range(sheet, slots, column));
        let parent = parent.map(|it| &rows.slots[it]);
        if parent.map_or(rows.is_flat, |it| it.is_flat) {
            return format!("SUM({amounts})");
        }
        let level = (parent.map_or(0, |it| it.depth) + 1).to_string();
        self.call("SUMIF", &[&self.range(sheet, slots, Column::Level), &level, &amounts])
    }

    /// What the markup at `spot` takes its percentage of.
    pub fn marked_up(self, spot: Spot, markup: &Markup) -> Option<String> {
        let column = match &markup.of_category {
            Some(name) => Column::Share(self.plan.category(name)?),
            None => Column::Amount,
        };
        self.base_of(spot, markup.on, column)
    }

    /// The base or the running total of the markup at `spot`, in one column.
    pub fn base_of(self, (sheet, at): Spot, on: ModifierBasis, column: Column) -> Option<String> {
        let parent = self.plan.sheets[sheet].slots[at].parent;
        let mut bases = self.plan.bases.borrow_mut();
        let base = bases.entry((sheet, parent)).or_insert_with(|| self.base(sheet, parent));
        let mut runs = Some(&*base).filter(|it| it.len() <= MOST_RUNS)?.clone();
        if on == ModifierBasis::Running {
            runs.retain(|run| run.start > at);
            runs.insert(0, parent.map_or(0, |it| it + 1)..at);
        }
        let runs = runs.iter().filter(|run| !run.is_empty());
        let sums: Vec<_> = runs.map(|run| self.siblings(sheet, run, parent, column)).collect();
        Some(match sums.as_slice() {
            [] => "0".to_owned(),
            [only] => only.clone(),
            _ => format!("({})", sums.join("+")),
        })
    }

    fn base(self, sheet: usize, parent: Option<usize>) -> Runs {
        let (slots, mut runs) = (&self.plan.sheets[sheet].slots, Runs::new());
        let (mut at, end) = parent.map_or((0, slots.len()), |it| (it + 1, slots[it].end));
        while let Some(slot) = slots[..end].get(at) {
            let Subject::Item(id) = slot.subject else { break };
            match runs.last_mut() {
                _ if self.plan.estimate.items.get(id).is_some_and(|it| it.is_markup()) => {}
                Some(run) if run.end == at => run.end = slot.end,
                _ => runs.push(at..slot.end),
            }
            at = slot.end;
        }
        runs
    }

    fn range(self, sheet: usize, slots: &Range<usize>, column: Column) -> String {
        let name = if self.sheet == Some(sheet) { "" } else { &self.plan.sheets[sheet].name };
        let letters = self.plan.letters(column);
        self.area(name, (letters, row_number(slots.start)), (letters, row_number(slots.end - 1)))
    }

    /// From one cell to another, each by its letters and its number, of this sheet or a named one.
    pub fn area(self, sheet: &str, first: (&str, usize), last: (&str, usize)) -> String {
        let dot = if self.plan.kind == Kind::Ods { "." } else { "" };
        let mut area = format!("{dot}{}{}", first.0, first.1);
        if first != last {
            area = format!("{area}:{dot}{}{}", last.0, last.1);
        }
        match (self.plan.kind, sheet) {
            (Kind::Ods, "") => format!("[{area}]"),
            (Kind::Ods, _) => format!("[$'{sheet}'{area}]"),
            (_, "") => area,
            _ => format!("'{sheet}'!{area}"),
        }
    }
}

/// As a spreadsheet counts.
fn row_number(slot: usize) -> usize {
    slot + TOP_ROWS as usize + 1
}
