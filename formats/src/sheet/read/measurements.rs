//! An item that takes several rows, as in Spain and Italy: its text, its measurements, and a last
//! row with their sum and the rate.

use costgraph_model::{Decimal, Dimension, List, Quantity, Text};

use super::Skip;
use super::bill::{Draft, Shape, Sorter};
use super::line::{Entry, Line};
use super::line_or_total::{beside_total, is_qualifier};
use super::prices::unit_of;
use super::words::{self, label_of};

/// A row with a code and no figures, and the rows without a code or a price that have followed.
pub struct OpenItem {
    draft: usize,
    level: usize,
    unit: String,
}

impl Sorter<'_> {
    /// Notes whether the draft that was just made of `line` may be closed by a later row.
    pub fn watch_for_measurements(&mut self, line: &Line<'_>, draft: usize) {
        let has_price = line.rate().is_some() || line.amount != Entry::Empty || line.refers();
        // A row with a unit of its own is a line, though it may be unpriced.
        if has_price || !line.code.is_empty() || !line.unit.is_empty() {
            let level = self.nesting.levels.len() - 1;
            let is_open = !has_price && !line.code.is_empty() && line.quantity == Entry::Empty;
            self.open_item = is_open.then(|| OpenItem { draft, level, unit: line.unit.to_owned() });
        }
    }

    /// Whether the row gives the quantity and the rate of the open item. It is then dealt with.
    pub fn close_item(&mut self, line: &Line<'_>) -> bool {
        let Some(unit) = self.open_item.as_ref().and_then(|it| self.closing_unit(it, line)) else {
            return false;
        };
        let Some(OpenItem { draft: index, level, .. }) = self.open_item.take() else {
            return false;
        };
        self.release_headings(0);
        let line = Line { unit: &unit, ..line.clone() };
        let mut closed = self.priced_draft(&line);
        let rows = self.take_measurements(index + 1);
        if let Some(whole) = closed.item.quantities.first() {
            let sum = rows.iter().map(|it| it.1).fold(Decimal::ZERO, Decimal::saturating_add);
            let part = |(name, amount): &(Text, Decimal)| {
                Quantity::of(*amount, whole.terms().unit.clone())
                    .with(|it| it.name = Text::non_empty(name))
            };
            if !rows.is_empty() && whole.amount() == Some(sum) {
                closed.item.quantities = rows.iter().map(part).collect::<List<_>>();
            } else {
                let note =
                    |(name, amount): &(Text, Decimal)| (Some(index), format!("{name} {amount}"));
                self.nesting.notes.extend(rows.iter().map(note));
            }
        }
        let notes = self.nesting.notes.iter_mut().rev().take_while(|it| it.0 >= Some(index));
        notes.for_each(|note| note.0 = Some(index));
        let open = &mut self.bill.drafts[index];
        closed.item.label = std::mem::take(&mut open.item.label);
        if let Some(text) = open.item.details().description.clone() {
            closed.item.details_mut().description = Some(text);
        }
        self.remarks.skipped.push((open.row, Skip::Measurement));
        self.bill.sum = self.bill.sum.saturating_add(closed.worth);
        *open = Draft { parent: open.parent, shape: Shape::Measured, ..closed };
        self.nesting.levels.truncate(level + 1);
        self.nesting.open = level + 1;
        true
    }

    /// The item's unit, if the row closes it: it has a quantity, and no name but a word for a sum.
    fn closing_unit(&self, open: &OpenItem, line: &Line<'_>) -> Option<String> {
        let is_open =
            self.nesting.levels.get(open.level).is_some_and(|it| it.draft == Some(open.draft));
        let is_priced = line.rate().is_some() || line.money().is_some();
        let is_closing = line.code.is_empty() && line.quantity.number().is_some() && is_priced;
        if !is_open || !is_closing || line.has_percent() {
            return None;
        }
        let label = label_of(line.name);
        let rest = if label.is_empty() { "" } else { beside_total(&label)? };
        // The unit often follows the word, as in "Sommano mc".
        let last =
            line.name.rsplit(char::is_whitespace).next().unwrap_or_default().trim_end_matches('.');
        let is_unit = !rest.is_empty()
            && (unit_of(last).dimension != Dimension::Count || words::is(words::PIECES, rest));
        let own = [line.unit, &open.unit, if is_unit { last } else { "" }];
        let is_sum = is_unit && !rest.contains(' ') || rest.split(' ').all(is_qualifier);
        is_sum.then(|| own.into_iter().find(|it| !it.is_empty()).unwrap_or_default().to_owned())
    }

    /// Drops the drafts from `start`, and returns the name and the quantity of those with one.
    fn take_measurements(&mut self, start: usize) -> Vec<(Text, Decimal)> {
        let mut rows = Vec::new();
        for draft in &mut self.bill.drafts[start..] {
            let name = draft.item.label.name();
            match draft.item.quantities.first().and_then(Quantity::amount) {
                Some(amount) => rows.push((name.into(), amount)),
                None => self.nesting.notes.push((Some(start - 1), name.to_owned())),
            }
            draft.shape = Shape::Dropped;
            self.remarks.skipped.push((draft.row, Skip::Measurement));
        }
        rows
    }
}
