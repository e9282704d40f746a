//! Sheets that sum up the others, and what they add to them.

use costgraph_model::{Code, Decimal, number};

use super::Skip;
use super::bill::{Bill, Draft, Shape, Total};
use super::book::Book;
use super::header::Layout;
use super::totals::is_near;
use super::words::{self, fold};

impl Book<'_> {
    pub fn settle_summaries(&mut self) {
        let (mut index, mut summaries) = (0, Vec::new());
        while index < self.bills.len() {
            let bill = self.bills.remove(index);
            if is_summary(&bill, &self.bills) {
                summaries.push(bill);
            } else {
                self.bills.insert(index, bill);
                index += 1;
            }
        }
        summaries.into_iter().for_each(|summary| self.settle_summary(summary));
    }

    /// What a summary adds, such as VAT, counts if its other rows are the whole of the bill.
    fn settle_summary(&mut self, summary: Bill) {
        let parts = || self.bills.iter().filter(|bill| bill.is_part());
        let sums = Sums::of(&self.bills);
        let (copies, extras): (Vec<_>, Vec<_>) =
            priced(&summary).partition(|it| sums.has(it.worth));
        let theirs = copies.iter().map(|it| it.worth).fold(Decimal::ZERO, Decimal::saturating_add);
        let ours = parts().map(|it| it.sum).fold(Decimal::ZERO, Decimal::saturating_add);
        let is_whole = is_near(theirs, ours, parts().map(|it| it.drafts.len()).sum());
        let is_nested = |it: &&Draft| it.parent.is_some() && it.shape == Shape::Markup;
        let is_plain = !extras.iter().any(is_nested) && !parts().any(|it| it.is_summary);
        if is_whole && is_plain && !extras.is_empty() {
            return self.keep_extras(summary, &sums);
        }
        self.source.sheets[summary.sheet as usize].left_out = Some("a summary of the others");
        if parts().next().is_none() {
            return;
        }
        let unknown = |draft: &&Draft| {
            let (name, worth) = (draft.item.label.name(), number::round(draft.worth, 2));
            (
                draft.row,
                format!("{worth} for {name:?}, which no other sheet has, and it is not counted"),
            )
        };
        let mut warnings: Vec<_> = extras.iter().map(unknown).collect();
        if let Some(last) = copies.last().filter(|_| !is_whole && extras.is_empty()) {
            let [theirs, ours] = [theirs, ours].map(|it| number::round(it, 2));
            warnings.push((last.row, format!("{theirs} in all, and the other sheets {ours}")));
        }
        for (row, warning) in warnings {
            let place = self.source.place(summary.sheet, row, None);
            let message = format!(
                "{place}: the summary has {warning}; --sheet chooses the sheets that count"
            );
            self.warn(Code::DoubtfulRow, row, None, message);
        }
    }

    fn keep_extras(&mut self, mut summary: Bill, sums: &Sums) {
        // Only a total of all the copies stands for the whole bill.
        let is_copy = |it: &Draft| !it.worth.is_zero() && sums.has(it.worth);
        let first = summary.drafts.iter().position(is_copy).unwrap_or_default();
        let last = summary.drafts.iter().rposition(is_copy).unwrap_or_default();
        summary.totals.retain(|total| total.run.start <= first && total.run.end > last);
        let skipped = &mut self.source.sheets[summary.sheet as usize].skipped;
        for draft in summary.drafts.iter_mut().filter(|it| it.shape != Shape::Dropped) {
            draft.parent = None;
            if (draft.worth.is_zero() || is_copy(draft)) && draft.item.details().fault.is_none() {
                draft.shape = Shape::Dropped;
                skipped.push((draft.row, Skip::Total));
            }
        }
        skipped.sort_unstable();
        summary.is_summary = true;
        self.bills.push(summary);
        // Its totals are compared with a run of items, which no schedule of rates may interrupt.
        self.bills.sort_by_key(|bill| !bill.is_part());
    }
}

fn priced(bill: &Bill) -> impl Iterator<Item = &Draft> {
    bill.drafts.iter().filter(|draft| draft.shape != Shape::Dropped && !draft.worth.is_zero())
}

fn is_summary(bill: &Bill, others: &[Bill]) -> bool {
    let others = || others.iter().filter(|it| it.schedule.is_priced() && !it.drafts.is_empty());
    if bill.layout != Layout::Ordinary || !bill.schedule.is_priced() || others().next().is_none() {
        return false;
    }
    let rows = || priced(bill).filter(|draft| draft.shape != Shape::Markup);
    let name = fold(&bill.schedule.name);
    let is_named = words::mentions(words::SUMMARIES, &name) || words::is(words::TOTALS, &name);
    if is_named || rows().any(|draft| draft.shape != Shape::Sum) {
        return is_named;
    }
    let sums = Sums::of(others());
    let names_sheet = |draft: &Draft| {
        others().any(|it| words::mentions(&fold(&it.schedule.name), &fold(draft.item.label.name())))
    };
    let copies = rows().filter(|draft| sums.has(draft.worth) || names_sheet(draft)).count();
    copies > 0 && 2 * copies >= rows().count()
}

/// What the bills, their sections and their totals come to, in order.
pub struct Sums(Vec<Decimal>);

impl Sums {
    pub fn of<'a>(bills: impl IntoIterator<Item = &'a Bill>) -> Self {
        let mut all = Vec::new();
        for bill in bills {
            let sections =
                bill.drafts.iter().zip(bill.sums()).filter(|it| it.0.shape == Shape::Section);
            all.extend(sections.map(|(_, sum)| sum).chain([bill.sum]));
            all.extend(bill.totals.iter().map(|total: &Total| total.figure));
        }
        all.sort_unstable();
        Self(all)
    }

    pub fn has(&self, figure: Decimal) -> bool {
        let at = self.0.partition_point(|&sum| sum < figure);
        self.0.iter().skip(at.saturating_sub(1)).take(2).any(|&sum| is_near(sum, figure, 20))
    }
}
