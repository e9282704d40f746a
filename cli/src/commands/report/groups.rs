//! `report --by`: each schedule's total in groups.

use std::io::{self, Write};

use costgraph::{Decimal, Document, Group, GroupBy, GroupedReport, GroupedSchedule, Measures};

use crate::failure::Failure;
use crate::fields::{MeasureFields, inert, io_error};
use crate::measures::{MeasureColumns, write_uncovered};
use crate::number;
use crate::output::{self, Out};
use crate::style::{ERROR, FAINT, PLAIN, STRONG, WARNING};
use crate::table::Column::{Number, Text, Wide};
use crate::table::{Cell, Table};
use crate::text::safe;

const HEADER: [&str; 8] =
    ["schedule", "kind", "system", "code", "name", "total", "currency", "complete"];

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum By {
    Classification,
    Category,
    #[value(alias = "story")]
    Storey,
    Type,
    Resource,
}

impl From<By> for GroupBy {
    fn from(by: By) -> Self {
        match by {
            By::Classification => Self::Classification,
            By::Category => Self::Category,
            By::Storey => Self::Storey,
            By::Type => Self::Type,
            By::Resource => Self::Resource,
        }
    }
}

/// The title of the groups, and the name of the rest.
fn words(by: GroupBy) -> [&'static str; 2] {
    match by {
        GroupBy::Classification => ["Classification", "Unclassified"],
        GroupBy::Category => ["Category", "Uncategorised"],
        GroupBy::Storey => ["Storey", "On no storey"],
        GroupBy::Type => ["Type", "Without elements"],
        _ => ["Resource", "Not from resources"],
    }
}

pub fn print_table(document: &Document, report: &GroupedReport) -> Result<(), Failure> {
    let (places, measures) = (number::amount_places(document), MeasureColumns::of(document));
    output::text(|out| {
        for (index, schedule) in report.schedules.iter().enumerate() {
            let gap = if index > 0 { "\n\n" } else { "" };
            writeln!(out, "{gap}{STRONG}{}{STRONG:#}\n", safe(&schedule.name))?;
            write_schedule(out, report, schedule, places, &measures)?;
            write_uncovered(out, &schedule.uncovered)?;
        }
        if report.schedules.iter().any(|it| !it.complete || !it.measures.incomplete.is_empty()) {
            writeln!(out, "\n{FAINT}* Incomplete: broken lines are left out.{FAINT:#}")?;
        }
        Ok(())
    })
}

fn write_schedule(
    out: &mut Out,
    report: &GroupedReport,
    schedule: &GroupedSchedule,
    places: u32,
    measures: &MeasureColumns,
) -> io::Result<()> {
    let [title, rest] = words(report.by);
    let row =
        |texts: [&str; 3], total: Option<Decimal>, complete: bool, others: &Measures, style| {
            let amount = match total.map(|it| number::amount(it, places)) {
                None => Cell::new("broken").styled(ERROR),
                Some(text) if complete => Cell::new(text).styled(style),
                Some(text) => Cell::new(text + "*").styled(WARNING),
            };
            let share = || total?.checked_mul(Decimal::ONE_HUNDRED)?.checked_div(schedule.total?);
            let share = Cell::new(share().map(number::share).unwrap_or_default()).styled(style);
            let [system, code, name] = texts.map(|it| Cell::new(it.to_owned()).styled(style));
            [vec![system, code, name, amount, share], measures.cells(others, style, |it| it)]
                .concat()
        };
    let groups =
        schedule.groups.iter().map(|it| row(texts(it), it.total, it.complete, &it.measures, PLAIN));
    let rest = row(
        ["", "", rest],
        schedule.rest.total,
        schedule.rest.complete,
        &schedule.rest.measures,
        PLAIN,
    );
    let rows: Vec<_> = groups.chain([rest]).collect();
    let name = report.currency.as_ref().map_or("Total".to_owned(), |it| format!("Total, {it}"));
    let total = row(["", "", &name], schedule.total, schedule.complete, &schedule.measures, STRONG);
    let columns = [Text("System"), Text("Code"), Wide(title), Number("Amount"), Number("Share")];
    let mut table = Table::new(&measures.after(&columns));
    rows.iter().chain([&total]).for_each(|row| table.measure(row));
    table.fit();
    table.write_head(out)?;
    rows.iter().try_for_each(|row| table.write_row(out, row))?;
    table.write_rule(out)?;
    table.write_row(out, &total)
}

pub fn print_csv(document: &Document, report: &GroupedReport) -> Result<(), Failure> {
    let currency = inert(report.currency.as_deref().unwrap_or_default());
    let fields = MeasureFields(document.measures());
    output::data(|out| {
        let mut writer = csv::WriterBuilder::new().has_headers(false).from_writer(out);
        writer.write_record(fields.header(&HEADER)).map_err(io_error)?;
        for schedule in &report.schedules {
            let kinds = schedule.groups.iter().map(|it| ("group", it));
            let (name, measures) = (["", "", &schedule.name], fields.of(&schedule.measures));
            let uncovered =
                (!schedule.uncovered.is_empty()).then(|| fields.shares(&schedule.uncovered));
            let rows = (kinds.chain([("rest", &schedule.rest)]))
                .map(|(kind, it)| (kind, texts(it), it.total, it.complete, fields.of(&it.measures)))
                .chain([("schedule", name, schedule.total, schedule.complete, measures)])
                .chain(uncovered.map(|it| ("uncovered", [""; 3], None, schedule.complete, it)));
            for (kind, texts, total, complete, measures) in rows {
                let record = (
                    inert(&schedule.name),
                    kind,
                    texts.map(inert),
                    total,
                    &currency,
                    complete,
                    measures,
                );
                writer.serialize(record).map_err(io_error)?;
            }
        }
        writer.flush()
    })
}

fn texts(group: &Group) -> [&str; 3] {
    [&group.system, &group.code, &group.name].map(|it| it.as_deref().unwrap_or_default())
}
