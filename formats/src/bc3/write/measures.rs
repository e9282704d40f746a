//! The measures of each concept as `~X` records, beside whatever else those hold.

use std::collections::BTreeMap;

use costgraph_model::number::{PLACES, agrees, round};
use costgraph_model::{Decimal, ItemId, Text};

use super::lines::TOLERANCE;
use super::losses::Loss;
use super::splice::{Splice, marked, plain, with_field};
use super::{Draft, Writer};
use crate::bc3::measures::{KNOWN, Measures, is_header};
use crate::bc3::record::{self, Record};

/// The codes of the measures in the file written, and the declarations that it lacks so far.
struct Codes<'a> {
    stored: Measures<'a>,
    by_measure: BTreeMap<Text, String>,
    added: String,
}

impl Writer<'_> {
    /// An item's measures for one unit, or with `is_lump_sum` for its whole quantity.
    pub(super) fn measures_of(&mut self, id: ItemId, is_lump_sum: bool) -> Vec<(Text, Decimal)> {
        let (cost, Some(item)) = (self.amounts.cost(id), self.estimate.items.get(id)) else {
            return Vec::new();
        };
        let figures = self.amounts.figures(id);
        let mut measures = Vec::new();
        for (name, part) in cost.measures() {
            let basis = |value| self.estimate.resolve_value(value)?.terms().basis.as_ref();
            let own = item.values_in(Some(name)).next().map(basis);
            let amount = part.total().ok().and_then(|total| match (figures.quantity, own) {
                _ if is_lump_sum || item.is_percentage() => Some(total),
                (Some(quantity), _) if !item.has_price() || quantity.is_zero() => {
                    let rate = self.amounts.measure_rate(id, name);
                    if item.has_price() { rate } else { Some(total) }
                }
                (Some(quantity), _) => {
                    let rate = self.amounts.measure_rate(id, name);
                    let gives_total =
                        |it: &Decimal| round(it.saturating_mul(quantity), PLACES) == total;
                    rate.filter(gives_total).or_else(|| total.checked_div(quantity))
                }
                (None, own) => {
                    // The concept's unit is that of its price.
                    let Some(per) = own.unwrap_or(figures.basis.as_ref()) else {
                        return Some(total);
                    };
                    let unit = figures.basis.as_ref().map_or(&per.unit, |it| &it.unit);
                    let converts = unit.dimension == per.unit.dimension;
                    let [ours, theirs] =
                        [unit, &per.unit].map(|it| if converts { it.factor } else { Decimal::ONE });
                    total.checked_mul(ours)?.checked_div(per.amount.checked_mul(theirs)?)
                }
            });
            if amount.is_none() || !part.categories().is_empty() {
                self.losses.add(Loss::Measures);
            }
            measures.extend(amount.map(|amount| (name.clone(), amount)));
        }
        measures
    }

    /// Whether so much of a concept comes to the measures of the line `id`.
    pub(super) fn gives_measures(&self, concept: &Draft, id: ItemId, quantity: Decimal) -> bool {
        let cost = self.amounts.cost(id);
        concept.measures.iter().all(|(name, rate)| {
            let wanted = cost.measure(name).and_then(|it| it.total().ok());
            let found = round(rate.saturating_mul(quantity), PLACES);
            wanted.is_none_or(|it| it.saturating_sub(found).abs() <= TOLERANCE)
        })
    }

    pub(super) fn write_measures(&mut self, drafts: &[Draft], splice: &mut Splice) {
        let stored = Measures::of(self.book);
        let declared =
            stored.codes.iter().filter_map(|(code, it)| Some((it.clone()?, (*code).to_owned())));
        let mut declared: Vec<_> = declared.collect();
        declared.sort_unstable();
        let mut codes =
            Codes { by_measure: declared.into_iter().collect(), stored, added: String::new() };
        let mut new = Vec::new();
        for draft in drafts {
            let item = draft.node.and_then(|node| node.item());
            let is_sound = |id| self.amounts.cost(id).total().is_ok();
            if draft.original.is_none()
                || item.is_some_and(|id| self.is_reached(id) && is_sound(id))
            {
                new.extend(self.mend_measures(draft, &mut codes, splice));
            }
        }
        if !codes.added.is_empty() {
            match self.book.records.iter().position(|it| is_header(*it)) {
                Some(at) => {
                    let header = self.book.records[at];
                    let rows: String = header.rows::<3>(2).map(|it| it.join("\\") + "\\").collect();
                    splice.replaced.insert(at, with_field(header.text, 2, &(rows + &codes.added)));
                }
                None => splice.add(format!("~X||{}|", codes.added)),
            }
        }
        new.into_iter().for_each(|record| splice.add(record));
    }

    /// Brings the concept's records up to date, and gives a new one for what they lack.
    fn mend_measures(
        &mut self,
        draft: &Draft,
        codes: &mut Codes<'_>,
        splice: &mut Splice,
    ) -> Option<String> {
        let entries = draft.original.and_then(|at| codes.stored.entries.get(&at));
        let entries = entries.map_or(&[][..], |it| it);
        for entry in entries {
            let wanted = draft.measures.iter().find(|it| it.0 == entry.measure).map(|it| it.1);
            let stored = record::number(entry.amount);
            let is_current = match (stored, wanted) {
                (Ok(Some(stored)), Some(wanted)) if self.is_summed(draft, &entry.measure) => {
                    agrees(stored, wanted)
                }
                (Ok(stored), wanted) => stored == wanted,
                // What cannot be read stays until it is mended.
                (Err(_), wanted) => wanted.is_none(),
            };
            if is_current {
                continue;
            }
            let old = self.book.records[entry.record];
            let text = splice.replaced.entry(entry.record).or_insert_with(|| old.text.to_owned());
            let row = |[code, amount]: [&str; 2]| match codes.stored.measure_of(code) {
                Some(measure) if measure == entry.measure => {
                    wanted.map(|it| format!("{code}\\{}\\", plain(it)))
                }
                _ => Some(format!("{code}\\{amount}\\")),
            };
            let rows: String = Record { text, ..old }.rows(2).filter_map(row).collect();
            *text = if rows.is_empty() { String::new() } else { with_field(text, 2, &rows) };
        }
        // An opened file that stores no sums gets none.
        let is_lacking = |name: &Text| {
            entries.iter().all(|it| it.measure != *name)
                && (draft.original.is_none() || !self.is_summed(draft, name))
        };
        let lacking: Vec<_> = draft.measures.iter().filter(|it| is_lacking(&it.0)).collect();
        let row = |(name, amount): &(Text, Decimal)| {
            format!("{}\\{}\\", self.code_of_measure(name, codes), plain(*amount))
        };
        let rows: String = lacking.into_iter().map(row).collect();
        (!rows.is_empty()).then(|| format!("~X|{}|{rows}|", marked(draft)))
    }

    fn is_summed(&self, draft: &Draft, measure: &Text) -> bool {
        let item = draft.node.and_then(|node| self.estimate.items.get(node.item()?));
        !draft.lines.is_empty()
            && item.is_none_or(|it| it.values_in(Some(measure)).next().is_none())
    }

    fn code_of_measure(&mut self, measure: &Text, codes: &mut Codes<'_>) -> String {
        if let Some(code) = codes.by_measure.get(measure) {
            return code.clone();
        }
        let is_free = |code: &str| !codes.stored.codes.contains_key(code);
        let known = KNOWN.iter().find(|it| *measure == it.0 && is_free(it.1[0]));
        let row = known.map_or([measure.as_str(); 3], |it| it.1).map(|it| self.wording.line(it));
        if !is_free(&row[0]) {
            self.losses.add(Loss::Measures);
        }
        codes.added.push_str(&(row.join("\\") + "\\"));
        let [code, ..] = row;
        codes.by_measure.insert(measure.clone(), code.clone());
        code
    }
}
