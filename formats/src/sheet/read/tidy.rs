//! What only the whole sheet shows: sums that stand above the rows which they add up.

use std::ops::Range;

use costgraph_model::{Decimal, Text};

use super::bill::{Draft, Shape, Sorter, Total};
use super::header::Layout;
use super::overrides::Override;
use super::totals::is_near;
use super::words::{self, fold};
use super::{Role, Skip};

impl Sorter<'_> {
    pub fn tidy(&mut self) {
        let has_sums = self.bill.drafts.iter().any(|draft| draft.shape == Shape::Sum);
        if has_sums && self.bill.layout == Layout::Ordinary {
            self.find_summed_headings();
            self.find_summary();
        }
        if self.bill.layout == Layout::Ordinary {
            self.doubt_sums_below_total();
        }
        if !self.totals.recaps.is_empty() {
            let ends = section_ends(&self.bill.drafts);
            for (section, total) in std::mem::take(&mut self.totals.recaps) {
                self.bill.totals.push(Total { run: section..ends[section], ..total });
            }
        }
        self.keep_notes();
    }

    /// A row with only an amount is a heading if the lines below add up to it. One that does not
    /// add up is a heading too where others of the sheet do.
    fn find_summed_headings(&mut self) {
        let drafts = &self.bill.drafts;
        let is_bare = |it: &Draft| {
            it.shape == Shape::Sum && !it.given.has(Role::Unit) && !it.given.has(Role::Depth)
        };
        let run_below = |index: usize| {
            let is_line = |it: &&Draft| {
                it.shape != Shape::Markup && it.shape != Shape::Section && !is_bare(it)
            };
            let lines = drafts[index + 1..]
                .iter()
                .take_while(|it| is_line(it) && it.parent == drafts[index].parent);
            index + 1..index + 1 + lines.count()
        };
        let candidates = (0..drafts.len()).filter(|&index| is_bare(&drafts[index]));
        let runs: Vec<_> = candidates.map(run_below).filter(|run| !run.is_empty()).collect();
        let adds_up = |run: &&Range<usize>| {
            let sum = drafts[(*run).clone()]
                .iter()
                .map(|it| it.worth)
                .fold(Decimal::ZERO, Decimal::saturating_add);
            !sum.is_zero() && is_near(drafts[run.start - 1].worth, sum, run.len())
        };
        let proven: Vec<_> = runs.iter().filter(adds_up).cloned().collect();
        if proven.iter().map(Range::len).sum::<usize>() < 2 {
            let first = proven.first().map(|run| &drafts[run.start - 1]);
            if let Some((row, column)) =
                first.filter(|it| it.item.label.code().is_empty()).map(cell)
            {
                let message = "the line below has the same amount, and both count";
                self.warn_of_row(row, column, message, [Override::Line, Override::Heading]);
            }
            return;
        }
        let style = |run: &Range<usize>| style_of(&drafts[run.start - 1]);
        let is_like = |run: &Range<usize>| {
            style(run) == style(&proven[0]) && style(run) != style_of(&drafts[run.start])
        };
        let is_proven =
            |run: &Range<usize>| proven.binary_search_by_key(&run.start, |it| it.start).is_ok();
        let headed: Vec<_> =
            runs.into_iter().filter(|run| is_proven(run) || is_like(run)).collect();
        for run in headed {
            let heading = run.start - 1;
            let [above, below] = [heading, run.start].map(|it| style_of(&self.bill.drafts[it]).0);
            if above == below && above > 0 {
                let message = "it is taken as the heading of the lines below, which add up to it";
                let (row, column) = cell(&self.bill.drafts[heading]);
                self.warn_of_row(row, column, message, [Override::Heading, Override::Line]);
            }
            self.make_section(heading);
            self.bill.drafts[run].iter_mut().for_each(|it| it.parent = Some(heading as u32));
        }
    }

    /// A bare amount below the last total may be a remark on it, such as a cost per m².
    fn doubt_sums_below_total(&mut self) {
        let last = self.bill.totals.last().filter(|it| !self.is_in_doubt(it.row));
        let end = last.map_or(usize::MAX, |total| total.run.end);
        let below = self.bill.drafts.get(end..).unwrap_or_default();
        if below.iter().any(|it| matches!(it.shape, Shape::Measured | Shape::Section)) {
            return;
        }
        let is_strange = |it: &Draft| {
            let label = fold(it.item.label.name());
            ![words::MARKUPS, words::DISCOUNTS].iter().any(|list| words::mentions(list, &label))
        };
        let is_bare = |it: &&Draft| {
            (it.shape == Shape::Sum || it.shape == Shape::Markup && is_strange(it))
                && it.item.label.code().is_empty()
        };
        for (row, column) in below.iter().filter(is_bare).map(cell).collect::<Vec<_>>() {
            let message = "an amount below the last total is added to it";
            self.warn_of_row(row, column, message, [Override::Line, Override::Ignore]);
        }
    }

    /// Drops the rows that only repeat the name and the sum of a section.
    fn find_summary(&mut self) {
        let sums = self.bill.sums();
        for index in 0..self.bill.drafts.len() {
            let Some(section) = self.section_repeated_by(index, &sums) else { continue };
            let draft = &mut self.bill.drafts[index];
            let Some((figure, column)) = draft.stated else { continue };
            let (row, column) = (draft.row, column as usize);
            draft.shape = Shape::Dropped;
            self.bill.sum = self.bill.sum.saturating_sub(draft.worth);
            self.totals.recaps.push((section, Total { row, column, figure, run: 0..0 }));
            self.skip(row, Skip::Total);
        }
        // The totals of a summary at the top stand above all that they add up.
        let is_priced = |it: &Draft| it.shape != Shape::Dropped && !it.worth.is_zero();
        let first = self.bill.drafts.iter().position(is_priced).unwrap_or(0);
        self.bill
            .totals
            .iter_mut()
            .filter(|it| it.run.end <= first)
            .for_each(|it| it.run = 0..usize::MAX);
    }

    fn section_repeated_by(&self, index: usize, sums: &[Decimal]) -> Option<usize> {
        let drafts = &self.bill.drafts;
        let draft = Some(&drafts[index]).filter(|draft| draft.shape == Shape::Sum)?;
        let section = self.totals.section(&fold(draft.item.label.name()))?;
        let parent = draft.parent.map(|parent| parent as usize);
        let code = draft.item.label.code();
        let in_summary = parent.is_some_and(|it| {
            words::mentions(words::SUMMARIES, &fold(drafts[it].item.label.name()))
        });
        let same_code = !code.is_empty() && code == drafts[section].item.label.code();
        let same_sum = is_near(draft.worth, sums[section], drafts.len());
        (parent != Some(section) && (in_summary || same_code || same_sum)).then_some(section)
    }

    /// Adds each note to the description of the item above it.
    fn keep_notes(&mut self) {
        let notes = std::mem::take(&mut self.nesting.notes);
        for run in notes.chunk_by(|one, next| one.0 == next.0) {
            let description = match run[0].0 {
                Some(draft) => &mut self.bill.drafts[draft].item.details_mut().description,
                None => &mut self.bill.schedule.description,
            };
            let texts =
                description.iter().map(Text::as_str).chain(run.iter().map(|it| it.1.as_str()));
            *description = Some(texts.collect::<Vec<_>>().join("\n").into());
        }
    }
}

/// The row and the column of a draft's amount.
fn cell(draft: &Draft) -> (u32, Option<usize>) {
    (draft.row, draft.stated.map(|it| it.1 as usize))
}

/// What sets a heading off from a line: the length of its code, and capitals.
fn style_of(draft: &Draft) -> (usize, bool) {
    (draft.item.label.code().len(), draft.item.label.name().contains(char::is_lowercase))
}

/// For each draft, the position after its last descendant.
fn section_ends(drafts: &[Draft]) -> Vec<usize> {
    let mut ends: Vec<_> = (1..=drafts.len()).collect();
    for (index, draft) in drafts.iter().enumerate().rev() {
        if let Some(parent) = draft.parent {
            ends[parent as usize] = ends[parent as usize].max(ends[index]);
        }
    }
    ends
}
