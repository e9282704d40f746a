//! Sorts the rows of one sheet into items, and rows that are none.

use std::ops::Range;

use costgraph_model::{Code, Decimal, Item, Schedule, Value};

use super::cells::Lines;
use super::grid::{Row, first_rows};
use super::header::Layout;
use super::line::{Entry, Line};
use super::links::Link;
use super::measure::Query;
use super::measurements::OpenItem;
use super::nesting::Nesting;
use super::overrides::{Override, Overrides};
use super::prices::Prices;
use super::reported::Shares;
use super::totals::Totals;
use super::words::{self, label_of};
use super::{Given, Skip};
use crate::ReadError;

/// The items of one schedule, before they have ids. They refer to each other by position.
#[derive(Default)]
pub struct Bill {
    pub sheet: u32,
    pub layout: Layout,
    pub schedule: Schedule,
    /// Parents come before their children.
    pub drafts: Vec<Draft>,
    pub totals: Vec<Total>,
    pub links: Vec<(usize, Link)>,
    pub queries: Vec<(usize, Query)>,
    /// The drafts' values in measures other than money, in the order of the drafts.
    pub measures: Vec<(usize, Value)>,
    /// About what it comes to.
    pub sum: Decimal,
    /// It holds what a summary adds to the other sheets.
    pub is_summary: bool,
}

impl Bill {
    /// Whether it is one of the sheets of an ordinary workbook, which together are one bill.
    pub fn is_part(&self) -> bool {
        self.layout == Layout::Ordinary && self.schedule.is_priced()
    }

    /// About what each draft comes to, with all that stands under it.
    pub fn sums(&self) -> Vec<Decimal> {
        let mut sums: Vec<_> = self.drafts.iter().map(|draft| draft.worth).collect();
        for (index, draft) in self.drafts.iter().enumerate().rev() {
            if let Some(parent) = draft.parent {
                sums[parent as usize] = sums[parent as usize].saturating_add(sums[index]);
            }
        }
        sums
    }
}

pub struct Draft {
    pub item: Item,
    pub parent: Option<u32>,
    pub row: u32,
    pub given: Given,
    pub shape: Shape,
    /// About what its own figures come to.
    pub worth: Decimal,
    /// What the sheet says that it comes to, and in which column.
    pub stated: Option<(Decimal, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// Only text, and nothing under it so far.
    Heading,
    /// Only a sum of money: a lump sum, unless it turns out to add up other rows.
    Sum,
    Measured,
    Section,
    Markup,
    /// It turned out to be no item.
    Dropped,
}

/// A row that adds up a run of drafts.
pub struct Total {
    pub row: u32,
    pub column: usize,
    pub figure: Decimal,
    pub run: Range<usize>,
}

/// What was noticed in a sheet.
#[derive(Default)]
pub struct Remarks {
    pub skipped: Vec<(u32, Skip)>,
    pub warnings: Vec<(Code, u32, String)>,
    pub currency: Option<String>,
    /// Rows that a later total shows to be misread.
    pub overruled: Vec<(u32, Override)>,
}

pub struct Sorter<'a> {
    pub lines: &'a Lines<'a>,
    pub overrides: &'a Overrides,
    pub remarks: &'a mut Remarks,
    pub bill: Bill,
    pub nesting: Nesting,
    pub totals: Totals,
    /// A row has given the total of another sheet.
    pub has_parts: bool,
    pub open_item: Option<OpenItem>,
    /// What each draft of a report comes to, by category.
    pub shares: Vec<Shares>,
    pub prices: Prices,
    done: Vec<Bill>,
}

impl<'a> Sorter<'a> {
    pub fn new(
        lines: &'a Lines<'a>,
        overrides: &'a Overrides,
        remarks: &'a mut Remarks,
        bill: Bill,
    ) -> Self {
        // The rates of an exported workbook have build-ups, and so real quantities.
        let has_build_ups = bill.layout == Layout::Export && lines.grid.separator().is_none();
        let prices = Prices::new(lines.header, !bill.schedule.is_priced() && !has_build_ups);
        let nesting = Nesting::new(lines.header, &first_rows(lines.grid));
        let (totals, has_parts, open_item, shares, done) = Default::default();
        Self {
            lines,
            overrides,
            remarks,
            bill,
            nesting,
            totals,
            has_parts,
            open_item,
            shares,
            prices,
            done,
        }
    }

    pub fn finish(mut self) -> Vec<Bill> {
        if self.done.is_empty() || !self.bill.drafts.is_empty() {
            self.end_bill();
        }
        self.done
    }

    pub fn sort(&mut self, row: &Row) -> Result<(), ReadError> {
        let forced = self.overrides.of(row.number);
        match forced {
            Some(Override::Ignore) => self.skip(row.number, Skip::Asked),
            None if row.number <= self.lines.header.row => self.take_title(row),
            _ => self.sort_line(self.lines.read(row)?, forced),
        }
        Ok(())
    }

    #[inline]
    fn sort_line(&mut self, mut line: Line<'_>, forced: Option<Override>) {
        if self.bill.layout == Layout::Export && self.take_exported(&mut line) {
            return;
        }
        if let Some(forced) = forced {
            return self.obey(forced, line);
        }
        if self.open_item.is_some() && self.close_item(&line) {
            return;
        }
        let row = line.row;
        let is_measured = || line.quantity.number().is_some() && line.rate().is_some();
        match self.bill.layout {
            Layout::Report => self.sort_report_row(&line),
            Layout::Ifc5d if self.nesting.depth(&line).is_some() => self.add(&line),
            _ if is_measured() && !line.has_percent() => {
                if !(self.may_be_total(&line) && self.take_total(&line, &label_of(line.name))) {
                    self.add(&line);
                }
            }
            _ if self.lines.header.is_repeated_by(row) => self.take_repeated_header(row),
            _ => self.sort_by_label(&line),
        }
    }

    fn sort_by_label(&mut self, line: &Line<'_>) {
        let label = label_of(line.name);
        if self.take_payment(line, &label)
            || self.take_total(line, &label)
            || self.take_percentage(line, &label)
        {
            return;
        }
        // Dashes, or a currency below the title of its column.
        let is_filler =
            line.name.is_empty() && line.entries().all(Entry::is_void) && !line.refers();
        if (line.is_only_text() || is_filler)
            && line.code.is_empty()
            && self.nesting.depth(line).is_none()
        {
            return self.take_text(line, &label);
        }
        self.add(line);
    }

    pub fn skip(&mut self, row: u32, why: Skip) {
        self.remarks.skipped.push((row, why));
    }

    pub fn warn(&mut self, code: Code, row: u32, column: Option<usize>, message: &str) {
        let message = format!("{}: {message}", self.lines.place(row, column));
        self.remarks.warnings.push((code, row, message));
    }

    /// Adds the row as an item.
    pub fn add(&mut self, line: &Line<'_>) {
        let draft = self.priced_draft(line);
        let index = self.nest(draft, line);
        if self.bill.is_part() {
            self.watch_for_measurements(line, index);
        }
        if !line.measures.is_empty() {
            self.add_measures(index, line);
        }
        self.bill.links.extend(Link::of(line).map(|link| (index, link)));
        if self.bill.schedule.is_priced() {
            self.bill.queries.extend(Query::of(line).map(|query| (index, query)));
        }
    }

    /// A row of text is a note, or else perhaps the heading of what follows.
    fn take_text(&mut self, line: &Line<'_>, label: &str) {
        const LONGEST_HEADING: usize = 80;
        let name = line.name;
        let is_note = name.is_empty()
            || self.bill.layout == Layout::Ifc5d
            || name.starts_with(['(', '*', '-', '['])
            || name.ends_with('.') && name.matches(' ').count() > 3
            || name.chars().count() > LONGEST_HEADING
            || words::after(words::NOTES, label).is_some();
        if is_note {
            let texts: Vec<_> = line.row.cells().map(|(_, cell)| cell.text).collect();
            self.note(line.row.number, &texts.join(" "));
        } else {
            let draft = Draft { shape: Shape::Heading, ..self.draft(line) };
            self.hold_heading(draft);
        }
    }

    pub fn end_bill(&mut self) {
        self.release_headings(0);
        self.settle_last_totals();
        self.open_sections();
        self.tidy();
        self.voice_doubts();
        let (sheet, layout) = (self.bill.sheet, self.bill.layout);
        self.done
            .push(std::mem::replace(&mut self.bill, Bill { sheet, layout, ..Bill::default() }));
        self.nesting.restart();
        self.totals = Totals::default();
    }
}
