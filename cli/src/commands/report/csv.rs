//! The bill as CSV, with the same columns for every file and then one for each measure.

use std::borrow::Cow;

use costgraph::{Decimal, Document, Measures, Row, RowKind, Schedule};
use csv::Writer;

use super::uncategorised;
use crate::failure::Failure;
use crate::fields::{MeasureFields, inert, io_error};
use crate::output::{self, Out};

const HEADER: [&str; 13] = [
    "schedule",
    "kind",
    "depth",
    "id",
    "code",
    "name",
    "quantity",
    "unit",
    "rate",
    "total",
    "currency",
    "complete",
    "categories",
];

/// The fields of [`HEADER`].
#[derive(Default, serde::Serialize)]
struct Record<'a> {
    schedule: &'a str,
    kind: &'static str,
    depth: u32,
    id: Cow<'a, str>,
    code: Cow<'a, str>,
    name: Cow<'a, str>,
    quantity: Option<Decimal>,
    unit: Cow<'a, str>,
    rate: Option<Decimal>,
    total: Option<Decimal>,
    currency: &'a str,
    complete: bool,
    /// A JSON object, since a category's name may hold any sign.
    categories: String,
}

pub fn print(document: &Document, depth: Option<u32>) -> Result<(), Failure> {
    let currency = inert(document.settings().currency.as_deref().unwrap_or_default());
    let fields = MeasureFields(document.measures());
    output::data(|out| {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        writer.write_record(fields.header(&HEADER)).map_err(io_error)?;
        for schedule in document.schedules() {
            write_schedule(&mut writer, schedule, &currency, &fields, depth).map_err(io_error)?;
        }
        writer.flush()
    })
}

fn write_schedule(
    writer: &mut Writer<&mut Out>,
    schedule: Schedule<'_>,
    currency: &str,
    fields: &MeasureFields,
    depth: Option<u32>,
) -> csv::Result<()> {
    let (name, complete) = (inert(schedule.name()), schedule.is_complete());
    for row in schedule.rows(depth) {
        writer.serialize((
            Record { schedule: &name, currency, ..record(&row) },
            fields.of(&row.measures),
        ))?;
    }
    let summary = |kind, total| Record {
        schedule: &name,
        kind,
        total,
        currency,
        complete,
        ..Record::default()
    };
    let whole = Record {
        id: inert(schedule.global_id().unwrap_or_default()),
        code: inert(schedule.code().unwrap_or_default()),
        name: name.clone(),
        ..summary("schedule", schedule.total())
    };
    writer.serialize((whole, fields.of(&schedule.measures())))?;
    let (uncovered, blank) = (schedule.uncovered(), fields.of(&Measures::default()));
    if !uncovered.is_empty() {
        writer.serialize((summary("uncovered", None), fields.shares(&uncovered)))?;
    }
    for (category, amount) in schedule.categories() {
        let part = Record { name: inert(category), ..summary("category", Some(amount)) };
        writer.serialize((part, &blank))?;
    }
    uncategorised(schedule)
        .map_or(Ok(()), |rest| writer.serialize((summary("uncategorised", Some(rest)), &blank)))
}

fn record(row: &Row) -> Record<'_> {
    let categories = Some(&row.categories).filter(|it| !it.is_empty());
    let categories = categories.and_then(|it| serde_json::to_string(it).ok()).unwrap_or_default();
    Record {
        categories: inert(&categories).into_owned(),
        kind: match row.kind {
            RowKind::Section => "section",
            RowKind::Markup => "markup",
            _ => "line",
        },
        depth: row.depth,
        id: inert(&row.id),
        code: inert(row.code.as_deref().unwrap_or_default()),
        name: inert(&row.name),
        quantity: row.quantity,
        unit: inert(row.unit.as_deref().unwrap_or_default()),
        rate: row.rate,
        total: row.total,
        complete: row.complete,
        ..Record::default()
    }
}
