//! Measures other than money, for people.

use std::collections::BTreeMap;
use std::io::{self, Write};

use anstyle::Style;
use costgraph::{Decimal, Document, MeasureChange, Measures};

use crate::number;
use crate::style::{ERROR, WARNING};
use crate::table::{Cell, Column};
use crate::text::safe;

/// Bill rounding is for money alone.
pub const PLACES: u32 = 2;

/// The columns that a table has for a document's measures.
pub struct MeasureColumns {
    names: Vec<String>,
    columns: Vec<Column>,
}

impl MeasureColumns {
    pub fn of(document: &Document) -> Self {
        let names = document.measures();
        Self { columns: names.iter().map(|name| Column::numbers(name)).collect(), names }
    }

    pub fn after(&self, others: &[Column]) -> Vec<Column> {
        [others, &self.columns].concat()
    }

    /// A cell for each column. `text` may put a number in brackets.
    pub fn cells<'a>(
        &self,
        measures: &Measures,
        style: Style,
        text: impl Fn(String) -> String,
    ) -> Vec<Cell<'a>> {
        let shown = |total| text(number::amount(total, PLACES));
        let cell = |name: &String| match measures.totals.get(name) {
            None => Cell::default(),
            Some(None) => Cell::new("broken").styled(ERROR),
            Some(&Some(total)) if measures.is_complete(name) => {
                Cell::new(shown(total)).styled(style)
            }
            Some(&Some(total)) => Cell::new(shown(total) + "*").styled(WARNING),
        };
        self.names.iter().map(cell).collect()
    }
}

/// Says how much of the money each measure leaves out.
pub fn write_uncovered(out: &mut impl Write, shares: &BTreeMap<String, Decimal>) -> io::Result<()> {
    for (index, (name, &share)) in shares.iter().enumerate() {
        let (gap, name) = (if index == 0 { "\n" } else { "" }, safe(name));
        match share.is_zero() {
            true => writeln!(out, "{gap}All of the money has a value in {name}.")?,
            false => writeln!(
                out,
                "{gap}{}% of the money has no value in {name}.",
                number::exact(share)
            )?,
        }
    }
    Ok(())
}

/// "kgCO2e 3,100.00 → 2,900.00".
pub fn moved(name: &str, change: &MeasureChange) -> String {
    let total = |it: Option<_>| it.map_or("none".to_owned(), |it| number::amount(it, PLACES));
    let caveat = if change.complete { "" } else { " (incomplete)" };
    format!("{} {} → {}{caveat}", safe(name), total(change.before), total(change.after))
}
