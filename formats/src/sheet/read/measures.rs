//! The columns of measures other than money, such as carbon.

use costgraph_model::{Basis, Code, Decimal, Fault, Item, Text, Value, number};

use super::bill::Sorter;
use super::grid::Kind;
use super::line::{Entry, Line};
use crate::sheet::tags::{BROKEN, is_same};

/// The column of one measure's rates.
#[derive(Clone, Debug)]
pub struct MeasureColumn {
    pub name: Text,
    pub column: usize,
    /// Where an export has a copy of each rate that is a formula.
    pub derived: Option<usize>,
}

impl Sorter<'_> {
    /// Notes the line's own rates as values of the draft at `index`. They are kept apart until the
    /// item is made, so that nothing which sorts rows by their money sees them.
    pub fn add_measures(&mut self, index: usize, line: &Line<'_>) {
        let mut item = Item::default();
        // A typed price ends the link or the build-up that the derived rates came from.
        let is_cut_off = line.is_typed_over;
        let is_own = |column, entry: Entry| {
            !is_derived(line, column, entry)
                || (is_cut_off && entry.number() != Some(Decimal::ZERO))
        };
        let entries = line.header.measures.iter().zip(&line.measures);
        let values = entries.filter(|it| is_own(it.0, *it.1)).filter_map(|(it, entry)| {
            let value = match *entry {
                Entry::Number(figure) => Value::from(figure.number),
                Entry::Bad(column) if line.row.cell(column).text == BROKEN => {
                    let place = self.lines.place(line.row.number, Some(column));
                    let fault =
                        Fault::new(Code::MissingEntity, format!("{place} is marked as broken"));
                    Value::default().with(|terms| terms.fault = Some(fault))
                }
                Entry::Bad(column) => Value::default()
                    .with(|terms| terms.fault = Some(self.lines.fault(line.row, column))),
                Entry::Empty | Entry::Nil => return None,
            };
            Some(value.measure(it.name.clone()))
        });
        item.values = values.collect();
        self.prices.quote_measures(&mut item, line);
        self.bill.measures.extend(item.values.iter().map(|value| (index, value.clone())));
    }

    /// Gives the last draft's measures the bases that its tag has for them.
    pub fn rebase_measures(&mut self, bases: &[(Text, Option<Basis>)]) {
        let last = self.bill.drafts.len().checked_sub(1);
        let own = self.bill.measures.iter_mut().rev().take_while(|it| Some(it.0) == last);
        for (_, value) in own {
            if let Some((_, basis)) =
                bases.iter().find(|it| value.terms().measure.as_ref() == Some(&it.0))
            {
                value.terms_mut().basis.clone_from(basis);
            }
        }
    }
}

/// Whether the cell still has the formula that it was exported with.
fn is_derived(line: &Line<'_>, column: &MeasureColumn, entry: Entry) -> bool {
    let copy = column.derived.map(|it| line.row.cell(it)).filter(|it| !it.text.is_empty());
    copy.is_some_and(|copy| match entry {
        Entry::Number(rate) => number::parse(copy.text).is_ok_and(|it| is_same(it, rate.number)),
        Entry::Bad(column) => line.row.cell(column).kind != Kind::Text,
        Entry::Empty | Entry::Nil => true,
    })
}
