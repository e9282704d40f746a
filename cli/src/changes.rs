//! What a batch of edits has moved, as a table.

use std::collections::BTreeSet;
use std::io::{self, Write};

use costgraph::{Changes, Decimal, Document, EditReport, Measures, Schedule};

use crate::failure::Status;
use crate::output::Out;
use crate::style::{STRONG, WARNING};
use crate::table::Column::{self, Number, Text, Wide};
use crate::table::{Cell, Table};
use crate::text::{counted, safe};
use crate::{measures, number};

/// An amount, if there is one, and whether it is known to leave out broken lines.
type Total = (Option<Decimal>, bool);

type Row<'a> = [Cell<'a>; 5];

fn total_of(schedule: Schedule<'_>) -> Total {
    (schedule.total(), !schedule.is_complete())
}

/// The items whose totals moved, and every schedule beside its total in `earlier`. Then the same
/// for each other measure that moved.
pub fn write(
    out: &mut Out,
    [earlier, document]: [&Document; 2],
    changes: &Changes,
    report: &EditReport,
) -> io::Result<()> {
    let places = number::amount_places(document);
    let items = || {
        changes.changed().zip(&report.changed).map(|(changed, named)| {
            let item = document.item(changed.item).ok();
            let after = (changed.after, item.is_some_and(|it| !it.is_complete()));
            let (code, name) = (named.code.as_deref(), item.map_or("(removed)", |it| it.name()));
            row(code, name, (changed.before, false), after, places)
        })
    };
    let totals = document.schedules().filter(|it| it.total().is_some()).map(|it| {
        let before = earlier.schedule(it.id()).map(total_of).unwrap_or_default();
        row(None, it.name(), before, total_of(it), places)
    });
    if !report.changed.is_empty() {
        write_table(out, Wide("Description"), items, totals.collect())?;
    }
    let mut moved = Vec::new();
    for name in BTreeSet::from_iter([earlier.measures(), document.measures()].concat()) {
        let count = write_measure(out, [earlier, document], changes, &name)?;
        moved.extend(count.map(|count| format!("{count} in {}", safe(&name))));
    }
    writeln!(out, "{}.", summary(report, &moved, Status::of(document) == Status::Success))
}

/// Gives the number of items that it lists, unless nothing moved.
fn write_measure(
    out: &mut Out,
    both @ [_, document]: [&Document; 2],
    changes: &Changes,
    name: &str,
) -> io::Result<Option<usize>> {
    let total = |measures: Option<Measures>| {
        measures.map(|it| (it.total(name), !it.is_complete(name))).unwrap_or_default()
    };
    let mut reached = BTreeSet::from_iter(document.rows_to_repaint(changes));
    reached.extend(changes.changed().map(|it| it.item));
    let items = reached.into_iter().filter_map(|id| {
        let [old, new] = both.map(|it| it.item(id).ok());
        let [before, after] = [old, new].map(|it| total(it.map(|it| it.measures())));
        let item = new.or(old).filter(|_| before != after)?;
        Some(row(Some(item.code()), item.name(), before, after, measures::PLACES))
    });
    let (items, mut has_moved) = (items.collect::<Vec<_>>(), false);
    let totals = document.schedules().filter(|it| it.total().is_some()).map(|schedule| {
        let [before, after] =
            both.map(|it| total(it.schedule(schedule.id()).ok().map(|it| it.measures())));
        has_moved |= before != after;
        row(None, schedule.name(), before, after, measures::PLACES)
    });
    let totals = totals.collect();
    if items.is_empty() && !has_moved {
        return Ok(None);
    }
    let title = Wide(format!("In {}", safe(name)).leak());
    write_table(out, title, || items.iter().cloned(), totals)?;
    Ok(Some(items.len().max(1)))
}

fn write_table<'a, I: Iterator<Item = Row<'a>>>(
    out: &mut Out,
    title: Column,
    items: impl Fn() -> I,
    totals: Vec<Row<'a>>,
) -> io::Result<()> {
    let mut table =
        Table::new(&[Text("Code"), title, Number("Before"), Number("After"), Number("Change")]);
    items().chain(totals.iter().cloned()).for_each(|row| table.measure(&row));
    table.fit();
    table.write_head(out)?;
    items().try_for_each(|row| table.write_row(out, &row))?;
    table.write_rule(out)?;
    totals
        .into_iter()
        .try_for_each(|row| table.write_row(out, &row.map(|it| it.styled(STRONG))))?;
    writeln!(out)
}

fn row<'a>(
    code: Option<&'a str>,
    name: &'a str,
    before: Total,
    after: Total,
    places: u32,
) -> Row<'a> {
    let cell = |total: Total| match total {
        (Some(amount), false) => Cell::new(number::amount(amount, places)),
        (Some(amount), true) => Cell::new(number::amount(amount, places) + "*").styled(WARNING),
        (None, true) => Cell::new("broken").styled(WARNING),
        (None, false) => Cell::new("none"),
    };
    let change = after.0.unwrap_or_default().checked_sub(before.0.unwrap_or_default());
    let signed =
        |it| format!("{}{}", if it > Decimal::ZERO { "+" } else { "" }, number::amount(it, places));
    let change = Cell::new(change.map(signed).unwrap_or_default());
    [Cell::new(code.unwrap_or_default()), Cell::new(name), cell(before), cell(after), change]
}

fn summary(report: &EditReport, measures: &[String], is_complete: bool) -> String {
    let money = if measures.is_empty() { "" } else { " in money" };
    let mut parts = vec![format!("{} changed{money}", counted(report.changed.len(), "total"))];
    parts.extend_from_slice(measures);
    for (items, what) in
        [(&report.added, "added"), (&report.moved, "moved"), (&report.removed, "removed")]
    {
        parts.extend(
            (!items.is_empty()).then(|| format!("{} {what}", counted(items.len(), "item"))),
        );
    }
    let incomplete = if is_complete { "" } else { ". A total marked * leaves out broken lines" };
    parts.join(", ") + incomplete
}
