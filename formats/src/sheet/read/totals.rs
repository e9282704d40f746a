//! Rows that add up other rows, and which rows they add up.

use std::ops::Range;

use costgraph_model::{Decimal, Item};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Skip;
use super::ambiguous::AmbiguousRow;
use super::bill::{Shape, Sorter, Total};
use super::line::Line;
use super::line_or_total::beside_total;
use super::nesting::SEARCHED_LEVELS;
use super::words::{self, fold};

#[derive(Default)]
pub struct Totals {
    /// The number of drafts and the bill's sum at each total.
    marks: Vec<(usize, Decimal)>,
    /// The same at the last page's end.
    page: (usize, Decimal),
    /// The columns added up, from the top and from the last total.
    columns: [ColumnSums; 2],
    /// A line since the last total has no amount.
    pub has_broken_line: bool,
    pub ambiguous: Vec<AmbiguousRow>,
    /// The figures of all totals so far.
    figures: FxHashSet<Decimal>,
    pub last_figure: Option<Decimal>,
    /// Sections by their folded names.
    sections: FxHashMap<String, usize>,
    /// The first total, if nothing showed what it adds up.
    unsettled: Option<usize>,
    /// Markups since the last line, of which nothing showed what they are taken on.
    pub loose_markups: Vec<usize>,
    /// Rows of a summary, and the sections that they repeat.
    pub recaps: Vec<(usize, Total)>,
    pub in_summary: bool,
}

#[derive(Clone, Copy, Default)]
struct ColumnSums {
    lines: usize,
    quantity: Decimal,
    rate: Decimal,
}

impl Totals {
    pub fn add_to_columns(&mut self, line: &Line<'_>) {
        let (quantity, rate) = (line.quantity.number(), line.rate());
        for sums in &mut self.columns {
            sums.lines += usize::from(quantity.is_some());
            sums.quantity = sums.quantity.saturating_add(quantity.unwrap_or_default());
            sums.rate = sums.rate.saturating_add(rate.unwrap_or_default());
        }
    }

    /// Whether there is a total, and no line has come since.
    pub fn is_closed(&self) -> bool {
        !self.marks.is_empty() && self.columns[1].lines == 0
    }

    /// Whether the row's quantity and rate are those of the lines above, added up.
    pub fn sums_columns(&self, line: &Line<'_>) -> bool {
        let is_sum = |it: &ColumnSums| {
            let is = |figure: Option<_>, sum| figure.is_some_and(|it| is_near(it, sum, 0));
            it.lines > 1 && is(line.quantity.number(), it.quantity) && is(line.rate(), it.rate)
        };
        self.columns.iter().any(is_sum)
    }

    pub fn remember_section(&mut self, index: usize, item: &Item) {
        self.sections.insert(fold(item.label.name()), index);
    }

    pub fn section(&self, folded_name: &str) -> Option<usize> {
        self.sections.get(folded_name).copied().filter(|_| !folded_name.is_empty())
    }
}

/// Whether two sums differ by no more than rounding `lines` amounts to cents can explain.
pub fn is_near(one: Decimal, other: Decimal, lines: usize) -> bool {
    const MOST_CENTS: usize = 200;
    one.saturating_sub(other).abs() <= Decimal::new(5 * (lines.min(MOST_CENTS) as i64 + 1), 3)
}

impl Sorter<'_> {
    /// The section on the way down whose code the row has, or whose name or code its label holds.
    pub fn level_named(&self, line: &Line<'_>, label: &str) -> Option<usize> {
        self.searched_levels().find(|&level| {
            self.at(level).filter(|it| it.shape == Shape::Section).is_some_and(|section| {
                let (code, name) = (section.item.label.code(), section.item.label.name());
                let is_held = |text| !label.is_empty() && words::mentions(&fold(text), label);
                !code.is_empty() && code == line.code || is_held(name) || is_held(code)
            })
        })
    }

    fn run_of(&self, level: usize) -> Range<usize> {
        self.nesting.levels[level].draft.map_or(0, |section| section + 1)..self.bill.drafts.len()
    }

    /// The runs of rows that a total here could add up, each with its sum, and with its level if it
    /// is a whole section.
    pub fn runs(
        &self,
        outermost: bool,
    ) -> impl Iterator<Item = (Range<usize>, Decimal, Option<usize>)> {
        let levels = self.searched_levels().filter(|&level| self.takes_lines(level));
        let sections = outermost.then_some(0).into_iter().chain(levels);
        let sections =
            sections.map(|it| (self.run_of(it), self.nesting.levels[it].sum_before, Some(it)));
        let marks = self.totals.marks.iter().rev().take(SEARCHED_LEVELS).chain([&self.totals.page]);
        let marks = marks.map(|&(start, sum)| (start..self.bill.drafts.len(), sum, None));
        let runs = sections.chain(marks).filter(|it| !it.0.is_empty());
        runs.map(|(run, before, level)| (run, self.bill.sum.saturating_sub(before), level))
    }

    /// The rows just above that add up to `figure`, and their level if they are a whole section.
    pub fn run_that_makes(
        &self,
        figure: Decimal,
        outermost: bool,
    ) -> Option<(Range<usize>, Option<usize>)> {
        let mut runs = self.runs(outermost);
        runs.find(|(run, sum, _)| is_near(figure, *sum, run.len())).map(|it| (it.0, it.2))
    }

    /// Takes the row as a total. One that surely is has a say on the doubtful rows above.
    pub fn close(&mut self, line: &Line<'_>, label: &str, is_sure: bool) {
        self.release_headings(0);
        let named = self.level_named(line, beside_total(label).unwrap_or(label));
        let is_grand = words::mentions(words::GRAND_TOTALS, label) && named.is_none();
        let found = line.sum().and_then(|(figure, _)| self.run_that_makes(figure, is_grand));
        match (&found, line.sum()) {
            (Some((run, _)), _) if is_sure => self.bear_out(run.start),
            (None, Some((figure, _))) if is_sure => self.overrule(figure),
            _ => {}
        }
        let (run, level) = found.unwrap_or_else(|| {
            let is_first = self.bill.totals.is_empty() && !words::mentions(words::SUBTOTALS, label);
            self.totals.unsettled = (is_first && named.is_none()).then_some(0);
            let has_new_lines = self.bill.drafts[self.totals.marks.last().map_or(0, |it| it.0)..]
                .iter()
                .any(|it| it.shape != Shape::Markup);
            let level =
                named.unwrap_or(if is_grand || !has_new_lines { 0 } else { self.open_level() });
            (self.run_of(level), Some(level))
        });
        if let Some(level) = level.filter(|_| !run.is_empty()) {
            self.nesting.open = self.nesting.open.min(level.max(1));
        }
        // A total above all lines is that of the whole bill.
        let run = if self.bill.drafts.is_empty() { 0..usize::MAX } else { run };
        self.state(line, run, Skip::Total);
        self.open_item = None;
        self.totals.marks.push((self.bill.drafts.len(), self.bill.sum));
        (self.totals.columns[1], self.totals.has_broken_line) = Default::default();
    }

    pub fn take_carried(&mut self, line: &Line<'_>) {
        let figure = line.sum().map(|(figure, _)| figure);
        match figure.and_then(|figure| self.run_that_makes(figure, false)) {
            Some((run, _)) => self.state(line, run, Skip::Carried),
            // It brings forward what was compared where it was carried.
            None if figure.is_some_and(|it| self.totals.figures.contains(&it)) => {
                self.skip(line.row.number, Skip::Carried);
            }
            None => self.state(line, self.run_of(self.open_level()), Skip::Carried),
        }
        self.totals.page = (self.bill.drafts.len(), self.bill.sum);
    }

    /// Whether the row gives the name of an earlier section and its sum, as a summary does.
    pub fn take_recap(&mut self, line: &Line<'_>, label: &str) -> bool {
        let (Some(section), Some((figure, column))) = (self.totals.section(label), line.sum())
        else {
            return false;
        };
        let same_code =
            !line.code.is_empty() && line.code == self.bill.drafts[section].item.label.code();
        let same_sum =
            self.totals.figures.contains(&figure) || self.run_that_makes(figure, false).is_some();
        let is_recap = same_code || same_sum || self.totals.in_summary;
        if is_recap {
            self.release_headings(0);
            self.totals
                .recaps
                .push((section, Total { row: line.row.number, column, figure, run: 0..0 }));
            self.skip(line.row.number, Skip::Total);
        }
        is_recap
    }

    /// Keeps the row's figure, to be compared with `run`.
    pub fn state(&mut self, line: &Line<'_>, run: Range<usize>, why: Skip) {
        if let Some((figure, column)) = line.sum() {
            self.bill.totals.push(Total { row: line.row.number, column, figure, run });
            self.totals.figures.insert(figure);
            self.totals.last_figure = Some(figure);
        }
        self.skip(line.row.number, why);
    }

    /// A total or a markup that no line follows is on the whole bill, unless its figure said no.
    pub fn settle_last_totals(&mut self) {
        let drafts = &mut self.bill.drafts;
        let end =
            drafts.iter().rposition(|it| it.shape != Shape::Markup).map_or(0, |last| last + 1);
        if let Some(total) = self.totals.unsettled.and_then(|it| self.bill.totals.get_mut(it))
            && total.run.end >= end
        {
            total.run.start = 0;
        }
        if self.totals.loose_markups.iter().all(|&markup| markup >= end) {
            self.totals.loose_markups.iter().for_each(|&markup| drafts[markup].parent = None);
        }
    }
}
