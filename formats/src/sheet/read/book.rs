//! Joins the bills of all sheets into one estimate.

use std::hash::BuildHasher;
use std::ops::ControlFlow;

use costgraph_model::limits::LISTED_NOTES;
use costgraph_model::{
    Code, Diagnostic, Estimate, Fault, Id, IdSeed, Item, ItemId, Label, Owner, Quota, Schedule,
    ScheduleKind, Text,
};
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::bill::{Bill, Remarks, Shape, Sorter};
use super::cells::Lines;
use super::grid::Grid;
use super::header::{Header, Layout};
use super::links::{self, Link};
use super::measure::{self, Query};
use super::overrides::Overrides;
use super::{
    ColumnUse, Options, Origin, Scope, SheetUse, Source, Stated, adjusters, figure, rounding,
};
use crate::sheet::tags::Stamp;
use crate::{Progress, ReadError, Stage};

/// How many rows are read between two reports of progress.
const PROGRESS_STEP: usize = 1 << 15;

/// How often a sheet is read, while its totals show rows to be misread.
const MOST_PASSES: usize = 4;

pub struct Book<'a> {
    pub options: &'a Options<'a>,
    pub source: Source,
    pub bills: Vec<Bill>,
    pub estimate: Estimate,
    links: Vec<(ItemId, Link)>,
    queries: Vec<(ItemId, Query)>,
    /// Items by the hashes of their global ids.
    ids: FxHashMap<u64, ItemId>,
    currency: Option<String>,
    /// The global ids of schedules, and of those that are part of them.
    parents: Vec<(Text, Text)>,
    warned: Quota<LISTED_NOTES>,
}

impl<'a> Book<'a> {
    pub fn new(seed: IdSeed, options: &'a Options<'a>) -> Self {
        let (source, bills, links, queries, ids, currency, parents, warned) = Default::default();
        let mut estimate = Estimate::default();
        estimate.id_seed = seed;
        Self { options, source, bills, estimate, links, queries, ids, currency, parents, warned }
    }

    /// Reads the rows of one sheet.
    pub fn add(
        &mut self,
        grid: &dyn Grid,
        header: &Header,
        as_rates: bool,
        progress: &Progress,
    ) -> Result<(), ReadError> {
        let is_rates = as_rates || header.is_price_list();
        let kind = if is_rates { ScheduleKind::Rates } else { ScheduleKind::Estimate };
        let mut schedule = Schedule::new(grid.name().unwrap_or(self.options.name), kind);
        if let Some(stamp) = &header.stamp {
            self.adopt(stamp, &mut schedule);
        } else if header.layout == Layout::Export {
            let place =
                super::source::place(grid.name(), header.row, header.column(super::Role::Kind));
            let message = format!(
                "{place}: its title has been changed, so the bill's name, currency and rounding are lost"
            );
            self.warn(Code::DoubtfulRow, header.row, None, message);
        }
        let sheet = self.source.sheets.len() as u32;
        let currency = self.currency.take().or(header.currency.map(str::to_owned));
        let settled = (!header.adjusters.is_empty())
            .then(|| adjusters::settle(&Lines::new(grid, header, self.options.decimal_mark)));
        let header = settled.as_ref().map_or(header, |it| &it.0);
        let lines = Lines::new(grid, header, self.options.decimal_mark);
        for &(row, adjuster) in settled.iter().flat_map(|it| &it.1) {
            self.warn(Code::DoubtfulRow, row, None, adjuster.warning(&lines, row));
        }
        let mut overrides = Overrides::of_sheet(grid.name(), self.options.rows)?;
        let mut passes = 1..MOST_PASSES;
        let (bills, mut remarks, filled) = loop {
            let schedule = schedule.clone();
            let bill = Bill { sheet, layout: header.layout, schedule, ..Bill::default() };
            let mut remarks = Remarks { currency: currency.clone(), ..Remarks::default() };
            let (bills, filled) =
                sort(Sorter::new(&lines, &overrides, &mut remarks, bill), progress)?;
            if remarks.overruled.is_empty() || passes.next().is_none() {
                break (bills, remarks, filled);
            }
            overrides.proven.extend(remarks.overruled);
        };
        self.bills.extend(bills);
        remarks.skipped.sort_unstable();
        self.source.sheets.push(SheetUse {
            name: grid.name().map(str::to_owned),
            left_out: None,
            is_export: header.layout == Layout::Export,
            columns: columns(header, &filled),
            skipped: remarks.skipped,
        });
        self.currency = remarks.currency;
        for (code, row, message) in remarks.warnings {
            self.warn(code, row, None, message);
        }
        Ok(())
    }

    /// Takes over what an exported sheet says of its schedule.
    fn adopt(&mut self, stamp: &Stamp, schedule: &mut Schedule) {
        (schedule.name, schedule.code) = (stamp.name.clone(), stamp.code.clone());
        // A copied sheet brings its id along.
        let is_taken = self.bills.iter().any(|bill| bill.schedule.id == stamp.id);
        schedule.id = stamp.id.clone().filter(|_| !is_taken);
        schedule.kind = if self.options.as_rates { ScheduleKind::Rates } else { stamp.kind };
        self.parents.extend(stamp.parent.clone().zip(schedule.id.clone()));
        let cause = "it was incomplete when the sheet was written";
        schedule.fault = stamp.incomplete.then(|| Fault::new(Code::BadCell, cause));
        self.estimate.settings.rounding = stamp.rounding;
        self.currency = stamp.currency.as_deref().map(str::to_owned).or(self.currency.take());
    }

    fn nest_schedules(&mut self) {
        let schedules = &mut self.estimate.schedules;
        let ids: FxHashMap<_, _> =
            schedules.iter().filter_map(|(id, it)| Some((it.id.clone()?, id))).collect();
        for (parent, part) in &self.parents {
            let (Some(&parent), Some(&part)) = (ids.get(parent), ids.get(part)) else { continue };
            let mut above = std::iter::successors(Some(parent), |&it| schedules.get(it)?.parent);
            let is_loop = above.any(|it| it == part);
            if let Some(part) = schedules.get_mut(part).filter(|_| !is_loop) {
                part.parent = Some(parent);
            }
        }
    }

    pub fn warn(&mut self, code: Code, row: u32, item: Option<ItemId>, message: String) {
        if self.warned.admits(code) {
            let mut note = Diagnostic::new(code, message);
            note.line = Some(row.into());
            note.items.extend(item.map(|item| self.estimate.global_id(item).into()));
            self.estimate.notes.push(note);
        }
    }

    /// Where an item's cell for `role` stands.
    pub fn place(&self, item: ItemId, role: super::Role) -> (u32, String) {
        let Some(Origin { sheet, row, .. }) = self.source.origin(item) else {
            return Default::default();
        };
        let column =
            self.source.sheets[sheet as usize].columns.iter().find(|it| it.role == Some(role));
        (row, self.source.place(sheet, row, column.map(|it| it.index)))
    }

    pub fn finish(mut self) -> (Estimate, Source) {
        if rounding::is_to_cents(&self.bills) {
            self.estimate.settings.rounding.amount = Some(2);
            self.bills.iter_mut().for_each(rounding::exempt_unrounded);
        }
        let whole = (self.bills.iter().filter(|bill| bill.is_part()).count() > 1).then(|| {
            self.estimate.add_schedule(Schedule::new(self.options.name, ScheduleKind::Estimate))
        });
        for mut bill in std::mem::take(&mut self.bills) {
            let (joins, schedule) = (bill.is_part(), std::mem::take(&mut bill.schedule));
            let owner = match whole.filter(|_| joins) {
                Some(whole) if bill.is_summary => whole.into(),
                Some(whole) => {
                    let mut section = Item::new(Label::new("", "", &schedule.name));
                    section.details_mut().description = schedule.description;
                    self.source.origins.push(None);
                    self.estimate.add_item(whole, section).into()
                }
                None => self.estimate.add_schedule(schedule).into(),
            };
            self.add_items(bill, owner);
        }
        self.nest_schedules();
        self.estimate.settings.currency =
            self.currency.as_deref().filter(|it| !figure::is_vague(it)).map(Into::into);
        let (links, queries) = (std::mem::take(&mut self.links), std::mem::take(&mut self.queries));
        links::resolve(&mut self, links);
        measure::all(&mut self, queries);
        self.estimate.notes.extend(self.warned.summaries());
        (self.estimate, self.source)
    }

    fn add_items(&mut self, bill: Bill, root: Owner) {
        let sheet = bill.sheet;
        // The id that each draft takes, or that the next takes if it is dropped.
        let mut ids = Vec::<ItemId>::with_capacity(bill.drafts.len() + 1);
        self.source.origins.reserve(bill.drafts.len());
        self.source.stated.reserve(bill.drafts.iter().filter(|it| it.stated.is_some()).count());
        let mut measures = bill.measures.into_iter().peekable();
        for mut draft in bill.drafts {
            while let Some((_, value)) = measures.next_if(|it| it.0 == ids.len()) {
                draft.item.values.update(|values| values.push(value));
            }
            let id = self.estimate.items.next_id();
            ids.push(id);
            if draft.shape == Shape::Dropped {
                continue;
            }
            let owner = draft.parent.map_or(root, |parent| ids[parent as usize].into());
            self.keep_id_unique(id, &mut draft.item, sheet, draft.row);
            self.estimate.add_item(owner, draft.item);
            self.source.origins.push(Some(Origin { sheet, row: draft.row, given: draft.given }));
            let (row, scope) = (draft.row, Scope::Total(id.index() as u32));
            self.source.stated.extend(draft.stated.map(|(figure, column)| Stated {
                sheet,
                row,
                column,
                figure,
                scope,
            }));
        }
        ids.push(self.estimate.items.next_id());
        let index = |draft: usize| ids[draft.min(ids.len() - 1)].index() as u32;
        for total in bill.totals {
            let start = if bill.is_summary { 0 } else { index(total.run.start) };
            let scope = Scope::Run(start..index(total.run.end));
            let (row, column, figure) = (total.row, total.column as u32, total.figure);
            self.source.stated.push(Stated { sheet, row, column, figure, scope });
        }
        self.links.extend(bill.links.into_iter().map(|(draft, link)| (ids[draft], link)));
        self.queries.extend(bill.queries.into_iter().map(|(draft, query)| (ids[draft], query)));
    }

    /// A copied row brings its id along. The first keeps it.
    fn keep_id_unique(&mut self, id: ItemId, item: &mut Item, sheet: u32, row: u32) {
        let label = &item.label;
        if label.id().is_empty() {
            return;
        }
        let first = *self.ids.entry(FxBuildHasher.hash_one(label.id())).or_insert(id);
        if self.estimate.items.get(first).is_some_and(|first| first.label.id() == label.id()) {
            let place = self.source.place(sheet, row, None);
            let message = format!("{place} repeats the id {}, and gets one of its own", label.id());
            item.label = Label::new("", label.code(), label.name());
            self.warn(Code::DuplicateId, row, Some(first), message);
        }
    }
}

/// Walks a sheet once. Returns its bills, and which columns hold something.
fn sort(mut sorter: Sorter<'_>, progress: &Progress) -> Result<(Vec<Bill>, Vec<bool>), ReadError> {
    let (lines, mut unmet) = (sorter.lines, sorter.overrides.asked.clone());
    let (height, mut done, mut filled) = (lines.grid.height() as u64, 0, Vec::new());
    // Growing would copy them. A file of empty lines may ask for more room than there is.
    _ = sorter.bill.drafts.try_reserve_exact(height as usize);
    lines.grid.each_row(&mut |row| {
        if done % PROGRESS_STEP == 0 {
            progress.report(Stage::Decoding, height.min(done as u64), height)?;
        }
        done += 1;
        if row.number > lines.header.row {
            filled.resize(filled.len().max(row.width()), false);
            row.cells().for_each(|(column, _)| filled[column] = true);
        }
        unmet.retain(|it| !it.0.contains(&row.number));
        sorter.sort(row).map(ControlFlow::Continue)
    })?;
    if let Some((rows, forced)) = unmet.first() {
        let (place, forced) = (lines.place(*rows.start(), None), forced.as_str());
        return Err(ReadError::new(format!("{place} is empty, and --rows says {forced:?} of it"))
            .with_hint("Count the rows as a spreadsheet does, from 1."));
    }
    Ok((sorter.finish(), filled))
}

/// The columns that have a title or hold something.
fn columns(header: &Header, filled: &[bool]) -> Vec<ColumnUse> {
    let untitled = |index| ColumnUse { index, title: String::new(), role: None, category: None };
    let all =
        header.columns.iter().cloned().chain((header.columns.len()..filled.len()).map(untitled));
    all.filter(|it| !it.title.is_empty() || filled.get(it.index) == Some(&true)).collect()
}
