//! Rows that may not mean what they are read as, and what settles each.

use costgraph_model::{Code, Decimal, Dimension, Item};

use super::bill::{Draft, Shape, Sorter};
use super::grid::{Kind, Row};
use super::header::Layout;
use super::line::{Entry, Line};
use super::overrides::{Override, sheet_prefix};
use super::prices::unit_of;
use super::titles::is_number;
use super::words::{self, fold};
use super::{Role, Skip};

/// How many doubtful rows one total is tried against.
const MOST_TRIED: usize = 8;

/// An amount that may be a lump sum or a total.
pub struct AmbiguousRow {
    row: u32,
    column: Option<usize>,
    figure: Decimal,
    /// The number of drafts above it.
    position: usize,
    is_counted: bool,
    first_word: String,
}

impl Sorter<'_> {
    /// Warns of a row, with the `--rows` that keeps it as it is read and the one that does not.
    pub fn warn_of_row(
        &mut self,
        row: u32,
        column: Option<usize>,
        message: &str,
        choices: [Override; 2],
    ) {
        if self.overrides.of(row).is_none() {
            let sheet = sheet_prefix(self.lines.grid.name());
            let [one, other] = choices.map(|it| format!("{sheet}{row}={}", it.as_str()));
            let message = format!("{message}; settle it with --rows {one} or {other}");
            self.warn(Code::DoubtfulRow, row, column, &message);
        }
    }

    /// Leaves it to a later total whether the row is a line.
    pub fn defer(&mut self, line: &Line<'_>, label: &str, is_counted: bool) {
        let figure = line.sum().map(|it| it.0).or(line.worth()).unwrap_or_default();
        self.totals.ambiguous.push(AmbiguousRow {
            row: line.row.number,
            column: line.sum().map(|it| it.1),
            figure,
            position: self.bill.drafts.len(),
            is_counted,
            first_word: label.split(' ').next().unwrap_or_default().to_owned(),
        });
    }

    pub fn is_in_doubt(&self, row: u32) -> bool {
        self.totals.ambiguous.iter().any(|warning| warning.row == row)
    }

    /// A total that fits the drafts from `start` bears out how the rows among them were read.
    pub fn bear_out(&mut self, start: usize) {
        while self.totals.ambiguous.pop_if(|warning| warning.position >= start).is_some() {}
    }

    /// A total that fits nothing may do so with one row read the other way.
    pub fn overrule(&mut self, total: Decimal) {
        let is_wrong = |warning: &&AmbiguousRow| {
            let excess = if warning.is_counted { warning.figure } else { -warning.figure };
            let run = self.run_that_makes(total.saturating_add(excess), false);
            run.is_some_and(|(run, _)| run.start <= warning.position)
        };
        if let Some(warning) = self.totals.ambiguous.iter().rev().take(MOST_TRIED).find(is_wrong) {
            let forced = if warning.is_counted { Override::Total } else { Override::Line };
            self.remarks.overruled.push((warning.row, forced));
        }
    }

    /// Warns of what no total has settled.
    pub fn voice_doubts(&mut self) {
        let ambiguous = std::mem::take(&mut self.totals.ambiguous);
        // A word that twice stands beside the sum of the rows above means a total.
        let mut words: Vec<_> =
            ambiguous.iter().filter(|it| !it.is_counted).map(|it| &it.first_word).collect();
        words.sort_unstable();
        let is_habit = |word: &String| {
            let again = words.get(words.partition_point(|it| *it < word) + 1) == Some(&word);
            again && !words::is(words::TOTALS, word)
        };
        for warning in ambiguous.iter().filter(|it| it.is_counted || !is_habit(&it.first_word)) {
            let (reading, choices) = match warning.is_counted {
                true => ("counts as a line, but may be a total", [Override::Line, Override::Total]),
                false => {
                    ("is taken as a total, but may be a line", [Override::Total, Override::Line])
                }
            };
            self.warn_of_row(
                warning.row,
                warning.column,
                &format!("{} {reading}", warning.figure),
                choices,
            );
        }
    }

    /// A row above the header is a title, though it may look like a line.
    pub fn take_title(&mut self, row: &Row) {
        let header = self.lines.header;
        if row.number >= header.first_row {
            return;
        }
        self.skip(row.number, Skip::Title);
        let columns = [Role::Quantity, Role::Rate, Role::Amount].map(|it| header.column(it));
        let is_figure =
            |&column: &usize| is_number(row.cell(column)) && row.cell(column).kind != Kind::Date;
        if let Some(column) = columns.into_iter().flatten().filter(is_figure).nth(1) {
            let message = "these figures stand above the header, and are not counted";
            self.warn_of_row(row.number, Some(column), message, [Override::Ignore, Override::Line]);
        }
    }

    /// A sheet has one header, so a second table must keep the columns of the first.
    pub fn take_repeated_header(&mut self, row: &Row) {
        self.skip(row.number, Skip::Header);
        if let Some(column) = self.lines.header.moved_in(row) {
            let first = self.lines.header.row;
            let message = format!(
                "the columns are in another order than in row {first}, and are read as there; \
                 give this table a sheet of its own"
            );
            self.warn(Code::DoubtfulRow, row.number, Some(column), &message);
        }
    }

    /// Warns of what is odd about a row that becomes `draft`.
    #[inline]
    pub fn doubt_line(&mut self, line: &Line<'_>, draft: &Draft) {
        let (row, worth) = (line.row.number, draft.worth);
        if draft.item.details().fault.is_none() {
            if line.quantity == Entry::Empty {
                self.doubt_lump_sum(line, &draft.item);
            }
            if let Entry::Bad(column) = line.amount {
                self.doubt_amount(line, column);
            }
        }
        if self.bill.layout != Layout::Ordinary || worth.is_zero() {
            return;
        }
        let (column, choices) =
            (line.header.column(Role::Amount), [Override::Line, Override::Ignore]);
        if line.amount == Entry::Nil {
            let message = format!("the amount says that nothing is charged, but {worth} counts");
            self.warn_of_row(row, column, &message, choices);
        } else if draft.shape == Shape::Sum
            && worth > Decimal::ZERO
            && words::after(words::DISCOUNTS, &fold(line.name)).is_some()
        {
            let message = format!("{worth} is added, as it has no minus sign");
            self.warn_of_row(row, column, &message, choices);
        }
    }

    /// A price per metre with no metres is more likely unmeasured than a lump sum.
    fn doubt_lump_sum(&mut self, line: &Line<'_>, item: &Item) {
        let is_priced = line.rate().is_some() || !line.text(Role::RateId).is_empty();
        let is_lump_sum = item.quantities.is_empty() && line.text(Role::Query).is_empty();
        let is_unchecked = line.amount.is_void() && self.bill.schedule.is_priced();
        if is_priced
            && is_lump_sum
            && is_unchecked
            && unit_of(line.unit).dimension != Dimension::Count
        {
            let message = format!("a rate per {} has no quantity, and counts once", line.unit);
            let column = line.header.column(Role::Quantity);
            self.warn_of_row(line.row.number, column, &message, [Override::Line, Override::Ignore]);
        }
    }

    fn doubt_amount(&mut self, line: &Line<'_>, column: usize) {
        if line.row.cell(column).kind != Kind::Uncomputed {
            let fault = self.lines.fault(line.row, column);
            let message = format!("{}; quantity times rate is used", fault.cause());
            self.remarks.warnings.push((Code::DoubtfulRow, line.row.number, message));
        }
    }
}
